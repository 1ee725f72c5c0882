/* The curves that vector files are made of, apart from any file format. Lengths are in pixels, and y points down. */
#ifndef BURIN_CURVE_H
#define BURIN_CURVE_H

#include "format/base/arena.h"
#include "format/base/vector.h"

typedef enum { CURVE_LINE, CURVE_ARC, CURVE_CUBIC } curve_kind;

/* Its point at an angle is centre + (major * cos(angle), minor * sin(angle)), turned by `tilt` from x toward y. A
 * circle has equal radii and no tilt. */
typedef struct {
    vec2 centre;
    double major, minor, tilt;
} ellipse;

typedef struct {
    curve_kind kind;
    vec2 start, end;
    union {
        struct {
            ellipse shape;
            double from, sweep; /* in radians; a whole ellipse sweeps 2 pi either way */
        } arc;
        vec2 controls[2];
    };
} curve;

typedef ARRAY(curve) curve_array;

enum { CIRCLE_SECTORS = 64 };

/* What the plate knows of a round face that is seen end on. Only a cylinder or a sphere has a radius. */
typedef struct {
    vec2 centre;
    double radius;
    double depth, height; /* how far its facets lie within that, and beyond it */
    uint64_t sectors;     /* a bit for each that it reaches into, from x toward y */
} known_circle;

/* Likewise, one side of a cylinder that is seen from the side. */
typedef struct {
    vec2 ends[2];
    vec2 inward; /* as far as its facets lie within it */
} known_flank;

typedef ARRAY(known_circle) circle_array;
typedef ARRAY(known_flank) flank_array;

static inline uint64_t sector_at(double angle) {
    return UINT64_C(1) << (int)clamp((angle / (2 * PI) + 4) * CIRCLE_SECTORS, 0, 8 * CIRCLE_SECTORS) % CIRCLE_SECTORS;
}

static inline curve line_between(vec2 start, vec2 end) {
    return (curve){.kind = CURVE_LINE, .start = start, .end = end};
}
/* Of a chain of at least one. */
static inline bool curves_are_closed(const curve *curves, size_t count) {
    return (count > 1 || curves[0].kind != CURVE_LINE) && distance2(curves[0].start, curves[count - 1].end) == 0;
}
curve arc_of(ellipse shape, double from, double sweep);

/* A curve's parameter runs from 0 to 1, and may go beyond either to extend it. */
vec2 curve_point(const curve *whole, double t);
curve curve_between(const curve *whole, double from, double to);

vec2 ellipse_point(const ellipse *shape, double angle);
double ellipse_angle(const ellipse *shape, vec2 point);
/* False if the conic through the points is no ellipse. */
bool ellipse_through(const vec2 points[5], ellipse *found);

/* For formats without arcs: how many equal parts an arc needs to be true to the eye, and one such part as a cubic. */
int cubics_in_arc(const curve *arc);
curve cubic_of_arc(const curve *arc, int index, int count);

#endif
