/* The plate that the player shows, and what happens when its file changes. */
#include "runtime/player/player.h"

#include <stdio.h>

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
    burin_figure_destroy(p->figure);
    burin_figure_destroy(p->orphan);
    burin_close(p->source);
    p->drawer = NULL;
    p->figure = p->orphan = NULL;
    p->source = NULL;
}

static void copy_rule(const rule *live, burin_figure *fresh) {
    char address[2048];
    const char *scope = live->scope == SCOPE_PART ? "part" : live->scope == SCOPE_MATERIAL ? "material" : "view";
    snprintf(address, sizeof address, "%s %s.%s", scope, live->target, live->key->name);
    burin_set(fresh, live->scope == SCOPE_ALL ? live->key->name : address, live->text, NULL);
}

void copy_live_rules(const burin_figure *old, burin_figure *fresh) {
    for (size_t i = 0; i < old->rules.count; i++)
        if (old->rules.items[i].live)
            copy_rule(&old->rules.items[i], fresh);
}

static bool aim_alike(const style *a, const style *b) {
    for (const style_key *key = style_keys; key < style_keys + KEY_COUNT; key++)
        if (key->flags & AIMS && memcmp((const char *)a + key->field, (const char *)b + key->field,
                                        key->type == TYPE_VECTOR ? sizeof(vec3) : sizeof(double)) != 0)
            return false;
    return true;
}

/* Reads only the old figure's own memory, never its plate, whose bytes may be gone. An author who has changed the
 * view's own camera wants to see that. */
static void carry_view_over(const player *p, const burin_figure *old, burin_figure *fresh) {
    if (old->view[0])
        burin_show_view(fresh, old->view, NULL);
    copy_live_rules(old, fresh);
    if (old->aim_is_stale || !figure_update(fresh, NULL) || !aim_alike(&old->settings, &fresh->settings))
        return;
    camera kept = old->goal;
    kept.pivot = add(kept.pivot, sub(p->origin, fresh->source->summary.items->origin));
    /* A model of another size or place needs a new fit. */
    double ratio = box_diagonal(old->bounds) / box_diagonal(fresh->bounds);
    fresh->fit_is_stale =
        ratio < 0.67 || ratio > 1.5 || distance(kept.pivot, fresh->goal.pivot) > box_diagonal(fresh->bounds) / 2;
    /* So do marks and a new explosion, unless the user has chosen what to look at. */
    fresh->fit_is_stale |= !p->is_framed_by_hand &&
                           (old->frame || fresh->frame || old->settings.view_explode != fresh->settings.view_explode);
    fresh->goal = kept;
}

bool open_plate(player *p, const char *path, bool keeps_view, burin_error *error) {
    file_facts file = facts_of_file(path);
    plate *source = open_safely(path, error);
    burin_figure *figure = source ? burin_figure_create(source, error) : NULL;
    renderer *drawer = figure ? burin_renderer_create(figure, glfwGetProcAddress, error) : NULL;
    if (!drawer) {
        burin_figure_destroy(figure);
        burin_close(source);
        return false;
    }
    burin_set_size(figure, p->framebuffer_width, p->framebuffer_height, p->figure ? p->figure->pixel_ratio : 1);
    if (keeps_view && (p->figure || p->orphan))
        carry_view_over(p, p->figure ? p->figure : p->orphan, figure);
    close_plate(p);
    if (path != p->path)
        snprintf(p->path, sizeof p->path, "%s", path);
    p->file = file;
    p->outlived_file = false;
    p->is_framed_by_hand &= keeps_view;
    p->retry_wait = 0;
    p->origin = source->summary.items->origin;
    p->source = source;
    p->figure = figure;
    p->drawer = drawer;
    say(p, "%s", "");
    return true;
}

/* A write stamps the file before its bytes arrive, so one that failed may become sound with no further sign. It is
 * tried again, ever less often. */
void watch_file(player *p) {
    file_facts now = facts_of_file(p->path);
    burin_error error;
    if (!now.exists)
        return;
    bool same_file = are_one_file(now, p->file);
    bool unchanged = is_unchanged(now, p->file);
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
    if (same_file && !p->outlived_file && p->figure) {
        burin_figure *kept = p->figure;
        p->figure = NULL;
        close_plate(p);
        p->orphan = kept;
    }
    p->outlived_file |= !same_file;
    p->file = now;
    say(p, "%s", error.message);
}

bool is_ready(player *p) {
    watch_file(p);
    return p->figure && figure_update(p->figure, NULL);
}
