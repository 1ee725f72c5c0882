/* Where each new part lands, and the trails that lead it there: through its holes, or else to its seats. */
#include "tools/assembly/footprints.h"
#include "tools/steps/stage.h"

/* Within a degree, as for headings; and within 18 degrees for a seat that the part is lifted off. */
#define IN_LINE_SINE 0.02
#define SEAT_COSINE 0.95
/* A seat with less of the largest one's area gets no trail, and nor do more than so many. */
#define SEAT_SHARE 0.3
enum { MAX_SEATS = 3, MAX_HOLES = 8 };
/* The width that a seat is taken to have, as a share of the part's size. */
#define SEAT_WIDTH 0.04
/* In radii of a hole: a recess for a screw's head is narrower and shallower than these. */
#define RIM_RADIUS 2.9
#define DEEPEST_RECESS 14
/* Or in radii of the head. */
#define RIM_OF_HEAD 1.8
enum { RIM_PROBES = 6 };

typedef struct {
    const workshop *shop;
    stage *own;
    mover *moved;
    bool *is_there; /* for each body: it is built, or goes in earlier */
} search;

/* A hole may lie at the bottom of a recess, whose rim is then its mouth. */
static double find_mouth(const search *s, const landing *l, vec3 outward, double least) {
    double heights[RIM_PROBES];
    const body *own = body_at(s->shop, l->own);
    double radius = max(RIM_RADIUS * l->width, is_fastener(own) ? RIM_OF_HEAD * own->pins.items[0].radius : 0);
    for (int i = 0; i < RIM_PROBES; i++) {
        vec3 spoke = rotate(perpendicular(outward), outward, (i + 0.37) * 2 * PI / RIM_PROBES);
        double start = least + DEEPEST_RECESS * l->width;
        ray_hit hit =
            cast_at_body(&s->shop->bodies, body_at(s->shop, l->other),
                         add_scaled(add_scaled(l->point, outward, start), spoke, radius), scale(outward, -1), INFINITY);
        heights[i] = hit.facing > 0 ? start : start - hit.distance;
    }
    double rim = least;
    for (int i = 0; i < RIM_PROBES / 2; i++)
        rim = max(min(heights[i], heights[i + RIM_PROBES / 2]), rim);
    return rim;
}

/* `depth` is that of the hole whose middle the landing's point is. */
static void add_landing(search *s, landing made, double depth) {
    vec3 outward = s->moved->direction;
    if (depth > 0)
        made.mouths =
            (interval){-find_mouth(s, &made, scale(outward, -1), depth / 2), find_mouth(s, &made, outward, depth / 2)};
    PUSH(&s->own->memory, s->moved->landings, made);
}

static void add_seat_landing(search *s, uint32_t own, uint32_t other, vec3 point) {
    double size = min(body_at(s->shop, own)->size, body_at(s->shop, other)->size);
    add_landing(s, (landing){own, other, point, point, .width = SEAT_WIDTH * size}, 0);
}

static bool is_along_way(const search *s, const joint *j) {
    return are_parallel(j->heading, s->moved->what.in.heading);
}

static vec3 middle_of_pin(const joint *held) {
    return add_scaled(held->pin->start, held->pin->axis, held->pin->length / 2);
}

/* To the next host on a fastener that is not there yet. */
static void add_mate_landings(search *s, uint32_t own, const joint *held) {
    const joint_array *joints = &s->shop->graph.joints;
    for (const joint *mate = held - (held != joints->items); mate != END_OF(*joints) && mate <= held + 1; mate++)
        if (mate != held && mate->pin == held->pin && s->is_there[mate->bodies[1]])
            add_landing(s, (landing){own, mate->bodies[1], held->point, mate->point, .width = mate->radius},
                        mate->length);
}

static void add_axial_landings(search *s, uint32_t own) {
    EACH_NEIGHBOUR (s->shop, own, n) {
        const joint *j = joint_at(s->shop, n);
        if (n->is_mate || j->kind == JOINT_SEAT || !is_along_way(s, j))
            continue;
        bool is_fastened = j->flags & JOINT_FASTENER;
        if (!s->is_there[n->body]) {
            if (is_fastened && j->bodies[1] == own)
                add_mate_landings(s, own, j);
        } else if (j->kind == JOINT_HOLES) {
            if (s->moved->landings.count < MAX_HOLES)
                add_landing(s, (landing){own, n->body, j->point, j->point, .width = j->radius}, 0);
        } else if (j->bodies[0] == own) {
            add_landing(
                s, (landing){own, n->body, is_fastened ? middle_of_pin(j) : j->point, j->point, .width = j->radius},
                j->length);
        } else {
            add_landing(
                s, (landing){own, n->body, j->point, is_fastened ? middle_of_pin(j) : j->point, .width = j->radius},
                is_fastened ? j->pin->length : j->length);
        }
    }
}

/* A part that slides into a fork gets a trail on each side that has holes for it, to their middle. */
static void add_side_landings(search *s, uint32_t own) {
    const neighbour *first = NULL;
    vec3 sums[2] = {0};
    int counts[2] = {0};
    EACH_NEIGHBOUR (s->shop, own, n) {
        const joint *j = joint_at(s->shop, n);
        if (j->kind != JOINT_HOLES || !s->is_there[n->body] ||
            (first && (n->body != first->body || !are_parallel(j->heading, joint_at(s->shop, first)->heading))))
            continue;
        first = first ? first : n;
        sums[j->heading % 2] = add(sums[j->heading % 2], j->point);
        counts[j->heading % 2]++;
    }
    for (int side = 0; side < 2 && first; side++)
        if (counts[side])
            add_seat_landing(s, own, first->body, scale(sums[side], 1.0 / counts[side]));
}

/* Seats that it is lifted off count many times as much as those that it slides along. */
static double worth_of_seat(const search *s, uint32_t own, const neighbour *n) {
    const joint *j = joint_at(s->shop, n);
    if (j->kind != JOINT_SEAT || !s->is_there[n->body])
        return 0;
    bool is_lifted = dot(heading_vector(&s->shop->graph, leaving_heading(j, own)), s->moved->direction) > SEAT_COSINE;
    return j->area * (is_lifted ? 1 : 1e-3) + 1e-100;
}

static bool has_landing_between(const mover *moved, uint32_t own, uint32_t other) {
    for (const landing *l = moved->landings.items; l != END_OF(moved->landings); l++)
        if (l->own == own && l->other == other)
            return true;
    return false;
}

/* On a bare face, the end of a trail alone does not say where the part stands, nor which way round. */
static bool add_footprint(search *s, const lifting *lifted) {
    footprint found = find_footprint(lifted);
    for (int i = 0; i < found.corner_count; i++)
        PUSH(&s->own->memory, s->own->outlines,
             (stage_trail){{lifted->fixed, lifted->moved},
                           {found.corners[i], found.corners[(i + 1) % found.corner_count]},
                           TRAIL_OUTLINES});
    const body *whole = body_at(s->shop, lifted->moved);
    vec3 below = add_scaled(found.middle, lifted->direction, -whole->size);
    bool is_under = cast_at_body(lifted->bodies, whole, below, lifted->direction, INFINITY).part != NONE;
    if (found.corner_count)
        add_seat_landing(s, lifted->moved, lifted->fixed, is_under ? found.middle : lifted->point);
    return found.corner_count > 0;
}

static void land_on_seat(search *s, uint32_t own, const neighbour *n) {
    const joint *j = joint_at(s->shop, n);
    const body *whole = body_at(s->shop, own);
    const body *other = body_at(s->shop, n->body);
    vec3 direction = s->moved->direction;
    vec3 points[MAX_LEADS];
    int count = find_leads(&s->shop->bodies, whole, other, direction, points);
    bool is_lifted = leaving_heading(j, own) == s->moved->what.in.heading;
    if (!count && is_lifted)
        count = find_tabs(&(lifting){&s->shop->bodies, own, n->body, j->point, direction}, points);
    for (int i = 0; i < count; i++)
        add_seat_landing(s, own, n->body, points[i]);
    if (count)
        return;
    if (is_lifted && add_footprint(s, &(lifting){&s->shop->bodies, own, n->body, j->point, direction}))
        return;
    const body *smaller = whole->size < other->size ? whole : other;
    bool is_on_axis = is_round(smaller) && norm(cross(smaller->axes[0], direction)) < IN_LINE_SINE;
    bool is_slid = fabs(dot(j->axis, direction)) < SEAT_COSINE;
    /* A part that slides between walls is led by its middle, and not by one of them. */
    bool is_enclosed = is_slid && box_holds(box_grown((smaller == whole ? other : whole)->bounds, 0), smaller->centre);
    add_seat_landing(s, own, n->body,
                     is_on_axis || is_enclosed ? add(j->point, reject(sub(smaller->centre, j->point), direction))
                                               : j->point);
}

static void add_seat_landings(search *s) {
    const index_array *bodies = &s->moved->what.bodies;
    double least = 0;
    for (int i = 0; i < MAX_SEATS; i++) {
        const neighbour *best = NULL;
        uint32_t best_own = NONE;
        double best_worth = least;
        for (const uint32_t *own = bodies->items; own != END_OF(*bodies); own++)
            EACH_NEIGHBOUR (s->shop, *own, n)
                if (worth_of_seat(s, *own, n) > best_worth && !has_landing_between(s->moved, *own, n->body)) {
                    best = n;
                    best_own = *own;
                    best_worth = worth_of_seat(s, *own, n);
                }
        if (!best)
            return;
        land_on_seat(s, best_own, best);
        least = max(SEAT_SHARE * best_worth, least);
    }
}

void find_landings(const workshop *shop, stage *own, mover *moved) {
    search s = {shop, own, moved, arena_copy(&own->memory, own->is_shown, shop->bodies.count, sizeof(bool))};
    for (const mover *later = moved; later != END_OF(own->movers); later++)
        set_present(s.is_there, &later->what, false);
    const index_array *bodies = &moved->what.bodies;
    for (size_t i = 0; i < bodies->count; i++)
        add_axial_landings(&s, bodies->items[i]);
    for (size_t i = 0; i < bodies->count && !moved->landings.count; i++)
        add_side_landings(&s, bodies->items[i]);
    if (!moved->landings.count)
        add_seat_landings(&s);
    if (!moved->landings.count && own->built.count)
        add_seat_landing(&s, main_body(&moved->what), own->built.items[0],
                         body_at(shop, main_body(&moved->what))->centre);
    arena_release(&own->memory, s.is_there);
}

static vec3 posed_end(const stage *own, const stage_trail *trail, int end) {
    return add(trail->ends[end], own->offsets[trail->bodies[end]]);
}

/* Dashes that are drawn twice fill each other's gaps, so trails on one line become one. */
static bool merge_into(const stage *own, stage_trail *known, const stage_trail *added, double width) {
    vec3 start = posed_end(own, known, 0);
    vec3 axis = unit(sub(posed_end(own, known, 1), start));
    double length = distance(posed_end(own, known, 1), start);
    double places[2];
    for (int end = 0; end < 2; end++) {
        if (distance_to_axis(posed_end(own, added, end), start, axis) > width / 2)
            return false;
        places[end] = dot(sub(posed_end(own, added, end), start), axis);
    }
    if (max(places[0], places[1]) < -width || min(places[0], places[1]) > length + width)
        return false;
    for (int end = 0; end < 2; end++) {
        int side = places[end] > 0;
        if ((places[end] >= 0 && places[end] <= length) ||
            fabs(places[!end] - length / 2) * ((places[!end] > 0) == side) > fabs(places[end] - length / 2))
            continue;
        known->bodies[side] = added->bodies[end];
        known->ends[side] = added->ends[end];
    }
    return true;
}

static void add_trail(stage *own, stage_trail made, double width) {
    size_t kept = 0;
    for (size_t i = 0; i < own->trails.count; i++)
        if (!merge_into(own, &made, &own->trails.items[i], width))
            own->trails.items[kept++] = own->trails.items[i];
    own->trails.count = kept;
    PUSH(&own->memory, own->trails, made);
}

/* A landing on a part that has moved off the line gets no trail, unless the mover has no other. */
void draw_trails(const workshop *shop, stage *own) {
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++) {
        bool has_trail = false;
        for (const landing *l = moved->landings.items; l != END_OF(moved->landings); l++) {
            vec3 apart = sub(own->offsets[l->own], own->offsets[l->other]);
            if (!(norm(apart) > 0) || norm(reject(apart, moved->direction)) > IN_LINE_SINE * norm(apart))
                continue;
            add_trail(own, (stage_trail){{l->other, l->own}, {l->point, l->own_point}, 0}, l->width);
            has_trail = true;
        }
        const landing *l = moved->landings.items;
        if (has_trail || !moved->landings.count)
            continue;
        uint32_t other =
            moved->carrier == NONE ? own->built.items[0] : main_body(&own->movers.items[moved->carrier].what);
        if (distance(own->offsets[l->own], own->offsets[other]) > 1e-6 * body_at(shop, l->own)->size)
            add_trail(own, (stage_trail){{other, l->own}, {l->own_point, l->own_point}, 0}, l->width);
    }
    APPEND(&own->memory, own->trails, own->outlines.items, own->outlines.count);
}
