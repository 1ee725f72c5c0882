/* Which side of a finished object is its front. */
#ifndef BURIN_FRONT_H
#define BURIN_FRONT_H

#include "runtime/pose/figure.h"

/* Toward the eye: the usual view, or its mirror image in some axes. The figure is updated. */
vec3 front_corner(const burin_figure *figure);

#endif
