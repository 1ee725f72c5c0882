/* Takes away what runs over another round line: stretches that double it, and ends that overshoot it. */
#include "tools/rounds/network.h"

/* In widths of the narrower rounding: lines that come this near have crossed. */
#define CROSSING_GAP 0.1
/* In widths of its own: how much of an end may be cut. */
#define MAX_OVERRUN 0.6

/* In widths of its rounding: a line that keeps this near to a longer one says nothing new. Two that run side by
 * side are at least half a width apart. */
#define DOUBLE_GAP 0.42
/* Within 37 degrees; the two arms of a mitre differ by more. */
#define PARALLEL_COSINE 0.8
/* In widths, the distance between the places that are tried. */
#define PROBE_STEP 0.4
enum { MIN_PROBES = 4, MAX_PROBES = 200 };

static bool is_alongside(network *net, uint32_t index, double along, const traced_point *at, const double *lengths) {
    vec3 own = unit(cross(at->point.sides[0], at->point.sides[1]));
    find_near_links(net, index, along, at, at->point.at, DOUBLE_GAP * at->point.width);
    for (size_t i = 0; i < net->near.count; i++) {
        const line_link *other = &net->links.items[net->near.items[i]];
        bool outranks = lengths[other->line] != lengths[index] ? lengths[other->line] > lengths[index]
                        : other->line != index                 ? other->line < index
                                                               : other->along < along;
        if (outranks && fabs(dot(unit(sub(other->end, other->start.point.at)), own)) > PARALLEL_COSINE &&
            distance_to_segment(at->point.at, other->start.point.at, other->end) < DOUBLE_GAP * at->point.width)
            return true;
    }
    return false;
}

/* How far from an end the line runs alongside a longer one, or its own start; infinity if all the way. */
static double measure_double(network *net, uint32_t index, int end, const double *lengths) {
    const traced_line *line = &net->lines.items[index];
    int probes = (int)clamp(lengths[index] / (PROBE_STEP * line->width), MIN_PROBES, MAX_PROBES);
    for (int probe = 0; probe <= probes; probe++) {
        double length = lengths[index] * probe / probes;
        traced_point at = point_from_end(line, end, length);
        if (!is_alongside(net, index, end ? lengths[index] - length : length, &at, lengths))
            return lengths[index] * max(probe - 1, 0) / probes;
    }
    return INFINITY;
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
    for (uint32_t i = 0; i < net->lines.count; i++) {
        traced_line *line = &net->lines.items[i];
        double cuts[2] = {0, 0};
        for (int end = 0; end < 2 && cuts[0] < INFINITY; end++) {
            cuts[end] = measure_double(net, i, end, lengths);
            if (line->ends[end] == END_LOOSE)
                cuts[end] = max(measure_overrun(net, i, end), cuts[end]);
            else if (line->is_closed && cuts[end] < INFINITY)
                cuts[end] = 0;
        }
        if (cuts[0] + cuts[1] >= lengths[i])
            line->points.count = 0;
        for (int end = 0; end < 2 && line->points.count; end++) {
            if (cuts[end] == 0)
                continue;
            shorten_line(line, end, cuts[end]);
            line->ends[end] = END_LOOSE;
        }
    }
}
