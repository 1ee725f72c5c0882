/* The border, after ISO 5457, and a title block in its bottom right corner: rows of the user's fields, over a row with
 * the title, the scale, the unit and the symbol of the projection. */
#include "tools/export/sheet_frame.h"

#include "tools/base/encoding.h"
#include "tools/base/memory.h"
#include "tools/marks/lettering.h"

#include <string.h>

/* In mm. On a page that is too small for them, all of the block's sizes shrink alike. */
#define BLOCK_WIDTH 144.0
#define TITLE_ROW 14.0
#define FIELD_ROW 9.0
#define SCALE_WIDTH 22.0
#define UNIT_WIDTH 14.0
#define SYMBOL_WIDTH 28.0
#define PADDING 1.3
#define HEADING_SIZE 2.4
#define VALUE_SIZE 3.8
#define TITLE_SIZE 5.5
#define SYMBOL_SIZE 8.0
#define BORDER_PEN 0.7
#define BLOCK_PEN 0.5
#define THIN_PEN 0.25
#define CENTRING_MARK 5.0
/* Of the height inside the border. */
#define TALLEST_BLOCK 0.4
enum { FIELD_COLUMNS = 4, HEADINGS = 3 };

typedef struct {
    const char *heading, *value;
    int row, column, columns;
} field;

typedef ARRAY(field) field_list;

/* Places are in mm from the block's top left corner. */
typedef struct {
    page *sheet;
    vec2 corner;
    double mm; /* pixels */
} block_painter;

sheet_frame describe_frame(const view_set *set, page *sheet) {
    style common = resolve_style(&set->figure->rules, "", NULL);
    if (!set->request->sheet || !is_framed(&common))
        return (sheet_frame){0};
    const char **texts[] = {&common.sheet_title, &common.sheet_fields, &common.sheet_headings};
    /* The figure's own text lasts only until its next view. */
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        *texts[i] = format_text(set->memory, "%s", *texts[i]);
    if (common.sheet_title[0])
        sheet->title = common.sheet_title;
    return (sheet_frame){.settings = arena_copy(set->memory, &common, 1, sizeof common),
                         .projection = set->request->sheet,
                         .title =
                             common.sheet_title[0] || !set->request->name ? common.sheet_title : set->request->name,
                         .unit = common_unit_name(sheet->source, set->memory)};
}

/* The text up to the next bar, without blanks round it. A backslash before a bar makes that plain. */
static char *next_item(arena *memory, const char **at) {
    text_buffer item = {.memory = memory};
    put_text(&item, "");
    for (; **at && **at != '|'; ++*at) {
        *at += strncmp(*at, "\\|", 2) == 0;
        put_bytes(&item, *at, 1);
    }
    *at += **at == '|';
    return decode_name(memory, item.chars.items, item.chars.count);
}

/* A Chinese or Japanese keyboard gives the wide colon. */
static field split_field(arena *memory, const char *item) {
    static const char wide_colon[] = "\xef\xbc\x9a";
    const char *colon = strchr(item, ':');
    const char *wide = strstr(item, wide_colon);
    bool is_wide = wide && (!colon || wide < colon);
    colon = is_wide ? wide : colon;
    const char *value = !colon ? item : colon + (is_wide ? strlen(wide_colon) : 1);
    return (field){.heading = decode_name(memory, item, colon ? (size_t)(colon - item) : 0),
                   .value = decode_name(memory, value, strlen(value))};
}

/* Each takes the columns that its text needs, and the last of a row takes what is left. */
static field_list list_fields(arena *memory, const char *text) {
    field_list fields = {0};
    for (field last = {0}; *text;) {
        const char *item = next_item(memory, &text);
        if (!item[0])
            continue;
        field made = split_field(memory, item);
        double width = max(rough_text_width(made.heading) * HEADING_SIZE, rough_text_width(made.value) * VALUE_SIZE);
        made.columns = (int)clamp(ceil((width + 2 * PADDING) * FIELD_COLUMNS / BLOCK_WIDTH), 1, FIELD_COLUMNS);
        bool wraps = last.column + last.columns + made.columns > FIELD_COLUMNS;
        made.row = last.row + wraps;
        made.column = wraps ? 0 : last.column + last.columns;
        PUSH(memory, fields, last = made);
    }
    for (field *own = fields.items; own != END_OF(fields); own++)
        if (own + 1 == END_OF(fields) || own[1].row != own->row)
            own->columns = FIELD_COLUMNS - own->column;
    return fields;
}

static double fields_height(const field_list *fields) {
    return fields->count ? FIELD_ROW * (fields->items[fields->count - 1].row + 1) : 0;
}

vec2 title_block_size(const sheet_frame *frame, const page *sheet) {
    arena scratch = tool_arena();
    field_list fields = list_fields(&scratch, frame->settings->sheet_fields);
    vec2 size = v2(BLOCK_WIDTH, TITLE_ROW + fields_height(&fields));
    vec3 room = box_size(frame->inside);
    arena_free(&scratch);
    return scale2(
        size, min(PIXELS_PER_MILLIMETRE * sheet->pixel_ratio, min(room.x / size.x, TALLEST_BLOCK * room.y / size.y)));
}

static vec2 on_page(const block_painter *p, vec2 at) {
    return add2(p->corner, scale2(at, p->mm));
}

static void add_mark(const block_painter *p, page_mark mark) {
    mark.at = on_page(p, mark.at);
    mark.to = on_page(p, mark.to);
    mark.size *= p->mm;
    mark.width *= p->mm;
    mark.colour = p->sheet->ink;
    mark.part = NONE;
    PUSH(&p->sheet->memory, p->sheet->legend, mark);
}

static void add_line(const block_painter *p, vec2 from, vec2 to, double width) {
    add_mark(p, (page_mark){.shape = MARK_LINE, .at = from, .to = to, .width = width});
}

/* `start` has its pen, and whatever group or layer it starts. */
static void add_path(const block_painter *p, page_mark start, const vec2 *places, uint32_t count) {
    vec2 *points = TAKE(&p->sheet->memory, vec2, count);
    for (uint32_t i = 0; i < count; i++)
        points[i] = on_page(p, places[i]);
    start.shape = MARK_PATH;
    start.points = points;
    start.point_count = count;
    add_mark(p, start);
}

static double fitting_size(const char *text, double size, double room) {
    return min(size, (room - 2 * PADDING) / rough_text_width(text));
}

static void add_text(const block_painter *p, const char *role, const char *text, vec2 at, double size) {
    if (text[0])
        add_mark(p, (page_mark){.shape = MARK_TEXT, .role = role, .at = at, .size = size, .text = text});
}

/* Where two lines are most alike in length: at a blank if there is one in the middle half, and else anywhere. */
static const char *best_break(const char *text) {
    double middle = (double)strlen(text) / 2;
    const char *best = text;
    double min_cost = INFINITY;
    for (const char *at = text; *at; next_character(&at)) {
        double cost = fabs((double)(at - text) - middle) + (*at == ' ' ? 0 : middle / 2);
        best = cost < min_cost ? at : best;
        min_cost = min(cost, min_cost);
    }
    return best;
}

/* A value that would be set small takes two lines. The cell has its rules above it and to its left. */
static void add_cell(const block_painter *p, const char *role, field cell, vec2 corner, vec2 size, double type_size) {
    arena *memory = &p->sheet->memory;
    double top = corner.y + (cell.heading[0] ? HEADING_SIZE : 0) + PADDING / 2;
    double height = corner.y + size.y - PADDING / 2 - top;
    const char *lines[2] = {cell.value, ""};
    double fitted = fitting_size(cell.value, type_size, size.x);
    if (fitted < height / 3) {
        const char *second = best_break(cell.value);
        lines[0] = decode_name(memory, cell.value, (size_t)(second - cell.value));
        lines[1] = decode_name(memory, second, strlen(second));
        fitted = fitting_size(lines[0], fitting_size(lines[1], height / 2.4, size.x), size.x);
    }
    if (corner.x > 0)
        add_line(p, corner, v2(corner.x, corner.y + size.y), THIN_PEN);
    if (corner.y > 0)
        add_line(p, corner, v2(corner.x + size.x, corner.y), THIN_PEN);
    add_text(p, "heading", cell.heading, v2(corner.x + PADDING, top), fitting_size(cell.heading, HEADING_SIZE, size.x));
    int count = lines[1][0] ? 2 : 1;
    for (int i = 0; i < count; i++)
        add_text(p, role, lines[i],
                 v2(corner.x + PADDING, top + height * (i + 0.5) / count + CAPITAL_HEIGHT * fitted / 2), fitted);
}

/* ISO 5456-2's cone, with its narrow end to the left, and the view of that end: on the right in first angle. */
static void add_symbol(const block_painter *p, vec2 middle, sheet_kind projection) {
    double half = SYMBOL_SIZE / 2;
    double shift = (projection == SHEET_FIRST_ANGLE ? 1 : -1) * 1.35 * half;
    vec2 circles = v2(middle.x + shift, middle.y);
    double left = middle.x - shift - half;
    vec2 cone[] = {{left, middle.y - half / 2},
                   {left + 2 * half, middle.y - half},
                   {left + 2 * half, middle.y + half},
                   {left, middle.y + half / 2},
                   {left, middle.y - half / 2}};
    add_path(p, (page_mark){.group = "projection", .width = 0.7 * BLOCK_PEN}, cone, COUNT_OF(cone));
    for (int k = 1; k <= 2; k++)
        add_mark(p, (page_mark){.shape = MARK_RING, .at = circles, .size = half / k, .width = 0.7 * BLOCK_PEN});
    add_line(p, v2(middle.x - 2.7 * half, middle.y), v2(middle.x + 2.7 * half, middle.y), 0.7 * THIN_PEN);
    add_line(p, v2(circles.x, middle.y - 1.3 * half), v2(circles.x, middle.y + 1.3 * half), 0.7 * THIN_PEN);
}

static void add_title_row(const block_painter *p, const sheet_frame *frame, double top) {
    static const char *const roles[HEADINGS + 1] = {"title", "scale", "unit", NULL};
    static const double widths[HEADINGS + 1] = {BLOCK_WIDTH - SCALE_WIDTH - UNIT_WIDTH - SYMBOL_WIDTH, SCALE_WIDTH,
                                                UNIT_WIDTH, SYMBOL_WIDTH};
    const char *values[HEADINGS + 1] = {frame->title, frame->scale, frame->unit, ""};
    const char *headings = frame->settings->sheet_headings;
    double left = 0;
    for (int i = 0; i <= HEADINGS; left += widths[i++]) {
        field cell = {.heading = i < HEADINGS ? next_item(&p->sheet->memory, &headings) : "", .value = values[i]};
        add_cell(p, roles[i], cell, v2(left, top), v2(widths[i], TITLE_ROW), i ? 1.2 * VALUE_SIZE : TITLE_SIZE);
    }
    add_symbol(p, v2(BLOCK_WIDTH - SYMBOL_WIDTH / 2, top + TITLE_ROW / 2), frame->projection);
}

void draw_title_block(const sheet_frame *frame, page *sheet) {
    vec2 size = title_block_size(frame, sheet);
    block_painter p = {sheet, sub2(flatten(frame->inside.max), size), size.x / BLOCK_WIDTH};
    field_list fields = list_fields(&sheet->memory, frame->settings->sheet_fields);
    double bottom = fields_height(&fields) + TITLE_ROW;
    vec2 outline[] = {{0, bottom}, {0, 0}, {BLOCK_WIDTH, 0}, {BLOCK_WIDTH, bottom}, {0, bottom}};
    add_path(&p, (page_mark){.layer = "title-block", .width = BLOCK_PEN}, outline,
             frame->settings->sheet_border ? 3 : COUNT_OF(outline));
    double column = BLOCK_WIDTH / FIELD_COLUMNS;
    for (const field *own = fields.items; own != END_OF(fields); own++)
        add_cell(&p, "field", *own, v2(own->column * column, own->row * FIELD_ROW),
                 v2(own->columns * column, FIELD_ROW), VALUE_SIZE);
    add_title_row(&p, frame, fields_height(&fields));
}

void draw_border(const sheet_frame *frame, page *sheet) {
    block_painter p = {sheet, flatten(frame->inside.min), PIXELS_PER_MILLIMETRE * sheet->pixel_ratio};
    vec2 size = scale2(flatten(box_size(frame->inside)), 1 / p.mm);
    vec2 outline[] = {{0, 0}, {size.x, 0}, size, {0, size.y}, {0, 0}};
    add_path(&p, (page_mark){.layer = "border", .width = BORDER_PEN}, outline, COUNT_OF(outline));
    for (int side = 0; side < 4; side++) {
        vec2 middle = lerp2(outline[side], outline[side + 1], 0.5);
        vec2 outward = flatten(unit(lift(sub2(middle, scale2(size, 0.5)))));
        add_line(&p, middle, add2(middle, scale2(outward, min(CENTRING_MARK, p.corner.x / p.mm / 2))), BORDER_PEN);
    }
}
