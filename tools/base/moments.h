/* Weighted mean and covariance of vectors, and their principal axes. */
#ifndef BURIN_MOMENTS_H
#define BURIN_MOMENTS_H

#include "format/base/vector.h"

/* All zeros is empty. */
typedef struct {
    double weight;
    vec3 sum, products[3];
} moments;

typedef struct {
    vec3 mean;
    vec3 axes[3];      /* unit vectors, by rising spread */
    double spreads[3]; /* variances */
} principal_axes;

static inline void add_moment(moments *m, vec3 v, double weight) {
    m->weight += weight;
    m->sum = add_scaled(m->sum, v, weight);
    for (int k = 0; k < 3; k++)
        m->products[k] = add_scaled(m->products[k], v, weight * component(v, k));
}

principal_axes find_principal_axes(const moments *m);

/* Of a triangle. */
static inline vec3 centroid(const vec3 corners[3]) {
    return scale(add(add(corners[0], corners[1]), corners[2]), 1.0 / 3);
}

#endif
