/* burin render. */
#include "tools/base/files.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/base/spelling.h"
#include "tools/command/page_options.h"
#include "tools/export/sheet_frame.h"

#include <string.h>

#define VIEW_PLACEHOLDER "{view}"
#define NUMBER_PLACEHOLDER "{n}"

typedef struct {
    invocation *call;
    page_request request;
    burin_figure *figure;
    rasteriser gl;
    ARRAY(const char *) views;
    ARRAY(const char *) outputs;
} rendering;

/* What a plate made for this one use must have. */
static int needs_of(const invocation *call) {
    int needs = call->given.legend || call->given.parts_list ? NEEDS_PROTOTYPES : 0;
    for (size_t i = 0; i < call->styling.rules.count; i++) {
        const rule *r = &call->styling.rules.items[i];
        if (r->key == &style_keys[KEY_shading_model] && r->value.choice == SHADING_METAL)
            needs |= NEEDS_METAL;
        if (r->key == &style_keys[KEY_view_balloons])
            needs |= NEEDS_PROTOTYPES;
        if (r->key == &style_keys[KEY_view_explode] || r->key == &style_keys[KEY_view_uncut_fasteners] ||
            r->key == &style_keys[KEY_sheet_section])
            needs |= NEEDS_EXPLOSION;
    }
    return needs;
}

bool show_named_view(burin_figure *figure, const char *name, burin_error *error) {
    if (burin_show_view(figure, name, error))
        return true;
    spelling guess = {.word = name};
    for (size_t i = 0; i < figure->views.count; i++)
        consider(&guess, figure->views.items[i], strlen(figure->views.items[i]));
    consider_words(&guess, "home " BEST_VIEW " " STANDARD_VIEWS);
    return suggest(&guess, error);
}

/* Flags outrank the view, so they are set again on top of it. On a sheet, --from leaves the six sides as they are. */
static bool choose_view(void *context, const char *name, burin_error *error) {
    const rendering *r = context;
    const rule_list *rules = &r->call->styling.rules;
    bool is_best = means_best_view(r->figure, name);
    if (!burin_show_view(r->figure, "home", error) || (!is_best && !show_named_view(r->figure, name, error)))
        return false;
    bool is_side = r->request.sheet && !is_auto(r->figure->standard_from.x) && strcmp(name, "iso") != 0;
    for (size_t i = 0; i < rules->count; i++) {
        const rule *flag = &rules->items[i];
        if (is_side && flag->key == &style_keys[KEY_view_from])
            continue;
        if (flag->live && flag->scope == SCOPE_ALL && !(flag->key->flags & BAKED) &&
            !burin_set(r->figure, flag->key->name, flag->text, error))
            return false;
    }
    if (!figure_update(r->figure, error))
        return false;
    const char *from = is_best ? best_direction(r->call, r->figure) : NULL;
    return !from || (burin_set(r->figure, "view.from", from, error) && figure_update(r->figure, error));
}

static void list_views(rendering *r) {
    arena *memory = &r->call->memory;
    const char *names = r->call->given.view;
    if (!names)
        names = r->request.sheet == SHEET_THIRD_ANGLE ? "front,top,right,iso"
                : r->request.sheet                    ? "front,top,left,iso"
                                                      : "home";
    for (size_t i = 0; i < r->figure->views.count; i++)
        if (strcmp(names, "all") == 0 || strcmp(names, r->figure->views.items[i]) == 0)
            PUSH(memory, r->views, r->figure->views.items[i]);
    if (r->views.count)
        return;
    const char *divider = strcmp(names, "all") == 0 ? " " : ",";
    for (const char *at = strcmp(names, "all") == 0 ? STANDARD_VIEWS : names;; at += strcspn(at, divider) + 1) {
        PUSH(memory, r->views, decode_name(memory, at, strcspn(at, divider)));
        if (!strstr(at, divider))
            return;
    }
}

/* A view's name comes from the plate, so it must not lead into another folder. */
static const char *output_name(const rendering *r, const char *pattern, size_t index) {
    text_buffer name = {.memory = &r->call->memory};
    while (*pattern) {
        if (strncmp(pattern, VIEW_PLACEHOLDER, strlen(VIEW_PLACEHOLDER)) == 0) {
            const char *view = r->views.items[index];
            for (const char *at = view; *at; at++)
                put_bytes(
                    &name,
                    *at == '/' || *at == '\\' || (unsigned char)*at < ' ' || (*at == '.' && at == view) ? "_" : at, 1);
            pattern += strlen(VIEW_PLACEHOLDER);
        } else if (strncmp(pattern, NUMBER_PLACEHOLDER, strlen(NUMBER_PLACEHOLDER)) == 0) {
            put_format(&name, "%0*zu", r->views.count < 10 ? 1 : r->views.count < 100 ? 2 : 3, index + 1);
            pattern += strlen(NUMBER_PLACEHOLDER);
        } else {
            put_bytes(&name, pattern++, 1);
        }
    }
    return name.chars.items;
}

static bool write_parts_list(rendering *r, size_t index, arena *scratch, burin_error *error) {
    const char *path = output_name(r, r->call->given.parts_list, index);
    text_buffer out = {.memory = scratch};
    parts_list rows = list_parts(r->figure, scratch);
    (strcasecmp(path_extension(path), "json") == 0 ? write_parts_json : write_parts_csv)(&rows, &out);
    return write_text_output(r->call, path, &out, error);
}

bool encode_page(const page *sheet, page_format format, text_buffer *out, burin_error *error) {
    if (format != FORMAT_SVG && format != FORMAT_DXF)
        return format == FORMAT_PNG ? write_png(sheet, out, error) : write_pdf_or_eps(sheet, format, out, error);
    (format == FORMAT_SVG ? write_svg : write_dxf)(sheet, out);
    return true;
}

static void advise_on_dxf(const rendering *r, const char *path) {
    const option_values *given = &r->call->given;
    const camera *aim = &r->figure->goal;
    if (r->request.sheet)
        return;
    if (aim->distance > 0)
        WARN("%s: a view in perspective has no true lengths; it is at 1:1 only at the depth of its target", path);
    else if (!given->quiet && !given->view && !given->from && !side_toward(r->figure, aim->toward))
        report("note: %s: this view foreshortens the model; for true shapes use --view top, front or right", path);
    if (given->scale && !given->quiet)
        report("note: %s: DXF is always at 1:1, so --scale only sizes its text and dashes for a plot at that scale",
               path);
}

static bool write_page(rendering *r, size_t first, size_t count, burin_error *error) {
    const char *path = r->outputs.items[first];
    page sheet;
    text_buffer out = {.memory = &sheet.memory};
    bool drawn =
        (compose_page(r->figure, &r->request, r->views.items + first, count, choose_view, r, &r->gl, &sheet, error) &&
         encode_page(&sheet, r->request.format, &out, error)) ||
        FAIL_AT(error, "%s", path);
    for (size_t i = 0; drawn && !r->call->given.quiet && i < sheet.remarks.count; i++)
        report("note: %s: %s", path, sheet.remarks.items[i]);
    if (drawn)
        report_idle_settings(r->call, r->figure);
    if (drawn && r->request.format == FORMAT_DXF)
        advise_on_dxf(r, path);
    else if (drawn && first + count == r->views.count)
        advise_on_view(r->call, r->figure);
    bool written = drawn && write_text_output(r->call, path, &out, error) &&
                   (!r->call->given.parts_list || write_parts_list(r, first, &sheet.memory, error));
    page_free(&sheet);
    return written;
}

/* All names are checked before anything is written. */
static bool name_outputs(rendering *r, burin_error *error) {
    for (size_t i = 0; i < r->views.count; i++) {
        if (!means_best_view(r->figure, r->views.items[i]) && !show_named_view(r->figure, r->views.items[i], error))
            return FAIL_AT(error, "--view");
        const char *path = output_name(r, r->call->given.output, i);
        for (size_t k = 0; k < i && !r->request.sheet; k++)
            if (strcmp(path, r->outputs.items[k]) == 0)
                return FAIL(error, SETTING,
                            "%s: several views would go to this one file: put " VIEW_PLACEHOLDER
                            " or " NUMBER_PLACEHOLDER " in its name, or use --sheet",
                            path);
        if (i == 0 || !r->request.sheet)
            PUSH(&r->call->memory, r->outputs, path);
    }
    return true;
}

/* The title of a sheet that is given none is the file's name, less its extension. */
static void name_sheet(rendering *r) {
    const char *name = path_name(r->call->inputs.items[0]);
    const char *dot = strrchr(name, '.');
    r->request.name = decode_name(&r->call->memory, name, dot && dot > name ? (size_t)(dot - name) : strlen(name));
    style common = resolve_style(&r->figure->rules, "", NULL);
    if (r->call->given.quiet)
        return;
    if (!r->request.sheet && (common.sheet_title[0] || common.sheet_fields[0]))
        report("note: only a sheet has a title block; add --sheet first or --sheet third");
    if (r->request.sheet && has_title_block(&common) && !r->call->given.scale &&
        !(r->figure->source->summary.items->metres_per_unit > 0))
        report("note: %s has no unit, so the title block takes it to be in mm; --set import.unit=in and the like say "
               "otherwise",
               r->call->inputs.items[0]);
}

static bool render_plate(rendering *r, const plate *source, bool true_scale, burin_error *error) {
    double metres = source->summary.items->metres_per_unit;
    if (true_scale && !(metres > 0))
        WARN("%s has no unit, so --scale takes it to be in mm; --set import.unit=m and the like say otherwise",
             r->call->inputs.items[0]);
    if (true_scale && metres > 0)
        r->request.scale *= metres * 1000;
    r->figure = burin_figure_create(source, error);
    if (!r->figure)
        return false;
    list_views(r);
    name_sheet(r);
    if (!name_outputs(r, error))
        return false;
    report_stage("drawing");
    for (size_t i = 0; i < r->outputs.count; i++)
        if (!write_page(r, i, r->request.sheet ? r->views.count : 1, error))
            return false;
    return write_depfile(r->call, r->outputs.items, r->outputs.count, error);
}

bool run_render(invocation *call, burin_error *error) {
    rendering r = {.call = call};
    bool true_scale;
    if (!read_page_options(&call->given, &r.request, &true_scale, error))
        return false;
    if (r.request.format == FORMAT_PNG)
        rasteriser_prepare(&r.gl);
    plate *source =
        load_inputs(call, LAYOUT_MAPPED,
                    needs_of(call) | (r.request.format == FORMAT_PNG ? NEEDS_SHADING : MAY_NEED_SHADING), error);
    bool done = source && render_plate(&r, source, true_scale, error);
    rasteriser_free(&r.gl);
    burin_figure_destroy(r.figure);
    burin_close(source);
    return done;
}
