#include "tools/style/mark_rules.h"

#include "tools/base/lookup.h"
#include "tools/base/spelling.h"
#include "tools/style/style_file.h"

#include <string.h>

/* In a plate's settings, the sections of marks are the scopes from this one on. */
enum { FIRST_MARK_SCOPE = 16 };

const char *const mark_section_words[MARK_SECTIONS] = MARK_SECTION_WORDS;

const mark_key mark_keys[MARK_KEY_COUNT] = {
#define X(field, name, type, initial, choices, min, max, sections, help)                                               \
    {name,        initial, choices, help, min, max, offsetof(mark_settings, field), sizeof(type##_value),              \
     TYPE_##type, sections},
    MARK_KEYS(X)
#undef X
};

bool is_mark_heading(const char *heading, mark_rule *made) {
    size_t size = strcspn(heading, " ");
    for (int section = 0; section < MARK_SECTIONS; section++) {
        if (strlen(mark_section_words[section]) != size || strncasecmp(heading, mark_section_words[section], size) != 0)
            continue;
        made->section = (mark_section)section;
        made->name = heading + size + strspn(heading + size, " ");
        return true;
    }
    return false;
}

const char *mark_heading(arena *memory, mark_section section, const char *name) {
    return format_text(memory, "[%s%s%s]", mark_section_words[section], name[0] ? " " : "", name);
}

bool find_mark_key(mark_rule *made, const char *name, burin_error *error) {
    spelling guess = {.word = name};
    for (const mark_key *key = mark_keys; key < mark_keys + MARK_KEY_COUNT; key++) {
        if (!(key->sections & 1 << made->section))
            continue;
        made->key = key;
        if (strcasecmp(strcasecmp(name, "color") == 0 ? "colour" : name, key->name) == 0)
            return true;
        consider(&guess, key->name, strlen(key->name));
    }
    error_set(error, BURIN_ERROR_SETTING, "'%s' is not a key of [%s]", name, mark_section_words[made->section]);
    return suggest(&guess, error);
}

static bool parse_place(const mark_key *key, const char *text, vec3 *place, burin_error *error) {
    double numbers[3] = {NAN, 0, 0};
    const char *end = strcasecmp(text, "auto") == 0 ? "" : parse_numbers(text, numbers, key->type == TYPE_PAIR ? 2 : 3);
    *place = v3(numbers[0], numbers[1], numbers[2]);
    if (key->type == TYPE_POINT)
        return (end && !*end) || FAIL(error, SETTING, "%s: '%s' is not a point such as 12,-4.5,0", key->name, text);
    return (end && !*end && !(max_component(absolute(*place)) > key->max)) ||
           FAIL(error, SETTING, "%s: '%s' is not two numbers from %g to %g, such as 1.1,0.2", key->name, text, key->min,
                key->max);
}

style_key as_style_key(const mark_key *key) {
    return (style_key){.name = key->name,
                       .initial = key->initial,
                       .choices = key->choices,
                       .min = (float)key->min,
                       .max = (float)key->max,
                       .type = (uint8_t)key->type};
}

static bool assign(mark_settings *settings, const mark_key *key, const char *text, burin_error *error) {
    style_key like = as_style_key(key);
    style_value value;
    if (key->type >= TYPE_POINT ? !parse_place(key, text, &value.vector, error)
                                : !parse_value(&like, text, &value, error))
        return false;
    memcpy((char *)settings + key->field, &value, key->size);
    return true;
}

bool add_mark_rule(arena *memory, mark_rule_list *rules, mark_rule made, burin_error *error) {
    const char *word = mark_section_words[made.section];
    if (made.section == SECTION_MARKS && made.name[0])
        return FAIL(error, SETTING, "[marks] takes no name");
    if (made.section != SECTION_MARKS && !made.name[0])
        return FAIL(error, SETTING, "[%s] needs a name, as in [%s a]", word, word);
    if (made.key == &mark_keys[MARK_KEY_text] && strlen(made.text) > MAX_MARK_TEXT)
        return FAIL(error, LIMIT, "the text of [%s %s] is beyond the limit of %d bytes", word, made.name,
                    MAX_MARK_TEXT);
    mark_settings scratch;
    if (!assign(&scratch, made.key, made.text, error)) {
        spelling guess = {.word = made.text};
        consider_words(&guess, made.key->choices);
        return suggest(&guess, error);
    }
    PUSH(memory, *rules, made);
    return true;
}

mark_rule_list load_mark_rules(arena *memory, const plate *source) {
    mark_rule_list rules = {0};
    for (const plate_setting *setting = source->settings.items; setting != END_OF(source->settings); setting++) {
        if (setting->scope < FIRST_MARK_SCOPE || setting->scope >= FIRST_MARK_SCOPE + MARK_SECTIONS)
            continue;
        mark_rule made = {.section = (mark_section)(setting->scope - FIRST_MARK_SCOPE),
                          .name = plate_text(source, setting->target),
                          .text = plate_text(source, setting->value)};
        burin_error ignored;
        if (find_mark_key(&made, plate_text(source, setting->key), &ignored))
            add_mark_rule(memory, &rules, made, &ignored);
    }
    return rules;
}

void store_mark_rules(plate *target, const mark_rule_list *rules) {
    for (const mark_rule *stored = rules->items; stored != END_OF(*rules); stored++) {
        plate_setting setting = {.scope = FIRST_MARK_SCOPE + stored->section};
        setting.target = store_text(target, stored->name);
        setting.key = store_text(target, stored->key->name);
        setting.value = store_text(target, stored->text);
        PUSH(&target->memory, target->settings, setting);
    }
}

description_list describe_marks(arena *memory, const mark_rule_list *rules) {
    mark_settings defaults;
    for (const mark_key *key = mark_keys; key < mark_keys + MARK_KEY_COUNT; key++)
        assign(&defaults, key, key->initial, NULL);
    for (const mark_rule *r = rules->items; r != END_OF(*rules); r++)
        if (r->section == SECTION_MARKS)
            assign(&defaults, r->key, r->text, NULL);
    description_list marks = {0};
    lookup headings = {0};
    for (const mark_rule *r = rules->items; r != END_OF(*rules); r++) {
        if (r->section == SECTION_MARKS)
            continue;
        const char *heading = mark_heading(memory, r->section, r->name);
        uint32_t index = lookup_add(memory, &headings, heading, strlen(heading));
        if (index == marks.count)
            PUSH(memory, marks, (mark_description){r->section, r->name, defaults});
        assign(&marks.items[index].settings, r->key, r->text, NULL);
    }
    return marks;
}
