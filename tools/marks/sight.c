#include "tools/marks/sight.h"

#include "runtime/pose/visible_geometry.h"

/* Samples along the drawing's longer side: about one to two pixels of a usual picture, and a few milliseconds. */
enum { SIGHT_SIDE = 480, SIGHT_MARGIN = 3 };
/* Of a cropped drawing, it takes in this many times the fitted extent, since the page's shape is not yet known. */
#define CROPPED_REACH 2.0
/* A greater change of slope from one sample to the next is an edge. A shaft of 4 samples' radius has less. */
#define EDGE_BEND 0.45
/* In samples. A point that is less far behind the map's is taken to be seen. */
#define DEPTH_ALLOWANCE 2.0
#define FAR_AWAY 1e6F

static void draw_obstacle(sight *seen, vec3 a, vec3 b) {
    interval range = {0, 1};
    if (!clip_to_picture(&seen->view, a, b, 0, &range))
        return;
    vec2 from = flatten(project(&seen->view, lerp(a, b, range.from)));
    vec2 to = flatten(project(&seen->view, lerp(a, b, range.to)));
    int steps = (int)clamp(ceil(distance2(from, to)), 1, 4 * SIGHT_SIDE);
    for (int i = 0; i <= steps; i++) {
        vec2 at = lerp2(from, to, (double)i / steps);
        seen->clearances[(int)clamp(at.y + 0.5, 0, seen->map.height - 1) * seen->map.width +
                         (int)clamp(at.x + 0.5, 0, seen->map.width - 1)] = 0;
    }
}

static void draw_trail(void *context, vec3 a, vec3 b, uint32_t piece) {
    (void)piece;
    sight *seen = context;
    draw_obstacle(seen, to_view(&seen->view, a), to_view(&seen->view, b));
}

static void draw_ghost(void *context, const vec3 corners[3], uint32_t piece, bool is_cap) {
    (void)piece, (void)is_cap;
    for (int k = 0; k < 3; k++)
        draw_obstacle(context, corners[k], corners[(k + 1) % 3]);
}

static bool bends(const sight *seen, int at, int step) {
    const float *depths = seen->map.depths;
    return seen->map.parts[at - step] != seen->map.parts[at] || seen->map.parts[at + step] != seen->map.parts[at] ||
           fabsf(depths[at - step] + depths[at + step] - 2 * depths[at]) * seen->view.scale > EDGE_BEND;
}

/* Turns zeros among large numbers into the distances to them, in two sweeps. */
static void spread_distances(float *values, int width, int height) {
    for (int sense = 1; sense >= -1; sense -= 2) {
        for (int row = 0; row < height; row++) {
            float *own = values + (size_t)(sense > 0 ? row : height - 1 - row) * (size_t)width;
            const float *before = row ? own - (ptrdiff_t)sense * width : own;
            for (int x = 0; x < width; x++) {
                float slant = (float)min(before[x ? x - 1 : x], before[x + 1 < width ? x + 1 : x]) + 1.414F;
                own[x] = (float)min(own[x], min(before[x] + 1, slant));
            }
            for (int i = 1, x = sense > 0 ? 1 : width - 2; i < width; i++, x += sense)
                own[x] = (float)min(own[x], own[x - sense] + 1);
        }
    }
}

static void measure_samples(sight *seen) {
    const part_map *map = &seen->map;
    seen->drawn = box_empty();
    for (int y = 0, at = 0; y < map->height; y++) {
        for (int x = 0; x < map->width; x++, at++) {
            bool is_covered = map->depths[at] > -INFINITY;
            bool is_inner = x > 0 && y > 0 && x + 1 < map->width && y + 1 < map->height;
            bool is_edge = seen->clearances[at] == 0 ||
                           (is_covered && is_inner && (bends(seen, at, 1) || bends(seen, at, map->width)));
            seen->insets[at] = is_edge ? 0 : FAR_AWAY;
            if (is_covered || is_edge) {
                seen->clearances[at] = 0;
                seen->drawn = box_with(seen->drawn, v3(x, y, 0));
            }
            if (map->parts[at] != NONE)
                seen->areas[map->parts[at]]++;
        }
    }
    if (box_is_empty(seen->drawn))
        seen->drawn = box_at(v3(map->width / 2.0, map->height / 2.0, 0));
    spread_distances(seen->clearances, map->width, map->height);
    spread_distances(seen->insets, map->width, map->height);
}

sight sight_through(const burin_figure *figure, const projection *view, arena *memory) {
    sight seen = {.figure = figure, .view = *view};
    int width = (int)view->width;
    int height = (int)view->height;
    size_t count = (size_t)width * (size_t)height;
    seen.map = (part_map){.width = width,
                          .height = height,
                          .step = 1,
                          .parts = TAKE(memory, uint32_t, count),
                          .depths = TAKE(memory, float, count)};
    seen.clearances = TAKE(memory, float, count);
    seen.insets = TAKE(memory, float, count);
    seen.areas = TAKE_ZEROED(memory, uint32_t, figure->source->parts.count);
    draw_part_map(figure, &seen.view, &seen.map);
    for (size_t i = 0; i < count; i++)
        seen.clearances[i] = FAR_AWAY;
    visit_trails(figure, draw_trail, &seen);
    for (uint32_t part = 0; part < figure->source->parts.count; part++)
        if (figure->poses[part].show == SHOW_GHOST)
            visit_part_triangles(figure, &seen.view, part, (plate_range){0, mesh_of(figure, part)->triangles.count},
                                 draw_ghost, &seen);
    measure_samples(&seen);
    return seen;
}

sight take_sight(const burin_figure *figure, arena *memory) {
    const style *s = &figure->settings;
    bool is_cropped =
        figure->goal.has_fixed_eye || s->view_zoom > 1 || !is_auto(s->view_target.x) || !is_auto(s->view_pan.x);
    vec2 extent = figure->goal.extent;
    double longer = max(extent.x, extent.y);
    if (is_cropped)
        extent = scale2(v2(longer, longer), CROPPED_REACH);
    double density = SIGHT_SIDE / (2 * longer) / (is_cropped ? sqrt(CROPPED_REACH) : 1);
    int width = (int)clamp(2 * extent.x * density, 1, 2 * SIGHT_SIDE) + 2 * SIGHT_MARGIN;
    int height = (int)clamp(2 * extent.y * density, 1, 2 * SIGHT_SIDE) + 2 * SIGHT_MARGIN;
    projection view = projection_for(figure, v2(width, height), density);
    sight seen = sight_through(figure, &view, memory);
    seen.is_cropped = is_cropped;
    return seen;
}

vec3 point_at(const projection *view, vec2 pixel, double depth) {
    double z = view->distance > 0 ? depth * view->distance / (view->distance + depth) : depth;
    double size = view->scale * nearness(view, z);
    return add(view->pivot,
               plate_direction(view, v3((pixel.x - view->centre.x) / size, (view->centre.y - pixel.y) / size, z)));
}

static double sample_field(const sight *seen, const float *field, vec2 sample) {
    vec2 within = v2(clamp(sample.x, 0, seen->map.width - 1), clamp(sample.y, 0, seen->map.height - 1));
    double own = field[(int)(within.y + 0.5) * seen->map.width + (int)(within.x + 0.5)];
    double beyond = fabs(sample.x - within.x) + fabs(sample.y - within.y);
    return beyond > 0 ? sqrt(own * own + beyond * (beyond + 2 * SIGHT_MARGIN)) : own;
}

double clearance_of(const sight *seen, vec2 sample) {
    return sample_field(seen, seen->clearances, sample);
}

double inset_of(const sight *seen, vec2 sample) {
    return sample_field(seen, seen->insets, sample);
}

/* How many of the four samples round a posed point lie in front of it. */
static int count_in_front(const sight *seen, vec3 posed) {
    const part_map *map = &seen->map;
    vec3 at = project(&seen->view, to_view(&seen->view, posed));
    if (!(at.x >= 0 && at.y >= 0 && at.x < map->width - 1 && at.y < map->height - 1))
        return 0;
    const float *depths = map->depths + (size_t)at.y * (size_t)map->width + (size_t)at.x;
    double limit = at.z + DEPTH_ALLOWANCE / seen->view.scale;
    return (depths[0] > limit) + (depths[1] > limit) + (depths[map->width] > limit) + (depths[map->width + 1] > limit);
}

bool is_behind_something(const sight *seen, vec3 posed) {
    return count_in_front(seen, posed) == 4;
}

bool is_in_plain_sight(const sight *seen, vec3 posed) {
    return count_in_front(seen, posed) == 0;
}
