/* Shapes texts with the installed fonts, for a player that has none. */
#ifndef BURIN_SHAPING_H
#define BURIN_SHAPING_H

#include "format/base/arena.h"
#include "format/base/fail.h"

typedef struct {
    const char *text; /* UTF-8 */
    bool is_bold;
} wanted_text;

/* Appends the bytes of a plate's lettering. False, with nothing appended, if Pango cannot be loaded; and false
 * after appending if some character became an empty box. */
bool shape_texts(const wanted_text *texts, size_t count, arena *memory, byte_array *out, burin_error *error);

#endif
