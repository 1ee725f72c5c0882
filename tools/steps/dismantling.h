/* Orders of assembly, found by taking things off: that never blocks what is left, so no choice has to be undone. */
#ifndef BURIN_DISMANTLING_H
#define BURIN_DISMANTLING_H

#include "tools/steps/ways.h"

/* Some items on top of what is built. Each array has a flag for each body. */
typedef struct {
    workshop *shop;
    const bool *is_built;
    bool *present; /* what is built, and the items that are still on */
    uint32_t *marks, mark;
    index_array queue;
    arena *memory;
} bench;

bench make_bench(workshop *shop, const bool *is_built, arena *memory);

/* Puts the items in an order in which each has the best way in that can be had, and touches something that is there.
 * With `may_group`, those that can only go in together become one item. */
void find_order(bench *b, item_array *items, bool may_group);
/* The same for items that have their ways, none of which may get worse. If that cannot be, it returns how many are
 * stuck, which it puts first. */
size_t keep_order(bench *b, item *items, size_t count);

/* Whether all that is left is still joined to what is built, once the item's flags are cleared. If not, the bench's
 * queue has some bodies that hang together in the air. */
bool leaves_all_held(bench *b, const item *gone);
/* Makes one item of the fewest that can leave together, and puts it last. False if there are none. */
bool form_group(bench *b, item_array *items, grade allowed);

#endif
