/* Finds the triangles that cross by halving space. Triangles are clipped to their cells, and a cell is dropped as
 * soon as its triangles cannot cross. So long thin ones, whose boxes all overlap, do not make the time quadratic. */
#include "format/base/sort.h"
#include "tools/base/memory.h"
#include "tools/base/parallel.h"
#include "tools/lines/crossings.h"

#include <string.h>

enum { SMALL_CELL = 24, MOST_STALLS = 3, MOST_DEPTH = 96, SHARED_SIZE = 20000, SHARED_DEPTH = 5 };

typedef struct {
    size_t first, count; /* on the searcher's stack */
    int depth, stalls;
} cell;

typedef struct {
    const crossing_space *space;
    arena memory;
    ARRAY(suspect) stack;
    key_array pairs;
    bool shares_work;
    ARRAY(cell) shared_cells; /* cells left for other threads, over `shared` */
    ARRAY(suspect) shared;
} searcher;

static float least(float a, float b) { return a < b ? a : b; }
static float most(float a, float b) { return a > b ? a : b; }

suspect make_suspect(box3 box, uint32_t triangle, uint32_t label) {
    return (suspect){{(float)box.low.x, (float)box.low.y, (float)box.low.z}, {(float)box.high.x, (float)box.high.y, (float)box.high.z}, triangle, label};
}

static bool suspects_meet(const suspect *a, const suspect *b) {
    bool meet = a->label != b->label;
    for (int axis = 0; axis < 3; axis++) meet &= (a->low[axis] <= b->high[axis]) & (b->low[axis] <= a->high[axis]);
    return meet;
}

static const uint32_t *own_corners(const crossing_space *space, uint32_t triangle) { return space->meshes[0]->shape.corners + (size_t)triangle * 3; }
static bool has_point(const uint32_t *corners, uint32_t point) { return (corners[0] == point) | (corners[1] == point) | (corners[2] == point); }

static bool are_neighbours(const crossing_space *space, uint32_t first, uint32_t second) {
    if ((first | second) & SECOND_MESH) return false;
    const uint32_t *a = own_corners(space, first);
    const uint32_t *b = own_corners(space, second);
    return has_point(a, b[0]) | has_point(a, b[1]) | has_point(a, b[2]);
}

static void test_all(searcher *s, const suspect *suspects, size_t count) {
    for (const suspect *a = suspects; a < suspects + count; a++) {
        for (const suspect *b = a + 1; b < suspects + count; b++) {
            vec3 ends[2];
            if (suspects_meet(a, b) && !are_neighbours(s->space, a->triangle, b->triangle) && triangles_cross(s->space, a->triangle, b->triangle, ends))
                PUSH(&s->memory, s->pairs, sort_key(a->triangle, b->triangle));
        }
    }
}

/* They cannot if they have one label, are all parallel, or all meet in one point. */
static bool can_cross(const crossing_space *space, const suspect *suspects, size_t count) {
    size_t i = 1;
    while (i < count && suspects[i].label == suspects[0].label) i++;
    if (i >= count) return false;
    if (count <= SMALL_CELL) return true;
    vec3 normal = suspect_normal(space, suspects[0].triangle);
    for (i = 1; i < count && fabs(dot(normal, suspect_normal(space, suspects[i].triangle))) > 1 - 1e-7;) i++;
    for (int k = 0; k < 3 && i < count && !space->meshes[1]; k++) {
        uint32_t point = own_corners(space, suspects[0].triangle)[k];
        for (i = 1; i < count && has_point(own_corners(space, suspects[i].triangle), point);) i++;
    }
    return i < count;
}

/* Of the three planes through the cell's middle, the one that leaves the fewest pairs. Returns whether it helps. */
static bool choose_split(const suspect *suspects, size_t count, int *axis, float *place) {
    suspect all = suspects[0];
    for (size_t i = 1; i < count; i++) {
        for (int k = 0; k < 3; k++) {
            all.low[k] = least(suspects[i].low[k], all.low[k]);
            all.high[k] = most(suspects[i].high[k], all.high[k]);
        }
    }
    /* Off the exact middle, where designs put whole faces. */
    float middle[3];
    uint32_t below[3] = {0};
    uint32_t above[3] = {0};
    for (int k = 0; k < 3; k++) middle[k] = all.low[k] + (all.high[k] - all.low[k]) * 0.4917F;
    for (size_t i = 0; i < count; i++) {
        for (int k = 0; k < 3; k++) {
            below[k] += suspects[i].low[k] <= middle[k];
            above[k] += suspects[i].high[k] >= middle[k];
        }
    }
    vec3 pairs = v3(hypot(below[0], above[0]), hypot(below[1], above[1]), hypot(below[2], above[2]));
    *axis = largest_axis(scale(pairs, -1));
    bool helps = lesser(below[*axis], above[*axis]) < 0.85 * (double)count;
    if (!helps) *axis = largest_axis(v3(all.high[0] - all.low[0], all.high[1] - all.low[1], all.high[2] - all.low[2]));
    *place = middle[*axis];
    return helps;
}

/* Shrinks the suspect's box to the part of its triangle on one side of the plane. False if that is outside the box. */
static bool clip_suspect(const crossing_space *space, suspect *item, int axis, float place, double side) {
    vec3 corners[3];
    vec3 kept[4];
    double heights[3];
    suspect_corners(space, item->triangle, corners);
    for (int k = 0; k < 3; k++) heights[k] = side * (component(corners[k], axis) - place) + space->tolerance;
    box3 box = box_empty();
    for (int k = clip_polygon(corners, heights, 3, kept); k-- > 0;) box = box_with(box, kept[k]);
    suspect clipped = make_suspect(box_grown(box, space->tolerance), 0, 0);
    *(side > 0 ? &clipped.low[axis] : &clipped.high[axis]) = place;
    bool left = true;
    for (int k = 0; k < 3; k++) {
        item->low[k] = most(item->low[k], clipped.low[k]);
        item->high[k] = least(item->high[k], clipped.high[k]);
        left &= item->low[k] <= item->high[k];
    }
    return left;
}

static void search(searcher *s, cell here) {
    const suspect *suspects = s->stack.items + here.first;
    int axis = 0;
    float place = 0;
    if (!can_cross(s->space, suspects, here.count)) return;
    if (s->shares_work && here.depth == SHARED_DEPTH) {
        PUSH(&s->memory, s->shared_cells, (cell){s->shared.count, here.count, here.depth, here.stalls});
        APPEND(&s->memory, s->shared, suspects, here.count);
        return;
    }
    if (here.count > SMALL_CELL) here.stalls += !choose_split(suspects, here.count, &axis, &place);
    if (here.count <= SMALL_CELL * (size_t)(1 + 2 * here.stalls) || here.stalls > MOST_STALLS || here.depth > MOST_DEPTH) {
        test_all(s, suspects, here.count);
        return;
    }
    for (int side = -1; side <= 1; side += 2) {
        cell half = {here.first + here.count, 0, here.depth + 1, here.stalls};
        s->stack.count = half.first;
        RESERVE(&s->memory, s->stack, here.count);
        for (size_t i = 0; i < here.count; i++) {
            suspect *item = &s->stack.items[half.first + half.count];
            *item = s->stack.items[here.first + i];
            bool reaches_below = item->low[axis] <= place;
            bool reaches_above = item->high[axis] >= place;
            if (reaches_below & reaches_above) half.count += clip_suspect(s->space, item, axis, place, side);
            else half.count += side < 0 ? reaches_below : reaches_above;
        }
        search(s, half);
    }
}

typedef struct {
    const searcher *top;
    searcher *helpers;
} shared_search;

static void search_shared(void *context, size_t index) {
    const shared_search *work = context;
    searcher *s = &work->helpers[index];
    cell start = work->top->shared_cells.items[index];
    *s = (searcher){.space = work->top->space, .memory = tool_arena()};
    APPEND(&s->memory, s->stack, work->top->shared.items + start.first, start.count);
    start.first = 0;
    search(s, start);
    arena_release(&s->memory, s->stack.items);
}

void find_crossing_pairs(const crossing_space *space, const suspect *suspects, size_t count, arena *memory, key_array *pairs) {
    searcher s = {.space = space, .memory = tool_arena(), .shares_work = count > SHARED_SIZE};
    APPEND(&s.memory, s.stack, suspects, count);
    search(&s, (cell){.count = count});
    arena_release(&s.memory, s.stack.items);
    shared_search work = {&s, TAKE(&s.memory, searcher, s.shared_cells.count)};
    parallel_for(s.shared_cells.count, search_shared, &work);
    for (size_t i = 0; i < s.shared_cells.count; i++) {
        APPEND(&s.memory, s.pairs, work.helpers[i].pairs.items, work.helpers[i].pairs.count);
        arena_free(&work.helpers[i].memory);
    }
    uint64_t *keys = s.pairs.items;
    uint64_t *spare = TAKE(&s.memory, uint64_t, s.pairs.count);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < s.pairs.count; i++) keys[i] = keys[i] << 32 | keys[i] >> 32;
        sort_keys(keys, spare, s.pairs.count, 32);
    }
    for (size_t i = 0; i < s.pairs.count; i++)
        if (i == 0 || keys[i] != keys[i - 1]) PUSH(memory, *pairs, keys[i]);
    arena_free(&s.memory);
}
