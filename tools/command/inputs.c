/* What commands read and write. */
#include "runtime/open.h"
#include "tools/bake/bake.h"
#include "tools/base/files.h"
#include "tools/base/report.h"
#include "tools/command/command.h"
#include "tools/import/model_cache.h"
#include "tools/marks/marks.h"
#include "tools/steps/steps.h"

#include <burin.h>
#include <string.h>

bool input_is_plate(invocation *call) {
    file_bytes head;
    if (call->inputs.count != 1)
        return false;
    const char *path = call->inputs.items[0];
    return strcasecmp(path_extension(path), "plate") == 0 ||
           (read_file(&call->memory, path, 4, &head, NULL) && head.size == 4 &&
            memcmp(head.bytes, PLATE_MAGIC, 4) == 0);
}

static bool asks_for_shading(const rule_list *rules) {
    style plain = resolve_style(rules, "", NULL);
    bool shaded = plain.shading_model != SHADING_NONE && plain.shading_model != SHADING_FLAT;
    for (const rule *r = rules->items; r && r < rules->items + rules->count; r++) {
        shaded |= r->key == &style_keys[KEY_shadow_mode] && r->value.choice != SHADOW_NONE;
        shaded |= r->key == &style_keys[KEY_shading_model] && r->scope != SCOPE_ALL &&
                  r->value.choice != SHADING_NONE && r->value.choice != SHADING_FLAT;
    }
    return shaded;
}

static void note_up_axis(const invocation *call, int usual, int taken) {
    if (taken != usual && !call->given.quiet)
        report("note: %s: it seems to stand with %c up; if it does not, use --up %c", call->inputs.items[0],
               "xyz"[taken], "xyz"[usual]);
}

static plate *compile_inputs(invocation *call, plate_layout layout, int needs, burin_error *error) {
    style settings = resolve_style(&call->styling.rules, "", NULL);
    import_options wishes = {auto_or(settings.import_tolerance, 0), auto_or(settings.import_timeout, 0)};
    model source = model_create();
    plate *made = NULL;
    report_stage("reading");
    if (import_with_cache(call->inputs.items, call->inputs.count, &wishes, call->model_cache, &source, error)) {
        if (needs & MAY_NEED_SHADING && asks_for_shading(&call->styling.rules))
            needs |= NEEDS_SHADING;
        made = compile_model(&source, &call->styling.rules, layout, needs, error);
        if (made)
            store_mark_rules(made, &call->styling.marks);
        if (made && !settings.import_up)
            note_up_axis(call, source.up, (int)made->summary.items->up);
        if (!made)
            error_prefix(error, "%s", call->inputs.items[0]);
        if (!made && error->kind == BURIN_ERROR_SETTING)
            error->kind = BURIN_ERROR_DATA;
    }
    for (size_t i = 0; i < source.files.count; i++)
        PUSH(&call->memory, call->files_read, format_text(&call->memory, "%s", source.files.items[i]));
    arena_free(&source.memory);
    return made;
}

/* The gooch model needs no geometry to become a map, so a plate can get one late. */
static bool supply_shading_map(plate *target, const rule_list *rules, burin_error *error) {
    bool wanted = uses_shading_map(rules);
    for (size_t i = 0; i < target->images.count; i++)
        wanted &= target->images.items[i].role != IMAGE_SHADING;
    if (!wanted)
        return true;
    style settings = resolve_style(rules, "", NULL);
    settings.shading_map = "";
    own_section(target, SECTION_images);
    own_section(target, SECTION_pixels);
    return bake_shading_map(target, &settings, error);
}

/* Only the plate can tell whether its style is shaded; if it is, it is opened again in full. */
static plate *open_input(invocation *call, int needs, burin_error *error) {
    const char *path = call->inputs.items[0];
    plate *opened = open_plate_file(path, !(needs & NEEDS_SHADING), error);
    rule_list rules = {0};
    if (!opened)
        return NULL;
    restyle_plate(opened, &call->styling);
    load_rules(&call->memory, opened, &rules);
    if (opened->lines_only && needs & MAY_NEED_SHADING && asks_for_shading(&rules)) {
        burin_close(opened);
        return open_input(call, NEEDS_SHADING, error);
    }
    PUSH(&call->memory, call->files_read, path);
    if (check_baked_keys(opened, &rules, &call->styling.rules, error) && supply_shading_map(opened, &rules, error))
        return opened;
    error_prefix(error, "%s", path);
    burin_close(opened);
    return NULL;
}

/* Arrows follow joints, and notes take their parts' labels. */
static int needs_of_marks(const mark_rule_list *rules) {
    int needs = 0;
    for (const mark_rule *r = rules->items; r != END_OF(*rules); r++)
        needs |= r->section == SECTION_ARROW || r->key == &mark_keys[MARK_KEY_arrow] ? NEEDS_EXPLOSION
                 : r->section == SECTION_NOTE                                        ? NEEDS_PROTOTYPES
                                                                                     : 0;
    return needs;
}

plate *load_inputs(invocation *call, plate_layout layout, int needs, burin_error *error) {
    if (!plan_for_given_view(call, error))
        return NULL;
    bool is_for_players = needs == NEEDS_EVERYTHING;
    needs |= needs_of_marks(&call->styling.marks) | (has_steps(&call->styling.rules) ? NEEDS_EXPLOSION : 0);
    plate *loaded = input_is_plate(call) ? open_input(call, needs, error) : compile_inputs(call, layout, needs, error);
    APPEND(&call->memory, call->files_read, call->styling.files.items, call->styling.files.count);
    if (loaded)
        check_globs(loaded, &call->styling.rules);
    if (!loaded ||
        (pose_steps(call, loaded, error) && settle_marks(loaded, &call->styling.marks, is_for_players, error)))
        return loaded;
    burin_close(loaded);
    return NULL;
}

static bool spares_inputs(const invocation *call, const char *path, burin_error *error) {
    for (size_t i = 0; i < call->files_read.count && path; i++)
        if (is_same_file(path, call->files_read.items[i]))
            return FAIL(error, IO, "%s: it is an input too, and would be lost; choose another output", path);
    return true;
}

static bool is_warning_free(const invocation *call, burin_error *error) {
    unsigned count = call->given.strict ? warning_count() : 0;
    return count == 0 || FAIL(error, DATA, "%s: --strict makes an error of the %s above", call->inputs.items[0],
                              count == 1 ? "warning" : "warnings");
}

bool write_output(const invocation *call, const char *path, const file_span *spans, size_t count, burin_error *error) {
    return is_warning_free(call, error) && spares_inputs(call, path, error) &&
           spares_inputs(call, call->given.depfile, error) && write_spans(path, spans, count, error);
}

bool write_text_output(const invocation *call, const char *path, const text_buffer *text, burin_error *error) {
    return write_output(call, path, &(file_span){text->chars.items, text->chars.count}, 1, error);
}

/* As GCC writes them, which Make, Ninja and CMake all read. */
static bool put_make_name(text_buffer *out, const char *path, burin_error *error) {
    if (strpbrk(path, "\r\n"))
        return FAIL(error, IO, "%s: a depfile cannot name a path with a line break", path);
    for (size_t backslashes = 0; *path; path++) {
        for (size_t i = 0; i <= backslashes && strchr(" \t#:", *path); i++)
            put_text(out, "\\");
        put_bytes(out, *path == '$' ? "$$" : path, *path == '$' ? 2 : 1);
        backslashes = *path == '\\' ? backslashes + 1 : 0;
    }
    return true;
}

bool write_depfile(invocation *call, const char *const *targets, size_t count, burin_error *error) {
    if (!call->given.depfile)
        return true;
    text_buffer out = {.memory = &call->memory};
    for (size_t i = 0; i < count + call->files_read.count; i++) {
        if (i < count && is_same_file(targets[i], call->given.depfile))
            return FAIL(error, IO, "%s: it is an output too; choose another depfile", call->given.depfile);
        put_text(&out, i == 0 ? "" : i < count ? " " : i == count ? ": \\\n  " : " \\\n  ");
        if (!put_make_name(&out, i < count ? targets[i] : call->files_read.items[i - count], error))
            return false;
    }
    put_text(&out, "\n");
    return write_text_output(call, call->given.depfile, &out, error);
}
