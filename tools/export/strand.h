/* Strands: chains of chords with no corner in them, and the true curves that they stand for. A strand is whole however
 * much of it is hidden, so a scrap of a circle gets that circle's arc, and a fill gets the very curve of its line. */
#ifndef BURIN_STRAND_H
#define BURIN_STRAND_H

#include "runtime/pose/figure.h"
#include "tools/export/curve.h"

/* In pixels: a curve this near to its chords is no different to the eye, even magnified. */
#define UNSEEN_GAP 0.03
/* An arc or a cubic takes about as many bytes as this many segments. */
enum { CURVE_COST = 3 };

/* The stretch of a curve that stands for one chord. */
typedef struct {
    uint32_t curve; /* NONE until it has one */
    interval range;
} chord_fit;

/* A place on a strand counts chords from its start. On a closed one it may go round. */
typedef struct {
    const vec3 *points; /* in view space, and one more than the chords */
    const vec2 *pixels;
    uint32_t count; /* of chords */
    bool is_closed;
    bool is_rough; /* known from the page alone, as a silhouette is, whose points lie only near the true curve */
    const known_circle *round; /* that it is a border of, or NULL */
    chord_fit *fits;           /* NULL until fit_strand */
} strand;

typedef struct {
    arena memory;
    const projection *view;
    double size;          /* of the model */
    double noise;         /* how far rounding may have moved a point, in view space */
    bool is_strict;       /* see fit_true_curves */
    circle_array circles; /* these two are found only if it is */
    flank_array flanks;
    ARRAY(strand) strands;
    curve_array curves;
} strand_set;

/* Adds a strand for each smooth stretch of the figure's edges, seen or hidden. Silhouettes of curved faces are none. */
void add_edge_strands(strand_set *set, const burin_figure *figure, bool sketched);
/* Copies the points, and returns the strand's number. A closed one repeats its first point. */
uint32_t add_strand(strand_set *set, const vec3 *points, uint32_t chord_count, bool is_closed, bool is_rough);
/* The point in view space, level with the pivot, that is drawn at a pixel position. */
vec3 behind_pixel(const projection *view, vec2 pixel);

/* Gives every chord its curve, unless that is done. */
void fit_strand(strand_set *set, strand *target);

/* The stages of fit_strand, for the chords of a range. The first two do nothing and return false if those are no arc.
 */
bool fit_circle(strand_set *set, strand *target, plate_range chords);
bool fit_ellipse(strand_set *set, strand *target, plate_range chords);
/* Puts each run of the chords whose ends lie on the strand's cylinder on its circle. */
void fit_cylinder(strand_set *set, strand *target);
void fit_line(strand_set *set, strand *target, uint32_t chord);
/* `ends` has the unit tangents, both pointing onward. */
void fit_cubics(strand_set *set, strand *target, plate_range chords, const vec3 ends[2]);

/* The sagitta of the arc that the turns at a chord's ends imply. */
double bulge_of(const strand *s, uint32_t chord);

/* The chord that holds a place, counted as the place is. Beyond an open strand it is the first or last. */
int64_t chord_at(const strand *along, double place);
/* These need a fitted strand. Beyond an open one's ends, its curves go on. */
vec2 strand_point(const strand_set *set, const strand *along, double place);
/* Appends the curves from one place to another, in either direction. */
void strand_curves(const strand_set *set, const strand *along, interval places, arena *memory, curve_array *out);

static inline uint32_t wrapped(const strand *along, int64_t index) {
    return (uint32_t)((index % along->count + along->count) % along->count);
}
/* Of the chords as they are, not of their curves. */
static inline vec2 chord_point(const strand *along, int64_t chord, double place) {
    uint32_t index = wrapped(along, chord);
    return lerp2(along->pixels[index], along->pixels[index + 1], place - (double)chord);
}
static inline double chord_length(const strand *along, uint32_t chord) {
    return distance(along->points[chord], along->points[chord + 1]);
}
static inline vec3 chord_direction(const strand *along, uint32_t chord) {
    return unit(sub(along->points[chord + 1], along->points[chord]));
}
/* Of unit vectors. */
static inline double angle_between(vec3 a, vec3 b) {
    return 2 * asin(min(distance(a, b) / 2, 1));
}
/* The tangent at one end of a circular arc, from that at its other end and its chord's direction. */
static inline vec3 mirrored_tangent(vec3 tangent, vec3 direction) {
    return sub(scale(direction, 2 * dot(tangent, direction)), tangent);
}

#endif
