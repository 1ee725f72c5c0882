/* Round and tangent lines in a view. A rounded edge is like a sharp one: if one of its sides faces the eye and the
 * other does not, it is a silhouette, and its own line would only double that. */
#include "runtime/pose/collector.h"

/* As a cosine: a side of a rounded edge counts as edge-on within twice the rounding of its stored normal. Less would
 * flicker in axis views, and more would leave the edge out beside a face that is plainly seen. */
#define SIDE_EDGE_ON 0.016
/* Within 20 degrees of that, the line slides out to where the silhouette will be, so the two meet without a step. The
 * usual views see every side more squarely, and so keep their corners closed. */
#define SLIDING_COSINE 0.34
/* A line that does not slide goes on for some steps after a side has turned away, up to this cosine, since the
 * silhouette of a curved rim starts late. */
#define OVERRUN_STEPS 4
#define MAX_OVERRUN 0.55
/* With less than this as the sum of both sides' cosines, the edge is seen from its end, and what is left of its line
 * would be a whisker at a corner. Much more would lose gentle edges on a face that is seen at a slant. */
#define END_ON 0.2

/* From a point in the mesh's space. */
static vec3 direction_to_eye(const collector *c, vec3 point) {
    return unit(add_scaled(v3(c->eye.x, c->eye.y, c->eye.z), point, -c->eye.w));
}

static vec3 curve_point(const collector *c, const plate_curve *curve, double share) {
    vec3 point = share < 1 ? lerp(widen(curve->a), widen(curve->b), share) : widen(curve->b);
    vec3 toward = direction_to_eye(c, point);
    double bulge = coded_length(spacing_field(curve->spacing, SPACING_BULGE));
    vec3 normals[2];
    double slides[2];
    for (int side = 0; side < 2; side++) {
        normals[side] = lerp(widen_bytes(curve->sides[0][side]), widen_bytes(curve->sides[1][side]), share);
        slides[side] = clamp(1 - dot(normals[side], toward) / SLIDING_COSINE, 0, 1);
    }
    /* Toward both sides at once, it would leave the solid. */
    double slide = slides[1] * slides[1] - slides[0] * slides[0];
    point = add_scaled(point, normals[slide > 0], bulge * fabs(slide));
    return map_point(&c->into_view, point);
}

/* `sign` is 1 for the stretch where both sides face the eye, and -1 for that where neither does. A line with no sides
 * has only the first, which is all of it. */
static void emit_curve(const collector *c, const plate_curve *curve, uint32_t piece, double sign, bool is_hidden) {
    interval kept = {0, 1};
    vec3 outward = add(widen_bytes(curve->sides[0][0]), widen_bytes(curve->sides[0][1]));
    vec3 toward[2] = {direction_to_eye(c, widen(curve->a)), direction_to_eye(c, widen(curve->b))};
    double facing[2];
    double max_overrun = spacing_field(curve->spacing, SPACING_BULGE) ? 0 : MAX_OVERRUN;
    bool has_sides = dot(outward, outward) > 0;
    if (sign < 0 && !has_sides)
        return;
    for (int side = 0; side < 2 && has_sides; side++) {
        for (int end = 0; end < 2; end++)
            facing[end] = sign * dot(widen_bytes(curve->sides[end][side]), toward[end]);
        double limit =
            SIDE_EDGE_ON - clamp(OVERRUN_STEPS * (fabs(facing[1] - facing[0]) - 2 * SIDE_EDGE_ON), 0, max_overrun);
        if (!keep_positive(&kept, facing[0] - limit, facing[1] - limit))
            return;
    }
    for (int end = 0; end < 2 && has_sides; end++)
        facing[end] =
            sign * dot(add(widen_bytes(curve->sides[end][0]), widen_bytes(curve->sides[end][1])), toward[end]);
    if (has_sides && !keep_positive(&kept, facing[0] - END_ON, facing[1] - END_ON))
        return;
    figure_line line = {.a = curve_point(c, curve, kept.from),
                        .b = curve_point(c, curve, kept.to),
                        .piece = piece,
                        .dress = look_of(c->figure, piece),
                        .kind = (line_kind)curve->kind,
                        .is_hidden = is_hidden};
    thin_line(&c->limits, curve->spacing, &line);
    emit_line(c, &line, map_direction(&c->into_view, outward));
}

void collect_curves(const collector *c, uint32_t mesh) {
    const plate *source = c->figure->source;
    plate_range curves = source->additions.items[mesh].curves;
    const plate_group *groups = source->groups.items + source->meshes.items[mesh].groups.first;
    for (size_t i = 0; i < curves.count; i++) {
        const plate_curve *curve = &source->curves.items[curves.first + i];
        uint32_t piece = c->posed->first_piece + curve->group;
        const look *dress = look_of(c->figure, piece);
        if (!kind_is(curve->kind, IN_CURVES) || dress->pens[curve->kind].width == 0)
            continue;
        if (curve->kind == LINE_CENTRE) {
            collect_centre_line(c, curve, piece);
            continue;
        }
        bool is_closed = groups[curve->group].flags & GROUP_SOLID && !c->sees_inside && !dress->is_clear;
        emit_curve(c, curve, piece, 1, false);
        if (!is_closed || dress->hidden.width > 0)
            emit_curve(c, curve, piece, -1, is_closed);
    }
}
