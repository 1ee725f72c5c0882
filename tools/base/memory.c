#include "tools/base/memory.h"

#include "tools/base/report.h"

#include <malloc.h>
#include <meshoptimizer.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MEGABYTE = 1 << 20, FIRST_HEAP = 192 * MEGABYTE };

void exit_out_of_memory(void) {
    report("out of memory");
    _exit(1);
}

/* meshoptimizer's own allocator throws, which would abort a C program. */
static void *take_or_exit(size_t size) {
    void *block = malloc(size + 1);
    if (!block)
        exit_out_of_memory();
    return block;
}

/* Stages free large arrays and soon want others, and fresh pages cost more than the work on them. So the heap starts
 * large, in huge pages, keeps what is freed, and serves all threads. Pages that are never touched cost nothing. */
void prepare_heap(void) {
    meshopt_setAllocator(take_or_exit, free);
    mallopt(M_ARENA_MAX, 1);
    mallopt(M_MMAP_THRESHOLD, 16 * MEGABYTE);
    mallopt(M_TRIM_THRESHOLD, 2 * FIRST_HEAP);
    mallopt(M_TOP_PAD, FIRST_HEAP);
    char *start = sbrk(0);
    void *volatile growth = malloc(MEGABYTE);
    free(growth);
    mallopt(M_TOP_PAD, MEGABYTE);
    start += HUGE_PAGE - (uintptr_t)start % HUGE_PAGE;
    char *end = sbrk(0);
    if (end > start)
        madvise(start, (size_t)(end - start), MADV_HUGEPAGE);
}
