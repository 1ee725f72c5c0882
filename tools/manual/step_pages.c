/* The pages of steps. A page is divided along its longer side, into as many slots as leave each step's picture large
 * enough. Within a slot, the number and the boxes stand above the picture or beside it, whichever makes it larger. */
#include "tools/manual/booklet.h"

/* In units. */
#define NUMBER_TYPE 12.0
#define NUMBER_HEIGHT 11.0
#define TIMES_TYPE 8.0
#define CAPTION_TYPE 3.9
#define CAPTION_DROP 2.0
#define GAP 4.0
#define SLOT_GAP 9.0
#define NEED_WIDTH 26.0
#define NEED_HEIGHT 17.0
#define TURN_WIDTH 64.0
#define TURN_HEIGHT 27.0
#define LINK_TYPE 6.0
#define SUB_ASSEMBLY_PEN 0.4
/* A picture is large enough when its smallest new part is this long, and the whole of it is as long as a base and so
 * much for the root of its number of parts. */
#define FINEST_LENGTH 11.0
#define BASE_LENGTH 55.0
#define LENGTH_FOR_PARTS 11.0
/* A picture that cannot have that even on a whole page makes do with this share of its scale there. */
#define ENOUGH_OF_WHOLE 0.72
/* One that falls short by this factor there has insets too, and takes nearly that whole scale. */
#define CRAMPED 1.4
#define MOST_OF_WHOLE 0.95
/* Boxes and caption shrink until they leave the picture this share of the slot. */
#define LEAST_PICTURE 0.3
#define SHRINKING 0.85
/* The parts of a sub-assembly keep clear of its frame. */
#define FRAMED_SHARE 0.86
enum { NAME_LINES = 2, MAX_SLOTS = 3, MAX_SHRINKINGS = 16 };

/* Corners count from the slot's. */
typedef struct {
    const manual_step *step;
    double unit;
    cell_array cells;
    page_box turn, needs, picture;
    paragraph caption;
    double scale; /* of the picture; 0 if there is no room for it */
} step_block;

static const char *number_of(const booklet *b, const manual_step *step) {
    return step->number ? format_text(b->book->memory, "%u", step->number) : "";
}

static step_block start_block(const booklet *b, const manual_step *step, double unit, double width) {
    step_block block = {.step = step, .unit = unit, .caption = {.text = step->caption, .size = CAPTION_TYPE * unit}};
    for (const step_need *need = step->needs.items; need != END_OF(step->needs); need++) {
        part_cell cell = {.shows = *need,
                          .aim = &step->aim,
                          .share = need->kind ? 1 : FRAMED_SHARE,
                          .picture_size = scale2(v2(NEED_WIDTH, NEED_HEIGHT), unit),
                          .width = NEED_WIDTH * unit,
                          .unit = unit,
                          .most_lines = NAME_LINES};
        if (unit == b->unit)
            try_true_size(b, &cell, width - 2 * FRAME_PADDING * unit);
        PUSH(b->book->memory, block.cells, cell);
    }
    if (step->turn)
        block.turn.size = scale2(v2(TURN_WIDTH, TURN_HEIGHT), unit);
    return block;
}

static void flow_needs(const booklet *b, step_block *block, vec2 corner, double width) {
    double padding = 2 * FRAME_PADDING * block->unit;
    vec2 size = flow_cells(b, &block->cells, width - padding);
    block->needs = (page_box){corner, block->cells.count ? add2(size, v2(padding, padding)) : v2(0, 0)};
}

/* Where the next thing starts, after one that starts at `start` and may be empty. */
static double after(const step_block *block, double start, double length) {
    return length > 0 ? start + length + GAP * block->unit : start;
}

static double flow_caption(const booklet *b, step_block *block, vec2 corner, double width) {
    block->caption.corner = corner;
    block->caption.width = width;
    return after(block, corner.y, b->type->measure(b->type, &block->caption).y);
}

static void fit_picture(step_block *block, vec2 corner, vec2 slot) {
    vec2 size = sub2(slot, corner);
    const camera *aim = &block->step->aim;
    block->picture = (page_box){corner, size};
    bool has_room = min(size.x / slot.x, size.y / slot.y) >= LEAST_PICTURE &&
                    block->needs.corner.y + block->needs.size.y <= slot.y &&
                    block->needs.corner.x + block->needs.size.x <= slot.x;
    block->scale = has_room ? min(size.x / max(aim->extent.x, 1e-300), size.y / aim->extent.y) / 2 : 0;
}

static double number_width(const booklet *b, const manual_step *step) {
    return figures_width(number_of(b, step), NUMBER_TYPE * b->unit);
}

static double number_height(const booklet *b, const manual_step *step) {
    return step->number ? NUMBER_HEIGHT * b->unit : 0;
}

static step_block arrange_above(const booklet *b, const manual_step *step, double unit, vec2 slot) {
    double left = step->number ? number_width(b, step) + GAP * unit : 0;
    step_block block = start_block(b, step, unit, slot.x - left);
    block.turn.corner = v2(left, 0);
    double beside = after(&block, left, block.turn.size.x);
    flow_needs(b, &block, v2(beside, 0), slot.x - beside);
    if (beside + block.needs.size.x > slot.x)
        flow_needs(b, &block, v2(left, after(&block, 0, block.turn.size.y)), slot.x - left);
    double boxes = max(block.turn.size.y, block.needs.corner.y + block.needs.size.y);
    double top = flow_caption(b, &block, v2(left, after(&block, 0, boxes)), slot.x - left);
    fit_picture(&block, v2(0, max(top, number_height(b, step))), slot);
    return block;
}

static step_block arrange_beside(const booklet *b, const manual_step *step, double unit, vec2 slot, double width) {
    step_block block = start_block(b, step, unit, slot.x);
    double indent = after(&block, 0, number_width(b, step));
    double top = flow_caption(b, &block, v2(indent, CAPTION_DROP * unit), slot.x - indent);
    block.turn.corner = v2(0, max(top, after(&block, 0, number_height(b, step))));
    flow_needs(b, &block, v2(0, after(&block, block.turn.corner.y, block.turn.size.y)), max(width, block.turn.size.x));
    double left = after(&block, 0, max(number_width(b, step), max(block.turn.size.x, block.needs.size.x)));
    fit_picture(&block, v2(left, top - GAP * unit / 2), slot);
    return block;
}

static step_block arrange(const booklet *b, const manual_step *step, double unit, vec2 slot) {
    step_block best = arrange_above(b, step, unit, slot);
    for (int columns = 1; columns <= 2; columns++) {
        step_block other = arrange_beside(b, step, unit, slot, columns * (NEED_WIDTH + 2 * FRAME_PADDING) * unit);
        best = other.scale > best.scale ? other : best;
    }
    return best;
}

/* For a step with very many kinds of part, or a very long caption. */
static step_block arrange_somehow(const booklet *b, const manual_step *step, vec2 slot) {
    step_block block = arrange(b, step, b->unit, slot);
    for (int i = 0; i < MAX_SHRINKINGS && !(block.scale > 0); i++)
        block = arrange(b, step, block.unit * SHRINKING, slot);
    if (!(block.scale > 0))
        block.picture = (page_box){v2(0, slot.y * (1 - LEAST_PICTURE)), v2(slot.x, slot.y * LEAST_PICTURE)};
    return block;
}

static double count_units(const plate *source, const index_array *parts) {
    double count = 0;
    for (size_t i = 0; i < parts->count; i++)
        count += i == 0 || unit_of(source, parts->items[i]) != unit_of(source, parts->items[i - 1]);
    return count;
}

static double wanted_scale(const booklet *b, const manual_step *step) {
    double length = BASE_LENGTH + LENGTH_FOR_PARTS * sqrt(count_units(b->book->source, &step->shown));
    double wanted = length / (2 * max(step->aim.extent.x, step->aim.extent.y));
    if (step->finest > 0)
        wanted = max(wanted, FINEST_LENGTH / step->finest);
    double whole = arrange(b, step, b->unit, b->body.size).scale;
    return wanted * b->unit > CRAMPED * whole ? whole * MOST_OF_WHOLE : min(wanted * b->unit, whole * ENOUGH_OF_WHOLE);
}

static bool is_upright(const booklet *b) {
    return b->body.size.y >= b->body.size.x;
}

/* A stretch of the page's longer side, in shares of it. */
static page_box slot_at(const booklet *b, double start, double share) {
    double gap = SLOT_GAP * b->unit;
    double side = max(b->body.size.x, b->body.size.y) + gap;
    return is_upright(b)
               ? (page_box){add2(b->body.corner, v2(0, start * side)), v2(b->body.size.x, share * side - gap)}
               : (page_box){add2(b->body.corner, v2(start * side, 0)), v2(share * side - gap, b->body.size.y)};
}

/* The frame of a sub-assembly, with the step that it goes to, and how often it is made. */
static page_box frame_picture(booklet *b, const step_block *block, page_box box) {
    const manual_step *step = block->step;
    page *sheet = backing_of(b);
    double inset = FRAME_PADDING * b->unit;
    if (step->times > 1)
        draw_figures(sheet, format_text(b->book->memory, "%u×", step->times),
                     add2(box.corner, v2(inset, inset + TIMES_TYPE * b->unit / 2)), TIMES_TYPE * b->unit, ALIGN_LEFT,
                     true);
    if (step->used_in) {
        const char *number = format_text(b->book->memory, "%u", step->used_in);
        double type = LINK_TYPE * b->unit;
        vec2 at = sub2(add2(box.corner, box.size), v2(inset + figures_width(number, type), inset + type / 2));
        draw_frame(sheet, box, FRAME_RADIUS * b->unit, SUB_ASSEMBLY_PEN * b->unit, true);
        draw_figures(sheet, number, at, type, ALIGN_LEFT, true);
        draw_arrow(sheet, v2(at.x - 0.7 * type, at.y), type);
    }
    double side = step->used_in ? inset : 0;
    double top = step->times > 1 ? inset + TIMES_TYPE * b->unit : side;
    double bottom = step->used_in ? inset + LINK_TYPE * b->unit : 0;
    return (page_box){add2(box.corner, v2(side, top)), v2(box.size.x - 2 * side, max(box.size.y - top - bottom, 1))};
}

static void place_boxes(booklet *b, const step_block *block, vec2 corner) {
    vec2 padding = scale2(v2(FRAME_PADDING, FRAME_PADDING), block->unit);
    page_box turn = {add2(corner, block->turn.corner), block->turn.size};
    page_box needs = {add2(corner, block->needs.corner), block->needs.size};
    if (block->step->turn) {
        draw_frame(backing_of(b), turn, FRAME_RADIUS * block->unit, 2 * FRAME_PEN * block->unit, false);
        place_picture(b, ask_for_turn(&b->pictures, block->step, sub2(turn.size, padding)),
                      add2(turn.corner, scale2(padding, 0.5)));
    }
    if (block->cells.count) {
        draw_frame(backing_of(b), needs, FRAME_RADIUS * block->unit, FRAME_PEN * block->unit, false);
        place_rows(b, block->cells.items, END_OF(block->cells), add2(needs.corner, padding),
                   needs.size.x - 2 * padding.x);
    }
}

static void place_step(booklet *b, const manual_step *step, page_box slot) {
    step_block block = arrange_somehow(b, step, slot.size);
    const char *number = number_of(b, step);
    const char *name =
        format_text(b->book->memory, "%s%s%s", number, number[0] && step->caption[0] ? "  " : "", step->caption);
    place_bookmark(b, name[0] ? name : OVERVIEW_SIGN, slot.corner);
    if (step->number)
        draw_figures(backing_of(b), number, add2(slot.corner, v2(0, 0.4 * NUMBER_HEIGHT * b->unit)),
                     NUMBER_TYPE * b->unit, ALIGN_LEFT, true);
    place_boxes(b, &block, slot.corner);
    block.caption.corner = add2(slot.corner, block.caption.corner);
    place_paragraph(b, block.caption);
    page_box box = frame_picture(b, &block, (page_box){add2(slot.corner, block.picture.corner), block.picture.size});
    place_picture(b, ask_for_step(&b->pictures, step, box.size), box.corner);
}

typedef struct {
    size_t count;
    double shares[MAX_SLOTS];
} division;

static bool suits(const booklet *b, const division *tried, size_t first) {
    if (tried->count > b->book->steps.count - first)
        return false;
    for (size_t i = 0; i < tried->count; i++) {
        const manual_step *step = &b->book->steps.items[first + i];
        double scale = arrange(b, step, b->unit, slot_at(b, 0, tried->shares[i]).size).scale;
        if (!(scale > 0 && scale >= wanted_scale(b, step)))
            return false;
    }
    return true;
}

static division divide_page(const booklet *b, size_t first) {
    static const division divisions[] = {
        {3, {1 / 3.0, 1 / 3.0, 1 / 3.0}}, {2, {0.5, 0.5}},        {2, {0.4, 0.6}}, {2, {0.6, 0.4}},
        {2, {1 / 3.0, 2 / 3.0}},          {2, {2 / 3.0, 1 / 3.0}}};
    for (size_t i = 0; i < COUNT_OF(divisions); i++)
        if (suits(b, &divisions[i], first))
            return divisions[i];
    return (division){1, {1}};
}

void lay_out_steps(booklet *b) {
    for (size_t next = 0; next < b->book->steps.count;) {
        division chosen = divide_page(b, next);
        double start = 0;
        start_leaf(b);
        for (size_t i = 0; i < chosen.count; start += chosen.shares[i++]) {
            page_box slot = slot_at(b, start, chosen.shares[i]);
            vec2 rule = is_upright(b) ? v2(slot.size.x, 0) : v2(0, slot.size.y);
            vec2 at = sub2(slot.corner, scale2(is_upright(b) ? v2(0, 1) : v2(1, 0), SLOT_GAP * b->unit / 2));
            if (i > 0)
                draw_line(backing_of(b), at, add2(at, rule), FRAME_PEN * b->unit);
            place_step(b, &b->book->steps.items[next++], slot);
        }
    }
}
