/* Flat fills as true shapes. The visible lines divide the page into trapezoids, each of one colour; a colour's loops
 * are the sides of its trapezoids that no other of them shares. They close whatever gaps the lines have. */
#include "format/base/trapezoids.h"
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/trace/trace.h"

#include <stdlib.h>

/* The sweep ignores level edges, so the page is turned by an angle that no drawing has. */
#define SWEEP_ANGLE 0.3183

/* An end of a stretch of an edge that bounds a fill. */
typedef struct {
    uint32_t label, edge;
    vec2 at;
    uint32_t index;
} side_end;

typedef struct {
    const burin_figure *figure;
    const occluder_set *occluders;
    arena scratch;
    ARRAY(plane_edge) edges;
    lookup labels;
    ARRAY(fill) fills;
    ARRAY(side_end) ends;
} filler;

static vec2 turned(vec2 p, double angle) {
    return v2(p.x * cos(angle) - p.y * sin(angle), p.x * sin(angle) + p.y * cos(angle));
}

static void add_edge(filler *f, vec2 a, vec2 b) {
    PUSH(&f->scratch, f->edges, (plane_edge){turned(a, SWEEP_ANGLE), turned(b, SWEEP_ANGLE)});
}

/* On the page, at z = 0. In perspective, where a corner may lie behind the eye, it is everywhere. */
static box3 page_bounds(const projection *view, box3 bounds) {
    box3 box = box_empty();
    for (int corner = 0; corner < 8; corner++)
        box = box_with(box, lift(flatten(project(view, to_view(view, box_corner(bounds, corner))))));
    return view->distance > 0 ? box_grown(box_at(v3(0, 0, 0)), INFINITY) : box_grown(box, 1);
}

/* Often a few highlighted parts are all that is filled, and lines elsewhere bound nothing. */
static box3 filled_bounds(const burin_figure *figure, const projection *view) {
    box3 box = box_empty();
    for (uint32_t i = 0; i < figure->pieces.count; i++) {
        const pose *posed = &figure->poses[figure->pieces.items[i].part];
        if (hides_things(posed) && look_of(figure, i)->settings.shading_model == SHADING_FLAT)
            box = box_join(box, page_bounds(view, posed->bounds));
    }
    return box;
}

/* Whatever the style draws, fills need every line at which the colour can change, and need it unsketched. */
static void find_edges(filler *f) {
    const projection *view = f->occluders->view;
    burin_figure plain = *f->figure;
    plain.looks.items = arena_copy(&f->scratch, plain.looks.items, plain.looks.count, sizeof(look));
    for (look *dress = plain.looks.items; dress != END_OF(plain.looks); dress++) {
        dress->settings.sketch_amount = 0;
        dress->settings.lines_thinning = false;
        dress->hidden.width = 0;
        for (int kind = 0; kind < LINE_KINDS; kind++)
            dress->pens[kind].width = (float)(!dress->is_ghost && kind_is((uint32_t)kind, BOUNDS_FILLS));
    }
    box3 filled = filled_bounds(f->figure, view);
    plain.poses = arena_copy(&f->scratch, plain.poses, plain.source->parts.count, sizeof(pose));
    for (pose *posed = plain.poses; posed != plain.poses + plain.source->parts.count; posed++)
        if (!boxes_meet(page_bounds(view, posed->bounds), filled))
            posed->show = SHOW_OFF;
    ink_array inks = {0};
    find_inks(&plain, f->occluders, &f->scratch, &inks);
    merge_inks(view, pixel_tolerance(f->occluders), &f->scratch, &inks);
    for (size_t i = 0; i < inks.count; i++) {
        const vec2 *ends = inks.items[i].shape.corners;
        if (boxes_meet(box_with(box_at(lift(ends[0])), lift(ends[1])), filled))
            add_edge(f, ends[0], ends[1]);
    }
    vec2 frame[4] = {v2(-1, -1), v2(view->width + 1, -1), v2(view->width + 1, view->height + 1),
                     v2(-1, view->height + 1)};
    for (int k = 0; k < 4; k++)
        add_edge(f, frame[k], frame[(k + 1) % 4]);
}

static void label_trapezoid(void *context, const trapezoid *t) {
    filler *f = context;
    const projection *view = f->occluders->view;
    double y = (t->min + t->max) / 2;
    vec2 middle =
        turned(v2((edge_x(&f->edges.items[t->left], y) + edge_x(&f->edges.items[t->right], y)) / 2, y), -SWEEP_ANGLE);
    const occluder *seen = middle.x > -1 && middle.y > -1 && middle.x < view->width + 1 && middle.y < view->height + 1
                               ? occluder_at(f->occluders, middle)
                               : NULL;
    if (!seen || seen->piece == NONE || look_of(f->figure, seen->piece)->settings.shading_model != SHADING_FLAT)
        return;
    uint32_t key[2] = {f->figure->pieces.items[seen->piece].part,
                       colour_bytes(fill_colour(f->figure, seen->piece, seen->is_cap))};
    uint32_t label = lookup_add(&f->scratch, &f->labels, key, sizeof key);
    if (label == f->fills.count)
        PUSH(&f->scratch, f->fills, (fill){.part = key[0], .colour = key[1]});
    for (int k = 0; k < 4; k++) {
        uint32_t edge = k / 2 ? t->right : t->left;
        y = k % 2 ? t->max : t->min;
        PUSH(&f->scratch, f->ends, (side_end){label, edge, v2(edge_x(&f->edges.items[edge], y), y), 0});
    }
}

#define ORDER(a, b)                                                                                                    \
    if ((a) != (b))                                                                                                    \
    return (a) < (b) ? -1 : 1

static int compare_along_edges(const void *first, const void *second) {
    const side_end *a = first;
    const side_end *b = second;
    ORDER(a->label, b->label);
    ORDER(a->edge, b->edge);
    ORDER(a->at.y, b->at.y);
    return 0;
}

static int compare_along_levels(const void *first, const void *second) {
    const side_end *a = first;
    const side_end *b = second;
    ORDER(a->label, b->label);
    ORDER(a->at.y, b->at.y);
    ORDER(a->at.x, b->at.x);
    ORDER(a->index, b->index);
    return 0;
}

/* Ends that fall together cancel. Those left pair up along each edge, and again along each level. */
static uint32_t *pair_ends(filler *f) {
    side_end *ends = f->ends.items;
    size_t count = 0;
    if (f->ends.count)
        qsort(ends, f->ends.count, sizeof *ends, compare_along_edges);
    for (size_t i = 0; i < f->ends.count; i++) {
        if (count && compare_along_edges(&ends[count - 1], &ends[i]) == 0) {
            count--;
            continue;
        }
        ends[count] = ends[i];
        ends[count].index = (uint32_t)count;
        count++;
    }
    f->ends.count = count;
    side_end *levels = arena_copy(&f->scratch, ends, count, sizeof *ends);
    uint32_t *across = TAKE(&f->scratch, uint32_t, count);
    if (count)
        qsort(levels, count, sizeof *levels, compare_along_levels);
    for (size_t i = 0; i < count; i++)
        across[levels[i].index] = levels[i ^ 1].index;
    return across;
}

void trace_fills(const burin_figure *figure, const occluder_set *occluders, drawing *target) {
    filler f = {.figure = figure, .occluders = occluders, .scratch = tool_arena()};
    find_edges(&f);
    sweep_trapezoids(f.edges.items, f.edges.count, 0, pixel_tolerance(occluders), label_trapezoid, &f, &f.scratch);
    const uint32_t *across = pair_ends(&f);
    bool *used = TAKE_ZEROED(&f.scratch, bool, f.ends.count);
    ARRAY(vec2) loop = {0};
    for (uint32_t start = 0; start < f.ends.count; start++) {
        double area = 0;
        loop.count = 0;
        for (uint32_t at = start; !used[at]; at = loop.count % 2 ? at ^ 1 : across[at]) {
            used[at] = true;
            PUSH(&f.scratch, loop, turned(f.ends.items[at].at, -SWEEP_ANGLE));
        }
        for (size_t i = 2; i < loop.count; i++)
            area += cross2(sub2(loop.items[i - 1], loop.items[0]), sub2(loop.items[i], loop.items[0])) / 2;
        if (loop.count < 3 || fabs(area) < 0.05)
            continue;
        vec2 first = loop.items[0];
        PUSH(&f.scratch, loop, first);
        fill *owner = &f.fills.items[f.ends.items[start].label];
        if (owner->loops.count++ == 0)
            owner->loops.first = (uint32_t)target->loops.count;
        PUSH(&target->memory, target->loops, add_polyline(target, loop.items, loop.count));
    }
    for (size_t i = 0; i < f.fills.count; i++)
        if (f.fills.items[i].loops.count)
            PUSH(&target->memory, target->fills, f.fills.items[i]);
    arena_free(&f.scratch);
}
