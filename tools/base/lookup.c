#include "tools/base/lookup.h"

#include "format/base/random.h"

#include <string.h>

static uint64_t hash_bytes(const uint8_t *bytes, size_t size) {
    uint64_t hash = size;
    uint64_t word = 0;
    for (; size >= sizeof word; size -= sizeof word, bytes += sizeof word) {
        memcpy(&word, bytes, sizeof word);
        hash = hash_with(hash, word);
    }
    for (word = 0; size > 0; size--)
        word = word << 8 | *bytes++;
    return hash_with(hash, word);
}

static size_t start_of(const lookup *table, size_t number) {
    return number ? table->ends.items[number - 1] : 0;
}

/* The slot that holds the key's number plus one, or the empty slot where it belongs. */
static uint32_t *probe(const lookup *table, const void *key, size_t size) {
    for (size_t at = hash_bytes(key, size);; at++) {
        uint32_t *slot = &table->slots[at & (table->slot_count - 1)];
        if (!*slot)
            return slot;
        size_t start = start_of(table, *slot - 1);
        if (table->ends.items[*slot - 1] - start == size && memcmp(table->bytes.items + start, key, size) == 0)
            return slot;
    }
}

uint32_t lookup_add(arena *memory, lookup *table, const void *key, size_t size) {
    if (table->ends.count * 2 >= table->slot_count) {
        arena_release(memory, table->slots);
        table->slot_count = table->slot_count ? table->slot_count * 4 : 64;
        table->slots = TAKE_ZEROED(memory, uint32_t, table->slot_count);
        for (size_t i = 0; i < table->ends.count; i++)
            *probe(table, table->bytes.items + start_of(table, i), table->ends.items[i] - start_of(table, i)) =
                (uint32_t)i + 1;
    }
    uint32_t *slot = probe(table, key, size);
    if (!*slot) {
        APPEND(memory, table->bytes, key, size);
        PUSH(memory, table->ends, table->bytes.count);
        *slot = (uint32_t)table->ends.count;
    }
    return *slot - 1;
}

uint32_t lookup_find(const lookup *table, const void *key, size_t size) {
    return table->slots ? *probe(table, key, size) - 1 : NONE;
}
