#include "tools/helpers/assimp_pose.h"

#include "tools/base/memory.h"

#include <string.h>

/* A point's weights add up to 1, but Assimp may leave out those after the first four. */
#define WEIGHT_SLACK 0.6

void apply_morph_targets(const struct aiMesh *mesh, vec3 *points) {
    for (unsigned i = 0; i < mesh->mNumAnimMeshes; i++) {
        const struct aiAnimMesh *shape = mesh->mAnimMeshes[i];
        if (shape->mWeight == 0 || !shape->mVertices || shape->mNumVertices != mesh->mNumVertices)
            continue;
        for (unsigned k = 0; k < mesh->mNumVertices; k++)
            points[k] = add_scaled(points[k], sub(vector_of(shape->mVertices[k]), vector_of(mesh->mVertices[k])),
                                   shape->mWeight);
    }
}

static const struct aiNode *find_below(const struct aiNode *node, const char *name) {
    const struct aiNode *found = strcmp(node->mName.data, name) == 0 ? node : NULL;
    for (unsigned i = 0; i < node->mNumChildren && !found; i++)
        found = find_below(node->mChildren[i], name);
    return found;
}

/* Assimp gives only a joint's name, which two figures may share, so the nearest to the mesh's node is taken. */
static bool find_joint_placement(const struct aiNode *node, const struct aiBone *bone, affine *placement) {
    const struct aiNode *joint = NULL;
    for (; node && !joint; node = node->mParent)
        joint = find_below(node, bone->mName.data);
    *placement = affine_of(&bone->mOffsetMatrix);
    for (const struct aiNode *above = joint; above; above = above->mParent) {
        affine local = affine_of(&above->mTransformation);
        *placement = affine_product(&local, placement);
    }
    return joint;
}

/* Assimp garbles weights that are not floats, and then all points follow the first joint. */
void apply_skin(const struct aiNode *node, const struct aiMesh *mesh, vec3 *points) {
    arena scratch = tool_arena();
    affine *joints = TAKE(&scratch, affine, mesh->mNumBones);
    vec3 *sums = TAKE_ZEROED(&scratch, vec3, mesh->mNumVertices);
    double *totals = TAKE_ZEROED(&scratch, double, mesh->mNumVertices);
    bool has_joints = true;
    for (unsigned i = 0; i < mesh->mNumBones; i++) {
        const struct aiBone *bone = mesh->mBones[i];
        has_joints &= find_joint_placement(node, bone, &joints[i]);
        for (unsigned k = 0; k < bone->mNumWeights; k++) {
            unsigned point = bone->mWeights[k].mVertexId;
            if (point >= mesh->mNumVertices)
                continue;
            sums[point] = add_scaled(sums[point], map_point(&joints[i], points[point]), bone->mWeights[k].mWeight);
            totals[point] += bone->mWeights[k].mWeight;
        }
    }
    bool has_weights = true;
    for (unsigned i = 0; i < mesh->mNumVertices; i++)
        has_weights &= fabs(totals[i] - 1) < WEIGHT_SLACK;
    for (unsigned i = 0; i < mesh->mNumVertices && has_joints; i++)
        points[i] = has_weights ? scale(sums[i], 1 / totals[i]) : map_point(&joints[0], points[i]);
    arena_free(&scratch);
}
