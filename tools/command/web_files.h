/* What a web page must hold to open from disk. */
#ifndef BURIN_WEB_FILES_H
#define BURIN_WEB_FILES_H

#include "tools/command/command.h"

/* Replaces `out` with the plate's file, in the layout that it was read or compiled in. */
bool join_spans(const plate *source, text_buffer *out, burin_error *error);
/* An attribute that holds a file. `before` ends in its name. */
void put_data(text_buffer *out, const char *before, const char *type, const void *bytes, size_t size);
/* The <link> that holds the player's WebAssembly, and a <script> that holds one of the files beside that. */
bool put_wasm_link(text_buffer *out, burin_error *error);
bool put_script(text_buffer *out, const char *name, burin_error *error);

#endif
