/* libburin opens a plate and draws it into the host's OpenGL 3.3 or WebGL2 context.
 *
 * It makes no window or context, reads no model, prints nothing and never exits. A plate may be shared between
 * threads; a figure and its renderer belong to one thread at a time. Text is UTF-8. */
#ifndef BURIN_H
#define BURIN_H

#include <burin/error.h>
#include <stdbool.h>
#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

#define BURIN_API __attribute__((visibility("default")))

typedef struct burin_plate burin_plate;       /* an opened file; never changes */
typedef struct burin_figure burin_figure;     /* a plate with a style, a pose and a camera */
typedef struct burin_renderer burin_renderer; /* a figure's objects in one GL context */

BURIN_API const char *burin_version(void);

/* Maps and validates a file; NULL on failure. While it is open, replace the file by renaming, not by writing into it.
 */
BURIN_API burin_plate *burin_open(const char *path, burin_error *error);
/* Borrows `bytes` until burin_close. They are copied only if they are not aligned to 8. */
BURIN_API burin_plate *burin_open_memory(const void *bytes, size_t size, burin_error *error);
/* Accepts NULL, as the other two destructors do. Destroy the renderer first, then the figure, then the plate. */
BURIN_API void burin_close(burin_plate *plate);

/* Parts and the assemblies that hold them. A name lives as long as the plate; it is NULL for an index out of range. */
BURIN_API int burin_part_count(const burin_plate *plate);
BURIN_API const char *burin_part_name(const burin_plate *plate, int part);

/* Starts with the plate's own style, at 800 by 600 pixels. NULL on failure. */
BURIN_API burin_figure *burin_figure_create(const burin_plate *plate, burin_error *error);
BURIN_API void burin_figure_destroy(burin_figure *figure);

/* In pixels. Line widths are multiplied by `pixel_ratio`, which is 2 on a typical HiDPI screen. */
BURIN_API void burin_set_size(burin_figure *figure, int width, int height, double pixel_ratio);

/* Sets a style key as --set does: "shading.model", "view.explode", "part bolt*.shading.model".
 * A NULL value takes back what this function set for the key. On failure nothing changes. */
BURIN_API bool burin_set(burin_figure *figure, const char *key, const char *value, burin_error *error);
/* The value in force for a key such as "lines.weight", until the next burin_set or burin_show_view.
 * NULL for an unknown key. */
BURIN_API const char *burin_get(const burin_figure *figure, const char *key);

/* The plate's named views, in order. The name is NULL for an index out of range. */
BURIN_API int burin_view_count(const burin_figure *figure);
BURIN_API const char *burin_view_name(const burin_figure *figure, int view);
/* Shows a named view, and takes back the "view." keys set so far; "home" is the first picture.
 * iso, front, back, left, right, top and bottom only move the camera, unless the plate has a view of that name. */
BURIN_API bool burin_show_view(burin_figure *figure, const char *name, burin_error *error);

/* Turns the object, in degrees: about its up axis, and about the picture's horizontal. Light and ground stay.
 * In a view with an explicit eye, it turns the viewer's head instead. */
BURIN_API void burin_turn(burin_figure *figure, double across, double down);
/* Positions and distances are in pixels, from the top left. */
BURIN_API void burin_pan(burin_figure *figure, double across, double down);
BURIN_API void burin_zoom(burin_figure *figure, double factor, double x, double y);
/* Fills the picture with what is shown, as it is now turned. */
BURIN_API void burin_fit(burin_figure *figure);
/* The part seen at a position, or -1. */
BURIN_API int burin_pick(burin_figure *figure, double x, double y);

/* Makes the camera and the parts take this long to reach wherever the next calls put them. */
BURIN_API void burin_glide(burin_figure *figure, double seconds);
/* Lets time pass. Returns whether the picture changed. */
BURIN_API bool burin_advance(burin_figure *figure, double seconds);

/* glfwGetProcAddress and eglGetProcAddress are such functions. */
typedef void (*burin_gl_function)(void);
typedef burin_gl_function (*burin_gl_loader)(const char *name);

/* These three need the context to be current, with no query, conditional rendering or transform feedback under way.
 * Creating and drawing keep the framebuffer bindings and the viewport. Set again what else you rely on. They may
 * change:
 * - program, vertex array, array buffer, active texture, and the textures and samplers of units 0 to 4;
 * - pixel unpacking and its buffer, clear values, write masks, depth range, polygon mode and offset, and line width;
 * - the settings of blending, culling, and the depth and stencil tests.
 * A frame leaves those four off, and also the scissor test, sRGB conversion, rasterizer discard, primitive restart,
 * depth clamp, logic operations, alpha to coverage and clip distances. Creating returns NULL on failure. */
BURIN_API burin_renderer *burin_renderer_create(burin_figure *figure, burin_gl_loader loader, burin_error *error);
BURIN_API void burin_renderer_destroy(burin_renderer *renderer);
/* Draws into the bound framebuffer from the viewport's corner, at the figure's size; no depth buffer is needed.
 * Where the paper is transparent, what was there shows through, with premultiplied alpha.
 * It allocates only after a change of size or settings. */
BURIN_API bool burin_draw(burin_renderer *renderer, burin_error *error);

#ifdef __cplusplus
}
#endif

#endif
