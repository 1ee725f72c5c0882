/* What planning and staging both know of a plate: its bodies, how they are joined, and what each is for. */
#ifndef BURIN_WORKSHOP_H
#define BURIN_WORKSHOP_H

#include "tools/assembly/blocking.h"

typedef enum {
    ROLE_MAIN,
    ROLE_RING,  /* it is small, and sits on one fastener: a washer, nut, spacer or bearing */
    ROLE_DOWEL, /* a fastener with no head */
    ROLE_SCREW
} role;

/* A hole for a screw that the model lacks. Its ends are first the one along the axis, and then the other. */
typedef struct {
    vec3 point, axis;
    double radius;
    bool is_blind[2];      /* one of the joint's own bodies is in a driver's way */
    index_array covers[2]; /* the other bodies that are */
} empty_hole;

typedef struct {
    uint32_t bodies[2];
    const empty_hole *holes;
    size_t hole_count;
} empty_joint;

typedef struct {
    role role;
    uint32_t host;        /* for a fitting, which is pressed or pocketed in one main body: that body; else NONE */
    uint32_t principal;   /* for a spare, which fills the place of another body: that body; else NONE */
    bool is_hidden;       /* by the style, or since it is only lines */
    uint32_t island;      /* bodies that are joined, however indirectly, share it */
    index_array touching; /* those that it is joined to or follows on a screw; or the nearest of another island */
    uint32_t gripped; /* for a screw in one body, whose tip is within another, as in a rail's slot: that; else NONE */
    ARRAY(empty_joint) empty_joints;
} stock_entry;

typedef struct {
    const plate *source;
    rule_list rules;
    style settings;
    scene model;
    body_set bodies;
    joint_graph graph;
    blocking known;
    stock_entry *stock;     /* for each body */
    uint32_t *body_of_part; /* NONE for an assembly */
    uint32_t *own_headings; /* three for each body; NONE until they are needed */
    lookup asked_paths;     /* of body and heading */
    ARRAY(index_array) paths;
    arena memory;
} workshop;

/* The workshop must not move afterwards. Close it after a failure too. */
bool open_workshop(const plate *source, workshop *shop, burin_error *error);
void close_workshop(workshop *shop);

/* Stages of open_workshop. */
void find_spares(workshop *shop);
void find_roles(workshop *shop);
void find_touching(workshop *shop);
void find_gripped(workshop *shop);
void find_empty_joints(workshop *shop);

/* Of the joints that some bodies make with those that are present, among which they are not. */
typedef struct {
    size_t all, covered;
} hole_count;
hole_count count_empty_holes(const workshop *shop, const index_array *moved, const bool *present);

/* Whether the neighbour has a seat on each side of the body, of which this is one. */
bool is_between_walls(const workshop *shop, uint32_t index, const neighbour *wall);
style style_of_body(const workshop *shop, uint32_t index);
/* As the parts list has it. */
const char *label_of(const workshop *shop, uint32_t index);

static inline const body *body_at(const workshop *shop, uint32_t index) {
    return &shop->bodies.items[index];
}
static inline uint32_t unit_of_body(const workshop *shop, uint32_t index) {
    return unit_of(shop->source, body_at(shop, index)->part);
}
/* Whether it has a place of its own in the steps. */
static inline bool is_needed(const workshop *shop, uint32_t index) {
    return !shop->stock[index].is_hidden && shop->stock[index].principal == NONE;
}
static inline const joint *joint_at(const workshop *shop, const neighbour *n) {
    return &shop->graph.joints.items[n->joint];
}
/* Whether the neighbour is round a pin of this body. */
static inline bool is_host(const workshop *shop, uint32_t index, const neighbour *n) {
    return joint_at(shop, n)->pin && joint_at(shop, n)->bodies[0] == index;
}
/* Whether the neighbour is a screw or dowel in this body. */
static inline bool is_fastener_in(const workshop *shop, const neighbour *n) {
    return shop->stock[n->body].role >= ROLE_DOWEL && is_host(shop, n->body, n);
}

#define EACH_NEIGHBOUR(shop, index, n)                                                                                 \
    for (const neighbour *(n) = first_neighbour(&(shop)->graph, index);                                                \
         (n) != first_neighbour(&(shop)->graph, (index) + 1); (n)++)

#endif
