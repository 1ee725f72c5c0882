/* From a model to a plate. */
#ifndef BURIN_COMPILE_H
#define BURIN_COMPILE_H

#include "tools/rounds/rounds.h"
#include "tools/scene/scene.h"

/* What a plate may go without when it is made in memory for one use. */
enum {
    NEEDS_ORDER = 1,
    NEEDS_METAL = 2,
    NEEDS_PROTOTYPES = 4,
    NEEDS_EXPLOSION = 8,
    NEEDS_SHADING = 16,
    NEEDS_EVERYTHING = 31
};

/* Fills the sections of `layout`. It uses up the model's meshes. Close the plate with burin_close. NULL on failure. */
plate *compile_model(model *source, const rule_list *rules, plate_layout layout, int needs, burin_error *error);

/* Repairs each mesh, finds its lines, and places the parts. Frees the model's meshes as it goes.
 * `ordered` asks for triangles in vertex-cache order. */
void build_scene(scene *target, model *source, bool ordered);
/* These two fill all of `target` but its segments, limits and tree. The first does what needs no lines, and returns the
 * order of the triangles, which the second frees. */
uint64_t *start_surface(const repaired_mesh *mesh, bool ordered, scene_mesh *target);
void finish_surface(const features *found, const face_map *faces, uint64_t *order, scene_mesh *target);

/* A triangle's material, above the two bits of its group's flags. */
uint32_t group_rank(const repaired_mesh *mesh, uint32_t triangle);
void add_round_lines(const features *found, const round_lines *rounds, scene_mesh *target);

/* Appends the records of a mesh's faces, rounded so that those on one axis repeat it. `step` is the mesh's grid. */
void store_faces(const scene_mesh *mesh, float step, plate *target);

/* Chooses the grid of a packed plate, and moves the scene's origin and each mesh's onto it. Returns its step in plate
 * space, and fills `steps` with each mesh's. */
float settle_grid(scene *target, float *steps);

/* Adds the summary and the measures, from the scene and from the plate's line textures. */
void summarise(const scene *source, plate *target);

#endif
