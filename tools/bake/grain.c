/* The normals of a cylinder or cone keep one angle to its axis, so they lie in a plane across it. Regions grow from
 * seeds where that holds; fillets and blends take a neighbour's axis; and a surface with too little of either gets the
 * one axis that it most nearly revolves about. */
#include "format/base/sets.h"
#include "format/base/sort.h"
#include "format/packing.h"
#include "tools/bake/bake.h"
#include "tools/base/memory.h"
#include "tools/base/moments.h"

#include <string.h>

#define SEED_COSINE 0.88   /* a seed's neighbourhood turns by 28 degrees */
#define SEED_FLATNESS 0.03 /* of its normals' plane, as a ratio of variances */
#define MAX_DEVIATION 0.08
#define MAX_SCATTER 4e-4
#define SMALLEST_SHARE 0.004 /* of the smooth region's area, for a part of it to have its own axis */
#define MIN_EXPLAINED 0.35
#define SAME_AXIS_COSINE 0.9986
/* A facet this many times wider than its smooth neighbours is a flat face, not part of a curve. */
#define FLAT_WIDTH_RATIO 3.0
enum { LARGEST_SEED = 400 };

typedef struct {
    surface *shape;
    arena scratch;
    double *areas;
    vec3 *centres;
    bool *curved, *tried;
    buckets links;    /* for each facet, its smooth half-edges */
    uint32_t *visits; /* the last walk that reached each facet */
    uint32_t walk;
    index_array reached;
    ARRAY(vec3) palette;
} grower;

static vec3 normal_of(const grower *g, uint32_t face) {
    return widen4(g->shape->normals[face]);
}
static uint32_t linked(const grower *g, uint32_t link) {
    return g->shape->facets[g->shape->twins[g->links.items[link]] / 3];
}

static void study_facets(grower *g, const scene_mesh *mesh) {
    const surface *shape = g->shape;
    uint32_t *homes = TAKE(&g->scratch, uint32_t, (size_t)shape->triangle_count * 3);
    double *widths = TAKE_ZEROED(&g->scratch, double, shape->facet_count);
    for (uint32_t corner = 0; corner < shape->triangle_count * 3; corner++) {
        uint32_t face = shape->facets[corner / 3];
        int edge = shape->classes[corner] & SHAPE_MASK;
        homes[corner] = edge == SHAPE_SMOOTH ? face : NONE;
        if (edge != SHAPE_FLAT)
            widths[face] += distance(exact_corner(mesh, corner), exact_corner(mesh, next_corner(corner)));
        if (corner % 3)
            continue;
        vec3 p[3];
        exact_corners(mesh, corner / 3, p);
        double area = norm(area_vector(p[0], p[1], p[2])) + 1e-300;
        g->areas[face] += area;
        g->centres[face] = lerp(g->centres[face], centroid(p), area / g->areas[face]);
    }
    g->links = fill_buckets(&g->scratch, homes, (size_t)shape->triangle_count * 3, shape->facet_count);
    arena_release(&g->scratch, homes);
    for (uint32_t face = 0; face < shape->facet_count; face++)
        widths[face] = g->areas[face] / widths[face];
    for (uint32_t face = 0; face < shape->facet_count; face++)
        for (uint32_t link = g->links.starts[face]; link < g->links.starts[face + 1]; link++)
            g->curved[face] |= widths[linked(g, link)] * FLAT_WIDTH_RATIO > widths[face];
}

static uint32_t grain_of(grower *g, vec3 axis) {
    size_t nearest = 0;
    for (size_t i = 1; i < g->palette.count; i++)
        if (fabs(dot(axis, g->palette.items[i])) > fabs(dot(axis, g->palette.items[nearest])))
            nearest = i;
    if (g->palette.count == 0 ||
        (fabs(dot(axis, g->palette.items[nearest])) < SAME_AXIS_COSINE && g->palette.count < MAX_GRAINS - 1)) {
        nearest = g->palette.count;
        PUSH(&g->scratch, g->palette, scale(axis, copysign(1, dot(axis, v3(0.8, 0.5, 0.33)))));
    }
    int8_t bytes[4];
    uint32_t grain;
    narrow_bytes(g->palette.items[nearest], bytes);
    memcpy(&grain, bytes, sizeof grain);
    return grain;
}

/* Walks over free, curved facets whose normals n have dot(n, direction) in `range`. Leaves them in `reached`. */
static moments spread_from(grower *g, uint32_t seed, vec3 direction, interval range, size_t maximum) {
    moments normals = {0};
    g->reached.count = 0;
    g->visits[seed] = ++g->walk;
    PUSH(&g->scratch, g->reached, seed);
    for (size_t at = 0; at < g->reached.count; at++) {
        uint32_t face = g->reached.items[at];
        add_moment(&normals, normal_of(g, face), g->areas[face]);
        for (uint32_t link = g->links.starts[face]; link < g->links.starts[face + 1] && g->reached.count < maximum;
             link++) {
            uint32_t next = linked(g, link);
            double lean = dot(normal_of(g, next), direction);
            bool is_first_ring = at == 0 && maximum == LARGEST_SEED;
            if (g->visits[next] == g->walk || !g->curved[next] || g->shape->grain[next] ||
                (!is_first_ring && (lean < range.from || lean > range.to)))
                continue;
            g->visits[next] = g->walk;
            PUSH(&g->scratch, g->reached, next);
        }
    }
    return normals;
}

static void mark_tried(grower *g) {
    for (size_t i = 0; i < g->reached.count; i++)
        g->tried[g->reached.items[i]] = true;
}

/* Returns the area that got an axis. */
static double try_seed(grower *g, uint32_t seed, double min_area) {
    moments normals = spread_from(g, seed, normal_of(g, seed), (interval){SEED_COSINE, 2}, LARGEST_SEED);
    principal_axes fit = find_principal_axes(&normals);
    /* A short arc cannot tell a cone from a cylinder, so the first guess is the plane through the origin. */
    moments mirrored = normals;
    mirrored.sum = v3(0, 0, 0);
    principal_axes flat = find_principal_axes(&mirrored);
    mark_tried(g);
    if (flat.spreads[0] < SEED_FLATNESS * flat.spreads[1])
        fit = flat;
    else if (fit.spreads[0] > SEED_FLATNESS * fit.spreads[1] || g->reached.count < 3)
        return 0;
    double scatter = 0;
    for (int round = 0; round < 2; round++) {
        double lean = dot(fit.mean, fit.axes[0]);
        normals = spread_from(g, seed, fit.axes[0], (interval){lean - MAX_DEVIATION, lean + MAX_DEVIATION}, SIZE_MAX);
        principal_axes better = find_principal_axes(&normals);
        scatter = better.spreads[0];
        if (better.spreads[1] > 0.004 && better.spreads[0] < SEED_FLATNESS * better.spreads[1])
            fit = better;
    }
    mark_tried(g);
    /* A strip of a sphere fits the band too, but fills it from side to side. */
    if (normals.weight < min_area || scatter > MAX_SCATTER)
        return 0;
    uint32_t grain = grain_of(g, fit.axes[0]);
    for (size_t i = 0; i < g->reached.count; i++)
        g->shape->grain[g->reached.items[i]] = grain;
    return normals.weight;
}

/* The normal lines of a surface of revolution all meet its axis. This is the axis that they miss by least, after
 * Pottmann and Randrup, "Rotational and helical surface approximation for reverse engineering" (1998). */
static vec3 axis_of_revolution(const grower *g, const uint64_t *members, size_t count) {
    moments normals = {0};
    affine mixed = {0};
    for (size_t i = 0; i < count; i++) {
        uint32_t face = (uint32_t)members[i];
        vec3 n = normal_of(g, face);
        vec3 moment = scale(cross(g->centres[face], n), g->areas[face]);
        add_moment(&normals, n, g->areas[face]);
        mixed = (affine){add_scaled(mixed.x, moment, n.x), add_scaled(mixed.y, moment, n.y),
                         add_scaled(mixed.z, moment, n.z), mixed.shift};
    }
    affine spread = {normals.products[0], normals.products[1], normals.products[2], v3(0, 0, 0)};
    spread.x.x += 1e-6 * normals.weight;
    spread.y.y += 1e-6 * normals.weight;
    spread.z.z += 1e-6 * normals.weight;
    affine inverse = affine_inverse(&spread);
    affine explained = affine_product(&mixed, &inverse);
    moments misses = {0};
    for (size_t i = 0; i < count; i++) {
        uint32_t face = (uint32_t)members[i];
        add_moment(&misses,
                   sub(cross(g->centres[face], normal_of(g, face)), map_direction(&explained, normal_of(g, face))),
                   g->areas[face]);
    }
    misses.sum = v3(0, 0, 0);
    return find_principal_axes(&misses).axes[0];
}

static void grain_region(grower *g, uint32_t first) {
    moments normals = spread_from(g, first, v3(0, 0, 0), (interval){-1, 1}, SIZE_MAX);
    size_t count = g->reached.count;
    uint64_t *members = TAKE(&g->scratch, uint64_t, count * 2);
    for (size_t i = 0; i < count; i++)
        members[i] = sort_key(~rank_of(g->areas[g->reached.items[i]]) >> 21, g->reached.items[i]);
    sort_keys(members, members + count, count, 11);
    uint32_t *grain = g->shape->grain;
    double explained = 0;
    for (size_t i = 0; i < count; i++)
        if (!g->tried[(uint32_t)members[i]])
            explained += try_seed(g, (uint32_t)members[i], normals.weight * SMALLEST_SHARE);
    uint32_t shared =
        explained > normals.weight * MIN_EXPLAINED ? 0 : grain_of(g, axis_of_revolution(g, members, count));
    g->reached.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (shared)
            grain[(uint32_t)members[i]] = shared;
        else if (grain[(uint32_t)members[i]])
            PUSH(&g->scratch, g->reached, (uint32_t)members[i]);
    }
    for (size_t at = 0; at < g->reached.count; at++) {
        uint32_t face = g->reached.items[at];
        for (uint32_t link = g->links.starts[face]; link < g->links.starts[face + 1]; link++) {
            if (grain[linked(g, link)])
                continue;
            grain[linked(g, link)] = grain[face];
            PUSH(&g->scratch, g->reached, linked(g, link));
        }
    }
    arena_release(&g->scratch, members);
}

void find_grain(scene_mesh *mesh) {
    surface *shape = &mesh->shape;
    grower g = {.shape = shape, .scratch = tool_arena()};
    g.areas = TAKE_ZEROED(&g.scratch, double, shape->facet_count);
    g.centres = TAKE_ZEROED(&g.scratch, vec3, shape->facet_count);
    g.curved = TAKE_ZEROED(&g.scratch, bool, shape->facet_count);
    g.tried = TAKE_ZEROED(&g.scratch, bool, shape->facet_count);
    g.visits = TAKE_ZEROED(&g.scratch, uint32_t, shape->facet_count);
    study_facets(&g, mesh);
    for (uint32_t face = 0; face < shape->facet_count; face++)
        shape->grain[face] = g.curved[face] ? 0 : FLAT_GRAIN;
    for (uint32_t face = 0; face < shape->facet_count; face++)
        if (!shape->grain[face])
            grain_region(&g, face);
    arena_free(&g.scratch);
}
