/* Predictions of the packed layout. They use integers, or doubles with no fused operations, and so come out the
 * same on every machine. */
#include "format/base/random.h"
#include "format/packing.h"

uint32_t corner_holding(const surface *mesh, uint32_t triangle, uint32_t point) {
    for (uint32_t corner = triangle * 3; corner < triangle * 3 + 3; corner++)
        if (mesh->corners[corner] == point)
            return corner;
    return NONE;
}

point_neighbours neighbours_of(const surface *mesh, const grid_point *grid, uint32_t corner) {
    uint32_t point = mesh->corners[corner];
    uint32_t next = mesh->corners[next_corner(corner)];
    uint32_t previous = mesh->corners[previous_corner(corner)];
    uint32_t twin = mesh->twins[next_corner(corner)];
    uint32_t opposite = twin == NONE ? NONE : mesh->corners[previous_corner(twin)];
    point_neighbours known = {.last = point ? grid[point - 1] : (grid_point){{0}}};
    known.next = next < point ? grid[next] : known.last;
    known.previous = previous < point ? grid[previous] : known.last;
    known.opposite = opposite < point ? grid[opposite] : known.last;
    return known;
}

grid_point predict_point(const point_neighbours *known, int rule) {
    /* Weights of next, previous, opposite and last. */
    static const int8_t weights[POINT_RULES][4] = {{1, 1, -1, 0}, {1, 0, 0, 0},  {0, 1, 0, 0},  {0, 0, 0, 1},
                                                   {2, 0, -1, 0}, {0, 2, -1, 0}, {1, 0, -1, 1}, {0, 1, -1, 1}};
    const int8_t *w = weights[rule];
    grid_point p;
    for (int k = 0; k < 3; k++)
        p.at[k] = (uint32_t)w[0] * known->next.at[k] + (uint32_t)w[1] * known->previous.at[k] +
                  (uint32_t)w[2] * known->opposite.at[k] + (uint32_t)w[3] * known->last.at[k];
    return p;
}

void grid_areas(const surface *mesh, const grid_point *grid, vec3 *areas) {
    const uint32_t *corner = mesh->corners;
    for (uint32_t i = 0; i < mesh->triangle_count; i++, corner += 3)
        areas[i] =
            area_vector(grid_vector(grid[corner[0]]), grid_vector(grid[corner[1]]), grid_vector(grid[corner[2]]));
}

uint8_t predict_class(const surface *mesh, const grid_point *grid, const vec3 *areas, uint32_t half_edge) {
    uint32_t twin = mesh->twins[half_edge];
    if (twin == NONE)
        return edge_class(SHAPE_MUTE, LINE_BOUNDARY);
    vec3 left = areas[half_edge / 3];
    vec3 right = areas[twin / 3];
    double agreement = dot(left, right);
    double sizes[2] = {dot(left, left), dot(right, right)};
    if (agreement * fabs(agreement) < 0.75 * sizes[0] * sizes[1])
        return edge_class(SHAPE_BROKEN, LINE_CREASE);
    double volume = dot(left, sub(grid_vector(grid[mesh->corners[previous_corner(twin)]]),
                                  grid_vector(grid[mesh->corners[half_edge]])));
    return volume * volume <= 0.25 * greater(sizes[0], sizes[1]) ? SHAPE_FLAT : SHAPE_SMOOTH;
}

uint32_t grain_source(const surface *mesh, uint32_t triangle) {
    for (uint32_t corner = triangle * 3; corner < triangle * 3 + 3; corner++)
        if (mesh->twins[corner] < triangle * 3 && (mesh->classes[corner] & SHAPE_MASK) == SHAPE_SMOOTH)
            return mesh->facets[mesh->twins[corner] / 3];
    return NONE;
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
