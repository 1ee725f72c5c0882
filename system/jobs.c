#include "system/jobs.h"

#include "system/hand_over.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static volatile sig_atomic_t interruption;

static void on_interruption(int number) {
    interruption = number;
}

/* A signal that was ignored when the program started, as under nohup, stays so. */
static void handle_interruptions(void (*handler)(int)) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < sizeof numbers / sizeof *numbers; i++)
        if (signal(numbers[i], handler) == SIG_IGN)
            signal(numbers[i], SIG_IGN);
}

void note_interruptions(void) {
    handle_interruptions(on_interruption);
}

bool is_interrupted(void) {
    return interruption != 0;
}

void obey_interruption(void) {
    handle_interruptions(SIG_DFL);
    if (interruption)
        raise(interruption);
}

int start_job(job *started, int (*work)(void *context), void *context) {
    pid_t id = fork();
    if (id == 0) {
        end_with_parent();
        handle_interruptions(SIG_DFL);
        exit_at_once(work(context));
    }
    started->id = id > 0 ? id : 0;
    return id > 0 ? 0 : errno;
}

static int become_program(void *arguments) {
    execv(*(char **)arguments, arguments);
    return CANNOT_START;
}

int start_program(job *started, const char *const *arguments) {
    return start_job(started, become_program, (void *)arguments);
}

bool has_ended(job *running, child_ending *ending) {
    int status = 0;
    if (!running->id || waitpid((pid_t)running->id, &status, WNOHANG) == 0)
        return false;
    running->id = 0;
    *ending = ending_of(status);
    return true;
}

void stop_job(job *running) {
    if (running->id) {
        kill((pid_t)running->id, SIGKILL);
        waitpid((pid_t)running->id, NULL, 0);
    }
    running->id = 0;
}

int make_scratch_folder(char path[MAX_PATH_SIZE]) {
    const char *parent = getenv("TMPDIR");
    snprintf(path, MAX_PATH_SIZE, "%s/burin-XXXXXX", parent && *parent ? parent : "/tmp");
    return mkdtemp(path) ? 0 : errno;
}

static void remove_entry(void *folder, const char *name) {
    char path[MAX_PATH_SIZE];
    snprintf(path, sizeof path, "%s/%s", (const char *)folder, name);
    unlink(path);
}

void remove_scratch_folder(const char *path) {
    list_folder(path, remove_entry, (void *)path);
    rmdir(path);
}
