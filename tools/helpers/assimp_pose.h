/* Puts the points of a glTF mesh where its morph targets and skin take them. */
#ifndef BURIN_ASSIMP_POSE_H
#define BURIN_ASSIMP_POSE_H

#include "format/base/vector.h"

#include <assimp/scene.h>

static inline vec3 vector_of(struct aiVector3D v) {
    return v3(v.x, v.y, v.z);
}

static inline affine affine_of(const struct aiMatrix4x4 *m) {
    return (affine){v3(m->a1, m->b1, m->c1), v3(m->a2, m->b2, m->c2), v3(m->a3, m->b3, m->c3), v3(m->a4, m->b4, m->c4)};
}

/* `points` has one for each of the mesh's vertices. */
void apply_morph_targets(const struct aiMesh *mesh, vec3 *points);
/* Moves the points into the model's space, unless a joint is missing from the scene. `node` holds the mesh. */
void apply_skin(const struct aiNode *node, const struct aiMesh *mesh, vec3 *points);

#endif
