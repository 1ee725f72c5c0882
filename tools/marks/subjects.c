/* From a mark's globs and points to parts. */
#include "tools/marks/mark.h"

/* Both ends of a dimension go with one part if that is no more than this many times as far as the nearest two. A
 * hole's centre is as near to the screw in it as to the hole. */
#define SHARED_PART_REACH 1.5

void find_subjects(const plate *source, const char *globs, arena *memory, mark *made) {
    uint32_t *subject_of = TAKE(memory, uint32_t, source->parts.count);
    for (uint32_t part = 0; part < source->parts.count; part++) {
        uint32_t parent = source->parts.items[part].parent;
        subject_of[part] = parent == NONE ? NONE : subject_of[parent];
        if (subject_of[part] == NONE && part_matches(source, part, globs)) {
            subject_of[part] = (uint32_t)made->subjects.count;
            PUSH(memory, made->subjects, (subject){.root = part});
        }
        if (subject_of[part] != NONE && source->parts.items[part].mesh != NONE)
            PUSH(memory, made->subjects.items[subject_of[part]].parts, part);
    }
    arena_release(memory, subject_of);
    size_t kept = 0;
    for (size_t i = 0; i < made->subjects.count; i++)
        if (made->subjects.items[i].parts.count)
            made->subjects.items[kept++] = made->subjects.items[i];
    made->subjects.count = kept;
}

index_array parts_of_mark(const plate *source, const mark *about, arena *memory) {
    index_array parts = {0};
    for (const subject *one = about->subjects.items; one != END_OF(about->subjects); one++)
        APPEND(memory, parts, one->parts.items, one->parts.count);
    for (uint32_t part = 0; part < source->parts.count && about->subjects.count == 0; part++)
        if (source->parts.items[part].mesh != NONE)
            PUSH(memory, parts, part);
    return parts;
}

static const plate_mesh *part_mesh(const plate *source, uint32_t part) {
    return &source->meshes.items[source->parts.items[part].mesh];
}

void visit_spots(const plate *source, const index_array *parts, void (*visit)(void *context, spot vertex),
                 void *context) {
    for (const uint32_t *part = parts->items; part != END_OF(*parts); part++) {
        affine placement = part_placement(&source->parts.items[*part]);
        plate_range range = part_mesh(source, *part)->vertices;
        for (uint32_t i = range.first; i < range.first + range.count; i++)
            visit(context, (spot){*part, map_point(&placement, widen(source->vertices.items[i].position))});
    }
}

static box3 part_bounds(const plate *source, uint32_t part) {
    affine placement = part_placement(&source->parts.items[part]);
    return map_box(&placement, mesh_bounds(part_mesh(source, part)));
}

box3 bounds_of_parts(const plate *source, const index_array *parts) {
    box3 bounds = box_empty();
    for (size_t i = 0; i < parts->count; i++)
        bounds = box_join(bounds, part_bounds(source, parts->items[i]));
    return bounds;
}

void part_triangle(const plate *source, uint32_t part, uint32_t triangle, vec3 corners[3]) {
    const plate_mesh *mesh = part_mesh(source, part);
    affine placement = part_placement(&source->parts.items[part]);
    const uint32_t *corner = source->triangles.items[mesh->triangles.first + triangle].corner;
    for (int k = 0; k < 3; k++)
        corners[k] = map_point(&placement, widen(source->vertices.items[mesh->vertices.first + corner[k]].position));
}

double distance_to_triangle(vec3 point, const vec3 corners[3]) {
    vec3 normal = unit(area_vector(corners[0], corners[1], corners[2]));
    double nearest = fabs(ray_hits_triangle(point, normal, corners[0], corners[1], corners[2]));
    if (!isnan(nearest))
        return nearest;
    for (int k = 0; k < 3; k++)
        nearest = min(nearest, distance_to_segment(point, corners[k], corners[(k + 1) % 3]));
    return nearest;
}

/* `limit` if it is no nearer. */
static double distance_to_part(const plate *source, uint32_t part, vec3 point, double limit) {
    if (!box_comes_within(part_bounds(source, part), point, limit))
        return limit;
    for (uint32_t i = 0; i < part_mesh(source, part)->triangles.count; i++) {
        vec3 corners[3];
        part_triangle(source, part, i, corners);
        if (box_comes_within(box_of_triangle(corners[0], corners[1], corners[2]), point, limit))
            limit = min(distance_to_triangle(point, corners), limit);
    }
    return limit;
}

/* The part with the least sum of distances to the points, if that is below `*sum`, which it then replaces. */
static uint32_t nearest_part(const plate *source, const index_array *parts, const spot *points, int count,
                             double *sum) {
    uint32_t nearest = NONE;
    for (const uint32_t *part = parts->items; part != END_OF(*parts); part++) {
        double own = 0;
        for (int i = 0; i < count; i++)
            own += distance_to_part(source, *part, points[i].point, *sum);
        if (own < *sum) {
            *sum = own;
            nearest = *part;
        }
    }
    return nearest;
}

void tie_to_parts(const plate *source, const index_array *parts, spot *points, int count) {
    double reach = 4 * source->summary.items->tolerance;
    for (int i = 0; i < count; i++) {
        double gap = INFINITY;
        uint32_t nearest = nearest_part(source, parts, &points[i], 1, &gap);
        points[i].part = nearest == NONE ? parts->items[0] : nearest;
        reach += SHARED_PART_REACH * gap;
    }
    uint32_t shared =
        count == 2 && points[0].part != points[1].part ? nearest_part(source, parts, points, 2, &reach) : NONE;
    if (shared != NONE)
        points[0].part = points[1].part = shared;
}
