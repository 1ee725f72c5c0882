/* What the faces say of the roundings. Most are one cylinder or torus from side to side, whose middle line is straight
 * or a circle, whatever cuts into the face elsewhere. */
#include "tools/base/memory.h"
#include "tools/rounds/stages.h"

/* The length of the mean normal of an arc of 140 degrees. That of a quarter circle is 0.9, and that of a half 0.64. */
#define MIN_MEAN_NORMAL 0.77
/* A face is the whole rounding if a profile ends this near to both its borders, as a cosine: 8 degrees. */
#define WHOLE_COSINE 0.99
/* As a share of the radius. A point further from the surface is on the far side of a torus that crosses its axis. */
#define MAX_RADIUS_ERROR 0.2
/* In radians. Most meshes have a row of points just on the middle line, whose rounding would make it zigzag. */
#define MIDDLE_BIAS 2e-3
/* In radians: directions in a section that differ only by rounding, or by the error of a fitted face. */
#define SAME_WAY 0.03
/* In radii of a blend: a neighbour with a greater one is as good as flat. */
#define FLAT_RADIUS 6.0
/* A hole or a corner may spoil a profile, so this many are tried on a face, a radius or more apart. */
enum { MAX_TRIES = 4 };

/* The plane of the cross-section through a point. */
typedef struct {
    vec3 centre, x, y;
} section;

static section section_at(const blend_face *face, vec3 point) {
    const face_geometry *shape = face->shape;
    vec3 offset = sub(point, shape->point);
    if (shape->kind == FACE_CYLINDER)
        return (section){add_scaled(shape->point, shape->axis, dot(offset, shape->axis)), face->sideways,
                         cross(shape->axis, face->sideways)};
    vec3 outward = unit(reject(offset, shape->axis));
    return (section){add_scaled(shape->point, outward, shape->radius), outward, shape->axis};
}

static vec2 into_section(const section *plane, vec3 direction) {
    return v2(dot(direction, plane->x), dot(direction, plane->y));
}

static vec3 out_of_section(const section *plane, vec2 direction) {
    return add_scaled(scale(plane->x, direction.x), plane->y, direction.y);
}

static vec2 place_in_section(const blend_face *face, vec3 point) {
    const face_geometry *shape = face->shape;
    vec3 offset = sub(point, shape->point);
    if (shape->kind == FACE_CYLINDER)
        return v2(dot(offset, face->sideways), dot(offset, cross(shape->axis, face->sideways)));
    double along = dot(offset, shape->axis);
    return v2(sqrt(max(dot(offset, offset) - along * along, 0)) - shape->radius, along);
}

static double tube_radius(const face_geometry *shape) {
    return shape->kind == FACE_CYLINDER ? shape->radius : shape->kind == FACE_TORUS ? shape->tube : 0;
}

static void find_radii(round_finder *finder) {
    const face_map *faces = finder->faces;
    double *areas = TAKE_ZEROED(&finder->scratch, double, faces->list.count);
    vec3 *sums = TAKE_ZEROED(&finder->scratch, vec3, faces->list.count);
    for (size_t i = 0; i < finder->found->facet_list.count; i++) {
        uint32_t index = faces->of_facets[i];
        const face_geometry *face = &faces->list.items[index];
        const facet *own = &finder->found->facet_list.items[i];
        if (face->kind != FACE_CYLINDER && face->kind != FACE_CONE)
            continue;
        sums[index] = add_scaled(sums[index], unit(reject(own->normal, face->axis)), own->area);
        areas[index] += own->area;
    }
    finder->radii = TAKE(&finder->scratch, double, faces->list.count);
    finder->blend_of = TAKE(&finder->scratch, uint32_t, faces->list.count);
    for (size_t i = 0; i < faces->list.count; i++) {
        const face_geometry *face = &faces->list.items[i];
        finder->radii[i] = norm(sums[i]) < MIN_MEAN_NORMAL * areas[i] ? INFINITY : tube_radius(face);
        finder->blend_of[i] =
            finder->radii[i] > 0 && finder->radii[i] < INFINITY ? (uint32_t)finder->blends.count : NONE;
        if (finder->blend_of[i] != NONE)
            PUSH(&finder->scratch, finder->blends, (blend_face){.shape = face, .sideways = perpendicular(face->axis)});
    }
    arena_release(&finder->scratch, sums);
    arena_release(&finder->scratch, areas);
}

/* NULL for one that has been given up. */
static blend_face *blend_at(const round_finder *finder, uint32_t triangle) {
    uint32_t index = finder->blend_of[face_at(finder, triangle)];
    return index == NONE || finder->blends.items[index].tries > MAX_TRIES ? NULL : &finder->blends.items[index];
}

/* Arcs run anticlockwise from their first end. Until they are known, `middle` is any direction within the face, and
 * `sides` are the outermost of its borders that are tangent and run along it. */
static void add_border(const round_finder *finder, blend_face *face, uint32_t corner) {
    const repaired_mesh *mesh = finder->found->mesh;
    double radius = tube_radius(face->shape);
    vec2 way = scale2(place_in_section(face, point_at(mesh, corner)), 1 / radius);
    if (face->reach == 0) {
        face->reach = radius;
        face->ends[0] = face->ends[1] = face->middle = way;
        face->is_hollow = dot(widen(finder->normals[corner]), surface_normal(face->shape, point_at(mesh, corner))) < 0;
    }
    int end = cross2(face->middle, way) > 0;
    if ((cross2(face->ends[end], way) > 0) == end)
        face->ends[end] = way;
    if (fabs(dot2(way, way) - 1) > 2 * MAX_RADIUS_ERROR || cross2(face->ends[0], face->ends[1]) < 0)
        face->tries = MAX_TRIES + 1;
    if (!is_smooth_edge(finder->found, corner) ||
        distance2(scale2(place_in_section(face, point_at(mesh, next_corner(corner))), 1 / radius), way) > SAME_WAY)
        return;
    if (dot2(face->sides[0], face->sides[0]) == 0)
        face->sides[0] = face->sides[1] = way;
    for (int k = 0; k < 2; k++)
        face->sides[k] = (cross2(face->sides[k], way) > 0) == k ? way : face->sides[k];
}

static vec2 unit2(vec2 way) {
    return flatten(unit(lift(way)));
}

static void find_arcs(round_finder *finder) {
    const repaired_mesh *mesh = finder->found->mesh;
    for (uint32_t i = 0; i < triangle_count(mesh); i++) {
        blend_face *face = blend_at(finder, i);
        for (uint32_t corner = i * 3; face && corner < i * 3 + 3; corner++)
            if (mesh->twins[corner] == NONE || face_at(finder, mesh->twins[corner] / 3) != face_at(finder, i))
                add_border(finder, face, corner);
    }
    for (blend_face *face = finder->blends.items; face != END_OF(finder->blends); face++) {
        for (int k = 0; k < 2; k++) {
            face->tangent_sides += distance2(face->sides[k], face->ends[k]) < SAME_WAY;
            face->sides[k] = face->ends[k] = unit2(face->ends[k]);
        }
        face->middle = unit2(add2(face->ends[0], face->ends[1]));
        face->turn = acos(clamp(dot2(face->ends[0], face->ends[1]), -1, 1)) * (face->is_hollow ? -1 : 1);
        face->reach = face->is_hollow ? face->reach : 0;
    }
}

/* How far each corner is from the middle line, toward the second end. */
static void find_heights(const round_finder *finder, const blend_face *face, uint32_t triangle, double heights[3]) {
    for (uint32_t k = 0; k < 3; k++)
        heights[k] = cross2(face->middle, place_in_section(face, point_at(finder->found->mesh, triangle * 3 + k))) +
                     MIDDLE_BIAS * tube_radius(face->shape);
}

profile blend_profile(const blend_face *face, surface_point at) {
    section plane = section_at(face, at.at);
    double sign = face->is_hollow ? -1 : 1;
    profile made = {.middle = {at.at, out_of_section(&plane, scale2(face->middle, sign)), at.triangle},
                    .turn = face->turn,
                    .width = fabs(face->turn) * tube_radius(face->shape),
                    .is_cut_short = face->is_cut_short,
                    .is_hemmed = face->is_hemmed,
                    .is_plain = face->is_plain};
    for (int k = 0; k < 2; k++) {
        made.ends[k] = out_of_section(&plane, scale2(face->ends[k], sign));
        made.sides[k] = out_of_section(&plane, scale2(face->sides[k], sign));
    }
    return made;
}

static bool is_flat_beyond(const round_finder *finder, const blend_face *face, const profile *latest, int half) {
    uint32_t beyond = face_at(finder, finder->halves[half].items[latest->counts[half] - 1].point.triangle);
    return finder->faces->list.items[beyond].kind == FACE_PLANE ||
           finder->radii[beyond] > FLAT_RADIUS * tube_radius(face->shape);
}

/* A profile that mitres or holes cut short proves nothing, and then the face's tangent borders decide. Its sides are
 * those that the profile found, since silhouettes too go by the facets. */
static void try_profile(round_finder *finder, blend_face *face, surface_point at) {
    profile own = blend_profile(face, at);
    profile cut;
    vec3 across = scale(sub(own.ends[1], own.ends[0]), own.turn);
    bool is_measured = measure_profile(finder, own.middle, across, own.turn / own.width, NULL, &cut);
    bool matches = is_measured && min(dot(cut.ends[0], own.ends[0]), dot(cut.ends[1], own.ends[1])) > WHOLE_COSINE;
    bool is_within = min(dot(cut.ends[0], own.middle.normal), dot(cut.ends[1], own.middle.normal)) >
                     cos(fabs(own.turn) / 2 + acos(WHOLE_COSINE));
    face->tries = matches ? MAX_TRIES : face->tries + 1;
    face->last_try = at.at;
    face->is_part |= !is_within;
    face->is_whole = matches || (!face->is_part && cut.is_cut_short && face->tangent_sides > 0);
    face->is_cut_short = cut.is_cut_short && face->tangent_sides < 2;
    face->is_hemmed = cut.is_hemmed;
    face->is_plain = matches && is_flat_beyond(finder, face, &cut, 0) && is_flat_beyond(finder, face, &cut, 1);
    section plane = section_at(face, at.at);
    for (int k = 0; k < 2 && matches; k++)
        face->sides[k] = unit2(scale2(into_section(&plane, cut.sides[k]), face->turn));
}

/* The middle of the line's way across a triangle, if it has one. */
static bool cross_triangle(const round_finder *finder, blend_face *face, uint32_t triangle, surface_point *middle) {
    const repaired_mesh *mesh = finder->found->mesh;
    double heights[3];
    find_heights(finder, face, triangle, heights);
    *middle = (surface_point){.triangle = NONE};
    for (uint32_t k = 0; k < 3; k++) {
        double next = heights[(k + 1) % 3];
        if ((heights[k] < 0) == (next < 0))
            continue;
        vec3 at = lerp(point_at(mesh, triangle * 3 + k), point_at(mesh, next_corner(triangle * 3 + k)),
                       heights[k] / (heights[k] - next));
        double reach = dot2(place_in_section(face, at), face->middle);
        face->reach = face->is_hollow ? min(reach, face->reach) : max(reach, face->reach);
        *middle = (surface_point){.at = add_scaled(middle->at, at, 0.5), .triangle = triangle};
    }
    return middle->triangle != NONE;
}

surface_points find_blends(round_finder *finder) {
    surface_points middles = {0};
    find_radii(finder);
    if (finder->blends.count == 0)
        return middles;
    find_arcs(finder);
    for (uint32_t i = 0; i < triangle_count(finder->found->mesh); i++) {
        blend_face *face = blend_at(finder, i);
        surface_point middle;
        if (!face || face->turn == 0 || finder->is_organic[finder->found->mesh->shells[i]] ||
            !cross_triangle(finder, face, i, &middle))
            continue;
        PUSH(&finder->scratch, middles, middle);
        bool is_new = face->tries == 0 || distance(middle.at, face->last_try) > tube_radius(face->shape);
        if (is_new && face->tries < MAX_TRIES)
            try_profile(finder, face, middle);
    }
    return middles;
}

const blend_face *whole_blend(const round_finder *finder, uint32_t triangle) {
    const blend_face *face = blend_at(finder, triangle);
    return face && face->is_whole ? face : NULL;
}

vec3 blend_middle(const blend_face *face, vec3 point) {
    section plane = section_at(face, point);
    return add_scaled(plane.centre, out_of_section(&plane, face->middle), face->reach);
}

/* The direction in which the heights grow. */
static vec3 across_blend(const blend_face *face, vec3 point) {
    section plane = section_at(face, point);
    return out_of_section(&plane, v2(-face->middle.y, face->middle.x));
}

bool find_blend_middle(const round_finder *finder, const blend_face *face, double reach, surface_point *at) {
    double height = cross2(face->middle, place_in_section(face, at->at)) + MIDDLE_BIAS * tube_radius(face->shape);
    if (fabs(height) > reach)
        return false;
    at->at = add_scaled(at->at, across_blend(face, at->at), -height);
    *at = settle_on_surface(finder, *at);
    return whole_blend(finder, at->triangle) == face;
}

bool follow_blend(surface_walk *walk, const blend_face *face) {
    double heights[3];
    double sign = copysign(1, dot(across_blend(face, walk->here.point.at), walk->left));
    find_heights(walk->finder, face, walk->here.point.triangle, heights);
    for (int k = 0; k < 3; k++)
        heights[k] *= sign;
    if (!follow_level(walk, heights))
        return false;
    profile cut = blend_profile(face, walk->here.point);
    walk->left = scale(across_blend(face, walk->here.point.at), sign);
    walk->ahead = cross(walk->left, cut.middle.normal);
    return true;
}
