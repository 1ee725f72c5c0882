/* Finding one's way along creases. */
#include "tools/lines/features.h"

bend *bend_at(const features *found, uint32_t corner) {
    uint32_t twin = found->mesh->twins[corner];
    if (twin == NONE || found->facets[corner / 3] == found->facets[twin / 3])
        return NULL;
    uint32_t lower = corner < twin ? corner : twin;
    bend *first = found->bends.items;
    for (size_t count = found->bends.count; count > 1; count -= count / 2)
        first += first[count / 2].corner <= lower ? count / 2 : 0;
    return first;
}

uint32_t *count_lines_at_points(const features *found, arena *memory) {
    const repaired_mesh *mesh = found->mesh;
    uint32_t *degrees = TAKE_ZEROED(memory, uint32_t, mesh->points.count);
    for (const bend *edge = found->bends.items; edge != END_OF(found->bends); edge++)
        for (int end = 0; end < 2 && edge->is_crease; end++)
            degrees[bend_point(found, edge, end)]++;
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++)
        if (mesh->twins[corner] == NONE)
            degrees[mesh->corners.items[corner]] += 2;
    return degrees;
}

index_array list_loose_ends(const features *found, const uint32_t *degrees, arena *memory) {
    index_array loose = {0};
    for (const bend *edge = found->bends.items; edge != END_OF(found->bends); edge++)
        for (int end = 0; end < 2 && edge->is_crease; end++)
            if (degrees[bend_point(found, edge, end)] == 1)
                PUSH(memory, loose, end ? edge->corner : found->mesh->twins[edge->corner]);
    return loose;
}

void mark_crease(const features *found, uint32_t *degrees, bend *edge, bool is_crease) {
    if (edge->is_crease == is_crease)
        return;
    edge->is_crease = is_crease;
    for (int end = 0; end < 2; end++)
        degrees[bend_point(found, edge, end)] += is_crease ? 1 : UINT32_MAX;
}

uint32_t crease_onward(const features *found, const uint32_t *degrees, uint32_t corner) {
    const repaired_mesh *mesh = found->mesh;
    if (degrees[mesh->corners.items[next_corner(corner)]] != 2)
        return NONE;
    for (uint32_t way = next_corner(corner); way != mesh->twins[corner] && mesh->twins[way] != NONE;
         way = next_corner(mesh->twins[way])) {
        const bend *edge = bend_at(found, way);
        if (edge && edge->is_crease)
            return way;
    }
    return NONE;
}
