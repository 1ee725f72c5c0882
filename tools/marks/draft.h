/* Each form of mark offers many ways to draw it in a view. A draft is one of those, as records for the runtime, with
 * a cost. Lengths are in pixels at 96 to the inch, and a cost of 1 is as bad as one more pixel of leader. */
#ifndef BURIN_DRAFT_H
#define BURIN_DRAFT_H

#include "runtime/pose/annotations.h"
#include "tools/marks/lettering.h"
#include "tools/marks/sight.h"

/* In type sizes: thin lines, and the length and width of the heads of leaders and dimensions. */
#define THIN_LINE 0.062
#define HEAD_LENGTH 0.85
#define HEAD_WIDTH 0.28
/* Of a direction, less than this share shows when it is taken to be seen end on. */
#define END_ON 0.2

#define NO_WAY SIZE_MAX

/* One picture of a view. */
typedef struct {
    const burin_figure *figure;
    const sight *seen;
    projection view;
    box3 drawing; /* as much of it as is in the picture */
    double margin;
    double usual_size;       /* of type */
    double shrinkage;        /* of type and insets, where they would not fit */
    bool is_trial;           /* only the room that the marks take is wanted */
    bool is_round;           /* it is an inset */
    bool may_grow;           /* room can still be made beyond the picture */
    const char *stated_unit; /* see plan_request */
    arena *memory;
} canvas;

/* What a stroke must keep clear of goes by its sort. */
typedef enum {
    SORT_TEXT,
    SORT_INSET, /* or balloon */
    SORT_ARROW,
    SORT_REGION, /* that an inset shows */
    SORT_LEADER,
    SORT_MEASURE, /* a dimension's own line */
    SORT_EXTENSION,
    SORT_TRIM, /* too small to matter, or covered by another */
    STROKE_SORTS
} stroke_sort;

typedef struct {
    plate_annotation record;
    stroke_sort sort;
    const char *role, *text;
    bool shuns_own_text; /* its form has not made sure that the two are apart */
} mark_stroke;

typedef ARRAY(mark_stroke) stroke_list;

/* A mark in one view. */
typedef struct {
    const mark *about;
    index_array parts;   /* those of its subjects that are shown */
    double fitness;      /* how well this view suits it, for a sheet; 0 if it is left out */
    const char *absence; /* why it is left out, if the user would wonder */
    void *state;         /* its form's own */
    size_t word_ways;    /* if its words are placed after the rest is settled, in how many ways; else 0 */
    stroke_list extras;  /* drawn last, whichever way is chosen */
} sighted_mark;

typedef struct {
    const canvas *on;
    const sighted_mark *item;
    double size; /* of type */
    stroke_list strokes;
    double cost, limit; /* a draft that costs more than the limit need not be finished */
    double column;      /* drafts with the same number here stand in line; NaN if that is of no matter */
    size_t word_way;    /* see word_ways; NO_WAY leaves the words out */
} draft;

typedef struct {
    /* Sets the state, and the fitness or absence. */
    void (*look)(sighted_mark *item, const sight *seen, arena *memory);
    /* Readies the state for a canvas, and returns the number of ways. */
    size_t (*prepare)(sighted_mark *item, const canvas *on);
    /* False if this way is out of the question. */
    bool (*draw)(draft *made, size_t way);
} form_methods;

extern const form_methods note_form, straight_arrow_form, curved_arrow_form, detail_form, length_form, extent_form,
    round_form;

/* For a detail of a subject whose parts are all shown. Empty if that has no joint, or the arrow no room. */
stroke_list lay_out_inset_arrow(const canvas *on, const sighted_mark *detail, const subject *moved, spot centre,
                                double radius, double magnification);

/* The lowest digit of a way, in a base, which is then dropped. */
static inline size_t take_digit(size_t *way, size_t base) {
    size_t digit = *way % base;
    *way /= base;
    return digit;
}
/* Adds to the cost. False once that is beyond the limit. */
static inline bool charge(draft *made, double cost) {
    made->cost += cost;
    return made->cost < made->limit;
}
static inline double type_size(const sighted_mark *item, const canvas *on) {
    return auto_or(item->about->settings.size, on->usual_size) * on->shrinkage;
}
static inline vec2 pixel_of_spot(const canvas *on, spot place) {
    return pixel_of(&on->view, posed_point(on->figure, place));
}
static inline vec2 unit2(vec2 a) {
    return flatten(unit(lift(a)));
}

/* Whether the spot is in front of the eye, and in the picture. */
bool is_in_picture(const canvas *on, spot place);
/* How far on the page a unit's step from a spot goes. */
vec2 pixels_along(const canvas *on, spot place, vec3 direction);
/* The share of a direction that shows at a posed point: 1 across the view, and 0 along it. */
double share_seen(const projection *view, vec3 posed, vec3 direction);
/* The share of a posed segment that something hides. */
double share_hidden(const sight *seen, vec3 a, vec3 b);
/* 1 for a view from a corner, and 0 for one along an axis. */
double is_pictorial(const sight *seen);
/* Where the style puts the middle of something with this half size, brought on to the page; NaN if it leaves it free.
 */
vec2 given_position(const sighted_mark *item, const canvas *on, vec2 half);
/* The mark's words, broken to suit the picture. */
text_block set_mark_text(const sighted_mark *item, const canvas *on, const char *text, bool is_bold);

/* Free places lie on a grid over the picture, and round it while that may grow. */
typedef struct {
    vec2 first, pitch;
    size_t columns, rows;
} place_grid;

/* The pitch is this or a multiple of it. */
place_grid make_grid(const canvas *on, vec2 pitch);
vec2 take_place(const place_grid *grid, size_t *way);

annotation_end end_at(spot place, double advance);
/* An end that keeps its place in the picture while `owner` is in it. */
annotation_end end_pinned(const canvas *on, spot owner, vec2 pixel);
annotation_end nudged(annotation_end end, vec2 by);
/* The result is good until the next is added. */
plate_annotation *add_stroke(draft *made, int shape, stroke_sort sort, const char *role, annotation_end from,
                             annotation_end to);
plate_annotation *add_thin_line(draft *made, stroke_sort sort, const char *role, annotation_end from,
                                annotation_end to);
/* With its tip at `tip` and its base toward `toward`, or away from that with a negative length. */
plate_annotation *add_head(draft *made, annotation_end tip, annotation_end toward, double length, double width);
/* The dot is open at a hidden place. */
void add_dotted_leader(draft *made, leader_end end, annotation_end elbow);
/* `at`, with its nudge, is the middle of the first line's height. `toward` matters with ANNOTATION_TURNS. */
void add_text(draft *made, const text_block *block, unsigned flags, annotation_end at, annotation_end toward);
/* Half the width and height of a block, in pixels. */
vec2 half_size(const text_block *block, double size);
/* The block beside a point, `gap` away along a direction of unit length. */
void add_text_beside(draft *made, const text_block *block, annotation_end at, vec2 direction, double gap);

#endif
