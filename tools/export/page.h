/* A page of one or more views, ready to be written in any format. Lengths are in pixels. */
#ifndef BURIN_PAGE_H
#define BURIN_PAGE_H

#include "tools/base/text.h"
#include "tools/export/curved_drawing.h"
#include "tools/import/texture.h"

typedef enum { FORMAT_PNG, FORMAT_SVG, FORMAT_PDF, FORMAT_EPS, FORMAT_DXF, FORMAT_COUNT } page_format;

/* One view. Its contents count from its own top left corner. */
typedef struct page_view {
    vec2 corner, size;
    drawing lines;
    curved_drawing curved;
    bitmap image; /* premultiplied, and as large as the view; it may have no pixels */
    mark_list marks;
    ARRAY(struct page_view) insets; /* one for each MARK_INSET, in order; their corners are on the page too */
    /* For DXF alone. */
    vec2 origin;            /* where the model's is drawn */
    double magnification;   /* of `lines` and `curved`, which were traced finer than the page */
    bool has_tangent_lines; /* else those among `lines` only stand in for silhouettes */
} page_view;

typedef struct {
    uint32_t number, quantity;
    const char *name;
} parts_row;

typedef ARRAY(parts_row) parts_list;

typedef struct {
    const plate *source;
    arena memory;
    double width, height;
    double pixel_ratio;
    double scale;         /* pixels to a model unit */
    bool in_millimetres;  /* SVG's user unit */
    bool inherits_colour; /* SVG's ink is currentColor */
    rgba paper, ink;
    const char *title;
    ARRAY(page_view) views;
    mark_list legend;            /* and whatever else belongs to no view, in layers of its own */
    ARRAY(const char *) remarks; /* for the user, on what is left out */
} page;

void page_free(page *sheet);

/* These append the whole file to `out`. */
void write_svg(const page *sheet, text_buffer *out);
void write_dxf(const page *sheet, text_buffer *out);
bool write_pdf_or_eps(const page *sheet, page_format format, text_buffer *out, burin_error *error);
bool write_png(const page *sheet, text_buffer *out, burin_error *error);

/* From premultiplied pixels. */
void encode_png(const bitmap *image, double pixel_ratio, text_buffer *out);
/* Draws the page marks over a picture of the whole page. */
bool annotate_bitmap(const page *sheet, bitmap *picture, burin_error *error);

/* The points of a line, wedge, path or polygon: its own, or else in `room`. Returns how many. */
size_t mark_points(const page_mark *mark, vec2 room[4], const vec2 **points);

/* In pixels: a long dash, a gap, a dot and a gap, which fill a line of this length so that both its ends and its middle
 * are in long dashes. With a length of 0 they are the usual ones. */
enum { CHAIN_DASHES = 4 };
void fit_chain_dashes(double length, double pixel_ratio, double dashes[CHAIN_DASHES]);
double path_length(const drawing *lines, const path *stroke);

/* The shown parts, a row for each number. */
parts_list list_parts(const burin_figure *figure, arena *memory);
void write_parts_csv(const parts_list *rows, text_buffer *out);
void write_parts_json(const parts_list *rows, text_buffer *out);
/* In multiples of the type size. An SVG's font is the reader's, so this errs on the wide side. */
double rough_text_width(const char *text);
/* Sets the legend in columns from x = 0, and returns its width. It keeps to the room's height, and to its width if
 * wrapped names and smaller type can do that. */
double set_legend(page *sheet, const parts_list *rows, vec2 room);

/* White paper is left out of vector files, so that they sit on any page. */
static inline bool paints_paper(const page *sheet) {
    return sheet->paper.a > 0 && colour_bytes(sheet->paper) != UINT32_MAX;
}
static inline bool is_dashed(const path_style *style) {
    return style->is_hidden || kind_is(style->kind, DASHED);
}
static inline bool is_filled(const page_mark *mark) {
    return mark->shape != MARK_LINE && mark->shape != MARK_RING && mark->shape != MARK_PATH;
}
static inline bool is_closed(const vec2 *points, size_t count) {
    return count > 3 && distance2(points[0], points[count - 1]) == 0;
}

#endif
