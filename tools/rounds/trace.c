/* Follows a rounding: along a whole blend in one go, and elsewhere from profile to profile. Each such step goes
 * straight on until the normal has turned a little, so steps are long on a straight edge and short round a hole. */
#include "tools/rounds/stages.h"

/* Half a step of a usual tessellation. Longer steps cut corners, and shorter ones only cost time. */
#define STEP_TURN RADIANS(7)
/* In widths of the rounding, and as a share of the shell: the longest step, and the shortest that is tried again. */
#define LONGEST_STEP 4.0
#define LONGEST_SHARE 0.03
#define SHORTEST_STEP 0.2
/* A line goes on down to this turn, a good way below that at which it starts, so that it does not come in dashes. */
#define FADED_TURN RADIANS(13)
/* A concave one stops at this share of its deepest turn. Where a step fades out, its two lines would make a sliver. */
#define FADED_SHARE 0.6
/* A surface that curves along the line by this share of its curvature across is a corner. The outside of a rounded boss
 * stays below 0.5, and a ball has 1. */
#define CORNER_SHARE 0.65
/* From one profile to the next: how far the middle may move aside, in widths; and how much the turn and width may
 * change. Beyond these it is another rounding. Tighter limits break the lines of coarse meshes. */
#define MAX_SIDESTEP 0.3
#define MAX_TURN_CHANGE RADIANS(18)
#define MAX_WIDTH_RATIO 1.8
#define MIN_HEADING_COSINE 0.8
/* A profile that gains this much has taken in a second rounding. */
#define MIN_RUN_ON RADIANS(40)
/* A profile that a crease cuts may lose this much of its turn. More would bend the line where it runs into a mitre. */
#define MAX_CUT_LOSS RADIANS(6)
/* The middle part of a profile, as a share of its width on each side, that counts as having the line. */
#define MARKED_SHARE 0.2
/* A line that comes onto a blend beside its middle takes this many times as far to reach it. */
#define EASING 4.0
/* In widths: a shorter line, with no blend to follow, is dropped. A short hollow is hardly missed, and mostly lies in a
 * corner patch, but one of so many pixels is kept if it is at least as long as it is wide. */
#define SHORTEST_RIDGE 0.5
#define SHORTEST_HOLLOW 2.0
#define HOLLOW_PIXELS 20.0
/* A line that meets its own marks of so many steps before has gone round. */
enum { LOOP_STEPS = 24, MAX_WALK = 4000, MAX_STEPS = 20000 };

typedef struct {
    round_finder *finder;
    traced_line line;
    profile last;
    vec3 heading;
    double deepest_turn;
    double whole_turn; /* of the latest profile that was not cut short */
    double turns, widths, travelled, cut_length;
    bool is_at_edge;
    line_stop stops[2];
    uint32_t first_step, pass_step; /* of the line, and of its present direction */
    sample_array walked;
    index_array claimed; /* triangles that had no mark before */
} tracer;

static void add_point(tracer *t, surface_point at, const profile *from, const profile *to, double share) {
    traced_point made = {.point = {.at = at.at,
                                   .width = mix(from->width, to->width, share),
                                   .triangle = at.triangle,
                                   .is_concave = from->turn < 0},
                         .normal = at.normal};
    for (int k = 0; k < 2; k++)
        made.point.sides[k] = unit(lerp(from->sides[k], to->sides[k], share));
    PUSH(&t->finder->scratch, t->line.points, made);
}

static bool is_taken(const tracer *t, const surface_point *at) {
    uint32_t mark = t->finder->marks[at->triangle];
    if (!has_line_along(t->finder, at, t->heading))
        return false;
    if (mark >= t->pass_step)
        return mark + LOOP_STEPS < t->finder->step;
    return mark < t->first_step || mark > t->first_step + LOOP_STEPS;
}

/* Fills `walked` up to a length or a turn of the normal. False if a crease or another line comes first. */
static bool walk_ahead(tracer *t, double length) {
    surface_walk walk = start_walk(t->finder, t->last.middle, t->heading);
    double tilt = 0;
    t->walked.count = 0;
    PUSH(&t->finder->scratch, t->walked, walk.here);
    for (walk_sample before = walk.here; t->walked.count < MAX_WALK && take_step(&walk); before = walk.here) {
        double next_tilt = distance(walk.here.point.normal, walk.upward);
        double share =
            min(next_tilt > STEP_TURN ? (STEP_TURN - tilt) / (next_tilt - tilt) : 2,
                walk.here.length > length ? (length - before.length) / (walk.here.length - before.length) : 2);
        PUSH(&t->finder->scratch, t->walked, share <= 1 ? between_samples(&before, &walk.here, share) : walk.here);
        if (share <= 1 || is_taken(t, &walk.here.point))
            return share <= 1;
        tilt = next_tilt;
    }
    return false;
}

static vec3 heading_of(const profile *cut, vec3 roughly) {
    vec3 along = unit(reject(cross(cut->ends[0], cut->ends[1]), cut->middle.normal));
    return scale(along, copysign(1, dot(along, roughly)));
}

static bool follows_on(const tracer *t, const walk_sample *end, const profile *next) {
    const profile *last = &t->last;
    return fabs(next->turn) > max(FADED_TURN, -FADED_SHARE * t->deepest_turn) &&
           fabs(next->turn - last->turn) < MAX_TURN_CHANGE &&
           !(next->is_cut_short && fabs(next->turn) < t->whole_turn - MAX_CUT_LOSS) &&
           max(next->width / last->width, last->width / next->width) < MAX_WIDTH_RATIO &&
           distance(next->middle.at, end->point.at) < MAX_SIDESTEP * last->width &&
           dot(sub(next->middle.at, last->middle.at), t->heading) > end->length / 2 &&
           dot(heading_of(next, t->heading), t->heading) > MIN_HEADING_COSINE;
}

static bool find_next(tracer *t, profile *next) {
    const walk_sample *end = &t->walked.items[t->walked.count - 1];
    double curvature = t->last.turn / t->last.width;
    bool is_corner = end->turn / curvature > CORNER_SHARE * end->length;
    /* The profile's first end stays on the same side of the line. */
    vec3 across = cross(t->heading, end->point.normal);
    across = scale(across, copysign(1, dot(across, sub(t->last.ends[1], t->last.ends[0])) * curvature));
    if (is_corner || (t->finder->marks[end->point.triangle] < t->first_step && is_taken(t, &end->point)))
        return false;
    if (measure_profile(t->finder, end->point, across, curvature, NULL, next) && follows_on(t, end, next))
        return true;
    /* Where the flat on one side dwindles, the profile runs on over the next rounding, and is held to its old end. */
    vec3 limits[2] = {{0, 0, 0}, {0, 0, 0}};
    int far = dot(next->ends[1], t->last.ends[1]) < dot(next->ends[0], t->last.ends[0]);
    limits[far] = t->last.ends[far];
    return !t->line.is_organic && fabs(next->turn) > fabs(t->last.turn) + MIN_RUN_ON &&
           measure_profile(t->finder, end->point, across, curvature, limits, next) && follows_on(t, end, next);
}

/* A triangle keeps the step that first reached it in this direction, so that even a tight loop is noticed. */
static void mark(tracer *t, uint32_t triangle) {
    if (t->finder->marks[triangle] == 0)
        PUSH(&t->finder->scratch, t->claimed, triangle);
    if (t->finder->marks[triangle] < t->pass_step || t->finder->marks[triangle] == 0)
        t->finder->marks[triangle] = t->finder->step;
}

static void mark_profile(tracer *t, const profile *cut) {
    const round_finder *finder = t->finder;
    for (int half = 0; half < 2; half++)
        for (size_t i = 0; i < cut->counts[half]; i++) {
            const surface_point *at = &finder->halves[half].items[i].point;
            if (distance(at->at, cut->middle.at) < MARKED_SHARE * cut->width)
                mark(t, at->triangle);
        }
    mark(t, cut->middle.triangle);
}

static void move_on(tracer *t, const profile *next, double length, vec3 heading) {
    t->travelled += length;
    t->cut_length += next->is_cut_short * length;
    t->turns += fabs(next->turn) * length;
    t->widths += next->width * length;
    t->heading = heading_of(next, heading);
    t->whole_turn = next->is_cut_short ? t->whole_turn : fabs(next->turn);
    t->deepest_turn = min(next->turn, t->deepest_turn);
    t->last = *next;
}

/* The walk is sheared sideways to end on the next profile's middle. */
static void accept_step(tracer *t, const profile *next) {
    const walk_sample *end = &t->walked.items[t->walked.count - 1];
    vec3 aside = sub(next->middle.at, end->point.at);
    next_step(t->finder, t->heading);
    for (const walk_sample *sample = t->walked.items; sample < end; sample++) {
        surface_point at = sample->point;
        at.at = add_scaled(at.at, aside, sample->length / end->length);
        mark(t, at.triangle);
        if (sample->length > 0)
            add_point(t, at, &t->last, next, sample->length / end->length);
    }
    add_point(t, next->middle, next, next, 0);
    mark_profile(t, next);
    if (t->travelled > 0)
        note_profile(t->finder, next, max(end->length, next->width));
    move_on(t, next, end->length, t->heading);
}

/* With its first end on the same side of the line as that of the last profile. */
static profile next_on_blend(const tracer *t, const blend_face *face, surface_point at, vec3 heading) {
    profile cut = blend_profile(face, at);
    if (dot(cross(cut.ends[0], cut.ends[1]), heading) * dot(cross(t->last.ends[0], t->last.ends[1]), t->heading) > 0)
        return cut;
    profile turned = cut;
    for (int k = 0; k < 2; k++) {
        turned.ends[k] = cut.ends[!k];
        turned.sides[k] = cut.sides[!k];
    }
    return turned;
}

static void add_exact_point(tracer *t, const blend_face *face, const profile *cut, vec3 beside) {
    add_point(t, (surface_point){blend_middle(face, beside), cut->middle.normal, cut->middle.triangle}, cut, cut, 0);
    t->line.points.items[t->line.points.count - 1].is_exact = t->line.has_exact_points = true;
}

/* Follows a blend's middle line from a point on it until that leaves the face, or comes to where it has been. */
static void cross_blend(tracer *t, const blend_face *face, surface_walk walk, double easing) {
    uint8_t *visits = t->finder->visits;
    for (walk_sample before = walk.here; follow_blend(&walk, face); before = walk.here) {
        next_step(t->finder, walk.ahead);
        mark(t, before.point.triangle);
        visits[before.point.triangle] |= FOLLOWED_EXACTLY;
        profile next = next_on_blend(t, face, walk.here.point, walk.ahead);
        t->is_at_edge = walk.is_blocked;
        bool is_last =
            visits[next.middle.triangle] & FOLLOWED_EXACTLY || whole_blend(t->finder, next.middle.triangle) != face;
        if (easing > 0 && before.length <= easing && easing < walk.here.length) {
            surface_point eased =
                between_samples(&before, &walk.here, (easing - before.length) / (walk.here.length - before.length))
                    .point;
            profile first = next_on_blend(t, face, eased, walk.ahead);
            add_exact_point(t, face, &first, eased.at);
        }
        if (walk.here.length > easing || is_last)
            add_exact_point(t, face, &next, walk.here.point.at);
        move_on(t, &next, walk.here.length - before.length, walk.ahead);
        if (is_last)
            return;
    }
}

typedef enum { GLIDED, MUST_STEP, MUST_STOP } glide_result;

/* A line glides if it is on a whole blend, near its middle and heading along it. It stops on one that runs another way
 * or has a line already, and on a ball. */
static glide_result glide(tracer *t, const profile *seed, int end) {
    const blend_face *face = whole_blend(t->finder, t->last.middle.triangle);
    if (!face)
        return t->finder->faces->list.items[face_at(t->finder, t->last.middle.triangle)].kind == FACE_SPHERE
                   ? MUST_STOP
                   : MUST_STEP;
    uint32_t step = t->finder->step;
    profile cut = blend_profile(face, t->last.middle);
    vec3 heading = heading_of(&cut, t->heading);
    if (face->turn * t->last.turn < 0 || dot(heading, t->heading) < MIN_HEADING_COSINE)
        return MUST_STOP;
    if (!find_blend_middle(t->finder, face, MAX_SIDESTEP * max(cut.width, t->last.width), &cut.middle))
        return MUST_STEP;
    if (step > t->pass_step && t->finder->visits[cut.middle.triangle] & FOLLOWED_EXACTLY) {
        t->line.is_closed = end == 0 && cut.middle.triangle == seed->middle.triangle &&
                            dot(sub(seed->middle.at, cut.middle.at), heading) > 0;
        bool has_just_left = t->finder->marks[cut.middle.triangle] + 1 >= step;
        return has_just_left || t->line.is_closed ? MUST_STEP : MUST_STOP;
    }
    vec3 aside = sub(blend_middle(face, cut.middle.at), t->line.points.items[t->line.points.count - 1].point.at);
    cross_blend(t, face, start_walk(t->finder, cut.middle, heading),
                step > t->pass_step ? max(EASING * norm(aside), cut.width / 100) : 0);
    return t->finder->step > step ? GLIDED : MUST_STEP;
}

static bool has_come_round(const tracer *t, const profile *seed) {
    vec3 end = t->walked.items[t->walked.count - 1].point.at;
    return t->finder->step > t->pass_step + LOOP_STEPS / 2 &&
           dot(t->last.middle.normal, seed->middle.normal) > MIN_HEADING_COSINE &&
           distance_to_segment(seed->middle.at, t->last.middle.at, end) < MAX_SIDESTEP * seed->width;
}

static void follow(tracer *t, const profile *seed, vec3 heading, int end) {
    const features *found = t->finder->found;
    double longest =
        max(LONGEST_STEP * seed->width, LONGEST_SHARE * shell_size(found, found->mesh->shells[seed->middle.triangle]));
    t->last = *seed;
    t->heading = heading;
    t->whole_turn = fabs(seed->turn);
    t->deepest_turn = min(seed->turn, t->deepest_turn);
    t->pass_step = next_step(t->finder, heading);
    t->is_at_edge = false;
    for (double length = seed->width; t->finder->step - t->pass_step < MAX_STEPS && !t->is_at_edge;) {
        glide_result result = glide(t, seed, end);
        if (result == MUST_STOP)
            break;
        if (result == GLIDED) {
            length = t->last.width / 2;
            continue;
        }
        profile next;
        bool is_free = walk_ahead(t, length);
        double walked = t->walked.items[t->walked.count - 1].length;
        t->line.is_closed |= end == 0 && has_come_round(t, seed);
        if (t->line.is_closed) {
            traced_point first = t->line.points.items[0];
            PUSH(&t->finder->scratch, t->line.points, first);
            break;
        }
        if (is_free && walked > 0 && find_next(t, &next)) {
            accept_step(t, &next);
            length = min(2 * length, longest);
        } else if (walked > SHORTEST_STEP * t->last.width) {
            length = walked / 2;
        } else {
            break;
        }
    }
    t->stops[end] = (line_stop){t->last.middle.at, scale(t->heading, !t->line.is_closed), t->last.width};
    t->line.ends[end] = t->line.is_closed ? END_JOINED : t->is_at_edge ? END_AT_EDGE : END_LOOSE;
}

void reverse_line(traced_line *line) {
    traced_point *points = line->points.items;
    for (size_t i = 0, k = line->points.count - 1; i < k; i++, k--) {
        traced_point first = points[i];
        points[i] = points[k];
        points[k] = first;
    }
}

traced_line trace_line(round_finder *finder, const profile *seed) {
    vec3 heading = heading_of(seed, v3(0.53, 0.61, 0.59));
    tracer t = {.finder = finder, .first_step = next_step(finder, heading)};
    t.line.is_organic = finder->is_organic[finder->found->mesh->shells[seed->middle.triangle]];
    const blend_face *face = whole_blend(finder, seed->middle.triangle);
    t.line.is_plain = seed->is_plain;
    mark_profile(&t, seed);
    if (face)
        add_exact_point(&t, face, seed, seed->middle.at);
    else
        add_point(&t, seed->middle, seed, seed, 0);
    follow(&t, seed, heading, 0);
    reverse_line(&t.line);
    t.line.ends[1] = END_JOINED;
    if (!t.line.is_closed)
        follow(&t, seed, scale(heading, -1), 1);
    APPEND(&finder->scratch, finder->stops, t.stops, 2);
    t.line.is_cut_short = t.travelled > 0 ? t.cut_length > t.travelled / 2 : seed->is_cut_short;
    t.line.turn = t.travelled > 0 ? t.turns / t.travelled : fabs(seed->turn);
    t.line.width = t.travelled > 0 ? t.widths / t.travelled : seed->width;
    double shortest = seed->turn < 0 && !t.line.is_organic
                          ? clamp(HOLLOW_PIXELS * finder->pixel / t.line.width, 1, SHORTEST_HOLLOW)
                          : SHORTEST_RIDGE;
    /* So short a line is mostly in a corner, whose triangles on a coarse mesh are also those of its edges. */
    if (!t.line.has_exact_points && t.travelled < shortest * t.line.width) {
        t.line.points.count = 0;
        for (size_t i = 0; i < t.claimed.count; i++)
            finder->marks[t.claimed.items[i]] = 0;
    }
    arena_release(&finder->scratch, t.claimed.items);
    arena_release(&finder->scratch, t.walked.items);
    return t.line;
}
