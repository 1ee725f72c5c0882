/* Sizes a page, places its views and draws them. */
#ifndef BURIN_COMPOSE_H
#define BURIN_COMPOSE_H

#include "tools/export/page.h"
#include "tools/export/raster.h"

/* Stated in docs/limits.md. */
enum { MAX_PICTURE_SIDE = 100000, MAX_PICTURE_PIXELS = 1000000000 };

typedef enum { SHEET_NONE, SHEET_FIRST_ANGLE, SHEET_THIRD_ANGLE } sheet_kind;

typedef struct {
    page_format format;
    vec2 size;           /* zero to fit the figure */
    bool in_millimetres; /* of `size` and `scale`; else they are in pixels */
    double scale;        /* page units to a model unit; 0 to fit the page */
    double dpi;          /* 0 for the format's usual one */
    sheet_kind sheet;
    bool with_legend, inherits_colour;
    bool has_usual_views; /* of a sheet: the user named none */
    const char *name;     /* for a title block that is given no title */
} page_request;

/* Refuses a size, in pixels, that is beyond those limits. */
bool check_picture_size(vec2 size, page_format format, burin_error *error);

/* Puts the figure into a named view. */
typedef bool view_chooser(void *context, const char *name, burin_error *error);

/* One view fills the page; several need a kind of sheet. Call page_free afterwards, also after a failure. */
bool compose_page(burin_figure *figure, const page_request *request, const char *const *views, size_t view_count,
                  view_chooser *choose, void *context, rasteriser *gl, page *sheet, burin_error *error);

#endif
