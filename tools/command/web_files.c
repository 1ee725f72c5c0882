#include "tools/command/web_files.h"

#include "tools/base/files.h"

/* Relative to the folder of programs, both in the build tree and when installed. */
#define PLAYER_FOLDER "../share/burin/web/"

static bool read_player_file(arena *memory, const char *name, file_bytes *file, burin_error *error) {
    const char *path = path_beside(memory, own_program_path(memory), format_text(memory, PLAYER_FOLDER "%s", name));
    return read_file(memory, path, SIZE_MAX, file, error) ||
           FAIL_AT(
               error,
               "html needs the web player; install clang, lld, wasi-libc, binaryen and npm, and build Burin online");
}

bool join_spans(const plate *source, text_buffer *out, burin_error *error) {
    plate_layout layout = source->file ? (plate_layout)((const plate_header *)source->file)->layout : LAYOUT_PACKED;
    plate_file file;
    *out = (text_buffer){.memory = out->memory};
    if (!plate_write(source, layout, out->memory, &file))
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < file.count; i++)
        put_bytes(out, file.spans[i].bytes, file.spans[i].size);
    return true;
}

void put_data(text_buffer *out, const char *before, const char *type, const void *bytes, size_t size) {
    put_format(out, "%s=\"data:%s;base64,", before, type);
    put_base64(out, bytes, size);
    put_text(out, "\"");
}

bool put_wasm_link(text_buffer *out, burin_error *error) {
    file_bytes wasm;
    if (!read_player_file(out->memory, "burin.wasm", &wasm, error))
        return false;
    put_data(out, "<link rel=\"burin-wasm\" href", "application/wasm", wasm.bytes, wasm.size);
    put_text(out, ">\n");
    return true;
}

bool put_script(text_buffer *out, const char *name, burin_error *error) {
    file_bytes script;
    if (!read_player_file(out->memory, name, &script, error))
        return false;
    put_format(out, "<script>%s</script>\n", script.bytes);
    return true;
}
