/* From a layout to what is drawn. */
#include "tools/base/memory.h"
#include "tools/base/text.h"
#include "tools/marks/plan.h"

/* In type sizes: the paper that shows round a bold arrow, so that it reads over dark parts and lines. */
#define HALO 0.1

static mark_stroke halo_of(const mark_stroke *stroke, double type_size) {
    mark_stroke halo = {stroke->record, SORT_TRIM, .role = "halo"};
    plate_annotation *record = &halo.record;
    float width = (float)(HALO * type_size);
    record->flags |= ANNOTATION_PAPER;
    if (stroke->sort == SORT_INSET) {
        record->shape = ANNOTATION_DISC;
    } else if (record->flags & ANNOTATION_SHORT) {
        /* A triangle grows about the middle of its inner circle. */
        float length = record->ends[1].advance;
        float inner = length * record->size / (record->size + 2 * hypotf(length, record->size / 2));
        record->ends[0].advance -= (length - inner) * width / inner;
        record->ends[1].advance += width;
        record->size *= 1 + width / inner;
    } else {
        record->width += 2 * width;
        record->size = record->shape == ANNOTATION_WEDGE ? record->width : 0;
        record->ends[0].advance -= record->shape == ANNOTATION_WEDGE ? width : 0;
    }
    return halo;
}

stroke_list strokes_with_halos(const canvas *on, const placed_mark *placed, bool is_on_screen) {
    stroke_list all = {0};
    bool covers = false;
    for (const blot *taken = placed->blots.items; taken != END_OF(placed->blots); taken++)
        covers |= (taken->sort == SORT_ARROW || taken->sort == SORT_INSET) && touches_drawing(on, taken);
    for (const mark_stroke *stroke = placed->strokes.items; stroke != END_OF(placed->strokes); stroke++) {
        /* On a screen an inset brings its own paper. */
        if (stroke->sort == SORT_ARROW ? covers || is_on_screen : stroke->sort == SORT_INSET && covers && !is_on_screen)
            PUSH(on->memory, all, halo_of(stroke, type_size(placed->item, on)));
    }
    APPEND(on->memory, all, placed->strokes.items, placed->strokes.count);
    if (placed->is_placed)
        APPEND(on->memory, all, placed->item->extras.items, placed->item->extras.count);
    return all;
}

static bool continues(const page_mark *before, const page_mark *line) {
    return (before->shape == MARK_LINE || before->shape == MARK_PATH) && line->shape == MARK_LINE &&
           before->role == line->role && before->width == line->width && distance2(before->to, line->at) < 1e-3;
}

/* Lines that run on from each other become one path, which is what people want to edit. */
static void append_mark(arena *memory, mark_list *marks, size_t first, page_mark added) {
    page_mark *last = marks->count > first ? END_OF(*marks) - 1 : NULL;
    if (!last || !continues(last, &added)) {
        PUSH(memory, *marks, added);
        return;
    }
    vec2 room[] = {last->at, last->to};
    size_t count = last->shape == MARK_PATH ? last->point_count : 2;
    vec2 *points = TAKE(memory, vec2, count + 1);
    memcpy(points, last->shape == MARK_PATH ? last->points : room, count * sizeof *points);
    last->to = points[count] = added.to;
    last->shape = MARK_PATH;
    last->points = points;
    last->point_count = (uint32_t)count + 1;
}

static void append_placed(const canvas *on, const placed_mark *placed, const projection *picture, arena *memory,
                          mark_list *marks) {
    stroke_list strokes = strokes_with_halos(on, placed, false);
    size_t halo_count = strokes.count - placed->strokes.count - placed->item->extras.count;
    projection near = *picture;
    size_t first = marks->count;
    for (size_t i = 0; i < strokes.count; i++) {
        page_mark made;
        const plate_annotation *record = &strokes.items[i].record;
        if (!project_annotation(on->figure, record->flags & ANNOTATION_WITHIN ? &near : picture, record,
                                (annotation_scale){picture->pixel_ratio, picture->pixel_ratio}, &made))
            continue;
        near = made.shape == MARK_INSET ? magnified(picture, &made) : near;
        made.role = strokes.items[i].role;
        made.text = made.shape == MARK_TEXT ? format_text(memory, "%s", strokes.items[i].text) : NULL;
        if (made.text && touches_drawing(on, &placed->blots.items[i - halo_count])) {
            PUSH(memory, *marks, backing_of(on->figure, &made));
            marks->items[marks->count - 1].role = "halo";
        }
        append_mark(memory, marks, first, made);
    }
    if (marks->count == first)
        return;
    const mark *about = placed->item->about;
    marks->items[first].group = mark_section_words[about->section];
    marks->items[first].name = format_text(memory, "%s", about->name);
    marks->items[first].part = NONE;
}

bool draw_marks(mark_plan *plan, size_t view, const projection *picture, double margin, arena *memory,
                mark_list *marks) {
    if (plan->views[view].items.count == 0)
        return true;
    arena scratch = tool_arena();
    canvas on = make_canvas(plan, view, picture, margin, &scratch);
    mark_layout laid = lay_out_view(plan, view, &on, marks, picture->pixel_ratio);
    size_t first = marks->count;
    for (const placed_mark *placed = laid.marks.items; placed != END_OF(laid.marks); placed++) {
        plan->is_drawn[placed->item->about - plan->marks.items] |= placed->is_placed;
        if (placed->is_placed)
            append_placed(&on, placed, picture, memory, marks);
        else
            placed->item->absence =
                placed->way_count ? "this view has no way to draw it" : "it lies outside the picture";
    }
    if (marks->count > first)
        marks->items[first].layer = "marks";
    arena_free(&scratch);
    return laid.is_legible;
}
