/* The GL back end. Surfaces, shadow and line textures go into a target of its own, whose depth the lines then read. */
#ifndef BURIN_RENDERER_H
#define BURIN_RENDERER_H

#include "format/base/lanes.h"
#include "runtime/pose/figure.h"

#ifdef __wasm__
#include "runtime/gl/web_imports.h"
#else
#include <glad/gl.h>
#endif

static inline float4 four(double x, double y, double z, double w) {
    return make_float4(v3(x, y, z), w);
}
static inline float4 premultiplied(rgba c) {
    return (float4){c.r * c.a, c.g * c.a, c.b * c.a, c.a};
}

/* Row k gives clip coordinate k of a point. */
typedef struct {
    float4 rows[4];
} clip_matrix;

typedef enum { SHADER_SURFACE, SHADER_LINE, SHADER_STROKE, SHADER_PLAIN, SHADER_GROUND, SHADER_SCREEN } shader_name;

/* Each is a #define in the shaders. */
/* clang-format off */
#define SHADER_OPTIONS(X) \
    X(GOOCH) X(SPLASH) X(METAL) X(PHONG) X(FLAT) X(MAP) X(NORMALS) X(SHADOW) X(CUT) X(RIM) X(HIDDEN) X(OVERLAY) \
    X(SKETCH) X(SOFTEN) X(EDGES)
/* clang-format on */
#define X(name) OPTION_##name,
enum { SHADER_OPTIONS(X) OPTION_COUNT };
#undef X
#define WITH(name) (1U << OPTION_##name)

/* Texture units, as the shaders' samplers are named. */
enum { UNIT_PIECES, UNIT_STRIPES, UNIT_SPHERE, UNIT_DEPTH, UNIT_PICTURE, UNIT_COUNT };

typedef struct {
    shader_name shader;
    unsigned options;
    GLuint id;
    GLint uniforms;
} program;

typedef struct {
    GLuint framebuffer, colour, depth;
    int width, height;
} target;

/* One draw call: a range of triangles, for consecutive instances that share a look. */
typedef struct {
    uint32_t look, first_triangle, triangle_count, first_instance, instance_count;
    bool mirrored, solid;
} batch;

typedef enum {
    BUFFER_VERTICES,
    BUFFER_SLOTS,
    BUFFER_TRIANGLES,
    BUFFER_STROKES,
    BUFFER_STREAM,
    BUFFER_COUNT
} buffer_name;
typedef enum { ARRAY_SURFACES, ARRAY_LINES, ARRAY_STROKES, ARRAY_PLAIN, ARRAY_EMPTY, ARRAY_COUNT } array_name;

enum { STREAM_BYTES = 1 << 19, MAX_PROGRAMS = 64, MAX_QUERIES = 1024 };

typedef struct burin_renderer {
    burin_figure *figure;
    arena memory;
    int program_count;
    int query_count; /* of those used in this frame */
    GLuint buffers[BUFFER_COUNT], arrays[ARRAY_COUNT];
    GLuint images[IMAGE_ROLES], pieces;
    target picture, inset, shadow_mask, soft_shadow, normals;
    void *stream; /* STREAM_BYTES, for what is worked out each frame */

    uint32_t revision;                       /* of the figure, when the next fields were made */
    uint32_t *instances;                     /* the parts that place each mesh, mesh by mesh */
    uint32_t *first_instances, *first_slots; /* for each mesh, and one more */
    float4 *piece_texels;
    ARRAY(batch) batches;
    key_array batch_order; /* by look */

    clip_matrix shadow_matrices[2]; /* what the shadow's targets hold */
    uint32_t shadow_revision;

    burin_error failure; /* its kind is 0 until something in this frame fails */
    program programs[MAX_PROGRAMS];
    GLuint queries[MAX_QUERIES]; /* 0 until first used */
} renderer;

/* Draws the picture that `view` describes, which may be a tile of a larger one, in the renderer's own target, and
 * leaves that bound. Page marks are left out. */
bool draw_offscreen(renderer *r, const projection *view, picture_options options, burin_error *error);

/* Puts back to GL's defaults what a host may have set, and no pass of ours sets for itself. */
void reset_host_state(void);
/* What each pass starts from: no test, culling or blending, but the function for premultiplied colours. */
void reset_switches(void);

/* Compiles on first use, and sets the uniforms. False, with `failure` set, if the driver refuses. */
bool use_program(renderer *r, shader_name shader, unsigned options, const void *uniforms, size_t size);
/* Creates or resizes, and binds with a viewport to match. False, with `failure` set, if it cannot be had. */
bool bind_target(renderer *r, target *surface, int width, int height, bool with_depth);
void destroy_target(target *surface);
void bind_texture(int unit, GLuint texture);
GLuint create_texture(int unit, GLenum filter);
void point_attribute(GLuint index, GLint size, GLenum type, size_t stride, size_t offset, bool per_instance);
void draw_square(const renderer *r);

/* From plate space, moved by `offset`, and from view space. */
clip_matrix clip_from_plate(const projection *view, vec3 offset);
clip_matrix clip_from_view(const projection *view);
/* How much window depth changes over the length of a pixel, at the pivot. */
double pixel_depth(const projection *view);

/* A pass over the triangles. Zeros give each look's own shading. */
typedef struct {
    clip_matrix clip;
    unsigned options;    /* if they name a model, it replaces the look's */
    float4 ink;          /* replaces all colours as far as w says */
    float4 height_plane; /* for SHADOW */
    bool is_clear;       /* it draws the see-through looks, and not the others */
    bool keeps_culling;  /* the caller has set it */
} surface_pass;

/* Not negative where one of the cutting planes leaves a part that has moved by `offset`. */
float4 plane_equation(const burin_figure *figure, const pose *posed, int plane, vec3 offset);

typedef struct {
    float3 position;
    uint32_t colour;
} plain_vertex;

bool start_plain_triangles(renderer *r, const clip_matrix *clip);
void draw_plain_triangles(const plain_vertex *vertices, size_t count);

/* A query of whether anything within `margin` pixels of a box in plate space passes the depth test, which must be on
 * and write nothing. 0 where it cannot tell. */
GLuint query_box(renderer *r, const projection *view, box3 bounds, double margin);

bool upload_surfaces(renderer *r);
bool update_batches(renderer *r);
void draw_surfaces(renderer *r, const projection *view, const surface_pass *pass);
void draw_caps_and_props(renderer *r, const projection *view);
/* Readies the shadow in its own targets; draw_shadow then lays it on the ground of the bound one. */
bool prepare_shadow(renderer *r, const projection *view, float4 square[4]);
void draw_shadow(renderer *r, const float4 square[4]);
void prepare_lines(renderer *r);
void draw_lines(renderer *r, const projection *view, int which);
void draw_page_marks(renderer *r, const projection *view, const mark_list *marks);
void upload_strokes(renderer *r);
void draw_strokes(renderer *r, const projection *view);
/* The line methods that need no preprocessing. Returns which of the listed lines are still to be drawn. */
int draw_by_method(renderer *r, const projection *view);

#endif
