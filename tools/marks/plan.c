/* Which marks go into which view, and the room that they need there. */
#include "tools/marks/plan.h"

#include "tools/base/memory.h"
#include "tools/base/text.h"

#include <stdlib.h>
#include <string.h>

/* In pixels. Type has its usual size in a picture with a side this long, and is one smaller for each step less. */
#define USUAL_TYPE 15.0
#define SMALL_TYPE 12.0
#define LARGE_PICTURE 720.0
#define PICTURE_STEP 100.0
/* Type shrinks in these steps where marks do not fit. At 0.6 the usual type is 9 pixels high, which can still be read.
 */
static const double shrinkages[] = {1, 0.85, 0.72, 0.6};

static bool belongs_to(const mark_settings *settings, const char *view) {
    return !settings->view[0] || globs_match(settings->view, view);
}

static bool resolve_for_views(mark_plan *plan, burin_error *error) {
    const plate *source = plan->figure->source;
    mark_rule_list rules = load_mark_rules(&plan->memory, source);
    description_list all = describe_marks(&plan->memory, &rules);
    for (const mark_description *said = all.items; said != END_OF(all); said++) {
        bool is_wanted = false;
        for (size_t i = 0; i < plan->request.view_count; i++)
            is_wanted |= belongs_to(&said->settings, plan->request.views[i]);
        if (is_wanted && !resolve_mark(source, said, &plan->memory, &plan->marks, error))
            return FAIL_AT(error, "%s", mark_heading(&plan->memory, said->section, said->name));
    }
    return true;
}

bool plan_marks(const burin_figure *figure, plan_request request, mark_plan **plan, burin_error *error) {
    mark_plan *made = calloc(1, sizeof *made);
    if (!made)
        exit_out_of_memory();
    *made = (mark_plan){.memory = tool_arena(), .figure = figure, .request = request};
    made->views = TAKE(&made->memory, plan_view, request.view_count);
    for (size_t i = 0; i < request.view_count; i++)
        made->views[i] = (plan_view){.memory = tool_arena()};
    bool is_sound = resolve_for_views(made, error);
    made->is_drawn = TAKE_ZEROED(&made->memory, bool, made->marks.count);
    *plan = is_sound && made->marks.count ? made : NULL;
    if (!*plan)
        free_mark_plan(made);
    return is_sound;
}

void free_mark_plan(mark_plan *plan) {
    if (!plan)
        return;
    for (size_t i = 0; i < plan->request.view_count; i++)
        arena_free(&plan->views[i].memory);
    arena_free(&plan->memory);
    free(plan);
}

/* False if what the mark is about is not shown. */
static bool gather_shown_parts(const burin_figure *figure, sighted_mark *item, arena *memory) {
    const mark *about = item->about;
    bool is_there = about->form != FORM_ROUND || is_shown(&figure->poses[about->face.part]);
    for (int i = 0; i < about->point_count && about->form != FORM_ROUND; i++)
        is_there &= is_shown(&figure->poses[about->points[i].part]);
    if (about->point_count)
        return is_there;
    index_array all = parts_of_mark(figure->source, about, memory);
    for (size_t i = 0; i < all.count; i++)
        if (is_shown(&figure->poses[all.items[i]]))
            PUSH(memory, item->parts, all.items[i]);
    return is_there && item->parts.count;
}

void survey_marks(mark_plan *plan, size_t view) {
    plan_view *own = &plan->views[view];
    for (const mark *about = plan->marks.items; about != END_OF(plan->marks); about++) {
        sighted_mark item = {.about = about};
        if (!belongs_to(&about->settings, plan->request.views[view]) ||
            !gather_shown_parts(plan->figure, &item, &own->memory))
            continue;
        if (!own->seen.figure)
            own->seen = take_sight(plan->figure, &own->memory);
        mark_forms[about->form]->look(&item, &own->seen, &own->memory);
        PUSH(&own->memory, own->items, item);
    }
}

/* Of views that suit a mark equally, the first gets it. */
static void share_out(mark_plan *plan) {
    sighted_mark **best = TAKE_ZEROED(&plan->memory, sighted_mark *, plan->marks.count);
    for (plan_view *own = plan->views; own < plan->views + plan->request.view_count; own++) {
        for (sighted_mark *item = own->items.items; item != END_OF(own->items); item++) {
            sighted_mark **holder = &best[item->about - plan->marks.items];
            if (item->about->settings.view[0] && item->about->form != FORM_EXTENT)
                continue;
            bool wins = !*holder || item->fitness > (*holder)->fitness * (1 + 1e-6);
            if (*holder)
                (wins ? *holder : item)->fitness = 0;
            *holder = wins ? item : *holder;
        }
    }
    plan->is_shared_out = true;
}

canvas make_canvas(mark_plan *plan, size_t view, const projection *picture, double margin, arena *memory) {
    double shrink = 1 / picture->pixel_ratio;
    canvas on = {.figure = plan->figure,
                 .seen = &plan->views[view].seen,
                 .view = *picture,
                 .margin = margin * shrink,
                 .shrinkage = 1,
                 .stated_unit = plan->request.stated_unit,
                 .memory = memory};
    on.view.scale *= shrink;
    on.view.centre = scale2(on.view.centre, shrink);
    on.view.width *= shrink;
    on.view.height *= shrink;
    on.view.pixel_ratio = 1;
    on.usual_size = plan->request.is_sheet
                        ? USUAL_TYPE
                        : clamp(round(USUAL_TYPE - (LARGE_PICTURE - max(on.view.width, on.view.height)) / PICTURE_STEP),
                                SMALL_TYPE, USUAL_TYPE);
    const projection *grid = &on.seen->view;
    double pixels = on.view.scale / grid->scale;
    vec3 origin = lift(sub2(on.view.centre, scale2(grid->centre, pixels)));
    on.drawing = (box3){add_scaled(origin, on.seen->drawn.min, pixels), add_scaled(origin, on.seen->drawn.max, pixels)};
    box3 within = box_common(on.drawing, (box3){v3(0, 0, 0), v3(on.view.width, on.view.height, 0)});
    on.drawing = box_is_empty(within) ? box_at(v3(on.view.width / 2, on.view.height / 2, 0)) : within;
    return on;
}

box3 fitted_box(const burin_figure *figure, const projection *picture) {
    const camera *goal = &figure->goal;
    vec3 middle = lift(add2(picture->centre, scale2(v2(goal->pan.x, -goal->pan.y), picture->scale)));
    return (box3){add_scaled(middle, lift(goal->extent), -picture->scale),
                  add_scaled(middle, lift(goal->extent), picture->scale)};
}

box3 box_with_marks(const canvas *on, const mark_layout *laid) {
    box3 all = fitted_box(on->figure, &on->view);
    for (const placed_mark *placed = laid->marks.items; placed != END_OF(laid->marks); placed++)
        all = placed->is_placed ? box_join(all, placed->bounds) : all;
    return all;
}

mark_layout lay_out_view(mark_plan *plan, size_t view, canvas *on, const mark_list *others, double pixel_ratio) {
    plan_view *own = &plan->views[view];
    mark_layout laid = {0};
    if (plan->request.is_sheet && !plan->is_shared_out)
        share_out(plan);
    for (size_t i = 0; i < (on->may_grow ? 1 : COUNT_OF(shrinkages)) && !laid.is_legible; i++) {
        on->shrinkage = shrinkages[i];
        laid = lay_out_marks(on, own->items.items, own->items.count, others, pixel_ratio);
        /* After a search that long, only the smallest type is worth another. */
        i = laid.is_hasty && i + 2 < COUNT_OF(shrinkages) ? COUNT_OF(shrinkages) - 2 : i;
    }
    return laid;
}

mark_room room_for_marks(mark_plan *plan, size_t view, const projection *picture, double margin,
                         const mark_list *others) {
    if (plan->views[view].items.count == 0 || plan->views[view].seen.is_cropped)
        return (mark_room){0};
    arena scratch = tool_arena();
    canvas on = make_canvas(plan, view, picture, margin, &scratch);
    on.may_grow = on.is_trial = true;
    mark_layout laid = lay_out_view(plan, view, &on, others, picture->pixel_ratio);
    box3 fitted = fitted_box(plan->figure, &on.view);
    box3 all = box_with_marks(&on, &laid);
    arena_free(&scratch);
    return (mark_room){scale2(flatten(sub(fitted.min, all.min)), picture->pixel_ratio),
                       scale2(flatten(sub(all.max, fitted.max)), picture->pixel_ratio)};
}

/* The marks of one section follow each other, and share their name. */
remark_list remarks_on_marks(const mark_plan *plan, arena *memory) {
    remark_list remarks = {0};
    const char **absences = TAKE_ZEROED(memory, const char *, plan->marks.count);
    for (const plan_view *own = plan->views; own < plan->views + plan->request.view_count; own++)
        for (const sighted_mark *item = own->items.items; item != END_OF(own->items); item++)
            if (item->absence)
                absences[item->about - plan->marks.items] = item->absence;
    for (size_t first = 0, end = 0; first < plan->marks.count; first = end) {
        const mark *about = &plan->marks.items[first];
        const char *absence = NULL;
        bool is_drawn = false;
        for (; end < plan->marks.count && plan->marks.items[end].name == about->name; end++) {
            absence = absences[end] ? absences[end] : absence;
            is_drawn |= plan->is_drawn[end];
        }
        if (absence && !is_drawn)
            PUSH(memory, remarks,
                 format_text(memory, "%s is left out: %s", mark_heading(memory, about->section, about->name), absence));
    }
    return remarks;
}
