/* A figure's life, and the calls that change its rules. */
#include "runtime/pose/figure.h"

#include "runtime/pose/annotations.h"
#include "runtime/pose/silhouettes.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static const char *find_view(const burin_figure *figure, const char *name) {
    for (size_t i = figure->views.count; i-- > 0;)
        if (strcmp(figure->views.items[i], name) == 0)
            return figure->views.items[i];
    return NULL;
}

/* False without memory. */
static bool note_view(burin_figure *figure, const rule *added) {
    if (added->scope != SCOPE_VIEW || find_view(figure, added->target))
        return true;
    const char *name = arena_text(&figure->memory, added->target, strlen(added->target));
    return name && APPEND(&figure->memory, figure->views, &name, 1);
}

static bool furnish(burin_figure *figure) {
    const plate *source = figure->source;
    arena *memory = &figure->memory;
    uint32_t max_edges = 0;
    for (size_t i = 0; i < source->meshes.count; i++)
        if (source->meshes.items[i].bin_edges.count > max_edges)
            max_edges = source->meshes.items[i].bin_edges.count;
    figure->edge_numbers = TAKE(memory, uint32_t, silhouette_room(max_edges));
    figure->poses = TAKE_ZEROED(memory, pose, source->parts.count);
    if (!figure->poses || !load_rules(memory, source, &figure->rules))
        return false;
    for (size_t i = 0; i < figure->rules.count; i++)
        note_view(figure, &figure->rules.items[i]);
    for (uint32_t part = 0; part < source->parts.count; part++) {
        figure->poses[part].first_piece = (uint32_t)figure->pieces.count;
        for (uint32_t i = 0; source->parts.items[part].mesh != NONE && i < mesh_of(figure, part)->groups.count; i++)
            PUSH(memory, figure->pieces, (piece){.part = part});
    }
    number_parts(figure);
    return !memory->exhausted;
}

burin_figure *burin_figure_create(const burin_plate *plate, burin_error *error) {
    burin_figure *figure = malloc(sizeof *figure);
    if (figure)
        *figure = (burin_figure){.source = plate,
                                 .view = "",
                                 .width = 800,
                                 .height = 600,
                                 .pixel_ratio = 1,
                                 .stale = true,
                                 .aim_is_stale = true,
                                 .selected = NONE,
                                 .standard_from = {.x = NAN}};
    if (figure && furnish(figure))
        return figure;
    burin_figure_destroy(figure);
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
    figure->fit_is_stale |= choose_frame(figure) != figure->frame;
}

/* A live rule owns its text, and its target if it has a scope. */
static void release_rule(burin_figure *figure, const rule *old) {
    arena_release(&figure->memory, (void *)old->text);
    if (old->scope != SCOPE_ALL)
        arena_release(&figure->memory, (void *)old->target);
}

static bool sets_the_same(const rule *old, const rule *other) {
    return old->key == other->key && old->scope == other->scope && strcmp(old->target, other->target) == 0;
}
static bool sets_the_view(const rule *old, const rule *unused) {
    (void)unused;
    return old->scope == SCOPE_ALL && old->key->flags & OF_VIEW;
}

static void drop_live_rules(burin_figure *figure, bool (*is_dropped)(const rule *, const rule *), const rule *other) {
    size_t kept = 0;
    for (size_t i = 0; i < figure->rules.count; i++) {
        const rule *old = &figure->rules.items[i];
        if (old->live && is_dropped(old, other))
            release_rule(figure, old);
        else
            figure->rules.items[kept++] = *old;
    }
    figure->rules.count = kept;
    figure->stale = true;
}

static bool prepare_rule(burin_figure *figure, rule *made, const char *value, burin_error *error) {
    if (made->key->flags & BAKED)
        return FAIL(error, SETTING, "%s is baked into the plate: compile the model again to change it",
                    made->key->name);
    if (!value)
        return true;
    made->text = arena_text(&figure->memory, value, strlen(value));
    if (!made->text || !RESERVE(&figure->memory, figure->rules, 1))
        return FAIL_MEMORY(error);
    return parse_value(made->key, made->text, &made->value, error) && (note_view(figure, made) || FAIL_MEMORY(error));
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
        figure->aim_is_stale |= (made.key->flags & AIMS) != 0;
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

static int up_axis_of(const burin_figure *figure, const style *settings) {
    return settings->import_up ? (int)settings->import_up : (int)figure->source->summary.items->up;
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

bool figure_update(burin_figure *figure, burin_error *error) {
    if (figure->stale) {
        figure->memory.exhausted = false;
        figure->settings = resolve_style(&figure->rules, figure->view, NULL);
        figure->up_axis = up_axis_of(figure, &figure->settings);
        place_cut(figure);
        resolve_looks(figure);
        if (!figure->memory.exhausted)
            cut_parts(figure);
        if (figure->memory.exhausted)
            return FAIL_MEMORY(error);
        move_parts(figure);
        figure->stale = false;
    }
    if (figure->aim_is_stale)
        aim_camera(figure);
    if (figure->aim_is_stale || figure->fit_is_stale) {
        fit_camera(figure);
        leave_room_for_annotations(figure);
    }
    figure->aim_is_stale = figure->fit_is_stale = false;
    return true;
}
