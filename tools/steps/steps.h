/* Steps of assembly: planning them, posing them, and reading them back from a plate. */
#ifndef BURIN_STEPS_H
#define BURIN_STEPS_H

#include "style/style.h"
#include "tools/base/text.h"

/* Whether any view in the rules is a step. */
bool has_steps(const rule_list *rules);

/* Writes the steps of the plate's style, or if it has none plans them, as a style file or as JSON. `title` names the
 * model. The plate has the arrays of the mapped layout. */
bool describe_steps(const plate *source, const char *title, bool as_json, text_buffer *out, burin_error *error);
/* The same as a style file, for a plate that has no steps. It gets the records that pose them, which hold once the
 * caller has restyled it with that file. */
bool plan_steps(plate *target, text_buffer *out, burin_error *error);
/* Gives the plate the records that pose the steps of its style, and their views the keys that they lack. The plate may
 * have just been compiled in the packed layout. */
bool resolve_steps(plate *target, burin_error *error);

typedef struct {
    uint32_t unit;  /* the first of its kind */
    uint32_t count; /* for all copies */
} step_kind;

typedef struct {
    const char *view, *caption;
    const char *assembly;      /* "" for the object itself, else the name of a sub-assembly */
    uint32_t times;            /* how many like ones are made, of which one is drawn */
    bool is_turned;            /* it stands another way up than in its step before */
    ARRAY(step_kind) kinds;    /* without alternatives */
    index_array parts;         /* those with meshes that first appear in it */
    index_array joined;        /* for each sub-assembly that it puts in, the index of that one's last step */
    index_array joined_copies; /* and how many copies of it */
} assembly_step;
typedef ARRAY(assembly_step) step_list;

/* Empty if the plate has no steps. Its texts are the plate's. */
step_list read_steps(const plate *source, arena *memory);

#endif
