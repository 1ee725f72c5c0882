/* What a manual says, apart from any page: its kinds of part and its steps. */
#ifndef BURIN_CONTENTS_H
#define BURIN_CONTENTS_H

#include "runtime/pose/figure.h"
#include "tools/base/text.h"
#include "tools/manual/part_shape.h"
#include "tools/steps/steps.h"

/* A named view that gives the cover its picture, and is no step. */
#define COVER_VIEW "cover"
/* What stands in a list of contents, in any language. */
#define INVENTORY_SIGN "① ② ③"
#define OVERVIEW_SIGN "◎"

typedef struct {
    uint32_t number, quantity; /* as in the parts list */
    const char *name;
    index_array parts; /* of one unit */
    part_shape shape;
} part_kind;

/* What the reader picks up for a step: some units of one kind, or sub-assemblies. */
typedef struct {
    const part_kind *kind; /* NULL for a sub-assembly */
    uint32_t quantity;
    uint32_t made_in;   /* the number of the step that finished the sub-assembly */
    index_array parts;  /* of one unit, or of the sub-assembly */
    bool has_lookalike; /* among the step's other needs */
} step_need;

typedef enum { TURN_NONE, TURN_ROUND, TURN_OVER } turn_kind;

typedef struct manual_step {
    const char *view; /* NULL for a cover that has none of its own */
    const char *caption;
    uint32_t number;         /* from 1; 0 for an overview, which comes before the steps */
    bool numbers_lookalikes; /* its view has balloons for those needs alone */
    uint32_t times;          /* how often it is done */
    uint32_t used_in;        /* the number of the step that puts in the sub-assembly that this one works on, or 0 */
    camera aim;
    double explosion;
    index_array shown; /* parts */
    ARRAY(step_need) needs;
    double finest; /* the diagonal of the smallest unit that comes in; 0 if none does */
    turn_kind turn;
    const struct manual_step *before; /* the last that worked on the same thing, or NULL */
} manual_step;

typedef struct {
    const plate *source;
    arena *memory;
    const char *title;
    bool is_wordless, is_quiet;
    double millimetres; /* to a model unit; 0 if that is not known */
    rgba paper, ink;
    bool is_shaded; /* some view needs OpenGL */
    manual_step cover;
    ARRAY(part_kind) kinds; /* by rising number */
    ARRAY(manual_step) steps;
    uint32_t last_number;
    bool *is_left_out; /* for each part: the plan has no use for it, so it is not on the cover either */
} manual;

/* Those that the updated figure shows, other than as ghosts. */
index_array shown_parts(const burin_figure *figure, arena *memory);

/* Takes named views that lack the keys of steps for steps: a part is new in the first that shows it. `steps` stays
 * empty if they are merely ways to look at the model. The first `overviews` of them show everything, and add nothing.
 */
bool read_plain_views(burin_figure *figure, arena *memory, step_list *steps, size_t *overviews, burin_error *error);

/* `book` has its plate, memory, title and flags already. It stays without steps if the plate's style has none. */
bool read_contents(manual *book, burin_error *error);
/* Puts the figure into a step's view, or the cover's. */
bool pose_step(const manual *book, const manual_step *step, burin_figure *figure, burin_error *error);

#endif
