/* This process, and the helper programs that it runs. */
#ifndef BURIN_SYSTEM_PROCESS_H
#define BURIN_SYSTEM_PROCESS_H

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Leaves "" if the system does not tell. */
void find_own_program(char *path, size_t size);
bool can_run(const char *path);
bool errors_go_to_terminal(void);
/* On a clock that never goes back. */
double seconds_now(void);
/* Runs no exit handlers, which other threads may still need. */
void exit_at_once(int status) __attribute__((noreturn));

typedef struct {
    long id;
    int reply;
    double deadline; /* as seconds_now; the caller's to set */
    bool is_late;
} child_process;

typedef struct {
    int status;         /* 127 if it could not be loaded */
    const char *signal; /* what ended it, or NULL if it ended by itself */
} child_ending;

/* From what waitpid gives. */
child_ending ending_of(int status);

/* Starts `arguments[0]` with no standard streams, but one to reply on. Returns 0 or a value of errno. */
int start_child(child_process *child, const char *const *arguments);
/* Fills `size` bytes from its reply. False at the end of that, or at the deadline. */
bool read_from_child(child_process *child, void *bytes, size_t size);
/* Ends it, if it still runs. */
child_ending stop_child(const child_process *child);

/* The child's side. The stream is NULL in a program that was not started so. */
void end_with_parent(void);
FILE *open_reply_stream(void);

#endif
