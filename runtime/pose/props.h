/* Entourage: drawings that stand upright and turn to face the viewer. */
#ifndef BURIN_PROPS_H
#define BURIN_PROPS_H

#include "runtime/figure.h"

enum { MARK_UNITS = 16384 };

/* How many props to draw. A plan view, where they would be edge-on, has none. */
size_t shown_props(const figure *shown, const lens *view);
/* The map from a prop's marks, as (x, y, 0), into plate space. */
affine prop_placement(const figure *shown, const lens *view, const plate_prop *prop);

static inline vec3 mark_point(const figure *shown, const affine *placement, size_t mark) {
    return map_point(placement, v3(shown->source->marks.items[mark].x, shown->source->marks.items[mark].y, 0));
}

#endif
