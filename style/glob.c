/* Globs. fnmatch would follow the process's locale, and the web player has no use for its size. */
#include "format/base/number.h"
#include "style/style.h"

#include <string.h>

static const char *after_character(const char *name) {
    do
        name++;
    while (((unsigned char)*name & 0xc0) == 0x80);
    return name;
}

/* Matches one element of the glob, other than a star, and steps over both. */
static bool match_one(const char **glob, const char *end, const char **name) {
    const char *at = *glob;
    char letter = lower_case(**name);
    const char *closing = *at == '[' && end - at > 2 ? memchr(at + 2, ']', (size_t)(end - at - 2)) : NULL;
    if (*at != '?' && !closing) {
        at += *at == '\\' && at + 1 < end;
        *glob = at + 1;
        ++*name;
        return lower_case(*at) == letter;
    }
    *name = after_character(*name);
    *glob = closing ? closing + 1 : at + 1;
    bool negated = at[1] == '!' || at[1] == '^';
    bool found = false;
    for (at += 1 + negated; closing && at < closing; at++) {
        const char *last = at[1] == '-' && at + 2 < closing ? at + 2 : at;
        found |= letter >= lower_case(*at) && letter <= lower_case(*last);
        at = last;
    }
    return !closing || found != negated;
}

static bool glob_matches(const char *glob, const char *end, const char *name) {
    if (strlen(name) == (size_t)(end - glob) && memcmp(glob, name, (size_t)(end - glob)) == 0)
        return true;
    const char *after_star = NULL;
    const char *retry = name;
    while (*name) {
        if (glob < end && *glob == '*') {
            after_star = ++glob;
            retry = name;
        } else if (glob == end || !match_one(&glob, end, &name)) {
            if (!after_star)
                return false;
            glob = after_star;
            name = retry = after_character(retry);
        }
    }
    while (glob < end && *glob == '*')
        glob++;
    return glob == end;
}

/* Steps over the first glob of a list, which it puts in `glob`, and returns its end; or NULL if there is none. */
static const char *next_glob(const char **list, const char **glob) {
    const char *end = *glob = *list + strspn(*list, ", ");
    while (*end && *end != ',')
        end += *end == '\\' && end[1] ? 2 : 1;
    *list = end;
    while (end > *glob && end[-1] == ' ')
        end--;
    return end > *glob ? end : NULL;
}

bool globs_match(const char *globs, const char *name) {
    if (*globs && strcmp(globs, name) == 0)
        return true;
    for (const char *glob, *end; (end = next_glob(&globs, &glob));)
        if (glob_matches(glob, end, name))
            return true;
    return false;
}

/* Reads the digits that end at `end`, and returns their start. */
static const char *number_before(const char *start, const char *end, size_t *number) {
    *number = 0;
    for (size_t place = 1; end > start && end[-1] >= '0' && end[-1] <= '9'; place *= 10)
        *number += place * (size_t)(*--end - '0');
    return end;
}

/* For GLOB@N and GLOB@N-M. They choose by place only while no name matches all of their text. */
static bool matches_by_place(const part_names *all, uint32_t part, const char *glob, const char *end) {
    size_t last;
    const char *digits = number_before(glob, end, &last);
    size_t first = last;
    if (digits > glob && digits[-1] == '-')
        digits = number_before(glob, digits - 1, &first);
    uint32_t parent;
    if (digits == glob || digits[-1] != '@' || !glob_matches(glob, digits - 1, all->name(all->owner, part, &parent)))
        return false;
    size_t place = 0;
    for (uint32_t i = 0; i <= part && place <= last; i++)
        place += glob_matches(glob, digits - 1, all->name(all->owner, i, &parent));
    bool is_chosen = place >= first && place <= last;
    for (uint32_t i = 0; i < all->count && is_chosen; i++)
        is_chosen = !glob_matches(glob, end, all->name(all->owner, i, &parent));
    return is_chosen;
}

bool names_part(const part_names *all, uint32_t part, const char *globs) {
    uint32_t parent;
    bool is_named = globs_match(globs, all->name(all->owner, part, &parent));
    for (const char *glob, *end; !is_named && strchr(globs, '@') && (end = next_glob(&globs, &glob));)
        is_named = matches_by_place(all, part, glob, end);
    return is_named;
}

bool names_part_or_assembly(const part_names *all, uint32_t part, const char *globs) {
    for (; part != NONE && *globs; all->name(all->owner, part, &part))
        if (names_part(all, part, globs))
            return true;
    return false;
}

static const char *name_in_plate(const void *owner, uint32_t part, uint32_t *parent) {
    const plate *source = owner;
    *parent = source->parts.items[part].parent;
    return plate_text(source, source->parts.items[part].name);
}

part_names names_in_plate(const plate *source) {
    return (part_names){source, source->parts.count, name_in_plate};
}

bool part_matches(const plate *source, uint32_t part, const char *globs) {
    part_names all = names_in_plate(source);
    return names_part_or_assembly(&all, part, globs);
}
