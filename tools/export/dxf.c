/* DXF for CAD programs and cutters: everything lies in model space at 1:1, on a layer for its class. */
#include "tools/export/dxf.h"

#include <string.h>

#include "tools/base/encoding.h"
#include "tools/base/memory.h"
#include "tools/export/cad_shapes.h"
#include "tools/export/sheet_frame.h"

/* AutoCAD's colours. A cutter's program sorts its work by colour, so what goes right through has one of its own. */
enum { GREEN = 3, CYAN = 4, WHITE = 7, GREY = 8, ORANGE = 30, BLUE = 150 };
/* Numbers have this many digits of the page's size. */
enum { DIGITS = 12 };

typedef struct {
    dxf_file file;
    arena scratch;
    const page_view *view; /* whose coordinates are at hand */
    vec2 offset;           /* of those in the file */
    const dxf_layer *layer;
    const page_mark *mark; /* the one at hand, which may differ from its layer; or NULL */
} dxf_writer;

static void use_layer(dxf_writer *w, dxf_layer wanted) {
    for (w->layer = w->file.layers.items; w->layer != END_OF(w->file.layers); w->layer++)
        if (strcmp(w->layer->name, wanted.name) == 0)
            return;
    PUSH(&w->scratch, w->file.layers, wanted);
    w->layer = END_OF(w->file.layers) - 1;
}

static void start_entity(dxf_writer *w, const char *type, const char *subclass) {
    const page_mark *mark = w->mark;
    put_format(w->file.out, "  0\n%s\n  5\n%X\n330\n%X\n100\nAcDbEntity\n  8\n%s\n", type, w->file.next_handle++,
               MODEL_SPACE_HANDLE, w->layer->name);
    if (mark && !is_filled(mark) && mark->dash_count)
        put_tag(&w->file, 6, dxf_line_type_names[mark->dash_count == CHAIN_DASHES ? DXF_CHAIN : DXF_DASHED]);
    if (mark && !is_filled(mark))
        put_whole_tag(&w->file, 370, dxf_line_weight(mark->width));
    put_tag(&w->file, 100, subclass);
}

static vec2 in_file(dxf_writer *w, vec2 point) {
    w->file.bounds = box_with(w->file.bounds, lift(add2(point, w->offset)));
    return add2(point, w->offset);
}

static void put_line(dxf_writer *w, vec2 a, vec2 b) {
    start_entity(w, "LINE", "AcDbLine");
    put_point_tags(&w->file, 10, in_file(w, a));
    put_point_tags(&w->file, 11, in_file(w, b));
}

static void put_vertex(dxf_writer *w, vec2 point) {
    vec2 at = in_file(w, point);
    put_number_tag(&w->file, 10, at.x);
    put_number_tag(&w->file, 20, at.y);
}

static void start_polyline(dxf_writer *w, size_t count, bool closed) {
    start_entity(w, "LWPOLYLINE", "AcDbPolyline");
    put_whole_tag(&w->file, 90, (long)count);
    put_whole_tag(&w->file, 70, closed);
}

static void put_polyline(dxf_writer *w, const vec2 *points, size_t count, bool closes) {
    if (count == 2) {
        put_line(w, points[0], points[1]);
        return;
    }
    bool repeats = is_closed(points, count);
    start_polyline(w, count - repeats, closes || repeats);
    for (size_t i = 0; i < count - repeats; i++)
        put_vertex(w, points[i]);
}

static void bound_arc(dxf_writer *w, const curve *arc) {
    const ellipse *shape = &arc->arc.shape;
    double extremes[2] = {atan2(-shape->minor * sin(shape->tilt), shape->major * cos(shape->tilt)),
                          atan2(shape->minor * cos(shape->tilt), shape->major * sin(shape->tilt))};
    in_file(w, arc->start);
    in_file(w, arc->end);
    for (int k = 0; k < 4; k++) {
        double angle = extremes[k % 2] + (k < 2 ? 0 : PI);
        if (fmod(angle - arc->arc.from + 4 * PI, 2 * PI) <= arc->arc.sweep)
            in_file(w, ellipse_point(shape, angle));
    }
}

static void put_arc(dxf_writer *w, const curve *arc) {
    const dxf_file *file = &w->file;
    const ellipse *shape = &arc->arc.shape;
    double to = is_whole(arc) ? 2 * PI : fmod(arc->arc.from + arc->arc.sweep, 2 * PI);
    bound_arc(w, arc);
    if (!is_circular(arc)) {
        start_entity(w, "ELLIPSE", "AcDbEllipse");
        put_point_tags(file, 10, add2(shape->centre, w->offset));
        put_point_tags(file, 11, scale2(v2(cos(shape->tilt), sin(shape->tilt)), shape->major));
        put_format(file->out, " 40\n%.12f\n", max(shape->minor / shape->major, 1e-6));
        put_number_tag(file, 41, arc->arc.from);
        put_number_tag(file, 42, to);
        return;
    }
    start_entity(w, is_whole(arc) ? "CIRCLE" : "ARC", "AcDbCircle");
    put_point_tags(file, 10, add2(shape->centre, w->offset));
    put_number_tag(file, 40, shape->major);
    if (is_whole(arc))
        return;
    put_tag(file, 100, "AcDbArc");
    put_number_tag(file, 50, arc->arc.from / RADIANS(1));
    put_number_tag(file, 51, to / RADIANS(1));
}

static dxf_layer layer_for(const path_style *style) {
    uint32_t kind = style->kind;
    if (style->is_hidden)
        return (dxf_layer){"hidden", GREY, DXF_DASHED, style->width};
    const line_kind_row *row = &line_kinds[kind];
    int colour = kind == LINE_OUTLINE || kind == LINE_CUT ? WHITE
                 : row->properties & HIDDEN_FORM          ? BLUE
                 : row->properties & (CHAINED | DASHED)   ? CYAN
                                                          : GREEN;
    return (dxf_layer){row->name, colour,
                       row->properties & CHAINED  ? DXF_CHAIN
                       : row->properties & DASHED ? DXF_DASHED
                                                  : DXF_SOLID,
                       style->width};
}

/* A layer has the widest pen of its class. A detail is not at 1:1, so its lines keep to a layer of their own. */
static void put_lines(dxf_writer *w, bool is_detail) {
    static const char *const detail_layers[DXF_LINE_TYPES] = {"detail", "detail-hidden", "detail-centre"};
    arena memory = tool_arena();
    cad_view shapes = make_cad_view(w->file.sheet, w->view, &memory);
    dxf_layer layers[LINE_LAYERS] = {{0}};
    for (const path_style *style = w->view->lines.styles.items; style != END_OF(w->view->lines.styles); style++) {
        dxf_layer *layer = &layers[style->is_hidden ? HIDDEN_LAYER : style->kind];
        if (!layer->name || style->width > layer->width)
            *layer = layer_for(style);
    }
    if (!layers[LINE_SILHOUETTE].name)
        layers[LINE_SILHOUETTE] = layer_for(&(path_style){.kind = LINE_SILHOUETTE});
    for (int i = 0; i < LINE_LAYERS && is_detail; i++)
        layers[i] = (dxf_layer){detail_layers[layers[i].line_type], ORANGE, layers[i].line_type, layers[i].width};
    w->mark = NULL;
    for (const cad_run *run = shapes.runs.items; run != END_OF(shapes.runs); run++) {
        use_layer(w, layers[run->layer]);
        put_polyline(w, shapes.points.items + run->points.first, run->points.count, false);
    }
    for (const cad_shape *arc = shapes.arcs.items; arc != END_OF(shapes.arcs); arc++) {
        use_layer(w, layers[arc->layer]);
        put_arc(w, &arc->shape);
    }
    arena_free(&memory);
}

/* DXF reads ^ with the next character as a control code, %% as the start of a symbol, and \U+ and \M+ as escapes. */
static void put_users_text(dxf_writer *w, const char *text) {
    text_buffer *out = w->file.out;
    put_text(out, "  1\n");
    for (const char *at = text; *at;) {
        const char *start = at;
        uint32_t code = next_character(&at);
        w->file.has_other_script |= code > '~';
        if (code == '^')
            put_text(out, "^ ");
        else if (code == '%' && (*at == '%' || (start > text && start[-1] == '%')))
            put_text(out, "%%%");
        else if (code == '\\' && *at && strchr("UuMm", *at) && at[1] == '+')
            put_text(out, "\\U+005C");
        else if (code < ' ' || code == NONE)
            put_text(out, code == NONE ? "\xef\xbf\xbd" : " ");
        else
            put_bytes(out, start, (size_t)(at - start));
    }
    put_text(out, "\n");
}

static void put_words(dxf_writer *w, const page_mark *mark, vec2 at) {
    const dxf_file *file = &w->file;
    start_entity(w, "TEXT", "AcDbText");
    put_point_tags(file, 10, in_file(w, at));
    put_number_tag(file, 40, CAPITAL_HEIGHT * mark->size / file->sheet->scale);
    put_users_text(w, mark->text);
    if (mark->angle != 0)
        put_number_tag(file, 50, -mark->angle / RADIANS(1));
    if (mark->alignment != ALIGN_LEFT) {
        put_whole_tag(file, 72, mark->alignment == ALIGN_CENTRE ? 1 : 2);
        put_point_tags(file, 11, in_file(w, at));
    }
    put_tag(file, 100, "AcDbText");
}

/* Two half turns of a polyline that is as wide as the radius. */
static void put_disc(dxf_writer *w, vec2 centre, double radius) {
    start_polyline(w, 2, true);
    put_number_tag(&w->file, 43, radius);
    for (int side = -1; side <= 1; side += 2) {
        put_vertex(w, v2(centre.x + side * radius / 2, centre.y));
        put_number_tag(&w->file, 42, 1);
    }
}

/* Its last two corners are the other way round, and a triangle repeats its third. */
static void put_solid(dxf_writer *w, const vec2 *points, size_t count) {
    start_entity(w, "SOLID", "AcDbTrace");
    const size_t order[4] = {0, 1, count - 1, 2};
    for (int k = 0; k < 4; k++)
        put_point_tags(&w->file, 10 + k, in_file(w, points[order[k]]));
}

/* From a pixel that counts from `corner`. */
static vec2 off_page(const dxf_writer *w, vec2 corner, vec2 pixel) {
    vec2 from_origin = sub2(add2(corner, pixel), add2(w->view->corner, w->view->origin));
    return scale2(v2(from_origin.x, -from_origin.y), 1 / w->file.sheet->scale);
}

static void put_mark(dxf_writer *w, const page_mark *mark, vec2 corner) {
    double radius = mark->size / w->file.sheet->scale;
    vec2 at = off_page(w, corner, mark->at);
    w->mark = mark;
    if (mark->shape == MARK_TEXT) {
        put_words(w, mark, at);
    } else if (mark->shape == MARK_DISC) {
        put_disc(w, at, radius);
    } else if (mark->shape == MARK_RING) {
        curve ring = arc_of((ellipse){at, radius, radius, 0}, 0, 2 * PI);
        put_arc(w, &ring);
    } else {
        vec2 room[4];
        const vec2 *pixels;
        size_t count = mark_points(mark, room, &pixels);
        vec2 *points = TAKE(&w->scratch, vec2, count);
        for (size_t i = 0; i < count; i++)
            points[i] = off_page(w, corner, pixels[i]);
        if (is_filled(mark) && (count == 3 || count == 4))
            put_solid(w, points, count);
        else if (count > 1)
            put_polyline(w, points, count, is_filled(mark));
    }
}

/* `layer` is for the marks before the first that starts one. What is painted in the paper's colour only blots out. */
static void put_marks(dxf_writer *w, const char *layer, const mark_list *marks, vec2 corner) {
    const page *sheet = w->file.sheet;
    for (const page_mark *mark = marks->items; mark != END_OF(*marks); mark++) {
        layer = mark->layer ? mark->layer : layer;
        bool is_blot = (colour_bytes(mark->colour) ^ colour_bytes(sheet->paper)) << 8 == 0 &&
                       (colour_bytes(sheet->ink) ^ colour_bytes(sheet->paper)) << 8 != 0;
        if (mark->shape == MARK_INSET || is_blot || (mark->role && strcmp(mark->role, "halo") == 0))
            continue;
        use_layer(w, (dxf_layer){.name = layer, .colour = ORANGE});
        put_mark(w, mark, corner);
    }
}

/* The first view has the model's own coordinates. The others are moved by a round amount, to within a pixel. */
static void enter_view(dxf_writer *w, const page_view *view) {
    const page *sheet = w->file.sheet;
    double step = pow(10, floor(log10(1 / sheet->scale)));
    w->view = sheet->views.items;
    vec2 offset = off_page(w, view->corner, view->origin);
    w->offset = scale2(v2(round(offset.x / step), round(offset.y / step)), step);
    w->view = view;
}

void write_dxf(const page *sheet, text_buffer *out) {
    dxf_writer w = {.file = {.sheet = sheet, .next_handle = FIRST_ENTITY_HANDLE, .bounds = box_empty()},
                    .scratch = tool_arena()};
    text_buffer entities = {.memory = &w.scratch};
    w.file.out = &entities;
    w.file.decimals = (int)clamp(DIGITS - ceil(log10(max(sheet->width, sheet->height) / sheet->scale)), 1, 30);
    for (const page_view *view = sheet->views.items; view != END_OF(sheet->views); view++) {
        enter_view(&w, view);
        put_lines(&w, false);
        put_marks(&w, "balloons", &view->marks, view->corner);
        for (const page_view *inset = view->insets.items; inset != END_OF(view->insets); inset++) {
            enter_view(&w, inset);
            put_lines(&w, true);
        }
    }
    enter_view(&w, sheet->views.items);
    put_marks(&w, "legend", &sheet->legend, v2(0, 0));
    if (box_is_empty(w.file.bounds))
        w.file.bounds = box_at(v3(0, 0, 0));
    w.file.out = out;
    put_dxf_sections(&w.file, &entities);
    arena_free(&w.scratch);
}
