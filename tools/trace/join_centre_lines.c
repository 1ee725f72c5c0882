/* Makes one stroke of the centre lines that overlap on the page: those of a bolt and its holes, or of a row of holes
 * seen from the side. Their dashes would fill each other's gaps. */
#include "tools/base/bvh.h"
#include "tools/base/memory.h"
#include "tools/trace/trace.h"

/* In pixels at 96 to the inch. Lines that are nearer than this show as one; parts in a real assembly are seldom in line
 * exactly. A shorter stroke is what shows of a feature through a chink. */
#define SAME_LINE 0.4
#define SHORTEST 3.0

static double length_of(const ink *stroke) {
    return distance2(stroke->shape.corners[0], stroke->shape.corners[1]);
}

/* Puts the stroke where it is drawn. False if that is not on the page. */
static bool settle(const projection *view, ink *stroke) {
    vec2 *ends = stroke->shape.corners;
    for (int k = 0; k < 2; k++) {
        ends[k] = add2(ends[k], stroke->sway[k]);
        stroke->sway[k] = v2(0, 0);
    }
    vec2 far = v2(view->width + TRACE_MARGIN, view->height + TRACE_MARGIN);
    interval kept = {0, 1};
    if (!(length_of(stroke) > 0 && length_of(stroke) < INFINITY) ||
        !keep_positive(&kept, ends[0].x + TRACE_MARGIN, ends[1].x + TRACE_MARGIN) ||
        !keep_positive(&kept, ends[0].y + TRACE_MARGIN, ends[1].y + TRACE_MARGIN) ||
        !keep_positive(&kept, far.x - ends[0].x, far.x - ends[1].x) ||
        !keep_positive(&kept, far.y - ends[0].y, far.y - ends[1].y))
        return false;
    *stroke = ink_stretch(stroke, kept);
    return true;
}

static vec3 end_of(const ink *stroke, int end) {
    return lift(stroke->shape.corners[end]);
}

static box3 bounds_of(const void *strokes, uint32_t index) {
    const ink *stroke = (const ink *)strokes + index;
    return box_with(box_at(end_of(stroke, 0)), end_of(stroke, 1));
}

/* Where the other's ends lie along the first, in its lengths. */
static interval places_along(const ink *own, const ink *other) {
    double a = place_on_line(end_of(other, 0), end_of(own, 0), end_of(own, 1));
    double b = place_on_line(end_of(other, 1), end_of(own, 0), end_of(own, 1));
    return (interval){min(a, b), max(a, b)};
}

static bool runs_into(const ink *own, const ink *other, double reach) {
    vec3 along = unit(sub(end_of(own, 1), end_of(own, 0)));
    interval places = places_along(own, other);
    for (int k = 0; k < 2; k++)
        if (norm(reject(sub(end_of(other, k), end_of(own, 0)), along)) > reach)
            return false;
    return places.from <= 1 && places.to >= 0 && own->is_ghost == other->is_ghost;
}

/* The longest stroke takes in the others, and goes on looking from where they have brought it. */
static void take_in_others(ink *strokes, uint32_t own, const bvh *tree, double reach, bool *is_taken, arena *memory,
                           ink *whole) {
    index_array near = {0};
    *whole = strokes[own];
    for (bool has_grown = true; has_grown;) {
        interval range = {0, 1};
        bvh_along_segment(tree, end_of(whole, 0), end_of(whole, 1), reach, memory, &near);
        for (const uint32_t *other = near.items; other != END_OF(near); other++) {
            if (is_taken[*other] || !runs_into(whole, &strokes[*other], reach))
                continue;
            interval places = places_along(whole, &strokes[*other]);
            range = (interval){min(places.from, range.from), max(places.to, range.to)};
            is_taken[*other] = true;
        }
        has_grown = range.from < 0 || range.to > 1;
        *whole = ink_stretch(whole, range);
    }
    whole->shape.corners[2] = whole->shape.corners[1];
    arena_release(memory, near.items);
}

void join_centre_lines(const projection *view, arena *memory, ink_array *inks) {
    ink_array strokes = {0};
    ink_array others = {inks->items, 0, inks->capacity};
    for (ink *stroke = inks->items; stroke != END_OF(*inks); stroke++) {
        if (stroke->style.kind != LINE_CENTRE)
            others.items[others.count++] = *stroke;
        else if (settle(view, stroke))
            PUSH(memory, strokes, *stroke);
    }
    *inks = others;
    if (strokes.count == 0)
        return;
    uint64_t *order = TAKE(memory, uint64_t, 2 * strokes.count);
    for (size_t i = 0; i < strokes.count; i++)
        order[i] = sort_key(~rank_of(length_of(&strokes.items[i])), i);
    sort_keys(order, order + strokes.count, strokes.count, 32);
    bvh tree = bvh_build(memory, strokes.count, bounds_of, strokes.items);
    bool *is_taken = TAKE_ZEROED(memory, bool, strokes.count);
    ink_array joined = {0};
    for (size_t i = 0; i < strokes.count; i++) {
        uint32_t own = (uint32_t)order[i];
        ink whole;
        if (is_taken[own])
            continue;
        is_taken[own] = true;
        take_in_others(strokes.items, own, &tree, SAME_LINE * view->pixel_ratio, is_taken, memory, &whole);
        if (length_of(&whole) > SHORTEST * view->pixel_ratio)
            PUSH(memory, joined, whole);
    }
    /* Texture lines must stay last. */
    APPEND(memory, joined, others.items, others.count);
    *inks = joined;
}
