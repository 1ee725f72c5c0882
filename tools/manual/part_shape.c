#include "tools/manual/part_shape.h"

#include "tools/base/memory.h"
#include "tools/base/moments.h"

/* A surface of revolution, and a regular prism, spreads alike in two directions. A screw's slot or thread upsets that
 * by a few hundredths. */
#define ROUND_SPREADS 0.9
/* A hexagon's corners reach 1.15 times as far as its sides, and a square's 1.41. Of square things, only a nut counts as
 * round. */
#define ROUND_CORNERS 1.2
#define HEXAGON_CORNERS 1.09 /* even when they are rounded; an octagon's are less */
#define THICKEST_NUT 0.6
/* The axis of a threaded surface's spread is a degree or two off the true one, which its mesh's axes mostly have. */
#define SNAP_COSINE 0.99
/* A face that leans less than this toward an axis lies along it. */
#define ALONG_SINE 0.02
/* The walls of a socket are so small that a packed plate's grid tilts them by a few degrees. */
#define SOCKET_SINE 0.08
/* Axes found from the faces must make a box this much smaller than the mesh's own do. */
#define PLAIN_SAVING 0.97
/* Parts that differ by these factors are told apart at a glance. */
#define PLAINLY_LONGER 1.7
#define PLAINLY_THICKER 2.5

typedef struct {
    vec3 corners[3];
} facet;

typedef ARRAY(facet) facet_array;

static facet_array gather_facets(const plate *source, const index_array *parts, arena *memory) {
    facet_array facets = {0};
    for (const uint32_t *part = parts->items; part != END_OF(*parts); part++) {
        const plate_mesh *mesh = &source->meshes.items[source->parts.items[*part].mesh];
        affine placement = part_placement(&source->parts.items[*part]);
        for (size_t i = 0; i < mesh->triangles.count; i++) {
            const uint32_t *corner = source->triangles.items[mesh->triangles.first + i].corner;
            facet placed;
            for (int k = 0; k < 3; k++)
                placed.corners[k] =
                    map_point(&placement, widen(source->vertices.items[mesh->vertices.first + corner[k]].position));
            if (affine_determinant(&placement) < 0)
                placed = (facet){{placed.corners[2], placed.corners[1], placed.corners[0]}};
            PUSH(memory, facets, placed);
        }
    }
    return facets;
}

static vec3 facet_area(const facet *f) {
    return area_vector(f->corners[0], f->corners[1], f->corners[2]);
}

/* The middles of a triangle's sides give its second moments exactly. */
static principal_axes surface_spread(const facet_array *facets) {
    moments sums = {0};
    for (const facet *f = facets->items; f != END_OF(*facets); f++)
        for (int k = 0; k < 3; k++)
            add_moment(&sums, lerp(f->corners[k], f->corners[(k + 1) % 3], 0.5), norm(facet_area(f)));
    return find_principal_axes(&sums);
}

/* The normal of the largest facet that lies along `axis`, which may be zero. */
static vec3 broadest_normal(const facet_array *facets, vec3 axis) {
    vec3 broadest = {0};
    for (const facet *f = facets->items; f != END_OF(*facets); f++) {
        vec3 area = facet_area(f);
        if (norm(area) > norm(broadest) && fabs(dot(area, axis)) <= ALONG_SINE * norm(area))
            broadest = area;
    }
    return unit(reject(broadest, axis));
}

static part_shape shape_along(const facet_array *facets, vec3 first, vec3 second) {
    second = norm(second) > 0 ? second : perpendicular(first);
    part_shape shape = {.axes = {first, second, cross(first, second)}};
    box3 bounds = box_empty();
    for (const facet *f = facets->items; f != END_OF(*facets); f++)
        for (const vec3 *at = f->corners; at < f->corners + 3; at++)
            bounds = box_with(bounds, v3(dot(*at, first), dot(*at, second), dot(*at, shape.axes[2])));
    shape.size = box_is_empty(bounds) ? v3(0, 0, 0) : box_size(bounds);
    return shape;
}

/* Zero if the part is not round. */
static vec3 round_axis(const principal_axes *spread, const affine *placement) {
    double thin = spread->spreads[0] / spread->spreads[1];
    double flat = spread->spreads[1] / spread->spreads[2];
    if (!(max(thin, flat) > ROUND_SPREADS))
        return v3(0, 0, 0);
    vec3 axis = spread->axes[thin > flat ? 2 : 0];
    const vec3 own[] = {unit(placement->x), unit(placement->y), unit(placement->z)};
    for (size_t i = 0; i < COUNT_OF(own); i++)
        if (fabs(dot(own[i], axis)) > SNAP_COSINE)
            return own[i];
    return axis;
}

/* Zero unless they are one screw, dowel or shaft. */
static vec3 fastener_axis(const plate *source, const index_array *parts) {
    for (const plate_joint *joint = source->joints.items; parts->count == 1 && joint != END_OF(source->joints); joint++)
        if (joint->kind == JOINT_PIN && joint->flags & JOINT_FASTENER && joint->part == parts->items[0])
            return unit(widen(joint->axis));
    return v3(0, 0, 0);
}

/* The head is at the end that is nearer to the widest place, which counts from `middle`. */
static vec3 away_from_head(const facet_array *facets, vec3 middle, vec3 axis, vec3 *widest) {
    interval reach = {0, 0};
    *widest = v3(0, 0, 0);
    for (const facet *f = facets->items; f != END_OF(*facets); f++) {
        for (int k = 0; k < 3; k++) {
            vec3 at = sub(f->corners[k], middle);
            reach = (interval){min(reach.from, dot(at, axis)), max(reach.to, dot(at, axis))};
            *widest = norm(reject(at, axis)) > norm(reject(*widest, axis)) ? at : *widest;
        }
    }
    return scale(axis, dot(*widest, axis) > (reach.from + reach.to) / 2 ? -1 : 1);
}

/* Which of six sides a facet would be of a hexagonal hole round the axis through `middle`, or -1. `first` is the normal
 * of side 0, and is set by the first facet that qualifies. */
static int socket_side(const facet *f, vec3 middle, vec3 axis, vec3 *first, double *depth) {
    vec3 normal = unit(facet_area(f));
    double reach = 0;
    for (int k = 0; k < 3; k++)
        reach = max(norm(reject(sub(f->corners[k], middle), axis)), reach);
    *depth = dot(sub(middle, f->corners[0]), normal);
    if (fabs(dot(normal, axis)) > SOCKET_SINE || !(reach > HEXAGON_CORNERS * *depth && reach < ROUND_CORNERS * *depth))
        return -1;
    *first = norm(*first) > 0 ? *first : normal;
    double sixths = atan2(dot(cross(*first, normal), axis), dot(*first, normal)) / (PI / 3);
    return fabs(sixths - round(sixths)) < SOCKET_SINE ? ((int)round(sixths) + 6) % 6 : -1;
}

static double socket_size(const facet_array *facets, vec3 middle, vec3 axis) {
    double depths[6] = {0};
    vec3 first = {0};
    for (const facet *f = facets->items; f != END_OF(*facets); f++) {
        double depth;
        int side = socket_side(f, middle, axis, &first, &depth);
        if (side >= 0)
            depths[side] = depth;
    }
    double sum = 0;
    for (int side = 0; side < 6; side++)
        sum += depths[side] > 0 ? depths[side] : -INFINITY;
    return max(sum / 3, 0);
}

static double volume_of(const part_shape *shape) {
    return shape->size.x * shape->size.y * shape->size.z;
}

static part_shape tightest_shape(const facet_array *facets, const affine *placement) {
    part_shape own = shape_along(facets, unit(placement->x), unit(placement->y));
    vec3 normal = broadest_normal(facets, v3(0, 0, 0));
    if (norm(normal) == 0)
        return own;
    part_shape found = shape_along(facets, normal, broadest_normal(facets, normal));
    return volume_of(&found) < PLAIN_SAVING * volume_of(&own) ? found : own;
}

part_shape measure_shape(const plate *source, const index_array *parts) {
    arena scratch = tool_arena();
    facet_array facets = gather_facets(source, parts, &scratch);
    affine placement = part_placement(&source->parts.items[parts->items[0]]);
    principal_axes spread = surface_spread(&facets);
    vec3 pin = fastener_axis(source, parts);
    vec3 axis = norm(pin) > 0 ? pin : round_axis(&spread, &placement);
    part_shape shape = {0};
    if (norm(axis) > 0) {
        vec3 widest;
        axis = away_from_head(&facets, spread.mean, axis, &widest);
        shape = shape_along(&facets, axis, broadest_normal(&facets, axis));
        double across = max(shape.size.y, shape.size.z);
        bool has_corners = 2 * norm(reject(widest, axis)) > ROUND_CORNERS * across;
        shape.is_round = across < ROUND_CORNERS * min(shape.size.y, shape.size.z) &&
                         (!has_corners || shape.size.x < THICKEST_NUT * across);
        shape.socket = norm(pin) > 0 ? socket_size(&facets, spread.mean, axis) : 0;
    }
    if (!shape.is_round)
        shape = tightest_shape(&facets, &placement);
    arena_free(&scratch);
    return shape;
}

vec3 falling_sizes(const part_shape *shape) {
    double most = max_component(shape->size);
    double least = -max_component(scale(shape->size, -1));
    return v3(most, shape->size.x + shape->size.y + shape->size.z - most - least, least);
}

bool look_alike(const part_shape *a, const part_shape *b) {
    vec3 larger = max3(falling_sizes(a), falling_sizes(b));
    vec3 smaller = min3(falling_sizes(a), falling_sizes(b));
    return a->is_round == b->is_round && larger.x <= PLAINLY_LONGER * smaller.x &&
           max_component(add_scaled(larger, smaller, -PLAINLY_THICKER)) <= 0;
}
