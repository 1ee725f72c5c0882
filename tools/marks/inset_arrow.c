/* The arrow within a detail's inset. It is laid out as any other is, in a picture of the inset alone. */
#include "tools/marks/plan.h"

/* Samples across an inset: about one to each pixel or two. */
enum { INSET_SIDE = 160 };

static mark arrow_for(const mark *detail, const subject *moved, arena *memory) {
    mark made = {SECTION_ARROW, detail->name, detail->settings,
                 .form = detail->settings.arrow == MOTION_TURN ? FORM_CURVED_ARROW : FORM_STRAIGHT_ARROW};
    made.settings.motion = made.settings.arrow;
    made.settings.text = "";
    made.settings.position.x = made.settings.radius = NAN;
    PUSH(memory, made.subjects, *moved);
    return made;
}

stroke_list lay_out_inset_arrow(const canvas *on, const sighted_mark *detail, const subject *moved, spot centre,
                                double radius, double magnification) {
    mark arrow = arrow_for(detail->about, moved, on->memory);
    if (!find_joint_axis(on->figure->source, moved, arrow.form == FORM_CURVED_ARROW, &arrow.direction,
                         &arrow.axis_point))
        return (stroke_list){0};
    page_mark inset = {.at = v2(radius, radius), .to = pixel_of_spot(on, centre), .width = magnification};
    canvas within = *on;
    within.view = magnified(&on->view, &inset);
    within.view.width = within.view.height = 2 * radius;
    within.margin = 0;
    within.may_grow = false;
    within.is_round = true;
    inset =
        (page_mark){.at = scale2(v2(INSET_SIDE, INSET_SIDE), 0.5), .to = inset.at, .width = INSET_SIDE / (2 * radius)};
    projection grid = magnified(&within.view, &inset);
    grid.width = grid.height = INSET_SIDE;
    sight seen = sight_through(on->figure, &grid, on->memory);
    within.seen = &seen;
    sighted_mark item = {.about = &arrow, .parts = moved->parts};
    mark_forms[arrow.form]->look(&item, &seen, on->memory);
    mark_layout laid = lay_out_marks(&within, &item, 1, &(mark_list){0}, 1);
    if (laid.marks.count == 0 || !(laid.marks.items[0].own_cost < RUINOUS))
        return (stroke_list){0};
    stroke_list strokes = strokes_with_halos(&within, laid.marks.items, true);
    for (size_t i = 0; i < strokes.count; i++)
        strokes.items[i].record.flags |= ANNOTATION_WITHIN;
    return strokes;
}
