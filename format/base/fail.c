#include "format/base/fail.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(burin_error *error, burin_error_kind kind, const char *format, ...) {
    if (!error)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
    error->kind = kind;
    /* Messages quote files, whose bytes must not break the line or steer a terminal. */
    for (char *at = error->message; *at; at++)
        if ((unsigned char)*at < ' ' || *at == 0x7f)
            *at = ' ';
}

void error_prefix(burin_error *error, const char *format, ...) {
    if (!error)
        return;
    burin_error cause = *error;
    char place[sizeof cause.message / 2];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    error_set(error, cause.kind, "%s: %s", place, cause.message);
}
