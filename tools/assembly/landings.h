/* Places that a trail should lead to, though no joint says so. */
#ifndef BURIN_LANDINGS_H
#define BURIN_LANDINGS_H

#include "tools/assembly/joints.h"

/* More trails than this from one part are a thicket. */
enum { MAX_LEADS = 6 };

/* The middles of the holes of `fixed` along a direction in which `moved` has a lead of any shape, as a connector has in
 * its board. Returns how many; if there are too many, only the first and the last. */
int find_leads(const body_set *bodies, const body *moved, const body *fixed, vec3 direction, vec3 points[MAX_LEADS]);

/* These two keep to that rule: the first stores the lead of an index, and the second says how many are then stored. */
static inline void add_lead(vec3 points[MAX_LEADS], int index, vec3 point) {
    points[index < MAX_LEADS ? index : 1] = point;
}
static inline int drawn_leads(int count) {
    return count > MAX_LEADS ? 2 : count;
}

/* A body that is joined to `cover`, and has a pocket for `held` that opens against the heading; or NONE. */
uint32_t find_pocket(const joint_graph *graph, uint32_t held, uint32_t cover, uint32_t heading);

/* Adds the body's empty holes that face a hole or a peg of a body that it does not touch, as where a model leaves out
 * a pivot and its spacer. They have no heading. `near` is scratch. */
void find_distant_holes(const joint_graph *graph, uint32_t index, index_array *near, joint_array *found, arena *memory);

#endif
