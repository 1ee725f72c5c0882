/* Page marks: the strokes, fills and text that lie over a picture. Posing makes one list of them, which every back end
 * draws in its order without knowing what they stand for. Lengths are in pixels. */
#ifndef BURIN_PAGE_MARKS_H
#define BURIN_PAGE_MARKS_H

#include "style/style.h"

typedef enum {
    MARK_LINE,
    MARK_RING,
    MARK_DISC,
    MARK_TEXT,
    MARK_WEDGE, /* filled and square-ended: `width` across at `at`, and `size` across at `to`, as an arrow's head is */
    MARK_INSET, /* a round picture of radius `size`: what lies at `to`, magnified `width` times */
    /* Only files have these. */
    MARK_PATH,   /* a stroke through `points`, closed if the last is the first */
    MARK_POLYGON /* filled */
} mark_shape;
typedef enum { ALIGN_LEFT, ALIGN_CENTRE, ALIGN_RIGHT } text_alignment;

typedef struct {
    mark_shape shape;
    const char *role;  /* its class in SVG, or NULL */
    const char *group; /* the class of a group that it starts, or NULL. A group lasts until the next one. */
    uint32_t part;     /* what that group is about, or NONE */
    const char *name;  /* that group's name in an editor, or NULL */
    const char *layer; /* the class of a layer that it starts, or NULL */
    vec2 at, to;       /* a line's ends. `at` is a circle's centre, or a point on the baseline of text. */
    double size;       /* a circle's radius, or the size of type */
    double width;      /* of a stroke */
    rgba colour;
    const char *text; /* one line */
    text_alignment alignment;
    bool is_bold;
    double angle; /* of text about `at`, in radians, clockwise on the page */
    /* Only files have these. They are borrowed. */
    const vec2 *points;
    const double *dashes; /* lengths of ink and gap in turn, before round caps are added */
    uint32_t point_count, dash_count;
} page_mark;

typedef ARRAY(page_mark) mark_list;

#endif
