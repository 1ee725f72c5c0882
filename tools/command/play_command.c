/* burin play: keeps a plate up to date for burin-play, which opens it again whenever it changes. Files are watched by
 * name, a few times a second, which works for editors that save by renaming and on every kind of file system. */
#include "system/jobs.h"
#include "system/threads.h"
#include "tools/base/files.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/command/play.h"

#include <string.h>

/* In milliseconds. A file must stay the same from one look to the next, so that a save is over before it is read. */
enum { LOOK_INTERVAL = 100, FIRST_LOOK_INTERVAL = 10 };
/* In seconds: a build that takes longer says so in the window. */
#define NOTICEABLE_TIME 0.7

typedef struct {
    const char *path;
    file_facts facts;
} watched_file;

typedef struct {
    arena *memory;
    play_files files;
    const char *notice;
    ARRAY(watched_file) watched;
    job build, player;
    int64_t build_stamp; /* when the build began, by the clock of files */
    double notice_time;  /* when to say that it is under way */
    bool is_stale;
} session;

/* A file that is new to the list may have been saved while the build was reading it. */
static void watch(session *s, const char *path) {
    for (size_t i = 0; i < s->watched.count; i++)
        if (strcmp(s->watched.items[i].path, path) == 0)
            return;
    file_facts facts = facts_of_file(path);
    PUSH(s->memory, s->watched, (watched_file){format_text(s->memory, "%s", path), facts});
    s->is_stale |= s->build_stamp && facts.changed >= s->build_stamp;
}

static bool has_any_file_changed(session *s) {
    bool changed = false;
    for (size_t i = 0; i < s->watched.count; i++) {
        watched_file *file = &s->watched.items[i];
        file_facts now = facts_of_file(file->path);
        changed |= (now.exists || file->facts.exists) && !is_unchanged(now, file->facts);
        file->facts = now;
    }
    return changed;
}

static void show_notice(const session *s, const char *text) {
    write_file(s->notice, text, strlen(text), NULL);
}

static bool start_build(session *s, burin_error *error) {
    stop_job(&s->build);
    if (!write_file(s->files.failure, "", 0, error))
        return false;
    s->is_stale = false;
    s->build_stamp = facts_of_file(s->files.failure).changed;
    s->notice_time = seconds_now() + NOTICEABLE_TIME;
    int cause = start_job(&s->build, build_for_player, &s->files);
    return !cause || FAIL(error, IO, "cannot start compiling: %s", system_message(cause));
}

/* Tells the player, and yields the build's own result. */
static bool finish_build(session *s, child_ending ending, burin_error *error) {
    arena scratch = tool_arena();
    file_bytes file = {0};
    if (read_file(&scratch, s->files.sources, SIZE_MAX, &file, NULL))
        for (const char *name = file.bytes; name < file.bytes + file.size; name += strlen(name) + 1)
            watch(s, name);
    bool built = !ending.signal && ending.status == 0;
    if (!built && read_file(&scratch, s->files.failure, SIZE_MAX, &file, NULL) && file.size) {
        error_set(error, ending.status == 2 ? BURIN_ERROR_SETTING : BURIN_ERROR_DATA, "%s", file.bytes);
        write_file(s->notice, file.bytes, file.size, NULL);
    } else {
        error_set(error, BURIN_ERROR_DATA, "%s: compiling stopped: %s", s->files.call->inputs.items[0],
                  ending.signal ? ending.signal : "see the terminal");
        show_notice(s, built ? "" : error->message);
    }
    arena_free(&scratch);
    return built;
}

static bool build_first(session *s, burin_error *error) {
    const invocation *call = s->files.call;
    child_ending ending;
    for (size_t i = 0; i < call->inputs.count; i++)
        watch(s, call->inputs.items[i]);
    for (size_t i = 0; i < call->styling.files.count; i++)
        watch(s, call->styling.files.items[i]);
    if (!start_build(s, error))
        return false;
    while (!has_ended(&s->build, &ending))
        if (is_interrupted())
            return false;
        else
            sleep_milliseconds(FIRST_LOOK_INTERVAL);
    return finish_build(s, ending, error);
}

static bool start_player(session *s, const char *program, burin_error *error) {
    const option_values *given = &s->files.call->given;
    const char *arguments[8] = {program, s->files.plate, "--notice", s->notice};
    size_t count = 4;
    if (given->view)
        arguments[count++] = format_text(s->memory, "--view=%s", given->view);
    if (given->verbose)
        arguments[count] = "--verbose";
    int cause = start_program(&s->player, arguments);
    return !cause || FAIL(error, IO, "%s: cannot start: %s", program, system_message(cause));
}

/* A failure is told, and the last picture stays. */
static void keep_up(session *s) {
    burin_error error;
    child_ending ending;
    if (has_any_file_changed(s)) {
        s->is_stale = true;
        stop_job(&s->build);
    } else if ((s->is_stale && !start_build(s, &error)) ||
               (has_ended(&s->build, &ending) && !finish_build(s, ending, &error))) {
        report("%s", error.message);
    }
    if (s->build.id && seconds_now() > s->notice_time) {
        s->notice_time = INFINITY;
        show_notice(s, "compiling...");
    }
}

static bool watch_while_playing(session *s, burin_error *error) {
    child_ending ending;
    for (; !has_ended(&s->player, &ending); sleep_milliseconds(LOOK_INTERVAL)) {
        if (is_interrupted())
            return false;
        keep_up(s);
    }
    if (ending.signal)
        return FAIL(error, IO, "burin-play stopped: %s", ending.signal);
    if (ending.status)
        error_set(error, ending.status == 2 ? BURIN_ERROR_SETTING : BURIN_ERROR_GL, "burin-play could not show %s",
                  s->files.call->inputs.items[0]);
    return ending.status == 0;
}

bool run_play(invocation *call, burin_error *error) {
    arena *memory = &call->memory;
    const char *program = path_beside(memory, own_program_path(memory), "burin-play");
    if (!can_run(program))
        return FAIL(error, IO, "play needs burin-play beside burin: install libglfw3-dev and build Burin again");
    char folder[MAX_PATH_SIZE];
    note_interruptions();
    int cause = make_scratch_folder(folder);
    if (cause)
        return FAIL(error, IO, "%s: cannot make a scratch folder: %s", folder, system_message(cause));
    session s = {.memory = memory,
                 .files = {call, format_text(memory, "%s/%s.plate", folder, path_stem(memory, call->inputs.items[0])),
                           format_text(memory, "%s/failure", folder), format_text(memory, "%s/sources", folder)},
                 .notice = format_text(memory, "%s/notice", folder)};
    bool played = build_first(&s, error) && start_player(&s, program, error) && watch_while_playing(&s, error);
    stop_job(&s.build);
    stop_job(&s.player);
    remove_scratch_folder(folder);
    obey_interruption();
    return played;
}
