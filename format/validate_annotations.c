#include "format/validate.h"

/* In pixels or model units. Nothing larger can be drawn, and sums of such stay finite. */
#define LARGEST_NUMBER 1e20F
/* Stated in docs/limits.md. A player keeps room for each. */
enum { MAX_ANNOTATIONS = 1000000 };

static bool are_usable(const void *bytes, size_t size) {
    for (size_t at = 0; at < size; at += sizeof(float)) {
        float number;
        memcpy(&number, (const char *)bytes + at, sizeof number);
        if (!(fabsf(number) < LARGEST_NUMBER))
            return false;
    }
    return true;
}

/* Shapes and flags that a later release adds are let through, and ignored. */
bool check_annotations(const plate *source, burin_error *error) {
    for (size_t i = 0; i < source->annotations.count; i++) {
        const plate_annotation *record = &source->annotations.items[i];
        bool is_sound = i < MAX_ANNOTATIONS && record->view < source->text.count && record->text < source->text.count &&
                        are_usable(&record->size, sizeof(float)) && are_usable(&record->width, sizeof(float));
        for (const annotation_end *end = record->ends; end < record->ends + 2; end++)
            is_sound &= (end->part == NONE || has_mesh(source, end->part)) &&
                        are_usable((const char *)end + sizeof end->part, sizeof *end - sizeof end->part);
        REQUIRE(is_sound, "ANNO", i, "it is out of range");
    }
    return true;
}
