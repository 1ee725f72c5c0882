/* Repairs each mesh, finds its lines, and places the parts. */
#include "format/base/sort.h"
#include "system/parallel.h"
#include "tools/base/memory.h"
#include "tools/compile/compile.h"

#include <assert.h>
#include <string.h>

/* A placement whose axes differ from square and equal by more than this changes angles, and so lines. */
#define MAX_DISTORTION 1e-3
/* The scene's tolerance, in units of the noise of its roughest mesh, and at least as a share of its size. */
#define NOISE_ALLOWANCE 3.0
#define MIN_TOLERANCE 2e-7

/* One mesh to make: a mesh of the model, and the distortion to build into it. */
typedef struct {
    uint32_t source;
    affine distortion;
    bool distorted;
    double scale; /* of the largest part that places it */
} mesh_order;

typedef struct {
    scene *target;
    model *source;
    ARRAY(mesh_order) orders;
    uint64_t *largest_first;
    double model_size;
    bool ordered;
} builder;

static bool keeps_angles(const affine *m) {
    double size = dot(m->x, m->x);
    double error = fabs(dot(m->y, m->y) - size) + fabs(dot(m->z, m->z) - size) + fabs(dot(m->x, m->y)) +
                   fabs(dot(m->y, m->z)) + fabs(dot(m->z, m->x));
    return size > 1e-24 && error <= MAX_DISTORTION * size;
}

static model_mesh distort(const model_mesh *source, const affine *m, arena *scratch) {
    model_mesh copy = *source;
    copy.cad_faces.count = 0;
    copy.points.items = TAKE(scratch, vec3, source->points.count);
    copy.corners.items = TAKE(scratch, uint32_t, source->corners.count);
    copy.normals.items = TAKE(scratch, float3, source->normals.count);
    copy.colours.items = TAKE(scratch, uint32_t, source->colours.count);
    for (size_t i = 0; i < source->points.count; i++)
        copy.points.items[i] = map_direction(m, source->points.items[i]);
    bool mirrors = affine_determinant(m) < 0;
    for (size_t i = 0; i < source->corners.count; i++) {
        size_t from = mirrors ? i + 2 - 2 * (i % 3) : i;
        copy.corners.items[i] = source->corners.items[from];
        /* Normals are only ever compared with each other, so they need not turn. */
        if (source->normals.count)
            copy.normals.items[i] = source->normals.items[from];
        if (source->colours.count)
            copy.colours.items[i] = source->colours.items[from];
    }
    return copy;
}

typedef struct {
    const builder *b;
    const mesh_order *order;
    scene_mesh *mesh;
    repaired_mesh repaired;
    features found;
    face_map faces;
    round_lines rounds;
    uint64_t *triangle_order;
} mesh_work;

static void find_lines(mesh_work *work) {
    const style *settings = &work->b->target->settings;
    features *found = &work->found;
    *found = find_features(&work->repaired, RADIANS(settings->lines_crease_angle), settings->lines_tidy,
                           work->repaired.memory);
    work->faces = work->repaired.source->cad_faces.count ? take_cad_faces(found) : recover_faces(found);
    if (settings->lines_tidy)
        follow_faces(found, &work->faces);
    classify_edges(found);
    if (!settings->lines_tidy)
        return;
    work->rounds = find_round_lines(found, &work->faces, work->b->model_size / work->order->scale);
    drop_doubled_borders(found, &work->rounds);
    trim_overshoots(found, &work->rounds);
}

/* The two stages are independent, and so keep two threads busy on a model of one mesh. */
static void lines_or_surface(void *context, size_t stage) {
    mesh_work *work = context;
    if (stage == 0)
        find_lines(work);
    else
        work->triangle_order = start_surface(&work->repaired, work->b->ordered, work->mesh);
}

static void build_mesh(void *context, size_t turn) {
    builder *b = context;
    uint32_t index = (uint32_t)b->largest_first[turn];
    const mesh_order *order = &b->orders.items[index];
    scene_mesh *mesh = &b->target->meshes.items[index];
    arena scratch = tool_arena();
    model_mesh source = b->source->meshes.items[order->source];
    tolerances limits = tolerances_for(&source);
    if (order->distorted) {
        const affine *m = &order->distortion;
        double stretch = max_component(v3(norm(m->x), norm(m->y), norm(m->z)));
        source = distort(&source, m, &scratch);
        tolerances maximum = tolerances_for(&source);
        limits = (tolerances){min(limits.noise * stretch, maximum.seam), min(limits.seam * stretch, maximum.seam)};
    }
    mesh_work work = {.b = b, .order = order, .mesh = mesh};
    work.repaired = repair_mesh(&source, limits, b->target->settings.lines_tidy, &scratch);
    arena_release(&scratch, work.repaired.ring);
    *mesh = (scene_mesh){.memory = tool_arena(), .limits = work.repaired.limits};
    parallel_for(2, lines_or_surface, &work);
    finish_surface(&work.found, &work.faces, work.triangle_order, mesh);
    add_round_lines(&work.found, &work.rounds, mesh);
    for (size_t i = 0; i < source.lines.count; i += 2) {
        exact_segment line = {sub(source.points.items[source.lines.items[i]], mesh->origin),
                              sub(source.points.items[source.lines.items[i + 1]], mesh->origin), LINE_AUTHORED};
        if (distance_squared(line.a, line.b) == 0)
            continue;
        PUSH(&mesh->memory, mesh->segments, line);
        mesh->bounds = box_with(box_with(mesh->bounds, line.a), line.b);
    }
    arena_free(&scratch);
}

/* Joining walls rewrites a mesh's lines for one placement, so that too needs a mesh for each part. */
static void order_meshes(builder *b) {
    scene *target = b->target;
    uint32_t *shared = TAKE(&target->memory, uint32_t, b->source->meshes.count);
    memset(shared, 0xff, b->source->meshes.count * sizeof *shared);
    for (size_t i = 0; i < b->source->nodes.count; i++) {
        model_node node = b->source->nodes.items[i];
        scene_part part = {.name = arena_text(&target->memory, node.name, strlen(node.name)),
                           .parent = node.parent,
                           .mesh = NONE,
                           .flags = node.flags,
                           .placement = node.placement};
        bool distorted = !keeps_angles(&node.placement);
        if (distorted || node.mesh == NONE) {
            part.placement = affine_identity();
            part.placement.shift = node.placement.shift;
        }
        if (node.mesh != NONE) {
            part.mesh = distorted || target->settings.lines_joints == JOINTS_JOIN ? NONE : shared[node.mesh];
            if (part.mesh == NONE) {
                part.mesh = (uint32_t)b->orders.count;
                PUSH(&target->memory, b->orders, (mesh_order){node.mesh, node.placement, distorted, 0});
            }
            b->orders.items[part.mesh].scale = max(part_scale(&part), b->orders.items[part.mesh].scale);
            if (!distorted)
                shared[node.mesh] = part.mesh;
        }
        PUSH(&target->memory, target->parts, part);
    }
}

/* Round lines need it before there are any meshes to measure. A part that lies askew makes it a little too large. */
static double rough_model_size(const model *source, arena *memory) {
    box3 *boxes = TAKE(memory, box3, source->meshes.count);
    box3 bounds = box_empty();
    for (size_t i = 0; i < source->meshes.count; i++) {
        const model_mesh *mesh = &source->meshes.items[i];
        box3 box = box_empty();
        for (size_t k = 0; k < mesh->corners.count; k++)
            box = box_with(box, mesh->points.items[mesh->corners.items[k]]);
        boxes[i] = box;
    }
    for (const model_node *node = source->nodes.items; node != END_OF(source->nodes); node++)
        if (node->mesh != NONE && !box_is_empty(boxes[node->mesh]))
            bounds = box_join(bounds, map_box(&node->placement, boxes[node->mesh]));
    return box_diagonal(bounds);
}

/* Cameras, lights and meshes that repair left empty make no parts. */
static void drop_empty(scene *target) {
    uint32_t *meshes = TAKE(&target->memory, uint32_t, target->meshes.count);
    uint32_t *parts = TAKE_ZEROED(&target->memory, uint32_t, target->parts.count);
    uint32_t kept = 0;
    for (size_t i = 0; i < target->meshes.count; i++) {
        scene_mesh *mesh = &target->meshes.items[i];
        meshes[i] = box_is_empty(mesh->bounds) ? NONE : kept;
        if (meshes[i] == NONE)
            arena_free(&mesh->memory);
        else
            target->meshes.items[kept++] = *mesh;
    }
    target->meshes.count = kept;
    for (size_t i = target->parts.count; i-- > 0;) {
        scene_part *part = &target->parts.items[i];
        if (part->mesh != NONE)
            part->mesh = meshes[part->mesh];
        parts[i] |= part->mesh != NONE;
        if (part->parent != NONE)
            parts[part->parent] |= parts[i];
    }
    kept = 0;
    for (size_t i = 0; i < target->parts.count; i++) {
        scene_part part = target->parts.items[i];
        if (!parts[i])
            continue;
        if (part.parent != NONE)
            part.parent = parts[part.parent];
        part.prototype = part.unit = parts[i] = kept;
        target->parts.items[kept++] = part;
    }
    target->parts.count = kept;
}

static void bound_part(void *context, size_t index) {
    scene *target = context;
    scene_part *part = &target->parts.items[index];
    box3 bounds = box_empty();
    if (part->mesh != NONE) {
        const scene_mesh *mesh = &target->meshes.items[part->mesh];
        const affine *m = &part->placement;
        part->placement.shift = map_point(m, mesh->origin);
        for (uint32_t i = 0; i < mesh->shape.point_count; i++)
            bounds = box_with(bounds, map_point(m, mesh->points[i]));
        for (size_t i = 0; i < mesh->segments.count; i++)
            bounds = box_with(box_with(bounds, map_point(m, mesh->segments.items[i].a)),
                              map_point(m, mesh->segments.items[i].b));
    }
    part->bounds = bounds;
}

static void place_parts(scene *target) {
    parallel_for(target->parts.count, bound_part, target);
    target->bounds = box_empty();
    for (size_t i = target->parts.count; i-- > 0;) {
        const scene_part *part = &target->parts.items[i];
        box3 *around = part->parent == NONE ? &target->bounds : &target->parts.items[part->parent].bounds;
        *around = box_join(*around, part->bounds);
        if (part->mesh != NONE)
            target->tolerance = max(target->meshes.items[part->mesh].limits.noise * part_scale(part) * NOISE_ALLOWANCE,
                                    target->tolerance);
    }
    target->tolerance = max(target->tolerance, box_diagonal(target->bounds) * MIN_TOLERANCE);
}

void build_scene(scene *target, model *source, bool ordered) {
    assert(target->parts.count == 0 && target->meshes.count == 0);
    assert(source->materials.count > 0);
    builder b = {.target = target, .source = source, .ordered = ordered};
    arena *memory = &target->memory;
    order_meshes(&b);
    b.model_size = rough_model_size(source, memory);
    size_t count = b.orders.count;
    b.largest_first = TAKE(memory, uint64_t, count * 2);
    for (size_t i = 0; i < count; i++)
        b.largest_first[i] = sort_key(~(uint32_t)source->meshes.items[b.orders.items[i].source].faces.count, i);
    sort_keys(b.largest_first, b.largest_first + count, count, 32);
    RESERVE(memory, target->meshes, count);
    target->meshes.count = count;
    parallel_for(count, build_mesh, &b);
    for (size_t i = 0; i < source->materials.count; i++) {
        model_material material = source->materials.items[i];
        material.name = arena_text(memory, material.name, strlen(material.name));
        PUSH(memory, target->materials, material);
    }
    for (size_t i = 0; i < source->meshes.count; i++) {
#define X(field) arena_release(&source->memory, source->meshes.items[i].field.items);
        MESH_ARRAYS(X)
#undef X
    }
    source->meshes.count = 0;
    drop_empty(target);
    place_parts(target);
}
