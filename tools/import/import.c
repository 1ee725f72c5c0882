/* Hands each file to the reader of its format, and joins several files into one model. */
#include "tools/import/import.h"

#include "format/layout.h"
#include "tools/base/files.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/import/formats.h"
#include "tools/import/gltf.h"
#include "tools/import/helper.h"

#include <string.h>

enum { HEAD_SIZE = 16384 };

static bool read_format(const char *path, const char *format, const import_options *options, arena *scratch,
                        model *target, burin_error *error) {
    static const struct {
        const char *format;
        bool (*read)(const char *, file_bytes, model *, burin_error *);
    } readers[] = {{"stl", read_stl}, {"obj", read_obj}, {"ply", read_ply}, {"off", read_off}, {"3mf", read_3mf}};
    file_bytes file;
    for (size_t i = 0; i < COUNT_OF(readers); i++)
        if (strcmp(format, readers[i].format) == 0)
            return read_file(scratch, path, SIZE_MAX, &file, error) && readers[i].read(path, file, target, error);
    if (strcmp(format, "step") == 0 || strcmp(format, "iges") == 0)
        return read_with_opencascade(path, format, options, target, error);
    if (strcmp(format, "gltf") == 0 || strcmp(format, "glb") == 0)
        return read_gltf(path, format, options, target, error);
    if (strcmp(format, "ifc") == 0)
        return read_ifc(path, options, target, error);
    if (strcmp(format, "gz") == 0)
        return FAIL(error, DATA, "byte 0: not a model: it is compressed with gzip; unpack it first");
    if (strcmp(format, "zip") == 0)
        return FAIL(error, DATA, "byte 0: not a model: it is a zip archive, and not 3MF; unpack it first");
    return read_with_assimp(path, format, options, target, error);
}

static bool read_any(const char *path, file_bytes head, const import_options *options, arena *scratch, model *target,
                     burin_error *error) {
    if (head.size == 0)
        return FAIL(error, DATA, "byte 0: the file is empty");
    if (wrong_kind(head))
        return FAIL(error, DATA, "byte 0: not a model: it is %s", wrong_kind(head));
    size_t triangles = binary_stl_triangles(head, file_size(path));
    if (triangles > MAX_TRIANGLES)
        return FAIL(error, LIMIT, "byte 80: it has %zu triangles, beyond the limit of %d", triangles, MAX_TRIANGLES);
    file_format format = model_format_of(scratch, path, head);
    if (read_format(path, format.name, options, scratch, target, error) && model_validate(target, error))
        return true;
    /* This comes last because Assimp opens some files of such formats, old ones of Blender among them. */
    const char *advice = foreign_format_advice(scratch, path, head, format);
    return advice && FAIL(error, DATA, "%s", advice);
}

static bool import_one(const char *path, const import_options *options, model *target, burin_error *error) {
    arena scratch = tool_arena();
    file_bytes head;
    bool read = read_file(&scratch, path, HEAD_SIZE, &head, error) &&
                (read_any(path, head, options, &scratch, target, error) || FAIL_AT(error, "%s", path));
    target->up_is_doubtful |= read && is_unsigned_iges(head);
    arena_free(&scratch);
    model_add_file(target, path);
    for (size_t i = 0; read && i < target->warnings.count; i++)
        WARN("%s: %s", path, target->warnings.items[i]);
    for (size_t i = 0; read && i < target->meshes.count; i++)
        model_pad_corners(target, &target->meshes.items[i]);
    return read;
}

/* The file keeps its coordinates, as an assembly exported part by part needs, but takes on the first file's unit. */
static void join(model *target, model *added, const char *name) {
    arena *memory = &target->memory;
    if (target->nodes.count == 0) {
        target->up = added->up;
        target->up_is_doubtful = added->up_is_doubtful;
    }
    if (target->metres_per_unit == 0)
        target->metres_per_unit = added->metres_per_unit;
    double ratio = added->metres_per_unit > 0 ? added->metres_per_unit / target->metres_per_unit : 1;
    affine rescale = {v3(ratio, 0, 0), v3(0, ratio, 0), v3(0, 0, ratio), v3(0, 0, 0)};
    uint32_t root = added->nodes.count > 1 ? model_add_node(target, name, NONE, NONE, affine_identity()) : NONE;
    uint32_t first_node = (uint32_t)target->nodes.count;
    for (size_t i = 0; i < added->nodes.count; i++) {
        model_node node = added->nodes.items[i];
        model_add_node(target, root == NONE ? name : node.name, node.parent == NONE ? root : first_node + node.parent,
                       node.mesh == NONE ? NONE : (uint32_t)target->meshes.count + node.mesh,
                       affine_product(&rescale, &node.placement));
        target->nodes.items[target->nodes.count - 1].flags = root == NONE ? 0 : node.flags;
    }
    for (size_t i = 0; i < added->meshes.count; i++) {
        model_mesh *mesh = &added->meshes.items[i];
        model_mesh copy = {.precision = mesh->precision};
        for (size_t k = 0; k < mesh->faces.count; k++)
            if (mesh->faces.items[k].material)
                mesh->faces.items[k].material += (uint32_t)target->materials.count - 1;
#define X(field) APPEND(memory, copy.field, mesh->field.items, mesh->field.count);
        MESH_ARRAYS(X)
#undef X
        PUSH(memory, target->meshes, copy);
    }
    for (size_t i = 1; i < added->materials.count; i++) {
        model_material material = added->materials.items[i];
        uint32_t copy = model_add_material(target, material.name, material.colour);
        target->materials.items[copy].transparency = material.transparency;
    }
    for (size_t i = 0; i < added->files.count; i++)
        model_add_file(target, added->files.items[i]);
}

bool import_models(const char *const *paths, size_t count, const import_options *options, model *target,
                   burin_error *error) {
    if (count == 1)
        return import_one(paths[0], options, target, error);
    bool read = true;
    for (size_t i = 0; i < count && read; i++) {
        model added = model_create();
        read = import_one(paths[i], options, &added, error);
        if (read)
            join(target, &added, path_stem(&added.memory, paths[i]));
        arena_free(&added.memory);
    }
    return read && (model_validate(target, error) || FAIL_AT(error, "%s and the other models", paths[0]));
}
