/* How well the trails read in the picture. A reader takes whatever stands on a trail to belong on it. */
#include "tools/assembly/refining.h"

/* Costs are in the unit of refining.c, where to hide a tenth of a body costs 0.3. With less for a stranger on a trail,
 * parts seem to be threaded on the wrong axis; with more, they flee the trails of a dense stack in vain. */
#define STRANGER_COST 1.2
/* A trail that is drawn over a stranger can still be followed, and costs this share of one that vanishes behind it. */
#define IN_FRONT_SHARE 0.6
/* One that grazes a stranger costs this share. With more, no trail can run between two screws. */
#define BESIDE_SHARE 0.15
/* A trail needs so many of the island's gaps in sight to show three dashes. With more, long stacks grow too small. */
#define PLAIN_GAPS 2.2
#define STUB_COST 1.0
/* Less than a stranger's, or parts would be hidden to uncross two lines. */
#define CROSSING_COST 0.15
/* For two that run side by side for the island's size, within half a gap: the eye jumps from one to the other. */
#define BUNDLE_COST 1.2
/* For a stranger on the very place where a trail starts or ends. It hides the hole, or seems to have it. */
#define MOUTH_COST 1.2
/* For a hole or seat that faces away. */
#define BLIND_COST 0.5
/* For a trail as long as the island, between two bodies as large. It keeps each part near what it is joined to. */
#define LENGTH_COST 1.6
#define LEAST_PRICED_SIZE 0.1
enum { OWN_SAMPLES = 32, STRANGER_SAMPLES = 12, MOUTH_STEPS = 4 };

static bool is_on_trail(const trail *whole, uint32_t index) {
    for (uint32_t i = 0; i < whole->stop_count; i++)
        if (whole->stops[i].body == index)
            return true;
    return false;
}

/* How far in front of a point of the picture a body is; minus infinity if it is not there. */
static double lead_over(const layout *l, const vec3 *places, uint32_t index, vec3 point) {
    return height_at(&l->sights[index].map, sub(point, places[index])) - point.z;
}

static bool is_hidden_by_ends(const layout *l, const vec3 *places, const leg *own, vec3 point) {
    return lead_over(l, places, own->bodies[0], point) > 0 || lead_over(l, places, own->bodies[1], point) > 0;
}

static double length_in_picture(const leg *own) {
    return norm(lift(flatten(sub(own->ends[1], own->ends[0]))));
}

/* The stretch of a leg, from 0 to 1, that is over a box in the picture. */
static interval stretch_over(const leg *own, box3 box) {
    interval over = {0, 1};
    for (int k = 0; k < 2 && over.from < over.to; k++) {
        double start = component(own->ends[0], k);
        double inverse = 1 / (component(own->ends[1], k) - start + 1e-100);
        double a = (component(box.min, k) - start) * inverse;
        double b = (component(box.max, k) - start) * inverse;
        over = (interval){max(min(a, b), over.from), min(max(a, b), over.to)};
    }
    return over;
}

/* How much of the point's neighbourhood across the leg the body takes: all if it hides the point itself, and none if
 * the leg's own bodies hide either of the two. */
static double cover_at(const layout *l, const vec3 *places, const leg *own, uint32_t index, vec3 point, vec3 across) {
    double lead = lead_over(l, places, index, point);
    double cover = lead > 0 ? 1 : IN_FRONT_SHARE;
    if (!(lead > -INFINITY)) {
        lead = max(lead_over(l, places, index, add(point, across)), lead_over(l, places, index, sub(point, across)));
        cover = BESIDE_SHARE;
    }
    if (!(lead > -INFINITY))
        return 0;
    double own_lead = max(lead_over(l, places, own->bodies[0], point), lead_over(l, places, own->bodies[1], point));
    return own_lead > min(lead, 0) ? 0 : cover;
}

/* The mean over the first gap's length from each mouth. Any other body counts there, also one of the same stack. */
static double cover_of_mouths(const layout *l, const vec3 *places, const leg *own, uint32_t index, box3 box) {
    double covered = 0;
    for (int end = 0; end < 2; end++) {
        vec3 mouth = add(own->mouths[end], places[own->bodies[end]]);
        if (!box_holds((box3){lift(flatten(box.min)), lift(flatten(box.max))}, lift(flatten(mouth))))
            continue;
        vec3 step = scale(sub(own->ends[!end], own->ends[end]), l->gap / MOUTH_STEPS / length_in_picture(own));
        for (int i = 0; i < MOUTH_STEPS; i++) {
            double cover =
                cover_at(l, places, own, index, add_scaled(mouth, step, i), scale(v3(step.y, -step.x, 0), 2));
            covered += cover == 1 || !own->is_on_face[end] ? cover : 0;
        }
    }
    return covered / MOUTH_STEPS;
}

double stranger_cost(const layout *l, const vec3 *places, const leg *own, uint32_t index) {
    box3 box = box_grown(box_moved(l->sights[index].map.box, places[index]), l->gap);
    interval over = stretch_over(own, box);
    if (!(over.from < over.to) || index == own->bodies[0] || index == own->bodies[1] || !(length_in_picture(own) > 0))
        return 0;
    double cost = MOUTH_COST * cover_of_mouths(l, places, own, index, box);
    if (is_on_trail(own->whole, index))
        return sqrt(own->share) * cost;
    vec3 across = scale(unit(cross(sub(own->ends[1], own->ends[0]), v3(0, 0, 1))), l->gap / 2);
    double covered = 0;
    for (int i = 0; i < STRANGER_SAMPLES; i++)
        covered +=
            cover_at(l, places, own, index,
                     lerp(own->ends[0], own->ends[1], mix(over.from, over.to, (i + 0.5) / STRANGER_SAMPLES)), across);
    covered *= (over.to - over.from) * length_in_picture(own) / STRANGER_SAMPLES;
    return sqrt(own->share) * (cost + STRANGER_COST * covered / (covered + l->gap / 2));
}

double length_cost(const layout *l, const vec3 *places, const leg *own) {
    const body *bodies = l->known->graph->bodies->items;
    int seen = 0;
    for (int i = 0; i < OWN_SAMPLES; i++)
        seen += !is_hidden_by_ends(l, places, own, lerp(own->ends[0], own->ends[1], (i + 0.5) / OWN_SAMPLES));
    double lack = max(1 - length_in_picture(own) * seen / OWN_SAMPLES / (PLAIN_GAPS * l->gap), 0);
    double size = max(min(bodies[own->bodies[0]].size, bodies[own->bodies[1]].size) / l->size, LEAST_PRICED_SIZE);
    return own->share * (STUB_COST * lack + LENGTH_COST * sqrt(size) * distance(own->ends[0], own->ends[1]) / l->size);
}

static bool straddles(const leg *own, const leg *line) {
    vec3 along = sub(line->ends[1], line->ends[0]);
    return cross(along, sub(own->ends[0], line->ends[0])).z * cross(along, sub(own->ends[1], line->ends[0])).z < 0;
}

/* How far two parallel legs run beside each other in the picture, by how near they are. */
static double bundled_length(const layout *l, const leg *a, const leg *b) {
    vec3 along = unit(lift(flatten(sub(a->ends[1], a->ends[0]))));
    double nearness = 1 - fabs(cross(along, sub(b->ends[0], a->ends[0])).z) / (l->gap / 2);
    if (!(nearness > 0))
        return 0;
    double from = dot(along, sub(b->ends[0], a->ends[0]));
    double to = dot(along, sub(b->ends[1], a->ends[0]));
    return nearness * max(min(max(from, to), length_in_picture(a)) - max(min(from, to), 0), 0);
}

double tangle_cost(const layout *l, const leg *a, const leg *b) {
    if (a->whole == b->whole)
        return 0;
    double cost = fabs(dot(a->whole->axis, b->whole->axis)) > 0.99 ? BUNDLE_COST * bundled_length(l, a, b) / l->size
                  : straddles(a, b) && straddles(b, a)             ? CROSSING_COST
                                                                   : 0;
    return cost > 0 ? cost * sqrt(a->share * b->share) : 0;
}

/* Legs of one trail follow each other, and a through hole needs to show on one side only. */
double blindness_cost(const layout *l, const leg_array *legs) {
    const body *bodies = l->known->graph->bodies->items;
    double cost = 0;
    for (const leg *own = legs->items; own != END_OF(*legs); own++) {
        for (int end = 0; end < 2; end++) {
            const leg *next = end ? own + 1 : own == legs->items ? END_OF(*legs) : own - 1;
            bool is_seen = own->is_on_face[end] || (next != END_OF(*legs) && next->whole == own->whole &&
                                                    next->bodies[!end] == own->bodies[end] && next->is_on_face[!end]);
            bool is_host = bodies[own->bodies[end]].bulk > bodies[own->bodies[!end]].bulk;
            cost += is_host && !is_seen ? BLIND_COST * own->share : 0;
        }
    }
    return cost;
}

static void find_mouth(const layout *l, leg *own, int end, vec3 direction) {
    const relief *map = &l->sights[own->bodies[end]].map;
    double step = box_diagonal(map->box) / (4 * OWN_SAMPLES);
    vec3 *mouth = &own->mouths[end];
    *mouth = own->points[end];
    for (int i = 0; i < 4 * OWN_SAMPLES && height_at(map, *mouth) > mouth->z; i++)
        *mouth = add_scaled(*mouth, direction, step);
    own->is_on_face[end] = direction.z > 0 && height_at(map, *mouth) > -INFINITY;
}

static void add_leg(layout *l, const trail *whole, const stop *at, leg_array *legs) {
    vec3 apart = sub(l->offsets[at[1].body], l->offsets[at->body]);
    bool is_tip = at->body == at[1].body;
    if (is_tip ? distance(at->point, at[1].point) == 0
               : !(norm(apart) > 1e-6 * l->size && norm(reject(unit(apart), whole->axis)) < 0.05))
        return;
    leg made = {.whole = whole,
                .bodies = {at->body, at[1].body},
                .points = {in_frame(l->view, at->point), in_frame(l->view, at[1].point)}};
    for (int end = 0; end < 2; end++)
        find_mouth(l, &made, end, scale(in_frame(l->view, whole->axis), end ? -1 : 1));
    PUSH(&l->island_memory, *legs, made);
}

static bool join_like_bodies(const body *bodies, const leg *a, const leg *b) {
    bool is_swapped = bodies[a->bodies[0]].kind != bodies[b->bodies[0]].kind;
    return bodies[a->bodies[0]].kind == bodies[b->bodies[is_swapped]].kind &&
           bodies[a->bodies[1]].kind == bodies[b->bodies[!is_swapped]].kind;
}

leg_array list_legs(layout *l, const trail *trails, size_t count) {
    leg_array legs = {0};
    for (const trail *whole = trails; whole != trails + count; whole++) {
        const stop *stops = sorted_stops(whole, l->offsets, &l->island_memory);
        for (const stop *at = stops; at + 1 < stops + whole->stop_count; at++)
            add_leg(l, whole, at, &legs);
    }
    for (leg *own = legs.items; own != END_OF(legs); own++) {
        int alike = 0;
        for (const leg *other = legs.items; other != END_OF(legs); other++)
            alike += join_like_bodies(l->known->graph->bodies->items, own, other);
        own->share = 1.0 / alike;
    }
    return legs;
}
