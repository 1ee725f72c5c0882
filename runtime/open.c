/* Opening and closing plates. */
#include "runtime/figure.h"

#include <stdlib.h>

#ifndef __wasm__
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#endif

const char *burin_version(void) {
    return BURIN_VERSION;
}

static plate *open_bytes(const void *bytes, size_t size, bool lines_only, burin_error *error) {
    plate *opened = calloc(1, sizeof *opened);
    if (opened)
        opened->lines_only = lines_only;
    if (opened && (uintptr_t)bytes % 8)
        bytes = arena_copy(&opened->memory, bytes, size, 1);
    if (opened && !opened->memory.exhausted ? plate_read(opened, bytes, size, error) : FAIL_MEMORY(error))
        return opened;
    burin_close(opened);
    return NULL;
}

burin_plate *burin_open_memory(const void *bytes, size_t size, burin_error *error) {
    return open_bytes(bytes, size, false, error);
}

#ifndef __wasm__
static bool map_file(const char *path, void **bytes, size_t *size, burin_error *error) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return FAIL(error, IO, "cannot open: %s", strerror(errno));
    struct stat status;
    bool regular = fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    *size = regular ? (size_t)status.st_size : 0;
    *bytes = *size ? mmap(NULL, *size, PROT_READ, MAP_PRIVATE, descriptor, 0) : NULL;
    int cause = errno;
    close(descriptor);
    if (!regular)
        return FAIL(error, IO, "cannot read: it is a folder, pipe or device, not a file");
    return *bytes != MAP_FAILED || FAIL(error, IO, "cannot map: %s", strerror(cause));
}

plate *open_plate_file(const char *path, bool lines_only, burin_error *error) {
    void *bytes;
    size_t size;
    bool mapped = map_file(path, &bytes, &size, error);
    plate *opened = mapped ? open_bytes(bytes, size, lines_only, error) : NULL;
    if (opened) {
        opened->owns_mapping = true;
        return opened;
    }
    if (mapped && size)
        munmap(bytes, size);
    error_prefix(error, "%s", path);
    return NULL;
}

burin_plate *burin_open(const char *path, burin_error *error) {
    return open_plate_file(path, false, error);
}
#endif

void burin_close(burin_plate *plate) {
    if (!plate)
        return;
#ifndef __wasm__
    if (plate->owns_mapping)
        munmap((void *)plate->file, plate->file_size);
#endif
    arena_free(&plate->memory);
    free(plate);
}

int burin_part_count(const burin_plate *plate) {
    return (int)plate->parts.count;
}

const char *burin_part_name(const burin_plate *plate, int part) {
    return part >= 0 && part < burin_part_count(plate) ? plate_text(plate, plate->parts.items[part].name) : NULL;
}
