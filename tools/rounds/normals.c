/* The normals of the smooth surface: a CAD file's own, those of recovered faces, or else means of the facets'. */
#include "tools/base/memory.h"
#include "tools/rounds/stages.h"

#include <string.h>

/* A given normal further than this from its triangle's, as a cosine, is that of a pole or a fold, and is not used. */
#define MIN_AGREEMENT 0.5
/* Scans and sculpted shapes are blurred until their bumps are about this share of their size. Finer, and every wrinkle
 * gets a line; coarser, and eyes and toes go. */
#define ORGANIC_BLUR 0.004
enum { MAX_BLURS = 12 };

typedef struct {
    const features *found;
    const face_map *faces;
    float3 *normals;
    uint32_t *fans; /* for each corner, the first of its fan: the corners round a point that no crease divides */
    index_array fan;
} smoother;

static const facet *facet_at(const features *found, uint32_t corner) {
    return &found->facet_list.items[found->facets[corner / 3]];
}

static void list_fan(smoother *s, uint32_t first, arena *scratch) {
    const uint32_t *twins = s->found->mesh->twins;
    s->fan.count = 0;
    for (uint32_t at = first; at != NONE && s->fans[at] == NONE;
         at = is_smooth_edge(s->found, previous_corner(at)) ? twins[previous_corner(at)] : NONE) {
        s->fans[at] = first;
        PUSH(scratch, s->fan, at);
    }
    for (uint32_t at = first; is_smooth_edge(s->found, at) && s->fans[next_corner(twins[at])] == NONE;) {
        at = next_corner(twins[at]);
        s->fans[at] = first;
        PUSH(scratch, s->fan, at);
    }
}

/* Zero if there is none to trust. */
static vec3 known_normal(const smoother *s, uint32_t corner) {
    vec3 normal = true_normal(s->found, s->faces, corner);
    return dot(normal, facet_at(s->found, corner)->normal) > MIN_AGREEMENT ? normal : v3(0, 0, 0);
}

/* As for shading: by angle, and facets far narrower than the widest count for little, so a flat stays flat. */
static vec3 mean_normal(const smoother *s) {
    const repaired_mesh *mesh = s->found->mesh;
    double widest = 0;
    vec3 sum = {0};
    for (size_t i = 0; i < s->fan.count; i++)
        widest = max(facet_width(facet_at(s->found, s->fan.items[i])), widest);
    for (size_t i = 0; i < s->fan.count; i++) {
        uint32_t corner = s->fan.items[i];
        vec3 after = sub(point_at(mesh, next_corner(corner)), point_at(mesh, corner));
        vec3 before = sub(point_at(mesh, previous_corner(corner)), point_at(mesh, corner));
        double chord = sqrt(max(1 - dot(after, before) / sqrt(dot(after, after) * dot(before, before)), 1e-9));
        double share = min(2 * facet_width(facet_at(s->found, corner)) / widest, 1);
        sum = add_scaled(sum, facet_at(s->found, corner)->normal, chord * share * share * share);
    }
    return sum;
}

static void smooth_fan(const smoother *s) {
    vec3 sum = {0};
    uint32_t last_face = NONE;
    for (size_t i = 0; i < s->fan.count; i++) {
        uint32_t face = s->faces->of_facets[s->found->facets[s->fan.items[i] / 3]];
        if (face == last_face || (!s->faces->is_from_file && s->faces->list.items[face].kind == FACE_FREE))
            continue;
        vec3 known = known_normal(s, s->fan.items[i]);
        sum = add(sum, known);
        last_face = dot(known, known) > 0 ? face : last_face;
    }
    float3 normal = narrow(unit(dot(sum, sum) > 0 ? sum : mean_normal(s)));
    for (size_t i = 0; i < s->fan.count; i++)
        s->normals[s->fan.items[i]] = normal;
}

/* Each pass blurs over about an edge's length, so passes go as the square of the blur over that. */
static void blur_organic(const smoother *s, const bool *is_organic, arena *scratch) {
    const repaired_mesh *mesh = s->found->mesh;
    index_array triangles = {0};
    double shares = 0;
    for (uint32_t i = 0; i < triangle_count(mesh); i++) {
        if (!is_organic[mesh->shells[i]])
            continue;
        PUSH(scratch, triangles, i * 3);
        shares += side_length(mesh, i * 3) / shell_size(s->found, mesh->shells[i]);
    }
    int passes =
        triangles.count ? (int)clamp(pow(ORGANIC_BLUR * (double)triangles.count / shares, 2) + 0.5, 0, MAX_BLURS) : 0;
    float4 *sums = passes ? TAKE_ZEROED(scratch, float4, mesh->corners.count) : NULL;
    for (int pass = 0; pass < passes; pass++) {
        for (const uint32_t *first = triangles.items; first != END_OF(triangles); first++) {
            float4 sum = narrow4(
                add(add(widen(s->normals[*first]), widen(s->normals[*first + 1])), widen(s->normals[*first + 2])));
            for (uint32_t k = 0; k < 3; k++)
                sums[s->fans[*first + k]] += sum;
        }
        for (const uint32_t *first = triangles.items; first != END_OF(triangles); first++)
            for (uint32_t k = 0; k < 3; k++)
                s->normals[*first + k] = first3(unit4(sums[s->fans[*first + k]]));
        memset(sums, 0, mesh->corners.count * sizeof *sums);
    }
}

float3 *find_smooth_normals(const features *found, const face_map *faces, const bool *is_organic, arena *memory) {
    size_t count = found->mesh->corners.count;
    arena scratch = tool_arena();
    smoother s = {found, faces, TAKE(memory, float3, count), TAKE(&scratch, uint32_t, count), {0}};
    memset(s.fans, 0xff, count * sizeof *s.fans);
    for (uint32_t corner = 0; corner < count; corner++) {
        if (s.fans[corner] != NONE)
            continue;
        list_fan(&s, corner, &scratch);
        smooth_fan(&s);
    }
    blur_organic(&s, is_organic, &scratch);
    arena_free(&scratch);
    return s.normals;
}
