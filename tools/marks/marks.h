/* Notes, arrows, details and dimensions: checking them, laying them out on a page, and baking them for the players. */
#ifndef BURIN_MARKS_H
#define BURIN_MARKS_H

#include "runtime/pose/figure.h"
#include "tools/style/mark_rules.h"

/* Makes sure that each of the plate's marks has its anchor, and with `bakes` lays them out for the players, in every
 * view. An error names the section, and its file and line if it is among the `written` rules. */
bool settle_marks(plate *target, const mark_rule_list *written, bool bakes, burin_error *error);

/* The marks of some views of one figure. */
typedef struct mark_plan mark_plan;

typedef struct {
    const char *const *views; /* their names */
    size_t view_count;
    bool is_sheet;           /* a mark that names no view goes into the one that suits it best */
    const char *stated_unit; /* such as "mm", if the page says that for all its dimensions; else NULL */
} plan_request;

/* In pixels, beyond the figure's fitted extent: to the left and above, and to the right and below. */
typedef struct {
    vec2 before, after;
} mark_room;

typedef ARRAY(const char *) remark_list;

/* The figure must have been on a page since it was last fitted. `*plan` is NULL if those views have no marks. */
bool plan_marks(const burin_figure *figure, plan_request request, mark_plan **plan, burin_error *error);
/* Accepts NULL. */
void free_mark_plan(mark_plan *plan);

/* For each of these the figure must be updated, and in that view. Survey every view of a sheet before the rest. */
void survey_marks(mark_plan *plan, size_t view);
/* What they would need if the picture could grow. `others` are its page marks so far, which they keep clear of. */
mark_room room_for_marks(mark_plan *plan, size_t view, const projection *picture, double margin,
                         const mark_list *others);
/* Lays them out within the picture, clear of the page marks in the list, and appends them to it. Returns false if even
 * in small type some overlap or leave the picture. */
bool draw_marks(mark_plan *plan, size_t view, const projection *picture, double margin, arena *memory,
                mark_list *marks);
/* Once all views are drawn: a sentence for each section that is left out, where the user would wonder why. */
remark_list remarks_on_marks(const mark_plan *plan, arena *memory);

#endif
