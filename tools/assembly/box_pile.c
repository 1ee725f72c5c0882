/* The logarithmic method of Bentley and Saxe. The newest boxes are scanned until that has cost as much as a tree. */
#include "tools/assembly/box_pile.h"

enum { SCANS_FOR_A_TREE = 32, MIN_TREE = 32 };

void pile_add(box_pile *pile, box3 box, uint32_t label) {
    PUSH(pile->memory, pile->boxes, box);
    PUSH(pile->memory, pile->labels, label);
}

static size_t start_of(const box_pile *pile, int tree) {
    return tree ? pile->ends[tree - 1] : 0;
}

static void build_tree(box_pile *pile) {
    int at = pile->tree_count;
    while (at && start_of(pile, at) - start_of(pile, at - 1) <= 2 * (pile->boxes.count - start_of(pile, at)))
        at--;
    size_t count = pile->boxes.count - start_of(pile, at);
    const box3 *boxes = arena_copy(pile->memory, pile->boxes.items + start_of(pile, at), count, sizeof(box3));
    pile->trees[at] = bvh_over_boxes(pile->memory, boxes, count);
    pile->ends[at] = pile->boxes.count;
    pile->tree_count = at + 1;
    pile->scanned = 0;
}

void pile_search(box_pile *pile, box3 box, index_array *labels) {
    size_t loose = pile->boxes.count - start_of(pile, pile->tree_count);
    pile->scanned += loose;
    if (loose >= MIN_TREE && pile->scanned > SCANS_FOR_A_TREE * loose)
        build_tree(pile);
    labels->count = 0;
    for (int i = 0; i < pile->tree_count; i++) {
        bvh_in_box(&pile->trees[i], box, pile->memory, &pile->found);
        for (size_t k = 0; k < pile->found.count; k++)
            PUSH(pile->memory, *labels, pile->labels.items[start_of(pile, i) + pile->found.items[k]]);
    }
    for (size_t i = start_of(pile, pile->tree_count); i < pile->boxes.count; i++)
        if (boxes_meet(box, pile->boxes.items[i]))
            PUSH(pile->memory, *labels, pile->labels.items[i]);
}

/* How far a box must go along `direction` to be clear of another that it meets. */
static double clearing_distance(box3 moving, box3 fixed, vec3 direction) {
    double nearest = INFINITY;
    for (int k = 0; k < 3; k++) {
        double speed = component(direction, k);
        if (fabs(speed) > 1e-6)
            nearest =
                min(component(speed > 0 ? sub(fixed.max, moving.min) : sub(fixed.min, moving.max), k) / speed, nearest);
    }
    return nearest;
}

double clear_travel(box_pile *pile, box3 box, vec3 direction, double travel, double gap, index_array *near) {
    double step = 1;
    while (step > 0) {
        box3 moved = box_grown(box_moved(box, scale(direction, travel)), gap);
        pile_search(pile, moved, near);
        step = 0;
        for (size_t i = 0; i < near->count; i++)
            step = max(clearing_distance(moved, pile->boxes.items[near->items[i]], direction) + gap / 8 + 1e-9 * travel,
                       step);
        travel += step;
    }
    return travel;
}
