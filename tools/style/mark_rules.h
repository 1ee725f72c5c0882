/* The sections of a style that describe marks: reading them, and keeping them in a plate. */
#ifndef BURIN_MARK_RULES_H
#define BURIN_MARK_RULES_H

#include "tools/style/mark_keys.h"

/* Stated in docs/limits.md. */
enum { MAX_MARKS = 10000, MAX_MARK_TEXT = 2000 };

typedef struct {
    mark_section section;
    const char *name;
    const mark_key *key;
    const char *text;
    const char *place; /* its file and line, or NULL */
} mark_rule;

typedef ARRAY(mark_rule) mark_rule_list;

/* All that the rules say of one mark. */
typedef struct {
    mark_section section;
    const char *name;
    mark_settings settings;
} mark_description;

typedef ARRAY(mark_description) description_list;

extern const char *const mark_section_words[MARK_SECTIONS];

/* Whether a heading such as "note oil" is that of a mark. If so, fills the rule's section and name. */
bool is_mark_heading(const char *heading, mark_rule *made);
/* Sets the rule's key. The error has the nearest spelling. */
bool find_mark_key(mark_rule *made, const char *name, burin_error *error);
/* Checks the rule's name and text, and appends it. */
bool add_mark_rule(arena *memory, mark_rule_list *rules, mark_rule made, burin_error *error);
/* For parse_value, unless it is a point or pair. */
style_key as_style_key(const mark_key *key);
/* As "[note oil]". */
const char *mark_heading(arena *memory, mark_section section, const char *name);

/* The plate's rules, less those that this release does not understand. They borrow its text. */
mark_rule_list load_mark_rules(arena *memory, const plate *source);
/* Appends rules to the plate's settings. It must own those and its text. */
void store_mark_rules(plate *target, const mark_rule_list *rules);
/* One for each section, in the order in which they first appear. Later rules win. */
description_list describe_marks(arena *memory, const mark_rule_list *rules);

#endif
