/* Walks the bins level by level, eight lanes at a time and without branches. */
#include "runtime/pose/silhouettes.h"

#include "system/processor.h"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

/* Tests the listed blocks, or with no list the first `count`, and lists the lanes that pass. Writes up to 7 too many.
 */
typedef size_t level_test(const plate_bin_block *blocks, const uint32_t *listed, size_t count, homogeneous eye,
                          bool leaves, uint32_t *passed);

static size_t test_portably(const plate_bin_block *blocks, const uint32_t *listed, size_t count, homogeneous eye,
                            bool leaves, uint32_t *passed) {
    homogeneous second = leaves ? eye : (homogeneous){fabsf(eye.x), fabsf(eye.y), fabsf(eye.z), fabsf(eye.w)};
    float least = least_facing(eye);
    size_t size = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t index = listed ? listed[i] : (uint32_t)i;
        const float(*row)[BIN_WIDTH] = blocks[index].row;
        uint32_t passes[BIN_WIDTH];
        for (int lane = 0; lane < BIN_WIDTH; lane++) {
            float a = plane_side((plate_plane){{row[0][lane], row[1][lane], row[2][lane]}, row[3][lane]}, eye);
            float b = plane_side((plate_plane){{row[4][lane], row[5][lane], row[6][lane]}, row[7][lane]}, second);
            passes[lane] = leaves ? (a > least) != (b > least) : fabsf(a) <= b + least;
        }
        for (uint32_t lane = 0; lane < BIN_WIDTH; lane++) {
            passed[size] = index * BIN_WIDTH + lane;
            size += passes[lane];
        }
    }
    return size;
}

#if defined(__x86_64__)
#define AVX2 __attribute__((target("avx2,popcnt")))

AVX2 static inline __m256 sides(const float (*row)[BIN_WIDTH], const __m256 *eye) {
    __m256 xy =
        _mm256_add_ps(_mm256_mul_ps(_mm256_loadu_ps(row[0]), eye[0]), _mm256_mul_ps(_mm256_loadu_ps(row[1]), eye[1]));
    __m256 zw =
        _mm256_add_ps(_mm256_mul_ps(_mm256_loadu_ps(row[2]), eye[2]), _mm256_mul_ps(_mm256_loadu_ps(row[3]), eye[3]));
    return _mm256_add_ps(xy, zw);
}

AVX2 static size_t test_with_avx2(const plate_bin_block *blocks, const uint32_t *listed, size_t count, homogeneous eye,
                                  bool leaves, uint32_t *passed) {
    /* For each mask of four lanes, the lanes that are set. */
    static const uint32_t set_lanes[16][4] = {{0},    {0},       {1},       {0, 1},      {2},    {0, 2},
                                              {1, 2}, {0, 1, 2}, {3},       {0, 3},      {1, 3}, {0, 1, 3},
                                              {2, 3}, {0, 2, 3}, {1, 2, 3}, {0, 1, 2, 3}};
    const __m256 sign = _mm256_set1_ps(-0.0F);
    const __m256 least = _mm256_set1_ps(least_facing(eye));
    const __m256 first[4] = {_mm256_set1_ps(eye.x), _mm256_set1_ps(eye.y), _mm256_set1_ps(eye.z),
                             _mm256_set1_ps(eye.w)};
    __m256 second[4];
    for (int k = 0; k < 4; k++)
        second[k] = leaves ? first[k] : _mm256_andnot_ps(sign, first[k]);
    uint32_t *out = passed;
    for (size_t i = 0; i < count; i++) {
        uint32_t index = listed ? listed[i] : (uint32_t)i;
        __m256 a = sides(blocks[index].row, first);
        __m256 b = sides(blocks[index].row + 4, second);
        __m256 passes = leaves ? _mm256_xor_ps(_mm256_cmp_ps(a, least, _CMP_GT_OQ), _mm256_cmp_ps(b, least, _CMP_GT_OQ))
                               : _mm256_cmp_ps(_mm256_andnot_ps(sign, a), _mm256_add_ps(b, least), _CMP_LE_OQ);
        unsigned mask = (unsigned)_mm256_movemask_ps(passes);
        for (uint32_t half = 0; half < BIN_WIDTH; half += 4) {
            unsigned lanes = mask >> half & 15;
            __m128i numbers = _mm_add_epi32(_mm_loadu_si128((const __m128i *)set_lanes[lanes]),
                                            _mm_set1_epi32((int)(index * BIN_WIDTH + half)));
            _mm_storeu_si128((__m128i *)out, numbers);
            out += __builtin_popcount(lanes);
        }
    }
    return (size_t)(out - passed);
}
#endif

static level_test *choose_test(int flags) {
#if defined(__x86_64__)
    if (!(flags & QUERY_PORTABLE) && has_avx2())
        return test_with_avx2;
#endif
    (void)flags;
    return test_portably;
}

size_t find_silhouettes(const plate_bin_block *blocks, uint32_t edge_count, homogeneous eye, int flags,
                        uint32_t *found) {
    if (edge_count == 0)
        return 0;
    level_test *test = choose_test(flags);
    bin_shape shape = bin_shape_for(edge_count);
    /* Levels write to the two parts of `found` in turn, and the leaves to the first. */
    uint32_t *lists[2] = {found, found + edge_count + (size_t)2 * BIN_WIDTH};
    int top = flags & QUERY_EVERY_EDGE ? 0 : shape.level_count - 1;
    size_t count = (shape.lane_count[top] - 1) / BIN_WIDTH + 1;
    for (int level = top; level >= 0; level--) {
        uint32_t *passed = lists[level % 2];
        count = test(blocks + shape.first_block[level], level == top ? NULL : lists[1 - level % 2], count, eye,
                     level == 0, passed);
        while (count && passed[count - 1] >= shape.lane_count[level])
            count--;
    }
    return count;
}
