/* viewer PLATE [VIEW]: libburin in a window of the host's own. Drag to turn; the title names the part pointed at. */
#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <burin.h>
#include <stdio.h>

typedef struct {
    burin_plate *plate;
    burin_figure *figure;
    double x, y;
    double ratio; /* pixels to one of the window's units, in which the pointer comes */
} viewer;

static void on_pointer(GLFWwindow *window, double x, double y) {
    viewer *state = glfwGetWindowUserPointer(window);
    if (glfwGetMouseButton(window, GLFW_MOUSE_BUTTON_LEFT) == GLFW_PRESS)
        burin_turn(state->figure, (x - state->x) / 2, (y - state->y) / 2);
    state->x = x;
    state->y = y;
    const char *part = burin_part_name(state->plate, burin_pick(state->figure, x * state->ratio, y * state->ratio));
    glfwSetWindowTitle(window, part ? part : "viewer");
}

static bool run(viewer *state, GLFWwindow *window, burin_error *error) {
    glfwMakeContextCurrent(window);
    glfwSetWindowUserPointer(window, state);
    glfwSetCursorPosCallback(window, on_pointer);
    burin_renderer *renderer = burin_renderer_create(state->figure, glfwGetProcAddress, error);
    bool drawn = renderer != NULL;
    while (drawn && !glfwWindowShouldClose(window)) {
        int width;
        int height;
        int units;
        glfwGetFramebufferSize(window, &width, &height);
        glfwGetWindowSize(window, &units, NULL);
        state->ratio = width > 0 && units > 0 ? (double)width / units : 1;
        burin_set_size(state->figure, width, height, state->ratio);
        drawn = burin_draw(renderer, error);
        glfwSwapBuffers(window);
        if (drawn)
            glfwWaitEvents();
    }
    burin_renderer_destroy(renderer);
    return drawn;
}

static bool show_in_window(viewer *state, burin_error *error) {
    GLFWwindow *window = NULL;
    if (glfwInit()) {
        glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
        glfwWindowHint(GLFW_CONTEXT_VERSION_MINOR, 3);
        glfwWindowHint(GLFW_OPENGL_PROFILE, GLFW_OPENGL_CORE_PROFILE);
        glfwWindowHint(GLFW_OPENGL_FORWARD_COMPAT, GLFW_TRUE);
        window = glfwCreateWindow(640, 480, "viewer", NULL, NULL);
    }
    if (!window)
        *error = (burin_error){BURIN_ERROR_GL, "cannot open a window with OpenGL 3.3"};
    bool shown = window && run(state, window, error);
    glfwTerminate();
    return shown;
}

int main(int count, char **arguments) {
    if (count != 2 && count != 3) {
        fputs("usage: viewer PLATE [VIEW]\n", stderr);
        return 2;
    }
    burin_error error;
    viewer state = {.plate = burin_open(arguments[1], &error)};
    state.figure = state.plate ? burin_figure_create(state.plate, &error) : NULL;
    bool done = state.figure && burin_show_view(state.figure, count == 3 ? arguments[2] : "home", &error) &&
                show_in_window(&state, &error);
    if (!done)
        fprintf(stderr, "viewer: %s\n", error.message);
    burin_figure_destroy(state.figure);
    burin_close(state.plate);
    return done ? 0 : 1;
}
