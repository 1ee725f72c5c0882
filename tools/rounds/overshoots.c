/* Where two roundings meet in a mitre, the crease between them fades out at their far border. A round line is drawn
 * where the sharp edge would be, so the crease would overshoot that corner. It is cut back to the round line. */
#include "tools/base/memory.h"
#include "tools/rounds/round_steps.h"

/* All in widths of the rounding. A crease meets its line within the first, which allows for a coarse mesh. An overshoot
 * is no longer than the second, which is that of a mitre of 30 degrees. */
#define MEETING_GAP 0.15
#define MAX_OVERSHOOT 2.0
/* As a share of the shell: how far a crease is followed before it has reached any rounding. */
#define MAX_SEARCH 0.03

typedef struct {
    features *found;
    round_steps steps;
    const uint32_t *degrees;
    index_array path; /* half-edges, from the loose end on */
} trimmer;

/* How many half-edges of the path lie before the point where it first comes nearest to a round line. */
static size_t measure_overshoot(trimmer *t, uint32_t first) {
    const repaired_mesh *mesh = t->found->mesh;
    uint32_t shell = mesh->shells[first / 3];
    double width = 0;
    double nearest = gap_to_round_line(&t->steps, point_at(mesh, first), shell, &width);
    double length = 0;
    size_t count = 0;
    t->path.count = 0;
    for (uint32_t corner = first; corner != NONE; corner = crease_onward(t->found, t->degrees, corner)) {
        double gap = gap_to_round_line(&t->steps, point_at(mesh, next_corner(corner)), shell, &width);
        length += side_length(mesh, corner);
        if (gap > nearest ||
            length > (gap < INFINITY ? MAX_OVERSHOOT * width : MAX_SEARCH * shell_size(t->found, shell)))
            break;
        PUSH(&t->steps.scratch, t->path, corner);
        nearest = gap;
        count = gap < MEETING_GAP * width ? t->path.count : 0;
    }
    return count;
}

void trim_overshoots(features *found, const round_lines *rounds) {
    if (rounds->lines.count == 0)
        return;
    trimmer t = {.found = found, .steps = {.found = found, .rounds = rounds, .scratch = tool_arena()}};
    t.degrees = count_lines_at_points(found, &t.steps.scratch);
    index_array loose = list_loose_ends(found, t.degrees, &t.steps.scratch);
    for (size_t i = 0; i < loose.count; i++) {
        size_t count = measure_overshoot(&t, found->mesh->twins[loose.items[i]]);
        for (size_t k = 0; k < count; k++)
            found->classes[t.path.items[k]] = found->classes[found->mesh->twins[t.path.items[k]]] = SHAPE_BROKEN;
    }
    arena_free(&t.steps.scratch);
}
