/* Chooses the simplest surface that fits a patch of facets. */
#include "tools/faces/recovery.h"

/* Files hide rounding, and their edges lie slightly off their faces, so points may miss by this share of the bulge.
 * The first points of a tangent neighbour miss by about four bulges. With more, free surfaces fit piece by piece. */
#define BULGE_SHARE 0.02
/* A guess that misses by more than this many bulges is not worth refining. With less, skew triangles lose faces,
 * and a cylinder's may be any way off. */
#define GUESS_BULGES 6.0
/* A face must grow to this share of its patch, which may have a sliver or two that it refuses. */
#define MIN_GROWN_SHARE 0.75
/* A whole region may miss by this share of its radius, or by the second if it goes round an axis, as a decimated pin
 * does. An ellipse of 1 to 1.05 is still refused. */
#define LOOSE_SHARE 0.002
#define LOOSE_SHARE_IF_ROUND 0.02
/* Its normals then average to less than this: half a turn gives 0.64. */
#define ROUND_MEAN_NORMAL 0.7
/* One that does not go round needs this many points, and gets less room if it turns by under 60 degrees, or any gentle
 * free surface would fit. Under 3 degrees it can only be a plane. These are one minus the mean normal's length. */
enum { MIN_LOOSE_POINTS = 32 };
#define FULL_LOOSE_TURN 0.05
#define FLAT_TURN 1e-4
/* Fewer facets are a fold, however many points their outlines have. */
enum { MIN_LOOSE_FACETS = 4 };
/* Its facets lean from the surface by under 18 degrees on average, or it is a knurl or a thread. */
#define LOOSE_LEAN_COSINE 0.95
/* A blend's normals match its neighbours' to this share of its steps. A chamfer misses by a whole one. */
#define TANGENT_SHARE 0.1
enum { MAX_HINTS = 2, MAX_LOOKED_AT = 256, MAX_BORDER_POINTS = 32 };

static const face_kind simplest_first[] = {FACE_CYLINDER, FACE_SPHERE, FACE_CONE, FACE_TORUS};
/* Some more than each kind has unknowns: the eight points of any three symmetric strips lie on a cylinder. */
static const size_t min_points[FACE_KINDS] = {
    [FACE_SPHERE] = 7, [FACE_CYLINDER] = 9, [FACE_CONE] = 12, [FACE_TORUS] = 12};

/* A lone triangle is half a step. */
static double step_width(const recovery *r, uint32_t index) {
    return r->nodes[index].width * (facet_at(r, index)->triangle_count == 1 ? 2.0 : 1.0);
}

/* From the bends between the patch's facets, with little weight on the nearly flat diagonals. */
static double estimate_bulge(recovery *r) {
    r->stamp++;
    double bulges = 0;
    double total = 0;
    for (size_t i = 0; i < r->patch.count && i < MAX_LOOKED_AT; i++) {
        uint32_t index = r->patch.items[i];
        r->nodes[index].visit = r->stamp;
        FOR_LINKS(link, r, index) {
            if (r->nodes[link->facet].visit != r->stamp)
                continue;
            double weight = link->length * link->angle;
            bulges += weight * link->angle * (step_width(r, index) + step_width(r, link->facet)) / 16;
            total += weight;
        }
    }
    return total > 0 ? bulges / total : 0;
}

/* Blends and chamfers mostly share the axis of a face beside them. */
static size_t find_hints(const recovery *r, face_geometry *hints) {
    size_t count = 0;
    uint32_t last = NONE;
    for (size_t i = 0; i < r->patch.count && i < MAX_LOOKED_AT; i++)
        FOR_LINKS(link, r, r->patch.items[i]) {
            const candidate *other = owner_of(r, link->facet);
            if (!other || r->nodes[link->facet].owner == last || other->shape.kind == FACE_PLANE ||
                other->shape.kind == FACE_SPHERE)
                continue;
            last = r->nodes[link->facet].owner;
            hints[count++] = other->shape;
            if (count == MAX_HINTS)
                return count;
        }
    return count;
}

static bool is_near(const recovery *r, const face_geometry *shape, double limit) {
    vec3 normal;
    for (size_t i = 0; i < r->points.count; i++)
        if (!(fabs(measure_point(shape, r->points.items[i], &normal)) <= limit))
            return false;
    return true;
}

static bool fit_kind(const recovery *r, face_kind kind, candidate *face) {
    if (r->points.count < min_points[kind])
        return false;
    face_geometry hints[MAX_HINTS];
    size_t hint_count = kind == FACE_CONE || kind == FACE_TORUS ? find_hints(r, hints) : 0;
    for (size_t i = 0; i <= hint_count; i++) {
        face->shape = i < hint_count ? guess_coaxial(r, kind, &hints[i]) : guess_surface(r, kind);
        /* A sphere's guess, or one on a known axis, is exact where it is right at all. */
        double bulges = i < hint_count || kind == FACE_SPHERE ? 0 : kind == FACE_CYLINDER ? HUGE_VAL : GUESS_BULGES;
        if (face->shape.kind == FACE_FREE || !is_near(r, &face->shape, 4 * face->tolerance + bulges * face->bulge))
            continue;
        face->error = fit_surface(&face->shape, r->points.items, r->points.count, face->tolerance);

        if (face->error <= face->tolerance)
            return true;
    }
    return false;
}

bool fit_patch(recovery *r, unsigned kinds) {
    double bulge = estimate_bulge(r);
    collect_points(r, r->patch);
    for (size_t i = 0; i < COUNT_OF(simplest_first); i++) {
        candidate face = {.tolerance = max(r->noise, BULGE_SHARE * bulge), .bulge = bulge};

        if (is_ruled(simplest_first[i]))
            face.tolerance = max(face.tolerance, edge_slack(r, bulge));
        if (!(kinds >> simplest_first[i] & 1) || !fit_kind(r, simplest_first[i], &face))
            continue;
        if (grow_face(r, &face, r->patch.items[0]) &&
            (double)r->grown.count >= MIN_GROWN_SHARE * (double)r->patch.count) {
            keep_face(r, &face, r->grown);
            return true;
        }
        collect_points(r, r->patch);
    }
    return false;
}

static bool patch_is_within(const recovery *r, const candidate *face) {
    for (size_t i = 0; i < r->patch.count; i++)
        if (facet_height(r, &face->shape, r->patch.items[i]) > face->tolerance)
            return false;
    return true;
}

static bool facets_follow(const recovery *r, const face_geometry *shape, double area) {
    double agreement = 0;
    for (size_t i = 0; i < r->patch.count; i++) {
        const facet *side = facet_at(r, r->patch.items[i]);
        agreement += side->area * dot(side->normal, surface_normal(shape, facet_centre(r, r->patch.items[i])));
    }
    return fabs(agreement) > LOOSE_LEAN_COSINE * area;
}

static bool goes_round(const recovery *r, const face_geometry *shape) {
    vec3 sum = v3(0, 0, 0);
    double total = 0;
    for (uint32_t i = 0; i < r->patch.count && i < MAX_LOOKED_AT; i++) {
        const facet *side =
            facet_at(r, r->patch.items[r->patch.count > MAX_LOOKED_AT ? scattered(i, r->patch.count) : i]);
        sum = add_scaled(sum, unit(reject(side->normal, shape->axis)), side->area);
        total += side->area;
    }
    return norm(sum) < ROUND_MEAN_NORMAL * total;
}

/* Rounding that the file does not show may have broken a plane into facets. */
static bool fit_plane(recovery *r, vec3 normal, double area) {
    candidate face = {.shape = {FACE_PLANE, facet_centre(r, r->patch.items[0]), .axis = normal}};
    face.tolerance = min(r->found->mesh->limits.seam, LOOSE_SHARE * sqrt(area));
    if (!patch_is_within(r, &face))
        return false;
    keep_face(r, &face, r->patch);
    return true;
}

/* `turn` is one minus the length of the mean normal. */
static bool fit_kind_loosely(recovery *r, candidate *face, face_kind kind, double area, double turn) {
    face->shape = r->points.count >= 2 * min_points[kind] - 4 ? guess_surface(r, kind) : (face_geometry){0};
    if (face->shape.kind == FACE_FREE)
        return false;
    bool is_round = is_ruled(kind) && turn > 100 * FLAT_TURN && goes_round(r, &face->shape);
    if (!is_round && r->points.count < MIN_LOOSE_POINTS)
        return false;
    double size = kind == FACE_TORUS ? face->shape.tube : face->shape.radius / hypot(1, face->shape.slope);
    face->tolerance = size * (is_round ? LOOSE_SHARE_IF_ROUND : LOOSE_SHARE * min(turn / FULL_LOOSE_TURN, 1));
    face->error = fit_surface(&face->shape, r->points.items, r->points.count, face->tolerance);
    if (face->error > face->tolerance || !patch_is_within(r, face) || !facets_follow(r, &face->shape, area))
        return false;
    candidate grown = *face;
    bool is_told = is_ruled(kind) || grow_face(r, &grown, r->patch.items[0]);
    collect_points(r, r->patch);
    return is_told;
}

bool fit_patch_loosely(recovery *r) {
    vec3 normals = v3(0, 0, 0);
    double area = 0;
    for (size_t i = 0; i < r->patch.count; i++) {
        const facet *side = facet_at(r, r->patch.items[i]);
        normals = add_scaled(normals, side->normal, side->area);
        area += side->area;
    }
    double turn = 1 - norm(normals) / area;
    if (turn < FLAT_TURN)
        return fit_plane(r, unit(normals), area);
    if (r->patch.count < MIN_LOOSE_FACETS)
        return false;
    candidate face = {.bulge = estimate_bulge(r)};
    collect_points(r, r->patch);
    for (size_t i = 0; i < COUNT_OF(simplest_first); i++)
        if (fit_kind_loosely(r, &face, simplest_first[i], area, turn)) {
            keep_face(r, &face, r->patch);
            return true;
        }
    return false;
}

typedef struct {
    vec3 points[MAX_BORDER_POINTS], normals[MAX_BORDER_POINTS];
    size_t count;
    double step; /* the largest bend to a neighbour */
} border;

/* The ends of the soft links to faces that are known, with those faces' outward normals. */
static border find_border(const recovery *r) {
    border made = {.count = 0};
    for (size_t i = 0; i < r->patch.count; i++)
        FOR_LINKS(link, r, r->patch.items[i]) {
            const candidate *other = owner_of(r, link->facet);
            for (int end = 0; other && link->is_soft && end < 2 && made.count < MAX_BORDER_POINTS; end++) {
                vec3 point = point_at(r->found->mesh, end ? next_corner(link->corner) : link->corner);
                vec3 normal = surface_normal(&other->shape, point);
                made.points[made.count] = point;
                made.normals[made.count++] = scale(normal, dot(normal, facet_at(r, link->facet)->normal) < 0 ? -1 : 1);
                made.step = max(made.step, link->angle);
            }
        }
    return made;
}

/* Each point lies one radius along its normal from the centre, or from the axis if one is given. */
static face_geometry blend_within(const border *edge, vec3 axis) {
    vec3 mean_point = v3(0, 0, 0);
    vec3 mean_normal = v3(0, 0, 0);
    for (size_t i = 0; i < edge->count; i++) {
        mean_point = add_scaled(mean_point, edge->points[i], 1 / (double)edge->count);
        mean_normal = add_scaled(mean_normal, edge->normals[i], 1 / (double)edge->count);
    }
    double along = 0;
    double squares = 0;
    for (size_t i = 0; i < edge->count; i++) {
        vec3 turn = sub(edge->normals[i], mean_normal);
        along += dot(turn, reject(sub(edge->points[i], mean_point), axis));
        squares += dot(turn, turn);
    }
    double radius = along / squares;
    return (face_geometry){norm(axis) > 0 ? FACE_CYLINDER : FACE_SPHERE, add_scaled(mean_point, mean_normal, -radius),
                           axis, .radius = fabs(radius)};
}

bool fit_patch_as_blend(recovery *r) {
    border edge = find_border(r);
    if (edge.count < 4)
        return false;
    vec3 axis = v3(0, 0, 0);
    for (size_t i = 1; i < edge.count; i++) {
        vec3 turn = cross(edge.normals[0], edge.normals[i]);
        axis = norm(turn) > norm(axis) ? turn : axis;
    }
    if (norm(axis) < edge.step / 2)
        return false;
    collect_points(r, r->patch);
    for (int is_sphere = 0; is_sphere < 2; is_sphere++) {
        candidate face = {.shape = blend_within(&edge, is_sphere ? v3(0, 0, 0) : unit(axis))};
        face.bulge = face.shape.radius * (1 - cos(edge.step));
        face.tolerance = max(r->noise, BULGE_SHARE * face.bulge);
        bool fits = is_near(r, &face.shape, face.tolerance);
        for (size_t i = 0; fits && i < edge.count; i++)
            fits =
                norm(cross(surface_normal(&face.shape, edge.points[i]), edge.normals[i])) < TANGENT_SHARE * edge.step;
        if (fits) {
            keep_face(r, &face, r->patch);
            return true;
        }
    }
    return false;
}
