/* Runs the stages: bodies, joints, an order of removal, constraints, distances and trails. */
#include "tools/assembly/assembly.h"

#include "tools/assembly/spares.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/base/text.h"

#include <assert.h>
#include <string.h>

/* Another side must read this much better than the usual one to be taken for the best. */
#define PLAIN_GAIN 1.1
/* And a side from below so much better than one from above, since readers know things from above. */
#define LOW_HANDICAP 1.25

static vec3 toward_eye(const scene *source, const char *view) {
    vec3 from;
    bool is_usual = !view[0] || strcmp(view, "home") == 0 || strcmp(view, BEST_VIEW) == 0;
    if (!explosion_direction(&source->rules, view, source->up, &from) && !is_usual)
        WARN("assembly.view: there is no view '%s', so the explosion is planned for the usual one", view);
    return unit(from);
}

static void store_joints(const joint_graph *graph, plate *target) {
    for (const joint *j = graph->joints.items; j != END_OF(graph->joints); j++) {
        if (j->is_loose)
            continue;
        plate_joint record = {j->kind,          j->flags,        j->parts[0],      j->parts[1],
                              narrow(j->point), narrow(j->axis), (float)j->radius, (float)j->length};
        if (j->kind == JOINT_SEAT)
            record.axis = narrow(heading_vector(graph, j->heading));
        PUSH(&target->memory, target->joints, record);
    }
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

/* The moves within each island, for one eye. */
typedef struct {
    vec3 eye;
    disassembly order;
    constraints rules;
    trail_array trails;
    vec3 *offsets;
    double cost;
} draft;

static draft make_draft(joint_graph *graph, blocking *known, vec3 eye) {
    draft made = {.eye = eye};
    made.order = plan_disassembly(graph, known, unit(add(eye, axis_vector(graph->bodies->source->up))));
    arena *memory = &made.order.memory;
    made.rules = find_constraints(graph, &made.order, memory);
    made.offsets = TAKE_ZEROED(memory, vec3, graph->bodies->count);
    made.trails =
        list_trails(&(explosion){graph, &made.order, &made.rules, made.offsets, NULL}, &(footprint_array){0}, memory);
    made.cost = lay_out(known, &made.rules, &made.trails, eye, made.offsets);
    return made;
}

/* Tries the first one's mirror images round the up axis and four from below, and sets the style's view to the one that
 * it takes. */
static draft best_draft(joint_graph *graph, blocking *known, scene *source, draft first) {
    vec3 up = axis_vector(source->up);
    vec3 sides[2] = {first.eye, v3(-first.eye.x, first.eye.y, first.eye.z)};
    draft best = first;
    best.cost /= PLAIN_GAIN;
    for (int i = 1; i < 12 && best.cost > 0; i++) {
        bool is_low = i >= 8;
        draft tried = make_draft(graph, known, scale(rotate(sides[i / 4 % 2], up, i * PI / 2), is_low ? -1 : 1));
        tried.cost *= is_low ? LOW_HANDICAP : 1;
        arena_free(tried.cost < best.cost ? &best.order.memory : &tried.order.memory);
        best = tried.cost < best.cost ? tried : best;
    }
    rule aim = {.scope = SCOPE_ALL, .target = "", .key = &style_keys[KEY_view_from], .value.vector = best.eye};
    aim.text = format_text(&source->memory, "%.3f,%.3f,%.3f", best.eye.x, best.eye.y, best.eye.z);
    rule_list rules = {0};
    APPEND(&source->memory, rules, source->rules.items, source->rules.count);
    PUSH(&source->memory, rules, aim);
    source->rules = rules;
    return best;
}

static void explode(joint_graph *graph, scene *source, plate *target) {
    arena scratch = tool_arena();
    const parting *spares = part_spares(graph, &scratch);
    blocking known = {.graph = graph, .memory = tool_arena()};
    const char *view = planned_view(&source->rules);
    draft plan = make_draft(graph, &known, toward_eye(source, view));
    if (strcmp(view, BEST_VIEW) == 0 && !is_named_view(&source->rules, view) && is_auto(source->settings.view_from.x))
        plan = best_draft(graph, &known, source, plan);
    vec3 *island_offsets = TAKE(&scratch, vec3, graph->island_count);
    spread_islands(graph, spares, plan.offsets, island_offsets);
    vec3 right = cross(axis_vector(source->up), plan.eye);
    right = norm(right) > 1e-6 ? unit(right) : perpendicular(plan.eye);
    place_spares(graph, spares, &plan.trails, (vec3[]){right, cross(plan.eye, right), plan.eye}, plan.offsets);
    explosion planned = {graph, &plan.order, &plan.rules, plan.offsets, island_offsets};
    move_parts_apart(&planned, source);
    store_trails(&planned, target);
    arena_free(&plan.order.memory);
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
