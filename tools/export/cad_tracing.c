#include "tools/export/cad_tracing.h"

#include "tools/export/inset.h"
#include "tools/export/sheet_views.h"

/* In pixels. The tracer joins what lies within 1e-5 of the page, so a longer side gains nothing. The plate's rounding
 * must stay well within what the fitting of curves allows for. */
#define LONGEST_SIDE 20000.0
#define MAX_ROUNDING 0.1

/* Takes away whatever changes a line for the eye's sake. */
static void use_plain_lines(burin_figure *figure) {
    for (look *dress = figure->looks.items; dress != END_OF(figure->looks); dress++) {
        dress->settings.sketch_amount = 0;
        dress->settings.lines_thinning = false;
        dress->settings.lines_weight = WEIGHT_UNIFORM;
    }
}

/* A cylinder between two fillets that is seen end on has no silhouette where its facets lean toward the eye, but it has
 * tangent lines. Returns whether the style draws those anyway. */
static bool lend_tangent_lines(burin_figure *figure) {
    for (look *dress = figure->looks.items; dress != END_OF(figure->looks); dress++)
        if (dress->settings.lines_tangent)
            return true;
    for (look *dress = figure->looks.items; dress != END_OF(figure->looks); dress++)
        dress->pens[LINE_TANGENT] = dress->pens[LINE_SILHOUETTE];
    return false;
}

static projection magnified(projection view, double factor) {
    view.scale *= factor;
    view.centre = scale2(view.centre, factor);
    view.width = max(view.width * factor, 1);
    view.height = max(view.height * factor, 1);
    view.pixel_ratio *= factor;
    return view;
}

void trace_for_cad(burin_figure *figure, const projection *view, const page_mark *inset, page *sheet,
                   page_view *placed) {
    double factor = min(LONGEST_SIDE / max(view->width, view->height),
                        max(MAX_ROUNDING / (figure_tolerance(figure) * view->scale), 1));
    projection fine = magnified(*view, factor);
    vec3 origin = to_view(view, scale(figure->source->summary.items->origin, -1));
    placed->magnification = factor;
    placed->origin = flatten(project(view, v3(origin.x, origin.y, 0)));
    if (placed == sheet->views.items)
        sheet->scale = view->scale;
    use_plain_lines(figure);
    placed->has_tangent_lines = lend_tangent_lines(figure);
    placed->lines = trace_figure(figure, &fine, false);
    if (inset)
        clip_drawing_to_disc(&placed->lines, scale2(inset->at, factor), inset->size * factor);
    clear_cutting_lines(&placed->marks, factor, &placed->lines);
    placed->curved = fit_true_curves(figure, &fine, &placed->lines, &sheet->memory);
}
