/* The view of each step. The eye is always above the work, as a builder's is; to show an underside, the object is
 * turned over. Each view is scored for each step, and the cheapest run of them is found by dynamic programming. */
#include "system/parallel.h"
#include "tools/base/memory.h"
#include "tools/steps/stage.h"

/* Right, toward the viewer and up, in hundredths. The first is the home view; the last two look under ledges and into
 * pockets. */
static const struct {
    double across, along, height, cost;
} slants[] = {{62, -90, 62, 0}, {90, -62, 62, 0.03}, {72, -90, 36, 0.1}, {50, -72, 110, 0.16}};
enum { SLANTS = COUNT_OF(slants), CORNERS = 4, UPRIGHT_VIEWS = SLANTS * CORNERS, VIEWS = 2 * UPRIGHT_VIEWS };

/* What a view costs, where a new part that is wholly hidden costs 1. A hole that shows only from its far end tells less
 * than one whose mouth is seen. A part must not come up from below, since what it joins would have to hover. */
#define LANDING_COST 1.0
#define LED_LANDING_COST 0.3 /* under the work, which is screwed down onto it */
#define FAR_END_WORTH 0.25
#define ALL_BEHIND_COST 0.35
#define END_ON_COST 1.5
#define FROM_BELOW_COST 0.5
#define UPSIDE_DOWN_COST 0.02
#define NARROW_FOOT_COST 0.12
#define TOPPLING_COST 0.1
/* What is within this share of its height from the bench counts as its foot. */
#define FOOT_HEIGHT 0.05
#define AWAY_FROM_HOME_COST 0.02
/* A trail within 40 degrees of the line of sight is foreshortened, and its part hides its hole. */
#define SHORTEST_SINE 0.64
/* One part that cannot be seen matters, however many can. */
#define WORST_WEIGHT 0.3
/* What a change costs. A reader must find his bearings again, so it has to show a third of something. */
#define CHANGE_COST 0.28
#define CORNER_COST 0.08
#define TURN_OVER_COST 0.52
#define NEEDLESS_TURN_COST 0.3 /* more, in a step whose parts all come from the side */
#define UPSIDE_DOWN_START_COST 0.7
/* A part lines up with a frame within 12 degrees. The model's own axes stay unless far more line up with others. */
#define MODEL_FRAME_BONUS 2.0
#define SQUARE_COSINE 0.978
enum { MAX_JUDGED = 10, MAX_FRAMES = 64 };

typedef struct {
    vec3 from, up;
    double cost;
} viewpoint;

typedef struct {
    vec3 frame[3]; /* right, back and up */
    viewpoint views[VIEWS];
} view_set;

typedef struct {
    staging *staged;
    view_set *sets;         /* for each assembly */
    double (*costs)[VIEWS]; /* for each step */
} chooser;

/* To two decimals, as a style file has it. */
static vec3 rounded(vec3 v) {
    return v3(round(100 * v.x) / 100 + 0.0, round(100 * v.y) / 100 + 0.0, round(100 * v.z) / 100 + 0.0);
}

static vec3 nearest_axis(const body *whole, vec3 direction) {
    vec3 axis = whole->axes[largest_axis(absolute(in_frame(whole->axes, direction)))];
    return scale(axis, copysign(1, dot(axis, direction)));
}

/* The bulk of those bodies whose main axes lie along a frame's. */
static double support_for(const workshop *shop, const index_array *bodies, const vec3 axes[3]) {
    double sum = 0;
    for (const uint32_t *index = bodies->items; index != END_OF(*bodies); index++) {
        const body *whole = body_at(shop, *index);
        int aligned = 0;
        for (int k = 0; k < 3; k++)
            aligned += max_component(absolute(in_frame(axes, whole->axes[is_round(whole) ? 0 : k]))) > SQUARE_COSINE;
        sum += aligned == 3 ? whole->bulk : 0;
    }
    return sum;
}

/* An assembly that is filed askew stands on a side of the part with which most others line up. */
static void find_frame(const workshop *shop, const index_array *bodies, vec3 frame[3]) {
    frame[0] = v3(1, 0, 0);
    frame[2] = axis_vector(shop->model.up);
    frame[1] = cross(frame[2], frame[0]);
    const body *best = NULL;
    double most = MODEL_FRAME_BONUS * support_for(shop, bodies, frame);
    for (size_t i = 0; i < bodies->count && i < MAX_FRAMES; i++) {
        const body *whole = body_at(shop, bodies->items[i]);
        double support = support_for(shop, bodies, whole->axes);
        best = support > 1.01 * most ? whole : best;
        most = max(support, most);
    }
    if (!best)
        return;
    frame[2] = nearest_axis(best, frame[2]);
    frame[0] = nearest_axis(best, unit(reject(fabs(frame[2].x) < 0.9 ? frame[0] : frame[1], frame[2])));
    frame[1] = cross(frame[2], frame[0]);
}

/* `last` is the assembly's last step, which shows all of it. */
static void list_views(const workshop *shop, const stage *last, view_set *set, arena *memory) {
    index_array bodies = {0};
    APPEND(memory, bodies, last->built.items, last->built.count);
    for (const mover *moved = last->movers.items; moved != END_OF(last->movers); moved++)
        APPEND(memory, bodies, moved->what.bodies.items, moved->what.bodies.count);
    const vec3 *frame = set->frame;
    find_frame(shop, &bodies, set->frame);
    for (int i = 0; i < VIEWS; i++) {
        int corner = i / SLANTS % CORNERS;
        vec3 up = scale(frame[2], i < UPRIGHT_VIEWS ? 1 : -1);
        vec3 level = add_scaled(scale(frame[0], slants[i % SLANTS].across * (corner == 1 || corner == 2 ? -1 : 1)),
                                frame[1], slants[i % SLANTS].along * (corner >= 2 ? -1 : 1));
        set->views[i] = (viewpoint){rounded(scale(add_scaled(level, up, slants[i % SLANTS].height), 0.01)), rounded(up),
                                    slants[i % SLANTS].cost + AWAY_FROM_HOME_COST * (corner > 0) +
                                        UPSIDE_DOWN_COST * (i >= UPRIGHT_VIEWS)};
    }
}

/* The style may give either direction, or both. */
static viewpoint view_for(const chooser *c, const stage *own, int index) {
    viewpoint view = c->sets[own->step->assembly].views[index];
    if (norm(own->step->from) > 0)
        view = (viewpoint){own->step->from, axis_vector(c->staged->shop->model.up), 0};
    if (!(norm(own->step->up) > 0))
        return view;
    vec3 up = unit(own->step->up);
    if (!(norm(own->step->from) > 0) && fabs(dot(up, view.up)) < SQUARE_COSINE) {
        vec3 hinge = cross(view.up, up);
        view.from = rounded(rotate(view.from, unit(hinge), atan2(norm(hinge), dot(view.up, up))));
    } else if (!(norm(own->step->from) > 0) && dot(up, view.up) < 0) {
        view.cost = 1e6;
    }
    view.up = own->step->up;
    return view;
}

static double cost_of_mover(const workshop *shop, stage *own, const mover *moved, const viewpoint *view, bool *hiders) {
    for (const mover *earlier = own->movers.items; earlier != END_OF(own->movers); earlier++)
        set_present(hiders, &earlier->what, earlier->stays || (earlier->tier < moved->tier && moved->room < INFINITY));
    sightline look = {shop, own, unit(view->from), hiders};
    if (moved->stays)
        return 0;
    double facing = dot(moved->direction, look.eye);
    double seen = facing > 0 ? share_of_landings_seen(&look, moved, false)
                             : FAR_END_WORTH * share_of_landings_seen(&look, moved, true);
    uint32_t screw = leading_screw(shop, own, moved);
    bool is_below = dot(moved->direction, unit(view->up)) < -0.7;
    bool is_led = is_below && screw != NONE && dot(own->movers.items[screw].direction, look.eye) > 0;
    return share_unseen(&look, &moved->what) + (is_led ? LED_LANDING_COST : LANDING_COST) * (1 - seen) +
           END_ON_COST * max(1 - sqrt(max(1 - facing * facing, 0)) / SHORTEST_SINE, 0) +
           FROM_BELOW_COST * (is_below && !is_led);
}

/* How badly what is built stands on the bench, judged by the boxes round its foot and round all of it. */
static double cost_of_stance(const workshop *shop, const stage *own, const vec3 frame[3]) {
    box3 boxes[2] = {box_empty(), box_empty()};
    for (int pass = 0; pass < 2; pass++)
        for (const uint32_t *index = own->built.items; index != END_OF(own->built); index++) {
            const body *whole = body_at(shop, *index);
            for (const surface_sample *sample = whole->samples.items; sample != END_OF(whole->samples); sample++) {
                vec3 point = in_frame(frame, widen(sample->point));
                if (!pass || point.z <= boxes[0].min.z + FOOT_HEIGHT * box_size(boxes[0]).z)
                    boxes[pass] = box_with(boxes[pass], point);
            }
        }
    double width = norm(lift(flatten(box_size(boxes[0]))));
    if (box_is_empty(boxes[1]) || !(width > 0))
        return 0;
    vec3 middle = box_centre(boxes[0]);
    middle.z = boxes[1].min.z;
    return NARROW_FOOT_COST * (1 - norm(lift(flatten(box_size(boxes[1])))) / width) +
           TOPPLING_COST * !box_holds(boxes[1], middle);
}

/* A screw that has little room is hidden by the new part that hems it in. Otherwise only what is built counts as hiding
 * things, since the new parts can still be moved further out of each other's way.
 */
static void score_stage(void *context, size_t index) {
    const chooser *c = context;
    const workshop *shop = c->staged->shop;
    stage *own = &c->staged->stages.items[index];
    bool *hiders = TAKE_ZEROED(&own->memory, bool, shop->bodies.count);
    for (size_t i = 0; i < own->built.count; i++)
        hiders[own->built.items[i]] = true;
    const vec3 *frame = c->sets[own->step->assembly].frame;
    vec3 turned[3] = {frame[0], frame[1], scale(frame[2], -1)};
    double stances[2] = {cost_of_stance(shop, own, frame), cost_of_stance(shop, own, turned)};
    stances[1] += own->first.count && !own->step->assembly ? UPSIDE_DOWN_START_COST : 0;
    size_t judged = norm(own->step->from) > 0 ? 0 : own->movers.count < MAX_JUDGED ? own->movers.count : MAX_JUDGED;
    for (int k = 0; k < VIEWS; k++) {
        viewpoint view = view_for(c, own, k);
        double sum = 0;
        double worst = 0;
        bool is_all_behind = judged > 0;
        for (size_t i = 0; i < judged; i++) {
            const mover *moved = &own->movers.items[i * own->movers.count / judged];
            double cost = cost_of_mover(shop, own, moved, &view, hiders);
            is_all_behind &= dot(moved->direction, view.from) <= 0;
            sum += cost / (double)judged;
            worst = max(cost, worst);
        }
        c->costs[index][k] =
            view.cost + stances[k >= UPRIGHT_VIEWS] + mix(sum, worst, WORST_WEIGHT) + ALL_BEHIND_COST * is_all_behind;
    }
}

static double cost_of_change(const viewpoint *a, const viewpoint *b) {
    if (distance(a->from, b->from) + distance(a->up, b->up) == 0)
        return 0;
    vec3 up = unit(a->up);
    double swing = 1 - dot(unit(reject(a->from, up)), unit(reject(b->from, up)));
    return dot(up, unit(b->up)) < SQUARE_COSINE ? TURN_OVER_COST : CHANGE_COST + CORNER_COST * swing;
}

static bool has_work_from_above(const stage *own, vec3 up) {
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        if (dot(moved->direction, unit(up)) > 0.5)
            return true;
    return false;
}

/* `steps` are those of one assembly. It had best end in the view in which it is put in, if that is known. */
static void choose_run(chooser *c, const index_array *steps, const stage *next, arena *memory) {
    stage *stages = c->staged->stages.items;
    uint8_t(*before)[VIEWS] = arena_take(memory, steps->count, VIEWS);
    for (size_t i = 1; i < steps->count; i++)
        for (int k = 0; k < VIEWS; k++) {
            viewpoint view = view_for(c, &stages[steps->items[i]], k);
            double least = INFINITY;
            for (int from = 0; from < VIEWS; from++) {
                viewpoint last = view_for(c, &stages[steps->items[i - 1]], from);
                double cost = c->costs[steps->items[i - 1]][from] + cost_of_change(&last, &view) +
                              NEEDLESS_TURN_COST * (is_other_way_up(last.up, view.up) &&
                                                    !has_work_from_above(&stages[steps->items[i]], view.up));
                before[i][k] = cost < least || from == 0 ? (uint8_t)from : before[i][k];
                least = min(cost, least);
            }
            c->costs[steps->items[i]][k] += least;
        }
    uint32_t last = END_OF(*steps)[-1];
    int best = 0;
    for (int k = 0; k < VIEWS; k++) {
        viewpoint view = view_for(c, &stages[last], k);
        c->costs[last][k] += next ? cost_of_change(&view, &(viewpoint){next->from, next->up, 0}) / 2 : 0;
        best = c->costs[last][k] < c->costs[last][best] ? k : best;
    }
    for (size_t i = steps->count; i-- > 0;) {
        viewpoint view = view_for(c, &stages[steps->items[i]], best);
        stages[steps->items[i]].from = view.from;
        stages[steps->items[i]].up = view.up;
        best = i ? before[i][best] : 0;
    }
    for (size_t i = 1; i < steps->count; i++)
        stages[steps->items[i]].is_turned = is_other_way_up(stages[steps->items[i - 1]].up, stages[steps->items[i]].up);
}

static const stage *step_that_joins(const staging *staged, uint32_t assembly) {
    for (const stage *own = staged->stages.items; own != END_OF(staged->stages); own++)
        for (size_t i = 0; i < own->step->joined.count; i++)
            if (own->step->joined.items[i].assembly == assembly)
                return own;
    return NULL;
}

void choose_views(staging *staged) {
    arena scratch = tool_arena();
    chooser c = {.staged = staged, .costs = arena_take(&scratch, staged->stages.count, sizeof(double[VIEWS]))};
    c.sets = TAKE_ZEROED(&scratch, view_set, staged->source->assemblies.count);
    for (const stage *own = END_OF(staged->stages); own != staged->stages.items; own--)
        if (norm(c.sets[own[-1].step->assembly].frame[0]) == 0)
            list_views(staged->shop, own - 1, &c.sets[own[-1].step->assembly], &scratch);
    parallel_for(staged->stages.count, score_stage, &c);
    /* An assembly's last step comes after those of all that is joined to it. */
    bool *is_done = TAKE_ZEROED(&scratch, bool, staged->source->assemblies.count);
    for (size_t last = staged->stages.count; last-- > 0;) {
        uint32_t assembly = staged->stages.items[last].step->assembly;
        index_array steps = {0};
        for (uint32_t i = 0; i <= last && !is_done[assembly]; i++)
            if (staged->stages.items[i].step->assembly == assembly)
                PUSH(&scratch, steps, i);
        if (steps.count)
            choose_run(&c, &steps, step_that_joins(staged, assembly), &scratch);
        is_done[assembly] = true;
    }
    arena_free(&scratch);
}
