/* Boxes that can be searched while more are added. */
#ifndef BURIN_BOX_PILE_H
#define BURIN_BOX_PILE_H

#include "tools/base/bvh.h"

enum { PILE_TREES = 32 };

/* Start with the arena alone. */
typedef struct {
    arena *memory;
    ARRAY(box3) boxes;
    index_array labels, found;
    bvh trees[PILE_TREES]; /* over runs of boxes, each less than half as long as the one before */
    size_t ends[PILE_TREES];
    int tree_count;
    size_t scanned; /* boxes looked at one by one, since the last tree was built */
} box_pile;

void pile_add(box_pile *pile, box3 box, uint32_t label);
/* Replaces `labels` by those of the boxes that meet one, in the pile's memory. */
void pile_search(box_pile *pile, box3 box, index_array *labels);
/* How far a box must go along a direction, from `travel` on, to be a gap clear of a pile whose labels count its boxes.
 * `near` is scratch. */
double clear_travel(box_pile *pile, box3 box, vec3 direction, double travel, double gap, index_array *near);

#endif
