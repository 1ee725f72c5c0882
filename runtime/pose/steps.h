/* Named views that are steps of an assembly. The compiler has settled what each shows, and where. */
#ifndef BURIN_POSE_STEPS_H
#define BURIN_POSE_STEPS_H

#include "runtime/pose/figure.h"

/* The number of the named view that is shown if it is a step, and else NONE. */
uint32_t shown_step(const burin_figure *figure);

static inline bool is_in_view(const plate_step *record, uint32_t view) {
    return view >= record->first_view && view - record->first_view < record->view_count;
}

#endif
