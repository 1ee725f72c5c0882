/* Disjoint sets (union-find). A set's name is its lowest member, whatever the order of joining. */
#ifndef BURIN_SETS_H
#define BURIN_SETS_H

#include "format/base/arena.h"

static inline uint32_t *separate_sets(uint32_t *parents, size_t count) {
    for (size_t i = 0; i < count; i++)
        parents[i] = (uint32_t)i;
    return parents;
}

/* This and fill_buckets need an arena that never yields NULL. */
static inline uint32_t *sets_create(arena *memory, size_t count) {
    return separate_sets(TAKE(memory, uint32_t, count), count);
}

static inline uint32_t set_of(uint32_t *parents, uint32_t member) {
    while (parents[member] != member) {
        parents[member] = parents[parents[member]];
        member = parents[member];
    }
    return member;
}

static inline void join_sets(uint32_t *parents, uint32_t a, uint32_t b) {
    uint32_t first = set_of(parents, a);
    uint32_t second = set_of(parents, b);
    parents[first > second ? first : second] = first < second ? first : second;
}

/* Replaces each member's parent by the number of its set, counted in order of appearance. Returns how many. */
static inline uint32_t number_sets(uint32_t *parents, size_t count) {
    uint32_t sets = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t parent = parents[i];
        parents[i] = sets;
        parents[i] = parents[parent];
        sets += parent == i;
    }
    return sets;
}

/* The items of each bucket, in order: those of bucket b are items[starts[b]] up to items[starts[b + 1]]. */
typedef struct {
    uint32_t *starts, *items;
} buckets;

/* Item i goes into bucket homes[i], or into none if that is NONE. */
static inline buckets fill_buckets(arena *memory, const uint32_t *homes, size_t count, size_t bucket_count) {
    buckets filled = {TAKE_ZEROED(memory, uint32_t, bucket_count + 2), TAKE(memory, uint32_t, count)};
    for (size_t i = 0; i < count; i++)
        if (homes[i] != NONE)
            filled.starts[homes[i] + 2]++;
    for (size_t i = 0; i < bucket_count; i++)
        filled.starts[i + 2] += filled.starts[i + 1];
    for (size_t i = 0; i < count; i++)
        if (homes[i] != NONE)
            filled.items[filled.starts[homes[i] + 1]++] = (uint32_t)i;
    return filled;
}

#endif
