/* Style keys by name, and their values from text. */
#include "format/base/number.h"
#include "style/style.h"

#include <string.h>

#define PIXELS_PER_POINT (96 / 72.0)

const style_key style_keys[KEY_COUNT] = {
#define X(section, name, type, initial, choices, min, max, flags, help)                                                \
    {#section "." #name, initial, choices, (float)(min), (float)(max), offsetof(style, section##_##name),              \
     TYPE_##type,        flags},
    STYLE_KEYS(X)
#undef X
};

static bool names_key(const char *given, const char *name) {
    for (; *name; given++, name++) {
        if (strncmp(name, "ur", 2) == 0 && name[-1] == 'o' && lower_case(*given) == 'r')
            name++;
        if (lower_case(*given) != *name && !(*given == '-' && *name == '_'))
            return false;
    }
    return !*given;
}

const style_key *find_key(const char *name) {
    for (int i = 0; i < KEY_COUNT; i++)
        if (names_key(name, style_keys[i].name))
            return &style_keys[i];
    return NULL;
}

/* The place of `word` among words that blanks divide, or -1. */
static int find_word(const char *words, const char *word) {
    size_t size = strlen(word);
    for (int index = 0; *words; index++) {
        size_t length = strcspn(words, " ");
        size_t same = 0;
        while (same < length && lower_case(word[same]) == words[same])
            same++;
        if (same == length && size == length)
            return index;
        words += length + (words[length] != 0);
    }
    return -1;
}

static const char *skip_blanks(const char *text) {
    return text + strspn(text, " \t");
}

const char *parse_numbers(const char *text, double *numbers, int count) {
    for (int i = 0; i < count; i++) {
        decimal number;
        text = read_decimal(skip_blanks(text + (i > 0 && *text == ',')), count == 1, &number);
        if (!text || !(fabs(number.value) < 1e30))
            return NULL;
        numbers[i] = number.value;
        text = skip_blanks(text);
    }
    return text;
}

static bool parse_all(const char *text, double *numbers, int count) {
    text = parse_numbers(text, numbers, count);
    return text && !*text;
}

static bool parse_number(const style_key *key, const char *text, double *value) {
    const char *unit = parse_numbers(text, value, 1);
    if (!unit)
        return false;
    int unit_index = key->type == TYPE_WIDTH ? find_word("px mm pt", unit) : -1;
    *value *= unit_index == 1 ? PIXELS_PER_MILLIMETRE : unit_index == 2 ? PIXELS_PER_POINT : 1;
    return (!*unit || unit_index >= 0) && (float)*value >= key->min && (float)*value <= key->max;
}

static bool parse_colour(const char *text, rgba *colour) {
    static const char *const codes[] = {"#000", "#fff", "#808080", "#808080", "#f00",  "#008000",
                                        "#00f", "#ff0", "#ffa500", "#a52a2a", "#fff0", "#fff0"};
    int named = find_word("black white grey gray red green blue yellow orange brown none transparent", text);
    if (named >= 0)
        text = codes[named];
    double channels[4] = {0, 0, 0, 1};
    size_t digits = strlen(text) - 1;
    if (*text == '#' && (digits == 3 || digits == 4 || digits == 6 || digits == 8)) {
        size_t each = digits > 4 ? 2 : 1;
        for (size_t i = 0; i < digits / each; i++) {
            int high = hex_digit(text[1 + i * each]);
            int low = hex_digit(text[(i + 1) * each]);
            channels[i] = high < 0 || low < 0 ? -1 : (high * 16 + low) / 255.0;
        }
    } else if (!parse_all(text, channels, 3)) {
        return false;
    }
    for (int i = 0; i < 4; i++)
        if (channels[i] < 0 || channels[i] > 1)
            return false;
    *colour = (rgba){(float)channels[0], (float)channels[1], (float)channels[2], (float)channels[3]};
    return true;
}

static bool parse_plane(const char *text, style_plane *plane) {
    *plane = (style_plane){.offset = NAN};
    plane->is_corner = find_word("corner", text) == 0;
    if (plane->is_corner || find_word("none off", text) >= 0)
        return true;
    double sign = *text == '-' ? -1 : 1;
    int axis = lower_case(text[sign < 0]) - 'x';
    double n[3] = {0};
    if (axis >= 0 && axis < 3) {
        n[axis] = sign;
        text = skip_blanks(text + 1 + (sign < 0));
    } else {
        sign = 1;
        text = parse_numbers(text, n, 3);
    }
    double size = norm(v3(n[0], n[1], n[2]));
    if (!text || size == 0 || (*text && (*text != '=' || !parse_all(text + 1, &plane->offset, 1))))
        return false;
    plane->normal = unit(v3(n[0], n[1], n[2]));
    plane->offset *= sign / size;
    return true;
}

static bool parse_vector(const style_key *key, const char *text, vec3 *vector) {
    double n[3];
    if (!parse_all(text, n, 3))
        return false;
    *vector = v3(n[0], n[1], n[2]);
    return norm(*vector) > 0 || key == &style_keys[KEY_view_eye] || key == &style_keys[KEY_view_target] ||
           key == &style_keys[KEY_view_pan] || key == &style_keys[KEY_part_offset];
}

static bool parse_choice(const style_key *key, const char *text, int64_t *choice) {
    int synonym = strncmp(key->choices, "off on", 6) == 0 ? find_word("no yes false true 0 1", text) : -1;
    *choice = synonym >= 0 ? synonym % 2 : find_word(key->choices, text);
    return *choice >= 0;
}

bool parse_value(const style_key *key, const char *text, style_value *value, burin_error *error) {
    if (key->type != TYPE_CHOICE && strcmp(key->initial, "auto") == 0 && find_word("auto", text) == 0) {
        if (key->type == TYPE_COLOUR)
            value->colour = (rgba){.a = NAN};
        else
            value->vector = v3(NAN, 0, 0);
        return true;
    }
    const char *name = key->name;
    switch (key->type) {
    case TYPE_NUMBER:
    case TYPE_WIDTH:
        return parse_number(key, text, &value->number) ||
               FAIL(error, SETTING, "%s: '%s' is not a number from %g to %g", name, text, key->min, key->max);
    case TYPE_CHOICE:
        return parse_choice(key, text, &value->choice) ||
               FAIL(error, SETTING, "%s: '%s' is not one of: %s", name, text, key->choices);
    case TYPE_COLOUR:
        return parse_colour(text, &value->colour) ||
               FAIL(error, SETTING, "%s: '%s' is not a colour such as #336699, 0.2,0.4,0.6 or white", name, text);
    case TYPE_VECTOR:
        return parse_vector(key, text, &value->vector) ||
               FAIL(error, SETTING, "%s: '%s' is not three numbers such as 1,-2,1, or is no direction", name, text);
    case TYPE_PLANE:
        return parse_plane(text, &value->plane) ||
               FAIL(error, SETTING, "%s: '%s' is not a plane such as x=12.5, -z=3, 1,1,0=4 or y", name, text);
    default:
        value->text = text;
        return true;
    }
}
