#include "tools/marks/blots.h"

/* In type sizes: a line of text as a blot, with its accents and descenders, and how far its ends are drawn in. */
#define TEXT_RADIUS 0.62
#define TEXT_ROUNDING 0.25
/* In type sizes: the clear paper that text, an inset and a dimension's line want round them. ISO 129 asks for 10 mm. */
#define TEXT_CLEARANCE 0.6
#define INSET_CLEARANCE 1.0
#define MEASURE_CLEARANCE 2.2
/* In pixels: between samples along a blot; how near an edge of the drawing counts as on it; the least from the
 * picture's edge; and the widest of the gaps below. */
#define SAMPLE_PITCH 5.0
#define ON_EDGE 2.0
#define EDGE_CLEARANCE 2.0
#define WIDEST_GAP 14.0
/* For each pixel by which the picture must grow. */
#define GROWTH_COST 0.3
/* For shrinking the drawing to nothing. Words cost less, since several share one margin. */
#define LOSS_COST 350.0
#define INSET_LOSS_COST 2200.0
enum { MAX_SAMPLES = 64, INSET_SAMPLES = 19 };

/* What it costs when two sorts come within a gap of each other. The earlier sort comes first. */
static const struct {
    double cost, gap;
} meetings[STROKE_SORTS][STROKE_SORTS] = {
    [SORT_TEXT] = {{3 * RUINOUS, 2}, {3 * RUINOUS, 4}, {3000, 3}, {700, 3}, {2500, 2}, {2500, 2}, {2000, 2}},
    [SORT_INSET] = {[SORT_INSET] = {3 * RUINOUS, 10}, {3000, 4}, {3000, 8}, {2500, 6}, {2500, 8}, {2000, 4}},
    [SORT_ARROW] = {[SORT_ARROW] = {400, 3}, {0, 0}, {200, 2}, {200, 3}, {100, 2}},
    [SORT_REGION] = {[SORT_LEADER] = {60, 0}, {100, 0}, {20, 0}},
    [SORT_LEADER] = {[SORT_LEADER] = {700, 4}, {400, 3}, {150, 3}},
    [SORT_MEASURE] = {[SORT_MEASURE] = {450, WIDEST_GAP}, {150, 1}},
    [SORT_EXTENSION] = {[SORT_EXTENSION] = {12, 0}}};

static void draw_in(blot *own, double by) {
    vec2 step = scale2(unit2(sub2(own->b, own->a)), min(by, distance2(own->a, own->b) / 2));
    own->a = add2(own->a, step);
    own->b = sub2(own->b, step);
}

blot blot_of(const burin_figure *figure, const page_mark *drawn, stroke_sort sort) {
    blot own = {drawn->at, drawn->to, max(drawn->width, drawn->shape == MARK_WEDGE ? drawn->size : 0) / 2,
                .sort = sort};
    if (drawn->shape == MARK_TEXT) {
        page_mark backing = backing_of(figure, drawn);
        vec2 more = scale2(v2(cos(drawn->angle), sin(drawn->angle)), (TEXT_MIDDLE - TEXT_ROUNDING) * drawn->size);
        own = (blot){sub2(backing.at, more), add2(backing.to, more), TEXT_RADIUS * drawn->size, .sort = sort};
    } else if (drawn->shape == MARK_WEDGE) {
        draw_in(&own, 0.7 * own.radius);
    } else if (drawn->shape != MARK_LINE) {
        own = (blot){drawn->at, drawn->at, drawn->size, .sort = sort};
    }
    own.bounds = box_grown(box_with(box_at(lift(own.a)), lift(own.b)), own.radius);
    /* Dimensions in a chain meet head to head. */
    if (sort == SORT_MEASURE)
        draw_in(&own, WIDEST_GAP / 4);
    return own;
}

static vec2 sample_at(const canvas *on, vec2 pixel) {
    const projection *grid = &on->seen->view;
    return add2(grid->centre, scale2(sub2(pixel, on->view.centre), grid->scale / on->view.scale));
}

/* Of some points, each a share from 0 to 1. */
typedef struct {
    double covered, on_edges; /* those on the drawing, and on its edges */
    double crowded, worst;    /* by how much of the wanted clearance they fall short: on average, and at most */
} coverage;

/* Returns by how much its clearance exceeds what is wanted. */
static double add_sample(const canvas *on, vec2 pixel, double radius, double wanted, double weight, coverage *sum) {
    double pixels = on->view.scale / on->seen->view.scale;
    vec2 at = sample_at(on, pixel);
    double clearance = clearance_of(on->seen, at) * pixels - radius;
    double shortfall = clamp(1 - clearance / wanted, 0, 1);
    sum->crowded += weight * shortfall;
    sum->worst = max(shortfall, sum->worst);
    if (clearance <= 0) {
        sum->covered += weight;
        sum->on_edges += weight * (inset_of(on->seen, at) * pixels < radius + ON_EDGE);
    }
    return clearance - wanted;
}

static coverage cover_along(const canvas *on, const blot *own, double wanted) {
    coverage sum = {0};
    int count = (int)clamp(distance2(own->a, own->b) / SAMPLE_PITCH, 2, MAX_SAMPLES);
    double pitch = distance2(own->a, own->b) / (count - 1);
    for (int i = 0; i < count; i++) {
        double spare = add_sample(on, lerp2(own->a, own->b, i / (count - 1.0)), own->radius, wanted, 1.0 / count, &sum);
        i += (int)clamp(spare / pitch, 0, count); /* the next samples are clear too */
    }
    return sum;
}

/* Samples lie on a spiral, each for an equal share of the disc. */
static double cost_of_inset(const canvas *on, const blot *own, double wanted) {
    coverage whole = {0};
    coverage sum = {0};
    add_sample(on, own->a, own->radius, wanted, 1, &whole);
    for (int i = 0; i < INSET_SAMPLES && whole.covered > 0; i++) {
        vec2 way = scale2(v2(cos(2.4 * i), sin(2.4 * i)), own->radius * 0.85 * sqrt((i + 0.5) / INSET_SAMPLES));
        add_sample(on, add2(own->a, way), own->radius / 4, wanted, 1.0 / INSET_SAMPLES, &sum);
    }
    return 200 * whole.worst + 700 * whole.covered + 2500 * sum.covered + 1500 * sum.on_edges;
}

static bool leaves_disc(const canvas *on, const blot *own) {
    vec2 middle = v2(on->view.width / 2, on->view.height / 2);
    return max(distance2(own->a, middle), distance2(own->b, middle)) + own->radius + 2 * EDGE_CLEARANCE > middle.x;
}

double cost_on_drawing(const canvas *on, const blot *own, double type_size) {
    if (on->is_round && leaves_disc(on, own))
        return RUINOUS;
    if (own->sort == SORT_TRIM || own->sort == SORT_REGION)
        return 0;
    if (own->sort == SORT_INSET)
        return cost_of_inset(on, own, INSET_CLEARANCE * type_size);
    coverage c = cover_along(on, own, (own->sort == SORT_MEASURE ? MEASURE_CLEARANCE : TEXT_CLEARANCE) * type_size);
    double length = distance2(own->a, own->b);
    switch (own->sort) {
    case SORT_TEXT:
        return 90 * c.worst + (c.covered > 0 ? 600 : 0) + 400 * c.covered + 700 * c.on_edges;
    case SORT_MEASURE:
        return 130 * c.worst + 250 * c.crowded + 400 * c.covered;
    case SORT_ARROW:
        return length * (0.35 * c.covered + 1.0 * c.on_edges);
    case SORT_LEADER:
        return length * (0.7 * c.covered + 2.2 * c.on_edges);
    default:
        return length * (0.4 * c.covered + 0.6 * c.on_edges);
    }
}

bool touches_drawing(const canvas *on, const blot *own) {
    return cover_along(on, own, 1).covered > 0;
}

double cost_at_edge(const canvas *on, box3 bounds, bool is_inset) {
    const projection *view = &on->view;
    double beyond[4] = {-bounds.min.x, -bounds.min.y, bounds.max.x - view->width, bounds.max.y - view->height};
    double slack[4] = {view->width - on->drawing.max.x, view->height - on->drawing.max.y, on->drawing.min.x,
                       on->drawing.min.y};
    bool may_grow = on->may_grow && !on->seen->is_cropped;
    double cost = 0;
    for (int side = 0; side < 4; side++) {
        double growth = max(beyond[side] + on->margin, 0);
        cost += GROWTH_COST * growth * (1 + 4 * growth / max(view->width, view->height));
        /* The drawing can move over into what is free on its other side, and only then shrinks. */
        double loss = max(growth - max(slack[side] - on->margin, 0), 0) / (side % 2 ? view->height : view->width);
        cost += may_grow ? loss * (is_inset ? INSET_LOSS_COST : LOSS_COST) : 0;
        if (!may_grow && beyond[side] > -EDGE_CLEARANCE)
            cost += RUINOUS + 60 * (beyond[side] + EDGE_CLEARANCE);
    }
    return cost;
}

static double distance_to_spine(vec2 point, const blot *own) {
    return distance_to_segment(lift(point), lift(own->a), lift(own->b));
}

static bool lies_across(const blot *one, const blot *other) {
    vec2 along = sub2(other->b, other->a);
    return cross2(along, sub2(one->a, other->a)) * cross2(along, sub2(one->b, other->a)) < 0;
}

double gap_between(const blot *one, const blot *other) {
    double between = lies_across(one, other) && lies_across(other, one)
                         ? 0
                         : min(min(distance_to_spine(one->a, other), distance_to_spine(one->b, other)),
                               min(distance_to_spine(other->a, one), distance_to_spine(other->b, one)));
    return between - one->radius - other->radius;
}

/* Lines that only come near each other cost less than those that cross. */
double cost_of_meeting(const blot *one, const blot *other) {
    if (one->sort > other->sort)
        return cost_of_meeting(other, one);
    double cost = meetings[one->sort][other->sort].cost;
    double wanted = meetings[one->sort][other->sort].gap;
    if (cost == 0 || !boxes_meet(box_grown(one->bounds, wanted), other->bounds))
        return 0;
    double gap = gap_between(one, other);
    return gap >= wanted ? 0 : gap > 0 && one->sort != SORT_MEASURE ? min(cost / 4, 900) : cost;
}
