/* The way by which a part, or a sub-assembly, goes in among the bodies that are there. */
#ifndef BURIN_WAYS_H
#define BURIN_WAYS_H

#include "tools/steps/workshop.h"

/* From the best to the worst. */
typedef enum {
    WAY_CLEAN,   /* free, and along its pin or onto its seat */
    WAY_SLIDES,  /* free, in some other direction */
    WAY_RUBS,    /* as models that overlap a little do */
    WAY_COVERED, /* free, but a driver cannot then reach the holes for screws that the model lacks */
    WAY_ROOMY,   /* a screw's, with room for a driver but shut in on all sides */
    WAY_SHORT,   /* only its last stretch is free */
    WAY_SNAPS,   /* something must bend, or a screw comes before what it holds */
    WAY_FORCED,
    WAY_NONE
} grade;

typedef struct {
    grade grade;
    uint32_t heading; /* by which it would leave */
    double rubbing;   /* the sum of the shares that it passes near its place */
} way;

/* One body, or several that are put together first. The first is the main one. */
typedef struct {
    index_array bodies;
    way in;
    uint32_t tag; /* the caller's */
} item;
typedef ARRAY(item) item_array;

enum { MAX_HEADINGS = 32 };
/* The likeliest first. */
typedef struct {
    struct {
        uint32_t heading;
        double score;
        bool is_natural;
    } items[MAX_HEADINGS];
    int count;
} heading_list;

/* In all of these, `present` has a flag for each body, and those of the item itself are not set. */
heading_list list_headings(workshop *shop, const item *moved, const bool *present);
/* The best way, or one of WAY_NONE if that is worse than `worst`. */
way find_way(workshop *shop, const item *moved, const bool *present, grade worst);
/* Whether a way that was found among other bodies is still as free. */
bool is_still_open(workshop *shop, const item *moved, const bool *present);
/* Adds the bodies that keep one from leaving as freely as `allowed`. */
void list_hindrances(workshop *shop, uint32_t moved, uint32_t heading, const bool *present, grade allowed,
                     index_array *found, arena *memory);
/* How far the item can go along its way before it meets something; infinite for a free way. */
double room_on_way(workshop *shop, const item *moved, const bool *present);

item item_of_body(uint32_t index, arena *memory);

static inline uint32_t main_body(const item *whole) {
    return whole->bodies.items[0];
}
static inline void set_present(bool *present, const item *whole, bool value) {
    for (size_t i = 0; i < whole->bodies.count; i++)
        present[whole->bodies.items[i]] = value;
}
/* A sub-assembly is a main item, whatever is in it. */
static inline role role_of(const workshop *shop, const item *whole) {
    return whole->bodies.count > 1 ? ROLE_MAIN : shop->stock[main_body(whole)].role;
}
static inline vec3 way_out(const workshop *shop, const item *whole) {
    return heading_vector(&shop->graph, whole->in.heading);
}
bool touches_present(const workshop *shop, const item *whole, const bool *present);

#endif
