/* burin steps, and the steps of the plates that other commands load. */
#include "tools/base/files.h"
#include "tools/command/command.h"
#include "tools/steps/steps.h"

#include <burin.h>
#include <string.h>

static bool plate_has_steps(invocation *call, const plate *source) {
    rule_list rules = {0};
    load_rules(&call->memory, source, &rules);
    return has_steps(&rules);
}

static bool changes_steps(const rule_list *rules) {
    for (const rule *r = rules->items; r != END_OF(*rules); r++)
        if (r->key == &style_keys[KEY_part_offset] || (r->scope == SCOPE_VIEW && r->key->flags & STAGING))
            return true;
    return false;
}

bool pose_steps(invocation *call, plate *target, burin_error *error) {
    if (call->poses_no_steps || (target->steps.count && !changes_steps(&call->styling.rules)))
        return true;
    if (plate_has_steps(call, target))
        return resolve_steps(target, error) || FAIL_AT(error, "%s", call->inputs.items[0]);
    section_set(target, &section_types[SECTION_steps], NULL, 0);
    section_set(target, &section_types[SECTION_step_trails], NULL, 0);
    return true;
}

bool supply_steps(invocation *call, plate *target, burin_error *error) {
    if (target->steps.count)
        return true;
    text_buffer text = {.memory = &call->memory};
    style_sheet planned = {.memory = &call->memory};
    if (!plan_steps(target, &text, error) || !add_style_text(&planned, text.chars.items, "the planned steps", error))
        return FAIL_AT(error, "%s", call->inputs.items[0]);
    restyle_plate(target, &planned);
    return true;
}

bool run_steps(invocation *call, burin_error *error) {
    const char *path = call->given.output ? call->given.output : "-";
    call->poses_no_steps = true;
    plate *source = load_inputs(call, LAYOUT_MAPPED, NEEDS_EXPLOSION, error);
    if (!source)
        return false;
    text_buffer out = {.memory = &call->memory};
    bool as_json = call->given.json || strcasecmp(path_extension(path), "json") == 0;
    bool is_described = describe_steps(source, path_name(call->inputs.items[0]), as_json, &out, error) ||
                        FAIL_AT(error, "%s", call->inputs.items[0]);
    burin_close(source);
    return is_described && write_text_output(call, path, &out, error) && write_depfile(call, &path, 1, error);
}
