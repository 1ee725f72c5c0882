/* The words of marks: their lines and widths, and the values of dimensions. Widths are in type sizes. */
#ifndef BURIN_LETTERING_H
#define BURIN_LETTERING_H

#include "tools/marks/mark.h"

/* From one baseline to the next. */
#define LINE_PITCH 1.25

typedef struct {
    const char *text;
    double width;
} text_line;

typedef struct {
    ARRAY(text_line) lines;
    double width;
    bool is_bold;
} text_block;

/* Breaks text at each \n, and wherever a line would be wider than `room`. Empty text has no lines. */
text_block set_text(const char *text, double room, bool is_bold, arena *memory);

/* The unit that a dimension gets if it asks for none, numbered as the key's choices; 0 if the model has no unit. */
int usual_unit(const plate *source);
/* That which [marks] asks for, or else the usual one; mm if the model has none. */
const char *common_unit_name(const plate *source, arena *memory);
/* A dimension's words for a length in model units, which may be wrong by `error`. `sign` stands before the number.
 * A unit that the page states is the usual one, and goes unsaid; NULL is none. */
const char *spell_dimension(const plate *source, const mark_settings *settings, const char *sign, double length,
                            double error, const char *stated_unit, arena *memory);

#endif
