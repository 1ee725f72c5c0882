/* Carries the end of a round line straight on over the surface, to where it may meet something. */
#include "tools/rounds/network.h"

/* A tail goes on while the surface has this share of the rounding's curvature, and until the normal has turned this
 * far, which is past the middle of any corner. */
#define TAIL_CURVATURE_SHARE 0.2
#define TAIL_TURN RADIANS(70)
/* It has slipped off the rounding once the normal leans aside by this share of the rounding's turn. */
#define MAX_LEAN 0.25
/* In widths, and within which pixels: its whole length, and how far it goes once off the rounding. A longer gap is
 * meant. */
#define MAX_TAIL 8.0
#define MIN_TAIL 1.5
#define MAX_TAIL_PIXELS 50.0
#define MAX_FLAT 2.0
#define MIN_FLAT_PIXELS 8.0
#define MAX_FLAT_PIXELS 14.0
/* On a sculpted shape, a line mostly ends because its fold does. */
#define ORGANIC_TAIL 1.5
/* In widths. The heading of a traced end is taken over this length, since its last profile was the least sure. */
#define HEADING_LENGTH 0.7
enum { MAX_TAIL_POINTS = 500 };

static vec3 heading_at(const traced_line *line, int end) {
    const traced_point *tip = tip_of(line, end);
    double length = HEADING_LENGTH * tip->point.width;
    vec3 chord = sub(tip->point.at, point_from_end(line, end, length).point.at);
    vec3 along = unit(cross(tip->point.sides[0], tip->point.sides[1]));
    return tip->is_exact ? scale(along, dot(along, chord)) : chord;
}

void grow_tail(network *net, uint32_t end) {
    round_finder *finder = net->finder;
    const traced_line *line = &net->lines.items[end / 2];
    line_tail *tail = &net->tails[end];
    traced_point made = *tip_of(line, which_end(end));
    double width = made.point.width;
    double min_curvature = TAIL_CURVATURE_SHARE * line->turn / width;
    double flat_left = clamp(MAX_FLAT * width, MIN_FLAT_PIXELS * finder->pixel, MAX_FLAT_PIXELS * finder->pixel);
    double longest = line->is_organic
                         ? ORGANIC_TAIL * width
                         : max(clamp(MAX_TAIL_PIXELS * finder->pixel, MIN_TAIL * width, MAX_TAIL * width), flat_left);
    surface_walk walk =
        start_walk(finder, settle_on_surface(finder, (surface_point){made.point.at, made.normal, made.point.triangle}),
                   heading_at(line, which_end(end)));
    vec3 unused;
    tail->points.count = 0;
    PUSH(&finder->scratch, tail->points, made);
    made.is_guess = !made.is_exact;
    for (walk_sample before = walk.here; take_step(&walk); before = walk.here) {
        double step = walk.here.length - before.length;
        bool is_flat = fabs(triangle_curvature(finder, before.point.triangle, &unused)) < min_curvature ||
                       fabs(dot(before.point.normal, walk.left)) > MAX_LEAN * line->turn;
        double share = min(min(longest - before.length, is_flat ? flat_left : INFINITY) / step, 1);
        surface_point at = between_samples(&before, &walk.here, share).point;
        made.point.at = at.at;
        made.point.triangle = at.triangle;
        made.normal = at.normal;
        PUSH(&finder->scratch, tail->points, made);
        flat_left -= is_flat * step;
        tail->is_at_edge = walk.is_blocked && share == 1 && !line->is_organic;
        if (share < 1 || distance(at.normal, walk.upward) > TAIL_TURN || tail->points.count == MAX_TAIL_POINTS)
            return;
    }
}
