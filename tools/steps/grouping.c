/* Sub-assemblies that must be: what cannot leave alone takes along all that is pinned across its way, stands in it, is
 * screwed to it, or would be left hanging. */
#include "tools/steps/dismantling.h"

#include <string.h>

/* These bound the work where nothing can leave. */
enum { MAX_GROUP = 96, MAX_SEEDS = 64, HEADINGS_OF_A_SEED = 12 };

typedef struct {
    bench *b;
    const item_array *items;
    uint32_t *item_of; /* for each body; NONE for what is built */
    item group;
    index_array found;
} search;

static bool take_along(search *s, const index_array *bodies) {
    for (const uint32_t *other = bodies->items; other != END_OF(*bodies); other++) {
        if (s->b->is_built[*other])
            return false;
        if (!s->b->present[*other])
            continue;
        const item *whole = &s->items->items[s->item_of[*other]];
        set_present(s->b->present, whole, false);
        APPEND(s->b->memory, s->group.bodies, whole->bodies.items, whole->bodies.count);
    }
    return true;
}

static bool is_in_one_piece(search *s) {
    bench *b = s->b;
    uint32_t member = ++b->mark;
    for (size_t i = 0; i < s->group.bodies.count; i++)
        b->marks[s->group.bodies.items[i]] = member;
    b->queue.count = 0;
    PUSH(b->memory, b->queue, main_body(&s->group));
    b->marks[main_body(&s->group)] = 0;
    for (size_t at = 0; at < b->queue.count; at++) {
        const index_array *touching = &b->shop->stock[b->queue.items[at]].touching;
        for (const uint32_t *next = touching->items; next != END_OF(*touching); next++)
            if (b->marks[*next] == member) {
                b->marks[*next] = 0;
                PUSH(b->memory, b->queue, *next);
            }
    }
    return b->queue.count == s->group.bodies.count;
}

static bool grow_group(search *s, const item *seed, uint32_t heading, grade allowed, size_t limit) {
    bench *b = s->b;
    s->group.bodies.count = 0;
    bool can_leave = take_along(s, &seed->bodies);
    for (size_t at = 0; can_leave && at < s->group.bodies.count;) {
        s->found.count = 0;
        list_hindrances(b->shop, s->group.bodies.items[at++], heading, b->present, allowed, &s->found, b->memory);
        can_leave = take_along(s, &s->found) && s->group.bodies.count <= limit;
        if (can_leave && at == s->group.bodies.count && !leaves_all_held(b, &s->group))
            can_leave = take_along(s, &b->queue) && s->group.bodies.count <= limit;
    }
    can_leave = can_leave && s->group.bodies.count > seed->bodies.count && is_in_one_piece(s) &&
                find_way(b->shop, &s->group, b->present, allowed).grade <= allowed;
    set_present(b->present, &s->group, true);
    return can_leave;
}

static void put_largest_first(const workshop *shop, item *group) {
    uint32_t *bodies = group->bodies.items;
    for (size_t i = 1; i < group->bodies.count; i++) {
        if (body_at(shop, bodies[i])->bulk <= 1.02 * body_at(shop, bodies[0])->bulk)
            continue;
        uint32_t larger = bodies[i];
        bodies[i] = bodies[0];
        bodies[0] = larger;
    }
}

/* The places that fall free at the end of the array are left with no bodies. */
static void replace_members(bench *b, item_array *items, item group) {
    put_largest_first(b->shop, &group);
    set_present(b->present, &group, false);
    size_t kept = 0;
    for (size_t i = 0; i < items->count; i++)
        if (b->present[main_body(&items->items[i])])
            items->items[kept++] = items->items[i];
    set_present(b->present, &group, true);
    items->items[kept++] = group;
    memset(items->items + kept, 0, (items->count - kept) * sizeof group);
    items->count = kept;
}

bool form_group(bench *b, item_array *items, grade allowed) {
    search s = {.b = b, .items = items, .item_of = TAKE(b->memory, uint32_t, b->shop->bodies.count)};
    for (uint32_t i = 0; i < items->count; i++)
        for (size_t k = 0; k < items->items[i].bodies.count; k++)
            s.item_of[items->items[i].bodies.items[k]] = i;
    item best = {.tag = NONE};
    for (size_t i = items->count; i-- > 0 && items->count - i <= MAX_SEEDS;) {
        const item *seed = &items->items[i];
        set_present(b->present, seed, false);
        heading_list list = list_headings(b->shop, seed, b->present);
        set_present(b->present, seed, true);
        for (int k = 0; k < list.count && k < HEADINGS_OF_A_SEED; k++) {
            if (!grow_group(&s, seed, list.items[k].heading, allowed,
                            best.bodies.count ? best.bodies.count - 1 : MAX_GROUP))
                continue;
            best.bodies.count = 0;
            APPEND(b->memory, best.bodies, s.group.bodies.items, s.group.bodies.count);
        }
    }
    if (best.bodies.count)
        replace_members(b, items, best);
    return best.bodies.count > 0;
}
