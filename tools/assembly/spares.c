#include "tools/assembly/spares.h"

#include "tools/assembly/box_pile.h"
#include "tools/base/memory.h"

#include <string.h>

/* The room round a spare in the picture, as a share of its size. With less, it seems to belong to its neighbours. */
#define SPARE_GAP 0.2
/* To stand above or below counts as so much further than to stand beside, since pictures are wider than high. */
#define UPRIGHT_COST 1.5
/* A trail is kept clear as so many boxes. */
enum { TRAIL_PIECES = 12 };

static uint32_t principal_part(const body_set *bodies, const body *whole) {
    const scene_part *parts = bodies->source->parts.items;
    return parts[parts[whole->part].unit].principal;
}

/* The nearest body of the kind that this one may replace, if it is in the same place. */
static uint32_t find_principal(const body_set *bodies, uint32_t index, index_array *near, arena *memory) {
    const body *own = &bodies->items[index];
    uint32_t part = principal_part(bodies, own);
    if (part == NONE)
        return NONE;
    uint32_t best = NONE;
    double least = own->size / 2;
    bvh_in_box(&bodies->tree, own->bounds, memory, near);
    for (const uint32_t *other = near->items; other != END_OF(*near); other++) {
        double apart = distance(bodies->items[*other].centre, own->centre);
        if (bodies->items[*other].kind == bodies->source->parts.items[part].prototype && apart < least) {
            least = apart;
            best = *other;
        }
    }
    return best;
}

static void drop_joints_of_spares(joint_graph *graph, const uint32_t *principals, arena *memory) {
    size_t count = graph->bodies->count;
    uint32_t *sets = sets_create(memory, count);
    for (const joint *j = graph->joints.items; j != END_OF(graph->joints); j++)
        if (principals[j->bodies[0]] == NONE && principals[j->bodies[1]] == NONE)
            join_sets(sets, j->bodies[0], j->bodies[1]);
    /* For each set of the other bodies, the one spare that keeps its joints with it. A principal's set has none. */
    uint32_t *keepers = memset(TAKE(memory, uint32_t, count), 0xff, count * sizeof *keepers);
    for (uint32_t i = 0; i < count; i++)
        if (principals[i] != NONE)
            keepers[set_of(sets, principals[i])] = principals[i];
    bool *is_dropped = TAKE(memory, bool, graph->joints.count);
    for (size_t i = 0; i < graph->joints.count; i++) {
        const uint32_t *pair = graph->joints.items[i].bodies;
        uint32_t spare = pair[principals[pair[0]] == NONE];
        uint32_t other = pair[principals[pair[0]] != NONE];
        uint32_t *keeper = &keepers[set_of(sets, other)];
        if (principals[spare] != NONE && principals[other] == NONE && *keeper == NONE)
            *keeper = spare;
        is_dropped[i] = principals[spare] != NONE && (principals[other] != NONE || *keeper != spare);
    }
    drop_joints(graph, is_dropped);
}

parting *part_spares(joint_graph *graph, arena *memory) {
    const body_set *bodies = graph->bodies;
    uint32_t *principals = TAKE(memory, uint32_t, bodies->count);
    index_array near = {0};
    bool has_any = false;
    for (uint32_t i = 0; i < bodies->count; i++) {
        principals[i] = find_principal(bodies, i, &near, memory);
        has_any |= principals[i] != NONE;
    }
    if (has_any)
        drop_joints_of_spares(graph, principals, memory);
    double *bulks = TAKE_ZEROED(memory, double, graph->island_count);
    for (uint32_t i = 0; i < bodies->count; i++)
        bulks[graph->islands[i]] += principals[i] == NONE ? bodies->items[i].bulk : 0;
    parting *spares = memset(TAKE(memory, parting, graph->island_count), 0xff, graph->island_count * sizeof *spares);
    for (uint32_t i = 0; i < bodies->count; i++) {
        if (principals[i] == NONE)
            continue;
        /* If the model is joined to the spare and not to its principal, the two change roles. */
        bool is_swapped = bulks[graph->islands[i]] > bulks[graph->islands[principals[i]]];
        parting pair = {.moved = is_swapped ? principals[i] : i, .fixed = is_swapped ? i : principals[i]};
        if (graph->islands[pair.moved] != graph->islands[pair.fixed])
            spares[graph->islands[pair.moved]] = pair;
    }
    return spares;
}

typedef struct {
    const joint_graph *graph;
    const vec3 *view;
    vec3 *offsets;
    box_pile taken;
    index_array near;
} picture;

static void take(picture *p, box3 box) {
    pile_add(&p->taken, box, (uint32_t)p->taken.boxes.count);
}

static box3 flat_box(box3 box) {
    return (box3){lift(flatten(box.min)), lift(flatten(box.max))};
}

static box3 box_of_body(const picture *p, uint32_t index) {
    const body_set *bodies = p->graph->bodies;
    return flat_box(
        box_moved(box_in_frame(bodies->source, &bodies->items[index], p->view), in_frame(p->view, p->offsets[index])));
}

static void take_trail(picture *p, const trail *whole, arena *memory) {
    const stop *stops = sorted_stops(whole, p->offsets, memory);
    const stop *last = stops + whole->stop_count - 1;
    vec3 from = in_frame(p->view, add(stops->point, p->offsets[stops->body]));
    vec3 to = in_frame(p->view, add(last->point, p->offsets[last->body]));
    for (int i = 0; i < TRAIL_PIECES; i++) {
        box3 piece =
            box_with(box_at(lerp(from, to, (double)i / TRAIL_PIECES)), lerp(from, to, (i + 1.0) / TRAIL_PIECES));
        take(p, flat_box(piece));
    }
}

/* The shortest move across the picture that brings a box into the clear. */
static vec3 way_into_clear(picture *p, box3 box) {
    vec3 best = {0};
    double least = INFINITY;
    for (int side = 0; side < 4; side++) {
        vec3 direction = scale(axis_vector(side / 2), side % 2 ? -1 : 1);
        double travel = clear_travel(&p->taken, box, direction, 0, SPARE_GAP * box_diagonal(box), &p->near);
        if (travel * (side / 2 ? UPRIGHT_COST : 1) < 0.999 * least) {
            least = travel * (side / 2 ? UPRIGHT_COST : 1);
            best = scale(direction, travel);
        }
    }
    return best;
}

static void place_island(picture *p, const parting *pair, const uint32_t *first, const uint32_t *end) {
    vec3 onto = sub(p->offsets[pair->fixed], p->offsets[pair->moved]);
    box3 box = box_empty();
    for (const uint32_t *own = first; own != end; own++) {
        p->offsets[*own] = add(p->offsets[*own], onto);
        box = box_join(box, box_of_body(p, *own));
    }
    vec3 way = way_into_clear(p, box);
    for (const uint32_t *own = first; own != end; own++)
        p->offsets[*own] = add_scaled(add_scaled(p->offsets[*own], p->view[0], way.x), p->view[1], way.y);
    take(p, box_moved(box, way));
}

void place_spares(const joint_graph *graph, const parting *spares, const trail_array *trails, const vec3 view[3],
                  vec3 *offsets) {
    size_t first = 0;
    while (first < graph->island_count && spares[first].fixed == NONE)
        first++;
    if (first == graph->island_count)
        return;
    arena scratch = tool_arena();
    picture p = {.graph = graph, .view = view, .offsets = offsets, .taken.memory = &scratch};
    for (uint32_t i = 0; i < graph->bodies->count; i++)
        if (spares[graph->islands[i]].fixed == NONE)
            take(&p, box_of_body(&p, i));
    for (const trail *whole = trails->items; whole != END_OF(*trails); whole++)
        if (spares[graph->islands[whole->stops->body]].fixed == NONE)
            take_trail(&p, whole, &scratch);
    buckets members = fill_buckets(&scratch, graph->islands, graph->bodies->count, graph->island_count);
    for (size_t i = first; i < graph->island_count; i++)
        if (spares[i].fixed != NONE)
            place_island(&p, &spares[i], members.items + members.starts[i], members.items + members.starts[i + 1]);
    arena_free(&scratch);
}
