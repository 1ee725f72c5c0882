/* Telling a file's format. */
#ifndef BURIN_FORMATS_H
#define BURIN_FORMATS_H

#include "tools/base/encoding.h"

typedef struct {
    const char *name; /* its usual extension, in lower case; "zip" or "gz" for a wrapper round something unknown */
    bool is_certain;  /* the content shows it, and not only the file's name */
} file_format;

/* By content, then by name. `head` is the start of the file; more is read if that is needed. */
file_format model_format_of(arena *scratch, const char *path, file_bytes head);

/* Whether it is an IGES file that gives its program as unknown, as those of Fusion do. */
bool is_unsigned_iges(file_bytes head);

/* What the file is, if that is no model at all; else NULL. */
const char *wrong_kind(file_bytes head);
/* Whether the name is that of a program's own format. */
bool has_foreign_extension(arena *scratch, const char *path);
/* If the file is in a program's own format, a sentence that names it and says what to export instead; else NULL. */
const char *foreign_format_advice(arena *scratch, const char *path, file_bytes head, file_format format);

#endif
