/* Stools, chairs and brackets step down toward their front. So the eye goes to the side where what faces up is low,
 * unless another side shows far more. */
#include "tools/manual/front.h"

#include "runtime/pose/visible_geometry.h"
#include "tools/base/moments.h"
#include "tools/export/best_view.h"

/* Of the line that fits all that faces up. A gentler one tells nothing: the arms of a wall bracket have it. */
#define PLAIN_SLOPE 0.25

static void add_if_facing(void *sums, const vec3 corners[3], uint32_t piece_number, bool is_cap) {
    (void)piece_number, (void)is_cap;
    double area = fabs(area_vector(corners[0], corners[1], corners[2]).z);
    for (int k = 0; k < 3; k++)
        add_moment(sums, lerp(corners[k], corners[(k + 1) % 3], 0.5), area);
}

static double covariance(const moments *sums, int a, int b) {
    return (component(sums->products[a], b) - component(sums->sum, a) * component(sums->sum, b) / sums->weight) /
           sums->weight;
}

vec3 front_corner(const burin_figure *figure) {
    best_view best = find_best_view(figure, true);
    if (best.gain > 1)
        return best.from;
    const vec3 sides[] = {axis_vector((figure->up_axis + 1) % 3), axis_vector((figure->up_axis + 2) % 3)};
    projection above = {.right = sides[0], .up = sides[1], .toward = axis_vector(figure->up_axis), .front = INFINITY};
    moments sums = {0};
    for (uint32_t part = 0; part < figure->source->parts.count; part++)
        if (hides_things(&figure->poses[part]))
            visit_part_triangles(figure, &above, part, (plate_range){0, mesh_of(figure, part)->triangles.count},
                                 add_if_facing, &sums);
    for (int i = 0; i < 2; i++) {
        double slope = covariance(&sums, i, 2) / covariance(&sums, i, i);
        double along = dot(best.from, sides[i]);
        if (fabs(slope) > PLAIN_SLOPE && slope * along > 0)
            best.from = add_scaled(best.from, sides[i], -2 * along);
    }
    return best.from;
}
