/* Sorting in linear time. A key usually carries an index in its low half. */
#ifndef BURIN_SORT_H
#define BURIN_SORT_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

/* Stable sort by the `bits` bits above the low 32; higher bits must be zero. `spare` has room for `count` keys. */
void sort_keys(uint64_t *keys, uint64_t *spare, size_t count, int bits);

static inline uint64_t sort_key(uint32_t rank, size_t index) {
    return (uint64_t)rank << 32 | (uint32_t)index;
}

/* A 32-bit rank that orders as the number does, to single precision. */
static inline uint32_t rank_of(double value) {
    float single = (float)value;
    uint32_t bits;
    memcpy(&bits, &single, sizeof bits);
    return bits >> 31 ? ~bits : bits | 1U << 31;
}

/* Moves the low ten bits of a number to every third place, for a Morton code. */
static inline uint32_t spread_bits(uint32_t x) {
    x = (x | x << 16) & 0x030000ffU;
    x = (x | x << 8) & 0x0300f00fU;
    x = (x | x << 4) & 0x030c30c3U;
    return (x | x << 2) & 0x09249249U;
}

#endif
