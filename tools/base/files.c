#include "tools/base/files.h"

#include "tools/base/text.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool read_file(arena *memory, const char *path, size_t limit, file_bytes *file, burin_error *error) {
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NONBLOCK);
    if (descriptor < 0)
        return FAIL(error, IO, "%s: cannot open: %s", path, strerror(errno));
    struct stat status;
    if (fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
        close(descriptor);
        return FAIL(error, IO, "%s: cannot read: it is a folder, pipe or device, not a file", path);
    }
    size_t wanted = (size_t)status.st_size < limit ? (size_t)status.st_size : limit;
    char *bytes = TAKE(memory, char, wanted + 1);
    size_t size = 0;
    ssize_t got = 1;
    while (size < wanted && (got = read(descriptor, bytes + size, wanted - size)) > 0)
        size += (size_t)got;
    int cause = errno;
    close(descriptor);
    if (got < 0)
        return FAIL(error, IO, "%s: byte %zu: cannot read: %s", path, size, strerror(cause));
    bytes[size] = 0;
    *file = (file_bytes){bytes, size};
    return true;
}

static bool write_all(int descriptor, const file_span *spans, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (size_t done = 0; done < spans[i].size;) {
            ssize_t written = write(descriptor, (const char *)spans[i].bytes + done, spans[i].size - done);
            if (written < 0 && errno != EINTR)
                return false;
            done += written > 0 ? (size_t)written : 0;
        }
    }
    return true;
}

static bool write_and_close(int descriptor, const file_span *spans, size_t count) {
    if (descriptor < 0)
        return false;
    bool written = write_all(descriptor, spans, count);
    int cause = errno;
    bool closed = close(descriptor) == 0;
    if (!written)
        errno = cause;
    return written && closed;
}

/* An unnamed file gets its name only when it is whole, so a kill leaves nothing behind. Not every system has them. */
static int write_unnamed(const char *folder, const char *temporary, const file_span *spans, size_t count) {
    int descriptor = open(folder, O_TMPFILE | O_WRONLY | O_CLOEXEC, 0666);
    if (descriptor < 0)
        return ENOTSUP;
    char self[64];
    snprintf(self, sizeof self, "/proc/self/fd/%d", descriptor);
    int cause = write_all(descriptor, spans, count) ? 0 : errno;
    if (!cause && linkat(AT_FDCWD, self, AT_FDCWD, temporary, AT_SYMLINK_FOLLOW) != 0)
        cause = ENOTSUP;
    return close(descriptor) != 0 && !cause ? errno : cause;
}

static bool replace_file(const char *path, const struct stat *old, const file_span *spans, size_t count) {
    char folder[PATH_MAX];
    char temporary[PATH_MAX + 32];
    snprintf(folder, sizeof folder, "%.*s.", (int)(path_name(path) - path), path);
    snprintf(temporary, sizeof temporary, "%sburin-%ld.tmp", folder, (long)getpid());
    unlink(temporary);
    int cause = write_unnamed(folder, temporary, spans, count);
    if (cause == ENOTSUP)
        cause =
            write_and_close(open(temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666), spans, count) ? 0 : errno;
    if (!cause && old)
        chmod(temporary, old->st_mode & 0777);
    if (!cause && rename(temporary, path) == 0)
        return true;
    cause = cause ? cause : errno;
    unlink(temporary);
    errno = cause;
    return false;
}

bool write_spans(const char *path, const file_span *spans, size_t count, burin_error *error) {
    struct stat old;
    char target[PATH_MAX];
    bool exists = stat(path, &old) == 0;
    bool written;
    if (strcmp(path, "-") == 0)
        written = write_all(STDOUT_FILENO, spans, count);
    else if (exists && !S_ISREG(old.st_mode))
        written = write_and_close(open(path, O_WRONLY | O_CLOEXEC), spans, count);
    else
        written = replace_file(exists && realpath(path, target) ? target : path, exists ? &old : NULL, spans, count);
    return written ||
           FAIL(error, IO, "%s: cannot write: %s", strcmp(path, "-") == 0 ? "standard output" : path, strerror(errno));
}

bool write_file(const char *path, const void *bytes, size_t size, burin_error *error) {
    return write_spans(path, &(file_span){bytes, size}, 1, error);
}

size_t file_size(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? (size_t)status.st_size : 0;
}

bool is_same_file(const char *a, const char *b) {
    struct stat first;
    struct stat second;
    return stat(a, &first) == 0 && stat(b, &second) == 0 && first.st_dev == second.st_dev &&
           first.st_ino == second.st_ino;
}

char *own_program_path(arena *memory) {
    char path[PATH_MAX];
    ssize_t size = readlink("/proc/self/exe", path, sizeof path);
    return arena_text(memory, path, size > 0 ? (size_t)size : 0);
}

const char *path_name(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

const char *path_extension(const char *path) {
    const char *dot = strrchr(path_name(path), '.');
    return dot ? dot + 1 : "";
}

char *path_stem(arena *memory, const char *path) {
    const char *name = path_name(path);
    const char *dot = strrchr(name, '.');
    return decode_name(memory, name, dot && dot > name ? (size_t)(dot - name) : strlen(name));
}

char *path_beside(arena *memory, const char *path, const char *name) {
    return format_text(memory, "%.*s%s", name[0] == '/' ? 0 : (int)(path_name(path) - path), path, name);
}
