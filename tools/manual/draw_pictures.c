/* Draws the pictures that a layout has asked for, each from a figure of its own, on all cores. */
#include "system/parallel.h"
#include "tools/base/report.h"
#include "tools/export/best_view.h"
#include "tools/manual/pictures.h"
#include "tools/manual/signs.h"

#include <stdatomic.h>
#include <string.h>

/* Shots are small, so their pens are lighter than those of a step. */
#define SHOT_PENS 0.72
#define FINE_PENS 0.56
#define SMALL_SHOT 100.0

/* Shows nothing, in plain lines. */
static bool clear_stage(burin_figure *figure, burin_error *error) {
    static const char *const settings[][2] = {
        {"view.hide", "*"},        {"view.cut", "none"},    {"view.explode", "0"},
        {"view.perspective", "0"}, {"view.eye", "auto"},    {"view.target", "auto"},
        {"view.zoom", "1"},        {"shadow.mode", "none"}, {"part *.shading.model", "none"}};
    bool is_set = burin_show_view(figure, "home", error);
    for (size_t i = 0; i < COUNT_OF(settings) && is_set; i++)
        is_set = burin_set(figure, settings[i][0], settings[i][1], error);
    return is_set && figure_update(figure, error);
}

/* Parts often share a name, so they are shown by their numbers and not through globs. */
static page_view take_shot(burin_figure *figure, const part_shot *shot, arena *memory) {
    for (const uint32_t *part = shot->parts.items; part != END_OF(shot->parts); part++)
        figure->poses[*part].show = SHOW_ON;
    move_parts(figure);
    figure->goal = shot->aim;
    if (norm(shot->aim.toward) == 0) {
        figure->standard_from = find_best_view(figure, false).from;
        aim_camera(figure);
    }
    figure->goal.has_fixed_eye = false;
    fit_camera(figure);
    vec2 size = v2(max(shot->size.x, 2 * PEN_ROOM + 1), max(shot->size.y, 2 * PEN_ROOM));
    vec2 room = v2(size.x - 2 * PEN_ROOM, max(size.y - 2 * PEN_ROOM, 1));
    double fitting = min(room.x / figure->goal.extent.x, room.y / figure->goal.extent.y) / 2;
    projection view = projection_for(figure, size, shot->scale > 0 ? shot->scale : fitting);
    view.pixel_ratio = shot->scale > 0 || min(size.x, size.y) < SMALL_SHOT ? FINE_PENS : SHOT_PENS;
    page_view taken = {.corner = shot->corner, .size = shot->size, .lines = trace_figure(figure, &view, false)};
    if (figure->settings.picture_curves)
        taken.curved = fit_curves(figure, &view, &taken.lines, memory);
    return taken;
}

static bool draw_shots(burin_figure *figure, picture *wanted, burin_error *error) {
    if (!clear_stage(figure, error))
        return false;
    page *sheet = &wanted->drawn;
    *sheet = blank_page(figure->source, wanted->size, figure->settings.lines_colour);
    for (size_t i = 0; i < COUNT_OF(wanted->shots) && wanted->shots[i].parts.count; i++) {
        page_view taken = take_shot(figure, &wanted->shots[i], &sheet->memory);
        PUSH(&sheet->memory, sheet->views, taken);
    }
    /* Without it, the two shots of a washer would pass for two parts. */
    if (wanted->shots[0].scale > 0)
        draw_centre_line(sheet, v2(0, wanted->size.y / 2), v2(wanted->size.x, wanted->size.y / 2));
    if (wanted->turn)
        draw_turning_arrow(sheet, scale2(wanted->size, 0.5), wanted->size.x * (0.5 - TURN_SHOT_SHARE),
                           wanted->turn == TURN_OVER);
    return true;
}

typedef struct {
    const manual *book;
    const manual_step *step;
    burin_figure *figure;
} posing;

static bool choose_step(void *context, const char *name, burin_error *error) {
    const posing *p = context;
    (void)name;
    return pose_step(p->book, p->step, p->figure, error);
}

static bool has_lookalike(const manual_step *step, uint32_t number) {
    for (const step_need *need = step->needs.items; need != END_OF(step->needs); need++)
        if (need->kind->number == number)
            return need->has_lookalike;
    return false;
}

static void drop_needless_balloons(const burin_figure *figure, const manual_step *step, mark_list *marks) {
    size_t kept = 0;
    bool is_needless = false;
    for (const page_mark *mark = marks->items; mark != END_OF(*marks); mark++) {
        if (mark->group || mark->layer)
            is_needless = mark->group && strcmp(mark->group, "balloon") == 0 &&
                          !has_lookalike(step, figure->poses[mark->part].number);
        if (!is_needless)
            marks->items[kept++] = *mark;
    }
    marks->count = kept;
}

bool compose_step(const manual *book, const manual_step *step, const page_request *request, burin_figure *figure,
                  rasteriser *gl, page *sheet, burin_error *error) {
    const char *view = step->view ? step->view : "home";
    if (!compose_page(figure, request, &view, 1, choose_step, &(posing){book, step, figure}, gl, sheet, error))
        return FAIL_AT(error, "view %s", view);
    if (step->numbers_lookalikes)
        drop_needless_balloons(figure, step, &sheet->views.items->marks);
    return true;
}

typedef struct {
    picture *wanted;
    bool is_drawn;
    burin_error failure;
} task;

typedef struct {
    const picture_set *set;
    ARRAY(task) tasks;
    const char **stages; /* what to report when so many are drawn */
    atomic_size_t drawn;
} studio;

static bool draw_picture(studio *s, picture *wanted, burin_figure *figure, rasteriser *gl, burin_error *error) {
    page_request request = {.format = FORMAT_SVG, .size = wanted->size};
    bool is_drawn = wanted->step ? compose_step(s->set->book, wanted->step, &request, figure, gl, &wanted->drawn, error)
                                 : draw_shots(figure, wanted, error);
    report_stage(s->stages[++s->drawn]);
    return is_drawn;
}

static void draw_in_lines(void *context, size_t index) {
    studio *s = context;
    task *own = &s->tasks.items[index];
    burin_figure *figure = burin_figure_create(s->set->book->source, &own->failure);
    rasteriser unused = {0};
    own->is_drawn = figure && draw_picture(s, own->wanted, figure, &unused, &own->failure);
    rasteriser_free(&unused);
    burin_figure_destroy(figure);
}

/* OpenGL serves one thread and one figure. */
static bool draw_shaded_steps(studio *s, burin_error *error) {
    burin_figure *figure = burin_figure_create(s->set->book->source, error);
    rasteriser gl = {0};
    bool is_drawn = figure != NULL;
    for (picture *wanted = s->set->latest; wanted && is_drawn; wanted = wanted->earlier)
        is_drawn = !wanted->step || draw_picture(s, wanted, figure, &gl, error);
    rasteriser_free(&gl);
    burin_figure_destroy(figure);
    return is_drawn;
}

static void add_tasks(studio *s, bool of_steps) {
    for (picture *wanted = s->set->latest; wanted; wanted = wanted->earlier)
        if ((wanted->step != NULL) == of_steps)
            PUSH(s->set->book->memory, s->tasks, (task){.wanted = wanted});
}

void report_remarks(const manual *book, const manual_step *step, const page *drawn) {
    for (size_t i = 0; step->number && !book->is_quiet && i < drawn->remarks.count; i++)
        report("note: step %u: %s", step->number, drawn->remarks.items[i]);
}

bool draw_pictures(picture_set *set, burin_error *error) {
    const manual *book = set->book;
    studio s = {.set = set, .stages = TAKE(book->memory, const char *, set->count + 1)};
    for (size_t i = 0; i <= set->count; i++)
        s.stages[i] = format_text(book->memory, "drawing pictures: %zu of %zu", i, set->count);
    report_stage(s.stages[0]);
    /* Steps take longest, so they go first and leave the small pictures to even out the cores' work. */
    if (!book->is_shaded)
        add_tasks(&s, true);
    else if (!draw_shaded_steps(&s, error))
        return false;
    add_tasks(&s, false);
    parallel_for(s.tasks.count, draw_in_lines, &s);
    for (size_t i = 0; i < s.tasks.count; i++) {
        if (!s.tasks.items[i].is_drawn) {
            *error = s.tasks.items[i].failure;
            return false;
        }
    }
    for (const picture *done = set->latest; done; done = done->earlier)
        if (done->step)
            report_remarks(book, done->step, &done->drawn);
    return true;
}

void free_pictures(picture_set *set) {
    for (picture *done = set->latest; done; done = done->earlier)
        page_free(&done->drawn);
}
