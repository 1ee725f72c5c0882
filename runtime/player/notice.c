/* A file whose text is shown over the picture. `burin play` tells of its errors in this way. */
#include "runtime/player/player.h"

#include <stdlib.h>

enum { LONGEST_NOTICE = 1 << 20 };

void watch_notice(player *p) {
    notice *own = &p->notice;
    file_facts now = own->path ? facts_of_file(own->path) : own->file;
    if (now.exists ? is_unchanged(now, own->file) : !own->file.exists)
        return;
    size_t size = now.size < LONGEST_NOTICE ? now.size : LONGEST_NOTICE;
    free(own->bytes);
    *own = (notice){.path = own->path, .file = now, .bytes = calloc(size + 1, 1)};
    input_file file;
    if (own->bytes && open_input_file(own->path, &file) == 0) {
        read_input_file(file, own->bytes, size, &own->size);
        close_input_file(file);
    }
    p->needs_frame = true;
}
