/* Joins the lines that go straight on, and gathers the chords of each free curve. */
#include "tools/export/cad_shapes.h"

/* A run of at least so many chords, each of which turns by less than this from one of like length, is a free curve. */
enum { MIN_FREE_CHORDS = 3 };
#define MAX_FREE_TURN RADIANS(30)
#define MAX_CHORD_RATIO 6.0

typedef struct {
    cad_view *target;
    uint32_t *onward; /* for each end of each line, the end that goes on from it, or NONE */
    bool *used;
    ARRAY(vec2) chain, corners;
} chainer;

/* Two lines go on from each other where nothing else of their layer ends. */
static void link_lines(chainer *c) {
    const cad_view *view = c->target;
    size_t count = 2 * (view->arcs.count + view->lines.count);
    uint32_t first = 2 * (uint32_t)view->arcs.count;
    buckets at_node = ends_at_nodes(view);
    c->onward = TAKE(view->memory, uint32_t, 2 * view->lines.count);
    for (uint32_t end = first; end < count; end++) {
        uint32_t node = shape_at(view, end / 2)->nodes[end % 2];
        uint32_t found = NONE;
        int others = 0;
        for (uint32_t i = at_node.starts[node]; i < at_node.starts[node + 1] && others < 2; i++) {
            uint32_t other = at_node.items[i];
            if (other == end || shape_at(view, other / 2)->layer != shape_at(view, end / 2)->layer)
                continue;
            found = other;
            others++;
        }
        c->onward[end - first] = others == 1 && found >= first ? found - first : NONE;
    }
}

static bool is_straight(const cad_view *view, const vec2 *points, size_t from, size_t to) {
    size_t tested[2] = {to - 1, (from + to) / 2};
    for (int k = 0; k < 2; k++)
        if (distance_to_segment(lift(points[tested[k]]), lift(points[from]), lift(points[to])) > 2 * view->tolerance)
            return false;
    return true;
}

static bool is_corner(vec2 before, vec2 at, vec2 after) {
    return dot2(sub2(at, before), sub2(after, at)) < cos(MAX_FREE_TURN) * distance2(before, at) * distance2(at, after);
}

static bool bends_gently(vec2 before, vec2 at, vec2 after) {
    double ratio = distance2(before, at) / distance2(at, after);
    return !is_corner(before, at, after) && max(ratio, 1 / ratio) < MAX_CHORD_RATIO;
}

static void add_run(cad_view *target, uint32_t layer, const vec2 *points, size_t count) {
    PUSH(target->memory, target->runs, (cad_run){layer, {(uint32_t)target->points.count, (uint32_t)count}});
    APPEND(target->memory, target->points, points, count);
}

static void add_chain(chainer *c, uint32_t layer) {
    cad_view *target = c->target;
    c->corners.count = 0;
    for (size_t i = 0, anchor = 0; i < c->chain.count; i++) {
        if (i > 0 && i + 1 < c->chain.count && is_straight(target, c->chain.items, anchor, i + 1))
            continue;
        PUSH(target->memory, c->corners, c->chain.items[i]);
        anchor = i;
    }
    const vec2 *points = c->corners.items;
    for (size_t first = 0, last; first + 1 < c->corners.count; first = last) {
        last = first + 1;
        while (last + 1 < c->corners.count && bends_gently(points[last - 1], points[last], points[last + 1]))
            last++;
        last = last - first < MIN_FREE_CHORDS ? first + 1 : last;
        add_run(target, layer, points + first, last - first + 1);
    }
}

static vec2 end_point(const chainer *c, uint32_t end) {
    const curve *line = &c->target->lines.items[end / 2].shape;
    return end % 2 ? line->end : line->start;
}

static void follow(chainer *c, uint32_t first) {
    c->chain.count = 0;
    PUSH(c->target->memory, c->chain, end_point(c, first));
    for (uint32_t end = first; end != NONE && !c->used[end / 2]; end = c->onward[end ^ 1]) {
        c->used[end / 2] = true;
        PUSH(c->target->memory, c->chain, end_point(c, end ^ 1));
    }
    add_chain(c, c->target->lines.items[first / 2].layer);
}

/* Open chains come first. A loop starts at a corner, if it has one. */
void chain_lines(cad_view *target) {
    chainer c = {.target = target, .used = TAKE_ZEROED(target->memory, bool, target->lines.count)};
    link_lines(&c);
    for (int pass = 0; pass < 3; pass++) {
        for (uint32_t end = 0; end < 2 * target->lines.count; end++) {
            if (c.used[end / 2] || (pass == 0 && c.onward[end] != NONE))
                continue;
            if (pass == 1 && !is_corner(end_point(&c, c.onward[end] ^ 1), end_point(&c, end), end_point(&c, end ^ 1)))
                continue;
            follow(&c, end);
        }
    }
}
