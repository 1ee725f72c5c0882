/* Files and folders. A function that returns an int gives 0, or the cause of its failure for system_message. */
#ifndef BURIN_SYSTEM_FILES_H
#define BURIN_SYSTEM_FILES_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { MAX_PATH_SIZE = 4096 };
/* A cause beside the values of errno: the path names a folder, pipe or device. */
enum { NOT_A_FILE = -1 };

const char *system_message(int cause);

typedef struct {
    bool exists, is_regular;
    size_t size;
    uint64_t device, inode;
    int64_t changed; /* in nanoseconds */
} file_facts;

/* All zeros if the system does not tell. */
file_facts facts_of_file(const char *path);

static inline bool file_exists(const char *path) {
    return facts_of_file(path).exists;
}
static inline bool are_one_file(file_facts a, file_facts b) {
    return a.exists && b.exists && a.device == b.device && a.inode == b.inode;
}
static inline bool is_unchanged(file_facts now, file_facts before) {
    return are_one_file(now, before) && now.size == before.size && now.changed == before.changed;
}

typedef struct {
    int handle;
    size_t size;
} input_file;

/* Never waits, whatever the path names. */
int open_input_file(const char *path, input_file *file);
/* Reads until `wanted` bytes or the end, and sets `got` also after a failure. */
int read_input_file(input_file file, void *bytes, size_t wanted, size_t *got);
/* The mapping outlives the open file. That of an empty file is NULL. */
int map_input_file(input_file file, void **bytes);
void close_input_file(input_file file);
void unmap_file(const void *bytes, size_t size);
/* From now on, a mapped file that is cut short reads as zeros instead of ending the process. */
void survive_truncation(void);

typedef struct {
    const void *bytes;
    size_t size;
} file_span;

/* A regular file at `path` is replaced only once the new one is whole. "-" is standard output. */
int store_file(const char *path, const file_span *spans, size_t count);
/* From now on, a write that passes a limit on size fails like any other instead of ending the process. */
void survive_size_limits(void);

/* Calls `visit` with the name of each entry, in no order. */
void list_folder(const char *path, void (*visit)(void *context, const char *name), void *context);

#endif
