/* The diameter or radius of a round face. Its line runs along a radius, and out to a level line that the value stands
 * on. A diameter that is seen from the side can also be drawn as a length. */
#include "tools/marks/span.h"

/* A face that goes further round than this has a diameter, and any other a radius. */
#define LEAST_FOR_DIAMETER RADIANS(100)
/* With less of its axis facing the eye, a face is seen from the side. */
#define SIDE_ON 0.3
/* Of a radius that was fitted to the rounded points of a mesh. */
#define FIT_ERROR 3e-4
/* In type sizes: the heads stand within a circle or arc that has this much room for their line. */
#define ROOM_WITHIN 4.5

#define TEXT_GAP 0.25
#define HIDDEN_COST 400.0
/* For a leader along a centre line, and for one that stands in for a length. */
#define SQUARE_COST 50.0
#define SIDE_COST 110.0
enum { ANGLES = 24, LEVELS = 2, SENSES = 2 };

typedef struct {
    bool is_diameter, is_side_on;
    vec3 across; /* the radius that is seen at its full length */
    text_block words;
    size_t leader_ways;
} round_state;

/* A whole face counts from the picture's right, so that leaders slope at round angles. */
static vec3 radius_at(const round_face *face, const round_state *r, size_t index) {
    if (face->half_angle > 0.95 * PI)
        return rotate(r->across, face->axis, 2 * PI * (double)index / ANGLES);
    return rotate(face->middle, face->axis, face->half_angle * 0.8 * (2 * ((double)index + 0.5) / ANGLES - 1));
}

static spot on_face(const round_face *face, double level, vec3 outward) {
    return (spot){face->part, add_scaled(lerp(face->ends[0], face->ends[1], level), outward, face->radius)};
}

static bool is_hidden(const sight *seen, spot place) {
    vec3 posed = posed_point(seen->figure, place);
    return is_behind_something(seen, posed) || !is_kept(seen->figure, &seen->figure->poses[place.part], posed);
}

static void look_at_round(sighted_mark *item, const sight *seen, arena *memory) {
    const round_face *face = &item->about->face;
    int64_t measure = item->about->settings.measure;
    round_state *r = item->state = TAKE_ZEROED(memory, round_state, 1);
    double facing = fabs(dot(face->axis, seen->view.toward));
    r->is_diameter = measure == MEASURE_AUTO ? face->half_angle > LEAST_FOR_DIAMETER : measure == MEASURE_DIAMETER;
    r->is_side_on = facing < SIDE_ON;
    r->across = unit(facing > 0.999 ? reject(seen->view.right, face->axis) : cross(face->axis, seen->view.toward));
    int in_sight = 0;
    for (size_t i = 0; i < (size_t)ANGLES * LEVELS; i++)
        in_sight += !is_hidden(seen, on_face(face, (double)(i % 2), radius_at(face, r, i / 2)));
    item->fitness = (facing > 0.999                                         ? 2
                     : facing < 0.001 && r->is_diameter && !face->is_hollow ? 1.5
                                                                            : 0.2 + facing) *
                    (0.05 + min((double)in_sight / ANGLES, 1));
}

static size_t prepare_round(sighted_mark *item, const canvas *on) {
    const round_face *face = &item->about->face;
    round_state *r = item->state;
    if (!is_in_picture(on, on_face(face, 0.5, face->middle)))
        return 0;
    double factor = r->is_diameter ? 2 : 1;
    r->words = set_value(item, on, r->is_diameter ? "Ø" : "R", factor * face->radius,
                         factor * max(figure_tolerance(on->figure), FIT_ERROR * face->radius));
    r->leader_ways = (size_t)ANGLES * LEVELS * SENSES * (is_auto(item->about->settings.position.x) ? RUNGS : 1);
    return r->leader_ways + (r->is_side_on && r->is_diameter ? LEVELS * span_ways(item) : 0);
}

static void add_shelf(draft *made, const text_block *words, annotation_end elbow, double side) {
    double size = made->size;
    double rise = (TEXT_RISE + LINE_PITCH * ((double)words->lines.count - 1)) * size;
    double length = (words->width + 2 * TEXT_GAP) * size;
    add_thin_line(made, SORT_LEADER, "leader", elbow, nudged(elbow, v2(side * length, 0)));
    add_text(made, words, ALIGN_CENTRE, nudged(elbow, v2(side * length / 2, -rise)), elbow);
}

/* Within a large circle the line runs right across, or from the centre. Otherwise its head stands outside. */
static void add_heads(draft *made, const round_state *r, const spot points[3], annotation_end elbow, bool is_inward) {
    const canvas *on = made->on;
    double size = made->size;
    spot start = points[r->is_diameter ? 2 : 1];
    bool is_within = !is_inward && !r->is_side_on && !is_hidden(on->seen, start) && !is_hidden(on->seen, points[1]) &&
                     distance2(pixel_of_spot(on, start), pixel_of_spot(on, points[0])) > ROOM_WITHIN * size;
    annotation_end tip = end_at(points[0], 0);
    /* A head would seem to mean whatever stands in front. */
    if (is_hidden(on->seen, points[0]) && !on->figure->settings.lines_hidden) {
        add_dotted_leader(made, (leader_end){points[0], true}, elbow);
        return;
    }
    add_thin_line(made, SORT_LEADER, "leader", end_at(points[0], is_within ? 0 : HEAD_LENGTH * size / 2), elbow);
    add_head(made, tip, is_within ? end_at(start, 0) : elbow, HEAD_LENGTH * size, HEAD_WIDTH * size);
    if (is_within)
        add_thin_line(made, SORT_EXTENSION, "measure", end_at(start, r->is_diameter ? HEAD_LENGTH * size / 2 : 0), tip);
    if (is_within && r->is_diameter)
        add_head(made, end_at(start, 0), tip, HEAD_LENGTH * size, HEAD_WIDTH * size);
}

static bool draw_leader(draft *made, const round_face *face, const round_state *r, size_t way) {
    const canvas *on = made->on;
    vec3 outward = radius_at(face, r, take_digit(&way, ANGLES));
    double level = (double)take_digit(&way, LEVELS);
    bool is_inward = take_digit(&way, SENSES);
    double length = (rung_distance(way) + 0.4) * made->size;
    if ((is_inward && r->is_diameter) || !charge(made, (r->is_side_on ? SIDE_COST : 0) + length))
        return false;
    level = r->is_side_on ? mix(0.3, 0.7, level) : level;
    spot points[3] = {on_face(face, level, outward), on_face(face, level, v3(0, 0, 0)),
                      on_face(face, level, scale(outward, -1))};
    vec2 tip = pixel_of_spot(on, points[0]);
    vec2 radial = unit2(pixels_along(on, points[0], scale(outward, is_inward ? -1 : 1)));
    vec2 elbow = add2(tip, scale2(radial, length));
    vec2 half = half_size(&r->words, made->size);
    vec2 given = given_position(made->item, on, half);
    double side = (is_auto(given.x) ? radial.x : given.x - tip.x) < 0 ? -1 : 1;
    if (!is_auto(given.x))
        elbow = v2(given.x - side * (half.x + TEXT_GAP * made->size), given.y + half.y);
    double share = share_seen(&on->view, posed_point(on->figure, points[0]), outward);
    double cost = (r->is_side_on ? 900 : 60) * (1 - share) + 2000 * (1 - dot2(unit2(sub2(elbow, tip)), radial)) +
                  SQUARE_COST * max(1 - fabs(radial.x * radial.y) / 0.4, 0) * !r->is_side_on;
    if (!charge(made, cost + (is_hidden(on->seen, points[0]) ? HIDDEN_COST : 0)))
        return false;
    annotation_end corner = end_pinned(on, points[0], elbow);
    add_heads(made, r, points, corner, is_inward);
    made->strokes.items[0].shuns_own_text = true;
    add_shelf(made, &r->words, corner, side);
    return true;
}

static bool draw_round(draft *made, size_t way) {
    const round_face *face = &made->item->about->face;
    const round_state *r = made->item->state;
    if (way < r->leader_ways)
        return draw_leader(made, face, r, way);
    way -= r->leader_ways;
    double level = (double)take_digit(&way, LEVELS);
    span measured = {{on_face(face, level, scale(r->across, -1)), on_face(face, level, r->across)}, .along = r->across};
    return draw_span(made, &measured, &r->words, way);
}

const form_methods round_form = {look_at_round, prepare_round, draw_round};
