/* Sub-assemblies that are not needed, but that a builder would make: an island, a part with its fittings, and a small
 * limb that hangs on the rest by one part. Built apart, they fill their pictures and can be turned freely. */
#include "tools/steps/sequence.h"

#include <string.h>

/* A limb has at least so many bodies besides fasteners, and at most this share of its assembly's size. */
enum { LIMB_PARTS = 3 };
#define LIMB_SIZE 0.55

typedef struct {
    const workshop *shop;
    uint32_t base;
    const index_array *bodies;
    uint32_t
        *owners; /* for each body, the one that it is first put together with, or itself; NONE outside the assembly */
    uint32_t *marks;
    index_array queue;
    arena *memory;
} survey;

/* Whether a body lies in a pocket of `root`, and a cover that is screwed to that merely lies against it. */
static bool is_shut_in(const workshop *shop, uint32_t index, uint32_t root, uint32_t cover) {
    bool is_pocketed = false;
    EACH_NEIGHBOUR (shop, index, n) {
        if (n->body == cover && (joint_at(shop, n)->kind != JOINT_SEAT || is_between_walls(shop, index, n)))
            return false;
        is_pocketed |= n->body == root && is_between_walls(shop, index, n);
    }
    bool is_screwed = false;
    EACH_NEIGHBOUR (shop, root, n)
        is_screwed |= n->body == cover && n->is_mate;
    return is_pocketed && is_screwed && body_at(shop, index)->bulk < body_at(shop, root)->bulk / 2;
}

/* Marks what is joined to the base without `root`. Returns whether that leaves something shut in `root`. */
static bool mark_trunk(survey *s, uint32_t root) {
    uint32_t shut_in = NONE;
    s->queue.count = 0;
    PUSH(s->memory, s->queue, s->base);
    for (size_t at = 0; at < s->queue.count; at++) {
        const index_array *touching = &s->shop->stock[s->queue.items[at]].touching;
        for (const uint32_t *next = touching->items; next != END_OF(*touching); next++)
            if (*next != root && s->owners[*next] != NONE && s->marks[*next] != root) {
                if (is_shut_in(s->shop, *next, root, s->queue.items[at])) {
                    shut_in = *next;
                    continue;
                }
                s->marks[*next] = root;
                PUSH(s->memory, s->queue, *next);
            }
    }
    return shut_in != NONE && s->marks[shut_in] != root;
}

static bool is_on_limb(const survey *s, uint32_t index, uint32_t root) {
    return s->marks[index] != root && s->shop->stock[index].island == s->shop->stock[root].island;
}

/* What touches none of the base's island is a thing of its own, which its largest body begins. */
static void claim_islands(survey *s) {
    const stock_entry *stock = s->shop->stock;
    for (const uint32_t *own = s->bodies->items; own != END_OF(*s->bodies); own++) {
        if (stock[*own].island == stock[s->base].island)
            continue;
        uint32_t *owner = &s->owners[*own];
        *owner = NONE;
        for (const uint32_t *other = s->bodies->items; other != END_OF(*s->bodies); other++)
            if (stock[*other].island == stock[*own].island &&
                (*owner == NONE || body_at(s->shop, *other)->bulk > 1.04 * body_at(s->shop, *owner)->bulk))
                *owner = *other;
    }
}

/* A limb takes over any that lies within it. A housing is filled before it is closed, whatever its size. */
static void claim_limb(survey *s, uint32_t root, double whole_size) {
    bool is_housing = mark_trunk(s, root);
    box3 bounds = box_empty();
    size_t parts = 0;
    for (const uint32_t *own = s->bodies->items; own != END_OF(*s->bodies); own++)
        if (is_on_limb(s, *own, root)) {
            bounds = box_join(bounds, body_at(s->shop, *own)->bounds);
            parts += s->shop->stock[*own].role < ROLE_DOWEL;
        }
    if (parts < LIMB_PARTS || (!is_housing && box_diagonal(bounds) > LIMB_SIZE * whole_size))
        return;
    for (const uint32_t *own = s->bodies->items; own != END_OF(*s->bodies); own++)
        if (is_on_limb(s, *own, root))
            s->owners[*own] = root;
}

static void find_owners(survey *s) {
    const workshop *shop = s->shop;
    box3 bounds = body_at(shop, s->base)->bounds;
    for (const uint32_t *own = s->bodies->items; own != END_OF(*s->bodies); own++)
        bounds = box_join(bounds, body_at(shop, *own)->bounds);
    for (const uint32_t *own = s->bodies->items; own != END_OF(*s->bodies); own++)
        if (s->owners[*own] == *own && shop->stock[*own].role == ROLE_MAIN && shop->stock[*own].touching.count > 1)
            claim_limb(s, *own, box_diagonal(bounds));
    for (const uint32_t *own = s->bodies->items; own != END_OF(*s->bodies); own++) {
        uint32_t host = shop->stock[*own].host;
        if (s->owners[*own] == *own && host != NONE && s->owners[host] != NONE && shop->stock[host].host == NONE) {
            for (const uint32_t *rider = s->bodies->items; rider != END_OF(*s->bodies); rider++)
                s->owners[*rider] = s->owners[*rider] == *own ? s->owners[host] : s->owners[*rider];
        }
    }
}

item_array make_items(const workshop *shop, uint32_t base, const index_array *bodies, bool with_branches,
                      arena *memory) {
    size_t size = shop->bodies.count * sizeof(uint32_t);
    survey s = {.shop = shop,
                .base = base,
                .bodies = bodies,
                .owners = memset(arena_take(memory, size, 1), 0xff, size),
                .marks = memset(arena_take(memory, size, 1), 0xff, size),
                .memory = memory};
    for (const uint32_t *own = bodies->items; own != END_OF(*bodies); own++)
        s.owners[*own] = *own;
    if (with_branches) {
        find_owners(&s);
        claim_islands(&s);
    }
    item_array items = {0};
    uint32_t *places = s.marks;
    for (const uint32_t *own = bodies->items; own != END_OF(*bodies); own++)
        if (s.owners[*own] == *own) {
            places[*own] = (uint32_t)items.count;
            PUSH(memory, items, item_of_body(*own, memory));
        }
    for (const uint32_t *own = bodies->items; own != END_OF(*bodies); own++)
        if (s.owners[*own] != *own)
            PUSH(memory, items.items[places[s.owners[*own]]].bodies, *own);
    return items;
}
