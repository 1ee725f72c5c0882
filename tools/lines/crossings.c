#include "tools/lines/crossings.h"

#include "format/base/sets.h"
#include "system/parallel.h"
#include "tools/base/memory.h"

#include <assert.h>

/* A mesh that more parts than this touch is worth a tree. */
enum { FEW_NEIGHBOURS = 12 };
/* One with this share of all triangles is worth all threads. */
#define LARGE_SHARE 0.3
/* Of the model: about 10 pixels. */
#define SPECK_SHARE 0.008

typedef ARRAY(candidate) candidate_array;
typedef ARRAY(exact_segment) segment_array;

typedef struct {
    uint32_t parts[2];
    arena memory;
    ARRAY(scene_contact) found;
} meeting;

typedef struct {
    scene *target;
    ARRAY(meeting) meetings;
    index_array small_meshes;
} crossing_work;

static box3 candidate_box(const crossing_space *space, uint32_t triangle) {
    vec3 corners[3];
    candidate_corners(space, triangle, corners);
    return box_grown(box_of_triangle(corners[0], corners[1], corners[2]), space->tolerance);
}

/* A connected region that faces one way throughout, along one of the six axis directions, does not cross itself. */
static uint32_t *find_charts(const scene_mesh *mesh, arena *scratch) {
    const surface *shape = &mesh->shape;
    uint8_t *orientations = TAKE(scratch, uint8_t, shape->facet_count);
    for (uint32_t i = 0; i < shape->facet_count; i++) {
        int axis = largest_axis(absolute(widen4(shape->normals[i])));
        orientations[i] = (uint8_t)(axis * 2 + (component(widen4(shape->normals[i]), axis) < 0));
    }
    uint32_t *charts = sets_create(scratch, shape->facet_count);
    for (uint32_t corner = 0; corner < shape->triangle_count * 3; corner++) {
        if (shape->twins[corner] > corner || shape->classes[corner] == SHAPE_FLAT)
            continue;
        uint32_t left = shape->facets[corner / 3];
        uint32_t right = shape->facets[shape->twins[corner] / 3];
        if (orientations[left] == orientations[right])
            join_sets(charts, left, right);
    }
    number_sets(charts, shape->facet_count);
    return charts;
}

static segment_array find_segments(const crossing_space *space, const candidate *candidates, size_t count,
                                   arena *scratch) {
    key_array pairs = {0};
    segment_array found = {0};
    find_crossing_pairs(space, candidates, count, scratch, &pairs);
    bool *doubtful = TAKE(scratch, bool, pairs.count);
    for (size_t i = 0; i < pairs.count; i++) {
        vec3 ends[2];
        crossing_kind kind = triangles_cross(space, (uint32_t)(pairs.items[i] >> 32), (uint32_t)pairs.items[i], ends);
        if (kind == CROSSING_NONE)
            continue;
        doubtful[found.count] = kind == CROSSING_DOUBTFUL;
        PUSH(scratch, found, (exact_segment){ends[0], ends[1], LINE_INTERSECTION});
    }
    if (space->tidy && found.count)
        found.count = drop_doubtful_segments(found.items, doubtful, found.count, space);
    if (found.count > 1)
        found.count = join_segments(found.items, found.count, space->tolerance);
    return found;
}

static void cross_itself(const scene *source, scene_mesh *mesh) {
    if (mesh->is_organic)
        return;
    arena scratch = tool_arena();
    crossing_space space = {.meshes = {mesh},
                            .tolerance = 8 * mesh->limits.noise,
                            .tidy = source->settings.lines_tidy,
                            .speck = SPECK_SHARE * box_diagonal(mesh->bounds)};
    const uint32_t *charts = find_charts(mesh, &scratch);
    candidate *candidates = TAKE(&scratch, candidate, mesh->shape.triangle_count);
    for (uint32_t i = 0; i < mesh->shape.triangle_count; i++)
        candidates[i] = make_candidate(candidate_box(&space, i), i, charts[mesh->shape.facets[i]]);
    segment_array found = find_segments(&space, candidates, mesh->shape.triangle_count, &scratch);
    APPEND(&mesh->memory, mesh->segments, found.items, found.count);
    arena_free(&scratch);
}

static void cross_small_mesh(void *context, size_t index) {
    crossing_work *work = context;
    cross_itself(work->target, &work->target->meshes.items[work->small_meshes.items[index]]);
}

/* Adds the triangles of one of the two meshes that reach into `region`, which `own_region` holds in that mesh's
 * own space. Returns the bounds of what they have there. */
static box3 gather(const crossing_space *space, uint32_t side, box3 region, box3 own_region, arena *scratch,
                   candidate_array *candidates) {
    const scene_mesh *mesh = space->meshes[side];
    index_array near = {0};
    box3 reached = box_empty();
    if (mesh->tree.items)
        bvh_in_box(&mesh->tree, own_region, scratch, &near);
    for (uint32_t i = 0; i < (mesh->tree.items ? near.count : mesh->shape.triangle_count); i++) {
        uint32_t triangle = mesh->tree.items ? near.items[i] : i;
        if (!boxes_meet(own_region, exact_box(mesh, triangle)))
            continue;
        box3 box = box_common(candidate_box(space, triangle | side * SECOND_MESH), region);
        if (box_is_empty(box))
            continue;
        reached = box_join(reached, box);
        PUSH(scratch, *candidates, make_candidate(box, triangle | side * SECOND_MESH, side));
    }
    return reached;
}

static void cross_parts(void *context, size_t index) {
    crossing_work *work = context;
    const scene *source = work->target;
    meeting *pair = &work->meetings.items[index];
    const scene_part *first = &source->parts.items[pair->parts[0]];
    const scene_part *second = &source->parts.items[pair->parts[1]];
    affine into_first = affine_inverse(&first->placement);
    crossing_space space = {{&source->meshes.items[first->mesh], &source->meshes.items[second->mesh]},
                            affine_product(&into_first, &second->placement),
                            3 * source->tolerance / part_scale(first),
                            source->settings.lines_tidy,
                            SPECK_SHARE * box_diagonal(source->bounds) / part_scale(first)};
    affine into_second = affine_inverse(&space.placement);
    arena scratch = tool_arena();
    candidate_array candidates = {0};
    box3 region = box_grown(box_common(space.meshes[0]->bounds, map_box(&space.placement, space.meshes[1]->bounds)),
                            2 * space.tolerance);
    if (!box_is_empty(region))
        region = gather(&space, 0, region, region, &scratch, &candidates);
    if (!box_is_empty(region))
        gather(&space, 1, region, map_box(&into_second, region), &scratch, &candidates);
    segment_array found = find_segments(&space, candidates.items, candidates.count, &scratch);
    for (size_t i = 0; i < found.count; i++)
        PUSH(&pair->memory, pair->found,
             (scene_contact){{map_point(&first->placement, found.items[i].a),
                              map_point(&first->placement, found.items[i].b), CONTACT_CROSSING},
                             pair->parts[0],
                             pair->parts[1],
                             {{0, 0, 0}}});
    arena_free(&scratch);
}

static void list_meetings(crossing_work *work, arena *scratch) {
    scene *target = work->target;
    bvh tree = part_tree(target, scratch);
    uint32_t *neighbours = TAKE_ZEROED(scratch, uint32_t, target->meshes.count);
    index_array near = {0};
    for (uint32_t i = 0; i < target->parts.count; i++) {
        const scene_part *part = &target->parts.items[i];
        if (part->mesh == NONE)
            continue;
        bvh_in_box(&tree, part->bounds, scratch, &near);
        for (size_t k = 0; k < near.count; k++) {
            const scene_part *other = &target->parts.items[near.items[k]];
            if (near.items[k] <= i || other->mesh == NONE)
                continue;
            PUSH(scratch, work->meetings, (meeting){{i, near.items[k]}, tool_arena(), {0}});
            neighbours[part->mesh]++;
            neighbours[other->mesh]++;
        }
    }
    for (size_t i = 0; i < target->meshes.count; i++)
        if (neighbours[i] > FEW_NEIGHBOURS)
            mesh_tree(&target->meshes.items[i]);
}

void find_crossings(scene *target) {
    assert(target->tolerance > 0);
    arena scratch = tool_arena();
    crossing_work work = {.target = target};
    double triangles = 0;
    for (size_t i = 0; i < target->meshes.count; i++)
        triangles += target->meshes.items[i].shape.triangle_count;
    for (uint32_t i = 0; i < target->meshes.count; i++) {
        if (target->meshes.items[i].shape.triangle_count > triangles * LARGE_SHARE)
            cross_itself(target, &target->meshes.items[i]);
        else
            PUSH(&scratch, work.small_meshes, i);
    }
    parallel_for(work.small_meshes.count, cross_small_mesh, &work);
    list_meetings(&work, &scratch);
    parallel_for(work.meetings.count, cross_parts, &work);
    for (size_t i = 0; i < work.meetings.count; i++) {
        meeting *pair = &work.meetings.items[i];
        APPEND(&target->memory, target->contacts, pair->found.items, pair->found.count);
        arena_free(&pair->memory);
    }
    arena_free(&scratch);
}
