/* The printed manual while it is laid out. Lengths are in pixels, but constants in the layout are in units, which are
 * millimetres on A4 and shrink or grow with the page. */
#ifndef BURIN_BOOKLET_H
#define BURIN_BOOKLET_H

#include "tools/export/pdf_document.h"
#include "tools/manual/pictures.h"
#include "tools/manual/signs.h"

#define FRAME_PEN 0.25
#define FRAME_RADIUS 2.5
#define FRAME_PADDING 2.5

typedef struct {
    const manual *book;
    const typesetter *type;
    picture_set pictures;
    vec2 size;
    double unit;
    page_box body; /* within the margins, and above the page number */
    leaf_array leaves;
} booklet;

/* Appends the whole file to `out`. */
bool write_booklet(const manual *book, vec2 page_size, text_buffer *out, burin_error *error);

void start_leaf(booklet *b);
/* These put things on the last leaf. */
void place_picture(booklet *b, const picture *placed, vec2 corner);
void place_paragraph(booklet *b, paragraph text);
void place_bookmark(booklet *b, const char *name, vec2 at);
static inline page *backing_of(const booklet *b) {
    return &b->leaves.items[b->leaves.count - 1].backing;
}

void lay_out_inventory(booklet *b);
void lay_out_steps(booklet *b);

/* A picture of a part, over its count and name. */
typedef struct {
    step_need shows;
    const camera *aim;    /* NULL for the side that shows most */
    double share;         /* of the picture that the part fills; 0 for true size */
    const char *measures; /* a further line, or NULL */
    vec2 picture_size;
    double width, unit;
    int most_lines; /* of the name */
    /* Set by flow_cells. */
    vec2 corner;
    double band, height; /* of its row's pictures, and of all its row */
} part_cell;

typedef ARRAY(part_cell) cell_array;

/* Makes it a cell at true size, if its part is hardware that fits into `room`. */
bool try_true_size(const booklet *b, part_cell *cell, double room);
/* Sets the cells in rows of at most that width, and returns the size of them all. */
vec2 flow_cells(const booklet *b, cell_array *cells, double width);
/* Places whole rows, and spreads each evenly over the width `spread` if it is narrower. Returns their height. */
double place_rows(booklet *b, const part_cell *first, const part_cell *end, vec2 corner, double spread);

#endif
