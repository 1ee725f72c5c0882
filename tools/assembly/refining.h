/* Second thoughts on the distances, once all of an island has a place and its trails are known. */
#ifndef BURIN_REFINING_H
#define BURIN_REFINING_H

#include "tools/assembly/placing.h"

/* A stretch of a trail, between two bodies that have moved apart, or out of a hole to where a screw's tip will be. */
typedef struct {
    const trail *whole;
    uint32_t bodies[2];
    vec3 points[2], ends[2]; /* in the view's frame: as assembled, and as exploded */
    vec3 mouths[2];          /* where it comes out from behind each body, as assembled */
    bool is_on_face[2];      /* it does so from a face that shows, and not round the body's outline */
    double share;            /* one over the number of legs between bodies of these kinds */
} leg;
typedef ARRAY(leg) leg_array;

/* In the island's memory, with no ends as yet. */
leg_array list_legs(layout *l, const trail *trails, size_t count);
/* `places` has each body's offset in the view's frame. This is the cost of being too short to see, or long. */
double length_cost(const layout *l, const vec3 *places, const leg *own);
/* Of a body that stands on the leg in the picture and has no stop on its trail. */
double stranger_cost(const layout *l, const vec3 *places, const leg *own, uint32_t index);
/* Of crossing, or of running close beside each other. */
double tangle_cost(const layout *l, const leg *a, const leg *b);
/* Of the stops that no leg is seen to reach. No distance can mend that, but another view can. */
double blindness_cost(const layout *l, const leg_array *legs);

typedef struct {
    layout *state;
    leg_array legs;
    vec3 *places;   /* for each body of all islands */
    bool *is_moved; /* likewise */
} refiner;

/* Moves each batch of the axis at hand to where the whole picture reads best, alone, with all that comes off it, or
 * with all that is beyond it. The batches are in the order of their placing. Returns whether any moved. */
bool refine_axis(refiner *r, const axis_problem *problem, const batch *batches, size_t count);
/* All that the island's picture costs, to compare with that from another side. */
double picture_cost(refiner *r, const axis_problem *island);

#endif
