/* Circles and ellipses through a strand's points. Circles are found in space, where three points fix one however short
 * the arc and however it is foreshortened. */
#include "tools/export/strand.h"

/* In pixels: the least that a point may lie off its arc, for files whose rounding is finer than their making. */
#define MIN_TOLERANCE 0.02
/* In units of the noise, which moves the points that fix the arc as well as the one that is tested. */
#define NOISE_ALLOWANCE 3.0
/* A faceted ball's silhouette wanders by up to this many of its mean sagittas. The limit is a share of the radius,
 * above which a rounded square would pass for a ball. */
#define ROUGH_ALLOWANCE 4.0
#define MAX_ROUGHNESS 0.015
/* A chord this many times as long as both its neighbours is a straight edge, which no arc may bend. */
#define MAX_CHORD_RATIO 2.5
#define MAX_ROUGH_CHORD_RATIO 6.0
/* The most of an ellipse that one chord can stand for. */
#define MAX_STEP RADIANS(46)

typedef struct {
    vec3 centre, axis;
    double radius;
} circle;

static double pixel_tolerance_of(const strand_set *set) {
    return max(MIN_TOLERANCE, NOISE_ALLOWANCE * set->noise * set->view->scale);
}

static bool has_straight_edge(const strand *target, plate_range chords) {
    double limit = target->is_rough ? MAX_ROUGH_CHORD_RATIO : MAX_CHORD_RATIO;
    for (uint32_t i = chords.first, end = chords.first + chords.count; i < end; i++) {
        double before = i > chords.first ? chord_length(target, i - 1) : 0;
        double after = i + 1 < end ? chord_length(target, i + 1) : 0;
        if (chord_length(target, i) > limit * max(before, after))
            return true;
    }
    return false;
}

/* One of `count` points that are spread over the chords. They take in both ends, unless those are near each other. */
static uint32_t spread_point(const strand *target, plate_range chords, uint32_t index, uint32_t count) {
    const vec3 *points = target->points + chords.first;
    bool closes = distance(points[0], points[chords.count]) < distance(points[0], points[chords.count / 2]) / 2;
    return chords.first + (uint32_t)((uint64_t)chords.count * index / (closes ? count : count - 1));
}

static circle circle_through(vec3 a, vec3 b, vec3 c) {
    vec3 p = sub(a, c);
    vec3 q = sub(b, c);
    vec3 normal = cross(p, q);
    vec3 offset = scale(cross(sub(scale(q, dot(p, p)), scale(p, dot(q, q))), normal), 0.5 / dot(normal, normal));
    return (circle){add(c, offset), unit(normal), norm(offset)};
}

static vec3 onto_circle(const circle *round, vec3 point) {
    return add_scaled(round->centre, unit(reject(sub(point, round->centre), round->axis)), round->radius);
}

static bool lies_on_circle(const strand_set *set, const strand *target, plate_range chords, const circle *round) {
    double lengths = 0;
    double cubes = 0;
    for (uint32_t i = chords.first; i < chords.first + chords.count && target->is_rough; i++) {
        lengths += chord_length(target, i);
        cubes += pow(chord_length(target, i), 3);
    }
    double sagitta = lengths > 0 ? cubes / lengths / (8 * round->radius) : 0;
    double tolerance =
        max(min(ROUGH_ALLOWANCE * sagitta, MAX_ROUGHNESS * round->radius), pixel_tolerance_of(set) / set->view->scale);
    for (uint32_t i = chords.first; i <= chords.first + chords.count; i++)
        if (!(distance(target->points[i], onto_circle(round, target->points[i])) <= tolerance))
            return false;
    return true;
}

/* False if it is no ellipse on the page: it reaches behind the eye, or is seen edge-on. */
static bool project_circle(const projection *view, const circle *round, ellipse *seen) {
    vec3 spoke = scale(perpendicular(round->axis), round->radius);
    vec2 pixels[5];
    for (int i = 0; i < 5; i++) {
        vec3 point = add(round->centre, rotate(spoke, round->axis, 2 * PI * i / 5));
        if (!(nearness(view, point.z) > 0))
            return false;
        pixels[i] = flatten(project(view, point));
    }
    return ellipse_through(pixels, seen) && seen->minor > UNSEEN_GAP / 2;
}

/* With a circle, points are first moved onto it: on a thin ellipse a little noise would be a large angle. */
static bool take_arc(strand_set *set, strand *target, plate_range chords, const ellipse *shape, const circle *round) {
    chord_fit *fits = target->fits + chords.first;
    double from = 0;
    double sweep = 0;
    for (uint32_t i = 0; i <= chords.count; i++) {
        vec2 pixel = round ? flatten(project(set->view, onto_circle(round, target->points[chords.first + i])))
                           : target->pixels[chords.first + i];
        double angle = ellipse_angle(shape, pixel);
        if (!(distance2(pixel, ellipse_point(shape, angle)) <= pixel_tolerance_of(set)))
            return false;
        if (i == 0) {
            from = angle;
            continue;
        }
        double step = remainder(angle - from - sweep, 2 * PI);
        if (!(fabs(step) <= MAX_STEP) || step * sweep < 0 || step == 0)
            return false;
        fits[i - 1].range = (interval){sweep, sweep + step};
        sweep += step;
    }
    for (uint32_t i = 0; i < chords.count; i++)
        fits[i] = (chord_fit){(uint32_t)set->curves.count, {fits[i].range.from / sweep, fits[i].range.to / sweep}};
    PUSH(&set->memory, set->curves, arc_of(*shape, from, sweep));
    return true;
}

bool fit_circle(strand_set *set, strand *target, plate_range chords) {
    vec3 points[3];
    for (uint32_t i = 0; i < 3; i++)
        points[i] = target->points[spread_point(target, chords, i, 3)];
    circle round = circle_through(points[0], points[1], points[2]);
    ellipse shape;
    return lies_on_circle(set, target, chords, &round) && !has_straight_edge(target, chords) &&
           project_circle(set->view, &round, &shape) && take_arc(set, target, chords, &shape, &round);
}

static bool is_on_cylinder(const strand_set *set, const strand *target, uint32_t point) {
    return fabs(distance2(target->pixels[point], target->round->centre) - target->round->radius) <=
           pixel_tolerance_of(set);
}

void fit_cylinder(strand_set *set, strand *target) {
    ellipse shape = {target->round->centre, target->round->radius, target->round->radius, 0};
    for (uint32_t first = 0, end = 0; first < target->count; first = ++end) {
        while (end < target->count && is_on_cylinder(set, target, end) && is_on_cylinder(set, target, end + 1))
            end++;
        if (end == first || take_arc(set, target, (plate_range){first, end - first}, &shape, NULL))
            continue;
        for (uint32_t chord = first; chord < end; chord++)
            take_arc(set, target, (plate_range){chord, 1}, &shape, NULL);
    }
}

bool fit_ellipse(strand_set *set, strand *target, plate_range chords) {
    vec2 pixels[5];
    for (uint32_t i = 0; i < 5; i++)
        pixels[i] = target->pixels[spread_point(target, chords, i, 5)];
    ellipse shape;
    return ellipse_through(pixels, &shape) && shape.minor > UNSEEN_GAP && !has_straight_edge(target, chords) &&
           take_arc(set, target, chords, &shape, NULL);
}
