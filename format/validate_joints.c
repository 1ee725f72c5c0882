#include "format/validate.h"

/* Kinds and flags that a later release adds are let through, and ignored. */
bool check_joints(const plate *source, burin_error *error) {
    for (size_t i = 0; i < source->joints.count; i++) {
        const plate_joint *joint = &source->joints.items[i];
        REQUIRE(has_mesh(source, joint->part) && has_mesh(source, joint->other), "JOIN", i, "no such part");
        REQUIRE(is_finite_point(joint->point) && is_finite_point(joint->axis) &&
                    isfinite(joint->radius + joint->length),
                "JOIN", i, "it is not finite");
    }
    for (size_t i = 0; i < source->trails.count; i++) {
        REQUIRE(has_mesh(source, source->trails.items[i].part), "TRAL", i, "no such part");
        REQUIRE(is_finite_point(source->trails.items[i].point), "TRAL", i, "it is not finite");
    }
    return true;
}
