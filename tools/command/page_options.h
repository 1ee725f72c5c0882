/* The options of burin render that describe the page. */
#ifndef BURIN_PAGE_OPTIONS_H
#define BURIN_PAGE_OPTIONS_H

#include "tools/command/command.h"
#include "tools/export/compose.h"

/* By the name's extension; FORMAT_COUNT if it is none of them. */
page_format format_of(const char *path);

/* `true_scale` is set for a scale such as 1:50, which is then not yet multiplied by the model's unit. */
bool read_page_options(const option_values *given, page_request *request, bool *true_scale, burin_error *error);

/* Appends the whole file to `out`. */
bool encode_page(const page *sheet, page_format format, text_buffer *out, burin_error *error);

#endif
