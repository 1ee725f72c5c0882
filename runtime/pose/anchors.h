/* Where the leaders of balloons end, and where the picture has room for the balloons. */
#ifndef BURIN_ANCHORS_H
#define BURIN_ANCHORS_H

#include "runtime/pose/part_map.h"

/* Beyond MAX_BALLOONS, those on a ring round the largest screen are specks. */
enum { MAP_SIDE = 480, RING_SIDES = 48, MAX_BALLOONS = 2048 };

typedef struct {
    double score; /* 0 for none; below 1 unless it is a sample of the map */
    vec2 at;
    uint32_t part;
    bool is_hidden;
} anchor_choice;

struct balloon_room {
    part_map map;
    uint32_t parts[MAP_SIDE * MAP_SIDE];
    float depths[MAP_SIDE * MAP_SIDE];
    uint8_t insets[MAP_SIDE * MAP_SIDE]; /* samples to the nearest that shows something else */
    vec2 normals[RING_SIDES];
    double reaches[RING_SIDES]; /* of the figure along each normal */
    vec2 ring[RING_SIDES + 1];
    vec2 places[MAX_BALLOONS];
    uint32_t holders[MAX_BALLOONS];
    anchor_choice choices[]; /* for each number */
};

/* Fills the figure's `balloon_room` as far as its reaches, and adds a balloon with no place yet for each kind. */
void find_anchors(burin_figure *figure, const projection *view);
/* In pixels, from a point to the nearest part or trail. */
double clearance_at(const struct balloon_room *room, vec2 point);
/* In pixels, how much of a line lies over other parts than one. */
double length_over_others(const struct balloon_room *room, uint32_t part, vec2 from, vec2 to);

#endif
