/* Makes one line of those that meet end to end, so that posing can follow it round into the silhouette. The
 * corner between two guesses is rounded off. */
#include "tools/base/lookup.h"
#include "tools/rounds/network.h"

/* Two ridges whose normals differ by over 30 degrees make an outer corner, from which each may need leading on to the
 * silhouette. */
#define MIN_NORMAL_COSINE 0.87

static bool is_outer_corner(const network *net, uint32_t first, uint32_t second) {
    const round_point *a = &tip_of(line_of(net, first), which_end(first))->point;
    const round_point *b = &tip_of(line_of(net, second), which_end(second))->point;
    vec3 own = unit(add(a->sides[0], a->sides[1]));
    vec3 other = unit(add(b->sides[0], b->sides[1]));
    vec3 heading = sub(a->at, point_from_end(line_of(net, first), which_end(first), a->width).point.at);
    return !a->is_concave && dot(own, other) < MIN_NORMAL_COSINE && dot(sub(other, own), heading) > 0;
}

/* For each end, the only other one at its place that bends the same way, or NONE. */
static uint32_t *pair_ends(const network *net) {
    arena *scratch = &net->finder->scratch;
    uint32_t *partners = TAKE(scratch, uint32_t, net->lines.count * 2);
    lookup places = {0};
    uint32_t *firsts = TAKE(scratch, uint32_t, net->lines.count * 2); /* at each place */
    uint32_t place_count = 0;
    for (uint32_t end = 0; end < net->lines.count * 2; end++) {
        const traced_line *line = &net->lines.items[end / 2];
        partners[end] = NONE;
        if (!is_joined(net, end))
            continue;
        const round_point *tip = &tip_of(line, which_end(end))->point;
        double key[4] = {tip->at.x, tip->at.y, tip->at.z, tip->is_concave};
        uint32_t place = lookup_add(scratch, &places, key, sizeof key);
        if (place == place_count) {
            firsts[place_count++] = end;
            continue;
        }
        uint32_t first = firsts[place];
        if (first != NONE && partners[first] == NONE && is_outer_corner(net, first, end)) {
            firsts[place] = NONE;
        } else if (first != NONE && partners[first] == NONE) {
            partners[first] = end;
            partners[end] = first;
        } else if (first != NONE) {
            partners[partners[first]] = NONE;
            partners[first] = firsts[place] = NONE;
        }
    }
    return partners;
}

/* Positive if the first side is on one hand of the line at an end, and negative if on the other. */
static double handedness(const traced_line *line, int end) {
    const round_point *tip = &tip_of(line, end)->point;
    vec3 outward = sub(tip->at, point_from_end(line, end, tip->width).point.at);
    return dot(cross(tip->sides[0], tip->sides[1]), outward) * (end ? 1 : -1);
}

static void append_line(network *net, traced_line *line, traced_line *next, int entry) {
    if (entry == 1)
        reverse_line(next);
    bool swaps = handedness(line, 1) * handedness(next, 0) < 0;
    for (traced_point *at = next->points.items; swaps && at != END_OF(next->points); at++) {
        vec3 first = at->point.sides[0];
        at->point.sides[0] = at->point.sides[1];
        at->point.sides[1] = first;
    }
    APPEND(&net->finder->scratch, line->points, next->points.items + 1, next->points.count - 1);
    line->ends[1] = next->ends[!entry];
    next->points.count = 0;
}

void merge_lines(network *net) {
    const uint32_t *partners = pair_ends(net);
    size_t count = net->lines.count * 2;
    /* Open runs first, from their ends; then closed ones. */
    for (size_t i = 0; i < count * 2; i++) {
        uint32_t start = (uint32_t)(i % count);
        traced_line *line = &net->lines.items[start / 2];
        if (line->points.count == 0 || partners[start ^ 1] == NONE || (i < count) != (partners[start] == NONE) ||
            line->is_closed)
            continue;
        if (start % 2) {
            reverse_line(line);
            line->ends[0] = line->ends[1];
        }
        for (uint32_t end = partners[start ^ 1]; end != NONE && end != start; end = partners[end ^ 1])
            append_line(net, line, &net->lines.items[end / 2], which_end(end));
        line->is_closed = i >= count;
        if (line->is_closed)
            *tip_of(line, 1) = *tip_of(line, 0);
        smooth_line(net->finder, line, true);
    }
}
