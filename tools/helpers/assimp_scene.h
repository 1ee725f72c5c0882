/* From Assimp's scene to a model. */
#ifndef BURIN_ASSIMP_SCENE_H
#define BURIN_ASSIMP_SCENE_H

#include "tools/import/texture.h"

#include <assimp/scene.h>

/* `format` is the file's usual extension, in lower case. Bad data ends the program with a reply that says so. */
void convert_scene(const struct aiScene *scene, const char *path, const char *format, model *target);

/* No pixels if the bytes are no image. */
bitmap decode_image(const void *bytes, size_t size);

#endif
