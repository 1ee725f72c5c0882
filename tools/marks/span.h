/* A length drawn as ISO 129 has it: two extension lines, a line with two heads between them, and its value above. */
#ifndef BURIN_SPAN_H
#define BURIN_SPAN_H

#include "tools/marks/draft.h"

/* In type sizes: from a dimension's line up to the middle of its value. */
#define TEXT_RISE 0.72

typedef struct {
    spot ends[2];
    vec3 along;      /* of unit length, from the first toward the second */
    bool is_trimmed; /* extension lines start where they come into sight */
} span;

/* Dimensions stand off from the drawing in steps. This is how far the one with a number is, in type sizes. */
enum { RUNGS = 56 };
double rung_distance(size_t rung);

size_t span_ways(const sighted_mark *item);
/* Takes its digits from `way`. */
bool draw_span(draft *made, const span *measured, const text_block *words, size_t way);
/* Sets a dimension's value. */
text_block set_value(const sighted_mark *item, const canvas *on, const char *sign, double length, double error);

#endif
