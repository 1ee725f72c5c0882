#include "tools/base/text.h"

#include "tools/base/encoding.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define REPLACEMENT "\xef\xbf\xbd"

void put_bytes(text_buffer *out, const void *bytes, size_t count) {
    if (out->chars.capacity - out->chars.count <= count)
        RESERVE(out->memory, out->chars, count + 1);
    if (count)
        memcpy(out->chars.items + out->chars.count, bytes, count);
    out->chars.count += count;
    out->chars.items[out->chars.count] = 0;
}

void put_text(text_buffer *out, const char *text) {
    put_bytes(out, text, strlen(text));
}

__attribute__((format(printf, 2, 0))) static void put_listed(text_buffer *out, const char *format, va_list arguments) {
    va_list again;
    va_copy(again, arguments);
    size_t size = (size_t)vsnprintf(NULL, 0, format, again);
    va_end(again);
    RESERVE(out->memory, out->chars, size + 1);
    vsnprintf(out->chars.items + out->chars.count, size + 1, format, arguments);
    out->chars.count += size;
}

void put_format(text_buffer *out, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    put_listed(out, format, arguments);
    va_end(arguments);
}

char *format_text(arena *memory, const char *format, ...) {
    text_buffer out = {.memory = memory};
    va_list arguments;
    va_start(arguments, format);
    put_listed(&out, format, arguments);
    va_end(arguments);
    return out.chars.items;
}

void put_fixed(text_buffer *out, int64_t value, int decimals) {
    char digits[48];
    char *end = digits + sizeof digits;
    char *at = end;
    uint64_t rest = value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
    for (int place = 0; place < decimals; place++, rest /= 10)
        if (at < end || rest % 10)
            *--at = (char)('0' + rest % 10);
    if (at < end)
        *--at = '.';
    for (; rest || at == end; rest /= 10)
        *--at = (char)('0' + rest % 10);
    if (value < 0)
        *--at = '-';
    put_bytes(out, at, (size_t)(end - at));
}

void put_markup(text_buffer *out, const char *text) {
    while (*text) {
        const char *start = text;
        uint32_t code = next_character(&text);
        if (code == '<')
            put_text(out, "&lt;");
        else if (code == '>')
            put_text(out, "&gt;");
        else if (code == '&')
            put_text(out, "&amp;");
        else if (code == '"')
            put_text(out, "&quot;");
        else if (code == '\'' || code == '\n' || code == '\t')
            put_format(out, "&#%u;", code);
        else if (code < ' ' || code == NONE || code == 0xfffe || code == 0xffff)
            put_text(out, REPLACEMENT);
        else
            put_bytes(out, start, (size_t)(text - start));
    }
}

void put_json(text_buffer *out, const char *text) {
    put_text(out, "\"");
    while (*text) {
        const char *start = text;
        uint32_t code = next_character(&text);
        if (code == '"' || code == '\\')
            put_format(out, "\\%c", *start);
        else if (code < ' ')
            put_format(out, "\\u%04x", code);
        else if (code == NONE)
            put_text(out, REPLACEMENT);
        else
            put_bytes(out, start, (size_t)(text - start));
    }
    put_text(out, "\"");
}

void put_base64(text_buffer *out, const uint8_t *bytes, size_t count) {
    static const char alphabet[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t at = 0; at < count; at += 3) {
        size_t size = count - at < 3 ? count - at : 3;
        uint32_t bits = 0;
        for (size_t i = 0; i < size; i++)
            bits |= (uint32_t)bytes[at + i] << (16 - 8 * i);
        char quad[4] = {'=', '=', '=', '='};
        for (size_t i = 0; i <= size; i++)
            quad[i] = alphabet[bits >> (18 - 6 * i) & 63];
        put_bytes(out, quad, sizeof quad);
    }
}
