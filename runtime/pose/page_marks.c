/* Turns what annotates a figure into page marks. */
#include "runtime/pose/annotations.h"
#include "runtime/pose/balloons.h"

#include <assert.h>

/* In pixels at 96 to the inch: the radius of the dot at a leader's end, and of the open one on a hidden part. */
#define BALLOON_DOT 2.2
#define OPEN_DOT 3.5
/* In type sizes: how far a numeral's middle lies above its baseline. */
#define NUMERAL_MIDDLE 0.36
enum { MARKS_PER_BALLOON = 5 };

/* Returns how many digits there are. */
static int spell_number(balloon *b) {
    int count = 1;
    for (uint32_t rest = b->number; rest >= 10; rest /= 10)
        count++;
    b->digits[count] = 0;
    for (uint32_t rest = b->number, place = (uint32_t)count; place-- > 0; rest /= 10)
        b->digits[place] = (char)('0' + rest % 10);
    return count;
}

static void add_mark(burin_figure *figure, page_mark mark) {
    PUSH(&figure->memory, figure->marks, mark);
}

static void mark_balloon(burin_figure *figure, balloon *b, double width, bool is_backed) {
    rgba ink = figure->settings.lines_colour;
    vec2 rim = lerp2(b->centre, b->anchor, min(b->radius / distance2(b->centre, b->anchor), 1));
    double size = b->radius * min(1.1, 2.5 / spell_number(b));
    add_mark(figure, (page_mark){.shape = MARK_LINE,
                                 .role = "leader",
                                 .group = "balloon",
                                 .part = b->part,
                                 .at = rim,
                                 .to = b->anchor,
                                 .width = width,
                                 .colour = ink});
    add_mark(figure, (page_mark){.shape = b->is_hidden ? MARK_RING : MARK_DISC,
                                 .role = "dot",
                                 .at = b->anchor,
                                 .size = (b->is_hidden ? OPEN_DOT : BALLOON_DOT) * width,
                                 .width = width,
                                 .colour = ink});
    if (is_backed)
        add_mark(figure, (page_mark){.shape = MARK_DISC,
                                     .at = b->centre,
                                     .size = b->radius,
                                     .colour = paper_colour(&figure->settings)});
    add_mark(
        figure,
        (page_mark){
            .shape = MARK_RING, .role = "ring", .at = b->centre, .size = b->radius, .width = width, .colour = ink});
    add_mark(figure, (page_mark){.shape = MARK_TEXT,
                                 .at = v2(b->centre.x, b->centre.y + NUMERAL_MIDDLE * size),
                                 .size = size,
                                 .colour = ink,
                                 .text = b->digits,
                                 .alignment = ALIGN_CENTRE});
}

bool place_marks(burin_figure *figure, const projection *view, bool is_backed) {
    assert(!figure->stale && view->pixel_ratio > 0);
    figure->marks.count = 0;
    if (!mark_annotations(figure, view) || !place_balloons(figure, view))
        return false;
    if (figure->settings.view_balloons &&
        !RESERVE(&figure->memory, figure->marks, figure->source->parts.count * MARKS_PER_BALLOON))
        return false;
    for (size_t i = 0; i < figure->balloons.count; i++)
        mark_balloon(figure, &figure->balloons.items[i], view->pixel_ratio, is_backed);
    return true;
}
