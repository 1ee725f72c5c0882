/* Starts a line on every rounding that has none: on whole blends first, and then on the rest, tightest first. */
#include "format/base/sort.h"
#include "tools/base/memory.h"
#include "tools/rounds/network.h"

#include <assert.h>

/* A rounding starts a line where it turns this far, at the usual crease angle. Less finds the facets of coarse meshes,
 * and more misses the break of a draft or a cone. One that a crease cuts short must be nearly a quarter circle, or its
 * line would only double the crease. */
#define MIN_TURN RADIANS(21)
/* A plain blend is sure to be meant, and is drawn down to about the angle of the shallowest crease. */
#define MIN_BLEND_TURN RADIANS(14)
#define MIN_CUT_TURN RADIANS(75)
#define MIN_ORGANIC_TURN RADIANS(32)
/* As shares of the shell's size. A greater radius is the form itself, and no edge of it. */
#define MAX_RADIUS 0.2
#define MAX_ORGANIC_RADIUS 0.03
/* In radii of the rounding. Less tries more seeds in vain, and more loses short edges. */
#define SEEN_REACH 0.8
/* Details count down to a pixel of a picture this wide, which shows the whole model, or so many times this mesh. A
 * small part is often drawn by itself, or in a detail. */
#define PICTURE_PIXELS 1300.0
#define MAX_PICTURE_BY_MESH 5.0
enum { CURVATURE_BITS = 11 };

/* Whole blends have had their turn, and holes, rods and balls are no edges. */
static bool may_hold_seed(const round_finder *finder, uint32_t triangle) {
    uint32_t face = face_at(finder, triangle);
    uint32_t kind = finder->faces->list.items[face].kind;
    return !whole_blend(finder, triangle) && !(kind == FACE_CYLINDER && finder->radii[face] == INFINITY) &&
           kind != FACE_SPHERE;
}

static bool is_tight(const round_finder *finder, uint32_t triangle, double curvature) {
    uint32_t shell = finder->found->mesh->shells[triangle];
    return curvature > 0 && curvature * shell_size(finder->found, shell) *
                                    (finder->is_organic[shell] ? MAX_ORGANIC_RADIUS : MAX_RADIUS) >
                                1;
}

static key_array list_seeds(round_finder *finder) {
    const repaired_mesh *mesh = finder->found->mesh;
    key_array seeds = {0};
    for (uint32_t i = 0; i < triangle_count(mesh); i++) {
        vec3 unused;
        double curvature = may_hold_seed(finder, i) ? fabs(triangle_curvature(finder, i, &unused)) : 0;
        if (is_tight(finder, i, curvature))
            PUSH(&finder->scratch, seeds, sort_key(~rank_of(curvature) >> (32 - CURVATURE_BITS), i));
    }
    sort_keys(seeds.items, TAKE(&finder->scratch, uint64_t, seeds.count), seeds.count, CURVATURE_BITS);
    return seeds;
}

static bool needs_line(const round_finder *finder, const profile *cut) {
    uint32_t triangle = cut->middle.triangle;
    double min_turn = finder->is_organic[finder->found->mesh->shells[triangle]] ? MIN_ORGANIC_TURN
                      : cut->is_plain                                           ? MIN_BLEND_TURN
                                                                                : MIN_TURN;
    vec3 heading = unit(cross(cut->ends[0], cut->ends[1]));
    for (int half = 0; half < 2; half++)
        for (size_t i = 0; i + 1 < cut->counts[half]; i++)
            if (has_line_along(finder, &finder->halves[half].items[i].point, heading))
                return false;
    return !cut->is_hemmed &&
           fabs(cut->turn) >
               (cut->is_cut_short ? MIN_CUT_TURN : min_turn * max(finder->found->crease_angle / RADIANS(30), 1));
}

/* One triangle's curvature is only a guess, so the profile is measured again from its own middle, squarely. */
static bool find_seed(round_finder *finder, uint32_t triangle, profile *seed) {
    surface_point start = {.triangle = triangle};
    for (uint32_t corner = triangle * 3; corner < triangle * 3 + 3; corner++) {
        start.at = add_scaled(start.at, point_at(finder->found->mesh, corner), 1.0 / 3);
        start.normal = add(start.normal, widen(finder->normals[corner]));
    }
    start.normal = unit(start.normal);
    vec3 across;
    double curvature = triangle_curvature(finder, triangle, &across);
    for (int pass = 0; pass < 2; pass++) {
        bool is_measured = measure_profile(finder, start, across, curvature, NULL, seed);
        note_profile(finder, seed, SEEN_REACH / fabs(curvature));
        if (!is_measured || whole_blend(finder, seed->middle.triangle) || !needs_line(finder, seed))
            return false;
        start = seed->middle;
        across = sub(seed->ends[1], seed->ends[0]);
        curvature = seed->turn / seed->width;
    }
    return true;
}

static void add_line(round_finder *finder, const profile *seed, traced_lines *lines) {
    traced_line line = trace_line(finder, seed);
    if (is_worth_keeping(finder, &line)) {
        trim_traced_ends(finder, &line);
        smooth_line(finder, &line, false);
        PUSH(&finder->scratch, *lines, line);
    }
}

static traced_lines trace_lines(round_finder *finder) {
    traced_lines lines = {0};
    surface_points middles = find_blends(finder);
    for (const surface_point *at = middles.items; at != END_OF(middles); at++) {
        const blend_face *face = whole_blend(finder, at->triangle);
        if (!face || finder->marks[at->triangle])
            continue;
        profile seed = blend_profile(face, *at);
        if (is_tight(finder, at->triangle, fabs(seed.turn) / seed.width) && needs_line(finder, &seed))
            add_line(finder, &seed, &lines);
    }
    key_array seeds = list_seeds(finder);
    for (size_t i = 0; i < seeds.count; i++) {
        profile seed;
        if (!finder->visits[(uint32_t)seeds.items[i]] && find_seed(finder, (uint32_t)seeds.items[i], &seed))
            add_line(finder, &seed, &lines);
    }
    return lines;
}

static double pixel_size(const repaired_mesh *mesh, double model_size) {
    box3 bounds = box_empty();
    for (uint32_t i = 0; i < mesh->shell_count; i++)
        bounds = box_join(bounds, mesh->shell_bounds[i]);
    return min(model_size, MAX_PICTURE_BY_MESH * box_diagonal(bounds)) / PICTURE_PIXELS;
}

static bool has_smooth_bend(const features *found) {
    for (const bend *edge = found->bends.items; edge != END_OF(found->bends); edge++)
        if (!edge->is_crease)
            return true;
    return false;
}

static void draw_network(network *net, round_lines *made) {
    cut_overruns(net);
    connect_lines(net);
    merge_lines(net);
    index_network(net);
    extend_creases(net);
    finish_lines(net, made);
}

round_lines find_round_lines(const features *found, const face_map *faces, double model_size) {
    assert(found->classes && faces->of_facets);
    round_lines made = {0};
    if (!has_smooth_bend(found))
        return made;
    round_finder finder = {.found = found,
                           .faces = faces,
                           .scratch = tool_arena(),
                           .model_size = model_size,
                           .pixel = pixel_size(found->mesh, model_size)};
    finder.is_organic = find_sculpted_shells(found, faces, &finder.scratch);
    finder.normals = find_smooth_normals(found, faces, finder.is_organic, &finder.scratch);
    finder.visits = TAKE_ZEROED(&finder.scratch, uint8_t, triangle_count(found->mesh));
    finder.marks = TAKE_ZEROED(&finder.scratch, uint32_t, triangle_count(found->mesh));
    network lines = {.finder = &finder, .lines = trace_lines(&finder)};
    if (lines.lines.count)
        draw_network(&lines, &made);
    arena_free(&finder.scratch);
    return made;
}
