#include "tools/export/compose.h"

#include "runtime/pose/annotations.h"
#include "runtime/pose/balloons.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/export/cad_tracing.h"
#include "tools/export/inset.h"
#include "tools/export/marked_views.h"
#include "tools/export/sheet_frame.h"

#include <assert.h>

/* In pixels at 96 to the inch. */
#define FITTED_SIDE 1200.0
#define SHEET_SIDE 1500.0
#define MIN_MARGIN 4.0
/* A fitted page is no narrower than this share of its length. */
#define NARROWEST 0.25
/* Of the shading under vector lines. */
#define USUAL_IMAGE_DPI 192.0
#define MAX_SHADING_SIDE 8000.0
/* DXF has no pixels, but its page is laid out in them. */
#define MAX_DXF_SIDE 1e9
/* As shares of a given page's width: the legend tries to keep within the first, and is refused beyond the second. */
#define USUAL_LEGEND 0.4
#define WIDEST_LEGEND 0.7

typedef struct {
    burin_figure *figure;
    const page_request *request;
    page *sheet;
    view_set set;
    sheet_layout layout;
    sheet_frame frame; /* it has no settings if the page has neither border nor title block */
    mark_plan *marks;  /* or NULL */
    vec2 shape;        /* of a page that fits the figure; zero for that of the table */
    parts_list rows;   /* of the legend */
} composer;

/* Pixels to one of the request's units. */
static double page_unit(const composer *c) {
    return c->request->in_millimetres ? millimetres(c->figure, 1) : 1;
}

/* The scale at 1:1. A model without a unit is taken to be in mm. */
static double full_size(const composer *c) {
    double metres = c->figure->source->summary.items->metres_per_unit;
    return millimetres(c->figure, metres > 0 ? metres * 1000 : 1);
}

static bool has_block(const composer *c) {
    return c->frame.settings && has_title_block(c->frame.settings);
}

/* Wide margins take more of a fitted page's short side than of its long one, which the figure would then not fill. */
static void widen_for_margins(sheet_layout *layout) {
    vec2 margins = scale2(layout->cells, 2 * layout->margin);
    vec2 room = sub2(layout->area, margins);
    bool is_wide = layout->area.x >= layout->area.y;
    sheet_layout filled = *layout;
    filled.area = is_wide ? v2(layout->area.x, layout->area.x) : v2(layout->area.y, layout->area.y);
    if (!((is_wide ? room.x : room.y) > 0))
        return;
    fit_table(&filled);
    layout->area = flatten(max3(lift(layout->area), lift(add2(table_size(&filled), margins))));
}

/* Sets the scale and the margin round each view, and the area's size if it was not given. */
static void fit_views(composer *c) {
    sheet_layout *layout = &c->layout;
    double given_scale = layout->scale = layout->pictorial_scale = c->request->scale * page_unit(c);
    bool is_given = layout->area.x > 0;
    if (!is_given) {
        double side = (c->request->sheet ? SHEET_SIDE : FITTED_SIDE) * c->sheet->pixel_ratio;
        vec2 shape = c->shape.x > 0 ? c->shape : layout->total;
        vec2 fitted = scale2(shape, side / max(shape.x, shape.y));
        layout->area =
            given_scale > 0 ? table_size(layout) : v2(max(fitted.x, side * NARROWEST), max(fitted.y, side * NARROWEST));
    }
    /* Inside a border, the views of a sheet need only half the room that the edge of a picture asks for. */
    vec2 around = scale2(layout->area, c->frame.settings ? 0.5 : 1);
    layout->margin = picture_margin(c->figure, around.x, around.y);
    if (!is_given && given_scale > 0) {
        double room = c->figure->settings.view_balloons ? balloon_room_needed(c->sheet->pixel_ratio) : 0;
        layout->margin = max(layout->margin, room + MIN_MARGIN * c->sheet->pixel_ratio);
        layout->area = add2(layout->area, scale2(layout->cells, 2 * layout->margin));
    }
    if (!is_given && given_scale == 0 && c->figure->settings.view_balloons)
        widen_for_margins(layout);
    if (!is_given)
        layout->area = v2(ceil(layout->area.x - 1e-6), ceil(layout->area.y - 1e-6));
    layout->margin =
        min(layout->margin, 0.46 * min(layout->area.x / layout->cells.x, layout->area.y / layout->cells.y));
    if (has_block(c))
        choose_standard_scales(layout, full_size(c), given_scale, c->request->format != FORMAT_DXF);
    else if (given_scale == 0)
        fit_table(layout);
}

/* Shares a page out between the frame, the legend and the views. With no size, the page is as large as they need. */
static bool divide_page(composer *c, const parts_list *rows, vec2 size, burin_error *error) {
    page *sheet = c->sheet;
    sheet_layout *layout = &c->layout;
    double inset = c->frame.settings ? min(millimetres(c->figure, BORDER_INSET), min(size.x, size.y) / 12) : 0;
    if (c->request->format == FORMAT_PNG) {
        size = v2(ceil(size.x - 0.5), ceil(size.y - 0.5));
        inset = round(inset);
    }
    layout->corner = v2(inset, inset);
    layout->area = sub2(size, scale2(layout->corner, 2));
    c->frame.inside = (box3){lift(layout->corner), lift(sub2(size, layout->corner))};
    vec2 block = has_block(c) ? title_block_size(&c->frame, sheet) : v2(0, 0);
    bool is_given = size.x > 0;
    if (!is_given)
        fit_views(c);
    sheet->legend.count = 0;
    double legend_width = ceil(
        set_legend(sheet, rows, v2(is_given ? USUAL_LEGEND * layout->area.x : INFINITY, layout->area.y - block.y)));
    if (is_given) {
        if (legend_width > WIDEST_LEGEND * layout->area.x)
            return FAIL(error, SETTING, "the legend leaves no room for the figure: use a larger page, or --parts-list");
        layout->area.x -= legend_width;
        layout->block = v2(block.x - legend_width, block.y);
        fit_views(c);
    }
    for (page_mark *mark = sheet->legend.items; mark != END_OF(sheet->legend); mark++) {
        mark->at = add2(mark->at, v2(inset + layout->area.x, inset));
        mark->to = add2(mark->to, v2(inset + layout->area.x, inset));
    }
    sheet->width = is_given ? size.x : layout->area.x + legend_width;
    sheet->height = is_given ? size.y : layout->area.y;
    return true;
}

static bool try_paper(composer *c, const parts_list *rows, int size, burin_error *error) {
    static const vec2 papers[] = {{1189, 841}, {841, 594}, {594, 420}, {420, 297}, {297, 210}};
    return divide_page(c, rows, scale2(papers[size], millimetres(c->figure, 1)), error);
}

/* A frame needs paper. It gets the smallest of A4 to A0 that holds the given scale. Without one it gets A4, or A3 if
 * that reduces the model less. */
static bool choose_paper(composer *c, const parts_list *rows, burin_error *error) {
    bool is_divided = try_paper(c, rows, 4, error);
    c->sheet->in_millimetres = true;
    for (int size = 3; size >= 0 && c->request->scale > 0 && !(is_divided && table_fits(&c->layout)); size--)
        is_divided = try_paper(c, rows, size, error);
    double on_a4 = is_divided ? c->layout.scale : 0;
    if (c->request->scale > 0 || on_a4 > 0.999 * full_size(c))
        return is_divided;
    return try_paper(c, rows, 3, error) && (c->layout.scale > on_a4 || try_paper(c, rows, 4, error));
}

bool check_picture_size(vec2 size, page_format format, burin_error *error) {
    bool fits = max(size.x, size.y) <= (format == FORMAT_DXF ? MAX_DXF_SIDE : MAX_PICTURE_SIDE) &&
                (format != FORMAT_PNG || size.x * size.y <= MAX_PICTURE_PIXELS);
    return fits || FAIL(error, LIMIT, "a picture of %.0f by %.0f pixels is beyond the limit of %d a side, or %d in all",
                        size.x, size.y, MAX_PICTURE_SIDE, MAX_PICTURE_PIXELS);
}

/* A single view may be meant as a detail, and surely is with a target or a size in pixels. */
static bool check_scale(const composer *c, burin_error *error) {
    const sheet_layout *layout = &c->layout;
    vec2 needed = table_size(layout);
    double excess = max(needed.x / layout->area.x, needed.y / layout->area.y);
    if (!(layout->scale > 0))
        return FAIL(error, SETTING, "the page has no room for the views beside their marks: use a larger one");
    if (excess <= 1 + 1e-6)
        return true;
    if (layout->cells.x * layout->cells.y > 1 || c->frame.settings)
        return FAIL(error, SETTING, "at this scale the views need a page %.3g times as large", excess);
    if (c->request->in_millimetres && is_auto(c->figure->settings.view_target.x) && !c->figure->goal.has_fixed_eye)
        WARN("at this scale the figure is cropped: it needs a page %.3g times as large", excess);
    return true;
}

static bool share_page(void *context, vec2 shape, burin_error *error) {
    composer *c = context;
    vec2 size = scale2(c->request->size, page_unit(c));
    c->shape = shape;
    if (!(c->frame.settings && size.x == 0 ? choose_paper(c, &c->rows, error) : divide_page(c, &c->rows, size, error)))
        return false;
    place_views(&c->layout);
    return true;
}

static bool size_page(composer *c, burin_error *error) {
    page *sheet = c->sheet;
    c->rows = c->request->with_legend ? list_parts(c->figure, &sheet->memory) : (parts_list){0};
    return plan_table(&c->layout, error) && share_page(c, v2(0, 0), error) &&
           check_picture_size(v2(sheet->width, sheet->height), c->request->format, error) &&
           plan_view_marks(&c->set, has_block(c) ? c->frame.unit : NULL, &c->marks, error) &&
           (!c->marks || make_room_for_marks(c->marks, &c->layout, share_page, c, error)) &&
           check_picture_size(v2(sheet->width, sheet->height), c->request->format, error) && check_scale(c, error);
}

static void draw_frame(composer *c) {
    if (c->frame.settings->sheet_border)
        draw_border(&c->frame, c->sheet);
    if (!has_block(c))
        return;
    c->frame.scale = scale_text(&c->sheet->memory, c->layout.scale / full_size(c));
    draw_title_block(&c->frame, c->sheet);
    label_pictorial_scale(&c->layout, full_size(c), c->sheet);
}

static bool draw_vectors(const composer *c, const projection *view, const page_mark *inset, rasteriser *gl,
                         page_view *placed, burin_error *error) {
    burin_figure *figure = c->figure;
    bool needs_image = figure->settings.shadow_mode != SHADOW_NONE;
    bool has_fills = false;
    for (size_t i = 0; i < figure->pieces.count; i++) {
        int model = hides_things(&figure->poses[figure->pieces.items[i].part])
                        ? (int)look_of(figure, (uint32_t)i)->settings.shading_model
                        : SHADING_NONE;
        needs_image |= model != SHADING_FLAT && model != SHADING_NONE;
        has_fills |= model == SHADING_FLAT;
    }
    placed->lines = trace_figure(figure, view, has_fills);
    clear_cutting_lines(&placed->marks, 1, &placed->lines);
    if (inset)
        clip_drawing_to_disc(&placed->lines, inset->at, inset->size);
    if (figure->settings.picture_curves)
        placed->curved = fit_curves(figure, view, &placed->lines, &c->sheet->memory);
    if (!needs_image)
        return true;
    double zoom = min((c->request->dpi > 0 ? c->request->dpi : USUAL_IMAGE_DPI) / 96,
                      MAX_SHADING_SIDE / max(view->width, view->height));
    placed->image = (bitmap){(uint32_t)ceil(view->width * zoom),
                             (uint32_t)ceil(ceil(view->width * zoom) * view->height / view->width - 0.5), NULL};
    placed->image.height += placed->image.height == 0;
    rgba clear = figure->settings.picture_paper;
    clear.a = 0;
    return rasterise(gl, figure, view, (picture_options){clear, false}, &c->sheet->memory, &placed->image, error);
}

/* `inset` is the mark whose picture this is, or NULL. */
static bool draw_picture(const composer *c, const projection *view, const page_mark *inset, rasteriser *gl,
                         page_view *placed, burin_error *error) {
    bool is_drawn = true;
    if (c->request->format == FORMAT_PNG) {
        placed->image = (bitmap){(uint32_t)placed->size.x, (uint32_t)placed->size.y, NULL};
        is_drawn = rasterise(gl, c->figure, view, (picture_options){c->figure->settings.picture_paper, true},
                             &c->sheet->memory, &placed->image, error);
    } else if (c->request->format == FORMAT_DXF) {
        trace_for_cad(c->figure, view, inset, c->sheet, placed);
    } else {
        is_drawn = draw_vectors(c, view, inset, gl, placed, error);
    }
    double zoom = placed->image.width / view->width;
    if (is_drawn && inset && placed->image.pixels)
        clip_image_to_disc(&placed->image, scale2(inset->at, zoom), inset->size * zoom);
    return is_drawn;
}

static bool draw_insets(const composer *c, const projection *view, rasteriser *gl, page_view *placed,
                        burin_error *error) {
    for (size_t i = 0; i < placed->marks.count; i++) {
        page_mark mark = placed->marks.items[i];
        if (mark.shape != MARK_INSET)
            continue;
        vec2 corner;
        projection near = inset_projection(view, &mark, &corner);
        mark.at = sub2(mark.at, corner);
        PUSH(&c->sheet->memory, placed->insets,
             (page_view){.corner = add2(placed->corner, corner), .size = v2(near.width, near.height)});
        if (!draw_picture(c, &near, &mark, gl, &placed->insets.items[placed->insets.count - 1], error))
            return false;
    }
    return true;
}

static bool draw_view(const composer *c, const sheet_view *planned, rasteriser *gl, burin_error *error) {
    page *sheet = c->sheet;
    if (!(planned->size.x >= 1 && planned->size.y >= 1))
        return FAIL(error, SETTING, "the views do not fit the page at this scale");
    PUSH(&sheet->memory, sheet->views, (page_view){.corner = planned->corner, .size = planned->size});
    page_view *placed = &sheet->views.items[sheet->views.count - 1];
    projection view = placed_projection(&c->set, planned);
    add_view_marks(&c->set, planned, &view, &placed->marks);
    if (c->marks &&
        !draw_marks(c->marks, sheet->views.count - 1, &view, c->layout.margin, &sheet->memory, &placed->marks))
        WARN("in the view '%s', some marks overlap or leave the picture: it needs to be larger", planned->name);
    return draw_picture(c, &view, NULL, gl, placed, error) && draw_insets(c, &view, gl, placed, error);
}

static bool draw_page(composer *c, rasteriser *gl, burin_error *error) {
    if (c->frame.settings)
        draw_frame(c);
    for (const sheet_view *view = c->set.views.items; view != END_OF(c->set.views); view++)
        if (!show_view(&c->set, view, error) || !draw_view(c, view, gl, error))
            return false;
    remark_list remarks = c->marks ? remarks_on_marks(c->marks, &c->sheet->memory) : (remark_list){0};
    APPEND(&c->sheet->memory, c->sheet->remarks, remarks.items, remarks.count);
    return true;
}

bool compose_page(burin_figure *figure, const page_request *request, const char *const *views, size_t view_count,
                  view_chooser *choose, void *context, rasteriser *gl, page *sheet, burin_error *error) {
    assert(view_count == 1 || (view_count > 1 && request->sheet));
    *sheet = (page){.source = figure->source,
                    .memory = tool_arena(),
                    .pixel_ratio = request->format == FORMAT_PNG && request->dpi > 0 ? request->dpi / 96 : 1,
                    .in_millimetres = request->in_millimetres,
                    .inherits_colour = request->inherits_colour};
    composer c = {
        .figure = figure,
        .request = request,
        .sheet = sheet,
        .set = {.figure = figure, .request = request, .choose = choose, .context = context, .memory = &sheet->memory},
        .layout.set = &c.set};
    figure->pixel_ratio = sheet->pixel_ratio;
    figure->is_on_page = true;
    figure->fit_is_stale |= figure->frame != NULL;
    if (!measure_views(&c.set, views, view_count, error))
        return false;
    sheet->paper = figure->settings.picture_paper;
    sheet->ink = figure->settings.lines_colour;
    sheet->title = format_text(&sheet->memory, "%s", figure->settings.view_caption);
    c.frame = describe_frame(&c.set, sheet);
    bool is_drawn = size_page(&c, error) && draw_page(&c, gl, error);
    free_mark_plan(c.marks);
    return is_drawn;
}

void page_free(page *sheet) {
    for (page_view *view = sheet->views.items; view != END_OF(sheet->views); view++) {
        arena_free(&view->lines.memory);
        for (size_t i = 0; i < view->insets.count; i++)
            arena_free(&view->insets.items[i].lines.memory);
    }
    arena_free(&sheet->memory);
}
