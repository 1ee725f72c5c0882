/* A figure's life, and the calls that change its rules. */
#include "runtime/figure.h"

#include "runtime/silhouettes.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const char *find_view(const figure *shown, const char *name) {
    for (size_t i = shown->views.count; i-- > 0;)
        if (strcmp(shown->views.items[i], name) == 0)
            return shown->views.items[i];
    return NULL;
}

/* False without memory. */
static bool note_view(figure *shown, const rule *added) {
    if (added->scope != SCOPE_VIEW || find_view(shown, added->target))
        return true;
    const char *name = arena_text(&shown->memory, added->target, strlen(added->target));
    return name && APPEND(&shown->memory, shown->views, &name, 1);
}

static bool furnish(figure *shown) {
    const plate *source = shown->source;
    arena *memory = &shown->memory;
    uint32_t most_edges = 0;
    for (size_t i = 0; i < source->meshes.count; i++)
        if (source->meshes.items[i].bin_edges.count > most_edges)
            most_edges = source->meshes.items[i].bin_edges.count;
    shown->edge_numbers = TAKE(memory, uint32_t, silhouette_room(most_edges));
    shown->poses = TAKE_ZEROED(memory, pose, source->parts.count);
    if (!shown->poses || !load_rules(memory, source, &shown->rules))
        return false;
    for (size_t i = 0; i < shown->rules.count; i++)
        note_view(shown, &shown->rules.items[i]);
    for (uint32_t part = 0; part < source->parts.count; part++) {
        shown->poses[part].first_piece = (uint32_t)shown->pieces.count;
        for (uint32_t i = 0; source->parts.items[part].mesh != NONE && i < mesh_of(shown, part)->groups.count; i++)
            PUSH(memory, shown->pieces, (piece){.part = part});
    }
    return !memory->exhausted;
}

burin_figure *burin_figure_create(const burin_plate *plate, burin_error *error) {
    figure *shown = malloc(sizeof *shown);
    if (shown)
        *shown = (figure){.source = plate,
                          .view = "",
                          .width = 800,
                          .height = 600,
                          .pixel_ratio = 1,
                          .stale = true,
                          .aim_is_stale = true,
                          .selected = NONE,
                          .standard_from = {.x = NAN}};
    if (shown && furnish(shown))
        return shown;
    burin_figure_destroy(shown);
    (void)FAIL_MEMORY(error);
    return NULL;
}

void burin_figure_destroy(burin_figure *figure) {
    if (figure)
        arena_free(&figure->memory);
    free(figure);
}

void burin_set_size(burin_figure *figure, int width, int height, double pixel_ratio) {
    assert(width >= 0 && height >= 0 && pixel_ratio > 0);
    figure->width = width > 1 ? width : 1;
    figure->height = height > 1 ? height : 1;
    figure->pixel_ratio = pixel_ratio;
}

/* A live rule owns its text, and its target if it has a scope. */
static void release_rule(figure *shown, const rule *old) {
    arena_release(&shown->memory, (void *)old->text);
    if (old->scope != SCOPE_ALL)
        arena_release(&shown->memory, (void *)old->target);
}

static bool sets_the_same(const rule *old, const rule *other) {
    return old->key == other->key && old->scope == other->scope && strcmp(old->target, other->target) == 0;
}
static bool sets_the_view(const rule *old, const rule *unused) {
    (void)unused;
    return old->scope == SCOPE_ALL && old->key >= &style_keys[KEY_view_from];
}

static void drop_live_rules(figure *shown, bool (*is_dropped)(const rule *, const rule *), const rule *other) {
    size_t kept = 0;
    for (size_t i = 0; i < shown->rules.count; i++) {
        const rule *old = &shown->rules.items[i];
        if (old->live && is_dropped(old, other))
            release_rule(shown, old);
        else
            shown->rules.items[kept++] = *old;
    }
    shown->rules.count = kept;
    shown->stale = true;
}

static bool prepare_rule(figure *shown, rule *made, const char *value, burin_error *error) {
    if (made->key->flags & BAKED)
        return FAIL(error, SETTING, "%s is baked into the plate: compile the model again to change it",
                    made->key->name);
    if (!value)
        return true;
    made->text = arena_text(&shown->memory, value, strlen(value));
    if (!made->text || !RESERVE(&shown->memory, shown->rules, 1))
        return FAIL_MEMORY(error);
    return parse_value(made->key, made->text, &made->value, error) && (note_view(shown, made) || FAIL_MEMORY(error));
}

bool burin_set(burin_figure *figure, const char *key, const char *value, burin_error *error) {
    rule made = {.live = true};
    if (!resolve_address(&figure->memory, key, &made, error))
        return false;
    bool valid = prepare_rule(figure, &made, value, error);
    if (valid) {
        drop_live_rules(figure, sets_the_same, &made);
        if (made.key == &style_keys[KEY_view_from] && made.scope == SCOPE_ALL)
            figure->standard_from.x = NAN;
        figure->aim_is_stale |= made.key->flags & AIMS || made.key == &style_keys[KEY_import_up];
    }
    if (valid && value)
        PUSH(&figure->memory, figure->rules, made);
    else
        release_rule(figure, &made);
    return valid;
}

const char *burin_get(const burin_figure *figure, const char *key) {
    const char *texts[KEY_COUNT];
    const style_key *found = find_key(key);
    resolve_style(&figure->rules, figure->view, texts);
    return found ? texts[found - style_keys] : NULL;
}

int burin_view_count(const burin_figure *figure) {
    return (int)figure->views.count;
}

const char *burin_view_name(const burin_figure *figure, int view) {
    return view >= 0 && view < burin_view_count(figure) ? figure->views.items[view] : NULL;
}

static int up_axis_of(const figure *shown, const style *settings) {
    return settings->import_up ? (int)settings->import_up : (int)shown->source->summary.items->up;
}

bool burin_show_view(burin_figure *figure, const char *name, burin_error *error) {
    const char *named = find_view(figure, name);
    style settings = resolve_style(&figure->rules, "", NULL);
    if (named || strcmp(name, "home") == 0) {
        drop_live_rules(figure, sets_the_view, NULL);
        figure->view = named ? named : "";
        figure->standard_from.x = NAN;
    } else if (!standard_direction(name, up_axis_of(figure, &settings), &figure->standard_from)) {
        return FAIL(error, SETTING, "there is no view called '%s'", name);
    }
    figure->aim_is_stale = true;
    return true;
}

bool figure_update(figure *shown, burin_error *error) {
    if (shown->stale) {
        shown->memory.exhausted = false;
        shown->settings = resolve_style(&shown->rules, shown->view, NULL);
        shown->up_axis = up_axis_of(shown, &shown->settings);
        resolve_looks(shown);
        if (!shown->memory.exhausted)
            cut_parts(shown);
        if (shown->memory.exhausted)
            return FAIL_MEMORY(error);
        move_parts(shown);
        shown->stale = false;
    }
    if (shown->aim_is_stale)
        aim_camera(shown);
    if (shown->aim_is_stale || shown->fit_is_stale)
        fit_camera(shown);
    shown->aim_is_stale = shown->fit_is_stale = false;
    return true;
}
