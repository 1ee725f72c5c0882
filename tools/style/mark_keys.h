/* The keys of notes, arrows, details and dimensions. Only the tools read them, so they are no part of the runtime's
 * table. The parser, --set, `burin style` and docs/style-keys.md all come from this one. */
#ifndef BURIN_MARK_KEYS_H
#define BURIN_MARK_KEYS_H

#include "style/style.h"

/* [marks] has no name, and gives the others their defaults. */
typedef enum {
    SECTION_NOTE,
    SECTION_ARROW,
    SECTION_DETAIL,
    SECTION_DIMENSION,
    SECTION_MARKS,
    MARK_SECTIONS
} mark_section;
#define MARK_SECTION_WORDS                                                                                             \
    { "note", "arrow", "detail", "dimension", "marks" }

/* Which sections have a key. */
enum { OF_NOTE = 1, OF_ARROW = 2, OF_DETAIL = 4, OF_DIMENSION = 8, OF_MARKS = 16, OF_EACH = 15, OF_ALL = 31 };

/* Unlike a vector, a point may be zero. A pair has two numbers. */
typedef vec3 POINT_value;
typedef vec3 PAIR_value;
enum { TYPE_POINT = 64, TYPE_PAIR };

/* Field, name, type, default, choices, least, greatest, sections, help. */
/* clang-format off */
#define MARK_KEYS(X) \
    X(text,     "text",      TEXT,   "",     "", 0, 0, OF_EACH, "Its words; \\n starts a line. A note's default is its part's name. In a dimension, {} stands for the value.") \
    X(part,     "part",      TEXT,   "",     "", 0, 0, OF_EACH, "Globs of the part that it is about, and moves with.") \
    X(at,       "at",        POINT,  "auto", "", 0, 0, OF_EACH, "The point that it is about, in the model's coordinates. Without part it moves with the nearest one.") \
    X(from,     "from",      POINT,  "auto", "", 0, 0, OF_ARROW | OF_DIMENSION, "Where it starts.") \
    X(to,       "to",        POINT,  "auto", "", 0, 0, OF_ARROW | OF_DIMENSION, "Where it ends.") \
    X(motion,   "kind",      CHOICE, "auto", "auto push pull turn", 0, 0, OF_ARROW, "What to do with the part; auto is push, or turn with an axis or angle.") \
    X(direction, "direction", VECTOR, "auto", "", 0, 0, OF_ARROW, "The way that a straight arrow points; auto follows the part's joint.") \
    X(axis,     "axis",      VECTOR, "auto", "", 0, 0, OF_ARROW, "What a curved arrow goes round, clockwise as you look along it; auto follows the joint, and tightens a screw.") \
    X(angle,    "angle",     NUMBER, "auto", "", -340, 340, OF_ARROW, "How many degrees it goes round. Below 0 it turns the other way.") \
    X(radius,   "radius",    NUMBER, "auto", "", 1e-18, 1e18, OF_ARROW | OF_DETAIL, "In model units: of a curved arrow, or of the place that a detail shows.") \
    X(scale,    "scale",     NUMBER, "auto", "", 1, 1000, OF_DETAIL, "How many times it magnifies.") \
    X(diameter, "diameter",  WIDTH,  "auto", "", 16, 4000, OF_DETAIL, "Of the inset, on the page.") \
    X(arrow,    "arrow",     CHOICE, "none", "none push pull turn", 0, 0, OF_DETAIL, "An arrow within the inset, which follows its part's joint.") \
    X(measure,  "kind",      CHOICE, "auto", "auto length diameter radius overall", 0, 0, OF_DIMENSION, "What it measures; auto is a length with from and to or with along, and else a round face.") \
    X(along,    "along",     CHOICE, "auto", "auto x y z", 0, 0, OF_DIMENSION, "Measures a length along this axis alone.") \
    X(unit,     "unit",      CHOICE, "auto", "auto mm cm m in ft", 0, 0, OF_DIMENSION | OF_MARKS, "The unit of the value; auto is in or ft for such a model, m for one over 10 m, and else mm.") \
    X(decimals, "decimals",  NUMBER, "auto", "", 0, 9, OF_DIMENSION | OF_MARKS, "Digits after the point; auto gives about four figures in all.") \
    X(view,     "view",      TEXT,   "",     "", 0, 0, OF_EACH, "The views that it belongs to, with commas between; without any, all.") \
    X(position, "position",  PAIR,   "auto", "", -10, 10, OF_EACH, "Where its text or inset goes: 0,0 is the top left of the drawing and 1,1 its bottom right.") \
    X(size,     "size",      WIDTH,  "auto", "", 4, 400, OF_ALL, "The size of type, which lines and arrows follow; auto is 15, or down to 12 in a small picture.") \
    X(colour,   "colour",    COLOUR, "auto", "", 0, 0, OF_ALL, "Its ink; auto follows lines.colour.") \
    X(show,     "show",      CHOICE, "on",   "off on", 0, 0, OF_ALL, "off leaves it out.")
/* clang-format on */

/* Choices, numbered as in the table. */
enum { MOTION_AUTO, MOTION_PUSH, MOTION_PULL, MOTION_TURN };
enum { MEASURE_AUTO, MEASURE_LENGTH, MEASURE_DIAMETER, MEASURE_RADIUS, MEASURE_OVERALL };

typedef struct {
#define X(field, name, type, ...) type##_value field;
    MARK_KEYS(X)
#undef X
} mark_settings;

#define X(field, ...) MARK_KEY_##field,
enum { MARK_KEYS(X) MARK_KEY_COUNT };
#undef X

typedef struct {
    const char *name, *initial, *choices, *help;
    double min, max;
    size_t field, size;
    int type, sections;
} mark_key;

extern const mark_key mark_keys[MARK_KEY_COUNT];

#endif
