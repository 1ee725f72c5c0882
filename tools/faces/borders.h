/* The bends between faces, for the stages of follow_faces. */
#ifndef BURIN_BORDERS_H
#define BURIN_BORDERS_H

#include "tools/faces/faces.h"

static inline const face_geometry *face_beside(const features *found, const face_map *faces, const bend *edge,
                                               int side) {
    return &faces->list.items[faces->of_facets[bend_facet(found, edge, side)]];
}
static inline bool is_border(const features *found, const face_map *faces, const bend *edge) {
    return face_beside(found, faces, edge, 0) != face_beside(found, faces, edge, 1);
}

/* Between the two surfaces: the lesser of its two ends', since a normal means little at a pole. NaN if it is not known.
 */
double true_angle(const features *found, const face_map *faces, const bend *edge);

/* Numbers some bends by the edge of the solid that each is a step of: those that join up between the same two faces. */
uint32_t *chain_borders(const features *found, const face_map *faces, index_array borders, arena *scratch);

/* How much of `angle` at a bend of a bare mesh could be no more than the tessellation of a smooth surface. */
double tessellation_angle(const features *found, const face_map *faces, const bend *edge, double angle);

/* Of a bare mesh; `degrees` is as count_lines_at_points gives it. */
void drop_weak_forks(features *found, const face_map *faces, uint32_t *degrees);

/* Adds the true edges of a bare mesh that are below the crease angle. */
void crease_shallow_edges(features *found, const face_map *faces);

#endif
