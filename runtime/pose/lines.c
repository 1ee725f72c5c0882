#include "runtime/pose/lines.h"

#include "runtime/pose/collector.h"
#include "runtime/pose/cut.h"
#include "runtime/pose/props.h"
#include "runtime/pose/visible_geometry.h"

#include <assert.h>

/* A crease with a face this near to edge-on, as a cosine, lies on its silhouette; within the second, it may be outline.
 */
#define EDGE_ON 1e-3F
#define NEARLY_EDGE_ON 0.03F
/* The range of the depth and light weights. */
#define LIGHTEST 0.45
#define HEAVIEST 2.2

static vec3 posed_position(const collector *c, vec3 at) {
    return add(c->view->pivot, plate_direction(c->view, at));
}

static vec3 rest_position(const collector *c, vec3 at) {
    return c->posed ? sub(posed_position(c, at), c->posed->offset) : posed_position(c, at);
}

static void weigh(const collector *c, figure_line *line, vec3 outward) {
    const style *s = &line->dress->settings;
    bool varies = kind_is(line->kind, WEIGHTED) && !line->dress->is_ghost;
    line->weights[0] = line->weights[1] = 1;
    for (int end = 0; end < 2 && varies && s->lines_weight == WEIGHT_DEPTH; end++) {
        double z = end ? line->b.z : line->a.z;
        line->weights[end] =
            (float)mix(LIGHTEST, HEAVIEST, clamp((z - c->depth_middle) / (2 * c->depth_reach) + 0.5, 0, 1));
    }
    if (!varies || s->lines_weight != WEIGHT_LIGHT || norm(outward) == 0)
        return;
    vec3 light = view_direction(
        c->view, light_direction(s, is_auto(s->lines_light.x) ? s->light_direction : s->lines_light, c->view));
    double shade = 0.5 - 0.5 * dot(unit(outward), unit(v3(light.x, light.y, light.z / 2)));
    line->weights[0] = line->weights[1] = (float)mix(LIGHTEST * 1.3, HEAVIEST * 1.1, shade * shade * (3 - 2 * shade));
}

static void emit_kept(const collector *c, figure_line *line, vec3 outward) {
    weigh(c, line, outward);
    if (line->dress->settings.sketch_amount == 0 || !kind_is(line->kind, SKETCHED))
        c->visit(c->context, line);
    else
        sketch_line(c->figure, c->view, line, (vec3[]){rest_position(c, line->a), rest_position(c, line->b)}, c->visit,
                    c->context);
}

void emit_line(const collector *c, figure_line *line, vec3 outward) {
    const look *dress = line->dress;
    /* What is behind a clear surface is no background to it. */
    line->is_contour &= !dress->is_clear;
    bool has_pen = (dress->pens[line->kind].width > 0 && !line->is_crowded) ||
                   (line->is_contour && dress->pens[LINE_OUTLINE].width > 0);
    if (!has_pen || (line->is_hidden && dress->hidden.width == 0))
        return;
    if (!c->posed || !c->posed->is_cut || !kind_is(line->kind, ON_SURFACE)) {
        emit_kept(c, line, outward);
        return;
    }
    interval kept[2];
    vec3 ends[2] = {line->a, line->b};
    int count = kept_stretches(c->figure, c->posed, posed_position(c, ends[0]), posed_position(c, ends[1]), kept);
    for (int i = 0; i < count; i++) {
        line->a = lerp(ends[0], ends[1], kept[i].from);
        line->b = lerp(ends[0], ends[1], kept[i].to);
        emit_kept(c, line, outward);
    }
}

static vec3 vertex_in_view(const collector *c, uint32_t vertex) {
    return map_point(&c->into_view, widen(c->figure->source->vertices.items[c->first_vertex + vertex].position));
}

static vec3 outward_in_view(const collector *c, const plate_plane *planes) {
    return map_direction(&c->into_view, add(widen(planes[0].normal), widen(planes[1].normal)));
}

static int8_t open_side_of(const collector *c, vec3 a, vec3 b, vec3 outward) {
    return dot(cross(sub(b, a), outward), toward_eye(c->view, a)) > 0 ? 1 : -1;
}

static void emit_edge(const collector *c, plate_edge edge, line_kind kind, bool is_contour, bool faces_away,
                      const plate_plane *planes, plate_spacing spacing) {
    uint32_t piece = c->posed->first_piece + (edge.flags >> EDGE_GROUP_SHIFT);
    const look *dress = look_of(c->figure, piece);
    bool is_hidden = faces_away && edge.flags & EDGE_SOLID && !c->sees_inside && !dress->is_clear;
    if (is_hidden && dress->hidden.width == 0)
        return;
    vec3 outward = outward_in_view(c, planes);
    figure_line line = {.a = vertex_in_view(c, edge.a),
                        .b = vertex_in_view(c, edge.b),
                        .piece = piece,
                        .dress = dress,
                        .kind = kind,
                        .is_contour = is_contour && !dress->is_ghost,
                        .is_smooth = kind == LINE_SILHOUETTE && !(edge.flags & EDGE_SHARP),
                        .is_hidden = is_hidden};
    thin_line(&c->limits, spacing, &line);
    if (kind == LINE_SILHOUETTE)
        line.open_side = open_side_of(c, line.a, line.b, outward);
    if (kind == LINE_SILHOUETTE && dress->pens[kind].width == 0 && edge.flags & EDGE_SHARP)
        line.kind = edge_kind(edge);
    emit_line(c, &line, outward);
}

/* Silhouettes form closed curves, and a concave edge is where one doubles back in the picture, under its own surface.
 * Among slivers the stored normals may disagree with the rounded points, so the picture has the last word. */
static bool doubles_back(const collector *c, plate_edge edge, const plate_plane *planes) {
    if (!(edge.flags & EDGE_CONCAVE))
        return false;
    bool first_is_seen = (plane_side(planes[0], c->eye) > least_facing(c->eye)) != c->is_mirrored;
    return (open_side_of(c, vertex_in_view(c, edge.a), vertex_in_view(c, edge.b), outward_in_view(c, planes)) > 0) ==
           first_is_seen;
}

static void emit_straight(const collector *c, vec3 a, vec3 b, uint32_t piece, line_kind kind) {
    figure_line line = {.a = to_view(c->view, a),
                        .b = to_view(c->view, b),
                        .piece = piece,
                        .dress = piece == NONE ? c->figure->looks.items : look_of(c->figure, piece),
                        .kind = kind};
    if (kind == LINE_CUT)
        thin_line(&c->limits, 0, &line);
    emit_line(c, &line, v3(0, 0, 0));
}

/* A sharp edge is a silhouette from here, and not from the bins, since here it has its spacing. */
static void collect_edge(const collector *c, const plate_line *line, plate_spacing spacing) {
    float left = plane_side(line->planes[0], c->eye) - least_facing(c->eye);
    float right = plane_side(line->planes[1], c->eye) - least_facing(c->eye);
    line_kind kind = edge_kind(line->edge);
    if (!(line->edge.flags & EDGE_SHARP)) {
        if (c->which & (kind == LINE_BOUNDARY ? LINES_CONTOUR : LINES_INNER))
            emit_edge(c, line->edge, kind, kind != LINE_MATERIAL, left <= 0 && right <= 0, line->planes, spacing);
    } else if ((left > 0) == (right > 0)) {
        float slant = (float)min(fabsf(left), fabsf(right)) / c->eye_distance;
        bool edge_on = slant < EDGE_ON && kind == LINE_CREASE && !(line->edge.flags & EDGE_CONCAVE);
        if (c->which & (edge_on ? LINES_CONTOUR : LINES_INNER))
            emit_edge(c, line->edge, edge_on ? LINE_SILHOUETTE : kind, slant < NEARLY_EDGE_ON, left <= 0, line->planes,
                      spacing);
    } else if (c->which & LINES_SILHOUETTE) {
        emit_edge(c, line->edge, LINE_SILHOUETTE, true, doubles_back(c, line->edge, line->planes), line->planes,
                  spacing);
    }
}

static void collect_listed(const collector *c, const plate_mesh *mesh) {
    const plate *source = c->figure->source;
    for (size_t i = mesh->lines.first; i < (size_t)mesh->lines.first + mesh->lines.count; i++)
        collect_edge(c, &source->lines.items[i], source->spacings.count ? source->spacings.items[i] : 0);
    for (size_t i = 0; i < mesh->segments.count && c->which & LINES_INNER; i++) {
        const plate_segment *segment = &source->segments.items[mesh->segments.first + i];
        figure_line line = {.a = map_point(&c->into_view, widen(segment->a)),
                            .b = map_point(&c->into_view, widen(segment->b)),
                            .piece = c->posed->first_piece,
                            .dress = look_of(c->figure, c->posed->first_piece),
                            .kind = (line_kind)segment->kind,
                            .is_contour = kind_is(segment->kind, MAY_BE_OUTLINE)};
        emit_line(c, &line, v3(0, 0, 0));
    }
}

static void collect_silhouettes(const collector *c, const plate_mesh *mesh) {
    const burin_figure *figure = c->figure;
    if (mesh->bin_edges.count == 0)
        return;
    const plate_bin_block *blocks = figure->source->bin_blocks.items + mesh->first_bin_block;
    size_t count =
        find_silhouettes(blocks, mesh->bin_edges.count, c->eye,
                         figure->settings.lines_method == METHOD_BRUTE ? QUERY_EVERY_EDGE : 0, figure->edge_numbers);
    for (size_t i = 0; i < count; i++) {
        uint32_t number = figure->edge_numbers[i];
        plate_edge edge = figure->source->bin_edges.items[mesh->bin_edges.first + number];
        plate_plane planes[2];
        if (edge.flags & EDGE_SHARP)
            continue;
        for (size_t side = 0; side < 2; side++) {
            const float(*row)[BIN_WIDTH] = blocks[number / BIN_WIDTH].row + side * 4;
            uint32_t lane = number % BIN_WIDTH;
            planes[side] = (plate_plane){{row[0][lane], row[1][lane], row[2][lane]}, row[3][lane]};
        }
        emit_edge(c, edge, LINE_SILHOUETTE, true, doubles_back(c, edge, planes), planes,
                  smooth_edge_spacing(c->figure->source, mesh, edge));
    }
}

static void collect_part(collector *c, uint32_t part) {
    const projection *view = c->view;
    const plate_mesh *mesh = mesh_of(c->figure, part);
    const pose *posed = c->posed = &c->figure->poses[part];
    if (!may_show(view, posed->bounds, PICTURE_MARGIN * view->pixel_ratio))
        return;
    c->first_vertex = mesh->vertices.first;
    c->into_view = into_view(view, &posed->placement);
    c->limits = thinning_for(c->figure, view, part);
    c->is_mirrored = affine_determinant(&posed->placement) < 0;
    c->sees_inside = may_see_inside(view, posed->bounds);
    affine inverse = affine_inverse(&posed->placement);
    float3 eye = narrow(view->distance > 0 ? map_point(&inverse, eye_position(view))
                                           : unit(map_direction(&inverse, view->toward)));
    c->eye = (homogeneous){eye.x, eye.y, eye.z, view->distance > 0 ? 1.0F : 0.0F};
    c->eye_distance = (float)norm(widen(eye));
    collect_listed(c, mesh);
    if (c->which & LINES_INNER && c->figure->source->additions.count)
        collect_curves(c, c->figure->source->parts.items[part].mesh);
    if (c->which & LINES_SILHOUETTE)
        collect_silhouettes(c, mesh);
}

static void collect_contacts(collector *c) {
    const burin_figure *figure = c->figure;
    for (size_t i = 0; i < figure->source->contacts.count; i++) {
        const plate_contact *contact = &figure->source->contacts.items[i];
        const pose *first = &figure->poses[contact->part];
        const pose *second = &figure->poses[contact->other];
        bool together = hides_things(first) && hides_things(second) &&
                        distance(first->offset, second->offset) <= figure_tolerance(figure);
        bool is_crossing = contact->segment.kind == CONTACT_CROSSING;
        bool is_seam = contact->segment.kind == CONTACT_SEAM;
        vec3 toward = plate_direction(
            c->view, toward_eye(c->view, to_view(c->view, add(widen(contact->segment.a), first->offset))));
        bool turns_away = is_seam && (dot(widen_bytes(contact->normals[0]), toward) > 0) !=
                                         (dot(widen_bytes(contact->normals[1]), toward) > 0);
        if ((together != is_crossing && !turns_away) || !is_shown(first))
            continue;
        line_kind kind = is_crossing ? LINE_INTERSECTION
                         : !is_seam  ? LINE_CREASE
                         : together  ? LINE_SILHOUETTE
                                     : LINE_BOUNDARY;
        c->posed = is_crossing && second->is_cut ? second : first;
        figure_line line = {.a = to_view(c->view, add(widen(contact->segment.a), first->offset)),
                            .b = to_view(c->view, add(widen(contact->segment.b), first->offset)),
                            .piece = first->first_piece,
                            .dress = look_of(figure, first->first_piece),
                            .kind = kind,
                            .is_contour = !is_crossing};
        emit_line(c, &line, v3(0, 0, 0));
    }
}

static void emit_hatch(void *context, vec3 a, vec3 b, uint32_t piece) {
    emit_straight(context, a, b, piece, LINE_HATCH);
}

static void emit_trail(void *context, vec3 a, vec3 b, uint32_t piece) {
    emit_straight(context, a, b, piece, LINE_TRAIL);
}

/* A style that leaves trails out wants none of their ends. */
static void emit_footprint(void *context, vec3 a, vec3 b, uint32_t piece) {
    collector *c = context;
    if (look_of(c->figure, piece)->settings.lines_trail)
        emit_straight(c, a, b, piece, LINE_FOOTPRINT);
}

static void collect_section(collector *c) {
    const burin_figure *figure = c->figure;
    for (size_t i = 0; i < figure->cut.lines.count && c->which & LINES_CONTOUR; i++) {
        const section_line *line = &figure->cut.lines.items[i];
        uint32_t part = figure->pieces.items[line->piece].part;
        if (i == 0 || c->posed != &figure->poses[part])
            c->limits = thinning_for(figure, c->view, part);
        c->posed = &figure->poses[part];
        emit_straight(c, add(line->a, c->posed->offset), add(line->b, c->posed->offset), line->piece, LINE_CUT);
    }
    for (size_t i = 0; i < figure->cut.bands.count && c->which & LINES_INNER; i++) {
        const hatch_band *band = &figure->cut.bands.items[i];
        c->posed = &figure->poses[figure->pieces.items[band->piece].part];
        visit_hatching(figure, c->view, band, emit_hatch, c);
    }
}

static void collect_props(collector *c) {
    c->posed = NULL;
    for (size_t i = 0; i < visible_props(c->figure, c->view); i++) {
        const plate_prop *prop = &c->figure->source->props.items[i];
        affine placement = prop_placement(c->figure, c->view, prop);
        for (size_t k = prop->lines.first; k < (size_t)prop->lines.first + prop->lines.count; k += 2)
            emit_straight(c, mark_point(c->figure, &placement, k), mark_point(c->figure, &placement, k + 1), NONE,
                          LINE_ENTOURAGE);
    }
}

void visit_lines(const burin_figure *figure, const projection *view, int which, line_visitor *visit, void *context) {
    assert(!figure->stale);
    assert(!(which & ~LINES_ALL));
    /* The depth weight's range does not depend on the direction of view, so that it holds still while the object turns.
     */
    collector c = {.figure = figure,
                   .view = view,
                   .visit = visit,
                   .context = context,
                   .which = which,
                   .depth_middle = to_view(view, box_centre(figure->bounds)).z,
                   .depth_reach = box_diagonal(figure->bounds) * 0.36};
    if (which & LINES_INNER) {
        visit_trails(figure, emit_trail, &c);
        visit_footprints(figure, emit_footprint, &c);
        collect_contacts(&c);
    }
    for (uint32_t part = 0; part < figure->source->parts.count; part++)
        if (is_shown(&figure->poses[part]))
            collect_part(&c, part);
    collect_section(&c);
    if (which & LINES_INNER)
        collect_props(&c);
}
