/* A bold arrow that wraps round an axis, and passes behind what it turns. */
#include "tools/marks/arrow.h"

/* In type sizes, at weight 1: the least radius, its clearance from the part, and the longest arc that it chooses. */
#define SMALLEST_RADIUS 1.9
#define POINT_RADIUS 2.4
#define CLEARANCE 0.95
#define LONGEST_ARC 14.0
#define USUAL_SWEEP RADIANS(290)
#define LEAST_SWEEP RADIANS(50)
/* Its shaft and head are this much finer than a straight arrow's, or they would fill a small ring. */
#define FINENESS 0.8
/* A ring that is seen edge on is tipped until this share of its axis faces the eye, as illustrators do. */
#define LEAST_TILT 0.36
/* In pixels: how far a chord may lie from the arc. */
#define SAGITTA 0.12
#define RIM_WORTH 130.0
#define HIDDEN_COST 160.0
#define HIDDEN_HEAD_COST 500.0
enum { HEAD_ANGLES = 24, LEVELS = 5, MIDDLE_LEVEL = 3, MAX_CHORDS = 72 };

typedef struct {
    spot centre;
    vec3 front, side; /* its radii at angle 0, which is nearest to the eye, and a quarter turn on */
} ring;

static void look_at_curved(sighted_mark *item, const sight *seen, arena *memory) {
    look_at_arrow(item, seen, memory);
}

static size_t prepare_curved(sighted_mark *item, const canvas *on) {
    return !prepare_arrow(item, on) ? 0 : HEAD_ANGLES * (item->about->point_count ? 1 : LEVELS);
}

static spot on_ring(const ring *r, double angle) {
    return (spot){r->centre.part, add_scaled(add_scaled(r->centre.point, r->front, cos(angle)), r->side, sin(angle))};
}

static ring make_ring(const canvas *on, spot centre, vec3 axis, double radius) {
    vec3 toward =
        plate_direction(&on->view, unit(toward_eye(&on->view, to_view(&on->view, posed_point(on->figure, centre)))));
    double facing = dot(axis, toward);
    if (fabs(facing) < LEAST_TILT)
        axis = add_scaled(scale(unit(reject(axis, toward)), sqrt(1 - LEAST_TILT * LEAST_TILT)), toward,
                          facing > 1e-3 ? LEAST_TILT : -LEAST_TILT);
    vec3 front = unit(reject(fabs(facing) > 0.98 ? scale(on->view.up, -1) : toward, axis));
    return (ring){centre, scale(front, radius), scale(cross(axis, front), radius)};
}

static bool is_hidden_at(const draft *made, const ring *r, double angle) {
    return is_behind_something(made->on->seen, posed_point(made->on->figure, on_ring(r, angle)));
}

/* The angle, back from the tip's, at which the head's base lies. */
static double neck_angle(const draft *made, const ring *r, double tip, double sweep, double length) {
    vec2 at = pixel_of_spot(made->on, on_ring(r, tip));
    double back = 0;
    while (back < 0.6 && distance2(pixel_of_spot(made->on, on_ring(r, tip - back * sweep)), at) < length)
        back += 0.005;
    return tip - back * sweep;
}

/* Hidden chords are left out. So is a stub at the tail, which would look like a stray mark. */
static bool add_shaft(draft *made, const ring *r, double from, double to, double width) {
    double radius = norm(r->front) * made->on->view.scale;
    int chords = (int)clamp(ceil(fabs(to - from) / sqrt(8 * SAGITTA / radius)), 4, MAX_CHORDS);
    size_t first = made->strokes.count;
    int hidden = 0;
    for (int i = 0; i < chords; i++) {
        if (is_hidden_at(made, r, mix(from, to, (i + 0.5) / chords))) {
            made->strokes.count = i < chords / 6 ? first : made->strokes.count;
            hidden++;
            continue;
        }
        add_stroke(made, ANNOTATION_LINE, SORT_ARROW, "shaft", end_at(on_ring(r, mix(from, to, (double)i / chords)), 0),
                   end_at(on_ring(r, mix(from, to, (i + 1.0) / chords)), 0))
            ->width = (float)width;
    }
    return charge(made, HIDDEN_COST * hidden / chords);
}

/* Round the part's rear end, beyond that by one or two steps, round its middle, or round its front end. */
static spot ring_centre(const arrow *a, size_t level, double step) {
    return on_axis(a, level < MIDDLE_LEVEL ? a->along.from - (double)level * step
                                           : mix(a->along.from, a->along.to, ((double)level - 2) / 2));
}

static bool draw_curved(draft *made, size_t way) {
    const mark *about = made->item->about;
    const arrow *a = made->item->state;
    double size = a->weight * made->size;
    double pixel =
        1 / (made->on->view.scale *
             nearness(&made->on->view, to_view(&made->on->view, posed_point(made->on->figure, a->origin)).z));
    double radius = auto_or(about->settings.radius, about->point_count ? POINT_RADIUS * size * pixel
                                                                       : max(a->radius + CLEARANCE * size * pixel,
                                                                             SMALLEST_RADIUS * size * pixel));
    double sweep = is_auto(about->settings.angle) ? clamp(LONGEST_ARC * size * pixel / radius, LEAST_SWEEP, USUAL_SWEEP)
                                                  : RADIANS(about->settings.angle);
    double tip = 2 * PI * (double)take_digit(&way, HEAD_ANGLES) / HEAD_ANGLES;
    size_t level = about->point_count ? 0 : take_digit(&way, LEVELS);
    ring r = make_ring(made->on, ring_centre(a, level, 0.9 * size * pixel), a->direction, radius);
    size *= FINENESS;
    double neck = neck_angle(made, &r, tip, sweep, BOLD_HEAD_LENGTH * size);
    /* A head reads best on the near side, and where the ring does not bend sharply under it. */
    double squeeze = fabs(tip - neck) * radius / pixel / (BOLD_HEAD_LENGTH * size);
    /* A wheel is turned by its rim, and a screw by its head. */
    bool is_wheel = a->radius > a->along.to - a->along.from;
    double cost = (is_wheel ? RIM_WORTH * (level != MIDDLE_LEVEL) : 12.0 * (double)level) +
                  22 * (1 - cos(tip - copysign(0.5, sweep))) + 110 * max(squeeze - 1, 0);
    if (!charge(made, cost + HIDDEN_HEAD_COST * (is_hidden_at(made, &r, tip) || is_hidden_at(made, &r, neck))) ||
        !add_shaft(made, &r, tip - sweep, mix(neck, tip, 0.12), SHAFT_WIDTH * size))
        return false;
    add_head(made, end_at(on_ring(&r, tip), 0), end_at(on_ring(&r, neck), 0), BOLD_HEAD_LENGTH * size,
             BOLD_HEAD_WIDTH * size);
    made->strokes.items[made->strokes.count - 1].sort = SORT_ARROW;
    return add_arrow_words(made, (spot[]){on_ring(&r, tip - sweep / 2), on_ring(&r, neck), on_ring(&r, tip - sweep)});
}

const form_methods curved_arrow_form = {look_at_curved, prepare_curved, draw_curved};
