/* Where a leader ends on a part: well inside what is seen of it, on the side that the leader comes from. */
#include "tools/base/memory.h"
#include "tools/marks/sight.h"

/* In samples: an end gains nothing by lying further from every edge. */
#define DEEP_ENOUGH 10.0
/* Samples of leader that one sample further from the edges is worth. */
#define DEPTH_WORTH 9.0
/* In samples: on a thin part, where all is edge, an end stays up to this far short of the tip. */
enum { TIP_CLEARANCE = 8 };

/* The middle of the triangle that looks largest, and is seen if any is. */
static leader_end end_on_surface(const sight *seen, const index_array *parts) {
    const burin_figure *figure = seen->figure;
    leader_end best = {{parts->items[0], box_centre(bounds_of_parts(figure->source, parts))}, true};
    double largest = 0;
    for (const uint32_t *part = parts->items; part != END_OF(*parts); part++) {
        for (uint32_t i = 0; i < mesh_of(figure, *part)->triangles.count; i++) {
            vec3 corners[3];
            part_triangle(figure->source, *part, i, corners);
            spot middle = {*part, lerp(corners[0], lerp(corners[1], corners[2], 0.5), 2.0 / 3)};
            vec3 posed = posed_point(figure, middle);
            double area = fabs(dot(area_vector(corners[0], corners[1], corners[2]), seen->view.toward));
            bool is_hidden = is_behind_something(seen, posed);
            if (!is_kept(figure, &figure->poses[*part], posed) ||
                (is_hidden == best.is_hidden ? area <= largest : is_hidden))
                continue;
            best = (leader_end){middle, is_hidden};
            largest = area;
        }
    }
    return best;
}

/* How far the same part goes on from a sample, up to the clearance. */
static double run_of_part(const part_map *map, int x, int y, vec2 side) {
    int run = 0;
    for (; run < TIP_CLEARANCE; run++) {
        int column = (int)clamp(x + side.x * (run + 1) + 0.5, 0, map->width - 1);
        int row = (int)clamp(y + side.y * (run + 1) + 0.5, 0, map->height - 1);
        if (map->parts[row * map->width + column] != map->parts[y * map->width + x])
            break;
    }
    return run;
}

size_t find_leader_ends(const sight *seen, const index_array *parts, leader_end ends[MAX_LEADER_ENDS]) {
    const part_map *map = &seen->map;
    arena scratch = tool_arena();
    bool *is_wanted = TAKE_ZEROED(&scratch, bool, seen->figure->source->parts.count);
    for (size_t i = 0; i < parts->count; i++)
        is_wanted[parts->items[i]] = true;
    vec2 sides[MAX_LEADER_ENDS];
    vec2 samples[MAX_LEADER_ENDS];
    double scores[MAX_LEADER_ENDS];
    for (int k = 0; k < MAX_LEADER_ENDS; k++) {
        sides[k] = v2(cos(2 * PI * k / MAX_LEADER_ENDS), sin(2 * PI * k / MAX_LEADER_ENDS));
        scores[k] = -INFINITY;
    }
    /* The middle of a cropped drawing is surely on the page, so there the ends keep near it. */
    vec2 middle = v2(map->width / 2.0, map->height / 2.0);
    for (int y = 0, at = 0; y < map->height; y++) {
        for (int x = 0; x < map->width; x++, at++) {
            if (map->parts[at] == NONE || !is_wanted[map->parts[at]])
                continue;
            double depth = DEPTH_WORTH * min(seen->insets[at], DEEP_ENOUGH) -
                           (seen->is_cropped ? 1.5 * distance2(v2(x, y), middle) : 0);
            for (int k = 0; k < MAX_LEADER_ENDS; k++) {
                double score = depth + dot2(v2(x, y), sides[k]);
                if (score > scores[k])
                    score -= 1.5 * (TIP_CLEARANCE - run_of_part(map, x, y, sides[k]));
                samples[k] = score > scores[k] ? v2(x, y) : samples[k];
                scores[k] = max(score, scores[k]);
            }
        }
    }
    arena_free(&scratch);
    if (scores[0] == -INFINITY) {
        ends[0] = end_on_surface(seen, parts);
        return 1;
    }
    for (int k = 0; k < MAX_LEADER_ENDS; k++) {
        int at = (int)samples[k].y * map->width + (int)samples[k].x;
        vec3 posed = point_at(&seen->view, samples[k], map->depths[at]);
        ends[k] = (leader_end){{map->parts[at], sub(posed, seen->figure->poses[map->parts[at]].offset)}, false};
    }
    return MAX_LEADER_ENDS;
}
