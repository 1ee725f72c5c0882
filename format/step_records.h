/* Records that pose the steps of an assembly. Views are counted from 0, in the order in which the style names them. */
#ifndef BURIN_STEP_RECORDS_H
#define BURIN_STEP_RECORDS_H

#include "format/base/vector.h"

enum {
    STEP_NEW = 1,   /* the part is put in here, and is emphasised */
    STEP_SPARE = 2, /* it may take the place of another, and stands beside that */
    STEP_TWIN = 4   /* it belongs to a further copy of the sub-assembly, and is not drawn */
};

/* How a part stands in a run of views. They are in the order of their parts. */
typedef struct {
    uint32_t part, flags;
    uint32_t first_view, view_count;
    float3 move;
} plate_step;

/* Each end lies in plate space as assembled, and moves with its part. */
typedef struct {
    uint32_t view;
    uint32_t flags; /* TRAIL_OUTLINES: it is a side of the second part's footprint, and moves with the first */
    uint32_t parts[2];
    float3 ends[2];
} plate_step_trail;

#endif
