#include "tools/import/formats.h"

#include "tools/base/files.h"
#include "tools/import/import.h"
#include "tools/import/scanner.h"

#include <string.h>

enum { IGES_COLUMNS = 72, MAX_IGES_GLOBAL = 10 * IGES_COLUMNS };
/* Comments and descriptions before FILE_SCHEMA reach a few kilobytes. Past this size the file's name decides. */
enum { MAX_EXCHANGE_HEADER = 1 << 20 };

static bool starts_with(const char *text, const char *mark) {
    return strncasecmp(text, mark, strlen(mark)) == 0;
}

static const char *lower_extension(arena *scratch, const char *path) {
    char *extension = decode_name(scratch, path_extension(path), strlen(path_extension(path)));
    for (char *at = extension; *at; at++)
        *at = lower_case(*at);
    return extension;
}

/* The formats whose helpers also open zip and gzip files, or NULL. */
static const char *exchange_format_named(const char *path) {
    static const char *const formats[][2] = {{"step", "step"},  {"stp", "step"},   {"p21", "step"}, {"stpz", "step"},
                                             {"stepz", "step"}, {"iges", "iges"},  {"igs", "iges"}, {"igz", "iges"},
                                             {"igsz", "iges"},  {"igesz", "iges"}, {"ifc", "ifc"},  {"ifczip", "ifc"}};
    for (size_t i = 0; i < COUNT_OF(formats); i++)
        if (strcasecmp(path_extension(path), formats[i][0]) == 0)
            return formats[i][1];
    return NULL;
}

/* Blanks and comments of ISO 10303-21, in which STEP and IFC are both written. */
static const char *after_filler(const char *at) {
    for (at += strspn(at, " \t\r\n"); starts_with(at, "/*"); at += strspn(at, " \t\r\n")) {
        const char *end = strstr(at + 2, "*/");
        at = end ? end + 2 : at + strlen(at);
    }
    return at;
}

/* The first name in FILE_SCHEMA, which runs to the end of the text; or NULL. */
static const char *schema_in(const char *text) {
    bool is_next = false;
    for (const char *at = after_filler(text); *at && !starts_with(at, "ENDSEC"); at = after_filler(at + 1)) {
        is_next |= starts_with(at, "FILE_SCHEMA");
        if (*at == '\'' && is_next)
            return at + 1 + strspn(at + 1, " \t\r\n");
        if (*at == '\'')
            at = strchr(at + 1, '\'');
        if (!at)
            break;
    }
    return NULL;
}

static const char *exchange_format(arena *scratch, const char *path, file_bytes text) {
    const char *start = after_filler(text.bytes);
    if (*start && !starts_with(start, "ISO-10303-21"))
        return NULL;
    file_bytes longer;
    if (!schema_in(start) && read_file(scratch, path, MAX_EXCHANGE_HEADER, &longer, NULL))
        start = after_filler(decode_text(scratch, longer).bytes);
    if (!starts_with(start, "ISO-10303-21"))
        return NULL;
    const char *schema = schema_in(start);
    return starts_with(schema ? schema : path_extension(path), "IFC") ? "ifc" : "step";
}

static bool is_iges(file_bytes text) {
    return text.size > IGES_COLUMNS + 8 && text.bytes[IGES_COLUMNS] == 'S' && text.bytes[IGES_COLUMNS + 7] == '1' &&
           strspn(text.bytes + IGES_COLUMNS + 1, " 0") == 6;
}

/* In the global section, whose records end in G and their number, the program and its version come just before the
 * bits of an integer. */
bool is_unsigned_iges(file_bytes head) {
    char global[MAX_IGES_GLOBAL + 1] = "";
    size_t size = 0;
    for (const char *line = is_iges(head) ? head.bytes : ""; *line; line += strspn(line, "\r\n")) {
        size_t length = strcspn(line, "\r\n");
        if (length > IGES_COLUMNS && line[IGES_COLUMNS] == 'G' && size + IGES_COLUMNS <= MAX_IGES_GLOBAL) {
            memcpy(global + size, line, IGES_COLUMNS);
            size += IGES_COLUMNS;
        }
        line += length;
    }
    return strstr(global, ",7Hunknown,7Hunknown,32,") != NULL;
}

static const char *text_format(file_bytes text) {
    scanner in = scanner_over(text, NULL);
    if (!skip_comments(&in))
        return is_iges(text) ? "iges" : NULL;
    if (take_word(&in, "ply"))
        return "ply";
    if (take_word(&in, "solid") || take_word(&in, "facet"))
        return "stl";
    if (starts_as_off(in.at))
        return "off";
    if (is_iges(text))
        return "iges";
    if (*in.at == '<' && strstr(in.at, "<COLLADA"))
        return "dae";
    if (*in.at == '{' && (strstr(in.at, "\"asset\"") || strstr(in.at, "\"accessors\"")))
        return "gltf";
    if (take_word(&in, "v") || take_word(&in, "mtllib") || take_word(&in, "o") || take_word(&in, "g") ||
        take_word(&in, "vn"))
        return "obj";
    return NULL;
}

typedef ARRAY(const char *) name_list;

/* The names in a zip archive's directory; none if it has been cut off. libzip is optional, and slow to load. */
static name_list zip_entries(arena *scratch, const char *path) {
    enum { NAME_SIZE_PLACE = 28, NAME_PLACE = 46 };
    name_list names = {0};
    file_bytes file = {"", 0};
    read_file(scratch, path, SIZE_MAX, &file, NULL);
    const char *end = file.bytes + file.size;
    for (const char *at = file.bytes; (at = memmem(at, (size_t)(end - at), "PK\1\2", 4)) && end - at > NAME_PLACE;) {
        uint16_t size;
        memcpy(&size, at + NAME_SIZE_PLACE, sizeof size);
        const char *name = at + NAME_PLACE;
        if (size <= end - name && !memchr(name, 0, size) && !starts_with(name, "__MACOSX/"))
            PUSH(scratch, names, arena_text(scratch, name, size));
        at += 4;
    }
    return names;
}

static bool has_entry(name_list names, const char *extension) {
    for (size_t i = 0; i < names.count; i++)
        if (strcasecmp(path_extension(names.items[i]), extension) == 0)
            return true;
    return false;
}

/* From a name such as "a.stpZ" or "a.stp.gz". */
static const char *wrapped_format_named(arena *scratch, const char *path) {
    const char *format = exchange_format_named(path);
    return format ? format : exchange_format_named(path_stem(scratch, path));
}

static file_format zip_format(arena *scratch, const char *path) {
    const char *extension = lower_extension(scratch, path);
    if (strcmp(extension, "3mf") == 0)
        return (file_format){"3mf", true};
    if (strcmp(extension, "zae") == 0 || strcmp(extension, "pk3") == 0)
        return (file_format){extension, false};
    name_list names = zip_entries(scratch, path);
    if (has_entry(names, "model") || has_entry(names, "rels"))
        return (file_format){"3mf", has_entry(names, "model")};
    /* A program's own document may have a STEP file attached, which is not its model. */
    if (has_foreign_extension(scratch, path))
        return (file_format){"zip", false};
    for (size_t i = 0; i < names.count; i++)
        if (exchange_format_named(names.items[i]))
            return (file_format){exchange_format_named(names.items[i]), false};
    const char *named = wrapped_format_named(scratch, path);
    if (named)
        return (file_format){named, false};
    return (file_format){has_entry(names, "amf") || strcmp(extension, "amf") == 0 ? "amf" : "zip", false};
}

/* gzip keeps the name that a file had before, unless it was told not to. */
static file_format gzip_format(arena *scratch, const char *path, file_bytes head) {
    enum { FLAGS_PLACE = 3, HAS_EXTRA = 4, HAS_NAME = 8, NAME_PLACE = 10 };
    const char *named = wrapped_format_named(scratch, path);
    if (!named && head.size > NAME_PLACE && (head.bytes[FLAGS_PLACE] & (HAS_EXTRA | HAS_NAME)) == HAS_NAME)
        named = exchange_format_named(head.bytes + NAME_PLACE);
    return (file_format){named ? named : "gz", false};
}

static bool has_mark(file_bytes head, const char *mark) {
    return strncmp(head.bytes, mark, strlen(mark)) == 0;
}

file_format model_format_of(arena *scratch, const char *path, file_bytes head) {
    if (binary_stl_triangles(head, file_size(path)))
        return (file_format){"stl", true};
    if (has_mark(head, "glTF\x02"))
        return (file_format){"glb", true};
    if (has_mark(head, "Kaydara FBX"))
        return (file_format){"fbx", true};
    if (has_mark(head, "PK\x03\x04"))
        return zip_format(scratch, path);
    if (has_mark(head, "\x1f\x8b\x08"))
        return gzip_format(scratch, path, head);
    file_bytes text = decode_text(scratch, head);
    const char *format = exchange_format(scratch, path, text);
    if (!format)
        format = text_format(text);
    /* Any text may start with one of OBJ's letters. */
    if (format)
        return (file_format){format, strcmp(format, "obj") != 0};
    format = exchange_format_named(path);
    return (file_format){format ? format : lower_extension(scratch, path), false};
}
