/* The view called "best", the note that offers it, and what is said of a view that cannot be as it was meant. */
#include "tools/base/report.h"
#include "tools/command/command.h"
#include "tools/export/best_view.h"
#include "tools/export/hidden_kinds.h"

#include <string.h>

bool means_best_view(const burin_figure *figure, const char *name) {
    for (size_t i = 0; i < figure->views.count; i++)
        if (strcmp(figure->views.items[i], name) == 0)
            return false;
    return strcmp(name, BEST_VIEW) == 0;
}

/* A cut is seen from the side of its faces already. */
static bool is_free_to_turn(const burin_figure *figure) {
    return is_auto(figure->settings.view_eye.x) && !figure->cut.active;
}

static const char *direction_text(arena *memory, vec3 from) {
    return format_text(memory, "%.2g,%.2g,%.2g", from.x, from.y, from.z);
}

const char *best_direction(invocation *call, const burin_figure *figure) {
    for (size_t i = 0; i < call->styling.rules.count; i++) {
        const rule *r = &call->styling.rules.items[i];
        if (r->live && r->scope == SCOPE_ALL && r->key == &style_keys[KEY_view_from])
            return NULL;
    }
    bool is_planned = figure->settings.view_explode >= 1 && strcmp(figure->settings.assembly_view, BEST_VIEW) == 0;
    if (is_planned || !is_free_to_turn(figure))
        return NULL;
    best_view best = find_best_view(figure, false);
    return best.gain > 1 ? direction_text(&call->memory, best.from) : NULL;
}

static void warn_of_empty_cut(const invocation *call, const burin_figure *figure) {
    const section *cut = &figure->cut;
    if (!cut->active || cut->lines.count > 0 || cut->caps.count > 0)
        return;
    box3 bounds = plate_bounds(figure->source);
    vec3 normal = cut->planes[0].normal;
    normal = scale(normal, copysign(1, normal.x + normal.y + normal.z));
    double middle = dot(add(box_centre(bounds), figure->source->summary.items->origin), normal);
    WARN("%s: the cut meets no part; across its plane the model reaches from %.6g to %.6g", call->inputs.items[0],
         middle - box_reach(bounds, normal), middle + box_reach(bounds, normal));
}

static void note_no_explosion(const invocation *call, const burin_figure *figure) {
    const plate *source = figure->source;
    uint32_t first = NONE;
    bool has_several = false;
    if (call->given.quiet || !(figure->settings.view_explode > 0))
        return;
    for (uint32_t i = 0; i < source->parts.count; i++) {
        if (source->parts.items[i].mesh == NONE)
            continue;
        if (norm(figure->poses[i].goal) > 0 || norm(widen(source->parts.items[i].explosion)) > 0)
            return;
        first = first == NONE ? unit_of(source, i) : first;
        has_several |= unit_of(source, i) != first;
    }
    report("note: %s: nothing moved, since %s", call->inputs.items[0],
           has_several ? "no part has a free way out; part.offset moves one by hand"
           : first != NONE && source->parts.items[first].mesh == NONE
               ? "the model is one assembly that stays whole; --apart '*' opens it"
               : "the model is one part; --set import.split=on makes a part of each separate shell");
}

void report_idle_settings(const invocation *call, const burin_figure *figure) {
    warn_of_empty_cut(call, figure);
    note_no_explosion(call, figure);
}

bool plan_for_given_view(invocation *call, burin_error *error) {
    const char *view = call->given.view;
    bool is_exploded = false;
    for (size_t i = 0; i < call->styling.rules.count; i++) {
        const rule *r = &call->styling.rules.items[i];
        if (r->key == &style_keys[KEY_assembly_view])
            return true;
        is_exploded |= r->key == &style_keys[KEY_view_explode] && r->scope == SCOPE_ALL && r->value.number >= 1;
    }
    return !view || !is_exploded || strcmp(view, BEST_VIEW) != 0 || input_is_plate(call) ||
           add_setting(&call->styling, "assembly.view", view, error);
}

void advise_on_view(invocation *call, const burin_figure *figure) {
    const style *s = &figure->settings;
    bool is_aimed = call->given.view || call->given.sheet || !is_auto(s->view_from.x) || !is_auto(s->view_target.x);
    if (call->given.quiet || is_aimed || !is_free_to_turn(figure))
        return;
    uint32_t hidden = s->view_explode >= 1 && !input_is_plate(call) ? find_hidden_kind(figure) : NONE;
    if (hidden != NONE && means_best_view(figure, BEST_VIEW)) {
        const plate *source = figure->source;
        report("note: %s: '%s' is mostly hidden in this view; --view best looks for a better side",
               call->inputs.items[0], plate_text(source, source->parts.items[unit_of(source, hidden)].name));
        return;
    }
    best_view best = find_best_view(figure, true);
    if (best.gain > 1)
        report("note: %s: another side shows %.1f times as much detail; use %s--from %s%s", call->inputs.items[0],
               best.gain, means_best_view(figure, BEST_VIEW) ? "--view best (" : "",
               direction_text(&call->memory, best.from), means_best_view(figure, BEST_VIEW) ? ")" : "");
}
