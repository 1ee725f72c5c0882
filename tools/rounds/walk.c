/* Walks over the smooth parts of a mesh, from triangle to triangle. */
#include "tools/rounds/stages.h"

/* A point is found within so many triangles of where it was last known to be. */
enum { MAX_SETTLING_STEPS = 64 };

surface_walk start_walk(const round_finder *finder, surface_point start, vec3 direction) {
    const repaired_mesh *mesh = finder->found->mesh;
    vec3 centre = triangle_centre(mesh, start.triangle);
    vec3 ahead = unit(reject(direction, start.normal));
    /* From a corner, the plane might only graze the triangle. */
    return (surface_walk){
        finder, lerp(start.at, centre, 1e-5), start.normal, ahead, cross(start.normal, ahead), {start, 0, 0}, false};
}

bool follow_level(surface_walk *walk, const double heights[3]) {
    const features *found = walk->finder->found;
    bool is_left[3] = {heights[0] >= 0, heights[1] >= 0, heights[2] >= 0};
    if (walk->is_blocked || (is_left[0] == is_left[1] && is_left[1] == is_left[2])) {
        walk->is_blocked = true;
        return false;
    }
    uint32_t k = (uint32_t)((!is_left[1] & is_left[2]) + 2 * (!is_left[2] & is_left[0]));
    uint32_t after = k == 2 ? 0 : k + 1;
    uint32_t first = walk->here.point.triangle * 3;
    const float3 *normals = walk->finder->normals + first;
    double share = heights[k] / (heights[k] - heights[after]);
    vec3 at = lerp(point_at(found->mesh, first + k), point_at(found->mesh, first + after), share);
    walk->is_blocked = !is_smooth_edge(found, first + k);
    walk->here.length += distance(at, walk->here.point.at);
    walk->here.point = (surface_point){at, unit(lerp(widen(normals[k]), widen(normals[after]), share)),
                                       (walk->is_blocked ? first : found->mesh->twins[first + k]) / 3};
    return true;
}

/* As atan2 for a vector that is not zero, to a tenth of a degree and several times as fast. */
static double rough_angle(double y, double x) {
    double slope = min(fabs(x), fabs(y)) / max(max(fabs(x), fabs(y)), 1e-30);
    double angle = slope * (PI / 4 + (1 - slope) * (0.2447 + 0.0663 * slope));
    angle = fabs(y) > fabs(x) ? PI / 2 - angle : angle;
    return copysign(x < 0 ? PI - angle : angle, y);
}

bool take_step(surface_walk *walk) {
    uint32_t first = walk->here.point.triangle * 3;
    double heights[3];
    for (uint32_t k = 0; k < 3; k++)
        heights[k] = dot(sub(point_at(walk->finder->found->mesh, first + k), walk->origin), walk->left);
    if (!follow_level(walk, heights))
        return false;
    walk->here.turn =
        rough_angle(dot(walk->here.point.normal, walk->ahead), dot(walk->here.point.normal, walk->upward));
    return true;
}

walk_sample between_samples(const walk_sample *from, const walk_sample *to, double share) {
    return (walk_sample){{lerp(from->point.at, to->point.at, share),
                          unit(lerp(from->point.normal, to->point.normal, share)), from->point.triangle},
                         mix(from->length, to->length, share),
                         mix(from->turn, to->turn, share)};
}

surface_point settle_on_surface(const round_finder *finder, surface_point near) {
    const repaired_mesh *mesh = finder->found->mesh;
    for (int steps = 0;; steps++) {
        uint32_t first = near.triangle * 3;
        vec3 corners[3] = {point_at(mesh, first), point_at(mesh, first + 1), point_at(mesh, first + 2)};
        double weights[3]; /* each is that of the corner opposite a side */
        uint32_t outside = 0;
        for (uint32_t k = 0; k < 3; k++) {
            weights[k] = dot(area_vector(near.at, corners[k], corners[(k + 1) % 3]), near.normal);
            outside = weights[k] < weights[outside] ? k : outside;
        }
        if (weights[outside] < 0 && is_smooth_edge(finder->found, first + outside) && steps < MAX_SETTLING_STEPS) {
            near.triangle = mesh->twins[first + outside] / 3;
            continue;
        }
        double total = max(weights[0], 0) + max(weights[1], 0) + max(weights[2], 0);
        near.at = corners[0];
        vec3 normal = scale(near.normal, total == 0);
        for (uint32_t k = 0; k < 3 && total > 0; k++) {
            near.at = add_scaled(near.at, sub(corners[(k + 2) % 3], corners[0]), max(weights[k], 0) / total);
            normal = add_scaled(normal, widen(finder->normals[first + (k + 2) % 3]), max(weights[k], 0) / total);
        }
        near.normal = unit(normal);
        return near;
    }
}
