/* burin-play: a window that shows a plate. */
#ifndef BURIN_PLAYER_H
#define BURIN_PLAYER_H

#include "runtime/gl/renderer.h"
#include "system/files.h"

#define GLFW_INCLUDE_NONE
#include <GLFW/glfw3.h>
#include <string.h>

enum { LONGEST_VALUE = 8192, POINT_TEXT_SIZE = 80 };

/* In seconds, between looks at the file. */
#define WATCH_INTERVAL 0.25

typedef enum { DRAG_NONE, DRAG_TURN, DRAG_PAN, DRAG_LIGHT, DRAG_CUT } drag_kind;

/* Text, and after a zero byte perhaps its lettering. */
typedef struct {
    const char *path; /* or NULL */
    file_facts file;
    char *bytes; /* NULL, or followed by a zero byte */
    size_t size;
} notice;

typedef struct {
    GLFWwindow *window;
    file_facts file;               /* as it was when last read */
    bool outlived_file;            /* the open plate is of a file that was since replaced by a bad one */
    double retry_time, retry_wait; /* for a file that failed; the wait is 0 after one that opened */
    vec3 origin;                   /* of the open plate */
    plate *source;                 /* these three are NULL while no plate is open */
    burin_figure *figure;
    renderer *drawer;
    burin_figure *orphan; /* of a plate that was spoilt in place; kept for its view */
    renderer *text_drawer;
    notice notice;

    bool needs_frame, shows_help, wants_screenshot, is_verbose, is_typing;
    bool has_mark; /* at the point that the message tells of */
    vec3 marked;
    int copied_views;
    drag_kind drag;
    vec2 pointer, pressed_at; /* in framebuffer pixels */
    /* As events last gave them. Asking the window would run ahead of the events that are still queued. */
    int window_width, framebuffer_width, framebuffer_height;
    bool has_moved;
    bool is_framed_by_hand; /* the camera has been moved since it was last fitted */
    double clock;           /* when the last frame was drawn */

    char typed[512];
    char message[sizeof(burin_error)];
    char path[MAX_PATH_SIZE];
} player;

typedef struct {
    char *path, *view; /* no path: the command line asked for help or the like, and has been answered */
    char *notice;
    char **settings; /* each a key, with its value after the key's terminator */
    size_t setting_count;
    bool is_verbose;
} options;

/* Reuses `words`, which end with NULL, for the settings. */
bool read_options(char **words, options *given, burin_error *error);
bool apply_options(const options *given, burin_figure *figure, burin_error *error);
void print_help(void);
void print_man_page(void);

void say(player *p, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Sets a key to a formatted value, and asks for a frame. */
void set_key(player *p, const char *key, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* On failure the plate that is open stays. With `keeps_view`, so do the camera and what keys have set. */
bool open_plate(player *p, const char *path, bool keeps_view, burin_error *error);
void close_plate(player *p);
/* Watches the file, and says whether there is an up-to-date figure to work on. */
bool is_ready(player *p);
/* Opens the file again if it has changed. */
void watch_file(player *p);
void watch_notice(player *p);
/* The keys that were set by hand. */
void copy_live_rules(const burin_figure *old, burin_figure *fresh);

typedef struct {
    int key;                  /* a character in lower case, or a GLFW key from 256 on; 0 for a line of help alone */
    const char *label, *help; /* NULL for a key that the line before describes */
    void (*act)(player *p, const char *argument);
    const char *argument;
} binding;

extern const binding bindings[];
extern const size_t binding_count;

void press_key(player *p, int key);
/* Makes the change that follows a gradual one. */
void glide(player *p);
/* Appends a glob that matches the selected part's name alone. False, with a message, if that cannot be done. */
bool append_selected(player *p, char text[LONGEST_VALUE]);
/* The pixel that the user points at. */
vec2 aim(const player *p);
void listen_to_pointer(GLFWwindow *window);
/* Hides it, and lets it turn the walker's head. */
void capture_pointer(player *p);
void release_pointer(player *p);
/* Fixes the light to the viewer or the object, and moves it across and down from where it is. */
void place_light(player *p, int frame, vec2 degrees);

typedef struct {
    vec3 at;       /* in plate space, as posed */
    uint32_t part; /* NONE if the pointer is on none */
    const char *kind;
    bool is_snapped;
} snapped_point;

snapped_point snap_point(const burin_figure *figure, vec2 pointer);
/* Sets keys of `trial`, which differs from `model` only in its camera, so that they give the same picture. */
void set_camera_keys(const burin_figure *model, burin_figure *trial);
/* X,Y,Z in the fewest decimals that are within `error`. Returns `text`. */
const char *spell_point(vec3 point, double error, char text[POINT_TEXT_SIZE]);
/* To the clipboard and standard output. */
void copy_view(player *p, const char *unused);
void copy_point(player *p, const char *unused);

void open_prompt(player *p, const char *unused);
/* While the prompt is open: a code point, or a GLFW key. */
void type_character(player *p, unsigned character);
void type_key(player *p, int key);

void toggle_walking(player *p, const char *unused);
/* Whether the keyboard's layout has this character where a US one has W, A, S or D. */
bool is_walking_key(int character);
/* Moves by the keys that are held. Returns whether any is. */
bool walk(player *p, double seconds);
static inline bool is_walking(const player *p) {
    return p->figure && p->figure->goal.has_fixed_eye;
}
static inline bool holds_pointer(const player *p) {
    return glfwGetInputMode(p->window, GLFW_CURSOR) == GLFW_CURSOR_DISABLED;
}
static inline const char *current_caption(const player *p) {
    return p->figure && !p->figure->stale ? p->figure->settings.view_caption : "";
}
static inline const char *current_notice(const player *p) {
    return p->notice.bytes ? p->notice.bytes : "";
}
static inline const char *file_name(const player *p) {
    return strrchr(p->path, '/') ? strrchr(p->path, '/') + 1 : p->path;
}

/* Needs GL to be loaded. */
bool create_overlay(player *p, burin_error *error);
/* Help, caption, message and notice, over the picture. */
void draw_overlay(player *p, int width, int height, double pixel_ratio);
void save_screenshot(player *p, int width, int height);

#endif
