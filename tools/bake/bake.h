/* What the compiler works out so that the runtime need not. */
#ifndef BURIN_BAKE_H
#define BURIN_BAKE_H

#include "tools/scene/scene.h"

/* Fills the surface's grain, which must have room for each facet: the milling axis of each curved region, from how its
 * normals turn. */
void find_grain(scene_mesh *mesh);

/* From the file, or else from a material's name. Adds nothing if all are opaque. */
void bake_opacities(const scene *source, plate *target);

/* Append images to the plate. */
void bake_metal(plate *target, uint64_t seed);
bool uses_shading_map(const rule_list *rules);
/* From the picture that shading.map names, or else from the gooch model. */
bool bake_shading_map(plate *target, const style *settings, burin_error *error);

/* 1 for y or 2 for z: `usual`, unless the shape plainly stands on the other. It needs the parts placed. */
int find_up_axis(const scene *source, int usual);

#endif
