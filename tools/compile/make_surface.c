/* Puts a mesh's triangles in their final order, by group and then for the vertex cache, and numbers its points in
 * order of first use. */
#include "format/base/random.h"
#include "format/base/sets.h"
#include "format/base/sort.h"
#include "tools/base/memory.h"
#include "tools/compile/compile.h"

#include <assert.h>
#include <meshoptimizer.h>
#include <string.h>

/* The better optimiser takes time as the sum of the squares of the points' valences. */
enum { MAX_MEAN_VALENCE = 200, FIFO_SIZE = 16 };

uint32_t group_rank(const repaired_mesh *mesh, uint32_t triangle) {
    size_t source = mesh->sources.items[triangle];
    bool coloured = mesh->source->colours.count && mesh->source->colours.items[source * 3];
    return mesh->source->faces.items[source].material << 2 | (coloured ? GROUP_COLOURED : 0) |
           (mesh->solid[mesh->shells[triangle]] ? GROUP_SOLID : 0);
}

static uint32_t home_of(const uint32_t *corners, size_t count) {
    return (uint32_t)((hash_with((uint64_t)corners[0] << 32 | corners[1], corners[2]) >> 32) * count >> 32);
}

/* meshoptimizer returns triangles, not their order, so each is looked up again by its corners. */
static void follow_order(uint64_t *order, const uint32_t *corners, const uint32_t *sorted, size_t count,
                         arena *scratch) {
    const uint64_t *before = arena_copy(scratch, order, count, sizeof *order);
    uint32_t *firsts = TAKE(scratch, uint32_t, count);
    uint32_t *nexts = TAKE(scratch, uint32_t, count);
    memset(firsts, 0xff, count * sizeof *firsts);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *first = &firsts[home_of(corners + (size_t)i * 3, count)];
        nexts[i] = *first;
        *first = i;
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t *link = &firsts[home_of(sorted + i * 3, count)];
        while (memcmp(corners + (size_t)*link * 3, sorted + i * 3, 3 * sizeof *sorted) != 0)
            link = &nexts[*link];
        order[i] = before[*link];
        *link = nexts[*link];
    }
}

/* `local` has room for every point, and holds NONE before and after. */
static void order_for_cache(const repaired_mesh *mesh, uint64_t *order, size_t count, uint32_t *local) {
    arena scratch = tool_arena();
    uint32_t *corners = TAKE(&scratch, uint32_t, count * 3);
    uint32_t *sorted = TAKE(&scratch, uint32_t, count * 3);
    index_array valences = {0};
    RESERVE(&scratch, valences, count / 2 + 3);
    double work = 0;
    for (size_t i = 0; i < count * 3; i++) {
        uint32_t *number = &local[mesh->corners.items[(size_t)(uint32_t)order[i / 3] * 3 + i % 3]];
        if (*number == NONE) {
            *number = (uint32_t)valences.count;
            PUSH(&scratch, valences, 0);
        }
        corners[i] = *number;
        work += valences.items[*number]++;
    }
    for (size_t i = 0; i < count * 3; i++)
        local[mesh->corners.items[(size_t)(uint32_t)order[i / 3] * 3 + i % 3]] = NONE;
    if (work < (double)count * 3 * MAX_MEAN_VALENCE)
        meshopt_optimizeVertexCacheStrip(sorted, corners, count * 3, valences.count);
    else
        meshopt_optimizeVertexCacheFifo(sorted, corners, count * 3, valences.count, FIFO_SIZE);
    follow_order(order, corners, sorted, count, &scratch);
    arena_free(&scratch);
}

static uint64_t *order_triangles(const repaired_mesh *mesh, bool ordered, scene_mesh *target, arena *scratch) {
    uint32_t count = triangle_count(mesh);
    uint64_t *order = TAKE(&target->memory, uint64_t, count);
    bool sorted = true;
    for (uint32_t i = 0; i < count; i++) {
        order[i] = sort_key(group_rank(mesh, i), i);
        sorted &= i == 0 || order[i] > order[i - 1];
    }
    if (!sorted)
        sort_keys(order, TAKE(scratch, uint64_t, count), count, 32);
    uint32_t *local = TAKE(scratch, uint32_t, mesh->points.count);
    memset(local, 0xff, mesh->points.count * sizeof *local);
    ARRAY(plate_group) groups = {0};
    for (uint32_t first = 0, end = 0; first < count; first = end) {
        uint32_t rank = (uint32_t)(order[first] >> 32);
        while (end < count && order[end] >> 32 == rank)
            end++;
        if (ordered)
            order_for_cache(mesh, order + first, end - first, local);
        PUSH(&target->memory, groups, (plate_group){rank >> 2, end - first, rank & 3});
    }
    /* Lines of a mesh with no triangles still need a group to take their style from. */
    if (count == 0)
        PUSH(&target->memory, groups, (plate_group){0});
    target->shape.groups = groups.items;
    target->shape.group_count = (uint32_t)groups.count;
    return order;
}

/* Shells that only touch at a point or an edge each get their own copy of it, so that a reader can find twins
 * from the corners alone. Returns a point for each of the mesh's corners. */
static uint32_t *number_points(const repaired_mesh *mesh, const uint64_t *order, scene_mesh *target, arena *scratch) {
    uint32_t *numbers = TAKE(scratch, uint32_t, mesh->corners.count);
    ARRAY(vec3) points = {0};
    RESERVE(&target->memory, points, mesh->points.count);
    memset(numbers, 0xff, mesh->corners.count * sizeof *numbers);
    for (uint32_t i = 0; i < triangle_count(mesh); i++) {
        for (uint32_t corner = (uint32_t)order[i] * 3, end = corner + 3; corner < end; corner++) {
            if (numbers[corner] != NONE)
                continue;
            for (uint32_t at = corner; at != NONE && numbers[at] == NONE; at = mesh->twins[previous_corner(at)])
                numbers[at] = (uint32_t)points.count;
            for (uint32_t at = mesh->twins[corner]; at != NONE && numbers[next_corner(at)] == NONE;
                 at = mesh->twins[next_corner(at)])
                numbers[next_corner(at)] = (uint32_t)points.count;
            PUSH(&target->memory, points, point_at(mesh, corner));
            target->bounds = box_with(target->bounds, point_at(mesh, corner));
        }
    }
    target->points = points.items;
    target->shape.point_count = (uint32_t)points.count;
    return numbers;
}

/* At a rare pinched edge the reader's twins differ from the repair's. Such an edge keeps its line, and nothing else. */
static void reconcile_twins(surface *shape) {
    for (uint32_t corner = 0; corner < shape->triangle_count * 3; corner++) {
        uint32_t twin = shape->twins[corner];
        if (twin == NONE)
            shape->classes[corner] |= SHAPE_MUTE;
        else if (shape->classes[twin] > shape->classes[corner])
            shape->classes[corner] = shape->classes[twin];
    }
}

/* Numbers the faces in order of their first triangles, as a reader will. One that has come apart at a pinched edge
 * becomes two. */
static void number_faces(const features *found, const face_map *faces, const uint64_t *order, scene_mesh *target) {
    surface *shape = &target->shape;
    uint32_t *numbers = shape->faces = sets_create(&target->memory, shape->facet_count);
    for (uint32_t i = 0; i < shape->edge_count; i++) {
        uint32_t corner = shape->edges[i];
        uint32_t twin = shape->twins[corner];
        if (twin != NONE && faces->of_facets[found->facets[(uint32_t)order[corner / 3]]] ==
                                faces->of_facets[found->facets[(uint32_t)order[twin / 3]]])
            join_sets(numbers, shape->facets[corner / 3], shape->facets[twin / 3]);
    }
    shape->face_count = number_sets(numbers, shape->facet_count);
    for (uint32_t i = 0; i < shape->triangle_count; i++)
        if (numbers[shape->facets[i]] == target->faces.count)
            PUSH(&target->memory, target->faces,
                 faces->list.items[faces->of_facets[found->facets[(uint32_t)order[i]]]]);
}

static uint32_t corner_before(const uint64_t *order, uint32_t corner) {
    return (uint32_t)order[corner / 3] * 3 + corner % 3;
}

uint64_t *start_surface(const repaired_mesh *mesh, bool ordered, scene_mesh *target) {
    arena scratch = tool_arena();
    arena *memory = &target->memory;
    surface *shape = &target->shape;
    size_t corner_count = mesh->corners.count;
    target->bounds = box_empty();
    uint64_t *order = order_triangles(mesh, ordered, target, &scratch);
    const uint32_t *numbers = number_points(mesh, order, target, &scratch);
    shape->triangle_count = triangle_count(mesh);
    shape->corners = TAKE(memory, uint32_t, corner_count);
    shape->twins = TAKE(memory, uint32_t, corner_count);
    shape->edges = TAKE(memory, uint32_t, corner_count);
    for (uint32_t i = 0; i < shape->group_count && !shape->colours; i++)
        if (shape->groups[i].flags & GROUP_COLOURED)
            shape->colours = TAKE(memory, uint32_t, corner_count);
    for (uint32_t corner = 0; corner < corner_count; corner++) {
        shape->corners[corner] = numbers[corner_before(order, corner)];
        if (shape->colours)
            shape->colours[corner] =
                mesh->source->colours.items[source_corner(mesh, corner_before(order, corner))] | 0xff000000U;
    }
    surface_find_twins(shape, &scratch);
    target->origin = mesh->origin;
    target->volume = mesh->volume;
    memcpy(target->repairs, mesh->repairs, sizeof target->repairs);
    arena_free(&scratch);
    return order;
}

void finish_surface(const features *found, const face_map *faces, uint64_t *order, scene_mesh *target) {
    assert(found->classes && found->facets);
    arena scratch = tool_arena();
    arena *memory = &target->memory;
    surface *shape = &target->shape;
    shape->classes = TAKE(memory, uint8_t, found->mesh->corners.count);
    shape->facets = TAKE(memory, uint32_t, shape->triangle_count);
    for (uint32_t corner = 0; corner < shape->triangle_count * 3; corner++)
        shape->classes[corner] = found->classes[corner_before(order, corner)];
    reconcile_twins(shape);
    surface_find_facets(shape, &scratch);
    shape->normals = TAKE(memory, float4, shape->facet_count);
    for (uint32_t i = 0; i < shape->triangle_count; i++)
        shape->normals[shape->facets[i]] =
            narrow4(found->facet_list.items[found->facets[(uint32_t)order[i]]].plane_normal);
    for (size_t i = 0; i < found->facet_list.count; i++)
        target->area += found->facet_list.items[i].area;
    number_faces(found, faces, order, target);
    target->is_organic = found->is_one_organic_shell;
    arena_release(memory, order);
    arena_free(&scratch);
}
