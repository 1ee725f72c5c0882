#include "tools/assembly/placing.h"

#include <stdlib.h>

/* Besides the island's own gap, two bodies are apart by this share of the smaller one's size. */
#define BODY_GAP 0.13
/* A gap that runs toward the eye looks short, and is made up to so many times longer. */
#define MAX_STRETCH 1.6
/* A body that passes another keeps this share of its width from it, or a screw would stop in its counterbore. */
#define PASSING_MARGIN 0.25
/* Outlines that overlap by less than this share only touch. */
#define TOUCHING_SHARE 0.02
/* A relief's cell, as a share of its body's size. */
#define CELL_SHARE (1.0 / 64)
/* A body in a hollow takes at most this share of the way to the far wall. */
#define ROOM_SHARE 0.85
/* A batch goes up to this share of the island's size further than it must, in so many steps. To go the island's size
 * costs a large body as much as to hide so many bodies by a share of 1. Less, and the figure sprawls; more, and parts
 * stay hidden.
 */
#define LONGEST_DETOUR 0.7
#define DETOUR_COST 3.0
/* A smaller body goes more cheaply, down to this share of the island's size; below it, chips would fly off their board.
 */
#define LEAST_PRICED_SIZE 0.1
enum { DETOUR_STEPS = 28 };

static uint32_t outline_of(layout *l, uint32_t index) {
    const body_set *bodies = l->known->graph->bodies;
    uint32_t key[2] = {index, l->axis};
    uint32_t number = lookup_add(&l->island_memory, &l->outline_numbers, key, sizeof key);
    if (number == l->outlines.count)
        PUSH(&l->island_memory, l->outlines,
             (relief){.box = box_in_frame(bodies->source, &bodies->items[index], l->frame)});
    return number;
}

static double outline_area(box3 box) {
    return box_size(box).x * box_size(box).y;
}

/* The body with the smaller outline counts as its box, and the other as its relief. */
interval collision_range(layout *l, uint32_t a, uint32_t b, bool must_pass) {
    uint32_t numbers[2] = {outline_of(l, a), outline_of(l, b)};
    bool is_swapped = outline_area(l->outlines.items[numbers[0]].box) > outline_area(l->outlines.items[numbers[1]].box);
    uint32_t small = is_swapped ? b : a;
    uint32_t large = is_swapped ? a : b;
    relief *map = &l->outlines.items[numbers[!is_swapped]];
    box3 box = box_moved(l->outlines.items[numbers[is_swapped]].box,
                         in_frame(l->frame, sub(l->offsets[small], l->offsets[large])));
    double width = min(box_size(box).x, box_size(box).y);
    box3 under = box_grown(box, width * (must_pass ? PASSING_MARGIN : -TOUCHING_SHARE));
    box3 common = box_common(under, map->box);
    interval heights = {INFINITY, -INFINITY};
    if (common.min.x < common.max.x && common.min.y < common.max.y) {
        const body_set *bodies = l->known->graph->bodies;
        if (!map->cells && !l->is_sparse)
            *map = make_relief(bodies->source, &bodies->items[large], l->frame, map->box,
                               CELL_SHARE * bodies->items[large].size, &l->island_memory);
        heights = l->is_sparse ? probe_heights(bodies->source, &bodies->items[large], l->frame, under)
                               : heights_over(map, under);
    }
    if (must_pass && heights.from > heights.to)
        heights = (interval){map->box.min.z, map->box.max.z};
    interval range = {heights.from - box.max.z, heights.to - box.min.z};
    return is_swapped ? (interval){-range.to, -range.from} : range;
}

static double gap_between(const layout *l, uint32_t a, uint32_t b) {
    const body *bodies = l->known->graph->bodies->items;
    double shortening = norm(cross(l->frame[2], l->view[2]));
    return (l->gap + BODY_GAP * min(bodies[a].size, bodies[b].size)) / max(shortening, 1 / MAX_STRETCH);
}

double travel_needed(layout *l, const precedence *rule) {
    double gap = gap_between(l, rule->ahead, rule->behind);
    double apart = dot(sub(l->offsets[rule->ahead], l->offsets[rule->behind]), l->frame[2]);
    return max(collision_range(l, rule->ahead, rule->behind, rule->must_pass).to + gap,
               (rule->must_pass ? gap : 0) - apart);
}

/* From the travel that takes the batch past what it comes off, to that at which it meets a far wall. */
static interval allowed_travel(layout *l, const batch *moved) {
    interval allowed = {0, INFINITY};
    const body *bodies = l->known->graph->bodies->items;
    for (const precedence *p = moved->precedences.items; p != END_OF(moved->precedences); p++) {
        double gap = gap_between(l, p->ahead, p->behind);
        allowed.from = max(travel_needed(l, p), allowed.from);
        if (p->room == INFINITY)
            continue;
        double length =
            length_along(&bodies[bodies[p->ahead].size < bodies[p->behind].size ? p->ahead : p->behind], l->frame[2]);
        allowed.to = min(min(ROOM_SHARE * p->room, length + gap), allowed.to);
    }
    return allowed;
}

/* Bodies that lie side by side as assembled may slide past each other, however closely. */
static bool slide_freely(layout *l, uint32_t a, uint32_t b) {
    if (norm(reject(sub(l->offsets[a], l->offsets[b]), l->frame[2])) > 1e-9 * l->size)
        return false;
    for (uint32_t heading = 2 * l->axis; heading < 2 * l->axis + 2; heading++) {
        obstruction met = find_obstruction(l->known, a, b, heading);
        if (met.share > STRAY_SHARE || met.overlaps)
            return false;
    }
    return true;
}

typedef struct {
    ARRAY(interval) barred; /* travels, by their starts */
    sight_pairs pairs;
    index_array near;
} corridor;

static int compare_starts(const void *first, const void *second) {
    const interval *a = first;
    const interval *b = second;
    return (a->from > b->from) - (a->from < b->from);
}

interval barred_travel(layout *l, uint32_t own, uint32_t other) {
    interval range = collision_range(l, own, other, false);
    if (range.from > range.to || slide_freely(l, own, other))
        return (interval){INFINITY, -INFINITY};
    double gap = gap_between(l, own, other) / 2;
    return (interval){range.from - gap, range.to + gap};
}

static void bar_collision(layout *l, uint32_t own, uint32_t other, int sign, corridor *found) {
    interval range = barred_travel(l, own, other);
    if (range.from <= range.to)
        PUSH(&l->memory, found->barred, sign > 0 ? range : (interval){-range.to, -range.from});
}

/* Finds what the batch could meet, or overlap in the picture, over a stretch of its way. */
static void survey_corridor(layout *l, const batch *moved, interval travel, corridor *found) {
    vec3 direction = scale(l->frame[2], moved->sign);
    found->barred.count = found->pairs.count = 0;
    for (const uint32_t *own = moved->bodies.items; own != END_OF(moved->bodies); own++) {
        box3 swept = box_join(seen_box(l, *own, scale(direction, travel.from - l->gap)),
                              seen_box(l, *own, scale(direction, travel.to + l->gap)));
        box3 searched = swept;
        if (l->is_studied) {
            searched = box_grown(swept, l->halo);
            searched.min.z -= 100 * l->size;
            searched.max.z += 100 * l->size;
        }
        pile_search(&l->placed, searched, &found->near);
        for (const uint32_t *other = found->near.items; other != END_OF(found->near); other++) {
            if (l->is_waiting[*other])
                continue;
            if (l->is_studied)
                PUSH(&l->memory, found->pairs, (sight_pair){*own, *other});
            if (boxes_meet(swept, seen_box(l, *other, v3(0, 0, 0))))
                bar_collision(l, *own, *other, moved->sign, found);
        }
    }
    if (found->barred.count)
        qsort(found->barred.items, found->barred.count, sizeof(interval), compare_starts);
}

static double next_free(const corridor *way, double travel) {
    for (const interval *bar = way->barred.items; bar != END_OF(way->barred) && bar->from < travel; bar++)
        travel = max(bar->to, travel);
    return travel;
}

static double best_detour(layout *l, const batch *moved, const corridor *way, interval travel) {
    double size = LEAST_PRICED_SIZE * l->size;
    for (const uint32_t *own = moved->bodies.items; own != END_OF(moved->bodies); own++)
        size = max(l->known->graph->bodies->items[*own].size, size);
    double price = DETOUR_COST * l->crowding * sqrt(size / l->size);
    double best = travel.from;
    double best_cost = INFINITY;
    for (double tried = travel.from; tried <= travel.to;) {
        double cost = price * (tried - travel.from) / l->size;
        if (cost >= best_cost)
            break;
        cost += sight_cost(l, &way->pairs, scale(l->frame[2], moved->sign * tried));
        best = cost < best_cost ? tried : best;
        best_cost = min(cost, best_cost);
        /* The steps grow, since a small body needs little to come into sight. */
        tried = next_free(way, tried + (LONGEST_DETOUR * l->size / 3 + 2 * (tried - travel.from)) / DETOUR_STEPS);
    }
    return best;
}

double choose_travel(layout *l, const batch *moved) {
    interval allowed = allowed_travel(l, moved);
    if (allowed.to < INFINITY)
        return allowed.to;
    double detour = l->is_studied ? LONGEST_DETOUR * l->size : 0;
    corridor way = {0};
    double least = allowed.from;
    double surveyed = -1;
    while (least > surveyed) {
        surveyed = least + (least - allowed.from);
        survey_corridor(l, moved, (interval){least, surveyed + detour}, &way);
        least = next_free(&way, least);
    }
    return l->is_studied ? best_detour(l, moved, &way, (interval){least, least + detour}) : least;
}

void settle(layout *l, const uint32_t *bodies, size_t count) {
    size_t earlier = l->placed.labels.count;
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < earlier && l->is_studied; k++)
            mark_overlap(l, bodies[i], l->placed.labels.items[k]);
        l->is_waiting[bodies[i]] = false;
        pile_add(&l->placed, seen_box(l, bodies[i], v3(0, 0, 0)), bodies[i]);
    }
}
