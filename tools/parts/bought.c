/* Tells a bought thing from a sub-assembly or a folder. Each test needs evidence from the geometry; a name can only
 * lower what is asked of that. */
#include "tools/parts/cluster.h"

#include <string.h>
#include <strings.h>

/* Gaps, as shares of the assembly's size. The bodies of one product may float, as a switch's lever or the letters of a
 * logo do, but a pattern of screws in one product has gaps of a quarter and more. */
#define TOUCHING_GAP 0.02
#define BODY_GAP 0.1
/* An assembly of this share of the model's size is what the model is about. */
#define MAIN_SHARE 0.5
/* A body with this share of the largest one's area is more than a detail of it. */
#define SUBSTANTIAL_SHARE 0.2
/* A servo or bearing fills about 0.75 of its box and a motor with its shaft 0.6; a bolt with its nut, or a bracket,
 * fills under 0.45. */
#define CLOSED_FILL 0.52
#define HINTED_FILL 0.35
/* A socket in a case shows its open side. A rotor shows only its shaft. */
#define HOUSED_COVER 0.6
#define BURIED_COVER 0.85
/* A circuit board is thinner than this share of its width, and its components are smaller than this share of it. */
#define BOARD_THICKNESS 0.1
#define COMPONENT_SIZE 0.3
/* A plate with fewer things on it is as likely a base plate. */
enum { MIN_COMPONENTS = 12 };
/* A product with so many small bodies is a bought module, if it is not the largest thing. Printed halves have none. */
enum { MODULE_DETAILS = 3 };
/* Rays are cast only among so many pieces, which keeps the time in proportion to the model. */
enum { MAX_PROBED = 200 };

typedef struct {
    cluster group;
    const bvh *all_parts;
    uint32_t assembly, copies;
    const char *name; /* its own or a wrapper's; NULL if it has no real one */
    uint32_t largest; /* member */
    bool is_main;
} suspect;

static bool is_nameless(const suspect *s, uint32_t part) {
    const entry *own = &s->group.stock->entries[part];
    bool is_body = part_at(s->group.stock, part)->flags & NODE_BODY;
    return own->worth == NAME_NONE || (is_body && own->worth == NAME_WEAK) ||
           (s->name && strcasecmp(own->name, s->name) == 0);
}

/* Whether nothing in it has a name of its own. Pieces that all have one name, which begins with the assembly's, have
 * none either. */
static bool is_under_one_name(const suspect *s) {
    const inventory *stock = s->group.stock;
    const char *shared = NULL;
    for (uint32_t i = 0; i < s->group.count && s->name; i++) {
        for (uint32_t part = s->group.pieces[i]; part != s->assembly; part = part_at(stock, part)->parent) {
            const char *name = stock->entries[part].name;
            if (is_nameless(s, part) && !shared)
                continue;
            if (i == 0 && !shared && strncasecmp(name, s->name, strlen(s->name)) == 0)
                shared = name;
            if (!shared || strcmp(name, shared) != 0)
                return false;
        }
    }
    return s->name != NULL;
}

static bool is_one_article_repeated(const cluster *group) {
    for (uint32_t i = 1; i < group->count; i++)
        if (part_at(group->stock, group->pieces[i])->prototype != part_at(group->stock, group->pieces[0])->prototype)
            return false;
    return true;
}

static bool is_fastened_from_outside(suspect *s, const bool *substantial) {
    const inventory *stock = s->group.stock;
    uint32_t first = stock->entries[s->assembly].first;
    index_array near = {0};
    bvh_in_box(s->all_parts, part_at(stock, s->assembly)->bounds, &s->group.memory, &near);
    for (size_t i = 0; i < near.count && i < MAX_PROBED; i++) {
        uint32_t part = near.items[i];
        if (part_at(stock, part)->mesh != NONE && stock->entries[part].first - first >= s->group.count &&
            form_of(stock, part)->round_axis == 2 && count_pinned(&s->group, part, substantial) > 1)
            return true;
    }
    return false;
}

/* Whether some part outside it is larger than all of it, as the case of a display is. */
static bool is_outgrown(suspect *s) {
    const inventory *stock = s->group.stock;
    box3 bounds = part_at(stock, s->assembly)->bounds;
    index_array near = {0};
    bvh_in_box(s->all_parts, bounds, &s->group.memory, &near);
    for (const uint32_t *part = near.items; part != END_OF(near); part++)
        if (part_at(stock, *part)->mesh != NONE && box_diagonal(part_at(stock, *part)->bounds) > box_diagonal(bounds))
            return true;
    return false;
}

/* The halves of a printed housing: several large bodies that the model is about, or that its screws hold together. */
static bool has_separate_halves(suspect *s) {
    cluster *group = &s->group;
    bool *substantial = TAKE(&group->memory, bool, group->count);
    uint32_t count = 0;
    for (uint32_t i = 0; i < group->count; i++) {
        substantial[i] =
            !is_turned(group, i) && member_area(group, i) >= SUBSTANTIAL_SHARE * member_area(group, s->largest);
        count += substantial[i];
    }
    bool is_module = group->count - count >= MODULE_DETAILS && is_outgrown(s);
    return count > 1 && ((s->is_main && s->copies == 1 && !is_module) || is_fastened_from_outside(s, substantial));
}

static bool is_one_product(suspect *s) {
    return is_under_one_name(s) && !is_one_article_repeated(&s->group) && is_connected(&s->group, BODY_GAP) &&
           !has_separate_halves(s);
}

/* A connector: a body that bears the assembly's name, with small things set in it that are not screws or inserts. */
static bool is_body_with_fittings(const suspect *s) {
    const cluster *group = &s->group;
    if (s->is_main || !s->name || !is_nameless(s, group->pieces[s->largest]))
        return false;
    for (uint32_t i = 0; i < group->count; i++) {
        const oriented_box *body = &group->boxes[s->largest];
        vec3 centre = from_box_axes(&group->boxes[i], box_centre(group->boxes[i].extent));
        bool is_set_in = box_holds(box_grown(body->extent, TOUCHING_GAP * group->size), into_box_axes(body, centre));
        bool is_small = member_area(group, i) < SUBSTANTIAL_SHARE * member_area(group, s->largest);
        bool is_hardware = is_turned(group, i) && !is_nameless(s, group->pieces[i]);
        if (i != s->largest && (!is_set_in || !is_small || is_hardware))
            return false;
    }
    return true;
}

/* A thin plate that carries many small things, most of them not turned. */
static bool is_circuit_board(const suspect *s) {
    const cluster *group = &s->group;
    const inventory *stock = group->stock;
    uint32_t board = 0;
    for (uint32_t i = 0; i < group->count; i++)
        board = member_size(group, i) > member_size(group, board) ? i : board;
    vec3 sides = sorted_sides(group->boxes[board].extent);
    uint32_t components = 0;
    for (uint32_t i = 0; i < group->count; i++)
        components += !is_turned(group, i) && member_size(group, i) < COMPONENT_SIZE * member_size(group, board);
    bool is_nearly_all = s->is_main && stock->piece_count - group->count < 2;
    return sides.z < BOARD_THICKNESS * sides.y && sorted_sides(group->around.extent).z < sides.y / 2 &&
           components >= MIN_COMPONENTS && 3 * components >= 2 * group->count && !is_nearly_all;
}

/* Sunk screws and dowels do not count: any sub-assembly has those. */
static bool houses_something(cluster *group) {
    for (uint32_t i = 0; i < group->count; i++) {
        vec3 sides = sorted_sides(group->boxes[i].extent);
        bool is_fitting = !is_turned(group, i) && member_size(group, i) < group->size / 2;
        bool is_rotor = is_turned(group, i) && sides.z > sorted_sides(group->around.extent).z / 3;
        if ((is_fitting || is_rotor) && covered_share(group, i) >= (is_rotor ? BURIED_COVER : HOUSED_COVER))
            return true;
    }
    return false;
}

static bool is_closed_unit(suspect *s) {
    cluster *group = &s->group;
    if (group->count > MAX_PROBED)
        return false;
    double fill = filled_share(group);
    if (s->name && hints_at_bought(s->name) && fill >= HINTED_FILL && (fill >= CLOSED_FILL || is_under_one_name(s)))
        return true;
    return fill >= CLOSED_FILL && ((s->copies > 1 && houses_something(group)) || interlocked_share(group) > 0.5);
}

bool looks_bought(inventory *stock, const bvh *all_parts, uint32_t assembly, uint32_t copies) {
    uint32_t bearer = name_bearer(stock, assembly);
    suspect s = {.group = gather_cluster(stock, assembly),
                 .all_parts = all_parts,
                 .assembly = assembly,
                 .copies = copies,
                 .name = bearer == NONE ? NULL : stock->entries[bearer].name};
    for (uint32_t i = 0; i < s.group.count; i++)
        s.largest = member_area(&s.group, i) > member_area(&s.group, s.largest) ? i : s.largest;
    s.is_main = s.group.size > MAIN_SHARE * box_diagonal(stock->source->bounds);
    bool is_bought =
        is_one_product(&s) || (!is_one_article_repeated(&s.group) && is_connected(&s.group, TOUCHING_GAP) &&
                               (is_body_with_fittings(&s) || is_circuit_board(&s) || is_closed_unit(&s)));
    arena_free(&s.group.memory);
    return is_bought;
}
