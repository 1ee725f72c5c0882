/* Makes loops of the outline. Where an inner line runs into it at a tangent, that line's last stretch has the
 * background beside it too, and makes a spur. Where two rims all but coincide, both have, and make a sliver. */
#include "tools/base/lookup.h"
#include "tools/export/cad_shapes.h"

/* In gaps. */
#define LONGEST_SPUR 40.0
/* The layer of a shape that is to go. */
enum { DROPPED = LINE_LAYERS };

typedef struct {
    cad_view *target;
    buckets at_node;
    index_array walked;
} pruner;

/* A cut's own lines stand for the outline where they lie on it. */
static bool is_outline(const cad_shape *own) {
    return own->layer == LINE_OUTLINE || own->layer == LINE_CUT;
}

static int importance(const cad_shape *own) {
    return own->layer == HIDDEN_LAYER ? -1 : line_kinds[own->layer].rank;
}

/* Welding can bring two lines onto the same pair of nodes. */
static void drop_twins(cad_view *target) {
    lookup pairs = {0};
    uint32_t *firsts = TAKE(target->memory, uint32_t, target->lines.count);
    for (uint32_t i = 0; i < target->lines.count; i++) {
        cad_shape *own = &target->lines.items[i];
        bool is_backward = own->nodes[0] > own->nodes[1];
        uint32_t pair[2] = {own->nodes[is_backward], own->nodes[!is_backward]};
        size_t known = pairs.ends.count;
        uint32_t number = lookup_add(target->memory, &pairs, pair, sizeof pair);
        if (number == known) {
            firsts[number] = i;
            continue;
        }
        cad_shape *first = &target->lines.items[firsts[number]];
        first->layer = importance(own) > importance(first) ? own->layer : first->layer;
        own->layer = DROPPED;
    }
}

/* How many other ends of the outline meet this one; `found` is the last of them. */
static int others_at(const pruner *p, uint32_t end, uint32_t *found) {
    uint32_t node = shape_at(p->target, end / 2)->nodes[end % 2];
    int count = 0;
    for (uint32_t i = p->at_node.starts[node]; i < p->at_node.starts[node + 1]; i++) {
        if (p->at_node.items[i] == end || !is_outline(shape_at(p->target, p->at_node.items[i] / 2)))
            continue;
        *found = p->at_node.items[i];
        count++;
    }
    return count;
}

/* Follows the outline to the next node where it ends or branches, and returns how many others meet it there; or -1 if
 * that is further than `limit`. */
static int walk_from(pruner *p, uint32_t end, double limit) {
    int others = 1;
    p->walked.count = 0;
    for (; others == 1; others = others_at(p, end ^ 1, &end)) {
        const cad_shape *own = shape_at(p->target, end / 2);
        limit -= own->shape.kind == CURVE_ARC ? own->shape.arc.sweep * own->shape.arc.shape.major
                                              : distance2(own->shape.start, own->shape.end);
        if (!(limit >= 0) || own->layer == LINE_CUT)
            return -1;
        PUSH(p->target->memory, p->walked, end / 2);
    }
    return others;
}

/* A spur goes back to the silhouette. A sliver runs between two nodes that each have an end too many, and goes. */
static void prune(pruner *p, bool slivers, double limit) {
    for (uint32_t end = 0, other; end < 2 * (p->target->arcs.count + p->target->lines.count); end++) {
        const cad_shape *own = shape_at(p->target, end / 2);
        int here = own->layer == LINE_OUTLINE && own->nodes[end % 2] != NONE ? others_at(p, end, &other) : 1;
        int there = (slivers ? here > 0 && here % 2 == 0 : here == 0) ? walk_from(p, end, limit) : -1;
        if (there < 0 || (slivers && there % 2))
            continue;
        for (const uint32_t *index = p->walked.items; index != END_OF(p->walked); index++)
            shape_at(p->target, *index)->layer = slivers ? DROPPED : LINE_SILHOUETTE;
    }
}

void prune_outline(cad_view *target) {
    pruner p = {.target = target, .at_node = ends_at_nodes(target)};
    drop_twins(target);
    for (int halvings = 3; halvings >= 0; halvings--) {
        prune(&p, false, ldexp(LONGEST_SPUR * target->gap, -halvings));
        prune(&p, true, ldexp(LONGEST_SPUR * target->gap, -halvings));
    }
    drop_layer(target, DROPPED);
}
