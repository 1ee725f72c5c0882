/* A shallow crease that runs into a rounding fades out before it reaches the middle. A short round line takes it the
 * rest of the way. */
#include "tools/rounds/network.h"

/* In widths of the rounding, and in pixels. A crease that stops further off has nothing to do with it. */
#define MAX_GAP 0.8
#define MAX_GAP_PIXELS 25.0
#define MIN_GAP_PIXELS 1.0
/* The crease must head for the line within 45 degrees. One that heads away has crossed it already. */
#define MIN_HEADING_COSINE 0.7
enum { STEPS = 4 };

static traced_point crease_tip(const round_finder *finder, uint32_t corner) {
    const features *found = finder->found;
    traced_point tip = {.point = {.at = point_at(found->mesh, next_corner(corner)), .triangle = corner / 3}};
    vec3 *sides = tip.point.sides;
    sides[0] = found->facet_list.items[found->facets[corner / 3]].normal;
    sides[1] = found->facet_list.items[found->facets[found->mesh->twins[corner] / 3]].normal;
    tip.point.is_concave = dot(cross(sides[0], sides[1]), sub(tip.point.at, point_at(found->mesh, corner))) < 0;
    tip.point.width = finder->pixel;
    tip.normal = unit(add(sides[0], sides[1]));
    return tip;
}

/* The nearest link to a point, and the place on it. NULL if there is none within `reach`. */
static const line_link *nearest_link(network *net, const traced_point *tip, double reach, vec3 *point) {
    const line_link *nearest = NULL;
    find_near_links(net, NONE, 0, tip, tip->point.at, reach);
    for (size_t i = 0; i < net->near.count; i++) {
        const line_link *other = &net->links.items[net->near.items[i]];
        vec3 at = lerp(other->start.point.at, other->end,
                       clamp(place_on_line(tip->point.at, other->start.point.at, other->end), 0, 1));
        if (distance(at, tip->point.at) >= reach)
            continue;
        reach = distance(at, tip->point.at);
        nearest = other;
        *point = at;
    }
    return nearest;
}

static void extend_crease(network *net, uint32_t corner) {
    round_finder *finder = net->finder;
    traced_point tip = crease_tip(finder, corner);
    vec3 target = {0};
    const line_link *met = nearest_link(net, &tip, MAX_GAP_PIXELS * finder->pixel, &target);
    if (!met || net->lines.items[met->line].is_organic)
        return;
    vec3 way = sub(target, tip.point.at);
    vec3 heading = unit(sub(tip.point.at, point_at(finder->found->mesh, corner)));
    if (norm(way) > MAX_GAP * met->start.point.width || norm(way) < MIN_GAP_PIXELS * finder->pixel ||
        dot(unit(way), heading) < MIN_HEADING_COSINE)
        return;
    traced_line made = {.ends = {END_AT_EDGE, END_JOINED}};
    traced_point at = tip;
    at.point.width = norm(way);
    for (int i = 0; i <= STEPS; i++) {
        at.point.at = add_scaled(tip.point.at, way, (double)i / STEPS);
        at.normal = unit(lerp(tip.normal, met->start.normal, (double)i / STEPS));
        raise_onto_surface(finder, &at);
        PUSH(&finder->scratch, made.points, at);
    }
    PUSH(&finder->scratch, net->lines, made);
}

void extend_creases(network *net) {
    const features *found = net->finder->found;
    arena *scratch = &net->finder->scratch;
    index_array loose = list_loose_ends(found, count_lines_at_points(found, scratch), scratch);
    for (size_t i = 0; i < loose.count; i++)
        extend_crease(net, loose.items[i]);
}
