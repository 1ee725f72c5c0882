/* What a body that is lifted off a flat seat leaves there: its outline, and the slots of its tabs. */
#ifndef BURIN_FOOTPRINTS_H
#define BURIN_FOOTPRINTS_H

#include "tools/assembly/landings.h"

typedef struct {
    const body_set *bodies;
    uint32_t moved, fixed;
    vec3 point, direction; /* of the seat, and the way off it */
} lifting;

enum { MAX_FOOTPRINT_CORNERS = 20 };

typedef struct {
    uint32_t moved, fixed;
    vec3 middle;
    vec3 corners[MAX_FOOTPRINT_CORNERS]; /* on the seat, as assembled */
    int corner_count;
} footprint;
typedef ARRAY(footprint) footprint_array;

/* It has no corners unless the seat is bare all round it, since walls and edges show the place well enough. */
footprint find_footprint(const lifting *lifted);
/* As find_leads, for leads, tabs and tenons in slots of any shape. */
int find_tabs(const lifting *lifted, vec3 points[MAX_LEADS]);

#endif
