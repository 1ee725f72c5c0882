#include "tools/export/sheet_layout.h"

#include <string.h>

enum { SHEET_ROWS = 3, SHEET_CORNERS = 4, MAX_COLUMNS = 64, HALVINGS = 40 };

typedef struct {
    int column, row;
} slot;

/* A column or a row. Its square-on views share a middle line, and reach so far before and after it. */
typedef struct {
    double before, after, size;
    bool is_used;
} lane;

typedef struct {
    lane lanes[2][MAX_COLUMNS];
    vec2 size;
    int last_row;
} table;

/* In third-angle projection each view stands on the side that it shows. Any other view gets the column -1. */
static slot standard_slot(const char *name) {
    static const struct {
        const char *name;
        slot at;
    } standard[] = {{"front", {1, 1}}, {"top", {1, 0}},   {"bottom", {1, 2}},
                    {"left", {0, 1}},  {"right", {2, 1}}, {"back", {3, 1}}};
    for (size_t i = 0; i < COUNT_OF(standard); i++)
        if (strcmp(name, standard[i].name) == 0)
            return standard[i].at;
    return (slot){-1, -1};
}

static bool is_taken(const slot *slots, size_t count, slot wanted) {
    for (const slot *at = slots; at < slots + count; at++)
        if (at->column == wanted.column && at->row == wanted.row)
            return true;
    return false;
}

/* Of the free corners, the one that adds the fewest rows and columns to the sheet. */
static slot free_corner(const slot *slots, size_t count) {
    static const slot corners[SHEET_CORNERS] = {{2, 0}, {0, 0}, {2, 2}, {0, 2}};
    slot best = corners[0];
    int max_shared = -1;
    for (const slot *corner = corners; corner < corners + SHEET_CORNERS; corner++) {
        bool has_column = false;
        bool has_row = false;
        for (const slot *at = slots; at < slots + count; at++) {
            has_column |= at->column == corner->column;
            has_row |= at->row == corner->row;
        }
        if (is_taken(slots, count, *corner) || has_column + has_row <= max_shared)
            continue;
        best = *corner;
        max_shared = has_column + has_row;
    }
    return best;
}

/* A labelled section stands where the plain view from its side would, if the sheet does not have that. Other views
 * take the corners, and then further columns. First-angle projection turns the table about the front view. */
static void choose_slots(const view_set *set, slot *slots) {
    const sheet_view *views = set->views.items;
    size_t count = set->views.count;
    for (size_t i = 0; i < count; i++)
        slots[i] = standard_slot(norm(views[i].section) > 0 || views[i].letter[0] ? "" : views[i].name);
    for (size_t i = 0; i < count; i++) {
        const char *side = side_toward(set->figure, views[i].aim.toward);
        if ((norm(views[i].section) > 0 || views[i].letter[0]) && side && !is_taken(slots, count, standard_slot(side)))
            slots[i] = standard_slot(side);
    }
    int others = 0;
    for (size_t i = 0; i < count; i++) {
        if (slots[i].column >= 0)
            continue;
        int beyond = others++ - SHEET_CORNERS;
        slots[i] = beyond < 0 ? free_corner(slots, count) : (slot){4 + beyond / SHEET_ROWS, beyond % SHEET_ROWS};
    }
    for (size_t i = 0; i < count && set->request->sheet == SHEET_FIRST_ANGLE; i++)
        if (slots[i].column < 3)
            slots[i] = (slot){2 - slots[i].column, 2 - slots[i].row};
}

bool plan_table(sheet_layout *layout, burin_error *error) {
    view_set *set = layout->set;
    slot *slots = TAKE(set->memory, slot, set->views.count);
    vec2 sizes[MAX_COLUMNS] = {{0}};
    choose_slots(set, slots);
    for (size_t i = 0; i < set->views.count; i++) {
        sheet_view *view = &set->views.items[i];
        view->column = slots[i].column;
        view->row = slots[i].row;
        if (view->column >= MAX_COLUMNS)
            return FAIL(error, LIMIT, "a sheet has room for %d columns of views", MAX_COLUMNS);
        sizes[view->column].x = max(drawn_size(view).x, sizes[view->column].x);
        sizes[view->row].y = max(drawn_size(view).y, sizes[view->row].y);
    }
    layout->total = layout->cells = v2(0, 0);
    for (int i = 0; i < MAX_COLUMNS; i++) {
        layout->total = add2(layout->total, sizes[i]);
        layout->cells = add2(layout->cells, v2(sizes[i].x > 0, sizes[i].y > 0));
    }
    return true;
}

static double along(vec2 v, int axis) {
    return axis ? v.y : v.x;
}

static int lane_of(const sheet_view *view, int axis) {
    return axis ? view->row : view->column;
}

static double scale_of(const sheet_layout *layout, const sheet_view *view) {
    return view->is_pictorial ? layout->pictorial_scale : layout->scale;
}

static interval cell_span(const sheet_layout *layout, const table *t, int axis, int index) {
    double spare = (along(layout->area, axis) - along(t->size, axis)) / along(layout->cells, axis);
    double start = along(layout->corner, axis);
    if (layout->cells.x * layout->cells.y == 1)
        return (interval){start, start + along(layout->area, axis)};
    for (int i = 0; i < index; i++)
        start += t->lanes[axis][i].is_used ? t->lanes[axis][i].size + spare : 0;
    return (interval){round(start), round(start + t->lanes[axis][index].size + spare)};
}

/* From the view's middle line. `more` is further room after it. */
static lane reach_of(const sheet_layout *layout, const sheet_view *view, int axis, double more) {
    double half = along(drawn_size(view), axis) * scale_of(layout, view) / 2;
    if (axis && scale_of(layout, view) != layout->scale)
        more += layout->label_room;
    return (lane){.before = half + along(view->before, axis), .after = half + along(view->after, axis) + more};
}

static double middle_of(const sheet_layout *layout, const table *t, const sheet_view *view, int axis, double more) {
    interval span = cell_span(layout, t, axis, lane_of(view, axis));
    lane own = view->is_pictorial ? reach_of(layout, view, axis, more) : t->lanes[axis][lane_of(view, axis)];
    return (span.from + span.to) / 2 + (own.before - own.after) / 2;
}

/* The title block's height, for a view that stands over it. The columns must be settled. */
static double block_under(const sheet_layout *layout, const table *t, const sheet_view *view) {
    if (!(layout->block.x > 0) || view->row != t->last_row)
        return 0;
    double right = middle_of(layout, t, view, 0, 0) + reach_of(layout, view, 0, 0).after + layout->margin;
    return right > layout->corner.x + layout->area.x - layout->block.x ? layout->block.y : 0;
}

static double measure_lanes(const sheet_layout *layout, table *t, int axis) {
    if (axis && layout->block.x > 0)
        t->lanes[axis][t->last_row].size = layout->block.y;
    for (const sheet_view *view = layout->set->views.items; view != END_OF(layout->set->views); view++) {
        lane *shared = &t->lanes[axis][lane_of(view, axis)];
        lane own = reach_of(layout, view, axis, axis ? block_under(layout, t, view) : 0);
        if (!view->is_pictorial) {
            own.before = shared->before = max(own.before, shared->before);
            own.after = shared->after = max(own.after, shared->after);
        }
        shared->size = max(own.before + own.after, shared->size);
        shared->is_used = true;
    }
    double total = 0;
    for (int i = 0; i < MAX_COLUMNS; i++)
        total += t->lanes[axis][i].size;
    return total;
}

static void measure_table(const sheet_layout *layout, table *t) {
    *t = (table){0};
    for (const sheet_view *view = layout->set->views.items; view != END_OF(layout->set->views); view++)
        t->last_row = view->row > t->last_row ? view->row : t->last_row;
    t->size.x = measure_lanes(layout, t, 0);
    t->size.y = measure_lanes(layout, t, 1);
}

vec2 table_size(const sheet_layout *layout) {
    table t;
    measure_table(layout, &t);
    return t.size;
}

bool table_fits(const sheet_layout *layout) {
    vec2 spare = sub2(layout->area, add2(table_size(layout), scale2(layout->cells, 2 * layout->margin)));
    return min(spare.x, spare.y) > -1e-6;
}

void fit_table(sheet_layout *layout) {
    vec2 room = sub2(layout->area, scale2(layout->cells, 2 * layout->margin));
    interval range = {0, min(room.x / layout->total.x, room.y / layout->total.y)};
    layout->scale = layout->pictorial_scale = range.to;
    if (table_fits(layout))
        return;
    for (int i = 0; i < HALVINGS; i++) {
        layout->scale = layout->pictorial_scale = (range.from + range.to) / 2;
        *(table_fits(layout) ? &range.from : &range.to) = layout->scale;
    }
    layout->scale = layout->pictorial_scale = range.from;
}

void place_views(const sheet_layout *layout) {
    table t;
    measure_table(layout, &t);
    for (sheet_view *view = layout->set->views.items; view != END_OF(layout->set->views); view++) {
        interval across = cell_span(layout, &t, 0, view->column);
        interval down = cell_span(layout, &t, 1, view->row);
        double block = block_under(layout, &t, view);
        view->scale = scale_of(layout, view);
        view->corner = v2(across.from, down.from);
        view->size = v2(across.to - across.from, down.to - down.from - ceil(block));
        view->centre = v2(middle_of(layout, &t, view, 0, 0), middle_of(layout, &t, view, 1, block));
    }
}
