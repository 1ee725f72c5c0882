/* The page is whole without its script: a section for the cover, the inventory and each step. Only screen readers and
 * tooltips get words of ours. */
#include "tools/manual/web_manual.h"

#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/manual/pictures.h"
#include "tools/manual/signs.h"
#include "tools/style/part_globs.h"

#include "manual_style.h"

#include <string.h>

/* In pixels. A phone shows a step at about half this size, and a desktop at a little more than it. */
#define STEP_WIDTH 640.0
#define LOWEST_STEP 400.0
#define HIGHEST_STEP 680.0
static const vec2 kind_size = {170, 130};
static const vec2 need_size = {88, 58};
static const vec2 turn_size = {220, 88};

/* For users' text, which may be in any language. */
#define ANY_LANGUAGE " lang=\"\" dir=\"auto\""
#define ICON(path) "<svg viewBox=\"0 0 24 24\" aria-hidden=\"true\"><path d=\"" path "\"/></svg>"
#define BUTTON(name, words, path)                                                                                      \
    "<button id=\"" name "\" title=\"" words "\" aria-label=\"" words "\">" ICON(path) "</button>\n"
#define HEX_KEY ICON("M23 5H6a4 4 0 0 0-4 4v10M12 11h5l2.5 4.3-2.5 4.3h-5l-2.5-4.3z")
#define ARROW ICON("M3 12h17M13 5l7 7-7 7")

/* clang-format off */
static const char controls[] =
    "<nav aria-label=\"Steps\" hidden>\n"
    BUTTON("back", "Previous", "M15 4l-8 8 8 8")
    BUTTON("again", "Show the parts going in", "M7 4l13 8-13 8z")
    "<select aria-label=\"Go to\"></select>\n"
    BUTTON("turnable", "Turnable model", "M12 2l9 5v10l-9 5-9-5V7zM3 7l9 5 9-5M12 12v10")
    BUTTON("next", "Next", "M9 4l8 8-8 8")
    "<span class=\"unseen\" role=\"status\"></span>\n</nav>\n";
/* clang-format on */

/* Where a picture's address goes, once it is drawn. */
typedef struct {
    size_t place;
    const page *drawn;
} gap;

typedef struct {
    const manual *book;
    picture_set pictures;
    page scale_bar;
    text_buffer out;
    ARRAY(gap) gaps;
} web_writer;

static void put_image(web_writer *w, const char *class, const page *drawn, vec2 size, const char *words) {
    put_format(&w->out, "<img class=\"%s\" width=\"%.0f\" height=\"%.0f\" style=\"--width:%.2fpx\" alt=\"%s\" src=\"",
               class, size.x, size.y, size.x, words);
    PUSH(w->book->memory, w->gaps, (gap){w->out.chars.count, drawn});
    put_text(&w->out, "\">");
}

static void put_picture(web_writer *w, const char *class, const picture *shown, const char *words) {
    put_image(w, class, &shown->drawn, shown->size, words);
}

static void put_words(web_writer *w, const char *tag, const char *text) {
    if (!text[0])
        return;
    put_format(&w->out, "<%s" ANY_LANGUAGE ">", tag);
    /* Names from CAD have underscores for blanks. */
    for (size_t size; *text; text += size) {
        size = strcspn(text, "_") + (strchr(text, '_') != NULL);
        put_markup(&w->out, arena_text(w->book->memory, text, size));
        put_text(&w->out, text[size] ? "<wbr>" : "");
    }
    put_format(&w->out, "</%s>\n", tag);
}

static void put_drawing(web_writer *w, const manual_step *step, const char *words) {
    double height = clamp(STEP_WIDTH * step->aim.extent.y / step->aim.extent.x, LOWEST_STEP, HIGHEST_STEP);
    put_format(&w->out, "<div class=\"picture%s\">", step->used_in ? " aside" : "");
    if (step->times > 1)
        put_format(&w->out, "<b class=\"times\"><span class=\"unseen\">Do this </span>%u×</b>", step->times);
    put_picture(w, "drawing", ask_for_step(&w->pictures, step, v2(STEP_WIDTH, round(height))), words);
    if (step->used_in)
        put_format(&w->out, "<a href=\"#step-%u\" aria-label=\"Set this aside until step %u\">" ARROW "%u</a>",
                   step->used_in, step->used_in, step->used_in);
    put_text(&w->out, "</div>\n</section>\n");
}

/* What makes the player's home view the same as the cover's drawing. The last value stays open. */
static void put_home_keys(web_writer *w, const manual_step *cover) {
    const plate *source = w->book->source;
    index_array unused = {0};
    for (uint32_t i = 0; i < source->parts.count; i++)
        if (w->book->is_left_out[i] && source->parts.items[i].mesh != NONE)
            PUSH(w->book->memory, unused, i);
    vec3 from = cover->aim.toward;
    put_format(&w->out, "\" data-from=\"%.4f,%.4f,%.4f\" data-hide=\"", from.x, from.y, from.z);
    put_markup(&w->out, unused.count ? globs_of_parts(source, unused.items, unused.count, w->book->memory) : "");
}

static void open_section(web_writer *w, const manual_step *step, const char *id, const char *label) {
    put_format(&w->out, "<section id=\"%s\" data-label=\"%s\" data-explode=\"%.6g\" data-view=\"", id, label,
               step->needs.count ? step->explosion : 0);
    put_markup(&w->out, step->view ? step->view : "home");
    if (!step->view)
        put_home_keys(w, step);
    put_text(&w->out, "\">\n<header>\n");
}

static void put_cover(web_writer *w) {
    open_section(w, &w->book->cover, "cover", "⌂");
    put_words(w, "h1", w->book->title);
    put_words(w, "p", w->book->cover.caption);
    put_text(&w->out, "</header>\n");
    put_drawing(w, &w->book->cover, "The finished object");
}

static bool is_hardware(const web_writer *w, const part_kind *kind) {
    return true_picture_size(w->book, kind).x > 0;
}

/* Leaves the item open. `usual` is the picture for what is no hardware. */
static void put_kind(web_writer *w, const step_need *need, const camera *aim, vec2 usual, double share) {
    put_text(&w->out, "<li>");
    if (is_hardware(w, need->kind))
        put_picture(w, "true", ask_for_true_size(&w->pictures, need->kind), "");
    else
        put_picture(w, "part", ask_for_parts(&w->pictures, &need->parts, aim, usual, share), "");
    put_format(&w->out, "<span><i><span class=\"unseen\">Part </span>%u</i> <b>%u×</b></span>\n", need->kind->number,
               need->quantity);
    put_words(w, "small", need->kind->name);
}

static void put_kinds(web_writer *w, bool of_hardware) {
    const manual *book = w->book;
    put_text(&w->out, "<ul>\n");
    for (const part_kind *kind = book->kinds.items; kind != END_OF(book->kinds); kind++) {
        if (is_hardware(w, kind) != of_hardware)
            continue;
        put_kind(w, &(step_need){.kind = kind, .quantity = kind->quantity, .parts = kind->parts}, NULL, kind_size,
                 inventory_share(book, kind));
        put_words(w, "small", of_hardware ? "" : measures_of(book, kind));
        put_text(&w->out, "</li>\n");
    }
    put_text(&w->out, "</ul>\n");
}

static void put_inventory(web_writer *w) {
    size_t hardware = 0;
    for (size_t i = 0; i < w->book->kinds.count; i++)
        hardware += is_hardware(w, &w->book->kinds.items[i]);
    put_text(&w->out, "<section id=\"parts\" data-label=\"" INVENTORY_SIGN "\">\n<h2 class=\"unseen\">Parts</h2>\n");
    for (int size = next_hex_key(w->book, 0); size; size = next_hex_key(w->book, size))
        put_format(&w->out, "<b class=\"tool\">" HEX_KEY "<span class=\"unseen\">Hex key </span>%g mm</b>\n",
                   size / 10.0);
    if (hardware) {
        put_text(&w->out, "<div class=\"hardware\">\n<div class=\"scale\"><b>1:1</b>");
        put_image(w, "true", &w->scale_bar, v2(w->scale_bar.width, w->scale_bar.height), "A scale bar of 50 mm");
        put_text(&w->out, "</div>\n");
        put_kinds(w, true);
        put_text(&w->out, "</div>\n");
    }
    if (hardware < w->book->kinds.count)
        put_kinds(w, false);
    put_text(&w->out, "</section>\n");
}

static void put_need(web_writer *w, const manual_step *step, const step_need *need) {
    if (need->kind) {
        put_kind(w, need, &step->aim, need_size, 1);
    } else {
        put_text(&w->out, "<li>");
        put_picture(w, "part aside", ask_for_parts(&w->pictures, &need->parts, &step->aim, need_size, 1), "");
        put_format(&w->out,
                   "<span><a href=\"#step-%u\" aria-label=\"What step %u made\">%u" ARROW "</a> <b>%u×</b></span>",
                   need->made_in, need->made_in, need->made_in, need->quantity);
    }
    put_text(&w->out, "</li>\n");
}

static void put_step(web_writer *w, const manual_step *step) {
    arena *memory = w->book->memory;
    size_t place = (size_t)(step - w->book->steps.items) + 1;
    if (step->number) {
        open_section(w, step, format_text(memory, "step-%u", step->number),
                     format_text(memory, "%u / %u", step->number, w->book->last_number));
        put_format(&w->out, "<h2><span class=\"unseen\">Step </span>%u</h2>\n", step->number);
    } else {
        open_section(w, step, format_text(memory, "overview-%zu", place), OVERVIEW_SIGN);
        put_text(&w->out, "<h2 class=\"unseen\">Overview</h2>\n");
    }
    if (step->turn)
        put_picture(w, "turn", ask_for_turn(&w->pictures, step, turn_size),
                    step->turn == TURN_OVER ? "Turn it over" : "Turn it round");
    put_text(&w->out, step->needs.count ? "<ul aria-label=\"Parts for this step\">\n" : "");
    for (size_t i = 0; i < step->needs.count; i++)
        put_need(w, step, &step->needs.items[i]);
    put_text(&w->out, step->needs.count ? "</ul>\n" : "");
    put_words(w, "p", step->caption);
    put_text(&w->out, "</header>\n");
    put_drawing(w, step,
                step->number ? format_text(memory, "Drawing of step %u", step->number) : "Drawing of all parts");
}

static void put_colour(web_writer *w, const char *name, rgba colour) {
    uint32_t bytes = colour_bytes(blend((rgba){1, 1, 1, 1}, colour, colour.a));
    put_format(&w->out, "--%s:#%02x%02x%02x;", name, bytes & 255, bytes >> 8 & 255, bytes >> 16 & 255);
}

static void put_page(web_writer *w, const live_markup *live) {
    put_text(&w->out, "<!doctype html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
                      "content=\"width=device-width, initial-scale=1\">\n<title>");
    put_markup(&w->out, w->book->title);
    put_text(&w->out, "</title>\n<link rel=\"icon\" href=\"data:,\">\n<style>\n:root{");
    put_colour(w, "paper", w->book->paper);
    put_colour(w, "ink", w->book->ink);
    put_format(&w->out, "}\n%s</style>\n%s</head>\n<body>\n<main>\n", manual_css, live ? live->head : "");
    put_cover(w);
    put_inventory(w);
    for (size_t i = 0; i < w->book->steps.count; i++)
        put_step(w, &w->book->steps.items[i]);
    if (live)
        put_format(&w->out,
                   "<burin-view controls=\"none\" wheel alt=\"The model; the arrow keys turn it\"%s></burin-view>\n"
                   "</main>\n%s%s",
                   live->source, controls, live->scripts);
    put_text(&w->out, live ? "</body>\n</html>\n" : "</main>\n</body>\n</html>\n");
}

static void fill_gaps(const web_writer *w, text_buffer *out) {
    size_t done = 0;
    for (const gap *next = w->gaps.items; next != END_OF(w->gaps); next++) {
        arena scratch = tool_arena();
        text_buffer svg = {.memory = &scratch};
        write_svg(next->drawn, &svg);
        put_bytes(out, w->out.chars.items + done, next->place - done);
        put_text(out, "data:image/svg+xml;base64,");
        put_base64(out, (const uint8_t *)svg.chars.items, svg.chars.count);
        done = next->place;
        arena_free(&scratch);
    }
    put_text(out, w->out.chars.items + done);
}

bool write_web_manual(const manual *book, const live_markup *live, text_buffer *out, burin_error *error) {
    vec2 bar_size = scale2(v2(SCALE_BAR_WIDTH, SCALE_BAR_HEIGHT), PIXELS_PER_MILLIMETRE);
    web_writer w = {book, {.book = book}, blank_page(book->source, bar_size, book->ink), {.memory = book->memory}, {0}};
    draw_scale_bar(&w.scale_bar, v2(0, 0));
    put_page(&w, live);
    bool is_drawn = draw_pictures(&w.pictures, error);
    report_stage("writing");
    if (is_drawn)
        fill_gaps(&w, out);
    free_pictures(&w.pictures);
    page_free(&w.scale_bar);
    return is_drawn;
}
