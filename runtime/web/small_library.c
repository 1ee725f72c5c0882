/* Short forms of the C library's sorting and searching. docs/architecture.md has what they save. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

static void swap_bytes(char *a, char *b, size_t size) {
    for (size_t i = 0; i < size; i++) {
        char kept = a[i];
        a[i] = b[i];
        b[i] = kept;
    }
}

/* Shell's sort, with the gaps of Gonnet and Baeza-Yates. */
void qsort(void *base, size_t nmemb, size_t size, int (*compar)(const void *, const void *)) {
    char *items = base;
    for (size_t gap = nmemb; gap > 1;) {
        gap = gap < 5 ? 1 : (5 * gap - 1) / 11;
        for (size_t i = gap; i < nmemb; i++)
            for (size_t at = i; at >= gap && compar(items + (at - gap) * size, items + at * size) > 0; at -= gap)
                swap_bytes(items + (at - gap) * size, items + at * size, size);
    }
}

void *memchr(const void *s, int c, size_t n) {
    for (const unsigned char *at = s; n > 0; at++, n--)
        if (*at == (unsigned char)c)
            return (void *)at;
    return NULL;
}

size_t strlen(const char *s) {
    size_t length = 0;
    while (s[length])
        length++;
    return length;
}

char *strchr(const char *s, int c) {
    return memchr(s, c, strlen(s) + 1);
}

static size_t span(const char *text, const char *set, bool is_in_set) {
    size_t length = 0;
    while (text[length] && (strchr(set, text[length]) != NULL) == is_in_set)
        length++;
    return length;
}

size_t strspn(const char *s, const char *accept) {
    return span(s, accept, true);
}

size_t strcspn(const char *s, const char *reject) {
    return span(s, reject, false);
}
