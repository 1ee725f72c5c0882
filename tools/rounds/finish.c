/* Turns traced lines into the few points that a plate stores. */
#include "tools/rounds/network.h"

/* A line floats above its surface by these shares of the shell's size and of its width, so that rounding cannot sink
 * it. More would show as a gap at its ends. */
#define LIFT_BY_SIZE 1e-4
#define LIFT_BY_WIDTH 0.005
/* The triangles of a sculpted shape stand up between the points of its line. */
#define ORGANIC_LIFT_BY_WIDTH 0.04
/* In pixels, how far a chord may be from the line. More shows as corners on a wide arc. A short chord keeps within a
 * share of its length, which is 20 degrees of arc, so that a small circle is still one when it is magnified. */
#define MAX_CHORD_ERROR 0.3
#define MIN_CHORD_ERROR 0.1
#define ERROR_BY_LENGTH 0.045
/* How far a side's normal may be from that of the chord. It only moves where the line runs into a silhouette. */
#define MAX_SIDE_ERROR 0.2
/* A side's normal is held while it changes by less than this, so that noise cannot break a line whose side is edge-on.
 */
#define STEADY_SIDE 0.06
/* Likewise a bulge, within this ratio or a pixel, since each change costs bytes. */
#define STEADY_BULGE 1.8
/* In pixels: a line that ends on a rounding with less bulge ends as good as on its silhouette. */
#define MIN_CORNER_BULGE 1.0
/* In widths of the rounding. */
#define CORNER_REACH 0.2
/* In radians. A side that was traced on a mesh may turn away by this much before there is a silhouette for a corner to
 * reach. */
#define UNSURE_SIDE 0.2

/* Whether one chord can stand for the points from one to another. If so, `depth` is how far it sinks below them. */
static bool fits_chord(const traced_point *from, const traced_point *to, double pixel, double *depth) {
    double limit = clamp(ERROR_BY_LENGTH * distance(from->point.at, to->point.at), MIN_CHORD_ERROR * pixel,
                         MAX_CHORD_ERROR * pixel);
    double deepest = 0;
    for (const traced_point *at = from + 1; at < to; at++) {
        double share = clamp(place_on_line(at->point.at, from->point.at, to->point.at), 0, 1);
        vec3 offset = sub(at->point.at, lerp(from->point.at, to->point.at, share));
        if (dot(offset, offset) > limit * limit)
            return false;
        for (int k = 0; k < 2; k++)
            if (distance_squared(at->point.sides[k], lerp(from->point.sides[k], to->point.sides[k], share)) >
                MAX_SIDE_ERROR * MAX_SIDE_ERROR)
                return false;
        deepest = max(dot(offset, at->normal), deepest);
    }
    *depth = deepest;
    return true;
}

/* By doubling the step, and then halving it. */
static const traced_point *longest_chord(const traced_point *from, const traced_point *last, double pixel,
                                         double *depth) {
    const traced_point *to = from + 1;
    bool is_growing = true;
    *depth = 0;
    if (fits_chord(from, last, pixel, depth))
        return last;
    for (ptrdiff_t step = 1; step > 0; step = is_growing ? step * 2 : step / 2) {
        bool fits = step <= last - to && fits_chord(from, to + step, pixel, depth);
        to += fits ? step : 0;
        is_growing &= fits;
    }
    return to;
}

static double bulge_at(const round_point *point) {
    double turn = max(acos(clamp(dot(point->sides[0], point->sides[1]), -1, 1)), 0.1);
    return point->is_concave ? 0 : point->width / turn * (1 - cos(turn / 2));
}

/* Each point is lifted as far as the chords on both sides of it need. */
static void add_chords(const round_finder *finder, const traced_line *line, round_lines *made) {
    const features *found = finder->found;
    const traced_point *last = tip_of(line, 1);
    double size = shell_size(found, found->mesh->shells[last->point.triangle]);
    double depth_before = 0;
    for (const traced_point *at = line->points.items; at;) {
        double depth = 0;
        const traced_point *next = at < last ? longest_chord(at, last, finder->pixel, &depth) : NULL;
        round_point point = at->point;
        point.at = add_scaled(point.at, at->normal,
                              max(depth, depth_before) + LIFT_BY_SIZE * size +
                                  (line->is_organic ? ORGANIC_LIFT_BY_WIDTH : LIFT_BY_WIDTH) * point.width);
        point.bulge = bulge_at(&at[next ? (next - at) / 2 : 0].point);
        PUSH(found->memory, made->points, point);
        depth_before = depth;
        at = next;
    }
}

/* Each run of like normals takes that of its longest step, which is the surest. */
static void steady_side(round_point *points, size_t count, int side) {
    for (size_t first = 0, end = 0; first < count; first = end) {
        size_t surest = first;
        double longest = 0;
        for (end = first + 1;
             end < count && distance(points[end].sides[side], points[surest].sides[side]) < STEADY_SIDE &&
             distance(points[end].sides[side], points[first].sides[side]) < 2 * STEADY_SIDE;
             end++) {
            double length = distance(points[end - 1].at, points[end].at);
            surest = length > longest ? end - (end + 1 == count) : surest;
            longest = max(length, longest);
        }
        for (size_t i = first; i < end; i++)
            points[i].sides[side] = points[surest].sides[side];
    }
}

static void steady_bulge(round_point *points, size_t count, double pixel) {
    for (size_t i = 1; i < count; i++)
        if (fabs(points[i].bulge - points[i - 1].bulge) <
            max((STEADY_BULGE - 1) * min(points[i].bulge, points[i - 1].bulge), pixel))
            points[i].bulge = points[i - 1].bulge;
}

/* Makes the last step of the last line no longer than `length`, nor so short that it has no heading. */
static void split_last_step(round_lines *made, size_t first, double length, arena *memory) {
    round_point tip = made->points.items[--made->points.count];
    round_point split = tip;
    while (made->points.count > first + 1 && distance(END_OF(made->points)[-1].at, tip.at) < length / 4)
        split.at = made->points.items[--made->points.count].at;
    vec3 before = END_OF(made->points)[-1].at;
    split.at = lerp(split.at, before, min(length / distance(split.at, before), 0.5));
    PUSH(memory, made->points, split);
    PUSH(memory, made->points, tip);
}

/* Of the other lines at an end, the one with most bulge, or NULL. */
static const line_link *widest_ridge_at(network *net, uint32_t end) {
    const traced_point *tip = tip_of(line_of(net, end), which_end(end));
    double reach = CORNER_REACH * tip->point.width;
    const line_link *widest = NULL;
    find_near_links(net, end / 2, end % 2 ? line_length(line_of(net, end)) : 0, tip, tip->point.at, reach);
    for (size_t i = 0; i < net->near.count; i++) {
        const line_link *other = &net->links.items[net->near.items[i]];
        if (distance_to_segment(tip->point.at, other->start.point.at, other->end) < reach &&
            (!widest || bulge_at(&other->start.point) > bulge_at(&widest->start.point)))
            widest = other;
    }
    return widest;
}

/* Where a ridge ends on another, the corner is a rounding between the ridge itself and the face beyond. Its last point
 * is given those two as its sides, weighted so that their sum is the normal there. When that face turns away and takes
 * the other line with it, posing then leads this one on to the silhouette. The line must be the last in `made`, from
 * point `first` on, and end with this end. */
static void add_corner(network *net, uint32_t end, size_t first, round_lines *made) {
    const traced_line *line = line_of(net, end);
    const traced_point *tip = tip_of(line, which_end(end));
    const line_link *met = is_joined(net, end) && !tip->point.is_concave ? widest_ridge_at(net, end) : NULL;
    double bulge = met ? bulge_at(&met->start.point) : 0;
    if (!met || bulge < MIN_CORNER_BULGE * net->finder->pixel)
        return;
    vec3 middle = unit(add(tip->point.sides[0], tip->point.sides[1]));
    const vec3 *sides = met->start.point.sides;
    vec3 beyond = sides[dot(sides[1], middle) < dot(sides[0], middle)];
    if (dot(beyond, sub(tip->point.at, point_from_end(line, which_end(end), tip->point.width / 2).point.at)) <= 0)
        return;
    bulge *= clamp((1 - dot(tip->normal, beyond)) / (1 - dot(unit(add(sides[0], sides[1])), beyond)), 0.5, 1.5);
    beyond =
        unit(add_scaled(beyond, middle, met->start.is_exact || net->finder->faces->is_from_file ? 0 : UNSURE_SIDE));
    split_last_step(made, first, bulge, net->finder->found->memory);
    round_point *last = END_OF(made->points) - 1;
    last[-1].bulge = last->bulge = bulge;
    last->sides[0] = middle;
    last->sides[1] = scale(beyond, clamp(norm(cross(tip->normal, middle)) / norm(cross(tip->normal, beyond)), 0.5, 1));
}

/* A bulge belongs to the step that follows its point. */
static void reverse_points(round_point *points, size_t count) {
    for (size_t i = 0, k = count - 1; i < k; i++, k--) {
        round_point first = points[i];
        points[i] = points[k];
        points[k] = first;
    }
    for (size_t i = 0; i + 1 < count; i++)
        points[i].bulge = points[i + 1].bulge;
}

void finish_lines(network *net, round_lines *made) {
    for (uint32_t i = 0; i < net->lines.count; i++) {
        const traced_line *line = &net->lines.items[i];
        size_t first = made->points.count;
        if (line->points.count < 2)
            continue;
        add_chords(net->finder, line, made);
        round_point *points = made->points.items + first;
        for (int side = 0; side < 2; side++)
            steady_side(points, made->points.count - first, side);
        steady_bulge(points, made->points.count - first, net->finder->pixel);
        if (line->is_closed)
            END_OF(made->points)[-1] = *points;
        add_corner(net, 2 * i + 1, first, made);
        reverse_points(made->points.items + first, made->points.count - first);
        add_corner(net, 2 * i, first, made);
        PUSH(net->finder->found->memory, made->lines,
             (round_line){{(uint32_t)first, (uint32_t)(made->points.count - first)}});
    }
}
