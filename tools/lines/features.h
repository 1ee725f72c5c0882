/* Which edges of a repaired mesh are lines, and where shading breaks. */
#ifndef BURIN_FEATURES_H
#define BURIN_FEATURES_H

#include "tools/repair/repair.h"

typedef struct {
    vec3 normal;       /* for finding lines; a sliver may have its neighbours' */
    vec3 plane_normal; /* for silhouettes, which would miss the outline with a normal far from its own */
    double area, perimeter;
    uint32_t triangle_count;
} facet;

/* What the file's normals or smoothing groups say of an edge. */
enum { HINT_NONE, HINT_SMOOTH, HINT_SPLIT, HINT_GROUP_BORDER };

/* An edge between two facets. */
typedef struct {
    uint32_t corner; /* the lower of its half-edges */
    float angle;     /* between the normals, in radians */
    uint8_t hint;
    bool is_diagonal; /* inside one face of the file */
    bool is_crease;
} bend;

typedef struct {
    const repaired_mesh *mesh;
    arena *memory;
    double crease_angle; /* radians */
    uint32_t *facets;    /* for each triangle */
    ARRAY(facet) facet_list;
    ARRAY(bend) bends; /* in the order of their corners */
    bool is_one_organic_shell;
    uint8_t *classes; /* for each half-edge, as in surface.h */
} features;

/* Finds facets, bends and creases. The result lives in `memory` and borrows `mesh`. */
features find_features(const repaired_mesh *mesh, double crease_angle, bool tidy, arena *memory);

/* Fills `classes`, once the creases are settled. */
void classify_edges(features *found);

/* The bend that a half-edge is on; NULL within a facet, and at a rim. */
bend *bend_at(const features *found, uint32_t corner);
/* For each point, its creases, and 2 for each rim. */
uint32_t *count_lines_at_points(const features *found, arena *memory);
/* The half-edges of creases that end where those counts are 1. */
index_array list_loose_ends(const features *found, const uint32_t *degrees, arena *memory);
/* Keeps the counts true. */
void mark_crease(const features *found, uint32_t *degrees, bend *edge, bool is_crease);
/* The half-edge of the other crease at the end of `corner`, or NONE if there is not just one. */
uint32_t crease_onward(const features *found, const uint32_t *degrees, uint32_t corner);

/* The stages of find_features. */
void find_facets(features *found);
void iron_slivers(features *found);
void follow_hints(features *found);
void tidy_creases(features *found);

static inline double shell_size(const features *found, uint32_t shell) {
    return box_diagonal(found->mesh->shell_bounds[shell]);
}
static inline double bend_length(const features *found, const bend *edge) {
    return side_length(found->mesh, edge->corner);
}
static inline uint32_t bend_facet(const features *found, const bend *edge, int side) {
    return found->facets[(side ? found->mesh->twins[edge->corner] : edge->corner) / 3];
}
static inline uint32_t bend_point(const features *found, const bend *edge, int end) {
    return found->mesh->corners.items[end ? next_corner(edge->corner) : edge->corner];
}
static inline vec3 side_direction(const repaired_mesh *mesh, uint32_t corner) {
    return unit(sub(point_at(mesh, next_corner(corner)), point_at(mesh, corner)));
}
/* Of the normals to the left and right of an edge, seen from outside. */
static inline bool is_concave_edge(vec3 left, vec3 right, vec3 along) {
    return dot(cross(left, right), along) < 0;
}
static inline bool is_concave_bend(const features *found, const bend *edge) {
    return is_concave_edge(found->facet_list.items[bend_facet(found, edge, 0)].normal,
                           found->facet_list.items[bend_facet(found, edge, 1)].normal,
                           side_direction(found->mesh, edge->corner));
}
static inline uint32_t bend_shell(const features *found, const bend *edge) {
    return found->mesh->shells[edge->corner / 3];
}
static inline double facet_width(const facet *face) {
    return 2 * face->area / face->perimeter;
}

#endif
