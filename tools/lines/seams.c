/* Some exporters make a part of every face. Where two parts meet edge to edge at a gentle bend, they are facets of one
 * curved surface: their seam is drawn only where it is a silhouette, or once they are apart. */
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/lines/crossings.h"

#define FLAT_COSINE 0.99985 /* 1 degree: a flat joint is left to lines.joints */

typedef struct {
    uint32_t part, corner;
    vec3 a, b;
    uint32_t partner, sharers; /* set on the first rim of each edge */
} rim;

static vec3 rim_normal(const scene *source, const rim *edge) {
    const scene_part *part = &source->parts.items[edge->part];
    return scale(placed_normal(source, part, edge->corner / 3), copysign(1, affine_determinant(&part->placement)));
}

static void try_seam(scene *target, const rim *first, const rim *second) {
    vec3 normals[2] = {rim_normal(target, first), rim_normal(target, second)};
    if (dot(sub(first->b, first->a), sub(second->b, second->a)) > 0)
        normals[1] = scale(normals[1], -1);
    double cosine = dot(normals[0], normals[1]);
    if (first->part == second->part || cosine > FLAT_COSINE ||
        cosine <= cos(RADIANS(target->settings.lines_crease_angle)))
        return;
    for (int side = 0; side < 2; side++) {
        const rim *own = side ? second : first;
        target->meshes.items[target->parts.items[own->part].mesh].shape.classes[own->corner] = SHAPE_MUTE;
        PUSH(&target->memory, target->contacts,
             (scene_contact){{own->a, own->b, CONTACT_SEAM},
                             own->part,
                             side ? first->part : second->part,
                             {normals[0], normals[1]}});
    }
}

void smooth_seams(scene *target) {
    arena scratch = tool_arena();
    uint32_t *uses = TAKE_ZEROED(&scratch, uint32_t, target->meshes.count);
    for (size_t i = 0; i < target->parts.count; i++)
        if (target->parts.items[i].mesh != NONE)
            uses[target->parts.items[i].mesh]++;
    ARRAY(rim) rims = {0};
    index_array firsts = {0};
    lookup edges = {0};
    for (uint32_t index = 0; index < target->parts.count && target->parts.count > 1; index++) {
        const scene_part *part = &target->parts.items[index];
        const scene_mesh *mesh = part->mesh != NONE && uses[part->mesh] == 1 ? &target->meshes.items[part->mesh] : NULL;
        for (uint32_t corner = 0; mesh && corner < mesh->shape.triangle_count * 3; corner++) {
            if (mesh->shape.classes[corner] != edge_class(SHAPE_MUTE, LINE_BOUNDARY))
                continue;
            rim edge = {index,
                        corner,
                        map_point(&part->placement, exact_corner(mesh, corner)),
                        map_point(&part->placement, exact_corner(mesh, next_corner(corner))),
                        NONE,
                        0};
            vec3 key[2] = {cell_of(lerp(edge.a, edge.b, 0.5), 16 * target->tolerance),
                           cell_of(absolute(sub(edge.a, edge.b)), 16 * target->tolerance)};
            uint32_t number = lookup_add(&scratch, &edges, key, sizeof key);
            if (number >= firsts.count)
                PUSH(&scratch, firsts, (uint32_t)rims.count);
            PUSH(&scratch, rims, edge);
            rims.items[firsts.items[number]].partner = (uint32_t)rims.count - 1;
            rims.items[firsts.items[number]].sharers++;
        }
    }
    for (size_t i = 0; i < rims.count; i++)
        if (rims.items[i].sharers == 2)
            try_seam(target, &rims.items[i], &rims.items[rims.items[i].partner]);
    arena_free(&scratch);
}
