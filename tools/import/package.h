/* XML files inside a zip archive, read as streams of elements. */
#ifndef BURIN_PACKAGE_H
#define BURIN_PACKAGE_H

#include "format/base/fail.h"
#include "tools/base/encoding.h"

typedef struct package package;

/* Names keep their namespace prefixes. Return false, with the error set, to stop. */
typedef bool (*element_handler)(void *context, const char *name, const char **attributes, burin_error *error);

/* `file` must outlive the package. NULL on failure. */
package *package_open(arena *memory, file_bytes file, burin_error *error);
void package_close(package *archive);
/* Paths may start with a slash, and match in any letter case. */
bool package_has(package *archive, const char *path);
/* Parses these entries on all cores, so that package_parse is quick for them. Errors wait for package_parse.
 * Call it at most once. */
void package_parse_ahead(package *archive, const char *const *paths, size_t count);
/* Calls `handler` at the start of each element. Errors name the path and line. */
bool package_parse(package *archive, const char *path, element_handler handler, void *context, burin_error *error);

/* What follows the prefix, if there is one. */
const char *local_name(const char *name);
/* The value of the attribute with this name, or NULL. The second takes it with any prefix too. */
const char *attribute(const char **attributes, const char *name);
const char *prefixed_attribute(const char **attributes, const char *name);

#endif
