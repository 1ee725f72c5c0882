#include "tools/export/round_edges.h"

#include "format/base/sets.h"
#include "tools/base/lookup.h"
#include "tools/base/memory.h"

/* As a sine, and as a share of the model's size: three times the rounding of a face's record. */
#define END_ON 4e-4
#define RECORD_ERROR 4e-4
/* In units of the noise. */
#define NOISE_ALLOWANCE 3.0
/* As a share of the radius. The facets of an octagon lie 0.076 within its circle. */
#define DEEPEST 0.08
enum { ROUNDS = 10 };

typedef struct {
    strand_set *set;
    const burin_figure *figure;
    round_edge_visitor *visit;
    void *context;
    arena scratch;
    /* The part and the face at hand. */
    uint32_t part;
    affine into_view;
    size_t first_cylinder; /* of the set's */
    ARRAY(vec3) ends;      /* two for each edge of the border */
} edge_finder;

static vec3 vertex_in_view(const edge_finder *f, uint32_t vertex) {
    const plate_vertex *vertices = f->figure->source->vertices.items + mesh_of(f->figure, f->part)->vertices.first;
    return map_point(&f->into_view, widen(vertices[vertex].position));
}

static vec3 corner_in_view(const edge_finder *f, uint32_t triangle, size_t corner) {
    const plate_triangle *all = f->figure->source->triangles.items + mesh_of(f->figure, f->part)->triangles.first;
    return vertex_in_view(f, all[triangle].corner[corner]);
}

/* Of two points that count from a circle's centre. */
static uint64_t sectors_between(const vec2 ends[2]) {
    double from = atan2(ends[0].y, ends[0].x);
    double sweep = atan2(cross2(ends[0], ends[1]), dot2(ends[0], ends[1]));
    uint64_t sectors = 0;
    for (int step = 0, steps = (int)clamp(ceil(fabs(sweep) * 32 / PI), 1, 32); step <= steps; step++)
        sectors |= sector_at(from + sweep * step / steps);
    return sectors;
}

/* Of three unknowns: the matrix, with the right side as its shift. */
typedef affine normal_equations;

static void add_row(normal_equations *system, vec3 row, double value) {
    *system = (affine){add_scaled(system->x, row, row.x), add_scaled(system->y, row, row.y),
                       add_scaled(system->z, row, row.z), add_scaled(system->shift, row, value)};
}

static vec3 solution_of(normal_equations system) {
    return scale(affine_inverse(&system).shift, -1);
}

/* Leaves out the edges that run along the axis. */
static void find_border(edge_finder *f, const uint32_t *triangles, size_t count) {
    const plate_triangle *all = f->figure->source->triangles.items + mesh_of(f->figure, f->part)->triangles.first;
    arena memory = tool_arena();
    lookup edges = {0};
    f->ends.count = 0;
    for (size_t i = 0; i < 3 * count; i++) {
        const uint32_t *corners = all[triangles[i / 3]].corner;
        lookup_add(&memory, &edges, (uint32_t[]){corners[i % 3], corners[(i + 1) % 3]}, 2 * sizeof *corners);
    }
    for (size_t i = 0; i < 3 * count; i++) {
        const uint32_t *corners = all[triangles[i / 3]].corner;
        uint32_t twin[2] = {corners[(i + 1) % 3], corners[i % 3]};
        if (lookup_find(&edges, twin, sizeof twin) != NONE)
            continue;
        vec3 ends[2] = {vertex_in_view(f, twin[1]), vertex_in_view(f, twin[0])};
        double length = distance2(flatten(ends[0]), flatten(ends[1]));
        if (length > NOISE_ALLOWANCE * f->set->noise && length < INFINITY)
            APPEND(&f->scratch, f->ends, ends, 2);
    }
    arena_free(&memory);
}

/* One step of Gauss and Newton on x, y and the radius, with the points within `band` of the circle. Returns their
 * count. The damping keeps what the points leave open as it is. */
static size_t improve_circle(const edge_finder *f, double band, vec3 *circle) {
    normal_equations system = {v3(1e-9, 0, 0), v3(0, 1e-9, 0), v3(0, 0, 1e-9), v3(0, 0, 0)};
    size_t count = 0;
    for (const vec3 *end = f->ends.items; end != END_OF(f->ends); end++) {
        vec3 slope = v3(end->x - circle->x, end->y - circle->y, 0);
        double error = norm(slope) - circle->z;
        if (!(fabs(error) <= band))
            continue;
        add_row(&system, add(unit(slope), v3(0, 0, 1)), error);
        count++;
    }
    *circle = add(*circle, solution_of(system));
    return count;
}

/* A face's record is rounded, but its vertices are on the true circle. Those where a facet was cut later are not, and
 * drop out as the band narrows. Where that leaves too few, the record has to do. */
static known_circle circle_of_cylinder(const edge_finder *f, const plate_face *face) {
    vec3 recorded = map_point(&f->into_view, widen(face->point));
    recorded.z = face->radius * norm(f->into_view.x);
    vec3 circle = recorded;
    double band = RECORD_ERROR * f->set->size;
    size_t count = 0;
    for (int round = 0; round < ROUNDS; round++) {
        count = improve_circle(f, max(band, NOISE_ALLOWANCE * f->set->noise), &circle);
        band /= 2.5;
    }
    if (3 * count < f->ends.count || !(distance(circle, recorded) < RECORD_ERROR * f->set->size))
        circle = recorded;
    const projection *view = f->set->view;
    return (known_circle){.centre = flatten(project(view, circle)), .radius = circle.z * view->scale};
}

/* Least squares on the squared distances, which is linear. Where the vertices leave that open, the record has to do. */
static known_circle circle_of_sphere(const edge_finder *f, const plate_face *face, const uint32_t *triangles,
                                     size_t count) {
    vec3 centre = map_point(&f->into_view, widen(face->point));
    vec3 mean = {0};
    double mean_square = 0;
    for (size_t i = 0; i < 3 * count; i++) {
        vec3 spoke = sub(corner_in_view(f, triangles[i / 3], i % 3), centre);
        mean = add_scaled(mean, spoke, 1.0 / (double)(3 * count));
        mean_square += dot(spoke, spoke) / (double)(3 * count);
    }
    normal_equations system = {0};
    for (size_t i = 0; i < 3 * count; i++) {
        vec3 spoke = sub(corner_in_view(f, triangles[i / 3], i % 3), centre);
        add_row(&system, sub(spoke, mean), (dot(spoke, spoke) - mean_square) / 2);
    }
    vec3 shift = solution_of(system);
    shift = norm(shift) < RECORD_ERROR * f->set->size ? shift : v3(0, 0, 0);
    double radius = sqrt(mean_square - 2 * dot(mean, shift) + dot(shift, shift));
    const projection *view = f->set->view;
    return (known_circle){.centre = flatten(project(view, add(centre, shift))), .radius = radius * view->scale};
}

/* A sphere's facets lie deeper at their middles than along their edges. It reaches only into the sectors where it comes
 * that near to its circle. If it caps a cylinder of much the same size, that has the say. */
static void add_sphere(edge_finder *f, const plate_face *face, const uint32_t *triangles, size_t count) {
    const projection *view = f->set->view;
    known_circle round = circle_of_sphere(f, face, triangles, count);
    for (size_t i = 0; i < 3 * count; i++) {
        double chord =
            distance(corner_in_view(f, triangles[i / 3], i % 3), corner_in_view(f, triangles[i / 3], (i + 1) % 3));
        round.depth = max(pow(chord * view->scale, 2) / (6 * round.radius), round.depth);
    }
    for (size_t i = 0; i < 3 * count; i++) {
        vec2 ends[2];
        for (size_t k = 0; k < 2; k++)
            ends[k] = sub2(flatten(project(view, corner_in_view(f, triangles[i / 3], (i + k) % 3))), round.centre);
        if (min(norm(lift(ends[0])), norm(lift(ends[1]))) > round.radius - round.depth)
            round.sectors |= sectors_between(ends);
    }
    if (!(round.sectors && round.depth < DEEPEST * round.radius && round.radius < INFINITY))
        return;
    for (size_t i = f->first_cylinder; i < f->set->cylinders.count; i++) {
        known_circle *other = &f->set->cylinders.items[i];
        if (distance2(other->centre, round.centre) + fabs(other->radius - round.radius) > round.depth / 2)
            continue;
        other->depth = max(round.depth, other->depth);
        other->height = max(round.radius - other->radius, other->height);
        other->sectors |= round.sectors;
        return;
    }
    PUSH(&f->set->memory, f->set->cylinders, round);
}

static void measure_facets(const edge_finder *f, const uint32_t *triangles, size_t count, known_circle *round) {
    for (size_t i = 0; i < 3 * count; i++) {
        vec2 ends[2];
        for (size_t k = 0; k < 2; k++)
            ends[k] =
                sub2(flatten(project(f->set->view, corner_in_view(f, triangles[i / 3], (i + k) % 3))), round->centre);
        round->depth =
            max(round->radius - distance_to_segment(v3(0, 0, 0), lift(ends[0]), lift(ends[1])), round->depth);
        round->sectors |= sectors_between(ends);
    }
}

/* Of other faces than cylinders, only the level edges are on circles. */
static void visit_face(edge_finder *f, const plate_face *face, const uint32_t *triangles, size_t count) {
    known_circle *round = TAKE_ZEROED(&f->set->memory, known_circle, 1);
    find_border(f, triangles, count);
    if (face->kind == FACE_CYLINDER) {
        *round = circle_of_cylinder(f, face);
        measure_facets(f, triangles, count, round);
    }
    if (round->radius > 0 && round->radius < INFINITY && round->depth < DEEPEST * round->radius)
        PUSH(&f->set->memory, f->set->cylinders, *round);
    for (const vec3 *ends = f->ends.items; ends != END_OF(f->ends); ends += 2)
        if (face->kind == FACE_CYLINDER || fabs(ends[0].z - ends[1].z) <= NOISE_ALLOWANCE * f->set->noise)
            f->visit(f->context, ends[0], ends[1], f->part, round);
}

static bool is_end_on(const edge_finder *f, const plate_face *face) {
    vec3 axis = unit(map_direction(&f->into_view, widen(face->axis)));
    return (face->kind == FACE_CYLINDER || face->kind == FACE_CONE || face->kind == FACE_TORUS) &&
           hypot(axis.x, axis.y) < END_ON;
}

static void visit_part(edge_finder *f) {
    const plate *source = f->figure->source;
    const plate_mesh *mesh = mesh_of(f->figure, f->part);
    plate_range faces = source->additions.items[source->parts.items[f->part].mesh].faces;
    if (mesh->triangles.count == 0)
        return;
    buckets of_face = fill_buckets(&f->scratch, source->triangle_faces.items + mesh->triangles.first,
                                   mesh->triangles.count, faces.count);
    f->into_view = into_view(f->set->view, &f->figure->poses[f->part].placement);
    f->first_cylinder = f->set->cylinders.count;
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < faces.count; i++) {
            const plate_face *face = &source->faces.items[faces.first + i];
            const uint32_t *triangles = of_face.items + of_face.starts[i];
            size_t count = of_face.starts[i + 1] - of_face.starts[i];
            if ((face->kind != FACE_CYLINDER) == pass && is_end_on(f, face))
                visit_face(f, face, triangles, count);
            else if (pass && face->kind == FACE_SPHERE)
                add_sphere(f, face, triangles, count);
        }
    }
    arena_release(&f->scratch, of_face.items);
    arena_release(&f->scratch, of_face.starts);
}

void visit_round_edges(strand_set *set, const burin_figure *figure, round_edge_visitor *visit, void *context) {
    edge_finder f = {.set = set, .figure = figure, .visit = visit, .context = context, .scratch = tool_arena()};
    for (; f.part < figure->source->parts.count && figure->source->additions.count; f.part++)
        if (is_shown(&figure->poses[f.part]))
            visit_part(&f);
    arena_free(&f.scratch);
}
