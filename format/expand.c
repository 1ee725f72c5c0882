/* Turns a surface into the arrays that the runtime draws from. */
#include "format/gauss_bins.h"
#include "format/surface.h"

#ifdef __wasm__
#define IS_LINES_ONLY(target) false
#else
#define IS_LINES_ONLY(target) (target)->lines_only
#endif

typedef struct {
    uint32_t *groups;    /* for each triangle */
    float *angles;       /* for each corner */
    uint32_t *listed;    /* room for every half-edge */
    float *widths;       /* for each facet */
    plate_plane *planes; /* for each facet */
    uint32_t line_count, bin_count;
} measures;

/* Good to about 1%, which is plenty for a weight. Never zero. */
static float rough_angle(double cosine) {
    double size = lesser(fabs(cosine), 1);
    double angle = sqrt(1 - size) * (PI / 2 - 0.17 * size) + 1e-6;
    return (float)(cosine < 0 ? PI - angle : angle);
}

static bool can_be_silhouette(const surface *mesh, uint32_t corner) {
    int shape = mesh->classes[corner] & SHAPE_MASK;
    return ((shape == SHAPE_SMOOTH) | (shape == SHAPE_BROKEN)) & (mesh->twins[corner] != NONE);
}

/* A facet's width is its area over its perimeter; its plane passes through its centre of area. */
static bool measure(const surface *mesh, measures *m, arena *scratch) {
    struct {
        double area, perimeter, height;
    } *sums = arena_take_zeroed(scratch, mesh->facet_count, sizeof *sums);
    if (!sums)
        return false;
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        vec3 p[3] = {corner_point(mesh, i * 3), corner_point(mesh, i * 3 + 1), corner_point(mesh, i * 3 + 2)};
        vec3 sides[3] = {sub(p[1], p[0]), sub(p[2], p[1]), sub(p[0], p[2])};
        double lengths[3] = {norm(sides[0]), norm(sides[1]), norm(sides[2])};
        uint32_t facet = mesh->facets[i];
        vec3 normal = widen(mesh->normals[facet]);
        double area = fabs(dot(cross(sides[0], sides[1]), normal)) + 1e-100;
        sums[facet].area += area;
        sums[facet].height += area * dot(normal, add(add(p[0], p[1]), p[2]));
        for (uint32_t k = 0, before = 2; k < 3; before = k++) {
            uint32_t corner = i * 3 + k;
            m->angles[corner] = rough_angle(-dot(sides[k], sides[before]) / (lengths[k] * lengths[before] + 1e-100));
            sums[facet].perimeter += lengths[k] * ((mesh->classes[corner] & SHAPE_MASK) != SHAPE_FLAT);
        }
    }
    for (uint32_t i = 0; i < mesh->facet_count; i++) {
        m->widths[i] = (float)(sums[i].area / (sums[i].perimeter + 1e-100));
        m->planes[i] = (plate_plane){mesh->normals[i], (float)(-sums[i].height / (3 * sums[i].area))};
    }
    arena_release(scratch, sums);
    return true;
}

static void count_edges(const surface *mesh, measures *m) {
    uint32_t lines = 0;
    uint32_t binned = 0;
    for (uint32_t corner = 0; corner < mesh->triangle_count * 3; corner++) {
        bool first_half = mesh->twins[corner] > corner;
        lines += first_half & class_has_line(mesh->classes[corner]);
        binned += first_half & can_be_silhouette(mesh, corner);
    }
    m->line_count = lines;
    m->bin_count = binned;
    for (uint32_t group = 0, triangle = 0; group < mesh->group_count; group++)
        for (uint32_t i = 0; i < mesh->groups[group].triangle_count; i++)
            m->groups[triangle++] = group;
}

/* The points serve as vertices, and any point of a facet fixes its plane. */
static uint32_t copy_points(const surface *mesh, measures *m, plate_vertex *vertices, uint32_t *corner_vertices) {
    for (uint32_t i = 0; i < mesh->point_count; i++)
        vertices[i] = (plate_vertex){.position = mesh->points[i]};
    for (uint32_t corner = 0; corner < mesh->triangle_count * 3; corner++)
        corner_vertices[corner] = mesh->corners[corner];
    for (uint32_t i = 0; i < mesh->triangle_count; i++) {
        float3 normal = mesh->normals[mesh->facets[i]];
        m->planes[mesh->facets[i]] = (plate_plane){normal, (float)-dot(widen(normal), corner_point(mesh, i * 3))};
    }
    return mesh->point_count;
}

static void list_edges(const surface *mesh, const measures *m, const uint32_t *corner_vertices, plate_line *lines,
                       bin_candidate *candidates) {
    /* A branch on each half-edge would be unpredictable, so those that count are listed first. */
    uint32_t *listed = m->listed;
    size_t count = 0;
    for (uint32_t corner = 0; corner < mesh->triangle_count * 3; corner++) {
        listed[count] = corner;
        count += (mesh->classes[corner] != SHAPE_FLAT) & (mesh->twins[corner] > corner);
    }
    for (size_t i = 0; i < count; i++) {
        uint32_t corner = listed[i];
        uint8_t class = mesh->classes[corner];
        uint32_t twin = mesh->twins[corner];
        uint32_t next = next_corner(corner);
        uint32_t group = m->groups[corner / 3];
        uint32_t left = mesh->facets[corner / 3];
        uint32_t right = twin == NONE ? left : mesh->facets[twin / 3];
        vec3 turn = cross(widen(mesh->normals[left]), widen(mesh->normals[right]));
        plate_edge edge = {corner_vertices[corner], corner_vertices[next], group << EDGE_GROUP_SHIFT};
        /* Two faces folded flat onto each other have no side that is sure to be hidden. */
        bool folded = dot(widen(mesh->normals[left]), widen(mesh->normals[right])) < -0.999;
        if (mesh->groups[group].flags & GROUP_SOLID && twin != NONE)
            edge.flags |= EDGE_SOLID;
        bool concave = !folded & (dot(turn, sub(corner_point(mesh, next), corner_point(mesh, corner))) < 0);
        edge.flags |= concave ? EDGE_CONCAVE : 0;
        if (class_has_line(class)) {
            edge.flags |=
                (uint32_t)class_line(class) << EDGE_KIND_SHIFT | (can_be_silhouette(mesh, corner) ? EDGE_SHARP : 0);
            *lines++ = (plate_line){edge, {m->planes[left], m->planes[right]}};
        }
        if (can_be_silhouette(mesh, corner))
            *candidates++ = (bin_candidate){edge, {left, right}};
    }
}

static plate_mesh start_record(const surface *mesh, const measures *m, const plate *target) {
    box3 bounds = box_empty();
    for (uint32_t i = 0; i < mesh->point_count; i++)
        bounds = box_with(bounds, widen(mesh->points[i]));
    for (uint32_t i = 0; i < mesh->segment_count; i++)
        bounds = box_with(box_with(bounds, widen(mesh->segments[i].a)), widen(mesh->segments[i].b));
    if (box_is_empty(bounds))
        bounds = box_at(v3(0, 0, 0));
    plate_range groups =
        target->meshes.count ? target->meshes.items[target->meshes.count - 1].groups : (plate_range){0};
    return (plate_mesh){
        .vertices = {(uint32_t)target->vertices.count, 0},
        .triangles = {(uint32_t)target->triangles.count, mesh->triangle_count},
        .groups = {groups.first + groups.count, mesh->group_count},
        .lines = {(uint32_t)target->lines.count, m->line_count},
        .segments = {(uint32_t)target->segments.count, mesh->segment_count},
        .bin_edges = {(uint32_t)target->bin_edges.count, m->bin_count},
        .first_bin_block = (uint32_t)target->bin_blocks.count,
        .low = narrow(bounds.low),
        .high = narrow(bounds.high),
    };
}

bool surface_expand(const surface *mesh, plate *target, arena *scratch) {
    size_t corner_count = (size_t)mesh->triangle_count * 3;
    measures m = {.groups = TAKE(scratch, uint32_t, mesh->triangle_count),
                  .angles = TAKE(scratch, float, corner_count),
                  .widths = TAKE(scratch, float, mesh->facet_count),
                  .planes = TAKE(scratch, plate_plane, mesh->facet_count)};
    bool lines_only = IS_LINES_ONLY(target);
    if (scratch->exhausted || (!lines_only && !measure(mesh, &m, scratch)))
        return false;
    count_edges(mesh, &m);
    plate_mesh record = start_record(mesh, &m, target);
    uint32_t block_count = bin_shape_for(m.bin_count).block_count;
    arena *memory = &target->memory;
    if (!RESERVE(memory, target->vertices, corner_count) || !RESERVE(memory, target->triangles, mesh->triangle_count) ||
        !RESERVE(memory, target->lines, m.line_count) || !RESERVE(memory, target->bin_edges, m.bin_count) ||
        !RESERVE(memory, target->bin_blocks, block_count) ||
        !APPEND(memory, target->segments, mesh->segments, mesh->segment_count))
        return false;
    uint32_t *corner_vertices = (uint32_t *)(target->triangles.items + record.triangles.first);
    plate_vertex *vertices = target->vertices.items + record.vertices.first;
    record.vertices.count = lines_only
                                ? copy_points(mesh, &m, vertices, corner_vertices)
                                : surface_make_vertices(mesh, m.widths, m.groups, m.angles, vertices, corner_vertices);
    arena_release(scratch, m.angles);
    bin_candidate *candidates = TAKE(scratch, bin_candidate, m.bin_count);
    m.listed = TAKE(scratch, uint32_t, corner_count);
    if (!candidates || !m.listed)
        return false;
    list_edges(mesh, &m, corner_vertices, target->lines.items + record.lines.first, candidates);
    arena_release(scratch, m.listed);
    if (!build_bins(candidates, m.bin_count, m.planes, lines_only ? box_empty() : mesh_bounds(&record),
                    target->bin_edges.items + record.bin_edges.first, target->bin_blocks.items + record.first_bin_block,
                    scratch))
        return false;
    target->vertices.count += record.vertices.count;
    target->triangles.count += mesh->triangle_count;
    target->lines.count += m.line_count;
    target->bin_edges.count += m.bin_count;
    target->bin_blocks.count += block_count;
    PUSH(memory, target->meshes, record);
    return !memory->exhausted;
}
