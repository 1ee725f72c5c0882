/* Turns a row of text into smooth coverage. An outline's edges add their winding to the pixels where they cross each
 * scanline, and a running sum then fills it. Strokes go on top, by their distance from each pixel. */
#include "runtime/gl/stroke_font.h"
#include "runtime/gl/typesetting.h"

#include <stdlib.h>
#include <string.h>

enum { SCANLINES_PER_PIXEL = 16, MAX_CURVE_STEPS = 16 };
/* In ems. */
#define PEN_WIDTH 0.092
#define BOLD_PEN_WIDTH 0.15
/* Of a conic's control point. An ellipse has 0.707; bowls that are a little squarer read better when small. */
#define BOWL_WEIGHT 0.8

typedef struct {
    const text_canvas *canvas;
    vec2 at;       /* in pixels */
    double radius; /* of a stroke, in pixels; 0 for the edges of an outline */
} plotter;

static vec2 pixel_of(const text_canvas *canvas, vec2 ems) {
    return add2(canvas->origin, add2(scale2(canvas->right, ems.x), scale2(canvas->down, ems.y)));
}

static float *pixel_row(const text_canvas *canvas, int y) {
    return canvas->cover + (ptrdiff_t)y * (canvas->width + 2);
}

static void add_edge(const text_canvas *canvas, vec2 a, vec2 b) {
    int scanlines = canvas->height * SCANLINES_PER_PIXEL;
    int first = (int)clamp(ceil(min(a.y, b.y) * SCANLINES_PER_PIXEL - 0.5), 0, scanlines);
    int end = (int)clamp(ceil(max(a.y, b.y) * SCANLINES_PER_PIXEL - 0.5), 0, scanlines);
    double winding = (a.y < b.y ? 1.0 : -1.0) / SCANLINES_PER_PIXEL;
    for (int line = first; line < end; line++) {
        double x = clamp(mix(a.x, b.x, ((line + 0.5) / SCANLINES_PER_PIXEL - a.y) / (b.y - a.y)), 0, canvas->width);
        float *pixel = pixel_row(canvas, line / SCANLINES_PER_PIXEL) + (int)x;
        pixel[0] += (float)(winding * (1 - (x - (int)x)));
        pixel[1] += (float)(winding * (x - (int)x));
    }
}

static void add_stroke(const text_canvas *canvas, vec2 a, vec2 b, double radius) {
    int right = (int)clamp(max(a.x, b.x) + radius + 1, 0, canvas->width);
    int bottom = (int)clamp(max(a.y, b.y) + radius + 1, 0, canvas->height);
    vec2 along = sub2(b, a);
    for (int y = (int)clamp(min(a.y, b.y) - radius, 0, bottom); y < bottom; y++) {
        for (int x = (int)clamp(min(a.x, b.x) - radius, 0, right); x < right; x++) {
            vec2 centre = v2(x + 0.5, y + 0.5);
            vec2 nearest = lerp2(a, b, clamp(dot2(sub2(centre, a), along) / dot2(along, along), 0, 1));
            float *pixel = pixel_row(canvas, y) + x;
            *pixel = (float)max(clamp(radius + 0.5 - distance2(centre, nearest), 0, min(2 * radius, 1)), *pixel);
        }
    }
}

static void line_to(plotter *pen, vec2 end) {
    if (pen->radius > 0)
        add_stroke(pen->canvas, pen->at, end, pen->radius);
    else
        add_edge(pen->canvas, pen->at, end);
    pen->at = end;
}

static void conic_to(plotter *pen, vec2 control, double weight, vec2 end) {
    vec2 start = pen->at;
    /* The chords then stray by about a twentieth of a pixel. */
    int steps = (int)clamp(1 + sqrt(10 * distance2(control, lerp2(start, end, 0.5))), 1, MAX_CURVE_STEPS);
    for (int step = 1; step < steps; step++) {
        double t = (double)step / steps;
        double pull = 2 * t * (1 - t) * weight;
        double ends = t * t + (1 - t) * (1 - t);
        line_to(pen, lerp2(lerp2(start, end, t * t / ends), control, pull / (pull + ends)));
    }
    line_to(pen, end);
}

/* Each contour is closed by a line to its start. */
static void plot_outline(const text_canvas *canvas, stream outline, vec2 point) {
    plotter pen = {canvas, pixel_of(canvas, point), 0};
    vec2 start = pen.at;
    vec2 control = start;
    bool has_control = false;
    for (uint64_t left = get_number(&outline); left > 0 && !outline.damaged; left--) {
        outline_point_kind kind = next_outline_point(&outline, &point);
        vec2 next = pixel_of(canvas, point);
        if (kind == POINT_STARTS) {
            line_to(&pen, start);
            pen.at = start = next;
        } else if (has_control) {
            conic_to(&pen, control, 1, kind == POINT_CONTROLS ? lerp2(control, next, 0.5) : next);
        } else if (kind != POINT_CONTROLS) {
            line_to(&pen, next);
        }
        has_control = kind == POINT_CONTROLS;
        control = next;
    }
    line_to(&pen, start);
}

static vec2 read_point(const char **path) {
    char *end;
    double x = (double)strtol(*path, &end, 10);
    double y = (double)strtol(end, &end, 10);
    *path = end;
    return scale2(v2(x, -y), 1.0 / STROKE_UNITS_PER_EM);
}

static void plot_path(const text_canvas *canvas, const char *path, double radius) {
    plotter pen = {.canvas = canvas, .radius = radius};
    for (vec2 last = {0}; *path;) {
        char step = *path++;
        vec2 first = read_point(&path);
        vec2 end = step == 'Q' ? read_point(&path) : first;
        vec2 control = step == 'H' ? v2(end.x, last.y) : step == 'V' ? v2(last.x, end.y) : first;
        if (step == 'M')
            pen.at = pixel_of(canvas, end);
        else if (step == 'L')
            line_to(&pen, pixel_of(canvas, end));
        else
            conic_to(&pen, pixel_of(canvas, control), step == 'Q' ? 1 : BOWL_WEIGHT, pixel_of(canvas, end));
        last = end;
    }
}

static void paint_outlines(const text_row *row, const text_canvas *canvas) {
    double left = 0;
    for (const row_word *word = row->words; word < row->words + row->count; left += word++->shaped.width) {
        stream glyphs = word->shaped.glyphs;
        for (placed_glyph glyph = {0}; next_placed_glyph(&glyphs, row->outlines, &glyph);)
            plot_outline(canvas, glyph.outline, v2(left + glyph.place.x, glyph.place.y));
    }
    for (int y = 0; y < canvas->height; y++) {
        float winding = 0;
        for (float *pixel = pixel_row(canvas, y); pixel < pixel_row(canvas, y + 1); pixel++) {
            winding += *pixel;
            *pixel = (float)min(fabsf(winding), 1);
        }
    }
}

static void paint_strokes(const text_row *row, const text_canvas *canvas) {
    double radius = distance2(canvas->down, v2(0, 0)) * (row->is_bold ? BOLD_PEN_WIDTH : PEN_WIDTH) / 2;
    text_canvas letter = *canvas;
    letter.right = scale2(canvas->right, row->is_bold ? BOLD_STRETCH : 1);
    double left = 0;
    for (const row_word *word = row->words; word < row->words + row->count; left += word++->shaped.width) {
        letter.origin = pixel_of(canvas, v2(left, 0));
        for (const char *at = word->letters; at != word->end;) {
            stroke_glyph glyph = next_stroke_glyph(&at);
            plot_path(&letter, glyph.path, radius);
            letter.origin = pixel_of(&letter, v2((double)glyph.advance / STROKE_UNITS_PER_EM, 0));
        }
    }
}

void paint_row(const text_row *row, const text_canvas *canvas) {
    memset(canvas->cover, 0, (size_t)(pixel_row(canvas, canvas->height) - canvas->cover) * sizeof *canvas->cover);
    paint_outlines(row, canvas);
    paint_strokes(row, canvas);
}
