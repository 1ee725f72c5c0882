/* Makes the sample model and compiles it in memory. */
#include "format/base/random.h"
#include "format/write.h"
#include "tests/unit/suite.h"
#include "tools/base/memory.h"
#include "tools/compile/compile.h"
#include "tools/style/style_file.h"

#include <stdlib.h>
#include <string.h>

static uint32_t add_block(model *target) {
    static const uint32_t faces[6][4] = {{0, 2, 3, 1}, {4, 5, 7, 6}, {0, 1, 5, 4},
                                         {2, 6, 7, 3}, {0, 4, 6, 2}, {1, 3, 7, 5}};
    uint32_t red = model_add_material(target, "paint", colour_code(v3(1, 0, 0)));
    uint32_t index = model_add_mesh(target);
    model_mesh *mesh = &target->meshes.items[index];
    for (int i = 0; i < 8; i++)
        model_add_point(target, mesh, v3(i & 1 ? 3 : -3, i & 2 ? 2 : -2, i & 4 ? 2 : 0));
    for (int i = 0; i < 6; i++) {
        model_corner corners[4];
        for (int k = 0; k < 4; k++)
            corners[k] = (model_corner){.point = faces[i][k]};
        model_add_face(target, mesh, corners, 4, red, 0);
    }
    return index;
}

static uint32_t add_ring(model *target, uint32_t sides) {
    uint64_t seed = 1;
    uint32_t index = model_add_mesh(target);
    model_mesh *mesh = &target->meshes.items[index];
    for (uint32_t i = 0; i < sides; i++) {
        for (uint32_t k = 0; k < sides; k++) {
            double around = 2 * PI * i / sides;
            double across = 2 * PI * k / sides;
            double thickness = 0.35 + 0.05 * sin(3 * around) + random_between(&seed, -0.3, 0.3) / sides;
            double reach = 0.9 + thickness * cos(across);
            model_add_point(target, mesh, v3(reach * cos(around), reach * sin(around), thickness * sin(across)));
        }
    }
    for (uint32_t i = 0; i < sides * sides; i++) {
        uint32_t beside = i - i % sides + (i + 1) % sides;
        model_corner corners[] = {{.point = i},
                                  {.point = (i + sides) % (sides * sides)},
                                  {.point = (beside + sides) % (sides * sides)},
                                  {.point = beside},
                                  {.point = i}};
        model_add_face(target, mesh, corners, 3, 0, 0);
        model_add_face(target, mesh, corners + 2, 3, 0, 0);
    }
    return index;
}

static model sample_model(uint32_t sides) {
    model made = model_create();
    made.up = 2;
    model_add_node(&made, "block", NONE, add_block(&made), affine_identity());
    uint32_t rings = model_add_node(&made, "rings", NONE, NONE, affine_identity());
    uint32_t ring = add_ring(&made, sides);
    model_add_node(&made, "ring", rings, ring, (affine){v3(1, 0, 0), v3(0, 1, 0), v3(0, 0, 1), v3(-1.5, 0, 3)});
    model_add_node(&made, "ring mirrored", rings, ring,
                   (affine){v3(-0.5, 0, 0), v3(0, 0.4, 0.3), v3(0, -0.3, 0.4), v3(1.5, 0, 3)});
    return made;
}

byte_array sample_file(plate_layout layout, uint32_t sides, const char *style) {
    arena memory = tool_arena();
    style_sheet sheet = {.memory = &memory};
    model source = sample_model(sides);
    burin_error error = {0};
    plate *compiled = add_style_text(&sheet, style, "sample.ini", &error)
                          ? compile_model(&source, &sheet.rules, layout, NEEDS_EVERYTHING, &error)
                          : NULL;
    plate_file file = {0};
    ck_assert_msg(compiled && plate_write(compiled, layout, &memory, &file) && file.size, "%s", error.message);
    byte_array joined = {malloc(file.size), 0, file.size};
    for (size_t i = 0; i < file.count; joined.count += file.spans[i++].size)
        memcpy(joined.items + joined.count, file.spans[i].bytes, file.spans[i].size);
    burin_close(compiled);
    arena_free(&source.memory);
    arena_free(&memory);
    return joined;
}

sample open_sample(plate_layout layout, uint32_t sides, const char *style) {
    burin_error error = {0};
    sample opened = {.file = sample_file(layout, sides, style)};
    opened.plate = burin_open_memory(opened.file.items, opened.file.count, &error);
    opened.figure = opened.plate ? burin_figure_create(opened.plate, &error) : NULL;
    ck_assert_msg(opened.figure, "%s", error.message);
    return opened;
}

void close_sample(sample *opened) {
    burin_figure_destroy(opened->figure);
    burin_close(opened->plate);
    free(opened->file.items);
}
