/* Filling in a burin_error. */
#ifndef BURIN_FAIL_H
#define BURIN_FAIL_H

#include <burin/error.h>
#include <stdbool.h>

void error_set(burin_error *error, burin_error_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Puts a file or place, and a colon, before the message. */
void error_prefix(burin_error *error, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* These yield false, for `return FAIL(...)`. */
#define FAIL(error, kind, ...) (error_set(error, BURIN_ERROR_##kind, __VA_ARGS__), false)
#define FAIL_AT(error, ...) (error_prefix(error, __VA_ARGS__), false)
#define FAIL_MEMORY(error) FAIL(error, MEMORY, "out of memory")

#endif
