/* Saves the picture, without the overlay, as NAME-1.png, NAME-2.png and so on in the current folder. */
#include "runtime/player/player.h"

#include <errno.h>
#include <stb_image_write.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void write_bytes(void *file, void *bytes, int size) {
    fwrite(bytes, 1, (size_t)size, file);
}

static bool write_picture(const char *path, int width, int height) {
    char temporary[PATH_MAX + 8];
    snprintf(temporary, sizeof temporary, "%s.tmp", path);
    uint8_t *pixels = malloc((size_t)width * (size_t)height * 3);
    FILE *file = pixels ? fopen(temporary, "wb") : NULL;
    bool written = false;
    if (file) {
        glPixelStorei(GL_PACK_ALIGNMENT, 1);
        glReadPixels(0, 0, width, height, GL_RGB, GL_UNSIGNED_BYTE, pixels);
        stbi_flip_vertically_on_write(1);
        written = stbi_write_png_to_func(write_bytes, file, width, height, 3, pixels, width * 3) && !ferror(file);
        written = fclose(file) == 0 && written && rename(temporary, path) == 0;
    }
    int cause = errno;
    if (file && !written)
        unlink(temporary);
    free(pixels);
    errno = cause;
    return written;
}

void save_screenshot(player *p, int width, int height) {
    const char *name = file_name(p);
    int stem = (int)(strrchr(name, '.') ? (size_t)(strrchr(name, '.') - name) : strlen(name));
    char path[PATH_MAX];
    for (int number = 1; number == 1 || access(path, F_OK) == 0; number++)
        snprintf(path, sizeof path, "%.*s-%d.png", stem, name, number);
    if (write_picture(path, width, height))
        say(p, "saved %s", path);
    else
        say(p, "%s: cannot write: %s", path, strerror(errno));
}
