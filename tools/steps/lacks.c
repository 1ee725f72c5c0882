/* What a step needs and the model leaves out: screws for its holes, or something for its screws to bite into. */
#include "tools/steps/wording.h"

/* Holes are in line within a degree, and within this share of the narrower one's radius. They may be so many radii
 * apart, as across a washer or a spacer that is missing too. */
#define IN_LINE_COSINE 0.9998
#define IN_LINE_SHARE 0.4
#define WIDEST_GAP 4
/* A hole that is wider than this share of its body is a bore, and takes no screw. */
#define WIDEST_HOLE 0.15
/* In radii. A screw whose tip stands out further than this is meant to go on into something. */
#define SPARE_THREAD 1.2

static bool are_in_line(const cylinder *a, const cylinder *b) {
    vec3 apart = sub(add_scaled(a->start, a->axis, a->length / 2), add_scaled(b->start, b->axis, b->length / 2));
    return fabs(dot(a->axis, b->axis)) > IN_LINE_COSINE &&
           norm(reject(apart, a->axis)) < IN_LINE_SHARE * min(a->radius, b->radius) &&
           fabs(dot(apart, a->axis)) - (a->length + b->length) / 2 < WIDEST_GAP * max(a->radius, b->radius);
}

/* Whether the two have holes in line on more than one axis. */
static bool share_holes(const body *own, const body *other) {
    const cylinder *first = NULL;
    for (const cylinder *hole = own->holes.items; hole != END_OF(own->holes); hole++) {
        if (2 * hole->radius > WIDEST_HOLE * own->size ||
            (first && distance_to_axis(hole->start, first->start, first->axis) < first->radius))
            continue;
        for (const cylinder *facing = other->holes.items; facing != END_OF(other->holes); facing++) {
            if (!are_in_line(hole, facing))
                continue;
            if (first && first != hole)
                return true;
            first = hole;
        }
    }
    return false;
}

static bool has_fastener(const workshop *shop, uint32_t index) {
    EACH_NEIGHBOUR (shop, index, n)
        if (is_fastener_in(shop, n))
            return true;
    return false;
}

bool lacks_screws(const workshop *shop, const stage *own) {
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        for (const uint32_t *index = moved->what.bodies.items; index != END_OF(moved->what.bodies); index++) {
            const index_array *touching = &shop->stock[*index].touching;
            for (const uint32_t *other = touching->items; other != END_OF(*touching); other++)
                if (own->is_shown[*other] && distance(own->offsets[*other], own->offsets[*index]) > 0 &&
                    !has_fastener(shop, *index) && share_holes(body_at(shop, *index), body_at(shop, *other)))
                    return true;
        }
    return false;
}

/* Its last host is no nut, and is a slot or ends well before its tip. */
static bool bites_into_nothing(const workshop *shop, uint32_t screw) {
    const joint *last = NULL;
    EACH_NEIGHBOUR (shop, screw, n) {
        const joint *j = joint_at(shop, n);
        if (is_host(shop, screw, n) && (!last || dot(sub(j->point, last->point), j->axis) < 0))
            last = j;
    }
    if (!last || (shop->stock[last->bodies[1]].role == ROLE_RING && last->length > last->radius) ||
        shop->stock[last->bodies[1]].host != NONE)
        return false;
    double spare = dot(sub(last->point, last->pin->start), last->axis) - last->length / 2;
    ray_hit ahead = cast_at_body(&shop->bodies, body_at(shop, last->bodies[1]), last->pin->start, scale(last->axis, -1),
                                 4 * last->radius);
    return last->is_groove || (spare > SPARE_THREAD * last->radius && ahead.part == NONE);
}

size_t count_idle_screws(const workshop *shop, const stage *own) {
    size_t count = 0;
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        count += role_of(shop, &moved->what) == ROLE_SCREW && bites_into_nothing(shop, main_body(&moved->what));
    return count;
}
