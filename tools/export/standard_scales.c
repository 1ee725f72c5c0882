/* The scales of a sheet that has a title block. */
#include "tools/export/sheet_frame.h"

/* The pictorial view may be drawn at this share of the scale of the others, if that lets those be larger. It is one
 * step of the standard scales. */
#define SMALLEST_PICTORIAL 0.4
/* In mm. */
#define LABEL_SIZE 4.2
/* Scales are tried from the largest that could fit, through two powers of ten. */
enum { MAX_TRIES = 16 };

/* The next scale below, of those whose larger term starts with one of the figures. */
static double next_below(double ratio, const double *figures, size_t count) {
    double limit = ratio * (1 - 1e-9);
    double decade = pow(10, floor(fabs(log10(limit))));
    double best = 0;
    for (size_t i = 0; i <= count; i++) {
        double term = decade * (i < count ? figures[i] : 10);
        double tried = limit > 1 ? term : 1 / term;
        best = tried <= limit ? max(tried, best) : best;
    }
    return best;
}

static double standard_below(double ratio) {
    static const double figures[] = {1, 2, 5};
    return next_below(ratio, figures, COUNT_OF(figures));
}

/* Nobody measures a pictorial view, so it can take the scales between. */
static double pictorial_below(double ratio) {
    static const double figures[] = {1, 1.5, 2, 2.5, 3, 4, 5, 6, 8};
    return next_below(ratio, figures, COUNT_OF(figures));
}

static bool fit_pictorial(sheet_layout *layout, double full_size, bool may_differ) {
    layout->pictorial_scale = layout->scale;
    if (table_fits(layout) || !may_differ)
        return table_fits(layout);
    layout->label_room = millimetres(layout->set->figure, 1.5 * LABEL_SIZE);
    for (int i = 0; i < MAX_TRIES; i++) {
        layout->pictorial_scale = pictorial_below(layout->pictorial_scale / full_size) * full_size;
        if (layout->pictorial_scale < SMALLEST_PICTORIAL * layout->scale * (1 - 1e-9))
            break;
        if (table_fits(layout))
            return true;
    }
    layout->pictorial_scale = layout->scale;
    return false;
}

void choose_standard_scales(sheet_layout *layout, double full_size, double given, bool may_differ) {
    bool has_square_view = false;
    for (const sheet_view *view = layout->set->views.items; view != END_OF(layout->set->views); view++)
        has_square_view |= !view->is_pictorial;
    may_differ &= has_square_view;
    if (given > 0) {
        layout->scale = given;
        fit_pictorial(layout, full_size, may_differ);
        return;
    }
    fit_table(layout);
    if (!(layout->scale > 0))
        return;
    layout->scale *= (1 + 1e-6) / SMALLEST_PICTORIAL;
    for (int i = 0; i < MAX_TRIES; i++) {
        layout->scale = standard_below(layout->scale / full_size) * full_size;
        if (fit_pictorial(layout, full_size, may_differ))
            return;
    }
}

const char *scale_text(arena *memory, double ratio) {
    double term = ratio >= 1 ? ratio : 1 / ratio;
    const char *figures = term < 1000 ? format_text(memory, "%.4g", term) : format_text(memory, "%.0f", term);
    return ratio >= 1 ? format_text(memory, "%s:1", figures) : format_text(memory, "1:%s", figures);
}

void label_pictorial_scale(const sheet_layout *layout, double full_size, page *sheet) {
    double size = millimetres(layout->set->figure, LABEL_SIZE);
    for (const sheet_view *view = layout->set->views.items; view != END_OF(layout->set->views); view++)
        if (view->scale != layout->scale && view->aim.distance == 0)
            PUSH(&sheet->memory, sheet->legend,
                 (page_mark){.shape = MARK_TEXT,
                             .layer = "view-scale",
                             .at = v2(view->centre.x, view->centre.y + drawn_size(view).y * view->scale / 2 +
                                                          view->after.y + 1.5 * size),
                             .size = size,
                             .colour = sheet->ink,
                             .text = scale_text(&sheet->memory, view->scale / full_size),
                             .alignment = ALIGN_CENTRE});
}
