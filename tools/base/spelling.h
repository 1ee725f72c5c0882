/* "Did you mean...?" */
#ifndef BURIN_SPELLING_H
#define BURIN_SPELLING_H

#include "format/base/fail.h"

#include <stddef.h>

/* Start with {.word = ...}. */
typedef struct {
    const char *word;
    const char *best;
    size_t best_size, best_distance;
} spelling;

void consider(spelling *guess, const char *candidate, size_t size);
/* Considers each of the words that blanks divide. */
void consider_words(spelling *guess, const char *words);
/* Adds the best candidate to the error's message, and yields false. */
bool suggest(const spelling *guess, burin_error *error);

#endif
