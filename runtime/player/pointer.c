/* The mouse. */
#include "runtime/player/player.h"

/* In pixels at 96 to the inch. */
#define CLICK_SLOP 3.0
#define DEGREES_PER_PIXEL 0.4
#define LOOK_DEGREES_PER_PIXEL 0.12
#define ZOOM_PER_NOTCH 1.15

/* NULL while no plate can be worked on. */
static player *ready_player(GLFWwindow *window) {
    player *p = glfwGetWindowUserPointer(window);
    return is_ready(p) ? p : NULL;
}

static vec2 in_framebuffer(const player *p, double x, double y) {
    return scale2(v2(x, y), p->window_width > 0 ? (double)p->framebuffer_width / p->window_width : 1);
}

/* A captured pointer has no place in the window: its position grows without limit. */
vec2 aim(const player *p) {
    return holds_pointer(p) ? v2(p->figure->width / 2, p->figure->height / 2) : p->pointer;
}

static void select_part(player *p) {
    vec2 at = aim(p);
    int part = burin_pick(p->figure, at.x, at.y);
    p->figure->selected = part < 0 ? NONE : (uint32_t)part;
    p->figure->stale = true;
    const char *name = part < 0 ? "" : burin_part_name(p->source, part);
    const char *label = part < 0 ? NULL : p->figure->poses[part].label;
    say(p, !label || strcmp(name, label) == 0 ? "%s" : "%s: %s", name, label);
}

static void on_button(GLFWwindow *window, int button, int action, int modifiers) {
    player *p = ready_player(window);
    if (!p)
        return;
    bool is_left = button == GLFW_MOUSE_BUTTON_LEFT;
    if (action == GLFW_RELEASE) {
        if (p->drag == DRAG_TURN && !p->has_moved)
            select_part(p);
        p->drag = DRAG_NONE;
        return;
    }
    if (modifiers & GLFW_MOD_CONTROL)
        p->drag = is_left && p->figure->cut.active ? DRAG_CUT : DRAG_LIGHT;
    else
        p->drag = is_left && !(modifiers & GLFW_MOD_SHIFT) ? DRAG_TURN : DRAG_PAN;
    p->pressed_at = p->pointer;
    p->has_moved = false;
}

void place_light(player *p, int frame, vec2 degrees) {
    const style *s = &p->figure->settings;
    projection view = figure_projection(p->figure);
    vec3 light = view_direction(&view, light_direction(s, s->light_direction, &view));
    light = rotate(rotate(light, v3(0, 1, 0), RADIANS(degrees.x)), v3(1, 0, 0), RADIANS(degrees.y));
    if (frame == LIGHT_OBJECT)
        light = plate_direction(&view, light);
    set_key(p, "light.direction", "%.4f,%.4f,%.4f", light.x, light.y, light.z);
}

/* The plane follows the pointer along its normal; seen face on, dragging up pushes it in. */
static void move_cut(player *p, vec2 pixels) {
    const burin_figure *figure = p->figure;
    projection view = figure_projection(figure);
    style_plane plane = figure->settings.view_cut;
    box3 bounds = p->source->summary.items->bounds;
    vec3 seen = view_direction(&view, plane.normal);
    vec2 direction = hypot(seen.x, seen.y) > 0.3 ? v2(seen.x, -seen.y) : v2(0, 1);
    double middle = dot(plane.normal, box_centre(bounds));
    double offset = auto_or(plane.offset, middle) + dot2(pixels, direction) / dot2(direction, direction) / view.scale;
    offset = clamp(offset, middle - box_reach(bounds, plane.normal), middle + box_reach(bounds, plane.normal));
    set_key(p, "view.cut", "%g,%g,%g=%.10g", plane.normal.x, plane.normal.y, plane.normal.z, offset);
}

static void on_motion(GLFWwindow *window, double x, double y) {
    player *p = glfwGetWindowUserPointer(window);
    vec2 before = p->has_moved || p->drag == DRAG_NONE ? p->pointer : p->pressed_at;
    p->pointer = in_framebuffer(p, x, y);
    bool looks_round = holds_pointer(p);
    if ((p->drag == DRAG_NONE && !looks_round) || !ready_player(window))
        return;
    double ratio = p->figure->pixel_ratio;
    p->has_moved |= looks_round || distance2(p->pointer, p->pressed_at) > CLICK_SLOP * ratio;
    if (!p->has_moved)
        return;
    vec2 pixels = sub2(p->pointer, before);
    vec2 degrees = scale2(pixels, (is_walking(p) ? LOOK_DEGREES_PER_PIXEL : DEGREES_PER_PIXEL) / ratio);
    if (p->drag == DRAG_PAN)
        burin_pan(p->figure, pixels.x, pixels.y);
    else if (p->drag == DRAG_LIGHT)
        place_light(p, (int)p->figure->settings.light_frame, degrees);
    else if (p->drag == DRAG_CUT)
        move_cut(p, pixels);
    else
        burin_turn(p->figure, degrees.x, degrees.y);
    p->needs_frame = p->is_framed_by_hand = true;
}

static void on_scroll(GLFWwindow *window, double across, double notches) {
    (void)across;
    player *p = ready_player(window);
    if (!p)
        return;
    vec2 at = aim(p);
    burin_zoom(p->figure, pow(ZOOM_PER_NOTCH, notches), at.x, at.y);
    p->needs_frame = p->is_framed_by_hand = true;
}

static void find_pointer(player *p) {
    double x;
    double y;
    glfwGetCursorPos(p->window, &x, &y);
    p->pointer = in_framebuffer(p, x, y);
}

/* GLFW centres a pointer that it captures. For one that comes from outside the window, that would read as a move. */
void capture_pointer(player *p) {
    int width;
    int height;
    glfwGetWindowSize(p->window, &width, &height);
    glfwSetCursorPos(p->window, width / 2.0, height / 2.0);
    glfwSetInputMode(p->window, GLFW_CURSOR, GLFW_CURSOR_DISABLED);
    find_pointer(p);
}

/* GLFW puts it back where it was captured, and reports no move. */
void release_pointer(player *p) {
    glfwSetInputMode(p->window, GLFW_CURSOR, GLFW_CURSOR_NORMAL);
    find_pointer(p);
}

void listen_to_pointer(GLFWwindow *window) {
    find_pointer(glfwGetWindowUserPointer(window));
    glfwSetMouseButtonCallback(window, on_button);
    glfwSetCursorPosCallback(window, on_motion);
    glfwSetScrollCallback(window, on_scroll);
}
