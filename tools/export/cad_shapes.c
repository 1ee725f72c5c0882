/* Takes a view's curves off the page, and makes one arc of those that lie on one circle or ellipse. */
#include "tools/export/cad_shapes.h"

#include "tools/base/bvh.h"
#include "tools/base/intervals.h"

/* In tolerances, and as a share of the view's size, which is twice the tracer's own tolerance. */
#define REACH 4.0
#define MIN_REACH 2e-5
/* As a share of the view's size: the usual depth of a STEP file's facets. */
#define GAP 4e-4
/* A number is moved to a multiple of at least this many tolerances, so few are moved by chance. */
#define ROUND_STEP 20.0
/* In radians: a wider break in a small circle is meant. */
#define MAX_SLACK 0.1
/* An ellipse's tilt is kept within half a turn from here, which is an angle that no design has. */
#define LEAST_TILT (-1.2345)

static double nearest_round(const cad_view *view, double value) {
    double step = pow(10, ceil(log10(ROUND_STEP * view->tolerance)));
    return round(value / step) * step;
}

bool is_round_number(const cad_view *view, double value) {
    return fabs(nearest_round(view, value) - value) <= view->tolerance;
}

double tidy_number(const cad_view *view, double value) {
    double fine = pow(10, floor(log10(view->tolerance)));
    return is_round_number(view, value) ? nearest_round(view, value) : round(value / fine) * fine;
}

/* From the pixels that the view was traced in. */
typedef struct {
    vec2 origin;
    double scale;
} page_map;

static vec2 off_page(const page_map *map, vec2 pixel) {
    return v2((pixel.x - map->origin.x) / map->scale, (map->origin.y - pixel.y) / map->scale);
}

static curve arc_off_page(const cad_view *target, const page_map *map, const curve *arc) {
    ellipse shape = arc->arc.shape;
    shape = (ellipse){off_page(map, shape.centre), shape.major / map->scale, shape.minor / map->scale, -shape.tilt};
    double from = -max(arc->arc.from, arc->arc.from + arc->arc.sweep);
    double turn = PI * floor((shape.tilt - LEAST_TILT) / PI);
    if (shape.major - shape.minor <= target->reach / 2) {
        shape.major = shape.minor = (shape.major + shape.minor) / 2;
        turn = shape.tilt;
    }
    shape.tilt -= turn;
    from += turn;
    return arc_of(shape, from - 2 * PI * floor(from / (2 * PI)), min(fabs(arc->arc.sweep), 2 * PI));
}

static void add_line(cad_view *target, const page_map *map, uint32_t layer, vec2 a, vec2 b) {
    PUSH(target->memory, target->lines,
         (cad_shape){.shape = line_between(off_page(map, a), off_page(map, b)), .layer = layer});
}

static void add_path(cad_view *target, const page_map *map, const page_view *view, size_t index) {
    const path *stroke = &view->lines.paths.items[index];
    const path_style *style = &view->lines.styles.items[stroke->style];
    uint32_t layer = style->is_hidden ? HIDDEN_LAYER : style->kind;
    if (style->is_hidden && style->kind == LINE_TANGENT && !view->has_tangent_lines)
        return;
    const vec2 *points = view->lines.points.items + stroke->points.first;
    for (uint32_t i = 1; i < stroke->points.count && !view->curved.paths; i++)
        add_line(target, map, layer, points[i - 1], points[i]);
    for (uint32_t i = 0; view->curved.paths && i < view->curved.paths[index].count; i++) {
        const curve *piece = &view->curved.curves.items[view->curved.paths[index].first + i];
        if (piece->kind == CURVE_ARC)
            PUSH(target->memory, target->arcs, (cad_shape){.shape = arc_off_page(target, map, piece), .layer = layer});
        else
            add_line(target, map, layer, piece->start, piece->end);
    }
}

typedef struct {
    cad_view *target;
    ARRAY(cad_shape) joined;
    index_array group; /* the arcs on the circle at hand */
    interval_set covered, own, rest;
} arc_joiner;

static void add_angles(arena *memory, interval_set *set, const curve *arc, double slack) {
    double to = arc->arc.from + arc->arc.sweep;
    intervals_add(memory, set, (interval){arc->arc.from, min(to, 2 * PI)}, slack);
    if (to > 2 * PI)
        intervals_add(memory, set, (interval){0, to - 2 * PI}, slack);
}

/* Adds what the layer has of the circle, and no more important layer has. */
static void join_layer(arc_joiner *j, const ellipse *shape, uint32_t layer) {
    arena *memory = j->target->memory;
    double slack = min(j->target->gap / shape->major, MAX_SLACK);
    size_t first = j->joined.count;
    j->own.count = 0;
    for (const uint32_t *member = j->group.items; member != END_OF(j->group); member++)
        if (j->target->arcs.items[*member].layer == layer)
            add_angles(memory, &j->own, &j->target->arcs.items[*member].shape, slack);
    for (const interval *angles = j->own.items; angles != END_OF(j->own); angles++) {
        intervals_rest(memory, &j->covered, *angles, j->covered.count ? slack : 0, &j->rest);
        for (const interval *free = j->rest.items; free != END_OF(j->rest); free++)
            PUSH(memory, j->joined,
                 (cad_shape){.shape = arc_of(*shape, free->from, free->to - free->from), .layer = layer});
        intervals_add(memory, &j->covered, *angles, slack);
    }
    if (j->joined.count == first)
        return;
    curve *head = &j->joined.items[first].shape;
    const curve *tail = &j->joined.items[j->joined.count - 1].shape;
    if (head->arc.from + 2 * PI - (tail->arc.from + tail->arc.sweep) > slack)
        return;
    j->joined.count -= head != tail;
    *head = head == tail ? arc_of(*shape, 0, 2 * PI)
                         : arc_of(*shape, tail->arc.from, head->arc.from + head->arc.sweep + 2 * PI - tail->arc.from);
}

static void join_group(arc_joiner *j, ellipse shape) {
    shape.centre = tidy_point(j->target, shape.centre);
    if (shape.major == shape.minor)
        shape.major = shape.minor = tidy_number(j->target, shape.major);
    j->covered.count = 0;
    for (int rank = LINE_KINDS; rank >= 0; rank--)
        for (uint32_t kind = 0; kind < LINE_KINDS; kind++)
            if (line_kinds[kind].rank == rank)
                join_layer(j, &shape, kind);
    join_layer(j, &shape, HIDDEN_LAYER);
}

static bool lies_on(const curve *arc, const ellipse *shape, double reach) {
    const ellipse *own = &arc->arc.shape;
    return fabs(own->minor - shape->minor) <= reach && fabs(own->tilt - shape->tilt) * own->major <= reach;
}

/* The longest arc of each circle says best where that is. */
void join_arcs(cad_view *target) {
    arena *memory = target->memory;
    size_t count = target->arcs.count;
    arc_joiner j = {.target = target};
    vec3 *keys = TAKE(memory, vec3, count);
    uint64_t *order = TAKE(memory, uint64_t, 2 * count);
    bool *is_done = TAKE_ZEROED(memory, bool, count);
    for (size_t i = 0; i < count; i++) {
        const curve *arc = &target->arcs.items[i].shape;
        keys[i] = v3(arc->arc.shape.centre.x, arc->arc.shape.centre.y, arc->arc.shape.major);
        order[i] = sort_key(~rank_of(arc->arc.sweep), i);
    }
    sort_keys(order, order + count, count, 32);
    bvh tree = bvh_over_points(memory, keys, count);
    index_array near = {0};
    for (size_t i = 0; i < count; i++) {
        uint32_t own = (uint32_t)order[i];
        const ellipse *shape = &target->arcs.items[own].shape.arc.shape;
        if (is_done[own])
            continue;
        bvh_in_box(&tree, box_grown(box_at(keys[own]), target->reach), memory, &near);
        j.group.count = 0;
        for (const uint32_t *other = near.items; other != END_OF(near); other++) {
            if (is_done[*other] || !lies_on(&target->arcs.items[*other].shape, shape, target->reach))
                continue;
            is_done[*other] = true;
            PUSH(memory, j.group, *other);
        }
        join_group(&j, *shape);
    }
    target->arcs.count = 0;
    APPEND(memory, target->arcs, j.joined.items, j.joined.count);
}

static known_circle *cylinders_off_page(const page_map *map, const curved_drawing *curved, arena *memory) {
    known_circle *moved = TAKE(memory, known_circle, curved->cylinder_count);
    for (size_t i = 0; i < curved->cylinder_count; i++) {
        const known_circle *own = &curved->cylinders[i];
        moved[i] = (known_circle){off_page(map, own->centre), own->radius / map->scale, own->depth / map->scale,
                                  own->height / map->scale, 0};
        for (int sector = 0; sector < 64; sector++)
            moved[i].sectors |= (own->sectors >> sector & 1) << (63 - sector);
    }
    return moved;
}

/* Those that lie on a cylinder have become its silhouette by now. */
static void drop_lent_lines(cad_view *target, const page_view *view) {
    size_t kept[2] = {0};
    for (size_t i = 0; i < target->arcs.count + target->lines.count; i++) {
        const cad_shape *own = shape_at(target, i);
        if (own->layer == LINE_TANGENT && !view->has_tangent_lines)
            continue;
        if (i < target->arcs.count)
            target->arcs.items[kept[0]++] = *own;
        else
            target->lines.items[kept[1]++] = *own;
    }
    target->arcs.count = kept[0];
    target->lines.count = kept[1];
}

cad_view make_cad_view(const page *sheet, const page_view *view, arena *memory) {

    page_map map = {scale2(view->origin, view->magnification), sheet->scale * view->magnification};
    double size =
        min(max(view->size.x, view->size.y) / sheet->scale, box_diagonal(sheet->source->summary.items->bounds));
    cad_view made = {.memory = memory,
                     .tolerance = min(sheet->source->summary.items->tolerance, MAX_PIXEL_TOLERANCE / map.scale)};
    made.reach = max(REACH * made.tolerance, MIN_REACH * size);
    made.gap = max(GAP * size, 2 * made.reach);
    for (size_t i = 0; i < view->lines.paths.count; i++)
        add_path(&made, &map, view, i);
    if (view->curved.cylinder_count)
        round_off_facets(&made, cylinders_off_page(&map, &view->curved, memory), view->curved.cylinder_count);
    drop_lent_lines(&made, view);
    if (made.arcs.count)
        join_arcs(&made);
    if (made.arcs.count + made.lines.count) {
        close_gaps(&made);
        if (made.arcs.count)
            join_arcs(&made);
        weld_ends(&made);
    }
    chain_lines(&made);
    return made;
}
