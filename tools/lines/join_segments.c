/* Crossings come one for each pair of triangles. Put in order along their curves, and joined where they run straight
 * on, they are fewer and pack better. */
#include "format/base/sets.h"
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/lines/crossings.h"

typedef struct {
    const exact_segment *given;
    uint32_t *nodes; /* for each end */
    buckets ends;    /* at each node */
    bool *used;
} segment_graph;

static vec3 end_place(const segment_graph *g, uint32_t end) {
    return end % 2 ? g->given[end / 2].b : g->given[end / 2].a;
}

/* The other end at this one's node, if there is just one. */
static uint32_t only_neighbour(const segment_graph *g, uint32_t end) {
    const uint32_t *start = g->ends.starts + g->nodes[end];
    return start[1] - start[0] == 2 ? g->ends.items[start[0]] ^ g->ends.items[start[0] + 1] ^ end : NONE;
}

/* The graph has a copy of the segments. */
static segment_graph link_segments(const exact_segment *segments, size_t count, double tolerance, arena *scratch) {
    segment_graph g = {arena_copy(scratch, segments, count, sizeof *segments),
                       TAKE(scratch, uint32_t, count * 2),
                       {0},
                       TAKE_ZEROED(scratch, bool, count)};
    lookup places = {0};
    for (uint32_t end = 0; end < count * 2; end++) {
        vec3 cell = cell_of(end_place(&g, end), 4 * tolerance);
        g.nodes[end] = lookup_add(scratch, &places, &cell, sizeof cell);
    }
    g.ends = fill_buckets(scratch, g.nodes, count * 2, places.ends.count);
    return g;
}

/* For each segment, the sum of the weights of those that it is joined to. Those that weigh 0 stand alone. */
static double *sum_along_curves(const segment_graph *g, const double *weights, size_t count, arena *scratch) {
    uint32_t *curves = sets_create(scratch, count);
    for (uint32_t end = 0; end < count * 2; end++) {
        const uint32_t *other = g->ends.items + g->ends.starts[g->nodes[end]];
        while (*other != end && weights[*other / 2] == 0)
            other++;
        if (weights[end / 2] != 0)
            join_sets(curves, end / 2, *other / 2);
    }
    double *sums = TAKE_ZEROED(scratch, double, count);
    for (uint32_t i = 0; i < count; i++)
        sums[set_of(curves, i)] += weights[i];
    for (uint32_t i = 0; i < count; i++)
        sums[i] = sums[set_of(curves, i)];
    return sums;
}

size_t drop_doubtful_segments(exact_segment *segments, const bool *doubtful, size_t count,
                              const crossing_space *space) {
    arena scratch = tool_arena();
    segment_graph g = link_segments(segments, count, space->tolerance, &scratch);
    double *weights = TAKE(&scratch, double, count);
    for (size_t i = 0; i < count; i++)
        weights[i] = (doubtful[i] ? -1 : 1) * distance(segments[i].a, segments[i].b);
    const double *sureness = sum_along_curves(&g, weights, count, &scratch);
    for (size_t i = 0; i < count; i++)
        weights[i] = max(weights[i], 0);
    const double *sure_lengths = sum_along_curves(&g, weights, count, &scratch);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (sureness[i] > 0 || sure_lengths[i] > space->speck)
            segments[kept++] = g.given[i];
    arena_free(&scratch);
    return kept;
}

size_t join_segments(exact_segment *segments, size_t count, double tolerance) {
    arena scratch = tool_arena();
    segment_graph g = link_segments(segments, count, tolerance, &scratch);
    size_t made = 0;
    /* Open curves first, from their ends; then closed ones. */
    for (size_t i = 0; i < count * 4; i++) {
        uint32_t start = (uint32_t)(i < count * 2 ? i : i - count * 2);
        if (i < count * 2 && only_neighbour(&g, start) != NONE)
            continue;
        vec3 heading = {0};
        for (uint32_t end = start; end != NONE && !g.used[end / 2]; end = only_neighbour(&g, end ^ 1)) {
            vec3 far = end_place(&g, end ^ 1);
            g.used[end / 2] = true;
            exact_segment *last = end == start ? NULL : &segments[made - 1];
            if (last && norm(reject(sub(far, last->a), heading)) < tolerance / 4 &&
                dot(sub(far, last->b), heading) > 0) {
                last->b = far;
                continue;
            }
            segments[made++] = (exact_segment){last ? last->b : end_place(&g, end), far, g.given[end / 2].kind};
            heading = unit(sub(far, end_place(&g, end)));
        }
    }
    arena_free(&scratch);
    return made;
}
