/* The player's window and loop. It draws only when something has changed. */
#include "runtime/player/player.h"

#include "format/base/number.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { WINDOW_WIDTH = 1000, WINDOW_HEIGHT = 780 };
#define SCREEN_SHARE 0.9

/* In seconds: the longest that one frame may move things by. */
#define LONGEST_STEP 0.25

void say(player *p, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(p->message, sizeof p->message, format, arguments);
    va_end(arguments);
    p->has_mark = false;
    p->needs_frame = true;
}

void set_key(player *p, const char *key, const char *format, ...) {
    char value[LONGEST_VALUE];
    burin_error error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    if (burin_set(p->figure, key, value, &error))
        say(p, "%s = %s", key, value);
    else
        say(p, "%s", error.message);
}

static void update_title(const player *p) {
    static char last_title[2048];
    char title[sizeof last_title];
    const char *caption = current_caption(p);
    const char *message = *current_notice(p) ? current_notice(p) : p->message;
    snprintf(title, sizeof title, "%.255s%s%.1024s%s%.700s - Burin", file_name(p), *message ? " - " : "", message,
             *caption ? " - " : "", caption);
    if (strcmp(title, last_title) != 0)
        glfwSetWindowTitle(p->window, memcpy(last_title, title, sizeof last_title));
}

static void draw_frame(player *p, bool moving) {
    int width = p->framebuffer_width;
    int height = p->framebuffer_height;
    float ratio;
    burin_error error;
    double start = glfwGetTime();
    glfwGetWindowContentScale(p->window, &ratio, NULL);
    glViewport(0, 0, width, height);
    glClearColor(1, 1, 1, 1);
    if (!p->figure || p->figure->stale || p->figure->settings.picture_paper.a < 1)
        glClear(GL_COLOR_BUFFER_BIT);
    if (p->figure) {
        burin_set_size(p->figure, width, height, max(ratio, 0.5));
        if (!burin_draw(p->drawer, &error))
            say(p, "%s", error.message);
        else if (p->wants_screenshot)
            save_screenshot(p, width, height);
    }
    if (width > 0 && height > 0)
        draw_overlay(p, width, height, max(ratio, 0.5));
    update_title(p);
    glfwSwapBuffers(p->window);
    p->needs_frame = p->wants_screenshot = false;
    if (p->is_verbose)
        fprintf(stderr, "frame %dx%d: %.1f ms%s\n", width, height, (glfwGetTime() - start) * 1000,
                moving ? ", moving" : "");
}

static void run_loop(player *p) {
    for (bool moving = false; !glfwWindowShouldClose(p->window);) {
        watch_notice(p);
        watch_file(p);
        double now = glfwGetTime();
        double elapsed = moving ? min(now - p->clock, LONGEST_STEP) : 0.01;
        p->clock = now;
        p->needs_frame |= moving;
        moving = p->figure && burin_advance(p->figure, elapsed);
        moving |= is_walking(p) && !p->is_typing && walk(p, elapsed);
        if (moving || p->needs_frame)
            draw_frame(p, moving);
        if (holds_pointer(p) && !is_walking(p))
            release_pointer(p);
        if (moving)
            glfwPollEvents();
        else
            glfwWaitEventsTimeout(WATCH_INTERVAL);
    }
}

static void on_refresh(GLFWwindow *window) {
    ((player *)glfwGetWindowUserPointer(window))->needs_frame = true;
}

static void on_window_size(GLFWwindow *window, int width, int height) {
    (void)height;
    ((player *)glfwGetWindowUserPointer(window))->window_width = width;
}

static void on_framebuffer_size(GLFWwindow *window, int width, int height) {
    player *p = glfwGetWindowUserPointer(window);
    p->framebuffer_width = width;
    p->framebuffer_height = height;
    p->needs_frame = true;
}

static void on_rescale(GLFWwindow *window, float across, float down) {
    (void)across, (void)down;
    on_refresh(window);
}

static void on_character(GLFWwindow *window, unsigned character) {
    player *p = glfwGetWindowUserPointer(window);
    if (p->is_typing)
        type_character(p, character);
    else if (character < 128)
        press_key(p, lower_case((char)character));
}

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers) {
    (void)scancode, (void)modifiers;
    player *p = glfwGetWindowUserPointer(window);
    if (key >= GLFW_KEY_ESCAPE && action != GLFW_RELEASE)
        (p->is_typing ? type_key : press_key)(p, key);
}

static void on_drop(GLFWwindow *window, int count, const char **paths) {
    player *p = glfwGetWindowUserPointer(window);
    burin_error error;
    if (count > 0 && !open_plate(p, paths[0], false, &error))
        say(p, "%s", error.message);
}

/* GLFW multiplies the size by the screen's scale, which may take it past the screen's edge. */
static GLFWwindow *create_window(void) {
    GLFWmonitor *monitor = glfwGetPrimaryMonitor();
    int room[2] = {0};
    float scale = 1;
    if (monitor) {
        glfwGetMonitorWorkarea(monitor, NULL, NULL, &room[0], &room[1]);
        glfwGetMonitorContentScale(monitor, &scale, NULL);
    }
    double fitting = SCREEN_SHARE / scale * min((double)room[0] / WINDOW_WIDTH, (double)room[1] / WINDOW_HEIGHT);
    double share = fitting > 0 ? clamp(fitting, 0.1, 1) : 1;
    return glfwCreateWindow((int)(WINDOW_WIDTH * share), (int)(WINDOW_HEIGHT * share), "Burin", NULL, NULL);
}

static bool open_window(player *p, burin_error *error) {
    const char *cause = NULL;
    if (glfwInit()) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
        glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
        glfwWindowHint(GLFW_SCALE_TO_MONITOR, GLFW_TRUE);
        glfwWindowHint(GLFW_DEPTH_BITS, 0);
        glfwWindowHint(GLFW_STENCIL_BITS, 0);
        glfwWindowHintString(GLFW_X11_CLASS_NAME, "burin-play");
        glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "burin-play");
        p->window = create_window();
    }
    glfwGetError(&cause);
    if (!p->window)
        return FAIL(error, GL, "cannot open a window: %s; burin render draws without one",
                    cause ? cause : "no reason given");
    glfwMakeContextCurrent(p->window);
    glfwSwapInterval(1);
    glfwSetWindowUserPointer(p->window, p);
    glfwSetWindowRefreshCallback(p->window, on_refresh);
    glfwGetWindowSize(p->window, &p->window_width, NULL);
    glfwGetFramebufferSize(p->window, &p->framebuffer_width, &p->framebuffer_height);
    glfwSetWindowSizeCallback(p->window, on_window_size);
    glfwSetFramebufferSizeCallback(p->window, on_framebuffer_size);
    glfwSetWindowContentScaleCallback(p->window, on_rescale);
    glfwSetCharCallback(p->window, on_character);
    glfwSetKeyCallback(p->window, on_key);
    glfwSetDropCallback(p->window, on_drop);
    listen_to_pointer(p->window);
    return true;
}

/* A bad plate or option is reported before any window opens, and even where there is no display. */
static bool can_be_shown(const options *given, burin_error *error) {
    plate *source = burin_open(given->path, error);
    burin_figure *figure = source ? burin_figure_create(source, error) : NULL;
    bool valid = figure && apply_options(given, figure, error);
    burin_figure_destroy(figure);
    burin_close(source);
    return valid;
}

static bool play(const options *given, burin_error *error) {
    static player p;
    p.is_verbose = given->is_verbose;
    p.notice.path = given->notice;
    /* Zeros carry a frame through a file that is cut short, and the watch then sees the change. */
    survive_truncation();
    bool opened = can_be_shown(given, error) && open_window(&p, error) && open_plate(&p, given->path, false, error) &&
                  apply_options(given, p.figure, error) && create_overlay(&p, error);
    if (opened)
        run_loop(&p);
    close_plate(&p);
    burin_renderer_destroy(p.text_drawer);
    glfwTerminate();
    return opened;
}

int main(int count, char **words) {
    options given;
    burin_error error;
    if (read_options(words + (count > 0), &given, &error) && (!given.path || play(&given, &error)))
        return 0;
    fprintf(stderr, "burin-play: %s\n", error.message);
    return error.kind == BURIN_ERROR_SETTING ? 2 : 1;
}
