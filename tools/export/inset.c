#include "tools/export/inset.h"

/* In radians. The rim's stroke covers what such chords miss of any inset that fits a page. */
#define ARC_STEP 0.04

typedef struct {
    drawing *target;
    vec2 centre;
    double radius;
    size_t first; /* of the points of the run in hand */
} clipping;

/* False if none of the segment is within the disc. */
static bool stretch_within(const clipping *c, vec2 a, vec2 b, interval *within) {
    vec2 along = sub2(b, a);
    vec2 from = sub2(a, c->centre);
    double size = dot2(along, along);
    double middle = -dot2(from, along) / size;
    double half = sqrt(middle * middle - (dot2(from, from) - c->radius * c->radius) / size);
    *within = (interval){max(middle - half, 0), min(middle + half, 1)};
    return half > 0 && within->from < within->to;
}

static void add_point(clipping *c, vec2 point) {
    PUSH(&c->target->memory, c->target->points, point);
}

static plate_range finish_run(clipping *c) {
    plate_range run = {(uint32_t)c->first, (uint32_t)(c->target->points.count - c->first)};
    c->first = c->target->points.count;
    return run;
}

static void clip_path(clipping *c, const vec2 *points, path whole) {
    for (uint32_t i = 1; i < whole.points.count; i++) {
        interval within;
        bool is_in = stretch_within(c, points[i - 1], points[i], &within);
        if (is_in && c->target->points.count == c->first)
            add_point(c, lerp2(points[i - 1], points[i], within.from));
        if (is_in)
            add_point(c, within.to < 1 ? lerp2(points[i - 1], points[i], within.to) : points[i]);
        if ((!is_in || within.to < 1 || i + 1 == whole.points.count) && c->target->points.count > c->first)
            PUSH(&c->target->memory, c->target->paths, (path){whole.style, finish_run(c)});
    }
}

static double angle_between(const clipping *c, vec2 a, vec2 b) {
    return atan2(cross2(sub2(a, c->centre), sub2(b, c->centre)), dot2(sub2(a, c->centre), sub2(b, c->centre)));
}

/* Along the rim, to where `end` lies as seen from the centre. */
static void add_arc(clipping *c, vec2 end, double sweep) {
    double last = atan2(end.y - c->centre.y, end.x - c->centre.x);
    for (int steps = (int)ceil(fabs(sweep) / ARC_STEP), i = steps; i > 0; i--)
        add_point(c,
                  add2(c->centre, scale2(v2(cos(last - sweep * i / steps), sin(last - sweep * i / steps)), c->radius)));
}

/* What lies outside is drawn in to the rim, which leaves the same points within enclosed. */
static void clip_loop(clipping *c, const vec2 *points, size_t count) {
    double sweep = 0;
    for (size_t i = 0; i < count; i++) {
        vec2 a = points[i];
        vec2 b = points[(i + 1) % count];
        interval within;
        if (!stretch_within(c, a, b, &within)) {
            sweep += angle_between(c, a, b);
            continue;
        }
        vec2 entry = lerp2(a, b, within.from);
        add_arc(c, entry, sweep + (within.from > 0 ? angle_between(c, a, entry) : 0));
        add_point(c, entry);
        if (within.to < 1)
            add_point(c, lerp2(a, b, within.to));
        sweep = within.to < 1 ? angle_between(c, lerp2(a, b, within.to), b) : 0;
    }
    add_arc(c, points[0], sweep);
    if (c->target->points.count < c->first + 3) {
        c->target->points.count = c->first;
        return;
    }
    add_point(c, c->target->points.items[c->first]);
    PUSH(&c->target->memory, c->target->loops, finish_run(c));
}

void clip_drawing_to_disc(drawing *lines, vec2 centre, double radius) {
    drawing whole = *lines;
    *lines = (drawing){.memory = whole.memory, .styles = whole.styles};
    clipping c = {lines, centre, radius, 0};
    for (const path *stroke = whole.paths.items; stroke != END_OF(whole.paths); stroke++)
        clip_path(&c, whole.points.items + stroke->points.first, *stroke);
    for (const fill *shape = whole.fills.items; shape != END_OF(whole.fills); shape++) {
        uint32_t first = (uint32_t)lines->loops.count;
        for (size_t i = shape->loops.first; i < shape->loops.first + shape->loops.count; i++)
            clip_loop(&c, whole.points.items + whole.loops.items[i].first, whole.loops.items[i].count);
        if (lines->loops.count > first)
            PUSH(&lines->memory, lines->fills,
                 (fill){shape->part, shape->colour, {first, (uint32_t)lines->loops.count - first}});
    }
}

void clip_image_to_disc(bitmap *image, vec2 centre, double radius) {
    for (uint32_t y = 0; y < image->height; y++) {
        for (uint32_t x = 0; x < image->width; x++) {
            uint32_t *pixel = &image->pixels[(size_t)y * image->width + x];
            uint32_t share = (uint32_t)(256 * clamp(radius + 0.5 - distance2(v2(x + 0.5, y + 0.5), centre), 0, 1));
            *pixel =
                ((*pixel & 0x00ff00ff) * share >> 8 & 0x00ff00ff) | ((*pixel >> 8 & 0x00ff00ff) * share & 0xff00ff00);
        }
    }
}
