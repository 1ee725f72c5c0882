/* From what a style says of a mark to what it stands for in a plate. */
#include "tools/base/spelling.h"
#include "tools/marks/mark.h"
#include "tools/style/style_file.h"

#include <string.h>

/* As shares of the model's size: how far outside its parts' bounds a point may lie, and an arrow's or a radius. */
#define POINT_REACH 0.1
#define ARROW_REACH 10.0

typedef struct {
    const plate *source;
    arena *memory;
    resolved_marks *marks;
    mark made;
    index_array parts;
    burin_error *error;
} resolver;

static bool is_given(vec3 value) {
    return !is_auto(value.x);
}

static bool resolve_globs(resolver *r) {
    const char *globs = r->made.settings.part;
    if (globs[0])
        find_subjects(r->source, globs, r->memory, &r->made);
    r->parts = parts_of_mark(r->source, &r->made, r->memory);
    const char *rest = globs;
    const char *idle = globs[0] ? idle_glob(r->source, globs, &rest, false, r->memory) : NULL;
    if (!idle && r->parts.count && (!globs[0] || r->made.subjects.count))
        return true;
    globs = idle ? idle : globs;
    spelling guess = {.word = globs};
    for (const plate_part *part = r->source->parts.items; part != END_OF(r->source->parts); part++)
        consider(&guess, plate_text(r->source, part->name), strlen(plate_text(r->source, part->name)));
    bool is_near = guess.best_distance <= strlen(globs);
    error_set(r->error, BURIN_ERROR_DATA, "'%s' matches no part%s", globs, is_near ? "" : "; burin info lists them");
    return is_near && suggest(&guess, r->error);
}

static bool add_point(resolver *r, const char *key, vec3 given) {
    const plate_summary *summary = r->source->summary.items;
    vec3 point = sub(given, summary->origin);
    double reach = (r->made.section == SECTION_ARROW ? ARROW_REACH : POINT_REACH) * box_diagonal(summary->bounds);
    r->made.points[r->made.point_count++].point = point;
    return box_comes_within(bounds_of_parts(r->source, &r->parts), point, reach) ||
           FAIL(r->error, DATA, "%s = %g,%g,%g lies far from %s; burin info gives the model's bounds", key, given.x,
                given.y, given.z, r->made.subjects.count ? "its part" : "every part");
}

static bool resolve_points(resolver *r) {
    const mark_settings *s = &r->made.settings;
    if (is_given(s->from) != is_given(s->to))
        return FAIL(r->error, DATA, "it needs both from and to");
    if (is_given(s->from) && is_given(s->at))
        return FAIL(r->error, DATA, "it takes either at, or from and to");
    if (is_given(s->from) && distance(s->from, s->to) == 0)
        return FAIL(r->error, DATA, "from and to are the same point");
    if (is_given(s->at) ? !add_point(r, "at", s->at)
                        : is_given(s->from) && !(add_point(r, "from", s->from) && add_point(r, "to", s->to)))
        return false;
    tie_to_parts(r->source, &r->parts, r->made.points, r->made.point_count);
    return true;
}

static bool add_mark(resolver *r, mark_form form) {
    r->made.form = form;
    PUSH(r->memory, *r->marks, r->made);
    return r->marks->count <= MAX_MARKS ||
           FAIL(r->error, LIMIT, "the style is beyond the limit of %d marks", MAX_MARKS);
}

static bool resolve_detail(resolver *r) {
    const mark_settings *s = &r->made.settings;
    if (s->arrow && !s->part[0])
        return FAIL(r->error, DATA, "its arrow needs a part to follow");
    return is_auto(s->radius) || is_auto(s->scale) || is_auto(s->diameter)
               ? add_mark(r, FORM_DETAIL)
               : FAIL(r->error, DATA, "it takes two of radius, scale and diameter, which settle the third");
}

static bool add_arrow(resolver *r, const subject *moved, bool turns) {
    mark *made = &r->made;
    vec3 given = turns ? made->settings.axis : made->settings.direction;
    vec3 way_in;
    bool has_joint = find_joint_axis(r->source, moved, turns, &way_in, &made->axis_point);
    if (!has_joint && !is_given(given))
        return FAIL(r->error, DATA, "'%s' has no joint to follow, so give the arrow's %s",
                    plate_text(r->source, r->source->parts.items[moved->root].name), turns ? "axis" : "direction");
    made->direction = is_given(given) ? unit(given) : way_in;
    if (!has_joint || norm(cross(made->direction, way_in)) > 0.1)
        made->axis_point.x = NAN;
    return add_mark(r, turns ? FORM_CURVED_ARROW : FORM_STRAIGHT_ARROW);
}

static bool resolve_arrow(resolver *r) {
    mark *made = &r->made;
    const mark_settings *s = &made->settings;
    bool is_curved = is_given(s->axis) || !is_auto(s->angle) || !is_auto(s->radius) || s->motion == MOTION_TURN;
    bool is_straight =
        is_given(s->direction) || made->point_count == 2 || s->motion == MOTION_PUSH || s->motion == MOTION_PULL;
    if (is_curved && is_straight)
        return FAIL(r->error, DATA, "it has keys of both a straight arrow and a curved one");
    if (fabs(s->angle) < 1)
        return FAIL(r->error, DATA, "its angle is too small to draw");
    if (made->point_count == 2) {
        made->direction = unit(sub(s->to, s->from));
        return add_mark(r, FORM_STRAIGHT_ARROW);
    }
    if (made->point_count == 1)
        return add_arrow(r, &(subject){made->points[0].part, {&made->points[0].part, 1, 0}}, is_curved);
    bool added = true;
    subject *end = END_OF(made->subjects);
    for (made->subjects.count = 1; made->subjects.items != end && added; made->subjects.items++)
        added = add_arrow(r, made->subjects.items, is_curved);
    return added;
}

static bool resolve_extents(resolver *r) {
    if (r->made.point_count)
        return FAIL(r->error, DATA, "it measures whole parts, and so takes no point");
    bool added = true;
    for (int axis = 0; axis < 3 && added; axis++) {
        r->made.direction = axis_vector(axis);
        if (!r->made.settings.along || r->made.settings.along == axis + 1)
            added = add_mark(r, FORM_EXTENT);
    }
    return added;
}

static bool resolve_length(resolver *r) {
    const mark_settings *s = &r->made.settings;
    if (r->made.point_count == 0 && s->along)
        return resolve_extents(r);
    if (r->made.point_count != 2)
        return FAIL(r->error, DATA, "a length needs from and to, or part and along");
    r->made.direction = s->along ? axis_vector((int)s->along - 1) : unit(sub(s->to, s->from));
    return dot(r->made.direction, sub(s->to, s->from)) != 0
               ? add_mark(r, FORM_LENGTH)
               : FAIL(r->error, DATA, "from and to are level along that axis");
}

static bool resolve_dimension(resolver *r) {
    mark *made = &r->made;
    int64_t measure = made->settings.measure;
    if (measure == MEASURE_OVERALL)
        return resolve_extents(r);
    if (measure == MEASURE_LENGTH || (measure == MEASURE_AUTO && (made->point_count == 2 || made->settings.along)))
        return resolve_length(r);
    if (made->point_count == 2 || made->settings.along)
        return FAIL(r->error, DATA, "a diameter or radius takes at or part, and not from, to or along");
    if (r->source->additions.count == 0)
        return FAIL(r->error, DATA, "this plate does not know its holes and shafts: compile the model again");
    if (find_round_face(r->source, &r->parts, made->point_count ? &made->points[0].point : NULL, &made->face))
        return add_mark(r, FORM_ROUND);
    vec3 at = made->settings.at;
    return made->point_count ? FAIL(r->error, DATA, "there is no hole or shaft at %g,%g,%g", at.x, at.y, at.z)
                             : FAIL(r->error, DATA, "'%s' has no hole or shaft; along = x, y or z gives its length",
                                    made->settings.part);
}

bool resolve_mark(const plate *source, const mark_description *said, arena *memory, resolved_marks *marks,
                  burin_error *error) {
    resolver r = {source, memory, marks, {said->section, said->name, .settings = said->settings}, .error = error};
    const mark_settings *s = &said->settings;
    if (!s->show)
        return true;
    if (s->radius > ARROW_REACH * box_diagonal(source->summary.items->bounds))
        return FAIL(error, DATA, "radius = %g is far larger than the model; it is in the model's units", s->radius);
    if (!resolve_globs(&r) || !resolve_points(&r))
        return false;
    if (!r.made.point_count && !r.made.subjects.count && s->measure != MEASURE_OVERALL && !s->along)
        return FAIL(error, DATA, "it needs %s",
                    mark_keys[MARK_KEY_from].sections & 1 << said->section ? "part, at, or from and to" : "part or at");
    return said->section == SECTION_NOTE     ? add_mark(&r, FORM_NOTE)
           : said->section == SECTION_ARROW  ? resolve_arrow(&r)
           : said->section == SECTION_DETAIL ? resolve_detail(&r)
                                             : resolve_dimension(&r);
}
