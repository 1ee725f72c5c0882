/* The bounding-volume tree: boxes in Morton order, under a tree that splits where their codes first differ. */
#ifndef BURIN_BVH_H
#define BURIN_BVH_H

#include "format/base/arena.h"
#include "format/base/vector.h"

typedef struct {
    box3 box;
    uint32_t first, count; /* its items */
    uint32_t after;        /* the first node that is not below it; the next one, for a leaf */
} bvh_node;

typedef struct {
    ARRAY(bvh_node) nodes;
    uint32_t *items;
    box3 (*bounds)(const void *context, uint32_t item);
    const void *context;
} bvh;

/* `context` must outlive the tree. */
bvh bvh_build(arena *memory, size_t count, box3 (*bounds)(const void *context, uint32_t item), const void *context);
/* A tree over an array, which must outlive it. */
bvh bvh_over_boxes(arena *memory, const box3 *boxes, size_t count);
bvh bvh_over_points(arena *memory, const vec3 *points, size_t count);

/* Replace `found` by the items whose boxes meet a box, or come within `margin` of a segment along every axis. */
void bvh_in_box(const bvh *tree, box3 box, arena *memory, index_array *found);
void bvh_along_segment(const bvh *tree, vec3 a, vec3 b, double margin, arena *memory, index_array *found);

#endif
