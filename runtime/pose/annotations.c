#include "runtime/pose/annotations.h"

#include <string.h>

/* A layout for a larger picture gives way to the one before when it would shrink below this. */
#define SMALLEST_GROWTH 0.7
/* In type sizes: a backing covers capitals and most of the descenders, and spares a dimension's line. */
#define BACKING_HEIGHT 1.15

_Static_assert((int)ANNOTATION_WEDGE == MARK_WEDGE && (int)ANNOTATION_INSET == MARK_INSET, "shapes are numbered alike");

static vec3 offset_of(const burin_figure *figure, const annotation_end *end) {
    return end->part == NONE ? v3(0, 0, 0) : figure->poses[end->part].offset;
}

/* What is pinned goes when its point leaves the picture. */
static bool locate(const burin_figure *figure, const projection *view, const annotation_end *end, double pinned_growth,
                   vec3 *place) {
    vec3 point = to_view(view, add(widen(end->point), offset_of(figure, end)));
    if ((end->part != NONE && !is_shown(&figure->poses[end->part])) ||
        (view->distance > 0 && point.z >= view->distance))
        return false;
    vec3 seen = project(view, point);
    *place = pinned_growth > 0 ? v3(view->width / 2 + end->shift[0] * pinned_growth,
                                    view->height / 2 + end->shift[1] * pinned_growth, 0)
                               : v3(seen.x, seen.y, 0);
    return pinned_growth == 0 || (seen.x >= 0 && seen.y >= 0 && seen.x <= view->width && seen.y <= view->height);
}

/* Text reads from the bottom or from the right. */
static double reading_angle(vec3 along) {
    double sense = along.x - 1e-3 * along.y < 0 ? -1 : 1;
    return atan2(along.y * sense, along.x * sense);
}

bool project_annotation(const burin_figure *figure, const projection *view, const plate_annotation *record,
                        annotation_scale factors, page_mark *made) {
    unsigned flags = record->flags;
    const annotation_end *ends = record->ends;
    vec3 places[2];
    for (int i = 0; i < 2; i++)
        if (!locate(figure, view, &ends[i], flags >> i & ANNOTATION_PINNED ? factors.growth : 0, &places[i]))
            return false;
    if (record->shape >= ANNOTATION_FRAME ||
        (flags & ANNOTATION_RIGID &&
         distance(offset_of(figure, &ends[0]), offset_of(figure, &ends[1])) > figure_tolerance(figure)))
        return false;
    double factor = flags & ANNOTATION_SCALES ? factors.growth : factors.type;
    vec3 along = unit(sub(places[1], places[0]));
    double angle = flags & ANNOTATION_TURNS ? reading_angle(along) : 0;
    if (flags & ANNOTATION_SHORT)
        places[1] = places[0];
    for (int i = 0; i < 2; i++) {
        vec3 nudge = rotate(v3(ends[i].nudge[0], ends[i].nudge[1], 0), v3(0, 0, 1), angle);
        places[i] = add_scaled(add_scaled(places[i], nudge, factors.type), along,
                               ends[i].advance * (i && !(flags & ANNOTATION_SHORT) ? -factor : factor));
    }
    uint32_t bytes = record->colour;
    rgba own = {(float)(bytes & 255) / 255, (float)(bytes >> 8 & 255) / 255, (float)(bytes >> 16 & 255) / 255,
                (float)(bytes >> 24) / 255};
    *made = (page_mark){.shape = (mark_shape)record->shape,
                        .at = flatten(places[0]),
                        .to = flatten(places[1]),
                        .size = record->size * factor,
                        .width = record->width * (record->shape == ANNOTATION_INSET ? 1 : factors.type),
                        .colour = flags & ANNOTATION_PAPER ? paper_colour(&figure->settings)
                                  : bytes                  ? own
                                                           : figure->settings.lines_colour,
                        .alignment = (text_alignment)((flags & ANNOTATION_ALIGNMENT) % 3),
                        .is_bold = flags & ANNOTATION_BOLD,
                        .angle = angle};
    return true;
}

page_mark backing_of(const burin_figure *figure, const page_mark *text) {
    vec2 along = v2(cos(text->angle), sin(text->angle));
    vec2 middle = add2(add2(text->at, scale2(v2(along.y, -along.x), TEXT_MIDDLE * text->size)),
                       scale2(along, (1 - (int)text->alignment) * text->width / 2));
    vec2 half = scale2(along, max(text->width / 2 - TEXT_MIDDLE * text->size, 0));
    return (page_mark){.shape = MARK_LINE,
                       .at = sub2(middle, half),
                       .to = add2(middle, half),
                       .width = BACKING_HEIGHT * text->size,
                       .colour = paper_colour(&figure->settings)};
}

projection magnified(const projection *view, const page_mark *inset) {
    projection near = *view;
    near.scale *= inset->width;
    near.centre = add2(inset->at, scale2(sub2(view->centre, inset->to), inset->width));
    return near;
}

projection inset_projection(const projection *view, const page_mark *inset, vec2 *corner) {
    projection near = magnified(view, inset);
    *corner = v2(floor(inset->at.x - inset->size), floor(inset->at.y - inset->size));
    near.width = near.height = ceil(2 * inset->size) + 1;
    near.centre = sub2(near.centre, *corner);
    return near;
}

static double growth_of(const burin_figure *figure, const plate_annotation *frame) {
    double margins = 2 * picture_margin(figure, figure->width, figure->height);
    return min((figure->width - margins) / frame->width, (figure->height - margins) / frame->size);
}

const plate_annotation *choose_frame(const burin_figure *figure) {
    const plate *source = figure->source;
    const plate_annotation *chosen = NULL;
    for (const plate_annotation *record = source->annotations.items; record != END_OF(source->annotations); record++)
        if (record->shape == ANNOTATION_FRAME && strcmp(plate_text(source, record->view), figure->view) == 0 &&
            (!chosen || growth_of(figure, record) >= SMALLEST_GROWTH * figure->pixel_ratio))
            chosen = record;
    return figure->is_on_page ? NULL : chosen;
}

void leave_room_for_annotations(burin_figure *figure) {
    const plate_annotation *frame = figure->frame = choose_frame(figure);
    camera *goal = &figure->goal;
    if (!frame || goal->has_fixed_eye)
        return;
    const float *before = frame->ends[0].shift;
    const float *after = frame->ends[1].shift;
    vec2 half = v2(goal->extent.x / clamp(frame->width - before[0] - after[0], 1, 1e9),
                   goal->extent.y / clamp(frame->size - before[1] - after[1], 1, 1e9));
    double half_pixel = max(half.x, half.y);
    goal->pan = add2(goal->pan, scale2(v2(after[0] - before[0], before[1] - after[1]), half_pixel));
    goal->extent = add2(goal->extent, scale2(v2(fabsf(after[0] + before[0]), fabsf(before[1] + after[1])), half_pixel));
}

bool mark_annotations(burin_figure *figure, const projection *view) {
    const plate *source = figure->source;
    if (!figure->frame)
        return true;
    if (!RESERVE(&figure->memory, figure->marks, 2 * source->annotations.count))
        return false;
    double growth = clamp(growth_of(figure, figure->frame), 1e-3, 1e3);
    annotation_scale factors = {growth, min(growth, view->pixel_ratio)};
    projection near = *view;
    bool has_inset = false;
    for (const plate_annotation *record = figure->frame + 1;
         record != END_OF(source->annotations) && record->shape != ANNOTATION_FRAME; record++) {
        page_mark made;
        bool is_within = record->flags & ANNOTATION_WITHIN;
        bool is_drawn =
            (has_inset || !is_within) && project_annotation(figure, is_within ? &near : view, record, factors, &made);
        has_inset = record->shape == ANNOTATION_INSET ? is_drawn : has_inset;
        if (record->shape == ANNOTATION_INSET && is_drawn)
            near = magnified(view, &made);
        if (!is_drawn)
            continue;
        if (made.shape == MARK_TEXT) {
            made.text = plate_text(source, record->text);
            figure->marks.items[figure->marks.count++] = backing_of(figure, &made);
        }
        figure->marks.items[figure->marks.count++] = made;
    }
    return true;
}
