/* A PDF of several pages, with bookmarks and paragraphs of text. Lengths are in pixels. */
#ifndef BURIN_PDF_DOCUMENT_H
#define BURIN_PDF_DOCUMENT_H

#include "tools/export/page.h"

/* Text in any script, broken into lines. */
typedef struct {
    const char *text;
    vec2 corner;
    double width, size; /* of its box, and of its type */
    bool is_bold;
    text_alignment alignment; /* mirrored for a script that runs from the right */
    int most_lines;           /* beyond these it ends in an ellipsis; 0 for any number */
} paragraph;

typedef struct {
    const page *contents;
    vec2 corner;
} placed_page;

typedef struct {
    const char *name;
    vec2 at;
} bookmark;

/* One side of a sheet of paper. Its own `backing` gives the paper, the ink, and the marks that lie under the rest. */
typedef struct {
    page backing;
    ARRAY(placed_page) pictures;
    ARRAY(paragraph) paragraphs;
    ARRAY(bookmark) bookmarks;
} leaf;

typedef ARRAY(leaf) leaf_array;

typedef struct typesetter typesetter;
struct typesetter {
    /* The width of the longest line, and the height of them all. */
    vec2 (*measure)(const typesetter *self, const paragraph *text);
};

/* Makes the leaves, which must last until write_document returns. */
typedef bool document_author(void *context, const typesetter *type, leaf_array *leaves, burin_error *error);

/* Appends the whole file to `out`. */
bool write_document(vec2 size, const char *title, document_author *author, void *context, text_buffer *out,
                    burin_error *error);

#endif
