/* Steps that are written by hand with hide, isolate and highlight. */
#include "tools/manual/contents.h"

#include <string.h>

typedef struct {
    const char *name, *caption;
    index_array shown;
    bool highlights;
} plain_view;

typedef ARRAY(plain_view) view_array;

static bool survey_views(burin_figure *figure, arena *memory, view_array *views, burin_error *error) {
    for (const char **name = figure->views.items; name != END_OF(figure->views); name++) {
        if (strcmp(*name, COVER_VIEW) == 0)
            continue;
        if (!burin_show_view(figure, *name, error) || !figure_update(figure, error))
            return false;
        plain_view seen = {format_text(memory, "%s", *name), format_text(memory, "%s", figure->settings.view_caption),
                           shown_parts(figure, memory), false};
        for (size_t i = 0; i < seen.shown.count; i++)
            seen.highlights |= figure->poses[seen.shown.items[i]].show == SHOW_HIGHLIGHT;
        PUSH(memory, *views, seen);
    }
    return true;
}

static bool tell_of_building(const view_array *views) {
    bool tell = false;
    for (size_t i = 1; i < views->count; i++)
        tell |= views->items[i].highlights || views->items[i].shown.count > views->items[i - 1].shown.count;
    return tell;
}

static size_t count_overviews(const view_array *views) {
    size_t most = 0;
    for (size_t i = 0; i < views->count; i++)
        most = views->items[i].shown.count > most ? views->items[i].shown.count : most;
    size_t count = 0;
    while (count < views->count && views->items[count].shown.count == most)
        count++;
    return count < views->count ? count : 0;
}

static void count_unit(const burin_figure *figure, uint32_t unit, arena *memory, assembly_step *step) {
    for (step_kind *kind = step->kinds.items; kind != END_OF(step->kinds); kind++) {
        if (figure->poses[kind->unit].number == figure->poses[unit].number) {
            kind->count++;
            return;
        }
    }
    PUSH(memory, step->kinds, (step_kind){.unit = unit, .count = 1});
}

bool read_plain_views(burin_figure *figure, arena *memory, step_list *steps, size_t *overviews, burin_error *error) {
    view_array views = {0};
    if (!survey_views(figure, memory, &views, error))
        return false;
    if (!tell_of_building(&views))
        return true;
    *overviews = count_overviews(&views);
    bool *is_seen = TAKE_ZEROED(memory, bool, figure->source->parts.count);
    bool *is_counted = TAKE_ZEROED(memory, bool, figure->source->parts.count);
    for (size_t i = 0; i < views.count; i++) {
        const plain_view *view = &views.items[i];
        assembly_step step = {.view = view->name, .caption = view->caption, .assembly = "", .times = 1};
        for (const uint32_t *part = view->shown.items; i >= *overviews && part != END_OF(view->shown); part++) {
            uint32_t unit = unit_of(figure->source, *part);
            if (!is_seen[*part])
                PUSH(memory, step.parts, *part);
            if (!is_counted[unit])
                count_unit(figure, unit, memory, &step);
            is_seen[*part] = is_counted[unit] = true;
        }
        PUSH(memory, *steps, step);
    }
    return true;
}
