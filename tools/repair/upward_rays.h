/* Rays through a repaired mesh, which tell how its shells are nested. */
#ifndef BURIN_UPWARD_RAYS_H
#define BURIN_UPWARD_RAYS_H

#include "tools/base/bvh.h"
#include "tools/repair/repair.h"

typedef struct {
    uint32_t shell;
    double distance;
    bool leaves; /* it comes out through the triangle's front */
} shell_hit;

/* Set the first two. The tree is built on first use. */
typedef struct {
    const repaired_mesh *mesh;
    arena *memory;
    bvh tree;
    index_array near;
    ARRAY(shell_hit) hits;
} upward_rays;

/* Fills `hits`, in no order, with what lies above a point: at least all within `reach`. */
void cast_upward(upward_rays *rays, vec3 start, double reach);

#endif
