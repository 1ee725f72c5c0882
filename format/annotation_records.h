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
    ANNOTATION_TURNS = 8,  /* text runs along the line between the ends, and its nudge turns with it */
    ANNOTATION_RIGID = 16, /* it is left out while the parts of its ends have moved apart */
    ANNOTATION_SCALES = 32 /* `size` and `advance` grow with the picture, as shifts do */
};

/* Where `point` is seen, plus `shift` and `nudge`, and then `advance` further toward the other end. */
typedef struct {
    uint32_t part;  /* that the point moves with, or NONE */
    float3 point;   /* in plate space, as assembled */
    float shift[2]; /* grows with the picture */
    float nudge[2], advance;
} annotation_end;

/* One stroke, fill or line of text. Lengths on the page are in pixels at 96 to the inch. */
typedef struct {
    uint16_t shape, flags;
    uint32_t view, text; /* offsets of text */
    uint32_t colour;     /* red lowest */
    float size, width;   /* as in a page mark */
    annotation_end ends[2];
} plate_annotation;

#endif
