/* Pango chooses fonts and glyphs, and orders them; cairo gives their outlines. */
#include "tools/export/shaping.h"

#include "tools/base/library.h"
#include "tools/base/lookup.h"
#include "tools/export/glyph_outline.h"

#include <pango/pangocairo.h>
#include <string.h>

/* clang-format off */
#define SHAPING_FUNCTIONS(X) \
    X(cairo_image_surface_create) X(cairo_surface_destroy) X(cairo_create) X(cairo_destroy) X(cairo_new_path) \
    X(cairo_copy_path) X(cairo_path_destroy) X(pango_cairo_create_layout) X(pango_cairo_glyph_string_path) \
    X(pango_font_description_from_string) X(pango_font_description_free) X(pango_layout_set_font_description) \
    X(pango_layout_set_single_paragraph_mode) X(pango_layout_set_text) X(pango_layout_get_line_readonly) \
    X(pango_layout_get_log_attrs_readonly) X(g_utf8_pointer_to_offset) X(g_object_unref) X(cairo_move_to)
/* clang-format on */

/* At this size a pixel is one of the plate's units. */
#define FONT "sans-serif 128px"
#define BOLD_FONT "sans-serif bold 128px"
_Static_assert(UNITS_PER_EM == 128, "the fonts' size");

typedef struct {
    double left, right;
    byte_array glyphs;
    vec2 last; /* the latest glyph's place */
} word_in_hand;

typedef struct {
    struct {
        SHAPING_FUNCTIONS(LIBRARY_FIELD)
    } call;
    arena *memory;
    cairo_t *context;
    ARRAY(void *) layouts; /* they keep the fonts, whose addresses `known` holds */
    lookup known;          /* fonts and glyphs */
    index_array offsets;   /* of their outlines, or NONE */
    byte_array outlines, texts;
    bool lacks_glyphs;
} shaper;

static void trace_path(const cairo_path_t *path, glyph_outline *outline) {
    for (const cairo_path_data_t *step = path->data; step && step < path->data + path->num_data;
         step += step->header.length) {
        vec2 points[3] = {{0}};
        for (int i = 1; i < step->header.length && i <= 3; i++)
            points[i - 1] = v2(step[i].point.x, step[i].point.y);
        if (step->header.type == CAIRO_PATH_CURVE_TO)
            add_outline_cubic(outline, points);
        else if (step->header.type != CAIRO_PATH_CLOSE_PATH)
            add_outline_point(outline, points[0],
                              step->header.type == CAIRO_PATH_MOVE_TO ? POINT_STARTS : POINT_ON_OUTLINE);
    }
}

static void trace_glyph(shaper *s, PangoFont *font, PangoGlyph glyph, glyph_outline *outline) {
    s->call.cairo_new_path(s->context);
    s->call.cairo_move_to(s->context, 0, 0);
    s->call.pango_cairo_glyph_string_path(
        s->context, font,
        &(PangoGlyphString){.num_glyphs = 1, .glyphs = &(PangoGlyphInfo){.glyph = glyph}, .log_clusters = &(int){0}});
    cairo_path_t *path = s->call.cairo_copy_path(s->context);
    trace_path(path, outline);
    s->call.cairo_path_destroy(path);
}

/* It stands for any character that no font has. Pango's own has hexadecimal digits, too small to read. */
static void trace_empty_box(glyph_outline *outline) {
    static const vec2 corners[] = {{10, 0}, {70, 0}, {70, -94}, {10, -94}, {20, -10}, {20, -84}, {60, -84}, {60, -10}};
    for (size_t i = 0; i < COUNT_OF(corners); i++)
        add_outline_point(outline, corners[i], i % 4 ? POINT_ON_OUTLINE : POINT_STARTS);
}

static uint32_t outline_offset(shaper *s, PangoFont *font, PangoGlyph glyph) {
    bool is_missing = !font || glyph & PANGO_GLYPH_UNKNOWN_FLAG;
    const uint64_t key[2] = {is_missing ? 0 : (uintptr_t)font, is_missing ? 0 : glyph};
    uint32_t number = lookup_add(s->memory, &s->known, key, sizeof key);
    if (number < s->offsets.count)
        return s->offsets.items[number];
    glyph_outline outline = {.memory = s->memory};
    size_t offset = s->outlines.count;
    if (is_missing)
        trace_empty_box(&outline);
    else
        trace_glyph(s, font, glyph, &outline);
    s->lacks_glyphs |= is_missing;
    put_outline(&outline, &s->outlines);
    arena_release(s->memory, outline.points.items);
    PUSH(s->memory, s->offsets, s->outlines.count > offset ? (uint32_t)offset : NONE);
    return s->offsets.items[number];
}

static void add_glyph(shaper *s, word_in_hand *word, PangoFont *font, const PangoGlyphInfo *glyph) {
    uint32_t offset = glyph->glyph != PANGO_GLYPH_EMPTY ? outline_offset(s, font, glyph->glyph) : NONE;
    vec2 place = v2(round(word->right - word->left + (double)glyph->geometry.x_offset / PANGO_SCALE),
                    round((double)glyph->geometry.y_offset / PANGO_SCALE));
    word->right += (double)glyph->geometry.width / PANGO_SCALE;
    if (offset == NONE)
        return;
    put_number(s->memory, &word->glyphs, offset);
    put_difference(s->memory, &word->glyphs, place.x - word->last.x);
    put_difference(s->memory, &word->glyphs, place.y - word->last.y);
    word->last = place;
}

static void put_counted(arena *memory, byte_array *out, byte_array bytes) {
    put_number(memory, out, bytes.count);
    APPEND(memory, *out, bytes.items, bytes.count);
}

/* For each character, the number of its word: how many places to break a line come before it. */
static uint32_t *number_words(shaper *s, PangoLayout *layout) {
    int count = 0;
    const PangoLogAttr *traits = s->call.pango_layout_get_log_attrs_readonly(layout, &count);
    uint32_t *numbers = TAKE_ZEROED(s->memory, uint32_t, (size_t)count);
    for (int i = 1; i < count; i++)
        numbers[i] = numbers[i - 1] + traits[i].is_line_break;
    return numbers;
}

/* The glyphs come from left to right. A run against the text's direction stays in one word, since its words would
 * have to change places if the line were broken in it. */
static void put_words(shaper *s, PangoLayout *layout, const char *text, bool is_right_to_left) {
    const PangoLayoutLine *line = s->call.pango_layout_get_line_readonly(layout, 0);
    const uint32_t *numbers = number_words(s, layout);
    ARRAY(word_in_hand) words = {0};
    uint32_t current = NONE;
    for (const GSList *link = line->runs; link; link = link->next) {
        const PangoGlyphItem *run = link->data;
        bool runs_against = run->item->analysis.level % 2 != is_right_to_left;
        for (int i = 0; i < run->glyphs->num_glyphs; i++) {
            uint32_t number = numbers[s->call.g_utf8_pointer_to_offset(text, text + run->item->offset +
                                                                                 run->glyphs->log_clusters[i])];
            double edge = words.count ? words.items[words.count - 1].right : 0;
            if (!words.count || (number != current && !(runs_against && i > 0)))
                PUSH(s->memory, words, (word_in_hand){.left = round(edge), .right = edge});
            current = number;
            add_glyph(s, &words.items[words.count - 1], run->item->analysis.font, &run->glyphs->glyphs[i]);
        }
    }
    byte_array bytes = {0};
    for (size_t i = 0; i < words.count; i++) {
        const word_in_hand *word = &words.items[is_right_to_left ? words.count - 1 - i : i];
        put_number(s->memory, &bytes, (uint64_t)max(round(word->right) - word->left, 0));
        put_counted(s->memory, &bytes, word->glyphs);
    }
    put_counted(s->memory, &s->texts, bytes);
}

static void put_shaped_text(shaper *s, wanted_text wanted) {
    PangoLayout *layout = s->call.pango_cairo_create_layout(s->context);
    PangoFontDescription *font = s->call.pango_font_description_from_string(wanted.is_bold ? BOLD_FONT : FONT);
    PUSH(s->memory, s->layouts, layout);
    s->call.pango_layout_set_font_description(layout, font);
    s->call.pango_font_description_free(font);
    s->call.pango_layout_set_single_paragraph_mode(layout, TRUE);
    s->call.pango_layout_set_text(layout, wanted.text, -1);
    bool is_right_to_left = s->call.pango_layout_get_line_readonly(layout, 0)->resolved_dir == PANGO_DIRECTION_RTL;
    APPEND(s->memory, s->texts, wanted.text, strlen(wanted.text) + 1);
    PUSH(s->memory, s->texts,
         (uint8_t)((wanted.is_bold ? LETTERING_BOLD : 0) | (is_right_to_left ? LETTERING_RIGHT_TO_LEFT : 0)));
    put_words(s, layout, wanted.text, is_right_to_left);
}

bool shape_texts(const wanted_text *texts, size_t count, arena *memory, byte_array *out, burin_error *error) {
    static const char *const names[] = {SHAPING_FUNCTIONS(LIBRARY_NAME) NULL};
    shaper s = {.memory = memory};
    if (!load_library("libpangocairo-1.0.so.0", "libpangocairo-1.0-0", names, &s.call, error))
        return false;
    cairo_surface_t *surface = s.call.cairo_image_surface_create(CAIRO_FORMAT_A8, 1, 1);
    s.context = s.call.cairo_create(surface);
    for (size_t i = 0; i < count; i++)
        put_shaped_text(&s, texts[i]);
    put_counted(memory, out, s.outlines);
    APPEND(memory, *out, s.texts.items, s.texts.count);
    for (size_t i = 0; i < s.layouts.count; i++)
        s.call.g_object_unref(s.layouts.items[i]);
    s.call.cairo_destroy(s.context);
    s.call.cairo_surface_destroy(surface);
    return !s.lacks_glyphs || FAIL(error, DATA, "no installed font has them");
}
