#include "tools/steps/ways.h"

/* As in the exploded view: parts that overlap by mistake rub, and clips bend. */
#define RUBBING_SHARE 0.07
#define SNAPPING_SHARE 0.2
/* In lengths of a screw: one to come out, and the rest for a key or a short driver. */
#define DRIVER_ROOM 2.5
/* A hand gets to that room if so many of some directions across the screw are open. */
enum { SIDES = 8, OPEN_SIDES = 3 };
/* What lies further along a forced way counts for so much of what lies near. */
#define FAR_RUBBING 0.6
/* A part lifts off its seats within 50 degrees of their mean normal, unless nine tenths of them cancel. */
#define LIFTING_COSINE 0.64
#define NET_SEAT_SHARE 0.1
/* What a heading scores, where lifting straight off a seat scores 1. A pin beats holes that merely line up, and those
 * beat a seat. The rest choose among equals. */
#define PIN_WEIGHT 2.5
#define HOLES_WEIGHT 1.5
#define OUTWARD_WEIGHT 0.45
#define UPWARD_WEIGHT 0.12
#define LENGTHWAYS_COST 0.6

item item_of_body(uint32_t index, arena *memory) {
    item made = {.in = {WAY_NONE, 0, 0}, .tag = NONE};
    PUSH(memory, made.bodies, index);
    return made;
}

bool touches_present(const workshop *shop, const item *whole, const bool *present) {
    for (const uint32_t *own = whole->bodies.items; own != END_OF(whole->bodies); own++)
        for (size_t i = 0; i < shop->stock[*own].touching.count; i++)
            if (present[shop->stock[*own].touching.items[i]])
                return true;
    return false;
}

/* What the joints with the bodies that are there say for one heading. */
typedef struct {
    vec3 lift, middle;
    double seat_area, joint_count, way_out, axis_weight;
    bool has_other_axis;
} evidence;

static void weigh_joint(const workshop *shop, uint32_t own, const neighbour *n, uint32_t heading, evidence *e) {
    const joint *j = joint_at(shop, n);
    uint32_t leaving = leaving_heading(j, own);
    bool is_toward_mate = n->is_mate && n->side == (j->heading == heading ? 1 : -1);
    if (j->kind == JOINT_PIN ? are_parallel(leaving, heading) && !is_toward_mate
                             : j->kind == JOINT_HOLES && leaving == heading)
        e->axis_weight = max(j->pin && !n->is_mate ? PIN_WEIGHT : HOLES_WEIGHT, e->axis_weight);
    e->has_other_axis |= j->kind != JOINT_SEAT && !are_parallel(leaving, heading);
    if (n->is_mate)
        return;
    const body *moved = body_at(shop, own);
    const body *fixed = body_at(shop, n->body);
    vec3 direction = heading_vector(&shop->graph, heading);
    e->lift = add_scaled(e->lift, heading_vector(&shop->graph, leaving), j->area);
    e->seat_area += j->area;
    e->middle = add(e->middle, j->point);
    e->joint_count++;
    e->way_out = max(dot(sub(fixed->centre, moved->centre), direction) +
                         (length_along(moved, direction) + length_along(fixed, direction)) / 2,
                     e->way_out);
}

/* For an item that has no joints with what is there. */
static vec3 away_from_nearest(const workshop *shop, const item *moved, const bool *present) {
    for (const uint32_t *own = moved->bodies.items; own != END_OF(moved->bodies); own++)
        for (const uint32_t *other = shop->stock[*own].touching.items; other != END_OF(shop->stock[*own].touching);
             other++) {
            box3 a = body_at(shop, *own)->bounds;
            box3 b = body_at(shop, *other)->bounds;
            vec3 gaps = sub(max3(sub(a.min, b.max), v3(0, 0, 0)), max3(sub(b.min, a.max), v3(0, 0, 0)));
            if (present[*other])
                return scale(unit(norm(gaps) > 0 ? gaps : sub(box_centre(a), box_centre(b))), box_diagonal(a));
        }
    return v3(0, 0, 0);
}

static void add_heading(const workshop *shop, const item *moved, const bool *present, uint32_t heading,
                        heading_list *list) {
    for (int i = 0; i < list->count; i++)
        if (list->items[i].heading == heading)
            return;
    if (list->count == MAX_HEADINGS)
        return;
    evidence e = {0};
    for (const uint32_t *own = moved->bodies.items; own != END_OF(moved->bodies); own++)
        EACH_NEIGHBOUR (shop, *own, n)
            if (present[n->body])
                weigh_joint(shop, *own, n, heading, &e);
    const body *main = body_at(shop, main_body(moved));
    vec3 direction = heading_vector(&shop->graph, heading);
    vec3 outward = e.joint_count > 0 ? add_scaled(main->centre, e.middle, -1 / e.joint_count)
                                     : away_from_nearest(shop, moved, present);
    double lifting = e.seat_area > 0 ? dot(e.lift, direction) / max(norm(e.lift), NET_SEAT_SHARE * e.seat_area) : 0;
    double score = e.axis_weight + lifting +
                   OUTWARD_WEIGHT * dot(outward, direction) / (norm(outward) + main->size / 8) +
                   UPWARD_WEIGHT * component(direction, shop->model.up) -
                   LENGTHWAYS_COST * e.way_out / (e.way_out + main->size / 2);
    int at = list->count++;
    /* Rounding must not decide between the two ends of a symmetric part. */
    for (; at && list->items[at - 1].score < score - 1e-3; at--)
        list->items[at] = list->items[at - 1];
    list->items[at].heading = heading;
    list->items[at].score = score;
    list->items[at].is_natural = e.axis_weight > 0 || (lifting > LIFTING_COSINE && !e.has_other_axis);
}

static void add_axis(const workshop *shop, const item *moved, const bool *present, uint32_t heading,
                     heading_list *list) {
    add_heading(shop, moved, present, heading & ~1U, list);
    add_heading(shop, moved, present, heading | 1, list);
}

static void add_frame(workshop *shop, const item *moved, const bool *present, uint32_t index, heading_list *list) {
    uint32_t *own = shop->own_headings + 3 * (size_t)index;
    for (int k = 0; k < 3; k++) {
        if (own[k] == NONE)
            own[k] = heading_of(&shop->graph, body_at(shop, index)->axes[k]);
        add_axis(shop, moved, present, own[k], list);
    }
}

/* Those of its joints, of its own frame, and of that of its largest neighbour, in whose slot it may lie. */
heading_list list_headings(workshop *shop, const item *moved, const bool *present) {
    heading_list list = {0};
    uint32_t largest = NONE;
    bool is_shank = role_of(shop, moved) >= ROLE_DOWEL;
    for (const uint32_t *own = moved->bodies.items; own != END_OF(moved->bodies); own++)
        EACH_NEIGHBOUR (shop, *own, n) {
            if (is_shank ? !is_host(shop, *own, n) : !present[n->body])
                continue;
            add_axis(shop, moved, present, joint_at(shop, n)->heading, &list);
            if (largest == NONE || body_at(shop, n->body)->bulk > body_at(shop, largest)->bulk)
                largest = n->body;
        }
    if (!is_shank)
        add_frame(shop, moved, present, main_body(moved), &list);
    if (!is_shank && largest != NONE)
        add_frame(shop, moved, present, largest, &list);
    return list;
}

/* The bodies whose boxes lie along a heading. Those that it touches come first, as the likeliest to be in the way. */
static index_array path_of(workshop *shop, uint32_t moved, uint32_t heading) {
    uint32_t key[2] = {moved, heading};
    uint32_t number = lookup_add(&shop->memory, &shop->asked_paths, key, sizeof key);
    if (number < shop->paths.count)
        return shop->paths.items[number];
    index_array path = {0};
    box3 bounds = body_at(shop, moved)->bounds;
    bodies_in_path(&shop->bodies, bounds, heading_vector(&shop->graph, heading), &shop->memory, &path);
    for (size_t i = 0, near = 0; i < path.count; i++) {
        uint32_t other = path.items[i];
        if (boxes_meet(bounds, body_at(shop, other)->bounds)) {
            path.items[i] = path.items[near];
            path.items[near++] = other;
        }
    }
    PUSH(&shop->memory, shop->paths, path);
    return path;
}

static grade grade_of_joint(const workshop *shop, uint32_t moved, const neighbour *n, uint32_t heading) {
    const joint *j = joint_at(shop, n);
    if (!j->pin || n->is_mate)
        return WAY_CLEAN;
    if (!are_parallel(j->heading, heading))
        return j->flags & JOINT_FASTENER ? WAY_FORCED : WAY_SNAPS;
    return j->bodies[0] != moved && shop->stock[n->body].role == ROLE_SCREW ? WAY_SNAPS : WAY_CLEAN;
}

/* A screw inside a bracket is put in from the side, and can never wait for the bracket's far wall. */
static bool is_screwed_into(const workshop *shop, uint32_t screw, uint32_t host) {
    if (shop->stock[screw].role == ROLE_SCREW)
        EACH_NEIGHBOUR (shop, screw, n)
            if (n->body == host && is_host(shop, screw, n))
                return true;
    return false;
}

static grade grade_of_obstacle(workshop *shop, uint32_t moved, uint32_t fixed, uint32_t heading, double *rubbing) {
    obstruction met = find_obstruction(&shop->known, moved, fixed, heading);
    double share = met.share > STRAY_SHARE && is_screwed_into(shop, moved, fixed) ? met.near_share : met.share;
    *rubbing += met.near_share + FAR_RUBBING * (met.share - met.near_share);
    bool is_roomy = shop->stock[moved].role == ROLE_SCREW && met.room > DRIVER_ROOM * body_at(shop, moved)->size;
    return share <= STRAY_SHARE               ? WAY_CLEAN
           : share <= RUBBING_SHARE           ? WAY_RUBS
           : is_roomy                         ? WAY_ROOMY
           : met.near_share <= RUBBING_SHARE  ? WAY_SHORT
           : met.near_share <= SNAPPING_SHARE ? WAY_SNAPS
                                              : WAY_FORCED;
}

static grade worse(grade a, grade b) {
    return a > b ? a : b;
}

/* Whether a screw can be brought in from the side to where it starts, as in a frame and not in a closed box. */
static bool is_within_reach(const workshop *shop, uint32_t screw, vec3 direction, const bool *present) {
    vec3 start = add_scaled(body_at(shop, screw)->centre, direction, DRIVER_ROOM / 2 * body_at(shop, screw)->size);
    int open = 0;
    for (int i = 0; i < SIDES; i++) {
        vec3 side = rotate(perpendicular(direction), direction, (i + 0.37) * 2 * PI / SIDES);
        bool is_open = true;
        for (uint32_t k = 0; k < shop->bodies.count && is_open; k++)
            is_open = !present[k] || cast_at_body(&shop->bodies, body_at(shop, k), start, side, INFINITY).part == NONE;
        open += is_open;
    }
    return open >= OPEN_SIDES;
}

/* It stops once it is past `worst`. Joints come first, since they are cheaper than rays. */
static way try_heading(workshop *shop, const item *moved, const bool *present, way tried, grade worst) {
    for (const uint32_t *own = moved->bodies.items; own != END_OF(moved->bodies); own++)
        EACH_NEIGHBOUR (shop, *own, n)
            if (present[n->body])
                tried.grade = worse(tried.grade, grade_of_joint(shop, *own, n, tried.heading));
    tried.rubbing = tried.grade == WAY_FORCED;
    if (tried.grade <= worst && count_empty_holes(shop, &moved->bodies, present).covered)
        tried.grade = worse(tried.grade, WAY_COVERED);
    for (const uint32_t *own = moved->bodies.items; own != END_OF(moved->bodies) && tried.grade <= worst; own++) {
        index_array path = path_of(shop, *own, tried.heading);
        for (const uint32_t *other = path.items; other != END_OF(path) && tried.grade <= worst; other++)
            if (present[*other]) {
                grade met = grade_of_obstacle(shop, *own, *other, tried.heading, &tried.rubbing);
                if (met != WAY_ROOMY ||
                    !is_within_reach(shop, *own, heading_vector(&shop->graph, tried.heading), present))
                    tried.grade = worse(tried.grade, met);
            }
    }
    return tried;
}

way find_way(workshop *shop, const item *moved, const bool *present, grade worst) {
    heading_list list = list_headings(shop, moved, present);
    way best = {WAY_NONE, 0, INFINITY};
    for (int i = 0; i < list.count && best.grade != WAY_CLEAN; i++) {
        /* Among ways that are not free, the one that needs least force is wanted. */
        grade limit = best.grade > worst ? worst : best.grade >= WAY_SNAPS ? best.grade : best.grade - 1;
        way tried = {list.items[i].is_natural ? WAY_CLEAN : WAY_SLIDES, list.items[i].heading, 0};
        if (tried.grade > limit)
            continue;
        tried = try_heading(shop, moved, present, tried, limit);
        if (tried.grade <= limit && (tried.grade < best.grade || tried.rubbing < 0.8 * best.rubbing))
            best = tried;
    }
    return best;
}

bool is_still_open(workshop *shop, const item *moved, const bool *present) {
    way now = try_heading(shop, moved, present, (way){WAY_CLEAN, moved->in.heading, 0}, moved->in.grade);
    return now.grade <= moved->in.grade && (now.grade < WAY_SHORT || now.rubbing <= moved->in.rubbing + STRAY_SHARE);
}

void list_hindrances(workshop *shop, uint32_t moved, uint32_t heading, const bool *present, grade allowed,
                     index_array *found, arena *memory) {
    EACH_NEIGHBOUR (shop, moved, n)
        if (present[n->body] && (grade_of_joint(shop, moved, n, heading) > allowed ||
                                 (shop->stock[moved].role == ROLE_SCREW && is_host(shop, moved, n))))
            PUSH(memory, *found, n->body);
    index_array path = path_of(shop, moved, heading);
    double rubbing = 0;
    for (const uint32_t *other = path.items; other != END_OF(path); other++)
        if (present[*other] && grade_of_obstacle(shop, moved, *other, heading, &rubbing) > allowed)
            PUSH(memory, *found, *other);
}

double room_on_way(workshop *shop, const item *moved, const bool *present) {
    double room = INFINITY;
    for (const uint32_t *own = moved->bodies.items; own != END_OF(moved->bodies) && moved->in.grade < WAY_SNAPS;
         own++) {
        index_array path = path_of(shop, *own, moved->in.heading);
        for (const uint32_t *other = path.items; other != END_OF(path); other++) {
            obstruction met =
                present[*other] ? find_obstruction(&shop->known, *own, *other, moved->in.heading) : (obstruction){0};
            if (met.share > RUBBING_SHARE && met.near_share <= STRAY_SHARE)
                room = min(met.room, room);
        }
    }
    return room;
}
