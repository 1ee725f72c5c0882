/* Workers start on first use and stay. A new thread is apt to wait on its parent's core for longer than a loop here
 * takes, so each starts on another core, and stays awake for a moment after a loop in case the next one follows. */
#include "system/parallel.h"

#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdlib.h>

enum { MAX_THREADS = 64, PATIENCE = 4000 };

typedef struct loop {
    void (*job)(void *, size_t);
    void *context;
    size_t count;
    int depth; /* how many loops it is inside */
    struct loop *earlier;
    atomic_size_t next;
    atomic_int helpers;
} loop;

/* The cores belong to the process, and so does this. */
static struct {
    pthread_mutex_t lock;
    pthread_cond_t news;
    cpu_set_t cores;
    int workers;  /* -1 before they are started */
    loop *latest; /* of the loops that are on offer */
    atomic_uint turn;
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER, .news = PTHREAD_COND_INITIALIZER, .workers = -1};

static _Thread_local int depth;

static void take_jobs(loop *shared) {
    int before = depth;
    depth = shared->depth + 1;
    for (size_t index; (index = atomic_fetch_add(&shared->next, 1)) < shared->count;)
        shared->job(shared->context, index);
    depth = before;
}

/* Takes jobs of a loop that is at least so deep, and returns whether one had any left. */
static bool help(int min_depth) {
    pthread_mutex_lock(&pool.lock);
    loop *shared = pool.latest;
    while (shared && (shared->depth < min_depth || shared->next >= shared->count))
        shared = shared->earlier;
    if (shared)
        shared->helpers++;
    pthread_mutex_unlock(&pool.lock);
    if (!shared)
        return false;
    take_jobs(shared);
    shared->helpers--;
    return true;
}

static void *work(void *unused) {
    pthread_setaffinity_np(pthread_self(), sizeof pool.cores, &pool.cores);
    for (;;) {
        unsigned seen = pool.turn;
        if (help(0))
            continue;
        for (int i = 0; i < PATIENCE && pool.turn == seen; i++)
            sched_yield();
        pthread_mutex_lock(&pool.lock);
        while (pool.turn == seen)
            pthread_cond_wait(&pool.news, &pool.lock);
        pthread_mutex_unlock(&pool.lock);
    }
    return unused;
}

/* A child of fork has none of its parent's threads. */
static void forget_workers(void) {
    pool.workers = 0;
    pool.latest = NULL;
    pool.lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
}

static void start_workers(void) {
    const char *setting = getenv("BURIN_THREADS");
    long wanted = setting ? strtol(setting, NULL, 10) : 0;
    int core_count = sched_getaffinity(0, sizeof pool.cores, &pool.cores) == 0 ? CPU_COUNT(&pool.cores) : 1;
    cpu_set_t others = pool.cores;
    pthread_attr_t attributes;
    pthread_t thread;
    if (wanted < 1)
        wanted = core_count;
    CPU_CLR((size_t)sched_getcpu(), &others);
    pthread_attr_init(&attributes);
    pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
    if (core_count > 1)
        pthread_attr_setaffinity_np(&attributes, sizeof others, &others);
    pthread_atfork(NULL, NULL, forget_workers);
    pool.workers = 0;
    while (pool.workers + 1 < wanted && pool.workers < MAX_THREADS &&
           pthread_create(&thread, &attributes, work, NULL) == 0)
        pool.workers++;
    pthread_attr_destroy(&attributes);
}

static void offer(loop *shared) {
    pthread_mutex_lock(&pool.lock);
    shared->earlier = pool.latest;
    pool.latest = shared;
    pool.turn++;
    pthread_cond_broadcast(&pool.news);
    pthread_mutex_unlock(&pool.lock);
}

static void withdraw(const loop *shared) {
    pthread_mutex_lock(&pool.lock);
    loop **link = &pool.latest;
    while (*link && *link != shared)
        link = &(*link)->earlier;
    *link = shared->earlier;
    pthread_mutex_unlock(&pool.lock);
}

/* Meanwhile it helps only with deeper loops, since a job that it has begun may be holding this thread's state. */
static void wait_for_helpers(const loop *shared) {
    for (unsigned seen = pool.turn - 1; shared->helpers;) {
        unsigned turn = pool.turn;
        if (turn != seen && help(shared->depth + 1))
            continue;
        seen = turn;
        sched_yield();
    }
}

void parallel_for(size_t count, void (*job)(void *context, size_t index), void *context) {
    if (count > 1 && pool.workers < 0)
        start_workers();
    if (count < 2 || pool.workers == 0) {
        for (size_t index = 0; index < count; index++)
            job(context, index);
        return;
    }
    loop shared = {.job = job, .context = context, .count = count, .depth = depth};
    offer(&shared);
    take_jobs(&shared);
    withdraw(&shared);
    wait_for_helpers(&shared);
}
