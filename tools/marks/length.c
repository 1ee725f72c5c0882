/* Dimensions of length: between two points, and over whole parts. */
#include "tools/marks/span.h"

/* A vertex that is no further than this many tolerances from a face of the bounds touches that face. */
#define TOUCHING 3.0
/* One that is within this share of their size from a corner stands for the corner, so that a chamfer does not double
 * the extension lines that meet there. */
#define AT_CORNER 0.012
#define MOVED_APART "its parts have moved apart"
enum { BOX_EDGES = 4 };

typedef struct {
    span spans[BOX_EDGES];
    size_t span_count;
    double length, error;
    text_block words;
} length_state;

static bool move_alike(const burin_figure *figure, uint32_t part, uint32_t other) {
    return distance(figure->poses[part].offset, figure->poses[other].offset) <= figure_tolerance(figure);
}

/* A sheet gives a length to a view that shows it true. */
static void judge_view(sighted_mark *item, const sight *seen, const span *measured) {
    vec3 posed = posed_point(seen->figure, measured->ends[0]);
    double share = share_seen(&seen->view, posed, measured->along);
    item->fitness = share < END_ON ? 0 : share + 2 * (share > 0.999) - 0.4 * is_pictorial(seen);
    item->fitness = share < END_ON ? 0 : max(item->fitness, 0.01);
}

static void look_at_length(sighted_mark *item, const sight *seen, arena *memory) {
    const mark *about = item->about;
    length_state *l = item->state = TAKE_ZEROED(memory, length_state, 1);
    double length = dot(sub(about->points[1].point, about->points[0].point), about->direction);
    l->spans[l->span_count++] =
        (span){{about->points[0], about->points[1]}, .along = scale(about->direction, length < 0 ? -1 : 1)};
    l->length = fabs(length);
    if (!move_alike(seen->figure, about->points[0].part, about->points[1].part)) {
        item->absence = MOVED_APART;
        return;
    }
    judge_view(item, seen, &l->spans[0]);
    item->absence = item->fitness > 0 ? NULL : "it is seen end on";
    for (int i = 0; i < 2; i++)
        item->fitness *= is_in_plain_sight(seen, posed_point(seen->figure, about->points[i])) ? 1 : 0.9;
}

typedef struct {
    const burin_figure *figure;
    int axis;
    box3 bounds;
    double slack;
    length_state *found;
    double gaps[BOX_EDGES][2];
} witness_search;

static void bound_vertex(void *context, spot vertex) {
    witness_search *s = context;
    s->bounds = box_with(s->bounds, vertex.point);
}

/* For each edge of the bounds along the axis, the vertex at either end that is nearest to it. */
static void offer_witness(void *context, spot vertex) {
    witness_search *s = context;
    for (int end = 0; end < 2; end++) {
        if (fabs(component(sub(vertex.point, end ? s->bounds.max : s->bounds.min), s->axis)) > s->slack)
            continue;
        bool is_cut_away = !is_kept(s->figure, &s->figure->poses[vertex.part], posed_point(s->figure, vertex));
        for (int edge = 0; edge < BOX_EDGES; edge++) {
            int corner = end << s->axis | (edge & 1) << (s->axis + 1) % 3 | (edge >> 1) << (s->axis + 2) % 3;
            double gap =
                distance(vertex.point, box_corner(s->bounds, corner)) + (is_cut_away ? box_diagonal(s->bounds) : 0);
            if (gap < s->gaps[edge][end]) {
                s->gaps[edge][end] = gap;
                s->found->spans[edge].ends[end] =
                    (spot){vertex.part,
                           gap < AT_CORNER * box_diagonal(s->bounds) ? box_corner(s->bounds, corner) : vertex.point};
            }
        }
    }
}

/* The plate's summary has the whole model's size exactly, where its vertices are rounded. */
static void measure_extent(length_state *l, const plate *source, box3 bounds, int axis) {
    const plate_summary *summary = source->summary.items;
    double whole = component(box_size(summary->bounds), axis);
    l->length = component(box_size(bounds), axis);
    l->error = 2 * summary->tolerance;
    if (fabs(l->length - whole) <= l->error) {
        l->length = whole;
        l->error = 0;
    }
}

static void look_at_extent(sighted_mark *item, const sight *seen, arena *memory) {
    const burin_figure *figure = seen->figure;
    length_state *l = item->state = TAKE_ZEROED(memory, length_state, 1);
    for (size_t i = 0; i < item->parts.count; i++)
        item->absence = move_alike(figure, item->parts.items[0], item->parts.items[i]) ? item->absence : MOVED_APART;
    if (item->absence)
        return;
    witness_search s = {figure, largest_axis(item->about->direction), box_empty(), TOUCHING * figure_tolerance(figure),
                        .found = l};
    for (l->span_count = 0; l->span_count < BOX_EDGES; l->span_count++) {
        l->spans[l->span_count] = (span){.along = item->about->direction, .is_trimmed = true};
        s.gaps[l->span_count][0] = s.gaps[l->span_count][1] = INFINITY;
    }
    visit_spots(figure->source, &item->parts, bound_vertex, &s);
    if (!(component(box_size(s.bounds), s.axis) > 2 * s.slack))
        return;
    visit_spots(figure->source, &item->parts, offer_witness, &s);
    measure_extent(l, figure->source, s.bounds, s.axis);
    judge_view(item, seen, &l->spans[0]);
    if (item->fitness == 0 && item->about->settings.along)
        item->absence = "it is seen end on";
}

static size_t prepare_length(sighted_mark *item, const canvas *on) {
    length_state *l = item->state;
    if (!is_in_picture(on, l->spans[0].ends[0]) || !is_in_picture(on, l->spans[0].ends[1]))
        return 0;
    l->words = set_value(item, on, "", l->length, l->error);
    return l->span_count * span_ways(item);
}

static bool draw_length(draft *made, size_t way) {
    const length_state *l = made->item->state;
    const span *measured = &l->spans[take_digit(&way, l->span_count)];
    return draw_span(made, measured, &l->words, way);
}

const form_methods length_form = {look_at_length, prepare_length, draw_length};
const form_methods extent_form = {look_at_extent, prepare_length, draw_length};
