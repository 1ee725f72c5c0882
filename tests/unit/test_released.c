/* The writer and the reader share their predictions, so only plates that were packed earlier can show a change in
 * those. Each released packed plate must unpack to what the mapped plate beside it holds. */
#include "tests/unit/suite.h"

#include <stdio.h>
#include <string.h>

/* The samplers' grids are finer than this. */
#define NEAR 0.004
/* A sliver that is narrower than the grid loses its weight in the normals round it. */
#define MIN_COSINE 0.95

static const char *const samplers[] = {"version-1/", "version-1/assembly-", "version-1-optional/", "version-1-marks/"};

static plate *open_released(const char *sampler, const char *layout) {
    char path[4096];
    burin_error error;
    snprintf(path, sizeof path, "%.*s/../plates/%s%s.plate", (int)(strrchr(__FILE__, '/') - __FILE__), __FILE__,
             sampler, layout);
    plate *opened = burin_open(path, &error);
    ck_assert_msg(opened, "%s", error.message);
    return opened;
}

static bool is_near(float3 a, float3 b) {
    return distance(widen(a), widen(b)) < NEAR;
}

static bool is_same_segment(plate_segment a, plate_segment b) {
    return is_near(a.a, b.a) && is_near(a.b, b.b) && a.kind == b.kind;
}

/* The index codec may start a triangle at another corner. */
static bool has_corner(const plate *source, const plate_mesh *mesh, size_t triangle, const plate_vertex *wanted) {
    bool found = false;
    for (int k = 0; k < 3; k++) {
        const plate_vertex *own =
            &source->vertices.items[mesh->vertices.first + source->triangles.items[triangle].corner[k]];
        found |= is_near(own->position, wanted->position) &&
                 dot(vertex_normal(own), vertex_normal(wanted)) > MIN_COSINE &&
                 memcmp(own->grain, wanted->grain, 4) == 0 && memcmp(own->colour, wanted->colour, 4) == 0;
    }
    return found;
}

START_TEST(a_released_packed_plate_unpacks_to_its_mapped_one) {
    plate *mapped = open_released(samplers[_i], "mapped");
    plate *packed = open_released(samplers[_i], "packed");
    for (int i = 0; i < SECTION_TYPES; i++)
        if (section_types[i].layouts & IN_MAPPED)
            ck_assert_msg(section_get(packed, &section_types[i]).count == section_get(mapped, &section_types[i]).count,
                          "%s", section_types[i].tag);
    for (size_t m = 0; m < mapped->meshes.count; m++) {
        const plate_mesh *mesh = &mapped->meshes.items[m];
        ck_assert_mem_eq(mesh, &packed->meshes.items[m], offsetof(plate_mesh, min));
        for (size_t i = mesh->triangles.first; i < (size_t)mesh->triangles.first + mesh->triangles.count; i++)
            for (int k = 0; k < 3; k++)
                ck_assert(
                    has_corner(packed, mesh, i,
                               &mapped->vertices.items[mesh->vertices.first + mapped->triangles.items[i].corner[k]]));
    }
    for (size_t i = 0; i < mapped->segments.count; i++)
        ck_assert(is_same_segment(packed->segments.items[i], mapped->segments.items[i]));
    for (size_t i = 0; i < mapped->contacts.count; i++) {
        const plate_contact *a = &packed->contacts.items[i];
        const plate_contact *b = &mapped->contacts.items[i];
        ck_assert(is_same_segment(a->segment, b->segment) && a->part == b->part && a->other == b->other);
        ck_assert_mem_eq(a->normals, b->normals, sizeof a->normals);
    }
    for (size_t i = 0; i < mapped->strokes.count; i++) {
        const plate_stroke *a = &packed->strokes.items[i];
        const plate_stroke *b = &mapped->strokes.items[i];
        ck_assert(is_near(a->a, b->a) && is_near(a->b, b->b));
        ck_assert_mem_eq(a->normal, b->normal, sizeof a->normal);
        ck_assert_mem_eq(a->perturbation, b->perturbation, sizeof a->perturbation);
    }
    burin_close(packed);
    burin_close(mapped);
}
END_TEST

void add_tests(TCase *tests) {
    tcase_add_loop_test(tests, a_released_packed_plate_unpacks_to_its_mapped_one, 0, COUNT_OF(samplers));
}
