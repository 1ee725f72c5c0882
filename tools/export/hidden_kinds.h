/* Which kinds of part a picture fails to show. */
#ifndef BURIN_HIDDEN_KINDS_H
#define BURIN_HIDDEN_KINDS_H

#include "runtime/pose/figure.h"

/* A part of the largest kind of which every unit is mostly hidden in the updated figure; NONE if there is none. */
uint32_t find_hidden_kind(const burin_figure *figure);

#endif
