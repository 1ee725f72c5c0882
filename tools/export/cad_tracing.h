/* Tracing a view for DXF, which is not bound to any page's pixels. */
#ifndef BURIN_CAD_TRACING_H
#define BURIN_CAD_TRACING_H

#include "tools/export/page.h"

/* Fills the lines, curves, origin and magnification of `placed`, and with the first view the page's scale. `inset` is
 * the mark whose picture this is, or NULL. The figure's looks are changed until it gets its next view. */
void trace_for_cad(burin_figure *figure, const projection *view, const page_mark *inset, page *sheet,
                   page_view *placed);

#endif
