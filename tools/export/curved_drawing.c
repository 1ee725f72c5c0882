/* Replaces each stretch of a polyline by the curves of the strand that it runs along. */
#include "tools/export/curved_drawing.h"

#include "tools/base/memory.h"
#include "tools/export/page.h"
#include "tools/export/stretches.h"

/* In pixels. Rounding is allowed for up to this much; in a picture magnified further, it is drawn as it is. */
#define MAX_NOISE 0.3
/* As a share of the page, since the tracer's own tolerance grows with that. */
#define PAGE_REACH 2e-5

typedef struct {
    strand_set set;
    double reach;
    stretch_list stretches;
    chord_map drawn;
    curve_array pieces; /* of the stretch at hand */
    arena *memory;
    curve_array curves;
    size_t first_curve; /* of the polyline at hand */
} fitting;

static bool is_sketched(const burin_figure *figure) {
    for (size_t i = 0; i < figure->looks.count; i++)
        if (figure->looks.items[i].settings.sketch_amount > 0)
            return true;
    return false;
}

static chord_map empty_map(const fitting *f) {
    return (chord_map){.set = &f->set, .reach = f->reach, .memory = tool_arena()};
}

static chord_map map_strands(const fitting *f, size_t first) {
    chord_map map = empty_map(f);
    for (size_t i = first; i < f->set.strands.count; i++)
        map_stretch(&map, (stretch){(uint32_t)i, {0, f->set.strands.items[i].count}});
    finish_chord_map(&map);
    return map;
}

static plate_range follow_polyline(fitting *f, const chord_map *map, const drawing *lines, plate_range points) {
    size_t first = f->stretches.count;
    find_stretches(&f->set, map, lines->points.items + points.first, points.count, &f->stretches);
    return (plate_range){(uint32_t)first, (uint32_t)(f->stretches.count - first)};
}

/* Centre lines and the strokes of a line texture are straight, and get no stretches. */
static void follow_paths(fitting *f, const drawing *lines, plate_range *ranges) {
    chord_map map = map_strands(f, 0);
    for (size_t i = 0; i < lines->paths.count; i++)
        if (!kind_is(lines->styles.items[lines->paths.items[i].style].kind, OVERDRAWN | CHAINED))
            ranges[i] = follow_polyline(f, &map, lines, lines->paths.items[i].points);
    free_chord_map(&map);
}

/* Fills are never sketched. Otherwise they take the strands of the lines, the rough ones too. */
static void follow_loops(fitting *f, const burin_figure *figure, const drawing *lines, plate_range *ranges) {
    size_t first = is_sketched(figure) ? f->set.strands.count : 0;
    if (is_sketched(figure))
        add_edge_strands(&f->set, figure, false);
    chord_map map = map_strands(f, first);
    for (size_t i = 0; i < lines->loops.count; i++)
        ranges[i] = follow_polyline(f, &map, lines, lines->loops.items[i]);
    free_chord_map(&map);
}

/* Closes any gap after the curve before: by moving the start if it is too small to see, and else with a line. */
static void add_curve(fitting *f, curve added) {
    if (f->curves.count > f->first_curve) {
        vec2 pen = f->curves.items[f->curves.count - 1].end;
        if (distance2(pen, added.start) > 2 * UNSEEN_GAP)
            PUSH(f->memory, f->curves, line_between(pen, added.start));
        else
            added.start = pen;
    }
    if (distance2(added.start, added.end) > UNSEEN_GAP || distance2(added.start, curve_point(&added, 0.5)) > UNSEEN_GAP)
        PUSH(f->memory, f->curves, added);
}

static bool looks_straight(const curve *piece) {
    for (int k = 1; k < 4 && piece->kind != CURVE_LINE; k++)
        if (distance_to_segment(lift(curve_point(piece, k / 4.0)), lift(piece->start), lift(piece->end)) > UNSEEN_GAP)
            return false;
    return true;
}

/* Whether the traced segments are as true as the curves, and shorter to write. A lone arc is worth keeping anyway. */
static bool segments_will_do(const fitting *f, const traced_stretch *traced, interval places) {
    const strand *along = &f->set.strands.items[traced->along.strand];
    size_t cost = 0;
    for (const curve *piece = f->pieces.items; piece != END_OF(f->pieces); piece++)
        cost += looks_straight(piece) ? 1 : CURVE_COST;
    if (cost <= traced->count || (f->pieces.count == 1 && f->pieces.items[0].kind == CURVE_ARC) ||
        distance2(f->pieces.items[0].start, traced->points[0]) > 2 * UNSEEN_GAP ||
        distance2(f->pieces.items[f->pieces.count - 1].end, traced->points[traced->count]) > 2 * UNSEEN_GAP)
        return false;
    int64_t last = chord_at(along, max(places.from, places.to));
    for (int64_t chord = chord_at(along, min(places.from, places.to)); chord <= last; chord++) {
        double middle = clamp((double)chord + 0.5, min(places.from, places.to), max(places.from, places.to));
        if (distance_to_segment(lift(strand_point(&f->set, along, middle)),
                                lift(chord_point(along, chord, (double)chord)),
                                lift(chord_point(along, chord, (double)chord + 1))) > 2 * UNSEEN_GAP)
            return false;
    }
    return true;
}

static void add_stretch(fitting *f, const traced_stretch *traced, interval places) {
    f->pieces.count = 0;
    strand_curves(&f->set, &f->set.strands.items[traced->along.strand], places, &f->set.memory, &f->pieces);
    if (!f->set.is_strict && segments_will_do(f, traced, places)) {
        for (uint32_t i = 0; i < traced->count; i++)
            add_curve(f, line_between(traced->points[i], traced->points[i + 1]));
        return;
    }
    for (const curve *piece = f->pieces.items; piece != END_OF(f->pieces); piece++)
        add_curve(f, looks_straight(piece) ? line_between(piece->start, piece->end) : *piece);
}

static void add_stretches(fitting *f, plate_range stretches, bool closed) {
    for (uint32_t i = 0; i < stretches.count; i++) {
        const traced_stretch *traced = &f->stretches.items[stretches.first + i];
        const strand *along = &f->set.strands.items[traced->along.strand];
        interval places = traced->along.places;
        if (closed && stretches.count == 1) {
            add_stretch(f, traced, places);
            return;
        }
        junction from = find_junction(&f->drawn, traced->along.strand, places.from);
        junction to = find_junction(&f->drawn, traced->along.strand, places.to);
        /* Its ends have passed each other: the curves hide what the chords showed. */
        if ((to.place - from.place) * (places.to - places.from) <= 0)
            to.place = from.place = (to.place + from.place) / 2;
        if (!closed && i == 0)
            add_curve(f, line_between(from.contact, strand_point(&f->set, along, from.place)));
        if (to.place != from.place)
            add_stretch(f, traced, (interval){from.place, to.place});
        if (!closed && i + 1 == stretches.count)
            add_curve(f, line_between(to.contact, to.contact));
    }
}

static void close_curves(fitting *f) {
    vec2 start = f->curves.items[f->first_curve].start;
    add_curve(f, line_between(start, start));
    f->curves.items[f->curves.count - 1].end = start;
}

/* Turns a range of stretches into one of curves. Where those come to nothing, the polyline stays as it is. */
static plate_range curve_polyline(fitting *f, const drawing *lines, plate_range polyline, plate_range stretches) {
    const vec2 *points = lines->points.items + polyline.first;
    bool closed = is_closed(points, polyline.count);
    f->first_curve = f->curves.count;
    add_stretches(f, stretches, closed);
    if (f->curves.count == f->first_curve)
        for (uint32_t i = 1; i < polyline.count; i++)
            PUSH(f->memory, f->curves, line_between(points[i - 1], points[i]));
    else if (closed)
        close_curves(f);
    return (plate_range){(uint32_t)f->first_curve, (uint32_t)(f->curves.count - f->first_curve)};
}

static void map_drawn(fitting *f, size_t first, size_t end) {
    f->drawn = empty_map(f);
    for (size_t i = first; i < end; i++) {
        fit_strand(&f->set, &f->set.strands.items[f->stretches.items[i].along.strand]);
        map_stretch(&f->drawn, f->stretches.items[i].along);
    }
    finish_chord_map(&f->drawn);
}

static curved_drawing fit_drawing(const burin_figure *figure, const projection *view, const drawing *lines,
                                  bool is_strict, arena *memory) {
    double noise = min(figure_tolerance(figure), MAX_NOISE / view->scale);
    fitting f = {
        .set =
            {.memory = tool_arena(), .view = view, .size = figure_size(figure), .noise = noise, .is_strict = is_strict},
        .reach = UNSEEN_GAP + max(3 * noise * view->scale, min(PAGE_REACH * max(view->width, view->height), MAX_NOISE)),
        .memory = memory};
    plate_range *paths = TAKE_ZEROED(memory, plate_range, lines->paths.count);
    plate_range *loops = TAKE_ZEROED(memory, plate_range, lines->loops.count);
    add_edge_strands(&f.set, figure, true);
    follow_paths(&f, lines, paths);
    size_t path_stretches = f.stretches.count;
    map_drawn(&f, 0, path_stretches);
    for (size_t i = 0; i < lines->paths.count; i++)
        paths[i] = curve_polyline(&f, lines, lines->paths.items[i].points, paths[i]);
    free_chord_map(&f.drawn);
    if (lines->loops.count) {
        follow_loops(&f, figure, lines, loops);
        map_drawn(&f, path_stretches, f.stretches.count);
        for (size_t i = 0; i < lines->loops.count; i++)
            loops[i] = curve_polyline(&f, lines, lines->loops.items[i], loops[i]);
        free_chord_map(&f.drawn);
    }
    curved_drawing made = {.curves = f.curves, .paths = paths, .loops = loops};
    APPEND(memory, made.circles, f.set.circles.items, f.set.circles.count);
    APPEND(memory, made.flanks, f.set.flanks.items, f.set.flanks.count);
    arena_free(&f.set.memory);
    return made;
}

curved_drawing fit_curves(const burin_figure *figure, const projection *view, const drawing *lines, arena *memory) {
    return fit_drawing(figure, view, lines, false, memory);
}

curved_drawing fit_true_curves(const burin_figure *figure, const projection *view, const drawing *lines,
                               arena *memory) {
    return fit_drawing(figure, view, lines, true, memory);
}
