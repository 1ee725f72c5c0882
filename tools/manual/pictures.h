/* The pictures of a manual. A layout asks for them one by one, and then they are all drawn at once. Lengths are in
 * pixels. */
#ifndef BURIN_PICTURES_H
#define BURIN_PICTURES_H

#include "tools/export/compose.h"
#include "tools/manual/contents.h"

/* The room for a pen round a shot. */
#define PEN_ROOM 2.0
/* Of the width of the sign for a turn, what each of its two shots takes. */
#define TURN_SHOT_SHARE 0.36

/* Some parts by themselves, as assembled, in lines. */
typedef struct {
    index_array parts;
    camera aim; /* its axes alone count; without any, the side that shows most is taken */
    vec2 corner, size;
    double scale; /* 0 to fit */
} part_shot;

typedef struct picture {
    vec2 size;
    const manual_step *step; /* or else it is made of the shots, with the arrow for a turn between them */
    part_shot shots[2];
    turn_kind turn;
    page drawn;
    struct picture *earlier;
} picture;

/* Start with {.book = ...}. */
typedef struct {
    const manual *book;
    picture *latest;
    size_t count;
} picture_set;

const picture *ask_for_step(picture_set *set, const manual_step *step, vec2 size);
/* `aim` may be NULL. The parts fill `share` of the picture. */
const picture *ask_for_parts(picture_set *set, const index_array *parts, const camera *aim, vec2 size, double share);
const picture *ask_for_turn(picture_set *set, const manual_step *step, vec2 size);

/* Zero for a kind that is no small hardware, or whose true size is not known. */
vec2 true_picture_size(const manual *book, const part_kind *kind);
/* From its head, and from the side. */
const picture *ask_for_true_size(picture_set *set, const part_kind *kind);
/* How much of its picture a kind fills in the inventory, so that a larger part looks larger. */
double inventory_share(const manual *book, const part_kind *kind);
/* "380 × 45 × 20 mm", or "" if the unit is not known. */
const char *measures_of(const manual *book, const part_kind *kind);

/* The smallest hex key that some screw takes, of those larger than `above`; or 0. Both are in tenths of a mm. */
int next_hex_key(const manual *book, int above);

/* As compose_page, for one step or the cover. */
bool compose_step(const manual *book, const manual_step *step, const page_request *request, burin_figure *figure,
                  rasteriser *gl, page *sheet, burin_error *error);
/* Tells the user of the step's marks that its picture leaves out. */
void report_remarks(const manual *book, const manual_step *step, const page *drawn);
bool draw_pictures(picture_set *set, burin_error *error);
void free_pictures(picture_set *set);

#endif
