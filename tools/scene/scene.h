/* The model while it is being compiled: tidy meshes in double precision, and the parts that place them. */
#ifndef BURIN_SCENE_H
#define BURIN_SCENE_H

#include "style/style.h"
#include "tools/base/bvh.h"
#include "tools/repair/repair.h"

typedef struct {
    vec3 a, b;
    uint32_t kind;
} exact_segment;

typedef struct {
    vec3 a, b;
    plate_curve record; /* its ends are filled in last */
    bool is_concave;
} exact_curve;

typedef struct {
    arena memory;
    surface shape; /* its float points and segments are filled in last */
    vec3 *points;  /* about the mesh's own centre */
    vec3 origin;   /* that centre in the source mesh */
    ARRAY(exact_segment) segments;
    ARRAY(exact_curve) curves;
    ARRAY(face_geometry) faces; /* as the surface numbers them */
    box3 bounds;
    tolerances limits;
    double area, volume;
    bool is_organic; /* one shell of a coarse figure, where a crossing with itself is only a tangle of triangles */
    uint32_t repairs[REPAIR_KINDS];
    bvh tree; /* of its triangles; see mesh_tree */
} scene_mesh;

typedef struct {
    const char *name;
    const char *label; /* in a parts list; NULL until the parts are identified */
    uint32_t parent, mesh, prototype;
    uint32_t unit;      /* the assembly that stays whole and holds it, or else itself */
    uint32_t principal; /* of a unit: the first of a kind whose place its own kind fills, or NONE */
    uint32_t flags;     /* NODE_* */
    affine placement;   /* from its mesh's points into scene space */
    box3 bounds;
    vec3 explosion, departure;
} scene_part;

typedef struct {
    exact_segment segment; /* in scene space; its kind is CONTACT_* */
    uint32_t part, other;
    vec3 normals[2];
} scene_contact;

/* Scene space is the model's own, less `origin`. It becomes plate space. */
typedef struct {
    arena memory;
    ARRAY(scene_mesh) meshes;
    ARRAY(scene_part) parts;
    ARRAY(scene_contact) contacts;
    ARRAY(model_material) materials;
    vec3 origin;
    box3 bounds;
    box3 exact_bounds; /* in the model's own space */
    double tolerance;  /* how far a point may be from where the author meant it */
    double metres_per_unit;
    int up;
    rule_list rules;
    style settings; /* what the rules give outside any part, material or view */
} scene;

static inline vec3 exact_corner(const scene_mesh *mesh, uint32_t corner) {
    return mesh->points[mesh->shape.corners[corner]];
}
static inline void exact_corners(const scene_mesh *mesh, uint32_t triangle, vec3 corners[3]) {
    for (uint32_t k = 0; k < 3; k++)
        corners[k] = exact_corner(mesh, triangle * 3 + k);
}
static inline box3 exact_box(const scene_mesh *mesh, uint32_t triangle) {
    vec3 corners[3];
    exact_corners(mesh, triangle, corners);
    return box_of_triangle(corners[0], corners[1], corners[2]);
}
/* As ray_hits_triangle, in the mesh's own space. */
static inline double ray_hits_mesh_triangle(vec3 start, vec3 direction, const scene_mesh *mesh, uint32_t triangle) {
    vec3 corners[3];
    exact_corners(mesh, triangle, corners);
    return ray_hits_triangle(start, direction, corners[0], corners[1], corners[2]);
}
static inline vec3 triangle_normal(const scene_mesh *mesh, uint32_t triangle) {
    return widen4(mesh->shape.normals[mesh->shape.facets[triangle]]);
}
static inline uint32_t face_of_triangle(const scene_mesh *mesh, uint32_t triangle) {
    return mesh->shape.faces[mesh->shape.facets[triangle]];
}
static inline vec3 placed_normal(const scene *source, const scene_part *part, uint32_t triangle) {
    return unit(map_direction(&part->placement, triangle_normal(&source->meshes.items[part->mesh], triangle)));
}
static inline double part_scale(const scene_part *part) {
    return norm(part->placement.x);
}

void scene_free(scene *target);

/* Built on first use, which must not be from two threads at once. */
const bvh *mesh_tree(scene_mesh *mesh);
/* Of all parts; an assembly counts as a point. */
bvh part_tree(const scene *source, arena *memory);
/* For each mesh, the scale of the largest part that places it. */
double *mesh_scales(const scene *source, arena *memory);
/* The group that a triangle belongs to. */
uint32_t group_of_triangle(const surface *shape, uint32_t triangle);
/* The settings for a part, or for one material of it; `material` may be NONE. */
style style_of(const scene *source, uint32_t part, uint32_t material);

#endif
