/* The plate that the player shows, and what happens when its file changes. */
#include "runtime/player/player.h"

#include <signal.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

/* A file that is cut short under a mapping faults on the next read. Zeros carry the frame through, and the watch then
 * sees the change. */
static void on_bus_error(int signal_number, siginfo_t *info, void *unused) {
    (void)unused;
    size_t page_size = (size_t)getpagesize();
    char *page = (char *)info->si_addr - (uintptr_t)info->si_addr % page_size;
    if (info->si_code != BUS_ADRERR ||
        mmap(page, page_size, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) == MAP_FAILED)
        _exit(128 + signal_number);
}

void survive_truncation(void) {
    sigaction(SIGBUS, &(struct sigaction){.sa_sigaction = on_bus_error, .sa_flags = SA_SIGINFO}, NULL);
}

/* Another program may write into the file at any moment, and an index that changed would lead anywhere. The bulk of a
 * plate is coordinates and pixels, which are safe whatever their bytes, and those stay in the mapping. */
static bool copy_indices(plate *source, burin_error *error) {
    for (int i = 0; i < SECTION_TYPES; i++) {
        const section_type *type = &section_types[i];
        byte_array records = section_get(source, type);
        bool is_bulk = i == SECTION_vertices || i == SECTION_bin_blocks || i == SECTION_strokes || i == SECTION_pixels;
        if (!is_bulk && type->layouts & IN_MAPPED &&
            (uintptr_t)records.items - (uintptr_t)source->file < source->file_size)
            section_set(source, type, arena_copy(&source->memory, records.items, records.count, type->record_size),
                        records.count);
    }
    return source->memory.exhausted ? FAIL_MEMORY(error) : plate_validate(source, error);
}

static plate *open_safely(const char *path, burin_error *error) {
    plate *source = burin_open(path, error);
    if (!source || copy_indices(source, error))
        return source;
    error_prefix(error, "%s", path);
    burin_close(source);
    return NULL;
}

void close_plate(player *p) {
    burin_renderer_destroy(p->drawer);
    burin_figure_destroy(p->shown);
    burin_figure_destroy(p->orphan);
    burin_close(p->source);
    p->drawer = NULL;
    p->shown = p->orphan = NULL;
    p->source = NULL;
}

static void copy_rule(const rule *live, figure *fresh) {
    char address[2048];
    const char *scope = live->scope == SCOPE_PART ? "part" : live->scope == SCOPE_MATERIAL ? "material" : "view";
    snprintf(address, sizeof address, "%s %s.%s", scope, live->target, live->key->name);
    burin_set(fresh, live->scope == SCOPE_ALL ? live->key->name : address, live->text, NULL);
}

/* Reads only the old figure's own memory, never its plate, whose bytes may be gone. */
static void carry_view_over(const figure *old, vec3 old_origin, figure *fresh) {
    if (old->view[0])
        burin_show_view(fresh, old->view, NULL);
    for (size_t i = 0; i < old->rules.count; i++)
        if (old->rules.items[i].live)
            copy_rule(&old->rules.items[i], fresh);
    if (old->aim_is_stale || !figure_update(fresh, NULL))
        return;
    camera kept = old->goal;
    kept.pivot = add(kept.pivot, sub(old_origin, fresh->source->summary.items->origin));
    /* A model of another size or place needs a new fit. */
    double ratio = box_diagonal(old->bounds) / box_diagonal(fresh->bounds);
    fresh->fit_is_stale =
        ratio < 0.67 || ratio > 1.5 || distance(kept.pivot, fresh->goal.pivot) > box_diagonal(fresh->bounds) / 2;
    fresh->goal = kept;
}

bool open_plate(player *p, const char *path, bool keeps_view, burin_error *error) {
    struct stat file = {0};
    stat(path, &file);
    plate *source = open_safely(path, error);
    figure *shown = source ? burin_figure_create(source, error) : NULL;
    renderer *drawer = shown ? burin_renderer_create(shown, glfwGetProcAddress, error) : NULL;
    if (!drawer) {
        burin_figure_destroy(shown);
        burin_close(source);
        return false;
    }
    if (keeps_view && (p->shown || p->orphan))
        carry_view_over(p->shown ? p->shown : p->orphan, p->origin, shown);
    close_plate(p);
    if (path != p->path)
        snprintf(p->path, sizeof p->path, "%s", path);
    p->file = file;
    p->outlived_file = false;
    p->retry_wait = 0;
    p->origin = source->summary.items->origin;
    p->source = source;
    p->shown = shown;
    p->drawer = drawer;
    p->message[0] = 0;
    p->needs_frame = true;
    return true;
}

/* A write stamps the file before its bytes arrive, so one that failed may become sound with no further sign. It is
 * tried again, ever less often. */
void watch_file(player *p) {
    struct stat now;
    burin_error error;
    if (stat(p->path, &now) != 0)
        return;
    bool same_file = now.st_ino == p->file.st_ino && now.st_dev == p->file.st_dev;
    bool unchanged = same_file && now.st_size == p->file.st_size && now.st_ctim.tv_sec == p->file.st_ctim.tv_sec &&
                     now.st_ctim.tv_nsec == p->file.st_ctim.tv_nsec;
    if (unchanged && (p->retry_wait == 0 || glfwGetTime() < p->retry_time))
        return;
    if (open_plate(p, p->path, true, &error))
        return;
    p->retry_wait = unchanged ? 2 * p->retry_wait : WATCH_INTERVAL;
    p->retry_time = glfwGetTime() + p->retry_wait;
    if (unchanged)
        return;
    /* After a rename the old mapping is still whole. After a write in place, it is no longer the plate that was opened.
     */
    if (same_file && !p->outlived_file && p->shown) {
        figure *kept = p->shown;
        p->shown = NULL;
        close_plate(p);
        p->orphan = kept;
    }
    p->outlived_file |= !same_file;
    p->file = now;
    say(p, "%s", error.message);
}

bool is_ready(player *p) {
    watch_file(p);
    return p->shown && figure_update(p->shown, NULL);
}
