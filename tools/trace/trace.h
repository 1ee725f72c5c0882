/* The CPU back end: a posed figure as paths on a page, with hidden lines removed by geometry. */
#ifndef BURIN_TRACE_H
#define BURIN_TRACE_H

#include "tools/trace/occluders.h"

/* What a path is drawn with and filed under. It has no padding, so that it can be compared as bytes. */
typedef struct {
    uint32_t is_hidden, kind;
    uint32_t part;   /* NONE for entourage */
    uint32_t colour; /* see colour_bytes */
    float width;
} path_style;

/* A run of the drawing's points. A closed one repeats its first. */
typedef struct {
    uint32_t style;
    plate_range points;
} path;

/* Its paths are loops, filled by the even-odd rule. */
typedef struct {
    uint32_t part, colour;
    plate_range loops;
} fill;

/* In pixels. Paths are in the order of drawing, and those of one class and part follow each other. */
typedef struct {
    arena memory;
    ARRAY(vec2) points;
    ARRAY(path_style) styles;
    ARRAY(path) paths;
    ARRAY(fill) fills;
    ARRAY(plate_range) loops;
} drawing;

/* Free the drawing's `memory` afterwards. */
drawing trace_figure(const burin_figure *figure, const projection *view, bool with_fills);

/* A stretch of a line, projected. */
typedef struct {
    footprint shape; /* where it truly lies */
    vec2 sway[2];
    float weights[2];
    float depth; /* z at its middle */
    path_style style;
    bool is_ghost;
} ink;

typedef ARRAY(ink) ink_array;

/* The stages of trace_figure. */
void find_inks(const burin_figure *figure, const occluder_set *occluders, arena *memory, ink_array *inks);
void join_centre_lines(const projection *view, arena *memory, ink_array *inks);
void merge_inks(const projection *view, double tolerance, arena *memory, ink_array *inks);
void chain_inks(const ink_array *inks, double shortest, drawing *target);
void trace_fills(const burin_figure *figure, const occluder_set *occluders, drawing *target);

ink ink_stretch(const ink *whole, interval range);

/* Appends a polyline less the points that lie on a line between others, and returns its range. */
plate_range add_polyline(drawing *target, const vec2 *points, size_t count);

#define MAX_PIXEL_TOLERANCE 0.3

/* In pixels: nearer than this, two places are the same. */
static inline double pixel_tolerance(const occluder_set *set) {
    return clamp(2 * set->tolerance * set->view->scale, 1e-5 * max(set->view->width, set->view->height),
                 MAX_PIXEL_TOLERANCE);
}

#endif
