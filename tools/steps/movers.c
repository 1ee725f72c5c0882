/* What moves in each step, in which order and by which way. That follows from the joints and from what is built, so it
 * holds for steps that an author has written or reordered. */
#include "tools/base/memory.h"
#include "tools/steps/dismantling.h"
#include "tools/steps/stage.h"

#include <stdlib.h>

/* A pin says more than a seat about the copy to which a part belongs, since copies may lie against each other. */
#define PIN_BOND 4
/* Six degrees of draft. */
#define ABREAST_SINE 0.1

typedef struct {
    workshop *shop;
    index_array **copies; /* for each assembly, the bodies of each copy of it */
    uint32_t *times;      /* for each assembly */
    arena *memory;
} progress;

static double bond_with(const workshop *shop, const item *own, const index_array *copy) {
    double bond = 0;
    double nearest = INFINITY;
    for (const uint32_t *other = copy->items; other != END_OF(*copy); other++) {
        for (const uint32_t *member = own->bodies.items; member != END_OF(own->bodies); member++)
            EACH_NEIGHBOUR (shop, *member, n)
                if (n->body == *other)
                    bond = max(joint_at(shop, n)->pin ? PIN_BOND : 1, bond);
        nearest = min(distance(body_at(shop, main_body(own))->centre, body_at(shop, *other)->centre), nearest);
    }
    return bond - nearest / box_diagonal(shop->model.bounds);
}

static uint32_t copy_for(const progress *p, uint32_t assembly, const item *own) {
    uint32_t best = 0;
    double strongest = -INFINITY;
    for (uint32_t i = 0; i < p->times[assembly] && p->times[assembly] > 1; i++) {
        const index_array *copy = &p->copies[assembly][i];
        double bond = copy->count ? bond_with(p->shop, own, copy) : INFINITY;
        best = bond > strongest ? i : best;
        strongest = max(bond, strongest);
    }
    return best;
}

/* A part whose principal is in another step or in none is no spare here. */
static bool is_spare_in(const workshop *shop, const script_step *step, uint32_t index) {
    for (size_t i = 0; i < step->added.count; i++)
        if (step->added.items[i] == shop->stock[index].principal)
            return true;
    return false;
}

/* Each is tagged with the assembly that it is, or NONE. */
static item_array list_items(progress *p, stage *own) {
    const script_step *step = own->step;
    item_array items = {0};
    for (const uint32_t *index = step->added.items; index != END_OF(step->added); index++)
        if (is_spare_in(p->shop, step, *index))
            PUSH(&own->memory, own->spares, *index);
        else
            PUSH(p->memory, items, item_of_body(*index, &own->memory));
    for (const joining *joined = step->joined.items; joined != END_OF(step->joined); joined++) {
        const index_array *copy = &p->copies[joined->assembly][joined->copy];
        item whole = {.tag = joined->assembly};
        APPEND(&own->memory, whole.bodies, copy->items, copy->count);
        if (!whole.bodies.count)
            continue;
        /* The order of the globs must not change the picture. */
        qsort(whole.bodies.items + 1, whole.bodies.count - 1, sizeof(uint32_t), by_index);
        PUSH(p->memory, items, whole);
    }
    return items;
}

/* Returns those of the copy that is drawn, but for a first one. */
static item_array share_out(progress *p, stage *own, item_array items) {
    uint32_t assembly = own->step->assembly;
    index_array *copies = p->copies[assembly];
    APPEND(&own->memory, own->built, copies->items, copies->count);
    item_array drawn = {0};
    for (const item *whole = items.items; whole != END_OF(items); whole++) {
        uint32_t copy = copy_for(p, assembly, whole);
        if (copy > 0) {
            APPEND(&own->memory, own->twins, whole->bodies.items, whole->bodies.count);
        } else if (!copies->count) {
            APPEND(&own->memory, own->first, whole->bodies.items, whole->bodies.count);
            APPEND(&own->memory, own->built, whole->bodies.items, whole->bodies.count);
        } else {
            PUSH(p->memory, drawn, *whole);
        }
        APPEND(p->memory, copies[copy], whole->bodies.items, whole->bodies.count);
    }
    return drawn;
}

static uint32_t mover_with(const stage *own, uint32_t index) {
    for (uint32_t i = 0; i < own->movers.count; i++)
        for (size_t k = 0; k < own->movers.items[i].what.bodies.count; k++)
            if (own->movers.items[i].what.bodies.items[k] == index)
                return i;
    return NONE;
}

/* Whether the two only lie side by side, and so can stand off as far as each other. */
static bool go_abreast(const workshop *shop, uint32_t index, uint32_t other, const mover *made, const mover *earlier) {
    EACH_NEIGHBOUR (shop, index, n)
        if (n->body == other && fabs(dot(joint_at(shop, n)->axis, made->direction)) > ABREAST_SINE)
            return false;
    const body *a = body_at(shop, index);
    const body *b = body_at(shop, other);
    vec3 aside = reject(sub(a->centre, b->centre), made->direction);
    return made->what.in.heading == earlier->what.in.heading &&
           norm(aside) > (length_along(a, unit(aside)) + length_along(b, unit(aside))) / 4;
}

static bool meets_built(const workshop *shop, const stage *own, const item *whole) {
    for (const uint32_t *member = whole->bodies.items; member != END_OF(whole->bodies); member++) {
        const index_array *touching = &shop->stock[*member].touching;
        for (const uint32_t *other = touching->items; other != END_OF(*touching); other++)
            if (own->is_shown[*other] && mover_with(own, *other) == NONE)
                return true;
    }
    return false;
}

static void find_carrier(const workshop *shop, const stage *own, mover *made) {
    bool rides = !meets_built(shop, own, &made->what);
    for (const uint32_t *member = made->what.bodies.items; member != END_OF(made->what.bodies); member++) {
        const index_array *touching = &shop->stock[*member].touching;
        for (const uint32_t *other = touching->items; other != END_OF(*touching); other++) {
            uint32_t earlier = own->is_shown[*other] ? mover_with(own, *other) : NONE;
            if (earlier == NONE || own->movers.items[earlier].tier < made->tier)
                continue;
            if (!rides && go_abreast(shop, *member, *other, made, &own->movers.items[earlier])) {
                made->is_staggered = !own->movers.items[earlier].is_staggered;
                continue;
            }
            made->tier = own->movers.items[earlier].tier + 1;
            made->carrier = rides ? earlier : NONE;
        }
    }
}

uint32_t leading_screw(const workshop *shop, const stage *own, const mover *moved) {
    for (const uint32_t *member = moved->what.bodies.items; member != END_OF(moved->what.bodies); member++)
        EACH_NEIGHBOUR (shop, *member, n) {
            uint32_t screw = is_fastener_in(shop, n) ? mover_with(own, n->body) : NONE;
            if (screw != NONE && role_of(shop, &own->movers.items[screw].what) == ROLE_SCREW)
                return screw;
        }
    return NONE;
}

static int by_first_body(const void *first, const void *second) {
    return by_index(((const item *)first)->bodies.items, ((const item *)second)->bodies.items);
}

static bool is_adrift(const workshop *shop, const item *whole, const bool *present) {
    for (const uint32_t *member = whole->bodies.items; member != END_OF(whole->bodies); member++)
        EACH_NEIGHBOUR (shop, *member, n)
            if (present[n->body])
                return false;
    return true;
}

/* The spare of a part in a copy that is not drawn is not drawn either. */
static void keep_spares_with_principals(const workshop *shop, stage *own) {
    size_t kept = 0;
    for (size_t i = 0; i < own->spares.count; i++) {
        uint32_t spare = own->spares.items[i];
        bool is_of_twin = false;
        for (size_t k = 0; k < own->twins.count; k++)
            is_of_twin |= own->twins.items[k] == shop->stock[spare].principal;
        if (is_of_twin)
            PUSH(&own->memory, own->twin_spares, spare);
        else
            own->spares.items[kept++] = spare;
    }
    own->spares.count = kept;
}

static void stage_movers(progress *p, stage *own) {
    workshop *shop = p->shop;
    item_array items = share_out(p, own, list_items(p, own));
    keep_spares_with_principals(shop, own);
    for (size_t i = 0; i < own->built.count; i++)
        own->is_shown[own->built.items[i]] = true;
    if (items.count)
        qsort(items.items, items.count, sizeof(item), by_first_body);
    arena scratch = tool_arena();
    bench table = make_bench(shop, own->is_shown, &scratch);
    find_order(&table, &items, false);
    arena_free(&scratch);
    for (const item *whole = items.items; whole != END_OF(items); whole++) {
        mover made = {.what = *whole,
                      .assembly = whole->tag,
                      .direction = way_out(shop, whole),
                      .room = room_on_way(shop, whole, own->is_shown),
                      .carrier = NONE,
                      .empty_holes = count_empty_holes(shop, &whole->bodies, own->is_shown).all,
                      .is_adrift = is_adrift(shop, whole, own->is_shown)};
        find_carrier(shop, own, &made);
        PUSH(&own->memory, own->movers, made);
        set_present(own->is_shown, whole, true);
    }
    box3 bounds = box_empty();
    for (uint32_t i = 0; i < shop->bodies.count; i++)
        bounds = own->is_shown[i] ? box_join(bounds, body_at(shop, i)->bounds) : bounds;
    own->size = box_is_empty(bounds) ? 0 : box_diagonal(bounds);
}

void find_movers(staging *staged) {
    arena scratch = tool_arena();
    size_t count = staged->source->assemblies.count;
    progress p = {staged->shop, TAKE_ZEROED(&scratch, index_array *, count), TAKE_ZEROED(&scratch, uint32_t, count),
                  &scratch};
    for (stage *own = staged->stages.items; own != END_OF(staged->stages); own++) {
        uint32_t assembly = own->step->assembly;
        if (!p.copies[assembly]) {
            p.times[assembly] = own->step->times;
            p.copies[assembly] = TAKE_ZEROED(&scratch, index_array, own->step->times);
        }
        stage_movers(&p, own);
    }
    arena_free(&scratch);
}
