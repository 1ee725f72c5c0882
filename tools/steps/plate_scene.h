/* The geometry of a plate in the form that bodies and joints are found from. */
#ifndef BURIN_PLATE_SCENE_H
#define BURIN_PLATE_SCENE_H

#include "tools/scene/scene.h"

/* It borrows from the plate, which has the arrays of the mapped layout. Free it with scene_free. */
scene scene_of_plate(const plate *source, int up);

#endif
