/* Round and tangent lines in a view. A rounded edge is like a sharp one: if one of its sides faces the eye and the
 * other does not, it is a silhouette, and its own line would only double that. So a line is drawn where it is open,
 * with both sides in view, and from there it runs on a little way, sliding out until it meets the silhouette. */
#include "runtime/pose/collector.h"

#include <string.h>

/* As a cosine: a side of a rounded edge counts as edge-on within twice the rounding of its stored normal. Less would
 * flicker in axis views, and more would leave the edge out beside a face that is plainly seen. */
#define SIDE_EDGE_ON 0.016
/* In bulges, of which a square edge's rounding is five wide. A shorter slide looks like a hook, and a longer one like
 * a second silhouette. */
#define SLIDE_LENGTH 16.0
/* In pixels. The silhouette of a narrow rounding may start a facet later than its side turns away. */
#define MIN_SLIDE_PIXELS 24.0
/* As cosines. A slide ends where both sides are plainly seen again, as at a corner with open lines; and it follows the
 * line itself if that heads for the silhouette at 20 degrees or more. */
#define MAX_SLID_FACING 0.08
#define MIN_HEADING 0.33
/* In bulges and in pixels: a shorter open stretch of a longer line would be a whisker on the silhouette. */
#define MIN_OPEN_BULGES 4.0
#define MIN_OPEN_PIXELS 4.0

/* Curves that follow each other. A place on it is a count of curves from `start`, and may go round a closed one. */
typedef struct {
    const collector *c;
    const plate_curve *curves;
    size_t count, start;
    double sign; /* 1 for the stretches where both sides face the eye, and -1 for those where neither does */
    double length;
    double pixel; /* in the mesh's space */
    bool is_closed, is_hidden;
} chain;

/* One place on a curve, in the mesh's space. */
typedef struct {
    vec3 at, toward, sides[2];
    double facing[2]; /* the cosines between the sides and the direction to the eye */
} station;

static const plate_curve *curve_at(const chain *line, double place) {
    return line->curves + (line->start + (size_t)place) % line->count;
}

static double bulge_of(const plate_curve *curve) {
    return coded_length(spacing_field(curve->spacing, SPACING_BULGE));
}

static station station_at(const chain *line, const plate_curve *curve, double share) {
    homogeneous eye = line->c->eye;
    station made = {.at = share < 1 ? lerp(widen(curve->a), widen(curve->b), share) : widen(curve->b)};
    made.toward = unit(add_scaled(v3(eye.x, eye.y, eye.z), made.at, -eye.w));
    for (int k = 0; k < 2; k++) {
        made.sides[k] = lerp(widen_bytes(curve->sides[0][k]), widen_bytes(curve->sides[1][k]), share);
        made.facing[k] = line->sign * dot(made.sides[k], made.toward);
    }
    return made;
}

/* In view space, and moved by `slide` of the way to the plane in which the eye's rays graze the rounding. A line that
 * heads for that plane, as it does in a corner, goes straight on to it. */
static vec3 slid_point(const chain *line, const plate_curve *curve, double share, double slide) {
    station s = station_at(line, curve, share);
    int low = s.facing[1] < s.facing[0];
    if (slide > 0 && s.facing[low] < MAX_SLID_FACING) {
        vec3 middle = unit(add(s.sides[0], s.sides[1]));
        vec3 grazed = unit(add_scaled(scale(s.sides[low], s.facing[!low]), s.sides[!low], -s.facing[low]));
        vec3 heading = unit(reject(sub(widen(curve->b), widen(curve->a)), s.toward));
        bool goes_straight = fabs(dot(heading, grazed)) > MIN_HEADING;
        double depth = clamp((1 - dot(middle, grazed)) / (1 - dot(middle, unit(s.sides[low]))), 0, 1);
        bool is_tip = !line->is_closed &&
                      (share == 0 ? curve == line->curves : share == 1 && curve == line->curves + line->count - 1);
        slide = is_tip && goes_straight ? 1 : slide * slide * (3 - 2 * slide);
        s.at = add_scaled(s.at, goes_straight ? scale(heading, 1 / dot(heading, grazed)) : grazed,
                          bulge_of(curve) * depth * slide);
    }
    return map_point(&line->c->into_view, s.at);
}

static double length_between(const chain *line, double from, double to) {
    double length = 0;
    for (size_t i = (size_t)from; (double)i < to; i++) {
        const plate_curve *curve = curve_at(line, (double)i);
        length += distance(widen(curve->a), widen(curve->b)) * (min(to - (double)i, 1) - max(from - (double)i, 0));
    }
    return length;
}

static void emit_piece(const chain *line, const plate_curve *curve, interval shares, interval slides) {
    const collector *c = line->c;
    uint32_t piece = c->posed->first_piece + curve->group;
    figure_line made = {.a = slid_point(line, curve, shares.from, slides.from),
                        .b = slid_point(line, curve, shares.to, slides.to),
                        .piece = piece,
                        .dress = look_of(c->figure, piece),
                        .kind = (line_kind)curve->kind,
                        .is_hidden = line->is_hidden};
    thin_line(&c->limits, curve->spacing, &made);
    emit_line(c, &made,
              map_direction(&c->into_view, add(widen_bytes(curve->sides[0][0]), widen_bytes(curve->sides[0][1]))));
}

/* Goes either way, for at most `length`, while the middle of the rounding faces the eye. It would reach the silhouette
 * after `slide_length`. */
static void run_on(const chain *line, double from, double to, double length, double slide_length) {
    for (double gone = 0; from != to;) {
        double base = to > from ? floor(from) : ceil(from) - 1;
        double next = clamp(to, base, base + 1);
        const plate_curve *curve = curve_at(line, base);
        double step = distance(widen(curve->a), widen(curve->b)) * fabs(next - from);
        station ends[2] = {station_at(line, curve, from - base), station_at(line, curve, next - base)};
        interval kept = {0, min((length - gone) / step, 1)};
        if (!keep_positive(&kept, ends[0].facing[0] + ends[0].facing[1], ends[1].facing[0] + ends[1].facing[1]))
            return;
        emit_piece(line, curve, (interval){from - base, mix(next, from, 1 - kept.to) - base},
                   (interval){gone / slide_length, (gone + step * kept.to) / slide_length});
        gone += step;
        from = kept.to < 1 ? to : next;
    }
}

/* Between two open stretches, or between one and an end of the line. A line with no bulge runs on until it is hidden.
 */
static void emit_gap(const chain *line, interval gap, bool is_open_before, bool is_open_after) {
    if (line->sign < 0 || gap.from >= gap.to)
        return;
    double room = length_between(line, gap.from, gap.to) / (is_open_before && is_open_after ? 2 : 1);
    for (int end = !is_open_before; end <= is_open_after; end++) {
        double bulge = bulge_of(curve_at(line, end ? ceil(gap.to) - 1 : gap.from));
        double slide = bulge > 0 ? max(SLIDE_LENGTH * bulge, MIN_SLIDE_PIXELS * line->pixel) : INFINITY;
        run_on(line, end ? gap.to : gap.from, end ? gap.from : gap.to, min(slide, room), slide);
    }
}

/* The first that starts on or after a curve. It is empty if there is none. */
static interval next_open_stretch(const chain *line, size_t index) {
    interval open = {0, 0};
    for (; index < line->count && (open.to == 0 || open.to == (double)index); index++) {
        const plate_curve *curve = curve_at(line, (double)index);
        station ends[2] = {station_at(line, curve, 0), station_at(line, curve, 1)};
        interval kept = {0, 1};
        if (!keep_positive(&kept, ends[0].facing[0] - SIDE_EDGE_ON, ends[1].facing[0] - SIDE_EDGE_ON) ||
            !keep_positive(&kept, ends[0].facing[1] - SIDE_EDGE_ON, ends[1].facing[1] - SIDE_EDGE_ON) ||
            (double)index + kept.to == (double)index)
            continue;
        open = (interval){open.to > 0 ? open.from : (double)index + kept.from, (double)index + kept.to};
    }
    return open;
}

static bool is_whisker(const chain *line, interval open) {
    double end = (double)line->count;
    double length = length_between(line, open.from, open.to);
    return length < max(MIN_OPEN_BULGES * bulge_of(curve_at(line, open.from)), MIN_OPEN_PIXELS * line->pixel) &&
           !(line->is_closed && (open.from == 0 || open.to == end)) && 2 * length < line->length;
}

/* A closed line is taken from where it is most open, so that no slide crosses its start. */
static size_t most_open_curve(const chain *line) {
    size_t best = 0;
    double most = -1;
    for (size_t i = 0; i < line->count; i++) {
        station s = station_at(line, line->curves + i, 0);
        best = min(s.facing[0], s.facing[1]) > most ? i : best;
        most = max(min(s.facing[0], s.facing[1]), most);
    }
    return best;
}

static void emit_chain(chain line) {
    double drawn = 0;
    line.start = line.is_closed ? most_open_curve(&line) : 0;
    for (interval open = next_open_stretch(&line, 0); open.to > 0;
         open = next_open_stretch(&line, (size_t)ceil(open.to))) {
        if (is_whisker(&line, open))
            continue;
        emit_gap(&line, (interval){drawn, open.from}, drawn > 0, true);
        run_on(&line, open.from, open.to, INFINITY, INFINITY);
        drawn = open.to;
    }
    emit_gap(&line, (interval){drawn, (double)line.count}, drawn > 0, false);
}

static bool meets(const plate_curve *before, const plate_curve *curve) {
    return distance_squared(widen(before->b), widen(curve->a)) == 0;
}

/* Lines that only meet at a corner have other sides. */
static bool follows(const plate_curve *before, const plate_curve *curve) {
    return curve->kind == before->kind && meets(before, curve) &&
           memcmp(before->sides[1], curve->sides[0], sizeof curve->sides[0]) == 0;
}

void collect_curves(const collector *c, uint32_t mesh) {
    const plate *source = c->figure->source;
    plate_range curves = source->additions.items[mesh].curves;
    const plate_group *groups = source->groups.items + source->meshes.items[mesh].groups.first;
    double pixel = c->view->pixel_ratio / (c->view->scale * norm(c->posed->placement.x));
    for (size_t i = 0; i < curves.count; i++) {
        const plate_curve *first = &source->curves.items[curves.first + i];
        const look *dress = look_of(c->figure, c->posed->first_piece + first->group);
        if (!kind_is(first->kind, IN_CURVES) || dress->pens[first->kind].width == 0)
            continue;
        if (first->kind == LINE_CENTRE) {
            collect_centre_line(c, first, c->posed->first_piece + first->group);
            continue;
        }
        chain line = {.c = c, .curves = first, .count = 1, .sign = 1, .pixel = pixel};
        if (norm(add(widen_bytes(first->sides[0][0]), widen_bytes(first->sides[0][1]))) == 0) {
            emit_piece(&line, first, (interval){0, 1}, (interval){0, 0});
            continue;
        }
        for (; i + 1 < curves.count && follows(first + line.count - 1, first + line.count); i++)
            line.count++;
        line.length = length_between(&line, 0, (double)line.count);
        line.is_closed = meets(first + line.count - 1, first);
        emit_chain(line);
        line.sign = -1;
        line.is_hidden = groups[first->group].flags & GROUP_SOLID && !c->sees_inside && !dress->is_clear;
        if (!line.is_hidden || dress->hidden.width > 0)
            emit_chain(line);
    }
}
