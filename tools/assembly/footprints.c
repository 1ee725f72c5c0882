#include "tools/assembly/footprints.h"

#include "tools/base/memory.h"

/* All are shares of the lifted body's size. Its foot is what lies this near the seat. */
#define FOOT_HEIGHT 0.12
/* The seat is level to this, which is more than the gap that a joint allows. */
#define LEVEL_SHARE 0.025
#define MAX_HOVER 0.45
/* It goes on for this far beyond the footprint, or the outline would double the seat's own edge. */
#define BARE_MARGIN 0.08
/* A tab reaches this deep, and is no wider than that. What is wider is the body itself, sunk in a well. */
#define TAB_DEPTH 0.04
#define TAB_WIDTH 0.3
/* A body with more separate tabs than this is a comb, and its first and last are all that are drawn. */
enum { MAX_TABS = 64 };

/* Its z is the way off the seat, and its x runs along the body. */
static void seat_frame(const lifting *lifted, vec3 axes[3]) {
    const vec3 *own = lifted->bodies->items[lifted->moved].axes;
    axes[2] = lifted->direction;
    axes[0] = unit(reject(own[fabs(dot(own[0], axes[2])) > 0.7], axes[2]));
    axes[1] = cross(axes[2], axes[0]);
}

static vec3 on_seat(const lifting *lifted, const vec3 axes[3], vec2 place) {
    return add_scaled(add_scaled(lifted->point, axes[0], place.x), axes[1], place.y);
}

/* A part's points in that frame, counted from the seat's point. */
static vec3 *points_over_seat(const lifting *lifted, const vec3 axes[3], const scene_part *part, arena *memory) {
    const scene_mesh *mesh = &lifted->bodies->source->meshes.items[part->mesh];
    vec3 *points = TAKE(memory, vec3, mesh->shape.point_count);
    for (uint32_t i = 0; i < mesh->shape.point_count; i++)
        points[i] = in_frame(axes, sub(map_point(&part->placement, mesh->points[i]), lifted->point));
    return points;
}

static box3 foot_of(const lifting *lifted, const vec3 axes[3]) {
    const scene *source = lifted->bodies->source;
    const body *moved = &lifted->bodies->items[lifted->moved];
    arena scratch = tool_arena();
    box3 foot = box_empty();
    for (uint32_t k = 0; k < moved->part_count; k++) {
        const scene_part *part = &source->parts.items[moved->parts[k]];
        const vec3 *points = points_over_seat(lifted, axes, part, &scratch);
        for (uint32_t i = 0; i < source->meshes.items[part->mesh].shape.point_count; i++)
            foot = points[i].z < FOOT_HEIGHT * moved->size ? box_with(foot, points[i]) : foot;
    }
    arena_free(&scratch);
    return foot;
}

/* How far the seat is above a point of its plane; infinite where it has a hole, a wall or an end. */
static double seat_height(const lifting *lifted, vec3 point) {
    double lead = LEVEL_SHARE * lifted->bodies->items[lifted->moved].size;
    ray_hit hit = cast_at_body(lifted->bodies, &lifted->bodies->items[lifted->fixed],
                               add_scaled(point, lifted->direction, lead), scale(lifted->direction, -1), 2 * lead);
    return hit.facing < -0.99 ? lead - hit.distance : INFINITY;
}

/* A part may hover over its seat, as a chip does by the thickness of its solder. */
static lifting on_surface(lifting lifted) {
    const body *items = lifted.bodies->items;
    double lead = LEVEL_SHARE * items[lifted.moved].size;
    ray_hit hit = cast_at_body(lifted.bodies, &items[lifted.fixed], add_scaled(lifted.point, lifted.direction, lead),
                               scale(lifted.direction, -1), MAX_HOVER * items[lifted.moved].size);
    lifted.point = add_scaled(lifted.point, lifted.direction, hit.facing < 0 ? lead - hit.distance : 0);
    return lifted;
}

footprint find_footprint(const lifting *lifted) {
    const body *moved = &lifted->bodies->items[lifted->moved];
    vec3 axes[3];
    seat_frame(lifted, axes);
    box3 foot = foot_of(lifted, axes);
    footprint found = {.moved = lifted->moved, .fixed = lifted->fixed};
    if (box_is_empty(foot))
        return found;
    bool is_disc = is_round(moved) && fabs(dot(moved->axes[0], lifted->direction)) > 0.999;
    int count = is_disc ? MAX_FOOTPRINT_CORNERS : 4;
    vec3 half = scale(box_size(foot), is_disc ? 0.5 : sqrt(0.5));
    lifting seat = on_surface(*lifted);
    found.middle = on_seat(&seat, axes, flatten(box_centre(foot)));
    double height = -INFINITY;
    int bare = 0;
    for (int i = 0; i < count; i++) {
        double angle = (i + 0.5) * 2 * PI / count;
        vec3 spoke = add_scaled(scale(axes[0], half.x * cos(angle)), axes[1], half.y * sin(angle));
        found.corners[i] = add(found.middle, spoke);
        double own = seat_height(lifted, found.corners[i]);
        height = own < INFINITY ? max(own, height) : height;
        bare += own < INFINITY &&
                seat_height(lifted, add_scaled(found.corners[i], unit(spoke), BARE_MARGIN * moved->size)) < INFINITY;
    }
    found.corner_count = 4 * bare >= 3 * count ? count : 0;
    for (int i = 0; i < found.corner_count; i++)
        found.corners[i] = add_scaled(found.corners[i], lifted->direction, height + lifted->bodies->source->tolerance);
    return found;
}

typedef struct {
    box3 boxes[MAX_TABS]; /* flat, and apart from each other */
    int count;
} tab_list;

static void add_to_tabs(tab_list *tabs, box3 box) {
    for (int i = tabs->count; i-- > 0;)
        if (boxes_meet(box, tabs->boxes[i])) {
            box = box_join(box, tabs->boxes[i]);
            tabs->boxes[i] = tabs->boxes[--tabs->count];
            i = tabs->count;
        }
    if (tabs->count < MAX_TABS)
        tabs->boxes[tabs->count++] = box;
}

static void gather_tabs(const lifting *lifted, const vec3 axes[3], const scene_part *part, tab_list *tabs) {
    arena scratch = tool_arena();
    const surface *shape = &lifted->bodies->source->meshes.items[part->mesh].shape;
    const vec3 *points = points_over_seat(lifted, axes, part, &scratch);
    double depth = TAB_DEPTH * lifted->bodies->items[lifted->moved].size;
    for (uint32_t i = 0; i < 3 * shape->triangle_count; i += 3) {
        box3 box = box_empty();
        for (uint32_t k = i; k < i + 3; k++)
            if (points[shape->corners[k]].z < -depth)
                box = box_with(box, lift(flatten(points[shape->corners[k]])));
        if (!box_is_empty(box))
            add_to_tabs(tabs, box);
    }
    arena_free(&scratch);
}

/* A lip that hangs over the seat's edge is no tab. */
static bool is_in_slot(const lifting *lifted, const vec3 axes[3], vec3 mouth) {
    double size = lifted->bodies->items[lifted->moved].size;
    vec3 inside = add_scaled(mouth, lifted->direction, -LEVEL_SHARE * size);
    for (int side = 0; side < 4; side++)
        if (!(cast_at_body(lifted->bodies, &lifted->bodies->items[lifted->fixed], inside,
                           scale(axes[side / 2], side % 2 ? -1 : 1), TAB_WIDTH * size)
                  .facing < 0))
            return false;
    return true;
}

int find_tabs(const lifting *lifted, vec3 points[MAX_LEADS]) {
    const body *moved = &lifted->bodies->items[lifted->moved];
    vec3 axes[3];
    seat_frame(lifted, axes);
    tab_list tabs = {.count = 0};
    for (uint32_t k = 0; k < moved->part_count; k++)
        gather_tabs(lifted, axes, &lifted->bodies->source->parts.items[moved->parts[k]], &tabs);
    int count = 0;
    for (const box3 *tab = tabs.boxes; tab != tabs.boxes + tabs.count; tab++) {
        vec3 mouth = on_seat(lifted, axes, flatten(box_centre(*tab)));
        if (box_diagonal(*tab) < TAB_WIDTH * moved->size && is_in_slot(lifted, axes, mouth))
            add_lead(points, count++, mouth);
    }
    return drawn_leads(count);
}
