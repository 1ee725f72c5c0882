/* Which rules apply where. */
#include "format/base/number.h"
#include "style/style.h"

#include <string.h>

static const char *const scope_words[SCOPE_KINDS] = {"", "material", "part", "view"};

setting_scope scope_of(const char *section, const char **target) {
    for (int scope = SCOPE_MATERIAL; scope < SCOPE_KINDS; scope++) {
        size_t size = 0;
        while (scope_words[scope][size] && lower_case(section[size]) == scope_words[scope][size])
            size++;
        if (scope_words[scope][size] || section[size] != ' ')
            continue;
        *target = section + size + strspn(section + size, " ");
        return (setting_scope)scope;
    }
    *target = "";
    return SCOPE_ALL;
}

static const style_key *key_in_scope(setting_scope scope, const char *name) {
    char full[64] = "";
    size_t size = strlen(scope_words[scope]);
    if (strchr(name, '.') || size + strlen(name) + 2 > sizeof full)
        return find_key(name);
    memcpy(full, scope_words[scope], size);
    full[size] = '.';
    memcpy(full + size + 1, name, strlen(name) + 1);
    return find_key(full);
}

bool resolve_key(rule *made, const char *name, burin_error *error) {
    const style_key *key = made->key = key_in_scope(made->scope, name);
    if (!key)
        return FAIL(error, SETTING, "'%s' is not a style key", name);
    if (made->scope == SCOPE_VIEW && key->flags & BAKED)
        return FAIL(error, SETTING, "%s is baked into the plate, so a view cannot change it", key->name);
    if ((made->scope == SCOPE_PART || made->scope == SCOPE_MATERIAL) && !(key->flags & LOCAL))
        return FAIL(error, SETTING, "%s holds for the whole figure, and cannot be set for a %s", key->name,
                    scope_words[made->scope]);
    return true;
}

bool resolve_address(arena *memory, const char *address, rule *made, burin_error *error) {
    const char *target;
    made->scope = scope_of(address, &target);
    made->target = "";
    if (made->scope == SCOPE_ALL)
        return resolve_key(made, address, error);
    /* Names have dots too, so the key is the longest ending that is one. */
    const char *dot = strchr(target, '.');
    while (dot && strchr(dot + 1, '.') && !key_in_scope(made->scope, dot + 1))
        dot = strchr(dot + 1, '.');
    if (!resolve_key(made, dot ? dot + 1 : address, error))
        return false;
    made->target = arena_text(memory, target, dot ? (size_t)(dot - target) : 0);
    return made->target || FAIL_MEMORY(error);
}

bool load_rules(arena *memory, const plate *source, rule_list *rules) {
    for (size_t i = 0; i < source->settings.count; i++) {
        const plate_setting *setting = &source->settings.items[i];
        rule made = {.scope = (setting_scope)setting->scope,
                     .target = plate_text(source, setting->target),
                     .text = plate_text(source, setting->value)};
        if (setting->scope < SCOPE_KINDS && resolve_key(&made, plate_text(source, setting->key), NULL) &&
            parse_value(made.key, made.text, &made.value, NULL))
            PUSH(memory, *rules, made);
    }
    return !memory->exhausted;
}

static void assign(style *settings, const style_key *key, const void *value) {
    static const uint8_t sizes[] = {sizeof(NUMBER_value), sizeof(WIDTH_value),  sizeof(CHOICE_value),
                                    sizeof(COLOUR_value), sizeof(VECTOR_value), sizeof(PLANE_value),
                                    sizeof(TEXT_value)};
    memcpy((char *)settings + key->field, value, sizes[key->type]);
}

void copy_setting(style *target, const style *source, const style_key *key) {
    assign(target, key, (const char *)source + key->field);
}

style resolve_style(const rule_list *rules, const char *view, const char **texts) {
    style settings;
    memset(&settings, 0, sizeof settings);
    for (int i = 0; i < KEY_COUNT; i++) {
        style_value value;
        parse_value(&style_keys[i], style_keys[i].initial, &value, NULL);
        assign(&settings, &style_keys[i], &value);
        if (texts)
            texts[i] = style_keys[i].initial;
    }
    for (int rank = 0; rank < 3; rank++) {
        for (size_t i = 0; i < rules->count; i++) {
            const rule *r = &rules->items[i];
            bool applies = r->scope == SCOPE_ALL || (r->scope == SCOPE_VIEW && strcmp(r->target, view) == 0);
            if (!applies || rank != (r->scope == SCOPE_VIEW ? 1 : r->live ? 2 : 0))
                continue;
            assign(&settings, r->key, &r->value);
            if (texts)
                texts[r->key - style_keys] = r->text;
        }
    }
    return settings;
}

bool apply_scoped_rules(style *settings, const rule_list *rules, const part_names *all, uint32_t part,
                        const char *material) {
    bool any = false;
    for (setting_scope scope = material ? SCOPE_MATERIAL : SCOPE_PART; scope <= SCOPE_PART; scope++) {
        for (size_t i = 0; i < rules->count; i++) {
            const rule *r = &rules->items[i];
            if (r->scope != scope || !(scope == SCOPE_PART ? names_part_or_assembly(all, part, r->target)
                                                           : globs_match(r->target, material)))
                continue;
            assign(settings, r->key, &r->value);
            any = true;
        }
    }
    return any;
}
