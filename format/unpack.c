/* Decodes the packed layout's streams, in time linear in their size. */
#include "format/packing.h"
#include "format/streams.h"

#include <meshoptimizer.h>
#include <string.h>

typedef struct {
    plate *target;
    arena scratch;
    stream indices, rules, points, lines;
    corrections edges, normals, grain, colours;
    size_t next_group;
} unpacker;

static bool unpack_points(unpacker *u, surface *mesh, grid_point *grid, float step) {
    uint32_t known = 0;
    for (uint32_t triangle = 0; triangle < mesh->triangle_count; triangle++) {
        for (uint32_t corner; (corner = corner_holding(mesh, triangle, known)) != NONE; known++) {
            point_neighbours neighbours = neighbours_of(mesh, grid, corner);
            uint8_t rule = get_byte(&u->rules);
            grid_point point = predict_point(&neighbours, rule % POINT_RULES);
            for (int axis = 0; axis < 3; axis++)
                if (rule >> (3 + axis) & 1)
                    point.at[axis] += unzigzag(get_number(&u->points) + 1);
            grid[known] = point;
            mesh->points[known] = grid_position(point, step);
        }
    }
    return known == mesh->point_count;
}

static void unpack_classes(unpacker *u, surface *mesh, const grid_point *grid, vec3 *areas) {
    grid_areas(mesh, grid, areas);
    for (uint32_t corner = 0; corner < mesh->triangle_count * 3; corner++) {
        uint32_t twin = mesh->twins[corner];
        mesh->classes[corner] =
            twin < corner
                ? mesh->classes[twin]
                : (uint8_t)(get_corrected(&u->edges, predict_class(mesh, grid, areas, corner)) % EDGE_CLASSES);
    }
}

static void unpack_facets(unpacker *u, surface *mesh) {
    uint32_t palette[MOST_GRAINS] = {FLAT_GRAIN};
    uint32_t palette_size = 1;
    for (uint32_t triangle = 0, facet = 0; triangle < mesh->triangle_count; triangle++) {
        if (mesh->facets[triangle] != facet)
            continue;
        uint32_t code = (uint32_t)get_corrected(&u->normals, 0);
        if (code)
            mesh->normals[facet] = narrow(normal_from_code(code));
        uint32_t source = grain_source(mesh, triangle);
        uint64_t choice = get_corrected(&u->grain, source == NONE ? 0 : mesh->grain[source]);
        if (choice >= MOST_GRAINS && palette_size < MOST_GRAINS) {
            palette[palette_size] = (uint32_t)(choice - MOST_GRAINS);
            choice = palette_size++;
        }
        mesh->grain[facet++] = (uint32_t)(choice % MOST_GRAINS);
    }
    for (uint32_t facet = 0; facet < mesh->facet_count; facet++)
        mesh->grain[facet] = palette[mesh->grain[facet]];
}

static bool unpack_colours(unpacker *u, surface *mesh) {
    uint32_t *latest = TAKE_ZEROED(&u->scratch, uint32_t, mesh->point_count);
    mesh->colours = TAKE(&u->scratch, uint32_t, (size_t)mesh->triangle_count * 3);
    if (!latest || !mesh->colours)
        return false;
    for (uint32_t corner = 0, colour = UINT32_MAX; corner < mesh->triangle_count * 3; corner++) {
        uint32_t *seen = &latest[mesh->corners[corner]];
        colour = (uint32_t)get_corrected(&u->colours, (*seen ? *seen : colour) & 0xffffffU) | 0xff000000U;
        *seen = mesh->colours[corner] = colour;
    }
    return true;
}

/* The pen moves by a stored difference. */
static float3 get_position(stream *in, grid_point *pen, float step) {
    for (int axis = 0; axis < 3; axis++)
        pen->at[axis] += unzigzag(get_number(in));
    return grid_position(*pen, step);
}

static plate_segment get_segment(stream *in, grid_point *pen, float step) {
    plate_segment segment = {.kind = get_byte(in)};
    segment.a = get_position(in, pen, step);
    segment.b = get_position(in, pen, step);
    return segment;
}

static float get_step(stream *in) {
    uint32_t bits = (uint32_t)get_number(in);
    float step;
    memcpy(&step, &bits, sizeof step);
    return step;
}

/* Every count is held against the bytes that would have to back it, before anything is allocated for it. */
static bool start_mesh(unpacker *u, const plate_outline *outline, surface *mesh, bool *coloured) {
    if (outline->group_count == 0 || outline->group_count > u->target->groups.count - u->next_group)
        return false;
    mesh->groups = u->target->groups.items + u->next_group;
    mesh->group_count = outline->group_count;
    u->next_group += outline->group_count;
    uint64_t triangles = 0;
    for (uint32_t i = 0; i < mesh->group_count; i++) {
        triangles += mesh->groups[i].triangle_count;
        *coloured |= (mesh->groups[i].flags & GROUP_COLOURED) != 0;
    }
    mesh->triangle_count = (uint32_t)triangles;
    mesh->point_count = outline->point_count;
    mesh->segment_count = outline->segment_count;
    return triangles <= outline->index_bytes && outline->index_bytes <= stream_left(&u->indices) &&
           outline->point_count <= stream_left(&u->rules) && outline->segment_count <= stream_left(&u->lines) / 7;
}

static bool unpack_triangles(unpacker *u, const plate_outline *outline, surface *mesh) {
    size_t count = (size_t)mesh->triangle_count * 3;
    if (count == 0)
        return true;
    if (meshopt_decodeIndexBuffer(mesh->corners, count, sizeof *mesh->corners, u->indices.at, outline->index_bytes))
        return false;
    u->indices.at += outline->index_bytes;
    bool fits = true;
    for (size_t i = 0; i < count; i++)
        fits &= mesh->corners[i] < mesh->point_count;
    return fits && surface_find_twins(mesh, &u->scratch);
}

static bool unpack_mesh(unpacker *u, const plate_outline *outline) {
    surface mesh = {0};
    bool coloured = false;
    if (!start_mesh(u, outline, &mesh, &coloured))
        return false;
    arena *scratch = &u->scratch;
    size_t corner_count = (size_t)mesh.triangle_count * 3;
    mesh.corners = TAKE(scratch, uint32_t, corner_count);
    mesh.twins = TAKE(scratch, uint32_t, corner_count);
    mesh.classes = TAKE(scratch, uint8_t, corner_count);
    mesh.facets = TAKE(scratch, uint32_t, mesh.triangle_count);
    mesh.points = TAKE(scratch, float3, mesh.point_count);
    mesh.segments = TAKE(scratch, plate_segment, mesh.segment_count);
    if (scratch->exhausted || !unpack_triangles(u, outline, &mesh))
        return false;
    grid_point *grid = TAKE(scratch, grid_point, mesh.point_count);
    vec3 *areas = TAKE(scratch, vec3, mesh.triangle_count);
    if (!grid || !areas || !unpack_points(u, &mesh, grid, outline->step))
        return false;
    unpack_classes(u, &mesh, grid, areas);
    arena_release(scratch, areas);
    arena_release(scratch, grid);
    if (!surface_find_facets(&mesh, scratch))
        return false;
    mesh.normals = TAKE(scratch, float3, mesh.facet_count);
    mesh.grain = TAKE(scratch, uint32_t, mesh.facet_count);
    if (scratch->exhausted || !surface_find_normals(&mesh, scratch) || (coloured && !unpack_colours(u, &mesh)))
        return false;
    unpack_facets(u, &mesh);
    grid_point pen = {{0}};
    for (uint32_t i = 0; i < mesh.segment_count; i++)
        mesh.segments[i] = get_segment(&u->lines, &pen, outline->step);
    return !u->rules.damaged && !u->points.damaged && !u->lines.damaged && surface_expand(&mesh, u->target, scratch);
}

static bool unpack_contacts(plate *target, stream *in) {
    if (!stream_left(in))
        return true;
    float step = get_step(in);
    grid_point pen = {{0}};
    plate_contact contact = {0};
    while (stream_left(in) && !target->memory.exhausted) {
        contact.part += unzigzag(get_number(in));
        contact.other += unzigzag(get_number(in));
        contact.segment = get_segment(in, &pen, step);
        for (int i = 0; i < 8; i++)
            contact.normals[i / 4][i % 4] = (int8_t)(contact.segment.kind == CONTACT_SEAM ? get_byte(in) : 0);
        PUSH(&target->memory, target->contacts, contact);
    }
    return !in->damaged && !target->memory.exhausted;
}

static bool unpack_strokes(plate *target) {
    stream in = stream_over(target->packed_strokes.items, target->packed_strokes.count);
    if (!stream_left(&in))
        return true;
    float step = get_step(&in);
    uint64_t count = get_number(&in);
    if (count > MAX_STROKES || count > stream_left(&in) / 7 ||
        !RESERVE(&target->memory, target->strokes, (size_t)count))
        return false;
    grid_point pen = {{0}};
    plate_stroke stroke = {0};
    for (size_t i = 0; i < count; i++) {
        if (get_byte(&in))
            for (int axis = 0; axis < 3; axis++)
                stroke.normal[axis] = (int8_t)get_byte(&in);
        stroke.a = get_position(&in, &pen, step);
        stroke.b = get_position(&in, &pen, step);
        perturb_stroke(&stroke, i);
        target->strokes.items[target->strokes.count++] = stroke;
    }
    return !in.damaged;
}

#define STREAM(field) stream_over(target->field.items, target->field.count)
#define CORRECTIONS(field) corrections_over(target->field.items, target->field.count)

bool plate_unpack(plate *target, burin_error *error) {
    uint64_t triangles = 0;
    for (size_t i = 0; i < target->groups.count; i++)
        triangles += target->groups.items[i].triangle_count;
    if (triangles > MAX_TRIANGLES || target->outlines.count > MAX_PARTS || target->groups.count > MAX_PIECES)
        return FAIL(error, LIMIT, "section GRUP claims more than the limit of %u triangles or %u meshes", MAX_TRIANGLES,
                    MAX_PARTS);
    unpacker u = {.target = target,
                  .indices = STREAM(packed_indices),
                  .rules = STREAM(packed_rules),
                  .points = STREAM(packed_points),
                  .lines = STREAM(packed_lines),
                  .edges = CORRECTIONS(packed_edges),
                  .normals = CORRECTIONS(packed_normals),
                  .grain = CORRECTIONS(packed_grain),
                  .colours = CORRECTIONS(packed_colours)};
    for (size_t i = 0; i < target->outlines.count; i++) {
        bool done = unpack_mesh(&u, &target->outlines.items[i]);
        bool exhausted = u.scratch.exhausted || target->memory.exhausted;
        arena_free(&u.scratch);
        if (exhausted)
            return FAIL_MEMORY(error);
        if (!done)
            return FAIL(error, DATA, "section mesh, record %zu: its packed data is damaged", i);
    }
    if (unpack_contacts(target, &u.lines) && unpack_strokes(target))
        return true;
    return target->memory.exhausted ? FAIL_MEMORY(error)
                                    : FAIL(error, DATA, "section segm or strk: its packed data is damaged");
}
