/* Closes the gaps at the ends of round lines. Profiles fail in corners and at mitres, just where the eye looks for
 * lines to meet. Each loose end has a tail, which may meet another tail, a line or a crease. The meetings that need
 * least ink are made first, and the ends that lose their partner by that try again. */
#include "format/base/sort.h"
#include "tools/rounds/network.h"

/* In widths of the narrower rounding, how near a tail must come: at first, and when nothing nearer is left. Two lines
 * that run side by side are a whole width apart. */
static const double meeting_gaps[] = {0.3, 0.8};
/* A step aside costs this many times as much as going on, so that lines which cross meet just where they do. */
#define GAP_COST 4.0
/* In widths. Ending on the side of a line or on a crease costs this much more than joining another end. */
#define SIDE_COST 0.3
/* In widths. Two ends that head straight at each other are one edge, and are joined before others end on it. */
#define STRAIGHT_BONUS 1.0
/* Two ends within 35 degrees of one heading are joined for no more than so many widths, or they would make a spike. */
#define SPIKE_COSINE 0.82
#define MAX_SPIKE 3.0
/* In widths: an end that meets a line this near to its end, meets that end. A corner draws it from further. */
#define TIP_GAP 0.2
#define CORNER_GAP 0.35
/* An end is moved over at least so many widths of its line, and so many times the move, so that it makes no hook. */
#define MOVED_WIDTHS 0.7
#define MOVED_BY_MOVE 4.0
enum { MAX_ROUNDS = 6, MOVED_LINKS = 5, MAX_MOVED_POINTS = 1000 };

/* Places on tails are a point's number, and the share of the way to the next. */
typedef struct {
    double cost;
    uint32_t ends[2]; /* the second is NONE if it meets a line or a crease */
    uint32_t line;    /* NONE for a crease */
    double places[2];
    vec3 at;
} meeting;

/* Moves the last point. The stretch that follows it has its long links divided, so that it stays above the surface. */
static void move_tip(round_finder *finder, traced_line *line, vec3 target) {
    vec3 move = sub(target, tip_of(line, 1)->point.at);
    double length =
        min(max(MOVED_WIDTHS * tip_of(line, 1)->point.width, MOVED_BY_MOVE * norm(move)), line_length(line) / 2);
    traced_line moved = {0};
    for (double behind = 0; behind < length && moved.points.count < MAX_MOVED_POINTS;) {
        traced_point at = *tip_of(line, 1);
        double step = min(distance(at.point.at, tip_of(line, 1)[-1].point.at), length / MOVED_LINKS);
        at.point.at = add_scaled(at.point.at, move, 1 - behind / length);
        raise_onto_surface(finder, &at);
        PUSH(&finder->scratch, moved.points, at);
        if (step < length / MOVED_LINKS && line->points.count > 2)
            line->points.count--;
        else
            *tip_of(line, 1) = point_from_end(line, 1, step);
        behind += step;
    }
    for (size_t i = moved.points.count; i > 0; i--)
        PUSH(&finder->scratch, line->points, moved.points.items[i - 1]);
    tip_of(line, 1)->point.at = target;
    arena_release(&finder->scratch, moved.points.items);
}

static void lead_end(network *net, const meeting *made, int which) {
    uint32_t end = made->ends[which];
    traced_line *line = line_of(net, end);
    const traced_point *tail = net->tails[end].points.items;
    size_t whole = (size_t)ceil(made->places[which]);
    if (end % 2 == 0)
        reverse_line(line);
    APPEND(&net->finder->scratch, line->points, tail + 1, whole);
    if (whole)
        tip_of(line, 1)->point.at =
            lerp(tail[whole].point.at, tail[whole - 1].point.at, (double)whole - made->places[which]);
    if (made->line != NONE)
        move_tip(net->finder, line, made->at);
    if (end % 2 == 0)
        reverse_line(line);
    line->ends[end % 2] = made->line == NONE ? END_AT_EDGE : END_JOINED;
    net->tails[end].met = which ? made->ends[0] / 2 : made->line;
}

/* Improves `best` with the meeting of a link of a tail and another link. */
static void try_meeting(const network *net, const line_link *own, const line_link *other, double max_gap,
                        meeting *best) {
    double widths[2] = {own->start.point.width, other->start.point.width};
    double share = nearest_share(own->start.point.at, own->end, other->start.point.at, other->end);
    vec3 here = lerp(own->start.point.at, own->end, share);
    double other_share = clamp(place_on_line(here, other->start.point.at, other->end), 0, 1);
    vec3 there = lerp(other->start.point.at, other->end, other_share);
    double gap = distance(here, there);
    bool is_tail = other->tail != NONE;
    if (gap > max(max_gap * min(widths[0], widths[1]), net->finder->pixel) || other->tail == own->tail ||
        (!is_tail && net->lines.items[own->line].is_organic))
        return;
    double lengths[2] = {own->beyond + distance(own->start.point.at, here),
                         is_tail ? other->beyond + distance(other->start.point.at, there) : SIDE_COST * widths[0]};
    /* Tails that run into each other meet half-way. */
    double cost = lengths[0] + lengths[1] + GAP_COST * gap + is_tail * fabs(lengths[0] - lengths[1]) / 10;
    double opposing = -dot(unit(sub(own->end, own->start.point.at)), unit(sub(other->end, other->start.point.at)));
    if (is_tail && opposing < -SPIKE_COSINE && cost > MAX_SPIKE * widths[0])
        return;
    if (is_tail && own->start.point.is_concave == other->start.point.is_concave)
        cost -= STRAIGHT_BONUS * min(widths[0], widths[1]) * pow(max(opposing, 0), 4);
    if (cost < best->cost)
        *best = (meeting){cost,
                          {own->tail, other->tail},
                          other->line,
                          {own->point + share, other->point + other_share},
                          is_tail ? lerp(here, there, widths[0] / (widths[0] + widths[1])) : there};
}

static meeting best_meeting(network *net, uint32_t end, double max_gap) {
    const line_tail *tail = &net->tails[end];
    meeting best = {.cost = INFINITY};
    double width = tail->points.items->point.width;
    double length = 0;
    for (size_t i = 0; i + 1 < tail->points.count && length < best.cost + STRAIGHT_BONUS * width; i++) {
        const line_link *own = net->links.items + tail->first_link + i;
        find_near_links(net, own->line, own->along, &own->start, own->end, max(max_gap * width, net->finder->pixel));
        for (size_t k = 0; k < net->near.count; k++)
            try_meeting(net, own, &net->links.items[net->near.items[k]], max_gap, &best);
        length = own->beyond + distance(own->start.point.at, own->end);
    }
    double cost = length + SIDE_COST * width;
    if (tail->is_at_edge && cost < best.cost)
        best = (meeting){cost, {end, NONE}, NONE, {(double)tail->points.count - 1, 0}, {0, 0, 0}};
    return best;
}

static void meet(network *net, meeting made) {
    double width = net->tails[made.ends[0]].points.items->point.width;
    for (int end = 0; end < 2 && made.line != NONE && made.ends[1] == NONE; end++) {
        const traced_line *other = &net->lines.items[made.line];
        const round_point *tip = &tip_of(other, end)->point;
        double gap = other->ends[end] == END_JOINED ? CORNER_GAP : TIP_GAP;
        if (!other->is_closed && distance(tip->at, made.at) < gap * min(width, tip->width))
            made.at = tip->at;
    }
    for (int which = 0; which < 2 && made.ends[which] != NONE; which++)
        lead_end(net, &made, which);
}

/* Returns whether an end has lost its partner to another. */
static bool make_meetings(network *net, double max_gap) {
    arena *scratch = &net->finder->scratch;
    ARRAY(meeting) meetings = {0};
    key_array order = {0};
    bool has_lost = false;
    for (uint32_t end = 0; end < net->lines.count * 2; end++) {
        meeting best = is_loose(net, end) ? best_meeting(net, end, max_gap) : (meeting){.cost = INFINITY};
        if (best.cost == INFINITY)
            continue;
        PUSH(scratch, order, sort_key(rank_of(best.cost), meetings.count));
        PUSH(scratch, meetings, best);
    }
    sort_keys(order.items, TAKE(scratch, uint64_t, order.count), order.count, 32);
    for (size_t i = 0; i < order.count; i++) {
        const meeting *best = &meetings.items[(uint32_t)order.items[i]];
        if (is_loose(net, best->ends[0]) && (best->ends[1] == NONE || is_loose(net, best->ends[1])))
            meet(net, *best);
        has_lost |= is_loose(net, best->ends[0]);
    }
    return has_lost;
}

/* Gives a tail to each loose end that has none, and takes those of the others. Returns whether any is loose. */
static bool renew_tails(network *net) {
    bool has_loose = false;
    for (uint32_t end = 0; end < net->lines.count * 2; end++) {
        if (!is_loose(net, end))
            net->tails[end].points.count = 0;
        else if (net->tails[end].points.count == 0)
            grow_tail(net, end);
        has_loose |= is_loose(net, end);
    }
    return has_loose;
}

/* Returns whether there were any. */
static bool loosen_ends_on_dropped_lines(network *net) {
    bool has_loosened = false;
    for (uint32_t end = 0; end < net->lines.count * 2; end++) {
        if (is_joined(net, end) && net->lines.items[net->tails[end].met].points.count == 0) {
            line_of(net, end)->ends[end % 2] = END_LOOSE;
            has_loosened = true;
        }
    }
    return has_loosened;
}

static void make_all_meetings(network *net) {
    size_t stage = 0;
    for (int round = 0; round < MAX_ROUNDS && stage < COUNT_OF(meeting_gaps) && renew_tails(net); round++) {
        index_network(net);
        stage += !make_meetings(net, meeting_gaps[stage]);
    }
}

/* An end that is still loose may have gone astray, and its line may be a scrap. These are taken away in turn, and what
 * is then loose has another try. */
void connect_lines(network *net) {
    net->tails = TAKE_ZEROED(&net->finder->scratch, line_tail, net->lines.count * 2);
    make_all_meetings(net);
    if (trim_loose_ends(net))
        make_all_meetings(net);
    drop_scraps(net);
    if (loosen_ends_on_dropped_lines(net)) {
        make_all_meetings(net);
        drop_scraps(net);
    }
    net->tails = NULL;
}
