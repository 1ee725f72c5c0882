/* An assembly that is being put together. The order of what is still to come always shows that it can be finished,
 * so any item may be tried early, and is let in only if such an order remains. */
#ifndef BURIN_SEQUENCE_H
#define BURIN_SEQUENCE_H

#include "tools/steps/dismantling.h"

typedef struct {
    workshop *shop;
    uint32_t base;
    bench table;
    bool *is_built;   /* for each body */
    item_array order; /* the first `placed` are in; each has its own number as its tag */
    size_t placed;
    uint32_t *places; /* for each tag, where in the order it is */
    uint32_t *tags;   /* for each body, its item's; NONE for the first body and for those of other assemblies */
    item_array trial;
    size_t stuck_count; /* after a refusal, so many at the start of `trial` would have been shut out */
    arena *memory;
} sequence;

/* An item for each of the bodies that go onto `base`; or fewer, with those that are best put together first. */
item_array make_items(const workshop *shop, uint32_t base, const index_array *bodies, bool with_branches,
                      arena *memory);
/* `bodies` has those that go onto `base`. */
sequence begin_sequence(workshop *shop, uint32_t base, const index_array *bodies, arena *memory);
/* If the items can go in next, in this order, moves them to the front of what is to come. */
bool bring_forward(sequence *s, const uint32_t *tags, size_t count);
/* Puts in so many from the front. */
void place_next(sequence *s, size_t count);

static inline const item *item_tagged(const sequence *s, uint32_t tag) {
    return &s->order.items[s->places[tag]];
}
/* Whether a body is still to come in this assembly. */
static inline bool is_to_come(const sequence *s, uint32_t index) {
    return s->tags[index] != NONE && !s->is_built[index];
}

/* Puts in the items of the next step. Those of the step before start at `last_start`. */
void fill_step(sequence *s, size_t last_start);
/* The items that might lead the next step, the best first. */
index_array rank_leads(sequence *s, size_t last_start);

#endif
