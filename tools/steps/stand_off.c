/* How far the new parts of a step stand off: first clear of what they go into, and then until the picture reads. */
#include "tools/assembly/relief.h"
#include "tools/steps/stage.h"

/* The least gap, as a share of the picture: enough for three dashes of a trail. */
#define GAP 0.13
#define SMALL_GAP 0.03
/* A small part stands off by no more than so many times its size, so that an inset can show it with its hole. */
#define SMALL_WIDTHS 0.55
#define MAIN_WIDTHS 1.2
#define STAGGER 0.06
/* A part must also get past the walls of its hole or pocket, which lie within this share of its width. */
#define WALL_MARGIN 0.07
/* What a gap costs, where a wholly hidden part costs 1. A gap as large as the picture halves its scale. */
#define LANDING_COST 0.9
#define COVERING_COST 3.0 /* for a part as large as the picture; a small one hides little */
#define LEAST_COVERING_COST 0.15
#define MOST_COVERING_COST 2.0
#define TRAIL_COST 1.1
#define COVERING_NEW_COST 0.9
#define DISTANCE_COST 0.85
/* A fastener that is more than so many of its lengths from its hole cannot share an inset with it. */
#define NEAR_LENGTHS 3.0
#define FAR_FASTENER_COST 0.4
#define SPARE_GAP 0.35
/* So many of a set of like parts speak for all. */
enum { MAX_JUDGED = 6 };

/* The mover's own frame, turned so that its z is the way out. */
static void frame_of_way(const body *whole, vec3 direction, vec3 axes[3]) {
    int across = largest_axis(scale(absolute(in_frame(whole->axes, direction)), -1));
    axes[0] = unit(reject(whole->axes[across], direction));
    axes[1] = cross(direction, axes[0]);
    axes[2] = direction;
}

static vec3 origin_of(const stage *own, const mover *moved) {
    return moved->carrier == NONE ? v3(0, 0, 0) : own->offsets[main_body(&own->movers.items[moved->carrier].what)];
}

static double height_over(const workshop *shop, const stage *own, uint32_t other, const vec3 axes[3], box3 footprint) {
    box3 rectangle = box_moved(footprint, scale(in_frame(axes, own->offsets[other]), -1));
    return probe_heights(&shop->model, body_at(shop, other), axes, rectangle).to + dot(own->offsets[other], axes[2]);
}

/* How far one body of a mover must go to be past what it touches, and past the earlier movers that go its way. */
static double way_past(const workshop *shop, const stage *own, const mover *moved, uint32_t index,
                       const bool *is_placed) {
    vec3 axes[3];
    frame_of_way(body_at(shop, index), moved->direction, axes);
    box3 box = box_moved(box_in_frame(&shop->model, body_at(shop, index), axes), in_frame(axes, origin_of(own, moved)));
    vec3 margin = scale(box_size(box), WALL_MARGIN);
    box3 footprint = {sub(box.min, margin), add(box.max, margin)};
    if (!(box_size(box).x > 0 && box_size(box).y > 0))
        return 0;
    double top = box.min.z;
    const index_array *touching = &shop->stock[index].touching;
    for (const uint32_t *other = touching->items; other != END_OF(*touching); other++)
        if (is_placed[*other])
            top = max(height_over(shop, own, *other, axes, footprint), top);
    for (const mover *earlier = own->movers.items; earlier != moved; earlier++)
        if (is_placed[main_body(&earlier->what)] && dot(earlier->direction, moved->direction) > 0.5)
            top = max(height_over(shop, own, main_body(&earlier->what), axes, footprint), top);
    return top - box.min.z;
}

static double way_clear(const workshop *shop, const stage *own, const mover *moved, const bool *is_placed) {
    double travel = 0;
    for (size_t i = 0; i < moved->what.bodies.count; i++)
        travel = max(way_past(shop, own, moved, moved->what.bodies.items[i], is_placed), travel);
    return travel;
}

/* The style's part.offset, for a part that goes in alone; else NaN. */
static vec3 offset_by_hand(const workshop *shop, const mover *moved) {
    return moved->assembly == NONE ? style_of_body(shop, main_body(&moved->what)).part_offset : v3(NAN, 0, 0);
}

static void put_at(stage *own, const mover *moved, double travel) {
    travel += STAGGER * own->size * moved->is_staggered;
    double base = 0;
    for (const landing *l = moved->landings.items; l != END_OF(moved->landings); l++)
        base = max(dot(sub(own->offsets[l->other], origin_of(own, moved)), moved->direction), base);
    vec3 offset = is_auto(moved->by_hand.x)
                      ? add_scaled(origin_of(own, moved), moved->direction, min(travel, base + 0.95 * moved->room))
                      : moved->by_hand;
    if (moved->stays)
        offset = v3(0, 0, 0);
    for (size_t i = 0; i < moved->what.bodies.count; i++)
        own->offsets[moved->what.bodies.items[i]] = offset;
}

static bool *only_built(const workshop *shop, stage *own) {
    bool *is_placed = TAKE_ZEROED(&own->memory, bool, shop->bodies.count);
    for (size_t i = 0; i < own->built.count; i++)
        is_placed[own->built.items[i]] = true;
    return is_placed;
}

/* A twin of the first part, which a new part takes on as it takes on the first. */
static bool lies_beside_first(const workshop *shop, const stage *own, const mover *moved) {
    const mover *carrier = moved->carrier == NONE ? NULL : &own->movers.items[moved->carrier];
    return carrier && !carrier->tier && own->first.count && carrier->what.in.heading == (moved->what.in.heading ^ 1) &&
           body_at(shop, main_body(&moved->what))->kind == body_at(shop, own->first.items[0])->kind;
}

void stand_off(const workshop *shop, stage *own) {
    bool *is_placed = only_built(shop, own);
    for (mover *moved = own->movers.items; moved != END_OF(own->movers); moved++) {
        const body *whole = body_at(shop, main_body(&moved->what));
        double widths = role_of(shop, &moved->what) == ROLE_MAIN ? MAIN_WIDTHS : SMALL_WIDTHS;
        moved->by_hand = offset_by_hand(shop, moved);
        moved->stays = is_auto(moved->by_hand.x) && lies_beside_first(shop, own, moved);
        if (norm(moved->by_hand) > 0)
            moved->direction = unit(moved->by_hand);
        moved->gap = clamp(widths * whole->size, SMALL_GAP * own->size, GAP * own->size);
        put_at(own, moved, way_clear(shop, own, moved, is_placed) + moved->gap);
        set_present(is_placed, &moved->what, true);
    }
}

/* Like parts that go the same way keep the same distance, which shows that they belong together. */
static bool are_peers(const workshop *shop, const mover *a, const mover *b) {
    bool are_main = role_of(shop, &a->what) == ROLE_MAIN && role_of(shop, &b->what) == ROLE_MAIN;
    return a->tier == b->tier && (a->room < INFINITY) == (b->room < INFINITY) &&
           dot(a->direction, b->direction) > 0.97 &&
           (are_main || body_at(shop, main_body(&a->what))->kind == body_at(shop, main_body(&b->what))->kind);
}

typedef struct {
    const mover *moved;
    double travel; /* to be clear */
} peer;

typedef struct {
    const workshop *shop;
    stage *own;
    bool *is_placed, *is_new; /* for each body; the second for the movers among those that are placed */
    ARRAY(peer) peers;
} spreader;

static double cost_of_peer(spreader *s, const mover *moved) {
    sightline look = {s->shop, s->own, unit(s->own->from), s->is_placed};
    bool from_behind = dot(moved->direction, look.eye) < 0;
    double cost = LANDING_COST * (1 - share_of_landings_seen(&look, moved, from_behind));
    cost += TRAIL_COST * max(1 - length_of_trail_seen(&look, moved) / moved->gap, 0);
    set_present(s->is_placed, &moved->what, false);
    cost += share_unseen(&look, &moved->what) +
            clamp(COVERING_COST * body_at(s->shop, main_body(&moved->what))->bulk / s->own->size, LEAST_COVERING_COST,
                  MOST_COVERING_COST) *
                share_covering(&look, &moved->what);
    set_present(s->is_placed, &moved->what, true);
    look.hiders = s->is_new;
    return cost + COVERING_NEW_COST * share_covering(&look, &moved->what);
}

static double try_gap(spreader *s, double gap) {
    for (size_t i = 0; i < s->peers.count; i++)
        put_at(s->own, s->peers.items[i].moved, s->peers.items[i].travel + gap);
    size_t judged = s->peers.count < MAX_JUDGED ? s->peers.count : MAX_JUDGED;
    double sum = 0;
    double worst = 0;
    for (size_t i = 0; i < judged; i++) {
        double cost = cost_of_peer(s, s->peers.items[i * s->peers.count / judged].moved);
        sum += cost;
        worst = max(cost, worst);
    }
    return (sum / (double)judged + worst) / 2 + DISTANCE_COST * gap / s->own->size;
}

static void spread_peers(spreader *s, mover *first) {
    static const double extras[] = {-0.04, -0.02, 0, 0.03, 0.065, 0.105, 0.15, 0.2, 0.26, 0.33, 0.42, 0.52};
    stage *own = s->own;
    s->peers.count = 0;
    for (mover *moved = first; moved != END_OF(own->movers); moved++)
        if (!s->is_placed[main_body(&moved->what)] && are_peers(s->shop, first, moved)) {
            PUSH(&own->memory, s->peers, (peer){moved, way_clear(s->shop, own, moved, s->is_placed)});
        }
    for (size_t i = 0; i < s->peers.count; i++)
        set_present(s->is_placed, &s->peers.items[i].moved->what, true);
    bool is_hemmed_in = first->room < INFINITY;
    bool is_fastening = role_of(s->shop, &first->what) >= ROLE_DOWEL;
    double near = NEAR_LENGTHS * body_at(s->shop, main_body(&first->what))->size;
    double best = first->gap;
    double least = INFINITY;
    for (size_t i = is_hemmed_in ? 0 : 2;
         i < COUNT_OF(extras) && least > DISTANCE_COST * (extras[i] + first->gap / own->size); i++) {
        double gap = max(first->gap + extras[i] * own->size, first->gap / 3);
        double cost = try_gap(s, gap) + (is_fastening && gap > near ? FAR_FASTENER_COST : 0);
        best = cost < least ? gap : best;
        least = min(cost, least);
    }
    for (size_t i = 0; i < s->peers.count; i++) {
        put_at(own, s->peers.items[i].moved, s->peers.items[i].travel + best);
        set_present(s->is_new, &s->peers.items[i].moved->what, true);
    }
}

/* Beside the part that it may replace, on the side where it is in the clear sooner. */
static void place_spare(spreader *s, uint32_t index) {
    stage *own = s->own;
    item spare = item_of_body(index, &own->memory);
    vec3 right = unit(cross(own->up, own->from));
    sightline look = {s->shop, own, unit(own->from), s->is_placed};
    double stride = (1 + SPARE_GAP) * length_along(body_at(s->shop, index), right);
    for (int i = 0; i < 24; i++) {
        int turn = i / 2;
        own->offsets[index] = add_scaled(own->offsets[s->shop->stock[index].principal], right,
                                         (i % 2 ? -1 : 1) * stride * (1 + turn / 3.0));
        if (share_unseen(&look, &spare) + share_covering(&look, &spare) == 0)
            break;
    }
    s->is_placed[index] = true;
}

void spread_for_view(const workshop *shop, stage *own) {
    spreader s = {.shop = shop,
                  .own = own,
                  .is_placed = only_built(shop, own),
                  .is_new = TAKE_ZEROED(&own->memory, bool, shop->bodies.count)};
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        set_present(s.is_placed, &moved->what, moved->stays);
    for (uint32_t tier = 0; tier < own->movers.count; tier++)
        for (mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
            if (moved->tier == tier && !s.is_placed[main_body(&moved->what)])
                spread_peers(&s, moved);
    for (size_t i = 0; i < own->spares.count; i++)
        place_spare(&s, own->spares.items[i]);
}
