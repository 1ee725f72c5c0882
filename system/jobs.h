/* Work that runs beside this process for a long time, on its standard streams, and ends with it at the latest. */
#ifndef BURIN_SYSTEM_JOBS_H
#define BURIN_SYSTEM_JOBS_H

#include "system/files.h"
#include "system/process.h"

/* All zeros is no job. */
typedef struct {
    long id;
} job;

/* Runs `work`, which gives the exit status, in a copy of this process. That must have only one thread. Both return 0 or
 * a value of errno. */
int start_job(job *started, int (*work)(void *context), void *context);
int start_program(job *started, const char *const *arguments);
/* Never waits. Once it is true, there is no job any more. */
bool has_ended(job *running, child_ending *ending);
void stop_job(job *running);

/* From now on Ctrl-C, or a request to end, is only noted. */
void note_interruptions(void);
bool is_interrupted(void);
/* Ends this process as the interruption would have. Returns if there was none. */
void obey_interruption(void);

/* Makes a new folder for this user alone. Returns 0 or a value of errno. */
int make_scratch_folder(char path[MAX_PATH_SIZE]);
/* With the files in it. */
void remove_scratch_folder(const char *path);

#endif
