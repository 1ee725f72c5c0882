/* Runs the stages: workshop, script, staging, and then text or records. */
#include "tools/steps/steps.h"

#include "format/packing.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/steps/wording.h"

bool has_steps(const rule_list *rules) {
    for (const rule *r = rules->items; r != END_OF(*rules); r++)
        if ((r->key == &style_keys[KEY_view_add] || r->key == &style_keys[KEY_view_join]) && r->scope == SCOPE_VIEW &&
            is_step(rules, r->target))
            return true;
    return false;
}

typedef struct {
    workshop shop;
    script steps;
    staging staged;
} job;

/* End it afterwards, also after a failure. */
static bool begin_job(job *j, const plate *source, burin_error *error) {
    *j = (job){0};
    report_stage("finding joints");
    if (!open_workshop(source, &j->shop, error))
        return false;
    report_stage("planning steps");
    if (!(has_steps(&j->shop.rules) ? read_script : plan_script)(&j->shop, &j->steps, error))
        return false;
    report_stage("posing steps");
    j->staged = stage_script(&j->shop, &j->steps);
    return true;
}

static void end_job(job *j) {
    free_staging(&j->staged);
    close_workshop(&j->shop);
}

bool describe_steps(const plate *source, const char *title, bool as_json, text_buffer *out, burin_error *error) {
    job j;
    bool is_staged = begin_job(&j, source, error);
    if (is_staged && as_json)
        write_steps_json(&j.staged, out);
    else if (is_staged)
        write_steps_style(&j.staged, title, out);
    end_job(&j);
    return is_staged;
}

bool plan_steps(plate *target, text_buffer *out, burin_error *error) {
    job j;
    bool is_staged = begin_job(&j, target, error);
    if (is_staged) {
        write_steps_style(&j.staged, "the model", out);
        store_staging(&j.staged, target);
    }
    end_job(&j);
    return is_staged;
}

/* `copy` borrows all from the plate but what it unpacks. */
static bool supply_meshes(plate *copy, burin_error *error) {
    if (copy->meshes.count)
        return true;
    for (const section_type *type = section_types; type != section_types + SECTION_TYPES; type++)
        if (!(type->layouts & IN_PACKED))
            section_set(copy, type, NULL, 0);
    copy->lines_only = true;
    return plate_unpack(copy, error);
}

bool resolve_steps(plate *target, burin_error *error) {
    plate unpacked = *target;
    unpacked.memory = tool_arena();
    job j = {0};
    bool is_staged = supply_meshes(&unpacked, error) && begin_job(&j, &unpacked, error);
    if (is_staged)
        store_staging(&j.staged, target);
    end_job(&j);
    arena_free(&unpacked.memory);
    return is_staged;
}
