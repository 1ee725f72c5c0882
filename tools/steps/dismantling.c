#include "tools/steps/dismantling.h"

#include "format/base/sort.h"

#include <string.h>

/* With more items on the bench, all that rub or slide are taken off in one pass, and not just the best one. */
enum { FEW_ITEMS = 120 };

bench make_bench(workshop *shop, const bool *is_built, arena *memory) {
    size_t count = shop->bodies.count;
    return (bench){.shop = shop,
                   .is_built = is_built,
                   .present = TAKE(memory, bool, count),
                   .marks = TAKE_ZEROED(memory, uint32_t, count),
                   .memory = memory};
}

static void load_bench(bench *b, const item *items, size_t count) {
    memcpy(b->present, b->is_built, b->shop->bodies.count);
    for (size_t i = 0; i < count; i++)
        set_present(b->present, &items[i], true);
}

/* A body with a mark from `first_mark` on was met by an earlier search, which found what is built. */
static bool is_held(bench *b, uint32_t start, uint32_t first_mark) {
    b->marks[start] = ++b->mark;
    b->queue.count = 0;
    PUSH(b->memory, b->queue, start);
    for (size_t at = 0; at < b->queue.count; at++) {
        const index_array *touching = &b->shop->stock[b->queue.items[at]].touching;
        for (const uint32_t *next = touching->items; next != END_OF(*touching); next++) {
            if (!b->present[*next] || b->marks[*next] == b->mark)
                continue;
            if (b->is_built[*next] || b->marks[*next] >= first_mark)
                return true;
            b->marks[*next] = b->mark;
            PUSH(b->memory, b->queue, *next);
        }
    }
    return false;
}

bool leaves_all_held(bench *b, const item *gone) {
    uint32_t first_mark = b->mark + 1;
    for (const uint32_t *own = gone->bodies.items; own != END_OF(gone->bodies); own++) {
        const index_array *touching = &b->shop->stock[*own].touching;
        for (const uint32_t *other = touching->items; other != END_OF(*touching); other++)
            if (b->present[*other] && !b->is_built[*other] && b->marks[*other] < first_mark &&
                !is_held(b, *other, first_mark))
                return false;
    }
    return true;
}

/* The item changes places with those after it, and so follows the `count` that are left. */
static void take_off(bench *b, item *items, size_t *count, size_t index) {
    item gone = items[index];
    set_present(b->present, &gone, false);
    memmove(items + index, items + index + 1, (--*count - index) * sizeof gone);
    items[*count] = gone;
}

static way way_off(bench *b, const item *own, grade worst, bool must_hold) {
    set_present(b->present, own, false);
    way found =
        !must_hold || leaves_all_held(b, own) ? find_way(b->shop, own, b->present, worst) : (way){.grade = WAY_NONE};
    set_present(b->present, own, true);
    return found;
}

/* One pass from the last item to the first. A poor way is a last resort, so only the best of those is taken. */
static bool take_off_some(bench *b, item_array *items, grade worst, bool must_hold) {
    size_t before = items->count;
    size_t best = SIZE_MAX;
    for (size_t i = before; i-- > 0;) {
        item *own = &items->items[i];
        own->in = way_off(b, own, worst, must_hold);
        if (own->in.grade == WAY_NONE)
            continue;
        if (worst == WAY_CLEAN || before > FEW_ITEMS)
            take_off(b, items->items, &items->count, i);
        else if (best == SIZE_MAX || own->in.rubbing < 0.8 * items->items[best].in.rubbing)
            best = i;
        if (best != SIZE_MAX && worst <= WAY_RUBS)
            break;
    }
    if (best != SIZE_MAX)
        take_off(b, items->items, &items->count, best);
    return items->count < before;
}

/* Screws leave first, then the small before the large. A dowel stays for as long as it can. */
static void sort_for_leaving(bench *b, item_array *items) {
    uint64_t *keys = TAKE(b->memory, uint64_t, 2 * items->count);
    item *unsorted = arena_copy(b->memory, items->items, items->count, sizeof(item));
    for (size_t i = 0; i < items->count; i++) {
        role own = role_of(b->shop, &unsorted[i]);
        double bulk = own == ROLE_SCREW   ? 0
                      : own == ROLE_DOWEL ? INFINITY
                                          : body_at(b->shop, main_body(&unsorted[i]))->bulk;
        /* Coarse, so that like bodies tie. */
        keys[i] = sort_key(rank_of(-bulk) >> 18, i);
    }
    sort_keys(keys, keys + items->count, items->count, 14);
    for (size_t i = 0; i < items->count; i++)
        items->items[i] = unsorted[(uint32_t)keys[i]];
}

/* Without groups, an item may have to hang in the air until the next one comes; that is better than force. */
static void take_off_next(bench *b, item_array *items, bool may_group) {
    for (grade worst = WAY_CLEAN; worst <= WAY_FORCED; worst++) {
        if (take_off_some(b, items, worst, true))
            return;
        if (worst == WAY_RUBS && may_group && (form_group(b, items, WAY_SLIDES) || form_group(b, items, WAY_RUBS)))
            return;
        if (worst >= WAY_RUBS && !may_group && take_off_some(b, items, worst, false))
            return;
    }
    take_off_some(b, items, WAY_FORCED, false);
}

void find_order(bench *b, item_array *items, bool may_group) {
    sort_for_leaving(b, items);
    load_bench(b, items->items, items->count);
    item_array gone = {0};
    while (items->count) {
        size_t before = items->count;
        const item *last = items->items;
        take_off_next(b, items, may_group);
        for (size_t i = before; i-- > items->count;)
            if (last[i].bodies.count)
                PUSH(b->memory, gone, last[i]);
    }
    while (gone.count)
        items->items[items->count++] = gone.items[--gone.count];
}

static bool can_leave_as_well(bench *b, item *own) {
    set_present(b->present, own, false);
    bool is_held = leaves_all_held(b, own);
    bool is_open = is_held && is_still_open(b->shop, own, b->present);
    way other = is_held && !is_open && own->in.grade < WAY_SHORT ? find_way(b->shop, own, b->present, own->in.grade)
                                                                 : (way){.grade = WAY_NONE};
    set_present(b->present, own, true);
    if (other.grade != WAY_NONE)
        own->in = other;
    return is_open || other.grade != WAY_NONE;
}

size_t keep_order(bench *b, item *items, size_t count) {
    load_bench(b, items, count);
    for (size_t before = SIZE_MAX; count && count < before;) {
        before = count;
        for (size_t i = count; i-- > 0;)
            if (can_leave_as_well(b, &items[i]))
                take_off(b, items, &count, i);
    }
    return count;
}
