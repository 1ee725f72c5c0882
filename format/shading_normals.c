/* Vertices and their normals. The triangles round a point that no break divides share a normal: the mean of their
 * facets' normals, weighted by angle so that triangulation does not show. Facets far narrower than the widest count
 * for little, which keeps a flat face flat up to its fillet and so leaves no streaks along thin triangles. */
#include "format/surface.h"

#include <string.h>

/* A facet at least this share of the widest one's width has full weight. */
#define FULL_WEIGHT_SHARE 0.5

typedef struct {
    const surface *mesh;
    const float *widths, *angles;
    const uint32_t *groups;
    plate_vertex *vertices;
    uint32_t *corner_vertices;
    uint32_t count;
} builder;

static uint32_t across(const surface *mesh, uint32_t half_edge) {
    return (mesh->classes[half_edge] & SHAPE_MASK) <= SHAPE_SMOOTH ? mesh->twins[half_edge] : NONE;
}

/* The next corner at the same point; NONE at a break or back at `first`. */
static uint32_t step_round(const surface *mesh, uint32_t corner, uint32_t first) {
    uint32_t next = across(mesh, previous_corner(corner));
    return next == first ? NONE : next;
}

static uint32_t fan_start(const surface *mesh, uint32_t corner) {
    for (uint32_t at = corner;;) {
        uint32_t twin = across(mesh, at);
        if (twin == NONE)
            return at;
        at = next_corner(twin);
        if (at == corner)
            return at;
    }
}

static uint32_t pack_normal(vec3 n) {
    return ((uint32_t)to_signed(n.x, 511) & 1023) | ((uint32_t)to_signed(n.y, 511) & 1023) << 10 |
           ((uint32_t)to_signed(n.z, 511) & 1023) << 20;
}

/* Gives the fan's corners their vertices: a new one wherever group, grain or colour changes. Returns its widest facet.
 */
static double split_fan(builder *b, uint32_t first) {
    const surface *mesh = b->mesh;
    double widest = 0;
    uint32_t last[3] = {NONE, 0, 0};
    for (uint32_t corner = first; corner != NONE; corner = step_round(mesh, corner, first)) {
        uint32_t facet = mesh->facets[corner / 3];
        uint32_t look[3] = {b->groups[corner / 3], mesh->grain ? mesh->grain[facet] : 0,
                            mesh->colours ? mesh->colours[corner] : UINT32_MAX};
        if (look[0] != last[0] || look[1] != last[1] || look[2] != last[2]) {
            plate_vertex *vertex = &b->vertices[b->count++];
            vertex->position = mesh->points[mesh->corners[corner]];
            memcpy(vertex->grain, &look[1], sizeof vertex->grain);
            memcpy(vertex->colour, &look[2], sizeof vertex->colour);
            memcpy(last, look, sizeof last);
        }
        b->corner_vertices[corner] = b->count - 1;
        widest = greater(b->widths[facet], widest);
    }
    return widest;
}

static vec3 fan_normal(const builder *b, uint32_t first, double widest) {
    vec3 sum = {0};
    double per_width = 1 / (FULL_WEIGHT_SHARE * widest);
    for (uint32_t corner = first; corner != NONE; corner = step_round(b->mesh, corner, first)) {
        uint32_t facet = b->mesh->facets[corner / 3];
        double share = lesser(b->widths[facet] * per_width, 1);
        sum = add_scaled(sum, widen(b->mesh->normals[facet]), b->angles[corner] * share * share * share);
    }
    return unit(sum);
}

uint32_t surface_make_vertices(const surface *mesh, const float *widths, const uint32_t *groups, const float *angles,
                               plate_vertex *vertices, uint32_t *corner_vertices) {
    builder b = {mesh, widths, angles, groups, vertices, corner_vertices, 0};
    memset(corner_vertices, 0xff, (size_t)mesh->triangle_count * 3 * sizeof *corner_vertices);
    for (uint32_t corner = 0; corner < mesh->triangle_count * 3; corner++) {
        if (corner_vertices[corner] != NONE)
            continue;
        uint32_t first = fan_start(mesh, corner);
        uint32_t first_vertex = b.count;
        uint32_t normal = pack_normal(fan_normal(&b, first, split_fan(&b, first)));
        for (uint32_t i = first_vertex; i < b.count; i++)
            vertices[i].normal = normal;
    }
    return b.count;
}
