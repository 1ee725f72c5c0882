#include "tests/fuzz/steps.h"

#include "format/write.h"
#include "runtime/pose/silhouettes.h"
#include "tools/base/memory.h"
#include "tools/compile/compile.h"
#include "tools/export/page.h"

#include <burin.h>
#include <libdeflate.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Larger ones are only slow. */
enum { MAX_FUZZED_TRIANGLES = 2000, MAX_FUZZED_PARTS = 200 };

void demand(bool condition, const char *promise) {
    if (condition)
        return;
    printf("broken promise: %s\n", promise);
    fflush(stdout);
    abort();
}

bool explained(bool done, const burin_error *error) {
    demand(done || (error->message[0] && !strchr(error->message, '\n')), "a failure has one line of explanation");
    return done;
}

file_bytes as_file(arena *memory, const uint8_t *data, size_t size) {
    return (file_bytes){arena_text(memory, (const char *)data, size), size};
}

file_bytes next_piece(file_bytes *rest) {
    static const char mark[] = "\n--8<--\n";
    const char *end = memmem(rest->bytes, rest->size, mark, strlen(mark));
    file_bytes piece = {rest->bytes, end ? (size_t)(end - rest->bytes) : rest->size};
    size_t used = end ? piece.size + strlen(mark) : piece.size;
    *rest = (file_bytes){rest->bytes + used, rest->size - used};
    return piece;
}

static bool read_bytes(void *context, void *bytes, size_t size) {
    file_bytes *rest = context;
    if (size > rest->size)
        return false;
    memcpy(bytes, rest->bytes, size);
    *rest = (file_bytes){rest->bytes + size, rest->size - size};
    return true;
}

reply_source as_reply(file_bytes *rest) {
    return (reply_source){read_bytes, rest};
}

uint32_t choices_for(const uint8_t *data, size_t size) {
    return libdeflate_crc32(0, data, size);
}

static bool choose(uint32_t *choices, uint32_t one_in) {
    bool chosen = *choices % one_in == 0;
    *choices /= one_in;
    return chosen;
}

static void query_silhouettes(const plate *source, arena *memory) {
    const homogeneous eye = {0.3F, -2, 1.1F, 1};
    for (const plate_mesh *mesh = source->meshes.items; mesh != END_OF(source->meshes); mesh++) {
        if (mesh->bin_edges.count == 0)
            continue;
        const plate_bin_block *blocks = source->bin_blocks.items + mesh->first_bin_block;
        uint32_t *fast = TAKE(memory, uint32_t, silhouette_room(mesh->bin_edges.count));
        uint32_t *portable = TAKE(memory, uint32_t, silhouette_room(mesh->bin_edges.count));
        size_t count = find_silhouettes(blocks, mesh->bin_edges.count, eye, 0, fast);
        demand(count == find_silhouettes(blocks, mesh->bin_edges.count, eye, QUERY_PORTABLE, portable) &&
                   memcmp(fast, portable, count * sizeof *fast) == 0,
               "both paths of the query find the same silhouettes");
    }
}

static void choose_view(burin_figure *figure, uint32_t *choices) {
    static const char *const settings[][2] = {
        {"view.perspective", "40"}, {"view.explode", "1"},   {"view.cut", "x"},      {"lines.hidden", "dashed"},
        {"sketch.amount", "0.7"},   {"lines.tangent", "on"}, {"lines.centre", "on"}, {"view.uncut_fasteners", "on"}};
    if (burin_view_count(figure) && choose(choices, 2))
        burin_show_view(figure, burin_view_name(figure, burin_view_count(figure) - 1), NULL);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (choose(choices, 4))
            burin_set(figure, settings[i][0], settings[i][1], NULL);
    /* Placing them takes longer than all the rest. */
    if (choose(choices, 32))
        burin_set(figure, "view.balloons", "on", NULL);
    burin_set_size(figure, 120, 90, 1);
    burin_pick(figure, 60, 45);
}

void draw_plate(const plate *source, uint32_t choices) {
    page sheet = {.source = source, .memory = tool_arena(), .width = 120, .height = 90, .pixel_ratio = 1};
    burin_error error = {0};
    query_silhouettes(source, &sheet.memory);
    burin_figure *figure = burin_figure_create(source, &error);
    if (explained(figure, &error))
        choose_view(figure, &choices);
    if (figure && explained(figure_update(figure, &error), &error)) {
        projection view = figure_projection(figure);
        page_view placed = {.size = v2(sheet.width, sheet.height)};
        demand(place_marks(figure, &view, false), "page marks fit in memory");
        APPEND(&sheet.memory, placed.marks, figure->marks.items, figure->marks.count);
        placed.lines = trace_figure(figure, &view, choose(&choices, 4));
        PUSH(&sheet.memory, sheet.views, placed);
        demand(list_parts(figure, &sheet.memory).count <= source->parts.count, "a list has no more rows than parts");
        sheet.title = figure->settings.view_caption;
        text_buffer out = {.memory = &sheet.memory};
        write_svg(&sheet, &out);
        demand(is_utf8(out.chars.items), "an SVG is UTF-8");
    }
    page_free(&sheet);
    burin_figure_destroy(figure);
}

static void reopen_and_draw(const plate *made, plate_layout layout, uint32_t choices) {
    arena memory = tool_arena();
    plate_file file;
    byte_array bytes = {0};
    demand(plate_write(made, layout, &memory, &file), "a plate can be written");
    for (size_t i = 0; i < file.count; i++)
        APPEND(&memory, bytes, file.spans[i].bytes, file.spans[i].size);
    burin_error error = {0};
    plate *opened = burin_open_memory(bytes.items, bytes.count, &error);
    demand(opened && plate_verify(opened->file, &error), error.message);
    draw_plate(opened, choices);
    burin_close(opened);
    arena_free(&memory);
}

void compile_and_draw(model *source, const rule_list *rules, uint32_t choices) {
    size_t triangles = 0;
    for (size_t i = 0; i < source->meshes.count; i++) {
        model_pad_corners(source, &source->meshes.items[i]);
        triangles += source->meshes.items[i].faces.count;
    }
    if (triangles > MAX_FUZZED_TRIANGLES || source->nodes.count > MAX_FUZZED_PARTS)
        return;
    burin_error error = {0};
    plate_layout layout = choose(&choices, 4) ? LAYOUT_PACKED : LAYOUT_MAPPED;
    int needs = choose(&choices, 8) ? NEEDS_EVERYTHING : NEEDS_EVERYTHING & ~NEEDS_METAL;
    plate *made = compile_model(source, rules, layout, needs, &error);
    if (explained(made, &error))
        reopen_and_draw(made, layout, choices);
    burin_close(made);
}

int fuzz_reader(bool (*read)(const char *, file_bytes, model *, burin_error *), const uint8_t *data, size_t size) {
    arena memory = tool_arena();
    model target = model_create();
    burin_error error = {0};
    uint32_t choices = choices_for(data, size);
    bool accepted = read("model", as_file(&memory, data, size), &target, &error) && model_validate(&target, &error);
    if (explained(accepted, &error) && choose(&choices, 2))
        compile_and_draw(&target, &(rule_list){0}, choices);
    arena_free(&target.memory);
    arena_free(&memory);
    return 0;
}

void draw_house(const rule_list *rules, uint32_t choices) {
    static const char house[] = "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nv 0 1 0\nv 1 1 0\nv 1 1 1\nv 0 1 1\nv .5 1.6 .5\n"
                                "o walls\nusemtl wall\nf 1 2 3 4\nf 8 7 6 5\nf 1 5 6 2\nf 2 6 7 3\nf 3 7 8 4\n"
                                "f 4 8 5 1\no top\nusemtl roof\nf 5 6 7 8\nf 5 9 6\nf 6 9 7\nf 7 9 8\nf 8 9 5\n";
    model source = model_create();
    demand(read_obj("house", (file_bytes){house, strlen(house)}, &source, NULL), "the house is read");
    compile_and_draw(&source, rules, choices);
    arena_free(&source.memory);
}
