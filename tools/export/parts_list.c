/* The parts list: as CSV, as JSON, and as a legend on the page. */
#include "tools/base/encoding.h"
#include "tools/export/page.h"

#include <stdio.h>
#include <string.h>

/* In pixels at 96 to the inch, and in multiples of the type size. */
#define TYPE_SIZE 13.0
#define SMALLEST_TYPE_SIZE 8.0
#define LINE_HEIGHT 1.55
#define NUMBER_WIDTH 2.6
#define QUANTITY_WIDTH 3.2
#define GUTTER 1.8

#define SEPARATORS " _-.:#<("

typedef struct {
    const char *first, *label;
    size_t start, end; /* how many bytes of whole words all the names share, at either end */
    uint32_t quantity;
} twin_names;

static bool is_word_edge(const char *name, size_t length, size_t at, bool from_end) {
    return at == length || strchr(SEPARATORS, name[from_end ? length - 1 - at : at]);
}

static size_t shared_words(const char *a, const char *b, size_t most, bool from_end) {
    size_t lengths[2] = {strlen(a), strlen(b)};
    size_t shared = 0;
    for (size_t i = 0; i < most && i < lengths[1]; i++) {
        if (a[from_end ? lengths[0] - 1 - i : i] != b[from_end ? lengths[1] - 1 - i : i])
            break;
        if (is_word_edge(a, lengths[0], i + 1, from_end) && is_word_edge(b, lengths[1], i + 1, from_end))
            shared = i + 1;
    }
    return shared;
}

/* "screw 1" and "screw 2" are listed as "screw", and "left nut" and "right nut" as "nut". */
static const char *row_name(const twin_names *names, arena *memory) {
    if (names->label || greater((double)names->start, (double)names->end) < 3)
        return format_text(memory, "%s", names->label ? names->label : names->first);
    if (names->start >= names->end)
        return arena_text(memory, names->first, names->start);
    return arena_text(memory, names->first + strlen(names->first) - names->end, names->end);
}

parts_list list_parts(const figure *shown, arena *memory) {
    size_t count = shown->source->parts.count;
    twin_names *numbered = TAKE_ZEROED(memory, twin_names, count + 1);
    for (size_t i = 0; i < count; i++) {
        const pose *posed = &shown->poses[i];
        if (!hides_things(posed))
            continue;
        twin_names *names = &numbered[posed->number];
        const char *name = plate_text(shown->source, shown->source->parts.items[i].name);
        if (names->quantity == 0)
            *names = (twin_names){.first = name, .start = strlen(name), .end = strlen(name)};
        names->quantity++;
        names->start = shared_words(names->first, name, names->start, false);
        names->end = shared_words(names->first, name, names->end, true);
        if (posed->label != name)
            names->label = posed->label;
    }
    parts_list rows = {0};
    for (uint32_t i = 0; i <= count; i++)
        if (numbered[i].quantity)
            PUSH(memory, rows, (parts_row){i, numbered[i].quantity, row_name(&numbered[i], memory)});
    return rows;
}

/* An apostrophe keeps a spreadsheet from taking a name for a formula. */
static void put_csv_field(text_buffer *out, const char *text) {
    bool quoted = strpbrk(text, ",;\"\r\n\t") != NULL;
    if (quoted)
        put_text(out, "\"");
    if (text[0] && strchr("=+-@\t\r", text[0]))
        put_text(out, "'");
    for (; *text; text++)
        put_bytes(out, *text == '"' ? "\"\"" : text, *text == '"' ? 2 : 1);
    if (quoted)
        put_text(out, "\"");
}

void write_parts_csv(const parts_list *rows, text_buffer *out) {
    bool is_ascii = true;
    for (size_t i = 0; i < rows->count; i++)
        for (const char *at = rows->items[i].name; *at; at++)
            is_ascii &= !(*at & 0x80);
    /* Excel reads UTF-8 only after a byte-order mark. */
    put_format(out, "%snumber,name,quantity\r\n", is_ascii ? "" : "\xef\xbb\xbf");
    for (const parts_row *row = rows->items; row && row < rows->items + rows->count; row++) {
        put_format(out, "%u,", row->number);
        put_csv_field(out, row->name);
        put_format(out, ",%u\r\n", row->quantity);
    }
}

void write_parts_json(const parts_list *rows, text_buffer *out) {
    put_text(out, "[");
    for (size_t i = 0; i < rows->count; i++) {
        put_format(out, "%s\n  {\"number\": %u, \"name\": ", i ? "," : "", rows->items[i].number);
        put_json(out, rows->items[i].name);
        put_format(out, ", \"quantity\": %u}", rows->items[i].quantity);
    }
    put_text(out, "\n]\n");
}

/* In multiples of the type size. An SVG's font is the reader's, so this errs on the wide side. */
static double rough_width(const char *text) {
    double width = 0;
    while (*text) {
        uint32_t code = next_character(&text);
        width += code >= 0x2e80 ? 1.05 : code >= 'a' && code <= 'z' ? 0.6 : 0.68;
    }
    return width;
}

static void set_row(page *sheet, const char *const cells[3], vec2 at, double size, double name_width) {
    PUSH(&sheet->memory, sheet->legend,
         (page_text){cells[0], v2(at.x + (NUMBER_WIDTH - 0.8) * size, at.y), size, ALIGN_RIGHT});
    PUSH(&sheet->memory, sheet->legend, (page_text){cells[1], v2(at.x + NUMBER_WIDTH * size, at.y), size, ALIGN_LEFT});
    PUSH(
        &sheet->memory, sheet->legend,
        (page_text){cells[2], v2(at.x + (NUMBER_WIDTH + name_width + QUANTITY_WIDTH) * size, at.y), size, ALIGN_RIGHT});
}

double set_legend(page *sheet, const parts_list *rows, double height) {
    double size = clamp(height / (LINE_HEIGHT * (double)(rows->count + 4)), SMALLEST_TYPE_SIZE * sheet->pixel_ratio,
                        TYPE_SIZE * sheet->pixel_ratio);
    size_t per_column = (size_t)clamp(height / (LINE_HEIGHT * size) - 3.9, 1, (double)rows->count);
    double top = (height - LINE_HEIGHT * size * (double)per_column) / 2;
    double x = 0;
    for (size_t first = 0; first < rows->count; first += per_column) {
        size_t end = first + per_column < rows->count ? first + per_column : rows->count;
        double name_width = rough_width("Part");
        for (size_t i = first; i < end; i++)
            name_width = greater(rough_width(rows->items[i].name), name_width);
        set_row(sheet, (const char *[]){"No.", "Part", "Qty"}, v2(x, top - 0.2 * size), size, name_width);
        for (size_t i = first; i < end; i++) {
            const parts_row *row = &rows->items[i];
            const char *cells[3] = {format_text(&sheet->memory, "%u", row->number), row->name,
                                    format_text(&sheet->memory, "%u", row->quantity)};
            set_row(sheet, cells, v2(x, top + LINE_HEIGHT * size * (double)(i - first + 1)), size, name_width);
        }
        double right = x + (NUMBER_WIDTH + name_width + QUANTITY_WIDTH) * size;
        PUSH(&sheet->memory, sheet->rules, (plane_edge){v2(x, top + 0.3 * size), v2(right, top + 0.3 * size)});
        x = right + GUTTER * size;
    }
    return x;
}

page_text balloon_text(const balloon *b, char digits[16]) {
    double size = b->radius * lesser(1.1, 2.5 / snprintf(digits, 16, "%u", b->number));
    return (page_text){digits, v2(b->centre.x, b->centre.y + 0.36 * size), size, ALIGN_CENTRE};
}
