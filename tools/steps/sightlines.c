/* What shows in a step's picture, by rays from a few points of each new part. */
#include "tools/steps/stage.h"

/* With fewer, a screw behind a leg is taken to show; time grows with them. */
enum { SAMPLES = 20, SAMPLES_OF_A_FASTENER = 8, MAX_LANDINGS = 4, TRAIL_POINTS = 12, LIFTS = 3 };

static bool meets_hider(const sightline *look, vec3 start, vec3 direction) {
    const body_set *bodies = &look->shop->bodies;
    for (uint32_t i = 0; i < bodies->count; i++) {
        if (!look->hiders[i])
            continue;
        const body *other = &bodies->items[i];
        vec3 own_start = sub(start, look->own->offsets[i]);
        if (distance_to_axis(other->centre, own_start, direction) < other->size / 2 &&
            cast_at_body(bodies, other, own_start, direction, INFINITY).part != NONE)
            return true;
    }
    return false;
}

static double share_meeting(const sightline *look, const item *whole, vec3 direction) {
    int count = role_of(look->shop, whole) == ROLE_MAIN ? SAMPLES : SAMPLES_OF_A_FASTENER;
    int met = 0;
    for (int i = 0; i < count; i++) {
        /* Half of them are on the main body. */
        uint32_t index = whole->bodies.items[i % 2 ? (size_t)(i / 2) % whole->bodies.count : 0];
        const body *own = body_at(look->shop, index);
        if (!own->samples.count)
            continue;
        size_t at =
            own->part_count > 1 ? (size_t)i * own->samples.count / (size_t)count : (size_t)i % own->samples.count;
        met += meets_hider(look, add(widen(own->samples.items[at].point), look->own->offsets[index]), direction);
    }
    return (double)met / count;
}

double share_unseen(const sightline *look, const item *whole) {
    return share_meeting(look, whole, look->eye);
}

double share_covering(const sightline *look, const item *whole) {
    return share_meeting(look, whole, scale(look->eye, -1));
}

/* The end of the trail just above it counts too. */
static double share_of_mouth_seen(const sightline *look, const landing *l, vec3 outward, double height) {
    static const double lifts[LIFTS] = {0.3, 1.2, 3};
    vec3 point = add(l->point, look->own->offsets[l->other]);
    double seen = 0;
    for (size_t i = 0; i < LIFTS; i++)
        seen += !meets_hider(look, add_scaled(point, outward, height + lifts[i] * l->width), look->eye);
    return seen / LIFTS;
}

static double height_of(const sightline *look, const mover *moved, const landing *l, bool from_behind) {
    double along = dot(add(l->point, look->own->offsets[l->other]), moved->direction);
    return from_behind ? -along - l->mouths.from : along + l->mouths.to;
}

/* Of the holes in one stack, only the outermost has a mouth. */
static bool is_outermost(const sightline *look, const mover *moved, const landing *l, bool from_behind) {
    for (const landing *other = moved->landings.items; other != END_OF(moved->landings); other++)
        if (distance_to_axis(other->point, l->point, moved->direction) < l->width &&
            height_of(look, moved, other, from_behind) > height_of(look, moved, l, from_behind))
            return false;
    return true;
}

double share_of_landings_seen(const sightline *look, const mover *moved, bool from_behind) {
    vec3 outward = scale(moved->direction, from_behind ? -1 : 1);
    double seen = 0;
    int count = 0;
    for (const landing *l = moved->landings.items; l != END_OF(moved->landings) && count < MAX_LANDINGS; l++) {
        if (!is_outermost(look, moved, l, from_behind))
            continue;
        seen += share_of_mouth_seen(look, l, outward, from_behind ? -l->mouths.from : l->mouths.to);
        count++;
    }
    return count ? seen / count : 1;
}

double length_of_trail_seen(const sightline *look, const mover *moved) {
    double sum = 0;
    int count = 0;
    for (const landing *l = moved->landings.items; l != END_OF(moved->landings) && count < MAX_LANDINGS; l++) {
        if (!is_outermost(look, moved, l, false))
            continue;
        vec3 start = add_scaled(add(l->point, look->own->offsets[l->other]), moved->direction, l->mouths.to);
        vec3 end = add(l->own_point, look->own->offsets[l->own]);
        int seen = 0;
        for (int k = 0; k < TRAIL_POINTS; k++)
            seen += !meets_hider(look, lerp(start, end, (k + 0.5) / TRAIL_POINTS), look->eye);
        sum += norm(reject(sub(end, start), look->eye)) * seen / TRAIL_POINTS;
        count++;
    }
    return count ? sum / count : INFINITY;
}
