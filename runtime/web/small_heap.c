/* A first-fit allocator. The runtime makes few, large requests, and the C library's takes 4 kB of the web player. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { PAGE_SIZE = 65536 };

/* Free blocks are listed in order of address. The size includes this header. */
typedef struct block {
    _Alignas(16) size_t size;
    struct block *next;
} block;

static block free_list;

static void absorb_next(block *first) {
    if ((char *)first + first->size != (char *)first->next)
        return;
    first->size += first->next->size;
    first->next = first->next->next;
}

void free(void *items) {
    if (!items)
        return;
    block *freed = (block *)items - 1;
    block *before = &free_list;
    while (before->next && before->next < freed)
        before = before->next;
    freed->next = before->next;
    before->next = freed;
    absorb_next(freed);
    absorb_next(before);
}

void *malloc(size_t size) {
    if (size > SIZE_MAX / 2)
        return NULL;
    size = (size + 2 * sizeof(block) - 1) / sizeof(block) * sizeof(block);
    for (;;) {
        for (block *before = &free_list, *found; (found = before->next); before = found) {
            if (found->size < size)
                continue;
            before->next = found->next;
            if (found->size > size) {
                before->next = (block *)((char *)found + size);
                *before->next = (block){found->size - size, found->next};
            }
            found->size = size;
            return found + 1;
        }
        size_t pages = size / PAGE_SIZE + 1;
        size_t first = __builtin_wasm_memory_grow(0, pages);
        if (first == SIZE_MAX)
            return NULL;
        block *fresh = (block *)(first * PAGE_SIZE); /* NOLINT(performance-no-int-to-ptr): memory starts at 0 */
        fresh->size = pages * PAGE_SIZE;
        free(fresh + 1);
    }
}

void *calloc(size_t count, size_t size) {
    void *items = __builtin_mul_overflow(count, size, &size) ? NULL : malloc(size);
    return items ? memset(items, 0, size) : NULL;
}

void *realloc(void *items, size_t size) {
    void *moved = malloc(size);
    if (!moved || !items)
        return moved;
    size_t old_size = ((block *)items - 1)->size - sizeof(block);
    memcpy(moved, items, old_size < size ? old_size : size);
    free(items);
    return moved;
}
