#include "tools/assembly/landings.h"

/* A lead may be thin or kinked, so it is sought at the hole's middle and on a ring of this share of its radius. */
#define PROBED_RING 0.55
enum { RING_PROBES = 6 };
/* A hole that is wider than this share of a body's size is a well or a cavity, and takes no lead or pivot. */
#define LEAD_SHARE 0.15
/* A hole is along a direction to within 3 degrees, and a wall to within 6. */
#define ALONG_COSINE 0.9986
#define WALL_SINE 0.1

static bool fills_hole(const body_set *bodies, const body *own, const cylinder *hole, vec3 middle) {
    for (int i = 0; i <= RING_PROBES; i++) {
        vec3 spoke = rotate(perpendicular(hole->axis), hole->axis, (i + 0.37) * 2 * PI / RING_PROBES);
        vec3 point = add_scaled(middle, spoke, i ? PROBED_RING * hole->radius : hole->radius / 20);
        if (cast_at_body(bodies, own, point, hole->axis, INFINITY).facing > 0 ||
            cast_at_body(bodies, own, point, scale(hole->axis, -1), INFINITY).facing > 0)
            return true;
    }
    return false;
}

int find_leads(const body_set *bodies, const body *moved, const body *fixed, vec3 direction, vec3 points[MAX_LEADS]) {
    int count = 0;
    vec3 last = {0};
    for (const cylinder *hole = fixed->holes.items; hole != END_OF(fixed->holes); hole++) {
        vec3 middle = add_scaled(hole->start, hole->axis, hole->length / 2);
        if (!box_holds(moved->bounds, middle) || fabs(dot(hole->axis, direction)) < ALONG_COSINE ||
            2 * hole->radius > LEAD_SHARE * moved->size ||
            (count && distance_to_axis(middle, last, direction) < hole->radius) ||
            !fills_hole(bodies, moved, hole, middle))
            continue;
        last = middle;
        add_lead(points, count++, middle);
    }
    return drawn_leads(count);
}

static bool are_neighbours(const joint_graph *graph, uint32_t a, uint32_t b) {
    for (const neighbour *n = first_neighbour(graph, a); n != first_neighbour(graph, a + 1); n++)
        if (n->body == b)
            return true;
    return false;
}

static bool has_seat(const joint_graph *graph, uint32_t own, uint32_t other, uint32_t heading) {
    for (const neighbour *n = first_neighbour(graph, own); n != first_neighbour(graph, own + 1); n++) {
        const joint *j = &graph->joints.items[n->joint];
        if (n->body == other && j->kind == JOINT_SEAT && leaving_heading(j, own) == heading)
            return true;
    }
    return false;
}

uint32_t find_pocket(const joint_graph *graph, uint32_t held, uint32_t cover, uint32_t heading) {
    const body *bodies = graph->bodies->items;
    for (const neighbour *n = first_neighbour(graph, held); n != first_neighbour(graph, held + 1); n++) {
        const joint *wall = &graph->joints.items[n->joint];
        if (wall->kind == JOINT_SEAT && n->body != cover && bodies[n->body].bulk > bodies[held].bulk &&
            fabs(dot(wall->axis, heading_vector(graph, heading))) < WALL_SINE &&
            has_seat(graph, held, n->body, leaving_heading(wall, held) ^ 1) && are_neighbours(graph, n->body, cover))
            return n->body;
    }
    return NONE;
}

static bool has_joint_along(const joint_graph *graph, uint32_t index, const cylinder *hole) {
    for (const neighbour *n = first_neighbour(graph, index); n != first_neighbour(graph, index + 1); n++) {
        const joint *j = &graph->joints.items[n->joint];
        if (j->kind != JOINT_SEAT && distance_to_axis(j->point, hole->start, hole->axis) < hole->radius)
            return true;
    }
    return false;
}

/* Two holes are the smaller body's to find. */
static bool faces_body(const body *own, const cylinder *hole, const body *other, joint *made) {
    for (const cylinder *peg = other->pins.items; peg != END_OF(other->pins); peg++)
        if (line_up(hole, peg, made))
            return true;
    bool is_smaller = own->size < other->size || (own->size == other->size && own < other);
    for (const cylinder *facing = other->holes.items; is_smaller && facing != END_OF(other->holes); facing++)
        if (line_up(hole, facing, made))
            return true;
    return false;
}

void find_distant_holes(const joint_graph *graph, uint32_t index, index_array *near, joint_array *found,
                        arena *memory) {
    const body *own = &graph->bodies->items[index];
    for (const cylinder *hole = own->holes.items; hole != END_OF(own->holes); hole++) {
        if (2 * hole->radius > LEAD_SHARE * own->size || has_joint_along(graph, index, hole))
            continue;
        box3 box = box_with(box_at(hole->start), add_scaled(hole->start, hole->axis, hole->length));
        bvh_in_box(&graph->bodies->tree, box_grown(box, HOLE_GAP * hole->radius), memory, near);
        for (const uint32_t *other = near->items; other != END_OF(*near); other++) {
            joint made = {.kind = JOINT_HOLES, .bodies = {index, *other}};
            if (*other != index && graph->islands[*other] == graph->islands[index] &&
                faces_body(own, hole, &graph->bodies->items[*other], &made) && !are_neighbours(graph, index, *other)) {
                PUSH(memory, *found, made);
                break;
            }
        }
    }
}
