/* The web player's allocator: first fit, from one list of free blocks in order of address. The runtime takes few and
 * large blocks, so the list stays short. docs/architecture.md has what this saves over the C library's. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

void *sbrk(intptr_t increment);

/* The header of a block, and the unit of its size. The items follow it. */
typedef struct block {
    _Alignas(16) size_t units; /* with the header */
    struct block *next;        /* while it is free */
} block;

/* Memory grows by whole pages of WebAssembly. */
enum { PAGE_UNITS = 65536 / sizeof(block) };
/* sbrk takes a signed size. */
#define MOST_BYTES ((size_t)INT32_MAX - 2 * 65536)

static block *free_blocks;

/* The link that leads to the first free block at or after an address. */
static block **link_to(const block *address) {
    block **link = &free_blocks;
    while (*link && *link < address)
        link = &(*link)->next;
    return link;
}

static void join_next(block *first) {
    if (first + first->units != first->next)
        return;
    first->units += first->next->units;
    first->next = first->next->next;
}

static void give_back(block *given) {
    block *before = NULL;
    block **link = &free_blocks;
    for (; *link && *link < given; link = &before->next)
        before = *link;
    given->next = *link;
    *link = given;
    join_next(given);
    if (before)
        join_next(before);
}

/* Takes the front of a free block, which is large enough. */
static block *take_front(block **link, size_t units) {
    block *taken = *link;
    *link = taken->next;
    if (taken->units > units) {
        taken[units] = (block){taken->units - units, taken->next};
        *link = taken + units;
    }
    taken->units = units;
    return taken;
}

static size_t units_for(size_t bytes) {
    return (bytes + 2 * sizeof(block) - 1) / sizeof(block);
}

void *malloc(size_t size) {
    size_t units = units_for(size);
    while (size <= MOST_BYTES) {
        size_t last_units = 0;
        for (block **link = &free_blocks; *link; link = &(*link)->next) {
            if ((*link)->units >= units)
                return take_front(link, units) + 1;
            last_units = *link + (*link)->units == sbrk(0) ? (*link)->units : 0;
        }
        size_t added = ((units - last_units) / PAGE_UNITS + 1) * PAGE_UNITS;
        block *fresh = sbrk((intptr_t)(added * sizeof(block)));
        if ((intptr_t)fresh == -1)
            break;
        fresh->units = added;
        give_back(fresh);
    }
    return NULL;
}

void free(void *ptr) {
    if (ptr)
        give_back((block *)ptr - 1);
}

void *calloc(size_t nmemb, size_t size) {
    uint64_t bytes = (uint64_t)nmemb * size;
    void *items = bytes <= MOST_BYTES ? malloc((size_t)bytes) : NULL;
    return items ? memset(items, 0, (size_t)bytes) : NULL;
}

void *realloc(void *ptr, size_t size) {
    if (!ptr || size > MOST_BYTES)
        return malloc(size);
    block *own = (block *)ptr - 1;
    block **link = link_to(own);
    size_t units = units_for(size);
    if (own->units < units && *link == own + own->units && own->units + (*link)->units >= units)
        own->units += take_front(link, units - own->units)->units;
    if (own->units >= units)
        return ptr;
    void *moved = malloc(size);
    if (moved) {
        memcpy(moved, ptr, (own->units - 1) * sizeof(block));
        give_back(own);
    }
    return moved;
}
