/* burin compile and burin check. */
#include "tools/base/files.h"
#include "tools/base/report.h"
#include "tools/command/page_options.h"

#include <burin.h>
#include <string.h>

static const char *summary_line(arena *memory, const plate *made, const char *path, size_t size) {
    text_buffer line = {.memory = memory};
    size_t parts = placed_parts(made);
    put_format(&line, "%s: %zu triangles, %zu part%s, %.1f kB; repaired: ", path, placed_triangles(made), parts,
               parts == 1 ? "" : "s", (double)size / 1000);
    put_repairs(made->summary.items, &line);
    return line.chars.items;
}

bool run_compile(invocation *call, burin_error *error) {
    const char *layout_name = call->given.layout ? call->given.layout : "packed";
    plate_layout layout = strcmp(layout_name, "mapped") == 0 ? LAYOUT_MAPPED : LAYOUT_PACKED;
    if (layout == LAYOUT_PACKED && strcmp(layout_name, "packed") != 0)
        return FAIL(error, SETTING, "--layout: '%s' is neither packed nor mapped", layout_name);
    const char *first = call->inputs.items[0];
    if (input_is_plate(call))
        return FAIL(error, DATA, "%s: byte 0: not a model: it is a plate, or is named as one", first);
    const char *extension = path_extension(first);
    const char *path = call->given.output
                           ? call->given.output
                           : format_text(&call->memory, "%.*s.plate",
                                         (int)(strlen(first) - (extension[0] ? strlen(extension) + 1 : 0)), first);
    if (format_of(path) < FORMAT_COUNT || strcasecmp(path_extension(path), "html") == 0)
        return FAIL(error, SETTING, "%s: compile writes a plate; use burin %s", path,
                    format_of(path) < FORMAT_COUNT ? "render" : "html");
    plate *made = load_inputs(call, layout, NEEDS_EVERYTHING, error);
    if (!made)
        return false;
    supply_lettering(call, made);
    plate_file file = {0};
    report_stage("writing");
    bool written = plate_write(made, layout, &call->memory, &file) || FAIL_MEMORY(error);
    const char *summary = summary_line(&call->memory, made, path, file.size);
    written =
        written && write_output(call, path, file.spans, file.count, error) && write_depfile(call, &path, 1, error);
    if (written && !call->given.quiet)
        report("%s", summary);
    burin_close(made);
    return written;
}

bool run_check(invocation *call, burin_error *error) {
    for (size_t i = 0; i < call->inputs.count; i++) {
        const char *path = call->inputs.items[i];
        plate *opened = burin_open(path, error);
        bool sound = opened && (plate_verify(opened->file, error) || FAIL_AT(error, "%s", path));
        burin_close(opened);
        const char *line = format_text(&call->memory, "%s: ok\n", path);
        if (!sound || !write_file("-", line, strlen(line), error))
            return false;
    }
    return true;
}
