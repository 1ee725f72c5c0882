/* Tells a shallow edge from a step of a curve, by how the surface goes on to either side of it. A curve goes on bending
 * as it did at the step, and a face beside a true edge does not. */
#include "tools/faces/borders.h"

/* A bend with less than this share of the angle in question is a diagonal or noise, and is walked over. */
#define SLIGHT_SHARE 0.2
/* The end of a blend bends half as much as its steps, so a bend of less than this share belongs to no such curve. */
#define STEP_SHARE 0.4
/* A flat may be tangent to any side of a polygon, and so miss the circle's tangent by half a step. */
#define ROUND_SLACK 0.6
/* The steps of an arc are equal to within the first ratio, and those of a free curve within the second. */
#define EQUAL_WIDTHS 1.3
#define LIKE_WIDTHS 3.0
/* As a share of the shell, about 8 pixels: a narrower strip that bends the same way on both sides is a rounded edge. */
#define NARROW_STRIP 0.006
/* Any more only cross a broad face. */
enum { MAX_WALKED = 48 };

/* A nearly straight stretch of the section, and the bend that ends it. */
typedef struct {
    double width;
    double turn;                 /* positive if it bends as the edge does; 0 at a crease or rim */
    const face_geometry *beyond; /* NULL if it has no turn */
} stretch;

typedef struct {
    const face_geometry *face;
    stretch near, far;
} flank;

typedef struct {
    const features *found;
    const face_map *faces;
    vec3 at, along;
    uint32_t corner; /* the half-edge that `at` is on; it runs from behind the section to in front of it */
    double sign, slight;
    int triangles_left;
} section;

static stretch next_stretch(section *s) {
    const repaired_mesh *mesh = s->found->mesh;
    const facet *facets = s->found->facet_list.items;
    stretch made = {0};
    while (s->corner != NONE && s->triangles_left-- > 0) {
        bool is_apex_ahead = dot(sub(point_at(mesh, previous_corner(s->corner)), s->at), s->along) > 0;
        uint32_t out = is_apex_ahead ? previous_corner(s->corner) : next_corner(s->corner);
        vec3 start = point_at(mesh, out);
        vec3 end = point_at(mesh, next_corner(out));
        vec3 reached = lerp(start, end, clamp(dot(sub(s->at, start), s->along) / dot(sub(end, start), s->along), 0, 1));
        made.width += distance(s->at, reached);
        s->at = reached;
        s->corner = mesh->twins[out];
        const bend *crossed = bend_at(s->found, out);
        if (!crossed)
            continue;
        if (crossed->is_crease)
            break;
        uint32_t entered = s->found->facets[s->corner / 3];
        double sine = dot(cross(facets[entered].normal, facets[s->found->facets[out / 3]].normal), s->along);
        if (fabs(sine) > s->slight)
            return (stretch){made.width, s->sign * asin(clamp(sine, -1, 1)),
                             &s->faces->list.items[s->faces->of_facets[entered]]};
    }
    s->corner = NONE;
    return made;
}

static flank walk_flank(const features *found, const face_map *faces, const bend *edge, int side, double angle) {
    uint32_t corner = side ? found->mesh->twins[edge->corner] : edge->corner;
    vec3 start = point_at(found->mesh, corner);
    vec3 end = point_at(found->mesh, next_corner(corner));
    section s = {.found = found,
                 .faces = faces,
                 .at = lerp(start, end, 0.5),
                 .along = unit(sub(end, start)),
                 .corner = corner,
                 .sign = is_concave_bend(found, edge) ? -1 : 1,
                 .slight = SLIGHT_SHARE * angle,
                 .triangles_left = MAX_WALKED};
    flank made = {.face = face_beside(found, faces, edge, side)};
    made.near = next_stretch(&s);
    made.far = next_stretch(&s);
    return made;
}

static bool are_within(double a, double b, double ratio) {
    return a < ratio * b && b < ratio * a;
}

/* Of a face that is straight across: a plane, or a cone or cylinder beside its rim. */
static bool is_step_of_curve(const flank *own, const flank *other, double angle, double size) {
    if (!own->near.beyond || own->near.turn < STEP_SHARE * angle)
        return false;
    bool goes_on = own->near.beyond->kind == FACE_FREE || own->far.turn > STEP_SHARE * angle;
    bool is_next_straight = own->far.beyond != own->near.beyond;
    return own->near.width < NARROW_STRIP * size ||
           (goes_on && are_within(own->near.width, own->far.width, LIKE_WIDTHS)) ||
           (is_next_straight && are_within(own->near.width, own->far.width, EQUAL_WIDTHS)) ||
           (other->near.beyond != other->face && are_within(own->near.width, other->near.width, EQUAL_WIDTHS));
}

static double flank_angle(const flank *own, const flank *other, double angle, double size) {
    if (own->face->kind == FACE_FREE) {
        bool is_broad = own->near.width > LIKE_WIDTHS * max(own->far.width, other->near.width);
        return is_broad ? 0 : max(fabs(own->near.turn), own->far.beyond == own->face ? fabs(own->far.turn) : 0);
    }
    if (own->near.beyond == own->face)
        return ROUND_SLACK * fabs(own->near.turn);
    return is_step_of_curve(own, other, angle, size) ? angle : 0;
}

double tessellation_angle(const features *found, const face_map *faces, const bend *edge, double angle) {
    flank left = walk_flank(found, faces, edge, 0, angle);
    flank right = walk_flank(found, faces, edge, 1, angle);
    double size = shell_size(found, bend_shell(found, edge));
    return flank_angle(&left, &right, angle, size) + flank_angle(&right, &left, angle, size);
}
