#include "tools/export/hidden_kinds.h"

#include "runtime/pose/part_map.h"
#include "tools/base/memory.h"

/* A unit that shows less of itself than this is hard to recognise. */
#define SEEN_SHARE 0.35
/* Samples across the picture, and the fewest that a unit must cover to be judged. */
enum { SIDE = 200, MIN_SAMPLES = 12 };
/* A picture of more parts hides some from any side. */
enum { MAX_JUDGED_PARTS = 300 };

typedef struct {
    burin_figure figure; /* with poses of its own */
    const pose *poses;
    projection view;
    part_map map;
} census;

static uint32_t samples_alone(census *c, uint32_t unit) {
    const plate *source = c->figure.source;
    for (uint32_t i = 0; i < source->parts.count; i++)
        c->figure.poses[i].show = unit_of(source, i) == unit ? c->poses[i].show : SHOW_OFF;
    draw_part_map(&c->figure, &c->view, &c->map);
    uint32_t count = 0;
    for (int i = 0; i < SIDE * SIDE; i++)
        count += c->map.parts[i] != NONE;
    return count;
}

uint32_t find_hidden_kind(const burin_figure *figure) {
    const plate *source = figure->source;
    size_t count = source->parts.count;
    if (count > MAX_JUDGED_PARTS)
        return NONE;
    arena scratch = tool_arena();
    census c = {.figure = *figure,
                .poses = figure->poses,
                .map = {.width = SIDE, .height = SIDE, .first = v2(0.5, 0.5), .step = 1}};
    c.map.parts = TAKE(&scratch, uint32_t, SIDE * SIDE);
    c.map.depths = TAKE(&scratch, float, SIDE *SIDE);
    c.figure.settings.view_balloons = 0;
    c.view = projection_for(&c.figure, v2(SIDE, SIDE), 0);
    c.figure.poses = arena_copy(&scratch, figure->poses, count, sizeof(pose));
    draw_part_map(&c.figure, &c.view, &c.map);
    uint32_t *seen = TAKE_ZEROED(&scratch, uint32_t, count);
    for (int i = 0; i < SIDE * SIDE; i++)
        if (c.map.parts[i] != NONE)
            seen[unit_of(source, c.map.parts[i])]++;
    /* For each number, one more than a part of its best seen unit. */
    uint32_t *best = TAKE_ZEROED(&scratch, uint32_t, count + 1);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t *own = &best[figure->poses[i].number];
        if (source->parts.items[i].mesh != NONE && hides_things(&figure->poses[i]) &&
            (!*own || seen[unit_of(source, i)] > seen[unit_of(source, *own - 1)]))
            *own = i + 1;
    }
    uint32_t hidden = NONE;
    uint32_t largest = MIN_SAMPLES;
    for (size_t number = 0; number <= count; number++) {
        uint32_t unit = best[number] ? unit_of(source, best[number] - 1) : NONE;
        uint32_t alone = unit == NONE ? 0 : samples_alone(&c, unit);
        if (alone > largest && seen[unit] < SEEN_SHARE * alone) {
            largest = alone;
            hidden = best[number] - 1;
        }
    }
    arena_free(&scratch);
    return hidden;
}
