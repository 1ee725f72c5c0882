/* A mark: a note, arrow, detail or dimension, tied to the parts of a plate. Nothing here depends on a view. */
#ifndef BURIN_MARK_H
#define BURIN_MARK_H

#include "tools/style/mark_rules.h"

/* A point in plate space, as assembled, and the part that it moves with. */
typedef struct {
    uint32_t part;
    vec3 point;
} spot;

/* A part or assembly that a mark's globs match. */
typedef struct {
    uint32_t root;
    index_array parts; /* all in it that have meshes */
} subject;

/* A hole, shaft or rounded corner. */
typedef struct {
    uint32_t part;
    vec3 ends[2], axis; /* the ends lie on the axis */
    double radius;
    vec3 middle;       /* from the axis toward the middle of the face */
    double half_angle; /* how far round it reaches from there */
    bool is_hollow;
} round_face;

typedef enum {
    FORM_NOTE,
    FORM_STRAIGHT_ARROW,
    FORM_CURVED_ARROW,
    FORM_DETAIL,
    FORM_LENGTH,
    FORM_EXTENT, /* of its subjects, or else of all that is shown, along `direction` */
    FORM_ROUND,
    MARK_FORMS
} mark_form;

typedef struct {
    mark_section section;
    const char *name;
    mark_settings settings;
    mark_form form;
    ARRAY(subject) subjects;
    int point_count; /* 1 for `at`, and 2 for `from` and `to` */
    spot points[2];
    vec3 direction;  /* of unit length: what a length is measured along, or an arrow points along or goes round */
    vec3 axis_point; /* on the axis of an arrow's joint; NaN if there is none */
    round_face face;
} mark;

typedef ARRAY(mark) resolved_marks;

/* Appends the marks that a section stands for: one, or one for each axis or subject. The error does not name it. */
bool resolve_mark(const plate *source, const mark_description *said, arena *memory, resolved_marks *marks,
                  burin_error *error);

/* The topmost parts that the globs match. */
void find_subjects(const plate *source, const char *globs, arena *memory, mark *made);
/* The parts of all the mark's subjects, or of the whole plate if it has none. */
index_array parts_of_mark(const plate *source, const mark *about, arena *memory);
/* Visits each vertex of these parts. */
void visit_spots(const plate *source, const index_array *parts, void (*visit)(void *context, spot vertex),
                 void *context);
/* As assembled, and not tight for a turned part. */
box3 bounds_of_parts(const plate *source, const index_array *parts);
/* Ties each point to the nearest of these parts, or both to one that is nearly as near. */
void tie_to_parts(const plate *source, const index_array *parts, spot *points, int count);
/* The corners of a triangle of a part's mesh, as assembled. */
void part_triangle(const plate *source, uint32_t part, uint32_t triangle, vec3 corners[3]);
double distance_to_triangle(vec3 point, const vec3 corners[3]);

/* The cylinder whose surface or axis is at `near`, or with NULL the largest. False if there is none. */
bool find_round_face(const plate *source, const index_array *parts, const vec3 *near, round_face *found);
/* The way that a subject goes in, or with `to_turn` the axis that it turns on, and a point of its joint, or NaN.
 * False if it has no such joint. */
bool find_joint_axis(const plate *source, const subject *moved, bool to_turn, vec3 *way_in, vec3 *axis_point);

#endif
