#include "tools/export/page.h"

size_t mark_points(const page_mark *mark, vec2 room[4], const vec2 **points) {
    bool has_own = mark->shape == MARK_PATH || mark->shape == MARK_POLYGON;
    *points = has_own ? mark->points : room;
    if (has_own)
        return mark->point_count;
    vec2 along = flatten(unit(lift(sub2(mark->to, mark->at))));
    vec2 side = mark->shape == MARK_WEDGE ? v2(-along.y / 2, along.x / 2) : v2(0, 0);
    size_t count = 0;
    room[count++] = add2(mark->at, scale2(side, mark->width));
    room[count++] = add2(mark->to, scale2(side, mark->size));
    if (mark->shape == MARK_WEDGE && mark->size > 0)
        room[count++] = sub2(mark->to, scale2(side, mark->size));
    if (mark->shape == MARK_WEDGE && mark->width > 0)
        room[count++] = sub2(mark->at, scale2(side, mark->width));
    return count;
}
