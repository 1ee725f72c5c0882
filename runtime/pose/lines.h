/* Every line of a posed figure, before visibility: both back ends draw what this gives. */
#ifndef BURIN_LINES_H
#define BURIN_LINES_H

#include "runtime/pose/figure.h"

typedef struct {
    vec3 a, b;        /* in view space */
    vec3 sway[2];     /* where sketchiness draws each end, from where it is; visibility goes by a and b */
    float weights[2]; /* what the line weight multiplies the pen's width by at each end */
    uint32_t piece;   /* NONE for entourage */
    const look *dress;
    line_kind kind;
    float lightness;  /* how far a heavy pen gives way to the usual one, from 0 to 1 */
    float fineness;   /* the share of its width that it gives up, as it comes near to being crowded out */
    float min_drop;   /* if not 0, it is drawn though crowded where the next surface lies so far behind it */
    int8_t open_side; /* of a silhouette: 1 if its surface ends to its left in the picture, -1 to its right; else 0 */
    bool is_contour;  /* it is of the outline class wherever the background lies beside it */
    bool is_smooth;   /* it is the silhouette of a curved surface */
    bool is_hidden;   /* its own solid is sure to hide it */
    bool is_crowded;  /* it is drawn only where it is outline */
} figure_line;

/* The pen for a line, as its own kind or as outline. */
pen pen_of(const figure_line *line, line_kind kind);
/* In widths of the outline: background that is narrower than this is a slit, whose two sides a heavy pen would join
 * into a blot. They keep the width of their own kind. 0 if nothing is thinned. */
static inline double slit_widths(const burin_figure *figure) {
    return figure->settings.lines_tidy && figure->settings.lines_thinning ? 1.7 : 0;
}

typedef void line_visitor(void *context, const figure_line *line);

/* Inner lines come first, so that silhouettes are drawn over white creases. */
enum { LINES_INNER = 1, LINES_CONTOUR = 2, LINES_SILHOUETTE = 4, LINES_ALL = 7 };

/* Visits the lines that have a pen and may be in the picture, without allocating. Line textures are left out. */
void visit_lines(const burin_figure *figure, const projection *view, int which, line_visitor *visit, void *context);

/* Gives a line its sway, in pieces if it is long, and visits those. `rest` has its ends in plate space, unexploded. */
void sketch_line(const burin_figure *figure, const projection *view, const figure_line *line, const vec3 rest[2],
                 line_visitor *visit, void *context);

/* Line textures. The shader for strokes does the same as stroke_sway and stroke_fade. */
bool chunk_may_show(const burin_figure *figure, const projection *view, const plate_chunk *chunk);
/* Holds the chunk's strokes as posed, however they are sketched. */
box3 chunk_reach(const burin_figure *figure, const plate_chunk *chunk);
static inline uint32_t chunk_piece(const burin_figure *figure, const plate_chunk *chunk) {
    return figure->poses[chunk->part].first_piece + chunk->group;
}
/* At amount 1, an end moves by up to this share of an element's length. */
#define STROKE_REACH 0.16
vec3 stroke_sway(const plate_stroke *stroke, int end, double reach);
/* Opacity where an element is this many pixels long. */
double stroke_fade(double element_pixels, double fade);

/* In pixels: room for a line's width and sway. */
#define PICTURE_MARGIN 50
/* A dash and the gap after it, in pixels at 96 to the inch. */
#define DASH_LENGTH 6.0
#define DASH_GAP 4.0

#endif
