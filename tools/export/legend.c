/* Sets the legend. */
#include "tools/base/encoding.h"
#include "tools/export/page.h"

#include <string.h>

/* In pixels at 96 to the inch. */
#define SMALLEST_TYPE_SIZE 8.0
/* In multiples of the type size. */
#define LINE_HEIGHT 1.55
#define NUMBER_WIDTH 2.6
#define QUANTITY_WIDTH 3.2
#define GUTTER 1.8
/* In lines: the heading, and the margins above and below. */
#define SPARE_LINES 4

#define BREAKS_AFTER " _-./)"

typedef struct {
    double type_size;  /* in pixels at 96 to the inch; a long list gets smaller type */
    double name_width; /* in multiples of the type size; a longer name is wrapped */
} legend_format;

/* One line of a name. */
typedef struct {
    const parts_row *row;
    const char *start, *end;
    double width;
} legend_line;

typedef struct {
    page *sheet;
    const parts_list *rows;
    double height, size;
    ARRAY(legend_line) lines;
    size_t per_column;
} legend;

static double rough_width(uint32_t code) {
    return code >= 0x2e80 ? 1.05 : code >= 'a' && code <= 'z' ? 0.6 : 0.68;
}

double rough_text_width(const char *text) {
    double width = 0;
    while (*text)
        width += rough_width(next_character(&text));
    return width;
}

/* As many whole words as fit, or else as many characters. */
static legend_line take_line(const parts_row *row, const char *start, double room) {
    legend_line line = {row, start, start, 0};
    legend_line words = line;
    while (*line.end) {
        const char *next = line.end;
        double width = line.width + rough_width(next_character(&next));
        if (width > room)
            return words.end > start ? words : line;
        line = (legend_line){row, start, next, width};
        bool is_in_number = next[-1] == '.' && *next >= '0' && *next <= '9';
        if (strchr(BREAKS_AFTER, next[-1]) && !is_in_number)
            words = line;
    }
    return line;
}

static void break_lines(legend *l, legend_format format) {
    l->lines.count = 0;
    for (const parts_row *row = l->rows->items; row != END_OF(*l->rows); row++) {
        legend_line line = {.end = row->name};
        do {
            line = take_line(row, line.end, format.name_width);
            PUSH(&l->sheet->memory, l->lines, line);
        } while (*line.end);
    }
    l->size = clamp(l->height / (LINE_HEIGHT * (double)(l->lines.count + SPARE_LINES)),
                    SMALLEST_TYPE_SIZE * l->sheet->pixel_ratio, format.type_size * l->sheet->pixel_ratio);
    l->per_column = (size_t)clamp(l->height / (LINE_HEIGHT * l->size) - SPARE_LINES + 0.1, 1, (double)l->lines.count);
}

static bool starts_row(const legend_line *line) {
    return line->start == line->row->name;
}

/* A name stays in one column, unless it is longer than a column. */
static size_t column_end(const legend *l, size_t first) {
    size_t full = first + l->per_column;
    if (full >= l->lines.count)
        return l->lines.count;
    size_t end = full;
    while (end > first && !starts_row(&l->lines.items[end]))
        end--;
    return end > first ? end : full;
}

/* In pixels, without the gutter. */
static double column_width(const legend *l, size_t first, size_t end) {
    double names = rough_width('P') + 3 * rough_width('a');
    for (size_t i = first; i < end; i++)
        names = max(l->lines.items[i].width, names);
    return (NUMBER_WIDTH + names + QUANTITY_WIDTH) * l->size;
}

/* Returns the width of them all. */
static double for_each_column(const legend *l, void (*visit)(const legend *, size_t first, size_t end, double x)) {
    double x = 0;
    for (size_t first = 0, end = 0; first < l->lines.count; first = end) {
        end = column_end(l, first);
        if (visit)
            visit(l, first, end, x);
        x += column_width(l, first, end) + GUTTER * l->size;
    }
    return x;
}

/* The first format that fits, or else the narrowest. The last few are for low pages, where wrapping adds columns. */
static void choose_format(legend *l, double room) {
    static const legend_format formats[] = {{13, 40}, {13, 30}, {12, 24}, {11, 20}, {10, 16},
                                            {9, 14},  {8, 12},  {10, 40}, {8, 40},  {8, 24}};
    size_t best = 0;
    double minimum = INFINITY;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        break_lines(l, formats[i]);
        double width = for_each_column(l, NULL);
        if (width <= room)
            return;
        if (width < minimum)
            best = i;
        minimum = min(width, minimum);
    }
    break_lines(l, formats[best]);
}

/* A cell may be NULL. */
static void set_cells(const legend *l, const char *const cells[3], vec2 at, double width) {
    const double places[3] = {(NUMBER_WIDTH - 0.8) * l->size, NUMBER_WIDTH * l->size, width};
    for (int k = 0; k < 3; k++)
        if (cells[k])
            PUSH(&l->sheet->memory, l->sheet->legend,
                 (page_mark){.shape = MARK_TEXT,
                             .at = v2(at.x + places[k], at.y),
                             .size = l->size,
                             .colour = l->sheet->ink,
                             .text = cells[k],
                             .alignment = k == 1 ? ALIGN_LEFT : ALIGN_RIGHT});
}

static double column_top(const legend *l) {
    return (l->height - LINE_HEIGHT * l->size * (double)l->per_column) / 2;
}

static void rule_column(const legend *l, size_t first, size_t end, double x) {
    double y = column_top(l) + 0.3 * l->size;
    PUSH(&l->sheet->memory, l->sheet->legend,
         (page_mark){.shape = MARK_LINE,
                     .role = "rule",
                     .at = v2(x, y),
                     .to = v2(x + column_width(l, first, end), y),
                     .width = l->sheet->pixel_ratio,
                     .colour = l->sheet->ink});
}

static void set_column(const legend *l, size_t first, size_t end, double x) {
    arena *memory = &l->sheet->memory;
    double width = column_width(l, first, end);
    double top = column_top(l);
    set_cells(l, (const char *[]){"No.", "Part", "Qty"}, v2(x, top - 0.2 * l->size), width);
    for (size_t i = first; i < end; i++) {
        const legend_line *line = &l->lines.items[i];
        const char *cells[3] = {starts_row(line) ? format_text(memory, "%u", line->row->number) : NULL,
                                arena_text(memory, line->start, (size_t)(line->end - line->start)),
                                starts_row(line) ? format_text(memory, "%u", line->row->quantity) : NULL};
        set_cells(l, cells, v2(x, top + LINE_HEIGHT * l->size * (double)(i - first + 1)), width);
    }
}

double set_legend(page *sheet, const parts_list *rows, vec2 room) {
    if (rows->count == 0)
        return 0;
    legend l = {.sheet = sheet, .rows = rows, .height = room.y};
    choose_format(&l, room.x);
    for_each_column(&l, rule_column);
    return for_each_column(&l, set_column);
}
