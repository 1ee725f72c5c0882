/* What a helper program sends back. Both ends come from one build, so arrays travel as they lie in memory. */
#ifndef BURIN_HELPER_REPLY_H
#define BURIN_HELPER_REPLY_H

#include "format/base/fail.h"
#include "tools/import/texture.h"

#include <stdio.h>

/* The helper's end. Each sends the whole reply and ends the program. */
void reply_with_model(const model *source) __attribute__((noreturn));
void reply_with_image(const bitmap *image) __attribute__((noreturn));
void reply_with_error(const char *format, ...) __attribute__((noreturn, format(printf, 1, 2)));
/* What reply_with_model sends. */
void send_model(FILE *out, const model *source);

/* The other end. `read` fills `size` bytes or returns false. */
typedef struct {
    bool (*read)(void *context, void *bytes, size_t size);
    void *context;
} reply_source;

/* On failure the error is the helper's own; its message is empty if the reply broke off. */
bool receive_model(reply_source source, model *target, burin_error *error);
bool receive_image(reply_source source, arena *memory, bitmap *image, burin_error *error);

#endif
