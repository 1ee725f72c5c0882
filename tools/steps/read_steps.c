/* What a plate's records and style say of its steps. */
#include "tools/steps/steps.h"

#include "runtime/pose/steps.h"
#include "tools/steps/script.h"

#include <string.h>

static void count_unit(const plate *source, uint32_t part, assembly_step *step, arena *memory) {
    uint32_t kind = source->units.count ? source->units.items[part].kind : source->parts.items[part].prototype;
    size_t at = 0;
    while (at < step->kinds.count && step->kinds.items[at].unit != kind)
        at++;
    if (at == step->kinds.count)
        PUSH(memory, step->kinds, (step_kind){kind, 0});
    step->kinds.items[at].count++;
}

/* `is_seen` has two flags for each part: for itself, and for it as a unit. Returns whether the view is a step. */
static bool read_parts(const plate *source, uint32_t view, bool (*is_seen)[2], assembly_step *step, arena *memory) {
    bool has_any = false;
    for (const plate_step *record = source->steps.items; record != END_OF(source->steps); record++) {
        has_any |= is_in_view(record, view);
        if (!is_in_view(record, view) || is_seen[record->part][0])
            continue;
        PUSH(memory, step->parts, record->part);
        if (!is_seen[unit_of(source, record->part)][1] && !(record->flags & STEP_SPARE))
            count_unit(source, record->part, step, memory);
        is_seen[record->part][0] = is_seen[unit_of(source, record->part)][1] = true;
    }
    return has_any;
}

static uint32_t last_step_of(const step_list *steps, const char *assembly) {
    for (size_t i = steps->count; i-- > 0;)
        if (strcasecmp(steps->items[i].assembly, assembly) == 0)
            return (uint32_t)i;
    return NONE;
}

static uint32_t copies_joined(const step_list *steps, uint32_t last) {
    uint32_t count = 0;
    for (const assembly_step *step = steps->items; step != END_OF(*steps); step++)
        for (size_t i = 0; i < step->joined.count; i++)
            count += step->joined.items[i] == last ? step->joined_copies.items[i] : 0;
    return count;
}

static void read_joined(const step_list *steps, const char *names, assembly_step *step, arena *memory) {
    for (char *name; steps->count && (name = next_entry(memory, &names));) {
        bool is_one = take_copy_number(name) > 0;
        uint32_t last = last_step_of(steps, name);
        if (last == NONE)
            continue;
        uint32_t times = steps->items[last].times;
        uint32_t gone = copies_joined(steps, last);
        uint32_t count = is_one || gone >= times ? 1 : times - gone;
        if (step->joined.count && step->joined_copies.count && END_OF(step->joined)[-1] == last) {
            END_OF(step->joined_copies)[-1] += count;
            continue;
        }
        PUSH(memory, step->joined, last);
        PUSH(memory, step->joined_copies, count);
    }
}

step_list read_steps(const plate *source, arena *memory) {
    step_list steps = {0};
    rule_list rules = {0};
    load_rules(memory, source, &rules);
    name_list views = list_view_names(&rules, memory);
    bool(*is_seen)[2] = arena_take_zeroed(memory, source->parts.count, sizeof *is_seen);
    vec3 *ups = TAKE(memory, vec3, views.count);
    for (uint32_t view = 0; view < views.count; view++) {
        style own = resolve_style(&rules, views.items[view], NULL);
        assembly_step step = {.view = views.items[view], .caption = own.view_caption, .assembly = own.view_build};
        if (!read_parts(source, view, is_seen, &step, memory))
            continue;
        vec3 up = norm(own.view_up) > 0
                      ? own.view_up
                      : axis_vector(own.import_up ? (int)own.import_up : (int)source->summary.items->up);
        uint32_t before = steps.count ? last_step_of(&steps, step.assembly) : NONE;
        step.times = before != NONE ? steps.items[before].times : step.assembly[0] ? (uint32_t)own.view_times : 1;
        step.is_turned = before != NONE && is_other_way_up(ups[before], up);
        read_joined(&steps, own.view_join, &step, memory);
        ups[steps.count] = up;
        PUSH(memory, steps, step);
    }
    return steps;
}
