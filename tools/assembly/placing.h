/* Choosing how far sliders go: until they are clear of what is placed, and on while that shows more than it costs. */
#ifndef BURIN_PLACING_H
#define BURIN_PLACING_H

#include "tools/assembly/box_pile.h"
#include "tools/assembly/explosion.h"
#include "tools/assembly/relief.h"

enum { SIGHT_POINTS = 64 };

/* A bit for each point that lies behind another body, for each that lies before or behind one, and for each that
 * lies on or beside one. */
typedef struct {
    uint64_t hidden, overlaid, crowded;
} overlap_marks;

/* A body at rest as the eye sees it, in the frame of the view. */
typedef struct {
    relief map; /* only its box, in an island with too many bodies to study */
    vec3 *points;
    vec3 *outwards; /* for each point, the way from the middle of the box, in the picture */
    int point_count;
    double weight;            /* what it is worth to see all of it */
    overlap_marks now, trial; /* with what is placed, and with a batch that is being tried */
    bool is_in_trial;
} sight;

typedef struct {
    blocking *known;
    vec3 view[3];
    sight *sights;    /* for each body */
    vec3 *offsets;    /* likewise */
    bool *is_waiting; /* likewise: it has yet to be placed along the axis at hand */
    /* Of the island at hand. */
    double size, gap;
    double halo;     /* the room that a body likes round it in the picture, in which its trails show */
    double crowding; /* 1 with few bodies; with more, each has a lesser claim to the picture */
    bool is_studied;
    lookup outline_numbers; /* by body and axis */
    ARRAY(relief) outlines; /* each has no cells until they are needed */
    arena island_memory;
    /* Of the axis at hand. */
    uint32_t axis;
    bool is_sparse; /* so few bodies move along it that no relief would repay its making */
    vec3 frame[3];  /* z is the axis */
    box_pile placed;
    arena memory;
} layout;

/* Sliders that move together, by now as far as those that they rest on. */
typedef struct {
    index_array bodies;
    ARRAY(precedence) precedences;
    int sign;
} batch;

double choose_travel(layout *l, const batch *moved);
/* Makes bodies count as placed, where they now are. */
void settle(layout *l, const uint32_t *bodies, size_t count);

/* The moves of `a` along the axis that would bring it against `b`; `from` is above `to` if there are none. A body that
 * must pass the other is given a margin all round, and always has some. */
interval collision_range(layout *l, uint32_t a, uint32_t b, bool must_pass);

/* How much further the body that is ahead must go; below zero if it has gone further than it must. */
double travel_needed(layout *l, const precedence *rule);
/* The moves of `own` along the axis that would bring it too near the other; `from` is above `to` if there are none. */
interval barred_travel(layout *l, uint32_t own, uint32_t other);

/* Two bodies that may overlap in the picture. */
typedef struct {
    uint32_t moved, fixed;
} sight_pair;
typedef ARRAY(sight_pair) sight_pairs;
/* What would be lost to the eye if the bodies moved on by `shift`. */
double sight_cost(layout *l, const sight_pairs *pairs, vec3 shift);
double overlap_cost(const sight *seen, overlap_marks marks);
/* Marks what each of the two hides of the other. */
void mark_overlap(layout *l, uint32_t a, uint32_t b);

static inline box3 seen_box(const layout *l, uint32_t index, vec3 shift) {
    return box_moved(l->sights[index].map.box, in_frame(l->view, add(l->offsets[index], shift)));
}

#endif
