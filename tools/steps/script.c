/* Reads the steps of a style. */
#include "tools/steps/script.h"

#include "tools/base/report.h"
#include "tools/base/spelling.h"
#include "tools/style/part_globs.h"

#include <stdlib.h>
#include <string.h>

name_list list_view_names(const rule_list *rules, arena *memory) {
    name_list names = {0};
    lookup known = {0};
    for (const rule *r = rules->items; r != END_OF(*rules); r++)
        if (r->scope == SCOPE_VIEW && lookup_add(memory, &known, r->target, strlen(r->target) + 1) == names.count)
            PUSH(memory, names, r->target);
    return names;
}

const rule *own_rule(const rule_list *rules, const char *view, int key) {
    for (size_t i = rules->count; i-- > 0;) {
        const rule *r = &rules->items[i];
        if (r->key == &style_keys[key] && r->scope == SCOPE_VIEW && strcmp(r->target, view) == 0)
            return r;
    }
    return NULL;
}

static const char *own_text(const rule_list *rules, const char *view, int key) {
    const rule *found = own_rule(rules, view, key);
    return found ? found->text : "";
}

bool is_step(const rule_list *rules, const char *view) {
    return own_text(rules, view, KEY_view_add)[0] || own_text(rules, view, KEY_view_join)[0];
}

typedef struct {
    workshop *shop;
    script *made;
    bool *matches;     /* for each part */
    bool *is_added;    /* for each body */
    index_array times; /* for each assembly */
    ARRAY(joining) joined;
} reader;

char *next_entry(arena *memory, const char **list) {
    const char *start = *list + strspn(*list, ", ");
    const char *end = start;
    while (*end && *end != ',')
        end += *end == '\\' && end[1] ? 2 : 1;
    *list = end;
    while (end > start && end[-1] == ' ')
        end--;
    return end > start ? arena_text(memory, start, (size_t)(end - start)) : NULL;
}

size_t take_copy_number(char *name) {
    char *mark = strrchr(name, '@');
    if (!mark || !mark[1] || mark[1 + strspn(mark + 1, "0123456789")])
        return 0;
    size_t number = strtoul(mark + 1, NULL, 10);
    *mark = number ? 0 : '@';
    return number;
}

int by_index(const void *first, const void *second) {
    const uint32_t *a = first;
    const uint32_t *b = second;
    return (*a > *b) - (*a < *b);
}

void sort_first_bodies(script_step *step) {
    if (step->times > 1)
        qsort(step->added.items, step->times, sizeof(uint32_t), by_index);
}

static void add_matches(reader *r, const char *globs, script_step *step) {
    workshop *shop = r->shop;
    find_matches(shop->source, globs, r->matches, &shop->memory);
    for (uint32_t part = 0; part < shop->source->parts.count; part++) {
        uint32_t index = shop->body_of_part[part];
        if (index == NONE || r->is_added[index] || shop->stock[index].is_hidden || !r->matches[part])
            continue;
        r->is_added[index] = true;
        PUSH(&shop->memory, step->added, index);
    }
}

static bool is_a_name(const plate *source, const char *text) {
    for (const plate_part *part = source->parts.items; part != END_OF(source->parts); part++)
        if (strcmp(plate_text(source, part->name), text) == 0)
            return true;
    return false;
}

/* Glob by glob, since their order tells which part to start from; then all at once, for a name with a comma in it. */
static void read_added(reader *r, script_step *step) {
    const char *globs = own_text(&r->shop->rules, step->name, KEY_view_add);
    const char *rest = globs;
    for (const char *glob; (glob = next_entry(&r->shop->memory, &rest));)
        add_matches(r, glob, step);
    if (strchr(globs, ',') && is_a_name(r->shop->source, globs))
        add_matches(r, globs, step);
    if (globs[0] && !step->added.count)
        WARN("view %s adds no part that is not hidden or there already", step->name);
}

static uint32_t find_assembly(const script *made, const char *name) {
    for (uint32_t i = 0; i < made->assemblies.count; i++)
        if (strcasecmp(made->assemblies.items[i], name) == 0)
            return i;
    return NONE;
}

static uint32_t begin_assembly(reader *r, const char *name, double times) {
    PUSH(&r->shop->memory, r->made->assemblies, name);
    PUSH(&r->shop->memory, r->times, (uint32_t)times);
    return (uint32_t)r->made->assemblies.count - 1;
}

/* How many times the steps so far have joined this copy, or with NONE any. */
static size_t count_joined(const reader *r, uint32_t assembly, uint32_t copy) {
    size_t count = 0;
    for (const joining *j = r->joined.items; j != END_OF(r->joined); j++)
        count += j->assembly == assembly && (copy == NONE || j->copy == copy);
    return count;
}

/* The number 0 stands for all that are left. */
static bool join_copies(reader *r, script_step *step, uint32_t assembly, size_t number, burin_error *error) {
    const char *name = r->made->assemblies.items[assembly];
    size_t before = step->joined.count;
    if (number > r->times.items[assembly])
        return FAIL(error, DATA, "view %s joins copy %zu of '%s', of which there are %u", step->name, number, name,
                    r->times.items[assembly]);
    for (uint32_t copy = 0; copy < r->times.items[assembly] && assembly && assembly != step->assembly; copy++)
        if ((!number || number == copy + 1) && !count_joined(r, assembly, copy)) {
            PUSH(&r->shop->memory, step->joined, (joining){assembly, copy});
            PUSH(&r->shop->memory, r->joined, (joining){assembly, copy});
        }
    return step->joined.count > before ||
           FAIL(error, DATA, "view %s joins '%s', which is in place already", step->name, name);
}

static bool read_joined(reader *r, script_step *step, burin_error *error) {
    const char *rest = own_text(&r->shop->rules, step->name, KEY_view_join);
    for (char *name; (name = next_entry(&r->shop->memory, &rest));) {
        size_t number = take_copy_number(name);
        uint32_t assembly = find_assembly(r->made, name);
        if (assembly == NONE) {
            spelling guess = {.word = name};
            for (size_t i = 1; i < r->made->assemblies.count; i++)
                consider(&guess, r->made->assemblies.items[i], strlen(r->made->assemblies.items[i]));
            error_set(error, BURIN_ERROR_DATA, "view %s joins '%s', which no step before it builds", step->name, name);
            return suggest(&guess, error);
        }
        if (!join_copies(r, step, assembly, number, error))
            return false;
    }
    return true;
}

static bool read_step(reader *r, const char *name, uint32_t view, burin_error *error) {
    workshop *shop = r->shop;
    style own = resolve_style(&shop->rules, name, NULL);
    const char *built = own_text(&shop->rules, name, KEY_view_build);
    script_step step = {.name = name,
                        .view = view,
                        .assembly = find_assembly(r->made, built),
                        .from = own.view_from,
                        .up = own.view_up,
                        .caption = own.view_caption};
    bool begins = step.assembly == NONE;
    if (begins)
        step.assembly = begin_assembly(r, built, own.view_times);
    if (count_joined(r, step.assembly, NONE))
        return FAIL(error, DATA, "view %s builds '%s', which a step before it has joined", name, built);
    step.times = r->times.items[step.assembly];
    read_added(r, &step);
    if (begins && step.times > 1 && step.added.count < step.times)
        return FAIL(error, DATA, "view %s adds too few parts to begin '%s' %u times", name, built, step.times);
    if (begins)
        sort_first_bodies(&step);
    bool is_sound = read_joined(r, &step, error);
    PUSH(&shop->memory, r->made->steps, step);
    return is_sound;
}

static void report_leftovers(const reader *r) {
    uint32_t first = NONE;
    size_t count = 0;
    for (uint32_t i = 0; i < r->shop->bodies.count; i++)
        if (!r->is_added[i] && is_needed(r->shop, i) && count++ == 0)
            first = i;
    if (count == 1)
        WARN("no step adds '%s'; view.hide leaves it out", label_of(r->shop, first));
    if (count > 1)
        WARN("no step adds '%s' and %zu more; view.hide leaves them out", label_of(r->shop, first), count - 1);
    for (uint32_t i = 1; i < r->made->assemblies.count; i++)
        if (count_joined(r, i, NONE) < r->times.items[i])
            WARN("no step joins the sub-assembly '%s'", r->made->assemblies.items[i]);
}

bool read_script(workshop *shop, script *read, burin_error *error) {
    *read = (script){0};
    reader r = {.shop = shop, .made = read, .is_added = TAKE_ZEROED(&shop->memory, bool, shop->bodies.count)};
    r.matches = TAKE(&shop->memory, bool, shop->source->parts.count);
    begin_assembly(&r, "", 1);
    name_list views = list_view_names(&shop->rules, &shop->memory);
    for (uint32_t i = 0; i < views.count; i++)
        if (is_step(&shop->rules, views.items[i]) && !read_step(&r, views.items[i], i, error))
            return false;
    report_leftovers(&r);
    return true;
}
