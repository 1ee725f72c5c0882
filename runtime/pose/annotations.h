/* Notes, arrows, details and dimensions. The tools lay them out as plain records; posing only projects those. */
#ifndef BURIN_ANNOTATIONS_H
#define BURIN_ANNOTATIONS_H

#include "runtime/pose/figure.h"

/* In type sizes: how far the middle of a line of text lies above its baseline. */
#define TEXT_MIDDLE 0.34

/* Pixels to one of a record's: for what grows with the picture, and for the rest. */
typedef struct {
    double growth, type;
} annotation_scale;

/* False if it is not drawn in this pose and view. Text is left for the caller to fill in. */
bool project_annotation(const burin_figure *figure, const projection *view, const plate_annotation *record,
                        annotation_scale factors, page_mark *made);
/* The stroke of paper that lies under such text where it may cover the drawing. */
page_mark backing_of(const burin_figure *figure, const page_mark *text);
/* The same picture, with what a MARK_INSET shows where that lies. */
projection magnified(const projection *view, const page_mark *inset);
/* What a MARK_INSET shows, in a square of whole pixels round it, whose top left goes to `corner`. */
projection inset_projection(const projection *view, const page_mark *inset, vec2 *corner);

/* The frame of the plate's layout that suits the figure's view and size, or NULL. */
const plate_annotation *choose_frame(const burin_figure *figure);
/* Chooses the figure's frame, and widens its fitted camera to leave the room for that. */
void leave_room_for_annotations(burin_figure *figure);
/* Appends the page marks of the figure's frame. Allocates only on its first use; false without memory. */
bool mark_annotations(burin_figure *figure, const projection *view);

#endif
