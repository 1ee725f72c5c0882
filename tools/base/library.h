/* Shared libraries that are loaded only when a command needs them. That keeps start-up to a millisecond or two,
 * and lets a line drawing be made where no GL library is installed. */
#ifndef BURIN_LIBRARY_H
#define BURIN_LIBRARY_H

#include "format/base/fail.h"

#include <stddef.h>

/* For a list of functions in an X-macro: the fields of a struct, and the names to fill them by. */
#define LIBRARY_FIELD(function) __typeof__(function) *function; /* NOLINT(bugprone-macro-parentheses): a declarator */
#define LIBRARY_NAME(function) #function,

/* Fills `table`, a struct of function pointers, in the order of `names`, which ends in NULL.
 * The error names `package` as what to install. */
bool load_library(const char *file, const char *package, const char *const *names, void *table, burin_error *error);

#endif
