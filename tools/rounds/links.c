/* Finds what lies near a place on a round line. */
#include "tools/rounds/network.h"

/* Lines meet only where the surface faces the same way to within 60 degrees, and so never through a wall. */
#define MIN_NORMAL_COSINE 0.5
/* In widths of the rounding: a line may meet itself only this far along. */
#define MIN_LOOP 3.0

static box3 link_bounds(const void *links, uint32_t index) {
    const line_link *link = (const line_link *)links + index;
    return box_with(box_at(link->start.point.at), link->end);
}

static void add_links(network *net, line_link link, const traced_point *points, size_t count) {
    for (; link.point + 1 < count; link.point++) {
        link.start = points[link.point];
        link.end = points[link.point + 1].point.at;
        PUSH(&net->finder->scratch, net->links, link);
        *(link.tail == NONE ? &link.along : &link.beyond) += distance(link.start.point.at, link.end);
    }
}

void index_network(network *net) {
    net->links.count = 0;
    for (uint32_t i = 0; i < net->lines.count; i++) {
        const traced_line *line = &net->lines.items[i];
        add_links(net, (line_link){.line = i, .tail = NONE}, line->points.items, line->points.count);
        for (uint32_t end = 2 * i; end < 2 * i + 2 && net->tails; end++) {
            line_tail *tail = &net->tails[end];
            tail->first_link = (uint32_t)net->links.count;
            if (tail->points.count)
                add_links(net, (line_link){.line = i, .tail = end, .along = end % 2 ? line_length(line) : 0},
                          tail->points.items, tail->points.count);
        }
    }
    arena_release(&net->finder->scratch, net->tree.nodes.items);
    net->tree = bvh_build(&net->finder->scratch, net->links.count, link_bounds, net->links.items);
}

double line_length(const traced_line *line) {
    double length = 0;
    for (size_t i = 1; i < line->points.count; i++)
        length += distance(line->points.items[i - 1].point.at, line->points.items[i].point.at);
    return length;
}

traced_point point_from_end(const traced_line *line, int end, double length) {
    const traced_point *at = tip_of(line, end);
    for (ptrdiff_t way = end ? -1 : 1; at != tip_of(line, !end); at += way) {
        double step = distance(at->point.at, at[way].point.at);
        if (step > length) {
            traced_point made = at[length > step / 2 ? way : 0];
            made.point.at = lerp(at->point.at, at[way].point.at, length / step);
            return made;
        }
        length -= step;
    }
    return *at;
}

void shorten_line(traced_line *line, int end, double length) {
    if (length == 0)
        return;
    traced_point tip = point_from_end(line, end, length);
    if (end == 0)
        reverse_line(line);
    for (; line->points.count > 2; line->points.count--) {
        length -= distance(tip_of(line, 1)[-1].point.at, tip_of(line, 1)->point.at);
        if (length < 0)
            break;
    }
    *tip_of(line, 1) = tip;
    if (end == 0)
        reverse_line(line);
}

void find_near_links(network *net, uint32_t line, double along, const traced_point *start, vec3 end, double reach) {
    size_t kept = 0;
    double own = max(MIN_LOOP * start->point.width, 2 * reach);
    bvh_along_segment(&net->tree, start->point.at, end, reach, &net->finder->scratch, &net->near);
    for (size_t i = 0; i < net->near.count; i++) {
        const line_link *other = &net->links.items[net->near.items[i]];
        bool is_own = other->line == line && other->along < along + own &&
                      other->along + (other->tail == NONE) * distance(other->start.point.at, other->end) > along - own;
        if (!is_own && net->lines.items[other->line].points.count &&
            dot(other->start.normal, start->normal) > MIN_NORMAL_COSINE)
            net->near.items[kept++] = net->near.items[i];
    }
    net->near.count = kept;
}

double nearest_share(vec3 a, vec3 b, vec3 c, vec3 d) {
    vec3 across = unit(sub(d, c));
    double share = clamp(place_on_line(v3(0, 0, 0), reject(sub(a, c), across), reject(sub(b, c), across)), 0, 1);
    return clamp(place_on_line(lerp(c, d, clamp(place_on_line(lerp(a, b, share), c, d), 0, 1)), a, b), 0, 1);
}
