/* Where the views of a page go. They stand in a table whose columns and rows are as large as their largest view. */
#ifndef BURIN_SHEET_LAYOUT_H
#define BURIN_SHEET_LAYOUT_H

#include "tools/export/sheet_views.h"

/* Lengths are in pixels. */
typedef struct {
    view_set *set;
    vec2 total; /* of the columns and rows, in model units */
    vec2 cells; /* how many columns and rows have a view */
    vec2 corner, area;
    vec2 block;    /* what the title block takes from the bottom right of that area */
    double margin; /* round each view */
    double scale, pictorial_scale;
    double label_room; /* under a pictorial view whose scale is not that of the others */
} sheet_layout;

/* Gives each view its column and row, and fills `total` and `cells`. */
bool plan_table(sheet_layout *layout, burin_error *error);
/* At the layout's scales, with the room that its views ask for, and without margins. */
vec2 table_size(const sheet_layout *layout);
bool table_fits(const sheet_layout *layout);
/* Sets both scales to the largest at which the table fits. */
void fit_table(sheet_layout *layout);
/* Spare room is shared evenly, and borders fall on whole pixels. */
void place_views(const sheet_layout *layout);

#endif
