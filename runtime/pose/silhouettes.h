/* The silhouette query. An edge is a silhouette when the eye is in front of just one of its two faces. */
#ifndef BURIN_SILHOUETTES_H
#define BURIN_SILHOUETTES_H

#include "format/gauss_bins.h"

/* In a mesh's space: a position with w = 1, or the direction toward a distant eye with w = 0. */
typedef struct {
    float x, y, z, w;
} homogeneous;

/* Every path of the query adds in this order, so all agree to the last bit. */
static inline float plane_side(plate_plane plane, homogeneous eye) {
    return (plane.normal.x * eye.x + plane.normal.y * eye.y) + (plane.normal.z * eye.z + plane.offset * eye.w);
}

/* A plane faces the eye if its side is above this. A wall that a distant eye sees edge-on must not by mere rounding, or
 * it would have no silhouette. */
static inline float least_facing(homogeneous eye) {
    return 1e-6F * (1 - eye.w);
}

/* EVERY_EDGE skips the tree. PORTABLE avoids AVX2, which is otherwise used where the processor has it. */
enum { QUERY_EVERY_EDGE = 1, QUERY_PORTABLE = 2 };

/* How many numbers find_silhouettes needs room for. */
static inline size_t silhouette_room(uint32_t edge_count) {
    return (size_t)edge_count + edge_count / BIN_WIDTH + (size_t)4 * BIN_WIDTH;
}

/* Writes the numbers of the silhouette edges, rising, to the start of `found`, and returns how many. */
size_t find_silhouettes(const plate_bin_block *blocks, uint32_t edge_count, homogeneous eye, int flags,
                        uint32_t *found);

#endif
