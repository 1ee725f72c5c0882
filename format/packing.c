/* What the packed layout's writer and reader share, beside the predictions in packing.h. */
#include "format/packing.h"
#include "format/base/random.h"

uint32_t *first_places(const uint32_t *numbers, uint32_t count, uint32_t limit, arena *scratch) {
    uint32_t *places = TAKE(scratch, uint32_t, limit);
    if (!places)
        return NULL;
    memset(places, 0xff, limit * sizeof *places);
    while (count-- > 0)
        places[numbers[count]] = count;
    return places;
}

uint32_t normal_code(vec3 normal) {
    vec2 place = octahedral(normal);
    return (uint32_t)(to_signed(place.x, NORMAL_STEPS) + NORMAL_STEPS + 1) |
           (uint32_t)(to_signed(place.y, NORMAL_STEPS) + NORMAL_STEPS + 1) << 7;
}

vec3 normal_from_code(uint32_t code) {
    return from_octahedral(scale2(
        v2((double)(code & 127) - NORMAL_STEPS - 1, (double)(code >> 7 & 127) - NORMAL_STEPS - 1), 1.0 / NORMAL_STEPS));
}

void perturb_stroke(plate_stroke *stroke, size_t index) {
    uint64_t bits = scramble((uint64_t)index + 1);
    for (int end = 0; end < 2; end++) {
        for (int axis = 0; axis < 3; axis++, bits >>= 8)
            stroke->perturbation[end][axis] = (int8_t)(bits & 255);
        stroke->perturbation[end][3] = 0;
    }
}
