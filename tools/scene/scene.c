#include "tools/scene/scene.h"

void scene_free(scene *target) {
    for (size_t i = 0; i < target->meshes.count; i++)
        arena_free(&target->meshes.items[i].memory);
    arena_free(&target->memory);
}

static box3 triangle_box(const void *mesh, uint32_t triangle) {
    return exact_box(mesh, triangle);
}

const bvh *mesh_tree(scene_mesh *mesh) {
    if (!mesh->tree.items)
        mesh->tree = bvh_build(&mesh->memory, mesh->shape.triangle_count, triangle_box, mesh);
    return &mesh->tree;
}

static box3 mesh_part_bounds(const void *source, uint32_t part) {
    const scene_part *placed = &((const scene *)source)->parts.items[part];
    return placed->mesh == NONE ? box_at(placed->bounds.min) : placed->bounds;
}

bvh part_tree(const scene *source, arena *memory) {
    return bvh_build(memory, source->parts.count, mesh_part_bounds, source);
}

double *mesh_scales(const scene *source, arena *memory) {
    double *scales = TAKE_ZEROED(memory, double, source->meshes.count);
    for (const scene_part *part = source->parts.items; part != END_OF(source->parts); part++)
        if (part->mesh != NONE)
            scales[part->mesh] = max(part_scale(part), scales[part->mesh]);
    return scales;
}

uint32_t group_of_triangle(const surface *shape, uint32_t triangle) {
    uint32_t group = 0;
    for (; triangle >= shape->groups[group].triangle_count; group++)
        triangle -= shape->groups[group].triangle_count;
    return group;
}

static const char *name_in_scene(const void *owner, uint32_t part, uint32_t *parent) {
    const scene_part *named = &((const scene *)owner)->parts.items[part];
    *parent = named->parent;
    return named->name;
}

static part_names names_in_scene(const scene *source) {
    return (part_names){source, source->parts.count, name_in_scene};
}

style style_of(const scene *source, uint32_t part, uint32_t material) {
    part_names all = names_in_scene(source);
    style settings = source->settings;
    apply_scoped_rules(&settings, &source->rules, &all, part,
                       material == NONE ? NULL : source->materials.items[material].name);
    return settings;
}
