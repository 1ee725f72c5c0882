/* Lettering: texts that are shaped already, and the outlines of their glyphs. docs/format.md has the byte stream. */
#ifndef BURIN_LETTERING_H
#define BURIN_LETTERING_H

#include "format/base/vector.h"
#include "format/streams.h"

enum { UNITS_PER_EM = 128, MAX_OUTLINE_POINTS = 4096 };
enum { LETTERING_BOLD = 1, LETTERING_RIGHT_TO_LEFT = 2 };
typedef enum { POINT_STARTS, POINT_ON_OUTLINE, POINT_CONTROLS, POINT_KINDS = 4 } outline_point_kind;

typedef struct {
    stream outlines, texts;
} lettering;

typedef struct {
    const char *text;
    unsigned flags;
    stream words; /* in the order of reading */
} shaped_text;

/* What lies between two places at which a line may be broken. Lengths are in ems, and y points down. */
typedef struct {
    double width;
    stream glyphs;
} shaped_word;

typedef struct {
    stream outline; /* from its start to the end of all outlines */
    vec2 place;     /* from its word's left end, on the baseline */
} placed_glyph;

/* These are safe on any bytes. Each `next` is false at the end of its stream, and at damage, which the stream notes. */
lettering lettering_over(const uint8_t *bytes, size_t count);
bool next_shaped_text(stream *texts, shaped_text *found);
bool next_shaped_word(stream *words, shaped_word *found);
/* `glyph` starts as zeros, and holds the one before. */
bool next_placed_glyph(stream *glyphs, stream outlines, placed_glyph *glyph);
/* Moves `point` on to the next one of an outline. */
outline_point_kind next_outline_point(stream *outline, vec2 *point);

#endif
