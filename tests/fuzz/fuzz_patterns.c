/* The input is a file of texture patterns. Its first pattern is laid on a house. */
#include "tests/fuzz/steps.h"
#include "tools/base/files.h"
#include "tools/base/memory.h"
#include "tools/style/style_file.h"
#include "tools/texture/pattern.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    arena memory = tool_arena();
    style_sheet sheet = {.memory = &memory};
    pattern_list patterns = {0};
    burin_error error = {0};
    uint32_t choices = choices_for(data, size);
    const char *text = decode_text(&memory, as_file(&memory, data, size)).bytes;
    if (explained(parse_patterns(&memory, text, &patterns, &error), &error) && patterns.count && choices >> 30 == 0) {
        demand(write_file("patterns.txt", data, size, &error) &&
                   add_style_text(&sheet, "[texture]\nlibrary = patterns.txt\nsize = 0.5\n", "", &error) &&
                   add_setting(&sheet, "texture.pattern", patterns.items[0].name, &error),
               error.message);
        draw_house(&sheet.rules, choices);
    }
    arena_free(&memory);
    return 0;
}
