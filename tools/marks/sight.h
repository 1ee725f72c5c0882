/* What one view shows where, on a grid of samples. It serves a picture of that view at any scale. */
#ifndef BURIN_SIGHT_H
#define BURIN_SIGHT_H

#include "runtime/pose/part_map.h"
#include "tools/marks/mark.h"

typedef struct {
    const burin_figure *figure;
    projection view; /* its pixels are the samples */
    part_map map;
    float *clearances; /* in samples, to the nearest that is drawn on */
    float *insets;     /* likewise, to the nearest edge */
    uint32_t *areas;   /* for each part, how many samples show it */
    box3 drawn;        /* round all samples that are drawn on */
    bool is_cropped;   /* the user has framed the picture, so the drawing may run off it, and marks get no room */
} sight;

/* Where a leader may end. */
typedef struct {
    spot place;
    bool is_hidden;
} leader_end;

enum { MAX_LEADER_ENDS = 12 };

/* The figure must be updated, and be posed alike whenever the sight is used. */
sight take_sight(const burin_figure *figure, arena *memory);
/* Likewise, with a sample for each pixel of a picture. */
sight sight_through(const burin_figure *figure, const projection *view, arena *memory);

static inline vec3 posed_point(const burin_figure *figure, spot place) {
    return add(place.point, figure->poses[place.part].offset);
}
static inline vec2 pixel_of(const projection *view, vec3 posed) {
    return flatten(project(view, to_view(view, posed)));
}
/* The posed point at a pixel, for a depth as `project` gives it. */
vec3 point_at(const projection *view, vec2 pixel, double depth);

/* These take any position on the grid's plane, also beyond it. */
double clearance_of(const sight *seen, vec2 sample);
double inset_of(const sight *seen, vec2 sample);
/* Of a posed point. For one that lies behind an edge of something, neither holds. */
bool is_behind_something(const sight *seen, vec3 posed);
bool is_in_plain_sight(const sight *seen, vec3 posed);
/* Points well within what is seen of these parts, toward every side. Failing those, one on their surface. */
size_t find_leader_ends(const sight *seen, const index_array *parts, leader_end ends[MAX_LEADER_ENDS]);

#endif
