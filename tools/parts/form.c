#include "tools/parts/form.h"
#include "tools/base/moments.h"

/* Two spreads count as equal within this ratio. A thread or a slot makes a few per cent; 1.2 would pass a plate of
 * 11 by 10. */
#define ROUND_SPREAD 1.1
/* The share of a turned piece's area that is curved about its axis. A thin washer has little more than the first. A
 * hexagonal stand-off has more than the second, and a square pin with rounded edges less. */
#define MIN_TURNED_SHARE 0.08
#define MIN_LONG_TURNED_SHARE 0.2
/* The sine of the angle by which a coarse or threaded face may look past the axis. */
#define MAX_SLANT 0.2
/* Another frame replaces the file's own only if its box is clearly smaller, since rounding alone favours none. */
#define CLEARLY_SMALLER 0.98

/* The midpoints of a triangle's sides integrate a quadratic exactly. */
principal_axes surface_axes(const scene_mesh *mesh) {
    moments points = {0};
    for (uint32_t i = 0; i < mesh->shape.triangle_count; i++) {
        vec3 p[3];
        exact_corners(mesh, i, p);
        double area = norm(area_vector(p[0], p[1], p[2]));
        for (int k = 0; k < 3; k++)
            add_moment(&points, lerp(p[k], p[(k + 1) % 3], 0.5), area);
    }
    return find_principal_axes(&points);
}

double handedness_from(const principal_axes *axes, vec3 skew) {
    double volume = dot(axes->axes[0], cross(axes->axes[1], axes->axes[2]));
    for (int k = 0; k < 3; k++)
        volume *= dot(skew, axes->axes[k]) * (axes->spreads[(k + 1) % 3] - axes->spreads[k]) / axes->spreads[2];
    return volume;
}

static oriented_box box_along(const scene_mesh *mesh, vec3 first, vec3 second) {
    oriented_box box = {{first, second, cross(first, second)}, box_empty()};
    for (uint32_t i = 0; i < mesh->shape.point_count; i++)
        box.extent = box_with(box.extent, into_box_axes(&box, mesh->points[i]));
    return box;
}

/* By area, which also ranks the boxes of a flat mesh. */
static void keep_smaller(oriented_box *best, oriented_box candidate) {
    vec3 a = box_size(candidate.extent);
    vec3 b = box_size(best->extent);
    if (a.x * a.y + a.y * a.z + a.z * a.x < CLEARLY_SMALLER * (b.x * b.y + b.y * b.z + b.z * b.x))
        *best = candidate;
}

/* The normal of the largest triangle that stands square to `across`, which may be zero. Zero if there is none. */
static vec3 main_normal(const scene_mesh *mesh, vec3 across) {
    vec3 largest = {0};
    for (uint32_t i = 0; i < mesh->shape.triangle_count; i++) {
        vec3 p[3];
        exact_corners(mesh, i, p);
        vec3 area = area_vector(p[0], p[1], p[2]);
        if (dot(area, area) > dot(largest, largest) && fabs(dot(area, across)) <= 0.01 * norm(area))
            largest = area;
    }
    return norm(largest) > 0 ? unit(reject(largest, across)) : largest;
}

static double turned_area(const scene_mesh *mesh, vec3 centre, vec3 axis) {
    double area = 0;
    for (uint32_t i = 0; i < mesh->shape.triangle_count; i++) {
        vec3 p[3];
        exact_corners(mesh, i, p);
        vec3 onward = cross(axis, sub(centroid(p), centre));
        if (mesh->faces.items[face_of_triangle(mesh, i)].kind != FACE_PLANE &&
            fabs(dot(onward, triangle_normal(mesh, i))) < MAX_SLANT * norm(onward))
            area += norm(area_vector(p[0], p[1], p[2])) / 2;
    }
    return area;
}

static int find_round_axis(const scene_mesh *mesh, const principal_axes *principal) {
    const double *spreads = principal->spreads;
    bool is_long = spreads[1] * spreads[1] < spreads[0] * spreads[2];
    int axis = is_long ? 2 : 0;
    bool is_even = is_long ? spreads[1] < ROUND_SPREAD * spreads[0] : spreads[2] < ROUND_SPREAD * spreads[1];
    double needed = (is_long ? MIN_LONG_TURNED_SHARE : MIN_TURNED_SHARE) * mesh->area;
    return is_even && turned_area(mesh, principal->mean, principal->axes[axis]) >= needed ? axis : -1;
}

form measure_form(const scene_mesh *mesh) {
    form made = {.box = {{v3(1, 0, 0), v3(0, 1, 0), v3(0, 0, 1)}, mesh->bounds}, .round_axis = -1};
    if (mesh->shape.triangle_count == 0)
        return made;
    made.principal = surface_axes(mesh);
    made.round_axis = find_round_axis(mesh, &made.principal);
    vec3 first = main_normal(mesh, v3(0, 0, 0));
    vec3 second = main_normal(mesh, first);
    if (norm(second) > 0)
        keep_smaller(&made.box, box_along(mesh, first, second));
    keep_smaller(&made.box, box_along(mesh, made.principal.axes[0], made.principal.axes[1]));
    return made;
}

oriented_box placed_box(const form *shape, const scene_part *part) {
    oriented_box box;
    for (int k = 0; k < 3; k++)
        box.axes[k] = unit(map_direction(&part->placement, shape->box.axes[k]));
    box3 scaled = {scale(shape->box.extent.min, part_scale(part)), scale(shape->box.extent.max, part_scale(part))};
    box.extent = box_moved(scaled, into_box_axes(&box, part->placement.shift));
    return box;
}

vec3 sorted_sides(box3 box) {
    vec3 size = box_size(box);
    double longest = max_component(size);
    double shortest = min(size.x, min(size.y, size.z));
    return v3(longest, size.x + size.y + size.z - longest - shortest, shortest);
}
