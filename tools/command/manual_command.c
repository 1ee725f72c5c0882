/* burin manual. */
#include "tools/base/files.h"
#include "tools/base/report.h"
#include "tools/command/page_options.h"
#include "tools/command/web_files.h"
#include "tools/manual/booklet.h"
#include "tools/manual/web_manual.h"
#include "tools/marks/marks.h"

#include <string.h>

/* In mm. A page's shorter side must hold the scale bar. */
static const vec2 usual_page = {210, 297};
#define NARROWEST_PAGE 100.0
#define LONGEST_PAGE 5000.0
/* In a file with no unit: an object whose diagonal is shorter than the first is in metres, and one between the other
 * two in mm. Between them it may be in cm or inches. */
#define MOST_METRES 4.0
#define LEAST_MILLIMETRES 40.0
#define MOST_MILLIMETRES 5000.0

typedef struct {
    invocation *call;
    page_request request;
    bool is_for_web;
    uint32_t step; /* the only one to draw, or 0 */
    plate *source;
    manual book;
} publishing;

static bool read_step_number(const char *text, uint32_t *number, burin_error *error) {
    double value = 0;
    const char *end = parse_numbers(text, &value, 1);
    if (!end || *end || !(value >= 1 && value <= MAX_SETTINGS) || value != floor(value))
        return FAIL(error, SETTING, "--step: '%s' is not a step's number, which counts from 1", text);
    *number = (uint32_t)value;
    return true;
}

static bool read_paper(publishing *p, burin_error *error) {
    page_request *request = &p->request;
    if (request->size.x == 0)
        *request = (page_request){.format = FORMAT_PDF, .size = usual_page, .in_millimetres = true};
    if (!request->in_millimetres || min(request->size.x, request->size.y) < NARROWEST_PAGE ||
        max(request->size.x, request->size.y) > LONGEST_PAGE)
        return FAIL(error, SETTING, "--size: a manual's page is from %.0f to %.0f mm a side, as in 148x210mm",
                    NARROWEST_PAGE, LONGEST_PAGE);
    return true;
}

static bool read_options(publishing *p, burin_error *error) {
    const option_values *given = &p->call->given;
    const char *extension = given->output ? path_extension(given->output) : "";
    bool true_scale;
    p->is_for_web = strcasecmp(extension, "html") == 0 || strcasecmp(extension, "htm") == 0;
    if (given->step && (!given->output || format_of(given->output) == FORMAT_COUNT))
        return FAIL(error, SETTING, "manual --step needs -o and a name that ends in .png, .svg, .pdf or .eps");
    if (given->step)
        return read_step_number(given->step, &p->step, error) &&
               read_page_options(given, &p->request, &true_scale, error);
    if (p->is_for_web)
        return !(given->page || given->size) ||
               FAIL(error, SETTING, "--%s is for PDF: a web page prints on whatever paper its reader has",
                    given->page ? "page" : "size");
    if (strcasecmp(extension, "pdf") != 0)
        return FAIL(error, SETTING, "manual needs -o and a name that ends in .pdf or .html; for a picture, add --step");
    return read_page_options(given, &p->request, &true_scale, error) && read_paper(p, error);
}

/* The preset goes beneath the user's style, unless that names one. */
static bool underlay_preset(invocation *call, burin_error *error) {
    if (call->styling.has_preset)
        return true;
    rule_list own = call->styling.rules;
    call->styling.rules = (rule_list){0};
    if (!add_preset(&call->styling, "manual", error))
        return false;
    APPEND(&call->memory, call->styling.rules, own.items, own.count);
    return true;
}

/* A model is packed as `burin compile` would pack it, so that it and its plate give the same manual in either form. */
static plate *open_source(invocation *call, burin_error *error) {
    plate *loaded = load_inputs(call, LAYOUT_PACKED, NEEDS_EVERYTHING, error);
    if (!loaded || loaded->file)
        return loaded;
    text_buffer bytes = {.memory = &call->memory};
    bool is_joined = join_spans(loaded, &bytes, error);
    burin_close(loaded);
    return is_joined ? burin_open_memory(bytes.chars.items, bytes.chars.count, error) : NULL;
}

static double millimetres_in_unit(const publishing *p) {
    double metres = p->source->summary.items->metres_per_unit;
    if (metres > 0 || p->step)
        return metres * 1000;
    double size = box_diagonal(p->source->summary.items->bounds);
    double guess = size < MOST_METRES ? 1000 : size >= LEAST_MILLIMETRES && size <= MOST_MILLIMETRES;
    const char *taken = guess > 1   ? "true sizes take it to be in metres"
                        : guess > 0 ? "true sizes take it to be in mm"
                                    : "nothing is shown at true size";
    if (!p->call->given.quiet)
        report("note: %s has no unit, so %s; --set import.unit=cm and the like, given with the model, say otherwise",
               p->call->inputs.items[0], taken);
    return guess;
}

static const char *title_of(invocation *call) {
    if (call->given.title)
        return decode_name(&call->memory, call->given.title, strlen(call->given.title));
    char *stem = path_stem(&call->memory, call->inputs.items[0]);
    for (char *at = stem; (at = strchr(at, '_'));)
        *at = ' ';
    if (stem[0] >= 'a' && stem[0] <= 'z')
        stem[0] = (char)(stem[0] - 'a' + 'A');
    return stem;
}

/* Balloons tell the reader which of two similar parts goes where, unless the style has its own say about them. */
static void number_lookalikes(const publishing *p) {
    arena *memory = &p->call->memory;
    const style_key *key = &style_keys[KEY_view_balloons];
    rule_list known = {0};
    style_sheet added = {.memory = memory};
    load_rules(memory, p->source, &known);
    for (manual_step *step = p->book.steps.items; step != END_OF(p->book.steps); step++) {
        for (const rule *r = known.items; r != END_OF(known) && step->numbers_lookalikes; r++)
            step->numbers_lookalikes = r->key != key || (r->scope == SCOPE_VIEW && strcmp(r->target, step->view) != 0);
        if (step->numbers_lookalikes)
            PUSH(memory, added.rules, (rule){.scope = SCOPE_VIEW, .target = step->view, .key = key, .text = "on"});
    }
    restyle_plate(p->source, &added);
}

static bool gather_contents(publishing *p, burin_error *error) {
    p->book = (manual){.source = p->source,
                       .memory = &p->call->memory,
                       .title = title_of(p->call),
                       .is_wordless = p->call->given.wordless != NULL,
                       .is_quiet = p->call->given.quiet != NULL};
    if (!read_contents(&p->book, error))
        return false;
    if (!p->book.steps.count && !(supply_steps(p->call, p->source, error) && read_contents(&p->book, error)))
        return false;
    number_lookalikes(p);
    p->book.millimetres = millimetres_in_unit(p);
    return p->book.steps.count || FAIL(error, DATA, "%s: it has no parts to put together", p->call->inputs.items[0]);
}

static bool write_one_step(const publishing *p, text_buffer *out, burin_error *error) {
    const manual *book = &p->book;
    if (p->step > book->last_number)
        return FAIL(error, DATA, "%s: there is no step %u: the last is %u", p->call->inputs.items[0], p->step,
                    book->last_number);
    const manual_step *step = book->steps.items;
    while (step->number != p->step)
        step++;
    burin_figure *figure = burin_figure_create(p->source, error);
    rasteriser gl = {0};
    page sheet = {0};
    report_stage("drawing");
    bool is_written = figure && compose_step(book, step, &p->request, figure, &gl, &sheet, error) &&
                      encode_page(&sheet, p->request.format, out, error);
    report_remarks(book, step, &sheet);
    page_free(&sheet);
    rasteriser_free(&gl);
    burin_figure_destroy(figure);
    return is_written;
}

static bool write_for_web(const publishing *p, text_buffer *out, burin_error *error) {
    text_buffer head = {.memory = out->memory};
    text_buffer scripts = head;
    text_buffer bytes = head;
    text_buffer source = head;
    burin_error missing;
    if (!put_wasm_link(&head, &missing) || !put_script(&scripts, "burin-view.js", &missing) ||
        !put_script(&scripts, "burin-manual.js", &missing)) {
        WARN("the manual has drawings alone: %s", missing.message);
        return write_web_manual(&p->book, NULL, out, error);
    }
    p->source->lettering.count = 0; /* the page has fonts of its own */
    if (!settle_marks(p->source, &(mark_rule_list){0}, true, error) || !join_spans(p->source, &bytes, error))
        return false;
    put_data(&source, " src", "application/x-burin-plate", bytes.chars.items, bytes.chars.count);
    return write_web_manual(&p->book, &(live_markup){head.chars.items, source.chars.items, scripts.chars.items}, out,
                            error);
}

static bool publish(const publishing *p, burin_error *error) {
    invocation *call = p->call;
    text_buffer out = {.memory = &call->memory};
    bool is_made = p->step ? write_one_step(p, &out, error)
                   : p->is_for_web
                       ? write_for_web(p, &out, error)
                       : write_booklet(&p->book, scale2(p->request.size, PIXELS_PER_MILLIMETRE), &out, error);
    return is_made && write_text_output(call, call->given.output, &out, error) &&
           write_depfile(call, &call->given.output, 1, error);
}

bool run_manual(invocation *call, burin_error *error) {
    publishing p = {.call = call};
    if (!read_options(&p, error) || !underlay_preset(call, error))
        return false;
    p.source = open_source(call, error);
    bool is_done = p.source && gather_contents(&p, error) && publish(&p, error);
    burin_close(p.source);
    return is_done;
}
