/* A leader ends well inside the visible area of its kind. A kind that is hidden, or falls between the samples of the
 * map, gets the middle of one of its triangles. */
#include "runtime/pose/anchors.h"

#include "runtime/pose/steps.h"
#include "runtime/pose/visible_geometry.h"

#include <string.h>

/* In samples: an anchor gains nothing by lying further inside its part. */
enum { DEEP_ENOUGH = 9 };
/* In the map, in place of a part: a trail or a ghost, which a balloon must not cover. */
#define OBSTACLE (NONE - 1)
/* In samples. A point that is less far behind the map's is taken to be seen, since the two lie up to a sample apart. */
#define DEPTH_ALLOWANCE 2

typedef struct balloon_room room;

/* In a step, only what is put in has balloons. */
static bool is_numbered(const pose *posed, bool is_step) {
    return is_step ? posed->show == SHOW_HIGHLIGHT : hides_things(posed);
}

typedef struct {
    const burin_figure *figure;
    const projection *view;
    uint32_t part;
} search;

static vec2 sample_position(const part_map *map, int sample) {
    int row = sample / map->width;
    return add2(map->first, scale2(v2(sample % map->width, row), map->step));
}

/* -1 outside the picture. */
static int sample_at(const part_map *map, vec2 point) {
    vec2 at = scale2(point, 1 / map->step);
    return at.x >= 0 && at.y >= 0 && at.x < map->width && at.y < map->height ? (int)at.y * map->width + (int)at.x : -1;
}

double clearance_at(const room *r, vec2 point) {
    int at = sample_at(&r->map, point);
    return at >= 0 && r->parts[at] == NONE ? r->insets[at] * r->map.step : 0;
}

double length_over_others(const room *r, uint32_t part, vec2 from, vec2 to) {
    int steps = (int)(distance2(from, to) / r->map.step);
    int over = 0;
    for (int i = 0; i < steps; i++) {
        int at = sample_at(&r->map, lerp2(from, to, (double)i / steps));
        over += at >= 0 && r->parts[at] < OBSTACLE && r->parts[at] != part;
    }
    return over * r->map.step;
}

/* A trail counts also in front of a part, so that no leader ends on the hole that it goes into. */
static void mark_obstacle(const search *s, vec3 a, vec3 b, bool is_trail) {
    room *r = s->figure->balloon_room;
    interval range = {0, 1};
    if (!clip_to_picture(s->view, a, b, 0, &range))
        return;
    vec3 from = project(s->view, lerp(a, b, range.from));
    vec3 to = project(s->view, lerp(a, b, range.to));
    int steps = (int)clamp(distance2(flatten(from), flatten(to)) / r->map.step, 1, MAP_SIDE);
    for (int i = 0; i < steps; i++) {
        vec3 point = lerp(from, to, (double)i / steps);
        int at = sample_at(&r->map, flatten(point));
        if (at >= 0 && (r->parts[at] == NONE || (is_trail && r->depths[at] < point.z)))
            r->parts[at] = OBSTACLE;
    }
}

static void mark_trail(void *context, vec3 a, vec3 b, uint32_t piece) {
    (void)piece;
    const search *s = context;
    mark_obstacle(s, to_view(s->view, a), to_view(s->view, b), true);
}

static void mark_ghost(void *context, const vec3 corners[3], uint32_t piece, bool is_cap) {
    (void)piece, (void)is_cap;
    for (int k = 0; k < 3; k++)
        mark_obstacle(context, corners[k], corners[(k + 1) % 3], false);
}

/* On a screen, notes and the like are there first. A square is moved along each. */
static void mark_page_mark(room *r, const page_mark *mark) {
    bool is_line = mark->shape == MARK_LINE || mark->shape == MARK_WEDGE;
    int reach = (int)clamp((is_line ? mark->width / 2 : mark->size * (mark->shape == MARK_INSET)) / r->map.step, 0,
                           MAP_SIDE / 2.0);
    int steps = is_line ? (int)clamp(distance2(mark->at, mark->to) / r->map.step / (reach + 1), 1, MAP_SIDE) : 1;
    for (int i = 0; i <= steps * is_line; i++) {
        vec2 middle = lerp2(mark->at, mark->to, (double)i / steps);
        for (int y = -reach; y <= reach; y++) {
            for (int x = -reach; x <= reach; x++) {
                int at = sample_at(&r->map, add2(middle, scale2(v2(x, y), r->map.step)));
                if (at >= 0 && r->parts[at] == NONE)
                    r->parts[at] = OBSTACLE;
            }
        }
    }
}

static void measure_insets(room *r) {
    int count = r->map.width * r->map.height;
    const int behind[4] = {1, r->map.width - 1, r->map.width, r->map.width + 1};
    memset(r->insets, UINT8_MAX, (size_t)count);
    for (int sense = 1; sense >= -1; sense -= 2) {
        for (int at = sense > 0 ? 0 : count - 1; at >= 0 && at < count; at += sense) {
            for (int k = 0; k < 4; k++) {
                int other = at - sense * behind[k];
                int inset = other < 0 || other >= count       ? (r->parts[at] == NONE ? UINT8_MAX : 1)
                            : r->parts[other] == r->parts[at] ? r->insets[other] + 1
                                                              : 1;
                if (inset < r->insets[at])
                    r->insets[at] = (uint8_t)inset;
            }
        }
    }
}

static void reach_to(room *r, vec2 point) {
    for (int side = 0; side < RING_SIDES; side++)
        r->reaches[side] = max(dot2(point, r->normals[side]), r->reaches[side]);
}

/* Only the ends of each row can tell. */
static void measure_reaches(room *r) {
    for (int side = 0; side < RING_SIDES; side++) {
        r->normals[side] = v2(cos(2 * PI * side / RING_SIDES), sin(2 * PI * side / RING_SIDES));
        r->reaches[side] = -INFINITY;
    }
    for (int row = 0; row < r->map.height; row++) {
        int ends[2] = {row * r->map.width, (row + 1) * r->map.width - 1};
        while (ends[0] < ends[1] && r->parts[ends[0]] == NONE)
            ends[0]++;
        while (ends[0] < ends[1] && r->parts[ends[1]] == NONE)
            ends[1]--;
        for (int i = 0; i < 2 && r->parts[ends[0]] != NONE; i++)
            reach_to(r, sample_position(&r->map, ends[i]));
    }
}

/* Of a kind's samples, one that is clear of its part's edges, and then one near the outside. */
static void choose_samples(const burin_figure *figure, room *r, bool is_step) {
    for (int at = 0; at < r->map.width * r->map.height; at++) {
        if (r->parts[at] >= OBSTACLE || !is_numbered(&figure->poses[r->parts[at]], is_step))
            continue;
        anchor_choice *choice = &r->choices[figure->poses[r->parts[at]].number];
        double score = min(r->insets[at], DEEP_ENOUGH);
        if (score + 1 <= choice->score)
            continue;
        vec2 position = sample_position(&r->map, at);
        double depth = INFINITY;
        for (int side = 0; side < RING_SIDES; side += 2)
            depth = min(r->reaches[side] - dot2(position, r->normals[side]), depth);
        score += 1 / (2 + depth);
        if (score > choice->score)
            *choice = (anchor_choice){score, position, r->parts[at], false};
    }
}

/* One that is seen beats any that is not, and then the larger wins. Area 0 stands for a point on no triangle. */
static void offer_point(const search *s, vec3 point, double area) {
    room *r = s->figure->balloon_room;
    anchor_choice *choice = &r->choices[s->figure->poses[s->part].number];
    vec3 seen = project(s->view, point);
    int at = sample_at(&r->map, flatten(seen));
    if (at < 0 || point.z > s->view->front)
        return;
    bool is_hidden = area == 0 || r->depths[at] > seen.z + DEPTH_ALLOWANCE * r->map.step / s->view->scale;
    double score = (is_hidden ? 0.5 : 1) - 1 / (4 + area);
    if (score > choice->score)
        *choice = (anchor_choice){score, flatten(seen), s->part, is_hidden};
}

static void offer_triangle(void *context, const vec3 corners[3], uint32_t piece, bool is_cap) {
    (void)piece, (void)is_cap;
    const search *s = context;
    offer_point(s, lerp(corners[0], lerp(corners[1], corners[2], 0.5), 2.0 / 3),
                fabs(area_vector(corners[0], corners[1], corners[2]).z) * s->view->scale * s->view->scale);
}

static void visit_part(search *s, triangle_visitor *visit) {
    visit_part_triangles(s->figure, s->view, s->part, (plate_range){0, mesh_of(s->figure, s->part)->triangles.count},
                         visit, s);
}

void find_anchors(burin_figure *figure, const projection *view) {
    room *r = figure->balloon_room;
    size_t count = figure->source->parts.count;
    double step = max(view->width, view->height) / MAP_SIDE;
    search s = {figure, view, 0};
    r->map = (part_map){(int)clamp(view->width / step, 1, MAP_SIDE),
                        (int)clamp(view->height / step, 1, MAP_SIDE),
                        v2(step / 2, step / 2),
                        step,
                        r->parts,
                        r->depths};
    draw_part_map(figure, view, &r->map);
    visit_trails(figure, mark_trail, &s);
    for (size_t i = 0; i < figure->marks.count; i++)
        mark_page_mark(r, &figure->marks.items[i]);
    for (; s.part < count; s.part++)
        if (figure->poses[s.part].show == SHOW_GHOST)
            visit_part(&s, mark_ghost);
    measure_insets(r);
    measure_reaches(r);
    memset(r->choices, 0, (count + 1) * sizeof *r->choices);
    bool is_step = shown_step(figure) != NONE;
    choose_samples(figure, r, is_step);
    for (s.part = 0; s.part < count; s.part++) {
        const pose *posed = &figure->poses[s.part];
        if (!is_numbered(posed, is_step) || r->choices[posed->number].score >= 1 || !may_show(view, posed->bounds, 0))
            continue;
        offer_point(&s, to_view(view, box_centre(posed->bounds)), 0);
        visit_part(&s, offer_triangle);
    }
    for (uint32_t number = 1; number <= count && figure->balloons.count < MAX_BALLOONS; number++) {
        const anchor_choice *choice = &r->choices[number];
        if (choice->score == 0)
            continue;
        reach_to(r, choice->at);
        figure->balloons.items[figure->balloons.count++] =
            (balloon){.part = choice->part, .number = number, .anchor = choice->at, .is_hidden = choice->is_hidden};
    }
}
