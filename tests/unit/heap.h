/* Counts and refuses the allocations of Burin's own code. Those within shared libraries are not seen. */
#ifndef BURIN_HEAP_H
#define BURIN_HEAP_H

#include <burin/error.h>
#include <stdbool.h>

/* Requests for memory so far, granted or not. */
long heap_requests(void);

/* Runs `attempt` with its first request refused, then its second, and so on until it makes no more. Each of those runs
 * must report that memory ran out and free all it took. Returns how many there were. */
long refuse_each_request(bool (*attempt)(void *context, burin_error *error), void *context);

#endif
