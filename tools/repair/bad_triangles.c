/* Drops collapsed and doubled triangles. A sliver that is sewn in on all three sides stays, since it holds the
 * surface together; it later joins a neighbour's facet and so makes no line. */
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/repair/repair.h"

#include <string.h>

typedef struct {
    repaired_mesh *mesh;
    arena scratch;
    lookup faces;
    index_array first_sources; /* for each entry of `faces` */
} sieve;

static uint32_t sift(sieve *s, bool (*is_bad)(sieve *, uint32_t)) {
    repaired_mesh *mesh = s->mesh;
    uint32_t count = triangle_count(mesh);
    index_array bad = {0};
    for (uint32_t triangle = 0; triangle < count; triangle++)
        if (is_bad(s, triangle))
            PUSH(&s->scratch, bad, triangle);
    if (bad.count == 0)
        return 0;
    size_t kept = 0;
    for (size_t triangle = 0, next_bad = 0; triangle < count; triangle++) {
        if (next_bad < bad.count && bad.items[next_bad] == triangle) {
            next_bad++;
            continue;
        }
        memmove(mesh->corners.items + kept * 3, mesh->corners.items + triangle * 3, 3 * sizeof(uint32_t));
        mesh->sources.items[kept++] = mesh->sources.items[triangle];
    }
    mesh->sources.count = kept;
    mesh->corners.count = kept * 3;
    return (uint32_t)bad.count;
}

static bool repeats_a_point(sieve *s, uint32_t triangle) {
    const uint32_t *corner = s->mesh->corners.items + (size_t)triangle * 3;
    return corner[0] == corner[1] || corner[1] == corner[2] || corner[2] == corner[0];
}

/* Its three points lie in a row, well apart; a needle, with two points close together, may be a real thin face. */
static bool is_loose_sliver(sieve *s, uint32_t triangle) {
    const repaired_mesh *mesh = s->mesh;
    uint32_t first = triangle * 3;
    if (is_plain_edge(mesh, first) && is_plain_edge(mesh, first + 1) && is_plain_edge(mesh, first + 2))
        return false;
    double longest = 0;
    double shortest = INFINITY;
    for (uint32_t corner = first; corner < first + 3; corner++) {
        double side = distance(point_at(mesh, corner), point_at(mesh, next_corner(corner)));
        longest = greater(side, longest);
        shortest = lesser(side, shortest);
    }
    double height = norm(triangle_area_vector(mesh, triangle)) / longest;
    return height < 3 * mesh->limits.noise && shortest > 8 * height;
}

static bool is_double(sieve *s, uint32_t triangle) {
    repaired_mesh *mesh = s->mesh;
    uint32_t first = triangle * 3;
    const uint32_t *corner = mesh->corners.items + first;
    if (mesh->ring[first] == first ||
        (is_plain_edge(mesh, first) && mesh->corners.items[previous_corner(mesh->ring[first])] != corner[2]))
        return false;
    uint32_t low = (uint32_t)lesser(corner[0], lesser(corner[1], corner[2]));
    uint32_t high = (uint32_t)greater(corner[0], greater(corner[1], corner[2]));
    uint32_t key[3] = {low, corner[0] ^ corner[1] ^ corner[2] ^ low ^ high, high};
    uint32_t number = lookup_add(&s->scratch, &s->faces, key, sizeof key);
    if (number < s->first_sources.count)
        return mesh->doubled[s->first_sources.items[number]] = true;
    PUSH(&s->scratch, s->first_sources, mesh->sources.items[triangle]);
    return false;
}

void drop_bad_triangles(repaired_mesh *mesh) {
    sieve s = {.mesh = mesh, .scratch = tool_arena()};
    mesh->repairs[REPAIR_COLLAPSED] += sift(&s, repeats_a_point);
    relink(mesh);
    uint32_t doubles = sift(&s, is_double);
    if (doubles)
        relink(mesh);
    uint32_t slivers = sift(&s, is_loose_sliver);
    if (slivers)
        relink(mesh);
    mesh->repairs[REPAIR_DOUBLED] += doubles;
    mesh->repairs[REPAIR_COLLAPSED] += slivers;
    arena_free(&s.scratch);
}
