/* Draws line textures, chunk by chunk, straight from the plate's records. */
#include "runtime/gl/renderer.h"
#include "runtime/pose/lines.h"

void upload_strokes(renderer *r) {
    const plate *source = r->shown->source;
    glBindBuffer(GL_ARRAY_BUFFER, r->buffers[BUFFER_STROKES]);
    glBufferData(GL_ARRAY_BUFFER, (GLsizeiptr)(source->strokes.count * sizeof(plate_stroke)), source->strokes.items,
                 GL_STATIC_DRAW);
}

static void draw_run(renderer *r, const lens *view, const plate_chunk *chunk, size_t first, size_t count) {
    const figure *shown = r->shown;
    const pose *posed = &shown->poses[chunk->part];
    const look *dress = look_of(shown, chunk_piece(shown, chunk));
    const pen *ink = &dress->pens[LINE_TEXTURE];
    struct {
        clip_map clip;
        float4 picture, eye, ink, shape, cut;
    } uniforms = {
        clip_from_plate(view, posed->offset),
        four(view->width, view->height, pixel_depth(view), 2 * figure_tolerance(shown) * view->scale),
        view->distance > 0 ? make_float4(sub(eye_position(view), posed->offset), 1) : make_float4(view->toward, 0),
        premultiplied(ink->colour),
        four(ink->width * view->pixel_ratio / 2, chunk->element_size * STROKE_REACH * dress->settings.sketch_amount,
             chunk->element_size * view->scale / view->pixel_ratio, dress->settings.texture_fade),
        cutting_plane(shown, posed, v3(0, 0, 0))};
    if (!use_program(r, SHADER_STROKE, 0, &uniforms, sizeof uniforms))
        return;
    size_t start = first * sizeof(plate_stroke);
    point_attribute(0, 3, GL_FLOAT, sizeof(plate_stroke), start + offsetof(plate_stroke, a), true);
    point_attribute(1, 3, GL_FLOAT, sizeof(plate_stroke), start + offsetof(plate_stroke, b), true);
    for (GLuint i = 0; i < 3; i++)
        point_attribute(2 + i, 4, GL_BYTE, sizeof(plate_stroke), start + offsetof(plate_stroke, normal) + (size_t)4 * i,
                        true);
    glDrawArraysInstanced(GL_TRIANGLE_STRIP, 0, 4, (GLsizei)count);
}

static bool draws_alike(const plate_chunk *a, const plate_chunk *b) {
    return a->part == b->part && a->group == b->group && a->element_size == b->element_size;
}

void draw_strokes(renderer *r, const lens *view) {
    const plate *source = r->shown->source;
    glBindVertexArray(r->arrays[ARRAY_STROKES]);
    glBindBuffer(GL_ARRAY_BUFFER, r->buffers[BUFFER_STROKES]);
    glEnable(GL_BLEND);
    glDepthMask(GL_FALSE);
    const plate_chunk *run = NULL;
    size_t first = 0;
    size_t end = 0;
    for (size_t i = 0; i < source->chunks.count; i++) {
        const plate_chunk *chunk = &source->chunks.items[i];
        bool shows = chunk_may_show(r->shown, view, chunk);
        if (run && !(shows && draws_alike(run, chunk))) {
            draw_run(r, view, run, first, end - first);
            run = NULL;
        }
        if (shows && !run) {
            run = chunk;
            first = end;
        }
        end += chunk->stroke_count;
    }
    if (run)
        draw_run(r, view, run, first, end - first);
}
