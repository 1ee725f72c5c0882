/* Creases from faces. Two faces meet in a true edge unless they are tangent, which their surfaces' own normals tell;
 * the angle between triangles cannot, since it is half a step of the tessellation even then. */
#include "format/base/sets.h"
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/faces/borders.h"

/* Faces that meet at less than this are tangent. Exact surfaces miss by a hundredth of a degree, and the least draft
 * in use is half a degree. Free-form blends are only fitted, and miss by up to two.
 * Lower limits draw creases along fillets, and higher ones lose shallow ramps. */
#define TANGENT_IF_EXACT RADIANS(0.3)
#define TANGENT_IF_FREE RADIANS(3)
/* Above the usual crease angle, the user has asked for fewer lines, and true edges must reach it too. */
#define USUAL_CREASE_ANGLE RADIANS(30.001)

vec3 true_normal(const features *found, const face_map *faces, uint32_t corner) {
    const repaired_mesh *mesh = found->mesh;
    uint32_t facet = found->facets[corner / 3];
    vec3 normal = faces->is_from_file && mesh->source->normals.count
                      ? widen(mesh->source->normals.items[source_corner(mesh, corner)])
                      : surface_normal(&faces->list.items[faces->of_facets[facet]], point_at(mesh, corner));
    return dot(normal, found->facet_list.items[facet].normal) < 0 ? scale(normal, -1) : normal;
}

double true_angle(const features *found, const face_map *faces, const bend *edge) {
    uint32_t twin = found->mesh->twins[edge->corner];
    uint32_t ends[2][2] = {{edge->corner, next_corner(twin)}, {next_corner(edge->corner), twin}};
    double angle = NAN;
    for (int i = 0; i < 2; i++) {
        vec3 left = true_normal(found, faces, ends[i][0]);
        vec3 right = true_normal(found, faces, ends[i][1]);
        if (dot(left, left) * dot(right, right) > 0)
            angle = fmin(angle, atan2(norm(cross(left, right)), dot(left, right)));
    }
    return angle;
}

static double tangent_limit(const features *found, const face_map *faces, const bend *edge) {
    if (found->crease_angle > USUAL_CREASE_ANGLE)
        return found->crease_angle;
    bool is_exact =
        face_beside(found, faces, edge, 0)->kind != FACE_FREE && face_beside(found, faces, edge, 1)->kind != FACE_FREE;
    return is_exact ? TANGENT_IF_EXACT : TANGENT_IF_FREE;
}

uint32_t *chain_borders(const features *found, const face_map *faces, index_array borders, arena *scratch) {
    uint32_t *chains = sets_create(scratch, borders.count);
    lookup ends = {0};
    index_array firsts = {0};
    for (uint32_t end = 0; end < borders.count * 2; end++) {
        const bend *edge = &found->bends.items[borders.items[end / 2]];
        uint32_t left = faces->of_facets[bend_facet(found, edge, 0)];
        uint32_t right = faces->of_facets[bend_facet(found, edge, 1)];
        uint32_t key[3] = {left < right ? left : right, left < right ? right : left,
                           bend_point(found, edge, (int)(end % 2))};
        uint32_t number = lookup_add(scratch, &ends, key, sizeof key);
        if (number < firsts.count)
            join_sets(chains, end / 2, firsts.items[number]);
        else
            PUSH(scratch, firsts, end / 2);
    }
    number_sets(chains, borders.count);
    return chains;
}

static void settle(bend *edge, bool is_crease) {
    edge->is_crease = is_crease;
    edge->hint = is_crease ? HINT_SPLIT : HINT_SMOOTH;
}

/* A whole edge is a crease or none of it, so one that fades out is drawn to its end. */
static void settle_borders(features *found, const face_map *faces, index_array borders, arena *scratch) {
    const uint32_t *chains = chain_borders(found, faces, borders, scratch);
    double *excess = TAKE_ZEROED(scratch, double, borders.count);
    for (size_t i = 0; i < borders.count; i++) {
        const bend *edge = &found->bends.items[borders.items[i]];
        excess[chains[i]] +=
            (true_angle(found, faces, edge) - tangent_limit(found, faces, edge)) * bend_length(found, edge);
    }
    for (size_t i = 0; i < borders.count; i++)
        if (!isnan(excess[chains[i]]))
            settle(&found->bends.items[borders.items[i]], excess[chains[i]] > 0);
}

void follow_faces(features *found, const face_map *faces) {
    arena scratch = tool_arena();
    index_array borders = {0};
    if (!faces->is_from_file) {
        if (found->crease_angle <= USUAL_CREASE_ANGLE)
            crease_shallow_edges(found, faces);
        return;
    }
    for (uint32_t i = 0; i < found->bends.count; i++) {
        bend *edge = &found->bends.items[i];
        if (is_border(found, faces, edge))
            PUSH(&scratch, borders, i);
        else
            settle(edge, edge->angle > found->crease_angle &&
                             true_angle(found, faces, edge) > max(found->crease_angle, USUAL_CREASE_ANGLE));
    }
    settle_borders(found, faces, borders, &scratch);
    arena_free(&scratch);
}
