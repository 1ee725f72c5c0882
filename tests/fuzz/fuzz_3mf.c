/* The input is the entries of a 3MF file, as pieces. They are stored in a zip archive whose checksums are right. */
#include "tests/fuzz/steps.h"
#include "tools/base/memory.h"
#include "tools/base/text.h"

#include <string.h>

static void put_number(text_buffer *out, size_t value, size_t bytes) {
    put_bytes(out, (const char *)&value, bytes);
}

/* What an entry's own header and its record in the directory have in common. */
static void put_description(text_buffer *out, const char *name, file_bytes content) {
    put_bytes(out, "\x14\0\0\0\0\0\0\0\x21\0", 10);
    put_number(out, choices_for((const uint8_t *)content.bytes, content.size), 4);
    put_number(out, content.size, 4);
    put_number(out, content.size, 4);
    put_number(out, strlen(name), 4);
}

static bool read_pieces(const char *path, file_bytes rest, model *target, burin_error *error) {
    static const char *const names[] = {"3D/3dmodel.model", "3D/other.model", "Metadata/model_settings.config",
                                        "_rels/.rels"};
    static const char zeros[10] = {0};
    arena memory = tool_arena();
    text_buffer zip = {.memory = &memory};
    text_buffer directory = {.memory = &memory};
    size_t count = 0;
    for (; count < COUNT_OF(names) && rest.size; count++) {
        file_bytes content = next_piece(&rest);
        put_bytes(&directory, "PK\1\2\x14\0", 6);
        put_description(&directory, names[count], content);
        put_bytes(&directory, zeros, 10);
        put_number(&directory, zip.chars.count, 4);
        put_text(&directory, names[count]);
        put_text(&zip, "PK\3\4");
        put_description(&zip, names[count], content);
        put_text(&zip, names[count]);
        put_bytes(&zip, content.bytes, content.size);
    }
    size_t start = zip.chars.count;
    put_bytes(&zip, directory.chars.items, directory.chars.count);
    put_bytes(&zip, "PK\5\6\0\0\0\0", 8);
    put_number(&zip, count << 16 | count, 4);
    put_number(&zip, directory.chars.count, 4);
    put_number(&zip, start, 6);
    bool read = read_3mf(path, (file_bytes){zip.chars.items, zip.chars.count}, target, error);
    arena_free(&memory);
    return read;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_reader(read_pieces, data, size);
}
