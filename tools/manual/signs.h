/* The frames, arrows and scale bar of a manual. Each adds marks to a page's own, in its ink. Lengths are in pixels. */
#ifndef BURIN_SIGNS_H
#define BURIN_SIGNS_H

#include "tools/export/page.h"

typedef struct {
    vec2 corner, size;
} page_box;

/* In mm. */
enum { SCALE_BAR_LENGTH = 50, SCALE_BAR_WIDTH = 60, SCALE_BAR_HEIGHT = 9 };

/* With clear paper. Call page_free afterwards. */
page blank_page(const plate *source, vec2 size, rgba ink);

void draw_line(page *sheet, vec2 from, vec2 to, double width);
/* In dots and dashes. */
void draw_centre_line(page *sheet, vec2 from, vec2 to);
/* One line of digits and signs, whose middle is level with `at`. */
void draw_figures(page *sheet, const char *text, vec2 at, double size, text_alignment alignment, bool is_bold);
/* About how wide those are, erring on the wide side. */
double figures_width(const char *text, double size);
/* A dashed one stands for a sub-assembly. */
void draw_frame(page *sheet, page_box box, double radius, double width, bool is_dashed);
/* A number in a ring, as in a balloon. */
void draw_ringed(page *sheet, uint32_t number, vec2 centre, double radius);
/* An L-shaped key with a hexagon by its short end, in a box twice as wide as it is high. */
void draw_hex_key(page *sheet, vec2 corner, double height);
/* To the right, about `middle`. */
void draw_arrow(page *sheet, vec2 middle, double length);
/* An arch for turning over, and a ring about the upright for turning round. */
void draw_turning_arrow(page *sheet, vec2 middle, double radius, bool is_over);
/* At true size, with mm above it and inches below. */
void draw_scale_bar(page *sheet, vec2 corner);

#endif
