/* Runs the stages: bodies, joints, an order of removal, constraints, distances and trails. */
#include "tools/assembly/assembly.h"

#include "tools/assembly/spares.h"
#include "tools/base/memory.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

static vec3 toward_eye(const scene *source) {
    vec3 from = source->settings.view_from;
    if (is_auto(from.x) || !(norm(unit(from)) > 0))
        standard_direction("home", source->up, &from);
    return unit(from);
}

static void store_joints(const joint_graph *graph, plate *target) {
    for (const joint *j = graph->joints.items; j != END_OF(graph->joints); j++)
        if (!j->is_loose)
            PUSH(&target->memory, target->joints,
                 (plate_joint){j->kind, j->flags, j->parts[0], j->parts[1], narrow(j->point), narrow(j->axis),
                               (float)j->radius, (float)j->length});
}

/* A departure serves players that know no stored trails. It is the move off what the body was last taken from. */
static void move_parts_apart(const explosion *planned, scene *source) {
    const body_set *bodies = planned->graph->bodies;
    for (size_t i = 0; i < bodies->count; i++) {
        for (uint32_t k = 0; k < bodies->items[i].part_count; k++)
            source->parts.items[bodies->items[i].parts[k]].explosion = planned->offsets[i];
        source->parts.items[bodies->items[i].part].departure = planned->island_offsets[planned->graph->islands[i]];
    }
    for (size_t i = 0; i < planned->order->removals.count; i++) {
        const parting *seat = &planned->rules->seats[i];
        source->parts.items[bodies->items[seat->moved].part].departure =
            sub(planned->offsets[seat->moved], planned->offsets[seat->fixed]);
    }
}

static void explode(joint_graph *graph, scene *source, plate *target) {
    arena scratch = tool_arena();
    const parting *spares = part_spares(graph, &scratch);
    blocking known = {.graph = graph, .memory = tool_arena()};
    vec3 eye = toward_eye(source);
    disassembly order = plan_disassembly(graph, &known, unit(add(eye, axis_vector(source->up))));
    constraints rules = find_constraints(graph, &order, &scratch);
    vec3 *offsets = TAKE_ZEROED(&scratch, vec3, graph->bodies->count);
    vec3 *island_offsets = TAKE(&scratch, vec3, graph->island_count);
    explosion planned = {graph, &order, &rules, offsets, island_offsets};
    trail_array trails = list_trails(&planned, &scratch);
    double cost = lay_out(&known, &rules, &trails, eye, offsets);
    if (getenv("COST"))
        printf("%.2f ", cost);
    spread_islands(graph, spares, offsets, island_offsets);
    vec3 right = cross(axis_vector(source->up), eye);
    right = norm(right) > 1e-6 ? unit(right) : perpendicular(eye);
    place_spares(graph, spares, &trails, (vec3[]){right, cross(eye, right), eye}, offsets);
    move_parts_apart(&planned, source);
    store_trails(&planned, target);
    arena_free(&order.memory);
    arena_free(&known.memory);
    arena_free(&scratch);
}

void plan_assembly(scene *source, plate *target) {
    assert(source->up == 1 || source->up == 2);
    body_set bodies;
    find_bodies(source, &bodies);
    if (bodies.count > 1) {
        joint_graph graph = find_joints(&bodies);
        store_joints(&graph, target);
        explode(&graph, source, target);
        arena_free(&graph.memory);
    }
    free_bodies(&bodies);
}
