/* What a step needs and the model leaves out: screws for its holes, or something for its screws to bite into. */
#include "tools/steps/wording.h"

/* In radii. A screw whose tip stands out further than this is meant to go on into something. */
#define SPARE_THREAD 1.2

size_t count_missing_screws(const stage *own) {
    size_t count = 0;
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        count += moved->empty_holes;
    return count;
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
