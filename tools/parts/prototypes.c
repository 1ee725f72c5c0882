/* Finds the pieces that are the same article: instances of one mesh, copies that the file stored apart, and copies
 * that were triangulated differently. */
#include "format/base/sort.h"
#include "tools/base/lookup.h"
#include "tools/base/moments.h"
#include "tools/parts/face_print.h"
#include "tools/parts/inventory.h"

/* As a share of a piece's size: above the rounding of a file with five digits, and below any designed difference. */
#define SAME_MEASURE 2e-4
/* As a share of the measure itself, for other triangles on the same faces. Free-form faces have no radii to check the
 * result with, so they get less. */
#define RETRIANGULATED_MEASURE 0.025
#define FREE_FORM_MEASURE 0.004
/* Rounding gives a symmetric piece less. */
#define MIN_HANDEDNESS 1e-7
/* How many kinds of nearly the same size a piece is held against. */
enum { MAX_CANDIDATES = 64 };

typedef struct {
    double measures[5]; /* lengths */
    double handedness;  /* changes sign in a mirror; zero for a symmetric piece */
    uint32_t triangles, colour;
    uint32_t faces[FACE_KINDS];
    face_print print; /* made on first use */
} signature;

typedef struct {
    inventory *stock;
    signature *signatures; /* for each mesh */
    uint32_t *kinds;       /* sets of parts */
    key_array mirrors;     /* pairs of parts */
} matcher;

typedef enum { UNLIKE, ALIKE, MIRRORED } likeness;

/* This rule integrates the third moment exactly. */
static double handedness_of(const scene_mesh *mesh, const principal_axes *axes) {
    double size = sqrt(axes->spreads[2]);
    vec3 skew = {0};
    for (uint32_t first = 0; first < mesh->shape.triangle_count * 3; first += 3) {
        vec3 p[3];
        for (uint32_t k = 0; k < 3; k++)
            p[k] = scale(sub(exact_corner(mesh, first + k), axes->mean), 1 / size);
        double share = norm(area_vector(p[0], p[1], p[2])) * size * size / (2 * mesh->area);
        vec3 middle = centroid(p);
        for (int k = 0; k < 4; k++) {
            vec3 at = k < 3 ? lerp(middle, p[k], 0.4) : middle;
            skew = add_scaled(skew, at, dot(at, at) * share * (k < 3 ? 25 : -27) / 48);
        }
    }
    return handedness_from(axes, skew);
}

static signature sign_mesh(const scene *source, const scene_mesh *mesh, const principal_axes *axes) {
    signature made = {.measures = {sqrt(mesh->area), cbrt(mesh->volume)},
                      .handedness = handedness_of(mesh, axes),
                      .triangles = mesh->shape.triangle_count,
                      .colour = source->materials.items[mesh->shape.groups[0].material].colour};
    for (int k = 0; k < 3; k++)
        made.measures[2 + k] = sqrt(fabs(axes->spreads[k]));
    for (size_t i = 0; i < mesh->faces.count; i++)
        made.faces[mesh->faces.items[i].kind]++;
    return made;
}

static bool measures_agree(const matcher *m, const scene_part *a, const scene_part *b, double slack) {
    const signature *first = &m->signatures[a->mesh];
    const signature *second = &m->signatures[b->mesh];
    double size = first->measures[0] * part_scale(a);
    bool agree = first->colour == second->colour && (first->triangles > 0 || a->mesh == b->mesh);
    for (size_t i = 0; i < COUNT_OF(first->measures); i++) {
        double own = first->measures[i] * part_scale(a);
        agree &= fabs(own - second->measures[i] * part_scale(b)) <= SAME_MEASURE * size + slack * own;
    }
    return agree;
}

/* Mirror images have the same amount of handedness. What a triangulation gives a symmetric piece is any amount. */
static bool are_opposite(const scene_part *a, double first, const scene_part *b, double second) {
    return first * second * affine_determinant(&a->placement) * affine_determinant(&b->placement) < 0 &&
           fabs(first) > MIN_HANDEDNESS && fabs(first) < 2 * fabs(second) && fabs(second) < 2 * fabs(first);
}

static likeness compare_copies(matcher *m, const scene_part *a, const scene_part *b) {
    const signature *first = &m->signatures[a->mesh];
    const signature *second = &m->signatures[b->mesh];
    if (first->triangles != second->triangles || !measures_agree(m, a, b, 0))
        return UNLIKE;
    return are_opposite(a, first->handedness, b, second->handedness) ? MIRRORED : ALIKE;
}

static const face_print *print_of(matcher *m, const scene_part *part) {
    face_print *print = &m->signatures[part->mesh].print;
    if (!print->measures)
        *print = print_faces(&m->stock->source->meshes.items[part->mesh], &m->stock->memory);
    return print;
}

static double slack_of(const signature *own) {
    uint32_t curved = 0;
    for (int kind = FACE_CYLINDER; kind < FACE_KINDS; kind++)
        curved += own->faces[kind];
    return curved > own->faces[FACE_FREE] ? RETRIANGULATED_MEASURE : own->faces[FACE_FREE] ? FREE_FORM_MEASURE : 0;
}

/* Pieces with as many triangles are triangulated alike, so that any difference between them is designed. */
static likeness compare_faces(matcher *m, const scene_part *a, const scene_part *b) {
    const signature *first = &m->signatures[a->mesh];
    const signature *second = &m->signatures[b->mesh];
    if (first->triangles == second->triangles || memcmp(first->faces, second->faces, sizeof first->faces) != 0 ||
        !measures_agree(m, a, b, slack_of(first)) ||
        !prints_agree(print_of(m, a), part_scale(a), print_of(m, b), part_scale(b)))
        return UNLIKE;
    return are_opposite(a, first->handedness, b, second->handedness) ||
                   are_opposite(a, first->print.handedness, b, second->print.handedness)
               ? MIRRORED
               : ALIKE;
}

/* Holds each piece against the latest unlike ones, and leaves one of each kind in the list. */
static void join_alike(matcher *m, key_array *pieces,
                       likeness (*compare)(matcher *, const scene_part *, const scene_part *)) {
    size_t kept = 0;
    for (size_t i = 0; i < pieces->count; i++) {
        uint32_t part = (uint32_t)pieces->items[i];
        likeness found = UNLIKE;
        for (size_t back = 1; back <= kept && back <= MAX_CANDIDATES && found != ALIKE; back++) {
            uint32_t other = (uint32_t)pieces->items[kept - back];
            found = compare(m, part_at(m->stock, part), part_at(m->stock, other));
            if (found == ALIKE)
                join_sets(m->kinds, part, other);
            if (found == MIRRORED)
                PUSH(&m->stock->memory, m->mirrors, sort_key(part, other));
        }
        if (found != ALIKE)
            pieces->items[kept++] = pieces->items[i];
    }
    pieces->count = kept;
}

/* Returns one piece for each mesh, scale and handedness of placement, by size. */
static key_array join_instances(matcher *m) {
    arena *memory = &m->stock->memory;
    lookup seen = {0};
    size_t count = m->stock->source->parts.count;
    key_array pieces = {TAKE_ZEROED(memory, uint64_t, count), 0, count};
    for (uint32_t i = 0; i < count; i++) {
        const scene_part *part = part_at(m->stock, i);
        if (part->mesh == NONE)
            continue;
        uint32_t key[3] = {part->mesh, rank_of(part_scale(part)), affine_determinant(&part->placement) < 0};
        uint32_t number = lookup_add(memory, &seen, key, sizeof key);
        if (number == pieces.count)
            PUSH(memory, pieces, sort_key(rank_of(m->signatures[part->mesh].measures[0] * part_scale(part)), i));
        join_sets(m->kinds, i, (uint32_t)pieces.items[number]);
    }
    sort_keys(pieces.items, TAKE(memory, uint64_t, pieces.count), pieces.count, 32);
    return pieces;
}

/* The sort is stable, so they stay in order of size. */
static void sort_by_faces(const matcher *m, key_array *pieces) {
    arena *memory = &m->stock->memory;
    lookup seen = {0};
    for (size_t i = 0; i < pieces->count; i++) {
        uint32_t part = (uint32_t)pieces->items[i];
        const signature *own = &m->signatures[part_at(m->stock, part)->mesh];
        pieces->items[i] = sort_key(lookup_add(memory, &seen, own->faces, sizeof own->faces), part);
    }
    sort_keys(pieces->items, TAKE(memory, uint64_t, pieces->count), pieces->count, 32);
}

void find_prototypes(inventory *stock) {
    scene *source = stock->source;
    matcher m = {stock,
                 TAKE(&stock->memory, signature, source->meshes.count),
                 sets_create(&stock->memory, source->parts.count),
                 {0}};
    for (size_t i = 0; i < source->meshes.count; i++)
        m.signatures[i] = sign_mesh(source, &source->meshes.items[i], &stock->forms[i].principal);
    key_array pieces = join_instances(&m);
    join_alike(&m, &pieces, compare_copies);
    sort_by_faces(&m, &pieces);
    join_alike(&m, &pieces, compare_faces);
    for (uint32_t i = 0; i < source->parts.count; i++)
        source->parts.items[i].prototype = set_of(m.kinds, i);
    for (const uint64_t *pair = m.mirrors.items; pair != END_OF(m.mirrors); pair++) {
        uint32_t first = set_of(m.kinds, (uint32_t)(*pair >> 32));
        uint32_t second = set_of(m.kinds, (uint32_t)*pair);
        stock->entries[first > second ? first : second].is_mirrored |= first != second;
    }
}
