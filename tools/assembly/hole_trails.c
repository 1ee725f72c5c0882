/* Trails through empty holes, where a model leaves its screws out. Holes on one axis share a trail, which stands out of
 * the outermost ones so that it is seen to pass through them and not behind. */
#include "tools/assembly/explosion.h"

/* In radii: how far a trail stands out of a hole, and the deepest hole that it is carried through. */
#define STUB_LENGTH 7.0
#define DEEPEST_HOLE 12.0
/* Holes are on one axis if they are off it by less than this share of the radius. */
#define COAXIAL_SHARE 0.5
/* Each hole of a body is held against so many before it. A sieve's are on no common axes anyway. */
enum { MAX_COMPARED = 64 };

static uint32_t *join_coaxial(const body_set *bodies, const joint_array *holes, arena *memory) {
    uint32_t *homes = TAKE(memory, uint32_t, 2 * holes->count);
    for (size_t i = 0; i < 2 * holes->count; i++)
        homes[i] = holes->items[i / 2].bodies[i % 2];
    buckets ends = fill_buckets(memory, homes, 2 * holes->count, bodies->count);
    uint32_t *sets = sets_create(memory, holes->count);
    for (uint32_t i = 0; i < 2 * holes->count; i++) {
        const joint *own = &holes->items[ends.items[i] / 2];
        for (uint32_t k = i; k-- > ends.starts[homes[ends.items[i]]] && i - k < MAX_COMPARED;) {
            const joint *other = &holes->items[ends.items[k] / 2];
            if (fabs(dot(own->axis, other->axis)) > 0.999 && distance_to_axis(own->point, other->point, other->axis) <
                                                                 COAXIAL_SHARE * min(own->radius, other->radius))
                join_sets(sets, ends.items[i] / 2, ends.items[k] / 2);
        }
    }
    return sets;
}

/* The end of the trail beyond the outer one of a joint's bodies; its own point if that body's hole is blind or deep. */
static stop stub_of(const body_set *bodies, const joint *hole, vec3 outward) {
    uint32_t index = hole->bodies[dot(hole->axis, outward) < 0];
    const body *own = &bodies->items[index];
    double depth = dot(sub(own->centre, hole->point), outward) + length_along(own, outward) / 2;
    bool is_open =
        depth < DEEPEST_HOLE * hole->radius && cast_at_body(bodies, own, hole->point, outward, INFINITY).part == NONE;
    return (stop){index, add_scaled(hole->point, outward, is_open ? depth + STUB_LENGTH * hole->radius : 0)};
}

void add_hole_trails(const body_set *bodies, const joint_array *holes, trail_array *trails, arena *memory) {
    uint32_t *sets = join_coaxial(bodies, holes, memory);
    uint32_t count = number_sets(sets, holes->count);
    buckets members = fill_buckets(memory, sets, holes->count, count);
    for (uint32_t set = 0; set < count; set++) {
        const joint *ends[2] = {&holes->items[members.items[members.starts[set]]]};
        vec3 axis = ends[0]->axis;
        ends[1] = ends[0];
        ARRAY(stop) stops = {0};
        for (uint32_t i = members.starts[set]; i < members.starts[set + 1]; i++) {
            const joint *own = &holes->items[members.items[i]];
            for (int side = 0; side < 2; side++) {
                PUSH(memory, stops, (stop){own->bodies[!side], own->point});
                ends[side] = dot(sub(own->point, ends[side]->point), axis) * (side ? 1 : -1) > 0 ? own : ends[side];
            }
        }
        for (int side = 0; side < 2; side++)
            PUSH(memory, stops, stub_of(bodies, ends[side], scale(axis, side ? 1 : -1)));
        PUSH(memory, *trails, (trail){stops.items, (uint32_t)stops.count, axis});
    }
}
