#include "tools/export/sheet_views.h"

#include "tools/base/report.h"
#include "tools/export/sheet_frame.h"

#include <string.h>

static const char *const side_names[] = {"front", "top", "left", "right", "bottom", "back"};

const char *side_toward(const burin_figure *figure, vec3 direction) {
    for (size_t i = 0; i < COUNT_OF(side_names); i++) {
        vec3 from;
        if (standard_direction(side_names[i], figure->up_axis, &from) && is_along(from, direction))
            return side_names[i];
    }
    return NULL;
}

static bool has_rule(const burin_figure *figure, int key, bool of_own_view) {
    for (const rule *r = figure->rules.items; r != END_OF(figure->rules); r++)
        if (r->key == &style_keys[key] &&
            (r->scope == SCOPE_VIEW ? strcmp(r->target, figure->view) == 0 : !of_own_view))
            return true;
    return false;
}

/* Drawing standards leave screws and shafts whole in a section. */
static bool cut_for_section(const view_set *set, vec3 normal, burin_error *error) {
    burin_figure *figure = set->figure;
    style_plane given = figure->settings.sheet_section;
    const char *direction = format_text(set->memory, "%.17g,%.17g,%.17g", normal.x, normal.y, normal.z);
    const char *plane = is_auto(given.offset) ? direction
                                              : format_text(set->memory, "%s=%.17g", direction,
                                                            copysign(1, dot(normal, given.normal)) * given.offset);
    return burin_set(figure, "view.cut", plane, error) && burin_set(figure, "view.corner", "none", error) &&
           (side_toward(figure, normal) || burin_set(figure, "view.from", direction, error)) &&
           (has_rule(figure, KEY_view_uncut_fasteners, false) ||
            burin_set(figure, "view.uncut_fasteners", "on", error)) &&
           figure_update(figure, error);
}

static bool aim_at(const view_set *set, const sheet_view *view, burin_error *error) {
    return set->choose(set->context, view->name, error) &&
           (norm(view->section) == 0 || cut_for_section(set, view->section, error));
}

/* A named view that asks for such lines keeps them. The next view to be chosen gets its pens anew. */
static void put_down_pens(burin_figure *figure, bool hidden, bool centre) {
    hidden = hidden && !has_rule(figure, KEY_lines_hidden, true);
    centre = centre && !has_rule(figure, KEY_lines_centre, true);
    for (look *dress = figure->looks.items; dress != END_OF(figure->looks); dress++) {
        dress->hidden.width *= (float)!hidden;
        dress->pens[LINE_CENTRE].width *= (float)!centre;
    }
}

bool show_view(const view_set *set, const sheet_view *view, burin_error *error) {
    if (set->views.count > 1 && !aim_at(set, view, error))
        return false;
    set->figure->goal = view->aim;
    if (set->request->sheet)
        put_down_pens(set->figure, view->is_pictorial || view->letter[0], view->is_pictorial);
    return true;
}

static bool measure_view(const view_set *set, sheet_view *view, burin_error *error) {
    if (!aim_at(set, view, error))
        return false;
    const section *cut = &set->figure->cut;
    view->aim = set->figure->goal;
    view->is_cut = cut->active;
    if (norm(view->section) > 0 && cut->lines.count == 0)
        WARN("the section's plane meets no part; burin info gives the model's bounds");
    view->parent = NONE;
    bool is_flat = view->aim.distance == 0;
    if (is_flat && cut->active && !cut->is_corner && is_along(view->aim.toward, cut->planes[0].normal))
        view->plane = cut->planes[0];
    view->is_pictorial = !is_flat || !(is_section(view) || side_toward(set->figure, view->aim.toward));
    return true;
}

/* Of the usual views, the one that faces the plane from either side gives way. Views that were named all stay. */
static bool add_section(view_set *set, vec3 normal, burin_error *error) {
    const char *side = side_toward(set->figure, normal);
    sheet_view added = {.name = side ? side : "home", .section = normal};
    for (sheet_view *view = set->views.items; view != END_OF(set->views) && set->request->has_usual_views; view++) {
        if (!is_along(view->aim.toward, normal) && !is_along(view->aim.toward, scale(normal, -1)))
            continue;
        view->section = scale(normal, copysign(1, dot(view->aim.toward, normal)));
        return measure_view(set, view, error);
    }
    PUSH(set->memory, set->views, added);
    return measure_view(set, &set->views.items[set->views.count - 1], error);
}

/* Along one of the picture's axes: where the middle of the drawing lies. */
static double middle_along(const camera *aim, int axis) {
    return axis ? dot(aim->pivot, aim->up) + aim->pan.y : dot(aim->pivot, aim->right) + aim->pan.x;
}

/* What a cut leaves may be smaller than the model, and must still line up with the views beside it. */
static void align_section(sheet_view *own, const sheet_view *parent) {
    for (int axis = 0; axis < 2; axis++) {
        if (!is_along(axis ? own->aim.up : own->aim.right, axis ? parent->aim.up : parent->aim.right))
            continue;
        double shift = middle_along(&parent->aim, axis) - middle_along(&own->aim, axis);
        own->aim.pan = add2(own->aim.pan, v2(axis ? 0 : shift, axis ? shift : 0));
        own->aim.extent = add2(own->aim.extent, v2(axis ? 0 : fabs(shift), axis ? fabs(shift) : 0));
    }
}

bool measure_views(view_set *set, const char *const *names, size_t count, burin_error *error) {
    for (size_t i = 0; i < count; i++) {
        PUSH(set->memory, set->views, (sheet_view){.name = names[i]});
        if (!measure_view(set, &set->views.items[i], error))
            return false;
    }
    if (!set->request->sheet)
        return true;
    style common = resolve_style(&set->figure->rules, "", NULL);
    bool has_section = norm(common.sheet_section.normal) > 0;
    if (common.sheet_section.is_corner)
        return FAIL(error, SETTING, "a section needs one plane, such as x or y=10; a corner goes in a named view");
    if (has_section && !add_section(set, common.sheet_section.normal, error))
        return false;
    if (has_section || is_framed(&common))
        label_sections(set);
    for (sheet_view *view = set->views.items; view != END_OF(set->views); view++)
        for (const sheet_view *whole = set->views.items; whole != END_OF(set->views) && view->letter[0]; whole++)
            if (!whole->is_cut && !whole->is_pictorial)
                align_section(view, whole);
    return true;
}

projection placed_projection(const view_set *set, const sheet_view *view) {
    projection seen = projection_for(set->figure, view->size, view->aim.has_fixed_eye ? 0 : view->scale);
    seen.centre = add2(seen.centre, sub2(view->centre, add2(view->corner, scale2(view->size, 0.5))));
    return seen;
}
