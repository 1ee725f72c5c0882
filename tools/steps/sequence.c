#include "tools/steps/sequence.h"

#include <string.h>

static size_t hardship(const item_array *order) {
    size_t sum = 0;
    for (const item *own = order->items; own != END_OF(*order); own++)
        sum += own->in.grade >= WAY_SHORT ? own->in.grade : own->in.grade == WAY_COVERED;
    return sum;
}

static void note_places(sequence *s, size_t end) {
    for (size_t i = s->placed; i < end; i++)
        s->places[s->order.items[i].tag] = (uint32_t)i;
}

sequence begin_sequence(workshop *shop, uint32_t base, const index_array *bodies, arena *memory) {
    size_t count = shop->bodies.count;
    sequence s = {.shop = shop, .base = base, .is_built = TAKE_ZEROED(memory, bool, count), .memory = memory};
    s.is_built[base] = true;
    s.table = make_bench(shop, s.is_built, memory);
    s.order = make_items(shop, base, bodies, true, memory);
    bool has_branches = s.order.count < bodies->count;
    find_order(&s.table, &s.order, true);
    if (has_branches && hardship(&s.order)) {
        item_array singly = make_items(shop, base, bodies, false, memory);
        find_order(&s.table, &singly, true);
        if (hardship(&singly) < hardship(&s.order))
            s.order = singly;
    }
    s.places = TAKE(memory, uint32_t, s.order.count);
    s.tags = memset(TAKE(memory, uint32_t, count), 0xff, count * sizeof *s.tags);
    for (uint32_t i = 0; i < s.order.count; i++) {
        s.order.items[i].tag = i;
        for (size_t k = 0; k < s.order.items[i].bodies.count; k++)
            s.tags[s.order.items[i].bodies.items[k]] = i;
    }
    note_places(&s, s.order.count);
    return s;
}

/* Marks them as built, as far as they can go in, and returns how many can. */
static size_t try_on(sequence *s, const uint32_t *tags, size_t count, way *ways) {
    for (size_t i = 0; i < count; i++) {
        const item *own = item_tagged(s, tags[i]);
        if (s->is_built[main_body(own)] || !touches_present(s->shop, own, s->is_built))
            return i;
        ways[i] = find_way(s->shop, own, s->is_built, own->in.grade);
        if (ways[i].grade == WAY_NONE)
            return i;
        set_present(s->is_built, own, true);
    }
    return count;
}

/* Only those that were to come before the last of them can be shut out. */
bool bring_forward(sequence *s, const uint32_t *tags, size_t count) {
    way *ways = TAKE(s->memory, way, count);
    size_t fitting = try_on(s, tags, count, ways);
    size_t end = s->placed;
    for (size_t i = 0; i < count; i++)
        end = s->places[tags[i]] < end ? end : s->places[tags[i]] + 1;
    s->trial.count = 0;
    for (size_t i = s->placed; i < end && fitting == count; i++)
        if (!s->is_built[main_body(&s->order.items[i])])
            PUSH(s->memory, s->trial, s->order.items[i]);
    size_t others = s->trial.count;
    s->stuck_count = others ? keep_order(&s->table, s->trial.items, others) : 0;
    bool is_possible = fitting == count && !s->stuck_count;
    for (size_t i = 0; i < fitting; i++) {
        PUSH(s->memory, s->trial, *item_tagged(s, tags[i]));
        s->trial.items[others + i].in = ways[i];
        set_present(s->is_built, item_tagged(s, tags[i]), false);
    }
    for (size_t i = 0; i < s->trial.count && is_possible; i++)
        s->order.items[s->placed + i] = s->trial.items[(others + i) % s->trial.count];
    note_places(s, end);
    arena_release(s->memory, ways);
    return is_possible;
}

void place_next(sequence *s, size_t count) {
    for (; count; count--)
        set_present(s->is_built, &s->order.items[s->placed++], true);
}
