/* A sheet's border and title block, and the standard scales. Lengths are in pixels. */
#ifndef BURIN_SHEET_FRAME_H
#define BURIN_SHEET_FRAME_H

#include "tools/export/sheet_layout.h"

/* In mm, from the edge of the paper. */
#define BORDER_INSET 10.0
/* In type sizes. */
#define CAPITAL_HEIGHT 0.72

enum { TITLE_BLOCK_AUTO, TITLE_BLOCK_OFF, TITLE_BLOCK_ON };

static inline bool has_title_block(const style *settings) {
    return settings->sheet_title_block == TITLE_BLOCK_AUTO ? settings->sheet_title[0] || settings->sheet_fields[0]
                                                           : settings->sheet_title_block == TITLE_BLOCK_ON;
}
static inline bool is_framed(const style *settings) {
    return settings->sheet_border || has_title_block(settings);
}

typedef struct {
    const style *settings; /* NULL if the page has neither border nor title block */
    sheet_kind projection;
    const char *title, *scale, *unit;
    box3 inside; /* what the border encloses */
} sheet_frame;

/* Fills all but `scale` and `inside`. A title becomes that of the file too. */
sheet_frame describe_frame(const view_set *set, page *sheet);
/* It needs no `scale`. */
vec2 title_block_size(const sheet_frame *frame, const page *sheet);
/* These append to the sheet's legend. */
void draw_border(const sheet_frame *frame, page *sheet);
void draw_title_block(const sheet_frame *frame, page *sheet);

/* Sets the layout's scale to the largest of ISO 5455 that fits, unless it is given. The pictorial view gets a smaller
 * one if it must, and then a label that says so. `full_size` is the scale at 1:1. */
void choose_standard_scales(sheet_layout *layout, double full_size, double given, bool may_differ);
void label_pictorial_scale(const sheet_layout *layout, double full_size, page *sheet);
/* As "1:2" or "5:1". */
const char *scale_text(arena *memory, double ratio);

#endif
