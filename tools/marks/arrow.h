/* What straight and curved arrows share. */
#ifndef BURIN_ARROW_H
#define BURIN_ARROW_H

#include "tools/marks/draft.h"

/* In type sizes, for an arrow of weight 1. */
#define SHAFT_WIDTH 0.42
#define BOLD_HEAD_LENGTH 1.4
#define BOLD_HEAD_WIDTH 1.25

typedef struct {
    vec3 direction;
    spot origin;    /* on its axis */
    interval along; /* where its parts lie along the axis, from the origin */
    double radius;  /* how far they reach from the axis */
    double breadth; /* and how far to either side, as they are seen */
    double travel;  /* how far they stand off from their seat, or 0 */
    bool is_unseen; /* its parts are wholly hidden */
    double weight;  /* small things get lighter arrows */
    text_block words;
} arrow;

/* Fills all but the weight and words, and sets the fitness. */
arrow *look_at_arrow(sighted_mark *item, const sight *seen, arena *memory);
/* False if the arrow is outside the picture. */
bool prepare_arrow(sighted_mark *item, const canvas *on);
/* Sets the words beside one of these points of the arrow, of which the first is the best. */
enum { WORD_PLACES = 3 };
bool add_arrow_words(draft *made, const spot near[WORD_PLACES]);

static inline spot on_axis(const arrow *a, double along) {
    return (spot){a->origin.part, add_scaled(a->origin.point, a->direction, along)};
}

#endif
