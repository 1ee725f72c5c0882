/* What each suite gives main.c, and the plates that suites share. */
#ifndef BURIN_SUITE_H
#define BURIN_SUITE_H

#include "format/plate.h"

#include <burin.h>
#include <check.h>

void add_tests(TCase *tests);

/* Runs a test once for each layout, which it reads from Check's `_i`. */
#define add_test_of_layouts(tests, test) tcase_add_loop_test(tests, test, LAYOUT_MAPPED, LAYOUT_PACKED + 1)

/* With z up: a red block from (-3, -2, 0) to (3, 2, 2), and above it an assembly of two lumpy rings that share a mesh.
 * The second ring is mirrored, tilted and smaller. */
enum { SAMPLE_BLOCK, SAMPLE_RINGS, SAMPLE_RING, SAMPLE_MIRRORED_RING, SAMPLE_PARTS };

/* Fills every section of the sample's plate that a style can. */
#define RICH_STYLE                                                                                                     \
    "[entourage]\npeople = 1\nheight = 1\n[part block]\ntexture.pattern = brick\ntexture.size = 1\n"                   \
    "[view apart]\nexplode = 1\nballoons = on\n[view bare]\nhide = ring*\nfrom = 0,-1,0\n"

/* The sample's file, with 2 * `sides` * `sides` triangles in a ring. Free its items. */
byte_array sample_file(plate_layout layout, uint32_t sides, const char *style);

/* A figure of the sample, and what it borrows. */
typedef struct {
    byte_array file;
    burin_plate *plate;
    burin_figure *figure;
} sample;

sample open_sample(plate_layout layout, uint32_t sides, const char *style);
void close_sample(sample *opened);

#endif
