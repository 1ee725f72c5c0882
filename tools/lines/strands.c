#include "tools/lines/strands.h"

#include "format/base/sets.h"
#include "tools/lines/features.h"

/* A strand ends at a corner sharper than 50 degrees, which no tessellated curve has. */
#define MIN_TURN_COSINE 0.64
/* It also ends after a little more than a full turn, so that a circle is one strand, and a thread one for each turn. */
#define MAX_WINDING (2.05 * PI)

typedef struct {
    scene_mesh *mesh;
    arena *memory;
    strand_list made;
    index_array edges; /* half-edges with a line */
    buckets ends;      /* at each point, 2 * place in `edges` + end */
    bool *used;
    double winding;
} strander;

static void add_step(strander *s, strand_step step, strand kind, bool goes_on) {
    strand_list *made = &s->made;
    if (goes_on) {
        const strand_step *last = END_OF(made->steps) - 1;
        s->winding += distance(unit(sub(last->b, last->a)), unit(sub(step.b, step.a)));
    }
    if (!goes_on || s->winding > MAX_WINDING) {
        kind.steps.first = (uint32_t)made->steps.count;
        PUSH(s->memory, made->strands, kind);
        s->winding = 0;
    }
    step.strand = (uint32_t)made->strands.count - 1;
    made->strands.items[step.strand].steps.count++;
    made->strands.items[step.strand].length += distance(step.a, step.b);
    PUSH(s->memory, made->steps, step);
}

static uint32_t end_point(const strander *s, uint32_t end) {
    uint32_t corner = s->edges.items[end / 2];
    return s->mesh->shape.corners[end % 2 ? next_corner(corner) : corner];
}

static vec3 heading_from(const strander *s, uint32_t end) {
    return unit(sub(s->mesh->points[end_point(s, end ^ 1)], s->mesh->points[end_point(s, end)]));
}

/* The end at which another edge goes straightest on from this one, if this is also the straightest from that. */
static uint32_t *pair_ends(const strander *s, size_t count) {
    const uint8_t *classes = s->mesh->shape.classes;
    uint32_t *onward = TAKE(s->memory, uint32_t, count);
    for (uint32_t end = 0; end < count; end++) {
        const uint32_t *start = s->ends.starts + end_point(s, end);
        vec3 heading = heading_from(s, end);
        double min_cosine = MIN_TURN_COSINE;
        onward[end] = NONE;
        for (uint32_t i = start[0]; i < start[1] && i < start[0] + 8; i++) {
            uint32_t other = s->ends.items[i];
            bool is_like = other != end && class_line(classes[s->edges.items[other / 2]]) ==
                                               class_line(classes[s->edges.items[end / 2]]);
            double cosine = is_like ? -dot(heading, heading_from(s, other)) : -1;
            if (cosine > min_cosine)
                onward[end] = other;
            min_cosine = max(cosine, min_cosine);
        }
    }
    for (uint32_t end = 0; end < count; end++)
        if (onward[end] != NONE && onward[onward[end]] != end)
            onward[end] = NONE;
    return onward;
}

static void add_edge(strander *s, uint32_t end, double network_size, bool goes_on) {
    const surface *shape = &s->mesh->shape;
    uint32_t corner = s->edges.items[end / 2];
    vec3 left = triangle_normal(s->mesh, corner / 3);
    vec3 right = triangle_normal(s->mesh, shape->twins[corner] / 3);
    strand kind = {.kind = class_line(shape->classes[corner]),
                   .network_size = network_size,
                   .is_concave = is_concave_edge(left, right, heading_from(s, end & ~1U))};
    add_step(s,
             (strand_step){s->mesh->points[end_point(s, end)],
                           s->mesh->points[end_point(s, end ^ 1)],
                           {narrow(left), narrow(right)},
                           &shape->spacings[corner],
                           0},
             kind, goes_on);
}

/* For each edge. */
static double *measure_networks(const strander *s) {
    size_t count = s->edges.count;
    uint32_t *networks = sets_create(s->memory, count);
    for (uint32_t end = 0; end < count * 2; end++)
        join_sets(networks, end / 2, s->ends.items[s->ends.starts[end_point(s, end)]] / 2);
    size_t network_count = number_sets(networks, count);
    box3 *bounds = TAKE(s->memory, box3, network_count);
    double *sizes = TAKE(s->memory, double, count);
    for (size_t i = 0; i < network_count; i++)
        bounds[i] = box_empty();
    for (uint32_t end = 0; end < count * 2; end++)
        bounds[networks[end / 2]] = box_with(bounds[networks[end / 2]], s->mesh->points[end_point(s, end)]);
    for (size_t i = 0; i < count; i++)
        sizes[i] = max_component(box_size(bounds[networks[i]]));
    return sizes;
}

static void add_edges(strander *s) {
    const surface *shape = &s->mesh->shape;
    for (uint32_t i = 0; i < shape->edge_count; i++)
        if (class_has_line(shape->classes[shape->edges[i]]) && shape->twins[shape->edges[i]] != NONE)
            PUSH(s->memory, s->edges, shape->edges[i]);
    size_t count = s->edges.count * 2;
    uint32_t *homes = TAKE(s->memory, uint32_t, count);
    for (uint32_t end = 0; end < count; end++)
        homes[end] = end_point(s, end);
    s->ends = fill_buckets(s->memory, homes, count, shape->point_count);
    s->used = TAKE_ZEROED(s->memory, bool, s->edges.count);
    const uint32_t *onward = pair_ends(s, count);
    const double *network_sizes = measure_networks(s);
    /* Open runs first, from their ends; then closed ones. */
    for (size_t i = 0; i < count * 2; i++) {
        uint32_t start = (uint32_t)(i < count ? i : i - count);
        for (uint32_t end = start; (i >= count || onward[start] == NONE) && end != NONE && !s->used[end / 2];
             end = onward[end ^ 1]) {
            s->used[end / 2] = true;
            add_edge(s, end, network_sizes[end / 2], end != start);
        }
    }
}

strand_list find_strands(scene_mesh *mesh, arena *memory) {
    strander s = {.mesh = mesh, .memory = memory};
    add_edges(&s);
    for (exact_curve *curve = mesh->curves.items; curve != END_OF(mesh->curves); curve++) {
        if (curve->record.kind != LINE_ROUND)
            continue;
        strand_step step = {
            curve->a,
            curve->b,
            {narrow(widen_bytes(curve->record.sides[0][0])), narrow(widen_bytes(curve->record.sides[0][1]))},
            &curve->record.spacing,
            0};
        add_step(
            &s, step,
            (strand){.kind = (line_kind)curve->record.kind, .network_size = INFINITY, .is_concave = curve->is_concave},
            curve != mesh->curves.items && curve[-1].record.kind == LINE_ROUND &&
                distance_squared(curve[-1].b, curve->a) == 0);
    }
    return s.made;
}
