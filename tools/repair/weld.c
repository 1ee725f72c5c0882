/* Joins points: equal ones everywhere, and near ones only along open edges, where a gap can be a seam. */
#include "format/base/random.h"
#include "tools/base/bvh.h"
#include "tools/base/memory.h"
#include "tools/base/sets.h"
#include "tools/repair/repair.h"

#include <string.h>

static uint64_t hash_point(vec3 point) {
    uint64_t bits[3];
    point = add(point, v3(0, 0, 0)); /* -0 becomes 0 */
    memcpy(bits, &point, sizeof bits);
    return scramble(bits[0] ^ (bits[1] << 43 | bits[1] >> 21) * 3 ^ (bits[2] << 21 | bits[2] >> 43) * 5);
}

void weld_equal_points(repaired_mesh *mesh) {
    const model_mesh *source = mesh->source;
    arena *memory = mesh->memory;
    size_t slot_count = 16;
    while (slot_count < source->points.count + source->points.count / 3)
        slot_count *= 2;
    uint32_t *slots = TAKE_ZEROED(memory, uint32_t, slot_count);
    uint32_t *welded = TAKE(memory, uint32_t, source->points.count);
    for (size_t i = 0; i < source->points.count; i++) {
        vec3 point = sub(source->points.items[i], mesh->origin);
        for (size_t at = hash_point(point);; at++) {
            uint32_t *slot = &slots[at & (slot_count - 1)];
            if (!*slot) {
                PUSH(memory, mesh->points, point);
                *slot = (uint32_t)mesh->points.count;
            }
            vec3 known = mesh->points.items[*slot - 1];
            welded[i] = *slot - 1;
            if (known.x == point.x && known.y == point.y && known.z == point.z)
                break;
        }
    }
    arena_release(memory, slots);
    RESERVE(memory, mesh->corners, source->corners.count);
    RESERVE(memory, mesh->sources, source->faces.count);
    for (size_t i = 0; i < source->corners.count; i++)
        mesh->corners.items[mesh->corners.count++] = welded[source->corners.items[i]];
    for (uint32_t i = 0; i < source->faces.count; i++)
        mesh->sources.items[mesh->sources.count++] = i;
    arena_release(memory, welded);
}

/* A point reaches a quarter of the way along its shortest open edge at most, so that fine detail survives. */
static double *find_reaches(const repaired_mesh *mesh, const bool *open, arena *scratch) {
    double *reaches = TAKE_ZEROED(scratch, double, mesh->points.count);
    double least = lesser(4 * mesh->limits.noise, mesh->limits.seam);
    for (uint32_t corner = 0; corner < mesh->corners.count; corner++) {
        if (!open[corner])
            continue;
        double reach =
            clamp(distance(point_at(mesh, corner), point_at(mesh, next_corner(corner))) / 4, least, mesh->limits.seam);
        uint32_t ends[2] = {mesh->corners.items[corner], mesh->corners.items[next_corner(corner)]};
        for (int i = 0; i < 2; i++)
            reaches[ends[i]] = reaches[ends[i]] > 0 ? lesser(reaches[ends[i]], reach) : reach;
    }
    return reaches;
}

/* Each point that is still free gathers those within its reach; gathered points gather no more, so no weld drifts. */
static uint32_t gather_points(const repaired_mesh *mesh, const double *reaches, uint32_t *parents, arena *scratch) {
    index_array loose = {0};
    ARRAY(vec3) places = {0};
    for (uint32_t point = 0; point < mesh->points.count; point++) {
        if (reaches[point] == 0)
            continue;
        PUSH(scratch, loose, point);
        PUSH(scratch, places, mesh->points.items[point]);
    }
    bvh tree = bvh_over_points(scratch, places.items, places.count);
    bool *gathered = TAKE_ZEROED(scratch, bool, loose.count);
    index_array near = {0};
    uint32_t welds = 0;
    for (size_t i = 0; i < loose.count; i++) {
        if (gathered[i])
            continue;
        double reach = reaches[loose.items[i]];
        bvh_in_box(&tree, box_grown(box_at(places.items[i]), reach), scratch, &near);
        for (size_t k = 0; k < near.count; k++) {
            uint32_t other = near.items[k];
            if (set_of(parents, loose.items[other]) == set_of(parents, loose.items[i]) ||
                distance(places.items[other], places.items[i]) > reach)
                continue;
            gathered[other] = reaches[loose.items[other]] <= reach;
            join_sets(parents, loose.items[i], loose.items[other]);
            welds++;
        }
    }
    return welds;
}

bool weld_seams(repaired_mesh *mesh) {
    arena scratch = tool_arena();
    const bool *open = find_open_edges(mesh, &scratch);
    uint32_t *parents = open ? sets_create(&scratch, mesh->points.count) : NULL;
    uint32_t welds = open ? gather_points(mesh, find_reaches(mesh, open, &scratch), parents, &scratch) : 0;
    for (size_t i = 0; welds && i < mesh->corners.count; i++)
        mesh->corners.items[i] = set_of(parents, mesh->corners.items[i]);
    mesh->repairs[REPAIR_SEAMS] += welds;
    arena_free(&scratch);
    return welds > 0;
}
