/* From a glob to all its parts, and from parts to the globs for a style that Burin writes. */
#ifndef BURIN_PART_GLOBS_H
#define BURIN_PART_GLOBS_H

#include "style/style.h"

/* Sets a flag for each part to what part_matches says of one glob, in a time that follows the count of parts. */
void find_matches(const plate *source, const char *glob, bool *matches, arena *memory);

/* It matches this part and those below it, and no others. It can stand in a style file with no quotes. */
const char *glob_of_part(const plate *source, uint32_t part, arena *memory);
/* The same for several, with commas between, in their order as far as one glob does not serve for some. */
const char *globs_of_parts(const plate *source, const uint32_t *parts, size_t count, arena *memory);

#endif
