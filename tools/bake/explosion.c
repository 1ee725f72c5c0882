/* Bodies are taken off one by one, small ones first, each along a way that nothing left blocks. They are then laid
 * out in the opposite order: each starts from where the body that it sat on has gone, and moves on until it is clear. */
#include "tools/bake/explosion.h"

#include "format/base/sort.h"
#include "tools/bake/bake.h"
#include "tools/base/memory.h"

#include <string.h>

/* The gap between bodies: these shares of the assembly's size and of the moving body's. */
#define ASSEMBLY_GAP 0.035
#define BODY_GAP 0.1
/* Bodies that touch nothing move out from the middle by this share of their distance. */
#define LOOSE_SPREAD 0.3
/* Bodies already laid out are searched through a tree, which is built again after this many more. */
enum { UNSORTED_BODIES = 256 };

typedef struct {
    explosion_plan *plan;
    body *bodies;
    size_t count;
    box3 bounds;
    bool *removed;
    int *exits;
    uint32_t *hosts;
    vec3 *offsets;
    index_array order, near;
    ARRAY(box3) laid;
    arena tree_memory;
    bvh tree;
    size_t in_tree;
} assembly;

static double blocked_share(const assembly *a, const body *moved, int way, uint32_t *worst) {
    double sum = 0;
    double most = 0;
    for (size_t i = 0; i < moved->obstacles.count; i++) {
        const obstacle *other = &moved->obstacles.items[i];
        if (a->removed[other->body]) continue;
        sum += other->shares[way];
        if (worst && other->shares[way] > most) *worst = other->body;
        most = greater(other->shares[way], most);
    }
    return sum;
}

/* Among free ways: its own axis, then straight off what it sits on, then outward. */
static int best_exit(const assembly *a, const body *moved, double allowed) {
    vec3 outward = scale(sub(box_centre(moved->rest), box_centre(a->bounds)), 2 / box_diagonal(a->bounds));
    int best = -1;
    double best_score = -INFINITY;
    for (int way = 0; way < moved->way_count; way++) {
        double blocked = blocked_share(a, moved, way, NULL);
        bool is_axis = moved->is_round && way < 2;
        double score = is_axis * 1.5 + lesser(blocked_share(a, moved, way ^ 1, NULL), 1) + 0.5 * dot(outward, moved->ways[way]) + 0.02 * component(moved->ways[way], a->plan->target->up) -
                       0.3 * box_reach(moved->rest, moved->ways[way]) / box_diagonal(moved->rest) - 4 * blocked;
        if (blocked > allowed || score <= best_score) continue;
        best = way;
        best_score = score;
    }
    return best;
}

static uint32_t find_host(const assembly *a, const body *moved, int exit) {
    uint32_t host = NONE;
    blocked_share(a, moved, exit ^ 1, &host);
    for (int way = 0; way < moved->way_count && host == NONE; way++) blocked_share(a, moved, way, &host);
    return host;
}

static void take_apart(assembly *a, arena *scratch) {
    uint64_t *by_size = TAKE(scratch, uint64_t, a->count * 2);
    for (size_t i = 0; i < a->count; i++) {
        vec3 size = box_size(a->bodies[i].rest);
        by_size[i] = sort_key(rank_of(size.x + size.y + size.z) >> 12, i);
    }
    sort_keys(by_size, by_size + a->count, a->count, 20);
    double allowed = 0.03;
    for (size_t left = a->count - 1; left > 0;) {
        size_t kept = 0;
        for (size_t i = 0; i < left; i++) {
            uint32_t index = (uint32_t)by_size[i];
            a->exits[index] = best_exit(a, &a->bodies[index], allowed);
            if (a->exits[index] < 0) {
                by_size[kept++] = by_size[i];
                continue;
            }
            a->hosts[index] = find_host(a, &a->bodies[index], a->exits[index]);
            a->removed[index] = true;
            PUSH(scratch, a->order, index);
        }
        if ((left - kept) * 64 < left) allowed *= 1.6;
        left = kept;
    }
    PUSH(&a->plan->scratch, a->laid, a->bodies[(uint32_t)by_size[a->count - 1]].spread);
}

/* How far a box must go along `way` to be clear of another that it meets. */
static double way_out(box3 moving, box3 fixed, vec3 way) {
    double nearest = INFINITY;
    for (int k = 0; k < 3; k++) {
        double speed = component(way, k);
        if (fabs(speed) > 1e-6) nearest = lesser((speed > 0 ? component(sub(fixed.high, moving.low), k) : component(sub(fixed.low, moving.high), k)) / speed, nearest);
    }
    return nearest;
}

static double clear_distance(assembly *a, box3 box, vec3 way, double gap, double distance) {
    if (a->laid.count - a->in_tree > UNSORTED_BODIES + a->in_tree / 16) {
        arena_free(&a->tree_memory);
        a->in_tree = a->laid.count;
        a->tree = bvh_over_boxes(&a->tree_memory, arena_copy(&a->tree_memory, a->laid.items, a->in_tree, sizeof(box3)), a->in_tree);
    }
    for (double step = 1; step > 0;) {
        box3 moved = box_moved(box, scale(way, distance));
        /* The full gap counts along the way; to the sides a small one is enough. */
        box3 wanted = box_join(box_grown(moved, gap / 8), box_moved(moved, scale(way, -gap)));
        bvh_in_box(&a->tree, wanted, &a->plan->scratch, &a->near);
        step = 0;
        for (size_t i = 0; i < a->near.count + a->laid.count - a->in_tree; i++) {
            box3 other = a->laid.items[i < a->near.count ? a->near.items[i] : a->in_tree + i - a->near.count];
            if (boxes_meet(wanted, other)) step = greater(way_out(wanted, other, way) + gap / 64, step);
        }
        distance += step;
    }
    return distance;
}

static void lay_out(assembly *a) {
    for (size_t i = a->order.count; i-- > 0;) {
        uint32_t index = a->order.items[i];
        const body *moved = &a->bodies[index];
        vec3 way = moved->ways[a->exits[index]];
        bool is_loose = a->hosts[index] == NONE && !boxes_meet(moved->rest, a->laid.items[0]);
        vec3 start = is_loose ? scale(sub(box_centre(moved->rest), box_centre(a->laid.items[0])), LOOSE_SPREAD) : a->hosts[index] == NONE ? v3(0, 0, 0) : a->offsets[a->hosts[index]];
        double gap = ASSEMBLY_GAP * box_diagonal(a->bounds) / cbrt(greater((double)a->count / 24, 1)) + BODY_GAP * box_diagonal(moved->rest);
        vec3 departure = scale(way, clear_distance(a, box_moved(moved->spread, start), way, gap, is_loose ? 0 : gap));
        a->offsets[index] = add(start, departure);
        PUSH(&a->plan->scratch, a->laid, box_moved(moved->spread, a->offsets[index]));
        a->plan->target->parts.items[moved->part].departure = is_loose ? a->offsets[index] : departure;
    }
}

/* A parent with a mesh of its own stays where it is, so the rest move relative to it. Returns the exploded bounds. */
static box3 explode_bodies(explosion_plan *plan, body *bodies, size_t count) {
    if (count == 1) return bodies[0].spread;
    arena scratch = tool_arena();
    assembly a = {.plan = plan, .bodies = bodies, .count = count, .bounds = box_empty(), .removed = TAKE_ZEROED(&scratch, bool, count), .exits = TAKE(&scratch, int, count),
                  .hosts = TAKE(&scratch, uint32_t, count), .offsets = TAKE_ZEROED(&scratch, vec3, count), .tree_memory = tool_arena()};
    for (size_t i = 0; i < count; i++) a.bounds = box_join(a.bounds, bodies[i].rest);
    find_obstacles(plan, bodies, count);
    take_apart(&a, &scratch);
    lay_out(&a);
    vec3 drift = bodies[count - 1].alone ? a.offsets[count - 1] : v3(0, 0, 0);
    box3 spread = box_empty();
    for (size_t i = 0; i < count; i++) {
        vec3 offset = sub(a.offsets[i], drift);
        plan->target->parts.items[bodies[i].part].explosion = offset;
        spread = box_join(spread, box_moved(bodies[i].spread, offset));
    }
    arena_free(&a.tree_memory);
    arena_free(&scratch);
    return spread;
}

/* An assembly's trail is shown by the part of it that has not moved within it. */
static void add_up_moves(scene *target) {
    for (size_t i = 0; i < target->parts.count; i++) {
        scene_part *part = &target->parts.items[i];
        if (part->parent == NONE) continue;
        const scene_part *parent = &target->parts.items[part->parent];
        if (norm(part->explosion) == 0) part->departure = parent->departure;
        part->explosion = add(part->explosion, parent->explosion);
    }
}

void plan_explosion(scene *target) {
    size_t count = target->parts.count;
    if (count < 2) return;
    explosion_plan plan = {.target = target, .scratch = tool_arena()};
    uint32_t *homes = TAKE(&plan.scratch, uint32_t, count);
    box3 *spreads = TAKE(&plan.scratch, box3, count + 1);
    for (size_t i = 0; i < count; i++) homes[i] = target->parts.items[i].parent == NONE ? (uint32_t)count : target->parts.items[i].parent;
    plan.children = fill_buckets(&plan.scratch, homes, count, count + 1);
    plan.parts = part_tree(target, &plan.scratch);
    plan.body_of = memset(homes, 0xff, count * sizeof *homes);
    study_meshes(&plan);
    ARRAY(body) bodies = {0};
    for (size_t turn = 0; turn <= count; turn++) {
        size_t parent = turn < count ? count - 1 - turn : count;
        const scene_part *own = parent < count ? &target->parts.items[parent] : NULL;
        bodies.count = 0;
        for (uint32_t i = plan.children.starts[parent]; i < plan.children.starts[parent + 1]; i++) {
            uint32_t child = plan.children.items[i];
            PUSH(&plan.scratch, bodies, (body){.part = child, .rest = target->parts.items[child].bounds, .spread = spreads[child]});
        }
        if (own && own->mesh != NONE) {
            box3 bounds = box_common(own->bounds, map_box(&own->placement, target->meshes.items[own->mesh].bounds));
            if (box_is_empty(bounds)) bounds = own->bounds;
            PUSH(&plan.scratch, bodies, (body){.part = (uint32_t)parent, .alone = true, .rest = bounds, .spread = bounds});
        }
        spreads[parent] = bodies.count ? explode_bodies(&plan, bodies.items, bodies.count) : box_empty();
    }
    add_up_moves(target);
    arena_free(&plan.scratch);
}
