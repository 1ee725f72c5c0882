/* The views of a page: which there are, what each shows, and how large it is. */
#ifndef BURIN_SHEET_VIEWS_H
#define BURIN_SHEET_VIEWS_H

#include "tools/export/compose.h"

typedef struct {
    const char *name;
    vec3 section; /* the normal of the plane that sheet.section cuts it with, or zero */

    /* measure_views fills these. */
    camera aim;
    bool is_pictorial; /* it looks along no axis of the model, and squarely at no cut */
    bool is_cut;
    cutting_plane plane; /* if it is a section, which looks squarely at a plain cut; else its normal is zero */
    char letter[2];      /* of a section that is labelled, or "" */
    uint32_t parent;     /* the view that has that section's cutting line, or NONE */
    vec2 before, after;  /* in pixels: room for what stands to its left and above it, and to its right and below */

    /* The layout fills the rest, in pixels of the page. */
    int column, row;
    double scale;
    vec2 corner, size, centre; /* of its cell, and where the middle of the drawing goes */
} sheet_view;

typedef struct {
    burin_figure *figure;
    const page_request *request;
    view_chooser *choose;
    void *context;
    arena *memory;
    ARRAY(sheet_view) views;
} view_set;

/* Fills `views` from the names, and adds the section that the style asks for. */
bool measure_views(view_set *set, const char *const *names, size_t count, burin_error *error);
/* Puts the figure into one of them. */
bool show_view(const view_set *set, const sheet_view *view, burin_error *error);
/* For the view that is shown, once it has its place. */
projection placed_projection(const view_set *set, const sheet_view *view);

/* The standard view that looks from this direction, or NULL. */
const char *side_toward(const burin_figure *figure, vec3 direction);

/* Gives sections their letters and parents, and both room for their marks. */
void label_sections(view_set *set);
/* Adds the view's cutting lines and its label to its marks. */
void mark_sections(const view_set *set, const sheet_view *view, const projection *seen, mark_list *marks);
/* Takes out the centre lines that a cutting line among the marks lies on. See page_view for `magnification`. */
void clear_cutting_lines(const mark_list *marks, double magnification, drawing *lines);

/* In model units. */
static inline vec2 drawn_size(const sheet_view *view) {
    return v2(2 * (view->aim.has_fixed_eye ? view->aim.extent.y * 4 / 3 : view->aim.extent.x), 2 * view->aim.extent.y);
}
static inline bool is_section(const sheet_view *view) {
    return norm(view->plane.normal) > 0;
}
/* Of unit vectors. Directions that are typed with three digits count. */
static inline bool is_along(vec3 a, vec3 b) {
    return dot(a, b) > 1 - 1e-6;
}
static inline bool is_square_to(vec3 a, vec3 b) {
    return fabs(dot(a, b)) < 1.5e-3;
}
static inline double millimetres(const burin_figure *figure, double length) {
    return length * PIXELS_PER_MILLIMETRE * figure->pixel_ratio;
}

#endif
