/* Cuts a square view down to the round inset of a detail. */
#ifndef BURIN_INSET_H
#define BURIN_INSET_H

#include "tools/export/page.h"

/* Paths and fills are cut, and not masked, so that plotters and editors get only what is seen. */
void clip_drawing_to_disc(drawing *lines, vec2 centre, double radius);
/* In the image's own pixels. */
void clip_image_to_disc(bitmap *image, vec2 centre, double radius);

#endif
