/* The table of keys, and what they do. */
#include "runtime/player/player.h"

#include <stdio.h>
#include <string.h>

#define GLIDE_SECONDS 0.6
#define TURN_DEGREES 10
#define ZOOM_STEP 1.25
#define SKETCH_STEP 0.1

void glide(player *p) {
    burin_glide(p->figure, GLIDE_SECONDS);
    p->is_framed_by_hand = false;
    p->needs_frame = true;
}

static void show_view(player *p, const char *name) {
    glide(p);
    burin_show_view(p->figure, name, NULL);
    say(p, "%s", name);
}

static void show_step(player *p, const char *direction) {
    int count = burin_view_count(p->figure);
    if (count == 0) {
        say(p, "this plate has no named views");
        return;
    }
    int step = count - 1;
    while (step >= 0 && burin_view_name(p->figure, step) != p->figure->view)
        step--;
    step = (int)clamp(step + (*direction == '+' ? 1 : -1), 0, count - 1);
    show_view(p, burin_view_name(p->figure, step));
    say(p, "%s (%d of %d)", p->figure->view, step + 1, count);
}

static void fit(player *p, const char *unused) {
    (void)unused;
    glide(p);
    burin_fit(p->figure);
}

/* `direction` is the sign of the turn across and of the turn down. */
static void turn(player *p, const char *direction) {
    burin_turn(p->figure, TURN_DEGREES * ((direction[0] == '+') - (direction[0] == '-')),
               TURN_DEGREES * ((direction[1] == '+') - (direction[1] == '-')));
    p->needs_frame = p->is_framed_by_hand = true;
}

static void zoom(player *p, const char *direction) {
    burin_zoom(p->figure, *direction == '+' ? ZOOM_STEP : 1 / ZOOM_STEP, p->figure->width / 2, p->figure->height / 2);
    p->needs_frame = p->is_framed_by_hand = true;
}

/* `choices` is a key and then its values, or a key alone for all that it has. */
static void cycle(player *p, const char *choices) {
    char key[64] = "";
    size_t size = strcspn(choices, " ");
    memcpy(key, choices, size);
    const char *values = choices[size] ? choices + size + 1 : find_key(key)->choices;
    const char *current = burin_get(p->figure, key);
    const char *next = values + strcspn(values, " ") + 1;
    for (const char *at = values; *at; at += size + (at[size] != 0)) {
        size = strcspn(at, " ");
        if (strlen(current) == size && strncasecmp(at, current, size) == 0)
            next = at[size] ? at + size + 1 : values;
    }
    set_key(p, key, "%.*s", (int)strcspn(next, " "), next);
}

static void toggle_explosion(player *p, const char *unused) {
    fit(p, unused);
    set_key(p, "view.explode", "%d", p->figure->settings.view_explode == 0);
}

/* Setting the key aims the camera afresh, which would undo the user's turning. */
static void toggle_perspective(player *p, const char *unused) {
    if (is_walking(p))
        return;
    fit(p, unused);
    set_key(p, "view.perspective", "%d", p->figure->settings.view_perspective > 0 ? 0 : 35);
    p->figure->aim_is_stale = false;
}

/* The next plane removes the half that is toward the viewer, so that its caps show. */
static void cycle_cut(player *p, const char *unused) {
    (void)unused;
    vec3 normal = p->figure->settings.view_cut.normal;
    int axis = norm(normal) > 0 ? largest_axis(v3(fabs(normal.x), fabs(normal.y), fabs(normal.z))) + 1 : 0;
    if (axis == 3)
        set_key(p, "view.cut", "none");
    else
        set_key(p, "view.cut", "%s%c", component(p->figure->goal.toward, axis) < 0 ? "-" : "", 'x' + axis);
}

static void toggle_light_frame(player *p, const char *key) {
    place_light(p, p->figure->settings.light_frame == LIGHT_VIEWER ? LIGHT_OBJECT : LIGHT_VIEWER, v2(0, 0));
    cycle(p, key);
}

bool append_selected(player *p, char text[LONGEST_VALUE]) {
    if (p->figure->selected == NONE) {
        say(p, "click a part first");
        return false;
    }
    size_t size = strlen(text);
    const char *name = burin_part_name(p->source, (int)p->figure->selected);
    for (; *name && size + 3 < LONGEST_VALUE; name++) {
        if (strchr("\\,*?[", *name))
            text[size++] = '\\';
        text[size++] = *name;
    }
    text[size] = 0;
    if (*name)
        say(p, "too many or too long names; Z shows hidden parts again");
    return !*name;
}

static void change_sketchiness_of_selected(player *p, double step) {
    char glob[LONGEST_VALUE] = "";
    char key[LONGEST_VALUE + 32];
    if (!append_selected(p, glob))
        return;
    snprintf(key, sizeof key, "part %s.sketch.amount", glob);
    double amount = look_of(p->figure, p->figure->poses[p->figure->selected].first_piece)->settings.sketch_amount;
    set_key(p, key, "%.2f", clamp(amount + step, 0, 1));
}

/* Parts and materials that have an amount of their own keep their distance from the rest. */
static void change_sketchiness(player *p, const char *direction) {
    double step = *direction == '+' ? SKETCH_STEP : -SKETCH_STEP;
    if (p->figure->selected != NONE) {
        change_sketchiness_of_selected(p, step);
        return;
    }
    rule_list *rules = &p->figure->rules;
    for (size_t i = 0; i < rules->count; i++)
        if (rules->items[i].key == &style_keys[KEY_sketch_amount] &&
            (rules->items[i].scope == SCOPE_PART || rules->items[i].scope == SCOPE_MATERIAL))
            rules->items[i].value.number = clamp(rules->items[i].value.number + step, 0, 1);
    set_key(p, "sketch.amount", "%.2f", clamp(p->figure->settings.sketch_amount + step, 0, 1));
}

static void hide_selected(player *p, const char *unused) {
    (void)unused;
    char list[LONGEST_VALUE];
    const char *hidden = burin_get(p->figure, "view.hide");
    snprintf(list, sizeof list, "%s%s", hidden, *hidden ? "," : "");
    if (!append_selected(p, list))
        return;
    p->figure->selected = NONE;
    set_key(p, "view.hide", "%s", list);
}

static void show_hidden(player *p, const char *unused) {
    (void)unused;
    set_key(p, "view.hide", "%s", "");
}

static void toggle_help(player *p, const char *unused) {
    (void)unused;
    p->shows_help = !p->shows_help;
    p->needs_frame = true;
}

static void take_screenshot(player *p, const char *unused) {
    (void)unused;
    p->wants_screenshot = p->needs_frame = true;
}

static void quit(player *p, const char *unused) {
    (void)unused;
    glfwSetWindowShouldClose(p->window, GLFW_TRUE);
}

const binding bindings[] = {
    {0, "drag", "Turn the object; arrow keys too", NULL, NULL},
    {GLFW_KEY_LEFT, NULL, NULL, turn, "-0"},
    {GLFW_KEY_RIGHT, NULL, NULL, turn, "+0"},
    {GLFW_KEY_UP, NULL, NULL, turn, "0-"},
    {GLFW_KEY_DOWN, NULL, NULL, turn, "0+"},
    {0, "right drag", "Pan; also middle drag or Shift drag", NULL, NULL},
    {0, "wheel, + -", "Zoom, toward the pointer", NULL, NULL},
    {'+', NULL, NULL, zoom, "+"},
    {'=', NULL, NULL, zoom, "+"},
    {'-', NULL, NULL, zoom, "-"},
    {0, "click", "Select a part and show its name", NULL, NULL},
    {0, "Ctrl drag", "Move the cutting plane, or with none the light", NULL, NULL},
    {0, "Ctrl right drag", "Move the light", NULL, NULL},
    {'1', "1 to 7", "Front, back, left, right, top, bottom, iso", show_view, "front"},
    {'2', NULL, NULL, show_view, "back"},
    {'3', NULL, NULL, show_view, "left"},
    {'4', NULL, NULL, show_view, "right"},
    {'5', NULL, NULL, show_view, "top"},
    {'6', NULL, NULL, show_view, "bottom"},
    {'7', NULL, NULL, show_view, "iso"},
    {'0', "0, Home", "The first picture", show_view, "home"},
    {GLFW_KEY_HOME, NULL, NULL, show_view, "home"},
    {' ', "Space, PgDn", "Next step", show_step, "+"},
    {GLFW_KEY_PAGE_DOWN, NULL, NULL, show_step, "+"},
    {GLFW_KEY_BACKSPACE, "Backspace, PgUp", "Step before", show_step, "-"},
    {GLFW_KEY_PAGE_UP, NULL, NULL, show_step, "-"},
    {'f', "F", "Fit", fit, NULL},
    {'p', "P", "Orthographic or perspective", toggle_perspective, NULL},
    {GLFW_KEY_TAB, "Tab", "Walk: W A S D move, Shift runs, the mouse looks", toggle_walking, NULL},
    {'e', "E", "Explode", toggle_explosion, NULL},
    {'c', "C", "Cut: none, x, y, z", cycle_cut, NULL},
    {'b', "B", "Balloons", cycle, "view.balloons"},
    {'x', "X", "Hide the selected part", hide_selected, NULL},
    {'z', "Z", "Show hidden parts again", show_hidden, NULL},
    {'m', "M", "Shading model", cycle, "shading.model gooch splash metal phong flat none"},
    {'v', "V", "Metal of 1999 or 1998", cycle, "metal.variant"},
    {'l', "L", "Line weight", cycle, "lines.weight"},
    {'i', "I", "White or black creases", cycle, "lines.crease_colour auto white"},
    {'u', "U", "Hidden lines", cycle, "lines.hidden"},
    {'t', "T", "Silhouette method", cycle, "lines.method"},
    {'g', "G", "Shadow", cycle, "shadow.mode"},
    {'o', "O", "Light fixed to viewer or object", toggle_light_frame, "light.frame"},
    {']', "[ ]", "Less or more sketchy: the selected part, or all", change_sketchiness, "+"},
    {'[', NULL, NULL, change_sketchiness, "-"},
    {':', ":", "Type any style key as KEY=VALUE, then Enter", open_prompt, NULL},
    {'k', "K", "Copy the view, as a section of a style file", copy_view, NULL},
    {'a', "A, .", "Copy the point under the pointer", copy_point, NULL},
    {'.', NULL, NULL, copy_point, NULL},
    {'s', "S, F12", "Save a screenshot", take_screenshot, NULL},
    {GLFW_KEY_F12, NULL, NULL, take_screenshot, NULL},
    {'h', "H, ?, F1", "This help", toggle_help, NULL},
    {'?', NULL, NULL, toggle_help, NULL},
    {GLFW_KEY_F1, NULL, NULL, toggle_help, NULL},
    {'q', "Q, Esc", "Quit", quit, NULL},
    {GLFW_KEY_ESCAPE, NULL, NULL, quit, NULL},
};
const size_t binding_count = COUNT_OF(bindings);

void press_key(player *p, int key) {
    bool has_figure = is_ready(p);
    if (is_walking(p) && is_walking_key(key))
        return;
    if (key == GLFW_KEY_ESCAPE && has_figure && is_walking(p) && holds_pointer(p))
        key = GLFW_KEY_TAB;
    for (size_t i = 0; i < binding_count; i++)
        if (bindings[i].key == key && bindings[i].act && (has_figure || bindings[i].act == quit))
            bindings[i].act(p, bindings[i].argument);
}
