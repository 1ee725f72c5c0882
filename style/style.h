/* A style is a list of rules, each of which sets one key for everything, or for some materials, parts or views. */
#ifndef BURIN_STYLE_H
#define BURIN_STYLE_H

#include "format/plate.h"
#include "style/style_keys.h"

#define PIXELS_PER_MILLIMETRE (96 / 25.4)

/* sRGB, not premultiplied. */
typedef struct {
    float r, g, b, a;
} rgba;

/* A zero normal means no plane. */
typedef struct {
    vec3 normal;
    double offset;     /* NaN: through the middle */
    int64_t is_corner; /* it stands for the quarter toward the eye, and has no normal of its own */
} style_plane;

/* "auto" is NaN: in a vector's x, and in a colour's alpha. */
typedef double NUMBER_value;
typedef double WIDTH_value;
typedef int64_t CHOICE_value;
typedef rgba COLOUR_value;
typedef vec3 VECTOR_value;
typedef style_plane PLANE_value;
typedef const char *TEXT_value;

typedef enum { TYPE_NUMBER, TYPE_WIDTH, TYPE_CHOICE, TYPE_COLOUR, TYPE_VECTOR, TYPE_PLANE, TYPE_TEXT } value_type;

typedef struct {
#define X(section, name, type, ...) type##_value section##_##name;
    STYLE_KEYS(X)
#undef X
} style;

#define X(section, name, ...) KEY_##section##_##name,
enum { STYLE_KEYS(X) KEY_COUNT };
#undef X

typedef struct {
    const char *name, *initial, *choices;
    float min, max;
    uint16_t field;
    uint8_t type, flags;
} style_key;

extern const style_key style_keys[KEY_COUNT];

typedef union {
    double number;
    int64_t choice;
    rgba colour;
    vec3 vector;
    style_plane plane;
    const char *text;
} style_value;

typedef struct {
    setting_scope scope;
    const char *target; /* a glob, or a view's name */
    const style_key *key;
    const char *text;
    style_value value;
    bool live; /* set on top of the style, by a flag or a program; it outranks a named view */
} rule;

typedef ARRAY(rule) rule_list;

/* The tree of a plate's or a scene's parts, as globs see it. */
typedef struct {
    const void *owner;
    size_t count;
    const char *(*name)(const void *owner, uint32_t part, uint32_t *parent);
} part_names;

/* Any letter case, "color" for "colour" and "-" for "_". NULL if there is no such key. */
const style_key *find_key(const char *name);
/* A text value borrows `text`. */
bool parse_value(const style_key *key, const char *text, style_value *value, burin_error *error);
/* Reads `count` numbers with commas or blanks between. Returns their end, or NULL. */
const char *parse_numbers(const char *text, double *numbers, int count);

/* The scope that a section such as "part bolt*" names, and its target; SCOPE_ALL for any other. */
setting_scope scope_of(const char *section, const char **target);
/* Finds the key of a rule whose scope and target are set. In a part's or view's section it may lack its prefix. */
bool resolve_key(rule *made, const char *name, burin_error *error);
/* Splits "KEY" or "part GLOB.KEY" into a rule's scope, target and key. The target is allocated if there is a scope. */
bool resolve_address(arena *memory, const char *address, rule *made, burin_error *error);
/* Appends the plate's rules. Those that this release does not understand are left out. False without memory. */
bool load_rules(arena *memory, const plate *source, rule_list *rules);

/* The settings for a named view, or for none if `view` is "". `texts`, if given, receives each key's value as written.
 */
style resolve_style(const rule_list *rules, const char *view, const char **texts);
void copy_setting(style *target, const style *source, const style_key *key);
/* Applies the rules for a material, if not NULL, and then those for a part. Returns whether there were any. */
bool apply_scoped_rules(style *settings, const rule_list *rules, const part_names *all, uint32_t part,
                        const char *material);

/* The direction toward the eye for iso, front and so on. False for any other name. */
bool standard_direction(const char *name, int up_axis, vec3 *from);
bool is_named_view(const rule_list *rules, const char *name);
/* The view that the explosion is planned for, or "" for that outside any name. */
const char *planned_view(const rule_list *rules);
/* Toward the eye that it is planned for, in any length. False if the view is neither named nor a standard one, and so
 * the direction is the usual one. */
bool explosion_direction(const rule_list *rules, const char *view, int up_axis, vec3 *from);
/* A person's height in model units: from the unit where that is believable, else from the model's height. */
double person_height(const style *settings, box3 bounds, int up_axis, double metres_per_unit);

/* `globs` has commas between globs of *, ? and [...], which ignore letter case. A backslash makes the next
 * character plain, and a name always matches itself. */
bool globs_match(const char *globs, const char *name);
/* For parts, GLOB@N also names the Nth of those whose names GLOB matches, and GLOB@N-M a run of them. */
bool names_part(const part_names *all, uint32_t part, const char *globs);
/* Whether the globs name the part, or an assembly above it. */
bool names_part_or_assembly(const part_names *all, uint32_t part, const char *globs);
/* The same for a plate. */
bool part_matches(const plate *source, uint32_t part, const char *globs);
part_names names_in_plate(const plate *source);

static inline bool names_a_file(const style_key *key) {
    return key == &style_keys[KEY_shading_map] || key == &style_keys[KEY_texture_library];
}
static inline bool is_auto(double value) {
    return isnan(value);
}
static inline double auto_or(double value, double otherwise) {
    return isnan(value) ? otherwise : value;
}
static inline rgba colour_or(rgba colour, rgba otherwise) {
    return isnan(colour.a) ? otherwise : colour;
}
static inline rgba blend(rgba a, rgba b, float t) {
    return (rgba){a.r + (b.r - a.r) * t, a.g + (b.g - a.g) * t, a.b + (b.b - a.b) * t, a.a};
}

/* Four bytes, red lowest. */
static inline uint32_t colour_bytes(rgba c) {
    return (uint32_t)(c.r * 255 + 0.5F) | (uint32_t)(c.g * 255 + 0.5F) << 8 | (uint32_t)(c.b * 255 + 0.5F) << 16 |
           (uint32_t)(c.a * 255 + 0.5F) << 24;
}
static inline uint32_t premultiplied_bytes(rgba c) {
    return colour_bytes((rgba){c.r * c.a, c.g * c.a, c.b * c.a, c.a});
}

#endif
