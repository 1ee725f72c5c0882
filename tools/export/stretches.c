#include "tools/export/stretches.h"

#include <assert.h>

/* A rough strand has a corner where it turns by more on the page. A coarse silhouette turns by up to the crease angle,
 * and a little more when foreshortened; a chamfer turns by 45 degrees. */
#define MAX_ROUGH_TURN RADIANS(40)
/* The tracer joins no more chords than this into one segment, unless they are in line. */
enum { MAX_CHORDS_IN_SEGMENT = 512 };

typedef struct {
    strand_set *set;
    const chord_map *map;
    stretch_list *found;
    size_t first_found;
    const vec2 *rough; /* the first of the points, up to the present one, that lie on no strand */
} follower;

static bool runs_along(const strand *along, interval places, const vec2 ends[2], double reach) {
    double low = min(places.from, places.to);
    double high = max(places.from, places.to);
    if (high - low > MAX_CHORDS_IN_SEGMENT)
        return false;
    for (int64_t point = (int64_t)floor(low) + 1; (double)point < high; point++)
        if (distance_to_segment(lift(along->pixels[wrapped(along, point)]), lift(ends[0]), lift(ends[1])) > 2 * reach)
            return false;
    return true;
}

/* Shifts `next` by whole turns to where `last` ends, if it goes on from there. */
static bool continues(const strand_set *set, stretch last, stretch *next) {
    if (last.strand != next->strand || (last.places.to - last.places.from) * (next->places.to - next->places.from) < 0)
        return false;
    const strand *along = &set->strands.items[last.strand];
    double gap = last.places.to - next->places.from;
    double turns = along->is_closed ? round(gap / along->count) * along->count : 0;
    if (fabs(gap - turns) > 1e-3)
        return false;
    next->places = (interval){next->places.from + turns, next->places.to + turns};
    return true;
}

static traced_stretch *last_found(const follower *f) {
    return f->found->items && f->found->count > f->first_found ? &f->found->items[f->found->count - 1] : NULL;
}

static bool is_on_cylinder(const strand *along) {
    return along->round && along->round->radius > 0;
}

/* Of strands that lie on each other, it takes one whose circle is known, keeps to the one that it is on, or else takes
 * the longest. */
static stretch stretch_under(const follower *f, const vec2 ends[2], const passing_list *from, const passing_list *to) {
    stretch best = {.strand = NONE};
    double min_cost = INFINITY;
    for (const passing *a = from->items; a < from->items + from->count; a++) {
        for (const passing *b = to->items; b < to->items + to->count; b++) {
            if (a->strand != b->strand || a->place == b->place)
                continue;
            const strand *along = &f->set->strands.items[a->strand];
            double length = along->is_closed ? remainder(b->place - a->place, along->count) : b->place - a->place;
            stretch tried = {a->strand, {a->place, a->place + length}};
            bool goes_on = !f->rough && last_found(f) && continues(f->set, last_found(f)->along, &tried);
            double cost =
                a->distance + b->distance + f->map->reach * (0.1 / along->count - goes_on - 2 * is_on_cylinder(along));
            if (cost < min_cost && runs_along(along, tried.places, ends, f->map->reach)) {
                min_cost = cost;
                best = tried;
            }
        }
    }
    return best;
}

static bool turns_sharply(vec2 before, vec2 at, vec2 after) {
    return angle_between(unit(lift(sub2(at, before))), unit(lift(sub2(after, at)))) > MAX_ROUGH_TURN;
}

/* Where two edges end, the model has a corner, however little it turns on the page. */
static bool is_model_corner(const strand_set *set, const passing_list *near) {
    int ends = 0;
    for (const passing *p = near->items; p < near->items + near->count; p++) {
        const strand *along = &set->strands.items[p->strand];
        ends += !along->is_closed && !along->is_rough && (p->place < 1e-3 || p->place > along->count - 1e-3);
    }
    return ends >= 2;
}

static void end_rough_stretch(follower *f, const vec2 *last) {
    const vec2 *first = f->rough;
    f->rough = NULL;
    if (!first || (last == first + 1 && distance2(*first, *last) <= f->map->reach))
        return;
    uint32_t count = (uint32_t)(last - first);
    vec3 *points = TAKE(&f->set->memory, vec3, (size_t)count + 1);
    for (uint32_t i = 0; i <= count; i++)
        points[i] = behind_pixel(f->set->view, first[i]);
    bool is_closed = count > 2 && distance2(*first, *last) == 0 && !turns_sharply(last[-1], *first, first[1]);
    uint32_t number = add_strand(f->set, points, count, is_closed, true);
    PUSH(&f->set->memory, *f->found, (traced_stretch){{number, {0, count}}, first, count});
}

static void add_segment(follower *f, const vec2 *start, const passing_list *from, const passing_list *to) {
    stretch under = stretch_under(f, start, from, to);
    bool is_speck = distance2(start[0], start[1]) <= f->map->reach;
    if (under.strand == NONE || (f->rough && is_speck)) {
        if (f->rough && (turns_sharply(start[-1], start[0], start[1]) || is_model_corner(f->set, from)))
            end_rough_stretch(f, start);
        f->rough = f->rough ? f->rough : start;
        return;
    }
    end_rough_stretch(f, start);
    traced_stretch *last = last_found(f);
    if (last && continues(f->set, last->along, &under)) {
        last->along.places.to = under.places.to;
        last->count = (uint32_t)(start + 1 - last->points);
    } else if (!is_speck) {
        PUSH(&f->set->memory, *f->found, (traced_stretch){under, start, 1});
    }
}

/* A closed polyline may start anywhere along a strand, which is no reason to divide a curve. */
static void join_round_the_start(follower *f) {
    traced_stretch *last = last_found(f);
    if (!last)
        return;
    traced_stretch *first = &f->found->items[f->first_found];
    const strand *along = &f->set->strands.items[first->along.strand];
    stretch next = first->along;
    if (!continues(f->set, last->along, &next))
        return;
    if (first == last) {
        bool is_forward = next.places.to > next.places.from;
        if (along->is_closed)
            first->along.places = (interval){is_forward ? 0 : along->count, is_forward ? along->count : 0};
        return;
    }
    vec2 *points = TAKE(&f->set->memory, vec2, (size_t)last->count + first->count + 1);
    for (uint32_t i = 0; i <= last->count + first->count; i++)
        points[i] = i < last->count ? last->points[i] : first->points[i - last->count];
    *first =
        (traced_stretch){{next.strand, {last->along.places.from, next.places.to}}, points, last->count + first->count};
    f->found->count--;
}

void find_stretches(strand_set *set, const chord_map *map, const vec2 *points, uint32_t count, stretch_list *found) {
    assert(count >= 2);
    follower f = {.set = set, .map = map, .found = found, .first_found = found->count};
    passing_list near[2] = {find_passings(map, points[0])};
    for (uint32_t i = 0; i + 1 < count; i++) {
        near[(i + 1) % 2] = find_passings(map, points[i + 1]);
        add_segment(&f, points + i, &near[i % 2], &near[(i + 1) % 2]);
    }
    end_rough_stretch(&f, points + count - 1);
    if (distance2(points[0], points[count - 1]) == 0)
        join_round_the_start(&f);
}
