#include "tools/repair/repair.h"

/* As shares of the mesh's diagonal, or of its largest coordinate for a float's rounding. */
#define FLOAT_ROUNDING 6e-8
#define MOST_HIDDEN_FLOAT_NOISE 2e-6
#define MOST_NOISE 5e-5
#define NARROWEST_SEAM 5e-5
#define WIDEST_SEAM 1e-3

static box3 source_bounds(const model_mesh *source) {
    box3 bounds = box_empty();
    for (size_t i = 0; i < source->corners.count; i++)
        bounds = box_with(bounds, source->points.items[source->corners.items[i]]);
    for (size_t i = 0; i < source->lines.count; i++)
        bounds = box_with(bounds, source->points.items[source->lines.items[i]]);
    return box_is_empty(bounds) ? box_at(v3(0, 0, 0)) : bounds;
}

tolerances tolerances_for(const model_mesh *source) {
    box3 bounds = source_bounds(source);
    model_precision precision = source->precision;
    double size = box_diagonal(bounds);
    double reach = greater(largest(absolute(bounds.low)), largest(absolute(bounds.high)));
    /* Numbers written at length have often been floats on their way. */
    double noise =
        precision.single ? reach * FLOAT_ROUNDING : lesser(reach * FLOAT_ROUNDING, size * MOST_HIDDEN_FLOAT_NOISE);
    double written =
        precision.digits ? 0.5 * pow(10, greater(precision.last_place, floor(log10(reach)) + 1 - precision.digits)) : 0;
    double seam = 4 * greater(noise, written);
    if (precision.rounded)
        noise = greater(noise, written);
    return (tolerances){clamp(noise, size * FLOAT_ROUNDING, size * MOST_NOISE),
                        clamp(seam, size * NARROWEST_SEAM, size * WIDEST_SEAM)};
}

void relink(repaired_mesh *mesh) {
    arena_release(mesh->memory, mesh->ring);
    mesh->ring = TAKE(mesh->memory, uint32_t, mesh->corners.count);
    link_edge_rings(mesh->corners.items, (uint32_t)mesh->corners.count, (uint32_t)mesh->points.count, mesh->ring,
                    mesh->memory);
}

bool *find_open_edges(const repaired_mesh *mesh, arena *scratch) {
    bool *open = NULL;
    bool *seen = NULL;
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++) {
        if (is_plain_edge(mesh, corner) || (seen && seen[corner]))
            continue;
        if (!seen)
            seen = TAKE_ZEROED(scratch, bool, mesh->corners.count);
        bool odd = false;
        for (uint32_t at = corner; !seen[at]; at = mesh->ring[at]) {
            seen[at] = true;
            odd = !odd;
        }
        if (odd && !open)
            open = TAKE_ZEROED(scratch, bool, mesh->corners.count);
        for (uint32_t at = corner; odd && !open[at]; at = mesh->ring[at])
            open[at] = true;
    }
    return open;
}

uint32_t source_corner(const repaired_mesh *mesh, uint32_t corner) {
    vec3 place = point_at(mesh, corner);
    uint32_t first = mesh->sources.items[corner / 3] * 3;
    uint32_t nearest = first;
    double least = INFINITY;
    for (uint32_t k = 0; k < 3 && least > 0; k++) {
        uint32_t candidate = first + (corner + k) % 3;
        double gap = distance_squared(
            sub(mesh->source->points.items[mesh->source->corners.items[candidate]], mesh->origin), place);
        if (gap < least)
            nearest = candidate;
        least = lesser(gap, least);
    }
    return nearest;
}

repaired_mesh repair_mesh(const model_mesh *source, tolerances limits, bool tidy, arena *memory) {
    repaired_mesh mesh = {.source = source,
                          .memory = memory,
                          .limits = limits,
                          .origin = box_centre(source_bounds(source)),
                          .doubled = TAKE_ZEROED(memory, bool, source->faces.count)};
    weld_equal_points(&mesh);
    drop_bad_triangles(&mesh);
    if (weld_seams(&mesh))
        drop_bad_triangles(&mesh);
    if (stitch_t_junctions(&mesh))
        drop_bad_triangles(&mesh);
    if (tidy && fill_pinholes(&mesh))
        drop_bad_triangles(&mesh);
    orient_shells(&mesh);
    return mesh;
}
