/* The packed layout. Writer and reader share the predictions, so that only what they get wrong is stored. */
#ifndef BURIN_PACKING_H
#define BURIN_PACKING_H

#include "format/surface.h"

#define CODEC_RAW "none"
#define CODEC_ZSTD "zstd"
#define CODEC_PLANES "zpln"

/* A point in steps of its mesh's grid; two's complement. */
typedef struct {
    uint32_t at[3];
} grid_point;

static inline vec3 grid_vector(grid_point p) {
    return v3((int32_t)p.at[0], (int32_t)p.at[1], (int32_t)p.at[2]);
}
static inline float3 grid_position(grid_point p, float step) {
    return narrow(scale(grid_vector(p), step));
}

enum { POINT_RULES = 8, MOST_GRAINS = 256, NORMAL_STEPS = 63 };
#define FLAT_GRAIN 0x7f000000U

/* The known points that the rules predict a new one from. */
typedef struct {
    grid_point next, previous, opposite, last;
} point_neighbours;

/* The corner of a triangle that holds `point`, or NONE. */
uint32_t corner_holding(const surface *mesh, uint32_t triangle, uint32_t point);
/* `corner` holds the first point that is not yet known. */
point_neighbours neighbours_of(const surface *mesh, const grid_point *grid, uint32_t corner);
grid_point predict_point(const point_neighbours *known, int rule);
/* `areas` has each triangle's area vector on the grid. */
uint8_t predict_class(const surface *mesh, const grid_point *grid, const vec3 *areas, uint32_t half_edge);
void grid_areas(const surface *mesh, const grid_point *grid, vec3 *areas);
/* The earlier facet whose grain a facet that starts at this triangle is likely to share, or NONE. */
uint32_t grain_source(const surface *mesh, uint32_t triangle);

/* Never zero, which stands for a normal that needs no correction. */
uint32_t normal_code(vec3 normal);
vec3 normal_from_code(uint32_t code);
/* Sets the perturbation of the stroke with this index. */
void perturb_stroke(plate_stroke *stroke, size_t index);

/* Rebuilds the arrays of the mapped layout from the packed streams. */
bool plate_unpack(plate *target, burin_error *error);

/* Fills the packed streams of `target`, which has its contacts and strokes, from one surface for each mesh.
 * `steps` has each mesh's grid, and `step` is the grid of plate space. False without memory. */
bool plate_pack(plate *target, const surface *meshes, const float *steps, size_t mesh_count, float step);

#endif
