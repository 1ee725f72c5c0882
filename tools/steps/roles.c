/* What each body is for, and which others it rests against. */
#include "tools/steps/workshop.h"

#include <stdlib.h>
#include <string.h>

/* How the parts list ends the name of a kind that fills another's place. */
#define IN_PLACE_OF " (in place of no. "
/* Identical bodies whose middles are nearer than this share of their size are one body filed twice. */
#define DOUBLE_DISTANCE 1e-3
/* Across, in radii of its fastener. A wide washer or a small ball bearing has 6; a plate on one screw has more. */
#define RING_SIZE 7.5
/* A fitting is less bulky than this share of its host. */
#define FITTING_BULK 0.6

/* The first unit of each kind, in the order of the parts list. */
static index_array list_kinds(workshop *shop) {
    index_array kinds = {0};
    for (uint32_t i = 0; i < shop->source->units.count; i++)
        if (shop->source->units.items[i].kind == i)
            PUSH(&shop->memory, kinds, i);
    return kinds;
}

static uint32_t replaced_kind(const workshop *shop, const index_array *kinds, uint32_t index) {
    const char *mark = strstr(shop->model.parts.items[unit_of_body(shop, index)].label, IN_PLACE_OF);
    size_t number = mark ? strtoul(mark + strlen(IN_PLACE_OF), NULL, 10) : 0;
    return number && number <= kinds->count ? kinds->items[number - 1] : NONE;
}

static bool is_double(const body *own, const body *other) {
    double slack = DOUBLE_DISTANCE * own->size;
    return own->kind == other->kind && distance(own->bounds.min, other->bounds.min) < slack &&
           distance(own->bounds.max, other->bounds.max) < slack && own->samples.count && other->samples.count &&
           distance(widen(own->samples.items->point), widen(other->samples.items->point)) < slack;
}

void find_spares(workshop *shop) {
    index_array kinds = list_kinds(shop);
    index_array near = {0};
    for (uint32_t i = 0; i < shop->bodies.count; i++) {
        const body *own = body_at(shop, i);
        uint32_t kind = replaced_kind(shop, &kinds, i);
        double least = own->size / 2;
        bvh_in_box(&shop->bodies.tree, own->bounds, &shop->memory, &near);
        for (const uint32_t *k = near.items; k != END_OF(near); k++) {
            const body *other = body_at(shop, *k);
            bool is_replaced = other->kind == kind || (*k < i && is_double(own, other));
            if (*k != i && is_replaced && is_needed(shop, *k) && distance(own->centre, other->centre) < least) {
                least = distance(own->centre, other->centre);
                shop->stock[i].principal = *k;
            }
        }
    }
    for (uint32_t i = 0; i < shop->bodies.count; i++) {
        uint32_t *principal = &shop->stock[i].principal;
        while (*principal != NONE && shop->stock[*principal].principal != NONE)
            *principal = shop->stock[*principal].principal;
    }
}

static bool is_ring(const workshop *shop, uint32_t index) {
    uint32_t fastener = NONE;
    bool is_small = false;
    EACH_NEIGHBOUR (shop, index, n) {
        if (!is_fastener_in(shop, n) || !is_needed(shop, n->body))
            continue;
        if (fastener != NONE && fastener != n->body)
            return false;
        fastener = n->body;
        is_small = max_component(body_at(shop, index)->extent) < RING_SIZE * joint_at(shop, n)->radius;
    }
    return is_small;
}

bool is_between_walls(const workshop *shop, uint32_t index, const neighbour *wall) {
    EACH_NEIGHBOUR (shop, index, n)
        if (n->body == wall->body && joint_at(shop, n)->kind == JOINT_SEAT &&
            joint_at(shop, wall)->kind == JOINT_SEAT &&
            (leaving_heading(joint_at(shop, n), index) ^ 1) == leaving_heading(joint_at(shop, wall), index))
            return true;
    return false;
}

/* A bush or an insert is pressed into its host, and a nut may lie between the walls of a slot. */
static uint32_t find_host(const workshop *shop, uint32_t index) {
    const body *own = body_at(shop, index);
    uint32_t host = NONE;
    EACH_NEIGHBOUR (shop, index, n) {
        bool is_pressed = is_host(shop, index, n) && joint_at(shop, n)->pin->profile;
        if (!is_needed(shop, n->body) ||
            !(is_pressed || (shop->stock[index].role == ROLE_RING && is_between_walls(shop, index, n))))
            continue;
        if ((host != NONE && host != n->body) || shop->stock[n->body].role != ROLE_MAIN ||
            own->bulk > FITTING_BULK * body_at(shop, n->body)->bulk)
            return NONE;
        host = n->body;
    }
    return host;
}

void find_roles(workshop *shop) {
    size_t count = shop->bodies.count;
    for (uint32_t i = 0; i < count; i++)
        EACH_NEIGHBOUR (shop, i, n)
            if (is_fastener(body_at(shop, i)) && is_host(shop, i, n))
                shop->stock[i].role = body_at(shop, i)->pins.items[0].has_head ? ROLE_SCREW : ROLE_DOWEL;
    for (uint32_t i = 0; i < count; i++)
        if (shop->stock[i].role == ROLE_MAIN && is_ring(shop, i))
            shop->stock[i].role = ROLE_RING;
    for (uint32_t i = 0; i < count; i++)
        if (shop->stock[i].role <= ROLE_RING)
            shop->stock[i].host = find_host(shop, i);
}

static void let_touch(workshop *shop, uint32_t *sets, uint32_t a, uint32_t b) {
    index_array *known = &shop->stock[a].touching;
    for (size_t i = 0; i < known->count; i++)
        if (known->items[i] == b)
            return;
    PUSH(&shop->memory, *known, b);
    PUSH(&shop->memory, shop->stock[b].touching, a);
    join_sets(sets, a, b);
}

/* The gap between their boxes, and a little of that between their middles to settle ties. */
static double remoteness(const body *a, const body *b) {
    vec3 gaps = max3(max3(sub(a->bounds.min, b->bounds.max), sub(b->bounds.min, a->bounds.max)), v3(0, 0, 0));
    return norm(gaps) + 0.05 * distance(a->centre, b->centre);
}

/* Prim's algorithm, in which bodies that are joined already are no distance apart. */
static void bridge_islands(workshop *shop, uint32_t *sets, uint32_t first) {
    size_t count = shop->bodies.count;
    double *gaps = TAKE(&shop->memory, double, count);
    uint32_t *nearest = TAKE_ZEROED(&shop->memory, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        gaps[i] = is_needed(shop, (uint32_t)i) ? INFINITY : NAN;
    for (uint32_t next = first; next != NONE;) {
        uint32_t last = next;
        gaps[last] = NAN;
        next = NONE;
        for (uint32_t i = 0; i < count; i++) {
            if (isnan(gaps[i]))
                continue;
            double gap = set_of(sets, i) == set_of(sets, last) ? -1 : remoteness(body_at(shop, i), body_at(shop, last));
            if (gap < gaps[i]) {
                gaps[i] = gap;
                nearest[i] = last;
            }
            next = next == NONE || gaps[i] < gaps[next] ? i : next;
        }
        if (next != NONE && set_of(sets, next) != set_of(sets, first))
            let_touch(shop, sets, next, nearest[next]);
    }
}

void find_touching(workshop *shop) {
    uint32_t *sets = sets_create(&shop->memory, shop->bodies.count);
    const joint *before = NULL;
    for (const joint *j = shop->graph.joints.items; j != END_OF(shop->graph.joints); j++) {
        if (!is_needed(shop, j->bodies[0]) || !is_needed(shop, j->bodies[1]))
            continue;
        let_touch(shop, sets, j->bodies[0], j->bodies[1]);
        if (j->pin && before && before->pin == j->pin && j->flags & JOINT_FASTENER && before->bodies[1] != j->bodies[1])
            let_touch(shop, sets, before->bodies[1], j->bodies[1]);
        before = j;
    }
    uint32_t largest = NONE;
    for (uint32_t i = 0; i < shop->bodies.count; i++) {
        shop->stock[i].island = set_of(sets, i);
        if (is_needed(shop, i) && (largest == NONE || body_at(shop, i)->bulk > body_at(shop, largest)->bulk))
            largest = i;
    }
    bridge_islands(shop, sets, largest);
}

/* A joint of a screw with the one body that it is in, besides washers; or NULL. */
static const joint *only_hold(const workshop *shop, uint32_t screw) {
    const joint *found = NULL;
    EACH_NEIGHBOUR (shop, screw, n) {
        if (!is_host(shop, screw, n) || shop->stock[n->body].role == ROLE_RING)
            continue;
        if (found && found->bodies[1] != n->body)
            return NULL;
        found = joint_at(shop, n);
    }
    return found;
}

static bool is_within_box(const body *whole, vec3 point, double margin) {
    return max_component(sub(absolute(in_frame(whole->axes, sub(point, whole->centre))), scale(whole->extent, 0.5))) <
           margin;
}

/* A set screw, or one for a slot's nut that the model lacks, ends at or in a neighbour of its host. A screw for a wall
 * ends in the open, and one whose head is within the neighbour's box too merely lies in its hollow. */
void find_gripped(workshop *shop) {
    for (uint32_t i = 0; i < shop->bodies.count; i++) {
        const joint *held = shop->stock[i].role == ROLE_SCREW ? only_hold(shop, i) : NULL;
        if (!held)
            continue;
        vec3 head = add_scaled(held->pin->start, held->pin->axis, held->pin->length);
        const index_array *touching = &shop->stock[held->bodies[1]].touching;
        for (const uint32_t *other = touching->items; other != END_OF(*touching); other++)
            if (shop->stock[*other].role == ROLE_MAIN &&
                is_within_box(body_at(shop, *other), held->pin->start, held->radius / 2) &&
                !is_within_box(body_at(shop, *other), head, 0))
                shop->stock[i].gripped = *other;
    }
}
