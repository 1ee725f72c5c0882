/* Streams the figure's lines to line.glsl. */
#include "runtime/pose/lines.h"

#include "runtime/gl/line_stream.h"

/* In pixels: lines are clipped this far outside the picture, where floats are still exact enough. */
#define GUARD_BAND 200
/* What line.glsl takes an outline width below zero for. */
enum { DRAW_DASHED = -1, DRAW_CHAINED = -3, DRAW_CHAINED_ON_TOP = -5 };

void prepare_lines(renderer *r) {
    glBindVertexArray(r->arrays[ARRAY_LINES]);
    glBindBuffer(GL_ARRAY_BUFFER, r->buffers[BUFFER_STREAM]);
    point_attribute(0, 3, GL_FLOAT, sizeof(line_instance), offsetof(line_instance, a), true);
    point_attribute(1, 3, GL_FLOAT, sizeof(line_instance), offsetof(line_instance, b), true);
    point_attribute(2, 4, GL_FLOAT, sizeof(line_instance), offsetof(line_instance, widths), true);
    point_attribute(3, 4, GL_UNSIGNED_BYTE, sizeof(line_instance), offsetof(line_instance, inner), true);
    point_attribute(4, 4, GL_UNSIGNED_BYTE, sizeof(line_instance), offsetof(line_instance, outline), true);
    point_attribute(5, 3, GL_FLOAT, sizeof(line_instance), offsetof(line_instance, sway), true);
    point_attribute(6, 3, GL_FLOAT, sizeof(line_instance), offsetof(line_instance, sway) + sizeof(float3), true);
}

bool start_lines(line_stream *out, renderer *r, const projection *view, unsigned options) {
    struct {
        clip_matrix clip;
        float4 picture, dashes, thinning;
    } uniforms = {clip_from_view(view),
                  four(view->width, view->height, pixel_depth(view), min(figure_tolerance(r->figure) * view->scale, 4)),
                  four(DASH_LENGTH * view->pixel_ratio, (DASH_LENGTH + DASH_GAP) * view->pixel_ratio,
                       round(view->centre.x), round(view->height - view->centre.y)),
                  four(slit_widths(r->figure), r->figure->settings.lines_width * view->pixel_ratio / 2, 0, 0)};
    *out = (line_stream){r, view, 0, options & WITH(HIDDEN)};
    glBindVertexArray(r->arrays[ARRAY_LINES]);
    glBindBuffer(GL_ARRAY_BUFFER, r->buffers[BUFFER_STREAM]);
    return use_program(r, SHADER_LINE, options, &uniforms, sizeof uniforms);
}

void flush_lines(line_stream *out) {
    if (out->count == 0)
        return;
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(out->count * sizeof(line_instance)), out->r->stream, GL_STREAM_DRAW);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, (GLsizei)out->count);
    out->count = 0;
}

line_instance *next_line(line_stream *out) {
    if ((out->count + 1) * sizeof(line_instance) > STREAM_BYTES)
        flush_lines(out);
    return (line_instance *)out->r->stream + out->count++;
}

static void add_line(void *context, const figure_line *line) {
    line_stream *out = context;
    const look *dress = line->dress;
    interval range = {0, 1};
    if (out->for_hidden ? dress->hidden.width == 0 || line->is_crowded || !kind_is(line->kind, HIDDEN_FORM)
                        : line->is_hidden)
        return;
    if (!clip_to_picture(out->view, line->a, line->b, GUARD_BAND, &range))
        return;
    pen inner = out->for_hidden ? dress->hidden : pen_of(line, line->kind);
    pen outline = pen_of(line, LINE_OUTLINE);
    double outline_width = line->is_contour && !out->for_hidden ? outline.width : 0;
    int pattern = line->is_hidden || kind_is(line->kind, DASHED) ? DRAW_DASHED
                  : !kind_is(line->kind, CHAINED)                ? 0
                  : dress->hidden.width > 0                      ? DRAW_CHAINED_ON_TOP
                                                                 : DRAW_CHAINED;
    if (line->min_drop > 0)
        inner.width = (float)(-2 * line->min_drop * out->view->scale / out->view->pixel_ratio);
    double start = out->view->pixel_ratio * (out->for_hidden ? 1 : mix(line->weights[0], line->weights[1], range.from));
    double end = out->view->pixel_ratio * (out->for_hidden ? 1 : mix(line->weights[0], line->weights[1], range.to));
    *next_line(out) = (line_instance){
        narrow(lerp(line->a, line->b, range.from)),
        narrow(lerp(line->a, line->b, range.to)),
        four(inner.width * start, inner.width * end, pattern ? pattern : outline_width * start,
             pattern ? pattern : outline_width * end),
        premultiplied_bytes(inner.colour),
        premultiplied_bytes(outline.colour),
        {narrow(lerp(line->sway[0], line->sway[1], range.from)), narrow(lerp(line->sway[0], line->sway[1], range.to))}};
}

void draw_lines(renderer *r, const projection *view, int which) {
    const burin_figure *figure = r->figure;
    unsigned options = 0;
    bool any_hidden = false;
    for (size_t i = 0; i < figure->looks.count; i++) {
        if (figure->looks.items[i].settings.sketch_amount > 0 || figure->looks.items[i].settings.lines_centre)
            options = WITH(SKETCH);
        any_hidden |= figure->looks.items[i].hidden.width > 0;
    }
    bind_texture(UNIT_DEPTH, r->picture.depth);
    line_stream out;
    if (any_hidden && start_lines(&out, r, view, options | WITH(HIDDEN))) {
        visit_lines(figure, view, which, add_line, &out);
        flush_lines(&out);
    }
    if (!start_lines(&out, r, view, options))
        return;
    visit_lines(figure, view, which & LINES_INNER, add_line, &out);
    visit_lines(figure, view, which & ~LINES_INNER, add_line, &out);
    flush_lines(&out);
}
