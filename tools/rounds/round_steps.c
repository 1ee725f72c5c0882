#include "tools/rounds/round_steps.h"

/* In widths of the rounding. Its borders are half a width from its line; much more would take a stripe beside it. */
#define REACH 0.7

static box3 step_bounds(const void *context, uint32_t index) {
    const round_steps *s = context;
    const round_point *start = s->rounds->points.items + s->starts.items[index];
    return box_grown(box_with(box_at(start[0].at), start[1].at), REACH * start->width);
}

static void list_steps(round_steps *s) {
    const round_lines *rounds = s->rounds;
    for (const round_line *line = rounds->lines.items; line != END_OF(rounds->lines); line++)
        for (uint32_t i = 0; i + 1 < line->points.count; i++)
            PUSH(&s->scratch, s->starts, line->points.first + i);
    s->tree = bvh_build(&s->scratch, s->starts.count, step_bounds, s);
    s->is_built = true;
}

double gap_to_round_line(round_steps *steps, vec3 point, uint32_t shell, double *width) {
    if (!steps->is_built)
        list_steps(steps);
    bvh_in_box(&steps->tree, box_at(point), &steps->scratch, &steps->near);
    double nearest = INFINITY;
    for (size_t i = 0; i < steps->near.count; i++) {
        const round_point *start = steps->rounds->points.items + steps->starts.items[steps->near.items[i]];
        double gap = distance_to_segment(point, start[0].at, start[1].at);
        if (steps->found->mesh->shells[start->triangle] != shell || gap >= min(REACH * start->width, nearest))
            continue;
        nearest = gap;
        *width = start->width;
    }
    return nearest;
}
