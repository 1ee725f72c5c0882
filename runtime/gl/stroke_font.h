/* A font of pen strokes for plain text, which then needs no outlines in a plate. */
#ifndef BURIN_STROKE_FONT_H
#define BURIN_STROKE_FONT_H

#include <stdbool.h>

enum { STROKE_UNITS_PER_EM = 100 };

/* A path is a run of steps, each a letter and a point, with y up from the baseline. M moves and L draws a line. H and V
 * draw a quarter of an ellipse that sets out horizontally or vertically. Q has a control point before its point. */
typedef struct {
    int advance;
    const char *path;
    bool is_missing; /* the font lacks the character, and this is an empty box */
} stroke_glyph;

/* Steps over one character of UTF-8. */
stroke_glyph next_stroke_glyph(const char **text);
/* Whether the font has every character. */
bool is_plain_text(const char *text);

#endif
