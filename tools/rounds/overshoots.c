/* Where two roundings meet in a mitre, the crease between them fades out at their far border. A round line is drawn
 * where the sharp edge would be, so the crease would overshoot that corner. It is cut back to the round line. */
#include "tools/base/memory.h"
#include "tools/rounds/round_steps.h"

/* All in widths of the rounding. A crease meets its line within the first, which allows for a coarse mesh. An overshoot
 * is no longer than the second, which is that of a mitre of 30 degrees. */
#define MEETING_GAP 0.15
#define MAX_OVERSHOOT 2.0

typedef struct {
    features *found;
    round_steps steps;
    const uint32_t *degrees;
    index_array path; /* half-edges, from the loose end on */
} trimmer;

/* The other crease at the end of a half-edge, or NONE if there is not just one. */
static uint32_t crease_onward(const trimmer *t, uint32_t corner) {
    const repaired_mesh *mesh = t->found->mesh;
    if (t->degrees[mesh->corners.items[next_corner(corner)]] != 2)
        return NONE;
    for (uint32_t way = next_corner(corner); way != mesh->twins[corner]; way = next_corner(mesh->twins[way])) {
        const bend *edge = bend_at(t->found, way);
        if (edge && edge->is_crease)
            return way;
    }
    return NONE;
}

/* How many half-edges of the path lie before the point where it comes nearest to a round line. */
static size_t measure_overshoot(trimmer *t, uint32_t first) {
    const repaired_mesh *mesh = t->found->mesh;
    uint32_t shell = mesh->shells[first / 3];
    double width = 0;
    double nearest = gap_to_round_line(&t->steps, point_at(mesh, first), shell, &width);
    double length = 0;
    size_t count = 0;
    t->path.count = 0;
    for (uint32_t corner = first; corner != NONE && nearest < INFINITY; corner = crease_onward(t, corner)) {
        double gap = gap_to_round_line(&t->steps, point_at(mesh, next_corner(corner)), shell, &width);
        length += side_length(mesh, corner);
        if (gap >= nearest || length > MAX_OVERSHOOT * width)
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
