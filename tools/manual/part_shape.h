/* How large a part is, measured along its own axes. */
#ifndef BURIN_PART_SHAPE_H
#define BURIN_PART_SHAPE_H

#include "format/plate.h"

typedef struct {
    vec3 axes[3];  /* in plate space, right-handed. A round part's first is its own, and points away from its head. */
    vec3 size;     /* along them, in model units */
    double socket; /* across the flats of the hexagon in its head, or 0 */
    bool is_round; /* as are screws, dowels, washers and nuts */
} part_shape;

/* Of some parts together, as assembled. Each must have a mesh. */
part_shape measure_shape(const plate *source, const index_array *parts);

/* Its sizes, from the largest down. */
vec3 falling_sizes(const part_shape *shape);
/* Whether one could be taken for the other in a drawing. */
bool look_alike(const part_shape *a, const part_shape *b);

#endif
