/* A library to preload, which makes one thing go wrong. FAIL_ALLOCATION=N refuses the Nth allocation after the program
 * starts, and says so on standard output. FAIL_WRITE=full or =kill strikes at the third write to a file. */
#include <errno.h>
#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <unistd.h>

#define EXPORTED __attribute__((visibility("default")))

void *system_malloc(size_t size) __asm__("__libc_malloc");
void *system_calloc(size_t count, size_t size) __asm__("__libc_calloc");
void *system_realloc(void *block, size_t size) __asm__("__libc_realloc");

static _Atomic long allocations_left;

__attribute__((constructor)) static void start_counting(void) {
    const char *setting = getenv("FAIL_ALLOCATION");
    allocations_left = setting ? strtol(setting, NULL, 10) : 0;
}

static bool refuses(void) {
    if (--allocations_left != 0)
        return false;
    syscall(SYS_write, STDOUT_FILENO, "refused\n", 8);
    errno = ENOMEM;
    return true;
}

EXPORTED void *malloc(size_t size) {
    return refuses() ? NULL : system_malloc(size);
}

EXPORTED void *calloc(size_t nmemb, size_t size) {
    return refuses() ? NULL : system_calloc(nmemb, size);
}

EXPORTED void *realloc(void *ptr, size_t size) {
    return refuses() ? NULL : system_realloc(ptr, size);
}

EXPORTED ssize_t write(int fd, const void *buf, size_t n) {
    static int writes;
    const char *fault = getenv("FAIL_WRITE");
    if (!fault || fd <= STDERR_FILENO || ++writes < 3)
        return syscall(SYS_write, fd, buf, n);
    if (fault[0] == 'k')
        raise(SIGKILL);
    errno = ENOSPC;
    return -1;
}
