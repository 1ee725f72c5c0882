/* A grid over the picture that lists, for each cell, the triangles that reach into it. Unlike a tree of boxes, it
 * does not mind the long thin diagonal triangles of CAD. */
#ifndef BURIN_CELL_GRID_H
#define BURIN_CELL_GRID_H

#include "format/base/arena.h"
#include "format/base/vector.h"

/* In pixels. A segment repeats its last corner. */
typedef struct {
    vec2 corners[3];
} footprint;

enum { GRID_BANDS = 2 };

typedef struct {
    box3 area;
    double cell, per_cell, margin;
    int columns, rows;
    struct {
        arena memory;
        uint32_t *starts;
        uint32_t *items;
    } bands[GRID_BANDS];
} cell_grid;

/* Items are grown by `margin`, and keep their order in each cell. `area` is where the grid has to be fine. */
cell_grid grid_build(const footprint *const *items, size_t count, box3 area, double margin);
void grid_free(cell_grid *grid);

/* Calls `visit` with the items of each cell along a segment, until it returns false. Items may repeat. */
void grid_walk(const cell_grid *grid, vec2 a, vec2 b, bool (*visit)(void *context, const uint32_t *items, size_t count),
               void *context);

#endif
