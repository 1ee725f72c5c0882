/* Works out from the rules how each part stands and how each piece looks. */
#include "runtime/pose/steps.h"

#include <string.h>

#define GHOST_WIDTH 0.6F
#define GHOST_OPACITY 0.45F
/* The outline weight keeps heavy and light lines about 2.4 to 1 apart; drawing standards ask for at least 2. */
#define HEAVY_OUTLINE 1.9
#define LIGHT_INNER 0.8
/* Black becomes a grey this light, on which a black line still reads in the cool tone; above 0.5, darker colours would
 * come out lighter. It is a little blue, or the warm tone would make it brown. The strongest colours tend to
 * MAX_STRENGTH between their channels: more glares, and less makes neighbours hard to tell apart. */
#define BLACK_LIFT 0.34
#define BLACK_COOLING 0.14
#define MAX_STRENGTH 0.52
/* In a player, a step's new parts glide in from so many times as far as they stand off. */
#define ARRIVAL 2.5
#define CAP_PALENESS 0.55F

static pen make_pen(const look *made, bool is_drawn, double width, rgba colour, double share) {
    const style *s = &made->settings;
    pen chosen = {is_drawn ? (float)auto_or(width, s->lines_width * share) : 0, colour_or(colour, s->lines_colour)};
    if (!made->is_ghost)
        return chosen;
    chosen = (pen){is_drawn ? (float)s->lines_width * GHOST_WIDTH : 0, s->lines_colour};
    chosen.colour.a *= GHOST_OPACITY;
    return chosen;
}

static double weight_share(const style *s, line_kind kind) {
    if (s->lines_weight != WEIGHT_OUTLINE && s->lines_weight != WEIGHT_SILHOUETTE)
        return 1;
    bool is_heavy = kind == LINE_OUTLINE ||
                    (s->lines_weight == WEIGHT_SILHOUETTE && (kind == LINE_SILHOUETTE || kind == LINE_BOUNDARY));
    return is_heavy ? HEAVY_OUTLINE : kind_is(kind, INNER) ? LIGHT_INNER : 1;
}

static void add_pen(look *made, line_kind kind, bool is_drawn, double width, rgba colour, double share) {
    double weight = weight_share(&made->settings, kind);
    made->pens[kind] = make_pen(made, is_drawn, width, colour, share * weight);
    made->heavy_kinds |= (uint32_t)(share * weight > 1 && is_auto(width)) << kind;
}

static void make_pens(look *made) {
    const style *s = &made->settings;
#define X(constant, name, share, ...)                                                                                  \
    add_pen(made, LINE_##constant, s->lines_##name, s->lines_##name##_width, s->lines_##name##_colour, share);
    LINE_KIND_TABLE(X)
#undef X
    made->hidden =
        make_pen(made, s->lines_hidden && !made->is_ghost, s->lines_hidden_width, s->lines_hidden_colour, 0.6);
}

/* Keys that are settled for each part or piece are put back first, so that they do not multiply looks. */
static uint32_t find_look(burin_figure *figure, const style *settings, bool is_ghost) {
    look made = {.is_ghost = is_ghost};
    memcpy(&made.settings, settings, sizeof *settings);
    for (const style_key *key = style_keys; key < style_keys + KEY_COUNT; key++)
        if (key->flags & PER_PIECE)
            copy_setting(&made.settings, &figure->settings, key);
    for (size_t i = figure->looks.count; i-- > 0;) {
        const look *known = &figure->looks.items[i];
        /* Equal bytes are wanted: "auto" is NaN, which never equals itself. */
        if (known->is_ghost == is_ghost &&
            memcmp((const char *)&known->settings, (const char *)&made.settings, sizeof made.settings) == 0)
            return (uint32_t)i;
    }
    made.is_clear = settings->shading_opacity < 1 && settings->shading_model != SHADING_NONE &&
                    settings->shading_model != SHADING_FLAT;
    make_pens(&made);
    PUSH(&figure->memory, figure->looks, made);
    return figure->memory.exhausted ? 0 : (uint32_t)figure->looks.count - 1;
}

static int show_in(const style *view, int own, const plate *source, uint32_t index) {
    if (part_matches(source, index, view->view_hide))
        return SHOW_OFF;
    bool isolated = part_matches(source, index, view->view_isolate);
    if (part_matches(source, index, view->view_ghost) && !isolated)
        return SHOW_GHOST;
    if (view->view_isolate[0] && !isolated)
        return SHOW_OFF;
    if (part_matches(source, index, view->view_highlight))
        return SHOW_HIGHLIGHT;
    return isolated && own == SHOW_OFF ? SHOW_ON : own;
}

static int show_in_step(const plate_step *staged, int own) {
    if (own == SHOW_OFF || staged->flags & STEP_TWIN)
        return SHOW_OFF;
    return staged->flags & STEP_NEW ? SHOW_HIGHLIGHT : own;
}

/* `staged` is NULL unless the view is a step. */
static void pose_part(burin_figure *figure, uint32_t index, const style *step_before, const plate_step *staged) {
    const plate *source = figure->source;
    part_names all = names_in_plate(source);
    const plate_part *part = &source->parts.items[index];
    pose *posed = &figure->poses[index];
    style own = figure->settings;
    const plate_mesh *mesh = mesh_of(figure, index);
    apply_scoped_rules(
        &own, &figure->rules, &all, index,
        plate_text(source, source->materials.items[source->groups.items[mesh->groups.first].material].name));
    bool was_shown = is_shown(posed);
    posed->show = show_in(&own, staged ? show_in_step(staged, (int)own.part_show) : (int)own.part_show, source, index);
    int before = step_before ? show_in(step_before, (int)own.part_show, source, index) : SHOW_ON;
    if (posed->show == SHOW_ON && (index == figure->selected || before == SHOW_OFF || before == SHOW_GHOST))
        posed->show = SHOW_HIGHLIGHT;
    posed->is_cut = figure->cut.active && own.part_cut && !part_matches(source, index, own.view_uncut);
    posed->label = own.part_label[0] ? own.part_label : NULL;
    posed->hatch_spacing = own.part_hatch_spacing;
    bool by_hand = !is_auto(own.part_offset.x);
    posed->goal = scale(by_hand ? own.part_offset : widen(part->explosion), own.view_explode);
    posed->departure = by_hand ? posed->goal : scale(widen(part->departure), own.view_explode);
    if (!staged)
        return;
    posed->goal = scale(widen(staged->move), own.view_explode);
    posed->departure = v3(0, 0, 0);
    if (!was_shown)
        posed->start = scale(posed->goal, ARRIVAL);
}

/* Lifts dark colours and mutes strong ones. Both steps keep the hue, and the order of lightness and of strength. */
static rgba softened(rgba colour) {
    vec3 channels = v3(colour.r, colour.g, colour.b);
    double light = dot(channels, v3(0.3, 0.59, 0.11));
    double strength = (max_component(channels) + max_component(scale(channels, -1))) / MAX_STRENGTH;
    double lift = BLACK_LIFT * (1 - light) * (1 - light);
    vec3 grey = add_scaled(v3(light, light, light), v3(1 - BLACK_COOLING, 1, 1 + 1.5 * BLACK_COOLING), lift);
    vec3 soft =
        min3(add_scaled(grey, sub(channels, v3(light, light, light)), 1 / sqrt(1 + strength * strength)), v3(1, 1, 1));
    return (rgba){(float)soft.x, (float)soft.y, (float)soft.z, 1};
}

static void dress_part(burin_figure *figure, uint32_t index) {
    const plate *source = figure->source;
    part_names all = names_in_plate(source);
    const plate_mesh *mesh = mesh_of(figure, index);
    const pose *posed = &figure->poses[index];
    for (uint32_t i = 0; i < mesh->groups.count; i++) {
        const plate_group *group = &source->groups.items[mesh->groups.first + i];
        const plate_material *material = &source->materials.items[group->material];
        piece *dressed = &figure->pieces.items[posed->first_piece + i];
        style own = figure->settings;
        bool special = apply_scoped_rules(&own, &figure->rules, &all, index, plate_text(source, material->name)) ||
                       posed->show != SHOW_ON;
        if (posed->show == SHOW_HIGHLIGHT) {
            own.shading_colour = own.part_highlight_colour;
            if (own.shading_model == SHADING_NONE)
                own.shading_model = SHADING_FLAT;
        }
        rgba given = {(float)material->colour[0] / 255, (float)material->colour[1] / 255,
                      (float)material->colour[2] / 255, 1};
        /* A plate from before plates had faces keeps the colours that its author saw. */
        if (own.shading_soften && source->faces.count)
            given = softened(given);
        if (is_auto(own.shading_opacity) && source->opacities.count && source->opacities.items[group->material] < 255) {
            own.shading_opacity = source->opacities.items[group->material] / 255.0;
            special = true;
        }
        dressed->colour = colour_or(own.shading_colour, material->has_colour ? given : own.shading_plain_colour);
        dressed->uses_vertex_colours = group->flags & GROUP_COLOURED && is_auto(own.shading_colour.a);
        dressed->look = special ? find_look(figure, &own, posed->show == SHOW_GHOST) : 0;
    }
}

void resolve_looks(burin_figure *figure) {
    const plate *source = figure->source;
    style step_before;
    bool marks_new = false;
    for (size_t i = 1; i < figure->views.count && figure->settings.view_highlight_new; i++) {
        if (figure->views.items[i] != figure->view)
            continue;
        step_before = resolve_style(&figure->rules, figure->views.items[i - 1], NULL);
        marks_new = true;
    }
    figure->looks.count = 0;
    find_look(figure, &figure->settings, false);
    static const plate_step absent = {.flags = STEP_TWIN};
    uint32_t step = shown_step(figure);
    const plate_step *record = source->steps.items;
    for (uint32_t i = 0; i < source->parts.count && !figure->memory.exhausted; i++) {
        if (source->parts.items[i].mesh == NONE)
            continue;
        const plate_step *staged = step == NONE ? NULL : &absent;
        for (; record != END_OF(source->steps) && record->part == i; record++)
            staged = staged && is_in_view(record, step) ? record : staged;
        pose_part(figure, i, marks_new ? &step_before : NULL, staged);
        dress_part(figure, i);
    }
}

rgba fill_colour(const burin_figure *figure, uint32_t piece, bool is_cap) {
    if (piece == NONE || look_of(figure, piece)->settings.shading_model == SHADING_NONE)
        return paper_colour(&figure->settings);
    rgba colour = figure->pieces.items[piece].colour;
    colour.a = 1;
    return is_cap ? blend(colour, (rgba){1, 1, 1, 1}, CAP_PALENESS) : colour;
}
