/* Records that say how a style's notes, arrows, details and dimensions are drawn in the players. */
#ifndef BURIN_ANNOTATION_RECORDS_H
#define BURIN_ANNOTATION_RECORDS_H

#include "format/base/vector.h"

/* The first six are numbered as page marks are. A frame is not drawn. It starts one layout of a view: the shifts of its
 * ends are the room that this needs left of and above the drawing, and right of and below it; `width` and `size` are
 * the width and height of drawing and room together. */
enum {
    ANNOTATION_LINE,
    ANNOTATION_RING,
    ANNOTATION_DISC,
    ANNOTATION_TEXT,
    ANNOTATION_WEDGE,
    ANNOTATION_INSET,
    ANNOTATION_FRAME
};
enum {
    ANNOTATION_ALIGNMENT = 3, /* of text: left, centre or right */
    ANNOTATION_BOLD = 4,
    ANNOTATION_TURNS = 8,    /* text runs along the line between the ends, and its nudge turns with it */
    ANNOTATION_RIGID = 16,   /* it is left out while the parts of its ends have moved apart */
    ANNOTATION_SCALES = 32,  /* `size` and `advance` grow with the picture, as shifts do */
    ANNOTATION_SHORT = 64,   /* the second end only gives a direction: it lies its `advance` from the first */
    ANNOTATION_PAPER = 128,  /* it has the paper's colour */
    ANNOTATION_PINNED = 256, /* the first end lies at its shift; twice this says so of the second */
    ANNOTATION_WITHIN = 1024 /* it is seen through the last inset before it */
};

/* It lies where `point` is seen, `advance` further toward the other end, plus `nudge`. */
typedef struct {
    uint32_t part;  /* that the point moves with, or NONE */
    float3 point;   /* in plate space, as assembled */
    float shift[2]; /* from the middle of the picture, with which it grows */
    float nudge[2], advance;
} annotation_end;

/* One stroke, fill or line of text. Lengths on the page are in pixels at 96 to the inch. */
typedef struct {
    uint16_t shape, flags;
    uint32_t view, text; /* offsets of text */
    uint32_t colour;     /* red lowest; 0 for the ink */
    float size, width;   /* as in a page mark; the width of text is its length */
    annotation_end ends[2];
} plate_annotation;

#endif
