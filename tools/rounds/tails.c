/* Cuts each end of a round line where it comes nearest to another line. A tail that meets nothing is dropped. */
#include "tools/rounds/network.h"

/* In widths of a rounding: lines that come this near meet; two that run side by side are a whole width apart. */
#define MEETING_GAP 0.3
/* How far back into its body an end may be cut, where it ran over the line that it meets. */
#define OVERRUN 0.6

/* A place on a line: a point's number, and the share of the way to the next. The gap is in widths. */
typedef struct {
    double place, gap;
} meeting;

/* Improves `best` with the lines near a stretch of one link. */
static void find_meeting(network *net, uint32_t line, size_t index, interval stretch, meeting *best) {
    const line_link *own = &net->links.items[net->first_links[line] + index];
    traced_point start = own->start;
    vec3 end = lerp(start.point.at, own->end, stretch.to);
    start.point.at = lerp(start.point.at, own->end, stretch.from);
    find_near_links(net, line, own->along + distance(own->start.point.at, start.point.at), &start, end,
                    MEETING_GAP * start.point.width);
    for (size_t i = 0; i < net->near.count; i++) {
        const line_link *other = &net->links.items[net->near.items[i]];
        double share = nearest_share(start.point.at, end, other->start.point.at, other->end);
        double gap = distance_to_segment(lerp(start.point.at, end, share), other->start.point.at, other->end) /
                     start.point.width;
        if (gap < min(best->gap, MEETING_GAP))
            *best = (meeting){(double)index + mix(stretch.from, stretch.to, share), gap};
    }
}

/* Searches from within the body outward. Of meetings that are about as near, the first counts. */
static meeting first_meeting(network *net, uint32_t index, int end) {
    const traced_line *line = &net->lines.items[index];
    const line_link *links = net->links.items + net->first_links[index];
    size_t count = line->points.count - 1;
    double along[2];
    for (int k = 0; k < 2; k++)
        along[k] = line->body[k] < count ? links[line->body[k]].along : line_length(line);
    double overrun = min(OVERRUN * line->points.items[line->body[end]].point.width, (along[1] - along[0]) / 2.5);
    double limit = end ? along[1] - overrun : along[0] + overrun;
    meeting best = {.gap = INFINITY};
    for (size_t i = 0; i < count && best.gap > MEETING_GAP / 10; i++) {
        size_t k = end ? i : count - 1 - i;
        double share = clamp((limit - links[k].along) / distance(links[k].start.point.at, links[k].end), 0, 1);
        if (end ? share < 1 && links[k].along + distance(links[k].start.point.at, links[k].end) > limit : share > 0)
            find_meeting(net, index, k, end ? (interval){share, 1} : (interval){0, share}, &best);
    }
    return best;
}

static traced_point point_at_place(const traced_line *line, double place) {
    size_t index = (size_t)min(place, (double)line->points.count - 2);
    const traced_point *from = line->points.items + index;
    traced_point made = from[place - (double)index > 0.5];
    made.point.at = lerp(from[0].point.at, from[1].point.at, place - (double)index);
    return made;
}

static void cut_line(traced_line *line, interval kept) {
    traced_point ends[2] = {point_at_place(line, kept.from), point_at_place(line, kept.to)};
    size_t count = 0;
    line->points.items[count++] = ends[0];
    for (size_t i = (size_t)kept.from + 1; (double)i < kept.to; i++)
        line->points.items[count++] = line->points.items[i];
    line->points.items[count++] = ends[1];
    line->points.count = kept.from < kept.to ? count : 0;
}

void cut_tails(network *net) {
    index_links(net);
    interval *kept = TAKE(&net->finder->scratch, interval, net->lines.count);
    for (uint32_t i = 0; i < net->lines.count; i++) {
        traced_line *line = &net->lines.items[i];
        double places[2] = {0, (double)line->points.count - 1};
        for (int end = 0; end < 2 && !line->is_closed; end++) {
            /* One whose body runs up to a crease has nothing to lose. */
            if (line->ends[end] == END_AT_EDGE && (double)line->body[end] == places[end])
                continue;
            meeting met = first_meeting(net, i, end);
            if (met.gap < INFINITY)
                line->ends[end] = END_JOINED;
            if (line->ends[end] != END_AT_EDGE)
                places[end] = met.gap < INFINITY ? met.place : (double)line->body[end];
        }
        kept[i] = (interval){places[0], places[1]};
    }
    for (size_t i = 0; i < net->lines.count; i++)
        cut_line(&net->lines.items[i], kept[i]);
}
