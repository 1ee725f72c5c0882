/* Smooths the stretches of a round line that were traced from profiles. */
#include "tools/rounds/network.h"

/* How far to each side a point is averaged, in widths. Less leaves the wobble of a coarse mesh, and more cuts the
 * corners of a line. */
#define SMOOTHING 0.7
#define ORGANIC_SMOOTHING 1.0
/* In widths: the smoothing fades toward a fixed point over this length, or it would leave a step there. */
#define FADING 0.5
/* A wider share of a closed line would shrink it. */
#define MIN_LOOP_WINDOWS 10.0

typedef struct {
    const traced_line *line;
    double *along;
    vec3 *integrals;
    bool only_tails;
} averager;

static bool is_fixed(const averager *a, const traced_point *at) {
    return a->only_tails ? !at->is_guess : at->is_exact;
}

/* The integral of `values` along the line up to a length, which is found from point `k`. */
static vec3 integral_within(const averager *a, const vec3 *values, double end, size_t k) {
    while (k > 0 && (a->along[k] > end || k + 1 == a->line->points.count))
        k--;
    while (k + 2 < a->line->points.count && a->along[k + 1] <= end)
        k++;
    double share = clamp((end - a->along[k]) / (a->along[k + 1] - a->along[k]), 0, 1);
    return add_scaled(a->integrals[k], lerp(values[k], values[k + 1], share / 2), end - a->along[k]);
}

/* Beyond its ends a closed line repeats, and an open one is turned about them, so that they stay. */
static vec3 integral_to(const averager *a, const vec3 *values, double end, size_t k) {
    size_t last = a->line->points.count - 1;
    double length = a->along[last];
    if (end >= 0 && end <= length)
        return integral_within(a, values, end, k);
    size_t tip = end < 0 ? 0 : last;
    double beyond = end - a->along[tip];
    if (a->line->is_closed)
        return add_scaled(integral_within(a, values, a->along[last - tip] + beyond, last - tip), a->integrals[last],
                          copysign(1, beyond));
    return add_scaled(integral_within(a, values, a->along[tip] - beyond, tip), values[tip], 2 * beyond);
}

/* Over a window of arc length. */
static void average(const averager *a, const vec3 *values, vec3 *means) {
    size_t count = a->line->points.count;
    for (size_t i = 1; i < count; i++)
        a->integrals[i] =
            add_scaled(a->integrals[i - 1], add(values[i - 1], values[i]), (a->along[i] - a->along[i - 1]) / 2);
    for (size_t i = 0; i < count; i++) {
        const traced_point *at = a->line->points.items + i;
        double reach = min((a->line->is_organic ? ORGANIC_SMOOTHING : SMOOTHING) * at->point.width,
                           a->along[count - 1] / (a->line->is_closed ? MIN_LOOP_WINDOWS : 1));
        means[i] = is_fixed(a, at) || reach < 1e-3 * at->point.width
                       ? values[i]
                       : scale(sub(integral_to(a, values, a->along[i] + reach, i),
                                   integral_to(a, values, a->along[i] - reach, i)),
                               1 / (2 * reach));
    }
}

void raise_onto_surface(const round_finder *finder, traced_point *point) {
    surface_point under =
        settle_on_surface(finder, (surface_point){point->point.at, point->normal, point->point.triangle});
    double depth = dot(sub(under.at, point->point.at), point->normal);
    point->point.at = add_scaled(point->point.at, point->normal, clamp(depth, 0, point->point.width / 2));
    point->point.triangle = under.triangle;
    point->normal = under.normal;
}

/* For each point, how far along the line the nearest fixed one is. */
static double *measure_freedom(const averager *a, arena *memory) {
    size_t count = a->line->points.count;
    double *freedom = TAKE(memory, double, count);
    for (size_t i = 0; i < count; i++)
        freedom[i] = is_fixed(a, a->line->points.items + i) ? 0
                     : i                                    ? freedom[i - 1] + a->along[i] - a->along[i - 1]
                                                            : INFINITY;
    for (size_t i = count - 1; i > 0; i--)
        freedom[i - 1] = min(freedom[i] + a->along[i] - a->along[i - 1], freedom[i - 1]);
    return freedom;
}

/* An average shrinks a curve, so what a second one would take away is given back. */
void smooth_line(round_finder *finder, const traced_line *line, bool only_tails) {
    size_t count = line->points.count;
    traced_point *points = line->points.items;
    vec3 *places = TAKE_ZEROED(&finder->scratch, vec3, count * 4);
    vec3 *once = places + count;
    vec3 *twice = once + count;
    averager a = {line, TAKE_ZEROED(&finder->scratch, double, count), twice + count, only_tails};
    for (size_t i = 1; i < count; i++) {
        places[i] = sub(points[i].point.at, points->point.at);
        a.along[i] = a.along[i - 1] + distance(places[i - 1], places[i]);
    }
    average(&a, places, once);
    average(&a, once, twice);
    double *freedom = measure_freedom(&a, &finder->scratch);
    vec3 origin = points->point.at;
    for (size_t i = !line->is_closed; i + !line->is_closed < count; i++) {
        if (freedom[i] == 0)
            continue;
        points[i].point.at = add(origin, lerp(places[i], sub(scale(once[i], 2), twice[i]),
                                              min(freedom[i] / (FADING * points[i].point.width), 1)));
        raise_onto_surface(finder, &points[i]);
    }
    arena_release(&finder->scratch, freedom);
    arena_release(&finder->scratch, a.along);
    arena_release(&finder->scratch, places);
}
