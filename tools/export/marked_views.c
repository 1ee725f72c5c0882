/* Marks keep their size while the drawing shrinks to make room for them, which moves them again. Two rounds settle it.
 */
#include "tools/export/marked_views.h"

#include "tools/base/memory.h"

/* The drawing keeps at least this share of its scale. The step from 1:2 to 1:5 must be within it. */
#define LEAST_SCALE 0.38
/* Where it would not, the room is cut by this factor, again and again. */
#define ROOM_CUT 0.8
/* A round that changes the scale by less than this share is the last. */
#define SETTLED 0.03
enum { ROUNDS = 2, MAX_CUTS = 16, RESHAPINGS = 3 };

bool plan_view_marks(const view_set *set, const char *stated_unit, mark_plan **plan, burin_error *error) {
    const char **names = TAKE(set->memory, const char *, set->views.count);
    for (size_t i = 0; i < set->views.count; i++)
        names[i] = set->views.items[i].name;
    if (!plan_marks(set->figure, (plan_request){names, set->views.count, set->views.count > 1, stated_unit}, plan,
                    error))
        return false;
    for (size_t i = 0; i < set->views.count && *plan; i++) {
        if (!show_view(set, &set->views.items[i], error))
            return false;
        survey_marks(*plan, i);
    }
    return true;
}

void add_view_marks(const view_set *set, const sheet_view *view, const projection *seen, mark_list *marks) {
    burin_figure *figure = set->figure;
    if (!place_marks(figure, seen, false))
        exit_out_of_memory();
    for (size_t i = 0; i < figure->marks.count; i++) {
        page_mark mark = figure->marks.items[i];
        mark.text = mark.text ? format_text(set->memory, "%s", mark.text) : NULL;
        PUSH(set->memory, *marks, mark);
    }
    mark_sections(set, view, seen, marks);
}

static bool measure_rooms(mark_plan *plan, const sheet_layout *layout, mark_room *rooms, burin_error *error) {
    const view_set *set = layout->set;
    for (size_t i = 0; i < set->views.count; i++) {
        const sheet_view *view = &set->views.items[i];
        mark_list others = {0};
        if (!(view->size.x >= 1 && view->size.y >= 1 && view->scale > 0))
            continue;
        if (!show_view(set, view, error))
            return false;
        projection seen = placed_projection(set, view);
        add_view_marks(set, view, &seen, &others);
        rooms[i] = room_for_marks(plan, i, &seen, layout->margin, &others);
    }
    return true;
}

static void give_rooms(const view_set *set, const mark_room *own, const mark_room *wanted, double share) {
    for (size_t i = 0; i < set->views.count; i++) {
        set->views.items[i].before = flatten(max3(lift(own[i].before), scale(lift(wanted[i].before), share)));
        set->views.items[i].after = flatten(max3(lift(own[i].after), scale(lift(wanted[i].after), share)));
    }
}

bool make_room_for_marks(mark_plan *plan, sheet_layout *layout, page_sizer *resize, void *context, burin_error *error) {
    const view_set *set = layout->set;
    mark_room *own = TAKE(set->memory, mark_room, set->views.count);
    mark_room *wanted = TAKE_ZEROED(set->memory, mark_room, set->views.count);
    for (size_t i = 0; i < set->views.count; i++)
        own[i] = (mark_room){set->views.items[i].before, set->views.items[i].after};
    const sheet_layout bare = *layout;
    double scale_before = 0;
    for (int round = 0; round < ROUNDS && fabs(scale_before / layout->scale - 1) > SETTLED; round++) {
        scale_before = layout->scale;
        if (!measure_rooms(plan, layout, wanted, error))
            return false;
        bool fits = false;
        for (int cut = 0; cut <= MAX_CUTS && !fits; cut++) {
            give_rooms(set, own, wanted, cut < MAX_CUTS ? pow(ROOM_CUT, cut) : 0);
            for (int i = 0; i < RESHAPINGS; i++)
                if (!resize(context, table_size(i ? layout : &bare), error))
                    return false;
            fits = layout->scale >= LEAST_SCALE * bare.scale && table_fits(layout);
        }
    }
    return true;
}
