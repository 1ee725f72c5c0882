/* Which round lines an illustrator would draw. */
#include "tools/rounds/network.h"

/* A rounding that turns less than this is hardly an edge, and gets a line only if it is long and narrow. */
#define GENTLE_TURN RADIANS(40)
/* One with a crease for a side along most of it must turn this far, or its line would only double the crease. */
#define MIN_CUT_TURN RADIANS(65)
#define SQUARE_TURN RADIANS(75)
#define HALF_ROUND_TURN RADIANS(105)
/* A rounding wider than this share of the model needs no line, which would look like an edge on a smooth face. It is
 * 100 pixels of the usual picture. */
#define MAX_WIDTH 0.075
/* A square outer edge may be wider, up to a radius of a sixth of a cube's side, or a box with generous corners would be
 * empty. A rounding must be narrower if it hardly turns, is a mere stub in a bore, has a crease beside it already, or
 * is a nearly half-round groove. */
#define MAX_SQUARE_WIDTH 0.15
#define MAX_GENTLE_WIDTH 0.03
#define MAX_NEEDLESS_WIDTH 0.019

/* The shortest line with no, one or two loose ends, in widths and in pixels. Shorter ones are the bumps of a coarse
 * mesh, or the last of a blend that fades out, and read as specks. */
static const double shortest_in_widths[3] = {0, 2, 4};
static const double shortest_in_pixels[3] = {2, 10, 20};
/* A short line that hardly turns reads as a crack, unless it is that of a plain blend. */
#define SHORTEST_GENTLE_LINE 7.0
#define SHORTEST_GENTLE_BLEND 4.0
/* On a sculpted shape a line must be this many widths long, and its length times its turn this great. Less gives
 * scribble, and more loses toes. A ridge mostly has a valley beside it that says the same, so it needs more. */
#define ORGANIC_LENGTH 1.2
#define VALLEY_STRENGTH 1.3
#define RIDGE_STRENGTH 5.0

static double max_width(const traced_line *line) {
    double span = distance(tip_of(line, 0)->point.at, tip_of(line, 1)->point.at);
    bool is_concave = line->points.items->point.is_concave;
    if (line->is_cut_short ||
        (is_concave && (line->turn > HALF_ROUND_TURN || (!line->is_closed && span < 0.7 * line->width))))
        return MAX_NEEDLESS_WIDTH;
    if (line->turn < GENTLE_TURN)
        return MAX_GENTLE_WIDTH;
    return line->turn > SQUARE_TURN && line->turn < HALF_ROUND_TURN && !is_concave ? MAX_SQUARE_WIDTH : MAX_WIDTH;
}

static double length_in_widths(const traced_line *line) {
    double widths = 0;
    for (const traced_point *at = line->points.items; at + 1 < END_OF(line->points); at++)
        widths += distance(at[0].point.at, at[1].point.at) / at->point.width;
    return widths;
}

bool is_worth_keeping(const round_finder *finder, const traced_line *line) {
    if (line->points.count < 2 || line->width > max_width(line) * finder->model_size ||
        (line->is_cut_short && line->turn < MIN_CUT_TURN))
        return false;
    double widths = length_in_widths(line);
    if (line->is_organic)
        return widths > ORGANIC_LENGTH &&
               widths * line->turn > (line->points.items->point.is_concave ? VALLEY_STRENGTH : RIDGE_STRENGTH);
    return line->turn >= GENTLE_TURN || line->is_closed ||
           widths > (line->is_plain ? SHORTEST_GENTLE_BLEND : SHORTEST_GENTLE_LINE);
}

void drop_scraps(network *net) {
    for (traced_line *line = net->lines.items; line != END_OF(net->lines); line++) {
        int loose = (line->ends[0] == END_LOOSE) + (line->ends[1] == END_LOOSE);
        if (!line->is_organic && (length_in_widths(line) < shortest_in_widths[loose] ||
                                  line_length(line) < shortest_in_pixels[loose] * net->finder->pixel))
            line->points.count = 0;
    }
}
