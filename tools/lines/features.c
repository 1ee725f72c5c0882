#include "tools/lines/features.h"

#include "format/base/sets.h"

#include <assert.h>

/* An angle must pass the crease angle by this much, in radians, so that a regular polygon's own is never a crease. */
#define ANGLE_MARGIN 1e-6
/* Shading breaks at a bend above this angle if it can hardly stand for a curve: if the curve would bulge by more than
 * this share of the shell's size, or if the smooth region has so few facets. */
#define MIN_BREAK_ANGLE RADIANS(6)
#define MAX_BULGE 0.008
enum { MIN_CURVE_FACETS = 4 };

static const model_face *face_of(const repaired_mesh *mesh, uint32_t corner) {
    return &mesh->source->faces.items[mesh->sources.items[corner / 3]];
}

static void list_bends(features *found) {
    const repaired_mesh *mesh = found->mesh;
    facet *facets = found->facet_list.items;
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++) {
        uint32_t twin = mesh->twins[corner];
        uint32_t left = found->facets[corner / 3];
        if (twin < corner || (twin != NONE && found->facets[twin / 3] == left))
            continue;
        double length = side_length(mesh, corner);
        facets[left].perimeter += length;
        if (twin == NONE)
            continue;
        uint32_t right = found->facets[twin / 3];
        facets[right].perimeter += length;
        /* Ironing a sliver takes creases away, and must add none. */
        double chord_squared = min(distance_squared(facets[left].normal, facets[right].normal),
                                   distance_squared(facets[left].plane_normal, facets[right].plane_normal));
        double angle = 2 * asin(min(sqrt(chord_squared) / 2, 1));
        uint32_t polygon = face_of(mesh, corner)->polygon;
        bool is_diagonal = polygon != NONE && polygon == face_of(mesh, twin)->polygon;
        PUSH(found->memory, found->bends,
             (bend){corner, (float)angle, HINT_NONE, is_diagonal,
                    !is_diagonal && angle > found->crease_angle + ANGLE_MARGIN});
    }
}

static void classify_bends(features *found) {
    size_t facet_count = found->facet_list.count;
    uint32_t *regions = sets_create(found->memory, facet_count);
    const bend *end = END_OF(found->bends);
    for (const bend *edge = found->bends.items; edge < end; edge++)
        if (!edge->is_crease)
            join_sets(regions, bend_facet(found, edge, 0), bend_facet(found, edge, 1));
    uint32_t *sizes = TAKE_ZEROED(found->memory, uint32_t, number_sets(regions, facet_count));
    for (size_t i = 0; i < facet_count; i++)
        sizes[regions[i]]++;
    for (const bend *edge = found->bends.items; edge < end; edge++) {
        uint8_t class = edge->is_crease ? edge_class(SHAPE_BROKEN, LINE_CREASE) : SHAPE_SMOOTH;
        if (!edge->is_crease && !edge->is_diagonal && edge->hint != HINT_SMOOTH && edge->angle > MIN_BREAK_ANGLE) {
            uint32_t left = bend_facet(found, edge, 0);
            double width = min(facet_width(&found->facet_list.items[left]),
                               facet_width(&found->facet_list.items[bend_facet(found, edge, 1)]));
            if (sizes[regions[left]] < MIN_CURVE_FACETS ||
                width * edge->angle / 8 > MAX_BULGE * shell_size(found, bend_shell(found, edge)))
                class = SHAPE_BROKEN;
        }
        found->classes[edge->corner] = found->classes[found->mesh->twins[edge->corner]] = class;
    }
}

static void classify_rims_and_borders(features *found) {
    const repaired_mesh *mesh = found->mesh;
    const uint8_t rim_classes[] = {[RIM_BOUNDARY] = edge_class(SHAPE_MUTE, LINE_BOUNDARY),
                                   [RIM_JUNCTION] = edge_class(SHAPE_MUTE, LINE_CREASE),
                                   [RIM_SILENT] = SHAPE_MUTE};
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++) {
        uint32_t twin = mesh->twins[corner];
        uint8_t *class = &found->classes[corner];
        if (twin == NONE)
            *class = rim_classes[mesh->rims[corner]];
        else if (!class_has_line(*class) && face_of(mesh, corner)->material != face_of(mesh, twin)->material)
            *class = edge_class(*class, LINE_MATERIAL);
    }
}

features find_features(const repaired_mesh *mesh, double crease_angle, bool tidy, arena *memory) {
    assert(mesh->twins && mesh->shells);
    assert(crease_angle >= 0 && crease_angle <= PI);
    features found = {.mesh = mesh,
                      .memory = memory,
                      .crease_angle = crease_angle,
                      .classes = TAKE_ZEROED(memory, uint8_t, mesh->corners.count)};
    find_facets(&found);
    if (tidy)
        iron_slivers(&found);
    list_bends(&found);
    if (tidy) {
        follow_hints(&found);
        tidy_creases(&found);
    }
    return found;
}

void classify_edges(features *found) {
    classify_bends(found);
    classify_rims_and_borders(found);
}
