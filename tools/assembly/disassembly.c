/* Bodies are taken off one by one, fasteners first and then small ones, each under the strictest licence that frees
 * any. After Li, Agrawala, Curless and Salesin, "Automated Generation of Interactive 3D Exploded View Diagrams" (2008).
 */
#include "tools/assembly/disassembly.h"

#include "format/base/sort.h"
#include "tools/base/memory.h"

/* Models have parts that overlap by mistake, and clips that must bend. With more, parts are seen to pass through. */
#define RUBBING_SHARE 0.07
#define SNAPPING_SHARE 0.2
/* A servo goes into its housing tilted, and so through a mouth that is too small for it. With more, it needs none. */
#define TILTING_SHARE 0.45
/* A body is housed in one that is so many times bulkier, and whose box holds its middle. */
#define HOUSING_BULK 1.15
static const licence licences[] = {
    {RUBBING_SHARE, WITH_SMALLER, .rises = true},
    {STRAY_SHARE, ALONE, .slides = false},
    {STRAY_SHARE, WITH_SMALLER, .slides = false},
    {RUBBING_SHARE, ALONE, .slides = false},
    {STRAY_SHARE, WITH_SMALLER, .slides = true},
    {STRAY_SHARE, WITH_ANY, .slides = false},
    {STRAY_SHARE, WITH_ANY, .slides = true},
    {STRAY_SHARE, WITH_SMALLER, .stops_short = true},
    {RUBBING_SHARE, WITH_ANY, .slides = true},
    {STRAY_SHARE, WITH_ANY, .slides = true, .leaves_axes = true},
    {RUBBING_SHARE, WITH_ANY, .slides = true, .leaves_axes = true, .stops_short = true, .snaps = true},
    {SNAPPING_SHARE, WITH_ANY, .slides = true, .leaves_axes = true, .snaps = true},
    {SNAPPING_SHARE, WITH_SMALLER, .slides = true, .unsinks = true},
    {TILTING_SHARE, ALONE, .slides = true, .leaves_axes = true, .snaps = true, .is_for_housed = true}};

/* A group lifts off its seats if it goes within 50 degrees of their mean normal, unless nine tenths of them cancel, as
 * the sides of a pocket do. */
#define LIFTING_COSINE 0.64
#define NET_SEAT_SHARE 0.1
/* What a heading scores, where lifting straight off a seat scores 1. A pin or holes must beat that, or parts leave
 * their axes. The rest choose among equals and together stay below a seat, or plates slide along theirs. */
#define AXIS_WEIGHT 1.5
#define OUTWARD_WEIGHT 0.25
#define PREFERRED_WEIGHT 0.2
#define LENGTHWAYS_COST 0.8
#define COMPANY_COST 0.3
/* To rub with a tenth of itself cancels a seat, so what must be forced goes the way that needs least of it. */
#define RUBBING_COST 10
/* A body that can go less than this share of its size is not out, and what is on it would leave through the wall. */
#define LEAST_ROOM 0.1
/* A building has at least so many bodies, and so many more for each pin. Furniture and machines have fewer. */
enum { BODIES_OF_A_BUILDING = 32, BODIES_FOR_A_PIN = 8 };
#define LEVEL_COSINE 0.9999
enum { MAX_HEADINGS = 24, LEVEL_SHIFT = 60 };

typedef struct {
    joint_graph *graph;
    group_search search;
    disassembly *result;
    vec3 preferred;
    uint32_t upward;
    bool *is_building;      /* for each island */
    key_array heap;         /* of level, rank and body */
    uint32_t *ranks;        /* for each body, its turn within a level; coarse, so that like bodies tie */
    uint8_t *levels;        /* for each body, the licence to try next */
    index_array *waiting;   /* for each body, those that it was found to hinder */
    uint32_t *own_headings; /* three for each body; NONE until they are needed */
    arena scratch;
} planner;

/* A screw goes before all else. A shaft or stud goes just after the smallest thing on it, which is its nut. */
static double queueing_bulk(const joint_graph *graph, uint32_t index) {
    const body *whole = &graph->bodies->items[index];
    if (!is_fastener(whole))
        return whole->bulk;
    double bulk = whole->pins.items[0].has_head ? 0 : whole->bulk;
    for (const neighbour *n = first_neighbour(graph, index); n != first_neighbour(graph, index + 1); n++)
        bulk = min(1.02 * graph->bodies->items[n->body].bulk, bulk);
    return bulk;
}

static void enqueue(planner *p, uint32_t index, size_t level) {
    p->levels[index] = (uint8_t)level;
    if (level == COUNT_OF(licences))
        return;
    uint64_t key = (uint64_t)level << LEVEL_SHIFT | sort_key(p->ranks[index], index);
    PUSH(&p->scratch, p->heap, key);
    size_t at = p->heap.count - 1;
    for (; at && p->heap.items[(at - 1) / 2] > key; at = (at - 1) / 2)
        p->heap.items[at] = p->heap.items[(at - 1) / 2];
    p->heap.items[at] = key;
}

static uint64_t dequeue(key_array *heap) {
    uint64_t first = heap->items[0];
    uint64_t last = heap->items[--heap->count];
    size_t at = 0;
    for (size_t child = 1; child < heap->count; at = child, child = 2 * at + 1) {
        child += child + 1 < heap->count && heap->items[child + 1] < heap->items[child];
        if (heap->items[child] >= last)
            break;
        heap->items[at] = heap->items[child];
    }
    heap->items[at] = last;
    return first;
}

static size_t first_level(const planner *p, uint32_t index) {
    return !p->is_building[p->graph->islands[index]];
}

static void wake(planner *p, uint32_t index) {
    if (p->levels[index] > first_level(p, index))
        enqueue(p, index, first_level(p, index));
}

typedef struct {
    uint32_t items[MAX_HEADINGS];
    int count;
} heading_list;

static void add_heading(heading_list *list, uint32_t heading) {
    for (int i = 0; i < list->count; i++)
        if (list->items[i] == heading)
            return;
    if (list->count < MAX_HEADINGS)
        list->items[list->count++] = heading;
}

static uint32_t larger_body(const body_set *bodies, uint32_t a, uint32_t b) {
    return a == NONE || bodies->items[b].bulk > 1.0001 * bodies->items[a].bulk ? b : a;
}

static void add_own_frame(planner *p, uint32_t index, heading_list *list) {
    uint32_t *own = p->own_headings + 3 * (size_t)index;
    for (int k = 0; k < 3; k++) {
        if (own[k] == NONE)
            own[k] = heading_of(p->graph, p->graph->bodies->items[index].axes[k]);
        add_heading(list, own[k]);
        add_heading(list, own[k] ^ 1);
    }
}

/* A key or a dowel keeps to its axis when its hosts have gone, since any other move would take it off their trail. */
static bool is_own_shank(const joint_graph *graph, uint32_t index, const joint *held) {
    return held->pin && held->bodies[0] == index && is_fastener(&graph->bodies->items[index]);
}

/* Those of its joints. A body that slides also tries its own frame, and that of its largest neighbour, whose slot it
 * may be in. */
static heading_list list_headings(planner *p, uint32_t index, const licence *allowed) {
    heading_list list = {0};
    const joint_graph *graph = p->graph;
    if (allowed->rises)
        return (heading_list){{p->upward}, 1};
    const neighbour *end = first_neighbour(graph, index + 1);
    uint32_t largest = NONE;
    for (const neighbour *n = first_neighbour(graph, index); n != end; n++)
        if (p->search.groups[n->body] == p->search.groups[index])
            largest = larger_body(graph->bodies, largest, n->body);
    if (allowed->slides && largest != NONE) {
        add_own_frame(p, index, &list);
        add_own_frame(p, largest, &list);
    }
    for (const neighbour *n = first_neighbour(graph, index); n != end; n++) {
        const joint *j = &graph->joints.items[n->joint];
        if (p->search.groups[n->body] != p->search.groups[index] && !is_own_shank(graph, index, j))
            continue;
        add_heading(&list, leaving_heading(j, index));
        if (j->kind == JOINT_PIN || allowed->slides)
            add_heading(&list, leaving_heading(j, index) ^ 1);
    }
    return list;
}

/* How far the group that was last found must go to be past all that it is joined to. */
static double length_of_way_out(const planner *p, vec3 direction) {
    double length = 0;
    for (const parting *parted = p->search.partings.items; parted != END_OF(p->search.partings); parted++) {
        const body *moved = &p->graph->bodies->items[parted->moved];
        const body *fixed = &p->graph->bodies->items[parted->fixed];
        length = max(dot(sub(fixed->centre, moved->centre), direction) +
                         (length_along(moved, direction) + length_along(fixed, direction)) / 2,
                     length);
    }
    return length;
}

static bool is_own_axis(const joint_graph *graph, uint32_t index, uint32_t heading) {
    for (const neighbour *n = first_neighbour(graph, index); n != first_neighbour(graph, index + 1); n++)
        if (is_own_shank(graph, index, &graph->joints.items[n->joint]) &&
            are_parallel(graph->joints.items[n->joint].heading, heading))
            return true;
    return false;
}

/* Of the group that was last found; minus infinity if its licence does not let it go that way. */
static double score_heading(const planner *p, uint32_t heading, const licence *allowed) {
    const group_search *s = &p->search;
    vec3 direction = heading_vector(p->graph, heading);
    vec3 lift = {0};
    double area = 0;
    bool has_axis = is_own_axis(p->graph, s->members.items[0], heading);
    bool has_other_axis = is_fastener(&p->graph->bodies->items[s->members.items[0]]);
    for (const parting *parted = s->partings.items; parted != END_OF(s->partings); parted++) {
        const joint *j = &p->graph->joints.items[parted->joint];
        uint32_t leaving = leaving_heading(j, parted->moved);
        has_axis |=
            j->kind == JOINT_PIN ? are_parallel(leaving, heading) : j->kind == JOINT_HOLES && leaving == heading;
        has_other_axis |= j->kind == JOINT_HOLES && !are_parallel(leaving, heading);
        lift = add_scaled(lift, heading_vector(p->graph, leaving), j->area);
        area += j->area;
    }
    double lifting = area > 0 ? dot(lift, direction) / max(norm(lift), NET_SEAT_SHARE * area) : 0;
    if (allowed->rises ? lifting <= 0 : !allowed->slides && !has_axis && (lifting < LIFTING_COSINE || has_other_axis))
        return -INFINITY;
    const body *seed = &p->graph->bodies->items[s->members.items[0]];
    const body *anchor = &p->graph->bodies->items[s->groups[s->members.items[0]]];
    vec3 outward = sub(seed->centre, anchor->centre);
    double way_out = length_of_way_out(p, direction);
    return AXIS_WEIGHT * has_axis + lifting + PREFERRED_WEIGHT * dot(p->preferred, direction) +
           OUTWARD_WEIGHT * dot(outward, direction) / (norm(outward) + anchor->size / 8) -
           LENGTHWAYS_COST * way_out / (way_out + seed->size / 2) - RUBBING_COST * s->rubbing -
           COMPANY_COST * log2((double)s->members.count);
}

static bool is_housed(const planner *p, uint32_t index) {
    const body *own = &p->graph->bodies->items[index];
    const body *host = &p->graph->bodies->items[p->search.groups[index]];
    vec3 apart = absolute(in_frame(host->axes, sub(own->centre, host->centre)));
    return host->bulk > HOUSING_BULK * own->bulk && max_component(add_scaled(apart, host->extent, -0.5)) < 0;
}

static uint32_t best_heading(planner *p, uint32_t index, const licence *allowed) {
    if (allowed->is_for_housed && !is_housed(p, index))
        return NONE;
    heading_list list = list_headings(p, index, allowed);
    uint32_t best = NONE;
    double best_score = -INFINITY;
    p->search.hindrances.count = 0;
    for (int i = 0; i < list.count; i++) {
        if (!find_group(&p->search, index, list.items[i], allowed) ||
            (allowed->stops_short &&
             find_room(&p->search, list.items[i], allowed) < LEAST_ROOM * p->graph->bodies->items[index].size))
            continue;
        double score = score_heading(p, list.items[i], allowed);
        best = score > best_score ? list.items[i] : best;
        best_score = max(score, best_score);
    }
    for (size_t i = 0; i < p->search.hindrances.count; i++)
        PUSH(&p->scratch, p->waiting[p->search.hindrances.items[i]], index);
    return best;
}

static void take_off(planner *p, uint32_t index, uint32_t heading, const licence *allowed) {
    group_search *s = &p->search;
    disassembly *result = p->result;
    find_group(s, index, heading, allowed);
    find_bodies_behind(s, heading);
    PUSH(&result->memory, result->removals,
         (removal){heading,
                   {(uint32_t)result->bodies.count, (uint32_t)s->members.count},
                   {(uint32_t)result->partings.count, (uint32_t)s->partings.count},
                   find_room(s, heading, allowed),
                   allowed->rises,
                   s->rubbing > STRAY_SHARE * (double)s->members.count});
    APPEND(&result->memory, result->bodies, s->members.items, s->members.count);
    APPEND(&result->memory, result->partings, s->partings.items, s->partings.count);
    uint32_t anchor = NONE;
    for (size_t i = 0; i < s->members.count; i++)
        anchor = larger_body(p->graph->bodies, anchor, s->members.items[i]);
    for (const uint32_t *member = s->members.items; member != END_OF(s->members); member++) {
        s->groups[*member] = anchor;
        enqueue(p, *member, first_level(p, *member));
        for (size_t i = 0; i < p->waiting[*member].count; i++)
            wake(p, p->waiting[*member].items[i]);
        p->waiting[*member].count = 0;
    }
    for (size_t i = 0; i < s->partings.count; i++)
        wake(p, s->partings.items[i].fixed);
}

static void empty_queue(planner *p) {
    while (p->heap.count) {
        uint64_t key = dequeue(&p->heap);
        uint32_t index = (uint32_t)key;
        size_t level = key >> LEVEL_SHIFT;
        if (level != p->levels[index] || p->search.groups[index] == index)
            continue;
        uint32_t heading = best_heading(p, index, &licences[level]);
        if (heading == NONE)
            enqueue(p, index, level + 1);
        else
            take_off(p, index, heading, &licences[level]);
    }
}

/* Many bodies on a level base, and next to no fasteners. They were put down from above, and their figure is lost if
 * each slope of a roof takes its own way. */
static bool *find_buildings(const joint_graph *graph, const uint32_t *anchors, arena *memory) {
    const body_set *bodies = graph->bodies;
    bool *is_building = TAKE(memory, bool, graph->island_count);
    long *scores = TAKE_ZEROED(memory, long, graph->island_count);
    for (size_t i = 0; i < bodies->count; i++)
        scores[graph->islands[i]]++;
    for (const joint *j = graph->joints.items; j != END_OF(graph->joints); j++)
        scores[graph->islands[j->bodies[0]]] -= j->kind == JOINT_SEAT ? 0 : BODIES_FOR_A_PIN;
    for (size_t i = 0; i < graph->island_count; i++) {
        vec3 up = in_frame(bodies->items[anchors[i]].axes, axis_vector(bodies->source->up));
        is_building[i] = scores[i] >= BODIES_OF_A_BUILDING && max_component(absolute(up)) > LEVEL_COSINE;
    }
    return is_building;
}

static uint32_t *unset_indices(arena *memory, size_t count) {
    return memset(TAKE(memory, uint32_t, count), 0xff, count * sizeof(uint32_t));
}

disassembly plan_disassembly(joint_graph *graph, blocking *known, vec3 preferred) {
    size_t count = graph->bodies->count;
    disassembly result = {.memory = tool_arena()};
    planner p = {.graph = graph, .result = &result, .preferred = preferred, .scratch = tool_arena()};
    result.remains = TAKE(&result.memory, uint32_t, count);
    p.search = (group_search){.known = known,
                              .groups = result.remains,
                              .member_marks = TAKE_ZEROED(&p.scratch, uint32_t, count),
                              .visit_marks = TAKE_ZEROED(&p.scratch, uint32_t, count),
                              .held_marks = TAKE_ZEROED(&p.scratch, uint32_t, count),
                              .memory = &p.scratch};
    p.ranks = TAKE(&p.scratch, uint32_t, count);
    for (uint32_t i = 0; i < count; i++)
        p.ranks[i] = rank_of(queueing_bulk(graph, i)) >> 14;
    p.levels = TAKE(&p.scratch, uint8_t, count);
    p.waiting = TAKE_ZEROED(&p.scratch, index_array, count);
    p.own_headings = unset_indices(&p.scratch, 3 * count);
    uint32_t *anchors = unset_indices(&p.scratch, graph->island_count);
    for (uint32_t i = 0; i < count; i++)
        anchors[graph->islands[i]] = larger_body(graph->bodies, anchors[graph->islands[i]], i);
    for (uint32_t i = 0; i < count; i++)
        result.remains[i] = anchors[graph->islands[i]];
    p.upward = heading_of(graph, axis_vector(graph->bodies->source->up));
    p.is_building = find_buildings(graph, anchors, &p.scratch);
    /* Not every body that a removal frees is woken by it, so those that are left get another turn. */
    for (size_t removed = SIZE_MAX; removed != result.removals.count;) {
        removed = result.removals.count;
        for (uint32_t i = 0; i < count; i++)
            enqueue(&p, i, first_level(&p, i));
        empty_queue(&p);
    }
    arena_free(&p.scratch);
    return result;
}
