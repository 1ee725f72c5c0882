/* Finds the round lines near a point. */
#ifndef BURIN_ROUND_STEPS_H
#define BURIN_ROUND_STEPS_H

#include "tools/base/bvh.h"
#include "tools/rounds/rounds.h"

/* Set the first three, and free `scratch`. The rest is built on first use. */
typedef struct {
    const features *found;
    const round_lines *rounds;
    arena scratch;
    bool is_built;
    index_array starts; /* of the steps of round lines */
    bvh tree;
    index_array near;
} round_steps;

/* To the nearest line on whose rounding the point lies, whose width it sets; or infinity. Only the lines that are drawn
 * whatever the size of the model count. */
double gap_to_round_line(round_steps *steps, vec3 point, uint32_t shell, double *width);

#endif
