/* Globs that name given parts of a plate, for the styles that Burin writes. */
#ifndef BURIN_PART_GLOBS_H
#define BURIN_PART_GLOBS_H

#include "style/style.h"

/* It matches this part and those below it, and no others. It can stand in a style file with no quotes. */
const char *glob_of_part(const plate *source, uint32_t part, arena *memory);
/* The same for several, with commas between, in their order as far as one glob does not serve for some. */
const char *globs_of_parts(const plate *source, const uint32_t *parts, size_t count, arena *memory);

#endif
