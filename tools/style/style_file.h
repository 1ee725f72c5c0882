/* Styles as people write them: presets, INI files and single settings. */
#ifndef BURIN_STYLE_FILE_H
#define BURIN_STYLE_FILE_H

#include "style/style.h"
#include "tools/base/text.h"
#include "tools/style/mark_rules.h"

/* Start with {.memory = ...}. */
typedef struct {
    arena *memory;
    rule_list rules;
    mark_rule_list marks;
    ARRAY(const char *) files; /* that were read or named */
    bool has_preset;
} style_sheet;

/* These append rules. Errors give the file, the line and the nearest valid spelling. */
bool add_style(style_sheet *sheet, const char *preset_or_path, burin_error *error);
bool add_preset(style_sheet *sheet, const char *name, burin_error *error);
bool add_style_text(style_sheet *sheet, const char *text, const char *path, burin_error *error);
/* `address` is "KEY", "part GLOB.KEY" or "note NAME.KEY". The rule is live. */
bool add_setting(style_sheet *sheet, const char *address, const char *value, burin_error *error);

/* The text of a preset, or NULL. */
const char *preset_text(const char *name);
#define PRESET_NAMES "technical line metal sketch blueprint gooch drawing manual"

/* Gives an opened plate the sheet's style: a preset replaces its look, and other rules go on top. */
void restyle_plate(plate *target, const style_sheet *sheet);
/* A baked key cannot differ from the plate's own: in a style that is a warning, and in a live rule an error. */
bool check_baked_keys(const plate *target, const rule_list *own, const rule_list *wanted, burin_error *error);
/* Copies a section of an opened plate out of its file, so that it can grow. */
void own_section(plate *target, int section);
/* Appends to the plate's text, which it must own, and returns the offset. */
uint32_t store_text(plate *target, const char *text);
/* Appends a rule to the plate's settings, and its words to the plate's text. */
void store_rule(plate *target, const rule *stored);
/* The next of a list's globs that matches no part, or no material; else NULL. `*rest` starts as `globs`. */
const char *idle_glob(const plate *source, const char *globs, const char **rest, bool materials, arena *memory);
/* Warns of each glob in the rules that matches no part or material. */
void check_globs(const plate *source, const rule_list *rules);

#endif
