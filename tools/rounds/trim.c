/* Cuts back the loose ends of round lines, where profiles have led them astray. */
#include "tools/rounds/network.h"

#include <string.h>

/* An end is fading out where its turn is below this share of the line's, and too slight for a plain edge. */
#define FADED_SHARE 0.6
#define MAX_FADED_TURN RADIANS(28)
/* The longest unsure stretch that is cut: in widths at once, and in pixels if a ridge has faded or has met nothing.
 * A hollow that fades out reads well as it is. */
#define MAX_UNSURE 1.3
#define MAX_UNSURE_PIXELS 70.0
/* The longest spur past another line's end, unless a width is more. */
#define MAX_SPUR_PIXELS 15.0

static bool has_faded(const traced_line *line, const traced_point *at) {
    return dot(at->point.sides[0], at->point.sides[1]) > cos(min(FADED_SHARE * line->turn, MAX_FADED_TURN));
}

/* How much of an end, up to `longest`, is fading out, or lies in the corner patch after a blend. */
static double unsure_length(const traced_line *line, int end, double longest) {
    double length = 0;
    double faded = 0;
    ptrdiff_t way = end ? -1 : 1;
    for (const traced_point *at = tip_of(line, end); at != tip_of(line, !end) && length < longest; at += way) {
        if (at->is_exact)
            return length;
        if (has_faded(line, at))
            faded = length;
        length += distance(at->point.at, at[way].point.at);
    }
    return line->is_organic ? 0 : faded;
}

void trim_traced_ends(const round_finder *finder, traced_line *line) {
    for (int end = 0; end < 2; end++) {
        bool is_faded_ridge = !tip_of(line, end)->point.is_concave && has_faded(line, tip_of(line, end));
        double longest = max(MAX_UNSURE * line->width, is_faded_ridge * MAX_UNSURE_PIXELS * finder->pixel);
        if (line->ends[end] == END_LOOSE)
            shorten_line(line, end, unsure_length(line, end, longest));
    }
}

static vec3 tip_at(const network *net, uint32_t end) {
    return tip_of(line_of(net, end), which_end(end))->point.at;
}

/* For each end, the nearest of those that are joined to its line, or NONE. */
static uint32_t *find_guests(const network *net) {
    uint32_t *guests = TAKE(&net->finder->scratch, uint32_t, net->lines.count * 2);
    memset(guests, 0xff, net->lines.count * 2 * sizeof *guests);
    for (uint32_t end = 0; end < net->lines.count * 2; end++) {
        uint32_t first = 2 * net->tails[end].met;
        for (uint32_t host = first; host < first + 2 && is_joined(net, end); host++)
            if (is_loose(net, host) &&
                (guests[host] == NONE || distance(tip_at(net, end), tip_at(net, host)) <
                                             distance(tip_at(net, guests[host]), tip_at(net, host))))
                guests[host] = end;
    }
    return guests;
}

bool trim_loose_ends(network *net) {
    const uint32_t *guests = find_guests(net);
    bool has_trimmed = false;
    for (uint32_t end = 0; end < net->lines.count * 2; end++) {
        traced_line *line = line_of(net, end);
        if (!is_loose(net, end) || line->is_organic)
            continue;
        double longest = line_length(line) / 2;
        double spur = guests[end] == NONE ? INFINITY : distance(tip_at(net, end), tip_at(net, guests[end]));
        double unsure = tip_of(line, which_end(end))->point.is_concave
                            ? 0
                            : unsure_length(line, which_end(end),
                                            min(max(line->width, MAX_UNSURE_PIXELS * net->finder->pixel), longest));
        if (spur < min(max(max(line->width, MAX_SPUR_PIXELS * net->finder->pixel), unsure), longest) &&
            distance(point_from_end(line, which_end(end), spur).point.at, tip_at(net, guests[end])) <= spur / 4) {
            shorten_line(line, which_end(end), spur);
            tip_of(line, which_end(end))->point.at = tip_at(net, guests[end]);
            line->ends[end % 2] = END_JOINED;
            net->tails[end].met = guests[end] / 2;
        } else if (unsure > 0 && unsure < spur) {
            shorten_line(line, which_end(end), unsure);
            net->tails[end].points.count = 0;
            has_trimmed = true;
        }
    }
    return has_trimmed;
}
