#include "format/validate.h"

/* A record for a view that the style lacks is never used. */
bool check_steps(const plate *source, burin_error *error) {
    for (size_t i = 0; i < source->steps.count; i++) {
        const plate_step *step = &source->steps.items[i];
        REQUIRE(has_mesh(source, step->part) && (i == 0 || step[-1].part <= step->part), "STEP", i,
                "its part is missing or out of order");
        REQUIRE(is_finite_point(step->move), "STEP", i, "it is not finite");
    }
    for (size_t i = 0; i < 2 * source->step_trails.count; i++) {
        const plate_step_trail *trail = &source->step_trails.items[i / 2];
        REQUIRE(has_mesh(source, trail->parts[i % 2]), "STRL", i / 2, "no such part");
        REQUIRE(is_finite_point(trail->ends[i % 2]), "STRL", i / 2, "it is not finite");
    }
    return true;
}
