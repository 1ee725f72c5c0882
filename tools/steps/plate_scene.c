#include "tools/steps/plate_scene.h"

#include "system/parallel.h"
#include "tools/base/memory.h"

typedef struct {
    const plate *source;
    scene *target;
} conversion;

static void copy_faces(const plate *source, size_t index, scene_mesh *mesh) {
    if (!source->additions.count)
        return;
    plate_range faces = source->additions.items[index].faces;
    for (uint32_t i = 0; i < faces.count; i++) {
        const plate_face *face = &source->faces.items[faces.first + i];
        PUSH(&mesh->memory, mesh->faces,
             (face_geometry){.kind = face->kind < FACE_KINDS ? face->kind : FACE_FREE,
                             .point = widen(face->point),
                             .axis = unit(widen(face->axis)),
                             .radius = face->radius,
                             .slope = face->kind == FACE_CONE ? face->second : 0,
                             .tube = face->kind == FACE_TORUS ? face->second : 0});
    }
    if (mesh->shape.triangle_count)
        mesh->shape.faces = source->triangle_faces.items + source->meshes.items[index].triangles.first;
}

/* Each triangle is a facet. On a plane it takes the whole face's normal, which a packed plate's grid does not tilt. */
static void find_normals(scene_mesh *mesh) {
    surface *shape = &mesh->shape;
    shape->facets = TAKE(&mesh->memory, uint32_t, shape->triangle_count);
    shape->normals = TAKE(&mesh->memory, float4, shape->triangle_count);
    for (uint32_t i = 0; i < shape->triangle_count; i++) {
        vec3 p[3];
        exact_corners(mesh, i, p);
        vec3 area = area_vector(p[0], p[1], p[2]);
        shape->facets[i] = i;
        shape->normals[i] = narrow4(unit(area));
        mesh->area += norm(area) / 2;
        face_geometry *face = shape->faces ? &mesh->faces.items[shape->faces[i]] : NULL;
        if (face && face->kind == FACE_PLANE) {
            face->axis = add(face->axis, area);
            face->point = p[0];
        }
    }
    for (face_geometry *face = mesh->faces.items; face != END_OF(mesh->faces); face++)
        face->axis = unit(face->axis);
    for (uint32_t i = 0; i < shape->triangle_count && shape->faces; i++)
        if (mesh->faces.items[shape->faces[i]].kind == FACE_PLANE)
            shape->normals[i] = narrow4(mesh->faces.items[shape->faces[i]].axis);
}

static void convert_mesh(void *context, size_t index) {
    const conversion *c = context;
    const plate_mesh *stored = &c->source->meshes.items[index];
    scene_mesh *mesh = &c->target->meshes.items[index];
    *mesh = (scene_mesh){.memory = tool_arena(),
                         .shape = {.point_count = stored->vertices.count,
                                   .triangle_count = stored->triangles.count,
                                   .facet_count = stored->triangles.count},
                         .bounds = mesh_bounds(stored)};
    mesh->points = TAKE(&mesh->memory, vec3, stored->vertices.count);
    for (uint32_t i = 0; i < stored->vertices.count; i++)
        mesh->points[i] = widen(c->source->vertices.items[stored->vertices.first + i].position);
    if (stored->triangles.count)
        mesh->shape.corners = (uint32_t *)(c->source->triangles.items + stored->triangles.first);
    copy_faces(c->source, index, mesh);
    find_normals(mesh);
}

/* A plate with no units says only which parts are identical. */
static uint32_t kind_of(const plate *source, uint32_t part) {
    uint32_t kind = source->units.count ? source->units.items[part].kind : source->parts.items[part].prototype;
    return kind == NONE ? part : kind;
}

scene scene_of_plate(const plate *source, int up) {
    scene made = {.memory = tool_arena(),
                  .origin = source->summary.items->origin,
                  .bounds = plate_bounds(source),
                  .tolerance = source->summary.items->tolerance,
                  .metres_per_unit = source->summary.items->metres_per_unit,
                  .up = up};
    RESERVE(&made.memory, made.meshes, source->meshes.count);
    made.meshes.count = source->meshes.count;
    parallel_for(made.meshes.count, convert_mesh, &(conversion){source, &made});
    for (uint32_t i = 0; i < source->parts.count; i++) {
        const plate_part *stored = &source->parts.items[i];
        scene_part part = {.name = plate_text(source, stored->name),
                           .parent = stored->parent,
                           .mesh = stored->mesh,
                           .prototype = kind_of(source, i),
                           .unit = unit_of(source, i),
                           .principal = NONE,
                           .placement = part_placement(stored),
                           .bounds = box_empty()};
        part.label = source->units.count ? plate_text(source, source->units.items[i].label) : part.name;
        if (part.mesh != NONE)
            part.bounds = map_box(&part.placement, made.meshes.items[part.mesh].bounds);
        PUSH(&made.memory, made.parts, part);
    }
    return made;
}
