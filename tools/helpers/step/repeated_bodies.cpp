#include "tools/helpers/step/repeated_bodies.h"

#include <algorithm>

namespace {

// Each sample is held against every triangle. With fewer, a body that only rests on the B-rep may pass for a copy.
constexpr size_t kSamples = 32;
// As a share of the B-reps' size. It must exceed the error of a coarse mesh, and is less than a thin layer on a face.
constexpr double kMaxCopyGap = 2e-3;

bool is_near(vec3 point, vec3 a, vec3 b, vec3 c, double gap) {
    if (!box_holds(box_grown(box_of_triangle(a, b, c), gap), point))
        return false;
    vec3 normal = unit(area_vector(a, b, c));
    bool is_over = dot(area_vector(a, b, point), normal) > 0 && dot(area_vector(b, c, point), normal) > 0 &&
                   dot(area_vector(c, a, point), normal) > 0;
    return is_over ? fabs(dot(sub(point, a), normal)) <= gap
                   : min(distance_to_segment(point, a, b),
                         min(distance_to_segment(point, b, c), distance_to_segment(point, c, a))) <= gap;
}

bool is_near(vec3 point, const std::vector<const Mesh *> &meshes, double gap) {
    for (const Mesh *mesh : meshes)
        for (const Patch &patch : mesh->patches)
            for (const Triangle &t : patch.triangles)
                if (is_near(point, mesh->points[t[0]], mesh->points[t[1]], mesh->points[t[2]], gap))
                    return true;
    return false;
}

bool lies_on(const Mesh &mesh, const std::vector<const Mesh *> &others, double gap) {
    std::vector<uint32_t> corners;
    for (const Patch &patch : mesh.patches)
        for (const Triangle &triangle : patch.triangles)
            corners.insert(corners.end(), triangle.begin(), triangle.end());
    for (const Segment &line : mesh.lines)
        corners.insert(corners.end(), line.begin(), line.end());
    size_t count = std::min(kSamples, corners.size());
    for (size_t i = 0; i < count; i++)
        if (!is_near(mesh.points[corners[i * corners.size() / count]], others, gap))
            return false;
    return true;
}

} // namespace

void drop_repeated_bodies(Product &product, const std::deque<Body> &bodies) {
    std::vector<const Mesh *> breps;
    box3 bounds = box_empty();
    double deflection = 0;
    for (const Group &group : product.groups) {
        for (size_t index : group) {
            const Body &body = bodies[index];
            if (body.is_tessellated || body.mesh.patches.empty())
                continue;
            breps.push_back(&body.mesh);
            deflection = max(deflection, body.deflection);
            for (vec3 point : body.mesh.points)
                bounds = box_with(bounds, point);
        }
    }
    if (breps.empty())
        return;
    double gap = max(kMaxCopyGap * box_diagonal(bounds), 2 * deflection);
    auto is_repeated = [&](size_t index) {
        return bodies[index].is_tessellated && lies_on(bodies[index].mesh, breps, gap);
    };
    for (Group &group : product.groups)
        group.erase(std::remove_if(group.begin(), group.end(), is_repeated), group.end());
}
