#include "tools/export/glyph_outline.h"

/* In units: how far a curve may stray, which is little more than rounding moves it. */
#define TOLERANCE 0.6
/* A cubic strays from its nearest quadratic by this share of its third difference: the root of 3, over 36. */
#define STRAY_SHARE 0.0482

void add_outline_point(glyph_outline *outline, vec2 at, outline_point_kind kind) {
    PUSH(outline->memory, outline->points, (outline_point){at, kind});
}

static vec2 cubic_point(const vec2 c[4], double t, vec2 *slope) {
    vec2 middle = lerp2(c[1], c[2], t);
    vec2 before = lerp2(lerp2(c[0], c[1], t), middle, t);
    vec2 after = lerp2(middle, lerp2(c[2], c[3], t), t);
    *slope = scale2(sub2(after, before), 3);
    return lerp2(before, after, t);
}

void add_outline_cubic(glyph_outline *outline, const vec2 points[3]) {
    const vec2 c[4] = {outline->points.items[outline->points.count - 1].at, points[0], points[1], points[2]};
    double stray = STRAY_SHARE * distance2(sub2(c[3], c[0]), scale2(sub2(c[2], c[1]), 3));
    int pieces = (int)clamp(ceil(cbrt(stray / TOLERANCE)), 1, 8);
    for (int i = 0; i < pieces; i++) {
        vec2 slopes[2];
        vec2 start = cubic_point(c, (double)i / pieces, &slopes[0]);
        vec2 end = cubic_point(c, (i + 1.0) / pieces, &slopes[1]);
        add_outline_point(outline, add2(lerp2(start, end, 0.5), scale2(sub2(slopes[0], slopes[1]), 0.25 / pieces)),
                          POINT_CONTROLS);
        add_outline_point(outline, end, POINT_ON_OUTLINE);
    }
}

/* A reader supplies the point midway between two control points, and closes each contour. */
static bool is_implied(const glyph_outline *outline, size_t index) {
    const outline_point *own = &outline->points.items[index];
    if (index + 1 == outline->points.count || own[1].kind == POINT_STARTS)
        return own->kind == POINT_STARTS;
    return own->kind == POINT_ON_OUTLINE && own[-1].kind == POINT_CONTROLS && own[1].kind == POINT_CONTROLS &&
           distance2(own->at, lerp2(own[-1].at, own[1].at, 0.5)) < TOLERANCE;
}

static uint32_t difference_code(double difference) {
    return zigzag((uint32_t)(int32_t)clamp(difference, INT16_MIN, INT16_MAX));
}

void put_difference(arena *memory, byte_array *out, double difference) {
    put_number(memory, out, difference_code(difference));
}

void put_outline(const glyph_outline *outline, byte_array *out) {
    size_t count = 0;
    for (size_t i = 0; i < outline->points.count; i++)
        count += !is_implied(outline, i);
    if (count == 0 || count > MAX_OUTLINE_POINTS)
        return;
    put_number(outline->memory, out, count);
    vec2 last = {0};
    for (size_t i = 0; i < outline->points.count; i++) {
        const outline_point *point = &outline->points.items[i];
        vec2 at = v2(round(point->at.x), round(point->at.y));
        if (is_implied(outline, i))
            continue;
        put_number(outline->memory, out, difference_code(at.x - last.x) * POINT_KINDS + point->kind);
        put_difference(outline->memory, out, at.y - last.y);
        last = at;
    }
}
