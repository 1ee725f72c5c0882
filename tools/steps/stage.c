#include "tools/steps/stage.h"

#include "system/parallel.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"

static void prepare_stage(void *context, size_t index) {
    const staging *staged = context;
    stage *own = &staged->stages.items[index];
    for (mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        find_landings(staged->shop, own, moved);
    stand_off(staged->shop, own);
}

static void finish_stage(void *context, size_t index) {
    const staging *staged = context;
    spread_for_view(staged->shop, &staged->stages.items[index]);
    draw_trails(staged->shop, &staged->stages.items[index]);
}

static bool is_like_one_before(const workshop *shop, const stage *own, const mover *moved) {
    for (const mover *other = own->movers.items; other != moved; other++)
        if (body_at(shop, main_body(&other->what))->kind == body_at(shop, main_body(&moved->what))->kind &&
            other->what.in.grade == moved->what.in.grade)
            return true;
    return false;
}

static void report_difficulties(const workshop *shop, const stage *own) {
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++) {
        const char *label = label_of(shop, main_body(&moved->what));
        if (is_like_one_before(shop, own, moved))
            continue;
        if (moved->what.in.grade == WAY_ROOMY || moved->what.in.grade == WAY_SHORT)
            WARN("view %s: '%s' has no straight way in, and must be brought round what is there", own->step->name,
                 label);
        else if (moved->what.in.grade > WAY_SHORT)
            WARN("view %s: '%s' has no free way in, and is put in as if it could bend or snap", own->step->name, label);
        else if (moved->what.in.grade == WAY_COVERED)
            WARN("view %s: other parts cover holes by which '%s' seems to be fastened", own->step->name, label);
        else if (moved->is_adrift)
            WARN("view %s: '%s' touches nothing that is there", own->step->name, label);
    }
}

staging stage_script(workshop *shop, const script *source) {
    staging staged = {.shop = shop, .source = source};
    for (const script_step *step = source->steps.items; step != END_OF(source->steps); step++) {
        stage made = {.step = step, .memory = tool_arena()};
        made.is_shown = TAKE_ZEROED(&made.memory, bool, shop->bodies.count);
        made.offsets = TAKE_ZEROED(&made.memory, vec3, shop->bodies.count);
        PUSH(&shop->memory, staged.stages, made);
    }
    find_movers(&staged);
    parallel_for(staged.stages.count, prepare_stage, &staged);
    choose_views(&staged);
    parallel_for(staged.stages.count, finish_stage, &staged);
    for (const stage *own = staged.stages.items; own != END_OF(staged.stages); own++)
        report_difficulties(shop, own);
    return staged;
}

void free_staging(staging *staged) {
    for (stage *own = staged->stages.items; own != END_OF(staged->stages); own++)
        arena_free(&own->memory);
}
