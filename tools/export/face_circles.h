/* The true circle of a cylinder or a sphere. A face's record is rounded, but its vertices lie on the surface. */
#ifndef BURIN_FACE_CIRCLES_H
#define BURIN_FACE_CIRCLES_H

#include "tools/export/curve.h"

/* In pixels along all three axes. A cylinder's axis runs along z. */
typedef struct {
    ARRAY(vec3) corners; /* three for each triangle */
    ARRAY(vec3) border;  /* two for each edge of it that does not run along z */
    vec3 centre;         /* as recorded */
    double radius;
    double noise;        /* how far a vertex may be off the surface */
    double record_error; /* and the record */
} seen_face;

known_circle circle_of_cylinder(const seen_face *face);
/* It reaches only into the sectors where the face comes near to its outline. */
known_circle circle_of_sphere(const seen_face *face);

#endif
