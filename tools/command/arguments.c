/* The command line. getopt would accept any prefix of a flag, which a later flag could then take away. */
#include "tools/base/encoding.h"
#include "tools/base/spelling.h"
#include "tools/command/command.h"

#include <string.h>

const option options[OPTION_TOTAL] = {
#define X(field, ...) {__VA_ARGS__},
    OPTIONS(X)
#undef X
};

typedef struct {
    const option *given;
    const char *value;
} given_option;

static const option *find_option(const command *chosen, const char *word, arena *memory, burin_error *error) {
    static const char *const aliases[][2] = {
        {"-o", "--output"}, {"-h", "--help"}, {"--current-color", "--current-colour"}};
    const char *flag = arena_text(memory, word, word[1] == '-' ? strcspn(word, "=") : 2);
    for (size_t i = 0; i < COUNT_OF(aliases); i++)
        if (strcmp(flag, aliases[i][0]) == 0)
            flag = aliases[i][1];
    spelling guess = {.word = word[1] == '-' ? flag : word};
    for (const option *o = options; o < options + OPTION_TOTAL; o++) {
        const char *whole = format_text(memory, "--%s", o->flag);
        if (strcmp(flag, whole) != 0) {
            if (o->commands & chosen->bit)
                consider(&guess, whole, strlen(whole));
            continue;
        }
        if (o->commands & chosen->bit)
            return o;
        error_set(error, BURIN_ERROR_SETTING, "%s has no option '%s'; it is for %s", chosen->name, flag,
                  takers_of(o, memory));
        return NULL;
    }
    error_set(error, BURIN_ERROR_SETTING, "%s has no option '%s'", chosen->name, guess.word);
    suggest(&guess, error);
    return NULL;
}

static bool add_assignment(invocation *call, const char *assignment, burin_error *error) {
    const char *equals = strchr(assignment, '=');
    if (!equals)
        return FAIL(error, SETTING, "'%s' is not KEY=VALUE", assignment);
    return add_setting(&call->styling, decode_name(&call->memory, assignment, (size_t)(equals - assignment)),
                       equals + 1 + strspn(equals + 1, " "), error);
}

static bool apply_setting(invocation *call, given_option item, const char **lists, burin_error *error) {
    const option *o = item.given;
    if (o == &options[OPTION_OF_set])
        return add_assignment(call, item.value, error);
    if (!o->key)
        return true;
    if (!o->argument)
        return add_assignment(call, o->key, error);
    const char **list = &lists[o - options];
    *list =
        *list && strcmp(o->argument, "GLOB") == 0 ? format_text(&call->memory, "%s,%s", *list, item.value) : item.value;
    /* A longer list replaces the one before, so that no glob is warned of twice. */
    rule_list *rules = &call->styling.rules;
    for (size_t i = 0; i < rules->count && *list != item.value; i++)
        if (rules->items[i].live && rules->items[i].key == find_key(o->key) && rules->items[i].scope == SCOPE_ALL)
            rules->items[i].text = rules->items[i].value.text = "";
    return add_setting(&call->styling, o->key, *list, error);
}

/* Styles come first wherever they stand, so that single settings go on top of them. */
static bool apply_styles(invocation *call, const given_option *items, size_t count, burin_error *error) {
    const char *lists[OPTION_TOTAL] = {0};
    for (size_t i = 0; i < count; i++)
        if (items[i].given == &options[OPTION_OF_style] && !add_style(&call->styling, items[i].value, error))
            return false;
    for (size_t i = 0; i < count; i++)
        if (!apply_setting(call, items[i], lists, error))
            return FAIL_AT(error, "--%s", items[i].given->flag);
    return true;
}

bool parse_arguments(const command *chosen, char *const *words, invocation *call, burin_error *error) {
    ARRAY(given_option) items = {0};
    call->chosen = chosen;
    call->words = words;
    for (bool only_inputs = false; *words; words++) {
        const char *word = *words;
        if (only_inputs || word[0] != '-' || !word[1]) {
            PUSH(&call->memory, call->inputs, word);
            continue;
        }
        only_inputs = strcmp(word, "--") == 0;
        if (only_inputs)
            continue;
        const option *o = find_option(chosen, word, &call->memory, error);
        if (!o)
            return false;
        const char *value = word[1] != '-'      ? (word[2] ? word + 2 : NULL)
                            : strchr(word, '=') ? strchr(word, '=') + 1
                                                : NULL;
        if (!o->argument && value)
            return FAIL(error, SETTING, "--%s takes no value", o->flag);
        if (o->argument && !value && !(value = *++words))
            return FAIL(error, SETTING, "--%s needs a value: %s", o->flag, o->argument);
        value = value ? value : "";
        memcpy((char *)&call->given + (size_t)(o - options) * sizeof value, &value, sizeof value);
        PUSH(&call->memory, items, (given_option){o, value});
    }
    return call->given.help || apply_styles(call, items.items, items.count, error);
}
