/* The axes of holes and shafts. */
#ifndef BURIN_CENTRE_LINES_H
#define BURIN_CENTRE_LINES_H

#include "tools/scene/scene.h"

bool asks_for_centre_lines(const rule_list *rules);
/* Adds a curve of the kind LINE_CENTRE to each mesh, for each axis that its faces go round. */
void add_centre_lines(scene *target);

#endif
