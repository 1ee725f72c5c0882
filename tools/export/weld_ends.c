/* Closes outlines. Ends that all but meet are given one point, which lies on the arcs that end there. Then the lines
 * that go straight on are joined. */
#include "format/base/sets.h"
#include "tools/base/bvh.h"
#include "tools/export/cad_shapes.h"

/* As a share of the reach: an arc whose end is nearer to its node keeps its round centre and radius. */
#define CLOSED 1e-5
/* A run of at least so many chords, each of which turns by less than this from one of like length, is a free curve. */
enum { MIN_FREE_CHORDS = 3 };
#define MAX_FREE_TURN RADIANS(30)
#define MAX_CHORD_RATIO 6.0

/* Each node takes the ends that are within reach of its first, so that a fine curve cannot shrink to a point. */
static vec2 *find_nodes(cad_view *view) {
    size_t count = 2 * (view->arcs.count + view->lines.count);
    vec3 *ends = TAKE(view->memory, vec3, count);
    vec2 *places = TAKE(view->memory, vec2, count);
    for (size_t i = 0; i < count; i++) {
        cad_shape *own = shape_at(view, i / 2);
        ends[i] = lift(i % 2 ? own->shape.end : own->shape.start);
        own->nodes[i % 2] = NONE;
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

/* The arc through both ends. It keeps its radius, unless that would move its centre far, as it may near a half turn. */
static curve arc_through(const cad_view *view, const curve *arc, vec2 start, vec2 end) {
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
    for (size_t i = 0, placed = 0; i < 2 * target->arcs.count; i++) {
        const cad_shape *own = &given[i % target->arcs.count];
        vec2 centre = own->shape.arc.shape.centre;
        if ((is_round_number(target, centre.x) && is_round_number(target, centre.y)) == (i < target->arcs.count))
            target->arcs.items[placed++] = *own;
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

typedef struct {
    cad_view *target;
    uint32_t *onward; /* for each end of each line, the end that goes on from it, or NONE */
    bool *used;
    ARRAY(vec2) chain, corners;
} chainer;

/* Two lines go on from each other where nothing else of their layer ends. */
static void link_lines(chainer *c) {
    const cad_view *view = c->target;
    size_t count = 2 * (view->arcs.count + view->lines.count);
    uint32_t first = 2 * (uint32_t)view->arcs.count;
    uint32_t *nodes = TAKE(view->memory, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        nodes[i] = shape_at(view, i / 2)->nodes[i % 2];
    buckets at_node = fill_buckets(view->memory, nodes, count, view->node_count);
    c->onward = TAKE(view->memory, uint32_t, 2 * view->lines.count);
    for (uint32_t end = first; end < count; end++) {
        uint32_t found = NONE;
        int others = 0;
        for (uint32_t i = at_node.starts[nodes[end]]; i < at_node.starts[nodes[end] + 1] && others < 2; i++) {
            uint32_t other = at_node.items[i];
            if (other == end || shape_at(view, other / 2)->layer != shape_at(view, end / 2)->layer)
                continue;
            found = other;
            others++;
        }
        c->onward[end - first] = others == 1 && found >= first ? found - first : NONE;
    }
}

static bool is_straight(const cad_view *view, const vec2 *points, size_t from, size_t to) {
    size_t tested[2] = {to - 1, (from + to) / 2};
    for (int k = 0; k < 2; k++)
        if (distance_to_segment(lift(points[tested[k]]), lift(points[from]), lift(points[to])) > 2 * view->tolerance)
            return false;
    return true;
}

static bool is_corner(vec2 before, vec2 at, vec2 after) {
    return dot2(sub2(at, before), sub2(after, at)) < cos(MAX_FREE_TURN) * distance2(before, at) * distance2(at, after);
}

static bool bends_gently(vec2 before, vec2 at, vec2 after) {
    double ratio = distance2(before, at) / distance2(at, after);
    return !is_corner(before, at, after) && max(ratio, 1 / ratio) < MAX_CHORD_RATIO;
}

static void add_run(cad_view *target, uint32_t layer, const vec2 *points, size_t count) {
    PUSH(target->memory, target->runs, (cad_run){layer, {(uint32_t)target->points.count, (uint32_t)count}});
    APPEND(target->memory, target->points, points, count);
}

static void add_chain(chainer *c, uint32_t layer) {
    cad_view *target = c->target;
    c->corners.count = 0;
    for (size_t i = 0, anchor = 0; i < c->chain.count; i++) {
        if (i > 0 && i + 1 < c->chain.count && is_straight(target, c->chain.items, anchor, i + 1))
            continue;
        PUSH(target->memory, c->corners, c->chain.items[i]);
        anchor = i;
    }
    const vec2 *points = c->corners.items;
    for (size_t first = 0, last; first + 1 < c->corners.count; first = last) {
        last = first + 1;
        while (last + 1 < c->corners.count && bends_gently(points[last - 1], points[last], points[last + 1]))
            last++;
        last = last - first < MIN_FREE_CHORDS ? first + 1 : last;
        add_run(target, layer, points + first, last - first + 1);
    }
}

static vec2 end_point(const chainer *c, uint32_t end) {
    const curve *line = &c->target->lines.items[end / 2].shape;
    return end % 2 ? line->end : line->start;
}

static void follow(chainer *c, uint32_t first) {
    c->chain.count = 0;
    PUSH(c->target->memory, c->chain, end_point(c, first));
    for (uint32_t end = first; end != NONE && !c->used[end / 2]; end = c->onward[end ^ 1]) {
        c->used[end / 2] = true;
        PUSH(c->target->memory, c->chain, end_point(c, end ^ 1));
    }
    add_chain(c, c->target->lines.items[first / 2].layer);
}

/* Open chains come first. A loop starts at a corner, if it has one. */
void chain_lines(cad_view *target) {
    chainer c = {.target = target, .used = TAKE_ZEROED(target->memory, bool, target->lines.count)};
    link_lines(&c);
    for (int pass = 0; pass < 3; pass++) {
        for (uint32_t end = 0; end < 2 * target->lines.count; end++) {
            if (c.used[end / 2] || (pass == 0 && c.onward[end] != NONE))
                continue;
            if (pass == 1 && !is_corner(end_point(&c, c.onward[end] ^ 1), end_point(&c, end), end_point(&c, end ^ 1)))
                continue;
            follow(&c, end);
        }
    }
}
