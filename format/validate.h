/* What the parts of plate_validate share. */
#ifndef BURIN_VALIDATE_H
#define BURIN_VALIDATE_H

#include "format/plate.h"

#define REQUIRE(condition, tag, index, cause)                                                                          \
    do {                                                                                                               \
        if (!(condition))                                                                                              \
            return FAIL(error, DATA, "section %s, record %zu: %s", tag, (size_t)(index), cause);                       \
    } while (0)

static inline bool has_mesh(const plate *source, uint32_t part) {
    return part < source->parts.count && source->parts.items[part].mesh != NONE;
}

SHARED_INLINE bool is_finite_point(float3 point) {
    return isfinite(point.x) && isfinite(point.y) && isfinite(point.z);
}

/* These come after the text and the parts are known to be sound. */
bool check_units(const plate *source, burin_error *error);
bool check_annotations(const plate *source, burin_error *error);
bool check_steps(const plate *source, burin_error *error);
bool check_lettering(const plate *source, burin_error *error);
bool check_joints(const plate *source, burin_error *error);

#endif
