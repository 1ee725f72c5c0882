/* Lays out each view's marks for the players, once for a small picture and once for a large one. */
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/marks/plan.h"
#include "tools/style/style_file.h"

#include <string.h>

/* In pixels at 96 to the inch: a telephone, and a figure in a page or a window. */
static const vec2 pictures[] = {{320, 240}, {820, 580}};
/* The drawing keeps at least this share of the size that it would have without marks. */
#define LEAST_SHARE 0.4
enum { ROUNDS = 3 };

typedef struct {
    burin_figure *figure;
    mark_plan *plan;
    arena memory;
    ARRAY(plate_annotation) records;
    lookup texts; /* a record holds its text's number here, until all are stored */
} baker;

static uint32_t text_number(baker *b, const char *text) {
    return lookup_add(&b->memory, &b->texts, text, strlen(text) + 1);
}

static projection fit_picture(const burin_figure *figure, vec2 picture, box3 fitted, box3 all) {
    projection bare = projection_for(figure, picture, 0);
    vec2 room = flatten(sub(box_size(all), box_size(fitted)));
    vec2 half = sub2(scale2(sub2(picture, room), 0.5), scale2(v2(1, 1), picture_margin(figure, picture.x, picture.y)));
    double scale = min(half.x / figure->goal.extent.x, half.y / figure->goal.extent.y);
    projection view = projection_for(figure, picture, max(scale, LEAST_SHARE * bare.scale));
    view.centre = add2(view.centre, flatten(sub(box_centre(fitted), box_centre(all))));
    return view;
}

static void add_layout(baker *b, const canvas *on, const mark_layout *laid, box3 fitted, box3 all) {
    plate_annotation frame = {
        .shape = ANNOTATION_FRAME,
        .view = text_number(b, b->figure->view),
        .width = (float)box_size(all).x,
        .size = (float)box_size(all).y,
        .ends = {{NONE, .shift = {(float)(fitted.min.x - all.min.x), (float)(fitted.min.y - all.min.y)}},
                 {NONE, .shift = {(float)(all.max.x - fitted.max.x), (float)(all.max.y - fitted.max.y)}}}};
    PUSH(&b->memory, b->records, frame);
    for (const placed_mark *placed = laid->marks.items; placed != END_OF(laid->marks); placed++) {
        stroke_list strokes = strokes_with_halos(on, placed, true);
        for (const mark_stroke *stroke = strokes.items; stroke != END_OF(strokes); stroke++) {
            plate_annotation record = stroke->record;
            record.text = stroke->text ? text_number(b, stroke->text) : 0;
            for (int end = 0; end < 2; end++) {
                if (!(record.flags & ANNOTATION_PINNED << end))
                    continue;
                record.ends[end].shift[0] += (float)(on->view.width / 2 - box_centre(all).x);
                record.ends[end].shift[1] += (float)(on->view.height / 2 - box_centre(all).y);
            }
            PUSH(&b->memory, b->records, record);
        }
    }
}

/* The players scale a layout as a whole, so it need only come near to fitting. It avoids where balloons
 * would stand, and the players' balloons give way to it in turn. */
static void bake_picture(baker *b, size_t index, vec2 picture) {
    burin_figure *figure = b->figure;
    bool is_cropped = b->plan->views[index].seen.is_cropped;
    double margin = picture_margin(figure, picture.x, picture.y);
    box3 fitted = {v3(margin, margin, 0), v3(picture.x - margin, picture.y - margin, 0)};
    box3 all = fitted;
    projection view = projection_for(figure, picture, 0);
    for (int round = 1, is_last = false; !is_last; round++) {
        arena scratch = tool_arena();

        if (!place_marks(figure, &view, false))
            exit_out_of_memory();
        canvas on = make_canvas(b->plan, index, &view, margin, &scratch);
        on.may_grow = !is_cropped;
        mark_layout laid = lay_out_view(b->plan, index, &on, &figure->marks, 1);
        if (!is_cropped) {
            fitted = fitted_box(figure, &view);
            all = box_with_marks(&on, &laid);
            view = fit_picture(figure, picture, fitted, all);
        }
        is_last = round == ROUNDS || fabs(view.scale / on.view.scale - 1) < 0.04;
        if (is_last)
            add_layout(b, &on, &laid, fitted, all);
        arena_free(&scratch);
    }
}

static bool bake_views(baker *b, const char *const *names, size_t count, burin_error *error) {
    for (size_t i = 0; i < count; i++) {
        if (!burin_show_view(b->figure, names[i], error) || !figure_update(b->figure, error))
            return false;
        survey_marks(b->plan, i);
        for (size_t k = 0; k < COUNT_OF(pictures) && b->plan->views[i].items.count; k++)
            bake_picture(b, i, pictures[k]);
        arena_free(&b->plan->views[i].memory);
    }
    return true;
}

static void store_records(const baker *b, plate *target) {
    own_section(target, SECTION_text);
    uint32_t first = (uint32_t)target->text.count;
    APPEND(&target->memory, target->text, (const char *)b->texts.bytes.items, b->texts.bytes.count);
    section_set(target, &section_types[SECTION_annotations], NULL, 0);
    for (size_t i = 0; i < b->records.count; i++) {
        plate_annotation record = b->records.items[i];
        record.view = first + (record.view ? (uint32_t)b->texts.ends.items[record.view - 1] : 0);
        record.text = first + (record.text ? (uint32_t)b->texts.ends.items[record.text - 1] : 0);
        PUSH(&target->memory, target->annotations, record);
    }
}

bool bake_marks(plate *target, const plate *opened, burin_error *error) {
    baker b = {.figure = burin_figure_create(opened, error), .memory = tool_arena()};
    if (!b.figure)
        return false;
    b.figure->is_on_page = true;
    ARRAY(const char *) names = {0};
    PUSH(&b.memory, names, "home");
    for (size_t i = 0; i < b.figure->views.count; i++)
        if (strcmp(b.figure->views.items[i], "home") != 0)
            PUSH(&b.memory, names, b.figure->views.items[i]);
    text_number(&b, "");
    bool is_baked =
        plan_marks(b.figure, (plan_request){.views = names.items, .view_count = names.count}, &b.plan, error) &&
        (!b.plan || bake_views(&b, names.items, names.count, error));
    free_mark_plan(b.plan);
    burin_figure_destroy(b.figure);
    if (is_baked)
        store_records(&b, target);
    arena_free(&b.memory);
    return is_baked;
}
