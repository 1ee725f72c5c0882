/* Makes each shell of a mesh a part, together with its cavities. */
#include "format/base/sets.h"
#include "format/base/sort.h"
#include "tools/base/memory.h"
#include "tools/base/text.h"
#include "tools/parts/inventory.h"
#include "tools/parts/parts.h"
#include "tools/repair/upward_rays.h"

#include <string.h>

typedef struct {
    const repaired_mesh *mesh;
    arena *memory;
    double *volumes; /* of each shell; negative for a cavity */
    upward_rays rays;
} splitter;

/* The shell whose material surrounds a cavity. A ray from the cavity's highest point goes up through that material
 * and ends on the shell, or on another of its cavities. Solids that overlap the material are entered first, or are
 * too small to hold the cavity. */
static uint32_t shell_above(splitter *s, uint32_t cavity, vec3 top) {
    const repaired_mesh *mesh = s->mesh;
    box3 hollow = mesh->shell_bounds[cavity];
    shell_hit nearest = {cavity, INFINITY, true};
    cast_upward(&s->rays, top, INFINITY);
    for (const shell_hit *hit = s->rays.hits.items; hit != END_OF(s->rays.hits); hit++) {
        box3 bounds = mesh->shell_bounds[hit->shell];
        if (hit->leaves && hit->distance < nearest.distance && s->volumes[hit->shell] > -s->volumes[cavity] &&
            box_holds(bounds, hollow.min) && box_holds(bounds, hollow.max))
            nearest = *hit;
    }
    return nearest.shell;
}

static void join_cavities(splitter *s, uint32_t *sets) {
    const repaired_mesh *mesh = s->mesh;
    bool *is_done = TAKE_ZEROED(s->memory, bool, mesh->shell_count);
    for (uint32_t i = 0; i < triangle_count(mesh); i++)
        if (mesh->solid[mesh->shells[i]])
            s->volumes[mesh->shells[i]] += dot(point_at(mesh, i * 3), triangle_area_vector(mesh, i)) / 6;
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++) {
        uint32_t shell = mesh->shells[corner / 3];
        if (s->volumes[shell] >= 0 || is_done[shell])
            continue;
        join_sets(sets, shell, shell_above(s, shell, point_at(mesh, corner)));
        is_done[shell] = true;
    }
}

/* An open sheet is no part of its own if it shares a point with something: it is a face that repair could not join. */
static void join_sheets(const splitter *s, uint32_t *sets) {
    const repaired_mesh *mesh = s->mesh;
    uint32_t *sheets = TAKE(s->memory, uint32_t, mesh->points.count);
    memset(sheets, 0xff, mesh->points.count * sizeof *sheets);
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++) {
        uint32_t shell = mesh->shells[corner / 3];
        uint32_t *sheet = &sheets[mesh->corners.items[corner]];
        if (mesh->solid[shell])
            continue;
        if (*sheet != NONE)
            join_sets(sets, *sheet, shell);
        *sheet = shell;
    }
    /* A sheet joins one solid at most, or it would tie several together. */
    bool *has_solid = arena_copy(s->memory, mesh->solid, mesh->shell_count, sizeof(bool));
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++) {
        uint32_t shell = mesh->shells[corner / 3];
        uint32_t sheet = sheets[mesh->corners.items[corner]];
        if (!mesh->solid[shell] || sheet == NONE || has_solid[set_of(sets, sheet)])
            continue;
        join_sets(sets, sheet, shell);
        has_solid[set_of(sets, sheet)] = true;
    }
}

/* For each repaired triangle, its part. Returns how many there are. */
static uint32_t find_homes(const repaired_mesh *mesh, uint32_t *homes, arena *scratch) {
    splitter s = {.mesh = mesh,
                  .memory = scratch,
                  .volumes = TAKE_ZEROED(scratch, double, mesh->shell_count),
                  .rays = {.mesh = mesh, .memory = scratch}};
    uint32_t *sets = sets_create(scratch, mesh->shell_count);
    join_sheets(&s, sets);
    join_cavities(&s, sets);
    uint32_t count = number_sets(sets, mesh->shell_count);
    for (uint32_t i = 0; i < triangle_count(mesh); i++)
        homes[i] = sets[mesh->shells[i]];
    return count;
}

/* What a source's point or CAD face has become in the mesh that is being filled. */
typedef struct {
    uint32_t mesh, index;
} copy;

typedef struct {
    model *target;
    const repaired_mesh *repaired;
    copy *points, *cad_faces;
} copier;

static void copy_triangle(copier *c, uint32_t index, uint32_t triangle) {
    const repaired_mesh *repaired = c->repaired;
    const model_mesh *source = repaired->source;
    model_mesh *mesh = &c->target->meshes.items[index];
    arena *memory = &c->target->memory;
    model_face face = source->faces.items[repaired->sources.items[triangle]];
    if (face.cad_face) {
        copy *known = &c->cad_faces[face.cad_face - 1];
        if (known->mesh != index) {
            PUSH(memory, mesh->cad_faces, source->cad_faces.items[face.cad_face - 1]);
            *known = (copy){index, (uint32_t)mesh->cad_faces.count};
        }
        face.cad_face = known->index;
    }
    PUSH(memory, mesh->faces, face);
    for (uint32_t corner = triangle * 3; corner < triangle * 3 + 3; corner++) {
        copy *known = &c->points[repaired->corners.items[corner]];
        if (known->mesh != index)
            *known = (copy){index, model_add_point(c->target, mesh, add(point_at(repaired, corner), repaired->origin))};
        PUSH(memory, mesh->corners, known->index);
        if (source->normals.count)
            PUSH(memory, mesh->normals, source->normals.items[source_corner(repaired, corner)]);
        if (source->colours.count)
            PUSH(memory, mesh->colours, source->colours.items[source_corner(repaired, corner)]);
    }
}

/* The lines that the author drew go with the first shell. */
static void copy_lines(model *target, const model_mesh *source, model_mesh *mesh) {
    for (size_t i = 0; i < source->lines.count; i++)
        PUSH(&target->memory, mesh->lines, model_add_point(target, mesh, source->points.items[source->lines.items[i]]));
}

/* Returns the new meshes; none for a mesh in one piece. They take the repaired triangles, since only those give each
 * of two solids the face on which they touch. */
static plate_range split_mesh(model *target, uint32_t index) {
    arena scratch = tool_arena();
    model_mesh source = target->meshes.items[index];
    repaired_mesh repaired = repair_mesh(&source, tolerances_for(&source), false, &scratch);
    uint32_t *homes = TAKE(&scratch, uint32_t, triangle_count(&repaired));
    plate_range made = {(uint32_t)target->meshes.count, find_homes(&repaired, homes, &scratch)};
    buckets triangles = fill_buckets(&scratch, homes, triangle_count(&repaired), made.count);
    /* Mesh 0 is never a new one, so zeros mean that nothing is copied yet. */
    copier c = {target, &repaired, TAKE_ZEROED(&scratch, copy, repaired.points.count),
                TAKE_ZEROED(&scratch, copy, source.cad_faces.count)};
    made.count = made.count > 1 ? made.count : 0;
    for (uint32_t shell = 0; shell < made.count; shell++) {
        uint32_t mesh = model_add_mesh(target);
        target->meshes.items[mesh].precision = source.precision;
        for (uint32_t i = triangles.starts[shell]; i < triangles.starts[shell + 1]; i++)
            copy_triangle(&c, mesh, triangles.items[i]);
    }
    if (made.count)
        copy_lines(target, &source, &target->meshes.items[made.first]);
    arena_free(&scratch);
    return made;
}

void split_shells(model *source) {
    arena scratch = tool_arena();
    size_t mesh_count = source->meshes.count;
    size_t node_count = source->nodes.count;
    plate_range *shells = TAKE(&scratch, plate_range, mesh_count);
    for (uint32_t i = 0; i < mesh_count; i++)
        shells[i] = split_mesh(source, i);
    for (uint32_t i = 0; i < node_count; i++) {
        model_node node = source->nodes.items[i];
        if (node.mesh == NONE || shells[node.mesh].count == 0)
            continue;
        source->nodes.items[i].mesh = NONE;
        for (uint32_t k = 0; k < shells[node.mesh].count; k++) {
            const char *name = format_text(&scratch, "%s shell %u", node.name, k + 1);
            uint32_t added =
                model_add_node(source, name + !node.name[0], i, shells[node.mesh].first + k, node.placement);
            source->nodes.items[added].flags = NODE_UNNAMED | NODE_SHELL;
        }
    }
    arena_free(&scratch);
}
