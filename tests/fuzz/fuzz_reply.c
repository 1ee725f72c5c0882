/* The input is what a helper program sends back. */
#include "tests/fuzz/steps.h"
#include "tools/import/helper_reply.h"

#include <string.h>

static bool read_bytes(void *context, void *bytes, size_t size) {
    file_bytes *rest = context;
    if (size > rest->size)
        return false;
    memcpy(bytes, rest->bytes, size);
    *rest = (file_bytes){rest->bytes + size, rest->size - size};
    return true;
}

static bool read_reply(const char *path, file_bytes file, model *target, burin_error *error) {
    file_bytes again = file;
    bitmap image;
    if (receive_image((reply_source){read_bytes, &again}, &target->memory, &image, error))
        texture_colour(&image, v2(0.999, 0.001));
    return receive_model((reply_source){read_bytes, &file}, target, error) || FAIL_AT(error, "%s", path);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    return fuzz_reader(read_reply, data, size);
}
