/* Spares: parts that fill the place of another, as a second make of pulley does. Left in their stack they would read as
 * one more part to put in, so each becomes an island, which stands beside what it may replace. */
#ifndef BURIN_SPARES_H
#define BURIN_SPARES_H

#include "tools/assembly/explosion.h"

/* Drops the joints between spares and the rest, but for what hangs on a spare alone. Returns, for each island, the body
 * beside which it should stand and its own body that should stand there, as `fixed` and `moved`; NONE for most. */
parting *part_spares(joint_graph *graph, arena *memory);
/* Adds to the offsets of those islands' bodies, once all others have their places. `view` is right, up and toward the
 * eye. */
void place_spares(const joint_graph *graph, const parting *spares, const trail_array *trails, const vec3 view[3],
                  vec3 *offsets);

#endif
