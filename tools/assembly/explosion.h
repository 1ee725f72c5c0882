/* The exploded view. Each link is a linear constraint: two bodies may move apart along its axis and no other way. So
 * along any one axis, the bodies that other links hold together slide as one, and whatever distances the sliders are
 * given, every link holds, loops too. The distances are then chosen for the eye, axis by axis. */
#ifndef BURIN_EXPLOSION_H
#define BURIN_EXPLOSION_H

#include "tools/assembly/disassembly.h"
#include "tools/assembly/footprints.h"

typedef struct {
    uint32_t bodies[2];
    uint32_t axis; /* NONE where they may not move apart at all */
} axial_link;

/* One body must go further along an axis than another. */
typedef struct {
    uint32_t ahead, behind, axis;
    double room;    /* but by less than this */
    bool must_pass; /* it must come right out of the other, and not only keep clear of it */
} precedence;

typedef struct {
    ARRAY(axial_link) links;
    ARRAY(precedence) precedences;
    bool *is_broken; /* for each joint: a pin's, whose bodies do not stay on its axis */
    parting *seats;  /* for each removal, the pair that it is chiefly a parting of */
    bool *is_pinned; /* for each removal: it follows a pin */
} constraints;

constraints find_constraints(const joint_graph *graph, const disassembly *order, arena *memory);

/* Bodies that slide as one along an axis. Those of rank 0 stay, and each other moves off those of lower rank. */
typedef struct {
    const uint32_t *bodies;
    uint32_t body_count;
    uint32_t main; /* the largest */
    uint32_t rank;
    int sign; /* along the axis or against it */
} slider;

typedef struct {
    slider *items;
    uint32_t count;
    uint32_t *of_bodies; /* for the island's bodies; the caller's array, for all bodies */
    buckets precedences; /* for each slider, those with one of lower rank */
} slider_set;

/* An island's share of the constraints, with only the precedences of one axis. */
typedef struct {
    const uint32_t *bodies;
    uint32_t body_count, anchor, axis;
    const axial_link *links;
    uint32_t link_count;
    const precedence *precedences;
    uint32_t precedence_count;
} axis_problem;

slider_set find_sliders(const body_set *bodies, const axis_problem *problem, uint32_t *of_bodies, arena *memory);

typedef struct {
    uint32_t body;
    vec3 point; /* as assembled */
} stop;

typedef struct {
    const stop *stops; /* in no order */
    uint32_t stop_count;
    vec3 axis;
} trail;
typedef ARRAY(trail) trail_array;

/* Fills each body's offset within its island, for an eye in a unit direction. The offsets start as zero. Returns how
 * hard the picture is to read, as far as its islands are small enough to tell. */
double lay_out(blocking *known, const constraints *rules, const trail_array *trails, vec3 toward_eye, vec3 *offsets);
/* Moves the islands apart, but for the spares, and adds those moves to `offsets`. */
void spread_islands(const joint_graph *graph, const parting *spares, vec3 *offsets, vec3 *island_offsets);

typedef struct {
    const joint_graph *graph;
    const disassembly *order;
    const constraints *rules;
    const vec3 *offsets, *island_offsets;
} explosion;

/* Those within islands. While the offsets are zero, it also lists some that a move across them will rule out. */
trail_array list_trails(const explosion *planned, footprint_array *footprints, arena *memory);
/* A stage of that, for joints of holes. */
void add_hole_trails(const body_set *bodies, const joint_array *holes, trail_array *trails, arena *memory);
/* In their order along the axis, once they have moved. */
const stop *sorted_stops(const trail *whole, const vec3 *offsets, arena *memory);
void store_trails(const explosion *planned, plate *target);

#endif
