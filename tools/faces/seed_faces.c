/* Picks the small patches from which curved faces grow. Large facets go first, so that by the turn of a blend its
 * neighbours are taken and its patch cannot stray on to them. */

#include "tools/faces/recovery.h"

/* Facets of one face's grid are within this factor of each other in perimeter, and on a sphere or torus in
 * width too. With more, patches stray on to the next face; with less, they run out of facets. */
#define ALIKE_RATIO 4.0
#define DISC_WIDTH_RATIO 4.0
/* The bends of a regular prism are equal to this share, with room for rounding. An end of a blend has half. */
#define EQUAL_BEND_SHARE 0.03
/* Its corners are on the surface to this share of the bulge; see fit_patch.c. */
#define CORNER_SHARE 0.02
/* From this share of the bulge on, rounding lets a small patch fit the wrong kind. */
#define NOISY_SHARE 0.1

enum {
    MIN_RING_SIDES = 8,
    MIN_TRIMMED_SIDES = 5,
    MIN_FLAT_TRIANGLES = 5,
    /* Patches have a few more points than a cone or a torus needs. Larger ones seldom stay within one face. */
    BAND_POINTS = 12,
    DISC_POINTS = 18,
    /* A region may fail so many times, and more with the root of its size. A face or broad plane earns it more.
     * That is what makes a scan cheap; with less, faces that lie among free blends are missed. */
    FIRST_CREDIT = 3,

    CREDIT_FOR_A_FACE = 3,
    CREDIT_FOR_A_PLANE = 2,
    /* Prisms are cheap to look for, so that goes on without credit, until so many have faded out. */
    MAX_DEBT = 20,
    MAX_REVISITS = 2
};

static bool is_alike(const recovery *r, uint32_t a, uint32_t b) {
    double first = facet_at(r, a)->perimeter;
    double second = facet_at(r, b)->perimeter;
    return first < ALIKE_RATIO * second && second < ALIKE_RATIO * first && !r->nodes[b].is_broad;
}

/* Whether the facets round it go on in both directions, as on a sphere or torus. */
static bool is_in_grid(const recovery *r, uint32_t index) {
    int count = 0;
    FOR_LINKS(link, r, index) {
        count += link->is_soft && is_alike(r, index, link->facet);
    }
    return count >= 3;
}

/* Whether a patch may take it: it has no face, or is in a band of the kind that the seed is in. */
static bool is_open(const recovery *r, uint32_t seed, uint32_t index) {
    const candidate *owner = owner_of(r, index);
    const candidate *own = owner_of(r, seed);
    return r->nodes[index].visit != r->stamp &&
           (!owner || (own && is_band(owner) && owner->shape.kind == own->shape.kind));
}

/* Where rounding is not far below the bulge, a patch must be larger to show its curve. */
static size_t points_wanted(const recovery *r, uint32_t seed, size_t usual) {
    double steepest = 0;
    FOR_LINKS(link, r, seed) {
        steepest = link->is_soft ? max(steepest, link->angle) : steepest;
    }
    double bulge = steepest * r->nodes[seed].width / 8;
    return r->noise > NOISY_SHARE * bulge ? 2 * usual : usual;
}

static void add_to_patch(recovery *r, uint32_t index) {
    r->nodes[index].visit = r->stamp;
    PUSH(&r->scratch, r->patch, index);
    add_facet_points(r, index);
}

static void start_patch(recovery *r, uint32_t seed) {
    r->stamp++;
    r->patch.count = r->points.count = 0;
    add_to_patch(r, seed);
}

static void gather_disc(recovery *r, uint32_t seed) {
    start_patch(r, seed);
    size_t wanted = points_wanted(r, seed, DISC_POINTS);
    for (size_t i = 0; i < r->patch.count && r->points.count < wanted; i++) {
        uint32_t index = r->patch.items[i];
        FOR_LINKS(link, r, index) {
            if (link->is_soft && r->points.count < 2 * wanted && is_open(r, seed, link->facet) &&
                DISC_WIDTH_RATIO * r->nodes[link->facet].width > r->nodes[seed].width && is_alike(r, seed, link->facet))
                add_to_patch(r, link->facet);
        }
    }
}

/* Among the lone triangles of an even mesh, several in one plane are a flat. */
static bool is_flat_beside(const recovery *r, uint32_t seed, uint32_t index) {
    return facet_at(r, seed)->triangle_count == 1 && facet_at(r, index)->triangle_count >= MIN_FLAT_TRIANGLES;
}

/* Always across the longest edge, which on a cylinder or cone runs along it. */
static void gather_band(recovery *r, uint32_t seed) {
    start_patch(r, seed);
    size_t wanted = points_wanted(r, seed, BAND_POINTS);
    while (r->points.count < wanted && r->patch.count < 2 * wanted) {
        const facet_link *best = NULL;
        for (size_t i = 0; i < r->patch.count; i++)
            FOR_LINKS(link, r, r->patch.items[i]) {
                if ((!best || link->length > best->length) && link->is_soft && is_open(r, seed, link->facet) &&
                    is_alike(r, seed, link->facet) && !is_flat_beside(r, seed, link->facet))
                    best = link;
            }
        if (!best)
            return;
        add_to_patch(r, best->facet);
    }
}

static bool ends_lie_on(const recovery *r, const candidate *face, const facet_link *link, double tolerance) {
    return fabs(surface_height(&face->shape, point_at(r->found->mesh, link->corner))) <= tolerance &&
           fabs(surface_height(&face->shape, point_at(r->found->mesh, next_corner(link->corner)))) <= tolerance;
}

static bool grow_prism(recovery *r, uint32_t seed, const facet_link *left, const facet_link *right) {
    candidate face = guess_from_sides(r, (uint32_t[]){left->facet, seed, right->facet});
    face.tolerance = max(r->noise, CORNER_SHARE * face.bulge);
    /* A whole side bulges by an eighth of its width times the step. Planes that are no prism give huge radii. */
    if (face.shape.kind == FACE_FREE || face.bulge > 2 * r->nodes[seed].width * face.step ||
        !ends_lie_on(r, &face, left, face.tolerance) || !ends_lie_on(r, &face, right, face.tolerance))
        return false;
    /* Three sides magnify rounding in the slope by the square of their step. */
    if (fabs(face.shape.slope) * left->length < max(face.tolerance, 4 * r->noise / (face.step * face.step))) {
        vec3 along = sub(point_at(r->found->mesh, next_corner(left->corner)), point_at(r->found->mesh, left->corner));
        candidate upright = face;
        upright.shape = (face_geometry){FACE_CYLINDER, face.shape.point, unit(along), .radius = face.shape.radius};
        face = ends_lie_on(r, &upright, right, face.tolerance) ? upright : face;
    }
    r->patch.count = 0;
    if (!grow_face(r, &face, seed))
        return false;
    /* A plane and the first steps of two equal blends pass for one whole side and two trimmed ones. */
    if (r->nodes[seed].is_broad && face.facet_count < MIN_TRIMMED_SIDES)
        return false;
    bool is_ring = face.facet_count >= MIN_RING_SIDES && face.facet_count * face.step > 1.5 * PI;
    if (!is_ring && !(left->is_soft && right->is_soft))
        return false;
    keep_face(r, &face, r->grown);
    return true;
}

/* Looks for two equal bends on opposite sides of the seed, the longest first. */
static bool seed_prism(recovery *r, uint32_t seed) {
    enum { MAX_LINKS = 12, MAX_PAIRS = 2 };
    const facet_link *sorted[MAX_LINKS];
    int count = 0;
    FOR_LINKS(link, r, seed) {
        if (link->angle > STEEPEST_STEP || owner_of(r, link->facet) ||
            (count == MAX_LINKS && link->length <= sorted[count - 1]->length))
            continue;
        int place = count < MAX_LINKS ? count++ : count - 1;
        for (; place && sorted[place - 1]->length < link->length; place--)
            sorted[place] = sorted[place - 1];
        sorted[place] = link;
    }
    int pairs = 0;
    for (int i = 0; i < count; i++)
        for (int k = i + 1; k < count && pairs < MAX_PAIRS; k++) {
            if (fabsf(sorted[i]->angle - sorted[k]->angle) >= EQUAL_BEND_SHARE * sorted[i]->angle)
                continue;
            pairs++;
            if (grow_prism(r, seed, sorted[i], sorted[k]))
                return true;
        }
    return false;
}

static void mark_tried(recovery *r) {
    for (size_t i = 0; i < (r->patch.count + 1) / 2; i++)
        r->nodes[r->patch.items[i]].is_tried = true;
}

static bool seed_disc(recovery *r, uint32_t seed) {
    gather_disc(r, seed);
    /* By Euler's formula, a patch with an inner point has at most one triangle fewer than it has points. */
    size_t triangles = 0;
    for (size_t i = 0; i < r->patch.count; i++)
        triangles += facet_at(r, r->patch.items[i])->triangle_count;
    return triangles + 1 >= r->points.count && fit_patch(r, DOMED_KINDS);
}

static void try_seed(recovery *r, uint32_t seed, int *credit) {
    const facet_node *node = &r->nodes[seed];
    *credit += node->is_broad && facet_at(r, seed)->triangle_count > 1 ? CREDIT_FOR_A_PLANE : 0;
    bool may_fit = *credit > 0 && !node->is_tried && !node->is_broad;
    bool is_found = may_fit && is_in_grid(r, seed) && seed_disc(r, seed);
    if (may_fit && !is_found && is_in_grid(r, seed))
        mark_tried(r);
    is_found = is_found ||
               ((may_fit || (facet_at(r, seed)->triangle_count > 1 && *credit > -MAX_DEBT)) && seed_prism(r, seed));
    if (may_fit && !is_found) {
        gather_band(r, seed);
        if (r->patch.count < 3)
            return;
        is_found = fit_patch(r, RULED_KINDS);
        mark_tried(r);
        *credit -= !is_found;
    }
    *credit -= !is_found && *credit <= 0 && node->has_faded;
    if (is_found && is_sure(r, END_OF(r->faces) - 1))
        *credit += CREDIT_FOR_A_FACE;
}

/* A row of a torus is a cone, and a column is nearly a cylinder. Either may have been found before the whole. */
static void revisit_bands(recovery *r, const uint64_t *seeds) {
    size_t face_count = r->faces.count;
    uint8_t *visits = TAKE_ZEROED(&r->scratch, uint8_t, face_count);
    for (uint32_t i = 0; i < r->facet_count; i++) {
        uint32_t seed = (uint32_t)seeds[i];
        uint32_t owner = r->nodes[seed].owner;
        if (owner >= face_count || visits[owner] == MAX_REVISITS || !is_band(&r->faces.items[owner]) ||
            !is_in_grid(r, seed))
            continue;
        visits[owner]++;
        seed_disc(r, seed);
    }
}

void seed_curved_faces(recovery *r) {
    const uint64_t *seeds = r->largest_first;
    int *credits = TAKE_ZEROED(&r->scratch, int, r->region_count);
    for (uint32_t i = 0; i < r->facet_count; i++)
        credits[r->nodes[i].region]++;
    for (uint32_t i = 0; i < r->region_count; i++)
        credits[i] = FIRST_CREDIT + (int)sqrt(credits[i]) / 4;

    for (uint32_t i = 0; i < r->facet_count; i++) {
        const facet_node *node = &r->nodes[(uint32_t)seeds[i]];
        if (node->owner == NONE && !node->has_faded)
            try_seed(r, (uint32_t)seeds[i], &credits[node->region]);
    }
    revisit_bands(r, seeds);
}
