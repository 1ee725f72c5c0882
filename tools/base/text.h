/* Building text. */
#ifndef BURIN_TEXT_H
#define BURIN_TEXT_H

#include "format/base/arena.h"

/* Start with {.memory = ...}. Once anything is added, a zero byte follows the last character. */
typedef struct {
    arena *memory;
    ARRAY(char) chars;
} text_buffer;

void put_bytes(text_buffer *out, const void *bytes, size_t count);
void put_text(text_buffer *out, const char *text);
void put_format(text_buffer *out, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Writes value / 10^decimals with no needless zeros. */
void put_fixed(text_buffer *out, int64_t value, int decimals);
/* Users' text as XML or HTML content or attribute, and as a JSON string with its quotes. Bytes that are not UTF-8,
 * and characters that XML forbids, become U+FFFD. */
void put_markup(text_buffer *out, const char *text);
void put_json(text_buffer *out, const char *text);
void put_base64(text_buffer *out, const uint8_t *bytes, size_t count);

char *format_text(arena *memory, const char *format, ...) __attribute__((format(printf, 2, 3)));

#endif
