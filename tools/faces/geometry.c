/* Normals of the kinds of surface, and heights above them. */
#include "tools/base/moments.h"
#include "tools/faces/faces.h"

/* From the nearest point of the surface's core: its centre, its axis, or the middle of its tube. */
static vec3 from_core(const face_geometry *face, vec3 point) {
    vec3 offset = sub(point, face->point);
    if (face->kind == FACE_SPHERE)
        return offset;
    vec3 radial = reject(offset, face->axis);
    return face->kind == FACE_TORUS ? add_scaled(offset, unit(radial), -face->radius) : radial;
}

vec3 surface_normal(const face_geometry *face, vec3 point) {
    if (face->kind == FACE_FREE || face->kind == FACE_PLANE)
        return face->kind == FACE_PLANE ? face->axis : v3(0, 0, 0);
    vec3 outward = unit(from_core(face, point));
    return face->kind == FACE_CONE && norm(outward) > 0 ? unit(add_scaled(outward, face->axis, -face->slope)) : outward;
}

double surface_height(const face_geometry *face, vec3 point) {
    double along = dot(sub(point, face->point), face->axis);
    if (face->kind == FACE_FREE || face->kind == FACE_PLANE)
        return face->kind == FACE_PLANE ? along : 0;
    double reach = norm(from_core(face, point));
    if (face->kind == FACE_CONE)
        return (reach - fabs(face->radius + face->slope * along)) / hypot(1, face->slope);
    return reach - (face->kind == FACE_TORUS ? face->tube : face->radius);
}

bool is_hollow(const scene_mesh *mesh, uint32_t triangle) {
    const face_geometry *face = &mesh->faces.items[face_of_triangle(mesh, triangle)];
    vec3 corners[3];
    exact_corners(mesh, triangle, corners);
    vec3 centre = centroid(corners);
    return face->kind != FACE_PLANE && dot(surface_normal(face, centre), triangle_normal(mesh, triangle)) < 0;
}
