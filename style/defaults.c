/* What a setting comes to where the style leaves it open. The compiler and the runtime must agree on these. */
#include "style/style.h"

#include <string.h>

#define PERSON_METRES 1.75

bool standard_direction(const char *name, int up_axis, vec3 *from) {
    /* For z up. The first picture is off the isometric axis, where a box's edges would line up. */
    static const struct {
        char name[8];
        float3 from;
    } views[] = {{"home", {0.62F, -0.9F, 0.62F}},
                 {"iso", {1, -1, 1}},
                 {"front", {0, -1, 0}},
                 {"back", {0, 1, 0}},
                 {"left", {-1, 0, 0}},
                 {"right", {1, 0, 0}},
                 {"top", {0, 0, 1}},
                 {"bottom", {0, 0, -1}}};
    for (size_t i = 0; i < COUNT_OF(views); i++) {
        if (strcmp(name, views[i].name) != 0)
            continue;
        vec3 d = widen(views[i].from);
        *from = up_axis == 2 ? d : v3(d.x, d.z, -d.y);
        return true;
    }
    return false;
}

bool is_named_view(const rule_list *rules, const char *name) {
    for (const rule *r = rules->items; r && r != END_OF(*rules); r++)
        if (r->scope == SCOPE_VIEW && strcmp(r->target, name) == 0)
            return true;
    return false;
}

/* Unless the style names one, the first view that is exploded, of which that outside any name comes first. */
const char *planned_view(const rule_list *rules) {
    style settings = resolve_style(rules, "", NULL);
    const char *name = settings.assembly_view;
    for (const rule *r = rules->items; r && r != END_OF(*rules) && !name[0]; r++)
        if (r->key == &style_keys[KEY_view_explode] && r->value.number > 0 && !(settings.view_explode > 0))
            name = r->scope == SCOPE_VIEW ? r->target : name;
    return name;
}

bool explosion_direction(const rule_list *rules, const char *view, int up_axis, vec3 *from) {
    style settings = resolve_style(rules, view, NULL);
    *from = is_auto(settings.view_explode_for.x) ? settings.view_from : settings.view_explode_for;
    bool is_known =
        is_named_view(rules, view) || (strcmp(view, "home") != 0 && standard_direction(view, up_axis, from));
    if (is_auto(from->x) || !(norm(unit(*from)) > 0))
        standard_direction("home", up_axis, from);
    return is_known;
}

double person_height(const style *settings, box3 bounds, int up_axis, double metres_per_unit) {
    if (!is_auto(settings->entourage_height))
        return settings->entourage_height;
    double tall = component(box_size(bounds), up_axis);
    double size = box_diagonal(bounds);
    if (metres_per_unit > 0 && (settings->import_unit || size * metres_per_unit > 4))
        return PERSON_METRES / metres_per_unit;
    /* Files without a unit are mostly in metres, centimetres or millimetres. */
    static const double guesses[] = {1, 100, 1000};
    for (size_t i = 0; i < COUNT_OF(guesses) && metres_per_unit == 0; i++)
        if (tall > 2.5 * guesses[i] && tall < 100 * guesses[i])
            return PERSON_METRES * guesses[i];
    return max(tall, size / 10) / 6;
}
