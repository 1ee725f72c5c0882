/* Modellers change the material somewhere on a rounded edge, often now on one side of it and now on the other. */
#include "tools/base/memory.h"
#include "tools/rounds/round_steps.h"

void drop_doubled_borders(features *found, const round_lines *rounds) {
    const repaired_mesh *mesh = found->mesh;
    round_steps steps = {.found = found, .rounds = rounds, .scratch = tool_arena()};
    for (uint32_t corner = 0; corner < mesh->corners.count && rounds->lines.count; corner++) {
        uint32_t twin = mesh->twins[corner];
        if (twin < corner || !class_has_line(found->classes[corner]) ||
            class_line(found->classes[corner]) != LINE_MATERIAL)
            continue;
        double width;
        bool is_doubled = true;
        for (int i = 0; i <= 2 && is_doubled; i++)
            is_doubled = gap_to_round_line(&steps, lerp(point_at(mesh, corner), point_at(mesh, twin), i / 2.0),
                                           mesh->shells[corner / 3], &width) < INFINITY;
        if (is_doubled)
            found->classes[corner] = found->classes[twin] = found->classes[corner] & SHAPE_MASK;
    }
    arena_free(&steps.scratch);
}
