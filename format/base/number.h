/* Reading numbers, whatever the process's locale. */
#ifndef BURIN_NUMBER_H
#define BURIN_NUMBER_H

#include <stdbool.h>

typedef struct {
    double value;   /* within one unit in the last place; infinite on overflow */
    int digits;     /* significant digits as written */
    int last_place; /* the power of ten of the last digit written */
} decimal;

/* Reads a decimal number with optional sign and exponent, and returns its end, or NULL if there is none.
 * `comma` lets a comma stand for the point. The text ends in a zero byte. */
const char *read_decimal(const char *text, bool comma, decimal *number);

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}
static inline char lower_case(char c) {
    return (char)(c >= 'A' && c <= 'Z' ? c + ('a' - 'A') : c);
}

/* 0 to 15, or -1. */
static inline int hex_digit(char c) {
    char letter = lower_case(c);
    return is_digit(c) ? c - '0' : letter >= 'a' && letter <= 'f' ? letter - 'a' + 10 : -1;
}

#endif
