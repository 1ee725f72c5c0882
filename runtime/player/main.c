/* The player's window and loop. It draws only when something has changed. */
#include "runtime/player/player.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { WINDOW_WIDTH = 1000, WINDOW_HEIGHT = 750 };

/* In seconds: between looks at the file, and the longest that one frame may move things by. */
#define WATCH_INTERVAL 0.25
#define LONGEST_STEP 0.25

void say(player *p, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(p->message, sizeof p->message, format, arguments);
    va_end(arguments);
    p->needs_frame = true;
}

void set_key(player *p, const char *key, const char *format, ...) {
    char value[1024];
    burin_error error;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(value, sizeof value, format, arguments);
    va_end(arguments);
    if (burin_set(p->shown, key, value, &error))
        say(p, "%s = %s", key, value);
    else
        say(p, "%s", error.message);
}

static void draw_frame(player *p) {
    int width;
    int height;
    float ratio;
    burin_error error;
    double start = glfwGetTime();
    glfwGetFramebufferSize(p->window, &width, &height);
    glfwGetWindowContentScale(p->window, &ratio, NULL);
    glViewport(0, 0, width, height);
    glClearColor(1, 1, 1, 1);
    if (!p->shown || p->shown->stale || p->shown->settings.picture_paper.a < 1)
        glClear(GL_COLOR_BUFFER_BIT);
    if (p->shown) {
        burin_set_size(p->shown, width, height, greater(ratio, 0.5));
        if (!burin_draw(p->drawer, &error))
            say(p, "%s", error.message);
        if (p->wants_screenshot)
            save_screenshot(p, width, height);
        draw_overlay(p);
    }
    char title[2048];
    const char *name = strrchr(p->path, '/') ? strrchr(p->path, '/') + 1 : p->path;
    snprintf(title, sizeof title, "%.900s%s%s - Burin", name, p->message[0] ? " - " : "", p->message);
    glfwSetWindowTitle(p->window, title);
    glfwSwapBuffers(p->window);
    p->needs_frame = p->wants_screenshot = false;
    if (p->is_verbose)
        fprintf(stderr, "frame: %.1f ms\n", (glfwGetTime() - start) * 1000);
}

static void run_loop(player *p) {
    for (bool moving = false; !glfwWindowShouldClose(p->window);) {
        watch_file(p);
        double now = glfwGetTime();
        double elapsed = moving ? lesser(now - p->clock, LONGEST_STEP) : 0.01;
        p->clock = now;
        moving = p->shown && burin_advance(p->shown, elapsed);
        moving |= is_walking(p) && walk(p, elapsed);
        if (moving || p->needs_frame)
            draw_frame(p);
        if (moving)
            glfwPollEvents();
        else
            glfwWaitEventsTimeout(WATCH_INTERVAL);
    }
}

static void on_refresh(GLFWwindow *window) {
    ((player *)glfwGetWindowUserPointer(window))->needs_frame = true;
}

static void on_resize(GLFWwindow *window, int width, int height) {
    (void)width, (void)height;
    on_refresh(window);
}

static void on_character(GLFWwindow *window, unsigned character) {
    if (character < 128)
        press_key(glfwGetWindowUserPointer(window),
                  (int)(character >= 'A' && character <= 'Z' ? character + ('a' - 'A') : character));
}

static void on_key(GLFWwindow *window, int key, int scancode, int action, int modifiers) {
    (void)scancode, (void)modifiers;
    if (key >= GLFW_KEY_ESCAPE && action != GLFW_RELEASE)
        press_key(glfwGetWindowUserPointer(window), key);
}

static void on_drop(GLFWwindow *window, int count, const char **paths) {
    player *p = glfwGetWindowUserPointer(window);
    burin_error error;
    if (count > 0 && !open_plate(p, paths[0], false, &error))
        say(p, "%s", error.message);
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
        p->window = glfwCreateWindow(WINDOW_WIDTH, WINDOW_HEIGHT, "Burin", NULL, NULL);
    }
    glfwGetError(&cause);
    if (!p->window)
        return FAIL(error, GL, "cannot open a window: %s; burin render draws without one",
                    cause ? cause : "no reason given");
    glfwMakeContextCurrent(p->window);
    glfwSwapInterval(1);
    glfwSetWindowUserPointer(p->window, p);
    glfwSetWindowRefreshCallback(p->window, on_refresh);
    glfwSetFramebufferSizeCallback(p->window, on_resize);
    glfwSetCharCallback(p->window, on_character);
    glfwSetKeyCallback(p->window, on_key);
    glfwSetDropCallback(p->window, on_drop);
    listen_to_pointer(p->window);
    return true;
}

/* A bad plate or option is reported before any window opens, and even where there is no display. */
static bool can_be_shown(const options *given, burin_error *error) {
    plate *source = burin_open(given->path, error);
    figure *shown = source ? burin_figure_create(source, error) : NULL;
    bool valid = shown && apply_options(given, shown, error);
    burin_figure_destroy(shown);
    burin_close(source);
    return valid;
}

static bool play(const options *given, burin_error *error) {
    static player p;
    p.is_verbose = given->is_verbose;
    survive_truncation();
    bool opened = can_be_shown(given, error) && open_window(&p, error) && open_plate(&p, given->path, false, error) &&
                  apply_options(given, p.shown, error);
    if (opened)
        run_loop(&p);
    close_plate(&p);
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
