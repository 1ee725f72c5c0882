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
#define TIP 0.005

/* The line is tested from `a` to `b`, moved by `aside`. At each end it goes on by `beyond`, if that end is seen. */
static void emit_centre(const collector *c, uint32_t piece, vec3 a, vec3 b, vec3 aside, vec3 beyond) {
    for (int end = -1; end <= 1; end++) {
        figure_line line = {.a = add(end ? lerp(a, b, 0.5 + end * (0.5 - TIP)) : a, aside),
                            .b = add(end < 0 ? a : b, aside),
                            .sway = {scale(aside, -1), sub(scale(beyond, end), aside)},
                            .piece = piece,
                            .dress = look_of(c->figure, piece),
                            .kind = LINE_CENTRE};
        emit_line(c, &line, v3(0, 0, 0));
    }
}

void collect_centre_line(const collector *c, const plate_curve *axis, uint32_t piece) {
    const burin_figure *figure = c->figure;
    const projection *view = c->view;
    const pose *posed = c->posed;
    float stored;
    memcpy(&stored, &axis->spacing, sizeof stored);
    double radius = stored * norm(posed->placement.x);
    vec3 radii = scale(widen_bytes(axis->sides[0][0]), radius);
    vec3 start = map_point(&posed->placement, widen(axis->a));
    vec3 end = map_point(&posed->placement, widen(axis->b));
    vec3 along = unit(sub(end, start));
    /* A feature keeps its line as long as the cut leaves any of its wall. */
    vec3 deep = scale(reject(add(figure->cut.planes[0].normal, figure->cut.planes[1].normal), along), -0.45 * radius);
    interval kept[2];
    if (!kept_stretches(figure, posed, add(start, deep), add(end, deep), kept))
        return;
    vec3 a = to_view(view, lerp(start, end, kept[0].from));
    vec3 b = to_view(view, lerp(start, end, kept[0].to));
    vec3 toward = unit(toward_eye(view, a));
    along = view_direction(view, along);
    double facing = dot(along, toward);
    double pixel = view->pixel_ratio / (view->scale * nearness(view, a.z));
    double overshoot = min(radius, MAX_OVERSHOOT * pixel);
    bool shows_hidden = look_of(figure, piece)->hidden.width > 0;
    if (!(radius > MIN_RADIUS * pixel))
        return;
    if (fabs(facing) > END_ON) {
        vec3 near = facing > 0 ? b : a;
        double seen = shows_hidden || posed->is_cut ? radius : facing > 0 ? radii.y : radii.x;
        for (int k = 0; k < 2; k++) {
            vec3 arm = axis_vector(k);
            emit_centre(c, piece, add_scaled(near, arm, -WITHIN_FACETS * seen),
                        add_scaled(near, arm, WITHIN_FACETS * seen), scale(toward, pixel / 2),
                        scale(arm, (1 - WITHIN_FACETS) * seen + overshoot));
        }
    } else if (fabs(facing) > SIDE_ON || radii.z > 0 || shows_hidden || !is_kept(figure, posed, sub(start, deep))) {
        vec3 across = reject(toward, along);
        /* The corners of a head may reach further than the figure does toward the eye. */
        double lift = clamp(0.99 * (view->front - max(a.z, b.z)), 0, radii.z * norm(across)) / dot(across, across);
        emit_centre(c, piece, a, b, scale(across, lift),
                    scale(along, (fabs(facing) * min(radii.x, radii.y) + overshoot) / norm(across)));
    }
}
