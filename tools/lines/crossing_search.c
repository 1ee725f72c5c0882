/* Finds the triangles that cross by halving space. Triangles are clipped to their cells, and a cell is dropped as
 * soon as its triangles cannot cross. So long thin ones, whose boxes all overlap, do not make the time quadratic. */
#include "format/base/sort.h"
#include "system/parallel.h"
#include "tools/base/memory.h"
#include "tools/lines/crossings.h"

#include <string.h>

enum { SMALL_CELL = 64, SAMPLES = 96, MAX_STALLS = 3, MAX_DEPTH = 96, SHARED_SIZE = 3000, SHARED_DEPTH = 5 };

typedef struct {
    size_t first, count; /* on the searcher's stack */
    int depth, stalls;
} cell;

typedef struct {
    const crossing_space *space;
    arena memory;
    ARRAY(candidate) stack;
    key_array pairs;
    bool shares_work;
    ARRAY(cell) shared_cells; /* cells left for other threads, over `shared` */
    ARRAY(candidate) shared;
} searcher;

static float min_float(float a, float b) {
    return a < b ? a : b;
}
static float max_float(float a, float b) {
    return a > b ? a : b;
}

candidate make_candidate(box3 box, uint32_t triangle, uint32_t label) {
    return (candidate){{(float)box.min.x, (float)box.min.y, (float)box.min.z},
                       {(float)box.max.x, (float)box.max.y, (float)box.max.z},
                       triangle,
                       label};
}

static const uint32_t *own_corners(const crossing_space *space, uint32_t triangle) {
    return space->meshes[0]->shape.corners + (size_t)triangle * 3;
}
static bool has_point(const uint32_t *corners, uint32_t point) {
    return (corners[0] == point) | (corners[1] == point) | (corners[2] == point);
}

static bool are_neighbours(const crossing_space *space, uint32_t first, uint32_t second) {
    if ((first | second) & SECOND_MESH)
        return false;
    const uint32_t *a = own_corners(space, first);
    const uint32_t *b = own_corners(space, second);
    return has_point(a, b[0]) || has_point(a, b[1]) || has_point(a, b[2]);
}

static void test_pair(searcher *s, uint32_t first, uint32_t second) {
    vec3 ends[2];
    uint32_t low = first < second ? first : second;
    uint32_t high = first ^ second ^ low;
    if (!are_neighbours(s->space, low, high) && triangles_cross(s->space, low, high, ends))
        PUSH(&s->memory, s->pairs, sort_key(low, high));
}

/* Moves the candidates of one label to the end, the majority's if there is one. Returns how many others there are. */
static size_t set_majority_aside(candidate *candidates, size_t count) {
    uint32_t label = 0;
    size_t lead = 0;
    for (size_t i = 0; i < count; i++) {
        label = lead ? label : candidates[i].label;
        lead = candidates[i].label == label ? lead + 1 : lead - 1;
    }
    size_t others = 0;
    for (size_t i = 0; i < count; i++) {
        candidate moved = candidates[i];
        if (moved.label == label)
            continue;
        candidates[i] = candidates[others];
        candidates[others++] = moved;
    }
    return others;
}

/* A block of candidates is laid out by field, so that the compiler tests several boxes at once. */
static void test_all(searcher *s, candidate *candidates, size_t count) {
    size_t leaders = count > SMALL_CELL ? set_majority_aside(candidates, count) : count;
    float low[3][SMALL_CELL];
    float high[3][SMALL_CELL];
    uint32_t labels[SMALL_CELL];
    uint32_t meets[SMALL_CELL];
    for (size_t first = 0; first < leaders; first += SMALL_CELL) {
        size_t size = leaders - first < SMALL_CELL ? leaders - first : SMALL_CELL;
        for (size_t i = 0; i < size; i++) {
            labels[i] = candidates[first + i].label;
            for (int k = 0; k < 3; k++) {
                low[k][i] = candidates[first + i].min[k];
                high[k][i] = candidates[first + i].max[k];
            }
        }
        for (size_t other = first + 1; other < count; other++) {
            const candidate b = candidates[other];
            size_t before = other - first < size ? other - first : size;
            size_t found = 0;
            for (size_t i = 0; i < before; i++)
                meets[i] = (uint32_t)((labels[i] != b.label) & (low[0][i] <= b.max[0]) & (b.min[0] <= high[0][i]) &
                                      (low[1][i] <= b.max[1]) & (b.min[1] <= high[1][i]) & (low[2][i] <= b.max[2]) &
                                      (b.min[2] <= high[2][i]));
            for (size_t i = 0; i < before; i++) {
                size_t meet = meets[i];
                meets[found] = (uint32_t)i;
                found += meet;
            }
            for (size_t i = 0; i < found && i < before; i++)
                test_pair(s, candidates[first + meets[i]].triangle, b.triangle);
        }
    }
}

/* By place, since sheets that meet at a non-manifold edge each have their own points there. */
static bool has_corner_at(const crossing_space *space, uint32_t triangle, vec3 place) {
    bool found = false;
    for (uint32_t corner = triangle * 3; corner < triangle * 3 + 3; corner++)
        found |= distance_squared(exact_corner(space->meshes[0], corner), place) == 0;
    return found;
}

/* They cannot if they have one label, are all parallel, or all meet in one point. */
static bool can_cross(const crossing_space *space, const candidate *candidates, size_t count) {
    size_t i = 1;
    while (i < count && candidates[i].label == candidates[0].label)
        i++;
    if (i >= count)
        return false;
    if (count <= SMALL_CELL)
        return true;
    vec3 normal = candidate_normal(space, candidates[0].triangle);
    for (i = 1; i < count && fabs(dot(normal, candidate_normal(space, candidates[i].triangle))) > 1 - 1e-7;)
        i++;
    for (int k = 0; k < 3 && i < count && !space->meshes[1]; k++) {
        vec3 place = space->meshes[0]->points[own_corners(space, candidates[0].triangle)[k]];
        for (i = 1; i < count && has_corner_at(space, candidates[i].triangle, place);)
            i++;
    }
    return i < count;
}

typedef struct {
    int axis;
    float place;
    float long_extent; /* a candidate that is shorter along the axis is not worth clipping */
} split_plane;

/* Of the three planes through the cell's middle, the one that leaves the fewest pairs. Returns whether it helps. */
static bool choose_split(const candidate *candidates, size_t count, split_plane *split) {
    candidate all = candidates[0];
    for (size_t i = 1; i < count; i++) {
        for (int k = 0; k < 3; k++) {
            all.min[k] = min_float(candidates[i].min[k], all.min[k]);
            all.max[k] = max_float(candidates[i].max[k], all.max[k]);
        }
    }
    /* Off the exact middle, where designs put whole faces. */
    float middle[3];
    uint32_t below[3] = {0};
    uint32_t above[3] = {0};
    for (int k = 0; k < 3; k++)
        middle[k] = all.min[k] + (all.max[k] - all.min[k]) * 0.4917F;
    double sampled = 0;
    for (size_t i = 0; i < count; i += count / SAMPLES | 1) {
        sampled++;
        for (int k = 0; k < 3; k++) {
            below[k] += candidates[i].min[k] <= middle[k];
            above[k] += candidates[i].max[k] >= middle[k];
        }
    }
    double pairs[3];
    for (int k = 0; k < 3; k++)
        pairs[k] = below[k] * below[k] + above[k] * above[k];
    int axis = largest_axis(v3(-pairs[0], -pairs[1], -pairs[2]));
    bool helps = min(below[axis], above[axis]) < 0.85 * sampled;
    if (!helps)
        axis = largest_axis(v3(all.max[0] - all.min[0], all.max[1] - all.min[1], all.max[2] - all.min[2]));
    *split = (split_plane){axis, middle[axis], (all.max[axis] - all.min[axis]) / 4};
    return helps;
}

/* Shrinks each half's box to the part of the triangle on its side of the plane. A half may come out empty. */
static void clip_halves(const crossing_space *space, candidate halves[2], int axis, float place) {
    vec3 corners[3];
    box3 boxes[2] = {box_empty(), box_empty()};
    candidate_corners(space, halves[0].triangle, corners);
    for (int k = 0, next = 2; k < 3; next = k++) {
        double from = component(corners[k], axis) - place;
        double to = component(corners[next], axis) - place;
        boxes[from > 0] = box_with(boxes[from > 0], corners[k]);
        if ((from > 0) == (to > 0))
            continue;
        vec3 crossing = lerp(corners[k], corners[next], from / (from - to));
        for (int side = 0; side < 2; side++)
            boxes[side] = box_with(boxes[side], crossing);
    }
    for (int side = 0; side < 2; side++) {
        /* A triangle that only comes within the tolerance of the other side keeps its box there. */
        if (box_is_empty(boxes[side]))
            continue;
        candidate clipped = make_candidate(box_grown(boxes[side], space->tolerance), 0, 0);
        for (int k = 0; k < 3; k++) {
            halves[side].min[k] = max_float(halves[side].min[k], clipped.min[k]);
            halves[side].max[k] = min_float(halves[side].max[k], clipped.max[k]);
        }
    }
}

static bool has_volume(const candidate *item) {
    return (item->min[0] <= item->max[0]) & (item->min[1] <= item->max[1]) & (item->min[2] <= item->max[2]);
}

/* What lies below the plane stays in place, and what lies above goes on top of the stack. */
static void divide(searcher *s, cell here, split_plane split, cell halves[2]) {
    int axis = split.axis;
    s->stack.count = here.first + here.count;
    RESERVE(&s->memory, s->stack, here.count);
    candidate *starts[2] = {s->stack.items + here.first, s->stack.items + s->stack.count};
    candidate *below = starts[0];
    candidate *above = starts[1];
    for (const candidate *item = starts[0]; item < starts[1]; item++) {
        bool reaches[2] = {item->min[axis] <= split.place, item->max[axis] >= split.place};
        *above = *item;
        *below = *above;
        if (reaches[0] & reaches[1]) {
            candidate pieces[2] = {*above, *above};
            pieces[0].max[axis] = pieces[1].min[axis] = split.place;
            if (above->max[axis] - above->min[axis] > split.long_extent)
                clip_halves(s->space, pieces, axis, split.place);
            *below = pieces[0];
            *above = pieces[1];
            reaches[0] = has_volume(&pieces[0]);
            reaches[1] = has_volume(&pieces[1]);
        }
        below += reaches[0];
        above += reaches[1];
    }
    halves[0] = (cell){here.first, (size_t)(below - starts[0]), here.depth + 1, here.stalls};
    halves[1] = (cell){s->stack.count, (size_t)(above - starts[1]), here.depth + 1, here.stalls};
}

static void search(searcher *s, cell here) {
    candidate *candidates = s->stack.items + here.first;
    split_plane split = {0};
    if (!can_cross(s->space, candidates, here.count))
        return;
    if (s->shares_work && here.depth == SHARED_DEPTH) {
        PUSH(&s->memory, s->shared_cells, (cell){s->shared.count, here.count, here.depth, here.stalls});
        APPEND(&s->memory, s->shared, candidates, here.count);
        return;
    }
    if (here.count > SMALL_CELL)
        here.stalls += !choose_split(candidates, here.count, &split);
    if (here.count <= SMALL_CELL * (size_t)(1 + here.stalls) || here.stalls > MAX_STALLS || here.depth > MAX_DEPTH) {
        test_all(s, candidates, here.count);
        return;
    }
    cell halves[2];
    divide(s, here, split, halves);
    search(s, halves[1]);
    search(s, halves[0]);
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

void find_crossing_pairs(const crossing_space *space, const candidate *candidates, size_t count, arena *memory,
                         key_array *pairs) {
    searcher s = {.space = space, .memory = tool_arena(), .shares_work = count > SHARED_SIZE};
    APPEND(&s.memory, s.stack, candidates, count);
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
        for (size_t i = 0; i < s.pairs.count; i++)
            keys[i] = keys[i] << 32 | keys[i] >> 32;
        sort_keys(keys, spare, s.pairs.count, 32);
    }
    for (size_t i = 0; i < s.pairs.count; i++)
        if (i == 0 || keys[i] != keys[i - 1])
            PUSH(memory, *pairs, keys[i]);
    arena_free(&s.memory);
}
