/* The records that pose the steps, and the keys that a step's view is taken to have. */
#include "tools/base/memory.h"
#include "tools/steps/stage.h"
#include "tools/style/style_file.h"

#include <string.h>

/* For each step and body: its flags, or ABSENT. */
enum { ABSENT = 0xff };

static void note_all(uint8_t *flags, const index_array *bodies, uint8_t value) {
    for (size_t i = 0; i < bodies->count; i++)
        flags[bodies->items[i]] = value;
}

static uint8_t *flags_of_stage(const stage *own, size_t count, arena *memory) {
    uint8_t *flags = memset(TAKE(memory, uint8_t, count), ABSENT, count);
    note_all(flags, &own->built, 0);
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        note_all(flags, &moved->what.bodies, moved->stays ? 0 : STEP_NEW);
    note_all(flags, &own->spares, STEP_SPARE);
    note_all(flags, &own->twin_spares, STEP_SPARE | STEP_TWIN);
    note_all(flags, &own->twins, STEP_TWIN);
    return flags;
}

/* A part that stays as it is from one view to the next has one record for both. */
static void store_part(const staging *staged, uint8_t *const *flags, uint32_t part, plate *target) {
    uint32_t index = staged->shop->body_of_part[part];
    plate_step run = {0};
    for (size_t i = 0; i < staged->stages.count; i++) {
        const stage *own = &staged->stages.items[i];
        if (flags[i][index] == ABSENT)
            continue;
        if (run.view_count && !run.flags && !flags[i][index] && run.first_view + run.view_count == own->step->view) {
            run.view_count++;
            continue;
        }
        APPEND(&target->memory, target->steps, &run, run.view_count > 0);
        run = (plate_step){part, flags[i][index], own->step->view, 1, narrow(own->offsets[index])};
    }
    APPEND(&target->memory, target->steps, &run, run.view_count > 0);
}

static void store_view_key(plate *target, const stage *own, int key, const char *text) {
    store_rule(target, &(rule){.scope = SCOPE_VIEW, .target = own->step->name, .key = &style_keys[key], .text = text});
}

static void store_view(const workshop *shop, const stage *own, plate *target, arena *memory) {
    if (!own_rule(&shop->rules, own->step->name, KEY_view_explode))
        store_view_key(target, own, KEY_view_explode, "1");
    if (!(norm(own->step->from) > 0))
        store_view_key(target, own, KEY_view_from, vector_text(own->from, memory));
    if (!(norm(own->step->up) > 0) && distance(own->up, axis_vector(shop->model.up)) > 0)
        store_view_key(target, own, KEY_view_up, vector_text(own->up, memory));
}

void store_staging(const staging *staged, plate *target) {
    const workshop *shop = staged->shop;
    arena scratch = tool_arena();
    own_section(target, SECTION_text);
    own_section(target, SECTION_settings);
    section_set(target, &section_types[SECTION_steps], NULL, 0);
    section_set(target, &section_types[SECTION_step_trails], NULL, 0);
    uint8_t **flags = TAKE(&scratch, uint8_t *, staged->stages.count);
    for (size_t i = 0; i < staged->stages.count; i++) {
        const stage *own = &staged->stages.items[i];
        flags[i] = flags_of_stage(own, shop->bodies.count, &scratch);
        store_view(shop, own, target, &scratch);
        for (const stage_trail *t = own->trails.items; t != END_OF(own->trails); t++)
            PUSH(&target->memory, target->step_trails,
                 (plate_step_trail){own->step->view,
                                    t->flags,
                                    {body_at(shop, t->bodies[0])->part, body_at(shop, t->bodies[1])->part},
                                    {narrow(t->ends[0]), narrow(t->ends[1])}});
    }
    for (uint32_t part = 0; part < target->parts.count; part++)
        if (shop->body_of_part[part] != NONE)
            store_part(staged, flags, part, target);
    arena_free(&scratch);
}
