/* The input is an OBJ file. One that looks for materials outside the working folder is passed over. */
#include "tests/fuzz/steps.h"
#include "tools/base/memory.h"

#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    arena memory = tool_arena();
    file_bytes text = decode_text(&memory, as_file(&memory, data, size));
    bool names_materials = false;
    for (size_t i = 0; i < text.size; i++)
        names_materials |= (text.bytes[i] | 32) == 'm' && strncasecmp(text.bytes + i, "mtllib", 6) == 0;
    bool strays = names_materials && (memchr(text.bytes, '/', text.size) || memchr(text.bytes, '\\', text.size));
    arena_free(&memory);
    return strays ? 0 : fuzz_reader(read_obj, data, size);
}
