/* Balloons first take places on a convex ring round the figure, and swap them while that shortens their leaders; two
 * leaders that cross can always be shortened so. Then each moves to the best free point of a square grid that crosses
 * no leader. That takes it into the figure's bays and hollows, and lines it up with its neighbours. */
#include "runtime/pose/balloons.h"

#include "runtime/pose/anchors.h"

/* All in radii. Between the centres of neighbouring places, on the ring and the grid: */
#define PLACE_SPACING 2.7
/* From a balloon's centre to the picture's edge, and to the figure, or another's centre or leader: */
#define EDGE_CLEARANCE 1.2
#define FIGURE_CLEARANCE 1.7
#define BALLOON_CLEARANCE 2.3
#define LEADER_CLEARANCE 1.25
/* From a leader to the end of another: */
#define ANCHOR_CLEARANCE 0.35
/* How much longer a leader may get so that its balloon stands in line with one within ROW_REACH. Less leaves the
 * balloons scattered; more draws them away from their parts. */
#define ROW_BONUS 3.0
#define ROW_REACH 9.0
/* The same, to get off the ring and on to the grid, and to clear another's end or balloon. */
#define GRID_BONUS 4.0
#define ANCHOR_COST 8.0
#define CLASH_COST 1000.0
/* The same, for each radius that a leader runs over other parts, to which it may then seem to point. */
#define TRESPASS_COST 3.0
/* More balloons than this fill the ring anyway, and moving them would take longer than drawing a frame. A larger
 * picture gets a wider grid. */
enum { MAX_MOVED = 100, MOVE_PASSES = 3, MAX_GRID_SIDE = 128 };

typedef struct balloon_room room;

static vec2 into_picture(const projection *view, vec2 point, double radius) {
    double edge = radius * EDGE_CLEARANCE;
    return v2(clamp(point.x, edge, view->width - edge), clamp(point.y, edge, view->height - edge));
}

/* Spreads places evenly along the ring, with smaller balloons if there would be too few. Returns how many. */
static size_t make_places(burin_figure *figure, const projection *view, double *radius) {
    room *r = figure->balloon_room;
    double gap = BALLOON_GAP * *radius;
    double length = 0;
    for (int i = 0; i <= RING_SIDES; i++) {
        vec2 m = r->normals[i % RING_SIDES];
        vec2 n = r->normals[(i + 1) % RING_SIDES];
        double a = r->reaches[i % RING_SIDES] + gap;
        double b = r->reaches[(i + 1) % RING_SIDES] + gap;
        vec2 corner = scale2(v2(a * n.y - b * m.y, b * m.x - a * n.x), 1 / cross2(m, n));
        r->ring[i] = into_picture(view, corner, *radius);
        length += i ? distance2(r->ring[i - 1], r->ring[i]) : 0;
    }
    size_t count = (size_t)clamp(length / (PLACE_SPACING * *radius), (double)figure->balloons.count, MAX_BALLOONS);
    *radius = min(length / (double)count / PLACE_SPACING, *radius);
    double travelled = 0;
    for (size_t place = 0, side = 0; place < count; place++) {
        double goal = length * (double)place / (double)count;
        for (; side + 1 < RING_SIDES && travelled + distance2(r->ring[side], r->ring[side + 1]) <= goal; side++)
            travelled += distance2(r->ring[side], r->ring[side + 1]);
        r->places[place] = lerp2(r->ring[side], r->ring[side + 1],
                                 clamp((goal - travelled) / distance2(r->ring[side], r->ring[side + 1]), 0, 1));
        r->holders[place] = place < figure->balloons.count ? (uint32_t)place : NONE;
    }
    return count;
}

static double leader_length(const burin_figure *figure, uint32_t holder, size_t place) {
    return holder == NONE ? 0 : distance2(figure->balloons.items[holder].anchor, figure->balloon_room->places[place]);
}

static void shorten_leaders(burin_figure *figure, size_t count) {
    uint32_t *holders = figure->balloon_room->holders;
    for (bool improved = true; improved;) {
        improved = false;
        for (size_t i = 0; i < count; i++) {
            for (size_t k = 0; k < count && holders[i] != NONE; k++) {
                uint32_t first = holders[i];
                if (!(leader_length(figure, first, k) + leader_length(figure, holders[k], i) <
                      leader_length(figure, first, i) + leader_length(figure, holders[k], k) - 1e-7))
                    continue;
                holders[i] = holders[k];
                holders[k] = first;
                improved = true;
            }
        }
    }
}

static double distance_to_leader(vec2 point, vec2 anchor, vec2 centre) {
    return distance_to_segment(lift(point), lift(anchor), lift(centre));
}

static bool straddles(vec2 from, vec2 to, vec2 a, vec2 b) {
    vec2 along = sub2(to, from);
    return cross2(along, sub2(a, from)) * cross2(along, sub2(b, from)) < 0;
}

/* In radii of leader. It stops counting at `limit`. */
static double cost_at(const burin_figure *figure, const balloon *own, vec2 centre, double limit) {
    double radius = own->radius;
    double cost = distance2(own->anchor, centre) / radius;
    double bonus = 0;
    for (size_t i = 0; i < figure->balloons.count && cost - ROW_BONUS < limit; i++) {
        const balloon *other = &figure->balloons.items[i];
        if (other == own)
            continue;
        if (straddles(own->anchor, centre, other->anchor, other->centre) &&
            straddles(other->anchor, other->centre, own->anchor, centre))
            return INFINITY;
        double gap = distance2(centre, other->centre) / radius;
        if (gap < BALLOON_CLEARANCE ||
            min(distance_to_leader(centre, other->anchor, other->centre),
                distance_to_leader(other->centre, own->anchor, centre)) < LEADER_CLEARANCE * radius)
            cost += CLASH_COST;
        if (distance_to_leader(other->anchor, own->anchor, centre) < ANCHOR_CLEARANCE * radius)
            cost += ANCHOR_COST;
        if (gap < ROW_REACH && (centre.x == other->centre.x || centre.y == other->centre.y))
            bonus = ROW_BONUS;
    }
    if (cost - bonus < limit)
        cost += TRESPASS_COST * length_over_others(figure->balloon_room, own->part, own->anchor, centre) / radius;
    return cost - bonus;
}

static void move_to_grid(const burin_figure *figure, const projection *view, balloon *own) {
    double pitch = max(PLACE_SPACING * own->radius, max(view->width, view->height) / MAX_GRID_SIDE);
    double best = cost_at(figure, own, own->centre, INFINITY) + GRID_BONUS;
    for (int row = 0; (row - 1) * pitch < view->height; row++) {
        for (int column = 0; (column - 1) * pitch < view->width; column++) {
            vec2 centre = into_picture(view, scale2(v2(column + 0.5, row + 0.5), pitch), own->radius);
            if (clearance_at(figure->balloon_room, centre) < FIGURE_CLEARANCE * own->radius ||
                distance2(centre, own->anchor) < FIGURE_CLEARANCE * own->radius)
                continue;
            double cost = cost_at(figure, own, centre, best);
            if (cost < best) {
                best = cost;
                own->centre = centre;
            }
        }
    }
}

bool place_balloons(burin_figure *figure, const projection *view) {
    size_t part_count = figure->source->parts.count;
    figure->balloons.count = 0;
    if (!figure->settings.view_balloons)
        return true;
    if (!figure->balloon_room)
        figure->balloon_room = arena_take(&figure->memory, 1, sizeof(room) + (part_count + 1) * sizeof(anchor_choice));
    room *r = figure->balloon_room;
    if (!r || !RESERVE(&figure->memory, figure->balloons, part_count))
        return false;
    find_anchors(figure, view);
    size_t count = figure->balloons.count;
    if (count == 0)
        return true;
    /* In a tiny picture, the ring of whole balloons would shrink to a point. */
    double radius = min(BALLOON_RADIUS * view->pixel_ratio, min(view->width, view->height) / 4);
    size_t places = make_places(figure, view, &radius);
    shorten_leaders(figure, places);
    for (size_t place = 0; place < places; place++) {
        if (r->holders[place] == NONE)
            continue;
        figure->balloons.items[r->holders[place]].centre = r->places[place];
        figure->balloons.items[r->holders[place]].radius = radius;
    }
    for (size_t i = 0; i < count * MOVE_PASSES && count <= MAX_MOVED; i++)
        move_to_grid(figure, view, &figure->balloons.items[i % count]);
    return true;
}
