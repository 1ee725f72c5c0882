/* The command line. */
#include "runtime/player/player.h"

#include <stdio.h>
#include <string.h>

static void print_version(void) {
    printf("burin-play %s\n", burin_version());
}

static bool answers(const char *word) {
    static const struct {
        const char *word;
        void (*print)(void);
    } questions[] = {
        {"--help", print_help}, {"-h", print_help}, {"--man", print_man_page}, {"--version", print_version}};
    for (size_t i = 0; i < COUNT_OF(questions); i++) {
        if (strcmp(word, questions[i].word) == 0) {
            questions[i].print();
            return true;
        }
    }
    return false;
}

/* Steps over "--name VALUE" or "--name=VALUE". The value is NULL if it is missing. */
static bool take_option(char ***word, const char *name, char **value) {
    size_t size = strlen(name);
    char *end = strncmp(**word, name, size) == 0 ? **word + size : NULL;
    if (!end || (*end && *end != '='))
        return false;
    *value = *end ? end + 1 : (*word)[1];
    *word += !*end && *value;
    return true;
}

static bool add_setting(options *given, char *text, burin_error *error) {
    if (!text || !strchr(text, '='))
        return FAIL(error, SETTING, "--set needs KEY=VALUE");
    *strchr(text, '=') = 0;
    given->settings[given->setting_count++] = text;
    return true;
}

bool read_options(char **words, options *given, burin_error *error) {
    *given = (options){.settings = words};
    for (char **word = words; *word; word++) {
        char *value;
        if (answers(*word)) {
            given->path = NULL;
            return true;
        }
        if (take_option(&word, "--set", &value)) {
            if (!add_setting(given, value, error))
                return false;
        } else if (take_option(&word, "--view", &given->view)) {
            if (!given->view)
                return FAIL(error, SETTING, "--view needs a name");
        } else if (take_option(&word, "--notice", &given->notice)) {
            if (!given->notice)
                return FAIL(error, SETTING, "--notice needs a file");
        } else if (strcmp(*word, "--verbose") == 0) {
            given->is_verbose = true;
        } else if (**word == '-') {
            return FAIL(error, SETTING, "there is no option %s; burin-play --help lists them", *word);
        } else if (given->path) {
            return FAIL(error, SETTING, "it shows one plate at a time, and '%s' is a second", *word);
        } else {
            given->path = *word;
        }
    }
    return given->path || FAIL(error, SETTING, "no plate is named; see burin-play --help");
}

/* The view comes first, since showing one takes back settings. */
bool apply_options(const options *given, burin_figure *figure, burin_error *error) {
    if (given->view && !burin_show_view(figure, given->view, error))
        return false;
    for (size_t i = 0; i < given->setting_count; i++)
        if (!burin_set(figure, given->settings[i], strchr(given->settings[i], 0) + 1, error))
            return false;
    return true;
}
