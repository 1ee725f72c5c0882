/* The true edges of a bare mesh that the crease angle misses: borders where two recovered faces are plainly not
 * tangent, and the rest of any crease that fades out. */
#include "tools/base/memory.h"
#include "tools/faces/borders.h"

/* How far a bend must pass what tessellation explains. Between known surfaces that is only the error of their fits. On
 * a free one the steps are uneven, and lower margins draw lines along blends. */
#define MARGIN_IF_KNOWN RADIANS(3)
#define MARGIN_IF_FREE RADIANS(8)
/* A crease that is already there is followed with this share of the margin. */
#define FOLLOWING_SHARE 0.5
/* It may turn by 37 degrees at a point. More lets it zigzag over triangles, and less stops at a coarse arc. */
#define FOLLOWING_COSINE 0.8
/* An edge that meets no crease at one end would read as a scratch, unless it is this long, as a share of its shell, and
 * this steep. */
#define MIN_LOOSE_LENGTH 0.03
#define MIN_LOOSE_ANGLE RADIANS(12)
/* Where two coarse curved faces cross at a slight angle, their border zigzags, and would read as a scribble. It then
 * turns by more than a crease is followed round, at more points than a rectangle has and at this share of all. */
enum { MAX_CORNERS = 4 };
#define MAX_CORNER_SHARE 0.3
/* A crease that fades out just short of another is carried on to it, over this share of its shell. */
#define MAX_CLOSED_GAP 0.03

typedef struct {
    features *found;
    const face_map *faces;
    arena scratch;
    uint32_t *degrees;
    index_array borders;
    ARRAY(double) excesses; /* for each of those */
} edge_search;

typedef struct {
    double length, excess, angle;
    uint32_t bends, corners;
    bool is_loose;
} chain_tally;

static bool is_between_known(const edge_search *s, const bend *edge) {
    return face_beside(s->found, s->faces, edge, 0)->kind != FACE_FREE &&
           face_beside(s->found, s->faces, edge, 1)->kind != FACE_FREE;
}

/* A lone triangle is flat by no design; it may be half of a warped quadrilateral. */
static bool is_lone_triangle(const edge_search *s, const bend *edge, int side) {
    return face_beside(s->found, s->faces, edge, side)->kind == FACE_PLANE &&
           s->found->facet_list.items[bend_facet(s->found, edge, side)].triangle_count == 1;
}

static bool may_be_crease(const edge_search *s, const bend *edge) {
    return !edge->is_crease && !edge->is_diagonal && edge->hint != HINT_SMOOTH &&
           edge->angle > FOLLOWING_SHARE * MARGIN_IF_KNOWN &&
           !(is_lone_triangle(s, edge, 0) && is_lone_triangle(s, edge, 1));
}

/* Positive for a true edge. */
static double excess_angle(const edge_search *s, const bend *edge, double margin_share) {
    bool is_known = is_between_known(s, edge);
    bool is_sure = is_known && !is_lone_triangle(s, edge, 0) && !is_lone_triangle(s, edge, 1);
    double angle = is_known ? fmin(true_angle(s->found, s->faces, edge), edge->angle) : edge->angle;
    double excess = angle - margin_share * (is_sure ? MARGIN_IF_KNOWN : MARGIN_IF_FREE);
    return excess > 0 ? excess - tessellation_angle(s->found, s->faces, edge, angle) : excess;
}

/* A free face may be several that were not told apart, so only the sharp stretches of its border are listed. */
static void list_borders(edge_search *s) {
    for (uint32_t i = 0; i < s->found->bends.count; i++) {
        const bend *edge = &s->found->bends.items[i];
        if (edge->is_crease || !is_border(s->found, s->faces, edge) || !may_be_crease(s, edge))
            continue;
        double excess = excess_angle(s, edge, 1);
        if (excess <= 0 && !is_between_known(s, edge))
            continue;
        PUSH(&s->scratch, s->borders, i);
        PUSH(&s->scratch, s->excesses, excess);
    }
}

static bend *border_at(const edge_search *s, size_t index) {
    return &s->found->bends.items[s->borders.items[index]];
}

static void drop_jagged_chains(edge_search *s, const uint32_t *chains, chain_tally *tallies) {
    const repaired_mesh *mesh = s->found->mesh;
    for (size_t i = 0; i < s->borders.count; i++) {
        uint32_t corner = border_at(s, i)->corner;
        uint32_t onward = border_at(s, i)->is_crease ? crease_onward(s->found, s->degrees, corner) : NONE;
        tallies[chains[i]].bends++;
        tallies[chains[i]].corners +=
            onward != NONE && dot(side_direction(mesh, corner), side_direction(mesh, onward)) < FOLLOWING_COSINE;
    }
    for (size_t i = 0; i < s->borders.count; i++)
        if (tallies[chains[i]].corners > max(MAX_CORNERS, MAX_CORNER_SHARE * tallies[chains[i]].bends))
            mark_crease(s->found, s->degrees, border_at(s, i), false);
}

static void drop_floating_chains(edge_search *s, const uint32_t *chains, chain_tally *tallies) {
    for (size_t i = 0; i < s->borders.count; i++)
        tallies[chains[i]].is_loose |= s->degrees[bend_point(s->found, border_at(s, i), 0)] == 1 ||
                                       s->degrees[bend_point(s->found, border_at(s, i), 1)] == 1;
    for (size_t i = 0; i < s->borders.count; i++) {
        const chain_tally *chain = &tallies[chains[i]];
        if (chain->is_loose &&
            (chain->angle < MIN_LOOSE_ANGLE * chain->length ||
             chain->length < MIN_LOOSE_LENGTH * shell_size(s->found, bend_shell(s->found, border_at(s, i)))))
            mark_crease(s->found, s->degrees, border_at(s, i), false);
    }
}

static void crease_borders(edge_search *s) {
    list_borders(s);
    const uint32_t *chains = chain_borders(s->found, s->faces, s->borders, &s->scratch);
    chain_tally *tallies = TAKE_ZEROED(&s->scratch, chain_tally, s->borders.count);
    for (size_t i = 0; i < s->borders.count; i++) {
        double length = bend_length(s->found, border_at(s, i));
        tallies[chains[i]].length += length;
        tallies[chains[i]].excess += length * s->excesses.items[i];
        tallies[chains[i]].angle += length * border_at(s, i)->angle;
    }
    for (size_t i = 0; i < s->borders.count; i++)
        mark_crease(s->found, s->degrees, border_at(s, i), tallies[chains[i]].excess > 0);
    drop_jagged_chains(s, chains, tallies);
    /* The second time takes those that hung on the first ones. */
    drop_floating_chains(s, chains, tallies);
    drop_floating_chains(s, chains, tallies);
}

static bool closes_gap(const edge_search *s, uint32_t way) {
    const repaired_mesh *mesh = s->found->mesh;
    return s->degrees[mesh->corners.items[next_corner(way)]] > 0 &&
           side_length(mesh, way) < MAX_CLOSED_GAP * shell_size(s->found, mesh->shells[way / 3]);
}

/* The straightest half-edge that carries on a crease from the end of `corner`, or NONE. */
static uint32_t fading_onward(const edge_search *s, uint32_t corner) {
    const repaired_mesh *mesh = s->found->mesh;
    double min_cosine = FOLLOWING_COSINE;
    uint32_t best = NONE;
    for (uint32_t way = next_corner(corner); way != mesh->twins[corner]; way = next_corner(mesh->twins[way])) {
        if (mesh->twins[way] == NONE)
            return NONE;
        double cosine = dot(side_direction(mesh, corner), side_direction(mesh, way));
        const bend *edge = cosine > min_cosine ? bend_at(s->found, way) : NULL;
        if (!edge || !may_be_crease(s, edge) || (is_between_known(s, edge) && !is_border(s->found, s->faces, edge)) ||
            is_concave_bend(s->found, edge) != is_concave_bend(s->found, bend_at(s->found, corner)) ||
            (!closes_gap(s, way) && excess_angle(s, edge, FOLLOWING_SHARE) <= 0))
            continue;
        best = way;
        min_cosine = cosine;
    }
    return best;
}

/* Within a free surface nothing but another crease shows that the way was right. */
static void follow_loose_end(edge_search *s, uint32_t corner, index_array *unsure) {
    const repaired_mesh *mesh = s->found->mesh;
    unsure->count = 0;
    while (s->degrees[mesh->corners.items[next_corner(corner)]] == 1 && (corner = fading_onward(s, corner)) != NONE) {
        bend *edge = bend_at(s->found, corner);
        mark_crease(s->found, s->degrees, edge, true);
        if (is_border(s->found, s->faces, edge))
            unsure->count = 0;
        else
            PUSH(&s->scratch, *unsure, corner);
    }
    for (size_t i = 0; i < unsure->count && corner == NONE; i++)
        mark_crease(s->found, s->degrees, bend_at(s->found, unsure->items[i]), false);
}

void crease_shallow_edges(features *found, const face_map *faces) {
    edge_search s = {.found = found, .faces = faces, .scratch = tool_arena()};
    s.degrees = count_lines_at_points(found, &s.scratch);
    drop_weak_forks(found, faces, s.degrees);
    crease_borders(&s);
    index_array loose = list_loose_ends(found, s.degrees, &s.scratch);
    index_array unsure = {0};
    for (size_t i = 0; i < loose.count; i++)
        follow_loose_end(&s, loose.items[i], &unsure);
    arena_free(&s.scratch);
}
