/* The materials of an OBJ file. */
#ifndef BURIN_MTL_H
#define BURIN_MTL_H

#include "tools/base/lookup.h"
#include "tools/import/texture.h"

typedef struct {
    model *target;
    arena *scratch;
    lookup names;                 /* numbered as the model's materials are, from the second on */
    ARRAY(const char *) textures; /* for each of them, the path of its image, or NULL */
    ARRAY(bool) defined;          /* for each of them, whether a material file has it */
    bool has_file;
} material_library;

/* OBJ and MTL files give channels up to 1, or less often up to 255. */
uint32_t written_colour(vec3 channels);
/* The model's material of this name, added if it is new. */
uint32_t material_named(material_library *library, const char *name);
/* Reads what an `mtllib` line of the OBJ file at `path` names. A missing file or bad colour gives a warning. */
void read_material_files(material_library *library, const char *path, const char *names);
/* Warns of the first material that is used, but is in none of the files that were read. */
void check_materials(const material_library *library, const char *path);

#endif
