#include "tools/base/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

enum { MOST_THREADS = 64 };

typedef struct {
    void (*job)(void *, size_t);
    void *context;
    size_t count;
    atomic_size_t next;
} loop;

static _Thread_local bool in_loop;

static size_t thread_count(void) {
    const char *setting = getenv("BURIN_THREADS");
    long count = setting ? strtol(setting, NULL, 10) : 0;
    cpu_set_t cores;
    if (count < 1) count = sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
    return count < MOST_THREADS ? (size_t)count : MOST_THREADS;
}

static void *work(void *argument) {
    loop *shared = argument;
    in_loop = true;
    for (size_t index; (index = atomic_fetch_add(&shared->next, 1)) < shared->count;) shared->job(shared->context, index);
    in_loop = false;
    return NULL;
}

void parallel_for(size_t count, void (*job)(void *context, size_t index), void *context) {
    if (in_loop || count < 2) {
        for (size_t index = 0; index < count; index++) job(context, index);
        return;
    }
    loop shared = {job, context, count, 0};
    pthread_t threads[MOST_THREADS];
    size_t wanted = thread_count();
    size_t started = 0;
    while (started + 1 < wanted && started + 1 < count && pthread_create(&threads[started], NULL, work, &shared) == 0) started++;
    work(&shared);
    while (started) pthread_join(threads[--started], NULL);
}
