/* What goes in together: a part, those like it, and the fasteners that they complete. */
#include "tools/steps/sequence.h"

/* A reader can pick so many kinds of part out of the box at a glance, and one more that fastens them. */
enum { MAIN_KINDS = 3, ALL_KINDS = 4 };
/* So many dowels are a step of their own, and so is one of this share of the size of what goes onto it. */
enum { MANY_DOWELS = 3 };
#define LARGE_DOWEL 0.3
/* Parts are akin if they differ by less than these factors, and go in within 14 degrees of each other. */
#define AKIN_SIZE 1.4
#define AKIN_BULK 1.6
#define IN_LINE_COSINE 0.97
/* No view shows the holes of two fasteners that are further apart than 120 degrees. */
#define OPPOSITE_COSINE (-0.5)
/* In lengths of a screw. */
#define HEMMED_IN 2.5
/* So many leads are tried before the order that is known is simply followed. */
enum { MAX_TRIALS = 12 };

typedef struct {
    sequence *s;
    const workshop *shop;
    size_t start; /* in the order */
    size_t last_start;
    index_array tags; /* scratch */
} bundle;

static const item *first_member(const bundle *b) {
    return b->s->order.items + b->start;
}
static const item *end_of_members(const bundle *b) {
    return b->s->order.items + b->s->placed;
}
static uint32_t kind_of(const bundle *b, const item *own) {
    return body_at(b->shop, main_body(own))->kind;
}
static bool is_member(const bundle *b, uint32_t index) {
    return b->s->is_built[index] && b->s->tags[index] != NONE && b->s->places[b->s->tags[index]] >= b->start;
}
static bool are_in_line(vec3 a, vec3 b) {
    return fabs(dot(a, b)) > IN_LINE_COSINE;
}

static void want(bundle *b, uint32_t tag) {
    for (size_t i = 0; i < b->tags.count; i++)
        if (b->tags.items[i] == tag)
            return;
    PUSH(b->s->memory, b->tags, tag);
}

/* Of its members and of those that are wanted. */
static size_t count_kinds(const bundle *b) {
    uint32_t kinds[ALL_KINDS + 1];
    size_t count = 0;
    size_t members = b->s->placed - b->start;
    for (size_t i = 0; i < members + b->tags.count && count <= ALL_KINDS; i++) {
        size_t at = 0;
        kinds[count] = kind_of(b, i < members ? first_member(b) + i : item_tagged(b->s, b->tags.items[i - members]));
        while (kinds[at] != kinds[count])
            at++;
        count += at == count;
    }
    return count + (b->start == 0);
}

/* Whether one picture can show it with the members. Parts that meet must move along one line, or their trails could not
 * join them; but one that only rides on another may go any way. */
static bool suits_members(const bundle *b, const item *own) {
    const workshop *shop = b->shop;
    bool is_askew = false;
    bool meets_built = false;
    for (const uint32_t *part = own->bodies.items; part != END_OF(own->bodies); part++)
        EACH_NEIGHBOUR (shop, *part, n) {
            if (is_member(b, n->body) && !n->is_mate)
                is_askew |= !are_in_line(way_out(shop, own), way_out(shop, item_tagged(b->s, b->s->tags[n->body])));
            meets_built |= b->s->is_built[n->body] && !is_member(b, n->body) && !n->is_mate;
        }
    bool is_small = role_of(shop, own) >= ROLE_DOWEL || shop->stock[main_body(own)].host != NONE;
    for (const item *other = first_member(b); other != end_of_members(b) && is_small; other++)
        if (role_of(shop, other) == role_of(shop, own) &&
            dot(way_out(shop, own), way_out(shop, other)) < OPPOSITE_COSINE)
            return false;
    return !is_askew || (!meets_built && role_of(shop, own) != ROLE_SCREW);
}

/* Puts in the items that are wanted, all or none. */
static bool admit(bundle *b, size_t most_kinds) {
    sequence *s = b->s;
    size_t count = b->tags.count;
    bool is_empty = s->placed == b->start;
    bool fits = count && (is_empty || count_kinds(b) <= most_kinds) && bring_forward(s, b->tags.items, count);
    for (size_t i = 0; i < count && fits && !is_empty; i++)
        fits = suits_members(b, &s->order.items[s->placed + i]);
    if (fits)
        place_next(s, count);
    b->tags.count = 0;
    return fits;
}

typedef struct {
    size_t built, rings, others; /* the last two are still to come */
    bool has_member;
} host_count;

static host_count count_hosts(const bundle *b, uint32_t fastener) {
    host_count found = {0};
    EACH_NEIGHBOUR (b->shop, fastener, n) {
        if (!is_host(b->shop, fastener, n))
            continue;
        found.built += b->s->is_built[n->body];
        found.has_member |= is_member(b, n->body);
        if (!is_to_come(b->s, n->body))
            continue;
        bool is_ring = role_of(b->shop, item_tagged(b->s, b->s->tags[n->body])) == ROLE_RING;
        (*(is_ring && b->shop->stock[fastener].role == ROLE_SCREW ? &found.rings : &found.others))++;
    }
    uint32_t gripped = b->shop->stock[fastener].gripped;
    if (gripped != NONE && found.built) {
        found.built += b->s->is_built[gripped];
        found.others += is_to_come(b->s, gripped);
    }
    return found;
}

/* Wants a fastener's missing hosts, outward from those that are there, and then the fastener. */
static void want_stack(bundle *b, uint32_t fastener) {
    sequence *s = b->s;
    size_t first = b->tags.count;
    for (size_t before = SIZE_MAX; before != b->tags.count;) {
        before = b->tags.count;
        EACH_NEIGHBOUR (b->shop, fastener, n) {
            if (!is_host(b->shop, fastener, n) || !is_to_come(s, n->body) ||
                !touches_present(b->shop, item_tagged(s, s->tags[n->body]), s->is_built))
                continue;
            want(b, s->tags[n->body]);
            set_present(s->is_built, item_tagged(s, s->tags[n->body]), true);
        }
    }
    for (size_t i = first; i < b->tags.count; i++)
        set_present(s->is_built, item_tagged(s, b->tags.items[i]), false);
    want(b, s->tags[fastener]);
}

/* The body of a lone screw or dowel that is still to come, or NONE. */
static uint32_t fastener_to_come(const bundle *b, uint32_t tag) {
    const item *own = item_tagged(b->s, tag);
    return b->s->places[tag] >= b->s->placed && role_of(b->shop, own) >= ROLE_DOWEL ? main_body(own) : NONE;
}

static bool is_held_otherwise(const bundle *b, uint32_t host) {
    EACH_NEIGHBOUR (b->shop, host, n)
        if (is_fastener_in(b->shop, n) && b->s->is_built[n->body])
            return true;
    return false;
}

/* A screw waits for like ones that go in the same way later, if nothing would fall off meanwhile. */
static bool may_wait(const bundle *b, const item *own) {
    EACH_NEIGHBOUR (b->shop, main_body(own), n)
        if (is_host(b->shop, main_body(own), n) && b->s->tags[n->body] != NONE && !is_held_otherwise(b, n->body))
            return false;
    for (const item *other = end_of_members(b); other != END_OF(b->s->order); other++)
        if (kind_of(b, other) == kind_of(b, own) && other->in.heading == own->in.heading &&
            role_of(b->shop, other) == ROLE_SCREW && count_hosts(b, main_body(other)).others)
            return true;
    return false;
}

static bool has_like_member(const bundle *b, const item *own) {
    for (const item *other = first_member(b); other != end_of_members(b); other++)
        if (kind_of(b, other) == kind_of(b, own))
            return true;
    return false;
}

/* By which the last item went in. */
static vec3 last_way(const bundle *b) {
    return b->s->placed ? way_out(b->shop, end_of_members(b) - 1) : v3(0, 0, 0);
}

typedef enum { OF_MEMBERS, LIKE_MEMBERS, THAT_JOIN, IDLE } fastener_choice;

/* Those whose hosts are all there. An idle one has a single host: it is for a wall, or for a part that the model lacks.
 */
static bool add_some_fasteners(bundle *b, fastener_choice choice, bool same_way_only) {
    size_t before = b->s->placed;
    for (uint32_t tag = 0; tag < b->s->order.count; tag++) {
        uint32_t fastener = fastener_to_come(b, tag);
        host_count hosts = fastener == NONE ? (host_count){0} : count_hosts(b, fastener);
        if (!hosts.built || hosts.others)
            continue;
        const item *own = item_tagged(b->s, tag);
        bool joins = hosts.built + hosts.rings > 1;
        bool is_chosen = choice == OF_MEMBERS     ? joins && hosts.has_member
                         : choice == LIKE_MEMBERS ? has_like_member(b, own)
                                                  : choice == IDLE || (joins && !may_wait(b, own));
        if (!is_chosen || (same_way_only && dot(way_out(b->shop, own), last_way(b)) < IN_LINE_COSINE))
            continue;
        want_stack(b, fastener);
        if (admit(b, ALL_KINDS) && choice >= THAT_JOIN)
            break;
    }
    return b->s->placed > before;
}

/* A step that begins with fasteners goes on from the same side if it can. */
static bool add_fasteners(bundle *b, fastener_choice choice) {
    return (choice >= THAT_JOIN && add_some_fasteners(b, choice, true)) || add_some_fasteners(b, choice, false);
}

/* Those between the item and what is there. */
static void want_dowels(bundle *b, const item *own) {
    for (const uint32_t *part = own->bodies.items; part != END_OF(own->bodies); part++)
        EACH_NEIGHBOUR (b->shop, *part, n)
            if (is_fastener_in(b->shop, n) && is_to_come(b->s, n->body) &&
                role_of(b->shop, item_tagged(b->s, b->s->tags[n->body])) == ROLE_DOWEL && count_hosts(b, n->body).built)
                want(b, b->s->tags[n->body]);
}

/* Only where all the rest can then be slid onto them. */
static void add_like_dowels(bundle *b) {
    for (uint32_t tag = 0; tag < b->s->order.count; tag++) {
        uint32_t dowel = fastener_to_come(b, tag);
        if (dowel == NONE || b->shop->stock[dowel].role != ROLE_DOWEL || !has_like_member(b, item_tagged(b->s, tag)))
            continue;
        want(b, tag);
        admit(b, ALL_KINDS);
    }
}

static bool add_with_dowels(bundle *b, uint32_t tag) {
    want_dowels(b, item_tagged(b->s, tag));
    bool has_dowels = b->tags.count > 0;
    want(b, tag);
    if (admit(b, MAIN_KINDS + has_dowels))
        return true;
    if (has_dowels)
        want(b, tag);
    return admit(b, MAIN_KINDS);
}

static bool are_near(double a, double b, double ratio) {
    return max(a, b) <= ratio * min(a, b);
}

static bool are_akin(const bundle *b, const item *one, const item *other) {
    const body *first = body_at(b->shop, main_body(one));
    const body *second = body_at(b->shop, main_body(other));
    return are_near(first->size, second->size, AKIN_SIZE) && are_near(first->bulk, second->bulk, AKIN_BULK) &&
           role_of(b->shop, one) == role_of(b->shop, other) && one->bodies.count == other->bodies.count;
}

/* All the ranked items of one kind, if the first can go the lead's way. */
static void add_kind(bundle *b, const index_array *ranked, uint32_t kind, size_t body_count) {
    for (const uint32_t *tag = ranked->items; tag != END_OF(*ranked); tag++) {
        const item *own = item_tagged(b->s, *tag);
        if (b->s->places[*tag] >= b->s->placed && kind_of(b, own) == kind && own->bodies.count == body_count)
            add_with_dowels(b, *tag);
    }
}

static size_t count_of_kind(const bundle *b, const index_array *ranked, uint32_t kind) {
    size_t count = 0;
    for (size_t i = 0; i < ranked->count; i++)
        count += kind_of(b, item_tagged(b->s, ranked->items[i])) == kind;
    return count;
}

/* Like parts, and then those that differ little and are as many, as a front and a back rail are. */
static void add_like_parts(bundle *b, const index_array *ranked, uint32_t lead_tag) {
    item lead = *item_tagged(b->s, lead_tag);
    add_kind(b, ranked, kind_of(b, &lead), lead.bodies.count);
    for (const uint32_t *tag = ranked->items; tag != END_OF(*ranked); tag++) {
        item own = *item_tagged(b->s, *tag);
        if (b->s->places[*tag] < b->s->placed || !are_akin(b, &lead, &own) ||
            count_of_kind(b, ranked, kind_of(b, &own)) != count_of_kind(b, ranked, kind_of(b, &lead)))
            continue;
        own.in = find_way(b->s->shop, &own, b->s->is_built, own.in.grade);
        if (own.in.grade != WAY_NONE && dot(way_out(b->shop, &own), way_out(b->shop, &lead)) > IN_LINE_COSINE)
            add_kind(b, ranked, kind_of(b, &own), own.bodies.count);
    }
}

/* Spacers and bearings that follow each other on a shaft. */
static void add_stacked_rings(bundle *b) {
    for (size_t i = b->start; i < b->s->placed; i++) {
        if (role_of(b->shop, &b->s->order.items[i]) != ROLE_RING ||
            b->shop->stock[main_body(&b->s->order.items[i])].host != NONE)
            continue;
        const index_array *touching = &b->shop->stock[main_body(&b->s->order.items[i])].touching;
        for (const uint32_t *other = touching->items; other != END_OF(*touching); other++) {
            if (is_to_come(b->s, *other) && role_of(b->shop, item_tagged(b->s, b->s->tags[*other])) == ROLE_RING)
                want(b, b->s->tags[*other]);
            admit(b, MAIN_KINDS);
        }
    }
}

/* A part that no screw can hold yet comes with the one other part that its screw needs, as two halves of a clamp do. */
static void complete_screws(bundle *b, uint32_t lead) {
    EACH_NEIGHBOUR (b->shop, lead, n)
        if (is_fastener_in(b->shop, n) && (b->s->is_built[n->body] || !count_hosts(b, n->body).others))
            return;
    EACH_NEIGHBOUR (b->shop, lead, n) {
        if (!is_fastener_in(b->shop, n) || !is_to_come(b->s, n->body) ||
            fastener_to_come(b, b->s->tags[n->body]) == NONE)
            continue;
        host_count hosts = count_hosts(b, n->body);
        if (hosts.others == 1 && hosts.built > 1)
            want_stack(b, n->body);
        admit(b, ALL_KINDS);
    }
}

/* Dowels make a step of their own if there is enough to see. Returns whether they do. */
static bool start_with_dowels(bundle *b, uint32_t tag) {
    sequence *s = b->s;
    want_dowels(b, item_tagged(s, tag));
    size_t count = b->tags.count;
    want(b, tag);
    bool can_lead = count && bring_forward(s, b->tags.items, count + 1);
    b->tags.count = 0;
    if (!can_lead)
        return false;
    place_next(s, count);
    add_like_dowels(b);
    return s->placed - b->start >= MANY_DOWELS ||
           body_at(b->shop, main_body(first_member(b)))->size >
               LARGE_DOWEL * body_at(b->shop, main_body(item_tagged(s, tag)))->size;
}

/* Two rails that lie side by side are better begun with than one, with the other threaded through later. */
static void add_twins_of_base(bundle *b, uint32_t lead_tag) {
    sequence *s = b->s;
    item lead = *item_tagged(s, lead_tag);
    const index_array *touching = &b->shop->stock[main_body(&lead)].touching;
    for (const uint32_t *other = touching->items; other != END_OF(*touching) && b->start == 0; other++) {
        if (!is_to_come(s, *other) || body_at(b->shop, *other)->kind != body_at(b->shop, s->base)->kind)
            continue;
        const item *twin = item_tagged(s, s->tags[*other]);
        way in = find_way(s->shop, twin, s->is_built, twin->in.grade);
        if (in.grade != WAY_NONE && in.heading == (lead.in.heading ^ 1))
            want(b, twin->tag);
        admit(b, ALL_KINDS);
    }
}

/* A screw with little room stands off inside its host, and shows only if that is in place and plain. */
static bool has_hemmed_in_screws(const bundle *b) {
    for (uint32_t tag = 0; tag < b->s->order.count; tag++) {
        uint32_t fastener = fastener_to_come(b, tag);
        host_count hosts = fastener == NONE ? (host_count){0} : count_hosts(b, fastener);
        if (hosts.has_member && !hosts.others &&
            room_on_way(b->s->shop, item_tagged(b->s, tag), b->s->is_built) <
                HEMMED_IN * body_at(b->shop, fastener)->size)
            return true;
    }
    return false;
}

static bool start_with_lead(bundle *b, const index_array *ranked, uint32_t tag) {
    if (start_with_dowels(b, tag))
        return true;
    want(b, tag);
    if (!admit(b, ALL_KINDS))
        return b->s->placed > b->start;
    add_twins_of_base(b, tag);
    add_like_parts(b, ranked, tag);
    add_stacked_rings(b);
    add_like_dowels(b);
    complete_screws(b, main_body(item_tagged(b->s, tag)));
    if (!has_hemmed_in_screws(b))
        add_fasteners(b, OF_MEMBERS);
    return true;
}

/* Where nothing better can be done, the order that is known goes on, with all that is like its next item. */
static void follow_order(bundle *b) {
    place_next(b->s, 1);
    for (uint32_t tag = 0; tag < b->s->order.count; tag++) {
        if (b->s->places[tag] >= b->s->placed && has_like_member(b, item_tagged(b->s, tag)))
            want(b, tag);
        admit(b, ALL_KINDS);
    }
    add_fasteners(b, OF_MEMBERS);
}

/* The best of the leads that the last refused one would have shut out, or NONE. */
static uint32_t shut_out_lead(const sequence *s, const index_array *ranked) {
    for (const uint32_t *tag = ranked->items; tag != END_OF(*ranked); tag++)
        for (size_t i = 0; i < s->stuck_count; i++)
            if (s->trial.items[i].tag == *tag)
                return *tag;
    return NONE;
}

/* What has to go in before the best lead takes its turn. */
static bool start_with_any_lead(bundle *b) {
    index_array ranked = rank_leads(b->s, b->last_start);
    for (size_t i = 0; i < ranked.count && i < MAX_TRIALS; i++) {
        if (start_with_lead(b, &ranked, ranked.items[i]))
            return true;
        uint32_t earlier = shut_out_lead(b->s, &ranked);
        if (earlier != NONE && start_with_lead(b, &ranked, earlier))
            return true;
    }
    return false;
}

void fill_step(sequence *s, size_t last_start) {
    bundle b = {.s = s, .shop = s->shop, .start = s->placed, .last_start = last_start};
    if (!add_fasteners(&b, THAT_JOIN) && !start_with_any_lead(&b) && !add_fasteners(&b, IDLE))
        follow_order(&b);
    add_fasteners(&b, LIKE_MEMBERS);
}
