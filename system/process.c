#include "system/process.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <spawn.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { REPLY_DESCRIPTOR = 3, PIPE_BYTES = 1 << 20 };

void find_own_program(char *path, size_t size) {
    ssize_t length = readlink("/proc/self/exe", path, size - 1);
    path[length > 0 ? length : 0] = 0;
}

bool can_run(const char *path) {
    return access(path, X_OK) == 0;
}

bool errors_go_to_terminal(void) {
    return isatty(STDERR_FILENO);
}

double seconds_now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + (double)time.tv_nsec * 1e-9;
}

void exit_at_once(int status) {
    _exit(status);
}

static int spawn(pid_t *id, const char *const *arguments, int reply) {
    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause)
        return cause;
    cause = posix_spawn_file_actions_adddup2(&actions, reply, REPLY_DESCRIPTOR);
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO && !cause; descriptor++)
        cause = posix_spawn_file_actions_addopen(&actions, descriptor, "/dev/null", O_RDWR, 0);
    if (!cause)
        cause = posix_spawn(id, arguments[0], &actions, NULL, (char *const *)arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause;
}

int start_child(child_process *child, const char *const *arguments) {
    int ends[2];
    pid_t id = 0;
    if (pipe2(ends, O_CLOEXEC) != 0)
        return errno;
    fcntl(ends[0], F_SETPIPE_SZ, PIPE_BYTES);
    int cause = spawn(&id, arguments, ends[1]);
    close(ends[1]);
    if (cause)
        close(ends[0]);
    *child = (child_process){.id = id, .reply = ends[0]};
    return cause;
}

bool read_from_child(child_process *child, void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        double wait = (child->deadline - seconds_now()) * 1000;
        int ready = poll(&(struct pollfd){child->reply, POLLIN, 0}, 1,
                         wait > INT_MAX ? INT_MAX
                         : wait > 0     ? (int)wait
                                        : 0);
        child->is_late = ready == 0;
        ssize_t got = ready > 0 ? read(child->reply, (char *)bytes + done, size - done) : ready;
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        done += got > 0 ? (size_t)got : 0;
    }
    return true;
}

child_ending ending_of(int status) {
    return WIFSIGNALED(status) ? (child_ending){0, strsignal(WTERMSIG(status))}
                               : (child_ending){WEXITSTATUS(status), NULL};
}

child_ending stop_child(const child_process *child) {
    int status = 0;
    kill((pid_t)child->id, SIGKILL);
    close(child->reply);
    waitpid((pid_t)child->id, &status, 0);
    return ending_of(status);
}

void end_with_parent(void) {
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

FILE *open_reply_stream(void) {
    return fdopen(REPLY_DESCRIPTOR, "wb");
}
