/* Indication: where a few elements stand for a whole surface. From Potter and others' line textures, with Perlin's
 * solid noise deciding by position alone. */
#include "format/base/random.h"
#include "tools/texture/courses.h"

#include <stb_perlin.h>

/* The standard deviation of the indication function at the paper's gain of 3. */
#define USUAL_DEVIATION 0.39
/* Clusters start on a lattice of this many cells, where the function comes this near the threshold. */
enum { CLUSTER_PITCH = 5 };
#define CLUSTER_LEAD 0.12

/* Roughly the value that the function passes on a share of the surface that grows with the coverage. */
static double threshold_for(double coverage) {
    double share = coverage * (0.5 + 0.5 * coverage);
    return 0.5 + USUAL_DEVIATION * 0.59 * log((1 - share) / share);
}

static double indication(const texture_choice *choice, vec3 point) {
    vec3 p = scale(add(point, choice->origin), choice->frequency / (choice->size * sqrt(choice->design->aspect)));
    /* The noise repeats every 256, so this keeps map coordinates within a float's reach. It is zero on its lattice. */
    double noise = stb_perlin_noise3_seed((float)fmod(p.x + 0.31, 256), (float)fmod(p.y + 0.47, 256),
                                          (float)fmod(p.z + 0.23, 256), 0, 0, 0, (int)(choice->seed & 255));
    return (1 + choice->gain * noise) / 2;
}

static int64_t floor_divide(int64_t value, int64_t by) {
    return value / by - (value % by < 0);
}

bool is_indicated(const texture_choice *choice, uint64_t patch_hash, int64_t row, int64_t column, vec3 centre,
                  vec3 along, vec3 upward) {
    if (choice->coverage <= 0 || choice->coverage >= 1)
        return choice->coverage >= 1;
    double threshold = threshold_for(choice->coverage);
    if (indication(choice, centre) > threshold)
        return true;
    const index_array *clusters = &choice->design->clusters;
    for (int corner = 0; corner < 4 && clusters->count; corner++) {
        int64_t block_row = floor_divide(row, CLUSTER_PITCH) - corner / 2;
        int64_t block_column = floor_divide(column, CLUSTER_PITCH) - corner % 2;
        uint64_t hash = hash_with(hash_with(patch_hash ^ choice->seed, (uint64_t)block_row), (uint64_t)block_column);
        int64_t y = row - block_row * CLUSTER_PITCH - (int64_t)(hash % CLUSTER_PITCH);
        int64_t x = column - block_column * CLUSTER_PITCH - (int64_t)((hash >> 16) % CLUSTER_PITCH);
        if (x < 0 || x >= CLUSTER_SIDE || y < 0 || y >= CLUSTER_SIDE ||
            !(clusters->items[(hash >> 32) % clusters->count] >> (y * CLUSTER_SIDE + x) & 1))
            continue;
        if (indication(choice, add_scaled(add_scaled(centre, along, 1 - (double)x), upward, 1 - (double)y)) >
            threshold - CLUSTER_LEAD)
            return true;
    }
    return false;
}
