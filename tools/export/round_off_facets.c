/* The rims of a cylinder that is seen end on are seldom divided alike, so each shows slivers of the other, and so do
 * the facets between them. Whatever lies within the depth of those facets is a piece of the one circle. */
#include "tools/base/bvh.h"
#include "tools/export/cad_shapes.h"

/* In radians. No facet spans more. */
#define WIDEST_FACET RADIANS(50)
enum { SAMPLES = 4 };

static double angle_on(const known_circle *round, vec2 point) {
    return atan2(point.y - round->centre.y, point.x - round->centre.x);
}

/* False unless all of the curve lies among the cylinder's facets. */
static bool arc_for(const cad_view *view, const known_circle *round, const curve *own, curve *found) {
    int samples = SAMPLES * (own->kind == CURVE_ARC ? (int)clamp(ceil(own->arc.sweep), 1, 7) : 1);
    double from = angle_on(round, own->start);
    double sweep = 0;
    for (int i = 0; i <= samples; i++) {
        vec2 point = curve_point(own, (double)i / samples);
        double height = distance2(point, round->centre) - round->radius;
        double angle = angle_on(round, point);
        bool is_end = i == 0 || i == samples;
        if (!(height <= round->height + view->reach && height >= -round->depth - view->reach) ||
            (!is_end && !(round->sectors & sector_at(angle))))
            return false;
        sweep += remainder(angle - from - sweep, 2 * PI);
    }
    from += min(sweep, 0);
    *found = arc_of((ellipse){round->centre, round->radius, round->radius, 0}, from - 2 * PI * floor(from / (2 * PI)),
                    min(fabs(sweep), 2 * PI));
    return own->kind == CURVE_ARC || fabs(sweep) < WIDEST_FACET;
}

static double offset_of(const known_circle *round, const curve *own) {
    return fabs(distance2(own->start, round->centre) - round->radius) +
           fabs(distance2(own->end, round->centre) - round->radius);
}

/* An arc of another circle round the same centre is that circle's, however near. */
static bool is_concentric(const cad_view *view, const known_circle *round, const curve *own) {
    return own->kind == CURVE_ARC && distance2(own->arc.shape.centre, round->centre) <= view->reach &&
           fabs(own->arc.shape.major - round->radius) > max(view->reach, round->depth / 2);
}

static box3 bounds_of(const void *cylinders, uint32_t index) {
    const known_circle *round = (const known_circle *)cylinders + index;
    return box_grown(box_at(lift(round->centre)), round->radius + round->height);
}

void round_off_facets(cad_view *target, const known_circle *cylinders, size_t count) {
    bvh tree = bvh_build(target->memory, count, bounds_of, cylinders);
    index_array near = {0};
    for (size_t i = 0; i < target->arcs.count + target->lines.count; i++) {
        cad_shape *own = shape_at(target, i);
        curve given = own->shape;
        double min_offset = INFINITY;
        if (!is_edge(own))
            continue;
        bvh_in_box(&tree, box_grown(box_at(lift(given.start)), target->reach), target->memory, &near);
        for (const uint32_t *index = near.items; index != END_OF(near); index++) {
            const known_circle *round = &cylinders[*index];
            curve found;
            if (offset_of(round, &given) >= min_offset || is_concentric(target, round, &given) ||
                !arc_for(target, round, &given, &found))
                continue;
            min_offset = offset_of(round, &given);
            own->shape = found;
            own->is_known = true;
            own->layer = own->layer == LINE_TANGENT ? LINE_SILHOUETTE : own->layer;
        }
    }
    size_t kept = 0;
    for (const cad_shape *own = target->lines.items; own != END_OF(target->lines); own++) {
        if (own->shape.kind == CURVE_LINE)
            target->lines.items[kept++] = *own;
        else if (own->shape.arc.sweep > 0)
            PUSH(target->memory, target->arcs, *own);
    }
    target->lines.count = kept;
}
