/* From traced lines to a drawing, in which each line ends on another or on a crease, or else is long enough to fade
 * out on purpose. A line with no points has been dropped. */
#ifndef BURIN_ROUND_NETWORK_H
#define BURIN_ROUND_NETWORK_H

#include "tools/base/bvh.h"
#include "tools/rounds/stages.h"

/* Where a loose end would go if it went straight on. */
typedef struct {
    ARRAY(traced_point) points; /* the first is the end itself */
    uint32_t first_link;
    uint32_t met; /* the line that the end has been joined to */
    bool is_at_edge;
} line_tail;

/* From one point of a line or tail to the next. */
typedef struct {
    uint32_t line, point;
    uint32_t tail; /* the end whose tail it is in, or NONE */
    double along;  /* from the line's start; a tail's counts as being at its end */
    double beyond; /* from the start of its tail */
    traced_point start;
    vec3 end;
} line_link;

/* End e of line i has the number 2 * i + e. */
typedef struct {
    round_finder *finder; /* everything lives in its scratch */
    traced_lines lines;
    line_tail *tails;       /* for each end, while lines are being connected */
    ARRAY(line_link) links; /* as the lines were when they were last indexed */
    bvh tree;
    index_array near;
} network;

static inline traced_point *tip_of(const traced_line *line, int end) {
    return line->points.items + (end ? line->points.count - 1 : 0);
}

static inline traced_line *line_of(const network *net, uint32_t end) {
    return &net->lines.items[end / 2];
}
static inline int which_end(uint32_t end) {
    return (int)(end % 2);
}
static inline bool is_loose(const network *net, uint32_t end) {
    return line_of(net, end)->points.count && line_of(net, end)->ends[end % 2] == END_LOOSE;
}
static inline bool is_joined(const network *net, uint32_t end) {
    const traced_line *line = line_of(net, end);
    return line->points.count && !line->is_closed && line->ends[end % 2] == END_JOINED;
}

/* links.c */
void index_network(network *net);
double line_length(const traced_line *line);
/* The point so far along a line from one end, or the other end. */
traced_point point_from_end(const traced_line *line, int end, double length);
/* Takes less than its whole length off one end. */
void shorten_line(traced_line *line, int end, double length);
/* Fills `near` with the links within `reach` of a segment that lies `along` a line, but for those of its own stretch
 * of that line, and those on a surface that faces another way. */
void find_near_links(network *net, uint32_t line, double along, const traced_point *start, vec3 end, double reach);
/* The share of the way from a to b at which it is nearest to the segment from c to d. */
double nearest_share(vec3 a, vec3 b, vec3 c, vec3 d);

/* tails.c */
void grow_tail(network *net, uint32_t end);

/* trim.c. For a line that has just been traced. */
void trim_traced_ends(const round_finder *finder, traced_line *line);
/* Takes the unsure stretch off each loose end, or the spur that it makes past another line's end. Returns whether any
 * needs a new tail. */
bool trim_loose_ends(network *net);

/* worth.c. False for a line that has just been traced, if its rounding is a form of its own, or a mere bump. */
bool is_worth_keeping(const round_finder *finder, const traced_line *line);
/* Drops the lines that are too short for as many loose ends as they have. */
void drop_scraps(network *net);

/* smooth.c. Takes out the wobble that a coarse mesh gives, and keeps the line above the surface. */
void smooth_line(round_finder *finder, const traced_line *line, bool only_tails);
void raise_onto_surface(const round_finder *finder, traced_point *point);

/* The stages, in their order. */
void cut_overruns(network *net);
/* Leads each end to another end, a line or a crease, if one is near, and drops the scraps that are left. */
void connect_lines(network *net);
/* Makes one line of two that meet end to end. */
void merge_lines(network *net);
/* These two need the lines to be indexed. */
void extend_creases(network *net);
/* Leaves out the points that add nothing, and lifts the rest clear of the surface. */
void finish_lines(network *net, round_lines *made);

#endif
