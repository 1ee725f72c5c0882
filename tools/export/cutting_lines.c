/* The marks of a section, after ISO 128-3: a chain line with heavy ends across the view that sees its plane edge-on,
 * arrows that point the way it is looked at, a letter at each, and the two letters above the section. */
#include "tools/base/report.h"
#include "tools/export/sheet_frame.h"

#include <string.h>

/* In mm on the paper. */
#define CLEARANCE 2.0 /* between the drawing and a heavy end, or a label */
#define HEAVY_END 5.0
#define HEAVY_PEN 0.7
#define THIN_PEN 0.25
#define ARROW 7.0
#define HEAD_LENGTH 3.5
#define HEAD_WIDTH 1.8
#define LETTER_SIZE 6.0
/* In pixels at 96 to the inch. */
#define SAME_LINE 0.6

#define CHAIN_ROLE "plane"
/* I, O and Q could be taken for figures. */
static const char letters[] = "ABCDEFGHJKLMNPRSTUVWXYZ";

/* A view that lines up with the section comes first, since the eye can then go straight from one to the other. */
static uint32_t find_parent(const view_set *set, const sheet_view *own) {
    uint32_t found = NONE;
    for (uint32_t i = 0; i < set->views.count; i++) {
        const sheet_view *other = &set->views.items[i];
        if (other->is_cut || other->is_pictorial || !is_square_to(other->aim.toward, own->plane.normal))
            continue;
        if (is_along(other->aim.right, own->aim.right) || is_along(other->aim.up, own->aim.up))
            return i;
        found = found == NONE ? i : found;
    }
    return found;
}

/* On the page, toward the eye of the section. */
static vec2 page_normal(const camera *aim, vec3 normal) {
    return flatten(unit(v3(dot(normal, aim->right), -dot(normal, aim->up), 0)));
}

static vec2 widest(vec2 a, vec2 b) {
    return flatten(max3(lift(a), lift(b)));
}

void label_sections(view_set *set) {
    size_t count = 0;
    for (sheet_view *view = set->views.items; view != END_OF(set->views) && letters[count]; view++) {
        view->parent = is_section(view) ? find_parent(set, view) : NONE;
        if (view->parent == NONE && norm(view->section) > 0)
            WARN("no whole view of the sheet sees the section's plane edge-on, so it has no cutting line");
        if (view->parent == NONE)
            continue;
        sheet_view *parent = &set->views.items[view->parent];
        vec2 normal = page_normal(&parent->aim, view->plane.normal);
        vec2 room = scale2(v2(fabs(normal.y), fabs(normal.x)), millimetres(set->figure, CLEARANCE + HEAVY_END));
        view->letter[0] = letters[count++];
        view->before.y = max(view->before.y, millimetres(set->figure, CLEARANCE + LETTER_SIZE));
        parent->before = widest(parent->before, room);
        parent->after = widest(parent->after, room);
    }
}

typedef struct {
    const view_set *set;
    mark_list *marks;
    double mm;
} marker;

static void add_mark(const marker *m, page_mark mark) {
    mark.colour = m->set->figure->settings.lines_colour;
    mark.part = NONE;
    PUSH(m->set->memory, *m->marks, mark);
}

static page_mark lettering(const marker *m, const char *text, vec2 middle) {
    return (page_mark){.shape = MARK_TEXT,
                       .at = v2(middle.x, middle.y + CAPITAL_HEIGHT / 2 * LETTER_SIZE * m->mm),
                       .size = LETTER_SIZE * m->mm,
                       .text = text,
                       .alignment = ALIGN_CENTRE};
}

static void mark_end(const marker *m, vec2 start, vec2 outward, vec2 normal, const char *letter) {
    vec2 tip = add2(add2(start, scale2(outward, 0.6 * HEAVY_END * m->mm)), scale2(normal, HEAVY_PEN / 2 * m->mm));
    vec2 neck = add2(tip, scale2(normal, HEAD_LENGTH * m->mm));
    add_mark(m, (page_mark){.shape = MARK_LINE,
                            .role = "end",
                            .at = start,
                            .to = add2(start, scale2(outward, HEAVY_END * m->mm)),
                            .width = HEAVY_PEN * m->mm});
    add_mark(m, (page_mark){.shape = MARK_LINE,
                            .role = "shaft",
                            .at = add2(tip, scale2(normal, ARROW * m->mm)),
                            .to = neck,
                            .width = 2 * THIN_PEN * m->mm});
    add_mark(m, (page_mark){.shape = MARK_WEDGE, .role = "head", .at = neck, .to = tip, .width = HEAD_WIDTH * m->mm});
    add_mark(m, lettering(m, letter, add2(tip, scale2(normal, (ARROW + 0.55 * LETTER_SIZE) * m->mm))));
}

static void mark_cutting_line(const marker *m, const sheet_view *view, const projection *seen, const sheet_view *cut) {
    vec2 normal = page_normal(&view->aim, cut->plane.normal);
    vec2 along = v2(-normal.y, normal.x);
    vec2 middle = sub2(view->centre, view->corner);
    vec2 on_plane = flatten(project(seen, to_view(seen, scale(cut->plane.normal, cut->plane.offset))));
    vec2 foot = add2(on_plane, scale2(along, dot2(sub2(middle, on_plane), along)));
    vec2 half = add2(scale2(drawn_size(view), seen->scale / 2), v2(CLEARANCE * m->mm, CLEARANCE * m->mm));
    vec2 ends[2] = {sub2(foot, scale2(along, half.x + half.y)), add2(foot, scale2(along, half.x + half.y))};
    interval kept = {0, 1};
    for (int side = 0; side < 4; side++) {
        vec2 inward = side < 2 ? v2(side ? 1 : -1, 0) : v2(0, side % 2 ? 1 : -1);
        double reach = side < 2 ? half.x : half.y;
        if (!keep_positive(&kept, reach + dot2(sub2(ends[0], middle), inward),
                           reach + dot2(sub2(ends[1], middle), inward)))
            return;
    }
    page_mark chain = {.shape = MARK_LINE,
                       .role = CHAIN_ROLE,
                       .layer = "section",
                       .group = "cutting-line",
                       .at = lerp2(ends[0], ends[1], kept.from),
                       .to = lerp2(ends[0], ends[1], kept.to),
                       .width = THIN_PEN * m->mm,
                       .dash_count = CHAIN_DASHES};
    double *dashes = TAKE(m->set->memory, double, CHAIN_DASHES);
    fit_chain_dashes(distance2(chain.at, chain.to), seen->pixel_ratio, dashes);
    chain.dashes = dashes;
    add_mark(m, chain);
    const char *letter = format_text(m->set->memory, "%s", cut->letter);
    mark_end(m, chain.at, scale2(along, -1), normal, letter);
    mark_end(m, chain.to, along, normal, letter);
}

void mark_sections(const view_set *set, const sheet_view *view, const projection *seen, mark_list *marks) {
    marker m = {set, marks, millimetres(set->figure, 1)};
    for (const sheet_view *cut = set->views.items; cut != END_OF(set->views); cut++)
        if (cut->parent != NONE && &set->views.items[cut->parent] == view)
            mark_cutting_line(&m, view, seen, cut);
    if (!view->letter[0])
        return;
    vec2 place = sub2(view->centre, view->corner);
    place.y -= drawn_size(view).y * seen->scale / 2 + (CLEARANCE + 0.75 * LETTER_SIZE) * m.mm;
    page_mark label = lettering(&m, format_text(set->memory, "%s-%s", view->letter, view->letter), place);
    label.layer = "section";
    label.role = "label";
    add_mark(&m, label);
}

static bool lies_under(const page_mark *mark, const vec2 *points, size_t count, double reach) {
    if (!mark->role || strcmp(mark->role, CHAIN_ROLE) != 0)
        return false;
    vec2 along = flatten(unit(lift(sub2(mark->to, mark->at))));
    for (size_t i = 0; i < count; i++)
        if (fabs(cross2(along, sub2(points[i], mark->at))) > reach)
            return false;
    return true;
}

void clear_cutting_lines(const mark_list *marks, double magnification, drawing *lines) {
    size_t kept = 0;
    for (const path *stroke = lines->paths.items; stroke != END_OF(lines->paths); stroke++) {
        const vec2 *points = lines->points.items + stroke->points.first;
        vec2 ends[2] = {scale2(points[0], 1 / magnification),
                        scale2(points[stroke->points.count - 1], 1 / magnification)};
        bool is_covered = false;
        for (size_t i = 0; i < marks->count && lines->styles.items[stroke->style].kind == LINE_CENTRE; i++)
            is_covered |= lies_under(&marks->items[i], ends, 2, SAME_LINE);
        if (!is_covered)
            lines->paths.items[kept++] = *stroke;
    }
    lines->paths.count = kept;
}
