/* Trails: one through each stack of parts on an axis, and one from each other part to its holes or its seat. */
#include "tools/assembly/explosion.h"

/* Pins are on one axis if they are off it by less than this share of the thinner one's radius. */
#define COAXIAL_SHARE 0.3
/* A degree, as for headings. */
#define IN_LINE_SINE 0.018
typedef struct {
    const explosion *planned;
    trail_array trails;
    ARRAY(stop) stops;
    footprint_array *footprints;
    joint_array holes; /* that are empty, and want a trail */
    arena *memory;
} trail_maker;

static void add_stop(trail_maker *m, uint32_t index, vec3 point) {
    PUSH(m->memory, m->stops, (stop){index, point});
}

static void end_trail(trail_maker *m, vec3 axis) {
    const stop *stops = arena_copy(m->memory, m->stops.items, m->stops.count, sizeof(stop));
    PUSH(m->memory, m->trails, (trail){stops, (uint32_t)m->stops.count, axis});
    m->stops.count = 0;
}

/* A bush in its housing and the shaft in the bush make one stack. */
static uint32_t *join_stacks(const joint_graph *graph, const bool *is_broken, arena *memory) {
    const joint *joints = graph->joints.items;
    uint32_t *stacks = sets_create(memory, graph->joints.count);
    for (uint32_t i = 0; i < graph->joints.count; i++) {
        const joint *own = &joints[i];
        if (!own->pin || is_broken[i])
            continue;
        join_sets(stacks, i, own->stack);
        uint32_t host = own->bodies[1];
        for (const neighbour *n = first_neighbour(graph, host);
             is_round(&graph->bodies->items[host]) && n != first_neighbour(graph, host + 1); n++) {
            const joint *other = &joints[n->joint];
            if (other->pin && other->bodies[0] == host && are_parallel(own->heading, other->heading) &&
                distance_to_axis(own->point, other->point, other->axis) <
                    COAXIAL_SHARE * min(own->radius, other->radius))
                join_sets(stacks, i, other->stack);
        }
    }
    return stacks;
}

/* Where a screw stands out of the last part that it holds, its trail does too. That shows the hole from both sides. */
static void add_tip_stop(trail_maker *m, const joint *held) {
    const cylinder *pin = held->pin;
    if (!pin)
        return;
    bool is_last = held == &m->planned->graph->joints.items[held->stack];
    double beyond = dot(sub(held->point, pin->start), held->axis) - held->length / 2;
    if (is_last && pin->is_fastener && pin->has_head && !held->is_groove && beyond > held->radius)
        add_stop(m, held->bodies[1], pin->start);
}

static void add_stack_trails(trail_maker *m) {
    const joint_graph *graph = m->planned->graph;
    const bool *is_broken = m->planned->rules->is_broken;
    size_t count = graph->joints.count;
    uint32_t *stacks = join_stacks(graph, is_broken, m->memory);
    uint32_t *homes = TAKE(m->memory, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        homes[i] = graph->joints.items[i].pin && !is_broken[i] ? set_of(stacks, i) : NONE;
    buckets members = fill_buckets(m->memory, homes, count, count);
    for (size_t stack = 0; stack < count; stack++) {
        const cylinder *last = NULL;
        for (uint32_t i = members.starts[stack]; i < members.starts[stack + 1]; i++) {
            const joint *j = &graph->joints.items[members.items[i]];
            if (j->pin != last)
                add_stop(m, j->bodies[0], add_scaled(j->pin->start, j->axis, j->pin->length / 2));
            /* A screw may have moved along a groove, and its trail stays straight. */
            vec3 slid = reject(sub(m->planned->offsets[j->bodies[0]], m->planned->offsets[j->bodies[1]]), j->axis);
            add_stop(m, j->bodies[1], add_scaled(j->point, slid, j->is_groove));
            add_tip_stop(m, j);
            last = j->pin;
        }
        if (last)
            end_trail(m, last->axis);
    }
}

static void add_pair_trail(trail_maker *m, const parting *parted, vec3 point, vec3 direction) {
    add_stop(m, parted->fixed, point);
    add_stop(m, parted->moved, point);
    end_trail(m, direction);
}

static bool stay_in_line(const trail_maker *m, uint32_t a, uint32_t b, vec3 direction) {
    vec3 apart = sub(m->planned->offsets[a], m->planned->offsets[b]);
    return norm(reject(apart, direction)) <= IN_LINE_SINE * norm(apart);
}

/* The joint, if it is one of holes between the removal's main pair. */
static const joint *holes_between(const joint_graph *graph, const parting *parted, const parting *seat) {
    const joint *j = parted->joint == NONE ? NULL : &graph->joints.items[parted->joint];
    return j && j->kind == JOINT_HOLES && parted->moved == seat->moved && parted->fixed == seat->fixed ? j : NULL;
}

/* A part that slides into a fork or a pocket gets a trail on each side that has holes for it, to their middle. */
static bool add_side_trails(trail_maker *m, const removal *step, const parting *seat) {
    const joint_graph *graph = m->planned->graph;
    const parting *partings = m->planned->order->partings.items + step->partings.first;
    uint32_t first = NONE;
    vec3 sums[2] = {0};
    int counts[2] = {0};
    for (const parting *p = partings; p != partings + step->partings.count; p++) {
        const joint *j = holes_between(graph, p, seat);
        if (!j || (first != NONE && !are_parallel(j->heading, first)))
            continue;
        first = j->heading;
        sums[first % 2] = add(sums[first % 2], j->point);
        counts[first % 2]++;
    }
    for (int side = 0; side < 2; side++)
        if (counts[side])
            add_pair_trail(m, seat, scale(sums[side], 1.0 / counts[side]), heading_vector(graph, step->heading));
    return first != NONE;
}

/* `lifted` is NULL for a body that slides. */
static bool add_lead_trails(trail_maker *m, const parting *seat, vec3 direction, const lifting *lifted) {
    const body_set *bodies = m->planned->graph->bodies;
    vec3 leads[MAX_LEADS];
    vec3 tabs[MAX_LEADS];
    int count = find_leads(bodies, &bodies->items[seat->moved], &bodies->items[seat->fixed], direction, leads);
    int tab_count = lifted ? find_tabs(lifted, tabs) : 0;
    for (int i = 0; i < count || i < tab_count; i++)
        add_pair_trail(m, seat, tab_count > count ? tabs[i] : leads[i], direction);
    return count + tab_count > 0;
}

/* What a cover keeps in a pocket belongs to the pocket. On the cover, its trail would end on a bare face. */
static bool add_pocket_trail(trail_maker *m, const removal *step, const parting *seat) {
    const joint_graph *graph = m->planned->graph;
    vec3 direction = heading_vector(graph, step->heading);
    uint32_t housing = find_pocket(graph, seat->moved, seat->fixed, step->heading);
    if (housing == NONE || !stay_in_line(m, seat->moved, housing, direction) ||
        dot(sub(m->planned->offsets[housing], m->planned->offsets[seat->moved]), direction) < 0)
        return false;
    add_pair_trail(m, &(parting){.moved = seat->moved, .fixed = housing}, graph->bodies->items[seat->moved].centre,
                   direction);
    return true;
}

static bool is_on_line(const body_set *bodies, const body *whole, vec3 point, vec3 direction) {
    return cast_at_body(bodies, whole, point, direction, INFINITY).part != NONE ||
           cast_at_body(bodies, whole, point, scale(direction, -1), INFINITY).part != NONE;
}

/* Whether a line passes outside the body's own box. */
static bool is_beside(const body *whole, vec3 point, vec3 direction) {
    for (int k = 0; k < 3; k++) {
        vec3 across = cross(direction, whole->axes[k]);
        if (norm(across) > IN_LINE_SINE &&
            fabs(dot(sub(point, whole->centre), across)) > length_along(whole, across) / 2)
            return true;
    }
    return false;
}

/* From the smaller body's middle, unless either end would be in the air, as with a bent wire; then from the contact. */
static void add_sliding_trail(trail_maker *m, const parting *seat, const joint *main, vec3 direction) {
    const body_set *bodies = m->planned->graph->bodies;
    const body *moved = &bodies->items[seat->moved];
    const body *fixed = &bodies->items[seat->fixed];
    const body *smaller = moved->size < fixed->size ? moved : fixed;
    const body *larger = smaller == moved ? fixed : moved;
    bool is_in_air =
        main && !is_round(smaller) &&
        (!is_on_line(bodies, smaller, smaller->centre, direction) || is_beside(larger, smaller->centre, direction));
    add_pair_trail(m, seat, is_in_air ? main->point : smaller->centre, direction);
}

/* On a bare face, the end of a trail alone does not say where the part stands, nor which way round. */
static bool add_footprint(trail_maker *m, const parting *seat, const lifting *lifted) {
    footprint found = find_footprint(lifted);
    if (!found.corner_count)
        return false;
    bool is_under = is_on_line(lifted->bodies, &lifted->bodies->items[seat->moved], found.middle, lifted->direction);
    add_pair_trail(m, seat, is_under ? found.middle : lifted->point, lifted->direction);
    PUSH(m->memory, *m->footprints, found);
    return true;
}

/* A round part has one along its axis. Any other has one to its main seat, and to the next if it bridges two. */
static void add_lifting_trails(trail_maker *m, const removal *step, const parting *seat) {
    const joint_graph *graph = m->planned->graph;
    const joint *main = &graph->joints.items[seat->joint];
    const body *moved = &graph->bodies->items[seat->moved];
    vec3 direction = heading_vector(graph, step->heading);
    if (is_round(moved) && norm(cross(moved->axes[0], direction)) < 0.02) {
        add_pair_trail(m, seat, add(main->point, reject(sub(moved->pins.items[0].start, main->point), direction)),
                       direction);
        return;
    }
    add_pair_trail(m, seat, main->point, direction);
    const parting *partings = m->planned->order->partings.items + step->partings.first;
    for (const parting *p = partings; p != partings + step->partings.count && !step->rises; p++) {
        const joint *j = p->joint == NONE ? NULL : &graph->joints.items[p->joint];
        if (j && p->fixed != seat->fixed && leaving_heading(j, p->moved) == step->heading && j->area > main->area / 2 &&
            stay_in_line(m, p->moved, p->fixed, direction)) {
            add_pair_trail(m, p, j->point, direction);
            return;
        }
    }
}

static void add_seat_trails(trail_maker *m, const removal *step, const parting *seat) {
    const joint_graph *graph = m->planned->graph;
    vec3 direction = heading_vector(graph, step->heading);
    const joint *main = seat->joint == NONE ? NULL : &graph->joints.items[seat->joint];
    bool is_lifted = main && !main->pin && leaving_heading(main, seat->moved) == step->heading;
    if (is_lifted && main->kind == JOINT_HOLES) {
        const parting *partings = m->planned->order->partings.items + step->partings.first;
        for (const parting *p = partings; p != partings + step->partings.count; p++) {
            const joint *j = p->joint == NONE ? NULL : &graph->joints.items[p->joint];
            if (j && j->kind == JOINT_HOLES && are_parallel(j->heading, step->heading))
                PUSH(m->memory, m->holes, *j);
        }
        return;
    }
    lifting lifted = {graph->bodies, seat->moved, seat->fixed, is_lifted ? main->point : v3(0, 0, 0), direction};
    if (add_side_trails(m, step, seat) || add_lead_trails(m, seat, direction, is_lifted ? &lifted : NULL))
        return;
    if (!is_lifted)
        add_sliding_trail(m, seat, main, direction);
    else if (!add_pocket_trail(m, step, seat) && (step->rises || !add_footprint(m, seat, &lifted)))
        add_lifting_trails(m, step, seat);
}

static void add_distant_hole_trails(trail_maker *m) {
    const joint_graph *graph = m->planned->graph;
    index_array near = {0};
    joint_array found = {0};
    for (uint32_t i = 0; i < graph->bodies->count; i++)
        find_distant_holes(graph, i, &near, &found, m->memory);
    for (const joint *j = found.items; j != END_OF(found); j++)
        if (stay_in_line(m, j->bodies[0], j->bodies[1], j->axis))
            PUSH(m->memory, m->holes, *j);
}

/* A body that has left the axes of its screws has a trail from each of its holes back to that axis. */
static bool add_return_trails(trail_maker *m, const removal *step) {
    const joint_graph *graph = m->planned->graph;
    const parting *partings = m->planned->order->partings.items + step->partings.first;
    vec3 direction = heading_vector(graph, step->heading);
    uint32_t last = NONE;
    for (const parting *p = partings; p != partings + step->partings.count; p++) {
        if (!p->is_mate || p->joint == last || !m->planned->rules->is_broken[p->joint] ||
            !stay_in_line(m, p->moved, p->fixed, direction))
            continue;
        add_pair_trail(m, p, graph->joints.items[p->joint].point, direction);
        last = p->joint;
    }
    return last != NONE;
}

/* A key whose gear has gone has the gear's trail, and needs no second one to the shaft that it lay against. */
static bool follows_own_shank(const explosion *planned, size_t index) {
    const joint_graph *graph = planned->graph;
    uint32_t moved = planned->rules->seats[index].moved;
    for (const neighbour *n = first_neighbour(graph, moved); n != first_neighbour(graph, moved + 1); n++) {
        const joint *j = &graph->joints.items[n->joint];
        if (j->pin && j->bodies[0] == moved && j->pin->is_fastener && !j->pin->has_head &&
            !planned->rules->is_broken[n->joint] &&
            are_parallel(j->heading, planned->order->removals.items[index].heading))
            return true;
    }
    return false;
}

trail_array list_trails(const explosion *planned, footprint_array *footprints, arena *memory) {
    trail_maker m = {.planned = planned, .footprints = footprints, .memory = memory};
    add_stack_trails(&m);
    for (size_t i = 0; i < planned->order->removals.count; i++)
        if (!add_return_trails(&m, &planned->order->removals.items[i]) && !planned->rules->is_pinned[i] &&
            !follows_own_shank(planned, i))
            add_seat_trails(&m, &planned->order->removals.items[i], &planned->rules->seats[i]);
    add_distant_hole_trails(&m);
    add_hole_trails(planned->graph->bodies, &m.holes, &m.trails, memory);
    return m.trails;
}
