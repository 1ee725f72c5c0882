/* Ranks lines for thinning. Strands are admitted in rounds, at half the distance each round, wherever none that was
 * admitted before runs alongside within that distance. Each notes how near the nearest was. A picture then leaves out
 * the strands whose distance is too small on its page, and those that remain are spread evenly, at any scale. */
#include "format/base/sort.h"
#include "tools/base/memory.h"
#include "tools/lines/strands.h"

#include <assert.h>

/* As a share of the scene's size: lines further apart than this are never thinned. It is 3 pixels of a small picture.
 * More would cost bytes for lines that no picture drops. Points have less, since there are many more of them. */
#define WIDEST_GAP (1.0 / 120)
#define WIDEST_POINT_GAP (1.0 / 180)
/* Both double each time that the exploded scene does, from this many times the size on. The later rounds then have the
 * distances that they would have with no explosion. */
#define FIRST_DOUBLING 1.5
enum { MAX_DOUBLINGS = 2 };
/* Narrower gaps are stored as this, which packs better. Such lines only show apart at a great zoom. */
#define NARROWEST_GAP (1.0 / 4000)
/* As a share of the scene: a larger network of edges is no small detail. */
#define LARGEST_DETAIL (1.0 / 25)
/* A line runs alongside another if they differ by less than 35 degrees, and one is beside the other and not ahead of
 * it. They are alike if their faces agree within 30 degrees, so that both are silhouettes in the same views. */
#define PARALLEL_COSINE 0.82
#define MAX_AHEAD 0.5
#define ALIKE_COSINE 0.87
/* Any line that stands for another has a face within 70 degrees of one of that one's. Otherwise they lie on the two
 * sides of a thin wall, and are never seen together. */
#define FACING_COSINE 0.34
/* A strand crowds another only within this share of that one's length. Otherwise the short flanks of a gear's teeth
 * would go, and leave its rim in dashes. */
#define MAX_GAP_BY_LENGTH 0.4
/* Of so many probes along a strand, all but one must be crowded. Lines that only converge stay. */
enum { PROBES = 4 };
/* A strand longer than this many of the widest gaps would be missed where it is alone, so all of more probes must be.
 */
#define LONG_STRAND 16
enum { LONG_PROBES = 12, CLASS_SHIFT = 26 };
/* A picture wants this many codes more between like lines than between any two. */
enum { NEEDLESS_CODES = 4 };
/* About the ratio of one coded length to the next. A search for a gap that is less by less would change nothing. */
#define NEXT_CODE 0.85

typedef struct {
    strand_list lines;
    bvh tree;
    uint32_t *places;   /* of each step among the tree's items */
    bool *has_admitted; /* for each node of the tree */
    bool *is_admitted;  /* for each strand */
    double *gaps;       /* for each strand */
    bool wants_alike;
    double long_length, narrowest;
} spacer;

static box3 step_bounds(const void *steps, uint32_t index) {
    const strand_step *step = (const strand_step *)steps + index;
    return box_with(box_at(step->a), step->b);
}

static void admit(spacer *s, uint32_t index) {
    plate_range steps = s->lines.strands.items[index].steps;
    const bvh_node *nodes = s->tree.nodes.items;
    s->is_admitted[index] = true;
    for (uint32_t i = steps.first; i < steps.first + steps.count; i++) {
        for (uint32_t node = 0;;) {
            s->has_admitted[node] = true;
            if (nodes[node].after == node + 1)
                break;
            for (node++; s->places[i] - nodes[node].first >= nodes[node].count;)
                node = nodes[node].after;
        }
    }
}

static double side_cosine(const strand_step *a, int first, const strand_step *b, int second) {
    return dot(widen(a->sides[first]), widen(b->sides[second]));
}

/* Whether the other is seen wherever this one would be. A concave edge is never a silhouette that shows. It goes with
 * the crests beside it if they are a row, as in a thread, and not if it is the foot of one step. */
static bool may_stand_for(const spacer *s, const strand_step *own, const strand_step *other) {
    const strand *strands = s->lines.strands.items;
    if (s->wants_alike && strands[other->strand].is_concave != strands[own->strand].is_concave &&
        (strands[other->strand].is_concave || s->gaps[other->strand] == INFINITY))
        return false;
    for (int k = 0; k < 2; k++) {
        double left = side_cosine(own, 0, other, k);
        double right = side_cosine(own, 1, other, 1 - k);
        if (s->wants_alike ? min(left, right) > ALIKE_COSINE : max(left, right) > FACING_COSINE)
            return true;
    }
    return false;
}

/* A style may hide the other kinds and keep the creases, so only creases crowd out another kind. */
static double gap_to(const spacer *s, const strand_step *own, vec3 probe, vec3 heading, const strand_step *other) {
    line_kind kind = s->lines.strands.items[other->strand].kind;
    if (!s->is_admitted[other->strand] || (kind != LINE_CREASE && kind != s->lines.strands.items[own->strand].kind))
        return INFINITY;
    vec3 along = sub(other->b, other->a);
    if (dot(along, heading) * dot(along, heading) < PARALLEL_COSINE * PARALLEL_COSINE * dot(along, along) ||
        !may_stand_for(s, own, other))
        return INFINITY;
    vec3 offset = sub(lerp(other->a, other->b, clamp(place_on_line(probe, other->a, other->b), 0, 1)), probe);
    return fabs(dot(offset, heading)) <= MAX_AHEAD * norm(offset) ? norm(offset) : INFINITY;
}

/* To the nearest admitted line alongside, or `reach`. It stops at one within `enough`. */
static double probe_gap(const spacer *s, const strand_step *own, vec3 probe, double reach, double enough) {
    vec3 heading = unit(sub(own->b, own->a));
    for (uint32_t index = 0; index < s->tree.nodes.count && reach >= enough;) {
        const bvh_node *node = &s->tree.nodes.items[index];
        bool is_near = s->has_admitted[index] && box_comes_within(node->box, probe, reach);
        for (uint32_t i = 0; is_near && node->after == index + 1 && i < node->count; i++)
            reach = min(gap_to(s, own, probe, heading, &s->lines.steps.items[s->tree.items[node->first + i]]), reach);
        index = is_near ? index + 1 : node->after;
    }
    return reach;
}

/* The greatest or second greatest of the probes' gaps, or infinity. */
static double strand_gap(const spacer *s, const strand *own, double reach, double enough) {
    const strand_step *step = s->lines.steps.items + own->steps.first;
    double gaps[2] = {0, 0};
    double before = 0;
    reach = min(reach, MAX_GAP_BY_LENGTH * own->length);
    bool is_long = own->length > s->long_length;
    int probes = is_long ? LONG_PROBES : PROBES;
    for (int i = 0; i < probes && gaps[!is_long] < reach; i++) {
        double place = own->length * (i + 0.5) / probes;
        for (; before + distance(step->a, step->b) < place; step++)
            before += distance(step->a, step->b);
        double gap =
            probe_gap(s, step, lerp(step->a, step->b, clamp((place - before) / distance(step->a, step->b), 0, 1)),
                      reach, min(enough, reach));
        gaps[1] = max(min(gap, gaps[0]), gaps[1]);
        gaps[0] = max(gap, gaps[0]);
    }
    return gaps[!is_long] < reach ? gaps[!is_long] : INFINITY;
}

static void rank_class(spacer *s, const uint64_t *order, size_t count, double widest) {
    int rounds = ilogb(widest / s->narrowest) + 1;
    for (int round = 0; round <= rounds; round++) {
        double wanted = round < rounds ? ldexp(widest, -round) : 0;
        double reach = min(ldexp(widest, 1 - round), widest);
        for (size_t i = 0; i < count; i++) {
            uint32_t index = (uint32_t)order[i];
            if (s->is_admitted[index] || s->gaps[index] < wanted)
                continue;
            s->gaps[index] = min(strand_gap(s, &s->lines.strands.items[index], reach, wanted / 2), s->gaps[index]);
            if (s->gaps[index] >= wanted)
                admit(s, index);
        }
    }
}

/* Each class is spread before the next begins, or the roots of a thread would take the places of its crests. */
static void rank_strands(spacer *s, const uint64_t *order, double widest) {
    for (size_t first = 0, end = 0; first < s->lines.strands.count; first = end) {
        while (end < s->lines.strands.count && order[end] >> (32 + CLASS_SHIFT) == order[first] >> (32 + CLASS_SHIFT))
            end++;
        rank_class(s, order + first, end - first, widest);
    }
}

/* The classes are creases before other kinds, and convex before concave. Within each, long go before short, and equals
 * in their order across the model, so that a row of them is thinned evenly. */
static uint64_t *order_strands(const strand_list *lines, box3 bounds, arena *scratch) {
    size_t count = lines->strands.count;
    uint64_t *order = TAKE(scratch, uint64_t, count * 2);
    for (size_t i = 0; i < count; i++) {
        const strand *own = &lines->strands.items[i];
        box3 extent = box_empty();
        for (uint32_t k = 0; k < own->steps.count; k++)
            extent = box_join(extent, step_bounds(lines->steps.items, own->steps.first + k));
        double place = dot(sub(box_centre(extent), bounds.min), v3(0.31, 0.43, 0.26)) / box_diagonal(bounds);
        uint32_t shortness = (uint32_t)clamp(8 - ilogb(own->length / box_diagonal(bounds) + 1e-30), 0, 63);
        uint32_t class = (uint32_t)(own->kind != LINE_CREASE) << 1 | own->is_concave;
        order[i] = sort_key(class << CLASS_SHIFT | shortness << 20 | (uint32_t)clamp(place * 0xfffff, 0, 0xfffff), i);
    }
    sort_keys(order, order + count, count, CLASS_SHIFT + 2);
    return order;
}

static void store_lengths(const spacer *s, int field) {
    for (const strand_step *step = s->lines.steps.items; step != END_OF(s->lines.steps); step++)
        if (s->gaps[step->strand] < INFINITY)
            *step->record |= length_code(max(s->gaps[step->strand], s->narrowest)) << 8 * field;
}

/* For each node of the tree, the least and the greatest gap below `widest` among its lines. */
static interval *gather_gaps(const spacer *s, double widest, arena *scratch) {
    interval *ranges = TAKE(scratch, interval, s->tree.nodes.count);
    for (uint32_t index = (uint32_t)s->tree.nodes.count; index-- > 0;) {
        const bvh_node *node = &s->tree.nodes.items[index];
        interval range = {INFINITY, 0};
        for (uint32_t child = index + 1; child < node->after; child = s->tree.nodes.items[child].after)
            range = (interval){min(ranges[child].from, range.from), max(ranges[child].to, range.to)};
        for (uint32_t i = 0; node->after == index + 1 && i < node->count; i++) {
            double gap = s->gaps[s->lines.steps.items[s->tree.items[node->first + i]].strand];
            range = gap < widest ? (interval){min(gap, range.from), max(gap, range.to)} : range;
        }
        ranges[index] = range;
    }
    return ranges;
}

/* The least gap of any line that is nearer to a point than its own gap, or infinity. */
static double gap_near(const spacer *s, const interval *ranges, vec3 point, double reach) {
    double least = INFINITY;
    for (uint32_t index = 0; index < s->tree.nodes.count;) {
        const bvh_node *node = &s->tree.nodes.items[index];
        bool is_near = ranges[index].from < reach && box_comes_within(node->box, point, min(ranges[index].to, reach));
        for (uint32_t i = 0; is_near && node->after == index + 1 && i < node->count; i++) {
            const strand_step *step = &s->lines.steps.items[s->tree.items[node->first + i]];
            double gap = s->gaps[step->strand];
            if (gap >= reach || distance_to_segment(point, step->a, step->b) >= gap)
                continue;
            least = gap;
            reach = gap > s->narrowest ? gap * NEXT_CODE : 0;
        }
        index = is_near ? index + 1 : node->after;
    }
    return least;
}

/* The smooth silhouettes of a thread or a knurl go with the first of the lines among them. */
static void space_points(const spacer *s, scene_mesh *mesh, double widest, arena *scratch) {
    surface *shape = &mesh->shape;
    const interval *ranges = gather_gaps(s, widest, scratch);
    if (s->tree.nodes.count == 0 || ranges[0].from >= widest)
        return;
    bool *is_bent = TAKE_ZEROED(scratch, bool, shape->point_count);
    shape->point_gaps = TAKE_ZEROED(&mesh->memory, uint8_t, shape->point_count);
    for (uint32_t corner = 0; corner < shape->triangle_count * 3; corner++)
        is_bent[shape->corners[corner]] |= shape->classes[corner] == SHAPE_SMOOTH;
    for (uint32_t i = 0; i < shape->point_count; i++) {
        double gap = is_bent[i] ? gap_near(s, ranges, mesh->points[i], widest) : INFINITY;
        if (gap < widest)
            shape->point_gaps[i] = (uint8_t)length_code(max(gap, s->narrowest));
    }
}

/* Lines that mostly agree in their spacings pack well, so a gap that could never be the one to count is left out. */
static void drop_needless_gaps(const strand_list *lines) {
    for (const strand_step *step = lines->steps.items; step != END_OF(lines->steps); step++) {
        uint32_t alike = spacing_field(*step->record, SPACING_ALIKE);
        if (alike && alike <= spacing_field(*step->record, SPACING_ANY) + NEEDLESS_CODES)
            *step->record &= ~(0xffU << 8 * SPACING_ANY);
    }
}

void space_lines(scene_mesh *mesh, spacing_limits limits, double scale) {
    arena scratch = tool_arena();
    mesh->shape.spacings = TAKE_ZEROED(&mesh->memory, uint32_t, (size_t)mesh->shape.triangle_count * 3);
    spacer s = {.lines = find_strands(mesh, &scratch),
                .long_length = LONG_STRAND * limits.line_gap / scale,
                .narrowest = limits.narrowest / scale};
    size_t count = s.lines.strands.count;
    const uint64_t *order = order_strands(&s.lines, mesh->bounds, &scratch);
    s.tree = bvh_build(&scratch, s.lines.steps.count, step_bounds, s.lines.steps.items);
    s.places = TAKE(&scratch, uint32_t, s.lines.steps.count);
    s.gaps = TAKE(&scratch, double, count);
    for (uint32_t i = 0; i < s.lines.steps.count; i++)
        s.places[s.tree.items[i]] = i;
    for (int field = SPACING_ANY; field <= SPACING_ALIKE; field++) {
        s.wants_alike = field == SPACING_ALIKE;
        s.has_admitted = TAKE_ZEROED(&scratch, bool, s.tree.nodes.count);
        s.is_admitted = TAKE_ZEROED(&scratch, bool, count);
        /* Those that no line at all has crowded out need not be tried again. */
        for (uint32_t i = 0; i < count; i++) {
            if (s.wants_alike && s.gaps[i] == INFINITY)
                admit(&s, i);
            s.gaps[i] = INFINITY;
        }
        rank_strands(&s, order, limits.line_gap / scale);
        store_lengths(&s, field);
    }
    drop_needless_gaps(&s.lines);
    space_points(&s, mesh, limits.point_gap / scale, &scratch);
    for (size_t i = 0; i < count; i++)
        s.gaps[i] = s.lines.strands.items[i].network_size < limits.detail / scale
                        ? s.lines.strands.items[i].network_size
                        : INFINITY;
    store_lengths(&s, SPACING_SIZE);
    arena_free(&scratch);
}

spacing_limits find_spacing_limits(const scene *source) {
    double size = box_diagonal(source->bounds);
    assert(size > 0);
    box3 exploded = source->bounds;
    for (const scene_part *part = source->parts.items; part != END_OF(source->parts); part++)
        if (part->mesh != NONE)
            exploded = box_join(exploded, box_moved(part->bounds, part->explosion));
    double spread =
        ldexp(size, (int)clamp(ilogb(box_diagonal(exploded) / size / FIRST_DOUBLING) + 1, 0, MAX_DOUBLINGS));
    return (spacing_limits){WIDEST_GAP * spread, WIDEST_POINT_GAP * spread, LARGEST_DETAIL * size,
                            NARROWEST_GAP * size};
}
