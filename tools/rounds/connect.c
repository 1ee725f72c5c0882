/* Closes the gaps at the ends of round lines. Profiles fail in corners and at mitres, just where the eye looks for
 * lines to meet. Lengths here are in widths of the rounding. */
#include "format/base/sets.h"
#include "format/base/sort.h"
#include "tools/rounds/network.h"

#include <string.h>

/* Ends this near to each other are one corner, and an end this near to a line is on it. */
#define CORNER_GAP 0.6
#define TOUCHING_GAP 0.35
/* Two ends are bridged over the first length if each heads toward the other at all, and over the second if they head
 * straight at each other. Longer bridges would join the edges on both sides of a flat. */
#define SHORT_BRIDGE 2.0
#define LONG_BRIDGE 6.0
#define MIN_BRIDGE_COSINE 0.3
/* An end goes straight on this far to reach a line or crease, and bends to a line that is this near. */
#define MAX_EXTENSION 3.0
#define MAX_BEND_GAP 1.3
/* An end's heading is taken over this length, and a move of it is spread over as much. */
#define END_LENGTH 1.0
/* Dropping a scrap may loosen the lines that ended on it. */
enum { MAX_ROUNDS = 3, MAX_WALK = 500 };

typedef struct {
    network *net;
    index_array ends; /* those that meet no crease */
    vec3 *tips;       /* for each of them */
    bvh tree;
    index_array near;
    ARRAY(traced_point) path;
} connector;

static traced_line *line_of(const connector *c, uint32_t end) {
    return &c->net->lines.items[end / 2];
}

static traced_point *tip_at(const connector *c, uint32_t end) {
    return tip_of(line_of(c, end), end % 2);
}

static end_kind *kind_at(const connector *c, uint32_t end) {
    return &line_of(c, end)->ends[end % 2];
}

static vec3 heading_at(const connector *c, uint32_t end) {
    const traced_point *tip = tip_at(c, end);
    vec3 behind = point_from_end(line_of(c, end), end % 2, END_LENGTH * tip->point.width / 2).point.at;
    return unit(reject(sub(tip->point.at, behind), tip->normal));
}

/* A long last link is split, so that the rest of it stays where it is. */
static void move_end(connector *c, uint32_t end, vec3 target) {
    traced_line *line = line_of(c, end);
    vec3 move = sub(target, tip_at(c, end)->point.at);
    double length = min(END_LENGTH * tip_at(c, end)->point.width, line_length(line) / 2);
    if (end % 2 == 0)
        reverse_line(line);
    traced_point fixed = point_from_end(line, 1, length);
    double behind = 0;
    size_t i = line->points.count - 1;
    for (; behind < length && i > 0; i--) {
        traced_point *at = line->points.items + i;
        vec3 shift = scale(move, 1 - behind / length);
        behind += distance(at->point.at, at[-1].point.at);
        at->point.at = add(at->point.at, shift);
        raise_onto_surface(c->net->finder, at);
    }
    PUSH(&c->net->finder->scratch, line->points, fixed);
    memmove(line->points.items + i + 2, line->points.items + i + 1, (line->points.count - i - 2) * sizeof fixed);
    line->points.items[i + 1] = fixed;
    tip_of(line, 1)->point.at = target;
    if (end % 2 == 0)
        reverse_line(line);
    *kind_at(c, end) = END_JOINED;
}

/* Fills `path` with the way over the surface from an end, for as far as `ahead` leads. False if a crease stops it. */
static bool find_path(connector *c, uint32_t end, vec3 ahead) {
    traced_point made = *tip_at(c, end);
    surface_point start = {made.point.at, made.normal, made.point.triangle};
    surface_walk walk = start_walk(c->net->finder, settle_on_surface(c->net->finder, start), ahead);
    c->path.count = 0;
    for (walk_sample before = walk.here; c->path.count < MAX_WALK && take_step(&walk); before = walk.here) {
        double from = distance(before.point.at, walk.origin);
        double to = distance(walk.here.point.at, walk.origin);
        bool has_arrived = to >= norm(ahead);
        surface_point at =
            between_samples(&before, &walk.here, has_arrived ? (norm(ahead) - from) / (to - from) : 1).point;
        made.point.at = at.at;
        made.point.triangle = at.triangle;
        made.normal = at.normal;
        PUSH(&c->net->finder->scratch, c->path, made);
        if (has_arrived)
            return true;
    }
    return false;
}

static void take_path(connector *c, uint32_t end, size_t count) {
    traced_line *line = line_of(c, end);
    if (end % 2 == 0)
        reverse_line(line);
    APPEND(&c->net->finder->scratch, line->points, c->path.items, count);
    if (end % 2 == 0)
        reverse_line(line);
}

/* Whether the surface leads from an end to a point, over no crease. */
static bool find_path_to(connector *c, uint32_t end, vec3 target) {
    return find_path(c, end, sub(target, tip_at(c, end)->point.at)) &&
           distance(c->path.items[c->path.count - 1].point.at, target) < TOUCHING_GAP * tip_at(c, end)->point.width;
}

static void lead_to(connector *c, uint32_t end, vec3 target) {
    if (dot(sub(target, tip_at(c, end)->point.at), heading_at(c, end)) > 0 && find_path_to(c, end, target))
        take_path(c, end, c->path.count);
    move_end(c, end, target);
}

static void list_ends(connector *c) {
    arena *scratch = &c->net->finder->scratch;
    c->ends.count = 0;
    for (uint32_t end = 0; end < c->net->lines.count * 2; end++) {
        if (line_of(c, end)->points.count == 0 || line_of(c, end)->is_closed || *kind_at(c, end) == END_AT_EDGE)
            continue;
        *kind_at(c, end) = END_LOOSE;
        PUSH(scratch, c->ends, end);
    }
    c->tips = TAKE(scratch, vec3, c->ends.count);
    for (size_t i = 0; i < c->ends.count; i++)
        c->tips[i] = tip_at(c, c->ends.items[i])->point.at;
    c->tree = bvh_over_points(scratch, c->tips, c->ends.count);
}

/* Fills `near` with the later loose ends within some widths that may be joined to one. */
static void find_near_ends(connector *c, uint32_t index, double reach) {
    uint32_t end = c->ends.items[index];
    const traced_point *tip = tip_at(c, end);
    size_t kept = 0;
    bvh_in_box(&c->tree, box_grown(box_at(c->tips[index]), reach * tip->point.width), &c->net->finder->scratch,
               &c->near);
    for (size_t i = 0; i < c->near.count; i++) {
        uint32_t other = c->ends.items[c->near.items[i]];
        double gap = distance(c->tips[index], c->tips[c->near.items[i]]);
        if (other > end && *kind_at(c, other) == END_LOOSE && dot(tip->normal, tip_at(c, other)->normal) > 0.5 &&
            gap < reach * min(tip->point.width, tip_at(c, other)->point.width) &&
            (other / 2 != end / 2 || line_length(line_of(c, end)) > 3 * max(gap, tip->point.width)))
            c->near.items[kept++] = c->near.items[i];
    }
    c->near.count = kept;
}

static void gather_corners(connector *c) {
    arena *scratch = &c->net->finder->scratch;
    uint32_t *corners = sets_create(scratch, c->ends.count);
    for (uint32_t i = 0; i < c->ends.count; i++) {
        find_near_ends(c, i, CORNER_GAP);
        for (size_t k = 0; k < c->near.count; k++)
            join_sets(corners, i, c->near.items[k]);
    }
    uint32_t count = number_sets(corners, c->ends.count);
    buckets members = fill_buckets(scratch, corners, c->ends.count, count);
    for (const uint32_t *range = members.starts; range < members.starts + count; range++) {
        traced_point middle = *tip_at(c, c->ends.items[members.items[range[0]]]);
        for (uint32_t k = range[0] + 1; k < range[1]; k++)
            middle.point.at = lerp(middle.point.at, c->tips[members.items[k]], 1.0 / (k - range[0] + 1));
        raise_onto_surface(c->net->finder, &middle);
        for (uint32_t k = range[0]; k < range[1] && range[1] > range[0] + 1; k++)
            move_end(c, c->ends.items[members.items[k]], middle.point.at);
    }
}

static void touch_lines(connector *c, double reach) {
    for (const uint32_t *end = c->ends.items; end != END_OF(c->ends); end++) {
        vec3 target;
        const traced_point *tip = tip_at(c, *end);
        if (*kind_at(c, *end) != END_LOOSE ||
            !nearest_link(c->net, *end / 2, *end % 2, reach * tip->point.width, &target))
            continue;
        vec3 way = sub(target, tip->point.at);
        if (norm(way) < TOUCHING_GAP * tip->point.width ||
            (!line_of(c, *end)->is_organic && dot(unit(way), heading_at(c, *end)) > MIN_BRIDGE_COSINE &&
             find_path_to(c, *end, target)))
            lead_to(c, *end, target);
    }
}

/* The gap as a share of what the ends' headings allow. */
static double bridge_cost(const connector *c, uint32_t first, uint32_t second) {
    const round_point *a = &tip_at(c, first)->point;
    const round_point *b = &tip_at(c, second)->point;
    vec3 way = unit(sub(b->at, a->at));
    double cosine = min(dot(heading_at(c, first), way), -dot(heading_at(c, second), way));
    bool may_be_long = a->is_concave == b->is_concave && !line_of(c, first)->is_organic;
    double reach = mix(SHORT_BRIDGE, LONG_BRIDGE, may_be_long ? pow(cosine, 4) : 0);
    return cosine > MIN_BRIDGE_COSINE ? distance(a->at, b->at) / (reach * min(a->width, b->width)) : INFINITY;
}

/* Both go straight on to where they would cross, as at a mitre, or else to half-way. */
static void bridge(connector *c, uint32_t first, uint32_t second) {
    vec3 a = tip_at(c, first)->point.at;
    vec3 b = tip_at(c, second)->point.at;
    if (!find_path_to(c, first, b))
        return;
    vec3 beyond_a = add_scaled(a, heading_at(c, first), distance(a, b));
    vec3 beyond_b = add_scaled(b, heading_at(c, second), distance(a, b));
    vec3 crossing = lerp(a, beyond_a, nearest_share(a, beyond_a, b, beyond_b));
    bool is_mitre = distance_to_segment(crossing, b, beyond_b) < TOUCHING_GAP * tip_at(c, first)->point.width / 2 &&
                    fabs(place_on_line(crossing, a, b) - 0.5) < 0.45;
    if (!find_path(c, first, sub(is_mitre ? crossing : lerp(a, b, 0.5), a)))
        return;
    take_path(c, first, c->path.count);
    *kind_at(c, first) = END_JOINED;
    lead_to(c, second, tip_at(c, first)->point.at);
}

/* The best first. */
static void build_bridges(connector *c) {
    arena *scratch = &c->net->finder->scratch;
    key_array order = {0};
    index_array pairs = {0};
    for (uint32_t i = 0; i < c->ends.count; i++) {
        if (*kind_at(c, c->ends.items[i]) != END_LOOSE)
            continue;
        find_near_ends(c, i, LONG_BRIDGE);
        for (size_t k = 0; k < c->near.count; k++) {
            uint32_t pair[2] = {c->ends.items[i], c->ends.items[c->near.items[k]]};
            double cost = bridge_cost(c, pair[0], pair[1]);
            if (!(cost < 1))
                continue;
            PUSH(scratch, order, sort_key((uint32_t)(cost * UINT8_MAX), pairs.count));
            APPEND(scratch, pairs, pair, 2);
        }
    }
    sort_keys(order.items, TAKE(scratch, uint64_t, order.count), order.count, 8);
    for (size_t i = 0; i < order.count; i++) {
        const uint32_t *pair = pairs.items + (uint32_t)order.items[i];
        if (*kind_at(c, pair[0]) == END_LOOSE && *kind_at(c, pair[1]) == END_LOOSE)
            bridge(c, pair[0], pair[1]);
    }
}

/* Straight on, to the first line or crease. */
static void extend(connector *c, uint32_t end) {
    double width = tip_at(c, end)->point.width;
    bool is_free = find_path(c, end, scale(heading_at(c, end), MAX_EXTENSION * width));
    double along = end % 2 ? line_length(line_of(c, end)) : 0;
    for (size_t i = 0; i < c->path.count; i++) {
        const traced_point *from = i ? &c->path.items[i - 1] : tip_at(c, end);
        vec3 *to = &c->path.items[i].point.at;
        find_near_links(c->net, end / 2, along, from, *to, TOUCHING_GAP * width / 2);
        for (size_t k = 0; k < c->net->near.count; k++) {
            const line_link *other = &c->net->links.items[c->net->near.items[k]];
            vec3 at = lerp(from->point.at, *to, nearest_share(from->point.at, *to, other->start.point.at, other->end));
            vec3 target;
            if (distance_to_segment(at, other->start.point.at, other->end) > TOUCHING_GAP * width / 2)
                continue;
            *to = at;
            take_path(c, end, i + 1);
            if (nearest_link(c->net, end / 2, end % 2, width, &target))
                lead_to(c, end, target);
            return;
        }
    }
    if (!is_free && c->path.count < MAX_WALK) {
        take_path(c, end, c->path.count);
        *kind_at(c, end) = END_AT_EDGE;
    }
}

void connect_lines(network *net) {
    connector c = {.net = net};
    drop_scraps(net, false);
    for (int round = 0; round < MAX_ROUNDS; round++) {
        list_ends(&c);
        if (c.ends.count) {
            gather_corners(&c);
            index_links(net);
            touch_lines(&c, TOUCHING_GAP);
            build_bridges(&c);
        }
        for (const uint32_t *end = c.ends.items; end != END_OF(c.ends); end++)
            if (*kind_at(&c, *end) == END_LOOSE && !line_of(&c, *end)->is_organic)
                extend(&c, *end);
        touch_lines(&c, MAX_BEND_GAP);
        if (!drop_scraps(net, true))
            return;
    }
}
