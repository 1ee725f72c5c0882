/* Strands: a mesh's lines in runs that a reader would take for one stroke each. Crowded lines are thinned out a whole
 * strand at a time. */
#ifndef BURIN_STRANDS_H
#define BURIN_STRANDS_H

#include "tools/scene/scene.h"

/* One edge or curve of a strand. */
typedef struct {
    vec3 a, b;
    float3 sides[2];  /* the normals of its two faces */
    uint32_t *record; /* where its spacing goes */
    uint32_t strand;
} strand_step;

typedef struct {
    plate_range steps;
    line_kind kind;
    double length;
    double network_size; /* of all the edges that it is joined to */
    bool is_concave;
} strand;

typedef struct {
    ARRAY(strand_step) steps;
    ARRAY(strand) strands;
} strand_list;

/* Of creases, material borders and round lines. The mesh's `spacings` must be there to point into. */
strand_list find_strands(scene_mesh *mesh, arena *memory);

/* The lengths between which lines may be thinned in some picture of a scene. */
typedef struct {
    double line_gap, point_gap, detail, narrowest;
} spacing_limits;

/* In scene space, once any explosion is planned. */
spacing_limits find_spacing_limits(const scene *source);
/* Gives each line its spacing; see plate_spacing. `scale` is that of the largest part that places the mesh. */
void space_lines(scene_mesh *mesh, spacing_limits limits, double scale);

#endif
