/* An OBJ file between its two halves: obj.c reads its statements, and obj_parts.c makes parts of them. */
#ifndef BURIN_OBJ_H
#define BURIN_OBJ_H

#include "tools/import/mtl.h"

/* Indices from 0; NONE where the corner has none. */
typedef struct {
    uint32_t point, place, normal;
} obj_corner;

/* A face or a polyline. */
typedef struct {
    uint32_t first_corner, corner_count;
    uint32_t group, material, smoothing;
    bool is_line;
} obj_element;

/* What stands under one pair of `o` and `g` names. */
typedef struct {
    uint32_t object;
    const char *object_name, *name;
} obj_group;

typedef struct {
    ARRAY(vec3) points;
    index_array colours; /* for each point, up to the last that has one */
    ARRAY(vec2) places;
    ARRAY(float3) normals;
    ARRAY(obj_corner) corners;
    ARRAY(obj_element) elements;
    ARRAY(obj_group) groups;
    material_library library;
    model_precision precision;
} obj_file;

void make_obj_parts(const obj_file *file, const char *path);

#endif
