/* Paints a page with cairo: all of it for PDF and EPS, and its page marks for PNG. Pango sets the text, so
 * that any script is shaped and finds a font. */
#include "runtime/pose/lines.h"
#include "tools/base/encoding.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/export/cairo_painter.h"

#include <string.h>

/* In pixels. cairo refuses an image of more than 32,767 a side. */
enum { TILE_SIDE = 4096 };

static bool has_words(const page *sheet) {
    size_t count = sheet->legend.count;
    for (size_t i = 0; i < sheet->views.count; i++)
        count += sheet->views.items[i].marks.count;
    return count > 0;
}

bool load_painter(painter *p, bool with_text, burin_error *error) {
    static const char *const cairo_names[] = {CAIRO_FUNCTIONS(LIBRARY_NAME) NULL};
    static const char *const pango_names[] = {PANGO_FUNCTIONS(LIBRARY_NAME) NULL};
    return load_library("libcairo.so.2", "libcairo2", cairo_names, &p->cairo, error) &&
           (!with_text || load_library("libpangocairo-1.0.so.0", "libpangocairo-1.0-0", pango_names, &p->pango, error));
}

static rgba backdrop(const page *sheet) {
    return blend((rgba){1, 1, 1, 1}, sheet->paper, sheet->paper.a);
}

void set_colour(const painter *p, uint32_t bytes) {
    vec3 channels = colour_channels(bytes);
    rgba colour = {(float)channels.x, (float)channels.y, (float)channels.z, (float)(bytes >> 24) / 255};
    if (p->flattens)
        colour = blend(backdrop(p->sheet), colour, colour.a);
    p->cairo.cairo_set_source_rgba(p->context, p->on_bitmap ? colour.b : colour.r, colour.g,
                                   p->on_bitmap ? colour.r : colour.b, colour.a);
}

static void add_points(const painter *p, const vec2 *points, size_t count) {
    bool closed = is_closed(points, count);
    for (size_t i = 0; i < count - closed; i++)
        (i ? p->cairo.cairo_line_to : p->cairo.cairo_move_to)(p->context, points[i].x, points[i].y);
    if (closed)
        p->cairo.cairo_close_path(p->context);
}

static void add_cubic(const painter *p, curve cubic) {
    p->cairo.cairo_curve_to(p->context, cubic.controls[0].x, cubic.controls[0].y, cubic.controls[1].x,
                            cubic.controls[1].y, cubic.end.x, cubic.end.y);
}

static void add_curves(const painter *p, const curve *curves, size_t count) {
    p->cairo.cairo_move_to(p->context, curves[0].start.x, curves[0].start.y);
    for (const curve *piece = curves; piece < curves + count; piece++) {
        if (piece->kind == CURVE_LINE)
            p->cairo.cairo_line_to(p->context, piece->end.x, piece->end.y);
        else if (piece->kind == CURVE_CUBIC)
            add_cubic(p, *piece);
        else
            for (int i = 0, parts = cubics_in_arc(piece); i < parts; i++)
                add_cubic(p, cubic_of_arc(piece, i, parts));
    }
    if (curves_are_closed(curves, count))
        p->cairo.cairo_close_path(p->context);
}

/* A path or a loop. `curved` has the curves for all of its sort, or is NULL. */
static void add_subpath(const painter *p, const page_view *view, plate_range points, const plate_range *curved,
                        size_t index) {
    if (curved)
        add_curves(p, view->curved.curves.items + curved[index].first, curved[index].count);
    else
        add_points(p, view->lines.points.items + points.first, points.count);
}

static void paint_image(const painter *p, const page_view *view, arena *scratch) {
    const bitmap *image = &view->image;
    size_t count = (size_t)image->width * image->height;
    uint32_t *pixels = TAKE(scratch, uint32_t, count);
    uint32_t behind = p->flattens ? colour_bytes(backdrop(p->sheet)) : 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t clear = 255 - (image->pixels[i] >> 24);
        pixels[i] = 0;
        for (int shift = 0; shift < 32; shift += 8) {
            uint32_t channel = (image->pixels[i] >> shift & 255) + ((behind >> shift & 255) * clear + 127) / 255;
            pixels[i] |= (channel < 255 ? channel : 255) << (shift % 16 || p->on_bitmap ? shift : 16 - shift);
        }
    }
    cairo_surface_t *source = p->cairo.cairo_image_surface_create_for_data(
        (unsigned char *)pixels, p->flattens ? CAIRO_FORMAT_RGB24 : CAIRO_FORMAT_ARGB32, (int)image->width,
        (int)image->height, (int)image->width * 4);
    p->cairo.cairo_save(p->context);
    p->cairo.cairo_scale(p->context, view->size.x / image->width, view->size.y / image->height);
    p->cairo.cairo_set_source_surface(p->context, source, 0, 0);
    p->cairo.cairo_paint(p->context);
    p->cairo.cairo_restore(p->context);
    p->cairo.cairo_surface_destroy(source);
}

static void paint_drawing(const painter *p, const page_view *view) {
    static const double dashes[] = {DASH_LENGTH - 1, DASH_GAP + 1};
    const drawing *lines = &view->lines;
    for (const fill *shape = lines->fills.items; shape != END_OF(lines->fills); shape++) {
        for (size_t i = shape->loops.first; i < shape->loops.first + shape->loops.count; i++)
            add_subpath(p, view, lines->loops.items[i], view->curved.loops, i);
        set_colour(p, shape->colour);
        p->cairo.cairo_fill(p->context);
    }
    for (const path *stroke = lines->paths.items; stroke != END_OF(lines->paths); stroke++) {
        const path_style *style = &lines->styles.items[stroke->style];
        set_colour(p, style->colour);
        p->cairo.cairo_set_line_width(p->context, style->width);
        if (kind_is(style->kind, CHAINED)) {
            double chain[CHAIN_DASHES];
            fit_chain_dashes(path_length(lines, stroke), 1, chain);
            p->cairo.cairo_set_dash(p->context, chain, CHAIN_DASHES, 0);
        } else {
            p->cairo.cairo_set_dash(p->context, dashes, is_dashed(style) ? 2 : 0, 0);
        }
        add_subpath(p, view, stroke->points, view->curved.paths, (size_t)(stroke - lines->paths.items));
        p->cairo.cairo_stroke(p->context);
    }
}

/* The desktop's font settings may ask for coloured fringes, which suit one screen and no file. They override cairo's
 * font options, but do not reach outlines. */
static void fill_outlines(const painter *p, PangoLayout *layout) {
    p->pango.pango_cairo_layout_path(p->context, layout);
    p->cairo.cairo_set_fill_rule(p->context, CAIRO_FILL_RULE_WINDING);
    p->cairo.cairo_fill(p->context);
}

/* For a character that no font has, Pango draws a box of hexadecimal digits, which ignores the scale of the text. */
static void replace_missing_characters(const painter *p, PangoLayout *layout, char *text) {
    char *kept = text;
    for (const char *next = text; *next;) {
        const char *start = next;
        next_character(&next);
        p->pango.pango_layout_set_text(layout, start, (int)(next - start));
        bool is_missing = p->pango.pango_layout_get_unknown_glyphs_count(layout) > 0;
        size_t size = is_missing ? 1 : (size_t)(next - start);
        memmove(kept, is_missing ? "?" : start, size);
        kept += size;
    }
    *kept = 0;
    p->pango.pango_layout_set_text(layout, text, -1);
}

void set_words(const painter *p, PangoLayout *layout, const char *words, bool is_bold, bool warns) {
    PangoFontDescription *font = p->pango.pango_font_description_from_string(is_bold ? BOLD_LAYOUT_FONT : LAYOUT_FONT);
    char *text = p->pango.g_utf8_make_valid(words, -1);
    p->pango.pango_layout_set_font_description(layout, font);
    p->pango.pango_layout_set_text(layout, text, -1);
    if (p->pango.pango_layout_get_unknown_glyphs_count(layout) > 0) {
        replace_missing_characters(p, layout, text);
        if (warns)
            WARN("no installed font has every character of a name, so it is drawn as '%s'", text);
    }
    p->pango.g_free(text);
    p->pango.pango_font_description_free(font);
}

static void paint_words(const painter *p, const page_mark *words) {
    p->cairo.cairo_save(p->context);
    p->cairo.cairo_translate(p->context, words->at.x, words->at.y);
    p->cairo.cairo_rotate(p->context, words->angle);
    p->cairo.cairo_scale(p->context, words->size / LAYOUT_SIZE, words->size / LAYOUT_SIZE);
    PangoLayout *layout = p->pango.pango_cairo_create_layout(p->context);
    int width = 0;
    set_words(p, layout, words->text, words->is_bold, true);
    p->pango.pango_layout_get_size(layout, &width, NULL);
    p->cairo.cairo_move_to(p->context, -0.5 * (int)words->alignment * width / PANGO_SCALE,
                           -(double)p->pango.pango_layout_get_baseline(layout) / PANGO_SCALE);
    if (p->on_bitmap)
        fill_outlines(p, layout);
    else
        p->pango.pango_cairo_show_layout(p->context, layout);
    p->pango.g_object_unref(layout);
    p->cairo.cairo_restore(p->context);
    p->cairo.cairo_new_path(p->context);
}

static void paint_shape(const painter *p, const page_mark *mark) {
    p->cairo.cairo_set_line_width(p->context, mark->width);
    p->cairo.cairo_set_dash(p->context, mark->dashes, (int)mark->dash_count, 0);
    if (mark->shape == MARK_RING || mark->shape == MARK_DISC) {
        p->cairo.cairo_arc(p->context, mark->at.x, mark->at.y, mark->size, 0, 2 * PI);
    } else {
        vec2 room[4];
        const vec2 *points;
        size_t count = mark_points(mark, room, &points);
        add_points(p, points, count);
    }
    (is_filled(mark) ? p->cairo.cairo_fill : p->cairo.cairo_stroke)(p->context);
}

/* In EPS its image has paper in its corners, which must not cover what is there. */
static void paint_inset(const painter *p, const page_view *owner, const page_view *inset, const page_mark *mark,
                        arena *scratch) {
    p->cairo.cairo_save(p->context);
    if (p->flattens) {
        p->cairo.cairo_arc(p->context, mark->at.x, mark->at.y, mark->size, 0, 2 * PI);
        p->cairo.cairo_clip(p->context);
    }
    p->cairo.cairo_translate(p->context, inset->corner.x - owner->corner.x, inset->corner.y - owner->corner.y);
    if (inset->image.pixels)
        paint_image(p, inset, scratch);
    paint_drawing(p, inset);
    p->cairo.cairo_restore(p->context);
}

/* `owner` is the view that they belong to, or NULL. */
static void paint_marks(const painter *p, const mark_list *marks, const page_view *owner, arena *scratch) {
    size_t insets = 0;
    for (const page_mark *mark = marks->items; mark != END_OF(*marks); mark++) {
        set_colour(p, colour_bytes(mark->colour));
        if (mark->shape == MARK_TEXT)
            paint_words(p, mark);
        else if (mark->shape != MARK_INSET)
            paint_shape(p, mark);
        else if (owner)
            paint_inset(p, owner, &owner->insets.items[insets++], mark, scratch);
    }
}

void start_painting(painter *p, cairo_surface_t *canvas) {
    double scale = p->on_bitmap ? 1 : POINTS_PER_PIXEL;
    p->context = p->cairo.cairo_create(canvas);
    p->cairo.cairo_scale(p->context, scale, scale);
    p->cairo.cairo_set_line_cap(p->context, CAIRO_LINE_CAP_ROUND);
    p->cairo.cairo_set_line_join(p->context, CAIRO_LINE_JOIN_ROUND);
    p->cairo.cairo_set_fill_rule(p->context, CAIRO_FILL_RULE_EVEN_ODD);
}

void paint_sheet(const painter *p) {
    const page *sheet = p->sheet;
    arena scratch = tool_arena();
    for (const page_view *view = sheet->views.items; view != END_OF(sheet->views); view++) {
        p->cairo.cairo_save(p->context);
        p->cairo.cairo_translate(p->context, view->corner.x, view->corner.y);
        if (view->image.pixels && !p->on_bitmap)
            paint_image(p, view, &scratch);
        paint_drawing(p, view);
        paint_marks(p, &view->marks, view, &scratch);
        p->cairo.cairo_restore(p->context);
    }
    paint_marks(p, &sheet->legend, NULL, &scratch);
    arena_free(&scratch);
}

bool finish_painting(painter *p, cairo_surface_t *canvas, burin_error *error) {
    cairo_status_t status = p->cairo.cairo_status(p->context);
    p->cairo.cairo_destroy(p->context);
    p->cairo.cairo_surface_finish(canvas);
    if (status == CAIRO_STATUS_SUCCESS)
        status = p->cairo.cairo_surface_status(canvas);
    p->cairo.cairo_surface_destroy(canvas);
    return status == CAIRO_STATUS_SUCCESS ||
           FAIL(error, IO, "cairo cannot draw the page: %s", p->cairo.cairo_status_to_string(status));
}

static bool paint_page(painter *p, cairo_surface_t *canvas, burin_error *error) {
    start_painting(p, canvas);
    set_colour(p, colour_bytes(p->sheet->paper));
    if (paints_paper(p->sheet) && !p->on_bitmap)
        p->cairo.cairo_paint(p->context);
    paint_sheet(p);
    return finish_painting(p, canvas, error);
}

static cairo_status_t on_write(void *out, const unsigned char *bytes, unsigned size) {
    put_bytes(out, bytes, size);
    return CAIRO_STATUS_SUCCESS;
}

static bool is_comment(const char *line, const char *name) {
    return strncmp(line, name, strlen(name)) == 0;
}

/* cairo dates an EPS file, which would make each run's bytes differ, and crops it to its ink. */
static void mend_eps_comments(const page *sheet, text_buffer *out) {
    text_buffer mended = {.memory = out->memory};
    const char *line = out->chars.items;
    for (size_t size; *line && !is_comment(line, "%%EndPageSetup"); line += size) {
        size = strcspn(line, "\n") + (strchr(line, '\n') != NULL);
        if (is_comment(line, "%%BoundingBox:") || is_comment(line, "%%PageBoundingBox:"))
            put_format(&mended, "%.*s: 0 0 %.0f %.0f\n", (int)strcspn(line, ":"), line,
                       ceil(sheet->width * POINTS_PER_PIXEL), ceil(sheet->height * POINTS_PER_PIXEL));
        else if (!is_comment(line, "%%CreationDate:"))
            put_bytes(&mended, line, size);
    }
    put_bytes(&mended, line, (size_t)(out->chars.items + out->chars.count - line));
    *out = mended;
}

cairo_surface_t *create_pdf(const painter *p, vec2 size, const char *title, text_buffer *out) {
    cairo_surface_t *canvas = p->cairo.cairo_pdf_surface_create_for_stream(on_write, out, size.x * POINTS_PER_PIXEL,
                                                                           size.y * POINTS_PER_PIXEL);
    /* A date that does not parse is left out. */
    p->cairo.cairo_pdf_surface_set_metadata(canvas, CAIRO_PDF_METADATA_CREATE_DATE, "");
    if (title[0] && is_utf8(title))
        p->cairo.cairo_pdf_surface_set_metadata(canvas, CAIRO_PDF_METADATA_TITLE, title);
    return canvas;
}

bool write_pdf_or_eps(const page *sheet, page_format format, text_buffer *out, burin_error *error) {
    painter p = {.sheet = sheet, .flattens = format == FORMAT_EPS};
    if (!load_painter(&p, has_words(sheet), error))
        return false;
    cairo_surface_t *canvas =
        format == FORMAT_PDF ? create_pdf(&p, v2(sheet->width, sheet->height), sheet->title, out)
                             : p.cairo.cairo_ps_surface_create_for_stream(
                                   on_write, out, sheet->width * POINTS_PER_PIXEL, sheet->height * POINTS_PER_PIXEL);
    if (format == FORMAT_EPS)
        p.cairo.cairo_ps_surface_set_eps(canvas, 1);
    if (!paint_page(&p, canvas, error))
        return false;
    if (format == FORMAT_EPS)
        mend_eps_comments(sheet, out);
    return true;
}

static bool annotate_tile(painter *p, bitmap *picture, uint32_t left, uint32_t top, burin_error *error) {
    cairo_surface_t *tile = p->cairo.cairo_image_surface_create_for_data(
        (unsigned char *)(picture->pixels + (size_t)top * picture->width + left), CAIRO_FORMAT_ARGB32,
        (int)min(picture->width - left, TILE_SIDE), (int)min(picture->height - top, TILE_SIDE),
        (int)picture->width * 4);
    p->cairo.cairo_surface_set_device_offset(tile, -(double)left, -(double)top);
    return paint_page(p, tile, error);
}

bool annotate_bitmap(const page *sheet, bitmap *picture, burin_error *error) {
    if (!has_words(sheet))
        return true;
    painter p = {.sheet = sheet, .on_bitmap = true};
    bool painted = load_painter(&p, true, error);
    for (uint32_t top = 0; top < picture->height && painted; top += TILE_SIDE)
        for (uint32_t left = 0; left < picture->width && painted; left += TILE_SIDE)
            painted = annotate_tile(&p, picture, left, top, error);
    return painted;
}
