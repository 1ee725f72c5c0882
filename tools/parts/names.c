#include "tools/parts/names.h"

#include "tools/base/encoding.h"
#include "tools/base/text.h"
#include "tools/import/model.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

/* Lists of words have a blank after each. */
#define EXTENSIONS "stl step stp iges igs obj 3mf ply sldprt sldasm ipt iam prt asm par catpart catproduct f3d "
#define BODY_WORDS                                                                                                     \
    "body solid shell compound compsolid mesh node object geometry shape group instance none unnamed untitled noname " \
    "(unsaved default defaultobject id nauo partbody brep körper volumenkörper corps solide cuerpo sólido corpo "
#define PART_WORDS                                                                                                     \
    "part component assembly assem product cube cylinder sphere cone torus plane box circle komponente bauteil teil "  \
    "baugruppe composant pièce assemblage componente pieza "
/* SolidWorks and others call a body after the last feature that changed it. */
#define FEATURE_WORDS                                                                                                  \
    "boss-extrude cut-extrude extrude extrusion revolve cut-revolve fillet chamfer mirror combine split imported "     \
    "lpattern cirpattern sweep loft pad pocket cut fusion "
#define BOUGHT_WORDS                                                                                                   \
    "servo motor stepper nema switch microswitch bearing carriage connector socket fan battery sensor encoder relay "  \
    "potentiometer solenoid "
#define MADE_WORDS                                                                                                     \
    "mount mounts mounting holder bracket housing block plate cover clamp adapter case assembly assy unit module "
#define RATIO_WORDS "gearbox gearhead gearmotor ratio reducer reduction scale "
/* Fewer digits are a count, and more are an article number. */
enum { ARTICLE_DIGITS = 5, ID_DIGITS = 24 };

static bool is_listed(const char *list, const char *word, size_t length) {
    for (; *list; list = strchr(list, ' ') + 1)
        if (strcspn(list, " ") == length && strncasecmp(list, word, length) == 0)
            return true;
    return false;
}

/* A word ends where its letters do, or before a capital that follows a small letter. */
static bool has_word(const char *name, const char *list) {
    while (*name) {
        const unsigned char *word = (const unsigned char *)name;
        size_t length = 0;
        while (isalpha(word[length]) && !(length > 0 && isupper(word[length]) && islower(word[length - 1])))
            length++;
        if (length > 0 && is_listed(list, name, length))
            return true;
        name += length ? length : 1;
    }
    return false;
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static size_t skip_digits_back(const char *name, size_t end) {
    while (end > 0 && is_digit(name[end - 1]))
        end--;
    return end;
}

static size_t skip_back(const char *name, size_t end, const char *characters) {
    while (end > 0 && strchr(characters, name[end - 1]))
        end--;
    return end;
}

/* Where "(2)" or "<2>" starts. A longer number is a size or an article, as in "Bearing (608)". */
static size_t bracket_start(const char *name, size_t end) {
    size_t start = skip_digits_back(name, end - 1);
    size_t digits = end - 1 - start;
    bool is_mark = start > 0 && digits > 0 &&
                   ((name[start - 1] == '(' && name[end - 1] == ')' && digits <= 2) ||
                    (name[start - 1] == '<' && name[end - 1] == '>'));
    return is_mark ? start - 1 : end;
}

/* Whether the text before `end` is a number of its own, as in the ratio "5:1" and the size "0.125". */
static bool ends_in_number(const char *name, size_t end) {
    size_t start = skip_digits_back(name, end);
    return start < end && (start == 0 || strchr(" _-x.", name[start - 1]));
}

/* Where "v14", ":1" or ".001" starts. */
static size_t count_start(const char *name, size_t end) {
    size_t start = skip_digits_back(name, end);
    if (start == end || start < 2)
        return end;
    char sign = name[start - 1];
    bool is_version = sign == 'v' && strchr(" _", name[start - 2]) && end - start <= 3;
    bool is_ratio = ends_in_number(name, start - 1) && has_word(name, RATIO_WORDS);
    bool is_occurrence = sign == ':' && !is_ratio;
    bool is_copy = sign == '.' && end - start == 3 && name[start] == '0' &&
                   (!ends_in_number(name, start - 1) || name[start + 1] == '0');
    return is_version ? start - 2 : is_occurrence || is_copy ? start - 1 : end;
}

static size_t extension_start(const char *name, size_t end) {
    size_t start = end;
    while (start > 0 && name[start - 1] != '.')
        start--;
    return start > 0 && is_listed(EXTENSIONS, name + start, end - start) ? start - 1 : end;
}

/* SolidWorks adds "(configuration)Display State 1". */
static size_t state_start(const char *name, size_t end) {
    const char *state = strstr(name, ")Display State");
    size_t start = state && state < name + end ? (size_t)(state - name) : 0;
    while (start > 0 && name[start] != '(')
        start--;
    return start > 0 ? start : end;
}

static size_t without_marks(const char *name, size_t end) {
    static size_t (*const finders[])(const char *, size_t) = {bracket_start, count_start, extension_start, state_start};
    for (size_t i = 0; i < COUNT_OF(finders) && end > 0;) {
        size_t shorter = skip_back(name, finders[i](name, end), " ");
        bool found = shorter < end && shorter > 0;
        end = found ? shorter : end;
        i = found ? 0 : i + 1;
    }
    return end;
}

/* Control characters, and those that stand for lost ones, have no glyph in any font. */
static bool is_blank(uint32_t code) {
    return code <= ' ' || (code >= 0x7f && code <= 0xa0) || (code >= 0xe000 && code <= 0xf8ff) ||
           (code >= 0xfff0 && code <= 0xffff) || code == NONE;
}

const char *plain_name(arena *memory, const char *name) {
    text_buffer out = {.memory = memory};
    for (bool after_blank = false; *name;) {
        const char *start = name;
        bool blank = is_blank(next_character(&name));
        if (!blank && after_blank && out.chars.count)
            put_text(&out, " ");
        if (!blank)
            put_bytes(&out, start, (size_t)(name - start));
        after_blank = blank;
    }
    if (out.chars.count == 0)
        return "";
    out.chars.items[without_marks(out.chars.items, out.chars.count)] = 0;
    return out.chars.items;
}

static bool is_id(const char *name) {
    size_t length = strlen(name);
    return strncmp(name, "=>", 2) == 0 || strncasecmp(name, "Open CASCADE STEP translator", 28) == 0 ||
           (length >= ID_DIGITS && strspn(name, "0123456789abcdefABCDEF-{}") == length);
}

name_worth worth_of_name(const char *name, uint32_t flags) {
    if (flags & NODE_UNNAMED || !name[0] || is_id(name))
        return NAME_NONE;
    size_t length = strlen(name);
    size_t word = skip_back(name, length, "0123456789 _-.#[]()");
    if (is_listed(BODY_WORDS, name, word) || (flags & NODE_BODY && is_listed(FEATURE_WORDS, name, word)))
        return NAME_NONE;
    if (word == 0)
        return length < ARTICLE_DIGITS ? NAME_WEAK : NAME_REAL;
    return is_listed(PART_WORDS, name, word) ? NAME_WEAK : NAME_REAL;
}

bool hints_at_bought(const char *name) {
    return has_word(name, BOUGHT_WORDS) && !has_word(name, MADE_WORDS);
}
