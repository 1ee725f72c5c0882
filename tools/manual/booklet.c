/* The printed manual: its leaves, its cover and its page numbers. */
#include "tools/manual/booklet.h"

#include "tools/base/report.h"

/* In square mm, of A4. */
#define USUAL_AREA (210.0 * 297.0)
/* Units shrink less than the page does, so that small type can still be read on A6. */
#define UNIT_POWER 0.3
/* In units. Printers leave about 5 mm blank. */
#define MARGIN 14.0
#define FOOT 5.0
#define NUMBER_TYPE 3.6
#define FOOT_TYPE 2.5
#define LARGEST_TITLE 24.0
#define SMALLEST_TITLE 8.0
#define SUBTITLE_TYPE 5.0
#define TITLE_GAP 5.0
/* A title takes a second line sooner than smaller type than this. */
#define SMALLEST_SINGLE_LINE 13.0
/* Of the cover: the most that its words may take. */
#define MOST_WORDS 0.6
enum { TITLE_LINES = 3, SUBTITLE_LINES = 4 };

static void add_leaf(booklet *b) {
    leaf added = {.backing = blank_page(b->book->source, b->size, b->book->ink)};
    added.backing.paper = b->book->paper;
    PUSH(b->book->memory, b->leaves, added);
}

/* The number stands at the outer edge, when the pages are printed on both sides. */
void start_leaf(booklet *b) {
    add_leaf(b);
    bool is_right = b->leaves.count % 2;
    vec2 foot = add2(b->body.corner, v2(0, b->body.size.y + (FOOT + 1) * b->unit));
    draw_figures(backing_of(b), format_text(b->book->memory, "%zu", b->leaves.count),
                 v2(foot.x + (is_right ? b->body.size.x : 0), foot.y), NUMBER_TYPE * b->unit,
                 is_right ? ALIGN_RIGHT : ALIGN_LEFT, false);
    place_paragraph(b, (paragraph){.text = b->book->title,
                                   .corner = add2(foot, v2(0.15 * b->body.size.x, -0.5 * FOOT_TYPE * b->unit)),
                                   .width = 0.7 * b->body.size.x,
                                   .size = FOOT_TYPE * b->unit,
                                   .alignment = ALIGN_CENTRE,
                                   .most_lines = 1});
}

static leaf *last_leaf(const booklet *b) {
    return &b->leaves.items[b->leaves.count - 1];
}

void place_picture(booklet *b, const picture *placed, vec2 corner) {
    PUSH(b->book->memory, last_leaf(b)->pictures, (placed_page){&placed->drawn, corner});
}

void place_paragraph(booklet *b, paragraph text) {
    if (text.text[0])
        PUSH(b->book->memory, last_leaf(b)->paragraphs, text);
}

void place_bookmark(booklet *b, const char *name, vec2 at) {
    PUSH(b->book->memory, last_leaf(b)->bookmarks, (bookmark){name, at});
}

/* As large as fits one line, or else about two. */
static paragraph set_title(const booklet *b) {
    paragraph title = {.text = b->book->title, .corner = b->body.corner, .width = INFINITY, .size = 1, .is_bold = true};
    double fitting = 0.99 * b->body.size.x / b->type->measure(b->type, &title).x / b->unit;
    if (fitting < SMALLEST_SINGLE_LINE)
        fitting = min(1.6 * fitting, SMALLEST_SINGLE_LINE);
    title.size = clamp(fitting, SMALLEST_TITLE, LARGEST_TITLE) * b->unit;
    title.width = b->body.size.x;
    title.most_lines = TITLE_LINES;
    return title;
}

static void lay_out_cover(booklet *b) {
    paragraph title = set_title(b);
    paragraph subtitle = {.text = b->book->cover.caption,
                          .corner = add2(b->body.corner, v2(0, b->type->measure(b->type, &title).y)),
                          .width = b->body.size.x,
                          .size = SUBTITLE_TYPE * b->unit,
                          .most_lines = SUBTITLE_LINES};
    double words = subtitle.corner.y - b->body.corner.y + b->type->measure(b->type, &subtitle).y + TITLE_GAP * b->unit;
    words = min(words, MOST_WORDS * b->body.size.y);
    add_leaf(b);
    place_bookmark(b, b->book->title, v2(0, 0));
    place_paragraph(b, title);
    place_paragraph(b, subtitle);
    place_picture(b, ask_for_step(&b->pictures, &b->book->cover, sub2(b->body.size, v2(0, words))),
                  add2(b->body.corner, v2(0, words)));
}

static bool make_leaves(void *context, const typesetter *type, leaf_array *leaves, burin_error *error) {
    booklet *b = context;
    b->type = type;
    report_stage("laying out");
    lay_out_cover(b);
    lay_out_inventory(b);
    lay_out_steps(b);
    *leaves = b->leaves;
    if (!draw_pictures(&b->pictures, error))
        return false;
    report_stage("writing");
    return true;
}

bool write_booklet(const manual *book, vec2 page_size, text_buffer *out, burin_error *error) {
    double area = page_size.x * page_size.y / (PIXELS_PER_MILLIMETRE * PIXELS_PER_MILLIMETRE) / USUAL_AREA;
    double unit = PIXELS_PER_MILLIMETRE * pow(area, area < 1 ? UNIT_POWER : 0.5);
    booklet b = {.book = book, .pictures.book = book, .size = page_size, .unit = unit};
    b.body =
        (page_box){v2(MARGIN * unit, MARGIN * unit), sub2(page_size, scale2(v2(2 * MARGIN, 2 * MARGIN + FOOT), unit))};
    bool is_written = write_document(page_size, book->title, make_leaves, &b, out, error);
    for (size_t i = 0; i < b.leaves.count; i++)
        page_free(&b.leaves.items[i].backing);
    free_pictures(&b.pictures);
    return is_written;
}
