/* The point of the model under the pointer, or a corner or the centre of a hole near it. */
#include "runtime/player/player.h"
#include "runtime/pose/part_map.h"

#include <stdlib.h>

/* In pixels at 96 to the inch. A hole up to the second radius gives its centre from anywhere within it; in a larger one
 * the user is pointing at what it holds. */
#define SNAP_RADIUS 10.0
#define SMALL_HOLE 50.0
#define RIM_SLOP 3.0
/* In pixels: how far behind a surface a point may lie and still count as seen. */
#define DEPTH_SLOP 2.0
/* Two lines make a corner if they turn by 40 degrees, which is more than a step of a coarse circle. */
#define CORNER_COSINE 0.77
/* The mean of a face's directions from its axis. Half a cylinder, as CAD files split holes, has 0.64; a fillet has 0.9.
 */
#define MOST_LOPSIDED 0.75
enum { MAX_LINE_ENDS = 512 };

typedef struct {
    vec3 at, direction;
    uint32_t part;
} line_end;

/* Points are in plate space, as posed. */
typedef struct {
    const burin_figure *figure;
    projection view;
    vec2 pointer;
    double radius, best_distance; /* in pixels */
    snapped_point best;
    int end_count;
    line_end ends[MAX_LINE_ENDS];
} search;

typedef struct {
    double low, high; /* along the axis */
    double area;
    vec3 lean;
} face_span;

/* z is as in a part map. It is NaN behind the eye. */
static vec3 seen_at(const search *s, vec3 point) {
    vec3 at = to_view(&s->view, point);
    return at.z <= s->view.front ? project(&s->view, at) : v3(NAN, NAN, NAN);
}

static double pixels_from_pointer(const search *s, vec3 point) {
    return distance2(flatten(seen_at(s, point)), s->pointer);
}

static vec3 point_seen(const projection *view, vec2 pixel, double depth) {
    double z = view->distance > 0 ? depth * view->distance / (view->distance + depth) : depth;
    vec2 across = scale2(sub2(pixel, view->centre), 1 / (view->scale * nearness(view, z)));
    return add(view->pivot, plate_direction(view, v3(across.x, -across.y, z)));
}

static double depth_at(const search *s, vec2 pixel, uint32_t *part) {
    float depth;
    draw_part_map(s->figure, &s->view, &(part_map){1, 1, pixel, 1, part, &depth});
    return depth;
}

static bool is_seen(const search *s, vec3 point, uint32_t part) {
    uint32_t cover;
    vec3 seen = seen_at(s, point);
    const pose *posed = &s->figure->poses[part];
    double slop = DEPTH_SLOP / s->view.scale;
    return max(kept_by_plane(s->figure, posed, 0, point), kept_by_plane(s->figure, posed, 1, point)) > -slop &&
           depth_at(s, flatten(seen), &cover) < seen.z + slop * nearness(&s->view, to_view(&s->view, point).z);
}

/* Of two at one place in the picture, the one nearer to the eye wins. `witness` is what must be seen. */
static void offer(search *s, snapped_point candidate, double pixels, vec3 witness) {
    bool is_nearer = dot(sub(candidate.at, s->best.at), s->view.toward) > 0;
    if (pixels < s->best_distance + (is_nearer ? 1 : -1) && is_seen(s, witness, candidate.part)) {
        s->best = candidate;
        s->best_distance = pixels;
    }
}

static void note_line(search *s, vec3 a, vec3 b, uint32_t part) {
    for (int end = 0; end < 2 && s->end_count < MAX_LINE_ENDS; end++)
        if (pixels_from_pointer(s, end ? b : a) < s->radius && distance(a, b) > 0)
            s->ends[s->end_count++] = (line_end){end ? b : a, unit(end ? sub(a, b) : sub(b, a)), part};
}

static void offer_corners(search *s) {
    for (const line_end *own = s->ends; own < s->ends + s->end_count; own++) {
        bool turns = false;
        for (const line_end *other = own + 1; other < s->ends + s->end_count; other++)
            turns |= other->part == own->part && distance(other->at, own->at) < 0.01 / s->view.scale &&
                     dot(other->direction, own->direction) > -CORNER_COSINE &&
                     dot(other->direction, own->direction) < 0.999;
        if (turns)
            offer(s, (snapped_point){own->at, own->part, "a corner", true}, pixels_from_pointer(s, own->at), own->at);
    }
}

static void offer_circle(search *s, uint32_t part, const plate_face *face, double along) {
    const affine *placement = &s->figure->poses[part].placement;
    vec3 centre = map_point(placement, add_scaled(widen(face->point), widen(face->axis), along));
    vec3 axis = map_direction(placement, widen(face->axis));
    double radius = (face->radius + face->second * along) * norm(axis);
    snapped_point candidate = {centre, part, face->flags & FACE_HOLLOW ? "the centre of a hole" : "a centre", true};
    offer(s, candidate, pixels_from_pointer(s, centre), centre);
    vec3 start = point_seen(&s->view, s->pointer, 0);
    vec3 ray = plate_direction(&s->view, toward_eye(&s->view, to_view(&s->view, start)));
    vec3 hit = add_scaled(start, ray, dot(sub(centre, start), axis) / dot(ray, axis));
    double pixel = s->view.pixel_ratio / s->view.scale / nearness(&s->view, to_view(&s->view, centre).z);
    if (face->flags & FACE_HOLLOW && radius < SMALL_HOLE * pixel && distance(hit, centre) < radius + RIM_SLOP * pixel)
        offer(s, candidate, s->radius - 2, hit);
}

static void widen_span(face_span *span, const plate_face *face, const vec3 corners[3]) {
    vec3 axis = widen(face->axis);
    double area = norm(area_vector(corners[0], corners[1], corners[2]));
    for (int k = 0; k < 3 && area > 0; k++) {
        vec3 from_point = sub(corners[k], widen(face->point));
        double along = dot(from_point, axis) / dot(axis, axis);
        span->low = span->area > 0 ? min(along, span->low) : along;
        span->high = span->area > 0 ? max(along, span->high) : along;
        span->lean = add_scaled(span->lean, unit(reject(from_point, axis)), area);
        span->area += area;
    }
}

static void offer_centres(search *s, uint32_t part) {
    const plate *source = s->figure->source;
    const plate_mesh *mesh = mesh_of(s->figure, part);
    plate_range range = source->additions.items[source->parts.items[part].mesh].faces;
    face_span *spans = calloc(range.count + 1, sizeof *spans);
    for (uint32_t i = mesh->triangles.first; spans && i < mesh->triangles.first + mesh->triangles.count; i++) {
        uint32_t number = source->triangle_faces.items[i];
        const plate_face *face = &source->faces.items[range.first + number];
        vec3 corners[3];
        for (int k = 0; k < 3; k++)
            corners[k] =
                widen(source->vertices.items[mesh->vertices.first + source->triangles.items[i].corner[k]].position);
        if (face->kind == FACE_CYLINDER || face->kind == FACE_CONE)
            widen_span(&spans[number], face, corners);
    }
    for (uint32_t i = 0; spans && i < range.count; i++)
        for (int end = 0; end < 2 && norm(spans[i].lean) < MOST_LOPSIDED * spans[i].area; end++)
            offer_circle(s, part, &source->faces.items[range.first + i], end ? spans[i].high : spans[i].low);
    free(spans);
}

static void search_part(search *s, uint32_t part) {
    const plate *source = s->figure->source;
    const plate_mesh *mesh = mesh_of(s->figure, part);
    const affine *placement = &s->figure->poses[part].placement;
    for (uint32_t i = 0; i < mesh->lines.count; i++) {
        plate_edge edge = source->lines.items[mesh->lines.first + i].edge;
        const plate_vertex *vertices = source->vertices.items + mesh->vertices.first;
        note_line(s, map_point(placement, widen(vertices[edge.a].position)),
                  map_point(placement, widen(vertices[edge.b].position)), part);
    }
    if (source->additions.count)
        offer_centres(s, part);
}

snapped_point snap_point(const burin_figure *figure, vec2 pointer) {
    search s = {.figure = figure, .view = figure_projection(figure), .pointer = pointer, .best.kind = "a point"};
    s.best_distance = s.radius = SNAP_RADIUS * figure->pixel_ratio;
    double depth = depth_at(&s, pointer, &s.best.part);
    s.best.at = point_seen(&s.view, pointer, s.best.part == NONE ? 0 : depth);
    projection spot = s.view;
    spot.centre = sub2(spot.centre, pointer);
    spot.width = spot.height = 0;
    for (uint32_t part = 0; part < figure->source->parts.count; part++)
        if (hides_things(&figure->poses[part]) && may_show(&spot, figure->poses[part].bounds, s.radius))
            search_part(&s, part);
    for (size_t i = 0; i < figure->cut.lines.count; i++) {
        const section_line *line = &figure->cut.lines.items[i];
        uint32_t part = figure->pieces.items[line->piece].part;
        note_line(&s, add(line->a, figure->poses[part].offset), add(line->b, figure->poses[part].offset), part);
    }
    offer_corners(&s);
    return s.best;
}
