#include "runtime/pose/thinning.h"

/* In widths of the pen. Two lines nearer than the first leave no white between them, once foreshortened. A row of like
 * lines nearer than the second reads as a tone. Larger values drop chamfers and fins that could be seen. */
#define MIN_GAP 1.8
#define MIN_ALIKE_GAP 3.6
/* In widths of the pen: a heavy outline would fill a third of anything narrower than these. */
#define MIN_MIDDLING_SIZE 11.0
#define MIN_HEAVY_SIZE 20.0
/* A line gets finer over so many codes of length, each a fifth of the scale, before it goes. So it does not vanish at
 * its full weight. It ends at half its width, since a finer line looks broken. */
enum { FADING_CODES = 3 };
#define MAX_FINENESS 0.5
/* The smooth silhouettes of teeth gather at the sides of a gear, where its pitch looks about half as wide. So they get
 * finer this many codes sooner. */
enum { LIMB_CODES = 3 };
/* A crowded silhouette still bounds its part where the next surface lies this far behind it, as a share of the part's
 * girth. The turns of a thread stand less than half of it before each other. */
#define BOUNDING_DROP 0.6

thinning thinning_for(const burin_figure *figure, const projection *view, uint32_t part) {
    const pose *posed = &figure->poses[part];
    const plate_mesh *mesh = mesh_of(figure, part);
    const style *s = &look_of(figure, posed->first_piece)->settings;
    double nearest = to_view(view, box_centre(posed->bounds)).z + box_reach(posed->bounds, view->toward);
    if (!s->lines_tidy || !s->lines_thinning || (view->distance > 0 && nearest >= view->distance))
        return (thinning){0};
    double pen =
        s->lines_width * view->pixel_ratio / (view->scale * nearness(view, nearest) * norm(posed->placement.x));
    vec3 size = box_size(mesh_bounds(mesh));
    double girth = max(min(size.x, size.y), min(max(size.x, size.y), size.z));
    /* An open sheet may be one face of something larger. */
    bool is_solid = figure->source->groups.items[mesh->groups.first].flags & GROUP_SOLID;
    return (thinning){{length_code(MIN_GAP * pen), length_code(MIN_ALIKE_GAP * pen)},
                      {length_code(MIN_MIDDLING_SIZE * pen), length_code(MIN_HEAVY_SIZE * pen)},
                      is_solid ? length_code(girth) : 0,
                      (float)(BOUNDING_DROP * max(girth, MIN_MIDDLING_SIZE * pen) * norm(posed->placement.x))};
}

/* A long edge counts as having more room: it is the side of a shaft, though both its ends be in threads. So
 * the gap at its ends only makes it finer, and stands in the field that crowds out no silhouette. */
plate_spacing smooth_edge_spacing(const plate *source, const plate_mesh *mesh, plate_edge edge) {
    const uint8_t *gaps = source->vertex_gaps.count ? source->vertex_gaps.items + mesh->vertices.first : NULL;
    if (!gaps || !gaps[edge.a] || !gaps[edge.b])
        return 0;
    const plate_vertex *vertices = source->vertices.items + mesh->vertices.first;
    double length = distance(widen(vertices[edge.a].position), widen(vertices[edge.b].position));
    uint32_t gap = (uint32_t)max(gaps[edge.a], gaps[edge.b]);
    return (uint32_t)max(gap, length_code(length / 2)) << 8 * SPACING_ALIKE | gap << 8 * SPACING_ANY;
}

/* In codes. A code of 0 is beyond any limit, and a limit of 0 is none. */
static int room_above(uint32_t code, uint32_t limit) {
    return code && limit ? (int)code - (int)limit : UINT8_MAX;
}

void thin_line(const thinning *limits, plate_spacing spacing, figure_line *line) {
    int room = room_above(spacing_field(spacing, SPACING_ALIKE), limits->min_gaps[SPACING_ALIKE]);
    uint32_t any = spacing_field(spacing, SPACING_ANY);
    if (line->kind != LINE_SILHOUETTE)
        room = (int)min(room, room_above(any, limits->min_gaps[SPACING_ANY]));
    line->is_crowded = room < 0;
    line->min_drop = line->is_crowded && line->kind == LINE_SILHOUETTE &&
                             line->dress->pens[LINE_SILHOUETTE].width > 0 && !line->dress->is_ghost
                         ? limits->min_drop
                         : 0;
    if (line->is_smooth)
        room = (int)max(room_above(any, limits->min_gaps[SPACING_ALIKE]) - LIMB_CODES, 0);
    line->fineness = (float)(MAX_FINENESS * max(FADING_CODES - room, 0) / FADING_CODES);
    line->lightness = 0;
    for (int k = 0; k < 2; k++)
        line->lightness += room_above(limits->girth, limits->min_sizes[k]) < 0 ||
                                   room_above(spacing_field(spacing, SPACING_SIZE), limits->min_sizes[k]) < 0
                               ? 0.5F
                               : 0;
}

pen pen_of(const figure_line *line, line_kind kind) {
    const style *s = &line->dress->settings;
    pen chosen = line->dress->pens[kind];
    if (kind != LINE_OUTLINE)
        chosen.width *= line->is_crowded ? 0 : 1 - line->fineness;
    if (line->dress->heavy_kinds >> kind & 1)
        chosen.width = (float)mix(chosen.width, min(chosen.width, s->lines_width), line->lightness);
    return chosen;
}
