/* The table of the kinds of line. Code asks for a kind's properties, and never compares kinds by their order. */
#ifndef BURIN_LINE_KINDS_H
#define BURIN_LINE_KINDS_H

#include <stdbool.h>
#include <stdint.h>

enum {
    IN_EDGES = 1,         /* version 1 can store it as an edge of a mesh */
    IN_SEGMENTS = 2,      /* and as a segment */
    ON_SURFACE = 4,       /* it lies on a part, so a cut takes it away with the part */
    HIDDEN_FORM = 8,      /* it is dashed where hidden, if the style asks for that */
    WEIGHTED = 16,        /* the depth and light weights change its width */
    SKETCHED = 32,        /* sketchiness moves it */
    OVERSHOOTS = 64,      /* and carries it past its ends */
    BOUNDS_FILLS = 128,   /* the colour can change across it */
    MAY_BE_OUTLINE = 256, /* as a segment, it is of the outline class beside the background */
    DASHED = 512,
    OVERDRAWN = 1024, /* strokes that lie on each other are all kept */
    INNER = 2048,     /* it is lighter where the outline is heavy */
    IN_CURVES = 4096, /* it is stored as curves */
    CHAINED = 8192    /* it has long dashes with a dot between them */
};
enum { EDGE_OF_SOLID = ON_SURFACE | HIDDEN_FORM | WEIGHTED | SKETCHED | OVERSHOOTS };

/* Constant, name (of its style keys and its SVG class), width as a share of lines.width, layer (higher is drawn later),
 * rank (higher is kept where strokes coincide), properties. Plates store a row's number, so new rows go last. */
/* clang-format off */
#define LINE_KIND_TABLE(X) \
    X(CREASE,       crease,       1,    6,  6,  EDGE_OF_SOLID | IN_EDGES | IN_SEGMENTS | BOUNDS_FILLS | MAY_BE_OUTLINE | INNER) \
    X(BOUNDARY,     boundary,     1,    10, 8,  EDGE_OF_SOLID | IN_EDGES | IN_SEGMENTS | BOUNDS_FILLS | MAY_BE_OUTLINE) \
    X(MATERIAL,     material,     1,    4,  4,  EDGE_OF_SOLID | IN_EDGES | IN_SEGMENTS | BOUNDS_FILLS | INNER) \
    X(INTERSECTION, intersection, 1,    7,  5,  EDGE_OF_SOLID | IN_SEGMENTS | BOUNDS_FILLS | INNER) \
    X(AUTHORED,     authored,     1,    8,  7,  EDGE_OF_SOLID | IN_SEGMENTS) \
    X(TEXTURE,      texture,      0.55, 0,  0,  ON_SURFACE | OVERDRAWN) \
    X(SILHOUETTE,   silhouette,   1,    11, 9,  EDGE_OF_SOLID | BOUNDS_FILLS) \
    X(OUTLINE,      outline,      1,    12, 10, ON_SURFACE) \
    X(CUT,          cut,          1.7,  13, 11, HIDDEN_FORM | SKETCHED | OVERSHOOTS | BOUNDS_FILLS) \
    X(HATCH,        hatch,        0.55, 1,  1,  SKETCHED) \
    X(TRAIL,        trail,        0.65, 2,  0,  DASHED) \
    X(ENTOURAGE,    entourage,    0.7,  9,  0,  BOUNDS_FILLS) \
    X(ROUND,        round,        1,    5,  3,  EDGE_OF_SOLID | IN_CURVES | INNER) \
    X(TANGENT,      tangent,      0.45, 3,  2,  EDGE_OF_SOLID | IN_CURVES) \
    X(CENTRE,       centre,       0.55, 3,  1,  IN_CURVES | CHAINED) \
    X(FOOTPRINT,    footprint,    0.55, 2,  0,  0)
/* clang-format on */

#define X(constant, ...) LINE_##constant,
typedef enum { LINE_KIND_TABLE(X) LINE_KINDS } line_kind;
#undef X

typedef struct {
    const char *name;
    uint8_t layer, rank;
    uint16_t properties;
} line_kind_row;

extern const line_kind_row line_kinds[LINE_KINDS];

/* False for a number that is no kind. */
static inline bool kind_is(uint32_t kind, unsigned property) {
    return kind < LINE_KINDS && line_kinds[kind].properties & property;
}

#endif
