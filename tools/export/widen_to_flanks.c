/* From the side, a cylinder is only as wide as its facets happen to reach. Its two lines are moved out to where the
 * true surface is, and take along whatever ends on them. */
#include "tools/base/bvh.h"
#include "tools/export/cad_shapes.h"

/* A line belongs to a flank if they share this much of its length. The rest may be a neighbour's of the same size. */
#define MIN_SHARED 0.5

/* How far a point lies within the flank, and how far along it. */
static vec2 place_beside(const known_flank *flank, vec2 point) {
    vec2 along = flatten(unit(lift(sub2(flank->ends[1], flank->ends[0]))));
    vec2 from_start = sub2(point, flank->ends[0]);
    return v2(dot2(from_start, flatten(unit(lift(flank->inward)))), dot2(from_start, along));
}

/* How far the line lies within the flank, or infinity if it is not among that cylinder's facets. */
static double depth_within(const cad_view *view, const known_flank *flank, const curve *line) {
    vec2 a = place_beside(flank, line->start);
    vec2 b = place_beside(flank, line->end);
    double shared = min(max(a.y, b.y), distance2(flank->ends[0], flank->ends[1])) - max(min(a.y, b.y), 0);
    bool is_within = min(a.x, b.x) >= -view->reach && max(a.x, b.x) <= norm(lift(flank->inward)) + view->reach;
    return is_within && shared >= MIN_SHARED * distance2(line->start, line->end) ? fabs(a.x) + fabs(b.x) : INFINITY;
}

static box3 bounds_of(const void *flanks, uint32_t index) {
    const known_flank *flank = (const known_flank *)flanks + index;
    return box_grown(box_with(box_at(lift(flank->ends[0])), lift(flank->ends[1])), norm(lift(flank->inward)));
}

static const known_flank *flank_of(const cad_view *view, const bvh *tree, const cad_shape *line, index_array *near) {
    const known_flank *flanks = tree->context;
    const known_flank *best = NULL;
    double min_depth = INFINITY;
    bvh_along_segment(tree, lift(line->shape.start), lift(line->shape.end), view->reach, view->memory, near);
    for (const uint32_t *index = near->items; index != END_OF(*near) && is_edge(line); index++) {
        double depth = depth_within(view, &flanks[*index], &line->shape);
        best = depth < min_depth ? &flanks[*index] : best;
        min_depth = min(depth, min_depth);
    }
    return best;
}

void widen_to_flanks(cad_view *target, const known_flank *flanks, size_t count) {
    size_t end_count = 2 * (target->arcs.count + target->lines.count);
    vec3 *ends = TAKE(target->memory, vec3, end_count);
    for (size_t i = 0; i < end_count; i++)
        ends[i] = lift(shape_end(target, i));
    vec3 *moved = arena_copy(target->memory, ends, end_count, sizeof *ends);
    bvh of_flanks = bvh_build(target->memory, count, bounds_of, flanks);
    bvh of_ends = bvh_over_points(target->memory, ends, end_count);
    index_array near = {0};
    for (const cad_shape *line = target->lines.items; line != END_OF(target->lines); line++) {
        const known_flank *flank = flank_of(target, &of_flanks, line, &near);
        if (!flank)
            continue;
        vec3 a = lift(line->shape.start);
        vec3 b = lift(line->shape.end);
        bvh_along_segment(&of_ends, a, b, target->reach, target->memory, &near);
        for (const uint32_t *end = near.items; end != END_OF(near); end++)
            if (distance_to_segment(ends[*end], a, b) <= target->reach)
                moved[*end] =
                    add_scaled(moved[*end], unit(lift(flank->inward)), -place_beside(flank, flatten(moved[*end])).x);
    }
    for (size_t i = 0; i < end_count; i += 2) {
        cad_shape *own = shape_at(target, i / 2);
        if (own->shape.kind == CURVE_LINE)
            own->shape = line_between(flatten(moved[i]), flatten(moved[i + 1]));
        else if (!own->is_known && is_circular(&own->shape) && !is_whole(&own->shape))
            own->shape = arc_through(target, &own->shape, flatten(moved[i]), flatten(moved[i + 1]));
    }
}
