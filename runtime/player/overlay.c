/* Text over the picture, in stb_easy_font's ASCII. The window's title has the same message in any script. */
#include "runtime/player/player.h"

#include <stb_easy_font.h>

/* In the font's own units. */
enum { LINE_HEIGHT = 11, PADDING = 4, HELP_COLUMN = 96, HELP_WIDTH = 350, LONGEST_LINE = 200 };

#define INK 0xff302820U
#define PANEL 0xe0e0e0e0U

typedef struct {
    plain_vertex *vertices;
    size_t count;
} overlay;

static void add_quad(overlay *out, const plain_vertex *corners, uint32_t colour) {
    static const int order[6] = {0, 1, 2, 0, 2, 3};
    if ((out->count + 6) * sizeof *out->vertices > STREAM_BYTES) {
        draw_plain_triangles(out->vertices, out->count);
        out->count = 0;
    }
    for (int i = 0; i < 6; i++)
        out->vertices[out->count++] = (plain_vertex){corners[order[i]].position, colour};
}

static void add_panel(overlay *out, float x, float y, float width, float height) {
    add_quad(out,
             (plain_vertex[]){
                 {{x, y, 0}, 0}, {{x + width, y, 0}, 0}, {{x + width, y + height, 0}, 0}, {{x, y + height, 0}, 0}},
             PANEL);
}

static void add_text(overlay *out, float x, float y, const char *text, bool on_panel) {
    static plain_vertex quads[LONGEST_LINE * 48];
    char plain[LONGEST_LINE + 1] = "";
    for (size_t size = 0; *text && size < LONGEST_LINE; text++)
        if ((*text & 0xc0) != 0x80)
            plain[size++] = (char)(*text >= ' ' && *text <= '~' ? *text : '?');
    if (on_panel && plain[0])
        add_panel(out, x - 2, y - 2, (float)stb_easy_font_width(plain) + 4, LINE_HEIGHT + 1);
    size_t count = (size_t)stb_easy_font_print(x, y, plain, NULL, quads, sizeof quads);
    for (size_t i = 0; i < count; i++)
        add_quad(out, quads + 4 * i, INK);
}

static int help_lines(void) {
    int lines = 0;
    for (size_t i = 0; i < binding_count; i++)
        lines += bindings[i].label != NULL;
    return lines;
}

static void add_help(overlay *out) {
    float y = 2 * PADDING;
    add_panel(out, PADDING, PADDING, HELP_WIDTH, (float)(help_lines() * LINE_HEIGHT + PADDING));
    for (size_t i = 0; i < binding_count; i++) {
        if (!bindings[i].label)
            continue;
        add_text(out, 2 * PADDING, y, bindings[i].label, false);
        add_text(out, HELP_COLUMN, y, bindings[i].help, false);
        y += LINE_HEIGHT;
    }
}

void draw_overlay(player *p) {
    const figure *shown = p->shown;
    double zoom = clamp(floor(shown->height / ((help_lines() + 3) * LINE_HEIGHT)), 1, round(2 * shown->pixel_ratio));
    float bottom = (float)(shown->height / zoom);
    clip_map clip = {{four(2 * zoom / shown->width, 0, 0, -1), four(0, -2 * zoom / shown->height, 0, 1),
                      four(0, 0, 0, 0), four(0, 0, 0, 1)}};
    overlay out = {p->drawer->stream, 0};
    if (!start_plain_triangles(p->drawer, &clip))
        return;
    glEnable(GL_BLEND);
    if (p->shows_help)
        add_help(&out);
    else
        add_text(&out, PADDING, PADDING, shown->settings.view_caption, true);
    add_text(&out, PADDING, bottom - LINE_HEIGHT - 1, p->message[0] ? p->message : "H: help", true);
    draw_plain_triangles(out.vertices, out.count);
    glDisable(GL_BLEND);
}
