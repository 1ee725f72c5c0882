#include "tools/manual/pictures.h"

#include "system/parallel.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/export/best_view.h"
#include "tools/manual/signs.h"

#include <stdatomic.h>
#include <string.h>

/* In mm: what still counts as small hardware. A skate bearing and the longest furniture screws do. */
#define LONGEST_HARDWARE 120.0
#define WIDEST_HARDWARE 30.0
/* In pixels: the room for a pen round a shot, and between a piece of hardware's two shots. */
#define PEN_ROOM 2.0
#define SHOT_GAP 5.0
/* Shots are small, so their pens are lighter than those of a step. */
#define SHOT_PENS 0.72
#define FINE_PENS 0.56
#define SMALL_SHOT 100.0
/* A part a tenth the size of the largest is drawn half as large. At one scale for all, it would be a speck. */
#define SIZE_POWER 0.3
#define LEAST_SHARE 0.45
/* Of the width of the sign for a turn, what each of its two shots takes. */
#define TURN_SHOT_SHARE 0.36

static const picture *ask_for(picture_set *set, picture wanted) {
    picture *kept = arena_copy(set->book->memory, &wanted, 1, sizeof wanted);
    PUSH(set->book->memory, set->pictures, kept);
    return kept;
}

const picture *ask_for_step(picture_set *set, const manual_step *step, vec2 size) {
    return ask_for(set, (picture){.size = size, .step = step});
}

const picture *ask_for_parts(picture_set *set, const index_array *parts, const camera *aim, vec2 size, double share) {
    part_shot shot = {.parts = *parts, .corner = scale2(size, (1 - share) / 2), .size = scale2(size, share)};
    if (aim)
        shot.aim = *aim;
    return ask_for(set, (picture){.size = size, .shots = {shot}});
}

const picture *ask_for_turn(picture_set *set, const manual_step *step, vec2 size) {
    vec2 each = v2(size.x * TURN_SHOT_SHARE, size.y);
    part_shot before = {step->before->shown, step->before->aim, v2(0, 0), each, 0};
    part_shot after = {step->before->shown, step->aim, v2(size.x - each.x, 0), each, 0};
    return ask_for(set, (picture){.size = size, .shots = {before, after}, .turn = step->turn});
}

vec2 true_picture_size(const manual *book, const part_kind *kind) {
    vec3 size = scale(kind->shape.size, book->millimetres);
    if (!kind->shape.is_round || !(size.x > 0 && size.x <= LONGEST_HARDWARE) || max(size.y, size.z) > WIDEST_HARDWARE)
        return v2(0, 0);
    size = scale(size, PIXELS_PER_MILLIMETRE);
    return v2(size.y + size.x + SHOT_GAP + 4 * PEN_ROOM, size.z + 2 * PEN_ROOM);
}

const picture *ask_for_true_size(picture_set *set, const part_kind *kind) {
    for (picture **known = set->pictures.items; known != END_OF(set->pictures); known++)
        if ((*known)->shots[0].scale > 0 && (*known)->shots[0].parts.items == kind->parts.items)
            return *known;
    const vec3 *axes = kind->shape.axes;
    vec2 size = true_picture_size(set->book, kind);
    double true_scale = set->book->millimetres * PIXELS_PER_MILLIMETRE;
    double end_width = kind->shape.size.y * true_scale + 2 * PEN_ROOM;
    camera from_head = {.right = scale(axes[1], -1), .up = axes[2], .toward = scale(axes[0], -1)};
    camera from_side = {.right = axes[0], .up = axes[2], .toward = scale(axes[1], -1)};
    part_shot end = {kind->parts, from_head, v2(0, 0), v2(end_width, size.y), true_scale};
    part_shot side = {kind->parts, from_side, v2(end_width + SHOT_GAP, 0), v2(size.x - end_width - SHOT_GAP, size.y),
                      true_scale};
    return ask_for(set, (picture){.size = size, .shots = {end, side}});
}

double inventory_share(const manual *book, const part_kind *kind) {
    double largest = 0;
    for (const part_kind *other = book->kinds.items; other != END_OF(book->kinds); other++)
        largest = max(norm(other->shape.size), largest);
    return clamp(pow(norm(kind->shape.size) / largest, SIZE_POWER), LEAST_SHARE, 1);
}

const char *measures_of(const manual *book, const part_kind *kind) {
    vec3 size = scale(falling_sizes(&kind->shape), book->millimetres);
    /* The parts list tells like-named kinds apart by their measures. */
    size_t length = strlen(kind->name);
    if (!(size.x > 0) || (length > 3 && strcmp(kind->name + length - 3, " mm") == 0 && strstr(kind->name, " x ")))
        return "";
    const double sides[] = {size.x, size.y, size.z};
    text_buffer text = {.memory = book->memory};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        int decimals = sides[i] < 10;
        put_text(&text, i ? " × " : "");
        put_fixed(&text, llround(min(sides[i], 1e15) * (decimals ? 10 : 1)), decimals);
    }
    put_text(&text, " mm");
    return text.chars.items;
}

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
    const picture_set *set;
    ARRAY(picture *) queue;
    burin_error *errors;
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
    burin_figure *figure = burin_figure_create(s->set->book->source, &s->errors[index]);
    rasteriser unused = {0};
    if (figure)
        draw_picture(s, s->queue.items[index], figure, &unused, &s->errors[index]);
    rasteriser_free(&unused);
    burin_figure_destroy(figure);
}

/* OpenGL serves one thread and one figure. */
static bool draw_shaded_steps(studio *s, burin_error *error) {
    burin_figure *figure = burin_figure_create(s->set->book->source, error);
    rasteriser gl = {0};
    bool is_drawn = figure != NULL;
    for (picture **wanted = s->set->pictures.items; wanted != END_OF(s->set->pictures) && is_drawn; wanted++)
        is_drawn = !(*wanted)->step || draw_picture(s, *wanted, figure, &gl, error);
    rasteriser_free(&gl);
    burin_figure_destroy(figure);
    return is_drawn;
}

bool draw_pictures(picture_set *set, burin_error *error) {
    arena *memory = set->book->memory;
    size_t count = set->pictures.count;
    studio s = {
        .set = set, .errors = TAKE_ZEROED(memory, burin_error, count), .stages = TAKE(memory, const char *, count + 1)};
    for (size_t i = 0; i <= count; i++)
        s.stages[i] = format_text(memory, "drawing pictures: %zu of %zu", i, count);
    report_stage(s.stages[0]);
    if (set->book->is_shaded && !draw_shaded_steps(&s, error))
        return false;
    /* Steps take longest, so they go first and leave the small pictures to even out the cores' work. */
    for (size_t i = 0; i < 2 * count; i++) {
        picture *wanted = set->pictures.items[i % count];
        if (i < count ? wanted->step && !set->book->is_shaded : !wanted->step)
            PUSH(memory, s.queue, wanted);
    }
    parallel_for(s.queue.count, draw_in_lines, &s);
    for (size_t i = 0; i < s.queue.count; i++) {
        if (s.errors[i].message[0]) {
            *error = s.errors[i];
            return false;
        }
    }
    return true;
}

void free_pictures(picture_set *set) {
    for (size_t i = 0; i < set->pictures.count; i++)
        page_free(&set->pictures.items[i]->drawn);
}
