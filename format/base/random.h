/* Seeded random numbers that are the same on every machine. */
#ifndef BURIN_RANDOM_H
#define BURIN_RANDOM_H

#include <stdint.h>

/* The finaliser of SplitMix64: every input bit moves every output bit. */
static inline uint64_t scramble(uint64_t x) {
    x = (x ^ x >> 30) * 0xbf58476d1ce4e5b9U;
    x = (x ^ x >> 27) * 0x94d049bb133111ebU;
    return x ^ x >> 31;
}

static inline uint64_t hash_with(uint64_t hash, uint64_t value) {
    return scramble(hash + 0x9e3779b97f4a7c15U + value * 0xd1342543de82ef95U);
}

/* From 0 up to, but not including, 1. */
static inline double hash_fraction(uint64_t hash) {
    return (double)(hash >> 11) * 0x1p-53;
}

/* Any value of `state` is a valid seed. */
static inline double random_fraction(uint64_t *state) {
    *state += 0x9e3779b97f4a7c15U;
    return hash_fraction(scramble(*state));
}

static inline double random_between(uint64_t *state, double low, double high) {
    return low + (high - low) * random_fraction(state);
}

#endif
