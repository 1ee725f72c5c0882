/* The linker's --wrap sends malloc and its kin here. */
#include "tests/unit/heap.h"

#include <check.h>
#include <stdatomic.h>

void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *block, size_t size) __asm__("__real_realloc");
void real_free(void *block) __asm__("__real_free");
void *watched_malloc(size_t size) __asm__("__wrap_malloc");
void *watched_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *watched_realloc(void *block, size_t size) __asm__("__wrap_realloc");
void watched_free(void *block) __asm__("__wrap_free");

static atomic_long requests, blocks, refused_request;

static bool grants(void) {
    return ++requests != refused_request;
}

static void *counted(void *block) {
    blocks += block != NULL;
    return block;
}

void *watched_malloc(size_t size) {
    return grants() ? counted(real_malloc(size)) : NULL;
}

void *watched_calloc(size_t count, size_t size) {
    return grants() ? counted(real_calloc(count, size)) : NULL;
}

void *watched_realloc(void *block, size_t size) {
    if (!block)
        return watched_malloc(size);
    return grants() ? real_realloc(block, size) : NULL;
}

void watched_free(void *block) {
    blocks -= block != NULL;
    real_free(block);
}

long heap_requests(void) {
    return requests;
}

long refuse_each_request(bool (*attempt)(void *context, burin_error *error), void *context) {
    for (long turn = 1;; turn++) {
        burin_error error = {0};
        long held = blocks;
        refused_request = requests + turn;
        bool succeeded = attempt(context, &error);
        bool was_refused = requests >= refused_request;
        long leaked = blocks - held;
        refused_request = 0;
        ck_assert_msg(leaked == 0, "refusing request %ld leaks %ld blocks", turn, leaked);
        ck_assert_msg(was_refused ? !succeeded && error.kind == BURIN_ERROR_MEMORY : succeeded,
                      "refusing request %ld gives %s '%s'", turn, succeeded ? "success" : "failure", error.message);
        if (!was_refused)
            return turn - 1;
    }
}
