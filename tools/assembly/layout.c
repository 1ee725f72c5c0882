/* Lays out each island, axis by axis: the sliders find their places from the largest body outward. */
#include "tools/assembly/refining.h"

#include "system/parallel.h"
#include "tools/assembly/local_axes.h"
#include "tools/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* The least gap, as a share of the island's size. It shrinks as the bodies grow more than a few, and widens as they
 * grow fewer. */
#define ISLAND_GAP 0.035
enum { FEW_BODIES = 24 };
/* With a narrower halo, parts that are not joined touch in the picture and seem to be; with a wider, it sprawls. */
#define HALO_GAPS 1.0
/* With so many times more, all that start alike and are of roughly one size move as a tier, or the figure is a cloud.
 */
#define TIERED_CROWDING 2.5
/* Sliders are alike down to these shares of each other's bulk: a left and a right bracket, and the parts of a tier. */
#define LIKE_SHARE 0.9
#define TIER_SHARE 0.15
/* No picture shows each of more bodies than this, and to try would take time with the square of their number. */
enum { MAX_STUDIED_BODIES = 400 };
/* Each axis studies each pair again. This allows 300 bodies some 40 axes, and any that are refined all of theirs. */
#define MAX_STUDIED_PAIRS 4e6
/* To make a large body's relief takes longer than to probe it so many times. */
enum { SPARSE_PRECEDENCES = 16 };
/* An axis moves little if its island has so many times more bodies than it has precedences. */
enum { LOCAL_SHARE = 16 };
/* A cell of what the eye sees, as a share of the island's size. */
#define SIGHT_CELL (1.0 / 200)
/* The axes that are laid out first know nothing of the later ones' moves, and so have a second turn. */
enum { ROUNDS = 2 };
/* Refining takes time with the cube of the number of bodies, and a picture of more has no room for clear trails. Little
 * moves after so many sweeps. */
enum { MAX_REFINED_BODIES = 80, MAX_REFINED_LEGS = 240, SWEEPS = 4 };

typedef struct {
    uint32_t body;
    double travel;
} move;

typedef struct {
    axis_problem problem;
    double moved_bulk;    /* of the largest body that comes off along it */
    bool is_local;        /* the problem has been narrowed to a few bodies */
    ARRAY(move) moves;    /* as last chosen */
    ARRAY(batch) batches; /* likewise, in an island that is refined */
} axis_plan;

typedef struct {
    uint32_t slider, rank;
    double bulk, start;
} turn;

typedef struct {
    layout state;
    const body_set *bodies;
    uint32_t *of_bodies, *places;
    uint32_t *kind_counts;
    const uint32_t *island;
    refiner refining;
    double cost;   /* of the islands that were refined */
    arena *arenas; /* for each of its bodies */
} planner;

static int compare_ranks(const void *first, const void *second) {
    const turn *a = first;
    const turn *b = second;
    return a->rank != b->rank ? (a->rank > b->rank) - (a->rank < b->rank)
                              : (a->slider > b->slider) - (a->slider < b->slider);
}

/* Of those that start alike, large sliders go first, and the small ones find room round them. */
static int compare_turns(const void *first, const void *second) {
    const turn *a = first;
    const turn *b = second;
    if (a->start != b->start)
        return a->start > b->start ? 1 : -1;
    return a->bulk != b->bulk ? (a->bulk < b->bulk) - (a->bulk > b->bulk) : compare_ranks(first, second);
}

static bool are_alike(const layout *l, const turn *larger, const turn *smaller) {
    return larger->start == smaller->start &&
           smaller->bulk >= larger->bulk * (l->crowding > TIERED_CROWDING ? TIER_SHARE : LIKE_SHARE);
}

static void move_bodies(layout *l, const uint32_t *bodies, size_t count, double travel) {
    for (size_t i = 0; i < count; i++)
        l->offsets[bodies[i]] = add_scaled(l->offsets[bodies[i]], l->frame[2], travel);
}

/* As far as the furthest of those that it comes off. */
static double start_of(const axis_problem *problem, const slider_set *set, const double *travels, uint32_t index) {
    int sign = set->items[index].sign;
    double start = -INFINITY;
    for (uint32_t i = set->precedences.starts[index]; i < set->precedences.starts[index + 1]; i++) {
        const precedence *p = &problem->precedences[set->precedences.items[i]];
        start = max(sign * travels[set->of_bodies[sign > 0 ? p->behind : p->ahead]], start);
    }
    return start > -INFINITY ? sign * start : 0;
}

static void keep_batch(layout *l, axis_plan *plan, const batch *moved) {
    batch kept = {.sign = moved->sign};
    APPEND(&l->island_memory, kept.bodies, moved->bodies.items, moved->bodies.count);
    APPEND(&l->island_memory, kept.precedences, moved->precedences.items, moved->precedences.count);
    PUSH(&l->island_memory, plan->batches, kept);
}

/* Like sliders that start alike go equally far, so that a row of screws stays a row. */
static void place_batch(layout *l, axis_plan *plan, const slider_set *set, const turn *turns, size_t count,
                        double *travels) {
    batch moved = {.sign = set->items[turns[0].slider].sign};
    for (size_t i = 0; i < count; i++) {
        uint32_t index = turns[i].slider;
        APPEND(&l->memory, moved.bodies, set->items[index].bodies, set->items[index].body_count);
        for (uint32_t k = set->precedences.starts[index]; k < set->precedences.starts[index + 1]; k++)
            PUSH(&l->memory, moved.precedences, plan->problem.precedences[set->precedences.items[k]]);
    }
    for (size_t i = 0; i < moved.bodies.count && l->is_studied; i++) {
        l->sights[moved.bodies.items[i]].now = (overlap_marks){0};
        for (size_t k = 0; k < i; k++)
            mark_overlap(l, moved.bodies.items[i], moved.bodies.items[k]);
    }
    move_bodies(l, moved.bodies.items, moved.bodies.count, turns[0].start);
    double further = turns[0].rank ? moved.sign * choose_travel(l, &moved) : 0;
    move_bodies(l, moved.bodies.items, moved.bodies.count, further);
    if (turns[0].rank || !plan->is_local)
        settle(l, moved.bodies.items, moved.bodies.count);
    for (size_t i = 0; i < count; i++)
        travels[turns[i].slider] = turns[0].start + further;
    for (size_t i = 0; i < moved.bodies.count && turns[0].rank; i++)
        PUSH(&l->island_memory, plan->moves, (move){moved.bodies.items[i], turns[0].start + further});
    if (turns[0].rank && !plan->is_local && plan->problem.body_count <= MAX_REFINED_BODIES)
        keep_batch(l, plan, &moved);
}

/* The frame is square to the largest body, so that boxes in it are tight. */
static void turn_to_axis(planner *p, const axis_plan *plan) {
    layout *l = &p->state;
    const vec3 *own = p->bodies->items[plan->problem.anchor].axes;
    l->axis = plan->problem.axis;
    l->is_sparse = !l->is_studied && plan->problem.precedence_count <= SPARSE_PRECEDENCES;
    l->frame[2] = l->known->graph->axes.items[l->axis];
    l->frame[0] = unit(reject(own[fabs(dot(own[0], l->frame[2])) > 0.7], l->frame[2]));
    l->frame[1] = cross(l->frame[2], l->frame[0]);
}

static void begin_axis(planner *p, axis_plan *plan) {
    layout *l = &p->state;
    turn_to_axis(p, plan);
    if (!plan->is_local)
        l->placed = (box_pile){.memory = &l->memory};
    for (size_t i = 0; i < plan->moves.count; i++)
        move_bodies(l, &plan->moves.items[i].body, 1, -plan->moves.items[i].travel);
    plan->moves.count = plan->batches.count = 0;
}

static void lay_out_axis(planner *p, axis_plan *plan) {
    layout *l = &p->state;
    begin_axis(p, plan);
    slider_set set = find_sliders(p->bodies, &plan->problem, p->of_bodies, &l->memory);
    double *travels = TAKE_ZEROED(&l->memory, double, set.count);
    turn *turns = TAKE(&l->memory, turn, set.count);
    for (uint32_t i = 0; i < set.count; i++) {
        turns[i] = (turn){i, set.items[i].rank, p->bodies->items[set.items[i].main].bulk, 0};
        for (uint32_t k = 0; k < set.items[i].body_count; k++)
            l->is_waiting[set.items[i].bodies[k]] = set.items[i].rank > 0;
    }
    qsort(turns, set.count, sizeof *turns, compare_ranks);
    for (size_t first = 0, end = 0; first < set.count && set.count > 1;) {
        for (; end < set.count && turns[end].rank == turns[first].rank; end++)
            turns[end].start = start_of(&plan->problem, &set, travels, turns[end].slider);
        qsort(turns + first, end - first, sizeof *turns, compare_turns);
        for (size_t last = first; first < end; first = last) {
            while (last < end && are_alike(l, &turns[first], &turns[last]))
                last++;
            place_batch(l, plan, &set, turns + first, last - first, travels);
        }
    }
    arena_free(&l->memory);
}

static void look_at_body(void *context, size_t place) {
    planner *p = context;
    const layout *l = &p->state;
    const body *whole = &p->bodies->items[p->island[place]];
    sight *seen = &l->sights[p->island[place]];
    p->arenas[place] = tool_arena();
    *seen = (sight){.map.box = box_in_frame(p->bodies->source, whole, l->view),
                    .weight = 1 / sqrt(p->kind_counts[whole->kind])};
    if (!l->is_studied)
        return;
    seen->map = make_relief(p->bodies->source, whole, l->view, seen->map.box, SIGHT_CELL * l->size, &p->arenas[place]);
    seen->points = TAKE(&p->arenas[place], vec3, SIGHT_POINTS);
    seen->point_count = spread_over_relief(&seen->map, seen->points, SIGHT_POINTS);
    seen->outwards = TAKE(&p->arenas[place], vec3, SIGHT_POINTS);
    for (int i = 0; i < seen->point_count; i++)
        seen->outwards[i] = unit(lift(flatten(sub(seen->points[i], box_centre(seen->map.box)))));
}

/* Sets the anchor, and returns the size, which does not change when the island is turned. */
static double measure_island(const body_set *bodies, axis_problem *island) {
    island->anchor = island->bodies[0];
    for (uint32_t i = 0; i < island->body_count; i++)
        if (bodies->items[island->bodies[i]].bulk > 1.0001 * bodies->items[island->anchor].bulk)
            island->anchor = island->bodies[i];
    const vec3 *axes = bodies->items[island->anchor].axes;
    box3 box = box_empty();
    for (uint32_t i = 0; i < island->body_count; i++) {
        const body *whole = &bodies->items[island->bodies[i]];
        vec3 half =
            scale(v3(length_along(whole, axes[0]), length_along(whole, axes[1]), length_along(whole, axes[2])), 0.5);
        box =
            box_with(box_with(box, add(in_frame(axes, whole->centre), half)), sub(in_frame(axes, whole->centre), half));
    }
    return box_diagonal(box);
}

static int compare_plans(const void *first, const void *second) {
    const axis_plan *a = first;
    const axis_plan *b = second;
    if (a->moved_bulk != b->moved_bulk)
        return a->moved_bulk > b->moved_bulk ? -1 : 1;
    return (a->problem.axis > b->problem.axis) - (a->problem.axis < b->problem.axis);
}

typedef ARRAY(axis_plan) axis_plans;

/* The island's precedences are in order of their axes. Large moves come first, since small ones must avoid them. */
static axis_plans list_axes(const body_set *bodies, const axis_problem *island, arena *memory) {
    axis_plans plans = {0};
    const precedence *end = island->precedences + island->precedence_count;
    for (const precedence *at = island->precedences; at != end;) {
        axis_plan plan = {.problem = *island};
        plan.problem.axis = at->axis;
        plan.problem.precedences = at;
        for (; at != end && at->axis == plan.problem.axis; at++)
            plan.moved_bulk = max(min(bodies->items[at->ahead].bulk, bodies->items[at->behind].bulk), plan.moved_bulk);
        plan.problem.precedence_count = (uint32_t)(at - plan.problem.precedences);
        PUSH(memory, plans, plan);
    }
    if (plans.count)
        qsort(plans.items, plans.count, sizeof *plans.items, compare_plans);
    return plans;
}

/* In an island that is too large to study, the axes that move little come last. They share one pile of all the bodies,
 * in which a body that has moved is found at its old place too, and passed over there. */
static void lay_out_axes(planner *p, const axis_problem *island, const axis_plans *plans) {
    layout *l = &p->state;
    link_index index = index_links(island, p->places, &l->island_memory);
    size_t whole_count = 0;
    for (axis_plan *plan = plans->items; plan != END_OF(*plans); plan++) {
        axis_problem local;
        plan->is_local = !l->is_studied && plan->problem.precedence_count * LOCAL_SHARE < island->body_count &&
                         narrow_problem(&index, p->bodies, &plan->problem, p->of_bodies, &local, &l->island_memory);
        plan->problem = plan->is_local ? local : plan->problem;
        whole_count += !plan->is_local;
    }
    for (int round = 0; round < (whole_count > 1 ? ROUNDS : 1); round++)
        for (axis_plan *plan = plans->items; plan != END_OF(*plans); plan++)
            if (!plan->is_local)
                lay_out_axis(p, plan);
    if (whole_count == plans->count)
        return;
    l->placed = (box_pile){.memory = &l->island_memory};
    settle(l, island->bodies, island->body_count);
    for (axis_plan *plan = plans->items; plan != END_OF(*plans); plan++)
        if (plan->is_local)
            lay_out_axis(p, plan);
}

static void refine_island(planner *p, const axis_plans *plans, const trail *trails, size_t trail_count) {
    p->refining.legs = list_legs(&p->state, trails, trail_count);
    bool has_moved = p->refining.legs.count <= MAX_REFINED_LEGS;
    for (int sweep = 0; sweep < SWEEPS && has_moved; sweep++) {
        has_moved = false;
        for (const axis_plan *plan = plans->items; plan != END_OF(*plans); plan++) {
            turn_to_axis(p, plan);
            has_moved |= refine_axis(&p->refining, &plan->problem, plan->batches.items, plan->batches.count);
        }
    }
}

static void lay_out_island(planner *p, axis_problem island, const trail *trails, size_t trail_count) {
    layout *l = &p->state;
    l->size = measure_island(p->bodies, &island);
    l->crowding = max((double)island.body_count / FEW_BODIES, 1);
    l->gap = ISLAND_GAP * l->size / cbrt(max((double)island.body_count / FEW_BODIES, 0.5));
    l->halo = HALO_GAPS * l->gap;
    axis_plans plans = list_axes(p->bodies, &island, &l->island_memory);
    l->is_studied = island.body_count <= MAX_STUDIED_BODIES &&
                    (double)plans.count * island.body_count * island.body_count <= MAX_STUDIED_PAIRS;
    l->outline_numbers = (lookup){0};
    memset(&l->outlines, 0, sizeof l->outlines);
    p->island = island.bodies;
    p->arenas = TAKE(&l->island_memory, arena, island.body_count);
    parallel_for(island.body_count, look_at_body, p);
    lay_out_axes(p, &island, &plans);
    if (island.body_count <= MAX_REFINED_BODIES) {
        refine_island(p, &plans, trails, trail_count);
        p->cost += picture_cost(&p->refining, &island);
    }
    for (uint32_t i = 0; i < island.body_count; i++)
        arena_free(&p->arenas[i]);
    arena_free(&l->island_memory);
}

static buckets links_by_island(const joint_graph *graph, const constraints *rules, axial_link *sorted, arena *memory) {
    uint32_t *homes = TAKE(memory, uint32_t, rules->links.count);
    for (size_t i = 0; i < rules->links.count; i++)
        homes[i] = graph->islands[rules->links.items[i].bodies[0]];
    buckets found = fill_buckets(memory, homes, rules->links.count, graph->island_count);
    for (size_t i = 0; i < rules->links.count; i++)
        sorted[i] = rules->links.items[found.items[i]];
    return found;
}

static buckets precedences_by_island(const joint_graph *graph, const constraints *rules, precedence *sorted,
                                     arena *memory) {
    size_t count = rules->precedences.count;
    uint32_t *homes = TAKE(memory, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        homes[i] = rules->precedences.items[i].axis;
    buckets by_axis = fill_buckets(memory, homes, count, graph->axes.count);
    for (size_t i = 0; i < count; i++)
        homes[i] = graph->islands[rules->precedences.items[by_axis.items[i]].ahead];
    buckets found = fill_buckets(memory, homes, count, graph->island_count);
    for (size_t i = 0; i < count; i++)
        sorted[i] = rules->precedences.items[by_axis.items[found.items[i]]];
    return found;
}

static buckets trails_by_island(const joint_graph *graph, const trail_array *trails, trail *sorted, arena *memory) {
    uint32_t *homes = TAKE(memory, uint32_t, trails->count);
    for (size_t i = 0; i < trails->count; i++)
        homes[i] = graph->islands[trails->items[i].stops->body];
    buckets found = fill_buckets(memory, homes, trails->count, graph->island_count);
    for (size_t i = 0; i < trails->count; i++)
        sorted[i] = trails->items[found.items[i]];
    return found;
}

double lay_out(blocking *known, const constraints *rules, const trail_array *trails, vec3 toward_eye, vec3 *offsets) {
    const joint_graph *graph = known->graph;
    const body_set *bodies = graph->bodies;
    arena scratch = tool_arena();
    vec3 right = perpendicular(toward_eye);
    planner p = {.state = {.known = known,
                           .view = {right, cross(toward_eye, right), toward_eye},
                           .sights = TAKE(&scratch, sight, bodies->count),
                           .offsets = offsets,
                           .is_waiting = TAKE_ZEROED(&scratch, bool, bodies->count),
                           .island_memory = tool_arena(),
                           .memory = tool_arena()},
                 .bodies = bodies,
                 .of_bodies = TAKE(&scratch, uint32_t, bodies->count),
                 .places = TAKE(&scratch, uint32_t, bodies->count),
                 .kind_counts = TAKE_ZEROED(&scratch, uint32_t, bodies->source->parts.count)};
    p.refining = (refiner){.state = &p.state,
                           .places = TAKE(&scratch, vec3, bodies->count),
                           .is_moved = TAKE_ZEROED(&scratch, bool, bodies->count)};
    for (size_t i = 0; i < bodies->count; i++)
        p.kind_counts[bodies->items[i].kind]++;
    axial_link *links = TAKE(&scratch, axial_link, rules->links.count);
    precedence *precedences = TAKE(&scratch, precedence, rules->precedences.count);
    trail *sorted_trails = TAKE(&scratch, trail, trails->count);
    const uint32_t *first_trails = trails_by_island(graph, trails, sorted_trails, &scratch).starts;
    buckets members = fill_buckets(&scratch, graph->islands, bodies->count, graph->island_count);
    const uint32_t *first_links = links_by_island(graph, rules, links, &scratch).starts;
    const uint32_t *firsts = precedences_by_island(graph, rules, precedences, &scratch).starts;
    for (uint32_t i = 0; i < graph->island_count; i++)
        if (firsts[i + 1] > firsts[i])
            lay_out_island(&p,
                           (axis_problem){.bodies = members.items + members.starts[i],
                                          .body_count = members.starts[i + 1] - members.starts[i],
                                          .links = links + first_links[i],
                                          .link_count = first_links[i + 1] - first_links[i],
                                          .precedences = precedences + firsts[i],
                                          .precedence_count = firsts[i + 1] - firsts[i]},
                           sorted_trails + first_trails[i], first_trails[i + 1] - first_trails[i]);
    arena_free(&scratch);
    return p.cost;
}
