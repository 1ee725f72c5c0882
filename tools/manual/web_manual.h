/* The manual as one web page. */
#ifndef BURIN_WEB_MANUAL_H
#define BURIN_WEB_MANUAL_H

#include "tools/manual/contents.h"

/* Markup that makes the page live. Without it, the page is a list of drawings. */
typedef struct {
    const char *head;    /* for the page's head */
    const char *source;  /* the attribute that gives a <burin-view> the plate */
    const char *scripts; /* the player's, and the manual's own */
} live_markup;

/* Appends the whole file to `out`. `live` may be NULL. */
bool write_web_manual(const manual *book, const live_markup *live, text_buffer *out, burin_error *error);

#endif
