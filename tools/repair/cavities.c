/* Tells a cavity, which rightly faces inward, from a shell that is inside out. A cavity lies wholly within solid, and
 * is wound against the shell around it, or both ways. */
#include "format/base/sets.h"
#include "format/base/sort.h"
#include "tools/base/memory.h"
#include "tools/repair/upward_rays.h"

enum { PROBES = 5 };

typedef struct {
    const repaired_mesh *mesh;
    arena scratch;
    buckets triangles; /* of each shell */
    upward_rays rays;
} nesting;

static bool is_inside(nesting *n, vec3 point, uint32_t shell) {
    cast_upward(&n->rays, point, box_diagonal(n->mesh->shell_bounds[shell]));
    bool inside = false;
    for (size_t i = 0; i < n->rays.hits.count; i++)
        inside ^= n->rays.hits.items[i].shell == shell;
    return inside;
}

static bool encloses(nesting *n, uint32_t outer, uint32_t inner) {
    const repaired_mesh *mesh = n->mesh;
    const box3 *bounds = mesh->shell_bounds;
    if (!box_holds(bounds[outer], bounds[inner].min) || !box_holds(bounds[outer], bounds[inner].max))
        return false;
    size_t first = n->triangles.starts[inner];
    size_t count = n->triangles.starts[inner + 1] - first;
    for (size_t i = 0; i < PROBES; i++) {
        uint32_t corner = n->triangles.items[first + i * count / PROBES] * 3;
        vec3 on_side = lerp(point_at(mesh, corner), point_at(mesh, corner + 1), 0.37);
        if (!is_inside(n, lerp(on_side, point_at(mesh, corner + 2), 0.29), outer))
            return false;
    }
    return true;
}

/* Those with a face, larger than a sliver, that the file gave in one winding only. */
static bool *find_wound_shells(const repaired_mesh *mesh, arena *scratch) {
    bool *is_wound = TAKE_ZEROED(scratch, bool, mesh->shell_count);
    for (uint32_t i = 0; i < triangle_count(mesh); i++) {
        uint32_t shell = mesh->shells[i];
        if (!is_wound[shell] && !mesh->two_sided[mesh->sources.items[i]])
            is_wound[shell] = !mesh->repairs[REPAIR_DOUBLED] ||
                              norm(triangle_area_vector(mesh, i)) >
                                  widest_rounding(mesh->limits) * box_diagonal(mesh->shell_bounds[shell]);
    }
    return is_wound;
}

void find_inverted_shells(const repaired_mesh *mesh, const double *volumes, bool *flip) {
    nesting n = {.mesh = mesh, .scratch = tool_arena()};
    n.rays = (upward_rays){.mesh = mesh, .memory = &n.scratch};
    const bool *is_wound = find_wound_shells(mesh, &n.scratch);
    bool any_doubt = false;
    for (uint32_t i = 0; i < mesh->shell_count; i++)
        any_doubt |= mesh->solid[i] && (volumes[i] < 0 || !is_wound[i]);
    if (!any_doubt) {
        arena_free(&n.scratch);
        return;
    }
    n.triangles = fill_buckets(&n.scratch, mesh->shells, triangle_count(mesh), mesh->shell_count);
    bvh shells = bvh_over_boxes(&n.scratch, mesh->shell_bounds, mesh->shell_count);
    uint64_t *largest_first = TAKE(&n.scratch, uint64_t, (size_t)mesh->shell_count * 2);
    for (uint32_t i = 0; i < mesh->shell_count; i++)
        largest_first[i] = sort_key(rank_of(-cbrt(fabs(volumes[i]))), i);
    sort_keys(largest_first, largest_first + mesh->shell_count, mesh->shell_count, 32);
    index_array around = {0};
    for (uint32_t i = 0; i < mesh->shell_count; i++) {
        uint32_t shell = (uint32_t)largest_first[i];
        uint32_t parent = NONE;
        if (!mesh->solid[shell])
            continue;
        bvh_in_box(&shells, box_at(box_centre(mesh->shell_bounds[shell])), &n.scratch, &around);
        for (size_t k = 0; k < around.count; k++) {
            uint32_t other = around.items[k];
            bool tighter = fabs(volumes[other]) > fabs(volumes[shell]) &&
                           (parent == NONE || fabs(volumes[other]) < fabs(volumes[parent]));
            if (mesh->solid[other] && tighter && encloses(&n, other, shell))
                parent = other;
        }
        bool in_solid = parent != NONE && (volumes[parent] > 0) != flip[parent];
        bool is_cavity =
            in_solid && (!is_wound[shell] || (volumes[shell] > 0) != (volumes[parent] > 0 || !is_wound[parent]));
        flip[shell] = (volumes[shell] < 0) != is_cavity;
    }
    arena_free(&n.scratch);
}
