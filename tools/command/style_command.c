/* burin style: the keys as a commented style file, and as the reference page. */
#include "tools/command/command.h"

#include <string.h>

static const char *const helps[KEY_COUNT] = {
#define X(section, name, type, initial, choices, min, max, flags, help) (help),
    STYLE_KEYS(X)
#undef X
};

static int section_size(int key) {
    return (int)strcspn(style_keys[key].name, ".");
}
static bool starts_section(int key) {
    return key == 0 || strncmp(style_keys[key].name, style_keys[key - 1].name, (size_t)section_size(key) + 1) != 0;
}

static const char *values_of(const style_key *key, arena *memory) {
    static const char *const kinds[] = {[TYPE_WIDTH] = "width",
                                        [TYPE_COLOUR] = "colour",
                                        [TYPE_VECTOR] = "X,Y,Z",
                                        [TYPE_PLANE] = "plane",
                                        [TYPE_TEXT] = "text"};
    if (key->type == TYPE_NUMBER)
        return key->max < 1e6 ? format_text(memory, "%g to %g", key->min, key->max) : "number";
    return key->type == TYPE_CHOICE ? key->choices : kinds[key->type];
}

static void put_comment(text_buffer *out, const char *text) {
    put_text(out, "; ");
    put_wrapped(out, text, "; ", MANUAL_WIDTH);
}

static const char *values_of_mark(const mark_key *key, arena *memory) {
    if (key->type >= TYPE_POINT)
        return key->type == TYPE_POINT ? "X,Y,Z" : "X,Y";
    style_key like = as_style_key(key);
    return values_of(&like, memory);
}

/* As "note, arrow", or "all". */
static const char *sections_of(const mark_key *key, arena *memory) {
    text_buffer list = {.memory = memory};
    for (int section = 0; section < SECTION_MARKS; section++)
        if (key->sections & 1 << section)
            put_format(&list, "%s%s", list.chars.count ? ", " : "", mark_section_words[section]);
    return format_text(memory, "%s%s", (key->sections & OF_EACH) == OF_EACH ? "each" : list.chars.items,
                       key->sections & OF_MARKS ? ", marks" : "");
}

static void put_marks(const mark_rule_list *rules, text_buffer *out) {
    put_text(
        out,
        "\n; Marks are sections such as [note NAME], [arrow NAME], [detail NAME] and [dimension NAME]; [marks] has\n"
        "; their defaults. Their keys:\n");
    for (const mark_key *key = mark_keys; key < mark_keys + MARK_KEY_COUNT; key++)
        put_comment(out, format_text(out->memory, "%s (%s): %s (%s)", key->name, sections_of(key, out->memory),
                                     key->help, values_of_mark(key, out->memory)));
    for (const mark_rule *r = rules->items; r != END_OF(*rules); r++) {
        if (r == rules->items || r->section != r[-1].section || strcmp(r->name, r[-1].name) != 0)
            put_format(out, "\n%s\n", mark_heading(out->memory, r->section, r->name));
        const char *quote = strstr(r->text, " ;") || strstr(r->text, " #") || r->text[0] == '"' ? "\"" : "";
        put_format(out, "%s = %s%s%s\n", r->key->name, quote, r->text, quote);
    }
}

static void write_style_template(const rule_list *rules, text_buffer *out) {
    const char *texts[KEY_COUNT];
    resolve_style(rules, "", texts);
    put_comment(out, "A Burin style: use it with --style FILE. Keys behind a semicolon are at their defaults. A colour "
                     "is #rrggbb, #rrggbbaa, R,G,B from 0 to 1, or a name; a width is in pixels, mm or pt.");
    put_text(out, "\n; Start from the defaults, whatever style a plate has.\npreset = technical\n");
    for (int i = 0; i < KEY_COUNT; i++) {
        const style_key *key = &style_keys[i];
        if (starts_section(i))
            put_format(out, "\n[%.*s]\n", section_size(i), key->name);
        put_comment(out, format_text(out->memory, "%s (%s%s)", helps[i], values_of(key, out->memory),
                                     key->flags & BAKED ? "; baked" : ""));
        put_format(out, "%s%s = %s\n", texts[i] == key->initial ? ";" : "", key->name + section_size(i) + 1, texts[i]);
    }
    put_text(out,
             "\n; Most keys can be set again for some materials or parts, and any that is not baked for a named view:\n"
             ";[material Roof*]\n;texture.pattern = shingle\n;[part piston*]\n;shading.model = metal\n;[view "
             "service]\n;from = 1,-2,1\n;explode = 0.6\n");
}

static void write_style_reference(text_buffer *out) {
    put_text(out, "# Style keys\n\n`burin style --reference` writes this page; [Styles](styles.md) explains the file. "
                  "A *local* key can be set for a part\n"
                  "or material. A *baked* key takes effect when compiling.\n");
    for (int i = 0; i < KEY_COUNT; i++) {
        const style_key *key = &style_keys[i];
        if (starts_section(i))
            put_format(out, "\n## %.*s\n\n| Key | Default | Values | | Meaning |\n|---|---|---|---|---|\n",
                       section_size(i), key->name);
        put_format(out, "| `%s` | %s | %s | %s%s%s | ", key->name + section_size(i) + 1, key->initial,
                   values_of(key, out->memory), key->flags & LOCAL ? "local" : "",
                   key->flags & LOCAL && key->flags & BAKED ? ", " : "", key->flags & BAKED ? "baked" : "");
        put_format(out, "%s |\n", escaped(out->memory, helps[i], "|*"));
    }
    put_text(out, "\n## Marks\n\nThese are keys of the sections that [Marks](marks.md) explains.\n\n"
                  "| Key | Default | Values | Sections | Meaning |\n|---|---|---|---|---|\n");
    for (const mark_key *key = mark_keys; key < mark_keys + MARK_KEY_COUNT; key++)
        put_format(out, "| `%s` | %s | %s | %s | %s |\n", key->name, key->initial, values_of_mark(key, out->memory),
                   sections_of(key, out->memory), escaped(out->memory, key->help, "|*\\"));
}

bool run_style(invocation *call, burin_error *error) {
    const char *preset = call->inputs.count ? call->inputs.items[0] : "technical";
    text_buffer out = {.memory = &call->memory};
    if (call->inputs.count > 1)
        return FAIL(error, SETTING, "style takes one preset");
    if (!add_style(&call->styling, preset, error))
        return false;
    if (call->given.reference) {
        write_style_reference(&out);
    } else {
        write_style_template(&call->styling.rules, &out);
        put_marks(&call->styling.marks, &out);
    }
    return write_text_output(call, "-", &out, error);
}
