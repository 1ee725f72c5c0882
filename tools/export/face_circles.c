#include "tools/export/face_circles.h"

/* The band round the circle narrows by this factor in each round, down to the noise. */
#define NARROWING 2.5
enum { ROUNDS = 10 };

/* Of three unknowns: the matrix, with the right side as its shift. */
typedef affine normal_equations;

static void add_row(normal_equations *system, vec3 row, double value) {
    *system = (affine){add_scaled(system->x, row, row.x), add_scaled(system->y, row, row.y),
                       add_scaled(system->z, row, row.z), add_scaled(system->shift, row, value)};
}

static vec3 solution_of(normal_equations system) {
    return scale(affine_inverse(&system).shift, -1);
}

/* The side of a triangle that starts at this corner, from the circle's centre. */
static void side_at(const seen_face *face, size_t corner, vec2 centre, vec2 ends[2]) {
    ends[0] = sub2(flatten(face->corners.items[corner]), centre);
    ends[1] = sub2(flatten(face->corners.items[corner - corner % 3 + (corner + 1) % 3]), centre);
}

static uint64_t sectors_between(const vec2 ends[2]) {
    double from = atan2(ends[0].y, ends[0].x);
    double sweep = atan2(cross2(ends[0], ends[1]), dot2(ends[0], ends[1]));
    uint64_t sectors = 0;
    for (int step = 0, steps = (int)clamp(ceil(fabs(sweep) * CIRCLE_SECTORS / (2 * PI)), 1, CIRCLE_SECTORS);
         step <= steps; step++)
        sectors |= sector_at(from + sweep * step / steps);
    return sectors;
}

/* One step of Gauss and Newton on x, y and the radius, with the points within `band` of the circle. Returns their
 * count. The damping keeps what the points leave open as it is. */
static size_t improve_circle(const seen_face *face, double band, vec3 *circle) {
    normal_equations system = {v3(1e-9, 0, 0), v3(0, 1e-9, 0), v3(0, 0, 1e-9), v3(0, 0, 0)};
    size_t count = 0;
    for (const vec3 *end = face->border.items; end != END_OF(face->border); end++) {
        vec3 spoke = v3(end->x - circle->x, end->y - circle->y, 0);
        double error = norm(spoke) - circle->z;
        if (!(fabs(error) <= band))
            continue;
        add_row(&system, add(unit(spoke), v3(0, 0, 1)), error);
        count++;
    }
    *circle = add(*circle, solution_of(system));
    return count;
}

/* The vertices that were made by cutting a facet are not on the circle, and drop out as the band narrows. Where that
 * leaves too few, the record has to do. */
known_circle circle_of_cylinder(const seen_face *face) {
    vec3 recorded = v3(face->centre.x, face->centre.y, face->radius);
    vec3 circle = recorded;
    size_t count = 0;
    for (int round = 0; round < ROUNDS; round++)
        count = improve_circle(face, max(face->record_error / pow(NARROWING, round), face->noise), &circle);
    if (3 * count < face->border.count || !(distance(circle, recorded) < face->record_error))
        circle = recorded;
    known_circle found = {.centre = flatten(circle), .radius = circle.z};
    for (size_t i = 0; i < face->corners.count; i++) {
        vec2 ends[2];
        side_at(face, i, found.centre, ends);
        found.depth = max(found.radius - distance_to_segment(v3(0, 0, 0), lift(ends[0]), lift(ends[1])), found.depth);
        found.sectors |= sectors_between(ends);
    }
    return found;
}

/* Least squares on the squared distances, which is linear. Where the vertices leave that open, the record has to do. */
static known_circle fit_sphere(const seen_face *face) {
    vec3 mean = {0};
    double mean_square = 0;
    for (const vec3 *corner = face->corners.items; corner != END_OF(face->corners); corner++) {
        mean = add_scaled(mean, sub(*corner, face->centre), 1.0 / (double)face->corners.count);
        mean_square += distance_squared(*corner, face->centre) / (double)face->corners.count;
    }
    normal_equations system = {0};
    for (const vec3 *corner = face->corners.items; corner != END_OF(face->corners); corner++)
        add_row(&system, sub(sub(*corner, face->centre), mean),
                (distance_squared(*corner, face->centre) - mean_square) / 2);
    vec3 shift = solution_of(system);
    shift = norm(shift) < face->record_error ? shift : v3(0, 0, 0);
    return (known_circle){.centre = flatten(add(face->centre, shift)),
                          .radius = sqrt(mean_square - 2 * dot(mean, shift) + dot(shift, shift))};
}

/* The middle of a triangle with sides of length s lies s * s / (6 r) within the sphere. */
known_circle circle_of_sphere(const seen_face *face) {
    known_circle found = fit_sphere(face);
    const vec3 *corners = face->corners.items;
    for (size_t i = 0; i < face->corners.count; i++)
        found.depth =
            max(distance_squared(corners[i], corners[i - i % 3 + (i + 1) % 3]) / (6 * found.radius), found.depth);
    for (size_t i = 0; i < face->corners.count; i++) {
        vec2 ends[2];
        side_at(face, i, found.centre, ends);
        if (min(norm(lift(ends[0])), norm(lift(ends[1]))) > found.radius - found.depth)
            found.sectors |= sectors_between(ends);
    }
    return found;
}
