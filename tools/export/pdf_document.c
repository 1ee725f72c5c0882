#include "tools/export/pdf_document.h"

#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/export/cairo_painter.h"

#include <stdio.h>
#include <string.h>

typedef struct {
    typesetter base;
    painter paints;
    cairo_surface_t *canvas;
    PangoLayout *layout; /* one for measuring and painting, so that lines break alike */
    arena memory;
    lookup painted; /* texts; each is warned of once */
} document;

static void start_layout(document *d) {
    const painter *p = &d->paints;
    p->cairo.cairo_save(p->context);
    p->cairo.cairo_identity_matrix(p->context);
    d->layout = p->pango.pango_cairo_create_layout(p->context);
    p->cairo.cairo_restore(p->context);
    /* A hyphen would pass for part of a name. */
    PangoAttrList *attributes = p->pango.pango_attr_list_new();
    p->pango.pango_attr_list_insert(attributes, p->pango.pango_attr_insert_hyphens_new(FALSE));
    p->pango.pango_layout_set_attributes(d->layout, attributes);
    p->pango.pango_attr_list_unref(attributes);
    p->pango.pango_layout_set_wrap(d->layout, PANGO_WRAP_WORD_CHAR);
}

/* Names from CAD have them for blanks. A space of no width lets a line end there. */
static void break_at_underscores(const document *d, const paragraph *text) {
    arena scratch = tool_arena();
    text_buffer loose = {.memory = &scratch};
    for (const char *at = text->text; *at; at++) {
        put_bytes(&loose, at, 1);
        put_text(&loose, *at == '_' ? "\u200b" : "");
    }
    set_words(&d->paints, d->layout, loose.chars.items, text->is_bold, false);
    arena_free(&scratch);
}

static void lay_out(const document *d, const paragraph *text, bool warns) {
    static const PangoAlignment alignments[] = {PANGO_ALIGN_LEFT, PANGO_ALIGN_CENTER, PANGO_ALIGN_RIGHT};
    const painter *p = &d->paints;
    p->pango.pango_layout_set_width(d->layout,
                                    (int)clamp(text->width * LAYOUT_SIZE / text->size * PANGO_SCALE, 1, INT_MAX / 2.0));
    p->pango.pango_layout_set_height(d->layout, -text->most_lines);
    p->pango.pango_layout_set_ellipsize(d->layout, text->most_lines ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE);
    p->pango.pango_layout_set_alignment(d->layout, alignments[text->alignment]);
    set_words(p, d->layout, text->text, text->is_bold, warns);
    if (strchr(text->text, '_') && p->pango.pango_layout_is_wrapped(d->layout))
        break_at_underscores(d, text);
}

static vec2 measure_paragraph(const typesetter *self, const paragraph *text) {
    const document *d = (const document *)self;
    int width = 0;
    int height = 0;
    if (!text->text[0])
        return v2(0, 0);
    lay_out(d, text, false);
    d->paints.pango.pango_layout_get_size(d->layout, &width, &height);
    return scale2(v2(width, height), text->size / LAYOUT_SIZE / PANGO_SCALE);
}

static void paint_paragraph(document *d, const paragraph *text) {
    const painter *p = &d->paints;
    size_t known = d->painted.ends.count;
    lay_out(d, text, lookup_add(&d->memory, &d->painted, text->text, strlen(text->text)) == known);
    p->cairo.cairo_save(p->context);
    p->cairo.cairo_move_to(p->context, text->corner.x, text->corner.y);
    p->cairo.cairo_scale(p->context, text->size / LAYOUT_SIZE, text->size / LAYOUT_SIZE);
    p->pango.pango_cairo_show_layout(p->context, d->layout);
    p->cairo.cairo_restore(p->context);
    p->cairo.cairo_new_path(p->context);
}

static void paint_placed(painter *p, placed_page placed) {
    p->sheet = placed.contents;
    p->cairo.cairo_save(p->context);
    p->cairo.cairo_translate(p->context, placed.corner.x, placed.corner.y);
    paint_sheet(p);
    p->cairo.cairo_restore(p->context);
}

static void add_bookmark(const document *d, const bookmark *mark, size_t page_number) {
    const painter *p = &d->paints;
    char target[96];
    snprintf(target, sizeof target, "page=%zu pos=[%ld %ld]", page_number, lround(mark->at.x * POINTS_PER_PIXEL),
             lround(mark->at.y * POINTS_PER_PIXEL));
    char *name = p->pango.g_utf8_make_valid(mark->name, -1);
    p->cairo.cairo_pdf_surface_add_outline(d->canvas, CAIRO_PDF_OUTLINE_ROOT, name, target, 0);
    p->pango.g_free(name);
}

static void paint_leaf(document *d, const leaf *side, size_t page_number) {
    painter *p = &d->paints;
    set_colour(p, colour_bytes(side->backing.paper));
    if (paints_paper(&side->backing))
        p->cairo.cairo_paint(p->context);
    paint_placed(p, (placed_page){&side->backing, v2(0, 0)});
    for (size_t i = 0; i < side->pictures.count; i++)
        paint_placed(p, side->pictures.items[i]);
    set_colour(p, colour_bytes(side->backing.ink));
    for (size_t i = 0; i < side->paragraphs.count; i++)
        paint_paragraph(d, &side->paragraphs.items[i]);
    for (size_t i = 0; i < side->bookmarks.count; i++)
        add_bookmark(d, &side->bookmarks.items[i], page_number);
    p->cairo.cairo_show_page(p->context);
}

bool write_document(vec2 size, const char *title, document_author *author, void *context, text_buffer *out,
                    burin_error *error) {
    document d = {.base.measure = measure_paragraph, .memory = tool_arena()};
    leaf_array leaves = {0};
    if (!load_painter(&d.paints, true, error))
        return false;
    d.canvas = create_pdf(&d.paints, size, title, out);
    start_painting(&d.paints, d.canvas);
    start_layout(&d);
    bool is_made = author(context, &d.base, &leaves, error);
    for (size_t i = 0; i < leaves.count && is_made; i++)
        paint_leaf(&d, &leaves.items[i], i + 1);
    d.paints.pango.g_object_unref(d.layout);
    arena_free(&d.memory);
    return finish_painting(&d.paints, d.canvas, is_made ? error : NULL) && is_made;
}
