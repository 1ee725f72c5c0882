#include "format/base/sort.h"

enum { FEW = 48, MANY = 2048, WIDEST_DIGIT = 11 };

static void insertion_sort(uint64_t *keys, size_t count) {
    for (size_t i = 1; i < count; i++) {
        uint64_t key = keys[i];
        size_t at = i;
        for (; at > 0 && keys[at - 1] >> 32 > key >> 32; at--)
            keys[at] = keys[at - 1];
        keys[at] = key;
    }
}

void sort_keys(uint64_t *keys, uint64_t *spare, size_t count, int bits) {
    if (count < FEW) {
        insertion_sort(keys, count);
        return;
    }
    int digit = count < MANY ? 8 : WIDEST_DIGIT;
    uint32_t mask = (1U << digit) - 1;
    uint32_t starts[1 << WIDEST_DIGIT];
    uint64_t *from = keys;
    uint64_t *to = spare;
    for (int shift = 32; shift < 32 + bits; shift += digit) {
        memset(starts, 0, (mask + 1) * sizeof *starts);
        for (size_t i = 0; i < count; i++)
            starts[from[i] >> shift & mask]++;
        for (uint32_t i = 0, total = 0; i <= mask; i++) {
            uint32_t size = starts[i];
            starts[i] = total;
            total += size;
        }
        for (size_t i = 0; i < count; i++)
            to[starts[from[i] >> shift & mask]++] = from[i];
        uint64_t *sorted = to;
        to = from;
        from = sorted;
    }
    if (from != keys)
        memcpy(keys, from, count * sizeof *keys);
}
