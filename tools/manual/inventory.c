/* The pages that list what is in the box: the hex keys that it needs, hardware at true size in a frame, and then the
 * other parts in a grid. */
#include "tools/manual/booklet.h"

/* In units. The grid takes the widest cells with which it fits the page, and else the narrowest, on more pages. */
#define WIDEST_CELL 84.0
#define NARROWEST_CELL 32.0
#define HARDWARE_CELL 30.0
#define GRID_GAP 3.01
#define SECTION_GAP 7.0
#define KEY_HEIGHT 12.0
#define KEY_PITCH 35.0
#define KEY_TYPE 3.8
#define RATIO_TYPE 6.0
/* The inventory's type is larger than that beside a step by this much. */
#define ENLARGEMENT 1.15
enum { NAME_LINES = 5 };

static part_cell cell_of(const booklet *b, const part_kind *kind, double width) {
    return (part_cell){.shows = {.kind = kind, .quantity = kind->quantity, .parts = kind->parts},
                       .width = width,
                       .unit = ENLARGEMENT * b->unit,
                       .most_lines = NAME_LINES};
}

static double frame_room(const booklet *b) {
    return b->body.size.x - 4 * FRAME_PADDING * b->unit;
}

/* The end of the rows from `first` on that fit into a height. There is at least one. */
static const part_cell *fitting_rows(const cell_array *cells, const part_cell *first, double height) {
    const part_cell *end = first;
    while (end != END_OF(*cells) &&
           (end->corner.y == first->corner.y || end->corner.y + end->height - first->corner.y <= height))
        end++;
    return end;
}

/* These two start below `used`, and return how much of the last page is used then. */
static double place_hex_keys(booklet *b, double used) {
    double height = KEY_HEIGHT * b->unit;
    double x = 0;
    for (int size = next_hex_key(b->book, 0); size; size = next_hex_key(b->book, size)) {
        if (x > 0 && x + KEY_PITCH * b->unit > b->body.size.x) {
            used += height + SECTION_GAP * b->unit;
            x = 0;
        }
        vec2 corner = add2(b->body.corner, v2(x, used));
        draw_hex_key(backing_of(b), corner, height);
        draw_figures(backing_of(b), format_text(b->book->memory, "%g mm", size / 10.0),
                     add2(corner, scale2(v2(0.92, 0.65), height)), KEY_TYPE * b->unit, ALIGN_LEFT, true);
        x += KEY_PITCH * b->unit;
    }
    return x > 0 ? used + height + SECTION_GAP * b->unit : used;
}

static double place_hardware(booklet *b, cell_array *cells, double used) {
    double padding = 2 * FRAME_PADDING * b->unit;
    double heading = 2 * padding + SCALE_BAR_HEIGHT * PIXELS_PER_MILLIMETRE;
    flow_cells(b, cells, frame_room(b));
    for (const part_cell *first = cells->items, *end; first != END_OF(*cells); first = end) {
        if (used > 0 && (first != cells->items || used + heading + first->height + padding > b->body.size.y)) {
            start_leaf(b);
            used = 0;
        }
        end = fitting_rows(cells, first, b->body.size.y - used - heading - padding);
        vec2 corner = add2(b->body.corner, v2(0, used));
        double height =
            heading + place_rows(b, first, end, add2(corner, v2(padding, heading)), frame_room(b)) + padding;
        used += height + SECTION_GAP * b->unit;
        page *sheet = backing_of(b);
        draw_frame(sheet, (page_box){corner, v2(b->body.size.x, height)}, FRAME_RADIUS * b->unit, FRAME_PEN * b->unit,
                   false);
        draw_figures(sheet, "1:1", add2(corner, v2(padding, heading / 2)), RATIO_TYPE * b->unit, ALIGN_LEFT, true);
        draw_scale_bar(sheet,
                       add2(corner, v2(b->body.size.x - padding - SCALE_BAR_WIDTH * PIXELS_PER_MILLIMETRE, padding)));
    }
    return used;
}

/* Returns the grid's height. `shape` is a picture's height as a share of its width. */
static double flow_grid(const booklet *b, cell_array *cells, int columns, double shape) {
    double width = (b->body.size.x - (columns - 1) * GRID_GAP * ENLARGEMENT * b->unit) / columns;
    for (part_cell *cell = cells->items; cell != END_OF(*cells); cell++) {
        cell->width = width;
        cell->picture_size = v2(width, shape * width);
    }
    return flow_cells(b, cells, b->body.size.x).y;
}

static bool fit_grid(const booklet *b, cell_array *cells, double height) {
    static const double shapes[] = {1, 0.85, 0.7};
    int most = (int)max(b->body.size.x / (NARROWEST_CELL * b->unit), 1);
    for (int columns = (int)clamp(round(b->body.size.x / (WIDEST_CELL * b->unit)), 1, most); columns <= most; columns++)
        for (size_t i = 0; i < COUNT_OF(shapes); i++)
            if (flow_grid(b, cells, columns, shapes[i]) <= height)
                return true;
    return false;
}

static void place_grid(booklet *b, cell_array *cells, double used) {
    if (cells->count && !fit_grid(b, cells, b->body.size.y - used) && used > 0 && fit_grid(b, cells, b->body.size.y)) {
        start_leaf(b);
        used = 0;
    }
    for (const part_cell *first = cells->items, *end; first != END_OF(*cells); first = end) {
        if (first != cells->items || (used > 0 && used + first->height > b->body.size.y)) {
            start_leaf(b);
            used = 0;
        }
        end = fitting_rows(cells, first, b->body.size.y - used);
        place_rows(b, first, end, add2(b->body.corner, v2(0, used)), 0);
    }
}

void lay_out_inventory(booklet *b) {
    const manual *book = b->book;
    cell_array hardware = {0};
    cell_array others = {0};
    for (const part_kind *kind = book->kinds.items; kind != END_OF(book->kinds); kind++) {
        part_cell cell = cell_of(b, kind, HARDWARE_CELL * b->unit);
        if (try_true_size(b, &cell, frame_room(b))) {
            PUSH(book->memory, hardware, cell);
            continue;
        }
        cell.share = inventory_share(book, kind);
        cell.measures = measures_of(book, kind);
        PUSH(book->memory, others, cell);
    }
    start_leaf(b);
    place_bookmark(b, INVENTORY_SIGN, v2(0, 0));
    place_grid(b, &others, place_hardware(b, &hardware, place_hex_keys(b, 0)));
}
