#include "tools/manual/contents.h"

#include "tools/export/page.h"
#include "tools/manual/front.h"
#include "tools/steps/script.h"

#include <string.h>

/* Of the angle about the upright between the views of two steps, beyond which the reader must turn the object round to
 * follow. Up to a quarter turn and a little more, one side stays in sight. */
#define ROUND_COSINE (-0.35)

typedef struct {
    manual *book;
    burin_figure *figure;
    step_list plan;
    size_t overviews;
} reading;

index_array shown_parts(const burin_figure *figure, arena *memory) {
    index_array parts = {0};
    for (uint32_t i = 0; i < figure->source->parts.count; i++)
        if (hides_things(&figure->poses[i]))
            PUSH(memory, parts, i);
    return parts;
}

/* The finished object, from its best side unless the style has aimed the home view. */
static bool pose_finished(const manual *book, burin_figure *figure, burin_error *error) {
    if (!burin_show_view(figure, "home", error) || !burin_set(figure, "view.explode", "0", error) ||
        !burin_set(figure, "view.balloons", "off", error) || !figure_update(figure, error))
        return false;
    for (size_t i = 0; i < figure->source->parts.count; i++)
        figure->poses[i].show = book->is_left_out[i] ? SHOW_OFF : figure->poses[i].show;
    move_parts(figure);
    if (is_auto(figure->settings.view_from.x) && !(norm(figure->settings.view_up) > 0) && !figure->goal.has_fixed_eye)
        figure->standard_from = norm(book->cover.aim.toward) > 0 ? book->cover.aim.toward : front_corner(figure);
    figure->aim_is_stale = true;
    return figure_update(figure, error);
}

bool pose_step(const manual *book, const manual_step *step, burin_figure *figure, burin_error *error) {
    return step->view ? burin_show_view(figure, step->view, error) && figure_update(figure, error)
                      : pose_finished(book, figure, error);
}

static bool needs_opengl(const burin_figure *figure) {
    bool needs = figure->settings.shadow_mode != SHADOW_NONE;
    for (const look *dress = figure->looks.items; dress != END_OF(figure->looks); dress++)
        needs |= dress->settings.shading_model != SHADING_NONE && dress->settings.shading_model != SHADING_FLAT;
    return needs;
}

static bool survey_step(const reading *r, manual_step *step, burin_error *error) {
    if (!pose_step(r->book, step, r->figure, error))
        return false;
    step->caption = r->book->is_wordless ? "" : format_text(r->book->memory, "%s", r->figure->settings.view_caption);
    r->book->is_shaded |= needs_opengl(r->figure);
    step->aim = r->figure->goal;
    step->explosion = r->figure->settings.view_explode;
    step->shown = shown_parts(r->figure, r->book->memory);
    return true;
}

/* The parts of the first unit of a kind that a step adds, or else those of the kind's very first. */
static index_array sample_of(const reading *r, const assembly_step *planned, const step_kind *kind) {
    const plate *source = r->book->source;
    uint32_t unit = kind->unit;
    for (size_t i = planned->parts.count; i-- > 0;)
        if (r->figure->poses[unit_of(source, planned->parts.items[i])].number == r->figure->poses[kind->unit].number)
            unit = unit_of(source, planned->parts.items[i]);
    index_array parts = {0};
    for (uint32_t i = unit; i < source->parts.count; i++)
        if (source->parts.items[i].mesh != NONE && unit_of(source, i) == unit)
            PUSH(r->book->memory, parts, i);
    return parts;
}

/* The names are those of the parts list, whatever any one view shows. */
static void name_kinds(const reading *r) {
    manual *book = r->book;
    for (size_t i = 0; i < book->source->parts.count; i++)
        r->figure->poses[i].show = SHOW_OFF;
    for (const assembly_step *planned = r->plan.items; planned != END_OF(r->plan); planned++)
        for (const uint32_t *part = planned->parts.items; part != END_OF(planned->parts); part++)
            r->figure->poses[*part].show = book->is_left_out[*part] ? SHOW_OFF : SHOW_ON;
    parts_list rows = list_parts(r->figure, book->memory);
    for (const parts_row *row = rows.items; row != END_OF(rows); row++)
        PUSH(book->memory, book->kinds, (part_kind){.number = row->number, .name = book->is_wordless ? "" : row->name});
    r->figure->stale = true;
}

static void list_needs(const reading *r, const assembly_step *planned, manual_step *step) {
    manual *book = r->book;
    for (part_kind *kind = book->kinds.items; kind != END_OF(book->kinds); kind++) {
        for (const step_kind *added = planned->kinds.items; added != END_OF(planned->kinds); added++) {
            if (r->figure->poses[added->unit].number != kind->number)
                continue;
            step_need need = {.kind = kind, .quantity = added->count, .parts = sample_of(r, planned, added)};
            if (!kind->quantity) {
                kind->parts = need.parts;
                kind->shape = measure_shape(book->source, &kind->parts);
            }
            kind->quantity += added->count;
            step->finest = min(step->finest > 0 ? step->finest : INFINITY, norm(kind->shape.size));
            PUSH(book->memory, step->needs, need);
        }
    }
}

static void join_sub_assembly(const reading *r, size_t last, uint32_t copies, manual_step *step) {
    manual_step *steps = r->book->steps.items;
    PUSH(r->book->memory, step->needs,
         (step_need){.quantity = copies, .made_in = steps[last].number, .parts = steps[last].shown});
    for (size_t i = 0; i <= last; i++)
        if (!steps[i].used_in && strcasecmp(r->plan.items[i].assembly, r->plan.items[last].assembly) == 0)
            steps[i].used_in = step->number;
}

static vec3 upright_of(const camera *aim) {
    return add_scaled(add_scaled(scale(aim->right, aim->ground.x), aim->up, aim->ground.y), aim->toward, aim->ground.z);
}

static turn_kind turn_between(const camera *earlier, const camera *later) {
    if (is_other_way_up(upright_of(earlier), upright_of(later)))
        return TURN_OVER;
    return dot(earlier->right, later->right) < ROUND_COSINE ? TURN_ROUND : TURN_NONE;
}

static void note_turn(const reading *r, size_t index) {
    manual_step *step = &r->book->steps.items[index];
    for (size_t i = r->overviews; i < index; i++)
        if (strcasecmp(r->plan.items[i].assembly, r->plan.items[index].assembly) == 0)
            step->before = &r->book->steps.items[i];
    if (step->before && step->before->shown.count)
        step->turn = turn_between(&step->before->aim, &step->aim);
}

static bool is_put_in(const burin_figure *figure, const step_need *need) {
    return figure->poses[need->parts.items[0]].show == SHOW_HIGHLIGHT;
}

/* A sub-assembly would get a balloon on each of its parts. */
static bool find_lookalikes(const burin_figure *figure, manual_step *step) {
    bool found = false;
    for (step_need *a = step->needs.items; a != END_OF(step->needs); a++) {
        if (!a->kind)
            return false;
        for (step_need *b = step->needs.items; b != a; b++)
            if (is_put_in(figure, a) && is_put_in(figure, b) && look_alike(&a->kind->shape, &b->kind->shape))
                found = a->has_lookalike = b->has_lookalike = true;
    }
    return found;
}

static bool read_step(const reading *r, size_t index, burin_error *error) {
    const assembly_step *planned = &r->plan.items[index];
    manual_step *step = &r->book->steps.items[index];
    *step = (manual_step){.view = format_text(r->book->memory, "%s", planned->view), .times = planned->times};
    step->number = index < r->overviews ? 0 : ++r->book->last_number;
    if (!survey_step(r, step, error))
        return false;
    for (size_t i = 0; i < planned->joined.count; i++)
        join_sub_assembly(r, planned->joined.items[i], planned->joined_copies.items[i], step);
    list_needs(r, planned, step);
    step->numbers_lookalikes = r->book->source->steps.count && find_lookalikes(r->figure, step);
    note_turn(r, index);
    return true;
}

static void find_left_out(const reading *r) {
    bool *is_left_out = r->book->is_left_out;
    memset(is_left_out, r->plan.count > 0, r->book->source->parts.count);
    for (const assembly_step *planned = r->plan.items; planned != END_OF(r->plan); planned++)
        for (size_t i = 0; i < planned->parts.count; i++)
            is_left_out[planned->parts.items[i]] = false;
    for (const plate_step *record = r->book->source->steps.items; record != END_OF(r->book->source->steps); record++)
        is_left_out[record->part] |= (record->flags & STEP_SPARE) != 0;
}

static bool read_figure(reading *r, burin_error *error) {
    manual *book = r->book;
    find_left_out(r);
    if (!r->plan.count && !read_plain_views(r->figure, book->memory, &r->plan, &r->overviews, error))
        return false;
    if (!r->plan.count)
        return true;
    for (size_t i = 0; i < r->figure->views.count; i++)
        if (strcmp(r->figure->views.items[i], COVER_VIEW) == 0)
            book->cover.view = COVER_VIEW;
    if (!survey_step(r, &book->cover, error))
        return false;
    book->paper = r->figure->settings.picture_paper;
    book->ink = r->figure->settings.lines_colour;
    name_kinds(r);
    book->steps.items = TAKE(book->memory, manual_step, r->plan.count);
    book->steps.count = r->plan.count;
    for (size_t i = 0; i < r->plan.count; i++)
        if (!read_step(r, i, error))
            return false;
    return true;
}

bool read_contents(manual *book, burin_error *error) {
    reading r = {book, burin_figure_create(book->source, error), read_steps(book->source, book->memory), 0};
    book->is_left_out = TAKE(book->memory, bool, book->source->parts.count);
    bool is_read = r.figure && read_figure(&r, error);
    burin_figure_destroy(r.figure);
    return is_read;
}
