/* A renderer's life, and the order of a frame. */
#include "runtime/gl/renderer.h"

#include "runtime/pose/annotations.h"
#include "runtime/pose/lines.h"

#include <stdlib.h>

typedef struct {
    vec3 slope;
    double constant;
} linear;

/* Each draws the whole model again in every frame. Stated in docs/limits.md. */
enum { MAX_INSETS = 64 };

static void clip_rows(const projection *view, linear rows[4]) {
    double closeness = view->distance > 0 ? 1 / view->distance : 0;
    double x = 2 * view->centre.x / view->width - 1;
    double y = 1 - 2 * view->centre.y / view->height;
    double slope = (2 - (view->front + view->back) * closeness) / (view->back - view->front);
    rows[0] = (linear){v3(2 * view->scale / view->width, 0, -x * closeness), x};
    rows[1] = (linear){v3(0, 2 * view->scale / view->height, -y * closeness), y};
    rows[2] = (linear){v3(0, 0, slope), view->front * closeness - 1 - slope * view->front};
    rows[3] = (linear){v3(0, 0, -closeness), 1};
}

clip_matrix clip_from_view(const projection *view) {
    linear rows[4];
    clip_matrix map;
    clip_rows(view, rows);
    for (int k = 0; k < 4; k++)
        map.rows[k] = make_float4(rows[k].slope, rows[k].constant);
    return map;
}

clip_matrix clip_from_plate(const projection *view, vec3 offset) {
    linear rows[4];
    clip_matrix map;
    clip_rows(view, rows);
    for (int k = 0; k < 4; k++)
        map.rows[k] = make_float4(plate_direction(view, rows[k].slope),
                                  rows[k].constant + dot(rows[k].slope, to_view(view, offset)));
    return map;
}

double pixel_depth(const projection *view) {
    linear rows[4];
    clip_rows(view, rows);
    return fabs(rows[2].slope.z - rows[2].constant * rows[3].slope.z) / 2 / view->scale;
}

static void upload_images(renderer *r) {
    const plate *source = r->figure->source;
    glPixelStorei(GL_UNPACK_ALIGNMENT, 1);
    for (size_t i = 0; i < source->images.count; i++) {
        const plate_image *image = &source->images.items[i];
        if (image->role >= IMAGE_ROLES || r->images[image->role])
            continue;
        bool grey = image->channels == 1;
        r->images[image->role] = create_texture(UNIT_SPHERE, GL_LINEAR);
        glTexImage2D(GL_TEXTURE_2D, 0, grey ? GL_R8 : GL_RGBA8, (GLsizei)image->width, (GLsizei)image->height, 0,
                     grey ? GL_RED : GL_RGBA, GL_UNSIGNED_BYTE, source->pixels.items + image->first_byte);
    }
    glPixelStorei(GL_UNPACK_ALIGNMENT, 4);
}

static bool load_gl(burin_gl_loader loader, burin_error *error) {
#ifdef __wasm__
    (void)loader, (void)error;
    return true;
#else
    return gladLoadGL(loader) >= GLAD_MAKE_VERSION(3, 3) || FAIL(error, GL, "there is no current OpenGL 3.3 context");
#endif
}

burin_renderer *burin_renderer_create(burin_figure *figure, burin_gl_loader loader, burin_error *error) {
    if (!load_gl(loader, error))
        return NULL;
    reset_host_state();
    renderer *r = calloc(1, sizeof *r);
    if (r) {
        r->figure = figure;
        r->stream = arena_take(&r->memory, STREAM_BYTES, 1);
        glGenBuffers(BUFFER_COUNT, r->buffers);
        glGenVertexArrays(ARRAY_COUNT, r->arrays);
    }
    if (!r || !r->stream || !upload_surfaces(r)) {
        burin_renderer_destroy(r);
        (void)FAIL_MEMORY(error);
        return NULL;
    }
    upload_images(r);
    upload_strokes(r);
    prepare_lines(r);
    glBindVertexArray(0);
    return r;
}

void burin_renderer_destroy(burin_renderer *renderer) {
    if (!renderer)
        return;
    for (int i = 0; i < renderer->program_count; i++)
        glDeleteProgram(renderer->programs[i].id);
    glDeleteBuffers(BUFFER_COUNT, renderer->buffers);
    glDeleteVertexArrays(ARRAY_COUNT, renderer->arrays);
    glDeleteTextures(IMAGE_ROLES, renderer->images);
    glDeleteTextures(1, &renderer->pieces);
#ifndef __wasm__
    glDeleteQueries(MAX_QUERIES, renderer->queries);
#endif
    target *targets[] = {&renderer->picture, &renderer->inset, &renderer->shadow_mask, &renderer->soft_shadow,
                         &renderer->normals};
    for (size_t i = 0; i < COUNT_OF(targets); i++)
        destroy_target(targets[i]);
    arena_free(&renderer->memory);
    free(renderer);
}

/* Returns which lines are still to be drawn. */
static int draw_picture(renderer *r, const projection *view, picture_options options) {
    float4 square[4];
    reset_switches();
    bool shadowed = prepare_shadow(r, view, square);
    reset_switches();
    bind_texture(UNIT_DEPTH, 0);
    if (!bind_target(r, &r->picture, (int)view->width, (int)view->height, true))
        return 0;
    float4 paper = premultiplied(options.paper);
    glClearColor(paper[0], paper[1], paper[2], paper[3]);
    glClearBufferfi(GL_DEPTH_STENCIL, 0, 1, 0);
    glClear(GL_COLOR_BUFFER_BIT);
    if (shadowed)
        draw_shadow(r, square);
    glEnable(GL_DEPTH_TEST);
    int which = options.with_lines ? LINES_ALL : 0;
    surface_pass pass = {.clip = clip_from_plate(view, v3(0, 0, 0))};
#ifndef __wasm__
    if (options.with_lines && r->figure->settings.lines_method == METHOD_ENVMAP)
        pass.options = WITH(RIM);
#endif
    draw_surfaces(r, view, &pass);
    draw_caps_and_props(r, view);
#ifndef __wasm__
    if (options.with_lines)
        which = draw_by_method(r, view);
#endif
    if (options.with_lines)
        draw_strokes(r, view);
    reset_switches();
    pass.is_clear = true;
    glEnable(GL_DEPTH_TEST);
    glEnable(GL_BLEND);
    glDepthMask(GL_FALSE);
    draw_surfaces(r, view, &pass);
    reset_switches();
    return which;
}

/* A blit is much the faster on a software driver, but can neither blend nor reach a multisampled framebuffer. */
static void copy_picture(renderer *r, int x, int y) {
    const target *picture = &r->picture;
    GLint samples = 0;
    glGetIntegerv(GL_SAMPLES, &samples);
    glEnable(GL_BLEND);
    if (samples == 0 && r->figure->settings.picture_paper.a == 1) {
        glBindFramebuffer(GL_READ_FRAMEBUFFER, picture->framebuffer);
        glBlitFramebuffer(0, 0, picture->width, picture->height, x, y, x + picture->width, y + picture->height,
                          GL_COLOR_BUFFER_BIT, GL_NEAREST);
    } else if (use_program(r, SHADER_SCREEN, 0, NULL, 0)) {
        bind_texture(UNIT_PICTURE, picture->colour);
        draw_square(r);
        bind_texture(UNIT_PICTURE, 0);
    }
}

static bool start_frame(renderer *r, burin_error *error) {
    r->failure.kind = 0;
    reset_host_state();
    return r->revision == r->figure->revision || update_batches(r) || FAIL_MEMORY(error);
}

/* Adds what lies over the picture, in the bound framebuffer. */
static bool finish_frame(renderer *r, const projection *view, int which, const mark_list *marks, burin_error *error) {
    glEnable(GL_BLEND);
    if (!r->failure.kind && which)
        draw_lines(r, view, which);
    if (!r->failure.kind && marks)
        draw_page_marks(r, view, marks);
    glBindVertexArray(0);
    reset_switches();
    if (r->failure.kind && error)
        *error = r->failure;
    return !r->failure.kind;
}

/* The lines read the depth texture, so it must not be attached meanwhile. */
bool draw_offscreen(renderer *r, const projection *view, picture_options options, burin_error *error) {
    if (!start_frame(r, error))
        return false;
    int which = draw_picture(r, view, options);
    if (r->failure.kind)
        return finish_frame(r, view, 0, NULL, error);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_TEXTURE_2D, 0, 0);
    bool drawn = finish_frame(r, view, which, NULL, error);
    glFramebufferTexture2D(GL_FRAMEBUFFER, GL_DEPTH_STENCIL_ATTACHMENT, GL_TEXTURE_2D, r->picture.depth, 0);
    return drawn;
}

/* The inset's target stands in for the picture's meanwhile, so that neither is made anew for each frame. */
static bool draw_inset(renderer *r, const projection *view, const page_mark *mark, GLint framebuffer,
                       const GLint corner[2], burin_error *error) {
    vec2 at;
    projection near = inset_projection(view, mark, &at);
    if (!(mark->size >= 1 && mark->size < view->width + view->height && near.scale > 0))
        return true;
    target own = r->picture;
    r->picture = r->inset;
    bool is_drawn = draw_offscreen(r, &near, (picture_options){paper_colour(&r->figure->settings), true}, error);
    r->inset = r->picture;
    r->picture = own;
    float4 disc = four(mark->at.x - at.x, at.y + near.height - mark->at.y, mark->size + 0.5, near.width);
    glBindFramebuffer(GL_FRAMEBUFFER, (GLuint)framebuffer);
    glViewport(corner[0] + (int)clamp(at.x, -1e5, 1e5),
               corner[1] + (int)clamp(view->height - at.y - near.height, -1e5, 1e5), r->inset.width, r->inset.height);
    glEnable(GL_BLEND);
    if (is_drawn && use_program(r, SHADER_SCREEN, WITH(OVERLAY), &disc, sizeof disc)) {
        bind_texture(UNIT_PICTURE, r->inset.colour);
        draw_square(r);
        bind_texture(UNIT_PICTURE, 0);
    }
    glViewport(corner[0], corner[1], (GLsizei)view->width, (GLsizei)view->height);
    return is_drawn;
}

bool burin_draw(burin_renderer *renderer, burin_error *error) {
    if (!figure_update(renderer->figure, error))
        return false;
    projection view = figure_projection(renderer->figure);
    if (!place_marks(renderer->figure, &view, true))
        return FAIL_MEMORY(error);
    if (!start_frame(renderer, error))
        return false;
    GLint viewport[4] = {0};
    GLint drawn = 0;
    GLint read = 0;
    glGetIntegerv(GL_VIEWPORT, viewport);
    glGetIntegerv(GL_DRAW_FRAMEBUFFER_BINDING, &drawn);
    glGetIntegerv(GL_READ_FRAMEBUFFER_BINDING, &read);
    int which = draw_picture(renderer, &view, (picture_options){renderer->figure->settings.picture_paper, true});
    glBindFramebuffer(GL_FRAMEBUFFER, (GLuint)drawn);
    glViewport(viewport[0], viewport[1], (GLsizei)view.width, (GLsizei)view.height);
    if (!renderer->failure.kind)
        copy_picture(renderer, viewport[0], viewport[1]);
    const mark_list *marks = &renderer->figure->marks;
    bool finished = finish_frame(renderer, &view, which, NULL, error);
    for (size_t i = 0, insets = 0; i < marks->count && insets < MAX_INSETS && finished; i++) {
        insets += marks->items[i].shape == MARK_INSET;
        finished = marks->items[i].shape != MARK_INSET ||
                   draw_inset(renderer, &view, &marks->items[i], drawn, viewport, error);
    }
    finished = finished && finish_frame(renderer, &view, 0, marks, error);
    glBindFramebuffer(GL_READ_FRAMEBUFFER, (GLuint)read);
    glViewport(viewport[0], viewport[1], viewport[2], viewport[3]);
    return finished;
}
