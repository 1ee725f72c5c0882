/* The hash table: it numbers byte strings in the order in which they first appear. */
#ifndef BURIN_LOOKUP_H
#define BURIN_LOOKUP_H

#include "format/base/arena.h"

/* All zeros is an empty table. */
typedef struct {
    byte_array bytes;
    ARRAY(size_t) ends;
    uint32_t *slots;
    size_t slot_count;
} lookup;

/* The key's number. A new key gets the count of keys before it. */
uint32_t lookup_add(arena *memory, lookup *table, const void *key, size_t size);
/* The key's number, or NONE. */
uint32_t lookup_find(const lookup *table, const void *key, size_t size);

#endif
