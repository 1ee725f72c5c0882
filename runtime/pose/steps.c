#include "runtime/pose/steps.h"

uint32_t shown_step(const burin_figure *figure) {
    uint32_t view = 0;
    while (view < figure->views.count && figure->views.items[view] != figure->view)
        view++;
    for (size_t i = 0; i < figure->source->steps.count && view < figure->views.count; i++)
        if (is_in_view(&figure->source->steps.items[i], view))
            return view;
    return NONE;
}
