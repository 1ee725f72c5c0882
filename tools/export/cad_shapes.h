/* A view's lines as CAD programs and cutters want them: whole lines, arcs and circles in the model's unit, with y up,
 * whose ends meet exactly. */
#ifndef BURIN_CAD_SHAPES_H
#define BURIN_CAD_SHAPES_H

#include "format/base/sets.h"
#include "tools/export/page.h"

/* A layer is a kind of line, or this. */
enum { HIDDEN_LAYER = LINE_KINDS, LINE_LAYERS };

/* Lines and arcs alone. An arc sweeps counter-clockwise, and has 2 pi exactly if it is whole. */
typedef struct {
    curve shape;
    uint32_t layer;
    bool is_known;     /* it is an arc of a known circle */
    uint32_t nodes[2]; /* ends that meet have the same number; NONE on a whole circle or ellipse */
} cad_shape;

typedef struct {
    uint32_t layer;
    plate_range points; /* two for a straight line; a closed run repeats its first */
} cad_run;

typedef struct {
    arena *memory;
    double tolerance; /* of a coordinate */
    double reach;     /* ends that are nearer are one */
    double gap;       /* the most that facets and the tracer can leave between loose ends */
    ARRAY(cad_shape) arcs, lines;
    uint32_t node_count;
    ARRAY(cad_run) runs; /* the lines again: straight edges one by one, and the chords of a free curve together */
    ARRAY(vec2) points;
} cad_view;

/* In the view's own coordinates, which are the model's along the picture's axes. */
cad_view make_cad_view(const page *sheet, const page_view *view, arena *memory);

/* Its stages, in their order. What is known is in the view's coordinates. */
void round_off_facets(cad_view *target, const known_circle *cylinders, size_t count);
void widen_to_flanks(cad_view *target, const known_flank *flanks, size_t count);
void join_arcs(cad_view *target);
void close_gaps(cad_view *target);
void weld_ends(cad_view *target);
void prune_outline(cad_view *target);
void chain_lines(cad_view *target);

void drop_layer(cad_view *target, uint32_t layer);
/* Once they are welded: the ends that meet at each node. End 2i is the start of shape i, and the next its other end. */
buckets ends_at_nodes(const cad_view *view);
/* A circular arc, moved as little as it takes to have these ends. */
curve arc_through(const cad_view *view, const curve *arc, vec2 start, vec2 end);

/* The arcs, and then the lines. */
static inline cad_shape *shape_at(const cad_view *view, size_t index) {
    return index < view->arcs.count ? &view->arcs.items[index] : &view->lines.items[index - view->arcs.count];
}
static inline vec2 shape_end(const cad_view *view, size_t end) {
    return end % 2 ? shape_at(view, end / 2)->shape.end : shape_at(view, end / 2)->shape.start;
}
/* The roundest number that the view's tolerance allows. */
double tidy_number(const cad_view *view, double value);
bool is_round_number(const cad_view *view, double value);
static inline vec2 tidy_point(const cad_view *view, vec2 point) {
    return v2(tidy_number(view, point.x), tidy_number(view, point.y));
}
static inline bool is_edge(const cad_shape *own) {
    return own->layer == HIDDEN_LAYER || own->layer == LINE_OUTLINE || kind_is(own->layer, HIDDEN_FORM);
}
static inline bool is_circular(const curve *arc) {
    return arc->arc.shape.major == arc->arc.shape.minor;
}
static inline bool is_whole(const curve *arc) {
    return arc->arc.sweep >= 2 * PI;
}

#endif
