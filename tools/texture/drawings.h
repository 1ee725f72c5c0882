/* People and trees, drawn as a pen would. */
#ifndef BURIN_DRAWINGS_H
#define BURIN_DRAWINGS_H

#include "format/plate.h"

enum { DRAWING_VARIANTS = 4 };

/* Append marks to the plate, and return a prop with just their ranges set. Each variant differs. */
plate_prop draw_person(plate *target, int variant);
plate_prop draw_tree(plate *target, int variant, uint64_t seed);

#endif
