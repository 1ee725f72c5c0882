/* A figure: a plate with its style resolved, its parts posed and a camera aimed. Both back ends draw from this. */
#ifndef BURIN_FIGURE_H
#define BURIN_FIGURE_H

#include "runtime/pose/camera.h"
#include "runtime/style.h"

#include <burin.h>

typedef struct {
    float width; /* in pixels at 96 to the inch; 0 when the line is not drawn */
    rgba colour;
} pen;

/* A set of settings that some pieces share. */
typedef struct {
    style settings;
    bool is_ghost;
    pen pens[LINE_KINDS];
    pen hidden;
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
    uint32_t number; /* in the parts list */
    const char *label;
    double hatch_spacing;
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
    line_kind kind;
} section_line;

typedef struct {
    bool active;
    vec3 normal, up; /* what lies beyond `offset` along `normal` is removed */
    double offset;
    ARRAY(cap) caps;
    ARRAY(section_line) lines;
} section;

/* In pixels. */
typedef struct {
    uint32_t part, number;
    vec2 centre, anchor;
    double radius;
} balloon;

typedef struct burin_figure {
    const plate *source;
    arena memory;
    rule_list rules;
    ARRAY(const char *) views;
    const char *view; /* the named view that is shown, or "" */
    double width, height;
    double pixel_ratio;
    double fixed_scale; /* pixels to a unit; 0 fits the picture */
    bool stale, aim_is_stale, fit_is_stale;

    /* The rest is current after figure_update. */
    style settings;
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

    ARRAY(balloon) balloons;
    struct balloon_room *balloon_room;
} figure;

/* As burin_open; see the plate's `lines_only`. */
plate *open_plate_file(const char *path, bool lines_only, burin_error *error);

/* Brings everything up to date with the rules. False without memory; the figure can then still be destroyed. */
bool figure_update(figure *shown, burin_error *error);
/* The direction toward the eye for iso, front and so on. False for any other name. */
bool standard_direction(const char *name, int up_axis, vec3 *from);
/* The camera as it is now, part way through a glide. */
camera current_camera(const figure *shown);
/* In pixels, on each side of a fitted picture of this size. */
double picture_margin(const figure *shown, double width, double height);
/* For a picture of the figure's size. */
lens figure_lens(const figure *shown);

/* Stages of figure_update. */
void resolve_looks(figure *shown);
void move_parts(figure *shown);
void cut_parts(figure *shown);
void aim_camera(figure *shown);
void fit_camera(figure *shown);

/* Fills `names`, which has room for MAX_NESTING + 1, with a part's name and those of its assemblies. Returns how many.
 */
size_t part_lineage(const plate *source, uint32_t part, const char **names);
/* Calls `visit` for every vertex that is shown, and for the corners of caps and entourage. */
void visit_points(const figure *shown, void (*visit)(void *context, vec3 point), void *context);
/* The one colour of a piece's cap, or of its surface where that is not shaded. NONE stands for entourage. */
rgba fill_colour(const figure *shown, uint32_t piece, bool is_cap);
/* Toward the light, in plate space. */
vec3 light_direction(const style *settings, vec3 given, const lens *view);
/* A person's height in model units: from the unit where that is believable, else from the model's height. */
double person_height(const style *settings, box3 bounds, int up_axis, double metres_per_unit);

static inline bool is_shown(const pose *posed) {
    return posed->show != SHOW_OFF;
}
static inline bool hides_things(const pose *posed) {
    return posed->show == SHOW_ON || posed->show == SHOW_HIGHLIGHT;
}
static inline const look *look_of(const figure *shown, uint32_t piece) {
    return &shown->looks.items[shown->pieces.items[piece].look];
}
static inline const plate_mesh *mesh_of(const figure *shown, size_t part) {
    return &shown->source->meshes.items[shown->source->parts.items[part].mesh];
}
static inline double figure_size(const figure *shown) {
    return box_diagonal(shown->source->summary.items->bounds);
}
static inline double figure_tolerance(const figure *shown) {
    return shown->source->summary.items->tolerance;
}
/* Not negative for a posed point that the cut leaves. */
static inline double kept_by_cut(const figure *shown, const pose *posed, vec3 point) {
    return posed->is_cut ? shown->cut.offset - dot(sub(point, posed->offset), shown->cut.normal) : 1;
}
/* Opaque paper, for what must cover things. */
static inline rgba paper_colour(const style *settings) {
    return (rgba){settings->picture_paper.r, settings->picture_paper.g, settings->picture_paper.b, 1};
}

#endif
