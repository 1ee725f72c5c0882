/* Takes a view's curves off the page, and runs the stages that make them true. */
#include "tools/export/cad_shapes.h"

/* In tolerances, and as a share of the view's size, which is twice the tracer's own tolerance. */
#define REACH 4.0
#define MIN_REACH 2e-5
/* As a share of the view's size: the usual depth of a STEP file's facets. */
#define GAP 4e-4
/* A number is moved to a multiple of at least this many tolerances, so few are moved by chance. */
#define ROUND_STEP 20.0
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

static void take_known_circles(cad_view *target, const page_map *map, const circle_array *circles) {
    known_circle *moved = TAKE(target->memory, known_circle, circles->count);
    for (size_t i = 0; i < circles->count; i++) {
        const known_circle *own = &circles->items[i];
        moved[i] = (known_circle){off_page(map, own->centre), own->radius / map->scale, own->depth / map->scale,
                                  own->height / map->scale, 0};
        for (int sector = 0; sector < CIRCLE_SECTORS; sector++)
            moved[i].sectors |= (own->sectors >> sector & 1) << (CIRCLE_SECTORS - 1 - sector);
    }
    round_off_facets(target, moved, circles->count);
}

static void take_known_flanks(cad_view *target, const page_map *map, const flank_array *flanks) {
    known_flank *moved = TAKE(target->memory, known_flank, flanks->count);
    for (size_t i = 0; i < flanks->count; i++) {
        const known_flank *own = &flanks->items[i];
        moved[i] = (known_flank){{off_page(map, own->ends[0]), off_page(map, own->ends[1])},
                                 v2(own->inward.x / map->scale, -own->inward.y / map->scale)};
    }
    widen_to_flanks(target, moved, flanks->count);
}

void drop_layer(cad_view *target, uint32_t layer) {
    size_t kept[2] = {0};
    for (size_t i = 0; i < target->arcs.count + target->lines.count; i++) {
        const cad_shape *own = shape_at(target, i);
        if (own->layer == layer)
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
    take_known_circles(&made, &map, &view->curved.circles);
    /* Those that lie on a cylinder have become its silhouette by now. */
    if (!view->has_tangent_lines)
        drop_layer(&made, LINE_TANGENT);
    take_known_flanks(&made, &map, &view->curved.flanks);
    join_arcs(&made);
    close_gaps(&made);
    join_arcs(&made);
    weld_ends(&made);
    prune_outline(&made);
    chain_lines(&made);
    return made;
}
