/* Two triangles cross where each passes through the other's plane and those two stretches overlap. */
#include "tools/lines/crossings.h"

/* Curved faces that meet at less than 20 degrees are two tessellations of one surface: a shaft and its hole. */
#define MATING_COSINE 0.94
/* Likewise within 14 degrees if they face the same way, as two versions of one part do. More loses real crossings. */
#define COINCIDING_COSINE 0.97
/* How many triangles round a corner are searched for a line. */
enum { WIDEST_FAN = 16 };

typedef struct {
    const crossing_space *space;
    uint32_t triangle;
    vec3 corners[3], normal;
} face;

static double height_above(const face *plane, vec3 point) {
    double height = dot(sub(point, plane->corners[0]), plane->normal);
    return fabs(height) <= plane->space->tolerance ? 0 : height;
}

static const scene_mesh *mesh_of(const face *f) {
    return f->space->meshes[f->triangle >= SECOND_MESH];
}
static const surface *shape_of(const face *f) {
    return &mesh_of(f)->shape;
}
static uint32_t first_corner(const face *f) {
    return (f->triangle & ~SECOND_MESH) * 3;
}

/* An edge that lies in the plane is a crossing if the surface goes on to the other side, and is no line already. */
static bool passes_along_edge(const face *f, const face *plane, uint32_t edge) {
    uint32_t twin = shape_of(f)->twins[first_corner(f) + edge];
    if (twin == NONE || class_has_line(shape_of(f)->classes[twin]))
        return false;
    return height_above(plane, candidate_corner(f->space, f->triangle, previous_corner(twin))) < 0;
}

static bool passes_through(const face *f, const face *plane, vec3 ends[2]) {
    double heights[3] = {height_above(plane, f->corners[0]), height_above(plane, f->corners[1]),
                         height_above(plane, f->corners[2])};
    if (heights[0] <= 0 && heights[1] <= 0 && heights[2] <= 0)
        return false;
    int found = 0;
    for (uint32_t k = 0; k < 3; k++) {
        uint32_t next = (k + 1) % 3;
        if (heights[k] == 0 && heights[next] == 0 && !passes_along_edge(f, plane, k))
            return false;
        if (heights[k] == 0)
            ends[found++] = f->corners[k];
        else if (heights[k] * heights[next] < 0)
            ends[found++] = lerp(f->corners[k], f->corners[next], heights[k] / (heights[k] - heights[next]));
    }
    return found == 2;
}

static bool is_curved(const face *f) {
    const uint8_t *classes = shape_of(f)->classes + first_corner(f);
    return classes[0] == SHAPE_SMOOTH || classes[1] == SHAPE_SMOOTH || classes[2] == SHAPE_SMOOTH;
}

/* Between the unit normals at an edge; 0 unless it is smooth. */
static double smooth_bend(const face *f, uint32_t corner) {
    const scene_mesh *mesh = mesh_of(f);
    return mesh->shape.classes[corner] == SHAPE_SMOOTH
               ? distance(triangle_normal(mesh, corner / 3), triangle_normal(mesh, mesh->shape.twins[corner] / 3))
               : 0;
}

/* How far the curve that a triangle stands for may lie from it. */
static double bulge_of(const face *f) {
    double twice_area = norm(area_vector(f->corners[0], f->corners[1], f->corners[2]));
    double bulge = 0;
    for (uint32_t k = 0; k < 3; k++)
        bulge =
            max(twice_area / distance(f->corners[k], f->corners[(k + 1) % 3]) * smooth_bend(f, first_corner(f) + k) / 8,
                bulge);
    return bulge;
}

/* A line may be the rim of a curved face, whose chords lie within the true curve just as the crossed face does. */
static bool runs_along(const face *f, uint32_t corner, const vec3 ends[2], double crossed_bulge) {
    uint32_t twin = shape_of(f)->twins[corner];
    face beyond = {.space = f->space, .triangle = (f->triangle & SECOND_MESH) | (twin == NONE ? corner : twin) / 3};
    candidate_corners(f->space, beyond.triangle, beyond.corners);
    double reach = 1.5 * max(crossed_bulge, bulge_of(&beyond));
    vec3 a = candidate_corner(f->space, f->triangle, corner);
    vec3 b = candidate_corner(f->space, f->triangle, next_corner(corner));
    return distance_to_segment(ends[0], a, b) < reach && distance_to_segment(ends[1], a, b) < reach;
}

/* Whether the segment runs along a line, which it would only thicken: the first either way round one of the corners. */
static bool shadows_a_line(const face *f, const vec3 ends[2], double crossed_bulge) {
    const surface *shape = shape_of(f);
    for (uint32_t choice = 0; choice < 6 && crossed_bulge > 0; choice++) {
        uint32_t corner = first_corner(f) + choice / 2;
        for (int i = 0; i < WIDEST_FAN && !class_has_line(shape->classes[corner]) && shape->twins[corner] != NONE; i++)
            corner = choice % 2 ? next_corner(shape->twins[corner]) : previous_corner(shape->twins[corner]);
        if (class_has_line(shape->classes[corner]) && runs_along(f, corner, ends, crossed_bulge))
            return true;
    }
    return false;
}

static bool is_solid(const face *f) {
    const surface *shape = shape_of(f);
    return shape->groups[group_of_triangle(shape, first_corner(f) / 3)].flags & GROUP_SOLID;
}

/* Between unit normals, at its steepest smooth edge. */
static double step_of(const face *f) {
    double step = 0;
    for (uint32_t corner = first_corner(f); corner < first_corner(f) + 3; corner++)
        step = max(smooth_bend(f, corner), step);
    return step;
}

static bool is_tessellation_error(const face *a, const face *b, const vec3 ends[2]) {
    double cosine = dot(a->normal, b->normal);
    if ((cosine < -MATING_COSINE || cosine > COINCIDING_COSINE) && is_curved(a) && is_curved(b))
        return true;
    /* A flat that is tangent to the curve cuts its last facet. */
    if (cosine > COINCIDING_COSINE && distance(a->normal, b->normal) < max(step_of(a), step_of(b)))
        return true;
    return (is_solid(a) && shadows_a_line(a, ends, bulge_of(b))) ||
           (is_solid(b) && shadows_a_line(b, ends, bulge_of(a)));
}

crossing_kind triangles_cross(const crossing_space *space, uint32_t first, uint32_t second, vec3 ends[2]) {
    face a = {.space = space, .triangle = first, .normal = candidate_normal(space, first)};
    face b = {.space = space, .triangle = second};
    vec3 other[2];
    candidate_corners(space, first, a.corners);
    candidate_corners(space, second, b.corners);
    if (!passes_through(&b, &a, other))
        return CROSSING_NONE;
    b.normal = candidate_normal(space, second);
    if (!passes_through(&a, &b, ends))
        return CROSSING_NONE;
    double from = place_on_line(other[0], ends[0], ends[1]);
    double to = place_on_line(other[1], ends[0], ends[1]);
    interval shared = {max(min(from, to), 0), min(max(from, to), 1)};
    if ((shared.to - shared.from) * distance(ends[0], ends[1]) <= 4 * space->tolerance)
        return CROSSING_NONE;
    vec3 start = lerp(ends[0], ends[1], shared.from);
    ends[1] = lerp(ends[0], ends[1], shared.to);
    ends[0] = start;
    /* Planes that are nearly one give two stretches that are far from one line. */
    if (distance_to_segment(lerp(ends[0], ends[1], 0.5), other[0], other[1]) >
        16 * space->tolerance + distance(ends[0], ends[1]) / 100)
        return CROSSING_NONE;
    return space->tidy && is_tessellation_error(&a, &b, ends) ? CROSSING_DOUBTFUL : CROSSING_SURE;
}
