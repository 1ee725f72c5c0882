/* Coordinate descent on the cost of the whole picture. When a batch is first placed, neither its trails nor what comes
 * after it are known. Only the terms between what moves and what stays are counted, since no other changes. */
#include "tools/assembly/refining.h"

/* What the costs of sight.c count for. With less, parts hide each other to clear a trail; with more, the reverse. */
#define SIGHT_WEIGHT 3.0
/* For a picture that grows by the island's size. With less, parts are drawn small; with more, they stay jammed. */
#define SPRAWL_COST 1.0
/* The shifts that are tried each way grow from half a gap by this factor, up to a share of the island's size. */
#define SHIFT_GROWTH 1.35
#define LONGEST_SHIFT 0.8
/* A lesser gain is the noise of the samples. */
#define LEAST_GAIN 0.02

typedef struct {
    refiner *r;
    const axis_problem *problem;
    index_array moved, fixed;
    sight_pairs pairs;
    ARRAY(interval) barred;
} trial;

/* 1 if all of a leg moves, 0 if all stays, and -1 if it stretches. */
static int motion_of(const refiner *r, const leg *own) {
    return r->is_moved[own->bodies[0]] == r->is_moved[own->bodies[1]] ? r->is_moved[own->bodies[0]] : -1;
}

static double cost_of_leg(const trial *t, const leg *own) {
    const refiner *r = t->r;
    int motion = motion_of(r, own);
    double cost = motion < 0 ? length_cost(r->state, r->places, own) : 0;
    for (size_t i = 0; i < t->moved.count && motion != 1; i++)
        cost += stranger_cost(r->state, r->places, own, t->moved.items[i]);
    for (size_t i = 0; i < t->fixed.count && motion != 0; i++)
        cost += stranger_cost(r->state, r->places, own, t->fixed.items[i]);
    for (const leg *other = r->legs.items; other != END_OF(r->legs) && motion != 0; other++)
        if (motion_of(r, other) == 0 || (other < own && (motion < 0 || motion_of(r, other) < 0)))
            cost += tangle_cost(r->state, own, other);
    return cost;
}

/* Brings the places and the legs' ends up to date, and returns the cost of the picture's size. */
static double try_shift(const trial *t, double shift) {
    refiner *r = t->r;
    layout *l = r->state;
    box3 picture = box_empty();
    for (const uint32_t *own = t->problem->bodies; own != t->problem->bodies + t->problem->body_count; own++) {
        r->places[*own] = in_frame(l->view, add_scaled(l->offsets[*own], l->frame[2], r->is_moved[*own] ? shift : 0));
        picture = box_join(picture, box_moved(l->sights[*own].map.box, r->places[*own]));
    }
    for (leg *own = r->legs.items; own != END_OF(r->legs); own++)
        for (int end = 0; end < 2; end++)
            own->ends[end] = add(own->points[end], r->places[own->bodies[end]]);
    return SPRAWL_COST * l->crowding * norm(lift(flatten(box_size(picture)))) / l->size;
}

static double cost_of_shift(const trial *t, double shift) {
    refiner *r = t->r;
    layout *l = r->state;
    double cost = try_shift(t, shift);
    for (const leg *own = r->legs.items; own != END_OF(r->legs); own++)
        cost += cost_of_leg(t, own);
    return cost + SIGHT_WEIGHT * sight_cost(l, &t->pairs, scale(l->frame[2], shift));
}

/* No precedence may be kept less well than it is, and a body in a hollow keeps its place there. */
static interval allowed_shift(const trial *t) {
    layout *l = t->r->state;
    interval allowed = {-LONGEST_SHIFT * l->size, LONGEST_SHIFT * l->size};
    for (uint32_t i = 0; i < t->problem->precedence_count; i++) {
        const precedence *p = &t->problem->precedences[i];
        if (t->r->is_moved[p->ahead] == t->r->is_moved[p->behind])
            continue;
        if (p->room < INFINITY)
            return (interval){0, 0};
        double slack = max(-travel_needed(l, p), 0);
        if (t->r->is_moved[p->ahead])
            allowed.from = max(-slack, allowed.from);
        else
            allowed.to = min(slack, allowed.to);
    }
    return allowed;
}

static void mark_overlaps_within(layout *l, const index_array *bodies) {
    for (size_t i = 0; i < bodies->count; i++) {
        l->sights[bodies->items[i]].now = (overlap_marks){0};
        for (size_t k = 0; k < i; k++)
            mark_overlap(l, bodies->items[i], bodies->items[k]);
    }
}

static void survey(trial *t, interval allowed) {
    layout *l = t->r->state;
    for (const uint32_t *own = t->problem->bodies; own != t->problem->bodies + t->problem->body_count; own++) {
        index_array *side = t->r->is_moved[*own] ? &t->moved : &t->fixed;
        PUSH(&l->memory, *side, *own);
    }
    mark_overlaps_within(l, &t->moved);
    mark_overlaps_within(l, &t->fixed);
    for (const uint32_t *own = t->moved.items; own != END_OF(t->moved); own++) {
        box3 swept = box_join(seen_box(l, *own, scale(l->frame[2], allowed.from - l->gap)),
                              seen_box(l, *own, scale(l->frame[2], allowed.to + l->gap)));
        for (const uint32_t *other = t->fixed.items; other != END_OF(t->fixed); other++) {
            PUSH(&l->memory, t->pairs, (sight_pair){*own, *other});
            if (boxes_meet(swept, seen_box(l, *other, v3(0, 0, 0))))
                PUSH(&l->memory, t->barred, barred_travel(l, *own, *other));
        }
    }
}

static bool is_barred(const trial *t, double shift) {
    for (const interval *bar = t->barred.items; bar != END_OF(t->barred); bar++)
        if (bar->from < shift && shift < bar->to)
            return true;
    return false;
}

static bool shift_marked(refiner *r, const axis_problem *problem) {
    layout *l = r->state;
    trial t = {.r = r, .problem = problem};
    interval allowed = allowed_shift(&t);
    if (allowed.to - allowed.from < l->gap / 2)
        return false;
    survey(&t, allowed);
    double best = 0;
    double best_cost = cost_of_shift(&t, 0) - LEAST_GAIN;
    for (int sign = -1; sign <= 1; sign += 2) {
        double limit = sign > 0 ? allowed.to : -allowed.from;
        for (int step = 0; l->gap / 2 * pow(SHIFT_GROWTH, step - 1) < limit; step++) {
            double shift = sign * min(l->gap / 2 * pow(SHIFT_GROWTH, step), limit);
            double cost = is_barred(&t, shift) ? INFINITY : cost_of_shift(&t, shift);
            best = cost < best_cost ? shift : best;
            best_cost = min(cost, best_cost);
        }
    }
    for (const uint32_t *own = t.moved.items; own != END_OF(t.moved); own++)
        l->offsets[*own] = add_scaled(l->offsets[*own], l->frame[2], best);
    return best != 0;
}

static void mark_batch(refiner *r, const batch *marked) {
    for (const uint32_t *own = marked->bodies.items; own != END_OF(marked->bodies); own++)
        r->is_moved[*own] = true;
}

static bool comes_off_marked(const refiner *r, const batch *later) {
    for (const precedence *p = later->precedences.items; p != END_OF(later->precedences); p++)
        if (r->is_moved[later->sign > 0 ? p->behind : p->ahead])
            return true;
    return false;
}

/* Each of these two returns whether it marked any more. */
static bool mark_followers(refiner *r, const batch *first, const batch *end) {
    bool has_marked = false;
    for (const batch *later = first; later != end; later++)
        if (!r->is_moved[later->bodies.items[0]] && comes_off_marked(r, later)) {
            mark_batch(r, later);
            has_marked = true;
        }
    return has_marked;
}

/* The middle of the batch, along its own way. */
static double reach_of(const layout *l, const batch *own) {
    vec3 sum = {0};
    for (const uint32_t *index = own->bodies.items; index != END_OF(own->bodies); index++)
        sum = add(sum, add(l->known->graph->bodies->items[*index].centre, l->offsets[*index]));
    return own->sign * dot(sum, l->frame[2]) / (double)own->bodies.count;
}

static bool mark_beyond(refiner *r, const batch *own, const batch *first, const batch *end) {
    bool has_marked = false;
    double reach = reach_of(r->state, own);
    for (const batch *other = first; other != end; other++)
        if (!r->is_moved[other->bodies.items[0]] && other->sign == own->sign && reach_of(r->state, other) > reach) {
            mark_batch(r, other);
            has_marked = true;
        }
    return mark_followers(r, first, end) || has_marked;
}

bool refine_axis(refiner *r, const axis_problem *problem, const batch *batches, size_t count) {
    bool has_moved = false;
    for (size_t i = 0; i < count; i++) {
        for (uint32_t k = 0; k < problem->body_count; k++)
            r->is_moved[problem->bodies[k]] = false;
        mark_batch(r, &batches[i]);
        has_moved |= shift_marked(r, problem);
        has_moved |= mark_followers(r, batches, batches + count) && shift_marked(r, problem);
        has_moved |= mark_beyond(r, &batches[i], batches, batches + count) && shift_marked(r, problem);
        arena_free(&r->state->memory);
    }
    return has_moved;
}

double picture_cost(refiner *r, const axis_problem *island) {
    layout *l = r->state;
    double cost = try_shift(&(trial){.r = r, .problem = island}, 0) + blindness_cost(l, &r->legs);
    index_array all = {0};
    APPEND(&l->memory, all, island->bodies, island->body_count);
    mark_overlaps_within(l, &all);
    for (size_t i = 0; i < all.count; i++)
        cost += SIGHT_WEIGHT * overlap_cost(&l->sights[all.items[i]], l->sights[all.items[i]].now);
    for (const leg *own = r->legs.items; own != END_OF(r->legs); own++) {
        cost += length_cost(l, r->places, own);
        for (size_t i = 0; i < all.count; i++)
            cost += stranger_cost(l, r->places, own, all.items[i]);
        for (const leg *other = r->legs.items; other != own; other++)
            cost += tangle_cost(l, own, other);
    }
    arena_free(&l->memory);
    return cost;
}
