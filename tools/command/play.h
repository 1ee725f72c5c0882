/* burin play: what the watching process and its builds share. They meet in a scratch folder. */
#ifndef BURIN_PLAY_H
#define BURIN_PLAY_H

#include "tools/command/command.h"

typedef struct {
    const invocation *call;
    const char *plate;   /* what the player shows */
    const char *failure; /* after a failed build: a notice for the player */
    const char *sources; /* after any build: the names of the files that it read, each ended by a zero byte */
} play_files;

/* Reads the command line afresh, and all the files that it names. Returns an exit status. */
int build_for_player(void *files);

#endif
