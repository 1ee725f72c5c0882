#include "tools/marks/span.h"

/* In type sizes: an extension line's gap from its feature and its run past the heads, and the line's run behind a head
 * that stands outside. */
#define FEATURE_GAP 0.2
#define OVERRUN 0.45

#define TAIL 1.7
/* Extension lines must cross the dimension at an angle with at least this sine. */
#define LEAST_SINE 0.42
/* For each pixel of extension line, of a crank in one, and of one that is hidden. */
#define EXTENSION_COST 0.3
#define CRANK_COST 0.9
#define HIDDEN_COST 0.9
/* For extension lines that follow none of the model's axes. */
#define OBLIQUE_COST 70.0
/* For a value that is off the middle, and beyond an end. */
#define SLIDE_COST 45.0
#define OUTSIDE_COST 110.0
enum { OUTWARD_WAYS = 10, PLANES = 2, SLIDES = 5, EVEN_RUNGS = 20, TRIM_STEPS = 32 };

typedef struct {
    const span *measured;
    vec3 outward;
    spot heads[2];
    double length; /* on the page */
    double place;  /* of the value's middle, in pixels from the first head */
} span_draft;

double rung_distance(size_t rung) {
    return rung <= EVEN_RUNGS ? 1.6 + 0.75 * (double)rung
                              : (1.6 + 0.75 * EVEN_RUNGS) * pow(1.05, (double)(rung - EVEN_RUNGS));
}

size_t span_ways(const sighted_mark *item) {
    return (size_t)OUTWARD_WAYS * PLANES * (is_auto(item->about->settings.position.x) ? RUNGS * SLIDES : 1);
}

text_block set_value(const sighted_mark *item, const canvas *on, const char *sign, double length, double error) {
    const char *words =
        spell_dimension(on->figure->source, &item->about->settings, sign, length, error, on->stated_unit, on->memory);
    return set_text(words, INFINITY, false, on->memory);
}

/* At right angles to the length and to one of the model's axes, or to the line of sight; or in the plane of
 * both ends, which needs no crank. Zero for none. */
static vec3 outward_way(const canvas *on, const span *measured, size_t way) {
    vec3 along = measured->along;
    vec3 aside = reject(sub(measured->ends[1].point, measured->ends[0].point), along);
    vec3 outward = way / 2 < 3    ? cross(along, axis_vector((int)(way / 2)))
                   : way / 2 == 3 ? cross(along, on->view.toward)
                                  : unit(norm(aside) * on->view.scale > 1 ? aside : v3(0, 0, 0));
    bool is_square = max_component(absolute(along)) > 0.9999;
    return norm(outward) < 0.1 || (way / 2 == 3 && is_square) ? v3(0, 0, 0) : scale(unit(outward), way % 2 ? -1 : 1);
}

/* From the feature, by a crank if it lies outside the dimension's plane, to just past the head. */
static bool add_extension(draft *made, const span_draft *d, int end) {
    const canvas *on = made->on;
    spot feature = d->measured->ends[end];
    spot head = {d->measured->ends[!end].part, d->heads[end].point};
    spot knee = {feature.part, add_scaled(head.point, d->outward, -dot(sub(head.point, feature.point), d->outward))};
    double crank = distance2(pixel_of_spot(on, feature), pixel_of_spot(on, knee));
    double length = distance2(pixel_of_spot(on, knee), pixel_of_spot(on, head));
    vec3 posed[3] = {posed_point(on->figure, feature), posed_point(on->figure, knee), posed_point(on->figure, head)};
    bool is_cranked = crank > FEATURE_GAP * made->size;
    if (!charge(made, EXTENSION_COST * length + (is_cranked ? 20 + CRANK_COST * crank : 0)))
        return false;
    double hidden = share_hidden(on->seen, posed[1], posed[2]);
    double hidden_crank = is_cranked ? share_hidden(on->seen, posed[0], posed[1]) : 0;
    if (is_cranked && !(d->measured->is_trimmed && hidden > 0))
        add_thin_line(made, SORT_EXTENSION, "extension", end_at(feature, FEATURE_GAP * made->size),
                      end_at((spot){head.part, knee.point}, 0));
    for (int step = TRIM_STEPS - 1; d->measured->is_trimmed && hidden > 0 && step > 0; step--) {
        if (!is_behind_something(on->seen, lerp(posed[1], posed[2], (double)step / TRIM_STEPS)))
            continue;
        knee.point = lerp(knee.point, head.point, (step + 1.0) / TRIM_STEPS);
        break;
    }
    if (length > FEATURE_GAP * made->size)
        add_thin_line(made, SORT_EXTENSION, "extension", end_at(knee, is_cranked ? 0 : FEATURE_GAP * made->size),
                      end_at(head, -OVERRUN * made->size));
    return charge(made, HIDDEN_COST * (hidden * length + hidden_crank * crank));
}

/* Heads stand outside where they have no room within, and the line runs on under a value that is outside. */
static void add_measure(draft *made, const span_draft *d, const text_block *words) {
    double size = made->size;
    double half = half_size(words, size).x;
    bool is_tight = d->length < (2 * HEAD_LENGTH + 0.6) * size;
    double overhangs[2] = {half - d->place, d->place + half - d->length};
    annotation_end ends[2];
    for (int i = 0; i < 2; i++)
        ends[i] = end_at(d->heads[i], overhangs[i] > 0.5 * size ? -overhangs[i]
                                      : is_tight                ? -TAIL * size
                                                                : HEAD_LENGTH * size / 2);
    add_thin_line(made, SORT_MEASURE, "measure", ends[0], ends[1]);
    for (int i = 0; i < 2; i++)
        add_head(made, end_at(d->heads[i], 0), end_at(d->heads[!i], 0), (is_tight ? -1 : 1) * HEAD_LENGTH * size,
                 HEAD_WIDTH * size);
    /* Within the heads the value is tied to a point of the line, and so stays there at any size. */
    double share = clamp(d->place / d->length, 0, 1);
    int far = share < 0.5;
    spot at = {d->heads[!far].part, lerp(d->heads[0].point, d->heads[1].point, share)};
    double rise = (TEXT_RISE + LINE_PITCH * ((double)words->lines.count - 1)) * size;
    add_text(made, words, ALIGN_CENTRE | ANNOTATION_TURNS,
             nudged(end_at(at, -fabs(d->place - share * d->length)), v2(0, -rise)), end_at(d->heads[far], 0));
}

/* False if the value has no room there. */
static bool slide_value(draft *made, span_draft *d, double half, size_t slide) {
    double room = d->length / 2 - half - 0.25 * made->size;
    double beyond = half + (HEAD_LENGTH + 0.3) * made->size;
    double places[SLIDES] = {d->length / 2, d->length / 2 - 0.6 * room, d->length / 2 + 0.6 * room, -beyond,
                             d->length + beyond};
    d->place = places[slide];
    return (slide > 2 || room > (slide ? made->size : 0)) && charge(made, slide > 2 ? OUTSIDE_COST
                                                                          : slide   ? SLIDE_COST
                                                                                    : 0);
}

bool draw_span(draft *made, const span *measured, const text_block *words, size_t way) {
    const canvas *on = made->on;
    size_t outward = take_digit(&way, OUTWARD_WAYS);
    span_draft d = {measured, .outward = outward_way(on, measured, outward)};
    made->cost += outward / 2 < 3 ? 0 : OBLIQUE_COST;
    size_t plane = take_digit(&way, PLANES);
    size_t slide = take_digit(&way, SLIDES);
    vec2 half = half_size(words, made->size);
    vec2 given = given_position(made->item, on, half);
    vec3 between = sub(measured->ends[1].point, measured->ends[0].point);
    vec3 crank = reject(reject(between, measured->along), d.outward);
    double stand_off = rung_distance(way) * made->size;
    if (norm(d.outward) == 0 || (plane && norm(crank) * on->view.scale < 1) ||
        (is_auto(given.x) && made->cost + 2 * EXTENSION_COST * stand_off >= made->limit))
        return false;
    spot base = {measured->ends[0].part, add_scaled(measured->ends[0].point, crank, (double)plane)};
    vec2 across = unit2(pixels_along(on, base, measured->along));
    vec2 out = pixels_along(on, base, d.outward);
    double gain = fabs(cross2(across, out));
    double sine = gain / distance2(out, v2(0, 0));
    if (!(sine > LEAST_SINE) || share_seen(&on->view, posed_point(on->figure, base), d.outward) < 1.5 * END_ON)
        return false;
    double reach = max(dot(between, d.outward), 0) + stand_off / gain;
    if (!is_auto(given.x)) {
        vec2 above =
            scale2(v2(across.y, -across.x), (across.x - 1e-3 * across.y < 0 ? -1 : 1) * TEXT_RISE * made->size);
        given = sub2(given, above);
        reach = cross2(across, sub2(given, pixel_of_spot(on, base))) / cross2(across, out);
    }
    for (int i = 0; i < 2; i++) {
        vec3 point =
            add_scaled(add_scaled(base.point, d.outward, reach), measured->along, i * dot(between, measured->along));
        d.heads[i] = (spot){measured->ends[i].part, point};
    }
    vec2 first = pixel_of_spot(on, d.heads[0]);
    d.length = distance2(first, pixel_of_spot(on, d.heads[1]));
    d.place = dot2(sub2(given, first), across);
    if (!(d.length > 0) || reach < 0 || !charge(made, 50 * (1 - sine)) ||
        (is_auto(given.x) && !slide_value(made, &d, half.x, slide)))
        return false;
    add_measure(made, &d, words);
    return add_extension(made, &d, 0) && add_extension(made, &d, 1);
}
