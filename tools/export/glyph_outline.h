/* A glyph's outline as a plate stores it: quadratic curves, on a grid of whole units. */
#ifndef BURIN_GLYPH_OUTLINE_H
#define BURIN_GLYPH_OUTLINE_H

#include "format/lettering.h"

typedef struct {
    vec2 at;
    outline_point_kind kind;
} outline_point;

/* Start with {.memory = ...}. Lengths are in the plate's units. */
typedef struct {
    arena *memory;
    ARRAY(outline_point) points;
} glyph_outline;

void add_outline_point(glyph_outline *outline, vec2 at, outline_point_kind kind);
/* From the last point, through two control points to an end. */
void add_outline_cubic(glyph_outline *outline, const vec2 points[3]);
/* Appends nothing for an outline with no points, or too many. */
void put_outline(const glyph_outline *outline, byte_array *out);
void put_difference(arena *memory, byte_array *out, double difference);

#endif
