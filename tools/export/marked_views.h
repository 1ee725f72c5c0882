/* The notes, arrows, details and dimensions of a page's views. With no plan, there are none. */
#ifndef BURIN_MARKED_VIEWS_H
#define BURIN_MARKED_VIEWS_H

#include "tools/export/sheet_layout.h"
#include "tools/marks/marks.h"

/* Sizes the page and places its views, with the room that each asks for. `shape` is the size that the table would
 * like, for a page that has none of its own. */
typedef bool page_sizer(void *context, vec2 shape, burin_error *error);

/* For measured views. `stated_unit` is what a title block says, or NULL. Free the plan also after a failure. */
bool plan_view_marks(const view_set *set, const char *stated_unit, mark_plan **plan, burin_error *error);
/* Adds to each view's room what its marks need, as far as the page allows. The page must have been sized once. */
bool make_room_for_marks(mark_plan *plan, sheet_layout *layout, page_sizer *resize, void *context, burin_error *error);
/* Appends the balloons and cutting lines of the view that is shown. */
void add_view_marks(const view_set *set, const sheet_view *view, const projection *seen, mark_list *marks);

#endif
