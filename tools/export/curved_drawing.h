/* A drawing's paths and loops as lines, arcs and cubics. */
#ifndef BURIN_CURVED_DRAWING_H
#define BURIN_CURVED_DRAWING_H

#include "tools/export/curve.h"
#include "tools/trace/trace.h"

/* In a range, each curve starts exactly where the one before ends, and the last of a closed path or loop ends where the
 * first starts. To allow that, an arc's ends may lie a few hundredths of a pixel off its ellipse. No range is empty. */
typedef struct {
    curve_array curves;
    plate_range *paths, *loops; /* for each of the drawing's; NULL when it keeps to straight segments */
    circle_array circles;       /* these two come from fit_true_curves alone */
    flank_array flanks;
} curved_drawing;

/* `lines` must have been traced from this figure in this view. */
curved_drawing fit_curves(const burin_figure *figure, const projection *view, const drawing *lines, arena *memory);
/* For what will be measured or cut. It takes circles from the plate's faces where it can, and makes no cubics: what is
 * no arc keeps the mesh's own chords. */
curved_drawing fit_true_curves(const burin_figure *figure, const projection *view, const drawing *lines, arena *memory);

#endif
