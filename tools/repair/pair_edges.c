/* Decides which half-edges are twins. Where more than two faces meet, a face is paired with the one that continues
 * its own patch, or else with the next one round the edge that encloses solid with it. */
#include "format/base/sort.h"
#include "tools/base/memory.h"
#include "tools/repair/repair.h"

/* Faces closer than this many radians lie on each other, with air between them. */
#define CONTACT_ANGLE 1e-3
#define SHARP_COSINE 0.866

typedef struct {
    uint32_t corner;
    vec3 inward; /* from the edge into the face */
    bool forward;
} leaf;

typedef struct {
    repaired_mesh *mesh;
    const uint32_t *patches;
    arena scratch;
    ARRAY(leaf) leaves;
    key_array order, spare;
    index_array waiting;
} pairing;

static void pair(pairing *p, const leaf *a, const leaf *b) {
    p->mesh->twins[a->corner] = b->corner;
    p->mesh->twins[b->corner] = a->corner;
}

static bool is_single(const pairing *p, const leaf *face) {
    return p->mesh->twins[face->corner] == NONE;
}
/* `place` may go once round the edge. */
static const leaf *in_order(const pairing *p, size_t place) {
    return &p->leaves.items[(uint32_t)p->order.items[place < p->order.count ? place : place - p->order.count]];
}

static void sort_order(pairing *p) {
    RESERVE(&p->scratch, p->spare, p->order.count);
    sort_keys(p->order.items, p->spare.items, p->order.count, 32);
}

static void pair_within_patches(pairing *p) {
    p->order.count = 0;
    for (size_t i = 0; i < p->leaves.count; i++)
        PUSH(&p->scratch, p->order, sort_key(p->patches[p->leaves.items[i].corner / 3], i));
    sort_order(p);
    for (size_t first = 0, end = 0; first < p->order.count; first = end) {
        while (end < p->order.count && p->order.items[end] >> 32 == p->order.items[first] >> 32)
            end++;
        if (end - first == 2 && in_order(p, first)->forward != in_order(p, first + 1)->forward)
            pair(p, in_order(p, first), in_order(p, first + 1));
    }
}

/* Going round the edge, solid starts at a backward face and ends at a forward one. */
static void pair_round_edge(pairing *p, vec3 along) {
    vec3 x = perpendicular(along);
    vec3 y = cross(along, x);
    p->order.count = 0;
    for (size_t i = 0; i < p->leaves.count; i++) {
        const leaf *face = &p->leaves.items[i];
        double turn =
            (atan2(dot(face->inward, y), dot(face->inward, x)) + (face->forward ? 0 : CONTACT_ANGLE)) / (2 * PI) +
            0.123;
        PUSH(&p->scratch, p->order, sort_key((uint32_t)((turn - floor(turn)) * UINT32_MAX), i));
    }
    sort_order(p);
    p->waiting.count = 0;
    for (size_t i = 0; i < 2 * p->order.count; i++) {
        const leaf *face = in_order(p, i);
        if (!is_single(p, face))
            continue;
        if (!face->forward && i < p->order.count)
            PUSH(&p->scratch, p->waiting, (uint32_t)i);
        if (face->forward && p->waiting.count)
            pair(p, face, in_order(p, p->waiting.items[--p->waiting.count]));
    }
}

/* Faces that are left over make one line, unless a pair makes it already or they only continue or cover another. */
static void mark_left_over(pairing *p) {
    repaired_mesh *mesh = p->mesh;
    const leaf *drawn = NULL;
    for (size_t i = 0; i < p->order.count; i++) {
        const leaf *face = in_order(p, i);
        if (!is_single(p, face)) {
            if (dot(unit(triangle_area_vector(mesh, face->corner / 3)),
                    unit(triangle_area_vector(mesh, mesh->twins[face->corner] / 3))) < SHARP_COSINE)
                return;
            continue;
        }
        double before = dot(face->inward, in_order(p, i + p->order.count - 1)->inward);
        double after = dot(face->inward, in_order(p, i + 1)->inward);
        if (p->order.count == 2 ? after > -SHARP_COSINE : max(before, after) < 1 - CONTACT_ANGLE)
            drawn = face;
    }
    if (drawn)
        mesh->rims[drawn->corner] = RIM_JUNCTION;
}

/* A CAD solid may touch itself along a slit of no width. The surface does not go on across that. In a mesh the same two
 * faces are more often a two-sided fin. */
static bool is_slit(const pairing *p) {
    if (!p->mesh->source->cad_faces.count || p->leaves.count != 4)
        return false;
    for (const leaf *a = p->leaves.items; a != END_OF(p->leaves); a++)
        for (const leaf *b = p->leaves.items; b != a; b++)
            if (a->forward != b->forward && distance(a->inward, b->inward) < CONTACT_ANGLE)
                return true;
    return false;
}

static void pair_junction(pairing *p, uint32_t first) {
    repaired_mesh *mesh = p->mesh;
    vec3 start = point_at(mesh, first);
    vec3 along = unit(sub(point_at(mesh, next_corner(first)), start));
    p->leaves.count = 0;
    for (uint32_t at = first; mesh->rims[at] == RIM_BOUNDARY; at = mesh->ring[at]) {
        mesh->rims[at] = RIM_SILENT;
        mesh->twins[at] = NONE;
        PUSH(&p->scratch, p->leaves,
             (leaf){at, inward_from_edge(mesh, at), mesh->corners.items[at] == mesh->corners.items[first]});
    }
    mesh->repairs[REPAIR_NON_MANIFOLD_EDGES] += p->leaves.count > 2;
    if (!is_slit(p))
        pair_within_patches(p);
    pair_round_edge(p, along);
    mark_left_over(p);
}

void pair_half_edges(repaired_mesh *mesh, const uint32_t *patches) {
    pairing p = {.mesh = mesh, .patches = patches, .scratch = tool_arena()};
    mesh->twins = TAKE(mesh->memory, uint32_t, mesh->corners.count);
    mesh->rims = TAKE_ZEROED(mesh->memory, uint8_t, mesh->corners.count);
    mesh->repairs[REPAIR_NON_MANIFOLD_EDGES] = 0;
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++) {
        uint32_t other = mesh->ring[corner];
        if (other == corner)
            mesh->twins[corner] = NONE;
        else if (mesh->ring[other] == corner && mesh->corners.items[other] != mesh->corners.items[corner])
            mesh->twins[corner] = other;
        else if (mesh->rims[corner] == RIM_BOUNDARY)
            pair_junction(&p, corner);
    }
    arena_free(&p.scratch);
}
