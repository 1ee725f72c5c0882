/* Round faces are gathered into bands, each of one radius on one axis, since a slit or a cross hole divides a bore into
 * several faces. A band that goes far enough round is a hole or a shaft, and those on one axis share a line. */
#include "tools/faces/centre_lines.h"

#include "format/base/sets.h"
#include "system/parallel.h"
#include "tools/base/memory.h"
#include "tools/faces/faces.h"

/* A band covers some of the sectors of a turn. A fillet or the end of a slot has half of them at most, and one more by
 * rounding; a clip that holds a rod has 215 degrees or more. */
enum { SECTORS = 64, MIN_SECTORS = 37 };
/* Axes are one if they are within a degree, and within this share of the smaller radius. Radii are one likewise. */
#define SAME_AXIS_COSINE 0.99985
#define SAME_PLACE 0.02
/* A mesh that keeps within this many radii of its shaft's axis is a screw or a pin, whose head is part of the feature
 * whatever its shape. The corners of a hexagon head reach 2.1 radii of the shank, and 2.6 of the thread's root. */
#define WIDEST_HEAD 2.7
/* As a share of the shaft's radius: how far the middle of such a mesh may be from the axis. */
#define CENTRED 0.15
/* Of its narrowest to its widest way across: a square head has 0.71, and a crank less. */
#define ROUNDISH 0.69
enum { DIRECTIONS = 8, RADIUS_BITS = 11 };

/* A face, or a band of them. Lengths along the axis count from its point nearest to the mesh's origin. */
typedef struct {
    vec3 point, axis, across;
    interval span, radii;
    uint64_t sectors;
    double outwardness; /* positive if its triangles look away from the axis */
    uint32_t triangle;
    bool is_blend; /* a torus, which belongs to a feature and makes none */
} band;

/* A face on a sphere. */
typedef struct {
    vec3 centre;
    double radius;
    box3 bounds;
    bool is_hollow;
} dome;

typedef struct {
    scene_mesh *mesh;
    arena scratch;
    ARRAY(band) bands;
    ARRAY(dome) domes;
} axis_finder;

static bool has_axis(const face_geometry *face) {
    return face->kind == FACE_CYLINDER || face->kind == FACE_CONE || face->kind == FACE_TORUS;
}

static interval stretched(interval range, double value) {
    return (interval){min(value, range.from), max(value, range.to)};
}

static interval joined(interval a, interval b) {
    return stretched(stretched(a, b.from), b.to);
}

static band empty_band(const face_geometry *face, uint32_t triangle) {
    vec3 axis = scale(face->axis, copysign(1, dot(face->axis, v3(0.53, 0.61, 0.59))));
    return (band){.point = reject(face->point, axis),
                  .axis = axis,
                  .across = unit(reject(fabs(axis.x) < 0.6 ? v3(1, 0, 0) : v3(0, 0.8, 0.6), axis)),
                  .span = {INFINITY, -INFINITY},
                  .radii = {INFINITY, -INFINITY},
                  .triangle = triangle,
                  .is_blend = face->kind == FACE_TORUS};
}

/* A sector counts if the triangle covers its middle. The tip of a cone has no direction. */
static void add_triangle(band *target, const vec3 corners[3]) {
    vec3 spokes[3];
    for (int k = 0; k < 3; k++) {
        spokes[k] = reject(sub(corners[k], target->point), target->axis);
        target->span = stretched(target->span, dot(corners[k], target->axis));
        target->radii = stretched(target->radii, norm(spokes[k]));
    }
    vec3 middle = add(add(spokes[0], spokes[1]), spokes[2]);
    vec3 onward = cross(target->axis, target->across);
    double heading = atan2(dot(middle, onward), dot(middle, target->across));
    interval turn = {0, 0};
    for (int k = 0; k < 3; k++)
        if (norm(spokes[k]) > SAME_PLACE * norm(middle))
            turn = stretched(turn, atan2(dot(cross(middle, spokes[k]), target->axis), dot(middle, spokes[k])));
    double step = 2 * PI / SECTORS;
    for (int sector = (int)clamp(ceil((heading + turn.from) / step - 0.5), -SECTORS, SECTORS);
         (sector + 0.5) * step <= heading + turn.to; sector++)
        target->sectors |= UINT64_C(1) << (sector + SECTORS) % SECTORS;
    target->outwardness += dot(area_vector(corners[0], corners[1], corners[2]), unit(middle));
}

static void add_to_dome(axis_finder *f, uint32_t triangle, uint32_t *place) {
    const face_geometry *face = &f->mesh->faces.items[face_of_triangle(f->mesh, triangle)];
    if (*place == NONE) {
        *place = (uint32_t)f->domes.count;
        PUSH(&f->scratch, f->domes, (dome){face->point, face->radius, box_empty(), is_hollow(f->mesh, triangle)});
    }
    f->domes.items[*place].bounds = box_join(f->domes.items[*place].bounds, exact_box(f->mesh, triangle));
}

static void measure_faces(axis_finder *f) {
    const scene_mesh *mesh = f->mesh;
    uint32_t *places = TAKE(&f->scratch, uint32_t, mesh->faces.count);
    memset(places, 0xff, mesh->faces.count * sizeof *places);
    for (uint32_t i = 0; i < mesh->shape.triangle_count; i++) {
        uint32_t face = face_of_triangle(mesh, i);
        if (mesh->faces.items[face].kind == FACE_SPHERE)
            add_to_dome(f, i, &places[face]);
        if (!has_axis(&mesh->faces.items[face]))
            continue;
        if (places[face] == NONE) {
            places[face] = (uint32_t)f->bands.count;
            PUSH(&f->scratch, f->bands, empty_band(&mesh->faces.items[face], i));
        }
        vec3 corners[3];
        exact_corners(mesh, i, corners);
        add_triangle(&f->bands.items[places[face]], corners);
    }
}

static vec3 point_on_axis(const band *along, double place) {
    return add_scaled(along->point, along->axis, place);
}

static bool share_an_axis(const band *a, const band *b) {
    double reach = SAME_PLACE * min(a->radii.to, b->radii.to);
    return dot(a->axis, b->axis) > SAME_AXIS_COSINE &&
           norm(reject(sub(point_on_axis(b, (b->span.from + b->span.to) / 2), a->point), a->axis)) < reach;
}

/* For each band, the number of its axis. Each axis is that of the first band on it. */
static uint32_t *number_axes(axis_finder *f, uint32_t *count) {
    const band *bands = f->bands.items;
    vec3 *middles = TAKE(&f->scratch, vec3, f->bands.count);
    uint32_t *axes = TAKE(&f->scratch, uint32_t, f->bands.count);
    for (size_t i = 0; i < f->bands.count; i++) {
        middles[i] = point_on_axis(&bands[i], (bands[i].span.from + bands[i].span.to) / 2);
        axes[i] = NONE;
    }
    bvh tree = bvh_over_points(&f->scratch, middles, f->bands.count);
    double size = box_diagonal(f->mesh->bounds);
    index_array near = {0};
    for (size_t i = 0; i < f->bands.count; i++) {
        if (axes[i] != NONE)
            continue;
        axes[i] = (*count)++;
        bvh_along_segment(&tree, add_scaled(middles[i], bands[i].axis, -size),
                          add_scaled(middles[i], bands[i].axis, size), SAME_PLACE * min(bands[i].radii.to, size),
                          &f->scratch, &near);
        for (const uint32_t *other = near.items; other != END_OF(near); other++)
            if (axes[*other] == NONE && share_an_axis(&bands[i], &bands[*other]))
                axes[*other] = axes[i];
    }
    return axes;
}

static bool is_hole(const band *own) {
    return own->outwardness < 0;
}

static bool are_one_band(const band *a, const band *b) {
    double slack = SAME_PLACE * a->radii.to;
    return is_hole(a) == is_hole(b) && a->is_blend == b->is_blend && fabs(a->radii.to - b->radii.to) < slack &&
           a->span.from < b->span.to + slack && b->span.from < a->span.to + slack;
}

/* Joins the faces of one axis into bands, and keeps those that go round. Returns how many. */
static size_t keep_full_bands(band *bands, size_t count) {
    size_t made = 0;
    for (size_t i = 0; i < count; i++) {
        band *home = bands;
        while (home < bands + made && !are_one_band(home, &bands[i]))
            home++;
        if (home == bands + made)
            bands[made++] = bands[i];
        home->sectors |= bands[i].sectors;
        home->span = joined(home->span, bands[i].span);
        home->radii = joined(home->radii, bands[i].radii);
    }
    size_t kept = 0;
    for (size_t i = 0; i < made; i++)
        if (__builtin_popcountll(bands[i].sectors) >= MIN_SECTORS)
            bands[kept++] = bands[i];
    return kept;
}

/* The radius of the widest hole that shows from one end, which has no narrower one before it. */
static double radius_seen(const band *bands, size_t count, bool from_end) {
    double widest = 0;
    for (const band *own = bands; own < bands + count; own++) {
        bool is_seen = is_hole(own) && own->radii.to > widest;
        double slack = SAME_PLACE * own->radii.to;
        for (const band *other = bands; other < bands + count && is_seen; other++)
            is_seen = !is_hole(other) || other->radii.to > own->radii.to - slack ||
                      (from_end ? other->span.to <= own->span.to : other->span.from >= own->span.from);
        widest = is_seen ? own->radii.to : widest;
    }
    return widest;
}

static double narrowest_width(const scene_mesh *mesh, const band *shaft) {
    double narrowest = INFINITY;
    for (int step = 0; step < DIRECTIONS; step++) {
        vec3 direction = rotate(shaft->across, shaft->axis, PI * step / DIRECTIONS);
        interval reach = {INFINITY, -INFINITY};
        for (uint32_t i = 0; i < mesh->shape.point_count; i++)
            reach = stretched(reach, dot(mesh->points[i], direction));
        narrowest = min(reach.to - reach.from, narrowest);
    }
    return narrowest;
}

/* Makes a shaft take in the whole mesh, if that is a screw or a pin. */
static void take_in_head(const scene_mesh *mesh, band *shaft) {
    double radius = shaft->radii.to;
    band whole = *shaft;
    if (norm(reject(sub(box_centre(mesh->bounds), shaft->point), shaft->axis)) > CENTRED * radius)
        return;
    for (uint32_t i = 0; i < mesh->shape.point_count; i++) {
        whole.span = stretched(whole.span, dot(mesh->points[i], shaft->axis));
        whole.radii = stretched(whole.radii, norm(reject(sub(mesh->points[i], shaft->point), shaft->axis)));
        if (whole.radii.to > WIDEST_HEAD * radius)
            return;
    }
    if (whole.radii.to < (1 + SAME_PLACE) * radius || narrowest_width(mesh, shaft) > ROUNDISH * 2 * whole.radii.to)
        *shaft = whole;
}

/* The radius is rounded up, so that its bits pack well. */
static plate_curve axis_record(vec3 radii, double widest, uint32_t group) {
    int exponent;
    double fraction = frexp(widest, &exponent);
    float radius = (float)ldexp(ceil(ldexp(fraction, RADIUS_BITS)), exponent - RADIUS_BITS);
    plate_curve record = {.kind = LINE_CENTRE, .group = group};
    memcpy(&record.spacing, &radius, sizeof radius);
    for (int k = 0; k < 3; k++)
        record.sides[0][0][k] = record.sides[1][0][k] = (int8_t)clamp(ceil(127 * component(radii, k) / radius), 0, 127);
    return record;
}

/* A pin or a drilled hole may end in a ball, whose centre is on the axis at the end of the rest. */
static void take_in_domes(const axis_finder *f, band *whole) {
    interval span = whole->span;
    for (const dome *ball = f->domes.items; ball != END_OF(f->domes); ball++) {
        double place = dot(ball->centre, whole->axis);
        if (ball->is_hollow != is_hole(whole) || place < span.from - ball->radius || place > span.to + ball->radius ||
            distance(ball->centre, point_on_axis(whole, place)) > SAME_PLACE * whole->radii.to)
            continue;
        double middle = dot(box_centre(ball->bounds), whole->axis);
        double reach = box_reach(ball->bounds, whole->axis);
        whole->span = joined(whole->span, (interval){max(middle - reach, place - ball->radius),
                                                     min(middle + reach, place + ball->radius)});
    }
}

/* All the holes or all the shafts of an axis, along the longest. False if there are none, or only blends. */
static bool join_bands(const axis_finder *f, const band *bands, size_t count, bool holes, band *whole) {
    const band *longest = NULL;
    for (const band *own = bands; own < bands + count; own++)
        if (is_hole(own) == holes && !own->is_blend &&
            (!longest || own->span.to - own->span.from > longest->span.to - longest->span.from))
            longest = own;
    if (!longest)
        return false;
    *whole = *longest;
    for (const band *own = bands; own < bands + count; own++) {
        double shift = dot(sub(own->point, whole->point), whole->axis);
        if (is_hole(own) != holes)
            continue;
        whole->span = joined(whole->span, (interval){own->span.from + shift, own->span.to + shift});
        whole->radii = joined(whole->radii, own->radii);
    }
    take_in_domes(f, whole);
    return true;
}

static void add_line(scene_mesh *mesh, const band *whole, vec3 radii) {
    uint32_t group = group_of_triangle(&mesh->shape, whole->triangle);
    PUSH(&mesh->memory, mesh->curves,
         (exact_curve){.a = point_on_axis(whole, whole->span.from),
                       .b = point_on_axis(whole, whole->span.to),
                       .record = axis_record(radii, whole->radii.to, group)});
}

/* A bore that goes beyond its shaft, as through the plate under a boss, is seen from elsewhere and has a line of its
 * own. That reaches to the shaft's. */
static void add_axis(const axis_finder *f, const band *bands, size_t count) {
    band shaft;
    band hole;
    bool has_shaft = join_bands(f, bands, count, false, &shaft);
    if (has_shaft) {
        take_in_head(f->mesh, &shaft);
        add_line(f->mesh, &shaft, scale(v3(1, 1, 1), shaft.radii.to));
    }
    if (!join_bands(f, bands, count, true, &hole))
        return;
    double slack = SAME_PLACE * hole.radii.to;
    if (has_shaft && hole.span.from > shaft.span.from - slack && hole.span.to < shaft.span.to + slack)
        return;
    if (has_shaft)
        hole.span = (interval){min(hole.span.from, shaft.span.to), max(hole.span.to, shaft.span.from)};
    add_line(f->mesh, &hole, v3(radius_seen(bands, count, false), radius_seen(bands, count, true), 0));
}

static void add_to_mesh(void *context, size_t index) {
    axis_finder f = {.mesh = &((scene *)context)->meshes.items[index], .scratch = tool_arena()};
    if (f.mesh->faces.count && !f.mesh->is_organic)
        measure_faces(&f);
    uint32_t count = 0;
    const uint32_t *axes = f.bands.count ? number_axes(&f, &count) : NULL;
    buckets on_axis = fill_buckets(&f.scratch, axes, f.bands.count, count);
    band *bands = TAKE(&f.scratch, band, f.bands.count);
    for (uint32_t axis = 0; axis < count; axis++) {
        size_t size = 0;
        for (uint32_t i = on_axis.starts[axis]; i < on_axis.starts[axis + 1]; i++)
            bands[size++] = f.bands.items[on_axis.items[i]];
        add_axis(&f, bands, keep_full_bands(bands, size));
    }
    arena_free(&f.scratch);
}

void add_centre_lines(scene *target) {
    parallel_for(target->meshes.count, add_to_mesh, target);
}

bool asks_for_centre_lines(const rule_list *rules) {
    for (const rule *r = rules->items; r != END_OF(*rules); r++)
        if (r->key == &style_keys[KEY_lines_centre] && r->value.choice)
            return true;
    return false;
}
