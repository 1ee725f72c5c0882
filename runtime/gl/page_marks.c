/* Draws page marks on the screen. Their text goes on top of all the rest. */
#include "runtime/gl/line_stream.h"
#include "runtime/gl/text.h"

/* In pixels. Wider strokes blunt a tip, and narrower ones never cover a pixel. */
#define WEDGE_STROKE 1.2
enum { MAX_WEDGE_STROKES = 2000 };

/* `hole` is the width of a capsule within it that is left clear. */
static void add_capsule(line_stream *out, vec2 a, vec2 b, double width, double hole, rgba ink) {
    vec3 ends[2] = {lift(sub2(a, out->view->centre)), lift(sub2(b, out->view->centre))};
    *next_line(out) = (line_instance){.a = narrow(v3(ends[0].x, -ends[0].y, 0)),
                                      .b = narrow(v3(ends[1].x, -ends[1].y, 0)),
                                      .widths = four(width, width, hole, hole),
                                      .inner = premultiplied_bytes(ink)};
}

/* Thin capsules lie side by side in it, and overlap by half. */
static void add_wedge(line_stream *out, const page_mark *mark) {
    vec3 along = unit(lift(sub2(mark->to, mark->at)));
    vec2 side = v2(-along.y, along.x);
    vec2 inward = scale2(flatten(along), WEDGE_STROKE / 2);
    int count = (int)clamp(2 * max(mark->width, mark->size) / WEDGE_STROKE, 1, MAX_WEDGE_STROKES);
    for (int i = 0; i <= count; i++) {
        double share = (double)i / count - 0.5;
        add_capsule(out, add2(add2(mark->at, inward), scale2(side, share * max(mark->width - WEDGE_STROKE, 0))),
                    add2(sub2(mark->to, inward), scale2(side, share * max(mark->size - WEDGE_STROKE, 0))), WEDGE_STROKE,
                    0, mark->colour);
    }
}

static void add_page_mark(line_stream *out, const page_mark *mark) {
    if (mark->shape == MARK_LINE)
        add_capsule(out, mark->at, mark->to, mark->width, 0, mark->colour);
    else if (mark->shape == MARK_WEDGE)
        add_wedge(out, mark);
    else if (mark->shape <= MARK_DISC)
        add_capsule(out, mark->at, mark->at, 2 * mark->size + mark->width,
                    mark->shape == MARK_RING ? 2 * mark->size - mark->width : 0, mark->colour);
}

void draw_page_marks(renderer *r, const projection *view, const mark_list *marks) {
    projection pixels = {.scale = 1,
                         .centre = view->centre,
                         .width = view->width,
                         .height = view->height,
                         .pixel_ratio = view->pixel_ratio,
                         .front = 1,
                         .back = -1};
    line_stream out;
    if (marks->count == 0 || !start_lines(&out, r, &pixels, WITH(OVERLAY)))
        return;
    for (size_t i = 0; i < marks->count; i++)
        add_page_mark(&out, &marks->items[i]);
    flush_lines(&out);
    draw_text_marks(r, marks);
}
