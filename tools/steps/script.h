/* Steps as a style has them: what each puts in, and where. */
#ifndef BURIN_SCRIPT_H
#define BURIN_SCRIPT_H

#include "tools/steps/workshop.h"

/* Copies are counted from 0, in the order of their first bodies. */
typedef struct {
    uint32_t assembly, copy;
} joining;

typedef struct {
    const char *name;  /* of its view */
    uint32_t view;     /* its number among the named views */
    uint32_t assembly; /* on which it works; 0 is the object itself */
    uint32_t times;    /* how many of that assembly are made */
    index_array added; /* bodies; in an assembly's first step, the first `times` are those to start from */
    ARRAY(joining) joined;
    vec3 from, up; /* NaN if they are to be chosen */
    const char *caption;
} script_step;

typedef struct {
    ARRAY(script_step) steps;
    ARRAY(const char *) assemblies; /* their names, of which the first is "" */
} script;

/* Plans the steps for all bodies. Their views follow the plate's own. */
bool plan_script(workshop *shop, script *planned, burin_error *error);
/* Reads the steps of the plate's style. */
bool read_script(workshop *shop, script *read, burin_error *error);

/* The names of the views, in their order. */
typedef ARRAY(const char *) name_list;
name_list list_view_names(const rule_list *rules, arena *memory);
/* The text that a view's own section last gives a key, or NULL. */
const rule *own_rule(const rule_list *rules, const char *view, int key);
bool is_step(const rule_list *rules, const char *view);
/* Steps over the first entry of a list with commas between, and returns a copy of it; NULL at the end. */
char *next_entry(arena *memory, const char **list);
/* Cuts "@N" off the name of a sub-assembly, and returns N, or 0 if there is none. */
size_t take_copy_number(char *name);
/* Compares two numbers of bodies, for qsort. */
int by_index(const void *first, const void *second);
/* Puts the bodies that begin the copies of a sub-assembly in the order of those. */
void sort_first_bodies(script_step *step);

/* By more than 45 degrees. */
static inline bool is_other_way_up(vec3 before, vec3 now) {
    return dot(unit(before), unit(now)) < 0.7;
}

/* Gives each step and sub-assembly a name that no view has, after its largest part. */
void name_steps(workshop *shop, script *planned);

#endif
