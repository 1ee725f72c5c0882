/* Centre lines in a view. An axis mostly lies inside a solid, and yet is drawn if its feature can be seen. So each line
 * is put where the feature is, for the back ends to test, and its sway carries it to where it is drawn. */
#include "runtime/pose/collector.h"

/* As cosines between the axis and the line of sight. Within 8 degrees of its end a line would point any way as the
 * figure turns. Within 6 degrees of its side, nothing shows of a hole's mouth. */
#define END_ON 0.99
#define SIDE_ON 0.1
/* In pixels at 96 to the inch. A line goes past its feature by the radius, up to the 2.5 mm that is usual on paper. A
 * feature that is smaller than the second is a blot already. */
#define MAX_OVERSHOOT 9.5
#define MIN_RADIUS 1.2
/* As a share of the radius: a cross is tested this far out, which is within the facets of any round hole. */
#define WITHIN_FACETS 0.9
/* The share of a line that stands for its end. */
#define TIP 0.005F

/* A line in view space. It is tested `aside` from where it is drawn, and goes on by `overshoot` at an end that is seen.
 */
typedef struct {
    vec3 start, along, aside;
    double length, overshoot;
} centre_line;

static void emit_centre(const collector *c, uint32_t piece, const centre_line *whole) {
    /* For the line and its two tips: the shares of it that are tested, and which way the second end is drawn on. */
    static const float shares[3][3] = {{0, 1, 0}, {TIP, 0, -1}, {1 - TIP, 1, 1}};
    vec3 start = add(whole->start, whole->aside);
    for (int k = 0; k < 3; k++) {
        figure_line line = {.piece = piece, .dress = look_of(c->figure, piece), .kind = LINE_CENTRE};
        line.a = add_scaled(start, whole->along, shares[k][0] * whole->length);
        line.b = add_scaled(start, whole->along, shares[k][1] * whole->length);
        line.sway[0] = scale(whole->aside, -1);
        line.sway[1] = add_scaled(line.sway[0], whole->along, shares[k][2] * whole->overshoot);
        line.weights[0] = line.weights[1] = 1;
        c->visit(c->context, &line);
    }
}

void collect_centre_line(const collector *c, const plate_curve *axis, uint32_t piece) {
    const burin_figure *figure = c->figure;
    const projection *view = c->view;
    const pose *posed = c->posed;
    float stored;
    memcpy(&stored, &axis->spacing, sizeof stored);
    double radius = stored * norm(posed->placement.x);
    const int8_t *shares = axis->sides[0][0];
    vec3 start = map_point(&posed->placement, widen(axis->a));
    vec3 span = sub(map_point(&posed->placement, widen(axis->b)), start);
    /* A feature keeps its line as long as the cut leaves any of its wall. */
    vec3 outward = reject(lerp(figure->cut.planes[0].normal, figure->cut.planes[1].normal, 0.5), unit(span));
    vec3 deep = add_scaled(start, outward, -WITHIN_FACETS * radius);
    interval kept[2];
    if (!kept_stretches(figure, posed, deep, add(deep, span), kept))
        return;
    centre_line line;
    line.start = to_view(view, add_scaled(start, span, kept[0].from));
    line.along = unit(view_direction(view, span));
    line.length = norm(span) * (kept[0].to - kept[0].from);
    vec3 toward = unit(toward_eye(view, line.start));
    double facing = dot(line.along, toward);
    double pixel = view->pixel_ratio / (view->scale * nearness(view, line.start.z));
    double overshoot = min(radius, MAX_OVERSHOOT * pixel);
    bool shows_hidden = look_of(figure, piece)->hidden.width > 0;
    if (!(radius > MIN_RADIUS * pixel))
        return;
    double seen = shows_hidden || posed->is_cut ? radius : radius * shares[facing > 0] / 127;
    if (fabs(facing) > END_ON) {
        vec3 near = add_scaled(line.start, line.along, facing > 0 ? line.length : 0);
        line.aside = scale(toward, pixel / 2);
        line.length = 2 * WITHIN_FACETS * seen;
        line.overshoot = (1 - WITHIN_FACETS) * seen + overshoot;
        for (int k = 0; k < 2; k++) {
            line.along = axis_vector(k);
            line.start = add_scaled(near, line.along, -WITHIN_FACETS * seen);
            emit_centre(c, piece, &line);
        }
    } else if (fabs(facing) > SIDE_ON || shares[2] || shows_hidden ||
               !is_kept(figure, posed, add_scaled(start, outward, WITHIN_FACETS * radius))) {
        double sine = sqrt(1 - facing * facing);
        /* The corners of a head may reach further than the figure does toward the eye. */
        double room = 0.99 * (view->front - line.start.z - max(line.along.z * line.length, 0)) / sine;
        line.aside = scale(reject(toward, line.along), clamp(room, 0, radius * shares[2] / 127) / sine);
        line.overshoot = (fabs(facing) * seen + overshoot) / sine;
        emit_centre(c, piece, &line);
    }
}
