/* The parallel-for. Results must not depend on which thread runs which index. */
#ifndef BURIN_PARALLEL_H
#define BURIN_PARALLEL_H

#include <stddef.h>

/* Calls `job` once for each index below `count`, on as many threads as there are cores, or as BURIN_THREADS says.
 * A loop inside a loop is shared with the threads that have nothing else to do. */
void parallel_for(size_t count, void (*job)(void *context, size_t index), void *context);

#endif
