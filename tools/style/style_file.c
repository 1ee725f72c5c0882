/* inih parses the lines. It cuts lines at 200 bytes and section names at 50, takes an indented line for a continuation,
 * and knows no quotes; so the reader that feeds it unindents each line, and keeps section names and values itself. */
#include "tools/style/style_file.h"

#include "tools/base/comments.h"
#include "tools/base/files.h"
#include "tools/base/report.h"
#include "tools/base/spelling.h"

#include "presets.h"

#include <ini.h>
#include <string.h>

typedef struct {
    style_sheet *sheet;
    const char *path;
    const char *next; /* the text still to be read */
    int line, failed_line, section_line;
    const char *section;
    const char *whole_line; /* inih may have been given only its start */
    bool has_warned;
    burin_error *error;
} ini_reading;

const char *preset_text(const char *name) {
    static const char *const presets[][2] = {
        {"technical", technical_ini}, {"line", line_ini},   {"metal", metal_ini},   {"sketch", sketch_ini},
        {"blueprint", blueprint_ini}, {"gooch", gooch_ini}, {"manual", manual_ini}, {"drawing", drawing_ini}};
    for (size_t i = 0; i < COUNT_OF(presets); i++)
        if (strcasecmp(name, presets[i][0]) == 0)
            return presets[i][1];
    return NULL;
}

static bool suggest_key(const char *name, burin_error *error) {
    spelling guess = {.word = name};
    const char *dot = strrchr(name, '.');
    for (int i = 0; i < KEY_COUNT; i++) {
        const char *key = style_keys[i].name;
        if (strcasecmp(key, name) == 0)
            return false;
        consider(&guess, key, strlen(key));
        /* The right key in the wrong section is nearer than any misspelling but a slip of one letter. */
        if (strcasecmp(strchr(key, '.') + 1, dot ? dot + 1 : name) == 0 && guess.best_distance > 4)
            guess = (spelling){name, key, strlen(key), 4};
    }
    return suggest(&guess, error);
}

static bool has_room(const style_sheet *sheet, burin_error *error) {
    return sheet->rules.count + sheet->marks.count < MAX_SETTINGS ||
           FAIL(error, LIMIT, "the style is beyond the limit of %d settings", MAX_SETTINGS);
}

static bool finish_mark_rule(style_sheet *sheet, mark_rule made, const char *value, burin_error *error) {
    made.text = decode_name(sheet->memory, value, strlen(value));
    return has_room(sheet, error) && add_mark_rule(sheet->memory, &sheet->marks, made, error);
}

static bool finish_rule(style_sheet *sheet, rule made, const char *value, const char *path, burin_error *error) {
    if (!has_room(sheet, error))
        return false;
    made.text = names_a_file(made.key) && value[0] ? path_beside(sheet->memory, path, value)
                                                   : decode_name(sheet->memory, value, strlen(value));
    if (!parse_value(made.key, made.text, &made.value, error)) {
        spelling guess = {.word = value};
        consider_words(&guess, made.key->choices);
        return suggest(&guess, error);
    }
    if (names_a_file(made.key) && value[0])
        PUSH(sheet->memory, sheet->files, made.text);
    PUSH(sheet->memory, sheet->rules, made);
    return true;
}

bool add_setting(style_sheet *sheet, const char *address, const char *value, burin_error *error) {
    const char *last_dot = strrchr(address, '.');
    mark_rule mark = {0};
    if (last_dot && is_mark_heading(arena_text(sheet->memory, address, (size_t)(last_dot - address)), &mark))
        return find_mark_key(&mark, last_dot + 1, error) && finish_mark_rule(sheet, mark, value, error);
    rule made = {.live = true};
    if (resolve_address(sheet->memory, address, &made, error))
        return finish_rule(sheet, made, value, "", error);
    const char *dot = strchr(address, '.');
    return !made.key && suggest_key(made.scope != SCOPE_ALL && dot ? dot + 1 : address, error);
}

bool add_preset(style_sheet *sheet, const char *name, burin_error *error) {
    sheet->has_preset = true;
    if (preset_text(name))
        return add_style_text(sheet, preset_text(name), name, error);
    spelling guess = {.word = name};
    consider_words(&guess, PRESET_NAMES);
    error_set(error, BURIN_ERROR_SETTING, "'%s' is neither a style file nor one of the presets: " PRESET_NAMES, name);
    return suggest(&guess, error);
}

/* The size of `text` before a comment that starts with `mark` after a blank. */
static size_t size_before_mark(const char *text, char mark) {
    size_t size = 0;
    while (text[size] && !(text[size] == mark && size && strchr(" \t", text[size - 1])))
        size++;
    return size;
}

/* Globs each in their own quotes, as in "left nut", "right nut", without those; or NULL if the text is no such list. */
static const char *unquoted_list(arena *memory, const char *text) {
    text_buffer list = {.memory = memory};
    for (size_t size; (size = quoted_size(text, '"', ",;#"));) {
        put_bytes(&list, text + 1, size - 2);
        text += size + strspn(text + size, " \t");
        if (*text != ',')
            return list.chars.count ? list.chars.items : "";
        put_text(&list, ", ");
        text += 1 + strspn(text + 1, " \t");
    }
    return NULL;
}

/* Takes quotes and a comment off what follows the equals sign. `key` is NULL for a preset's name. Words for readers
 * keep every # and apostrophe, and other text keeps a # that may be part of a name, as in "Bolt #4". */
static const char *value_in(arena *memory, const char *written, const style_key *key) {
    bool is_text = key && key->type == TYPE_TEXT;
    bool is_prose = key == &style_keys[KEY_part_label] || key == &style_keys[KEY_view_caption] ||
                    key == &style_keys[KEY_sheet_title] || key == &style_keys[KEY_sheet_fields] ||
                    key == &style_keys[KEY_sheet_headings];
    const char *start = written + strspn(written, " \t");
    size_t size = quoted_size(start, '"', ";#");
    if (size || (!is_prose && (size = quoted_size(start, '\'', ";#"))))
        return arena_text(memory, start + 1, size - 2);
    const char *list = is_prose ? NULL : unquoted_list(memory, start);
    if (list)
        return list;
    const char *value = decode_name(memory, written, size_before_mark(written, ';'));
    if (!is_prose)
        value = decode_name(memory, value, is_text ? size_before_comment(value) : size_before_mark(value, '#'));
    size = strlen(value);
    return size >= 2 && value[0] == '"' && value[size - 1] == '"' ? arena_text(memory, value + 1, size - 2) : value;
}

/* Its value is read as that of a like key of a view. */
static bool add_mark_entry(ini_reading *r, mark_rule made, const char *name, const char *written) {
    if (!find_mark_key(&made, name, r->error))
        return false;
    int like = made.key == &mark_keys[MARK_KEY_text] ? KEY_view_caption
               : made.key->type == TYPE_TEXT         ? KEY_view_hide
                                                     : KEY_view_zoom;
    made.place = format_text(r->sheet->memory, "%s: line %d", r->path, r->section_line);
    return finish_mark_rule(r->sheet, made, value_in(r->sheet->memory, written, &style_keys[like]), r->error);
}

static bool add_entry(ini_reading *r, const char *name, const char *written) {
    style_sheet *sheet = r->sheet;
    mark_rule mark = {0};
    /* A key with its section's name before it may stand under any heading. */
    if (is_mark_heading(r->section, &mark) && !(strchr(name, '.') && find_key(name)))
        return add_mark_entry(r, mark, name, written);
    if (strcasecmp(name, "preset") == 0 && (!r->section[0] || strcasecmp(r->section, "style") == 0))
        return add_preset(sheet, value_in(sheet->memory, written, NULL), r->error);
    rule made = {0};
    made.scope = scope_of(r->section, &made.target);
    bool is_whole = made.scope == SCOPE_ALL ? !r->section[0] || find_key(name) : strchr(name, '.') != NULL;
    const char *key =
        is_whole ? name : format_text(sheet->memory, "%.*s.%s", (int)strcspn(r->section, " "), r->section, name);
    if (!resolve_key(&made, key, r->error))
        return !made.key && suggest_key(key, r->error);
    return finish_rule(sheet, made, value_in(sheet->memory, written, made.key), r->path, r->error);
}

static int on_entry(void *context, const char *section, const char *name, const char *value) {
    (void)section, (void)value;
    ini_reading *r = context;
    if (!add_entry(r, name, r->whole_line + strcspn(r->whole_line, "=:") + 1))
        r->failed_line = r->line;
    return !r->failed_line;
}

/* A glob may hold brackets, so the name runs to the last one before any comment. NULL if there is none. */
static const char *closing_bracket(const char *line) {
    size_t size = size_before_mark(line, ';');
    int depth = 0;
    for (const char *at = line; at < line + size; at++) {
        depth += (*at == '[') - (*at == ']');
        if (*at == ']' && depth == 0 && at[1 + strspn(at + 1, " \t")] == '#')
            return at;
    }
    return memrchr(line, ']', size);
}

static bool start_section(ini_reading *r, const char *line) {
    arena *memory = r->sheet->memory;
    const char *closing = closing_bracket(line);
    if (!closing)
        return false;
    char *section = decode_name(memory, line + 1, (size_t)(closing - line - 1));
    size_t word_size = strcspn(section, " \t");
    if (section[word_size])
        section[word_size] = ' ';
    r->section = section;
    r->section_line = r->line;
    const char *name;
    setting_scope scope = scope_of(section, &name);
    const char *globs = scope == SCOPE_VIEW ? NULL : unquoted_list(memory, name);
    if (globs)
        r->section = format_text(memory, "%.*s %s", (int)word_size, section, globs);
    /* A view exists, and takes its place in the order, even if it sets nothing. */
    if (scope == SCOPE_VIEW)
        PUSH(r->sheet->memory, r->sheet->rules,
             (rule){.scope = SCOPE_VIEW,
                    .target = name,
                    .key = &style_keys[KEY_view_caption],
                    .text = "",
                    .value.text = ""});
    return true;
}

static void check_code_page(ini_reading *r) {
    if (r->has_warned || strchr(";#", r->whole_line[0]) || !is_in_other_code_page(r->whole_line))
        return;
    WARN("%s: line %d: its text is read as Windows-1252, but seems to be in another code page; save it as UTF-8",
         r->path, r->line);
    r->has_warned = true;
}

static char *feed_line(char *buffer, int room, void *context) {
    ini_reading *r = context;
    if (!*r->next || r->failed_line)
        return NULL;
    const char *line = r->next + strspn(r->next, " \t");
    size_t size = strcspn(line, "\r\n");
    r->next = line + size + (strncmp(line + size, "\r\n", 2) == 0 ? 2 : line[size] != 0);
    r->line++;
    r->whole_line = arena_text(r->sheet->memory, line, size);
    check_code_page(r);
    bool is_long = size + 3 > (size_t)room;
    if (is_long)
        size = (size_t)room - 3;
    if (line[0] == '[' && start_section(r, r->whole_line))
        size = 0;
    memcpy(buffer, line, size);
    memcpy(buffer + size, "\n", 2);
    if (is_long && size && strpbrk(r->whole_line, "=:") && !strpbrk(buffer, "=:"))
        buffer[size - 1] = '=';
    return buffer;
}

/* Text that is copied from a web page often has no-break spaces around its keys and values. */
static const char *with_plain_blanks(arena *memory, const char *text) {
    static const char no_break[] = "\xc2\xa0";
    char *copy = arena_text(memory, text, strlen(text));
    for (char *at = copy; (at = strstr(at, no_break)); at += 2)
        if (at == copy || strchr("=\r\n\t ", at[-1]) || strchr("=\r\n\t ", at[2]))
            at[0] = at[1] = ' ';
    return copy;
}

bool add_style_text(style_sheet *sheet, const char *text, const char *path, burin_error *error) {
    ini_reading r = {
        .sheet = sheet, .path = path, .next = with_plain_blanks(sheet->memory, text), .section = "", .error = error};
    int line = ini_parse_stream(feed_line, &r, on_entry, &r);
    if (line < 0)
        return FAIL_MEMORY(error);
    if (line > 0 && line != r.failed_line)
        error_set(error, BURIN_ERROR_DATA, "expected [section] or key = value");
    if (line > 0 && error)
        error->kind = BURIN_ERROR_DATA;
    return line == 0 || FAIL_AT(error, "%s: line %d", path, line);
}

bool add_style(style_sheet *sheet, const char *preset_or_path, burin_error *error) {
    /* Style files had these names before presets did. */
    bool is_older_file = (strcmp(preset_or_path, "drawing") == 0 || strcmp(preset_or_path, "manual") == 0) &&
                         facts_of_file(preset_or_path).is_regular;
    if ((preset_text(preset_or_path) && !is_older_file) ||
        (!strpbrk(preset_or_path, "./") && !file_exists(preset_or_path)))
        return add_preset(sheet, preset_or_path, error);
    file_bytes file;
    if (!read_file(sheet->memory, preset_or_path, SIZE_MAX, &file, error))
        return false;
    file = decode_text(sheet->memory, file);
    if (strlen(file.bytes) < file.size)
        return FAIL(error, DATA, "%s: byte %zu: not a style file: it is not text", preset_or_path, strlen(file.bytes));
    PUSH(sheet->memory, sheet->files, preset_or_path);
    return add_style_text(sheet, file.bytes, preset_or_path, error);
}
