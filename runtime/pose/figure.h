/* A figure: a plate with its style resolved, its parts posed and a camera aimed. Both back ends draw from this. */
#ifndef BURIN_FIGURE_H
#define BURIN_FIGURE_H

#include "runtime/pose/camera.h"
#include "runtime/pose/page_marks.h"
#include "style/style.h"

#include <burin.h>

typedef struct {
    float width; /* in pixels at 96 to the inch; 0 when the line is not drawn */
    rgba colour;
} pen;

/* A set of settings that some pieces share. */
typedef struct {
    bool is_ghost;
    bool is_clear; /* it hides nothing, and its settings have its opacity */
    pen pens[LINE_KINDS];
    pen hidden;
    uint32_t
        heavy_kinds; /* a bit for each kind that is heavier than lines.width, though the user set no width for it */
    style settings;  /* last, as in a figure */
} look;

/* One group of triangles of one part. */
typedef struct {
    uint32_t part, look;
    rgba colour;
    bool uses_vertex_colours;
} piece;

typedef struct {
    int show; /* SHOW_* */
    bool is_cut;
    uint32_t first_piece;
    uint32_t number;          /* in the parts list */
    const char *label;        /* the style's, or NULL */
    double hatch_spacing;     /* NaN goes by the paper */
    vec3 goal, start, offset; /* how far it has moved: in the end, when the glide began, and now */
    vec3 departure;           /* the leg of `goal` that its trail follows */
    affine placement;         /* with the offset */
    box3 bounds;              /* likewise; not tight for a turned part */
} pose;

/* Cut geometry is in plate space before parts have moved. Corners go counter-clockwise, seen from the removed side;
 * the first two lie on one of a trapezoid's parallel sides, and the last two on the other. */
typedef struct {
    vec3 corners[4];
    uint32_t piece;
} cap;

typedef struct {
    vec3 a, b;
    uint32_t piece;
} section_line;

/* Like a cap, with its parallel sides along the hatch lines. */
typedef struct {
    vec3 corners[4];
    vec3 direction, normal;
    double section_size; /* of all that is cut of its part */
    uint32_t piece;
} hatch_band;

/* It faces what is removed. */
typedef struct {
    vec3 normal;
    double offset;
} cutting_plane;

/* What lies beyond both planes is removed. A plain cut has the same plane twice. */
typedef struct {
    bool active, is_corner;
    cutting_plane planes[2];
    vec3 up; /* in the first plane */
    ARRAY(cap) caps;
    ARRAY(hatch_band) bands;
    ARRAY(section_line) lines;
} section;

/* In pixels. */
typedef struct {
    uint32_t part, number;
    vec2 centre, anchor;
    double radius;
    char digits[12];
    bool is_hidden; /* its part is not seen at the anchor */
} balloon;

/* What a caller may want of one picture, whatever the style says. */
typedef struct {
    rgba paper;
    bool with_lines;
} picture_options;

struct burin_figure {
    const plate *source;
    arena memory;
    rule_list rules;
    ARRAY(const char *) views;
    const char *view; /* the named view that is shown, or "" */
    double width, height;
    double pixel_ratio;
    bool stale, aim_is_stale, fit_is_stale;

    /* The rest is current after figure_update. */
    int up_axis;
    ARRAY(look) looks;
    ARRAY(piece) pieces;
    pose *poses;
    box3 bounds; /* of all that is shown */
    section cut;
    uint32_t selected;  /* a part that the player highlights, or NONE */
    uint32_t revision;  /* counts changes to looks, pieces, poses and the cut */
    vec3 standard_from; /* from a standard view; NaN if there is none */
    camera goal, start;
    double glide_time, glide_length;
    uint32_t *edge_numbers; /* room for any mesh's silhouette query */

    mark_list marks; /* see place_marks */
    bool is_on_page; /* the tools lay out its notes and the like, so the plate's own layouts are left aside */
    const plate_annotation *frame; /* of the layout that the camera is fitted for, or NULL */
    ARRAY(balloon) balloons;
    struct balloon_room *balloon_room;

    style settings; /* last, since fields near the start take less code to reach */
};

/* Brings everything up to date with the rules. False without memory; the figure can then still be destroyed. */
bool figure_update(burin_figure *figure, burin_error *error);
/* The camera as it is now, part way through a glide. */
camera current_camera(const burin_figure *figure);
/* In pixels, on each side of a fitted picture of this size. */
double picture_margin(const burin_figure *figure, double width, double height);
/* For a picture of any size, with so many pixels to a unit, or with 0 to fit it. */
projection projection_for(const burin_figure *figure, vec2 picture, double scale);
/* Fills the figure's page marks for a view. On a screen, where they may lie over the drawing, they are backed with
 * paper. Allocates only on its first use; false without memory. */
bool place_marks(burin_figure *figure, const projection *view, bool is_backed);
/* Fitted to the figure's own size. */
projection figure_projection(const burin_figure *figure);

/* Stages of figure_update. */
void place_cut(burin_figure *figure);
void number_parts(burin_figure *figure);
void resolve_looks(burin_figure *figure);
void move_parts(burin_figure *figure);
void cut_parts(burin_figure *figure);
void aim_camera(burin_figure *figure);
void fit_camera(burin_figure *figure);

/* A line in plate space, as posed, that takes its look from a piece. */
typedef void segment_visitor(void *context, vec3 a, vec3 b, uint32_t piece);
void visit_trails(const burin_figure *figure, segment_visitor *visit, void *context);
void visit_footprints(const burin_figure *figure, segment_visitor *visit, void *context);
/* Calls `visit` for every vertex that is shown, and for the corners of caps and entourage. */
void visit_points(const burin_figure *figure, void (*visit)(void *context, vec3 point), void *context);
/* The one colour of a piece's cap, or of its surface where that is not shaded. NONE stands for entourage. */
rgba fill_colour(const burin_figure *figure, uint32_t piece, bool is_cap);
/* Toward the light, in plate space. */
vec3 light_direction(const style *settings, vec3 given, const projection *view);

static inline bool is_shown(const pose *posed) {
    return posed->show != SHOW_OFF;
}
static inline bool hides_things(const pose *posed) {
    return posed->show == SHOW_ON || posed->show == SHOW_HIGHLIGHT;
}
static inline const look *look_of(const burin_figure *figure, uint32_t piece) {
    return &figure->looks.items[figure->pieces.items[piece].look];
}
static inline const plate_mesh *mesh_of(const burin_figure *figure, size_t part) {
    return &figure->source->meshes.items[figure->source->parts.items[part].mesh];
}
static inline double figure_size(const burin_figure *figure) {
    return box_diagonal(figure->source->summary.items->bounds);
}
static inline double figure_tolerance(const burin_figure *figure) {
    return figure->source->summary.items->tolerance;
}
/* For a posed point. The cut leaves it if this is not negative for either plane. */
static inline double kept_by_plane(const burin_figure *figure, const pose *posed, int plane, vec3 point) {
    const cutting_plane *own = &figure->cut.planes[plane];
    return posed->is_cut ? own->offset - dot(sub(point, posed->offset), own->normal) : 1;
}
static inline bool is_kept(const burin_figure *figure, const pose *posed, vec3 point) {
    return kept_by_plane(figure, posed, 0, point) >= 0 || kept_by_plane(figure, posed, 1, point) >= 0;
}
/* The stretches of a posed segment that the cut leaves. Returns how many. */
int kept_stretches(const burin_figure *figure, const pose *posed, vec3 a, vec3 b, interval kept[2]);
/* Opaque paper, for what must cover things. */
static inline rgba paper_colour(const style *settings) {
    return (rgba){settings->picture_paper.r, settings->picture_paper.g, settings->picture_paper.b, 1};
}

#endif
