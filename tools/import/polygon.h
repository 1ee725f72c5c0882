/* Cutting a face into triangles. */
#ifndef BURIN_POLYGON_H
#define BURIN_POLYGON_H

#include "format/base/arena.h"
#include "format/base/vector.h"

/* Writes up to count - 2 triples of corner numbers, wound as the outline is, and returns how many. The outline may
 * be concave or warped, repeat corners, and reach its holes by bridges. The triangles do not depend on where it
 * starts or which way it runs, so the two sides of a two-sided face come out alike. */
size_t triangulate(const vec3 *outline, uint32_t count, uint32_t *triangles, arena *scratch);

#endif
