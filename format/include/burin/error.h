/* How Burin reports failure. */
#ifndef BURIN_ERROR_H
#define BURIN_ERROR_H

/* Later releases may add kinds. */
typedef enum {
    BURIN_ERROR_IO = 1, /* the system refused a read or a write */
    BURIN_ERROR_DATA,   /* a file is damaged, or of a kind that this release cannot read */
    BURIN_ERROR_LIMIT,  /* beyond a stated limit */
    BURIN_ERROR_MEMORY,
    BURIN_ERROR_SETTING, /* an unknown key or view, or a bad value */
    BURIN_ERROR_GL
} burin_error_kind;

/* Filled in only by a call that fails. Every function that takes one also accepts NULL. */
typedef struct {
    burin_error_kind kind;
    char message[1020]; /* one line of UTF-8: file, place and cause */
} burin_error;

#endif
