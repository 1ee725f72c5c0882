#include "runtime/gl/text.h"

#ifdef __wasm__
/* The page sets it in its own fonts. */
__attribute__((import_module("host"), import_name("addText"))) void host_add_text(const char *text, double x, double y,
                                                                                  double size, double angle,
                                                                                  uint32_t colour, int alignment,
                                                                                  bool is_bold);

void draw_text_marks(renderer *r, const mark_list *marks) {
    (void)r;
    for (size_t i = 0; i < marks->count; i++) {
        const page_mark *mark = &marks->items[i];
        if (mark->shape == MARK_TEXT)
            host_add_text(mark->text, mark->at.x, mark->at.y, mark->size, mark->angle, colour_bytes(mark->colour),
                          (int)mark->alignment, mark->is_bold);
    }
}
#else
/* In ems: how far glyphs may reach above and below the baseline, and beyond the ends of their row. */
#define HIGHEST_INK 1.3
#define LOWEST_INK 0.6
#define OVERHANG 0.5

typedef struct {
    int x, y, width, height; /* as GL counts: from the bottom left */
} pixel_box;

static pixel_box current_viewport(void) {
    GLint numbers[4] = {0};
    glGetIntegerv(GL_VIEWPORT, numbers);
    return (pixel_box){numbers[0], numbers[1], numbers[2], numbers[3]};
}

/* Stretches premultiplied pixels over a box within the viewport. */
static void lay_pixels(renderer *r, pixel_box place, const void *pixels, int width, int height) {
    pixel_box viewport = current_viewport();
    if (!use_program(r, SHADER_SCREEN, 0, NULL, 0))
        return;
    GLuint texture = create_texture(UNIT_PICTURE, GL_NEAREST);
    glTexImage2D(GL_TEXTURE_2D, 0, GL_RGBA8, width, height, 0, GL_RGBA, GL_UNSIGNED_BYTE, pixels);
    glViewport(viewport.x + place.x, viewport.y + place.y, place.width, place.height);
    draw_square(r);
    glViewport(viewport.x, viewport.y, viewport.width, viewport.height);
    glDeleteTextures(1, &texture);
}

/* The canvas's coverage becomes colours where it lies. */
static void ink_canvas(const text_canvas *canvas, rgba colour) {
    char *out = (char *)canvas->cover;
    for (int y = 0; y < canvas->height; y++) {
        for (int x = 0; x < canvas->width; x++, out += sizeof(uint32_t)) {
            float cover = canvas->cover[y * (canvas->width + 2) + x];
            uint32_t bytes =
                cover > 0 ? premultiplied_bytes((rgba){colour.r, colour.g, colour.b, colour.a * cover}) : 0;
            memcpy(out, &bytes, sizeof bytes);
        }
    }
}

static pixel_box reach_of(const text_canvas *canvas, double length, pixel_box viewport) {
    box3 reach = box_empty();
    for (int corner = 0; corner < 4; corner++)
        reach = box_with(reach,
                         lift(add2(add2(canvas->origin, scale2(canvas->down, corner & 2 ? LOWEST_INK : -HIGHEST_INK)),
                                   scale2(canvas->right, corner & 1 ? length + OVERHANG : -OVERHANG))));
    int x = (int)clamp(reach.min.x, 0, viewport.width);
    int y = (int)clamp(reach.min.y, 0, viewport.height);
    return (pixel_box){x, y, (int)clamp(reach.max.x + 1, x, viewport.width) - x,
                       (int)clamp(reach.max.y + 1, y, viewport.height) - y};
}

/* Text that is too large for the stream is painted in bands. */
void draw_row(renderer *r, const text_row *row, const page_mark *mark) {
    pixel_box viewport = current_viewport();
    text_canvas canvas = {.cover = r->stream, .right = scale2(v2(cos(mark->angle), -sin(mark->angle)), mark->size)};
    canvas.down = v2(canvas.right.y, -canvas.right.x);
    vec2 origin = canvas.origin = add2(v2(mark->at.x, viewport.height - mark->at.y),
                                       scale2(canvas.right, -0.5 * (int)mark->alignment * row->width));
    pixel_box band = reach_of(&canvas, row->width, viewport);
    int most_rows = STREAM_BYTES / (int)sizeof *canvas.cover / (band.width + 2);
    for (int top = band.y + band.height; band.y < top && band.width > 0 && most_rows > 0; band.y += band.height) {
        canvas.width = band.width;
        canvas.height = band.height = top - band.y < most_rows ? top - band.y : most_rows;
        canvas.origin = sub2(origin, v2(band.x, band.y));
        paint_row(row, &canvas);
        ink_canvas(&canvas, mark->colour);
        lay_pixels(r, band, canvas.cover, band.width, band.height);
    }
}

void draw_panel(renderer *r, vec2 corner, vec2 size, rgba colour) {
    uint32_t bytes = premultiplied_bytes(colour);
    lay_pixels(
        r, (pixel_box){(int)corner.x, current_viewport().height - (int)(corner.y + size.y), (int)size.x, (int)size.y},
        &bytes, 1, 1);
}

void draw_text_marks(renderer *r, const mark_list *marks) {
    const plate *source = r->figure->source;
    lettering font = lettering_over(source->lettering.items, source->lettering.count);
    text_row row;
    for (size_t i = 0; i < marks->count; i++) {
        const page_mark *mark = &marks->items[i];
        if (mark->shape == MARK_TEXT &&
            next_row(&(typesetter){.font = font, .text = mark->text, .is_bold = mark->is_bold}, INFINITY, &row))
            draw_row(r, &row, mark);
    }
}
#endif
