/* The borders of the round faces that a view sees end on. They are circles on the page, as the plate's faces tell, so
 * they need no guessing from their chords. */
#ifndef BURIN_ROUND_EDGES_H
#define BURIN_ROUND_EDGES_H

#include "tools/export/strand.h"

/* Ends are in view space. The edges of one face share `round`, which lives in the set's memory. */
typedef void round_edge_visitor(void *context, vec3 a, vec3 b, uint32_t part, const known_circle *round);

/* Cylinders come first. It also fills the set's circles and flanks. The view must be orthographic. */
void visit_round_edges(strand_set *set, const burin_figure *figure, round_edge_visitor *visit, void *context);

#endif
