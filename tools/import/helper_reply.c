#include "tools/import/helper_reply.h"

#include "format/layout.h"
#include "system/process.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define GREETING "burin " BURIN_VERSION
enum { FIRST_STEP = 1 << 22 };

static void send(FILE *out, const void *bytes, size_t size) {
    if (size && fwrite(bytes, 1, size, out) != size)
        exit_at_once(1);
}

static void send_array(FILE *out, const void *items, size_t count, size_t size) {
    send(out, &count, sizeof count);
    send(out, items, count * size);
}

static void send_text(FILE *out, const char *text) {
    send_array(out, text, strlen(text), 1);
}

/* A reply starts with the version and an error, which is empty if all went well. */
static FILE *start_reply(FILE *out, const char *message) {
    if (!out) {
        fputs("This program is a part of burin, which runs it when a model needs it.\n", stderr);
        exit_at_once(2);
    }
    send_text(out, GREETING);
    send_text(out, message);
    return out;
}

/* Tearing an importer down can take as long as the import did. */
__attribute__((noreturn)) static void finish_reply(FILE *out) {
    exit_at_once(fclose(out) != 0);
}

void reply_with_error(const char *format, ...) {
    char message[512];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    finish_reply(start_reply(open_reply_stream(), message));
}

void reply_with_image(const bitmap *image) {
    FILE *out = start_reply(open_reply_stream(), "");
    send(out, &image->width, sizeof image->width);
    send_array(out, image->pixels, (size_t)image->width * image->height, sizeof *image->pixels);
    finish_reply(out);
}

#define SEND(array) send_array(out, (array).items, (array).count, sizeof *(array).items)

void send_model(FILE *out, const model *source) {
    start_reply(out, "");
    send(out, &source->up, sizeof source->up);
    send(out, &source->metres_per_unit, sizeof source->metres_per_unit);
    SEND(source->nodes);
    SEND(source->materials);
    SEND(source->files);
    SEND(source->warnings);
    for (size_t i = 0; i < source->nodes.count; i++)
        send_text(out, source->nodes.items[i].name);
    for (size_t i = 0; i < source->materials.count; i++)
        send_text(out, source->materials.items[i].name);
    for (size_t i = 0; i < source->files.count; i++)
        send_text(out, source->files.items[i]);
    for (size_t i = 0; i < source->warnings.count; i++)
        send_text(out, source->warnings.items[i]);
    SEND(source->meshes);
    for (size_t i = 0; i < source->meshes.count; i++) {
#define X(field) SEND(source->meshes.items[i].field);
        MESH_ARRAYS(X)
#undef X
    }
}

void reply_with_model(const model *source) {
    FILE *out = open_reply_stream();
    send_model(out, source);
    finish_reply(out);
}

typedef struct {
    reply_source source;
    arena *memory;
    bool broken;
} receiver;

static void receive(receiver *in, void *bytes, size_t size) {
    in->broken = in->broken || !in->source.read(in->source.context, bytes, size);
}

/* One zeroed item follows the last. After a break the array is empty. Room grows as bytes arrive, so that a wild count
 * costs nothing. */
static void *receive_array(receiver *in, size_t *count, size_t size) {
    receive(in, count, sizeof *count);
    in->broken = in->broken || *count > (size_t)MAX_TRIANGLES * 3;
    if (in->broken)
        *count = 0;
    byte_array bytes = {0};
    do {
        size_t step = (size_t)min((double)(*count * size - bytes.count), (double)bytes.count + FIRST_STEP);
        RESERVE(in->memory, bytes, step + size);
        receive(in, bytes.items + bytes.count, step);
        bytes.count += step;
    } while (!in->broken && bytes.count < *count * size);
    if (in->broken)
        *count = 0;
    memset(bytes.items + *count * size, 0, size);
    return bytes.items;
}

static const char *receive_text(receiver *in) {
    size_t size;
    return receive_array(in, &size, 1);
}

static bool receive_start(receiver *in, burin_error *error) {
    const char *greeting = receive_text(in);
    if (!in->broken && strcmp(greeting, GREETING) != 0)
        return FAIL(error, IO, "its helper program is from another release (%.20s); install both together", greeting);
    const char *message = receive_text(in);
    error_set(error, BURIN_ERROR_DATA, "%s", message);
    return !in->broken && !message[0];
}

bool receive_image(reply_source source, arena *memory, bitmap *image, burin_error *error) {
    receiver in = {source, memory, false};
    if (!receive_start(&in, error))
        return false;
    uint32_t width = 0;
    size_t count;
    receive(&in, &width, sizeof width);
    uint32_t *pixels = receive_array(&in, &count, sizeof *pixels);
    if (in.broken || width == 0 || count < width)
        return false;
    *image = (bitmap){width, (uint32_t)(count / width), pixels};
    return true;
}

/* Any byte but 0 and 1 would be no bool at all. */
static void receive_flag(bool *flag) {
    *flag = *(const uint8_t *)flag != 0;
}

#define RECEIVE(array)                                                                                                 \
    ((array).items = receive_array(&in, &(array).count, sizeof *(array).items), (array).capacity = (array).count + 1)

bool receive_model(reply_source source, model *target, burin_error *error) {
    receiver in = {source, &target->memory, false};
    if (!receive_start(&in, error))
        return false;
    receive(&in, &target->up, sizeof target->up);
    receive(&in, &target->metres_per_unit, sizeof target->metres_per_unit);
    RECEIVE(target->nodes);
    RECEIVE(target->materials);
    RECEIVE(target->files);
    RECEIVE(target->warnings);
    for (size_t i = 0; i < target->nodes.count; i++)
        target->nodes.items[i].name = receive_text(&in);
    for (size_t i = 0; i < target->materials.count; i++)
        target->materials.items[i].name = receive_text(&in);
    for (size_t i = 0; i < target->files.count; i++)
        target->files.items[i] = receive_text(&in);
    for (size_t i = 0; i < target->warnings.count; i++)
        target->warnings.items[i] = receive_text(&in);
    RECEIVE(target->meshes);
    for (size_t i = 0; i < target->meshes.count; i++) {
        receive_flag(&target->meshes.items[i].precision.rounded);
        receive_flag(&target->meshes.items[i].precision.single);
#define X(field) RECEIVE(target->meshes.items[i].field);
        MESH_ARRAYS(X)
#undef X
    }
    return !in.broken;
}
