/* The input is a style file, and then arguments of --set, as pieces. */
#include "tests/fuzz/steps.h"
#include "tools/base/memory.h"
#include "tools/style/style_file.h"

#include <string.h>

/* Fine textures and crowds are allowed, but slow. */
static bool is_quick(const rule_list *rules) {
    bool quick = true;
    for (size_t i = 0; i < rules->count; i++) {
        const rule *r = &rules->items[i];
        if (r->key == &style_keys[KEY_texture_size])
            quick &= !(r->value.number < 0.1 && r->value.number > 1e-5);
        if (r->key == &style_keys[KEY_entourage_people] || r->key == &style_keys[KEY_entourage_trees])
            quick &= r->value.number < 10;
    }
    return quick;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    arena memory = tool_arena();
    style_sheet sheet = {.memory = &memory};
    burin_error error = {0};
    file_bytes rest = {(const char *)data, size};
    file_bytes piece = next_piece(&rest);
    file_bytes text = decode_text(&memory, as_file(&memory, data, piece.size));
    bool accepted = explained(add_style_text(&sheet, text.bytes, "style.ini", &error), &error);
    while (rest.size) {
        piece = next_piece(&rest);
        char *address = arena_text(&memory, piece.bytes, piece.size);
        char *value = strchr(address, '=');
        if (!value)
            continue;
        *value++ = 0;
        accepted &= explained(add_setting(&sheet, address, value, &error), &error);
    }
    if (accepted && sheet.files.count == 0 && is_quick(&sheet.rules))
        draw_house(&sheet.rules, choices_for(data, size));
    arena_free(&memory);
    return 0;
}
