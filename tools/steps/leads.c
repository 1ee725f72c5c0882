/* Which part should come next, of those that could. After Agrawala and others, "Designing Effective Step-By-Step
 * Assembly Instructions" (2003): significant parts first, and work goes on where it left off. */
#include "format/base/sort.h"
#include "tools/steps/sequence.h"

/* What a part scores, where having all its neighbours there scores 1. To be pinned counts most, since a part that is
 * merely laid on falls off when the object is turned; and a lid should wait for what it lies on. */
#define PINNED_WEIGHT 1.0
#define CONTINUING_WEIGHT 0.45
#define SIZE_WEIGHT 0.5
#define SAME_WAY_WEIGHT 0.5
#define UNSUPPORTED_COST 0.7
#define COVERING_COST 0.6
#define ADRIFT_COST 4
#define FITTING_WEIGHT 4
#define UPWARD_COSINE 0.9
#define SAME_WAY_COSINE 0.95

typedef struct {
    double neighbours, there;
    bool is_pinned, continues, is_unsupported;
} standing;

static void weigh_neighbour(const sequence *s, uint32_t own, const neighbour *n, size_t last_start, standing *found) {
    const workshop *shop = s->shop;
    const joint *j = joint_at(shop, n);
    bool is_there = s->is_built[n->body];
    if (!is_there && (!is_to_come(s, n->body) || s->tags[n->body] == s->tags[own]))
        return;
    found->is_pinned |= is_there && j->kind != JOINT_SEAT && (!n->is_mate || n->is_located);
    found->continues |= is_there && shop->stock[n->body].host == NONE && s->tags[n->body] != NONE &&
                        s->places[s->tags[n->body]] >= last_start;
    if (shop->stock[n->body].role != ROLE_MAIN)
        return;
    found->neighbours++;
    found->there += is_there;
    vec3 leaving = heading_vector(&shop->graph, leaving_heading(j, own));
    found->is_unsupported |= !is_there && j->kind == JOINT_SEAT && component(leaving, shop->model.up) > UPWARD_COSINE;
}

/* Whether a smaller part that could go in now lies against this one, which would then hide it or be in its way. */
static bool covers_something(const sequence *s, const item *own) {
    const workshop *shop = s->shop;
    EACH_NEIGHBOUR (shop, main_body(own), n) {
        if (!is_to_come(s, n->body) || s->tags[n->body] == own->tag || joint_at(shop, n)->kind != JOINT_SEAT)
            continue;
        const item *other = item_tagged(s, s->tags[n->body]);
        if (role_of(shop, other) == ROLE_MAIN && touches_present(shop, other, s->is_built) &&
            body_at(shop, n->body)->bulk < 0.9 * body_at(shop, main_body(own))->bulk &&
            dot(heading_vector(&shop->graph, leaving_heading(joint_at(shop, n), main_body(own))), way_out(shop, own)) >
                UPWARD_COSINE)
            return true;
    }
    return false;
}

/* A part is worked on from the side of its screws, if it has any. */
static bool is_worked_from(const sequence *s, const item *own, vec3 side) {
    bool has_screws = false;
    EACH_NEIGHBOUR (s->shop, main_body(own), n) {
        if (!is_fastener_in(s->shop, n) || s->shop->stock[n->body].role != ROLE_SCREW || s->tags[n->body] == own->tag)
            continue;
        if (dot(joint_at(s->shop, n)->axis, side) > SAME_WAY_COSINE)
            return true;
        has_screws = true;
    }
    return !has_screws && dot(way_out(s->shop, own), side) > SAME_WAY_COSINE;
}

static bool is_adrift(const sequence *s, const item *own) {
    return s->shop->stock[main_body(own)].island != s->shop->stock[s->base].island;
}

static double score_lead(const sequence *s, const item *own, size_t last_start, double largest) {
    const workshop *shop = s->shop;
    standing found = {0};
    for (const uint32_t *member = own->bodies.items; member != END_OF(own->bodies); member++)
        EACH_NEIGHBOUR (shop, *member, n)
            weigh_neighbour(s, *member, n, last_start, &found);
    bool is_same_way = s->placed && is_worked_from(s, own, way_out(shop, &s->order.items[s->placed - 1]));
    uint32_t host = shop->stock[main_body(own)].host;
    return (found.neighbours > 0 ? found.there / found.neighbours : 1) + PINNED_WEIGHT * found.is_pinned +
           CONTINUING_WEIGHT * found.continues + SIZE_WEIGHT * body_at(shop, main_body(own))->bulk / largest +
           SAME_WAY_WEIGHT * is_same_way - UNSUPPORTED_COST * found.is_unsupported - ADRIFT_COST * is_adrift(s, own) -
           COVERING_COST * covers_something(s, own) + FITTING_WEIGHT * (host != NONE && s->is_built[host]);
}

/* A washer or a loose nut comes with its screw. */
static bool waits_for_screw(const sequence *s, const item *own) {
    if (role_of(s->shop, own) != ROLE_RING || s->shop->stock[main_body(own)].host != NONE)
        return false;
    EACH_NEIGHBOUR (s->shop, main_body(own), n)
        if (is_fastener_in(s->shop, n) && s->shop->stock[n->body].role == ROLE_SCREW)
            return true;
    return false;
}

index_array rank_leads(sequence *s, size_t last_start) {
    const workshop *shop = s->shop;
    double largest = 1e-100;
    for (size_t i = s->placed; i < s->order.count; i++)
        largest = max(body_at(shop, main_body(&s->order.items[i]))->bulk, largest);
    uint64_t *keys = TAKE(s->memory, uint64_t, 2 * s->order.count);
    size_t count = 0;
    for (uint32_t tag = 0; tag < s->order.count; tag++) {
        const item *own = item_tagged(s, tag);
        if (s->places[tag] < s->placed || role_of(shop, own) >= ROLE_DOWEL || waits_for_screw(s, own) ||
            !touches_present(shop, own, s->is_built))
            continue;
        /* Coarse, so that a slight change of size does not change the order. */
        keys[count++] = sort_key(rank_of(-round(10 * score_lead(s, own, last_start, largest)) + 0.0), tag);
    }
    sort_keys(keys, keys + count, count, 32);
    index_array ranked = {0};
    for (size_t i = 0; i < count; i++)
        PUSH(s->memory, ranked, (uint32_t)keys[i]);
    arena_release(s->memory, keys);
    return ranked;
}
