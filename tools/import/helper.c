#include "tools/import/helper.h"

#include "tools/base/files.h"
#include "tools/base/memory.h"
#include "tools/import/helper_reply.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

typedef struct {
    const char *program, *library, *reads, *packages;
    double seconds, seconds_per_megabyte;
} helper_kind;

static const helper_kind assimp = {"burin-import-assimp",          "Assimp", "this format",
                                   "libassimp-dev and libstb-dev", 20,       2};
static const helper_kind opencascade = {"burin-import-step",         "OpenCASCADE", "STEP and IGES",
                                        "libocct-data-exchange-dev", 120,           30};

typedef struct {
    const helper_kind *kind;
    pid_t process;
    int pipe;
    double seconds, deadline;
    bool late;
} helper;

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

/* Helpers lie beside the running program, or in the folder that BURIN_HELPERS names. */
static void find_program(const char *name, char *path, size_t size) {
    arena scratch = tool_arena();
    const char *folder = getenv("BURIN_HELPERS");
    if (folder)
        snprintf(path, size, "%s/%s", folder, name);
    else
        snprintf(path, size, "%s", path_beside(&scratch, own_program_path(&scratch), name));
    arena_free(&scratch);
}

static int spawn(helper *child, char *const *arguments, int reply) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return cause;
    cause = posix_spawn_file_actions_adddup2(&actions, reply, REPLY_DESCRIPTOR);
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO && !cause; descriptor++)
        cause = posix_spawn_file_actions_addopen(&actions, descriptor, "/dev/null", O_RDWR, 0);
    if (!cause)
        cause = posix_spawn(&child->process, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

static bool start(helper *child, const char *path, const char *format, const import_options *options,
                  burin_error *error) {
    const helper_kind *kind = child->kind;
    char program[PATH_MAX + 32];
    char tolerance[32];
    find_program(kind->program, program, sizeof program);
    snprintf(tolerance, sizeof tolerance, "%.17g", options->tolerance);
    if (access(program, X_OK) != 0)
        return FAIL(error, IO,
                    "reading %s needs the helper program %s, which is missing: install %s and build Burin again",
                    kind->reads, program, kind->packages);
    int ends[2];
    if (pipe2(ends, O_CLOEXEC) != 0)
        return FAIL(error, IO, "cannot run %s: %s", program, strerror(errno));
    fcntl(ends[0], F_SETPIPE_SZ, 1 << 20);
    int cause = spawn(child, (char *const[]){program, (char *)path, (char *)format, tolerance, NULL}, ends[1]);
    close(ends[1]);
    if (cause) {
        close(ends[0]);
        return FAIL(error, IO, "cannot run %s: %s", program, strerror(cause));
    }
    double megabytes = (double)file_size(path) / 1e6;
    child->pipe = ends[0];
    child->seconds = options->timeout > 0 ? options->timeout : kind->seconds + kind->seconds_per_megabyte * megabytes;
    child->deadline = now() + child->seconds;
    return true;
}

static bool read_reply(void *context, void *bytes, size_t size) {
    helper *child = context;
    for (size_t done = 0; done < size;) {
        int ready =
            poll(&(struct pollfd){child->pipe, POLLIN, 0}, 1, (int)clamp((child->deadline - now()) * 1000, 0, INT_MAX));
        child->late = ready == 0;
        ssize_t got = ready > 0 ? read(child->pipe, (char *)bytes + done, size - done) : ready;
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

static bool finish(const helper *child, bool received, burin_error *error) {
    int status = 0;
    kill(child->process, SIGKILL);
    close(child->pipe);
    waitpid(child->process, &status, 0);
    const char *library = child->kind->library;
    if (received || error->message[0])
        return received;
    if (child->late)
        return FAIL(error, DATA,
                    "%s did not finish reading it in %.3g s; the file may be damaged, or --set import.timeout=SECONDS "
                    "allows longer",
                    library, child->seconds);
    if (WIFSIGNALED(status))
        return FAIL(error, DATA, "%s crashed on it (%s); the file is probably damaged", library,
                    strsignal(WTERMSIG(status)));
    if (WEXITSTATUS(status) == 127)
        return FAIL(error, IO, "%s cannot start: install %s", child->kind->program, child->kind->packages);
    return FAIL(error, DATA, "%s gave up on it with exit status %d; the file is probably damaged", library,
                WEXITSTATUS(status));
}

static bool read_model(const helper_kind *kind, const char *path, const char *format, const import_options *options,
                       model *target, burin_error *error) {
    helper child = {.kind = kind};
    return start(&child, path, format, options, error) &&
           finish(&child, receive_model((reply_source){read_reply, &child}, target, error), error);
}

bool read_with_assimp(const char *path, const char *format, const import_options *options, model *target,
                      burin_error *error) {
    return read_model(&assimp, path, format, options, target, error);
}

bool read_with_opencascade(const char *path, const char *format, const import_options *options, model *target,
                           burin_error *error) {
    return read_model(&opencascade, path, format, options, target, error);
}

bool read_image(const char *path, arena *memory, bitmap *image, burin_error *error) {
    helper child = {.kind = &assimp};
    return (start(&child, path, "image", &(import_options){0}, error) &&
            finish(&child, receive_image((reply_source){read_reply, &child}, memory, image, error), error)) ||
           FAIL_AT(error, "%s", path);
}
