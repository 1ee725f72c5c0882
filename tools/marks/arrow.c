#include "tools/marks/arrow.h"

/* An arrow has weight 1 for a part of this many type sizes across, and stays within these bounds. */
#define USUAL_PART 9.0
#define LIGHTEST 0.72
#define HEAVIEST 1.3
/* In type sizes: from an arrow's middle line to words beside it, and to the start of a leader. Each further gap is
 * this many times the one before. */
#define WORD_GAP 0.9
#define LEADER_GAP 0.45
#define GAP_GROWTH 1.35
#define LEADER_COST 50.0
enum { WORD_SIDES = 24, WORD_GAPS = 11 };

typedef struct {
    const burin_figure *figure;
    arrow *made;
    vec3 side;
} measuring;

static void measure_vertex(void *context, spot vertex) {
    const measuring *m = context;
    arrow *a = m->made;
    vec3 from_origin = sub(posed_point(m->figure, vertex), posed_point(m->figure, a->origin));
    double along = dot(from_origin, a->direction);
    a->along = (interval){min(along, a->along.from), max(along, a->along.to)};
    a->radius = max(norm(reject(from_origin, a->direction)), a->radius);
    a->breadth = max(fabs(dot(from_origin, m->side)), a->breadth);
}

static uint32_t largest_part(const burin_figure *figure, const index_array *parts) {
    uint32_t largest = parts->items[0];
    for (size_t i = 1; i < parts->count; i++)
        if (box_diagonal(figure->poses[parts->items[i]].bounds) > box_diagonal(figure->poses[largest].bounds))
            largest = parts->items[i];
    return largest;
}

/* A part that stands off goes back the way that it came, whatever its joint. */
static void follow_pose(arrow *a, const mark *about, const pose *posed) {
    vec3 leg = norm(posed->departure) > 0 ? posed->departure : posed->goal;
    if (about->form == FORM_STRAIGHT_ARROW && is_auto(about->settings.direction.x) && norm(leg) > 0)
        a->direction = unit(scale(leg, -1));
    a->travel = max(-dot(leg, a->direction), 0);
}

arrow *look_at_arrow(sighted_mark *item, const sight *seen, arena *memory) {
    const mark *about = item->about;
    const burin_figure *figure = seen->figure;
    arrow *a = item->state = TAKE_ZEROED(memory, arrow, 1);
    a->direction = about->direction;
    item->fitness = 1 + is_pictorial(seen);
    if (about->point_count) {
        a->origin = about->points[0];
        if (about->point_count == 1)
            follow_pose(a, about, &figure->poses[a->origin.part]);
        return a;
    }
    uint32_t part = largest_part(figure, &item->parts);
    follow_pose(a, about, &figure->poses[part]);
    bool is_on_joint = !is_auto(about->axis_point.x) && norm(cross(a->direction, about->direction)) < 0.1;
    vec3 middle = box_centre(bounds_of_parts(figure->source, &item->parts));
    a->origin = (spot){part, is_on_joint ? sub(middle, reject(sub(middle, about->axis_point), a->direction)) : middle};
    a->along = (interval){INFINITY, -INFINITY};
    visit_spots(figure->source, &item->parts, measure_vertex,
                &(measuring){figure, a, unit(cross(a->direction, seen->view.toward))});
    leader_end ends[MAX_LEADER_ENDS];
    a->is_unseen = true;
    for (size_t i = 0; i < item->parts.count; i++)
        a->is_unseen &= seen->areas[item->parts.items[i]] == 0;
    a->is_unseen = a->is_unseen && find_leader_ends(seen, &item->parts, ends) && ends[0].is_hidden;
    if (a->is_unseen) {
        item->fitness = 0;
        item->absence = "its part is hidden";
    }
    return a;
}

bool prepare_arrow(sighted_mark *item, const canvas *on) {
    arrow *a = item->state;
    double across = max(a->along.to - a->along.from, 2 * a->radius) * on->view.scale / type_size(item, on);
    a->weight = item->about->point_count ? 1 : clamp(sqrt(across / USUAL_PART), LIGHTEST, HEAVIEST);
    a->words = set_mark_text(item, on, item->about->settings.text, false);
    bool is_free = a->words.lines.count && is_auto(item->about->settings.position.x);
    bool is_in =
        is_in_picture(on, a->origin) || (item->about->point_count == 2 && is_in_picture(on, item->about->points[1]));
    item->word_ways = is_free ? WORD_PLACES * WORD_SIDES * WORD_GAPS : 0;
    return is_in;
}

/* Words that stand further off get a leader. */
bool add_arrow_words(draft *made, const spot near[WORD_PLACES]) {
    const arrow *a = made->item->state;
    size_t way = made->word_way;
    vec2 given = given_position(made->item, made->on, half_size(&a->words, made->size));
    if (!is_auto(given.x))
        add_text_beside(made, &a->words, end_pinned(made->on, near[0], given), v2(0, 0), 0);
    if (way == NO_WAY)
        return true;
    size_t place = take_digit(&way, WORD_PLACES);
    double angle = 2 * PI * (double)take_digit(&way, WORD_SIDES) / WORD_SIDES;
    vec2 side = v2(cos(angle), sin(angle));
    double gap = (way ? 2 * pow(GAP_GROWTH, (double)way) : WORD_GAP) * made->size;
    annotation_end start = end_at(near[place], 0);
    for (size_t i = 0; i < made->strokes.count; i++)
        made->strokes.items[i].shuns_own_text = true;
    add_text_beside(made, &a->words, start, side, gap);
    if (way > 0)
        add_thin_line(made, SORT_LEADER, "leader", nudged(start, scale2(side, LEADER_GAP * made->size)),
                      nudged(start, scale2(side, gap - 0.3 * made->size)));
    return charge(made, 5.0 * (double)place + (way ? LEADER_COST + gap : 0));
}
