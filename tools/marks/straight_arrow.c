/* A bold straight arrow. Given a part, it lies on the part's axis, in the gap before it or else behind it, or beside
 * it. */
#include "tools/marks/arrow.h"

/* In type sizes, at weight 1. */
#define USUAL_LENGTH 4.4
#define SHORTEST 2.4
#define CLEARANCE 0.5
#define SLIDE 0.9
/* A foreshortened arrow is lengthened by at most the reciprocal of this, or it would be a spear when turned. */
#define LEAST_SHARE 0.4
/* An arrow that something hides points from the wrong side of it. */
#define HIDDEN_COST 420.0
#define BEHIND_COST 25.0
#define BESIDE_COST 60.0
enum { PLACE_BEFORE, PLACE_BEHIND, PLACE_LEFT, PLACE_RIGHT, PLACES, SLIDES = 14 };

static void look_at_straight(sighted_mark *item, const sight *seen, arena *memory) {
    const arrow *a = look_at_arrow(item, seen, memory);
    double share = share_seen(&seen->view, posed_point(seen->figure, a->origin), a->direction);
    if (item->fitness > 0 && share < END_ON)
        item->absence = "it is seen end on";
    item->fitness *= share < END_ON ? 0 : share;
}

static size_t prepare_straight(sighted_mark *item, const canvas *on) {
    return !prepare_arrow(item, on) ? 0 : item->about->point_count ? 1 : PLACES * SLIDES;
}

static void add_bold_arrow(draft *made, spot tail, spot tip, double weight) {
    double length = distance2(pixel_of_spot(made->on, tail), pixel_of_spot(made->on, tip));
    double size = min(weight * made->size, 0.62 * length / BOLD_HEAD_LENGTH);
    plate_annotation *shaft = add_stroke(made, ANNOTATION_WEDGE, SORT_ARROW, "shaft", end_at(tail, 0),
                                         end_at(tip, 0.9 * BOLD_HEAD_LENGTH * size));
    shaft->width = shaft->size = (float)(SHAFT_WIDTH * size);
    add_head(made, end_at(tip, 0), end_at(tail, 0), BOLD_HEAD_LENGTH * size, BOLD_HEAD_WIDTH * size);
    made->strokes.items[made->strokes.count - 1].sort = SORT_ARROW;
}

/* Its two ends, the rear one first. `step` is the length along the axis that looks like a type size. */
static bool place_by_part(draft *made, const arrow *a, double step, size_t *way, spot ends[2]) {
    size_t place = take_digit(way, PLACES);
    size_t slide = take_digit(way, SLIDES);
    double length = USUAL_LENGTH * step;
    double start = a->along.from - (CLEARANCE + SLIDE * (double)slide) * step - length;
    double cost = (a->travel > 0 ? BEHIND_COST : 0) + SLIDE * (double)slide * made->size * 0.5;
    vec3 aside = {0};
    if (place == PLACE_BEFORE) {
        start = a->along.to + (CLEARANCE + SLIDE * (double)slide) * step;
        length = min(length, a->along.to + a->travel - CLEARANCE * step - start);
        if (length < SHORTEST * step)
            return false;
        cost = 4 * (double)slide + 10 * (USUAL_LENGTH - length / step);
    } else if (place != PLACE_BEHIND) {
        double shift = (slide % 2 ? 1 : -1) * floor(((double)slide + 1) / 2) * SLIDE;
        double gap = (CLEARANCE + BOLD_HEAD_WIDTH / 2) * a->weight * made->size;
        start = (a->along.from + a->along.to - length) / 2 + shift * step;
        aside = scale(unit(cross(a->direction, made->on->view.toward)),
                      (place == PLACE_LEFT ? -1 : 1) * (a->breadth + gap / made->on->view.scale));
        cost = BESIDE_COST + fabs(shift) * made->size + 0.3 * a->breadth * made->on->view.scale;
    }
    for (int i = 0; i < 2; i++) {
        ends[i] = on_axis(a, start + i * length);
        ends[i].point = add(ends[i].point, aside);
    }
    const burin_figure *figure = made->on->figure;
    return charge(made, cost) && charge(made, HIDDEN_COST * share_hidden(made->on->seen, posed_point(figure, ends[0]),
                                                                         posed_point(figure, ends[1])));
}

static bool draw_straight(draft *made, size_t way) {
    const mark *about = made->item->about;
    const arrow *a = made->item->state;
    const canvas *on = made->on;
    double pixels = distance2(pixels_along(on, a->origin, a->direction), v2(0, 0));
    double share = share_seen(&on->view, posed_point(on->figure, a->origin), a->direction);
    double step = a->weight * made->size / pixels * min(share / LEAST_SHARE, 1);
    bool pulls = about->settings.motion == MOTION_PULL;
    bool is_aimed = about->point_count == 2 || !is_auto(about->settings.direction.x);
    spot ends[2] = {about->points[0], about->points[1]};
    if (about->point_count == 1) {
        /* One that pushes ends at the point, and one that pulls starts there. */
        double start = pulls && is_aimed ? CLEARANCE / 2 : -CLEARANCE / 2 - USUAL_LENGTH;
        ends[0] = on_axis(a, start * step);
        ends[1] = on_axis(a, (start + USUAL_LENGTH) * step);
    } else if (about->point_count == 0 && !place_by_part(made, a, step, &way, ends)) {
        return false;
    }
    int tail = pulls && !is_aimed;
    add_bold_arrow(made, ends[tail], ends[!tail], a->weight);
    spot middle = {
        ends[0].part,
        lerp(ends[0].point, sub(posed_point(on->figure, ends[1]), on->figure->poses[ends[0].part].offset), 0.5)};
    return add_arrow_words(made, (spot[]){middle, ends[0], ends[1]});
}

const form_methods straight_arrow_form = {look_at_straight, prepare_straight, draw_straight};
