#include "tools/base/library.h"

#include <dlfcn.h>
#include <errno.h>
#include <string.h>

bool load_library(const char *file, const char *package, const char *const *names, void *table, burin_error *error) {
    errno = 0;
    void *library = dlopen(file, RTLD_LAZY);
    if (!library && errno == ENOMEM)
        return FAIL_MEMORY(error);
    if (!library)
        return FAIL(error, IO, "this needs %s (Debian: apt install %s): %s", file, package, dlerror());
    for (size_t i = 0; names[i]; i++) {
        void *function = dlsym(library, names[i]);
        if (!function)
            return FAIL(error, IO, "%s is too old: it lacks %s", file, names[i]);
        memcpy((char *)table + i * sizeof function, &function, sizeof function);
    }
    return true;
}
