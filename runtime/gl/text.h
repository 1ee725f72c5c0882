/* Text on the screen. It is painted on the CPU, and laid over the picture. Pixels count from the viewport's top left,
 * and blending must be on. */
#ifndef BURIN_GL_TEXT_H
#define BURIN_GL_TEXT_H

#include "runtime/gl/renderer.h"
#include "runtime/gl/typesetting.h"

/* Draws those of the marks that are text. In the web player, the page does. */
void draw_text_marks(renderer *r, const mark_list *marks);

/* These need no figure: only the renderer's stream, and its empty vertex array. `mark` gives all but the words. */
void draw_row(renderer *r, const text_row *row, const page_mark *mark);
void draw_panel(renderer *r, vec2 corner, vec2 size, rgba colour);

#endif
