/* The table of sections. */
#include "format/plate.h"

#include <string.h>

const section_type section_types[SECTION_TYPES] = {
#define X(field, record, tag, layouts, description) {tag, layouts, sizeof(record), offsetof(plate, field)},
    PLATE_SECTIONS(X)
#undef X
};

_Static_assert(sizeof(plate_header) == 32 && sizeof(plate_entry) == 40 && sizeof(plate_summary) == 240, "no padding");
_Static_assert(sizeof(plate_mesh) == 76 && sizeof(plate_part) == 88 && sizeof(plate_line) == 44, "no padding");

const section_type *section_by_tag(const char tag[4]) {
    for (int i = 0; i < SECTION_TYPES; i++)
        if (memcmp(section_types[i].tag, tag, 4) == 0)
            return &section_types[i];
    return NULL;
}

byte_array section_get(const plate *source, const section_type *type) {
    byte_array records;
    memcpy(&records, (const char *)source + type->field, sizeof records);
    return records;
}

void section_set(plate *target, const section_type *type, const void *records, size_t count) {
    byte_array array = {(uint8_t *)records, count, 0};
    memcpy((char *)target + type->field, &array, sizeof array);
}
