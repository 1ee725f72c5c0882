/* One build for burin play. It runs in a process of its own, so that nothing it does can close the window. */
#include "runtime/gl/stroke_font.h"
#include "tools/base/files.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/command/play.h"
#include "tools/export/shaping.h"
#include "tools/marks/marks.h"

#include <string.h>

/* The player knows no best view, so the plate gets a named view for it. */
static bool check_view(invocation *call, plate *made, burin_error *error) {
    burin_figure *figure = burin_figure_create(made, error);
    bool posed = figure && figure_update(figure, error);
    bool is_best = posed && call->given.view && means_best_view(figure, call->given.view);
    const char *from = is_best ? best_direction(call, figure) : NULL;
    if (posed)
        report_idle_settings(call, figure);
    burin_figure_destroy(figure);
    style_sheet added = {.memory = &call->memory};
    if (is_best && add_setting(&added, "view " BEST_VIEW ".from", from ? from : "auto", error)) {
        restyle_plate(made, &added);
        return settle_marks(made, &added.marks, true, error);
    }
    return posed;
}

static bool build(invocation *call, const play_files *files, burin_error *error) {
    if (!parse_arguments(files->call->chosen, files->call->words, call, error))
        return false;
    if (!call->given.strict)
        call->model_cache = path_beside(&call->memory, files->plate, "model");
    plate *made = load_inputs(call, LAYOUT_MAPPED, NEEDS_EVERYTHING, error);
    if (!made || !check_view(call, made, error))
        return false;
    supply_lettering(call, made);
    plate_file file;
    return (plate_write(made, LAYOUT_MAPPED, &call->memory, &file) || FAIL_MEMORY(error)) &&
           write_output(call, files->plate, file.spans, file.count, error);
}

/* The message, and its lettering if it needs any. */
static void write_failure(arena *memory, const char *path, const burin_error *error) {
    const char *message = decode_name(memory, error->message, strlen(error->message));
    byte_array notice = {0};
    APPEND(memory, notice, message, strlen(message) + 1);
    if (!is_plain_text(message))
        shape_texts(&(wanted_text){message, false}, 1, memory, &notice, NULL);
    write_file(path, notice.items, notice.count, NULL);
}

int build_for_player(void *files) {
    const play_files *own = files;
    invocation call = {.memory = tool_arena()};
    burin_error error = {0};
    call.styling.memory = &call.memory;
    bool built = build(&call, own, &error);
    report_stage(NULL);
    if (!built)
        write_failure(&call.memory, own->failure, &error);
    /* A style that failed has not been counted yet. */
    APPEND(&call.memory, call.files_read, call.styling.files.items, call.styling.files.count);
    byte_array names = {0};
    for (size_t i = 0; i < call.files_read.count; i++)
        APPEND(&call.memory, names, call.files_read.items[i], strlen(call.files_read.items[i]) + 1);
    write_file(own->sources, names.items, names.count, NULL);
    return built ? 0 : error.kind == BURIN_ERROR_SETTING ? 2 : 1;
}
