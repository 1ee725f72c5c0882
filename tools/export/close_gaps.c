/* A line that ended on a facet falls short of that facet's circle, and the tracer drops specks. Such loose ends are
 * carried on to where their lines and circles truly meet. */
#include "tools/base/bvh.h"
#include "tools/export/cad_shapes.h"

/* In gaps: how far an end may slide along its own line. Lines that cross at a slant meet further away. */
#define MAX_SLIDE 8.0

typedef struct {
    cad_view *target;
    vec3 *ends; /* two for each shape, as they were */
    bool *is_loose;
    bvh tree;
    index_array near;
    ARRAY(cad_shape) bridges;
} closer;

static bool has_ends(const cad_shape *own) {
    return is_edge(own) && (own->shape.kind == CURVE_LINE || !is_whole(&own->shape));
}

/* An outline must go on as outline or as the edge of a cut; any other line may go on as anything. */
static bool may_join(const cad_shape *own, const cad_shape *other) {
    return has_ends(other) && (own->layer != LINE_OUTLINE || other->layer == LINE_OUTLINE || other->layer == LINE_CUT);
}

static bool is_loose(closer *c, uint32_t end) {
    const cad_shape *own = shape_at(c->target, end / 2);
    size_t count = 0;
    if (!has_ends(own))
        return false;
    bvh_in_box(&c->tree, box_grown(box_at(c->ends[end]), c->target->reach), c->target->memory, &c->near);
    for (const uint32_t *other = c->near.items; other != END_OF(c->near); other++)
        count += may_join(own, shape_at(c->target, *other / 2));
    return count == 1;
}

/* The nearest point of the whole line or ellipse. */
static vec2 foot_on(const curve *own, vec2 point) {
    if (own->kind == CURVE_ARC)
        return ellipse_point(&own->arc.shape, ellipse_angle(&own->arc.shape, point));
    return lerp2(own->start, own->end, place_on_line(lift(point), lift(own->start), lift(own->end)));
}

static vec2 heading_at(const curve *own, vec2 point) {
    if (own->kind == CURVE_LINE)
        return sub2(own->end, own->start);
    const ellipse *shape = &own->arc.shape;
    return sub2(ellipse_point(shape, ellipse_angle(shape, point) + PI / 2), shape->centre);
}

/* Either end will do if it is on both, as at a tangent. Otherwise it is Newton's method. */
static bool find_meeting(const cad_view *view, const curve *const curves[2], const vec2 ends[2], vec2 *found) {
    for (int k = 0; k < 2; k++) {
        *found = ends[curves[0]->kind == CURVE_LINE ? k : 1 - k];
        if (max(distance2(*found, foot_on(curves[0], *found)), distance2(*found, foot_on(curves[1], *found))) <=
            2 * view->tolerance)
            return true;
    }
    for (int round = 0; round < 6; round++) {
        vec2 feet[2] = {foot_on(curves[0], *found), foot_on(curves[1], *found)};
        vec2 headings[2] = {heading_at(curves[0], feet[0]), heading_at(curves[1], feet[1])};
        *found = add2(feet[0], scale2(headings[0],
                                      cross2(sub2(feet[1], feet[0]), headings[1]) / cross2(headings[0], headings[1])));
    }
    return distance2(*found, foot_on(curves[1], *found)) <= view->tolerance &&
           max(distance2(*found, ends[0]), distance2(*found, ends[1])) <= MAX_SLIDE * view->gap;
}

/* False if that would turn the curve round. */
static bool move_end(const curve *own, int end, vec2 to, curve *moved) {
    if (own->kind == CURVE_LINE) {
        *moved = line_between(end ? own->start : to, end ? to : own->end);
        return dot2(sub2(moved->end, moved->start), sub2(own->end, own->start)) > 0;
    }
    double turn = remainder(ellipse_angle(&own->arc.shape, to) - own->arc.from - end * own->arc.sweep, 2 * PI);
    *moved = arc_of(own->arc.shape, own->arc.from + (1 - end) * turn, own->arc.sweep + (end ? turn : -turn));
    return moved->arc.sweep > 0 && moved->arc.sweep < 2 * PI;
}

static void join_ends(closer *c, uint32_t first, uint32_t second) {
    cad_shape *shapes[2] = {shape_at(c->target, first / 2), shape_at(c->target, second / 2)};
    vec2 ends[2] = {flatten(c->ends[first]), flatten(c->ends[second])};
    vec2 meeting;
    curve moved[2];
    c->is_loose[first] = c->is_loose[second] = false;
    if (shapes[0] != shapes[1] &&
        find_meeting(c->target, (const curve *[]){&shapes[0]->shape, &shapes[1]->shape}, ends, &meeting) &&
        move_end(&shapes[0]->shape, (int)(first % 2), meeting, &moved[0]) &&
        move_end(&shapes[1]->shape, (int)(second % 2), meeting, &moved[1])) {
        shapes[0]->shape = moved[0];
        shapes[1]->shape = moved[1];
    } else if (shapes[0]->layer == shapes[1]->layer && shapes[0]->layer == LINE_OUTLINE) {
        PUSH(c->target->memory, c->bridges,
             (cad_shape){.shape = line_between(ends[0], ends[1]), .layer = LINE_OUTLINE});
    }
}

/* The nearest loose end of another shape within `reach`, or NONE. */
static uint32_t find_partner(closer *c, uint32_t end, double reach) {
    const cad_shape *own = shape_at(c->target, end / 2);
    uint32_t best = NONE;
    bvh_in_box(&c->tree, box_grown(box_at(c->ends[end]), reach), c->target->memory, &c->near);
    for (const uint32_t *other = c->near.items; other != END_OF(c->near); other++) {
        const cad_shape *partner = shape_at(c->target, *other / 2);
        double apart = distance(c->ends[end], c->ends[*other]);
        if (!c->is_loose[*other] || partner == own || !may_join(own, partner) || !may_join(partner, own) ||
            apart > reach)
            continue;
        best = *other;
        reach = apart;
    }
    return best;
}

/* Near ends pair off first. */
void close_gaps(cad_view *target) {
    uint32_t count = 2 * (uint32_t)(target->arcs.count + target->lines.count);
    closer c = {
        .target = target, .ends = TAKE(target->memory, vec3, count), .is_loose = TAKE(target->memory, bool, count)};
    for (uint32_t end = 0; end < count; end++)
        c.ends[end] = lift(shape_end(target, end));
    c.tree = bvh_over_points(target->memory, c.ends, count);
    for (uint32_t end = 0; end < count; end++)
        c.is_loose[end] = is_loose(&c, end);
    for (int doublings = -2; doublings <= 4; doublings++) {
        for (uint32_t end = 0; end < count; end++) {
            bool may_reach = doublings <= 0 || shape_at(target, end / 2)->layer == LINE_OUTLINE;
            uint32_t partner =
                c.is_loose[end] && may_reach ? find_partner(&c, end, ldexp(target->gap, doublings)) : NONE;
            if (partner != NONE)
                join_ends(&c, end, partner);
        }
    }
    APPEND(target->memory, target->lines, c.bridges.items, c.bridges.count);
}
