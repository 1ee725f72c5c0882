/* The long-dash-dot pattern of centre lines and cutting lines. */
#include "tools/export/page.h"

/* In pixels at 96 to the inch, before round caps are added. They are ISO 128's for a pen of 0.25 mm: a dash of 24
 * widths, and gaps of 3 round a dot. line.glsl has the same period. */
#define PERIOD 30.0
#define GAP 3.3
#define DOT 0.6
/* In periods. A shorter line is unbroken, as the mark on a small hole is. */
#define SHORTEST_BROKEN 1.5

void fit_chain_dashes(double length, double pixel_ratio, double dashes[CHAIN_DASHES]) {
    double pause = (2 * GAP + DOT) * pixel_ratio;
    double period = PERIOD * pixel_ratio;
    double count = 2 * floor(length / (2 * period) + 1 - SHORTEST_BROKEN / 2) + 1;
    dashes[0] = length > 0 && count == 1 ? length + pause
                : length > 0             ? (length + pause) / count - pause
                                         : period - pause;
    dashes[1] = dashes[3] = GAP * pixel_ratio;
    dashes[2] = DOT * pixel_ratio;
}

double path_length(const drawing *lines, const path *stroke) {
    const vec2 *points = lines->points.items + stroke->points.first;
    double length = 0;
    for (uint32_t i = 1; i < stroke->points.count; i++)
        length += distance2(points[i - 1], points[i]);
    return length;
}
