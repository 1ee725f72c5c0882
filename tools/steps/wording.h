/* Staged steps as text. */
#ifndef BURIN_WORDING_H
#define BURIN_WORDING_H

#include "tools/base/text.h"
#include "tools/steps/stage.h"

/* The style's own, or else one that says what goes in. */
const char *caption_of(const staging *staged, const stage *own, arena *memory);
const char *globs_of_bodies(const workshop *shop, const uint32_t *bodies, size_t count, arena *memory);
/* `title` names the model in a comment. */
void write_steps_style(const staging *staged, const char *title, text_buffer *out);
void write_steps_json(const staging *staged, text_buffer *out);
/* The empty holes by which the new parts are fastened. */
size_t count_missing_screws(const stage *own);
/* The new screws that are meant for a nut, a wall or a part that the model lacks. */
size_t count_idle_screws(const workshop *shop, const stage *own);
/* Whether it is a threaded stud, or what is turned onto one. */
bool is_screwed_on(const workshop *shop, const stage *own, const mover *moved);
/* The sections for a step's insets and arrows. */
void write_step_marks(const staging *staged, const stage *own, text_buffer *out);

#endif
