/* What the files that paint with cairo share. */
#ifndef BURIN_CAIRO_PAINTER_H
#define BURIN_CAIRO_PAINTER_H

#include "tools/base/library.h"
#include "tools/export/page.h"

#include <cairo-pdf.h>
#include <cairo-ps.h>
#include <pango/pangocairo.h>

/* clang-format off */
#define CAIRO_FUNCTIONS(X) \
    X(cairo_create) X(cairo_destroy) X(cairo_status) X(cairo_status_to_string) X(cairo_save) X(cairo_restore) \
    X(cairo_scale) X(cairo_translate) X(cairo_move_to) X(cairo_line_to) X(cairo_close_path) X(cairo_arc) \
    X(cairo_new_path) X(cairo_stroke) X(cairo_fill) X(cairo_paint) X(cairo_set_source_rgba) \
    X(cairo_set_source_surface) X(cairo_set_line_width) X(cairo_set_line_cap) X(cairo_set_line_join) \
    X(cairo_set_dash) X(cairo_set_fill_rule) X(cairo_pdf_surface_create_for_stream) \
    X(cairo_pdf_surface_set_metadata) X(cairo_ps_surface_create_for_stream) X(cairo_ps_surface_set_eps) \
    X(cairo_image_surface_create_for_data) X(cairo_surface_finish) X(cairo_surface_status) X(cairo_surface_destroy) \
    X(cairo_surface_set_device_offset) X(cairo_curve_to) X(cairo_rotate) X(cairo_clip) X(cairo_show_page) \
    X(cairo_pdf_surface_add_outline) X(cairo_identity_matrix)
#define PANGO_FUNCTIONS(X) \
    X(pango_cairo_create_layout) X(pango_cairo_show_layout) X(pango_layout_set_text) \
    X(pango_layout_set_font_description) X(pango_layout_get_size) X(pango_layout_get_baseline) \
    X(pango_font_description_from_string) X(pango_font_description_free) X(g_object_unref) X(g_utf8_make_valid) \
    X(g_free) X(pango_cairo_layout_path) X(pango_layout_get_unknown_glyphs_count) X(pango_layout_set_width) \
    X(pango_layout_set_height) X(pango_layout_set_wrap) X(pango_layout_set_ellipsize) X(pango_layout_set_alignment) \
    X(pango_layout_set_attributes) X(pango_attr_list_new) X(pango_attr_list_insert) X(pango_attr_list_unref) \
    X(pango_attr_insert_hyphens_new) X(pango_layout_is_wrapped)
/* clang-format on */

#define POINTS_PER_PIXEL 0.75
/* Text is laid out at this size and scaled, so that no hinting depends on its size. */
#define LAYOUT_SIZE 100.0
#define LAYOUT_FONT "sans-serif 100px"
#define BOLD_LAYOUT_FONT "sans-serif bold 100px"

typedef struct {
    struct {
        CAIRO_FUNCTIONS(LIBRARY_FIELD)
    } cairo;
    struct {
        PANGO_FUNCTIONS(LIBRARY_FIELD)
    } pango;
    const page *sheet;
    cairo_t *context;
    bool flattens;  /* EPS has no transparency, so colours are blended with the paper beforehand */
    bool on_bitmap; /* which has the drawing already, and red lowest where cairo has blue */
} painter;

bool load_painter(painter *p, bool with_text, burin_error *error);
/* A PDF of pages of this size, which is appended to `out` as it is painted. */
cairo_surface_t *create_pdf(const painter *p, vec2 size, const char *title, text_buffer *out);
void start_painting(painter *p, cairo_surface_t *canvas);
/* Finishes and destroys the surface. */
bool finish_painting(painter *p, cairo_surface_t *canvas, burin_error *error);

void set_colour(const painter *p, uint32_t bytes);
/* All of the painter's sheet but its paper. */
void paint_sheet(const painter *p);
/* Any bytes will do. What no font has becomes a question mark, with a warning if `warns`. */
void set_words(const painter *p, PangoLayout *layout, const char *words, bool is_bold, bool warns);

#endif
