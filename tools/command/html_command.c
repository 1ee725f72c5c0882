/* burin html: one page that holds the web player, the plate and a poster. */
#include "tools/base/files.h"
#include "tools/command/web_files.h"
#include "tools/export/compose.h"
#include "tools/marks/marks.h"

#include <string.h>

/* The poster is a line drawing, which needs no GL and prints well. */
static bool choose_poster_view(void *figure, const char *name, burin_error *error) {
    return show_named_view(figure, name, error) && burin_set(figure, "shadow.mode", "none", error) &&
           burin_set(figure, "part *.shading.model", "none", error) && figure_update(figure, error);
}

static bool draw_poster(invocation *call, const text_buffer *plate_bytes, const char *view, text_buffer *out,
                        burin_error *error) {
    plate *source = burin_open_memory(plate_bytes->chars.items, plate_bytes->chars.count, error);
    burin_figure *figure = source ? burin_figure_create(source, error) : NULL;
    rasteriser unused = {0};
    page sheet = {0};
    bool drawn = figure && compose_page(figure, &(page_request){.format = FORMAT_SVG}, &view, 1, choose_poster_view,
                                        figure, &unused, &sheet, error);
    if (drawn) {
        write_svg(&sheet, out);
        report_idle_settings(call, figure);
        advise_on_view(call, figure);
    }
    page_free(&sheet);
    rasteriser_free(&unused);
    burin_figure_destroy(figure);
    burin_close(source);
    return drawn;
}

static bool write_html(invocation *call, const text_buffer *plate_bytes, const char *view, burin_error *error) {
    const char *title = path_stem(&call->memory, call->inputs.items[0]);
    text_buffer poster = {.memory = &call->memory};
    text_buffer out = {.memory = &call->memory};
    text_buffer script = {.memory = &call->memory};
    if (!put_script(&script, "burin-view.js", error) || !draw_poster(call, plate_bytes, view, &poster, error))
        return false;
    put_text(&out, "<!doctype html>\n<html>\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
                   "content=\"width=device-width, initial-scale=1\">\n<title>");
    put_markup(&out, title);
    put_text(&out, "</title>\n<style>html{color-scheme:light "
                   "dark}body{margin:0}burin-view{width:100%;height:100vh;height:100dvh}</style>\n<link rel=\"icon\" "
                   "href=\"data:,\">\n");
    if (!put_wasm_link(&out, error))
        return false;
    put_text(&out, "</head>\n<body>\n<burin-view wheel alt=\"");
    put_markup(&out, title);
    put_text(&out, "\" view=\"");
    put_markup(&out, view);
    put_data(&out, "\" src", "application/x-burin-plate", plate_bytes->chars.items, plate_bytes->chars.count);
    put_data(&out, " poster", "image/svg+xml", poster.chars.items, poster.chars.count);
    put_format(&out, "></burin-view>\n%s</body>\n</html>\n", script.chars.items);
    return write_text_output(call, call->given.output, &out, error) &&
           write_depfile(call, &call->given.output, 1, error);
}

/* The player knows no best view, so the page's plate gets a named view for it. Only an opened plate can be posed. */
static bool settle_best_view(invocation *call, plate *source, text_buffer *bytes, const char **view,
                             burin_error *error) {
    plate *opened = burin_open_memory(bytes->chars.items, bytes->chars.count, error);
    burin_figure *figure = opened ? burin_figure_create(opened, error) : NULL;
    bool posed = figure && figure_update(figure, error);
    bool is_best = posed && means_best_view(figure, *view);
    const char *from = is_best ? best_direction(call, figure) : NULL;
    burin_figure_destroy(figure);
    burin_close(opened);
    if (!from) {
        *view = is_best ? "home" : *view;
        return posed;
    }
    style_sheet added = {.memory = &call->memory};
    if (!add_setting(&added, "view " BEST_VIEW ".from", from, error))
        return false;
    restyle_plate(source, &added);
    return settle_marks(source, &added.marks, true, error) && join_spans(source, bytes, error);
}

bool run_html(invocation *call, burin_error *error) {
    if (!call->given.output)
        return FAIL(error, SETTING, "html needs -o and the page's name");
    plate *source = load_inputs(call, LAYOUT_PACKED, NEEDS_EVERYTHING, error);
    if (source) /* the page has fonts of its own */
        source->lettering.count = 0;
    text_buffer bytes = {.memory = &call->memory};
    const char *view = call->given.view ? call->given.view : "home";
    bool joined = source && join_spans(source, &bytes, error) &&
                  (strcmp(view, BEST_VIEW) != 0 || settle_best_view(call, source, &bytes, &view, error));
    burin_close(source);
    return joined && write_html(call, &bytes, view, error);
}
