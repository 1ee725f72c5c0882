/* Which triangles meet, and which lie in one plane. */
#include "format/surface.h"

#include <string.h>

typedef struct {
    uint32_t corner, high_end;
} filed_edge;

bool link_edge_rings(const uint32_t *corners, uint32_t corner_count, uint32_t point_count, uint32_t *ring,
                     arena *scratch) {
    uint32_t *ends = TAKE_ZEROED(scratch, uint32_t, (size_t)point_count + 1);
    uint32_t *latest = TAKE_ZEROED(scratch, uint32_t, point_count);
    filed_edge *filed = TAKE(scratch, filed_edge, corner_count);
    if (!ends || !latest || !filed)
        return false;
    static const uint32_t following[3] = {1, 2, 0};
    for (uint32_t first = 0; first < corner_count; first += 3) {
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t a = corners[first + k];
            uint32_t b = corners[first + following[k]];
            ends[(a < b ? a : b) + 1]++;
        }
    }
    for (uint32_t point = 0; point < point_count; point++)
        ends[point + 1] += ends[point];
    for (uint32_t first = 0; first < corner_count; first += 3) {
        for (uint32_t k = 0; k < 3; k++) {
            uint32_t a = corners[first + k];
            uint32_t b = corners[first + following[k]];
            filed[ends[a < b ? a : b]++] = (filed_edge){first + k, a < b ? b : a};
        }
    }
    /* Half-edges are filed under their lower end. Within one file, `latest` finds those with the same higher end. */
    for (uint32_t point = 0, at = 0; point < point_count; point++) {
        for (uint32_t start = at; at < ends[point]; at++) {
            filed_edge edge = filed[at];
            uint32_t seen = latest[edge.high_end];
            uint32_t before = filed[seen > start ? seen - 1 : at].corner;
            ring[edge.corner] = edge.corner;
            ring[edge.corner] = ring[before];
            ring[before] = edge.corner;
            latest[edge.high_end] = at + 1;
        }
    }
    arena_release(scratch, filed);
    arena_release(scratch, latest);
    arena_release(scratch, ends);
    return true;
}

bool surface_find_twins(surface *mesh, arena *scratch) {
    uint32_t count = mesh->triangle_count * 3;
    uint32_t *ring = mesh->twins;
    if (!link_edge_rings(mesh->corners, count, mesh->point_count, ring, scratch))
        return false;
    for (uint32_t corner = 0; corner < count; corner++) {
        uint32_t other = ring[corner];
        if (ring[other] != corner || mesh->corners[other] == mesh->corners[corner])
            ring[corner] = NONE;
    }
    return true;
}

bool surface_find_facets(surface *mesh, arena *scratch) {
    uint32_t *stack = TAKE(scratch, uint32_t, mesh->triangle_count);
    if (!stack)
        return false;
    memset(mesh->facets, 0xff, mesh->triangle_count * sizeof *mesh->facets);
    mesh->facet_count = 0;
    for (uint32_t seed = 0; seed < mesh->triangle_count; seed++) {
        if (mesh->facets[seed] != NONE)
            continue;
        uint32_t depth = 0;
        stack[depth++] = seed;
        mesh->facets[seed] = mesh->facet_count;
        while (depth) {
            uint32_t first = stack[--depth] * 3;
            for (uint32_t corner = first; corner < first + 3; corner++) {
                uint32_t twin = mesh->twins[corner];
                if ((mesh->classes[corner] & SHAPE_MASK) != SHAPE_FLAT || twin == NONE ||
                    mesh->facets[twin / 3] != NONE)
                    continue;
                mesh->facets[twin / 3] = mesh->facet_count;
                stack[depth++] = twin / 3;
            }
        }
        mesh->facet_count++;
    }
    arena_release(scratch, stack);
    return true;
}

bool surface_find_normals(surface *mesh, arena *scratch) {
    vec3 *sums = TAKE_ZEROED(scratch, vec3, mesh->facet_count);
    if (!sums)
        return false;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        vec3 area =
            area_vector(corner_point(mesh, i * 3), corner_point(mesh, i * 3 + 1), corner_point(mesh, i * 3 + 2));
        sums[mesh->facets[i]] = add(sums[mesh->facets[i]], area);
    }
    for (uint32_t i = 0; i < mesh->facet_count; i++)
        mesh->normals[i] = narrow(unit(sums[i]));
    arena_release(scratch, sums);
    return true;
}
