#include "tools/style/part_globs.h"

#include "tools/base/memory.h"
#include "tools/base/text.h"

#include <stdlib.h>
#include <string.h>

/* Fewer parts than this are better named one by one than by the start that their names share. */
enum { PARTS_FOR_A_STAR = 3, SHORTEST_STEM = 3 };

static const char *name_of(const plate *source, uint32_t part) {
    return plate_text(source, source->parts.items[part].name);
}

/* For GLOB@N or GLOB@N-M, fills the numbers and returns GLOB; else NULL. */
static const char *split_places(const char *glob, size_t places[2], arena *memory) {
    const char *mark = strrchr(glob, '@');
    if (!mark || !mark[1] || mark[1 + strspn(mark + 1, "0123456789-")] || mark[1] == '-')
        return NULL;
    char *end;
    places[0] = places[1] = strtoul(mark + 1, &end, 10);
    if (end[0] == '-' && end[1] && end[1] != '-')
        places[1] = strtoul(end + 1, &end, 10);
    return *end ? NULL : arena_text(memory, glob, (size_t)(mark - glob));
}

void find_matches(const plate *source, const char *glob, bool *matches, arena *memory) {
    bool is_a_name = false;
    for (uint32_t i = 0; i < source->parts.count; i++) {
        matches[i] = globs_match(glob, name_of(source, i));
        is_a_name |= matches[i];
    }
    size_t places[2] = {0};
    const char *stem = is_a_name ? NULL : split_places(glob, places, memory);
    for (size_t i = 0, place = 0; i < source->parts.count; i++) {
        uint32_t parent = source->parts.items[i].parent;
        bool is_counted = stem && globs_match(stem, name_of(source, (uint32_t)i));
        place += is_counted;
        matches[i] |= (is_counted && place >= places[0] && place <= places[1]) || (parent != NONE && matches[parent]);
    }
}

/* What a style file would take for a quote, a comment or the edge of a value becomes a question mark. */
static const char *plain_glob(const char *name, size_t size, arena *memory) {
    text_buffer glob = {.memory = memory};
    for (size_t i = 0; i < size; i++) {
        bool is_edge = i == 0 || i + 1 == size;
        bool starts_comment = strchr(";#", name[i]) && (i == 0 || name[i - 1] == ' ');
        bool is_no_break = strncmp(name + i, "\xc2\xa0", 2) == 0;
        if ((unsigned char)name[i] < ' ' || starts_comment || is_no_break || (is_edge && strchr(" \"'", name[i]))) {
            put_text(&glob, "?");
            i += is_no_break;
            continue;
        }
        if (strchr("*?[,\\", name[i]))
            put_text(&glob, "\\");
        put_bytes(&glob, name + i, 1);
    }
    return size ? glob.chars.items : "*";
}

static bool is_within(const plate *source, const bool *wanted, uint32_t part) {
    while (part != NONE && !wanted[part])
        part = source->parts.items[part].parent;
    return part != NONE;
}

static bool matches_only(const plate *source, const char *glob, const bool *wanted) {
    for (uint32_t i = 0; i < source->parts.count; i++)
        if (globs_match(glob, name_of(source, i)) && !is_within(source, wanted, i))
            return false;
    return true;
}

/* Strikes the parts that it names off `is_left`. A run of them goes on for as long as the next match is left too. */
static const char *numbered_glob(const plate *source, const char *glob, uint32_t part, bool *is_left, arena *memory) {
    uint32_t first = 1;
    uint32_t count = 0;
    for (uint32_t i = 0; i < source->parts.count; i++) {
        if (!globs_match(glob, name_of(source, i)))
            continue;
        if (!is_left[i] && i > part)
            break;
        first += is_left[i] ? 0 : count + 1;
        count = is_left[i] ? count + 1 : 0;
    }
    for (uint32_t i = 0, seen = 0; i < source->parts.count && seen + 1 < first + count; i++)
        if (globs_match(glob, name_of(source, i)) && ++seen >= first)
            is_left[i] = false;
    /* Noughts before the number keep it from being some other part's name. */
    for (int width = 1;; width++) {
        const char *made = count > 1 ? format_text(memory, "%s@%0*u-%u", glob, width, first, first + count - 1)
                                     : format_text(memory, "%s@%0*u", glob, width, first);
        bool is_a_name = false;
        for (uint32_t i = 0; i < source->parts.count; i++)
            is_a_name |= globs_match(made, name_of(source, i));
        if (!is_a_name)
            return made;
    }
}

/* "screw_*" for screw_01, screw_02 and so on, if that is all that it matches; else NULL. */
static const char *starred_glob(const plate *source, const char *name, const bool *wanted, arena *memory) {
    size_t stem = strlen(name);
    while (stem && strchr("0123456789 ()", name[stem - 1]))
        stem--;
    if (stem < SHORTEST_STEM)
        return NULL;
    const char *glob = format_text(memory, "%s*", plain_glob(name, stem, memory));
    size_t count = 0;
    bool differ = false;
    for (uint32_t i = 0; i < source->parts.count; i++) {
        bool counts = wanted[i] && globs_match(glob, name_of(source, i));
        count += counts;
        differ |= counts && strcmp(name, name_of(source, i)) != 0;
    }
    return count >= PARTS_FOR_A_STAR && differ && matches_only(source, glob, wanted) ? glob : NULL;
}

const char *globs_of_parts(const plate *source, const uint32_t *parts, size_t count, arena *memory) {
    arena scratch = tool_arena();
    bool *wanted = TAKE_ZEROED(&scratch, bool, source->parts.count);
    bool *is_left = TAKE_ZEROED(&scratch, bool, source->parts.count);
    for (size_t i = 0; i < count; i++)
        wanted[parts[i]] = is_left[parts[i]] = true;
    text_buffer list = {.memory = memory};
    for (size_t i = 0; i < count; i++) {
        if (!is_left[parts[i]])
            continue;
        const char *name = name_of(source, parts[i]);
        const char *starred = starred_glob(source, name, wanted, &scratch);
        const char *glob = starred ? starred : plain_glob(name, strlen(name), &scratch);
        bool is_enough = matches_only(source, glob, wanted);
        for (size_t k = i; k < count && is_enough; k++)
            is_left[parts[k]] &= !globs_match(glob, name_of(source, parts[k]));
        put_format(&list, "%s%s", list.chars.count ? ", " : "",
                   is_enough ? glob : numbered_glob(source, glob, parts[i], is_left, &scratch));
    }
    arena_free(&scratch);
    return count ? list.chars.items : "";
}

const char *glob_of_part(const plate *source, uint32_t part, arena *memory) {
    return globs_of_parts(source, &part, 1, memory);
}
