/* Lines where surfaces pass through each other, and joints where they only continue each other. */
#ifndef BURIN_CROSSINGS_H
#define BURIN_CROSSINGS_H

#include "tools/scene/scene.h"

/* Adds intersection lines: to a mesh's segments where it crosses itself, and to the scene's contacts where one part
 * crosses another. */
void find_crossings(scene *target);

/* Takes out the boundaries between parts that are facets of one curved surface. */
void smooth_seams(scene *target);

/* Takes out the lines along which touching parts of one material continue in one plane. */
void join_coplanar_parts(scene *target);

/* A key for looking up a place. The cells' walls avoid round numbers, where designs put their points. */
static inline vec3 cell_of(vec3 point, double size) {
    return v3(floor(point.x / size + 0.37), floor(point.y / size + 0.37), floor(point.z / size + 0.37));
}

/* A triangle, or as much of it as lies in a cell of space. Those with one label are not tested against each other. */
typedef struct {
    float min[3], max[3];
    uint32_t triangle, label;
} candidate;

/* Triangles from SECOND_MESH on belong to the second mesh, which `placement` brings into the first one's space. */
typedef struct {
    const scene_mesh *meshes[2];
    affine placement;
    double tolerance;
    bool tidy;
    double speck; /* the length of a line that would read as dirt */
} crossing_space;

#define SECOND_MESH 0x80000000U

static inline vec3 candidate_corner(const crossing_space *space, uint32_t triangle, uint32_t corner) {
    if (triangle < SECOND_MESH)
        return exact_corner(space->meshes[0], corner);
    return map_point(&space->placement, exact_corner(space->meshes[1], corner));
}

static inline void candidate_corners(const crossing_space *space, uint32_t triangle, vec3 corners[3]) {
    for (uint32_t k = 0; k < 3; k++)
        corners[k] = candidate_corner(space, triangle, (triangle & ~SECOND_MESH) * 3 + k);
}

static inline vec3 candidate_normal(const crossing_space *space, uint32_t triangle) {
    return triangle < SECOND_MESH
               ? triangle_normal(space->meshes[0], triangle)
               : unit(map_direction(&space->placement, triangle_normal(space->meshes[1], triangle & ~SECOND_MESH)));
}

candidate make_candidate(box3 box, uint32_t triangle, uint32_t label);

/* Adds the candidates that cross to `pairs`, as sort_key(lower triangle, higher triangle), sorted and each once. */
void find_crossing_pairs(const crossing_space *space, const candidate *candidates, size_t count, arena *memory,
                         key_array *pairs);

/* Drops the doubtful segments, but for those that close a gap in a curve which is mostly sure, and the specks that
 * they leave of any other. Returns how many are left. */
size_t drop_doubtful_segments(exact_segment *segments, const bool *doubtful, size_t count, const crossing_space *space);

/* Orders the segments in place, and returns how many are left. */
size_t join_segments(exact_segment *segments, size_t count, double tolerance);

/* A doubtful one could be no more than the error of tessellation, between a shaft and its hole. */
typedef enum { CROSSING_NONE, CROSSING_DOUBTFUL, CROSSING_SURE } crossing_kind;

/* Whether two triangles pass through each other, as opposed to touching, and along which segment. */
crossing_kind triangles_cross(const crossing_space *space, uint32_t first, uint32_t second, vec3 ends[2]);

#endif
