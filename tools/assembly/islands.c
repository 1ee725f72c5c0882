/* What is joined to nothing moves out from the largest island, until their boxes are clear of each other. */
#include "format/base/sort.h"
#include "tools/assembly/box_pile.h"
#include "tools/assembly/explosion.h"
#include "tools/base/memory.h"

/* An island moves by at least this share of its distance, and keeps this share of its size clear round it. */
#define SPREAD 0.3
#define GAP 0.05
/* Islands whose feet are level to this share of their size stand on one floor, and stay on it. */
#define LEVEL_SHARE 0.02

static vec3 way_out(box3 own, box3 main, int up) {
    vec3 apart = sub(box_centre(own), box_centre(main));
    bool is_level = fabs(component(sub(own.min, main.min), up)) < LEVEL_SHARE * box_diagonal(own);
    return is_level ? reject(apart, axis_vector(up)) : apart;
}

void spread_islands(const joint_graph *graph, const parting *spares, vec3 *offsets, vec3 *island_offsets) {
    const body_set *bodies = graph->bodies;
    size_t count = graph->island_count;
    arena scratch = tool_arena();
    box3 *rest = TAKE(&scratch, box3, count);
    box3 *exploded = TAKE(&scratch, box3, count);
    for (size_t i = 0; i < count; i++)
        rest[i] = exploded[i] = box_empty();
    for (size_t i = 0; i < bodies->count; i++) {
        uint32_t island = graph->islands[i];
        rest[island] = box_join(rest[island], bodies->items[i].bounds);
        exploded[island] = box_join(exploded[island], box_moved(bodies->items[i].bounds, offsets[i]));
    }
    size_t main = 0;
    for (size_t i = 0; i < count; i++)
        if (spares[main].fixed != NONE || (spares[i].fixed == NONE && box_diagonal(rest[i]) > box_diagonal(rest[main])))
            main = i;
    uint64_t *keys = TAKE(&scratch, uint64_t, 2 * count);
    for (size_t i = 0; i < count; i++)
        keys[i] = sort_key(rank_of(i == main ? -1 : distance(box_centre(rest[i]), box_centre(rest[main]))), i);
    sort_keys(keys, keys + count, count, 32);
    box_pile placed = {.memory = &scratch};
    index_array near = {0};
    for (uint32_t i = 0; i < count; i++) {
        uint32_t island = (uint32_t)keys[i];
        island_offsets[island] = v3(0, 0, 0);
        if (spares[island].fixed != NONE)
            continue;
        vec3 way = way_out(rest[island], rest[main], bodies->source->up);
        vec3 direction = norm(way) > 1e-6 * box_diagonal(rest[main]) ? unit(way) : axis_vector(bodies->source->up);
        double gap = GAP * box_diagonal(exploded[island]);
        island_offsets[island] =
            scale(direction, clear_travel(&placed, exploded[island], direction, SPREAD * norm(way), gap, &near));
        pile_add(&placed, box_moved(exploded[island], island_offsets[island]), (uint32_t)placed.boxes.count);
    }
    for (size_t i = 0; i < bodies->count; i++)
        offsets[i] = add(offsets[i], island_offsets[graph->islands[i]]);
    arena_free(&scratch);
}
