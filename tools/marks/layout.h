/* Chooses how each mark of a view is drawn, so that they keep clear of the drawing and of each other. */
#ifndef BURIN_MARK_LAYOUT_H
#define BURIN_MARK_LAYOUT_H

#include "tools/marks/blots.h"

typedef struct {
    sighted_mark *item;
    stroke_list strokes;
    blot_list blots; /* one for each stroke */
    box3 bounds;
    double own_cost, column;
    size_t way, way_count;
    size_t settled_way; /* once it is not NO_WAY, the other ways are those of its words */
    float *least_costs; /* for each way, what it is known to cost at least, apart from the other marks */
    bool is_placed;
} placed_mark;

typedef struct {
    ARRAY(placed_mark) marks; /* those that are outside the picture are not placed */
    bool is_legible;          /* no text or inset overlaps another, or leaves the picture */
    bool is_hasty;            /* there are so many marks that the search was cut short */
} mark_layout;

extern const form_methods *const mark_forms[MARK_FORMS];

/* Takes the items that have any fitness. `others` are page marks that are there already, such as balloons, with
 * `pixel_ratio` pixels to one of the canvas's. All comes from the canvas's memory. */
mark_layout lay_out_marks(const canvas *on, sighted_mark *items, size_t count, const mark_list *others,
                          double pixel_ratio);

#endif
