/* Joints whose screws the model leaves out, and what would keep a driver from them. */
#include "tools/steps/workshop.h"
/* Holes are in line within a degree, and within this share of the narrower one's radius. They may be so many radii
 * apart, as across a washer or a spacer that is missing too. */
#define IN_LINE_COSINE 0.9998
#define IN_LINE_SHARE 0.4
#define WIDEST_GAP 4
/* A hole that is wider than this share of its body is a bore, and takes no screw. */
#define WIDEST_HOLE 0.15
/* So is one that is so many times as wide as another of its joint. */
#define BORE_RATIO 2.2
/* In radii of a hole: where the face round it is felt for, and the room for a screw and a short driver. */
#define BESIDE_HOLE 1.5
#define DRIVER_REACH 30
/* A single hole in line is as likely a pivot, a vent or chance. */
enum { FEWEST_HOLES = 2, PROBES = 4 };

typedef ARRAY(empty_hole) hole_list;

static vec3 middle_of(const cylinder *hole) {
    return add_scaled(hole->start, hole->axis, hole->length / 2);
}

static bool are_in_line(const cylinder *a, const cylinder *b) {
    vec3 apart = sub(middle_of(a), middle_of(b));
    return fabs(dot(a->axis, b->axis)) > IN_LINE_COSINE &&
           norm(reject(apart, a->axis)) < IN_LINE_SHARE * min(a->radius, b->radius) &&
           fabs(dot(apart, a->axis)) - (a->length + b->length) / 2 < WIDEST_GAP * max(a->radius, b->radius);
}

static bool takes_screw(const workshop *shop, uint32_t own, const cylinder *hole) {
    EACH_NEIGHBOUR (shop, own, n) {
        const joint *j = joint_at(shop, n);
        if (j->pin && !n->is_mate && j->bodies[1] == own &&
            distance_to_axis(j->point, hole->start, hole->axis) < hole->radius &&
            distance(j->point, middle_of(hole)) < (j->length + hole->length) / 2 + hole->radius)
            return false;
    }
    return 2 * hole->radius <= WIDEST_HOLE * body_at(shop, own)->size;
}

static bool is_hit(const workshop *shop, uint32_t index, vec3 start, vec3 direction, double reach) {
    return cast_at_body(&shop->bodies, body_at(shop, index), start, direction, reach).part != NONE;
}

/* At the end to which `way` points. A stepped hole is several cylinders, and counts once. */
static void add_hole(workshop *shop, hole_list *found, const cylinder *hole, vec3 way) {
    empty_hole made = {
        .point = add_scaled(middle_of(hole), way, hole->length / 2), .axis = way, .radius = hole->radius};
    for (const empty_hole *known = found->items; known != END_OF(*found); known++)
        if (distance_to_axis(made.point, known->point, known->axis) < known->radius &&
            distance(made.point, known->point) < 2 * WIDEST_GAP * max(known->radius, made.radius))
            return;
    PUSH(&shop->memory, *found, made);
}

static void add_holes_in_line(workshop *shop, uint32_t own, const body *other, hole_list *found) {
    const body *whole = body_at(shop, own);
    for (const cylinder *hole = whole->holes.items; hole != END_OF(whole->holes); hole++)
        for (const cylinder *facing = other->holes.items; facing != END_OF(other->holes); facing++)
            if (are_in_line(hole, facing) && takes_screw(shop, own, hole))
                add_hole(shop, found, hole,
                         scale(hole->axis, dot(sub(middle_of(facing), middle_of(hole)), hole->axis) < 0 ? -1 : 1));
}

/* From the hole's middle to the face of a body round its line. */
static double distance_to_face(const workshop *shop, const cylinder *hole, vec3 way, uint32_t other) {
    double least = INFINITY;
    for (int i = 0; i < PROBES; i++) {
        vec3 spoke = rotate(perpendicular(way), way, i * 2 * PI / PROBES);
        ray_hit hit = cast_at_body(&shop->bodies, body_at(shop, other),
                                   add_scaled(middle_of(hole), spoke, BESIDE_HOLE * hole->radius), way,
                                   hole->length / 2 + WIDEST_GAP * hole->radius);
        least = min(hit.distance, least);
    }
    return least;
}

/* A hole serves the nearest body. One that is further off lies over the recess for the screw's head. */
static bool ends_on(const workshop *shop, uint32_t own, const cylinder *hole, vec3 way, uint32_t other) {
    double reach = distance_to_face(shop, hole, way, other) - hole->radius / 4;
    const index_array *touching = &shop->stock[own].touching;
    for (const uint32_t *rival = touching->items; rival != END_OF(*touching) && reach < INFINITY; rival++)
        if (distance_to_face(shop, hole, way, *rival) < reach ||
            distance_to_face(shop, hole, scale(way, -1), *rival) < reach)
            return false;
    return reach < INFINITY;
}

/* Those that go right through one body and end on the other, whose own holes are not drawn or not in line. */
static void add_holes_onto(workshop *shop, uint32_t own, uint32_t other, hole_list *found) {
    const body *whole = body_at(shop, own);
    for (const cylinder *hole = whole->holes.items; hole != END_OF(whole->holes); hole++)
        for (int sign = -1; sign <= 1 && takes_screw(shop, own, hole); sign += 2) {
            vec3 way = scale(hole->axis, sign);
            double reach = hole->length / 2 + WIDEST_GAP * hole->radius;
            if (ends_on(shop, own, hole, way, other) && !is_hit(shop, own, middle_of(hole), way, reach) &&
                !is_hit(shop, own, middle_of(hole), scale(way, -1), reach))
                add_hole(shop, found, hole, way);
        }
}

static void drop_bores(hole_list *found) {
    double narrowest = INFINITY;
    for (size_t i = 0; i < found->count; i++)
        narrowest = min(found->items[i].radius, narrowest);
    size_t kept = 0;
    for (size_t i = 0; i < found->count; i++)
        if (found->items[i].radius < BORE_RATIO * narrowest)
            found->items[kept++] = found->items[i];
    found->count = kept;
}

static void find_covers(workshop *shop, const empty_joint *joined, empty_hole *hole) {
    double reach = DRIVER_REACH * hole->radius;
    index_array near = {0};
    for (int end = 0; end < 2; end++) {
        vec3 way = scale(hole->axis, end ? -1 : 1);
        vec3 start = add_scaled(hole->point, hole->axis, -hole->radius / 2);
        bvh_in_box(&shop->bodies.tree, box_with(box_at(start), add_scaled(start, way, reach)), &shop->memory, &near);
        for (const uint32_t *k = near.items; k != END_OF(near); k++) {
            if (!is_needed(shop, *k) || !is_hit(shop, *k, start, way, reach))
                continue;
            if (*k == joined->bodies[0] || *k == joined->bodies[1])
                hole->is_blind[end] = true;
            else
                PUSH(&shop->memory, hole->covers[end], *k);
        }
    }
}

static bool has_fastener(const workshop *shop, uint32_t index) {
    EACH_NEIGHBOUR (shop, index, n)
        if (is_fastener_in(shop, n))
            return true;
    return false;
}

/* The holes are counted in `first`. Where a kit has no fasteners at all, they need not meet holes in `second`. */
static void try_pair(workshop *shop, uint32_t first, uint32_t second, bool kit_has_fasteners) {
    hole_list found = {0};
    add_holes_in_line(shop, first, body_at(shop, second), &found);
    if (!kit_has_fasteners)
        add_holes_onto(shop, first, second, &found);
    if (!kit_has_fasteners && !found.count)
        add_holes_onto(shop, second, first, &found);
    drop_bores(&found);
    if (found.count < FEWEST_HOLES)
        return;
    empty_joint made = {{first, second}, found.items, found.count};
    for (size_t i = 0; i < found.count; i++)
        find_covers(shop, &made, &found.items[i]);
    PUSH(&shop->memory, shop->stock[first].empty_joints, made);
    PUSH(&shop->memory, shop->stock[second].empty_joints, made);
}

void find_empty_joints(workshop *shop) {
    bool kit_has_fasteners = false;
    for (uint32_t i = 0; i < shop->bodies.count; i++)
        kit_has_fasteners |= shop->stock[i].role >= ROLE_DOWEL;
    for (uint32_t i = 0; i < shop->bodies.count; i++) {
        const index_array *touching = &shop->stock[i].touching;
        for (const uint32_t *other = touching->items; other != END_OF(*touching); other++) {
            /* A bracket has fewer holes than the motor that it holds, and only those that are used. */
            size_t own = body_at(shop, i)->holes.count;
            size_t others = body_at(shop, *other)->holes.count;
            if ((own < others || (own == others && i < *other)) &&
                !(has_fastener(shop, i) && has_fastener(shop, *other)))
                try_pair(shop, i, *other, kit_has_fasteners);
        }
    }
}

static bool is_any_there(const index_array *covers, const index_array *moved, const bool *present) {
    for (const uint32_t *cover = covers->items; cover != END_OF(*covers); cover++) {
        bool is_there = present[*cover];
        for (size_t i = 0; i < moved->count; i++)
            is_there |= moved->items[i] == *cover;
        if (is_there)
            return true;
    }
    return false;
}

/* A hole that the two themselves shut at both ends is no matter of order. */
static bool is_covered(const empty_hole *hole, const index_array *moved, const bool *present) {
    for (int end = 0; end < 2; end++)
        if (!hole->is_blind[end] && !is_any_there(&hole->covers[end], moved, present))
            return false;
    return !hole->is_blind[0] || !hole->is_blind[1];
}

hole_count count_empty_holes(const workshop *shop, const index_array *moved, const bool *present) {
    hole_count count = {0};
    for (const uint32_t *own = moved->items; own != END_OF(*moved); own++)
        for (size_t i = 0; i < shop->stock[*own].empty_joints.count; i++) {
            const empty_joint *joined = &shop->stock[*own].empty_joints.items[i];
            if (!present[joined->bodies[joined->bodies[0] == *own]])
                continue;
            count.all += joined->hole_count;
            for (size_t k = 0; k < joined->hole_count; k++)
                count.covered += is_covered(&joined->holes[k], moved, present);
        }
    return count;
}
