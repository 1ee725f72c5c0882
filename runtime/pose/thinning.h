/* Clean ink, by size on the page: crowded lines are left out, and small things get a lighter outline. It depends on the
 * scale alone and not on the direction of view, so nothing flickers as a figure turns. */
#ifndef BURIN_THINNING_H
#define BURIN_THINNING_H

#include "runtime/pose/lines.h"

/* For one part in one view. Lengths are codes, as in plate_spacing; 0 thins nothing. */
typedef struct {
    uint32_t min_gaps[2];  /* SPACING_ANY and SPACING_ALIKE */
    uint32_t min_sizes[2]; /* for a middling outline, and for a heavy one */
    uint32_t girth;        /* of the part */
    float min_drop;        /* see figure_line */
} thinning;

thinning thinning_for(const burin_figure *figure, const projection *view, uint32_t part);
/* For a silhouette that is no line of the mesh. */
plate_spacing smooth_edge_spacing(const plate *source, const plate_mesh *mesh, plate_edge edge);
/* Sets the line's `is_crowded`, `min_drop`, `fineness` and `lightness`. */
void thin_line(const thinning *limits, plate_spacing spacing, figure_line *line);

#endif
