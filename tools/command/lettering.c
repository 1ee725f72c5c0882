/* Chooses the texts of a plate that the player needs outlines for. */
#include "runtime/gl/stroke_font.h"
#include "tools/base/encoding.h"
#include "tools/base/lookup.h"
#include "tools/base/report.h"
#include "tools/command/command.h"
#include "tools/export/shaping.h"

#include <string.h>

typedef struct {
    arena *memory;
    lookup seen[2]; /* regular and bold */
    ARRAY(wanted_text) texts;
} text_list;

static void want(text_list *list, const char *text, bool is_bold) {
    lookup *seen = &list->seen[is_bold];
    size_t known = seen->ends.count;
    if (*text && is_utf8(text) && lookup_add(list->memory, seen, text, strlen(text)) == known)
        PUSH(list->memory, list->texts, (wanted_text){text, is_bold});
}

static void want_unless_plain(text_list *list, const char *text) {
    if (!is_plain_text(text))
        want(list, text, false);
}

/* Captions and marks are seen together, so they all have outlines or none has. */
static void want_prose(text_list *list, const plate *source, const rule_list *rules) {
    text_list prose = {.memory = list->memory};
    for (size_t i = 0; i < rules->count; i++)
        if (rules->items[i].key == &style_keys[KEY_view_caption])
            want(&prose, rules->items[i].text, false);
    for (size_t i = 0; i < source->annotations.count; i++) {
        const plate_annotation *record = &source->annotations.items[i];
        if (record->shape == ANNOTATION_TEXT)
            want(&prose, plate_text(source, record->text), record->flags & ANNOTATION_BOLD);
    }
    for (size_t i = 0; i < prose.texts.count; i++)
        if (!is_plain_text(prose.texts.items[i].text))
            *list = prose;
}

static void want_names(text_list *list, const plate *source, const rule_list *rules) {
    for (size_t i = 0; i < rules->count; i++) {
        if (rules->items[i].scope == SCOPE_VIEW)
            want_unless_plain(list, rules->items[i].target);
        if (rules->items[i].key == &style_keys[KEY_part_label])
            want_unless_plain(list, rules->items[i].text);
    }
    for (size_t i = 0; i < source->parts.count; i++)
        if (source->parts.items[i].mesh != NONE)
            want_unless_plain(list, plate_text(source, source->parts.items[i].name));
}

void supply_lettering(invocation *call, plate *target) {
    text_list list = {.memory = &call->memory};
    rule_list rules = {0};
    byte_array bytes = {0};
    burin_error error;
    load_rules(&call->memory, target, &rules);
    if (resolve_style(&rules, "", NULL).compile_lettering) {
        want_prose(&list, target, &rules);
        want_names(&list, target, &rules);
    }
    if (list.texts.count && !shape_texts(list.texts.items, list.texts.count, &call->memory, &bytes, &error) &&
        !call->given.quiet)
        report("note: burin-play will show boxes for some letters: %s", error.message);
    if (list.texts.count && !bytes.count)
        return;
    section_set(target, &section_types[SECTION_lettering], bytes.items, bytes.count);
}
