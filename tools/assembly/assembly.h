/* How parts are joined, and how they come apart. */
#ifndef BURIN_ASSEMBLY_H
#define BURIN_ASSEMBLY_H

#include "tools/scene/scene.h"

#define BEST_VIEW "best"

/* Sets each part's explosion and departure, and adds joints and trails to the plate. The parts are identified by now.
 * If the style asks for the best view, its rules gain that view's direction.
 */
void plan_assembly(scene *source, plate *target);

#endif
