/* The tools end with a message when memory runs out, so their allocations never yield NULL.
 * Nothing is lost by that: outputs appear only once they are whole. */
#ifndef BURIN_MEMORY_H
#define BURIN_MEMORY_H

#include "format/base/arena.h"

void exit_out_of_memory(void) __attribute__((noreturn));

/* Tunes the C library's heap for a program that runs briefly and uses large arrays. Call it first. */
void prepare_heap(void);

static inline arena tool_arena(void) {
    arena memory = {NULL, 0, 0, {NULL, NULL}, false, exit_out_of_memory};
    return memory;
}

#endif
