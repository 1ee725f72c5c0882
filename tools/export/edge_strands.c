/* Chains a figure's edges into strands. Corners are told in space, where foreshortening neither makes nor hides one:
 * a vertex is a corner if its line turns sharply there, or if another line ends there, as at each of a prism's. */
#include "format/base/sets.h"
#include "runtime/pose/lines.h"
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/export/round_edges.h"

/* As shares of the model's size. Ends in one cell are one vertex. So are those within the slack of each other, which
 * covers the rounding of floats; the nearer it is to a cell, the more cells are searched. */
#define VERTEX_CELL 2e-6
#define VERTEX_SLACK 2e-7
/* A line that turns by more than the crease angle has a corner. The margin lets a round face of 12 sides stay round at
 * the usual 30 degrees, and the limit keeps chamfers sharp at any. */
#define TURN_MARGIN RADIANS(0.5)
#define MAX_SMOOTH_TURN RADIANS(40)

typedef struct {
    const known_circle *round; /* of the face that it borders, or NULL */
} edge_note;

typedef struct {
    strand_set *set;
    const burin_figure *figure;
    arena scratch;
    lookup cells, pairs;
    ARRAY(vec3) ends;       /* two for each edge, as they are drawn */
    index_array vertices;   /* for each end */
    ARRAY(edge_note) notes; /* for each edge */
    uint32_t *onward;       /* for each end, that of the edge which goes on smoothly from it, or NONE */
    bool *used;
    ARRAY(vec3) chain, kept;
} chainer;

typedef struct {
    int64_t at[3], part;
} cell;

static cell cell_of(const chainer *c, vec3 point, uint32_t part) {
    cell found = {.part = part};
    for (int k = 0; k < 3; k++)
        found.at[k] = (int64_t)clamp(floor(component(point, k) / (VERTEX_CELL * c->set->size) + 0.37), -1e18, 1e18);
    return found;
}

static uint32_t vertex_at(chainer *c, vec3 point, uint32_t part) {
    box3 near = box_grown(box_at(point), VERTEX_SLACK * c->set->size);
    cell low = cell_of(c, near.min, part);
    cell high = cell_of(c, near.max, part);
    for (int corner = 0; corner < 8; corner++) {
        cell tried = low;
        bool is_new = true;
        for (int k = 0; k < 3; k++) {
            tried.at[k] += corner >> k & 1;
            is_new &= tried.at[k] <= high.at[k];
        }
        uint32_t found = is_new ? lookup_find(&c->cells, &tried, sizeof tried) : NONE;
        if (found != NONE)
            return found;
    }
    cell own = cell_of(c, point, part);
    return lookup_add(&c->scratch, &c->cells, &own, sizeof own);
}

/* An edge that is there already stays as it is. */
static void store_edge(chainer *c, const uint32_t vertices[2], const vec3 drawn[2], const known_circle *round) {
    bool is_backward = vertices[0] > vertices[1];
    uint32_t pair[2] = {vertices[is_backward], vertices[!is_backward]};
    if (pair[0] == pair[1] || lookup_add(&c->scratch, &c->pairs, pair, sizeof pair) < c->ends.count / 2)
        return;
    APPEND(&c->scratch, c->vertices, vertices, 2);
    APPEND(&c->scratch, c->ends, drawn, 2);
    PUSH(&c->scratch, c->notes, (edge_note){round});
}

/* It is laid flat, since whatever it does along the axis, it is an arc on the page. */
static void add_round_edge(void *context, vec3 a, vec3 b, uint32_t part, const known_circle *round) {
    chainer *c = context;
    uint32_t vertices[2];
    vertices[0] = vertex_at(c, a, part);
    vertices[1] = vertex_at(c, b, part);
    store_edge(c, vertices, (vec3[]){lift(flatten(a)), lift(flatten(b))}, round);
}

static void add_edge(void *context, const figure_line *line) {
    chainer *c = context;
    const projection *view = c->set->view;
    interval kept = {0, 1};
    if (line->is_smooth || line->kind == LINE_HATCH || line->kind == LINE_TRAIL || line->kind == LINE_CENTRE ||
        !keep_positive(&kept, view->front - line->a.z, view->front - line->b.z))
        return;
    uint32_t part = line->piece == NONE ? NONE : c->figure->pieces.items[line->piece].part;
    uint32_t vertices[2];
    vec3 drawn[2];
    for (int k = 0; k < 2; k++) {
        vec3 at = lerp(line->a, line->b, k ? kept.to : kept.from);
        vertices[k] = vertex_at(c, at, part);
        drawn[k] = add(at, lerp(line->sway[0], line->sway[1], k ? kept.to : kept.from));
        if (view->distance > 0)
            drawn[k].z = min(drawn[k].z, (at.z + view->distance) / 2);
    }
    store_edge(c, vertices, drawn, NULL);
}

/* Whatever the style draws, corners need the hidden edges, and fills need all that bound them. */
static void gather_edges(chainer *c, bool sketched) {
    burin_figure plain = *c->figure;
    plain.looks.items = arena_copy(&c->scratch, plain.looks.items, plain.looks.count, sizeof(look));
    for (look *dress = plain.looks.items; dress != END_OF(plain.looks); dress++) {
        dress->settings.sketch_amount *= sketched;
        dress->settings.lines_thinning = false;
        dress->hidden.width = 1;
        for (uint32_t kind = 0; kind < LINE_KINDS; kind++)
            if (kind_is(kind, BOUNDS_FILLS) && dress->pens[kind].width == 0)
                dress->pens[kind].width = 1;
    }
    visit_lines(&plain, c->set->view, LINES_ALL, add_edge, c);
}

/* Sketched edges that overshoot a vertex part company there. */
static void link_edges(chainer *c) {
    double max_turn = min(RADIANS(c->figure->settings.lines_crease_angle) + TURN_MARGIN, MAX_SMOOTH_TURN);
    buckets at_vertex = fill_buckets(&c->scratch, c->vertices.items, c->vertices.count, c->cells.ends.count);
    const vec3 *ends = c->ends.items;
    c->onward = TAKE(&c->scratch, uint32_t, c->ends.count);
    for (uint32_t end = 0; end < c->ends.count; end++) {
        const uint32_t *starts = at_vertex.starts + c->vertices.items[end];
        c->onward[end] = NONE;
        if (starts[1] - starts[0] != 2)
            continue;
        uint32_t other = at_vertex.items[starts[0]] ^ at_vertex.items[starts[0] + 1] ^ end;
        const known_circle *round = c->notes.items[end / 2].round;
        if (round == c->notes.items[other / 2].round &&
            distance(ends[end], ends[other]) <= 2 * VERTEX_CELL * c->set->size &&
            angle_between(unit(sub(ends[end], ends[end ^ 1])), unit(sub(ends[other ^ 1], ends[other]))) <=
                (round ? PI / 2 : max_turn))
            c->onward[end] = other;
    }
}

/* A loop should start where one of its curves does, as at the end of its most outsized chord. Points that merely
 * divide a straight edge are no candidates. */
static size_t best_start(const vec3 *points, size_t count, double noise) {
    size_t best = 0;
    double max_ratio = 0;
    for (size_t i = 0; i < count; i++) {
        vec3 before = points[(i + count - 1) % count];
        double lengths[2] = {distance(before, points[i]), distance(points[i], points[i + 1])};
        double ratio = max(lengths[0], lengths[1]) / min(lengths[0], lengths[1]);
        if (ratio > max_ratio && distance_to_segment(points[i], before, points[i + 1]) > noise) {
            max_ratio = ratio;
            best = i;
        }
    }
    return best;
}

/* Points that merely divide a straight edge are left out. The middle one is checked too, or a finely divided curve
 * would be dropped point by point. */
static void add_chain(chainer *c, bool is_closed) {
    const vec3 *points = c->chain.items;
    size_t count = c->chain.count - 1;
    size_t start = is_closed ? best_start(points, count, c->set->noise) : 0;
    size_t period = is_closed ? count : count + 1;
    c->kept.count = 0;
    PUSH(&c->scratch, c->kept, points[start]);
    for (size_t i = start + 1, anchor = start; i <= start + count; i++) {
        vec3 from = points[anchor % period];
        vec3 to = points[(i + 1) % period];
        if (i < start + count && distance_to_segment(points[i % period], from, to) <= c->set->noise &&
            distance_to_segment(points[(anchor + i + 1) / 2 % period], from, to) <= c->set->noise)
            continue;
        PUSH(&c->scratch, c->kept, points[i % period]);
        anchor = i;
    }
    add_strand(c->set, c->kept.items, (uint32_t)c->kept.count - 1, is_closed, false);
}

static void follow(chainer *c, uint32_t first) {
    c->chain.count = 0;
    PUSH(&c->scratch, c->chain, c->ends.items[first]);
    uint32_t end = first;
    for (; end != NONE && !c->used[end / 2]; end = c->onward[end ^ 1]) {
        c->used[end / 2] = true;
        PUSH(&c->scratch, c->chain, c->ends.items[end ^ 1]);
    }
    add_chain(c, end == first);
    c->set->strands.items[c->set->strands.count - 1].round = c->notes.items[first / 2].round;
}

void add_edge_strands(strand_set *set, const burin_figure *figure, bool sketched) {
    chainer c = {.set = set, .figure = figure, .scratch = tool_arena()};
    if (set->is_strict && set->view->distance == 0)
        visit_round_edges(set, figure, add_round_edge, &c);
    gather_edges(&c, sketched);
    link_edges(&c);
    c.used = TAKE_ZEROED(&c.scratch, bool, c.ends.count / 2);
    for (int loops = 0; loops < 2; loops++)
        for (uint32_t end = 0; end < c.ends.count; end++)
            if (!c.used[end / 2] && (loops || c.onward[end] == NONE))
                follow(&c, end);
    arena_free(&c.scratch);
}
