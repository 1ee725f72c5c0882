/* Sets of stretches of a segment. */
#ifndef BURIN_INTERVALS_H
#define BURIN_INTERVALS_H

#include "format/base/arena.h"
#include "format/base/vector.h"

/* In order and apart from each other. */
typedef ARRAY(interval) interval_set;

/* Adds a stretch, joining it to those that it comes within `slack` of. */
void intervals_add(arena *memory, interval_set *set, interval added, double slack);
/* Whether one stretch of the set holds all of `range`. */
bool intervals_cover(const interval_set *set, interval range);
/* Replaces `rest` by the stretches of `range` that `set` leaves free and that are longer than `slack`. */
void intervals_rest(arena *memory, const interval_set *set, interval range, double slack, interval_set *rest);

#endif
