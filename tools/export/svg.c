/* SVG for people to edit: a layer for each class of line, and a titled group in it for each part. Attributes give the
 * look, since they reach no other figure in a page, outlive sanitisers, and give way to any CSS of the user's. */
#include "runtime/pose/lines.h"
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/export/page.h"
#include "tools/export/svg_path.h"

#include <stdio.h>

enum { HIDDEN_CLASS = LINE_KINDS };

typedef struct {
    uint32_t colour;
    float width;
} svg_pen;

typedef struct {
    const page *sheet;
    text_buffer body;
    arena scratch;
    svg_precision precision;
    double unit;                        /* user units to a pixel */
    svg_pen class_pens[LINE_KINDS + 1]; /* the first that each class uses */
    lookup other_names;
    ARRAY(svg_pen) other_pens;
    bool in_inset; /* where a class is a plain group, since an editor's layers cannot lie in one */
} svg_writer;

static void put_length(const svg_writer *w, text_buffer *out, const char *name, double pixels) {
    put_format(out, " %s=\"", name);
    put_fixed(out, in_steps(w->precision, pixels), w->precision.decimals);
    put_text(out, "\"");
}

/* How a property is written: as an attribute, or in a rule of CSS. */
typedef struct {
    const char *before, *between, *after;
} notation;

static const notation as_attribute = {" ", "=\"", "\""};
static const notation as_css = {"", ":", ";"};

static void put_property(text_buffer *out, const notation *form, const char *name, const char *value) {
    put_format(out, "%s%s%s%s%s", form->before, name, form->between, value, form->after);
}

/* `may_inherit` is for an element that would otherwise take another's opacity. */
static void put_paint(const svg_writer *w, text_buffer *out, const notation *form, const char *property,
                      uint32_t colour, bool may_inherit) {
    char value[16] = "currentColor";
    if (!w->sheet->inherits_colour || (colour ^ colour_bytes(w->sheet->ink)) << 8)
        snprintf(value, sizeof value, "#%02x%02x%02x", colour & 255, colour >> 8 & 255, colour >> 16 & 255);
    put_property(out, form, property, value);
    if (colour >> 24 != 255 || may_inherit)
        put_format(out, "%s%s-opacity%s%.3g%s", form->before, property, form->between, (colour >> 24) / 255.0,
                   form->after);
}

static void put_pen(const svg_writer *w, text_buffer *out, const notation *form, svg_pen used, bool may_inherit) {
    put_paint(w, out, form, "stroke", used.colour, may_inherit);
    put_format(out, "%sstroke-width%s%.4g%s", form->before, form->between, used.width * w->unit, form->after);
}

static void put_chain_dashes(const svg_writer *w, text_buffer *out, const notation *form, double length) {
    double dashes[CHAIN_DASHES];
    fit_chain_dashes(length, 1, dashes);
    put_format(out, "%sstroke-dasharray%s%.5g %.4g %.4g %.4g%s", form->before, form->between, dashes[0] * w->unit,
               dashes[1] * w->unit, dashes[2] * w->unit, dashes[3] * w->unit, form->after);
}

static void put_stroking(const svg_writer *w, text_buffer *out, const notation *form, svg_pen used, bool dashed) {
    put_property(out, form, "fill", "none");
    put_property(out, form, "stroke-linecap", "round");
    put_property(out, form, "stroke-linejoin", "round");
    put_pen(w, out, form, used, false);
    if (dashed)
        put_format(out, "%sstroke-dasharray%s%.4g %.4g%s", form->before, form->between, (DASH_LENGTH - 1) * w->unit,
                   (DASH_GAP + 1) * w->unit, form->after);
}

/* A path or a loop. `curved` has the curves for all of its sort, or is NULL. */
static void put_subpath(svg_writer *w, const page_view *view, plate_range points, const plate_range *curved,
                        size_t index) {
    if (curved)
        put_svg_curves(&w->body, w->precision, view->corner, view->curved.curves.items + curved[index].first,
                       curved[index].count);
    else
        put_svg_points(&w->body, w->precision, view->corner, view->lines.points.items + points.first, points.count);
}

/* Leaves the tag open for further attributes. */
static void start_layer(svg_writer *w, const char *prefix, const char *name) {
    put_format(&w->body, "<g class=\"%s%s\"%s inkscape:label=\"%s%s\"", prefix, name,
               w->in_inset ? "" : " inkscape:groupmode=\"layer\"", prefix, name);
}

static void open_layer(svg_writer *w, const char *name) {
    start_layer(w, "", name);
    put_text(&w->body, ">\n");
}

/* That of the first path of its class. */
static svg_pen class_pen(svg_writer *w, const path_style *style) {
    svg_pen *usual = &w->class_pens[style->is_hidden ? HIDDEN_CLASS : style->kind];
    if (usual->width == 0)
        *usual = (svg_pen){style->colour, style->width};
    return *usual;
}

/* Common CSS frameworks have classes called "hidden" and "outline" too, which would remove a layer or frame it. */
static void open_line_layer(svg_writer *w, const path_style *style) {
    start_layer(w, style->is_hidden ? "hidden " : "", line_kinds[style->kind].name);
    put_stroking(w, &w->body, &as_attribute, class_pen(w, style), is_dashed(style));
    if (kind_is(style->kind, CHAINED))
        put_chain_dashes(w, &w->body, &as_attribute, 0);
    if (style->is_hidden)
        put_text(&w->body, " style=\"display:inline!important;visibility:inherit!important\"");
    else if (style->kind == LINE_OUTLINE)
        put_text(&w->body, " style=\"outline:none\"");
    put_text(&w->body, ">\n");
}

static void put_title(svg_writer *w, uint32_t part) {
    if (part == NONE)
        return;
    put_text(&w->body, "<title>");
    put_markup(&w->body, plate_text(w->sheet->source, w->sheet->source->parts.items[part].name));
    put_text(&w->body, "</title>");
}

static void put_image(svg_writer *w, const page_view *view) {
    text_buffer png = {.memory = &w->scratch};
    encode_png(&view->image, view->image.width / view->size.x, &png);
    open_layer(w, "shading");
    put_text(&w->body, "<image");
    put_length(w, &w->body, "x", view->corner.x);
    put_length(w, &w->body, "y", view->corner.y);
    put_length(w, &w->body, "width", view->size.x);
    put_length(w, &w->body, "height", view->size.y);
    put_text(&w->body, " preserveAspectRatio=\"none\" xlink:href=\"data:image/png;base64,");
    put_base64(&w->body, (const uint8_t *)png.chars.items, png.chars.count);
    put_text(&w->body, "\"/>\n</g>\n");
}

static void put_fills(svg_writer *w, const page_view *view) {
    open_layer(w, "fill");
    for (const fill *shape = view->lines.fills.items; shape != END_OF(view->lines.fills); shape++) {
        put_format(&w->body, "<path fill=\"#%02x%02x%02x\" fill-rule=\"evenodd\" d=\"", shape->colour & 255,
                   shape->colour >> 8 & 255, shape->colour >> 16 & 255);
        for (size_t i = shape->loops.first; i < shape->loops.first + shape->loops.count; i++)
            put_subpath(w, view, view->lines.loops.items[i], view->curved.loops, i);
        put_text(&w->body, "\">");
        put_title(w, shape->part);
        put_text(&w->body, "</path>\n");
    }
    put_text(&w->body, "</g>\n");
}

/* A path that differs from the rest of its class gets a further class, "pen" and a number. */
static void put_path(svg_writer *w, const page_view *view, const path *stroke) {
    const path_style *style = &view->lines.styles.items[stroke->style];
    svg_pen used = {style->colour, style->width};
    svg_pen usual = class_pen(w, style);
    put_text(&w->body, "<path");
    if (usual.colour != used.colour || usual.width != used.width) {
        uint32_t number = lookup_add(&w->scratch, &w->other_names, &used, sizeof used);
        if (number == w->other_pens.count)
            PUSH(&w->scratch, w->other_pens, used);
        put_format(&w->body, " class=\"pen%u\"", number + 1);
        put_pen(w, &w->body, &as_attribute, used, usual.colour >> 24 != 255);
    }
    if (kind_is(style->kind, CHAINED))
        put_chain_dashes(w, &w->body, &as_attribute, path_length(&view->lines, stroke));
    put_text(&w->body, " d=\"");
    put_subpath(w, view, stroke->points, view->curved.paths, (size_t)(stroke - view->lines.paths.items));
    put_text(&w->body, "\"/>\n");
}

static void put_lines(svg_writer *w, const page_view *view) {
    const path_style *last = NULL;
    for (const path *stroke = view->lines.paths.items; stroke != END_OF(view->lines.paths); stroke++) {
        const path_style *style = &view->lines.styles.items[stroke->style];
        bool new_layer = !last || last->kind != style->kind || last->is_hidden != style->is_hidden;
        if (new_layer || last->part != style->part) {
            if (last)
                put_text(&w->body, new_layer ? "</g></g>\n" : "</g>\n");
            if (new_layer)
                open_line_layer(w, style);
            put_text(&w->body, "<g class=\"part\">");
            put_title(w, style->part);
            put_text(&w->body, "\n");
        }
        put_path(w, view, stroke);
        last = style;
    }
    if (last)
        put_text(&w->body, "</g></g>\n");
}

static void put_picture(svg_writer *w, const page_view *view) {
    if (view->image.pixels)
        put_image(w, view);
    if (view->lines.fills.count)
        put_fills(w, view);
    put_lines(w, view);
}

static void put_inset(svg_writer *w, const page_view *inset) {
    put_text(&w->body, "<g class=\"inset\">\n");
    w->in_inset = true;
    put_picture(w, inset);
    w->in_inset = false;
    put_text(&w->body, "</g>\n");
}

static void put_words(svg_writer *w, const page_mark *mark, vec2 at) {
    static const char *const anchors[] = {"start", "middle", "end"};
    put_length(w, &w->body, "x", at.x);
    put_length(w, &w->body, "y", at.y);
    put_length(w, &w->body, "font-size", mark->size);
    if (mark->is_bold)
        put_text(&w->body, " font-weight=\"bold\"");
    if (mark->angle != 0)
        put_format(&w->body, " transform=\"rotate(%.5g %.7g %.7g)\"", mark->angle / RADIANS(1), at.x * w->unit,
                   at.y * w->unit);
    put_format(&w->body, " text-anchor=\"%s\">", anchors[mark->alignment]);
    put_markup(&w->body, mark->text);
    put_text(&w->body, "</text>\n");
}

static void put_mark_paint(svg_writer *w, const page_mark *mark) {
    if (is_filled(mark)) {
        put_paint(w, &w->body, &as_attribute, "fill", colour_bytes(mark->colour), false);
        return;
    }
    put_stroking(w, &w->body, &as_attribute, (svg_pen){colour_bytes(mark->colour), (float)mark->width}, false);
    for (uint32_t i = 0; i < mark->dash_count; i++)
        put_format(&w->body, "%s%.4g%s", i ? " " : " stroke-dasharray=\"", mark->dashes[i] * w->unit,
                   i + 1 < mark->dash_count ? "" : "\"");
}

static void put_mark_points(svg_writer *w, const page_mark *mark, vec2 corner) {
    vec2 room[4];
    const vec2 *points;
    size_t count = mark_points(mark, room, &points);
    put_text(&w->body, " points=\"");
    for (size_t i = 0; i < count; i++) {
        put_text(&w->body, i ? " " : "");
        put_fixed(&w->body, in_steps(w->precision, corner.x + points[i].x), w->precision.decimals);
        put_text(&w->body, ",");
        put_fixed(&w->body, in_steps(w->precision, corner.y + points[i].y), w->precision.decimals);
    }
    put_text(&w->body, "\"");
}

static void put_mark(svg_writer *w, const page_mark *mark, vec2 corner) {
    static const char *const elements[] = {
        [MARK_LINE] = "line",     [MARK_RING] = "circle",   [MARK_DISC] = "circle",    [MARK_TEXT] = "text",
        [MARK_WEDGE] = "polygon", [MARK_PATH] = "polyline", [MARK_POLYGON] = "polygon"};
    vec2 at = add2(corner, mark->at);
    put_format(&w->body, "<%s", elements[mark->shape]);
    if (mark->role)
        put_format(&w->body, " class=\"%s\"", mark->role);
    put_mark_paint(w, mark);
    if (mark->shape == MARK_TEXT) {
        put_words(w, mark, at);
        return;
    }
    if (mark->shape == MARK_LINE) {
        put_length(w, &w->body, "x1", at.x);
        put_length(w, &w->body, "y1", at.y);
        put_length(w, &w->body, "x2", corner.x + mark->to.x);
        put_length(w, &w->body, "y2", corner.y + mark->to.y);
    } else if (mark->shape == MARK_RING || mark->shape == MARK_DISC) {
        put_length(w, &w->body, "cx", at.x);
        put_length(w, &w->body, "cy", at.y);
        put_length(w, &w->body, "r", mark->size);
    } else {
        put_mark_points(w, mark, corner);
    }
    put_text(&w->body, "/>");
}

static void open_mark_group(svg_writer *w, const page_mark *mark) {
    put_format(&w->body, "<g class=\"%s\"", mark->group);
    if (mark->name) {
        put_text(&w->body, " inkscape:label=\"");
        put_markup(&w->body, mark->name);
        put_text(&w->body, "\"");
    }
    put_text(&w->body, ">");
    put_title(w, mark->part);
}

/* `layer` is for the marks before the first that starts one. */
static void put_marks(svg_writer *w, const char *layer, const mark_list *marks, vec2 corner, const page_view *insets) {
    const char *closing = "";
    bool in_group = false;
    for (const page_mark *mark = marks->items; mark != END_OF(*marks); mark++) {
        bool starts_layer = mark->layer || mark == marks->items;
        if (in_group && (starts_layer || mark->group))
            put_text(&w->body, "</g>\n");
        in_group = mark->group || (in_group && !starts_layer);
        if (starts_layer) {
            put_text(&w->body, closing);
            start_layer(w, "", mark->layer ? mark->layer : layer);
            put_text(&w->body, " font-family=\"sans-serif\">\n");
            closing = "</g>\n";
        }
        if (mark->group)
            open_mark_group(w, mark);
        if (mark->shape != MARK_INSET)
            put_mark(w, mark, corner);
        else if (insets)
            put_inset(w, insets++);
    }
    put_format(&w->body, "%s%s", in_group ? "</g>\n" : "", closing);
}

/* The block repeats the pens for those who read or edit them in one place. It applies only where the SVG is the whole
 * document, and :where keeps each rule as weak as a plain class. */
static void put_style(const svg_writer *w, text_buffer *out) {
    put_text(out, "<style>\n");
    for (uint32_t kind = 0; kind <= HIDDEN_CLASS; kind++) {
        if (w->class_pens[kind].width == 0)
            continue;
        put_format(out, ":where(svg:root) .%s{", kind == HIDDEN_CLASS ? "hidden" : line_kinds[kind].name);
        put_stroking(w, out, &as_css, w->class_pens[kind], kind == HIDDEN_CLASS || kind_is(kind, DASHED));
        put_text(out, "}\n");
    }
    for (size_t i = 0; i < w->other_pens.count; i++) {
        put_format(out, ":where(svg:root) .pen%zu{", i + 1);
        put_pen(w, out, &as_css, w->other_pens.items[i], true);
        put_text(out, "}\n");
    }
    put_text(out, "</style>\n");
}

static void put_head(const svg_writer *w, text_buffer *out) {
    const page *sheet = w->sheet;
    const char *unit = sheet->in_millimetres ? "mm" : "";
    double width = sheet->width * w->unit;
    double height = sheet->height * w->unit;
    put_format(out,
               "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<svg xmlns=\"http://www.w3.org/2000/svg\" "
               "xmlns:xlink=\"http://www.w3.org/1999/xlink\" "
               "xmlns:inkscape=\"http://www.inkscape.org/namespaces/inkscape\" width=\"%.8g%s\" height=\"%.8g%s\" "
               "viewBox=\"0 0 %.8g %.8g\">\n",
               width, unit, height, unit, width, height);
    if (!sheet->title[0])
        return;
    put_text(out, "<title>");
    put_markup(out, sheet->title);
    put_text(out, "</title>\n");
}

void write_svg(const page *sheet, text_buffer *out) {
    svg_writer w = {
        .sheet = sheet, .scratch = tool_arena(), .unit = sheet->in_millimetres ? 1 / PIXELS_PER_MILLIMETRE : 1};
    w.body.memory = &w.scratch;
    w.precision.decimals = (int)clamp(ceil(4.7 - log10(max(sheet->width, sheet->height) * w.unit)), 2, 6);
    w.precision.steps = w.unit * pow(10, w.precision.decimals);
    for (const page_view *view = sheet->views.items; view != END_OF(sheet->views); view++) {
        put_picture(&w, view);
        put_marks(&w, "balloons", &view->marks, view->corner, view->insets.items);
    }
    put_marks(&w, "legend", &sheet->legend, v2(0, 0), NULL);
    put_head(&w, out);
    put_style(&w, out);
    if (paints_paper(sheet)) {
        put_text(out, "<rect class=\"paper\" width=\"100%\" height=\"100%\"");
        put_paint(&w, out, &as_attribute, "fill", colour_bytes(sheet->paper), false);
        put_text(out, "/>\n");
    }
    put_bytes(out, w.body.chars.items, w.body.chars.count);
    put_text(out, "</svg>\n");
    arena_free(&w.scratch);
}
