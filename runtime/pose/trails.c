/* The trails of exploded parts. */
#include "runtime/pose/steps.h"

/* False for a part that `part.offset` has moved elsewhere. */
static bool follows_plan(const burin_figure *figure, size_t part) {
    vec3 planned = scale(widen(figure->source->parts.items[part].explosion), figure->settings.view_explode);
    return distance(figure->poses[part].goal, planned) == 0;
}

/* `sort` is TRAIL_OUTLINES or 0. */
static void visit_stored_trails(const burin_figure *figure, uint32_t sort, segment_visitor *visit, void *context) {
    const plate_trail *end = END_OF(figure->source->trails);
    for (const plate_trail *stop = figure->source->trails.items; stop != end;) {
        vec3 ends[2] = {0};
        vec3 first_offset = {0};
        uint32_t piece = NONE;
        bool is_apart = false;
        bool is_wanted = (stop->flags & TRAIL_OUTLINES) == sort;
        do {
            const pose *posed = &figure->poses[stop->part];
            if (!is_shown(posed) || !follows_plan(figure, stop->part))
                continue;
            vec3 offset = scale(posed->offset, !(stop->flags & TRAIL_STAYS));
            ends[1] = add(widen(stop->point), offset);
            if (piece == NONE) {
                ends[0] = ends[1];
                first_offset = offset;
            }
            is_apart |= distance(offset, first_offset) > 0;
            piece = posed->first_piece;
        } while (++stop != end && !(stop->flags & TRAIL_STARTS));
        if (is_apart && is_wanted)
            visit(context, ends[0], ends[1], piece);
    }
}

static void visit_step_trails(const burin_figure *figure, uint32_t step, uint32_t sort, segment_visitor *visit,
                              void *context) {
    const plate *source = figure->source;
    for (const plate_step_trail *trail = source->step_trails.items; trail != END_OF(source->step_trails); trail++) {
        const pose *a = &figure->poses[trail->parts[0]];
        const pose *b = &figure->poses[trail->parts[1]];
        if (trail->view == step && (trail->flags & TRAIL_OUTLINES) == sort && is_shown(a) && is_shown(b) &&
            distance(a->offset, b->offset) > 0)
            visit(context, add(widen(trail->ends[0]), a->offset), add(widen(trail->ends[1]), (sort ? a : b)->offset),
                  b->first_piece);
    }
}

void visit_trails(const burin_figure *figure, segment_visitor *visit, void *context) {
    uint32_t step = shown_step(figure);
    if (step != NONE) {
        visit_step_trails(figure, step, 0, visit, context);
        return;
    }
    visit_stored_trails(figure, 0, visit, context);
    for (size_t i = 0; i < figure->source->parts.count; i++) {
        const pose *posed = &figure->poses[i];
        if (!is_shown(posed) || norm(posed->departure) == 0 || norm(posed->offset) == 0 ||
            (figure->source->trails.count && follows_plan(figure, i)))
            continue;
        vec3 centre = box_centre(posed->bounds);
        visit(context, add_scaled(centre, posed->departure, -min(norm(posed->offset) / norm(posed->goal), 1)), centre,
              posed->first_piece);
    }
}

void visit_footprints(const burin_figure *figure, segment_visitor *visit, void *context) {
    uint32_t step = shown_step(figure);
    if (step == NONE)
        visit_stored_trails(figure, TRAIL_OUTLINES, visit, context);
    else
        visit_step_trails(figure, step, TRAIL_OUTLINES, visit, context);
}
