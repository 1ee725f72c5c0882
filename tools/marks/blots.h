/* The room that strokes take on a page, and what it costs when they meet the drawing, the edge or each other. */
#ifndef BURIN_BLOTS_H
#define BURIN_BLOTS_H

#include "tools/marks/draft.h"

/* What costs this much makes something illegible. */
#define RUINOUS 6000.0

/* All within `radius` of a segment. */
typedef struct {
    vec2 a, b;
    double radius;
    stroke_sort sort;
    box3 bounds;
} blot;

typedef ARRAY(blot) blot_list;

blot blot_of(const burin_figure *figure, const page_mark *drawn, stroke_sort sort);
double cost_on_drawing(const canvas *on, const blot *own, double type_size);
double cost_at_edge(const canvas *on, box3 bounds, bool is_inset);
double cost_of_meeting(const blot *one, const blot *other);
/* Between their outlines; negative where they overlap. */
double gap_between(const blot *one, const blot *other);
bool touches_drawing(const canvas *on, const blot *own);

#endif
