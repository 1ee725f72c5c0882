/* Makes one arc of those that lie on one circle or ellipse and follow each other, and draws no stretch of it twice. */
#include "tools/base/bvh.h"
#include "tools/base/intervals.h"
#include "tools/export/cad_shapes.h"

/* In radians: a wider break in a small circle is meant. */
#define MAX_SLACK 0.1
/* An arc that turns by less, and bulges by nothing, is a straight edge that was fitted by chance. */
#define MIN_SWEEP 2e-3

typedef struct {
    cad_view *target;
    ARRAY(cad_shape) joined;
    index_array group; /* the arcs on the circle at hand */
    interval_set covered, own, rest;
} arc_joiner;

static void add_angles(arena *memory, interval_set *set, const curve *arc, double slack) {
    double to = arc->arc.from + arc->arc.sweep;
    intervals_add(memory, set, (interval){arc->arc.from, min(to, 2 * PI)}, slack);
    if (to > 2 * PI)
        intervals_add(memory, set, (interval){0, to - 2 * PI}, slack);
}

/* Adds what the layer has of the circle, and no more important layer has. */
static void join_layer(arc_joiner *j, const ellipse *shape, uint32_t layer) {
    arena *memory = j->target->memory;
    double slack = min(j->target->gap / shape->major, MAX_SLACK);
    size_t first = j->joined.count;
    j->own.count = 0;
    for (const uint32_t *member = j->group.items; member != END_OF(j->group); member++)
        if (j->target->arcs.items[*member].layer == layer)
            add_angles(memory, &j->own, &j->target->arcs.items[*member].shape, slack);
    for (const interval *angles = j->own.items; angles != END_OF(j->own); angles++) {
        intervals_rest(memory, &j->covered, *angles, j->covered.count ? slack : 0, &j->rest);
        for (const interval *free = j->rest.items; free != END_OF(j->rest); free++)
            PUSH(memory, j->joined,
                 (cad_shape){.shape = arc_of(*shape, free->from, free->to - free->from), .layer = layer});
        intervals_add(memory, &j->covered, *angles, slack);
    }
    if (j->joined.count == first)
        return;
    curve *head = &j->joined.items[first].shape;
    const curve *tail = &j->joined.items[j->joined.count - 1].shape;
    if (head->arc.from + 2 * PI - (tail->arc.from + tail->arc.sweep) > slack)
        return;
    j->joined.count -= head != tail;
    *head = head == tail ? arc_of(*shape, 0, 2 * PI)
                         : arc_of(*shape, tail->arc.from, head->arc.from + head->arc.sweep + 2 * PI - tail->arc.from);
}

static void join_group(arc_joiner *j, ellipse shape) {
    shape.centre = tidy_point(j->target, shape.centre);
    if (shape.major == shape.minor)
        shape.major = shape.minor = tidy_number(j->target, shape.major);
    j->covered.count = 0;
    for (int rank = LINE_KINDS; rank >= 0; rank--)
        for (uint32_t kind = 0; kind < LINE_KINDS; kind++)
            if (line_kinds[kind].rank == rank)
                join_layer(j, &shape, kind);
    join_layer(j, &shape, HIDDEN_LAYER);
}

static bool lies_on(const curve *arc, const ellipse *shape, double reach) {
    const ellipse *own = &arc->arc.shape;
    return fabs(own->minor - shape->minor) <= reach && fabs(own->tilt - shape->tilt) * own->major <= reach;
}

/* The longest arc of each circle says best where that is. */
void join_arcs(cad_view *target) {
    arena *memory = target->memory;
    size_t count = target->arcs.count;
    arc_joiner j = {.target = target};
    vec3 *keys = TAKE(memory, vec3, count);
    uint64_t *order = TAKE(memory, uint64_t, 2 * count);
    bool *is_done = TAKE_ZEROED(memory, bool, count);
    for (size_t i = 0; i < count; i++) {
        const curve *arc = &target->arcs.items[i].shape;
        keys[i] = v3(arc->arc.shape.centre.x, arc->arc.shape.centre.y, arc->arc.shape.major);
        order[i] = sort_key(~rank_of(arc->arc.sweep), i);
    }
    sort_keys(order, order + count, count, 32);
    bvh tree = bvh_over_points(memory, keys, count);
    index_array near = {0};
    for (size_t i = 0; i < count; i++) {
        uint32_t own = (uint32_t)order[i];
        const ellipse *shape = &target->arcs.items[own].shape.arc.shape;
        if (is_done[own])
            continue;
        bvh_in_box(&tree, box_grown(box_at(keys[own]), target->reach), memory, &near);
        j.group.count = 0;
        for (const uint32_t *other = near.items; other != END_OF(near); other++) {
            if (is_done[*other] || !lies_on(&target->arcs.items[*other].shape, shape, target->reach))
                continue;
            is_done[*other] = true;
            PUSH(memory, j.group, *other);
        }
        join_group(&j, *shape);
    }
    target->arcs.count = 0;
    for (const cad_shape *own = j.joined.items; own != END_OF(j.joined); own++) {
        const curve *arc = &own->shape;
        if (arc->arc.sweep < MIN_SWEEP && arc->arc.shape.major * pow(arc->arc.sweep, 2) / 8 < target->reach / 2 &&
            arc->arc.shape.major * arc->arc.sweep > target->gap)
            PUSH(memory, target->lines, (cad_shape){.shape = line_between(arc->start, arc->end), .layer = own->layer});
        else
            PUSH(memory, target->arcs, *own);
    }
}
