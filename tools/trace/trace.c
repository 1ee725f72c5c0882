#include "tools/trace/trace.h"

#include "tools/base/memory.h"

#include <assert.h>

drawing trace_figure(const burin_figure *figure, const projection *view, bool with_fills) {
    assert(!figure->stale);
    assert(view->width >= 1 && view->height >= 1);
    drawing made = {.memory = tool_arena()};
    arena scratch = tool_arena();
    occluder_set occluders = gather_occluders(figure, view);
    ink_array inks = {0};
    find_inks(figure, &occluders, &scratch, &inks);
    join_centre_lines(view, &scratch, &inks);
    merge_inks(view, pixel_tolerance(&occluders), &scratch, &inks);
    chain_inks(&inks, 3 * pixel_tolerance(&occluders), &made);
    arena_free(&scratch);
    if (with_fills)
        trace_fills(figure, &occluders, &made);
    free_occluders(&occluders);
    return made;
}
