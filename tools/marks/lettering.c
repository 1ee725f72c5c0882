#include "tools/marks/lettering.h"

#include "tools/base/encoding.h"
#include "tools/base/text.h"

#include <string.h>

#define BOLD_WIDTH 1.16
/* In metres: a larger model is a building or a site, and is measured in those. */
#define LARGEST_IN_MILLIMETRES 10.0
/* Of a value: what a file's 32-bit numbers lose. */
#define FLOAT_ERROR 5e-7
enum { USUAL_FIGURES = 4, MAX_DECIMALS = 9 };
enum { UNIT_NONE, UNIT_MM, UNIT_CM, UNIT_M, UNIT_IN, UNIT_FT };

static const struct {
    const char *name;
    double metres;
} units[] = {{"", 1e-3}, {"mm", 1e-3}, {"cm", 1e-2}, {"m", 1}, {"in", 0.0254}, {"ft", 0.3048}};

static bool is_ideograph(uint32_t code) {
    return (code >= 0x2e80 && code < 0xa000) || (code >= 0xf900 && code < 0xfb00) ||
           (code >= 0xff00 && code < 0xfff0) || (code >= 0x20000 && code < 0x40000);
}

static bool is_attached(uint32_t code) {
    return (code >= 0x300 && code < 0x370) || (code >= 0x200b && code <= 0x200f) || (code >= 0xfe00 && code < 0xfe10);
}

/* An SVG's font is the reader's, and no font may change the bytes of a plate. So ASCII is taken to be as wide as in
 * DejaVu Sans, the widest of the usual sans-serif fonts, and other scripts err on the wide side. */
static double character_width(uint32_t code) {
    static const uint8_t hundredths[] = {32, 41, 46, 84, 64, 96, 78, 28, 40, 40, 50, 84, 32, 37,  32, 34, 64, 64, 64,
                                         64, 64, 64, 64, 64, 64, 64, 34, 34, 84, 84, 84, 54, 100, 69, 69, 70, 78, 64,
                                         58, 78, 76, 30, 30, 66, 56, 87, 75, 79, 61, 79, 70, 64,  62, 74, 69, 99, 69,
                                         62, 69, 40, 34, 40, 84, 50, 50, 62, 64, 55, 64, 62, 36,  64, 64, 28, 28, 58,
                                         28, 98, 64, 62, 64, 64, 42, 53, 40, 64, 60, 82, 60, 60,  53, 64, 34, 64, 84};
    if (code < 0x7f)
        return hundredths[code < ' ' ? 0 : code - ' '] / 100.0;
    if (is_attached(code))
        return 0;
    bool is_small_letter = (code >= 0xdf && code < 0x180) || (code >= 0x3ac && code < 0x3d0) ||
                           (code >= 0x430 && code < 0x460) || (code >= 0x590 && code < 0x700);
    return is_small_letter ? 0.68 : code < 0x1100 ? 0.8 : code < 0x1f000 || is_ideograph(code) ? 1.02 : 1.3;
}

/* Closing punctuation stays on the line before. */
static bool may_break_before(uint32_t before, uint32_t code) {
    bool is_closing = (code >= 0x3001 && code <= 0x3002) || code == 0xff0c || code == 0xff09 || code == 0xff01;
    return !is_closing && !is_attached(code) && code != ' ' &&
           (before == ' ' || is_ideograph(before) || is_ideograph(code));
}

static bool ends_line(const char *at) {
    return !*at || *at == '\n' || strncmp(at, "\\n", 2) == 0;
}

/* Returns where the line ends: at the last break that fits, or else at the first. */
static const char *line_end(const char *at, double room) {
    const char *last_break = NULL;
    double width = 0;
    for (uint32_t before = 0; !ends_line(at);) {
        const char *start = at;
        uint32_t code = next_character(&at);
        if (before && may_break_before(before, code))
            last_break = start;
        width += character_width(code);
        if (width > room && code != ' ' && last_break)
            return last_break;
        before = code;
    }
    return at;
}

text_block set_text(const char *text, double room, bool is_bold, arena *memory) {
    text_block block = {.is_bold = is_bold};
    while (*text) {
        const char *end = line_end(text, room);
        text_line line = {decode_name(memory, text, (size_t)(end - text)), 0};
        for (const char *at = line.text; *at;)
            line.width += character_width(next_character(&at)) * (is_bold ? BOLD_WIDTH : 1);
        PUSH(memory, block.lines, line);
        block.width = max(line.width, block.width);
        text = end + (!ends_line(end) || !*end ? 0 : *end == '\n' ? 1 : 2);
    }
    return block;
}

int usual_unit(const plate *source) {
    const plate_summary *summary = source->summary.items;
    if (!(summary->metres_per_unit > 0))
        return UNIT_NONE;
    for (int unit = UNIT_IN; unit <= UNIT_FT; unit++)
        if (fabs(summary->metres_per_unit / units[unit].metres - 1) < 1e-6)
            return unit;
    return max_component(box_size(summary->bounds)) * summary->metres_per_unit > LARGEST_IN_MILLIMETRES ? UNIT_M
                                                                                                        : UNIT_MM;
}

const char *common_unit_name(const plate *source, arena *memory) {
    mark_rule_list rules = load_mark_rules(memory, source);
    const char *name = units[usual_unit(source) ? usual_unit(source) : UNIT_MM].name;
    for (const mark_rule *r = rules.items; r != END_OF(rules); r++)
        for (int unit = UNIT_MM; r->section == SECTION_MARKS && r->key == &mark_keys[MARK_KEY_unit] && unit <= UNIT_FT;
             unit++)
            name = strcasecmp(r->text, units[unit].name) == 0 ? units[unit].name : name;
    return name;
}

/* The fewest that give the value as well as it is known, up to the usual figures. One that is surely round with a
 * figure more, such as 152.25 or 12.125, keeps that. */
static int decimals_for(double value, double error) {
    int most = (int)clamp(USUAL_FIGURES - 1 - floor(log10(value)), 0, MAX_DECIMALS);
    double finer = pow(10, most + 1);
    double slack = max(error, FLOAT_ERROR * value) * finer;
    most += (most < 2 || fmod(round(value * finer), 10) == 5) && slack < 0.05 &&
            fabs(round(value * finer) - value * finer) <= slack;
    double shown = round(value * pow(10, most)) / pow(10, most);
    int decimals = 0;
    for (; decimals < most; decimals++) {
        double rounded = round(value * pow(10, decimals)) / pow(10, decimals);
        if (rounded > 0 && (fabs(rounded - value) <= error || fabs(rounded - shown) < 1e-12 * value))
            break;
    }
    return decimals;
}

const char *spell_dimension(const plate *source, const mark_settings *settings, const char *sign, double length,
                            double error, const char *stated_unit, arena *memory) {
    double metres = source->summary.items->metres_per_unit;
    int unsaid = UNIT_NONE;
    for (int unit = UNIT_MM; stated_unit && unit <= UNIT_FT; unit++)
        unsaid = strcmp(stated_unit, units[unit].name) == 0 ? unit : unsaid;
    int unit = settings->unit ? (int)settings->unit : unsaid ? unsaid : usual_unit(source);
    double factor = (metres > 0 ? metres : units[UNIT_MM].metres) / units[unit].metres;
    int decimals =
        is_auto(settings->decimals) ? decimals_for(length * factor, error * factor) : (int)settings->decimals;
    bool names_unit = unit != unsaid;
    const char *value = format_text(memory, "%s%.*f%s%s", sign, decimals, length * factor, names_unit ? " " : "",
                                    names_unit ? units[unit].name : "");
    text_buffer words = {.memory = memory};
    const char *rest = settings->text[0] ? settings->text : "{}";
    for (const char *gap; (gap = strstr(rest, "{}")); rest = gap + 2)
        put_format(&words, "%.*s%s", (int)(gap - rest), rest, value);
    put_text(&words, rest);
    return words.chars.items;
}
