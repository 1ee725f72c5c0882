/* The insets and arrows of a step. */
#include "tools/steps/wording.h"

void write_step_marks(const staging *staged, const stage *own, text_buffer *out) {
    (void)staged, (void)own, (void)out;
}
