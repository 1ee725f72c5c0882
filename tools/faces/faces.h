/* Faces: which facets of a mesh lie on one plane, cylinder, cone, sphere, torus or free surface. */
#ifndef BURIN_FACES_H
#define BURIN_FACES_H

#include "tools/base/moments.h"
#include "tools/lines/features.h"
#include "tools/scene/scene.h"

/* Geometry is in the repaired mesh's space. Each face is connected across edges. */
typedef struct {
    ARRAY(face_geometry) list;
    uint32_t *of_facets;
    bool is_from_file;
} face_map;

/* These two give every facet a face, in the memory of `found`. The first takes a CAD file's own, and joins neighbours
 * that lie on one surface. The second works them out from the triangles. */
face_map take_cad_faces(const features *found);
face_map recover_faces(const features *found);

/* Decides again which bends are creases: the true edges between faces, and nothing within one. */
void follow_faces(features *found, const face_map *faces);

/* The outward normal of the surface at a corner: the file's own, or that of its recovered face. Zero if it is not
 * known. */
vec3 true_normal(const features *found, const face_map *faces, uint32_t corner);
/* For each shell, whether it is a scan or a sculpted shape, and not a made one. */
bool *find_sculpted_shells(const features *found, const face_map *faces, arena *memory);

/* The unit normal of a face's surface at a point near it: away from the axis or centre, or out of a torus's tube. Zero
 * for a free surface, and on the axis. */
vec3 surface_normal(const face_geometry *face, vec3 point);
/* How far a point is from the surface, along that normal. Zero for a free surface. */
double surface_height(const face_geometry *face, vec3 point);

/* Whether the face of a triangle is round, and has the solid outside it, as a hole has. */
bool is_hollow(const scene_mesh *mesh, uint32_t triangle);

static inline vec3 triangle_centre(const repaired_mesh *mesh, uint32_t triangle) {
    return centroid(
        (vec3[]){point_at(mesh, triangle * 3), point_at(mesh, triangle * 3 + 1), point_at(mesh, triangle * 3 + 2)});
}

#endif
