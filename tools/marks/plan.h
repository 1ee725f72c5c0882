/* What laying out for a page and baking for the players share. */
#ifndef BURIN_MARK_PLAN_H
#define BURIN_MARK_PLAN_H

#include "tools/marks/layout.h"
#include "tools/marks/marks.h"

typedef struct {
    arena memory;
    sight seen;
    ARRAY(sighted_mark) items;
} plan_view;

struct mark_plan {
    arena memory;
    const burin_figure *figure;
    plan_request request;
    resolved_marks marks;
    bool *is_drawn; /* for each mark */
    plan_view *views;
    bool is_shared_out;
};

/* The picture at 96 pixels to the inch. It may not grow, and its type has its full size. */
canvas make_canvas(mark_plan *plan, size_t view, const projection *picture, double margin, arena *memory);
/* The figure's fitted extent in a picture. */
box3 fitted_box(const burin_figure *figure, const projection *picture);
/* Round that and all the marks. */
box3 box_with_marks(const canvas *on, const mark_layout *laid);
/* Where the picture may not grow, type shrinks until all is legible, or is small. */
mark_layout lay_out_view(mark_plan *plan, size_t view, canvas *on, const mark_list *others, double pixel_ratio);
/* A mark's strokes, after the paper that must lie under them. On a screen, they may come to lie over anything. */
stroke_list strokes_with_halos(const canvas *on, const placed_mark *placed, bool is_on_screen);

bool bake_marks(plate *target, const plate *opened, burin_error *error);

#endif
