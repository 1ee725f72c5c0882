/* Drops doubled faces that are triangulated unlike their originals. Such a copy is a plane region that lies on another
 * face all round its rim, and makes a third face on some edge. The contact between two solids makes a fourth. */
#include "tools/base/memory.h"
#include "tools/repair/repair.h"

enum { MAX_NEIGHBOURS = 7 };
enum { UNTRIED, ON_TRIAL, NEEDED, COVERED };

typedef struct {
    repaired_mesh *mesh;
    arena *scratch;
    uint8_t *states; /* for each triangle */
    index_array seeds, region, covers;
} cover_search;

/* The other half-edges at an edge, less those of covered faces. */
typedef struct {
    uint32_t corners[MAX_NEIGHBOURS], count;
} neighbours;

static neighbours neighbours_of(const cover_search *s, uint32_t corner) {
    neighbours found = {0};
    uint32_t at = s->mesh->ring[corner];
    for (int steps = 0; at != corner && steps < MAX_NEIGHBOURS; steps++, at = s->mesh->ring[at])
        if (s->states[at / 3] != COVERED)
            found.corners[found.count++] = at;
    return at == corner ? found : (neighbours){0};
}

/* A CAD file has no two-sided faces, so two of its faces that lie back to back belong to solids that touch. */
static bool is_contact(const repaired_mesh *mesh, uint32_t corner, uint32_t other) {
    return mesh->source->cad_faces.count && mesh->corners.items[corner] != mesh->corners.items[other];
}

/* Whether the region may go on at this edge: across it, or by lying on another face there. */
static bool follow_edge(cover_search *s, uint32_t corner) {
    neighbours others = neighbours_of(s, corner);
    vec3 inward = inward_from_edge(s->mesh, corner);
    for (uint32_t i = 0; i < others.count; i++) {
        uint32_t other = others.corners[i];
        double cosine = dot(inward, inward_from_edge(s->mesh, other));
        if (cosine > FLUSH_COSINE && s->states[other / 3] != ON_TRIAL && !is_contact(s->mesh, corner, other)) {
            APPEND(s->scratch, s->covers, ((uint32_t[]){corner, other}), 2);
            return true;
        }
        if (others.count > 1 || cosine > -FLUSH_COSINE || s->states[other / 3] == NEEDED)
            continue;
        if (s->states[other / 3] == UNTRIED)
            PUSH(s->scratch, s->region, other / 3);
        s->states[other / 3] = ON_TRIAL;
        return true;
    }
    return false;
}

static void try_region(cover_search *s, uint32_t triangle) {
    repaired_mesh *mesh = s->mesh;
    bool covered = true;
    s->region.count = s->covers.count = 0;
    s->states[triangle] = ON_TRIAL;
    PUSH(s->scratch, s->region, triangle);
    for (size_t i = 0; i < s->region.count * 3 && covered; i++)
        covered = follow_edge(s, s->region.items[i / 3] * 3 + (uint32_t)(i % 3));
    for (size_t i = 0; i < s->region.count; i++)
        s->states[s->region.items[i]] = covered ? COVERED : NEEDED;
    for (size_t i = 0; i < s->covers.count && covered; i += 2) {
        const uint32_t *pair = s->covers.items + i;
        neighbours left = neighbours_of(s, pair[0]);
        APPEND(s->scratch, s->seeds, left.corners, left.count);
        mesh->two_sided[mesh->sources.items[pair[1] / 3]] |=
            mesh->corners.items[pair[0]] != mesh->corners.items[pair[1]];
    }
}

/* For each triangle, whether it only covers others. NULL if no edge is non-manifold. */
static bool *find_covered_faces(repaired_mesh *mesh, arena *scratch) {
    cover_search s = {.mesh = mesh, .scratch = scratch};
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++)
        if (is_non_manifold_edge(mesh, corner))
            PUSH(scratch, s.seeds, corner);
    if (s.seeds.count == 0)
        return NULL;
    s.states = TAKE_ZEROED(scratch, uint8_t, triangle_count(mesh));
    for (size_t i = 0; i < s.seeds.count; i++)
        if (s.states[s.seeds.items[i] / 3] == UNTRIED && neighbours_of(&s, s.seeds.items[i]).count == 2)
            try_region(&s, s.seeds.items[i] / 3);
    bool *covered = TAKE(scratch, bool, triangle_count(mesh));
    for (uint32_t i = 0; i < triangle_count(mesh); i++)
        covered[i] = s.states[i] == COVERED;
    return covered;
}

void drop_covered_faces(repaired_mesh *mesh) {
    arena scratch = tool_arena();
    const bool *covered = find_covered_faces(mesh, &scratch);
    uint32_t dropped = covered ? drop_triangles(mesh, covered) : 0;
    if (dropped)
        relink(mesh);
    mesh->repairs[REPAIR_DOUBLED] += dropped;
    arena_free(&scratch);
}
