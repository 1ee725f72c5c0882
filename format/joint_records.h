/* Records that say how parts are joined. */
#ifndef BURIN_JOINT_RECORDS_H
#define BURIN_JOINT_RECORDS_H

#include "format/base/vector.h"

/* A pin in a hole, two faces in contact, and two empty holes in line. */
enum { JOINT_PIN, JOINT_SEAT, JOINT_HOLES, JOINT_KINDS };
enum {
    JOINT_FASTENER = 1, /* the pin is all that its part is: a screw, dowel or shaft, and no peg of something larger */
    JOINT_HEAD = 2      /* the pin has a head that does not pass through this hole */
};

/* In plate space, as assembled. */
typedef struct {
    uint16_t kind, flags;
    uint32_t part, other; /* a pin and what is round it, or two parts that lie on each other */
    float3 point;         /* the middle of the hole or between the holes, or a point of the seat */
    float3 axis;          /* toward a pin's head; for the others, the way that `part` leaves `other` */
    float radius, length; /* the pin's, and how much of it is in the hole; the narrower hole's, and the gap; or 0 */
} plate_joint;

enum {
    TRAIL_STARTS = 1,  /* the stop is the first of a trail */
    TRAIL_STAYS = 2,   /* it does not move with its part */
    TRAIL_OUTLINES = 4 /* on a first stop: the trail is a side of a footprint */
};

/* A stop of a trail, in plate space as assembled. A trail is one straight line from the first of its stops whose part
 * is shown to the last. */
typedef struct {
    uint32_t part, flags;
    float3 point;
} plate_trail;

#endif
