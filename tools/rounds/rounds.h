/* Round lines: one along the middle of each rounded edge, and along the ridges and valleys of a sculpted shape. */
#ifndef BURIN_ROUNDS_H
#define BURIN_ROUNDS_H

#include "tools/faces/faces.h"

typedef struct {
    vec3 at;
    vec3 sides[2]; /* the normals of the two surfaces that the rounding joins */
    double width;  /* of the rounding, along its curve */
    double bulge;  /* from here to the next point, if convex: how far its middle lies within the plane of either side */
    uint32_t triangle;
    bool is_concave;
} round_point;

typedef struct {
    plate_range points; /* a closed line repeats its first */
} round_line;

/* In the repaired mesh's space. */
typedef struct {
    ARRAY(round_point) points;
    ARRAY(round_line) lines;
} round_lines;

/* The edges must be classified. `model_size` is the diagonal of the whole model in the mesh's units, which decides what
 * is an edge and what a form. The result lives in the memory of `found`. */
round_lines find_round_lines(const features *found, const face_map *faces, double model_size);
/* Takes away the lines between materials that run along a rounding, and would double its line. */
void drop_doubled_borders(features *found, const round_lines *rounds);
/* Takes away the tips of the creases that run on past a round line. */
void trim_overshoots(features *found, const round_lines *rounds);

#endif
