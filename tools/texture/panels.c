#include "tools/texture/panels.h"
#include "tools/base/moments.h"

#include "format/base/random.h"
#include "format/base/sets.h"
#include "format/base/sort.h"

/* A panel whose slope has a lesser sine is a floor, and is laid out along its own edges. */
#define MIN_SLOPE 0.1

typedef struct {
    const scene *source;
    const scene_mesh *mesh;
    const scene_part *part;
    plate_range triangles;
    arena *memory;
    vec3 up;
    uint32_t *panel_of; /* for each triangle of the range */
    buckets rims;       /* for each panel, the half-edges round it, counted from the range's first */
    panel_list found;
    uint32_t *ranks; /* for each panel: an order that depends on its place alone */
    bool *reached;
    index_array patch;
    key_array next, spare;
} unroller;

static vec3 placed_corner(const unroller *u, uint32_t corner) {
    return map_point(&u->part->placement, exact_corner(u->mesh, u->triangles.first * 3 + corner));
}

/* The triangle across a half-edge if the patch goes on there, counted within the range; else NONE. */
static uint32_t beyond(const unroller *u, uint32_t corner) {
    const surface *shape = &u->mesh->shape;
    corner += u->triangles.first * 3;
    uint32_t triangle = shape->twins[corner] / 3 - u->triangles.first;
    return shape->classes[corner] <= SHAPE_SMOOTH && triangle < u->triangles.count ? triangle : NONE;
}

static void gather_panels(unroller *u) {
    uint32_t count = u->triangles.count;
    u->panel_of = sets_create(u->memory, count);
    for (uint32_t corner = 0; corner < count * 3; corner++)
        if (u->mesh->shape.classes[u->triangles.first * 3 + corner] == SHAPE_FLAT && beyond(u, corner) != NONE)
            join_sets(u->panel_of, corner / 3, beyond(u, corner));
    size_t panel_count = u->found.panels.count = number_sets(u->panel_of, count);
    panel *panels = u->found.panels.items = TAKE_ZEROED(u->memory, panel, panel_count);
    uint32_t *homes = TAKE(u->memory, uint32_t, (size_t)count * 3);
    for (uint32_t i = 0; i < count; i++) {
        vec3 p[3] = {placed_corner(u, i * 3), placed_corner(u, i * 3 + 1), placed_corner(u, i * 3 + 2)};
        panel *owner = &panels[u->panel_of[i]];
        double area = norm(area_vector(p[0], p[1], p[2])) / 2 + 1e-300;
        owner->area += area;
        owner->centre = lerp(owner->centre, centroid(p), area / owner->area);
        owner->normal = unit(map_direction(&u->part->placement, triangle_normal(u->mesh, u->triangles.first + i)));
        for (uint32_t corner = i * 3; corner < i * 3 + 3; corner++)
            homes[corner] =
                beyond(u, corner) != NONE && u->panel_of[beyond(u, corner)] == u->panel_of[i] ? NONE : u->panel_of[i];
    }
    u->rims = fill_buckets(u->memory, homes, (size_t)count * 3, panel_count);
}

static double slope_of(const unroller *u, const panel *p) {
    return norm(cross(u->up, p->normal));
}

/* The direction that most of a floor's edges run along or across. */
static vec3 floor_direction(const unroller *u, uint32_t index) {
    const panel *p = &u->found.panels.items[index];
    vec3 x = unit(reject(v3(1, 0, 0), p->normal));
    vec3 y = cross(p->normal, x);
    vec2 votes = {0};
    double perimeter = 0;
    for (uint32_t i = u->rims.starts[index]; i < u->rims.starts[index + 1]; i++) {
        vec3 side = sub(placed_corner(u, next_corner(u->rims.items[i])), placed_corner(u, u->rims.items[i]));
        double angle = 4 * atan2(dot(side, y), dot(side, x));
        votes = add2(votes, scale2(v2(cos(angle), sin(angle)), norm(side)));
        perimeter += norm(side);
    }
    return hypot(votes.x, votes.y) < 0.1 * perimeter
               ? x
               : rotate(x, p->normal, (remainder(atan2(votes.y, votes.x) - 0.3, 2 * PI) + 0.3) / 4);
}

/* Heights count from the model's lowest point, so the first course stands on the ground. */
static void frame_panel(unroller *u, uint32_t index, double patch_slope) {
    panel *p = &u->found.panels.items[index];
    double slope = slope_of(u, p);
    vec3 from_origin = add(p->centre, u->source->origin);
    p->across = slope < MIN_SLOPE ? floor_direction(u, index) : unit(cross(u->up, p->normal));
    p->upward = scale(cross(p->normal, p->across), slope < MIN_SLOPE ? 1 : patch_slope / slope);
    double v = slope < MIN_SLOPE ? dot(from_origin, p->upward)
                                 : dot(sub(p->centre, u->source->bounds.min), u->up) / patch_slope;
    p->origin = add_scaled(add_scaled(p->centre, p->upward, -v), p->across, -dot(from_origin, p->across));
}

static vec2 panel_place(const panel *p, vec3 point) {
    return v2(dot(sub(point, p->origin), p->across), dot(sub(point, p->origin), p->upward) / dot(p->upward, p->upward));
}

static void list_edges(unroller *u, uint32_t index) {
    panel *p = &u->found.panels.items[index];
    p->edges = (plate_range){(uint32_t)u->found.edges.count, u->rims.starts[index + 1] - u->rims.starts[index]};
    for (uint32_t i = u->rims.starts[index]; i < u->rims.starts[index + 1]; i++) {
        uint32_t corner = u->rims.items[i];
        PUSH(u->memory, u->found.edges,
             (panel_edge){
                 {panel_place(p, placed_corner(u, corner)), panel_place(p, placed_corner(u, next_corner(corner)))},
                 beyond(u, corner) == NONE});
    }
}

/* Makes the patch's u agree on both sides of the edge between two panels, at every height. */
static void carry_over(const unroller *u, const panel *from, panel *to, uint32_t corner) {
    vec3 ends[2] = {placed_corner(u, corner), placed_corner(u, next_corner(corner))};
    bool is_level = fabs(dot(unit(sub(ends[1], ends[0])), u->up)) < 0.3 * slope_of(u, to) ||
                    min(slope_of(u, from), slope_of(u, to)) < MIN_SLOPE;
    double v[2];
    double shifts[2];
    for (int k = 0; k < 2; k++) {
        vec3 point = is_level ? to->centre : ends[k];
        v[k] = panel_place(to, point).y;
        shifts[k] = panel_place(from, point).x + from->shift + from->shift_per_v * v[k] - panel_place(to, point).x;
    }
    to->shift_per_v = is_level ? from->shift_per_v : (shifts[1] - shifts[0]) / (v[1] - v[0]);
    to->shift = shifts[0] - to->shift_per_v * v[0];
}

/* Lists the patch breadth first, and beside each panel but the first the half-edge that it was reached across. */
static void walk_patch(unroller *u, uint32_t root) {
    u->patch.count = 0;
    u->reached[root] = true;
    APPEND(u->memory, u->patch, ((uint32_t[]){root, NONE}), 2);
    for (size_t at = 0; at < u->patch.count; at += 2) {
        uint32_t index = u->patch.items[at];
        u->next.count = 0;
        for (uint32_t i = u->rims.starts[index]; i < u->rims.starts[index + 1]; i++) {
            uint32_t triangle = beyond(u, u->rims.items[i]);
            if (triangle == NONE || u->reached[u->panel_of[triangle]])
                continue;
            u->reached[u->panel_of[triangle]] = true;
            PUSH(u->memory, u->next, sort_key(u->ranks[u->panel_of[triangle]], u->rims.items[i]));
        }
        RESERVE(u->memory, u->spare, u->next.count);
        sort_keys(u->next.items, u->spare.items, u->next.count, 32);
        for (size_t i = 0; i < u->next.count; i++)
            APPEND(u->memory, u->patch,
                   ((uint32_t[]){u->panel_of[beyond(u, (uint32_t)u->next.items[i])], (uint32_t)u->next.items[i]}), 2);
    }
}

static void unroll_patch(unroller *u, uint32_t root) {
    panel *panels = u->found.panels.items;
    double area = 0;
    double sloped_area = 0;
    double perimeter = 0;
    walk_patch(u, root);
    for (size_t at = 0; at < u->patch.count; at += 2) {
        uint32_t index = u->patch.items[at];
        area += panels[index].area;
        sloped_area += panels[index].area * slope_of(u, &panels[index]);
        for (uint32_t i = u->rims.starts[index]; i < u->rims.starts[index + 1]; i++)
            if (beyond(u, u->rims.items[i]) == NONE)
                perimeter +=
                    distance(placed_corner(u, u->rims.items[i]), placed_corner(u, next_corner(u->rims.items[i])));
    }
    for (size_t at = 0; at < u->patch.count; at += 2) {
        uint32_t index = u->patch.items[at];
        uint32_t corner = u->patch.items[at + 1];
        frame_panel(u, index, max(sloped_area / area, MIN_SLOPE));
        if (corner != NONE)
            carry_over(u, &panels[u->panel_of[corner / 3]], &panels[index], corner);
        list_edges(u, index);
        panels[index].patch_width = 2 * area / perimeter;
        panels[index].patch_hash = scramble((uint64_t)(100 + 3.3 * dot(panels[root].normal, v3(1.01, 3.07, 9.13))));
    }
}

panel_list find_panels(const scene *source, const scene_part *part, plate_range triangles, arena *memory) {
    unroller u = {.source = source,
                  .mesh = &source->meshes.items[part->mesh],
                  .part = part,
                  .triangles = triangles,
                  .memory = memory,
                  .up = axis_vector(source->up)};
    gather_panels(&u);
    size_t count = u.found.panels.count;
    uint64_t *order = TAKE(memory, uint64_t, count * 2);
    u.ranks = TAKE(memory, uint32_t, count);
    u.reached = TAKE_ZEROED(memory, bool, count);
    for (size_t i = 0; i < count; i++) {
        const panel *p = &u.found.panels.items[i];
        u.ranks[i] = rank_of(
            dot(add_scaled(p->normal, p->centre, 0.1 / box_diagonal(source->bounds)), v3(-0.5317, 0.3719, -0.7603)));
        order[i] = sort_key(u.ranks[i], i);
    }
    sort_keys(order, order + count, count, 32);
    for (size_t i = 0; i < count; i++)
        if (!u.reached[(uint32_t)order[i]])
            unroll_patch(&u, (uint32_t)order[i]);
    return u.found;
}
