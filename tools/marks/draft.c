#include "tools/marks/draft.h"

/* A line of a note is at most this share of the picture's longer side, but within these many type sizes. */
#define TEXT_SHARE 0.27
#define NARROWEST_TEXT 9.0
#define WIDEST_TEXT 19.0
/* In type sizes. */
#define DOT_RADIUS 0.16
#define OPEN_DOT_RADIUS 0.23
/* A grid reaches this share of the picture's longer side beyond it. */
#define GRID_REACH 0.25
/* Finer grids take longer, and the eye sees no gain. */
enum { MAX_GRID_SIDE = 110, HIDING_SAMPLES = 10, EVENING_STEPS = 8 };

bool is_in_picture(const canvas *on, spot place) {
    const projection *view = &on->view;
    vec3 point = to_view(view, posed_point(on->figure, place));
    if (view->distance > 0 && point.z > view->front)
        return false;
    vec3 at = project(view, point);
    return (on->may_grow && !on->seen->is_cropped) ||
           (at.x >= 0 && at.y >= 0 && at.x <= view->width && at.y <= view->height);
}

vec2 pixels_along(const canvas *on, spot place, vec3 direction) {
    double step = 1 / on->view.scale;
    spot further = {place.part, add_scaled(place.point, direction, step)};
    return scale2(sub2(pixel_of_spot(on, further), pixel_of_spot(on, place)), 1 / step);
}

double share_seen(const projection *view, vec3 posed, vec3 direction) {
    return norm(cross(view_direction(view, direction), unit(toward_eye(view, to_view(view, posed)))));
}

double share_hidden(const sight *seen, vec3 a, vec3 b) {
    int hidden = 0;
    for (int i = 0; i < HIDING_SAMPLES; i++)
        hidden += is_behind_something(seen, lerp(a, b, (i + 0.5) / HIDING_SAMPLES));
    return (double)hidden / HIDING_SAMPLES;
}

double is_pictorial(const sight *seen) {
    return max_component(absolute(seen->view.toward)) < 0.999;
}

vec2 given_position(const sighted_mark *item, const canvas *on, vec2 half) {
    vec3 shares = item->about->settings.position;
    vec2 at =
        v2(mix(on->drawing.min.x, on->drawing.max.x, shares.x), mix(on->drawing.min.y, on->drawing.max.y, shares.y));
    if (is_auto(shares.x) || (on->may_grow && !on->seen->is_cropped))
        return at;
    vec2 edge = add2(half, v2(3, 3));
    return v2(clamp(at.x, edge.x, on->view.width - edge.x), clamp(at.y, edge.y, on->view.height - edge.y));
}

text_block set_mark_text(const sighted_mark *item, const canvas *on, const char *text, bool is_bold) {
    double room = TEXT_SHARE * max(on->view.width, on->view.height) / type_size(item, on);
    text_block block = set_text(text, clamp(room, NARROWEST_TEXT, WIDEST_TEXT), is_bold, on->memory);
    /* Lines are evened out, so that no word is left alone on the last. */
    for (int step = 0; step < EVENING_STEPS && block.lines.count > 1; step++) {
        text_block narrower = set_text(text, 0.95 * block.width, is_bold, on->memory);
        if (narrower.lines.count > block.lines.count)
            break;
        block = narrower;
    }
    return block;
}

/* It is tied to the drawing's middle, so that it offers the same places after the picture has grown. */
place_grid make_grid(const canvas *on, vec2 pitch) {
    double reach = on->may_grow && !on->seen->is_cropped ? GRID_REACH * max(on->view.width, on->view.height) : 0;
    vec2 span = v2(on->view.width + 2 * reach, on->view.height + 2 * reach);
    vec3 middle = box_centre(on->drawing);
    pitch = v2(pitch.x * ceil(span.x / pitch.x / MAX_GRID_SIDE), pitch.y * ceil(span.y / pitch.y / MAX_GRID_SIDE));
    return (place_grid){v2(middle.x - pitch.x * floor((middle.x + reach) / pitch.x),
                           middle.y - pitch.y * floor((middle.y + reach) / pitch.y)),
                        pitch, (size_t)(span.x / pitch.x) + 1, (size_t)(span.y / pitch.y) + 1};
}

vec2 take_place(const place_grid *grid, size_t *way) {
    double column = (double)take_digit(way, grid->columns);
    double row = (double)take_digit(way, grid->rows);
    return v2(grid->first.x + column * grid->pitch.x, grid->first.y + row * grid->pitch.y);
}

annotation_end end_at(spot place, double advance) {
    return (annotation_end){.part = place.part, .point = narrow(place.point), .advance = (float)advance};
}

/* Until it is part of a stroke, a shift that is not zero tells that an end is pinned. */
annotation_end end_pinned(const canvas *on, spot owner, vec2 pixel) {
    annotation_end end = end_at(owner, 0);
    end.shift[0] = (float)(pixel.x - on->view.width / 2);
    end.shift[1] = (float)(pixel.y - on->view.height / 2);
    end.shift[0] = end.shift[0] == 0 ? 1e-6F : end.shift[0];
    return end;
}

annotation_end nudged(annotation_end end, vec2 by) {
    end.nudge[0] += (float)by.x;
    end.nudge[1] += (float)by.y;
    return end;
}

plate_annotation *add_stroke(draft *made, int shape, stroke_sort sort, const char *role, annotation_end from,
                             annotation_end to) {
    const mark *about = made->item->about;
    rgba colour = about->settings.colour;
    unsigned flags = (from.shift[0] != 0 ? ANNOTATION_PINNED : 0) | (to.shift[0] != 0 ? 2 * ANNOTATION_PINNED : 0) |
                     (about->section == SECTION_DIMENSION ? ANNOTATION_RIGID : 0);
    PUSH(made->on->memory, made->strokes,
         (mark_stroke){{.shape = (uint16_t)shape,
                        .flags = (uint16_t)flags,
                        .colour = is_auto(colour.a) ? 0 : colour_bytes(colour),
                        .ends = {from, to}},
                       .sort = sort,
                       .role = role});
    return &made->strokes.items[made->strokes.count - 1].record;
}

plate_annotation *add_thin_line(draft *made, stroke_sort sort, const char *role, annotation_end from,
                                annotation_end to) {
    plate_annotation *line = add_stroke(made, ANNOTATION_LINE, sort, role, from, to);
    line->width = (float)(THIN_LINE * made->size);
    return line;
}

plate_annotation *add_head(draft *made, annotation_end tip, annotation_end toward, double length, double width) {
    toward.advance = tip.advance + (float)length;
    plate_annotation *head = add_stroke(made, ANNOTATION_WEDGE, SORT_TRIM, "head", tip, toward);
    head->flags |= ANNOTATION_SHORT;
    head->size = (float)width;
    return head;
}

void add_dotted_leader(draft *made, leader_end end, annotation_end elbow) {
    double radius = (end.is_hidden ? OPEN_DOT_RADIUS : DOT_RADIUS) * made->size;
    add_thin_line(made, SORT_LEADER, "leader", end_at(end.place, end.is_hidden ? radius : 0), elbow);
    plate_annotation *dot = add_stroke(made, end.is_hidden ? ANNOTATION_RING : ANNOTATION_DISC, SORT_TRIM, "dot",
                                       end_at(end.place, 0), elbow);
    dot->size = (float)radius;
    dot->width = (float)(THIN_LINE * made->size);
}

void add_text(draft *made, const text_block *block, unsigned flags, annotation_end at, annotation_end toward) {
    for (size_t i = 0; i < block->lines.count; i++) {
        const text_line *line = &block->lines.items[i];
        if (!line->text[0])
            continue;
        vec2 down = v2(0, (TEXT_MIDDLE + LINE_PITCH * (double)i) * made->size);
        plate_annotation *words = add_stroke(made, ANNOTATION_TEXT, SORT_TEXT, NULL, nudged(at, down), toward);
        words->flags |= (uint16_t)(flags | (block->is_bold ? ANNOTATION_BOLD : 0));
        words->size = (float)made->size;
        words->width = (float)(line->width * made->size);
        made->strokes.items[made->strokes.count - 1].text = line->text;
    }
}

vec2 half_size(const text_block *block, double size) {
    return v2(block->width * size / 2, LINE_PITCH * (double)block->lines.count * size / 2);
}

/* It is aligned on its near side, so that the gap is right in a narrower font too. */
void add_text_beside(draft *made, const text_block *block, annotation_end at, vec2 direction, double gap) {
    vec2 half = half_size(block, made->size);
    text_alignment alignment = direction.x > 0.3 ? ALIGN_LEFT : direction.x < -0.3 ? ALIGN_RIGHT : ALIGN_CENTRE;
    double down = direction.y > 0.3 ? 0 : direction.y < -0.3 ? -2 * half.y : -half.y;
    at = nudged(at, add2(scale2(direction, gap), v2(0, down + LINE_PITCH * made->size / 2)));
    add_text(made, block, alignment, at, at);
}
