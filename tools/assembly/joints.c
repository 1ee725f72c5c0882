/* Finds the joints of each pair of neighbours, and makes a graph of them. */
#include "tools/assembly/joints.h"

#include "format/base/sort.h"
#include "system/parallel.h"
#include "tools/base/memory.h"

#include <stdlib.h>

/* Faces touch across this share of the smaller body's size: about the clearance of printed parts. */
#define SEAT_GAP 0.012
/* What touches nothing belongs with what it faces across this share. Less leaves parts adrift inside a housing. */
#define LOOSE_GAP 0.4
/* But their boxes must be within this share of the model's size, or things in one room would be joined. */
#define LOOSE_REACH 0.02
/* One degree. An axis that is estimated from a thread errs by less, and a long trail would show more. */
#define SAME_HEADING_COSINE 0.99985
/* Of its size, the thickness of a body that has none but for rounding. A shim has fifty times more. */
#define SHEET_SHARE 2e-5
/* These bound the work where thousands of bodies lie in one place or on one pin. */
enum { MAX_LARGER_NEIGHBOURS = 48, MATES_EACH_WAY = 8 };

typedef struct {
    const body_set *bodies;
    uint32_t *islands; /* NULL in the first pass */
    joint_array *found;
    arena *arenas;
} search;

static bool is_smaller(const body_set *bodies, uint32_t a, uint32_t b) {
    return bodies->items[a].size < bodies->items[b].size || (bodies->items[a].size == bodies->items[b].size && a > b);
}

/* Two of these meet along an edge or lie in one plane, as the loose faces of a building do. Neither is a joint. */
static bool is_flat_sheet(const body *whole) {
    return min(min(whole->extent.x, whole->extent.y), whole->extent.z) < SHEET_SHARE * whole->size;
}

static void probe_pair(const body_pair *pair, double gap) {
    size_t first = pair->found->count;
    find_pin_joints(pair);
    find_pin_joints(&(body_pair){pair->bodies, pair->second, pair->first, pair->memory, pair->found});
    find_aligned_holes(pair, first);
    find_seats(pair, first, gap);
}

static bool is_on_floor(const scene *source, const body *whole) {
    return component(sub(whole->bounds.min, source->bounds.min), source->up) < SEAT_GAP * whole->size;
}

/* Loose parts that stand side by side, as on a printer's bed, do not. */
static bool may_belong_together(const search *s, uint32_t a, uint32_t b) {
    const body_set *bodies = s->bodies;
    return s->islands[a] != s->islands[b] &&
           !(is_on_floor(bodies->source, &bodies->items[a]) && is_on_floor(bodies->source, &bodies->items[b]));
}

/* Each pair is the smaller body's to probe. */
static void probe_neighbours(void *context, size_t index) {
    const search *s = context;
    const body *own = &s->bodies->items[index];
    double gap = SEAT_GAP * own->size + 2 * s->bodies->source->tolerance;
    body_pair pair = {s->bodies, (uint32_t)index, NONE, &s->arenas[index], &s->found[index]};
    index_array near = {0};
    double reach =
        s->islands ? max(min(LOOSE_GAP * own->size, LOOSE_REACH * box_diagonal(s->bodies->source->bounds)), gap) : gap;
    bvh_in_box(&s->bodies->tree, box_grown(own->bounds, reach), pair.memory, &near);
    for (size_t i = 0, probed = 0; i < near.count && probed < MAX_LARGER_NEIGHBOURS; i++) {
        pair.second = near.items[i];
        if (!is_smaller(s->bodies, pair.first, pair.second) ||
            (is_flat_sheet(own) && is_flat_sheet(&s->bodies->items[pair.second])) ||
            (s->islands && !may_belong_together(s, pair.first, pair.second)))
            continue;
        probed++;
        if (s->islands)
            find_seats(&pair, pair.found->count, LOOSE_GAP * own->size);
        else
            probe_pair(&pair, gap);
    }
}

static void gather_joints(joint_graph *graph, uint32_t *islands) {
    size_t count = graph->bodies->count;
    arena scratch = tool_arena();
    search s = {graph->bodies, islands, TAKE_ZEROED(&scratch, joint_array, count), TAKE(&scratch, arena, count)};
    for (size_t i = 0; i < count; i++)
        s.arenas[i] = tool_arena();
    parallel_for(count, probe_neighbours, &s);
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < s.found[i].count; k++)
            s.found[i].items[k].is_loose = islands != NULL;
        APPEND(&graph->memory, graph->joints, s.found[i].items, s.found[i].count);
        arena_free(&s.arenas[i]);
    }
    arena_free(&scratch);
}

static void find_islands(joint_graph *graph) {
    graph->islands = sets_create(&graph->memory, graph->bodies->count);
    for (const joint *j = graph->joints.items; j != END_OF(graph->joints); j++)
        join_sets(graph->islands, j->bodies[0], j->bodies[1]);
    graph->island_count = number_sets(graph->islands, graph->bodies->count);
}

#define COMPARE(a, b)                                                                                                  \
    do {                                                                                                               \
        if ((a) != (b))                                                                                                \
            return (a) < (b) ? -1 : 1;                                                                                 \
    } while (0)

/* Pins come first, each one's joints in order along it. Until they are sorted, `stack` keeps the order of finding. */
static int compare_joints(const void *first, const void *second) {
    const joint *a = first;
    const joint *b = second;
    COMPARE(a->kind, b->kind);
    COMPARE(a->bodies[0], b->bodies[0]);
    if (a->kind == JOINT_PIN) {
        COMPARE(a->pin, b->pin);
        COMPARE(dot(a->point, a->axis), dot(b->point, b->axis));
    }
    COMPARE(a->stack, b->stack);
    return 0;
}

static void number_stacks(joint_graph *graph) {
    joint *joints = graph->joints.items;
    for (uint32_t i = 0; i < graph->joints.count; i++)
        joints[i].stack = !joints[i].pin ? NONE : i && joints[i].pin == joints[i - 1].pin ? joints[i - 1].stack : i;
}

static void sort_joints(joint_graph *graph) {
    joint *joints = graph->joints.items;
    for (uint32_t i = 0; i < graph->joints.count; i++)
        joints[i].stack = i;
    if (graph->joints.count)
        qsort(joints, graph->joints.count, sizeof *joints, compare_joints);
    number_stacks(graph);
}

static bool has_pin_through(const joint_graph *graph, const buckets *held, const joint *holes) {
    for (uint32_t i = held->starts[holes->bodies[0]]; i < held->starts[holes->bodies[0] + 1]; i++) {
        const joint *pinned = &graph->joints.items[held->items[i]];
        if (distance_to_axis(holes->point, pinned->point, pinned->axis) < holes->radius / 2 &&
            distance(holes->point, pinned->point) < pinned->pin->length)
            return true;
    }
    return false;
}

/* Holes that line up are a joint of their own only while they are empty. */
static void drop_filled_holes(joint_graph *graph) {
    size_t count = graph->joints.count;
    joint *joints = graph->joints.items;
    uint32_t *hosts = TAKE(&graph->memory, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        hosts[i] = joints[i].kind == JOINT_PIN ? joints[i].bodies[1] : NONE;
    buckets held = fill_buckets(&graph->memory, hosts, count, graph->bodies->count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++)
        if (joints[i].kind != JOINT_HOLES || !has_pin_through(graph, &held, &joints[i]))
            joints[kept++] = joints[i];
    graph->joints.count = kept;
}

uint32_t heading_of(joint_graph *graph, vec3 direction) {
    for (uint32_t i = 0; i < graph->axes.count; i++) {
        double cosine = dot(graph->axes.items[i], direction);
        if (fabs(cosine) > SAME_HEADING_COSINE)
            return 2 * i + (cosine < 0);
    }
    int nearest = largest_axis(absolute(direction));
    bool is_reversed = component(direction, nearest) < 0;
    /* What rounding has turned off one of the model's axes goes back on it. */
    bool is_on_axis = fabs(component(direction, nearest)) > 1 - 1e-7;
    PUSH(&graph->memory, graph->axes, is_on_axis ? axis_vector(nearest) : scale(direction, is_reversed ? -1 : 1));
    return 2 * ((uint32_t)graph->axes.count - 1) + is_reversed;
}

/* The surest directions come first, and become the axes: those of cylinders, then those of the largest seats. */
static void give_headings(joint_graph *graph) {
    size_t count = graph->joints.count;
    uint64_t *keys = TAKE(&graph->memory, uint64_t, 2 * count);
    for (size_t i = 0; i < count; i++) {
        const joint *j = &graph->joints.items[i];
        keys[i] = sort_key(rank_of(j->kind == JOINT_SEAT ? -j->area : !j->pin || j->pin->is_exact ? -INFINITY : 0), i);
    }
    sort_keys(keys, keys + count, count, 32);
    for (size_t i = 0; i < count; i++) {
        joint *j = &graph->joints.items[(uint32_t)keys[i]];
        j->heading = heading_of(graph, j->axis);
    }
}

int side_of_mate(const joint *own, const joint *mate) {
    double apart = dot(sub(mate->point, own->point), own->axis);
    /* The ends of a hole are known only to the step at which it was probed. */
    bool is_clear = fabs(apart) > (own->length + mate->length) / 2 - min(own->length, mate->length) / 4;
    return !is_clear ? 0 : apart > 0 ? 1 : -1;
}

static void list_neighbours(joint_graph *graph) {
    arena scratch = tool_arena();
    ARRAY(neighbour) all = {0};
    index_array owners = {0};
    const joint *joints = graph->joints.items;
    for (uint32_t i = 0; i < graph->joints.count; i++) {
        for (int side = 0; side < 2; side++) {
            PUSH(&scratch, owners, joints[i].bodies[side]);
            PUSH(&scratch, all, (neighbour){.body = joints[i].bodies[!side], .joint = i, .is_located = joints[i].pin});
        }
        for (uint32_t k = i > MATES_EACH_WAY ? i - MATES_EACH_WAY : 0;
             joints[i].pin && k <= i + MATES_EACH_WAY && k < graph->joints.count; k++) {
            if (k == i || joints[k].stack != joints[i].stack)
                continue;
            PUSH(&scratch, owners, joints[i].bodies[1]);
            PUSH(&scratch, all,
                 (neighbour){joints[k].bodies[1], i, true, !joints[i].is_groove && !joints[k].is_groove,
                             side_of_mate(&joints[i], &joints[k])});
        }
    }
    buckets sorted = fill_buckets(&graph->memory, owners.items, owners.count, graph->bodies->count);
    graph->starts = sorted.starts;
    graph->neighbours = TAKE(&graph->memory, neighbour, all.count);
    for (size_t i = 0; i < all.count; i++)
        graph->neighbours[i] = all.items[sorted.items[i]];
    arena_free(&scratch);
}

joint_graph find_joints(const body_set *bodies) {
    joint_graph graph = {.bodies = bodies, .memory = tool_arena()};
    gather_joints(&graph, NULL);
    find_islands(&graph);
    if (graph.island_count > 1)
        gather_joints(&graph, graph.islands);
    sort_joints(&graph);
    drop_filled_holes(&graph);
    find_islands(&graph);
    give_headings(&graph);
    list_neighbours(&graph);
    return graph;
}

void drop_joints(joint_graph *graph, const bool *is_dropped) {
    size_t kept = 0;
    for (size_t i = 0; i < graph->joints.count; i++)
        if (!is_dropped[i])
            graph->joints.items[kept++] = graph->joints.items[i];
    graph->joints.count = kept;
    number_stacks(graph);
    find_islands(graph);
    list_neighbours(graph);
}
