#include "tools/export/round_edges.h"

#include "format/base/sets.h"
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/export/face_circles.h"

/* As a sine, and as a share of the model's size: three times the rounding of a face's record. */
#define SQUARE_ON 4e-4
#define RECORD_ERROR 4e-4
/* In units of the noise. */
#define NOISE_ALLOWANCE 3.0
/* As a share of the radius. The facets of an octagon lie 0.076 within its circle. */
#define DEEPEST 0.08
/* A face whose sides turn by more than the crease angle is a prism. The margin lets 12 sides stay round at 30 degrees.
 */
#define TURN_MARGIN RADIANS(0.5)

typedef struct {
    strand_set *set;
    const burin_figure *figure;
    round_edge_visitor *visit;
    void *context;
    arena scratch;
    /* The part at hand. */
    uint32_t part;
    affine into_pixels;  /* with z at the same scale */
    size_t first_circle; /* of the set's */
    /* The face at hand. */
    const plate_face *face;
    index_array vertices; /* three for each triangle */
    seen_face seen;
} edge_finder;

/* Fills `seen`, by way of a map from the mesh's space that brings a cylinder's axis along z. */
static void see_face(edge_finder *f, const affine *map) {
    const plate_vertex *vertices = f->figure->source->vertices.items + mesh_of(f->figure, f->part)->vertices.first;
    const uint32_t *corners = f->vertices.items;
    seen_face *seen = &f->seen;
    arena memory = tool_arena();
    lookup edges = {0};
    seen->corners.count = seen->border.count = 0;
    seen->centre = map_point(map, widen(f->face->point));
    seen->radius = f->face->radius * norm(map->x);
    for (size_t i = 0; i < f->vertices.count; i++) {
        PUSH(&f->scratch, seen->corners, map_point(map, widen(vertices[corners[i]].position)));
        lookup_add(&memory, &edges, (uint32_t[]){corners[i], corners[i - i % 3 + (i + 1) % 3]}, 2 * sizeof *corners);
    }
    for (size_t i = 0; i < f->vertices.count; i++) {
        size_t next = i - i % 3 + (i + 1) % 3;
        vec3 ends[2] = {seen->corners.items[i], seen->corners.items[next]};
        double length = distance2(flatten(ends[0]), flatten(ends[1]));
        if (length > seen->noise && length < INFINITY &&
            lookup_find(&edges, (uint32_t[]){corners[next], corners[i]}, 2 * sizeof *corners) == NONE)
            APPEND(&f->scratch, seen->border, ends, 2);
    }
    arena_free(&memory);
}

static bool is_usable(const known_circle *round) {
    return round->sectors && round->radius > 0 && round->radius < INFINITY && round->depth < DEEPEST * round->radius;
}

static bool is_prism(const edge_finder *f) {
    double max_turn = RADIANS(f->figure->settings.lines_crease_angle) + TURN_MARGIN;
    size_t sharp = 0;
    for (const vec3 *ends = f->seen.border.items; ends != END_OF(f->seen.border); ends += 2)
        sharp += angle_between(unit(lift(flatten(sub(ends[0], f->seen.centre)))),
                               unit(lift(flatten(sub(ends[1], f->seen.centre))))) > max_turn;
    return 4 * sharp > f->seen.border.count;
}

static vec3 in_view(const edge_finder *f, vec3 pixel) {
    return add(behind_pixel(f->set->view, flatten(pixel)), v3(0, 0, pixel.z / f->set->view->scale));
}

/* Of other faces than cylinders, only the level edges are on circles. */
static void add_end_on(edge_finder *f) {
    known_circle *round = TAKE_ZEROED(&f->set->memory, known_circle, 1);
    bool is_cylinder = f->face->kind == FACE_CYLINDER;
    see_face(f, &f->into_pixels);
    if (is_cylinder)
        *round = circle_of_cylinder(&f->seen);
    if (is_prism(f) || (is_cylinder && !is_usable(round)))
        return;
    if (is_cylinder)
        PUSH(&f->set->memory, f->set->circles, *round);
    for (const vec3 *ends = f->seen.border.items; ends != END_OF(f->seen.border); ends += 2)
        if (is_cylinder || fabs(ends[0].z - ends[1].z) <= f->seen.noise)
            f->visit(f->context, in_view(f, ends[0]), in_view(f, ends[1]), f->part, round);
}

static void add_side_on(edge_finder *f, vec2 along) {
    vec2 across = v2(-along.y, along.x);
    affine turned = {v3(across.x, 0, along.x), v3(across.y, 0, along.y), v3(0, 1, 0), v3(0, 0, 0)};
    turned = affine_product(&turned, &f->into_pixels);
    see_face(f, &turned);
    known_circle round = circle_of_cylinder(&f->seen);
    interval span = {INFINITY, -INFINITY};
    for (const vec3 *corner = f->seen.corners.items; corner != END_OF(f->seen.corners); corner++)
        span = (interval){min(corner->z, span.from), max(corner->z, span.to)};
    for (int side = -1; side <= 1 && is_usable(&round) && !is_prism(f); side += 2) {
        vec2 foot = scale2(across, round.centre.x + side * round.radius);
        double angle = side < 0 ? PI : 0;
        if (round.sectors & sector_at(angle - PI / CIRCLE_SECTORS) &&
            round.sectors & sector_at(angle + PI / CIRCLE_SECTORS))
            PUSH(&f->set->memory, f->set->flanks,
                 (known_flank){{add2(foot, scale2(along, span.from)), add2(foot, scale2(along, span.to))},
                               scale2(across, -side * round.depth)});
    }
}

/* If it caps a cylinder of much the same size, that has the say. */
static void add_sphere(edge_finder *f) {
    see_face(f, &f->into_pixels);
    known_circle round = circle_of_sphere(&f->seen);
    if (!is_usable(&round))
        return;
    for (size_t i = f->first_circle; i < f->set->circles.count; i++) {
        known_circle *other = &f->set->circles.items[i];
        if (distance2(other->centre, round.centre) + fabs(other->radius - round.radius) > round.depth / 2)
            continue;
        other->depth = max(round.depth, other->depth);
        other->height = max(round.radius - other->radius, other->height);
        other->sectors |= round.sectors;
        return;
    }
    PUSH(&f->set->memory, f->set->circles, round);
}

static void add_face(edge_finder *f, const uint32_t *triangles, size_t count) {
    const plate_triangle *all = f->figure->source->triangles.items + mesh_of(f->figure, f->part)->triangles.first;
    vec3 axis = unit(map_direction(&f->into_pixels, widen(f->face->axis)));
    f->vertices.count = 0;
    for (size_t i = 0; i < count; i++)
        APPEND(&f->scratch, f->vertices, all[triangles[i]].corner, 3);
    if (f->face->kind == FACE_SPHERE)
        add_sphere(f);
    else if (hypot(axis.x, axis.y) < SQUARE_ON)
        add_end_on(f);
    else if (f->face->kind == FACE_CYLINDER && fabs(axis.z) < SQUARE_ON)
        add_side_on(f, flatten(unit(lift(flatten(axis)))));
}

static void add_part(edge_finder *f) {
    const plate *source = f->figure->source;
    const projection *view = f->set->view;
    const plate_mesh *mesh = mesh_of(f->figure, f->part);
    plate_range faces = source->additions.items[source->parts.items[f->part].mesh].faces;
    buckets of_face = fill_buckets(&f->scratch, source->triangle_faces.items + mesh->triangles.first,
                                   mesh->triangles.count, faces.count);
    affine onto_page = {v3(view->scale, 0, 0), v3(0, -view->scale, 0), v3(0, 0, view->scale), lift(view->centre)};
    affine placement = into_view(view, &f->figure->poses[f->part].placement);
    f->into_pixels = affine_product(&onto_page, &placement);
    f->first_circle = f->set->circles.count;
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < faces.count; i++) {
            f->face = &source->faces.items[faces.first + i];
            if (pass ? f->face->kind > FACE_CYLINDER && f->face->kind < FACE_KINDS : f->face->kind == FACE_CYLINDER)
                add_face(f, of_face.items + of_face.starts[i], of_face.starts[i + 1] - of_face.starts[i]);
        }
    }
    arena_release(&f->scratch, of_face.items);
    arena_release(&f->scratch, of_face.starts);
}

void visit_round_edges(strand_set *set, const burin_figure *figure, round_edge_visitor *visit, void *context) {
    edge_finder f = {.set = set,
                     .figure = figure,
                     .visit = visit,
                     .context = context,
                     .scratch = tool_arena(),
                     .seen = {.noise = NOISE_ALLOWANCE * set->noise * set->view->scale,
                              .record_error = RECORD_ERROR * set->size * set->view->scale}};
    for (; f.part < figure->source->parts.count && figure->source->additions.count; f.part++)
        if (is_shown(&figure->poses[f.part]) && mesh_of(figure, f.part)->triangles.count)
            add_part(&f);
    arena_free(&f.scratch);
}
