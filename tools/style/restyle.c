/* Styles applied to a plate that is compiled already. */
#include "tools/base/files.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/style/part_globs.h"
#include "tools/style/style_file.h"

#include <string.h>

void own_section(plate *target, int section) {
    const section_type *type = &section_types[section];
    byte_array records = section_get(target, type);
    target->memory.on_exhaustion = exit_out_of_memory;
    section_set(target, type, arena_copy(&target->memory, records.items, records.count, type->record_size),
                records.count);
}

uint32_t store_text(plate *target, const char *text) {
    APPEND(&target->memory, target->text, text, strlen(text) + 1);
    return (uint32_t)(target->text.count - strlen(text) - 1);
}

/* Keys that name files have done their work by now, and a plate must not tell where it was made. */
void store_rule(plate *target, const rule *stored) {
    plate_setting setting = {.scope = stored->scope, .target = store_text(target, stored->target)};
    setting.key = store_text(target, stored->key->name);
    setting.value = store_text(target, names_a_file(stored->key) ? path_name(stored->text) : stored->text);
    PUSH(&target->memory, target->settings, setting);
}

static bool is_as_baked(const rule_list *baked, const rule *wanted) {
    const char *texts[KEY_COUNT];
    resolve_style(baked, "", texts);
    const char *text = texts[wanted->key - style_keys];
    for (size_t i = 0; i < baked->count && wanted->scope != SCOPE_ALL; i++)
        if (baked->items[i].key == wanted->key && baked->items[i].scope == wanted->scope &&
            strcmp(baked->items[i].target, wanted->target) == 0)
            text = baked->items[i].text;
    style_value value;
    parse_value(wanted->key, text, &value, NULL);
    if (wanted->key->type == TYPE_TEXT)
        return strcasecmp(text, names_a_file(wanted->key) ? path_name(wanted->text) : wanted->text) == 0;
    return wanted->key->type == TYPE_CHOICE ? value.choice == wanted->value.choice
                                            : auto_or(value.number, -1) == auto_or(wanted->value.number, -1);
}

/* What a preset leaves: what is baked, and what says which parts are shown from where. */
static bool outlives_preset(const rule *r) {
    return r->key->flags & (BAKED | STAGING) || r->scope == SCOPE_VIEW;
}

void restyle_plate(plate *target, const style_sheet *sheet) {
    if (sheet->rules.count == 0 && sheet->marks.count == 0 && !sheet->has_preset)
        return;
    rule_list baked = {0};
    load_rules(sheet->memory, target, &baked);
    mark_rule_list marks = load_mark_rules(sheet->memory, target);
    own_section(target, SECTION_text);
    section_set(target, &section_types[SECTION_settings], NULL, 0);
    for (size_t i = 0; i < baked.count; i++)
        if (!sheet->has_preset || outlives_preset(&baked.items[i]))
            store_rule(target, &baked.items[i]);
    for (size_t i = 0; i < sheet->rules.count; i++)
        if (!(sheet->rules.items[i].key->flags & BAKED))
            store_rule(target, &sheet->rules.items[i]);
    store_mark_rules(target, &marks);
    store_mark_rules(target, &sheet->marks);
}

bool check_baked_keys(const plate *target, const rule_list *own, const rule_list *wanted, burin_error *error) {
    for (const rule *r = wanted->items; r && r < wanted->items + wanted->count; r++) {
        bool is_met =
            r->key == &style_keys[KEY_texture_pattern] && strcmp(r->text, "auto") == 0 && target->strokes.count;
        if (!(r->key->flags & BAKED) || is_met || is_as_baked(own, r))
            continue;
        if (r->live)
            return FAIL(error, DATA, "%s is baked into the plate: compile the model again to change it", r->key->name);
        WARN("%s = %s has no effect on a plate, where it is baked: compile the model again with this style",
             r->key->name, r->text);
    }
    return true;
}

static bool matches_any_part(const plate *source, const char *glob, arena *memory) {
    bool *matches = TAKE(memory, bool, source->parts.count);
    find_matches(source, glob, matches, memory);
    bool any = memchr(matches, true, source->parts.count) != NULL;
    arena_release(memory, matches);
    return any;
}

static bool matches_any(const plate *source, const char *glob, bool materials, arena *memory) {
    if (!materials && !strchr(glob, ','))
        return matches_any_part(source, glob, memory);
    part_names all = names_in_plate(source);
    for (uint32_t i = 0; i < (materials ? source->materials.count : source->parts.count); i++)
        if (materials ? globs_match(glob, plate_text(source, source->materials.items[i].name))
                      : names_part(&all, i, glob))
            return true;
    return false;
}

const char *idle_glob(const plate *source, const char *globs, const char **rest, bool materials, arena *memory) {
    for (size_t i = 0; !materials && i < source->parts.count; i++)
        if (strcmp(globs, plate_text(source, source->parts.items[i].name)) == 0)
            return NULL;
    while (*(*rest += strspn(*rest, ", "))) {
        size_t size = strchr(*rest, '\\') ? strlen(*rest) : strcspn(*rest, ",");
        const char *glob = arena_text(memory, *rest, size);
        *rest += size;
        if (!matches_any(source, glob, materials, memory))
            return glob;
    }
    return NULL;
}

static void check_list(const plate *source, const char *globs, bool materials, arena *scratch) {
    for (const char *rest = globs, *glob; (glob = idle_glob(source, globs, &rest, materials, scratch));)
        WARN("'%s' matches no %s; burin info lists them", glob, materials ? "material" : "part");
}

void check_globs(const plate *source, const rule_list *rules) {
    arena scratch = tool_arena();
    for (size_t i = 0; i < rules->count; i++) {
        const rule *r = &rules->items[i];
        bool is_new = i == 0 || r[-1].target != r->target;
        if ((r->scope == SCOPE_PART || r->scope == SCOPE_MATERIAL) && is_new)
            check_list(source, r->target, r->scope == SCOPE_MATERIAL, &scratch);
        if (r->key->flags & NAMES_PARTS)
            check_list(source, r->text, false, &scratch);
    }
    arena_free(&scratch);
}
