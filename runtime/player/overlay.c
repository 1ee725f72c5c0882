/* Text over the picture: caption, help, message and notice. */
#include "runtime/gl/text.h"
#include "runtime/player/player.h"

#include <stdlib.h>

/* In pixels at 96 to the inch: the size of type, and the least that it shrinks to in a small window. */
#define TYPE_SIZE 15
#define SMALLEST_TYPE 8
/* In type sizes. */
#define LINE_HEIGHT 1.35
#define BASELINE 1.0
#define PADDING 0.4
#define GUTTER 1.0
/* A window is about this many type sizes wide, at least. */
#define NARROWEST 28

static const rgba ink = {0.12F, 0.15F, 0.19F, 1};
static const rgba plain_panel = {0.94F, 0.95F, 0.96F, 0.92F};
static const rgba notice_panel = {1, 0.87F, 0.72F, 1};
static const rgba cross_colour = {0.9F, 0, 0.45F, 1};

typedef struct {
    renderer *drawer;
    lettering font;
    vec2 window;
    double size;
} overlay;

/* The window has a renderer of its own, since the reason for having no plate must be shown too. */
bool create_overlay(player *p, burin_error *error) {
    p->text_drawer = calloc(1, sizeof *p->text_drawer);
    if (!p->text_drawer || !(p->text_drawer->stream = arena_take(&p->text_drawer->memory, STREAM_BYTES, 1)))
        return FAIL_MEMORY(error);
    glGenVertexArrays(ARRAY_COUNT, p->text_drawer->arrays);
    return true;
}

/* `place` is the row's top left, in type sizes from the window's. */
static void add_row(const overlay *out, const text_row *row, vec2 place) {
    draw_row(out->drawer, row,
             &(page_mark){.at = v2(place.x * out->size, round((place.y + BASELINE) * out->size)),
                          .size = out->size,
                          .colour = ink});
}

/* Round text of this size, in type sizes. */
static void add_panel(const overlay *out, double top, vec2 size, rgba colour) {
    draw_panel(out->drawer, scale2(v2(PADDING, top - PADDING / 2), out->size),
               scale2(v2(size.x + 2 * PADDING, size.y + PADDING), out->size), colour);
}

/* It starts at the top of the window, or else ends at `bottom`, in type sizes. Returns its top. */
static double add_paragraph(const overlay *out, const char *text, double bottom, rgba panel) {
    double room = out->window.x / out->size - 4 * PADDING;
    text_row row;
    vec2 size = {0};
    for (typesetter setter = {.font = out->font, .text = text}; next_row(&setter, room, &row);)
        size = v2(max(size.x, row.width), size.y + LINE_HEIGHT);
    double top = bottom > 0 ? bottom - 1.5 * PADDING - size.y : 1.5 * PADDING;
    if (size.y == 0)
        return bottom;
    add_panel(out, top, size, panel);
    double y = top;
    for (typesetter setter = {.font = out->font, .text = text}; next_row(&setter, room, &row);) {
        bool is_flush_right = row.words[row.count - 1].is_right_to_left;
        add_row(out, &row, v2(2 * PADDING + (is_flush_right ? size.x - row.width : 0), y));
        y += LINE_HEIGHT;
    }
    return top;
}

static double set_line(const char *text, text_row *row) {
    next_row(&(typesetter){.text = text}, INFINITY, row);
    return row->width;
}

static void add_help(overlay out) {
    text_row row;
    double label_width = 0;
    vec2 size = {0};
    for (const binding *b = bindings; b < bindings + binding_count; b++) {
        if (!b->label)
            continue;
        label_width = max(label_width, set_line(b->label, &row) + GUTTER);
        size = v2(max(size.x, set_line(b->help, &row)), size.y + LINE_HEIGHT);
    }
    size.x += label_width;
    out.size =
        min(out.size, min(out.window.x / (size.x + 4 * PADDING), out.window.y / (size.y + LINE_HEIGHT + 5 * PADDING)));
    double y = 1.5 * PADDING;
    add_panel(&out, y, size, plain_panel);
    for (const binding *b = bindings; b < bindings + binding_count; b++) {
        if (!b->label)
            continue;
        set_line(b->label, &row);
        add_row(&out, &row, v2(2 * PADDING, y));
        set_line(b->help, &row);
        add_row(&out, &row, v2(2 * PADDING + label_width, y));
        y += LINE_HEIGHT;
    }
}

static void add_cross(const overlay *out, const burin_figure *figure, vec3 point) {
    projection view = figure_projection(figure);
    vec3 at = project(&view, to_view(&view, point));
    if (!(to_view(&view, point).z <= view.front && at.x >= 0 && at.y >= 0 && at.x < view.width && at.y < view.height))
        return;
    vec2 half = v2(round(out->size / 2), round(figure->pixel_ratio));
    for (int arm = 0; arm < 2; arm++, half = v2(half.y, half.x))
        draw_panel(out->drawer, sub2(v2(round(at.x), round(at.y)), half), scale2(half, 2), cross_colour);
}

void draw_overlay(player *p, int width, int height, double pixel_ratio) {
    overlay out = {.drawer = p->text_drawer,
                   .window = v2(width, height),
                   .size = clamp(floor((double)width / NARROWEST), SMALLEST_TYPE, round(TYPE_SIZE * pixel_ratio))};
    if (p->source)
        out.font = lettering_over(p->source->lettering.items, p->source->lettering.count);
    glEnable(GL_BLEND);
    if (p->has_mark && p->figure && !p->figure->stale)
        add_cross(&out, p->figure, p->marked);
    if (p->shows_help)
        add_help(out);
    else
        add_paragraph(&out, current_caption(p), 0, plain_panel);
    double top =
        add_paragraph(&out, p->message[0] || p->shows_help ? p->message : "H: help", height / out.size, plain_panel);
    size_t used = strlen(current_notice(p)) + 1;
    out.font =
        lettering_over((const uint8_t *)current_notice(p) + used, p->notice.size > used ? p->notice.size - used : 0);
    add_paragraph(&out, current_notice(p), top, notice_panel);
    glDisable(GL_BLEND);
}
