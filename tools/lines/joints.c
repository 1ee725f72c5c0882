/* A stretch of an edge is a joint where a face of the same material goes on beyond it in the same plane. */
#include "tools/base/intervals.h"
#include "tools/base/memory.h"
#include "tools/lines/crossings.h"

#include <string.h>

#define COPLANAR_COSINE 0.99999

typedef struct {
    scene *target;
    arena scratch;
    bvh parts;
    index_array near_parts, near_triangles;
    interval_set joined, rest, fresh;
    uint32_t part;
    vec3 a, b;    /* the edge, in scene space */
    double slack; /* the tolerance as a share of its length */
} joiner;

static bool same_material(const scene *source, uint32_t first, uint32_t second) {
    const model_material *a = &source->materials.items[first];
    const model_material *b = &source->materials.items[second];
    return a->colour == b->colour && strcmp(a->name, b->name) == 0;
}

static uint32_t material_at(const scene_mesh *mesh, uint32_t triangle) {
    return mesh->shape.groups[group_of_triangle(&mesh->shape, triangle)].material;
}

static bool covered_stretch(const vec3 corners[3], vec3 a, vec3 b, interval *range) {
    vec3 normal = area_vector(corners[0], corners[1], corners[2]);
    for (int k = 0; k < 3; k++) {
        vec3 inward = cross(normal, sub(corners[(k + 1) % 3], corners[k]));
        if (!keep_positive(range, dot(sub(a, corners[k]), inward), dot(sub(b, corners[k]), inward)))
            return false;
    }
    return dot(normal, normal) > 0;
}

static void add_joint(joiner *j, interval range, uint32_t other) {
    intervals_rest(&j->scratch, &j->joined, range, 0, &j->fresh);
    for (size_t i = 0; i < j->fresh.count && other != j->part; i++)
        PUSH(&j->target->memory, j->target->contacts,
             (scene_contact){
                 {lerp(j->a, j->b, j->fresh.items[i].from), lerp(j->a, j->b, j->fresh.items[i].to), CONTACT_JOINT},
                 j->part,
                 other,
                 {{0, 0, 0}}});
    intervals_add(&j->scratch, &j->joined, range, j->slack);
}

/* Looks beyond the edge from the face that holds this half-edge. */
static void look_beyond(joiner *j, uint32_t corner) {
    scene *target = j->target;
    const scene_part *part = &target->parts.items[j->part];
    const scene_mesh *mesh = &target->meshes.items[part->mesh];
    double reach = 4 * target->tolerance;
    vec3 normal = placed_normal(target, part, corner / 3);
    vec3 outward = unit(cross(sub(j->b, j->a), normal));
    if (dot(outward, sub(map_point(&part->placement, exact_corner(mesh, previous_corner(corner))), j->a)) > 0)
        outward = scale(outward, -1);
    vec3 a = add_scaled(j->a, outward, reach);
    vec3 b = add_scaled(j->b, outward, reach);
    bvh_along_segment(&j->parts, a, b, reach, &j->scratch, &j->near_parts);
    for (size_t i = 0; i < j->near_parts.count; i++) {
        const scene_part *other = &target->parts.items[j->near_parts.items[i]];
        if (other->mesh == NONE)
            continue;
        scene_mesh *other_mesh = &target->meshes.items[other->mesh];
        affine inverse = affine_inverse(&other->placement);
        bvh_along_segment(mesh_tree(other_mesh), map_point(&inverse, a), map_point(&inverse, b),
                          reach / part_scale(other), &j->scratch, &j->near_triangles);
        for (size_t k = 0; k < j->near_triangles.count; k++) {
            uint32_t triangle = j->near_triangles.items[k];
            double agreement = dot(normal, placed_normal(target, other, triangle));
            bool is_sheet = mesh->shape.twins[corner] == NONE;
            if ((is_sheet ? fabs(agreement) : agreement) < COPLANAR_COSINE ||
                !same_material(target, material_at(mesh, corner / 3), material_at(other_mesh, triangle)))
                continue;
            vec3 corners[3];
            for (uint32_t n = 0; n < 3; n++)
                corners[n] = map_point(&other->placement, exact_corner(other_mesh, triangle * 3 + n));
            interval range = {0, 1};
            if (fabs(dot(sub(corners[0], a), normal)) <= reach && covered_stretch(corners, a, b, &range) &&
                range.to - range.from > j->slack)
                add_joint(j, range, j->near_parts.items[i]);
        }
    }
}

/* A joined edge leaves the mesh's lines; what is not joined of it comes back as segments. */
static void join_edge(joiner *j, uint32_t corner) {
    const scene_part *part = &j->target->parts.items[j->part];
    scene_mesh *mesh = &j->target->meshes.items[part->mesh];
    uint32_t twin = mesh->shape.twins[corner];
    vec3 start = exact_corner(mesh, corner);
    vec3 end = exact_corner(mesh, next_corner(corner));
    j->a = map_point(&part->placement, start);
    j->b = map_point(&part->placement, end);
    j->slack = 16 * j->target->tolerance / distance(j->a, j->b);
    j->joined.count = 0;
    look_beyond(j, corner);
    if (twin != NONE)
        look_beyond(j, twin);
    if (j->joined.count == 0)
        return;
    intervals_rest(&j->scratch, &j->joined, (interval){0, 1}, j->slack, &j->rest);
    for (size_t i = 0; i < j->rest.count; i++)
        PUSH(&mesh->memory, mesh->segments,
             (exact_segment){lerp(start, end, j->rest.items[i].from), lerp(start, end, j->rest.items[i].to),
                             class_line(mesh->shape.classes[corner])});
    mesh->shape.classes[corner] = mesh->shape.classes[twin == NONE ? corner : twin] = SHAPE_MUTE;
}

void join_coplanar_parts(scene *target) {
    joiner j = {.target = target, .scratch = tool_arena()};
    j.parts = part_tree(target, &j.scratch);
    for (j.part = 0; j.part < target->parts.count; j.part++) {
        if (target->parts.items[j.part].mesh == NONE)
            continue;
        const surface *shape = &target->meshes.items[target->parts.items[j.part].mesh].shape;
        for (uint32_t corner = 0; corner < shape->triangle_count * 3; corner++)
            if (shape->twins[corner] > corner && class_has_line(shape->classes[corner]) &&
                class_line(shape->classes[corner]) != LINE_MATERIAL)
                join_edge(&j, corner);
    }
    arena_free(&j.scratch);
}
