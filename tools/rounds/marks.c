/* Where profiles and lines have been. That is noted for each triangle, but one triangle may run the whole length of an
 * edge, so it counts only for places near the profile, and short of the line's end. */
#include "tools/rounds/stages.h"

/* Lines that differ by more than 45 degrees are different edges. */
#define MIN_ALONG_COSINE 0.7
/* In widths of the rounding, and for each unit beyond its end: what is further aside is another stretch of the line. */
#define MAX_ASIDE 0.7
#define MAX_SPREAD 0.1

uint32_t next_step(round_finder *finder, vec3 heading) {
    PUSH(&finder->scratch, finder->steps, (line_step){narrow(heading), (uint32_t)finder->stops.count / 2});
    return ++finder->step;
}

static bool is_beyond(const line_stop *stop, vec3 point) {
    vec3 offset = sub(point, stop->at);
    double ahead = dot(offset, stop->heading);
    return ahead > 0 && norm(reject(offset, stop->heading)) < MAX_ASIDE * stop->width + MAX_SPREAD * ahead;
}

bool has_line_along(const round_finder *finder, const surface_point *at, vec3 heading) {
    uint32_t mark = finder->marks[at->triangle];
    const line_step *step = mark ? &finder->steps.items[mark - 1] : NULL;
    if (!step || fabs(dot(widen(step->heading), heading)) < MIN_ALONG_COSINE)
        return false;
    size_t first = (size_t)step->line * 2;
    return first + 2 > finder->stops.count ||
           !(is_beyond(&finder->stops.items[first], at->at) || is_beyond(&finder->stops.items[first + 1], at->at));
}

void note_profile(const round_finder *finder, const profile *cut, double reach) {
    const repaired_mesh *mesh = finder->found->mesh;
    for (int half = 0; half < 2; half++) {
        for (size_t i = 0; i + 1 < cut->counts[half]; i++) {
            const surface_point *at = &finder->halves[half].items[i].point;
            if (distance_squared(triangle_centre(mesh, at->triangle), at->at) < reach * reach)
                finder->visits[at->triangle] |= SEEN_BY_PROFILE;
        }
    }
}
