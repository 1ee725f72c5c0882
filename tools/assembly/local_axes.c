#include "tools/assembly/local_axes.h"

/* A slider with more links than this is taken for the one that stays. */
enum { MAX_LOCAL_LINKS = 64 };

typedef struct {
    link_index *index;
    const axis_problem *whole;
    index_array bodies;
    ARRAY(axial_link) links;
    uint32_t ground; /* the first body of the slider that stays */
    arena *memory;
} narrowing;

link_index index_links(const axis_problem *island, uint32_t *places, arena *memory) {
    for (uint32_t i = 0; i < island->body_count; i++)
        places[island->bodies[i]] = i;
    uint32_t *homes = TAKE(memory, uint32_t, 2 * (size_t)island->link_count);
    for (uint32_t i = 0; i < 2 * island->link_count; i++)
        homes[i] = places[island->links[i / 2].bodies[i % 2]];
    return (link_index){fill_buckets(memory, homes, 2 * (size_t)island->link_count, island->body_count), places,
                        TAKE_ZEROED(memory, uint32_t, island->body_count), 0};
}

static uint32_t *mark_of(const narrowing *n, uint32_t index) {
    return &n->index->marks[n->index->places[index]];
}

/* Appends the bodies that slide with the last one. False if they are many, or one is known to stay. */
static bool gather_slider(narrowing *n, uint32_t stays) {
    const buckets *ends = &n->index->ends;
    uint32_t links = 0;
    for (size_t at = n->bodies.count - 1; at < n->bodies.count; at++) {
        uint32_t place = n->index->places[n->bodies.items[at]];
        links += ends->starts[place + 1] - ends->starts[place];
        if (links > MAX_LOCAL_LINKS || n->bodies.items[at] == n->whole->anchor)
            return false;
        for (uint32_t k = ends->starts[place]; k < ends->starts[place + 1]; k++) {
            const axial_link *link = &n->whole->links[ends->items[k] / 2];
            uint32_t other = link->bodies[!(ends->items[k] % 2)];
            if (link->axis == n->whole->axis || *mark_of(n, other) == n->index->mark)
                continue;
            if (*mark_of(n, other) == stays)
                return false;
            *mark_of(n, other) = n->index->mark;
            PUSH(n->memory, n->bodies, other);
        }
    }
    return true;
}

static void add_end(narrowing *n, uint32_t index, uint32_t stays) {
    if (*mark_of(n, index) >= stays)
        return;
    size_t first = n->bodies.count;
    *mark_of(n, index) = n->index->mark;
    PUSH(n->memory, n->bodies, index);
    bool is_small = gather_slider(n, stays);
    n->ground = is_small || n->ground != NONE ? n->ground : index;
    for (size_t i = first; i < n->bodies.count; i++) {
        PUSH(n->memory, n->links, (axial_link){{is_small ? index : n->ground, n->bodies.items[i]}, NONE});
        *mark_of(n, n->bodies.items[i]) = is_small ? n->index->mark : stays;
    }
}

/* Whether what stays is both behind and ahead of one run of small sliders, or of itself. */
static bool is_ground_parted(const narrowing *n, const axis_problem *local, uint32_t stays, uint32_t *of_bodies,
                             const body_set *bodies) {
    for (const precedence *p = local->precedences; p != local->precedences + local->precedence_count; p++)
        if (*mark_of(n, p->ahead) == stays && *mark_of(n, p->behind) == stays)
            return true;
    slider_set set = find_sliders(bodies, local, of_bodies, n->memory);
    const slider *ground = &set.items[of_bodies[local->anchor]];
    for (uint32_t i = 0; i < ground->body_count; i++)
        if (*mark_of(n, ground->bodies[i]) != stays)
            return true;
    return false;
}

bool narrow_problem(link_index *index, const body_set *bodies, const axis_problem *whole, uint32_t *of_bodies,
                    axis_problem *local, arena *memory) {
    narrowing n = {.index = index, .whole = whole, .ground = NONE, .memory = memory};
    uint32_t stays = ++index->mark;
    index->mark++;
    for (const precedence *p = whole->precedences; p != whole->precedences + whole->precedence_count; p++) {
        add_end(&n, p->ahead, stays);
        add_end(&n, p->behind, stays);
    }
    *local = *whole;
    local->bodies = n.bodies.items;
    local->body_count = (uint32_t)n.bodies.count;
    local->links = n.links.items;
    local->link_count = (uint32_t)n.links.count;
    local->anchor = n.ground;
    return n.ground != NONE && !is_ground_parted(&n, local, stays, of_bodies, bodies);
}
