#include "tools/command/page_options.h"

#include "tools/base/files.h"

#include <string.h>

page_format format_of(const char *path) {
    static const char *const extensions[FORMAT_COUNT] = {"png", "svg", "pdf", "eps", "dxf"};
    page_format format = FORMAT_PNG;
    while (format < FORMAT_COUNT && strcasecmp(path_extension(path), extensions[format]) != 0)
        format++;
    return format;
}

static bool read_format(const char *path, page_request *request, burin_error *error) {
    if (!path)
        return FAIL(error, SETTING, "render needs -o and a name that ends in .png, .svg, .pdf, .eps or .dxf");
    request->format = format_of(path);
    return request->format < FORMAT_COUNT ||
           FAIL(error, SETTING, "%s: the name must end in .png, .svg, .pdf, .eps or .dxf", path);
}

static bool read_size(const char *text, page_request *request, burin_error *error) {
    const char *at = parse_numbers(text, &request->size.x, 1);
    const char *first_unit = at && (strncmp(at, "mm", 2) == 0 || strncmp(at, "in", 2) == 0) ? at : NULL;
    if (first_unit)
        at += 2;
    at = at && (*at == 'x' || *at == 'X') ? parse_numbers(at + 1, &request->size.y, 1) : NULL;
    request->in_millimetres = at && (strcmp(at, "mm") == 0 || strcmp(at, "in") == 0);
    if (request->in_millimetres && *at == 'i')
        request->size = scale2(request->size, 25.4);
    if (!at || (*at && !request->in_millimetres) || (first_unit && *first_unit != *at) ||
        min(request->size.x, request->size.y) < 1)
        return FAIL(error, SETTING, "--size: '%s' is not a size such as 800x600 or 160x120mm", text);
    /* A size in mm is checked once its pixels are known. */
    return request->in_millimetres || check_picture_size(request->size, request->format, error) ||
           FAIL_AT(error, "--size");
}

static bool read_page(const char *text, page_request *request, burin_error *error) {
    static const struct {
        const char *name;
        vec2 size;
    } pages[] = {{"a0", {841, 1189}},       {"a1", {594, 841}},         {"a2", {420, 594}}, {"a3", {297, 420}},
                 {"a4", {210, 297}},        {"a5", {148, 210}},         {"a6", {105, 148}}, {"letter", {215.9, 279.4}},
                 {"legal", {215.9, 355.6}}, {"tabloid", {279.4, 431.8}}};
    size_t size = strcspn(text, "-");
    bool turned = strcasecmp(text + size, "-landscape") == 0;
    request->in_millimetres = true;
    for (size_t i = 0; i < COUNT_OF(pages); i++) {
        request->size = turned ? v2(pages[i].size.y, pages[i].size.x) : pages[i].size;
        if (strlen(pages[i].name) == size && strncasecmp(text, pages[i].name, size) == 0 && (turned || !text[size]))
            return true;
    }
    return FAIL(error, SETTING, "--page: '%s' is not A0 to A6, letter, legal or tabloid, with or without -landscape",
                text);
}

static bool read_scale(const char *text, page_request *request, bool *true_scale, burin_error *error) {
    double divisor = 1;
    const char *at = parse_numbers(text, &request->scale, 1);
    *true_scale = at && *at == ':';
    if (*true_scale)
        at = parse_numbers(at + 1, &divisor, 1);
    if (!at || *at || !(request->scale > 0 && divisor > 0))
        return FAIL(error, SETTING, "--scale: '%s' is not a positive number, or a ratio such as 1:50", text);
    if (*true_scale && request->size.x > 0 && !request->in_millimetres)
        return FAIL(error, SETTING, "--scale %s needs a page in mm, not in pixels", text);
    request->in_millimetres |= *true_scale;
    request->scale /= divisor;
    return true;
}

bool read_page_options(const option_values *given, page_request *request, bool *true_scale, burin_error *error) {
    *request = (page_request){.with_legend = given->legend != NULL,
                              .inherits_colour = given->current != NULL,
                              .has_usual_views = !given->view};
    *true_scale = false;
    if (given->size && given->page)
        return FAIL(error, SETTING, "give --size or --page, not both");
    if (!read_format(given->output, request, error) || (given->size && !read_size(given->size, request, error)) ||
        (given->page && !read_page(given->page, request, error)) ||
        (given->scale && !read_scale(given->scale, request, true_scale, error)))
        return false;
    const char *end = given->dpi ? parse_numbers(given->dpi, &request->dpi, 1) : "";
    if (!end || *end || (given->dpi && !(request->dpi >= 10 && request->dpi <= 2400)))
        return FAIL(error, SETTING, "--dpi: '%s' is not a number from 10 to 2400", given->dpi);
    if (given->sheet)
        request->sheet = strcmp(given->sheet, "first") == 0   ? SHEET_FIRST_ANGLE
                         : strcmp(given->sheet, "third") == 0 ? SHEET_THIRD_ANGLE
                                                              : SHEET_NONE;
    if (given->sheet && !request->sheet)
        return FAIL(error, SETTING, "--sheet: '%s' is neither first nor third", given->sheet);
    if (given->section && !given->sheet)
        return FAIL(error, SETTING, "--section adds a view to a sheet: give --sheet too, or use --cut");
    const char *list = given->parts_list ? path_extension(given->parts_list) : "csv";
    return strcasecmp(list, "csv") == 0 || strcasecmp(list, "json") == 0 ||
           FAIL(error, SETTING, "--parts-list: the name must end in .csv or .json");
}
