#include "tools/trace/cell_grid.h"

#include "tools/base/memory.h"
#include "tools/base/parallel.h"

enum { MOST_CELLS_ACROSS = 2048 };

/* Cells are sized for about this many items each, but large enough that an item crosses few on average. */
#define ITEMS_PER_CELL 2.0
#define CELLS_PER_ITEM 6.0

typedef struct { int first, last; } cell_range;
typedef struct { uint32_t item, cell, length; } cell_run;

typedef struct {
    cell_grid *grid;
    const char *items;
    size_t stride, count;
} grid_job;

static const footprint *item_at(const grid_job *job, size_t index) { return (const footprint *)(job->items + index * job->stride); }

static inline box3 footprint_bounds(const footprint *shape) { return box_of_triangle(lift(shape->corners[0]), lift(shape->corners[1]), lift(shape->corners[2])); }

/* Empty if the stretch is off the grid. */
static inline cell_range cells_between(const cell_grid *grid, double low, double high, double start, int count) {
    return (cell_range){(int)clamp((low - grid->margin - start) * grid->per_cell, 0, count), (int)clamp((high + grid->margin - start) * grid->per_cell + 1, 0, count) - 1};
}

static cell_range columns_in_row(const cell_grid *grid, const vec2 *corners, int count, int row) {
    double low = grid->area.low.y + row / grid->per_cell - grid->margin;
    double high = low + 1 / grid->per_cell + 2 * grid->margin;
    interval across = {INFINITY, -INFINITY};
    for (int k = 0; k < (count == 2 ? 1 : count); k++) {
        vec2 a = corners[k];
        vec2 b = corners[k + 1 < count ? k + 1 : 0];
        if (greater(a.y, b.y) < low || lesser(a.y, b.y) > high) continue;
        double slope = a.y == b.y ? 0 : (b.x - a.x) / (b.y - a.y);
        double from = a.x + (clamp(a.y, low, high) - a.y) * slope;
        double to = b.x + (clamp(b.y, low, high) - b.y) * slope;
        across = (interval){lesser(lesser(from, to), across.from), greater(greater(from, to), across.to)};
    }
    return cells_between(grid, across.from, across.to, grid->area.low.x, grid->columns);
}

static void build_band(void *context, size_t band) {
    const grid_job *job = context;
    cell_grid *grid = job->grid;
    arena memory = tool_arena();
    int first_row = (int)band * grid->rows_per_band;
    size_t cell_count = (size_t)grid->rows_per_band * (size_t)grid->columns;
    uint32_t *starts = TAKE_ZEROED(&memory, uint32_t, cell_count + 2);
    ARRAY(cell_run) runs = {0};
    size_t total = 0;
    for (size_t i = 0; i < job->count; i++) {
        const footprint *shape = item_at(job, i);
        box3 bounds = footprint_bounds(shape);
        cell_range rows = cells_between(grid, bounds.low.y, bounds.high.y, grid->area.low.y, grid->rows);
        if (rows.last < first_row || rows.first >= first_row + grid->rows_per_band) continue;
        cell_range all = cells_between(grid, bounds.low.x, bounds.high.x, grid->area.low.x, grid->columns);
        bool is_small = rows.last - rows.first < 2 || all.last - all.first < 2;
        for (int row = rows.first > first_row ? rows.first : first_row; row <= rows.last && row < first_row + grid->rows_per_band; row++) {
            cell_range columns = is_small ? all : columns_in_row(grid, shape->corners, 3, row);
            if (columns.last < columns.first) continue;
            PUSH(&memory, runs, (cell_run){(uint32_t)i, (uint32_t)((row - first_row) * grid->columns + columns.first), (uint32_t)(columns.last - columns.first + 1)});
            for (int column = columns.first; column <= columns.last; column++) starts[(row - first_row) * grid->columns + column + 2]++;
            total += (size_t)(columns.last - columns.first + 1);
        }
    }
    if (total > UINT32_MAX) exit_out_of_memory();
    for (size_t cell = 0; cell < cell_count; cell++) starts[cell + 2] += starts[cell + 1];
    uint32_t *items = TAKE(&memory, uint32_t, total);
    for (size_t i = 0; i < runs.count; i++)
        for (uint32_t cell = runs.items[i].cell; cell < runs.items[i].cell + runs.items[i].length; cell++) items[starts[cell + 1]++] = runs.items[i].item;
    arena_release(&memory, runs.items);
    grid->bands[band].memory = memory;
    grid->bands[band].starts = starts;
    grid->bands[band].items = items;
}

cell_grid grid_build(const void *items, size_t stride, size_t count, box3 area, double margin) {
    cell_grid grid = {.margin = margin};
    grid_job job = {&grid, items, stride, count};
    box3 used = box_empty();
    double lengths = 0;
    for (size_t i = 0; i < count; i++) {
        box3 bounds = box_common(footprint_bounds(item_at(&job, i)), area);
        if (box_is_empty(bounds)) continue;
        used = box_join(used, bounds);
        lengths += largest(box_size(bounds));
    }
    grid.area = box_grown(box_is_empty(used) ? box_at(area.low) : used, margin + 1e-9);
    vec3 size = box_size(grid.area);
    double cell = greater(sqrt(size.x * size.y * ITEMS_PER_CELL / (double)(count + 1)), lengths / (CELLS_PER_ITEM * (double)(count + 1)));
    grid.per_cell = 1 / greater(cell, largest(size) / MOST_CELLS_ACROSS);
    grid.columns = (int)(size.x * grid.per_cell) + 1;
    grid.rows = (int)(size.y * grid.per_cell) + 1;
    grid.rows_per_band = (grid.rows - 1) / GRID_BANDS + 1;
    parallel_for(GRID_BANDS, build_band, &job);
    return grid;
}

void grid_free(cell_grid *grid) {
    for (int band = 0; band < GRID_BANDS; band++) arena_free(&grid->bands[band].memory);
}

void grid_walk(const cell_grid *grid, vec2 a, vec2 b, bool (*visit)(void *context, const uint32_t *items, size_t count), void *context) {
    cell_range rows = cells_between(grid, lesser(a.y, b.y), greater(a.y, b.y), grid->area.low.y, grid->rows);
    cell_range all = cells_between(grid, lesser(a.x, b.x), greater(a.x, b.x), grid->area.low.x, grid->columns);
    for (int row = rows.first; row <= rows.last; row++) {
        cell_range columns = rows.first == rows.last || all.first == all.last ? all : columns_in_row(grid, (vec2[]){a, b}, 2, row);
        int band = row / grid->rows_per_band;
        const uint32_t *starts = grid->bands[band].starts + (size_t)(row % grid->rows_per_band) * (size_t)grid->columns;
        if (columns.first <= columns.last && !visit(context, grid->bands[band].items + starts[columns.first], starts[columns.last + 1] - starts[columns.first])) return;
    }
}
