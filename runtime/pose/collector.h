/* What the parts of visit_lines share. */
#ifndef BURIN_COLLECTOR_H
#define BURIN_COLLECTOR_H

#include "runtime/pose/silhouettes.h"
#include "runtime/pose/thinning.h"

typedef struct {
    const burin_figure *figure;
    const projection *view;
    line_visitor *visit;
    void *context;
    int which;
    double depth_middle, depth_reach;
    /* The part at hand. */
    const pose *posed;
    size_t first_vertex;
    affine into_view;
    homogeneous eye;
    float eye_distance;
    bool sees_inside, is_mirrored;
    thinning limits;
} collector;

/* Cuts, weighs and sketches a line, and visits what is left. `outward` is the direction in which the surface faces
 * there, in view space, or zero. */
void emit_line(const collector *c, figure_line *line, vec3 outward);
/* Of the part at hand. */
void collect_curves(const collector *c, uint32_t mesh);
void collect_centre_line(const collector *c, const plate_curve *axis, uint32_t piece);

#endif
