/* Joints: which body sits in or on which, and along what axis. */
#ifndef BURIN_JOINTS_H
#define BURIN_JOINTS_H

#include "format/base/sets.h"
#include "tools/assembly/bodies.h"

/* A heading is twice the number of one of the assembly's axes, plus 1 if it runs against that axis. Directions that are
 * nearly the same share a heading, so `h ^ 1` is the opposite and parallel ones compare equal when halved. */
static inline bool are_parallel(uint32_t a, uint32_t b) {
    return a / 2 == b / 2;
}

typedef struct {
    uint16_t kind, flags;         /* as in plate_joint */
    uint32_t bodies[2], parts[2]; /* a pin and what is round it, or two that lie on each other */
    vec3 point;                   /* the middle of the hole, or a point of the seat */
    vec3 axis;                    /* toward a pin's head; for the others, the way that the first leaves the second */
    uint32_t heading;             /* of the axis */
    double radius, length;
    double area;         /* of a seat */
    bool is_loose;       /* a seat across a gap, for a body that touches nothing. It is not stored. */
    bool is_groove;      /* a screw in a long open slot, which does not say where along it the screw is */
    const cylinder *pin; /* of a pin joint */
    uint32_t stack;      /* of a pin joint: those of one pin share it, and follow each other along its axis */
    interval overlap;    /* the radii between which pin and hole may overlap, as threads and press fits do */
} joint;
typedef ARRAY(joint) joint_array;

/* A body that another is joined to, or that is on one pin with it. */
typedef struct {
    uint32_t body;
    uint32_t joint; /* between the two; for a mate, that between their pin and the body whose neighbour this is */
    bool is_mate;
    bool is_located; /* they are on one pin, and neither has a groove for it */
    int side;        /* for a mate: 1 if it lies wholly further along that joint's axis, -1 if wholly before, else 0 */
} neighbour;

typedef struct {
    const body_set *bodies;
    joint_array joints;
    ARRAY(vec3) axes;
    uint32_t *starts; /* of each body's neighbours */
    neighbour *neighbours;
    uint32_t *islands; /* for each body: those that are joined, however indirectly, share a number */
    uint32_t island_count;
    arena memory;
} joint_graph;

/* Free its memory afterwards. */
joint_graph find_joints(const body_set *bodies);
void drop_joints(joint_graph *graph, const bool *is_dropped);
/* Adds an axis if none is near the unit direction. */
uint32_t heading_of(joint_graph *graph, vec3 direction);
/* For two joints of one pin: 1 if the mate lies wholly further along the axis, -1 if wholly before, else 0. */
int side_of_mate(const joint *own, const joint *mate);

static inline vec3 heading_vector(const joint_graph *graph, uint32_t heading) {
    return scale(graph->axes.items[heading / 2], heading % 2 ? -1 : 1);
}
static inline const neighbour *first_neighbour(const joint_graph *graph, uint32_t index) {
    return graph->neighbours + graph->starts[index];
}
/* The heading along which one of a joint's bodies leaves the other. */
static inline uint32_t leaving_heading(const joint *joined, uint32_t index) {
    return joined->heading ^ (joined->bodies[0] != index);
}

/* Stages of find_joints, for one pair of bodies. Each adds to `found`. */
typedef struct {
    const body_set *bodies;
    uint32_t first, second;
    arena *memory;
    joint_array *found;
} body_pair;
/* Pins of the first in the second. */
void find_pin_joints(const body_pair *pair);
/* These two pass over the pair's pin joints, which are those from `first_pin` on. */
void find_aligned_holes(const body_pair *pair, size_t first_pin);
void find_seats(const body_pair *pair, size_t first_pin, double gap);

/* Holes line up if they are no further apart than so many radii. */
#define HOLE_GAP 3.0
/* If they do, fills the joint's parts and geometry. */
bool line_up(const cylinder *a, const cylinder *b, joint *made);

/* How far a ray starts inside a body, since parts that touch often overlap by their tessellation. */
double ray_lead(const body_set *bodies, const body *a, const body *b);

#endif
