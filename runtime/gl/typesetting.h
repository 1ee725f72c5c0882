/* Sets text in rows. What the lettering has comes from its outlines, and the rest from the font of strokes. Lengths are
 * in ems. Nothing is allocated. */
#ifndef BURIN_TYPESETTING_H
#define BURIN_TYPESETTING_H

#include "format/lettering.h"

enum { MAX_WORDS_IN_ROW = 256 };

/* How much wider bold strokes are set. */
#define BOLD_STRETCH 1.12

typedef struct {
    shaped_word shaped;        /* a word of strokes has its width alone */
    const char *letters, *end; /* of a word of strokes, or NULL */
    bool is_right_to_left;
} row_word;

/* The words go from left to right. */
typedef struct {
    stream outlines;
    double width;
    int count;
    bool is_bold;
    row_word words[MAX_WORDS_IN_ROW];
} text_row;

/* Start with `font`, `text` and `is_bold`. */
typedef struct {
    lettering font;
    const char *text; /* what is still to be set, after the words of `shaped` */
    bool is_bold, has_begun;
    shaped_text shaped;
} typesetter;

/* Takes as many words as fit into `room`, and at least one. False if there are no more. */
bool next_row(typesetter *setter, double room, text_row *row);

/* How much of each pixel is covered. A row of pixels has `width` + 2 numbers, of which the last two are spare. */
typedef struct {
    float *cover;
    int width, height;
    vec2 origin, right, down; /* in pixels: the left end of the baseline, and an em in either direction */
} text_canvas;

/* Fills all of the canvas. */
void paint_row(const text_row *row, const text_canvas *canvas);

#endif
