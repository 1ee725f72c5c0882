/* In a large island, most axes move only a few small bodies, such as one screw. Cutting the problem down to those keeps
 * the time for an axis from growing with the island. */
#ifndef BURIN_LOCAL_AXES_H
#define BURIN_LOCAL_AXES_H

#include "tools/assembly/explosion.h"

/* An island's links by body. */
typedef struct {
    buckets ends;     /* twice a link's index, plus its side */
    uint32_t *places; /* for each body of all islands; the caller's array */
    uint32_t *marks, mark;
} link_index;

link_index index_links(const axis_problem *island, uint32_t *places, arena *memory);
/* Fills `local` with the small sliders that the precedences name, and with the other bodies that they name as one
 * slider that stays. False if there are no such others, or if they may have to part. `of_bodies` is scratch, as for
 * find_sliders. */
bool narrow_problem(link_index *index, const body_set *bodies, const axis_problem *whole, uint32_t *of_bodies,
                    axis_problem *local, arena *memory);

#endif
