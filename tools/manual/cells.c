/* The cells of the inventory, and of the box of parts that a step needs. */
#include "tools/manual/booklet.h"

/* In units. */
#define COUNT_TYPE 4.4
#define COUNT_LINE 6.2
#define NAME_TYPE 2.6
#define RING_RADIUS 2.2
#define CELL_GAP 3.0
#define LINK_ARROW 4.5

bool try_true_size(const booklet *b, part_cell *cell, double room) {
    vec2 size = cell->shows.kind ? true_picture_size(b->book, cell->shows.kind) : v2(0, 0);
    if (size.x == 0 || size.x > room)
        return false;
    cell->share = 0;
    cell->picture_size = size;
    cell->width = max(cell->width, size.x);
    return true;
}

static paragraph name_of(const part_cell *cell) {
    return (paragraph){.text = cell->shows.kind ? cell->shows.kind->name : "",
                       .width = cell->width,
                       .size = NAME_TYPE * cell->unit,
                       .alignment = ALIGN_CENTRE,
                       .most_lines = cell->most_lines};
}

static paragraph measures_under(const part_cell *cell) {
    paragraph text = name_of(cell);
    text.text = cell->measures ? cell->measures : "";
    return text;
}

static double height_of(const booklet *b, paragraph text) {
    return b->type->measure(b->type, &text).y;
}

/* Returns the row's size. */
static vec2 flow_row(const booklet *b, part_cell *first, const part_cell *end, double top) {
    double band = 0;
    double words = 0;
    double x = 0;
    for (part_cell *cell = first; cell != end; cell++) {
        band = max(cell->picture_size.y, band);
        words = max(COUNT_LINE * cell->unit + height_of(b, name_of(cell)) + height_of(b, measures_under(cell)), words);
        cell->corner = v2(x, top);
        x += cell->width + CELL_GAP * cell->unit;
    }
    for (part_cell *cell = first; cell != end; cell++) {
        cell->band = band;
        cell->height = band + words;
    }
    return v2(x - CELL_GAP * first->unit, band + words);
}

vec2 flow_cells(const booklet *b, cell_array *cells, double width) {
    vec2 total = {0};
    for (part_cell *first = cells->items, *end = first; first != END_OF(*cells); first = end) {
        double gap = CELL_GAP * first->unit;
        for (double used = 0; end != END_OF(*cells) && (end == first || used + end->width <= width); end++)
            used += end->width + gap;
        double top = first == cells->items ? 0 : total.y + gap;
        vec2 row = flow_row(b, first, end, top);
        total = v2(max(total.x, row.x), top + row.y);
    }
    return total;
}

/* The kind's number in a ring, or the step that a sub-assembly comes from; and the count. */
static void draw_count(booklet *b, const part_cell *cell, vec2 middle) {
    page *sheet = backing_of(b);
    const step_need *need = &cell->shows;
    double type = COUNT_TYPE * cell->unit;
    const char *count = need->kind || need->quantity > 1 ? format_text(b->book->memory, "%u×", need->quantity) : "";
    const char *source = format_text(b->book->memory, "%u", need->made_in);
    double lead =
        need->kind ? (2 * RING_RADIUS + 1.5) * cell->unit : figures_width(source, type) + (LINK_ARROW + 2) * cell->unit;
    double left = middle.x - (lead + figures_width(count, type)) / 2;
    if (need->kind) {
        draw_ringed(sheet, need->kind->number, v2(left + RING_RADIUS * cell->unit, middle.y), RING_RADIUS * cell->unit);
    } else {
        draw_figures(sheet, source, v2(left, middle.y), type, ALIGN_LEFT, true);
        draw_arrow(sheet, v2(left + lead - (LINK_ARROW / 2 + 1) * cell->unit, middle.y), LINK_ARROW * cell->unit);
    }
    if (count[0])
        draw_figures(sheet, count, v2(left + lead, middle.y), type, ALIGN_LEFT, true);
}

static void place_cell(booklet *b, const part_cell *cell, vec2 origin) {
    vec2 corner = add2(origin, cell->corner);
    vec2 size = cell->picture_size;
    vec2 at = add2(corner, v2((cell->width - size.x) / 2, (cell->band - size.y) / 2));
    place_picture(b,
                  cell->share > 0 ? ask_for_parts(&b->pictures, &cell->shows.parts, cell->aim, size, cell->share)
                                  : ask_for_true_size(&b->pictures, cell->shows.kind),
                  at);
    if (!cell->shows.kind)
        draw_frame(backing_of(b), (page_box){at, size}, FRAME_RADIUS * cell->unit, FRAME_PEN * cell->unit, true);
    draw_count(b, cell, v2(corner.x + cell->width / 2, corner.y + cell->band + 0.56 * COUNT_LINE * cell->unit));
    paragraph name = name_of(cell);
    paragraph measures = measures_under(cell);
    name.corner = v2(corner.x, corner.y + cell->band + COUNT_LINE * cell->unit);
    measures.corner = v2(corner.x, name.corner.y + height_of(b, name));
    place_paragraph(b, name);
    place_paragraph(b, measures);
}

double place_rows(booklet *b, const part_cell *first, const part_cell *end, vec2 corner, double spread) {
    for (const part_cell *row = first, *row_end = first; row != end; row = row_end) {
        while (row_end != end && row_end->corner.y == row->corner.y)
            row_end++;
        double spare = max(spread - row_end[-1].corner.x - row_end[-1].width, 0) / (double)(row_end - row);
        for (const part_cell *cell = row; cell != row_end; cell++)
            place_cell(b, cell, v2(corner.x + spare * ((double)(cell - row) + 0.5), corner.y - first->corner.y));
    }
    return end[-1].corner.y + end[-1].height - first->corner.y;
}
