/* Finds the view keys that give a camera which was moved by hand. A fitted view depends on all that is shown, so the
 * keys are tried on a second figure and corrected, until its picture is the same. */
#include "runtime/player/player.h"

#include <stdio.h>

/* In pixels: a picture that is this near counts as the same. */
#define CLOSE_ENOUGH 0.03
#define SAME_DIRECTION 2e-5
/* The sine of half the widest angle of view that the key takes. */
#define WIDEST_SINE 0.996
enum { ROUNDS = 3 };

typedef struct {
    burin_figure *trial;
    projection wanted, got;
} solver;

static void try_text(solver *s, const char *key, const char *value) {
    burin_set(s->trial, key, value, NULL);
    if (figure_update(s->trial, NULL))
        s->got = figure_projection(s->trial);
}

static void try_number(solver *s, const char *key, double value) {
    char text[POINT_TEXT_SIZE];
    snprintf(text, sizeof text, "%.6g", value);
    try_text(s, key, text);
}

static void try_vector(solver *s, const char *key, vec3 value, double error) {
    char text[POINT_TEXT_SIZE];
    try_text(s, key, spell_point(value, error, text));
}

static void try_direction(solver *s, const char *key, vec3 direction) {
    try_vector(s, key, scale(direction, 1 / max_component(absolute(direction))), SAME_DIRECTION / 4);
}

static void try_place(solver *s, const char *key, vec3 point) {
    try_vector(s, key, add(point, s->trial->source->summary.items->origin), CLOSE_ENOUGH / 4 / s->wanted.scale);
}

/* How much larger the wanted picture is. */
static double missing_zoom(const solver *s) {
    double ratio = s->wanted.scale / s->got.scale;
    return s->wanted.distance > 0 ? ratio * s->wanted.distance / s->got.distance : ratio;
}

/* How far the trial's camera must move sideways. */
static vec3 missing_pan(const solver *s) {
    vec2 pixels = sub2(s->got.centre, flatten(project(&s->wanted, to_view(&s->wanted, s->got.pivot))));
    return plate_direction(&s->got, scale(v3(pixels.x, -pixels.y, 0), 1 / s->got.scale));
}

static bool has_same_zoom(const solver *s) {
    return fabs(missing_zoom(s) - 1) * s->wanted.width < CLOSE_ENOUGH;
}

static bool has_same_middle(const solver *s) {
    return norm(missing_pan(s)) * s->got.scale < CLOSE_ENOUGH;
}

static bool has_same_eye(const solver *s) {
    return s->wanted.distance == 0 ||
           distance(eye_position(&s->wanted), eye_position(&s->got)) * s->wanted.scale < CLOSE_ENOUGH;
}

/* The angle of view sets the distance of a fitted eye. False if none brings it near enough. */
static bool place_orbiting_eye(solver *s) {
    try_place(s, "view.target", s->wanted.pivot);
    double sine = sin(RADIANS(s->trial->settings.view_perspective) / 2) * s->got.distance / s->wanted.distance;
    if (sine > WIDEST_SINE)
        return false;
    if (!has_same_eye(s))
        try_number(s, "view.perspective", 2 * asin(sine) / RADIANS(1));
    return true;
}

static void frame_picture(solver *s) {
    vec3 pan = {0};
    for (int round = 0; round < ROUNDS; round++) {
        if (!has_same_middle(s) && s->wanted.distance > 0)
            try_vector(s, "view.pan", pan = add(pan, missing_pan(s)), CLOSE_ENOUGH / 4 / s->got.scale);
        else if (!has_same_middle(s))
            try_place(s, "view.target", add(s->got.pivot, missing_pan(s)));
        if (!has_same_zoom(s))
            try_number(s, "view.zoom",
                       clamp(s->trial->settings.view_zoom * missing_zoom(s), style_keys[KEY_view_zoom].min,
                             style_keys[KEY_view_zoom].max));
    }
}

void set_camera_keys(const burin_figure *model, burin_figure *trial) {
    static const char *const cleared[] = {"view.eye", "view.target", "view.pan", "view.ground"};
    solver s = {.trial = trial, .wanted = figure_projection(model)};
    trial->is_on_page = true;
    for (size_t i = 0; i < COUNT_OF(cleared); i++)
        burin_set(trial, cleared[i], "auto", NULL);
    burin_set(trial, "view.zoom", "1", NULL);
    try_direction(&s, "view.from", s.wanted.toward);
    const vec3 ups[] = {axis_vector(model->up_axis), scale(axis_vector(model->up_axis), -1), s.wanted.up};
    for (size_t i = 0; i < COUNT_OF(ups) && distance(s.got.up, s.wanted.up) > SAME_DIRECTION; i++)
        try_direction(&s, "view.up", ups[i]);
    if (model->settings.shadow_mode != SHADOW_NONE && distance(s.got.ground, s.wanted.ground) > SAME_DIRECTION)
        try_direction(&s, "view.ground", s.wanted.ground);
    if (model->goal.has_fixed_eye || (!has_same_eye(&s) && !place_orbiting_eye(&s))) {
        try_text(&s, "view.target", "auto");
        try_place(&s, "view.eye", eye_position(&s.wanted));
    }
    /* Marks would take room from a view with no target. */
    if (model->frame && is_auto(trial->settings.view_eye.x))
        try_place(&s, "view.target", s.wanted.pivot);
    frame_picture(&s);
}
