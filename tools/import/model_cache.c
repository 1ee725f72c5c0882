#include "tools/import/model_cache.h"

#include "system/process.h"
#include "tools/base/files.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/import/helper_reply.h"

#include <stdlib.h>
#include <string.h>

/* In seconds. A warning may be of a missing file, which could turn up, so such a model is read again unless that is
 * slow. */
#define SLOW_READING 1.0

/* The file holds this, the model as a helper sends it, and the facts of each file that was read. */
typedef struct {
    import_options options;
    int up_is_doubtful;
} cache_header;

static bool take_bytes(void *context, void *bytes, size_t size) {
    file_bytes *rest = context;
    if (size > rest->size)
        return false;
    memcpy(bytes, rest->bytes, size);
    *rest = (file_bytes){rest->bytes + size, rest->size - size};
    return true;
}

static bool recall(const char *cache, const import_options *options, model *target) {
    arena scratch = tool_arena();
    file_bytes rest;
    cache_header header;
    model kept = model_create();
    bool is_good = read_file(&scratch, cache, SIZE_MAX, &rest, NULL) && take_bytes(&rest, &header, sizeof header) &&
                   header.options.tolerance == options->tolerance &&
                   receive_model((reply_source){take_bytes, &rest}, &kept, NULL);
    for (size_t i = 0; is_good && i < kept.files.count; i++) {
        file_facts before;
        is_good = take_bytes(&rest, &before, sizeof before) && is_unchanged(facts_of_file(kept.files.items[i]), before);
    }
    arena_free(&scratch);
    arena_free(is_good ? &target->memory : &kept.memory);
    if (is_good) {
        *target = kept;
        target->up_is_doubtful = header.up_is_doubtful;
    }
    return is_good;
}

/* A file that has changed since `start` may have been saved while it was read. */
static void keep(const char *cache, const import_options *options, const model *source, int64_t start) {
    char *bytes = NULL;
    size_t size = 0;
    FILE *out = open_memstream(&bytes, &size);
    if (!out)
        return;
    bool is_settled = true;
    fwrite(&(cache_header){*options, source->up_is_doubtful}, sizeof(cache_header), 1, out);
    send_model(out, source);
    for (size_t i = 0; i < source->files.count; i++) {
        file_facts facts = facts_of_file(source->files.items[i]);
        is_settled &= facts.changed < start;
        fwrite(&facts, sizeof facts, 1, out);
    }
    if (fclose(out) == 0 && is_settled)
        write_file(cache, bytes, size, NULL);
    free(bytes);
}

bool import_with_cache(const char *const *paths, size_t count, const import_options *options, const char *cache,
                       model *target, burin_error *error) {
    if (cache && recall(cache, options, target))
        return true;
    int64_t start = cache && write_file(cache, "", 0, NULL) ? facts_of_file(cache).changed : 0;
    double began = seconds_now();
    unsigned warnings = warning_count();
    if (!import_models(paths, count, options, target, error))
        return false;
    if (start && (warning_count() == warnings || seconds_now() - began > SLOW_READING))
        keep(cache, options, target, start);
    return true;
}
