#include "tools/base/report.h"

#include "format/base/fail.h"

#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

/* There is one terminal, so the whole process shares this. */
static struct {
    pthread_mutex_t lock;
    const char *stage;
    bool started, showing;
} progress = {.lock = PTHREAD_MUTEX_INITIALIZER};

static void wipe(void) {
    if (progress.showing)
        fputs("\r\033[K", stderr);
    progress.showing = false;
}

void report(const char *format, ...) {
    burin_error line;
    char text[sizeof line.message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    error_set(&line, BURIN_ERROR_DATA, "%s", text);
    pthread_mutex_lock(&progress.lock);
    wipe();
    fprintf(stderr, "burin: %s\n", line.message);
    pthread_mutex_unlock(&progress.lock);
}

static void *show_progress(void *unused) {
    const struct timespec half_second = {0, 500000000};
    for (unsigned ticks = 1; ticks; ticks++) {
        nanosleep(&half_second, NULL);
        pthread_mutex_lock(&progress.lock);
        if (progress.stage) {
            fprintf(stderr, "\r\033[Kburin: %s (%u s)", progress.stage, ticks / 2);
            progress.showing = true;
        }
        pthread_mutex_unlock(&progress.lock);
    }
    return unused;
}

void report_stage(const char *stage) {
    pthread_mutex_lock(&progress.lock);
    progress.stage = stage;
    if (!stage)
        wipe();
    pthread_t thread;
    if (stage && !progress.started && isatty(STDERR_FILENO) && pthread_create(&thread, NULL, show_progress, NULL) == 0)
        pthread_detach(thread);
    progress.started |= stage != NULL;
    pthread_mutex_unlock(&progress.lock);
}
