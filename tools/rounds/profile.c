/* Finds where along a walk across a rounding the normal turns. */
#include "tools/rounds/stages.h"

/* A profile lasts while the surface has this share of its curvature. More would split a blend that is not circular, or
 * is unevenly divided; less would run on over a gently curved neighbour. */
#define CURVATURE_SHARE 0.4
/* In radians of turning that a rounding would have made: a flat of about 0.4 radii ends a profile, so a rib with a flat
 * top gets two lines. Much less, and the noise of a coarse mesh ends it too. */
#define ENDING_LOSS 0.15
/* With less of a flat than this before a crease, the profile counts as cut short. */
#define CLEAR_LOSS 0.07
/* A greater turn is a rod, a bead or the end of a slot. It always holds its own silhouette, and needs no other line. */
#define MAX_TURN RADIANS(150)
/* A flat beyond the end of a profile is its side if their normals are this near. */
#define MAX_SIDE_STEP RADIANS(12)
/* A neighbouring blend that is this many times tighter has a line of its own. */
#define TIGHTER 1.8
/* A groove's lips have lines if their radius is less than this many times its own, and then it needs none. */
#define MAX_LIP 1.5
enum { MAX_SAMPLES = 1000 };

static double face_radius(const round_finder *finder, uint32_t triangle) {
    return finder->radii[face_at(finder, triangle)];
}

/* The normal at the end of a profile, turned within the walk's plane to that of the facet beyond. */
static vec3 side_normal(const surface_walk *walk, const walk_sample *end) {
    const features *found = walk->finder->found;
    vec3 beyond = found->facet_list.items[found->facets[end->point.triangle]].normal;
    double step = atan2(dot(beyond, walk->ahead), dot(beyond, walk->upward)) - end->turn;
    return fabs(step) < MAX_SIDE_STEP ? rotate(end->point.normal, walk->left, step) : end->point.normal;
}

/* Finds the end at which the turn most exceeds what a slight curvature would give. Returns whether it was cut short. */
static bool measure_half(round_finder *finder, surface_walk walk, double curvature, vec3 limit, int half,
                         profile *found) {
    sample_array *samples = &finder->halves[half];
    double sign = copysign(1, curvature);
    double max_turn = norm(limit) > 0 ? sign * atan2(dot(limit, walk.ahead), dot(limit, walk.upward)) : INFINITY;
    double best = 0;
    double loss = 0;
    samples->count = 0;
    found->counts[half] = 1;
    PUSH(&finder->scratch, *samples, walk.here);
    double radius = face_radius(finder, walk.here.point.triangle);
    while (loss < ENDING_LOSS && sign * walk.here.turn < MAX_TURN && samples->count < MAX_SAMPLES && take_step(&walk)) {
        const walk_sample *before = END_OF(*samples) - 1;
        bool is_at_limit = sign * walk.here.turn >= max_turn;
        if (is_at_limit)
            walk.here = between_samples(
                before, &walk.here, clamp((sign * max_turn - before->turn) / (walk.here.turn - before->turn), 0, 1));
        double score = sign * (walk.here.turn - CURVATURE_SHARE * curvature * walk.here.length);
        PUSH(&finder->scratch, *samples, walk.here);
        if (score > best)
            found->counts[half] = samples->count;
        best = max(score, best);
        double next_radius = radius > 0 ? face_radius(finder, walk.here.point.triangle) : 0;
        loss = is_at_limit || (next_radius > 0 && TIGHTER * next_radius < radius && radius < INFINITY) ? ENDING_LOSS
                                                                                                       : best - score;
    }
    const walk_sample *end = &samples->items[found->counts[half] - 1];
    double beyond = face_radius(finder, end->point.triangle);
    found->is_hemmed &=
        loss >= CLEAR_LOSS && beyond > 0 && beyond * fabs(curvature) < (sign < 0 ? MAX_LIP : 1 / TIGHTER);
    found->turn += end->turn;
    found->width += end->length;
    found->ends[half] = end->point.normal;
    found->sides[half] = loss < CLEAR_LOSS ? end->point.normal : side_normal(&walk, end);
    return loss < CLEAR_LOSS;
}

/* Where the normal is as far from one end's as from the other's. */
static surface_point find_middle(const round_finder *finder, const profile *found) {
    vec3 apart = sub(found->ends[1], found->ends[0]);
    int half = dot(finder->halves[0].items[0].point.normal, apart) < 0;
    const walk_sample *samples = finder->halves[half].items;
    for (size_t i = 1; i < found->counts[half]; i++) {
        double before = dot(samples[i - 1].point.normal, apart);
        double after = dot(samples[i].point.normal, apart);
        if ((after < 0) != (before < 0))
            return between_samples(&samples[i - 1], &samples[i], before / (before - after)).point;
    }
    return samples[0].point;
}

/* A narrow cone may also be one facet of a rounding round a hole, whose profile goes along the cone's axis. */
static bool runs_round_form(const round_finder *finder, const profile *found) {
    uint32_t face = face_at(finder, found->middle.triangle);
    vec3 around = unit(cross(finder->faces->list.items[face].axis, found->middle.normal));
    return finder->radii[face] == INFINITY && fabs(dot(around, unit(sub(found->ends[1], found->ends[0])))) > 0.5;
}

bool measure_profile(round_finder *finder, surface_point start, vec3 across, double curvature, const vec3 *limits,
                     profile *found) {
    int cut_ends = 0;
    *found = (profile){.is_hemmed = true};
    for (int half = 0; half < 2; half++)
        cut_ends += measure_half(finder, start_walk(finder, start, scale(across, half ? 1 : -1)), curvature,
                                 limits ? limits[half] : v3(0, 0, 0), half, found);
    found->is_cut_short = cut_ends > 0;
    if (cut_ends == 2 || fabs(found->turn) >= MAX_TURN || !(found->turn * curvature > 0))
        return false;
    found->middle = find_middle(finder, found);
    return !runs_round_form(finder, found);
}

/* The normal is linear over a triangle, and its gradient is the shape operator. */
double triangle_curvature(const round_finder *finder, uint32_t triangle, vec3 *direction) {
    const repaired_mesh *mesh = finder->found->mesh;
    const float3 *normals = finder->normals + (size_t)triangle * 3;
    vec3 turns[2] = {sub(widen(normals[1]), widen(normals[0])), sub(widen(normals[2]), widen(normals[0]))};
    *direction = v3(0, 0, 0);
    if (dot(turns[0], turns[0]) + dot(turns[1], turns[1]) < 1e-8)
        return 0;
    vec3 first = sub(point_at(mesh, triangle * 3 + 1), point_at(mesh, triangle * 3));
    vec3 second = sub(point_at(mesh, triangle * 3 + 2), point_at(mesh, triangle * 3));
    vec3 x = unit(first);
    vec3 y = unit(reject(second, x));
    vec3 along_x = scale(turns[0], 1 / dot(first, x));
    vec3 along_y = scale(add_scaled(turns[1], along_x, -dot(second, x)), 1 / dot(second, y));
    double mean = (dot(along_x, x) + dot(along_y, y)) / 2;
    vec2 shear = v2((dot(along_x, x) - dot(along_y, y)) / 2, (dot(along_x, y) + dot(along_y, x)) / 2);
    double spread = copysign(sqrt(dot2(shear, shear)), mean);
    vec2 axis = spread * shear.x >= 0 ? v2(spread + shear.x, shear.y) : v2(shear.y, spread - shear.x);
    *direction = add_scaled(scale(x, axis.x), y, axis.y);
    return isfinite(mean + spread) ? mean + spread : 0;
}
