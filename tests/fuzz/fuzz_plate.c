/* The input is a plate. It is drawn even if its checksums are wrong, as the players do not read them. */
#include "format/write.h"
#include "tests/fuzz/steps.h"

#include <burin.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    burin_error error = {0};
    plate *opened = burin_open_memory(data, size, &error);
    if (explained(opened, &error)) {
        explained(plate_verify(opened->file, &error), &error);
        draw_plate(opened, choices_for(data, size));
    }
    burin_close(opened);
    return 0;
}
