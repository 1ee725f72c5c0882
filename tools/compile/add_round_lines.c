/* Turns round lines into a mesh's curves. */
#include "tools/compile/compile.h"

#define SIDE_STEP (9.0 / 127)

/* A steady side is stored exactly, as is that at an end, since it decides whether a whole edge is drawn. One that turns
 * only places the line's end, so steps of four degrees do, and pack better. */
static vec3 stored_side(const round_point *points, size_t count, size_t index, int side) {
    vec3 n = points[index].sides[side];
    if (index == 0 || index + 1 == count || distance(n, points[index - 1].sides[side]) == 0 ||
        distance(n, points[index + 1].sides[side]) == 0)
        return n;
    return scale(v3(round(n.x / SIDE_STEP), round(n.y / SIDE_STEP), round(n.z / SIDE_STEP)), SIDE_STEP);
}

void add_round_lines(const features *found, const round_lines *rounds, scene_mesh *target) {
    const plate_group *groups = target->shape.groups;
    uint32_t group = 0;
    for (const round_line *line = rounds->lines.items; line != END_OF(rounds->lines); line++) {
        const round_point *first = rounds->points.items + line->points.first;
        for (const round_point *at = first; at + 1 < first + line->points.count; at++) {
            uint32_t rank = group_rank(found->mesh, at->triangle);
            while ((groups[group].material << 2 | groups[group].flags) != rank)
                group = (group + 1) % target->shape.group_count;
            exact_curve made = {at[0].at,
                                at[1].at,
                                {.kind = LINE_ROUND,
                                 .group = group,
                                 .spacing = at->bulge > 0 ? length_code(at->bulge) << 8 * SPACING_BULGE : 0},
                                at->is_concave};
            for (int k = 0; k < 4; k++)
                narrow_bytes(stored_side(first, line->points.count, (size_t)(at - first + k / 2), k % 2),
                             made.record.sides[k / 2][k % 2]);
            PUSH(&target->memory, target->curves, made);
        }
    }
}
