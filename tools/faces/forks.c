/* On a coarse free surface, one rounded edge may bend by more than the crease angle along two rows of edges, which part
 * and join at sharp angles. The weaker branch would read as a whisker or a sliver, and goes. */
#include "tools/base/memory.h"
#include "tools/faces/borders.h"

/* A branch leaves the steeper crease at under 30 degrees. Wider forks are corners. */
#define FORK_COSINE 0.87
/* On average, as a multiple of the crease angle: just under a chamfer, which may run out to a point. */
#define MAX_BRANCH_ANGLE 1.45
/* One that leads nowhere is no chamfer. */
#define MAX_DEAD_END_ANGLE 2.0
/* As a share of the shell. A longer one is an edge of its own. */
#define MAX_BRANCH_LENGTH 0.3

typedef struct {
    features *found;
    const face_map *faces;
    arena scratch;
    const uint32_t *degrees;
    index_array doomed; /* half-edges */
} fork_search;

static bool is_free(const fork_search *s, const bend *edge) {
    return edge->hint == HINT_NONE && face_beside(s->found, s->faces, edge, 0)->kind == FACE_FREE &&
           face_beside(s->found, s->faces, edge, 1)->kind == FACE_FREE;
}

static bool leaves_steeper_crease(const fork_search *s, uint32_t corner) {
    const repaired_mesh *mesh = s->found->mesh;
    const bend *own = bend_at(s->found, corner);
    for (uint32_t way = mesh->twins[previous_corner(corner)]; way != corner && way != NONE;
         way = mesh->twins[previous_corner(way)]) {
        const bend *other = bend_at(s->found, way);
        if (other && other->is_crease && other->angle > own->angle &&
            is_concave_bend(s->found, other) == is_concave_bend(s->found, own) &&
            dot(side_direction(mesh, way), side_direction(mesh, corner)) > FORK_COSINE)
            return true;
    }
    return false;
}

static void try_branch(fork_search *s, uint32_t first) {
    size_t before = s->doomed.count;
    double room = MAX_BRANCH_LENGTH * shell_size(s->found, s->found->mesh->shells[first / 3]);
    double length = 0;
    double angles = 0;
    uint32_t last = first;
    for (uint32_t corner = first; corner != NONE && length < room;
         corner = crease_onward(s->found, s->degrees, corner)) {
        const bend *edge = bend_at(s->found, corner);
        length += is_free(s, edge) ? bend_length(s->found, edge) : INFINITY;
        angles += bend_length(s->found, edge) * edge->angle;
        PUSH(&s->scratch, s->doomed, corner);
        last = corner;
    }
    bool is_dead_end = s->degrees[s->found->mesh->corners.items[next_corner(last)]] == 1;
    if (length >= room ||
        angles > length * s->found->crease_angle * (is_dead_end ? MAX_DEAD_END_ANGLE : MAX_BRANCH_ANGLE))
        s->doomed.count = before;
}

void drop_weak_forks(features *found, const face_map *faces, uint32_t *degrees) {
    fork_search s = {.found = found, .faces = faces, .scratch = tool_arena(), .degrees = degrees};
    for (const bend *edge = found->bends.items; edge != END_OF(found->bends); edge++) {
        for (int end = 0; end < 2 && edge->is_crease && is_free(&s, edge); end++) {
            uint32_t corner = end ? found->mesh->twins[edge->corner] : edge->corner;
            if (degrees[bend_point(found, edge, end)] > 2 && leaves_steeper_crease(&s, corner))
                try_branch(&s, corner);
        }
    }
    for (size_t i = 0; i < s.doomed.count; i++)
        mark_crease(found, degrees, bend_at(found, s.doomed.items[i]), false);
    arena_free(&s.scratch);
}
