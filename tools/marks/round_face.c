/* Finds the hole or shaft that a dimension means, among the faces that the compiler recognised. */
#include "tools/base/memory.h"
#include "tools/marks/mark.h"

/* In radii: how far a point may be from a face and its axis, and still mean it. Any point within it is this near. */
#define FACE_REACH 0.51
/* Of faces round one axis, a point on it means the narrowest. This share of the radius counts as distance. */
#define WIDTH_PENALTY 0.02
/* The halves of a CAD file's hole agree to within this share of the radius. */
#define SAME_CYLINDER 2e-3

typedef struct {
    round_face shape; /* its first end is any point of the axis until it is finished */
    interval along;
    double area, distance;
    vec3 outward; /* the sum over its area */
} cylinder;

static cylinder place_cylinder(const plate *source, uint32_t part, const plate_face *face) {
    affine placement = part_placement(&source->parts.items[part]);
    return (cylinder){.shape = {.part = part,
                                .ends = {map_point(&placement, widen(face->point))},
                                .axis = unit(map_direction(&placement, widen(face->axis))),
                                .radius = face->kind == FACE_CYLINDER ? face->radius * norm(placement.x) : 0,
                                .is_hollow = face->flags & FACE_HOLLOW},
                      .along = {INFINITY, -INFINITY},
                      .distance = INFINITY};
}

static void add_triangle(cylinder *c, const vec3 corners[3], const vec3 *near) {
    double area = norm(area_vector(corners[0], corners[1], corners[2])) / 2;
    for (int k = 0; k < 3; k++) {
        vec3 from_axis = sub(corners[k], c->shape.ends[0]);
        double along = dot(from_axis, c->shape.axis);
        c->along = (interval){min(along, c->along.from), max(along, c->along.to)};
        c->outward = add_scaled(c->outward, reject(from_axis, c->shape.axis), area);
    }
    c->area += area;
    if (near)
        c->distance = min(distance_to_triangle(*near, corners), c->distance);
}

/* One for each face of the part's mesh. Those that are no cylinders have no area. */
static cylinder *measure_cylinders(const plate *source, uint32_t part, const vec3 *near, arena *memory) {
    uint32_t mesh = source->parts.items[part].mesh;
    plate_range faces = source->additions.items[mesh].faces;
    plate_range triangles = source->meshes.items[mesh].triangles;
    cylinder *all = TAKE(memory, cylinder, faces.count);
    for (uint32_t i = 0; i < faces.count; i++)
        all[i] = place_cylinder(source, part, &source->faces.items[faces.first + i]);
    for (uint32_t i = 0; i < triangles.count; i++) {
        cylinder *own = &all[source->triangle_faces.items[triangles.first + i]];
        vec3 corners[3];
        if (!(own->shape.radius > 0))
            continue;
        part_triangle(source, part, i, corners);
        add_triangle(own, corners, near);
    }
    for (cylinder *c = all; c < all + faces.count; c++) {
        c->shape.ends[1] = add_scaled(c->shape.ends[0], c->shape.axis, c->along.to);
        c->shape.ends[0] = add_scaled(c->shape.ends[0], c->shape.axis, c->along.from);
    }
    return all;
}

static bool continues_round(const round_face *one, const round_face *other) {
    double slack = SAME_CYLINDER * one->radius;
    vec3 middle = lerp(other->ends[0], other->ends[1], 0.5);
    return fabs(one->radius - other->radius) < slack && one->is_hollow == other->is_hollow &&
           norm(cross(one->axis, other->axis)) < SAME_CYLINDER &&
           distance_to_segment(middle, one->ends[0], one->ends[1]) < 10 * slack;
}

/* With the other faces that lie beside it on the same cylinder. */
static round_face whole_face(const cylinder *all, size_t count, const cylinder *own) {
    double area = 0;
    vec3 outward = {0};
    for (const cylinder *other = all; other < all + count; other++) {
        if (other != own && !(other->area > 0 && continues_round(&own->shape, &other->shape)))
            continue;
        area += other->area;
        outward = add(outward, other->outward);
    }
    round_face whole = own->shape;
    whole.half_angle = min(area / (2 * whole.radius * distance(whole.ends[0], whole.ends[1])), PI);
    whole.middle = unit(reject(outward, whole.axis));
    if (!(norm(outward) > 1e-3 * area * whole.radius))
        whole.middle = perpendicular(whole.axis);
    return whole;
}

/* Lower is better, and infinite is out of the question. */
static double rank(const cylinder *c, const vec3 *near, double tolerance) {
    if (!(c->area > 0 && c->along.to > c->along.from))
        return INFINITY;
    if (!near)
        return -c->area;
    double gap = min(c->distance, distance_to_segment(*near, c->shape.ends[0], c->shape.ends[1]));
    return gap <= FACE_REACH * c->shape.radius + 2 * tolerance ? gap + WIDTH_PENALTY * c->shape.radius : INFINITY;
}

bool find_round_face(const plate *source, const index_array *parts, const vec3 *near, round_face *found) {
    double best = INFINITY;
    for (uint32_t *part = parts->items; part != END_OF(*parts) && source->additions.count; part++) {
        box3 bounds = bounds_of_parts(source, &(index_array){part, 1, 0});
        if (near && !box_comes_within(bounds, *near, box_diagonal(bounds)))
            continue;
        arena scratch = tool_arena();
        size_t count = source->additions.items[source->parts.items[*part].mesh].faces.count;
        const cylinder *all = measure_cylinders(source, *part, near, &scratch);
        for (const cylinder *c = all; c < all + count; c++) {
            double own = rank(c, near, source->summary.items->tolerance);
            if (own < best) {
                best = own;
                *found = whole_face(all, count, c);
            }
        }
        arena_free(&scratch);
    }
    return best < INFINITY;
}
