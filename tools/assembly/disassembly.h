/* An order in which an assembly can be taken apart. Read backwards, it is an order of assembly. */
#ifndef BURIN_DISASSEMBLY_H
#define BURIN_DISASSEMBLY_H

#include "tools/assembly/blocking.h"

/* A body that leaves, and one that stays and was joined to it or lay behind it. */
typedef struct {
    uint32_t moved, fixed;
    uint32_t joint; /* as in `neighbour`; NONE if `fixed` only lay behind */
    bool is_mate;
} parting;

/* A body, or several as one, leave what is left of their island or of the group that they came off with. */
typedef struct {
    uint32_t heading;
    plate_range bodies, partings;
    double room;    /* how far they can go before they meet something; infinite for a free way */
    bool rises;     /* they are lifted off a building */
    bool is_forced; /* they rub or snap on their way */
} removal;

typedef struct {
    ARRAY(removal) removals; /* a group is taken apart after it has come off */
    index_array bodies;
    ARRAY(parting) partings;
    uint32_t *remains; /* for each body, the largest of those from which it cannot be parted, or else itself */
    arena memory;
} disassembly;

/* The largest body of each island stays. Where a body has a choice, it leaves toward `preferred`. Adds headings to the
 * graph, which is also that of `known`. Free the result's memory afterwards. */
disassembly plan_disassembly(joint_graph *graph, blocking *known, vec3 preferred);

/* What a removal may do. */
typedef struct {
    double share;                                   /* of obstruction that it passes */
    enum { ALONE, WITH_SMALLER, WITH_ANY } company; /* what comes along, of all that is in the way or hangs on it */
    bool slides;                                    /* it need not follow a pin, nor lift off its seat */
    bool stops_short;                               /* only what is near counts as in the way */
    bool leaves_axes;                               /* it may leave the axis of a pin that is out by now */
    bool unsinks;                                   /* it may pass through its alternatives */
    bool rises;                                     /* it goes straight up, and only in a building */
    bool snaps;                                     /* it may leave a peg sideways */
    bool is_for_housed;                             /* only a body that lies inside a much larger one has it */
} licence;

/* The search for what must move with a body. */
typedef struct {
    blocking *known;
    uint32_t *groups; /* for each body, the anchor of those that it is still with, which is the largest and stays */
    index_array members;
    ARRAY(parting) partings;
    double rubbing;         /* the sum of the shares that it passes */
    index_array hindrances; /* what the body itself was found to take along */
    uint32_t *member_marks, *visit_marks, *held_marks, mark, visit;
    index_array path, queue;
    arena *memory;
} group_search;

/* Fills `members`, and `partings` but for what lies behind. False if the body cannot leave that way. */
bool find_group(group_search *search, uint32_t seed, uint32_t heading, const licence *allowed);
/* How far the group that was last found can go. */
double find_room(group_search *s, uint32_t heading, const licence *allowed);
/* Adds the partings from what lies behind the group that was last found. */
void find_bodies_behind(group_search *search, uint32_t heading);

#endif
