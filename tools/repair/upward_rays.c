#include "tools/repair/upward_rays.h"

static box3 triangle_box(const void *mesh, uint32_t triangle) {
    return triangle_bounds(mesh, triangle);
}

void cast_upward(upward_rays *rays, vec3 start, double reach) {
    const repaired_mesh *mesh = rays->mesh;
    /* No designed edge or face runs this way. */
    vec3 direction = unit(v3(0.0731, 0.0419, 1));
    if (!rays->tree.items)
        rays->tree = bvh_build(rays->memory, triangle_count(mesh), triangle_box, mesh);
    vec3 end = add_scaled(start, direction, min(reach, box_diagonal(rays->tree.nodes.items[0].box)));
    bvh_along_segment(&rays->tree, start, end, mesh->limits.noise, rays->memory, &rays->near);
    rays->hits.count = 0;
    for (size_t i = 0; i < rays->near.count; i++) {
        uint32_t first = rays->near.items[i] * 3;
        double distance = ray_hits_triangle(start, direction, point_at(mesh, first), point_at(mesh, first + 1),
                                            point_at(mesh, first + 2));
        if (distance > 0)
            PUSH(rays->memory, rays->hits,
                 (shell_hit){mesh->shells[first / 3], distance,
                             dot(triangle_area_vector(mesh, first / 3), direction) > 0});
    }
}
