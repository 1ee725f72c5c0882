/* From joints and an order of removal to links and precedences. A body that can only leave across the axis of its pin,
 * as a pulley between two cheeks can, is linked both ways and so stays where it is, unless that would hide something.
 */
#include "tools/assembly/explosion.h"

#include "format/base/sort.h"

#include <string.h>

enum { SPOKES = 12 };
/* A pocket's walls are within so many times the reach of what is in it. The floor of a pulley's fork is further. */
#define POCKET_REACH 1.3
/* A dowel or a plug is out of sight if its hosts cover this share of its length. */
#define BURIED_SHARE 0.8
/* A body comes off a seat that faces within 70 degrees of its way, and slides along any other. */
#define LIFTING_COSINE 0.35

/* A body goes with whichever of its seats stays longest, unless that has less than this share of another's area. */
#define MINOR_SEAT 0.15

/* Feet are at one height to this share of a body's size: more than rounding, and less than a board's thickness. */
#define LEVEL_SHARE 0.001

typedef struct {
    const joint_graph *graph;
    const disassembly *order;
    const removal *step;
    const parting *first, *end;
    const uint32_t *turns; /* for each body, the next removal that it is in, or NONE */
} removal_view;

static const joint *joint_of(const removal_view *v, const parting *parted) {
    return parted->joint == NONE ? NULL : &v->graph->joints.items[parted->joint];
}

static bool is_along_pin(const removal_view *v, const parting *parted) {
    const joint *j = joint_of(v, parted);
    return j && j->pin && are_parallel(j->heading, v->step->heading);
}

/* On two opposite sides, as a nut in a slot is and a pulley between cheeks is not. */
static bool is_walled_in(const removal_view *v, const joint *held) {
    const body_set *bodies = v->graph->bodies;
    const body *own = &bodies->items[held->bodies[1]];
    unsigned walls = 0;
    for (int i = 0; i < SPOKES; i++) {
        vec3 spoke = rotate(perpendicular(held->axis), held->axis, (i + 0.37) * 2 * PI / SPOKES);
        bool is_met = false;
        for (const parting *p = v->first; p != v->end && !is_met; p++)
            is_met = p->is_mate && cast_at_body(bodies, &bodies->items[p->fixed], own->centre, spoke,
                                                POCKET_REACH * length_along(own, spoke) / 2)
                                           .part != NONE;
        walls |= (unsigned)is_met << i;
    }
    return walls & walls >> SPOKES / 2;
}

static bool frees_buried_pin(const removal_view *v) {
    const joint *joints = v->graph->joints.items;
    for (const parting *p = v->first; p != v->end; p++) {
        if (p->is_mate || !is_along_pin(v, p) || !joints[p->joint].pin->profile)
            continue;
        double covered = 0;
        for (size_t i = joints[p->joint].stack; i < v->graph->joints.count && joints[i].pin == joints[p->joint].pin;
             i++)
            covered += joints[i].length;
        if (covered > BURIED_SHARE * joints[p->joint].pin->length)
            return true;
    }
    return false;
}

static bool crosses_pin(const removal_view *v, const removal *other) {
    const parting *first = v->order->partings.items + other->partings.first;
    for (const parting *p = first; p != first + other->partings.count; p++) {
        const joint *j = joint_of(v, p);
        if (j && j->pin && !j->is_groove && !are_parallel(j->heading, other->heading))
            return true;
    }
    return false;
}

/* A cover that is screwed on from the side must leave its screws, or what lies under it could not follow. */
static bool holds_back_another(const removal_view *v, uint32_t cover) {
    const body *bodies = v->graph->bodies->items;
    for (const parting *p = v->first; p != v->end; p++) {
        uint32_t turn = v->turns[p->fixed];
        if (p->moved != cover && is_along_pin(v, p) && !is_fastener(&bodies[p->moved]) && v->turns[p->moved] != NONE &&
            v->order->removals.items[v->turns[p->moved]].heading == (v->step->heading ^ 1))
            return true;
        if (p->joint == NONE && turn != NONE && v->order->removals.items[turn].heading == v->step->heading &&
            !is_fastener(&bodies[p->fixed]) && !crosses_pin(v, &v->order->removals.items[turn]))
            return true;
    }
    return false;
}

static void break_joints(const removal_view *v, constraints *found, arena *memory) {
    (void)memory;
    bool is_decided = false;
    bool must_leave = false;
    for (const parting *p = v->first; p != v->end; p++) {
        const joint *j = joint_of(v, p);
        if (!j || !j->pin || j->is_groove || is_along_pin(v, p))
            continue;
        if (!is_decided)
            must_leave = frees_buried_pin(v) || holds_back_another(v, p->moved) || (p->is_mate && is_walled_in(v, j));
        is_decided = true;
        found->is_broken[p->joint] |= must_leave || !p->is_mate;
    }
}

static bool is_lifted_off(const removal_view *v, const parting *parted) {
    const joint *j = joint_of(v, parted);
    if (!j || j->pin)
        return !j || is_along_pin(v, parted);
    return dot(heading_vector(v->graph, leaving_heading(j, parted->moved)),
               heading_vector(v->graph, v->step->heading)) > LIFTING_COSINE;
}

/* Pins count most, then holes in line, seats that are lifted off, other joints, and what merely lies behind. */
static int importance(const removal_view *v, const parting *parted) {
    const joint *j = joint_of(v, parted);
    if (!j || !is_lifted_off(v, parted))
        return j != NULL;
    return j->kind == JOINT_SEAT ? 2 : j->kind == JOINT_HOLES ? 3 : parted->is_mate ? 4 : 5;
}

static bool is_better_seat(const removal_view *v, const parting *own, const parting *other) {
    double area = joint_of(v, own)->area;
    double other_area = joint_of(v, other)->area;
    if (min(area, other_area) < MINOR_SEAT * max(area, other_area) || v->turns[own->fixed] == v->turns[other->fixed])
        return area > other_area;
    return v->turns[own->fixed] > v->turns[other->fixed];
}

static const parting *main_parting(const removal_view *v) {
    const parting *best = v->first;
    for (const parting *p = v->first; p != v->end; p++) {
        int lead = importance(v, p) - importance(v, best);
        if (lead > 0 || (lead == 0 && p->joint != NONE && is_better_seat(v, p, best)))
            best = p;
    }
    return best;
}

static void add_removal(const removal_view *v, constraints *found, arena *memory) {
    size_t index = (size_t)(v->step - v->order->removals.items);
    uint32_t axis = v->step->heading / 2;
    bool is_reversed = v->step->heading % 2;
    const parting *seat = main_parting(v);
    found->seats[index] = *seat;
    found->is_pinned[index] = is_along_pin(v, seat) && !found->is_broken[seat->joint];
    PUSH(memory, found->links, (axial_link){{seat->moved, seat->fixed}, axis});
    for (const parting *p = v->first; p != v->end; p++) {
        if (p != seat && !is_lifted_off(v, p))
            continue;
        PUSH(memory, found->precedences,
             (precedence){is_reversed ? p->fixed : p->moved, is_reversed ? p->moved : p->fixed, axis,
                          p == seat ? v->step->room : INFINITY, p == seat || (is_along_pin(v, p) && !p->is_mate)});
        if (p != seat && p->joint != NONE && joint_of(v, p)->kind == JOINT_HOLES &&
            are_parallel(joint_of(v, p)->heading, v->step->heading))
            PUSH(memory, found->links, (axial_link){{p->moved, p->fixed}, axis});
    }
}

/* Runs a stage on each removal, from the last to the first. */
static void visit_removals(const joint_graph *graph, const disassembly *order, constraints *found, arena *memory,
                           void (*visit)(const removal_view *v, constraints *found, arena *memory)) {
    uint32_t *turns = memset(TAKE(memory, uint32_t, graph->bodies->count), 0xff, graph->bodies->count * sizeof *turns);
    for (size_t i = order->removals.count; i-- > 0;) {
        const removal *step = &order->removals.items[i];
        const parting *first = order->partings.items + step->partings.first;
        visit(&(removal_view){graph, order, step, first, first + step->partings.count, turns}, found, memory);
        for (uint32_t k = 0; k < step->bodies.count; k++)
            turns[order->bodies.items[step->bodies.first + k]] = (uint32_t)i;
    }
}

/* What stands at one height in a building rises as a storey: each is made to go at least as far as the next. */
static void level_storeys(const joint_graph *graph, const disassembly *order, constraints *found, arena *memory) {
    const body *bodies = graph->bodies->items;
    int up = graph->bodies->source->up;
    uint64_t *keys = TAKE(memory, uint64_t, 2 * order->removals.count);
    size_t count = 0;
    uint32_t axis = NONE;
    for (const removal *step = order->removals.items; step != END_OF(order->removals); step++) {
        uint32_t index = order->bodies.items[step->bodies.first];
        if (!step->rises)
            continue;
        keys[count++] = sort_key(rank_of(component(bodies[index].bounds.min, up)), index);
        axis = step->heading / 2;
    }
    sort_keys(keys, keys + count, count, 32);
    for (size_t i = 1; i < count; i++) {
        uint32_t pair[2] = {(uint32_t)keys[i - 1], (uint32_t)keys[i]};
        double step = component(sub(bodies[pair[1]].bounds.min, bodies[pair[0]].bounds.min), up);
        if (graph->islands[pair[0]] != graph->islands[pair[1]] || step > LEVEL_SHARE * bodies[pair[0]].size)
            continue;
        for (int side = 0; side < 2; side++)
            PUSH(memory, found->precedences, (precedence){pair[side], pair[!side], axis, INFINITY, false});
    }
}

constraints find_constraints(const joint_graph *graph, const disassembly *order, arena *memory) {
    size_t count = order->removals.count;
    constraints found = {.is_broken = TAKE_ZEROED(memory, bool, graph->joints.count),
                         .seats = TAKE(memory, parting, count),
                         .is_pinned = TAKE(memory, bool, count)};
    visit_removals(graph, order, &found, memory, break_joints);
    visit_removals(graph, order, &found, memory, add_removal);
    for (size_t i = 0; i < graph->joints.count; i++) {
        const joint *j = &graph->joints.items[i];
        if (j->pin && !j->is_groove && !found.is_broken[i])
            PUSH(memory, found.links, (axial_link){{j->bodies[0], j->bodies[1]}, j->heading / 2});
    }
    for (uint32_t i = 0; i < graph->bodies->count; i++)
        if (order->remains[i] != i)
            PUSH(memory, found.links, (axial_link){{i, order->remains[i]}, NONE});
    level_storeys(graph, order, &found, memory);
    return found;
}
