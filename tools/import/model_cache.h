/* Keeps a model as it was read, so that a change of style alone does not wait for its reader again. */
#ifndef BURIN_MODEL_CACHE_H
#define BURIN_MODEL_CACHE_H

#include "tools/import/import.h"

/* As import_models. `cache` is NULL, or a scratch file that serves these paths and this program alone. A model that
 * comes from there gives no warnings again. */
bool import_with_cache(const char *const *paths, size_t count, const import_options *options, const char *cache,
                       model *target, burin_error *error);

#endif
