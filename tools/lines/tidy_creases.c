/* Makes creases look chosen by a person: whole where the angle hovers about the threshold, and free of the stubs and
 * specks that a coarse or noisy mesh gives. */
#include "format/base/sets.h"
#include "tools/base/memory.h"
#include "tools/lines/features.h"

#include <assert.h>

/* Bends this near the crease angle that share facets decide together, and must pass it by the margin on average. The
 * band covers what rounding does to a 12-sided prism's 30 degrees: narrower, and some of its edges are drawn and some
 * not; wider, and an 11-sided one (32.7) is pooled with true curves. The margin keeps the exact prism smooth. */
#define HOVER_BAND RADIANS(1.5)
#define HOVER_MARGIN RADIANS(0.05)
/* A gap in a crease is closed along bends of this share of the crease angle that turn by less than 40 degrees. The
 * share is 20 degrees, above the 15 of a usual tessellation, along which a lower one would carry creases; a higher one
 * leaves fading creases dashed. A sharper turn would let a bridge zigzag over triangles; a gentler one stops at a
 * coarse arc. */
#define BRIDGE_SHARE 0.66
#define BRIDGE_COSINE 0.766
/* A shell is organic when its creases have a loose end for every so many edges, and little of it is plane. Creases of
 * machined parts close into loops, and those of scans end after two or three edges. With a lower first share or a
 * higher second, rounded castings lose true creases; the other way, coarse figures keep their scribble. */
#define ORGANIC_LOOSE_SHARE 0.1
#define ORGANIC_PLANE_SHARE 0.2
/* Sizes are shares of the shell's, and angles are multiples of the crease angle. In a picture of 1,200 pixels a speck
 * is 10 pixels long and reads as dirt, however sharp; a spur is 36 and goes only if it is under 48 degrees. Larger
 * values eat the run-outs of real ribs, and smaller ones leave whiskers. A long spur is for a few edges of a coarsely
 * divided curve, and no edge of such a curve is longer than a quarter of its shell. */
#define SPECK_SIZE 0.008
#define SPUR_SIZE 0.03
#define LONG_SPUR_SIZE 0.25
#define SPUR_ANGLE 1.6
/* On an organic shell, what stays is the like of a flat base's rim: an eighth of the shell across, 54 degrees sharp,
 * and nearly unbranched. Looser limits keep the tangles round fingers and ears; tighter ones lose that rim. */
#define FEATURE_SIZE 0.12
#define FEATURE_ANGLE 1.8
#define FEATURE_LOOSE_SHARE 0.12
enum { FEW_EDGES = 3 };

typedef struct {
    features *found;
    arena scratch;
    index_array strong; /* the bends that are or may become creases */
    buckets at_point;   /* for each point, 2 * place in `strong` + end */
    uint32_t *degrees;  /* for each point, its creases, and 2 for each rim */
    index_array path;
} graph;

static bend *strong_bend(const graph *g, uint32_t end) {
    return &g->found->bends.items[g->strong.items[end / 2]];
}

static uint32_t end_point(const graph *g, uint32_t end) {
    return bend_point(g->found, strong_bend(g, end), (int)(end % 2));
}

static vec3 end_place(const graph *g, uint32_t end) {
    return g->found->mesh->points.items[end_point(g, end)];
}
static bool is_loose_end(const graph *g, uint32_t end) {
    return strong_bend(g, end)->is_crease && g->degrees[end_point(g, end)] == 1;
}
static bool is_free(const bend *edge) {
    return edge->hint == HINT_NONE && !edge->is_diagonal;
}

static void set_crease(graph *g, uint32_t end, bool is_crease) {
    mark_crease(g->found, g->degrees, strong_bend(g, end), is_crease);
}

static void settle_hovering(features *found, arena *scratch) {
    index_array hovering = {0};
    for (uint32_t i = 0; i < found->bends.count; i++)
        if (is_free(&found->bends.items[i]) &&
            fabs(found->bends.items[i].angle - found->crease_angle) < min(HOVER_BAND, found->crease_angle / 10))
            PUSH(scratch, hovering, i);
    if (hovering.count == 0)
        return;
    uint32_t *groups = sets_create(scratch, found->facet_list.count);
    double *excess = TAKE_ZEROED(scratch, double, found->facet_list.count);
    for (int pass = 0; pass < 3; pass++) {
        for (size_t i = 0; i < hovering.count; i++) {
            bend *edge = &found->bends.items[hovering.items[i]];
            uint32_t group = set_of(groups, bend_facet(found, edge, 0));
            if (pass == 0)
                join_sets(groups, group, bend_facet(found, edge, 1));
            else if (pass == 1)
                excess[group] += edge->angle - found->crease_angle - HOVER_MARGIN;
            else
                edge->is_crease = excess[group] > 0;
        }
    }
}

static void build_graph(graph *g) {
    const features *found = g->found;
    const repaired_mesh *mesh = found->mesh;
    for (uint32_t i = 0; i < found->bends.count; i++) {
        const bend *edge = &found->bends.items[i];
        if (edge->is_crease || (is_free(edge) && edge->angle > found->crease_angle * BRIDGE_SHARE))
            PUSH(&g->scratch, g->strong, i);
    }
    uint32_t *homes = TAKE(&g->scratch, uint32_t, g->strong.count * 2);
    for (uint32_t end = 0; end < g->strong.count * 2; end++)
        homes[end] = end_point(g, end);
    g->degrees = count_lines_at_points(found, &g->scratch);
    g->at_point = fill_buckets(&g->scratch, homes, g->strong.count * 2, mesh->points.count);
}

/* The far end of the straightest way on from `end`, among creases or among the other bends; or NONE. */
static uint32_t continuation(const graph *g, uint32_t end, bool is_crease, double min_cosine) {
    uint32_t point = end_point(g, end);
    vec3 heading = unit(sub(end_place(g, end), end_place(g, end ^ 1)));
    uint32_t best = NONE;
    for (uint32_t i = g->at_point.starts[point]; i < g->at_point.starts[point + 1]; i++) {
        uint32_t far = g->at_point.items[i] ^ 1;
        if (far / 2 == end / 2 || strong_bend(g, far)->is_crease != is_crease)
            continue;
        double cosine = dot(heading, unit(sub(end_place(g, far), end_place(g, end))));
        if (cosine > min_cosine)
            best = far;
        min_cosine = max(cosine, min_cosine);
    }
    return best;
}

static void bridge_gaps(graph *g, const bool *organic) {
    bool *walked = TAKE_ZEROED(&g->scratch, bool, g->strong.count * 2);
    for (uint32_t start = 0; start < g->strong.count * 2; start++) {
        if (!is_loose_end(g, start) || organic[bend_shell(g->found, strong_bend(g, start))])
            continue;
        g->path.count = 0;
        for (uint32_t end = start; (end = continuation(g, end, false, BRIDGE_COSINE)) != NONE && !walked[end];) {
            walked[end] = true;
            PUSH(&g->scratch, g->path, end);
            if (g->degrees[end_point(g, end)] == 0)
                continue;
            for (size_t i = 0; i < g->path.count; i++)
                set_crease(g, g->path.items[i], true);
            break;
        }
    }
}

/* Loose ends alone do not tell: a hovering crease on a machined part has many, but they line up. */
static bool *find_organic_shells(graph *g) {
    const features *found = g->found;
    const repaired_mesh *mesh = found->mesh;
    struct {
        double creases, loose_ends, area, plane_area;
    } *sums = arena_take_zeroed(&g->scratch, mesh->shell_count, sizeof *sums);
    for (uint32_t end = 0; end < g->strong.count * 2; end++) {
        const bend *edge = strong_bend(g, end);
        sums[bend_shell(found, edge)].creases += edge->is_crease * 0.5;
        sums[bend_shell(found, edge)].loose_ends += is_loose_end(g, end) && continuation(g, end, false, 0.98) == NONE;
    }
    for (uint32_t i = 0; i < triangle_count(mesh); i++) {
        const facet *face = &found->facet_list.items[found->facets[i]];
        sums[mesh->shells[i]].area += face->area / face->triangle_count;
        if (face->triangle_count > 1)
            sums[mesh->shells[i]].plane_area += face->area / face->triangle_count;
    }
    bool *organic = TAKE(&g->scratch, bool, mesh->shell_count);
    for (uint32_t i = 0; i < mesh->shell_count; i++)
        organic[i] = sums[i].loose_ends > sums[i].creases * ORGANIC_LOOSE_SHARE &&
                     sums[i].plane_area < sums[i].area * ORGANIC_PLANE_SHARE;
    return organic;
}

/* A spur runs from a loose end to a junction or another loose end. Short, weak ones go, and so do weak ones
 * of a few edges between lone triangles, which are the tessellation of a curve. */
static void trim_spurs(graph *g, const bool *organic) {
    index_array doomed = {0};
    for (uint32_t start = 0; start < g->strong.count * 2; start++) {
        if (!is_loose_end(g, start))
            continue;
        uint32_t shell = bend_shell(g->found, strong_bend(g, start));
        double length = 0;
        double steepest = 0;
        bool between_triangles = true;
        g->path.count = 0;
        for (uint32_t end = start ^ 1; end != NONE;
             end = g->degrees[end_point(g, end)] == 2 ? continuation(g, end, true, -2) : NONE) {
            const bend *edge = strong_bend(g, end);
            length += is_free(edge) ? bend_length(g->found, edge) : INFINITY;
            steepest = max(edge->angle, steepest);
            for (int side = 0; side < 2; side++)
                between_triangles &= g->found->facet_list.items[bend_facet(g->found, edge, side)].triangle_count == 1;
            PUSH(&g->scratch, g->path, end);
        }
        double share = length / shell_size(g->found, shell);
        bool is_weak = organic[shell] || steepest < g->found->crease_angle * SPUR_ANGLE;
        bool is_short =
            share < SPUR_SIZE || (between_triangles && g->path.count <= FEW_EDGES && share < LONG_SPUR_SIZE);
        if (share < SPECK_SIZE || (is_weak && is_short))
            APPEND(&g->scratch, doomed, g->path.items, g->path.count);
    }
    for (size_t i = 0; i < doomed.count; i++)
        set_crease(g, doomed.items[i], false);
}

/* On an organic shell a network of creases stays only if it is large, sharp, and has few loose ends and forks. */
static void drop_weak_networks(graph *g, const bool *organic) {
    size_t end_count = g->strong.count * 2;
    uint32_t *networks = sets_create(&g->scratch, g->strong.count);
    for (uint32_t end = 0; end < end_count; end++) {
        if (!strong_bend(g, end)->is_crease)
            continue;
        const uint32_t *other = g->at_point.items + g->at_point.starts[end_point(g, end)];
        while (!strong_bend(g, *other)->is_crease)
            other++;
        join_sets(networks, end / 2, *other / 2);
    }
    uint32_t count = number_sets(networks, g->strong.count);
    struct {
        box3 bounds;
        double length, angle, edges, loose_ends;
    } *sums = arena_take_zeroed(&g->scratch, count, sizeof *sums);
    for (uint32_t end = 0; end < end_count; end++) {
        const bend *edge = strong_bend(g, end);
        uint32_t network = networks[end / 2];
        double length = bend_length(g->found, edge);
        sums[network].bounds =
            box_with(sums[network].edges > 0 ? sums[network].bounds : box_empty(), end_place(g, end));
        sums[network].length += length;
        sums[network].angle += length * edge->angle;
        sums[network].edges += 0.5;
        sums[network].loose_ends += g->degrees[end_point(g, end)] == 2 ? 0 : 1 / max(g->degrees[end_point(g, end)], 1);
    }
    for (uint32_t end = 0; end < end_count; end += 2) {
        const bend *edge = strong_bend(g, end);
        uint32_t network = networks[end / 2];
        uint32_t shell = bend_shell(g->found, edge);
        if (!organic[shell] || !is_free(edge))
            continue;
        bool is_large = box_diagonal(sums[network].bounds) > FEATURE_SIZE * shell_size(g->found, shell);
        bool is_sharp = sums[network].angle > sums[network].length * g->found->crease_angle * FEATURE_ANGLE;
        if (!is_large || !is_sharp || sums[network].loose_ends > sums[network].edges * FEATURE_LOOSE_SHARE)
            set_crease(g, end, false);
    }
}

void tidy_creases(features *found) {
    assert(found->facets);
    graph g = {.found = found, .scratch = tool_arena()};
    settle_hovering(found, &g.scratch);
    build_graph(&g);
    const bool *organic = find_organic_shells(&g);
    bridge_gaps(&g, organic);
    trim_spurs(&g, organic);
    bool any_organic = false;
    for (uint32_t i = 0; i < found->mesh->shell_count; i++)
        any_organic |= organic[i];
    found->is_one_organic_shell = any_organic && found->mesh->shell_count == 1;
    if (any_organic)
        drop_weak_networks(&g, organic);
    arena_free(&g.scratch);
}
