/* Closes outlines. Ends that all but meet are given one point, which lies on the arcs that end there. */
#include "tools/base/bvh.h"
#include "tools/export/cad_shapes.h"

/* As a share of the reach: an arc whose end is nearer to its node keeps its round centre and radius. */
#define CLOSED 1e-5

/* Each node takes the ends that are within reach of its first, so that a fine curve cannot shrink to a point. */
static vec2 *find_nodes(cad_view *view) {
    size_t count = 2 * (view->arcs.count + view->lines.count);
    vec3 *ends = TAKE(view->memory, vec3, count);
    vec2 *places = TAKE(view->memory, vec2, count);
    for (size_t i = 0; i < count; i++) {
        ends[i] = lift(shape_end(view, i));
        shape_at(view, i / 2)->nodes[i % 2] = NONE;
    }
    bvh tree = bvh_over_points(view->memory, ends, count);
    index_array near = {0};
    for (size_t i = 0; i < count; i++) {
        const cad_shape *own = shape_at(view, i / 2);
        bool is_arc = own->shape.kind == CURVE_ARC;
        if (own->nodes[i % 2] != NONE || (is_arc && is_whole(&own->shape)))
            continue;
        vec2 place = tidy_point(view, flatten(ends[i]));
        bvh_in_box(&tree, box_grown(box_at(ends[i]), view->reach), view->memory, &near);
        for (const uint32_t *end = near.items; end != END_OF(near); end++) {
            cad_shape *other = shape_at(view, *end / 2);
            if (other->nodes[*end % 2] != NONE || (other->shape.kind == CURVE_ARC && is_whole(&other->shape)))
                continue;
            other->nodes[*end % 2] = view->node_count;
            place = other->shape.kind == CURVE_LINE ? tidy_point(view, flatten(ends[*end])) : place;
        }
        const ellipse *shape = &own->shape.arc.shape;
        places[view->node_count++] = !is_arc                    ? place
                                     : is_circular(&own->shape) ? ellipse_point(shape, ellipse_angle(shape, place))
                                                                : flatten(ends[i]);
    }
    return places;
}

/* It keeps its radius, unless that would move its centre far, as it may near a half turn. */
curve arc_through(const cad_view *view, const curve *arc, vec2 start, vec2 end) {
    ellipse shape = arc->arc.shape;
    double error =
        max(fabs(distance2(start, shape.centre) - shape.major), fabs(distance2(end, shape.centre) - shape.major));
    if (error > CLOSED * view->reach) {
        vec2 middle = lerp2(start, end, 0.5);
        vec3 inward = reject(lift(sub2(shape.centre, middle)), unit(lift(sub2(end, start))));
        double depth = sqrt(pow(shape.major, 2) - pow(distance2(start, middle), 2));
        bool keeps_radius = fabs(depth - norm(inward)) <= 2 * view->tolerance;
        shape.centre = add2(middle, flatten(keeps_radius ? scale(unit(inward), depth) : inward));
        shape.major = shape.minor = keeps_radius ? shape.major : distance2(start, shape.centre);
    }
    double from = ellipse_angle(&shape, start);
    double sweep = arc->arc.sweep + remainder(ellipse_angle(&shape, end) - from - arc->arc.sweep, 2 * PI);
    return arc_of(shape, from < 0 ? from + 2 * PI : from, sweep);
}

/* A node lies on the first arc that ends there, so those with round centres go first, and are not moved. */
static void put_round_arcs_first(cad_view *target) {
    cad_shape *given = arena_copy(target->memory, target->arcs.items, target->arcs.count, sizeof *given);
    size_t placed = 0;
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < target->arcs.count; i++) {
            vec2 centre = given[i].shape.arc.shape.centre;
            if ((is_round_number(target, centre.x) && is_round_number(target, centre.y)) == (pass == 0))
                target->arcs.items[placed++] = given[i];
        }
    }
}

void weld_ends(cad_view *target) {
    put_round_arcs_first(target);
    const vec2 *places = find_nodes(target);
    size_t kept = 0;
    for (cad_shape *own = target->arcs.items; own != END_OF(target->arcs); own++) {
        if (!is_whole(&own->shape) && own->nodes[0] == own->nodes[1])
            own->shape = arc_of(own->shape.arc.shape, 0, own->shape.arc.sweep > PI ? 2 * PI : 0);
        else if (!is_whole(&own->shape) && is_circular(&own->shape))
            own->shape = arc_through(target, &own->shape, places[own->nodes[0]], places[own->nodes[1]]);
        if (own->shape.arc.sweep > 0 && own->shape.arc.shape.minor > 0)
            target->arcs.items[kept++] = *own;
    }
    target->arcs.count = kept;
    kept = 0;
    for (cad_shape *own = target->lines.items; own != END_OF(target->lines); own++) {
        own->shape = line_between(places[own->nodes[0]], places[own->nodes[1]]);
        if (own->nodes[0] != own->nodes[1])
            target->lines.items[kept++] = *own;
    }
    target->lines.count = kept;
}

buckets ends_at_nodes(const cad_view *view) {
    size_t count = 2 * (view->arcs.count + view->lines.count);
    uint32_t *nodes = TAKE(view->memory, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        nodes[i] = shape_at(view, i / 2)->nodes[i % 2];
    return fill_buckets(view->memory, nodes, count, view->node_count);
}
