/* A detail: a round inset, a thin ring round the place that it shows, and a line between the two. */
#include "tools/marks/draft.h"

#include <string.h>

/* The inset's radius is this share of the drawing's longer side, within these bounds. */
#define INSET_SHARE 0.135
#define SMALLEST_INSET 44.0
#define LARGEST_INSET 160.0
/* For a large part it grows by up to this factor to reach the usual scale, and then shows less than all of it. */
#define INSET_GROWTH 1.35
#define USUAL_SCALE 2.0
#define LEAST_SCALE 1.6
#define POINT_SCALE 3.0
#define WIDENING 1.22
/* Of a part's radius: the ring round it, and the most that is taken to show its hole too. */
#define PART_SURROUND 1.14
#define HOLE_SURROUND 6.0
/* A hole is often seen only at its far end, which may be so many times as far from the part. */
#define HIDDEN_MOUTH_COST 2.0
/* Of a part's size. */
#define LEAST_SEEN 0.15
/* In bytes. A longer label is a caption, and not a count or a letter. */
#define LONGEST_BOLD 6
/* In type sizes. */
#define RIM_WIDTH 0.12
#define SMALLEST_RING 0.3
#define SHORTEST_TIE 1.2
#define LABEL_GAP 0.35
#define TIE_COST 0.6
enum { LABEL_PLACES = 4, RING_SAMPLES = 16, WIDENINGS = 4 };

typedef struct {
    subject shown; /* it has no parts if the style names none */
    spot centre;
    double reach;          /* in model units at the pivot; 0 for a point */
    double region, radius; /* on the page */
    text_block words;
    place_grid grid;
} detail;

typedef struct {
    const sight *seen;
    box3 bounds; /* in samples, with depths */
    vec2 middle;
    double reach;
    bool takes_hidden;
} outline;

static void bound_vertex(void *context, spot vertex) {
    outline *o = context;
    const projection *view = &o->seen->view;
    vec3 posed = posed_point(o->seen->figure, vertex);
    if (o->takes_hidden || !is_behind_something(o->seen, posed))
        o->bounds = box_with(o->bounds, project(view, to_view(view, posed)));
}

static void reach_vertex(void *context, spot vertex) {
    outline *o = context;
    vec3 posed = posed_point(o->seen->figure, vertex);
    if (o->takes_hidden || !is_behind_something(o->seen, posed))
        o->reach = max(distance2(pixel_of(&o->seen->view, posed), o->middle), o->reach);
}

/* The nearest mouth of a hole that a pin which stands off goes into, and one that is seen if that is not much further.
 * False if there is none. */
static bool find_mouth(const sight *seen, uint32_t part, spot *mouth) {
    const burin_figure *figure = seen->figure;
    const plate *source = figure->source;
    double least = INFINITY;
    for (const plate_joint *joint = source->joints.items; joint != END_OF(source->joints); joint++) {
        if (joint->kind != JOINT_PIN || joint->part != part || !is_shown(&figure->poses[joint->other]) ||
            !(distance(figure->poses[part].offset, figure->poses[joint->other].offset) > 0))
            continue;
        for (int sign = -1; sign <= 1; sign += 2) {
            spot own = {joint->other, add_scaled(widen(joint->point), widen(joint->axis),
                                                 (double)sign * (joint->length / 2 + joint->radius))};
            vec3 posed = posed_point(figure, own);
            double cost = distance(posed, box_centre(figure->poses[part].bounds)) *
                          (is_behind_something(seen, posed) ? HIDDEN_MOUTH_COST : 1);
            if (cost < least) {
                least = cost;
                *mouth = own;
            }
        }
    }
    return least < INFINITY;
}

static bool is_among(const index_array *parts, uint32_t part) {
    size_t i = 0;
    while (i < parts->count && parts->items[i] != part)
        i++;
    return i < parts->count;
}

/* Samples miss a part that is thin, and vertices one that is partly buried. */
static void visit_outline(const index_array *parts, void (*visit)(void *context, spot place), outline *o) {
    const burin_figure *figure = o->seen->figure;
    const part_map *map = &o->seen->map;
    visit_spots(figure->source, parts, visit, o);
    uint32_t part = NONE;
    bool is_own = false;
    for (int y = 0, at = 0; y < map->height; y++) {
        for (int x = 0; x < map->width; x++, at++) {
            if (map->parts[at] == NONE || o->seen->insets[at] > 0)
                continue;
            is_own = map->parts[at] == part ? is_own : is_among(parts, map->parts[at]);
            part = map->parts[at];
            if (is_own)
                visit(o, (spot){part,
                                sub(point_at(&o->seen->view, v2(x, y), map->depths[at]), figure->poses[part].offset)});
        }
    }
}

/* Of what is seen of the parts, or of all of them where that is next to nothing. */
static outline outline_of(const sight *seen, const index_array *parts, const spot *also) {
    outline o = {.seen = seen, .bounds = box_empty()};
    visit_outline(parts, bound_vertex, &o);
    o.takes_hidden = max(box_size(o.bounds).x, box_size(o.bounds).y) <
                     LEAST_SEEN * box_diagonal(bounds_of_parts(seen->figure->source, parts)) * seen->view.scale;
    if (o.takes_hidden)
        visit_outline(parts, bound_vertex, &o);
    if (also)
        o.bounds = box_with(o.bounds, project(&seen->view, to_view(&seen->view, posed_point(seen->figure, *also))));
    o.middle = flatten(box_centre(o.bounds));
    visit_outline(parts, reach_vertex, &o);
    if (also)
        o.reach = max(distance2(pixel_of(&seen->view, posed_point(seen->figure, *also)), o.middle), o.reach);
    return o;
}

/* The share of a ring round a part that is clear paper. */
static double openness(const sight *seen, uint32_t part) {
    box3 bounds = seen->figure->poses[part].bounds;
    vec2 middle = pixel_of(&seen->view, box_centre(bounds));
    double radius = box_diagonal(bounds) * seen->view.scale / 2;
    int clear = 0;
    for (int i = 0; i < RING_SAMPLES; i++) {
        double angle = 2 * PI * i / RING_SAMPLES;
        clear += clearance_of(seen, add2(middle, scale2(v2(cos(angle), sin(angle)), radius))) > 0;
    }
    return (double)clear / RING_SAMPLES;
}

/* The shown parts of the subject that is seen best, and with least behind it. Returns how well, in samples. */
static double best_subject(const sighted_mark *item, const sight *seen, arena *memory, subject *shown) {
    const subject *best = NULL;
    double largest = -1;
    for (const subject *one = item->about->subjects.items; one != END_OF(item->about->subjects); one++) {
        double area = -1;
        for (size_t i = 0; i < one->parts.count; i++)
            if (is_shown(&seen->figure->poses[one->parts.items[i]]))
                area = max(area, 0) + seen->areas[one->parts.items[i]] * (1 + openness(seen, one->parts.items[i]));
        best = area > largest ? one : best;
        largest = max(area, largest);
    }
    for (size_t i = 0; best && i < best->parts.count; i++)
        if (is_shown(&seen->figure->poses[best->parts.items[i]]))
            PUSH(memory, shown->parts, best->parts.items[i]);
    shown->root = best ? best->root : NONE;
    return largest;
}

static void look_at_detail(sighted_mark *item, const sight *seen, arena *memory) {
    detail *d = item->state = TAKE_ZEROED(memory, detail, 1);
    const burin_figure *figure = seen->figure;
    double area = best_subject(item, seen, memory, &d->shown);
    if (item->about->point_count) {
        d->centre = item->about->points[0];
        item->fitness = is_behind_something(seen, posed_point(figure, d->centre)) ? 0.1 : 1;
        return;
    }
    index_array parts = d->shown.parts;
    outline o = outline_of(seen, &parts, NULL);
    spot mouth;
    if (find_mouth(seen, parts.items[0], &mouth)) {
        outline wider = outline_of(seen, &parts, &mouth);
        wider.reach *= PART_SURROUND;
        o = wider.reach < HOLE_SURROUND * o.reach ? wider : o;
    }
    vec3 posed = point_at(&seen->view, o.middle, box_centre(o.bounds).z);
    d->centre = (spot){parts.items[0], sub(posed, figure->poses[parts.items[0]].offset)};
    d->reach = PART_SURROUND * o.reach / seen->view.scale;
    item->fitness = 0.1 + area / seen->view.scale / seen->view.scale / pow(figure_size(figure), 2);
}

/* Whatever the style leaves open of the two radii. */
static void size_detail(detail *d, const mark_settings *s, const canvas *on) {
    vec3 drawing = box_size(on->drawing);
    double usual = clamp(INSET_SHARE * max(drawing.x, drawing.y), SMALLEST_INSET, LARGEST_INSET) * on->shrinkage;
    double near = nearness(&on->view, to_view(&on->view, posed_point(on->figure, d->centre)).z);
    double region = (is_auto(s->radius) ? d->reach : s->radius * near) * on->view.scale;
    d->radius = s->diameter / 2;
    if (is_auto(d->radius) && !is_auto(s->scale) && region > 0)
        d->radius = is_auto(s->radius) ? clamp(s->scale * region, SMALLEST_INSET, 2 * usual) : s->scale * region;
    else if (is_auto(d->radius))
        d->radius = clamp(USUAL_SCALE * region, usual, (is_auto(s->radius) ? INSET_GROWTH : 2) * usual);
    d->radius = clamp(d->radius, 1, 0.48 * (on->may_grow ? max : min)(on->view.width, on->view.height));
    d->region = !is_auto(s->scale)    ? d->radius / s->scale
                : !is_auto(s->radius) ? region
                : region > 0          ? min(region, d->radius / LEAST_SCALE)
                                      : d->radius / POINT_SCALE;
    d->region = max(d->region, d->radius * 1e-4);
}

/* Where the arrow has no room round the part, the inset shows more, if it may. */
static void add_arrow(sighted_mark *item, const canvas *on, bool may_widen) {
    detail *d = item->state;
    item->extras.count = 0;
    for (int i = 0; i < (may_widen ? WIDENINGS : 1) && item->extras.count == 0; i++) {
        double region = d->region * pow(WIDENING, i);
        item->extras = lay_out_inset_arrow(on, item, &d->shown, d->centre, d->radius, d->radius / region);
        d->region = item->extras.count ? region : d->region;
    }
}

static size_t prepare_detail(sighted_mark *item, const canvas *on) {
    detail *d = item->state;
    const mark_settings *s = &item->about->settings;
    if (!is_in_picture(on, d->centre))
        return 0;
    size_detail(d, s, on);
    d->words = set_mark_text(item, on, s->text, strlen(s->text) <= LONGEST_BOLD);
    if (s->arrow && d->shown.parts.count)
        add_arrow(item, on, is_auto(s->radius) && is_auto(s->scale));
    d->grid = make_grid(on, v2(d->radius / 7, d->radius / 7));
    return (is_auto(s->position.x) ? d->grid.columns * d->grid.rows : 1) * (d->words.lines.count ? LABEL_PLACES : 1);
}

static void add_circle(draft *made, int shape, stroke_sort sort, const char *role, annotation_end ends[2],
                       double radius, double width) {
    plate_annotation *circle = add_stroke(made, shape, sort, role, ends[0], ends[1]);
    circle->flags |= ANNOTATION_SCALES;
    circle->size = (float)radius;
    circle->width = (float)width;
}

/* A count sits at an upper corner, where it takes no further room; more words go below or above. */
static bool add_label(draft *made, const detail *d, vec2 middle, size_t place) {
    static const vec2 sides[2][LABEL_PLACES] = {{{-0.707, -0.707}, {0.707, -0.707}, {-0.707, 0.707}, {0.707, 0.707}},
                                                {{0, 1}, {0, -1}, {1, 0}, {-1, 0}}};
    vec2 side = sides[d->words.width * made->size > 0.6 * d->radius][place];
    add_text_beside(made, &d->words, end_pinned(made->on, d->centre, add2(middle, scale2(side, d->radius))), side,
                    LABEL_GAP * made->size);
    return dot2(side, unit2(sub2(pixel_of_spot(made->on, d->centre), middle))) < 0.6;
}

static bool draw_detail(draft *made, size_t way) {
    const detail *d = made->item->state;
    double ring = max(d->region, SMALLEST_RING * made->size);
    vec2 middle = given_position(made->item, made->on, v2(d->radius, d->radius));
    bool is_free = is_auto(middle.x);
    if (is_free)
        middle = take_place(&d->grid, &way);
    double gap = distance2(middle, pixel_of_spot(made->on, d->centre)) - ring - d->radius;
    /* On a page with no room for the tie, the inset may lie over its own ring. */
    if (is_free &&
        !charge(made, TIE_COST * fabs(gap) + 8.0 * (double)way + (gap < SHORTEST_TIE * made->size ? 2000 : 0)))
        return false;
    annotation_end ends[3] = {end_pinned(made->on, d->centre, middle), end_at(d->centre, 0), end_at(d->centre, 0)};
    add_circle(made, ANNOTATION_RING, SORT_REGION, "ring", ends + 1, ring, THIN_LINE * made->size);
    add_circle(made, ANNOTATION_INSET, SORT_INSET, NULL, ends, d->radius, d->radius / d->region);
    add_circle(made, ANNOTATION_RING, SORT_TRIM, "rim", ends, d->radius, RIM_WIDTH * made->size);
    if (d->words.lines.count && !add_label(made, d, middle, way))
        return false;
    ends[0].advance = (float)d->radius;
    if (gap > 0)
        add_thin_line(made, SORT_LEADER, "leader", end_at(d->centre, ring), ends[0])->flags |= ANNOTATION_SCALES;
    return true;
}

const form_methods detail_form = {look_at_detail, prepare_detail, draw_detail};
