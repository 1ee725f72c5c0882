/* A note: words, a short level shoulder, and a slanting leader. As in ISO 128-22, the leader ends in a dot within an
 * outline and in an arrowhead on one. An open dot stands for a hidden place, as it does for a balloon. */
#include "tools/marks/draft.h"

/* In type sizes. */
#define SHOULDER 0.8
#define TEXT_GAP 0.3
#define SHORTEST_LEADER 1.9
#define COLUMN_PITCH 1.2
/* A leader that is nearly level or upright looks like an edge of the drawing, or like a slip. */
#define FLAT_COST 30.0
#define STEEP_COST 60.0

typedef struct {
    leader_end ends[MAX_LEADER_ENDS];
    size_t end_count;
    bool is_on_edge;
    vec2 pixels[MAX_LEADER_ENDS]; /* NaN outside the picture */
    text_block words;
    place_grid grid;
} note;

static void look_at_note(sighted_mark *item, const sight *seen, arena *memory) {
    note *n = item->state = TAKE_ZEROED(memory, note, 1);
    if (item->about->point_count) {
        vec3 posed = posed_point(seen->figure, item->about->points[0]);
        n->ends[n->end_count++] = (leader_end){item->about->points[0], is_behind_something(seen, posed)};
        n->is_on_edge = inset_of(seen, pixel_of(&seen->view, posed)) < 1;
    } else {
        n->end_count = find_leader_ends(seen, &item->parts, n->ends);
    }
    item->fitness = n->ends[0].is_hidden ? 0.1 : 1 + is_pictorial(seen);
}

static const char *name_of_subject(const sighted_mark *item, const burin_figure *figure, uint32_t part) {
    const plate *source = figure->source;
    uint32_t root = unit_of(source, part);
    for (const subject *one = item->about->subjects.items; one != END_OF(item->about->subjects); one++)
        for (size_t i = 0; i < one->parts.count; i++)
            root = one->parts.items[i] == part ? one->root : root;
    if (root == unit_of(source, part) && figure->poses[part].label)
        return figure->poses[part].label;
    const char *label =
        source->units.count && root == unit_of(source, part) ? plate_text(source, source->units.items[root].label) : "";
    return label[0] ? label : plate_text(source, source->parts.items[root].name);
}

static size_t prepare_note(sighted_mark *item, const canvas *on) {
    note *n = item->state;
    const mark_settings *s = &item->about->settings;
    bool is_seen = false;
    for (size_t i = 0; i < n->end_count; i++) {
        bool is_in = is_in_picture(on, n->ends[i].place);
        n->pixels[i] = is_in ? pixel_of_spot(on, n->ends[i].place) : v2(NAN, NAN);
        is_seen |= is_in;
    }
    n->words =
        set_mark_text(item, on, s->text[0] ? s->text : name_of_subject(item, on->figure, n->ends[0].place.part), false);
    n->grid = make_grid(on, scale2(v2(COLUMN_PITCH, LINE_PITCH * 0.56), type_size(item, on)));
    return !is_seen ? 0 : is_auto(s->position.x) ? n->grid.columns * n->grid.rows : 1;
}

static double leader_cost(vec2 from, vec2 to, double shortest) {
    double length = distance2(from, to);
    double sine = fabs(to.y - from.y) / length;
    return length < shortest ? INFINITY
                             : length + FLAT_COST * max(1 - sine / 0.4, 0) + STEEP_COST * max(sine - 0.92, 0) / 0.08;
}

static size_t best_end(const note *n, vec2 elbow, double shortest, double *cost) {
    size_t best = 0;
    *cost = INFINITY;
    for (size_t i = 0; i < n->end_count; i++) {
        double own = leader_cost(n->pixels[i], elbow, shortest);
        best = own < *cost ? i : best;
        *cost = min(own, *cost);
    }
    return best;
}

static void add_leader(draft *made, const note *n, leader_end end, annotation_end elbow) {
    if (!n->is_on_edge || end.is_hidden) {
        add_dotted_leader(made, end, elbow);
        return;
    }
    add_thin_line(made, SORT_LEADER, "leader", end_at(end.place, HEAD_LENGTH * made->size / 2), elbow);
    add_head(made, end_at(end.place, 0), elbow, HEAD_LENGTH * made->size, HEAD_WIDTH * made->size);
}

static bool draw_note(draft *made, size_t way) {
    const note *n = made->item->state;
    double size = made->size;
    vec2 half = half_size(&n->words, size);
    vec2 given = given_position(made->item, made->on, half);
    bool is_free = is_auto(given.x);
    vec2 elbow = is_free ? take_place(&n->grid, &way) : v2(given.x, given.y - half.y + LINE_PITCH * size / 2);
    double cost;
    size_t end = best_end(n, elbow, is_free ? SHORTEST_LEADER * size : 0, &cost);
    if (is_free && !charge(made, cost))
        return false;
    double side = elbow.x < n->pixels[end].x ? -1 : 1;
    if (!is_free)
        elbow.x -= side * (half.x + (SHOULDER + TEXT_GAP) * size);
    made->column = is_free ? side * (elbow.x + 1e6) : NAN;
    annotation_end corner = end_pinned(made->on, n->ends[end].place, elbow);
    add_text(made, &n->words, side > 0 ? ALIGN_LEFT : ALIGN_RIGHT,
             nudged(corner, v2(side * (SHOULDER + TEXT_GAP) * size, 0)), corner);
    add_thin_line(made, SORT_LEADER, "leader", corner, nudged(corner, v2(side * SHOULDER * size, 0)));
    add_leader(made, n, n->ends[end], corner);
    return true;
}

const form_methods note_form = {look_at_note, prepare_note, draw_note};
