/* What bodies hide of each other in the picture. */
#include "tools/assembly/placing.h"

/* A body is still known with this share hidden. What is hidden beyond it counts so many times more. */
#define TOLERABLE_SHARE 0.25
#define INTOLERABLE_COST 3.0
/* To stand in front of another body, or close beside it, costs this much, where to stand behind it costs 1. With less,
 * screws are lost among the lines of their plates; with more, every small part flies out to the margin. */
#define CROWDING_COST 0.4
/* To stand in front costs this much besides. With less, screws that are side by side anyway would as soon overlap; with
 * more, the figure sprawls. */
#define OVERLAYING_COST 1.2

static void mark_points(const layout *l, uint32_t own, uint32_t other, vec3 apart, overlap_marks *marks) {
    const sight *seen = &l->sights[own];
    for (int i = 0; i < seen->point_count; i++) {
        vec3 point = add(seen->points[i], apart);
        double height = height_at(&l->sights[other].map, point);
        marks->hidden |= (uint64_t)(height > point.z) << i;
        marks->overlaid |= (uint64_t)(height > -INFINITY) << i;
        vec3 beside = add_scaled(point, seen->outwards[i], l->halo);
        marks->crowded |= (uint64_t)(height > -INFINITY || height_at(&l->sights[other].map, beside) > -INFINITY) << i;
    }
}

/* How far the first is from the second in the view's frame, if their boxes overlap in the picture. */
static bool find_overlap(const layout *l, uint32_t a, uint32_t b, vec3 shift, vec3 *apart) {
    *apart = in_frame(l->view, sub(add(l->offsets[a], shift), l->offsets[b]));
    box3 common = box_common(box_grown(box_moved(l->sights[a].map.box, *apart), l->halo), l->sights[b].map.box);
    return common.min.x < common.max.x && common.min.y < common.max.y;
}

void mark_overlap(layout *l, uint32_t a, uint32_t b) {
    vec3 apart;
    if (!find_overlap(l, a, b, v3(0, 0, 0), &apart))
        return;
    mark_points(l, a, b, apart, &l->sights[a].now);
    mark_points(l, b, a, scale(apart, -1), &l->sights[b].now);
}

double overlap_cost(const sight *seen, overlap_marks marks) {
    double hidden = __builtin_popcountll(marks.hidden) / max(seen->point_count, 1);
    double crowded = __builtin_popcountll(marks.crowded & ~marks.hidden) / max(seen->point_count, 1);
    double overlaid = __builtin_popcountll(marks.overlaid & ~marks.hidden) / max(seen->point_count, 1);
    return seen->weight * (OVERLAYING_COST * overlaid + hidden + INTOLERABLE_COST * max(hidden - TOLERABLE_SHARE, 0) +
                           CROWDING_COST * crowded);
}

static overlap_marks *begin_trial(sight *seen) {
    if (!seen->is_in_trial)
        seen->trial = seen->now;
    seen->is_in_trial = true;
    return &seen->trial;
}

static double end_trial(sight *seen) {
    double cost = seen->is_in_trial ? overlap_cost(seen, seen->trial) - overlap_cost(seen, seen->now) : 0;
    seen->is_in_trial = false;
    return cost;
}

double sight_cost(layout *l, const sight_pairs *pairs, vec3 shift) {
    for (const sight_pair *pair = pairs->items; pair != END_OF(*pairs); pair++) {
        vec3 apart;
        if (!find_overlap(l, pair->moved, pair->fixed, shift, &apart))
            continue;
        mark_points(l, pair->moved, pair->fixed, apart, begin_trial(&l->sights[pair->moved]));
        mark_points(l, pair->fixed, pair->moved, scale(apart, -1), begin_trial(&l->sights[pair->fixed]));
    }
    double cost = 0;
    for (const sight_pair *pair = pairs->items; pair != END_OF(*pairs); pair++)
        cost += end_trial(&l->sights[pair->moved]) + end_trial(&l->sights[pair->fixed]);
    return cost;
}
