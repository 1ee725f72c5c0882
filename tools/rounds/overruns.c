/* Takes away what runs over another round line: whole lines that double it, and ends that overshoot it. */
#include "tools/rounds/network.h"

/* In widths of the narrower rounding: lines that come this near have crossed. */
#define CROSSING_GAP 0.1
/* In widths of its own: how much of an end may be cut. */
#define MAX_OVERRUN 0.6

/* In widths of its rounding: a line that keeps this near to a longer one says nothing new. Two that run side by
 * side are at least half a width apart. */
#define DOUBLE_GAP 0.42
enum { PROBES = 5 };

static bool is_double(network *net, uint32_t index, const double *lengths) {
    const traced_line *line = &net->lines.items[index];
    bool is_near = true;
    for (int probe = 0; probe < PROBES && is_near; probe++) {
        double along = lengths[index] * probe / (PROBES - 1);
        traced_point at = point_from_end(line, 0, along);
        find_near_links(net, index, along, &at, at.point.at, DOUBLE_GAP * at.point.width);
        is_near = false;
        for (size_t i = 0; i < net->near.count && !is_near; i++) {
            const line_link *other = &net->links.items[net->near.items[i]];
            is_near = other->line != index && lengths[other->line] >= lengths[index] &&
                      distance_to_segment(at.point.at, other->start.point.at, other->end) < DOUBLE_GAP * at.point.width;
        }
    }
    return is_near;
}

/* How far from an end the line last crosses another, or 0. */
static double measure_overrun(network *net, uint32_t index, int end) {
    const traced_line *line = &net->lines.items[index];
    double length = line_length(line);
    double limit = min(MAX_OVERRUN * tip_of(line, end)->point.width, length / 3);
    traced_point start = point_from_end(line, end, limit);
    vec3 tip = tip_of(line, end)->point.at;
    double overrun = 0;
    find_near_links(net, index, end ? length : 0, &start, tip, CROSSING_GAP * start.point.width);
    for (size_t i = 0; i < net->near.count; i++) {
        const line_link *other = &net->links.items[net->near.items[i]];
        double share = nearest_share(start.point.at, tip, other->start.point.at, other->end);
        if (distance_to_segment(lerp(start.point.at, tip, share), other->start.point.at, other->end) <
            CROSSING_GAP * max(min(start.point.width, other->start.point.width), start.point.width / 2))
            overrun = max((1 - share) * limit, overrun);
    }
    return overrun;
}

void cut_overruns(network *net) {
    double *lengths = TAKE(&net->finder->scratch, double, net->lines.count);
    index_network(net);
    for (uint32_t i = 0; i < net->lines.count; i++)
        lengths[i] = line_length(&net->lines.items[i]);
    for (uint32_t i = 0; i < net->lines.count; i++)
        if (is_double(net, i, lengths))
            net->lines.items[i].points.count = 0;
    for (uint32_t end = 0; end < net->lines.count * 2; end++) {
        traced_line *line = &net->lines.items[end / 2];
        double overrun =
            line->points.count && line->ends[end % 2] == END_LOOSE ? measure_overrun(net, end / 2, end % 2) : 0;
        if (overrun > 0)
            shorten_line(line, end % 2, overrun);
    }
}
