#include "format/gauss_bins.h"

#include "format/base/sort.h"

enum { KEY_BITS = 22 };

/* Boxes grow by this share of their coordinates, which is more than a query's rounding can move a plane. */
#define ROUNDING_MARGIN 2e-6F

bin_shape bin_shape_for(uint32_t edge_count) {
    bin_shape shape = {0};
    for (uint32_t lanes = edge_count; lanes > 0;) {
        uint32_t blocks = (lanes - 1) / BIN_WIDTH + 1;
        shape.first_block[shape.level_count] = shape.block_count;
        shape.lane_count[shape.level_count++] = lanes;
        shape.block_count += blocks;
        lanes = blocks > 1 ? blocks : 0;
    }
    return shape;
}

static uint32_t to_cell(double value, uint32_t cells) {
    return (uint32_t)clamp((value + 1) * 0.5 * cells, 0, cells - 1);
}

/* From the top: 2 bits of arc length, 3 subdivisions of the sphere, then 4 more with the plane's offset between. */
static uint32_t bin_key(const plate_plane *left, const plate_plane *right, vec3 centre, double per_radius) {
    vec3 middle = add(widen(left->normal), widen(right->normal));
    double chord = distance_squared(widen(left->normal), widen(right->normal));
    uint32_t length_class = (uint32_t)((chord > 0.1 * 0.1) + (chord > 0.25 * 0.25) + (chord > 0.6 * 0.6));
    vec2 place = octahedral(middle);
    uint32_t u = to_cell(place.x, 128);
    uint32_t v = to_cell(place.y, 128);
    uint32_t offset = to_cell((dot(middle, centre) + left->offset + right->offset) * 0.5 * per_radius, 64);
    static const uint32_t every_other[8] = {0, 1, 4, 5, 16, 17, 20, 21};
    uint32_t coarse = every_other[u >> 4] << 1 | every_other[v >> 4];
    uint32_t fine = spread_bits(offset >> 2) << 2 | spread_bits(u & 15) << 1 | spread_bits(v & 15);
    return length_class << 20 | coarse << 14 | fine << 2 | (offset & 3);
}

static void bound_child(const plate_bin_block *child, bool leaf, plate_bin_block *parent, uint32_t lane) {
    for (int row = 0; row < 4; row++) {
        float lows[BIN_WIDTH];
        float highs[BIN_WIDTH];
        for (int k = 0; k < BIN_WIDTH; k++) {
            float a = leaf ? child->row[row][k] : child->row[row][k] - child->row[row + 4][k];
            float b = leaf ? child->row[row + 4][k] : child->row[row][k] + child->row[row + 4][k];
            lows[k] = a < b ? a : b;
            highs[k] = a > b ? a : b;
        }
        for (int half = BIN_WIDTH / 2; half > 0; half /= 2) {
            for (int k = 0; k < half; k++) {
                lows[k] = lows[k] < lows[k + half] ? lows[k] : lows[k + half];
                highs[k] = highs[k] > highs[k + half] ? highs[k] : highs[k + half];
            }
        }
        float low = lows[0];
        float high = highs[0];
        parent->row[row][lane] = (low + high) / 2;
        parent->row[row + 4][lane] = (high - low) / 2 + (fabsf(low) + fabsf(high)) * ROUNDING_MARGIN;
    }
}

bool build_bins(const bin_candidate *candidates, uint32_t count, const plate_plane *planes, box3 bounds,
                plate_edge *edges, plate_bin_block *blocks, arena *scratch) {
    uint64_t *keys = TAKE(scratch, uint64_t, (size_t)count * 2);
    if (!keys)
        return false;
    bool sorts = !box_is_empty(bounds);
    vec3 centre = box_centre(bounds);
    double per_radius = 2 / box_diagonal(bounds);
    for (uint32_t i = 0; i < count; i++)
        keys[i] = sort_key(
            sorts ? bin_key(&planes[candidates[i].planes[0]], &planes[candidates[i].planes[1]], centre, per_radius) : 0,
            i);
    if (sorts)
        sort_keys(keys, keys + count, count, KEY_BITS);
    /* Spare lanes repeat the last one, so that they widen no box. */
    for (uint32_t i = 0; i < count || i % BIN_WIDTH; i++) {
        const bin_candidate *candidate = &candidates[(uint32_t)keys[i < count ? i : count - 1]];
        if (i < count)
            edges[i] = candidate->edge;
        for (size_t side = 0; side < 2; side++) {
            const plate_plane *plane = &planes[candidate->planes[side]];
            float(*rows)[BIN_WIDTH] = blocks[i / BIN_WIDTH].row + side * 4;
            rows[0][i % BIN_WIDTH] = plane->normal.x;
            rows[1][i % BIN_WIDTH] = plane->normal.y;
            rows[2][i % BIN_WIDTH] = plane->normal.z;
            rows[3][i % BIN_WIDTH] = plane->offset;
        }
    }
    arena_release(scratch, keys);
    bin_shape shape = bin_shape_for(count);
    for (int level = 1; level < shape.level_count; level++) {
        uint32_t lanes = shape.lane_count[level];
        for (uint32_t i = 0; i < lanes || i % BIN_WIDTH; i++)
            bound_child(&blocks[shape.first_block[level - 1] + (i < lanes ? i : lanes - 1)], level == 1,
                        &blocks[shape.first_block[level] + i / BIN_WIDTH], i % BIN_WIDTH);
    }
    return true;
}
