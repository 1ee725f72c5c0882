/* Divides a strand into arcs, straight edges and free curves, in that order, since an arc proves itself best. */
#include "tools/export/strand.h"

/* Fewer chords would lie on a circle or an ellipse by symmetry alone, as those round a chamfer do. */
enum { MIN_CIRCLE_CHORDS = 4, MIN_ROUGH_CIRCLE_CHORDS = 8, MIN_ELLIPSE_CHORDS = 7 };
/* CAD programs divide a circle evenly: its chords and its turns are alike to within these shares. */
#define SAME_LENGTH 0.01
#define SAME_TURN 0.1
/* An even run that turns less is as likely a stretch of a spline, which cubics write more briefly. */
#define MIN_EVEN_SWEEP RADIANS(15)
/* A chord this many times as long as the few to one side of it is a straight edge. Along one spline they differ by two;
 * along a silhouette by more, but hardly for several in a row. */
#define STRAIGHT_RATIO 3.0
enum { SIDE_CHORDS = 2, ROUGH_SIDE_CHORDS = 4 };
/* So is a chord beside a tight bend, however few chords that has. A bend is tight if it is shorter than the first share
 * of the chord and turns by this angle, or has several chords within the second share. */
#define BEND_SHARE 0.25
#define MIN_BEND RADIANS(20)
#define SPECK_SHARE 0.1
enum { MAX_BEND_CHORDS = 4 };
/* As shares of the model's size: the most that a chord is bent with no circle to prove it, and the most where there
 * are so few that they may as well be a polygon with shallow corners. CAD programs keep within the second. */
#define MAX_BULGE 4e-3
#define MAX_DOUBTFUL_BULGE 5e-4
enum { MIN_SURE_CHORDS = 5 };
/* An edge that turns this much one way at its start, and back at its end, is a step. A tessellated curve all but
 * stops turning where it inflects. */
#define MIN_STEP_TURN RADIANS(12)
/* How far, as a share, the turn into a part of a facet may differ from the turn between whole ones. */
#define CLIPPED_TURN 0.2

void fit_line(strand_set *set, strand *target, uint32_t chord) {
    target->fits[chord] = (chord_fit){(uint32_t)set->curves.count, {0, 1}};
    PUSH(&set->memory, set->curves, line_between(target->pixels[chord], target->pixels[chord + 1]));
}

/* NONE beyond an open strand's ends. */
static uint32_t neighbour(const strand *s, uint32_t chord, int steps) {
    int64_t index = (int64_t)chord + steps;
    return s->is_closed || (index >= 0 && index < s->count) ? wrapped(s, index) : NONE;
}

static double turn_between(const strand *s, uint32_t chord, uint32_t other) {
    return angle_between(chord_direction(s, chord), chord_direction(s, other));
}

double bulge_of(const strand *s, uint32_t chord) {
    double turns = 0;
    int count = 0;
    for (int side = -1; side <= 1; side += 2) {
        uint32_t other = neighbour(s, chord, side);
        turns += other == NONE ? 0 : turn_between(s, chord, other);
        count += other != NONE;
    }
    return count ? chord_length(s, chord) * turns / (8 * count) : 0;
}

static bool may_bend(const strand_set *set, const strand *s, plate_range chords) {
    for (uint32_t i = chords.first + 1; i < chords.first + chords.count && chords.count < MIN_SURE_CHORDS; i++)
        if (max(chord_length(s, i - 1), chord_length(s, i)) * turn_between(s, i - 1, i) / 8 >
            MAX_DOUBTFUL_BULGE * set->size)
            return false;
    return chords.count > 1;
}

static bool fit_conic(strand_set *set, strand *s, plate_range chords) {
    if (s->is_rough)
        return chords.count >= MIN_ROUGH_CIRCLE_CHORDS && fit_circle(set, s, chords);
    return (chords.count >= MIN_CIRCLE_CHORDS && fit_circle(set, s, chords)) ||
           (chords.count >= MIN_ELLIPSE_CHORDS && fit_ellipse(set, s, chords));
}

static vec3 turn_after(const strand *s, uint32_t chord) {
    return cross(chord_direction(s, chord), chord_direction(s, chord + 1));
}

/* How many chords from this one on are of one length, and turn alike. */
static uint32_t even_run(const strand_set *set, const strand *s, uint32_t first) {
    double length = chord_length(s, first);
    uint32_t end = first + 1;
    for (; end < s->count; end++) {
        vec3 turn = turn_after(s, first);
        if (fabs(chord_length(s, end) - length) > SAME_LENGTH * length + 2 * set->noise ||
            distance(turn_after(s, end - 1), turn) > SAME_TURN * norm(turn) + 2 * set->noise / length)
            break;
    }
    return end - first;
}

/* The last chord of a run that is no arc may be the first of one. */
static void fit_even_runs(strand_set *set, strand *s) {
    for (uint32_t first = 0; first + 1 < s->count;) {
        uint32_t count = even_run(set, s, first);
        bool is_arc =
            count > 2 || (count == 2 && even_run(set, s, first + 1) < 3 && may_bend(set, s, (plate_range){first, 2}));
        is_arc = is_arc && (count == s->count || count * turn_between(s, first, first + 1) >= MIN_EVEN_SWEEP) &&
                 fit_circle(set, s, (plate_range){first, count});
        first += is_arc || count == 1 ? count : count - 1;
    }
}

/* A side with a single chord says little, since that may be what is left of a longer one. */
static bool dwarfs_side(const strand *s, uint32_t chord, int side) {
    for (int steps = 1; steps <= (s->is_rough ? ROUGH_SIDE_CHORDS : SIDE_CHORDS); steps++) {
        uint32_t other = neighbour(s, chord, side * steps);
        if (other == NONE)
            return steps > SIDE_CHORDS;
        if (chord_length(s, chord) <= STRAIGHT_RATIO * chord_length(s, other))
            return false;
    }
    return true;
}

static bool meets_tight_bend(const strand *s, uint32_t chord, int side) {
    double share = 0;
    for (int steps = 1; steps <= MAX_BEND_CHORDS && neighbour(s, chord, side * (steps + 1)) != NONE; steps++) {
        share += chord_length(s, neighbour(s, chord, side * steps)) / chord_length(s, chord);
        if ((share < SPECK_SHARE && steps > 1) ||
            (share < BEND_SHARE && turn_between(s, chord, neighbour(s, chord, side * (steps + 1))) > MIN_BEND))
            return true;
    }
    return false;
}

static bool is_step(const strand *s, uint32_t chord) {
    uint32_t before = neighbour(s, chord, -1);
    uint32_t after = neighbour(s, chord, 1);
    return !s->is_rough && before != NONE && after != NONE &&
           min(turn_between(s, before, chord), turn_between(s, chord, after)) >
               max(MIN_STEP_TURN, turn_between(s, before, after));
}

static bool is_straight(const strand_set *set, const strand *s, uint32_t chord) {
    for (int side = -1; side <= 1; side += 2)
        if (dwarfs_side(s, chord, side) || meets_tight_bend(s, chord, side))
            return true;
    return is_step(s, chord) || bulge_of(s, chord) > MAX_BULGE * set->size;
}

static bool has_kind(const strand_set *set, const strand *s, uint32_t chord, curve_kind kind) {
    return chord != NONE && s->fits[chord].curve != NONE && set->curves.items[s->fits[chord].curve].kind == kind;
}

/* At the outer end of the first or last of several chords. It is the neighbour's if they seem to join smoothly. */
static vec3 end_tangent(const strand_set *set, const strand *s, uint32_t chord, int side) {
    vec3 along = chord_direction(s, chord);
    uint32_t inner = neighbour(s, chord, -side);
    uint32_t outer = neighbour(s, chord, side);
    vec3 inner_tangent =
        unit(add(scale(along, chord_length(s, inner)), scale(chord_direction(s, inner), chord_length(s, chord))));
    vec3 own = mirrored_tangent(s->is_rough ? unit(add(along, inner_tangent)) : inner_tangent, along);
    if (outer == NONE)
        return own;
    vec3 shared =
        has_kind(set, s, outer, CURVE_LINE)
            ? chord_direction(s, outer)
            : unit(add(scale(along, chord_length(s, outer)), scale(chord_direction(s, outer), chord_length(s, chord))));
    return s->is_rough || angle_between(shared, own) <= angle_between(own, along) ? shared : own;
}

/* Where a mesh was cut after it was tessellated, an arc ends in a part of a facet. It turns by a whole step into that,
 * and only by half a step into a tangent edge. */
static bool fit_clipped_facet(strand_set *set, strand *s, uint32_t chord) {
    for (int side = -1; side <= 1; side += 2) {
        uint32_t next = neighbour(s, chord, side);
        uint32_t beyond = neighbour(s, chord, 2 * side);
        if (!has_kind(set, s, next, CURVE_ARC) || !has_kind(set, s, beyond, CURVE_ARC) ||
            chord_length(s, chord) > chord_length(s, next) ||
            fabs(turn_between(s, chord, next) / turn_between(s, next, beyond) - 1) > CLIPPED_TURN)
            continue;
        vec3 ends[2];
        ends[side > 0] = unit(add(chord_direction(s, chord), chord_direction(s, next)));
        ends[side < 0] = mirrored_tangent(ends[side > 0], chord_direction(s, chord));
        fit_cubics(set, s, (plate_range){chord, 1}, ends);
        return true;
    }
    return false;
}

static void fit_free_curve(strand_set *set, strand *s, plate_range chords) {
    uint32_t last = chords.first + chords.count - 1;
    if (chords.count < s->count && fit_conic(set, s, chords))
        return;
    if (!set->is_strict && may_bend(set, s, chords)) {
        fit_cubics(set, s, chords, (vec3[]){end_tangent(set, s, chords.first, -1), end_tangent(set, s, last, 1)});
        return;
    }
    for (uint32_t chord = chords.first; chord <= last; chord++)
        if (s->is_rough || set->is_strict || !fit_clipped_facet(set, s, chord))
            fit_line(set, s, chord);
}

void fit_strand(strand_set *set, strand *target) {
    if (target->fits)
        return;
    target->fits = TAKE(&set->memory, chord_fit, target->count);
    for (uint32_t i = 0; i < target->count; i++)
        target->fits[i].curve = NONE;
    if (target->round && target->round->radius > 0) {
        fit_cylinder(set, target);
        for (uint32_t i = 0; i < target->count; i++)
            if (target->fits[i].curve == NONE)
                fit_line(set, target, i);
        return;
    }
    /* Of rough strands, only a ball's outline is sure enough to be a circle that its points miss. */
    target->is_rough &= !set->is_strict || target->is_closed;
    plate_range whole = {0, target->count};
    if (target->round && target->count > 1 ? fit_circle(set, target, whole) : fit_conic(set, target, whole))
        return;
    target->is_rough &= !set->is_strict;
    if (!target->is_rough)
        fit_even_runs(set, target);
    for (uint32_t i = 0; i < target->count; i++)
        if (target->fits[i].curve == NONE && is_straight(set, target, i))
            fit_line(set, target, i);
    for (uint32_t first = 0, end = 0; first < target->count; first = ++end) {
        while (end < target->count && target->fits[end].curve == NONE)
            end++;
        if (end > first)
            fit_free_curve(set, target, (plate_range){first, end - first});
    }
}
