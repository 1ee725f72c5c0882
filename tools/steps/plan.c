/* Plans each assembly step by step, with its sub-assemblies just before the step that needs them. */
#include "tools/base/memory.h"
#include "tools/steps/script.h"
#include "tools/steps/sequence.h"

#include <string.h>

/* What the object stands on counts as so much larger, since people build from the ground up. */
#define FOOT_BONUS 1.35
#define FOOT_HEIGHT 0.02
/* A part must be so much larger than an earlier one to take its place, or a slight change would swap left and right. */
#define CLEARLY_LARGER 1.04

/* Like sub-assemblies differ by less than this in the sum of their parts' distances, in sizes of the first part. */
#define SAME_SPREAD 0.01

/* A sub-assembly that is planned. Its steps include those of any within it. */
typedef struct {
    uint32_t assembly;
    size_t first_step, step_count;
    double spread;
} finished;

typedef struct {
    workshop *shop;
    script *made;
    ARRAY(finished) done;
} planner;

static uint32_t choose_base(const workshop *shop, const index_array *bodies) {
    const scene *model = &shop->model;
    uint32_t best = NONE;
    double best_size = 0;
    for (const uint32_t *own = bodies->items; own != END_OF(*bodies); own++) {
        const body *whole = body_at(shop, *own);
        bool is_foot = component(sub(whole->bounds.min, model->bounds.min), model->up) <
                       FOOT_HEIGHT * component(box_size(model->bounds), model->up);
        double size = whole->bulk * (is_foot ? FOOT_BONUS : 1) / (1 + shop->stock[*own].role);
        if (best == NONE || size > CLEARLY_LARGER * best_size) {
            best = *own;
            best_size = size;
        }
    }
    return best;
}

static script_step empty_step(uint32_t assembly) {
    return (script_step){.assembly = assembly, .times = 1, .from.x = NAN, .up.x = NAN};
}

static bool have_like_bodies(const workshop *shop, const script_step *a, const script_step *b) {
    size_t count = b->added.count;
    if (a->joined.count || b->joined.count || a->added.count != a->times * count)
        return false;
    for (size_t i = 0; i < count; i++) {
        size_t balance = 0;
        uint32_t kind = body_at(shop, b->added.items[i])->kind;
        for (size_t k = 0; k < a->added.count; k++)
            balance += body_at(shop, a->added.items[k])->kind == kind;
        for (size_t k = 0; k < count; k++)
            balance -= body_at(shop, b->added.items[k])->kind == kind ? a->times : 0;
        if (balance)
            return false;
    }
    return true;
}

/* The sum of the distances from its first body to the others tells like parts in other places apart. */
static double spread_of(const workshop *shop, const item *whole) {
    double sum = 0;
    for (size_t i = 0; i < whole->bodies.count; i++)
        sum += distance(body_at(shop, whole->bodies.items[i])->centre, body_at(shop, main_body(whole))->centre);
    return sum / body_at(shop, main_body(whole))->size;
}

/* Merges the last steps, from `second` on, into those of an earlier sub-assembly, if they do the same. */
static bool merge_twin(planner *p, const finished *earlier, size_t second) {
    script_step *steps = p->made->steps.items;
    if (p->made->steps.count - second != earlier->step_count)
        return false;
    for (size_t i = 0; i < earlier->step_count; i++)
        if (!have_like_bodies(p->shop, &steps[earlier->first_step + i], &steps[second + i]))
            return false;
    for (size_t i = 0; i < earlier->step_count; i++) {
        script_step *own = &steps[earlier->first_step + i];
        size_t count = own->added.count;
        APPEND(&p->shop->memory, own->added, steps[second + i].added.items, steps[second + i].added.count);
        if (i == 0) {
            own->added.items[count] = own->added.items[own->times];
            own->added.items[own->times] = steps[second].added.items[0];
        }
        own->times++;
    }
    p->made->steps.count = second;
    p->made->assemblies.count--;
    return true;
}

static void plan_steps_of(planner *p, uint32_t base, const index_array *bodies, bool is_named);

/* Until all are planned, the copy is named by its first body. */
static joining plan_sub_assembly(planner *p, const item *whole) {
    finished own = {(uint32_t)p->made->assemblies.count, p->made->steps.count, 0, spread_of(p->shop, whole)};
    plan_steps_of(p, main_body(whole), &whole->bodies, false);
    for (const finished *earlier = p->done.items; earlier != END_OF(p->done); earlier++)
        if (fabs(earlier->spread - own.spread) < SAME_SPREAD && merge_twin(p, earlier, own.first_step))
            return (joining){earlier->assembly, main_body(whole)};
    own.step_count = p->made->steps.count - own.first_step;
    PUSH(&p->shop->memory, p->done, own);
    return (joining){own.assembly, main_body(whole)};
}

static void number_copies(planner *p) {
    script_step *steps = p->made->steps.items;
    for (const finished *own = p->done.items; own != END_OF(p->done); own++) {
        script_step *first = &steps[own->first_step];
        while (first->assembly != own->assembly)
            first++;
        sort_first_bodies(first);
        for (script_step *step = first; step != END_OF(p->made->steps); step++)
            for (joining *j = step->joined.items; j != END_OF(step->joined); j++) {
                uint32_t rank = 0;
                while (j->assembly == own->assembly && first->added.items[rank] != j->copy)
                    rank++;
                j->copy = j->assembly == own->assembly ? rank : j->copy;
            }
    }
}

static void plan_steps_of(planner *p, uint32_t base, const index_array *bodies, bool is_named) {
    workshop *shop = p->shop;
    script *made = p->made;
    arena scratch = tool_arena();
    uint32_t assembly = (uint32_t)made->assemblies.count;
    PUSH(&shop->memory, made->assemblies, "");
    index_array others = {0};
    for (const uint32_t *own = bodies->items; own != END_OF(*bodies); own++)
        if (*own != base)
            PUSH(&scratch, others, *own);
    sequence s = begin_sequence(shop, base, &others, &scratch);
    for (size_t start = 0; s.placed < s.order.count;) {
        size_t last_start = start;
        start = s.placed;
        fill_step(&s, last_start);
        script_step step = empty_step(assembly);
        if (start == 0)
            PUSH(&shop->memory, step.added, base);
        size_t lone = 0;
        for (size_t i = start; i < s.placed; i++)
            lone += s.order.items[i].bodies.count == 1;
        /* The part that the user names comes before any sub-assembly. */
        if (is_named && start == 0 && lone < s.placed) {
            PUSH(&shop->memory, made->steps, step);
            step = empty_step(assembly);
        }
        for (const item *own = s.order.items + start; own != s.order.items + s.placed; own++)
            if (own->bodies.count == 1)
                PUSH(&shop->memory, step.added, main_body(own));
            else
                PUSH(&shop->memory, step.joined, plan_sub_assembly(p, own));
        PUSH(&shop->memory, made->steps, step);
    }
    arena_free(&scratch);
}

/* Each goes into the step of the part that it may replace. */
static void add_spares(workshop *shop, script *made) {
    for (script_step *step = made->steps.items; step != END_OF(made->steps); step++)
        for (size_t k = 0, count = step->added.count; k < count; k++)
            for (uint32_t i = 0; i < shop->bodies.count; i++)
                if (shop->stock[i].principal == step->added.items[k] && !shop->stock[i].is_hidden)
                    PUSH(&shop->memory, step->added, i);
}

bool plan_script(workshop *shop, script *planned, burin_error *error) {
    const char *first = shop->settings.steps_first;
    index_array bodies = {0};
    index_array named = {0};
    for (uint32_t i = 0; i < shop->bodies.count; i++) {
        if (!is_needed(shop, i))
            continue;
        PUSH(&shop->memory, bodies, i);
        bool is_named = false;
        for (uint32_t k = 0; k < body_at(shop, i)->part_count; k++)
            is_named |= part_matches(shop->source, body_at(shop, i)->parts[k], first);
        if (is_named)
            PUSH(&shop->memory, named, i);
    }
    if (bodies.count < 2)
        return FAIL(
            error, DATA,
            "there is nothing to put together, since its other parts are hidden, or fill the place of the first");
    if (first[0] && !named.count)
        return FAIL(error, DATA, "the first part, '%s', is none of those to be put together; burin info lists them",
                    first);
    *planned = (script){0};
    planner p = {.shop = shop, .made = planned};
    plan_steps_of(&p, choose_base(shop, first[0] ? &named : &bodies), &bodies, first[0]);
    number_copies(&p);
    add_spares(shop, planned);
    name_steps(shop, planned);
    return true;
}
