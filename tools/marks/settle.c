/* Holds a plate's marks against its parts and views. */
#include "format/write.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/marks/plan.h"
#include "tools/style/style_file.h"

#include <string.h>

static const char *const unnamed_views[] = {"home", "best", "front", "back", "left", "right", "top", "bottom", "iso"};

static bool names_any_view(const plate *source, const char *globs) {
    bool any = false;
    for (size_t i = 0; i < COUNT_OF(unnamed_views); i++)
        any |= globs_match(globs, unnamed_views[i]);
    for (const plate_setting *setting = source->settings.items; setting != END_OF(source->settings) && !any; setting++)
        any = setting->scope == SCOPE_VIEW && globs_match(globs, plate_text(source, setting->target));
    return any;
}

/* The section's heading, after the last place where it was written. */
static const char *locate_section(const mark_description *said, const mark_rule_list *written, arena *memory) {
    const char *heading = mark_heading(memory, said->section, said->name);
    for (size_t i = written->count; i-- > 0;)
        if (written->items[i].place && written->items[i].section == said->section &&
            strcmp(written->items[i].name, said->name) == 0)
            return format_text(memory, "%s: %s", written->items[i].place, heading);
    return heading;
}

static bool check_marks(const plate *source, const description_list *all, const mark_rule_list *written, arena *memory,
                        burin_error *error) {
    resolved_marks marks = {0};
    bool has_warned_of_unit = false;
    for (const mark_description *said = all->items; said != END_OF(*all); said++) {
        const mark_settings *s = &said->settings;
        if (!resolve_mark(source, said, memory, &marks, error))
            return FAIL_AT(error, "%s", locate_section(said, written, memory));
        if (s->show && s->view[0] && !names_any_view(source, s->view))
            WARN("%s: there is no view called '%s'", locate_section(said, written, memory), s->view);
        if (s->show && s->unit && said->section == SECTION_DIMENSION && !usual_unit(source) && !has_warned_of_unit) {
            WARN(
                "%s: the model has no unit, so it is taken to be in mm; --set import.unit=m and the like say otherwise",
                locate_section(said, written, memory));
            has_warned_of_unit = true;
        }
    }
    return true;
}

/* A packed plate that was compiled in memory has no meshes to pose until it has been written and opened. */
static plate *open_copy(const plate *packed, arena *memory, burin_error *error) {
    plate_file file;
    text_buffer bytes = {.memory = memory};
    if (!plate_write(packed, LAYOUT_PACKED, memory, &file))
        exit_out_of_memory();
    for (size_t i = 0; i < file.count; i++)
        put_bytes(&bytes, file.spans[i].bytes, file.spans[i].size);
    return burin_open_memory(bytes.chars.items, bytes.chars.count, error);
}

bool settle_marks(plate *target, const mark_rule_list *written, bool bakes, burin_error *error) {
    arena scratch = tool_arena();
    mark_rule_list rules = load_mark_rules(&scratch, target);
    bool is_settled = rules.count == 0;
    plate *opened = is_settled ? NULL : target->meshes.count ? target : open_copy(target, &scratch, error);
    if (opened) {
        description_list all = describe_marks(&scratch, &rules);
        is_settled =
            check_marks(opened, &all, written, &scratch, error) && (!bakes || bake_marks(target, opened, error));
    }
    if (opened != target)
        burin_close(opened);
    arena_free(&scratch);
    return is_settled;
}
