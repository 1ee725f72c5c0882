/* Writes the trails and footprints of a finished explosion into the plate. */
#include "format/base/sort.h"
#include "tools/assembly/explosion.h"
#include "tools/base/memory.h"

/* For each hole, and one more. */
enum { BODIES_OF_A_HEAP = 400 };

const stop *sorted_stops(const trail *whole, const vec3 *offsets, arena *memory) {
    const stop *stops = whole->stops;
    size_t count = whole->stop_count;
    stop *sorted = TAKE(memory, stop, count);
    uint64_t *keys = TAKE(memory, uint64_t, 2 * count);
    for (size_t i = 0; i < count; i++) {
        vec3 moved = sub(offsets[stops[i].body], offsets[stops[0].body]);
        keys[i] = sort_key(rank_of(dot(add(sub(stops[i].point, stops[0].point), moved), whole->axis)), i);
    }
    sort_keys(keys, keys + count, count, 32);
    for (size_t i = 0; i < count; i++)
        sorted[i] = stops[(uint32_t)keys[i]];
    arena_release(memory, keys);
    return sorted;
}

/* Unless its stops all move alike. */
static void store_trail(const explosion *planned, const trail *whole, plate *target, arena *memory) {
    const body *bodies = planned->graph->bodies->items;
    const stop *stops = sorted_stops(whole, planned->offsets, memory);
    bool is_apart = false;
    for (const stop *at = stops; at != stops + whole->stop_count; at++)
        is_apart |= distance(planned->offsets[at->body], planned->offsets[stops->body]) > 1e-6 * bodies[at->body].size;
    for (uint32_t i = 0; i < whole->stop_count && is_apart; i++)
        PUSH(&target->memory, target->trails,
             (plate_trail){bodies[stops[i].body].part, i ? 0 : TRAIL_STARTS, narrow(stops[i].point)});
}

/* Each side is a trail with both ends on the seat. The stop between them makes it show once the part has gone. */
static void store_footprint(const explosion *planned, const footprint *print, plate *target) {
    const body *bodies = planned->graph->bodies->items;
    for (int i = 0; i < 3 * print->corner_count; i++)
        PUSH(&target->memory, target->trails,
             (plate_trail){bodies[i % 3 == 1 ? print->moved : print->fixed].part,
                           i % 3 ? 0 : TRAIL_STARTS | TRAIL_OUTLINES,
                           narrow(print->corners[(i + 1) / 3 % print->corner_count])});
}

/* From where the largest body of each was, if that is within the main island. Beside all, it would end in the air. */
static void store_island_trails(const explosion *planned, plate *target, arena *memory) {
    const joint_graph *graph = planned->graph;
    const body **largest = TAKE_ZEROED(memory, const body *, graph->island_count);
    for (size_t i = 0; i < graph->bodies->count; i++)
        if (!largest[graph->islands[i]] || graph->bodies->items[i].bulk > largest[graph->islands[i]]->bulk)
            largest[graph->islands[i]] = &graph->bodies->items[i];
    box3 main = box_empty();
    for (size_t i = 0; i < graph->bodies->count; i++)
        if (norm(planned->island_offsets[graph->islands[i]]) == 0)
            main = box_join(main, graph->bodies->items[i].bounds);
    for (size_t i = 0; i < graph->island_count; i++)
        for (int end = 0; end < 2 && norm(planned->island_offsets[i]) > 0 && box_holds(main, largest[i]->centre); end++)
            PUSH(&target->memory, target->trails,
                 (plate_trail){largest[i]->part, end ? 0 : TRAIL_STARTS | TRAIL_STAYS, narrow(largest[i]->centre)});
}

/* Of many bodies and next to no holes, such as a building's. Their departures make trails that are as good, and take no
 * room. */
static bool is_heap(const joint_graph *graph) {
    size_t holes = 0;
    for (const joint *j = graph->joints.items; j != END_OF(graph->joints); j++)
        holes += j->kind != JOINT_SEAT;
    return graph->bodies->count > BODIES_OF_A_HEAP * (holes + 1);
}

void store_trails(const explosion *planned, plate *target) {
    if (is_heap(planned->graph))
        return;
    arena scratch = tool_arena();
    footprint_array footprints = {0};
    trail_array trails = list_trails(planned, &footprints, &scratch);
    for (const trail *whole = trails.items; whole != END_OF(trails); whole++)
        store_trail(planned, whole, target, &scratch);
    for (const footprint *print = footprints.items; print != END_OF(footprints); print++)
        store_footprint(planned, print, target);
    store_island_trails(planned, target, &scratch);
    arena_free(&scratch);
}
