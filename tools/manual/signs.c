#include "tools/manual/signs.h"

#include "tools/base/encoding.h"
#include "tools/base/memory.h"

/* In type sizes: how far a numeral's middle lies above its baseline, and the width of a bold one in a wide font. */
#define NUMERAL_MIDDLE 0.36
#define NUMERAL_WIDTH 0.72
/* Of an arrow's shaft: the length and width of its head. */
#define HEAD_LENGTH 2.9
#define HEAD_WIDTH 3.0
#define CENTRE_PEN 0.35
#define SCALE_BAR_PEN 0.6
#define SCALE_BAR_TYPE 8.0
#define MILLIMETRES_PER_INCH 25.4
/* Steps in a quarter of a circle. */
enum { QUARTER_STEPS = 12 };

typedef ARRAY(vec2) point_array;

page blank_page(const plate *source, vec2 size, rgba ink) {
    return (page){.source = source,
                  .memory = tool_arena(),
                  .width = size.x,
                  .height = size.y,
                  .pixel_ratio = 1,
                  .ink = ink,
                  .title = ""};
}

static void add_mark(page *sheet, page_mark mark) {
    mark.colour = sheet->ink;
    mark.part = NONE;
    PUSH(&sheet->memory, sheet->legend, mark);
}

void draw_line(page *sheet, vec2 from, vec2 to, double width) {
    add_mark(sheet, (page_mark){.shape = MARK_LINE, .at = from, .to = to, .width = width});
}

void draw_centre_line(page *sheet, vec2 from, vec2 to) {
    static const double dashes[] = {7, 2, 0.5, 2};
    add_mark(sheet, (page_mark){.shape = MARK_LINE,
                                .at = from,
                                .to = to,
                                .width = CENTRE_PEN,
                                .dashes = dashes,
                                .dash_count = COUNT_OF(dashes)});
}

void draw_figures(page *sheet, const char *text, vec2 at, double size, text_alignment alignment, bool is_bold) {
    add_mark(sheet, (page_mark){.shape = MARK_TEXT,
                                .at = v2(at.x, at.y + NUMERAL_MIDDLE * size),
                                .size = size,
                                .text = text,
                                .alignment = alignment,
                                .is_bold = is_bold});
}

double figures_width(const char *text, double size) {
    double width = 0;
    for (; *text; next_character(&text))
        width += NUMERAL_WIDTH * size;
    return width;
}

/* Returns its end. */
static vec2 add_arc(page *sheet, point_array *points, vec2 centre, vec2 radii, interval angles) {
    int steps = (int)ceil(fabs(angles.to - angles.from) / (PI / 2) * QUARTER_STEPS);
    vec2 end = centre;
    for (int i = 0; i <= steps; i++) {
        double angle = mix(angles.from, angles.to, (double)i / steps);
        end = add2(centre, v2(radii.x * cos(angle), radii.y * sin(angle)));
        PUSH(&sheet->memory, *points, end);
    }
    return end;
}

static page_mark path_through(const point_array *points, double width) {
    return (page_mark){
        .shape = MARK_PATH, .points = points->items, .point_count = (uint32_t)points->count, .width = width};
}

void draw_frame(page *sheet, page_box box, double radius, double width, bool is_dashed) {
    static const vec2 corners[] = {{1, 1}, {0, 1}, {0, 0}, {1, 0}};
    point_array points = {0};
    for (int i = 0; i < 4; i++) {
        vec2 centre =
            v2(mix(radius, box.size.x - radius, corners[i].x), mix(radius, box.size.y - radius, corners[i].y));
        add_arc(sheet, &points, add2(box.corner, centre), v2(radius, radius), (interval){i * PI / 2, (i + 1) * PI / 2});
    }
    PUSH(&sheet->memory, points, v2(box.corner.x + box.size.x, box.corner.y + box.size.y - radius));
    page_mark mark = path_through(&points, width);
    if (is_dashed) {
        mark.dashes = arena_copy(&sheet->memory, (double[]){4 * width, 3.5 * width}, 2, sizeof(double));
        mark.dash_count = 2;
    }
    add_mark(sheet, mark);
}

void draw_ringed(page *sheet, uint32_t number, vec2 centre, double radius) {
    const char *digits = format_text(&sheet->memory, "%u", number);
    add_mark(sheet, (page_mark){.shape = MARK_RING, .at = centre, .size = radius, .width = radius / 11});
    draw_figures(sheet, digits, centre, radius * min(1.2, 1.7 / figures_width(digits, 1)), ALIGN_CENTRE, false);
}

static void draw_head(page *sheet, vec2 base, vec2 direction, double shaft) {
    vec2 tip = add2(base, scale2(direction, HEAD_LENGTH * shaft / distance2(direction, v2(0, 0))));
    add_mark(sheet, (page_mark){.shape = MARK_WEDGE, .at = base, .to = tip, .width = HEAD_WIDTH * shaft});
}

void draw_hex_key(page *sheet, vec2 corner, double height) {
    double thickness = 0.14 * height;
    vec2 bend = add2(corner, v2(0.3 * height, 0.3 * height));
    point_array shaft = {0};
    PUSH(&sheet->memory, shaft, add2(corner, v2(2 * height - thickness / 2, thickness / 2)));
    add_arc(sheet, &shaft, bend, scale2(v2(1, 1), 0.3 * height - thickness / 2), (interval){1.5 * PI, PI});
    PUSH(&sheet->memory, shaft, add2(corner, v2(thickness / 2, height - thickness / 2)));
    add_mark(sheet, path_through(&shaft, thickness));
    point_array hexagon = {0};
    for (int i = 0; i <= 6; i++)
        PUSH(&sheet->memory, hexagon,
             add2(corner, scale2(v2(0.55 + 0.24 * cos(i % 6 * PI / 3), 0.65 + 0.24 * sin(i % 6 * PI / 3)), height)));
    add_mark(sheet, path_through(&hexagon, thickness / 3));
}

void draw_arrow(page *sheet, vec2 middle, double length) {
    double shaft = length / 5.5;
    vec2 base = v2(middle.x + length / 2 - HEAD_LENGTH * shaft, middle.y);
    add_mark(sheet, (page_mark){.shape = MARK_WEDGE,
                                .at = v2(middle.x - length / 2, middle.y),
                                .to = v2(base.x + shaft, base.y),
                                .width = shaft,
                                .size = shaft});
    draw_head(sheet, base, v2(1, 0), shaft);
}

void draw_turning_arrow(page *sheet, vec2 middle, double radius, bool is_over) {
    double shaft = radius / 5;
    point_array points = {0};
    vec2 end;
    if (is_over) {
        end = add_arc(sheet, &points, middle, v2(0.68 * radius, 0.68 * radius), (interval){0.7 * PI, 1.95 * PI});
    } else {
        end = add_arc(sheet, &points, middle, v2(0.85 * radius, 0.42 * radius), (interval){1.8 * PI, 0.5 * PI});
        draw_line(sheet, v2(middle.x, middle.y - 1.1 * radius), v2(middle.x, middle.y + 1.1 * radius), shaft / 3);
    }
    add_mark(sheet, path_through(&points, shaft));
    draw_head(sheet, end, is_over ? v2(-0.15, 1) : v2(1, -0.12), shaft);
}

/* `side` is -1 for above the bar and 1 for below. Every `period`-th tick has its number. */
static void draw_divisions(page *sheet, vec2 zero, double step, int count, int period, double side) {
    for (int i = 0; i <= count; i++) {
        double x = zero.x + i * step * PIXELS_PER_MILLIMETRE;
        double length = i % period == 0 ? 2 : 2 * i % period == 0 ? 1.5 : 0.9;
        draw_line(sheet, v2(x, zero.y), v2(x, zero.y + side * length * PIXELS_PER_MILLIMETRE), SCALE_BAR_PEN);
        if (i % period)
            continue;
        const char *unit = i < count ? "" : side < 0 ? " mm" : " in";
        const char *number = format_text(&sheet->memory, "%d", side < 0 ? i : i / period);
        vec2 at = v2(x - figures_width(number, SCALE_BAR_TYPE) * 0.44, zero.y + side * 3.4 * PIXELS_PER_MILLIMETRE);
        draw_figures(sheet, format_text(&sheet->memory, "%s%s", number, unit), at, SCALE_BAR_TYPE, ALIGN_LEFT, false);
    }
}

void draw_scale_bar(page *sheet, vec2 corner) {
    vec2 zero = add2(corner, scale2(v2(1, SCALE_BAR_HEIGHT / 2.0), PIXELS_PER_MILLIMETRE));
    draw_line(sheet, zero, v2(zero.x + 2 * MILLIMETRES_PER_INCH * PIXELS_PER_MILLIMETRE, zero.y), SCALE_BAR_PEN);
    draw_divisions(sheet, zero, 1, SCALE_BAR_LENGTH, 10, -1);
    draw_divisions(sheet, zero, MILLIMETRES_PER_INCH / 8, 16, 8, 1);
}
