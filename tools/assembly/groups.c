/* What must move with a body along a heading: all that is pinned across the way, that stands in it, or that would be
 * left hanging in the air. */
#include "format/base/sort.h"
#include "tools/assembly/disassembly.h"

/* These bound the work for each body. A larger group is taken apart where it is; a longer search for the anchor is
 * taken to succeed; and so many pairs in all are tried for being in each other's way, the nearest first. */
enum { MAX_GROUP = 128, MAX_SEARCH = 1000, ALL_PATH_BODIES = 60000, MIN_PATH_BODIES = 12 };

/* What lies behind so many bodies of the mover's own size is kept behind by them. */
enum { COVERS = 4 };

/* The largest spring, as a share of the size of what it presses on. */
#define SPRING_SIZE 0.5

static bool is_left(const group_search *s, uint32_t member, uint32_t other) {
    return s->groups[other] == s->groups[member] && s->member_marks[other] != s->mark;
}

static bool take_along(group_search *s, uint32_t other, const licence *allowed) {
    const body *bodies = s->known->graph->bodies->items;
    if (allowed->company == ALONE || s->groups[other] == other || s->members.count == MAX_GROUP ||
        (allowed->company == WITH_SMALLER && bodies[other].bulk > 1.01 * bodies[s->members.items[0]].bulk))
        return false;
    s->member_marks[other] = s->mark;
    PUSH(s->memory, s->members, other);
    return true;
}

/* A pin with no head and one part on each end stands between the two. Were it drawn out through one of them, it would
 * seem to go in last. */
static bool would_pass_through(const joint_graph *graph, uint32_t member, const joint *held, uint32_t heading) {
    const joint *pair = &graph->joints.items[held->stack];
    const joint *end = END_OF(graph->joints);
    if (held->bodies[0] != member || !held->pin->is_fastener || held->pin->has_head || end - pair < 2 ||
        pair[1].pin != held->pin || (end - pair > 2 && pair[2].pin == held->pin))
        return false;
    return side_of_mate(&pair[held == pair], held) == (held->heading == heading ? 1 : -1);
}

static bool is_bound(const joint_graph *graph, uint32_t member, const neighbour *n, uint32_t heading,
                     const licence *allowed) {
    const joint *j = &graph->joints.items[n->joint];
    if (j->kind != JOINT_PIN)
        return false;
    if (are_parallel(j->heading, heading))
        return n->side == (j->heading == heading ? 1 : -1) ||
               (!allowed->leaves_axes && would_pass_through(graph, member, j, heading));
    return n->is_mate ? n->is_located && !allowed->leaves_axes : !allowed->snaps || j->flags & JOINT_FASTENER;
}

/* Fills `path` with what is left in the way of a member's box, nearest first. */
static void list_path(group_search *s, uint32_t member, uint32_t heading) {
    const body_set *bodies = s->known->graph->bodies;
    vec3 direction = heading_vector(s->known->graph, heading);
    bodies_in_path(bodies, bodies->items[member].bounds, direction, s->memory, &s->path);
    uint64_t *keys = TAKE(s->memory, uint64_t, 2 * s->path.count);
    size_t count = 0;
    for (size_t i = 0; i < s->path.count; i++) {
        const body *other = &bodies->items[s->path.items[i]];
        if (is_left(s, member, s->path.items[i]))
            keys[count++] =
                sort_key(rank_of(dot(other->centre, direction) - length_along(other, direction) / 2), s->path.items[i]);
    }
    sort_keys(keys, keys + count, count, 32);
    s->path.count = (size_t)min((double)count, max(ALL_PATH_BODIES / (double)bodies->count, MIN_PATH_BODIES));
    for (size_t i = 0; i < s->path.count; i++)
        s->path.items[i] = (uint32_t)keys[i];
    arena_release(s->memory, keys);
}

static bool take_bound(group_search *s, uint32_t member, uint32_t heading, const licence *allowed) {
    const joint_graph *graph = s->known->graph;
    for (const neighbour *n = first_neighbour(graph, member); n != first_neighbour(graph, member + 1); n++)
        if (is_left(s, member, n->body) && is_bound(graph, member, n, heading, allowed) &&
            !take_along(s, n->body, allowed))
            return false;
    return true;
}

/* A screw inside a bracket can never wait for the bracket's far side to go first. */
static bool is_screwed_into(const joint_graph *graph, uint32_t screw, uint32_t host) {
    for (const neighbour *n = first_neighbour(graph, screw);
         is_fastener(&graph->bodies->items[screw]) && n != first_neighbour(graph, screw + 1); n++)
        if (n->body == host && graph->joints.items[n->joint].flags & JOINT_HEAD)
            return true;
    return false;
}

/* A model has its springs and clips at rest, and so sunk in what they press on. */
static bool is_spring(const group_search *s, uint32_t index, uint32_t pressed, obstruction met) {
    const body *bodies = s->known->graph->bodies->items;
    return met.near_share > 0 && bodies[index].size < SPRING_SIZE * bodies[pressed].size;
}

static bool take_obstacles(group_search *s, uint32_t member, uint32_t heading, const licence *allowed) {
    list_path(s, member, heading);
    for (size_t i = 0; i < s->path.count; i++) {
        obstruction met = find_obstruction(s->known, member, s->path.items[i], heading);
        bool stops_short = allowed->stops_short || is_screwed_into(s->known->graph, member, s->path.items[i]);
        if ((stops_short ? met.near_share : met.share) <= allowed->share || (allowed->unsinks && met.is_alternative) ||
            (allowed->is_for_housed && is_spring(s, s->path.items[i], member, met))) {
            s->rubbing += met.near_share;
            continue;
        }
        if (member == s->members.items[0])
            PUSH(s->memory, s->hindrances, s->path.items[i]);
        if (!take_along(s, s->path.items[i], allowed))
            return false;
    }
    return true;
}

/* Whether a body that is left still has a chain of joints to the anchor. If not, `queue` holds all that it is with. */
static bool is_held(group_search *s, uint32_t start) {
    const joint_graph *graph = s->known->graph;
    s->visit_marks[start] = ++s->visit;
    s->queue.count = 0;
    PUSH(s->memory, s->queue, start);
    for (size_t at = 0, steps = 0; at < s->queue.count; at++) {
        uint32_t here = s->queue.items[at];
        steps += graph->starts[here + 1] - graph->starts[here];
        if (s->groups[here] == here || s->held_marks[here] == s->mark || steps > MAX_SEARCH) {
            for (size_t i = 0; i < s->queue.count; i++)
                s->held_marks[s->queue.items[i]] = s->mark;
            return true;
        }
        for (const neighbour *n = first_neighbour(graph, here); n != first_neighbour(graph, here + 1); n++)
            if (is_left(s, here, n->body) && s->visit_marks[n->body] != s->visit) {
                s->visit_marks[n->body] = s->visit;
                PUSH(s->memory, s->queue, n->body);
            }
    }
    return false;
}

static void list_partings(group_search *s) {
    const joint_graph *graph = s->known->graph;
    s->partings.count = 0;
    for (const uint32_t *member = s->members.items; member != END_OF(s->members); member++)
        for (const neighbour *n = first_neighbour(graph, *member); n != first_neighbour(graph, *member + 1); n++)
            if (is_left(s, *member, n->body))
                PUSH(s->memory, s->partings, (parting){*member, n->body, n->joint, n->is_mate});
}

static bool take_hanging(group_search *s, const licence *allowed) {
    for (const parting *p = s->partings.items; p != END_OF(s->partings); p++) {
        if (!is_left(s, p->moved, p->fixed) || is_held(s, p->fixed))
            continue;
        for (size_t i = 0; i < s->queue.count; i++)
            if (!take_along(s, s->queue.items[i], allowed))
                return false;
    }
    return true;
}

double find_room(group_search *s, uint32_t heading, const licence *allowed) {
    double room = INFINITY;
    for (size_t i = 0; i < s->members.count && !allowed->unsinks && !allowed->is_for_housed; i++) {
        list_path(s, s->members.items[i], heading);
        for (size_t k = 0; k < s->path.count; k++) {
            obstruction met = find_obstruction(s->known, s->members.items[i], s->path.items[k], heading);
            room = met.share > allowed->share ? min(met.room, room) : room;
        }
    }
    return room;
}

/* What is only in the way, and touches none of the group, could not be lifted off with it. */
static bool is_connected(group_search *s) {
    const joint_graph *graph = s->known->graph;
    s->visit_marks[s->members.items[0]] = ++s->visit;
    s->queue.count = 0;
    PUSH(s->memory, s->queue, s->members.items[0]);
    for (size_t at = 0; at < s->queue.count && s->queue.count < s->members.count; at++) {
        uint32_t here = s->queue.items[at];
        for (const neighbour *n = first_neighbour(graph, here); n != first_neighbour(graph, here + 1); n++)
            if (s->member_marks[n->body] == s->mark && s->visit_marks[n->body] != s->visit) {
                s->visit_marks[n->body] = s->visit;
                PUSH(s->memory, s->queue, n->body);
            }
    }
    return s->queue.count == s->members.count;
}

/* A new mark, for `held_marks` no longer hold once the group has grown. */
static void mark_members(group_search *s) {
    s->mark++;
    for (size_t i = 0; i < s->members.count; i++)
        s->member_marks[s->members.items[i]] = s->mark;
}

bool find_group(group_search *search, uint32_t seed, uint32_t heading, const licence *allowed) {
    search->members.count = 0;
    search->rubbing = 0;
    PUSH(search->memory, search->members, seed);
    for (size_t bound = 0, swept = 0; swept < search->members.count;) {
        mark_members(search);
        /* Joints are cheaper to follow than rays, and most attempts fail on them. */
        while (swept < search->members.count)
            if (bound < search->members.count
                    ? !take_bound(search, search->members.items[bound++], heading, allowed)
                    : !take_obstacles(search, search->members.items[swept++], heading, allowed))
                return false;
        list_partings(search);
        if (!take_hanging(search, allowed))
            return false;
    }
    return search->partings.count && is_connected(search);
}

void find_bodies_behind(group_search *search, uint32_t heading) {
    const body *bodies = search->known->graph->bodies->items;
    for (const uint32_t *member = search->members.items; member != END_OF(search->members); member++) {
        list_path(search, *member, heading ^ 1);
        int covers = 0;
        for (const uint32_t *other = search->path.items; other != END_OF(search->path) && covers < COVERS; other++) {
            if (find_obstruction(search->known, *member, *other, heading ^ 1).share <= STRAY_SHARE)
                continue;
            PUSH(search->memory, search->partings, (parting){*member, *other, NONE, false});
            covers += bodies[*other].bulk > bodies[*member].bulk / 2;
        }
    }
}
