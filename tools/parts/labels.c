/* Gives each kind of unit a label of its own: the nearest real name, and where that is not enough, its assembly, its
 * size, its hand or a number. */
#include "tools/base/lookup.h"
#include "tools/base/shared_words.h"
#include "tools/base/text.h"
#include "tools/parts/inventory.h"

#include <string.h>

typedef struct {
    uint32_t first; /* unit */
    shared_words names;
    name_worth worth;     /* of those names; worse ones are left out */
    const char *assembly; /* the name of what holds all its units, or NULL */
    const char *label;
    uint32_t principal; /* as in scene_part */
} kind;

typedef struct {
    inventory *stock;
    ARRAY(kind) kinds;
} labeller;

typedef struct {
    const char *text;
    name_worth worth;
    uint32_t source; /* the outermost part that it draws on */
} naming;

static uint32_t named_above(const inventory *stock, uint32_t part, name_worth worth) {
    do
        part = part_at(stock, part)->parent;
    while (part != NONE && stock->entries[part].worth < worth);
    return part;
}

/* A wrapper that is whole may have the real name inside it. */
static uint32_t best_named(const inventory *stock, uint32_t part) {
    uint32_t inner = part;
    while (stock->entries[inner].worth != NAME_REAL && is_wrapper(stock, inner))
        inner = stock->children.items[stock->children.starts[inner]];
    uint32_t bearer = name_bearer(stock, inner);
    return bearer != NONE ? bearer : stock->entries[inner].worth > stock->entries[part].worth ? inner : part;
}

static naming name_unit(inventory *stock, uint32_t unit) {
    uint32_t part = best_named(stock, unit);
    const entry *own = &stock->entries[part];
    if (own->worth == NAME_REAL)
        return (naming){own->name, NAME_REAL, part};
    uint32_t above = named_above(stock, part, NAME_REAL);
    if (own->worth == NAME_WEAK) {
        if (above == NONE || holds_everything(stock, above))
            return (naming){own->name, NAME_WEAK, part};
        return (naming){format_text(&stock->memory, "%s %s", stock->entries[above].name, own->name), NAME_WEAK, above};
    }
    /* "Body2" says more than the name of the whole model does, and an IFC class more than its storey. */
    bool is_made_up = part_at(stock, part)->flags & NODE_UNNAMED || !own->name[0];
    if (strncmp(own->name, "Ifc", 3) == 0)
        return (naming){own->name + 3, NAME_NONE, part};
    above = named_above(stock, part, NAME_WEAK);
    if (above == NONE || (!is_made_up && holds_everything(stock, above) && !(part_at(stock, part)->flags & NODE_BODY)))
        return (naming){own->name[0] ? own->name : "part", NAME_NONE, part};
    return (naming){stock->entries[above].name, NAME_NONE, above};
}

static const char *assembly_name(const inventory *stock, naming name) {
    uint32_t above = named_above(stock, name.source, NAME_REAL);
    while (above != NONE && strcmp(stock->entries[above].name, name.text) == 0)
        above = named_above(stock, above, NAME_REAL);
    return above == NONE || holds_everything(stock, above) ? NULL : stock->entries[above].name;
}

static void add_unit(inventory *stock, kind *own, uint32_t unit) {
    naming name = name_unit(stock, unit);
    const char *assembly = assembly_name(stock, name);
    if (unit == own->first)
        own->assembly = assembly;
    else if (own->assembly && (!assembly || strcmp(assembly, own->assembly) != 0))
        own->assembly = NULL;
    if (name.worth > own->worth)
        own->names = (shared_words){0};
    /* What the names "object_3" and "object_7" share no longer finds either in the tree. */
    if (name.worth >= own->worth && (name.worth != NAME_NONE || unit == own->first)) {
        own->worth = name.worth;
        share_words(&own->names, name.text);
    }
}

/* A piece that is listed without its children is the same article as that piece alone. */
static uint32_t kind_key(const inventory *stock, uint32_t unit) {
    const entry *own = &stock->entries[unit];
    return own->is_whole && own->count > 1 ? own->kind
                                           : part_at(stock, stock->pieces[own->first])->prototype | 1U << 31;
}

/* Returns each part's place in `kinds`, or NONE. */
static uint32_t *gather_kinds(labeller *l) {
    inventory *stock = l->stock;
    uint32_t *places = TAKE(&stock->memory, uint32_t, stock->source->parts.count);
    lookup keys = {0};
    for (uint32_t i = 0; i < stock->source->parts.count; i++) {
        const scene_part *part = part_at(stock, i);
        places[i] = part->unit == i ? NONE : places[part->unit];
        if (part->unit != i || (part->mesh == NONE && !stock->entries[i].is_whole))
            continue;
        uint32_t key = kind_key(stock, i);
        places[i] = lookup_add(&stock->memory, &keys, &key, sizeof key);
        if (places[i] == l->kinds.count)
            PUSH(&stock->memory, l->kinds, (kind){.first = i});
        add_unit(stock, &l->kinds.items[places[i]], i);
    }
    return places;
}

/* For each text, the number of the distinct text that it is, and how many are equal to it. */
typedef struct {
    uint32_t *groups, *sizes;
} tally;

static tally count_texts(arena *memory, const char *const *texts, size_t count) {
    tally made = {TAKE(memory, uint32_t, count), TAKE_ZEROED(memory, uint32_t, count)};
    lookup seen = {0};
    for (size_t i = 0; i < count; i++) {
        made.groups[i] = lookup_add(memory, &seen, texts[i], strlen(texts[i]) + 1);
        made.sizes[made.groups[i]]++;
    }
    return made;
}

static const char *with_assembly(inventory *stock, const kind *own) {
    return own->assembly ? format_text(&stock->memory, "%s (%s)", own->label, own->assembly) : own->label;
}

static const char *with_mirroring(inventory *stock, const kind *own) {
    const entry *listed = &stock->entries[own->first];
    bool is_mirrored = stock->entries[part_at(stock, stock->pieces[listed->first])->prototype].is_mirrored;
    return is_mirrored ? format_text(&stock->memory, "%s, mirrored", own->label) : own->label;
}

/* To three digits of the longest side, or to whole millimetres. */
static const char *with_size(inventory *stock, const kind *own) {
    const entry *listed = &stock->entries[own->first];
    box3 box = listed->is_whole ? box_round(stock, own->first).extent
                                : placed_box(form_of(stock, own->first), part_at(stock, own->first)).extent;
    double metres = stock->source->metres_per_unit;
    vec3 sides = scale(sorted_sides(box), metres > 0 ? metres * 1000 : 1);
    double step = pow(10, min(floor(log10(max(sides.x, 1e-30) * 1.001)) - 2, 0));
    return format_text(&stock->memory, "%s, %.9g x %.9g x %.9g%s", own->label, round(sides.x / step) * step,
                       round(sides.y / step) * step, round(sides.z / step) * step, metres > 0 ? " mm" : "");
}

static const char **current_labels(const labeller *l) {
    const char **labels = TAKE(&l->stock->memory, const char *, l->kinds.count);
    for (size_t i = 0; i < l->kinds.count; i++)
        labels[i] = l->kinds.items[i].label;
    return labels;
}

/* Extends the labels that several kinds share, where that tells them all apart, or unless it `must_settle`, some. */
static void tell_apart(labeller *l, const char *(*extend)(inventory *, const kind *), bool must_settle) {
    arena *memory = &l->stock->memory;
    size_t count = l->kinds.count;
    const char **labels = current_labels(l);
    tally before = count_texts(memory, labels, count);
    for (size_t i = 0; i < count; i++)
        if (before.sizes[before.groups[i]] > 1)
            labels[i] = extend(l->stock, &l->kinds.items[i]);
    tally after = count_texts(memory, labels, count);
    bool *is_useless = TAKE_ZEROED(memory, bool, count);
    for (size_t i = 0; i < count; i++) {
        uint32_t left = after.sizes[after.groups[i]];
        is_useless[before.groups[i]] |= must_settle ? left > 1 : left == before.sizes[before.groups[i]];
    }
    for (size_t i = 0; i < count; i++)
        if (!is_useless[before.groups[i]])
            l->kinds.items[i].label = labels[i];
}

/* Numbers the rest, skipping any text that is taken. */
static void number_types(labeller *l) {
    arena *memory = &l->stock->memory;
    const char **labels = current_labels(l);
    tally shared = count_texts(memory, labels, l->kinds.count);
    uint32_t *types = TAKE_ZEROED(memory, uint32_t, l->kinds.count);
    lookup taken = {0};
    for (size_t i = 0; i < l->kinds.count; i++)
        lookup_add(memory, &taken, labels[i], strlen(labels[i]) + 1);
    for (size_t i = 0; i < l->kinds.count; i++) {
        kind *own = &l->kinds.items[i];
        for (size_t known = taken.ends.count; shared.sizes[shared.groups[i]] > 1 && known == taken.ends.count;) {
            own->label = format_text(memory, "%s, type %u", labels[i], ++types[shared.groups[i]]);
            lookup_add(memory, &taken, own->label, strlen(own->label) + 1);
        }
    }
}

static const char *common_name(const kind *own, arena *memory) {
    const char *name = shared_name(&own->names, memory);
    size_t length = strlen(name);
    if (length == strlen(own->names.first))
        return name;
    size_t start = strspn(name, " _-.:#");
    while (length > start && strchr(" _-.:#", name[length - 1]))
        length--;
    return length > start ? arena_text(memory, name + start, length - start) : own->names.first;
}

static void name_alternatives(labeller *l) {
    uint32_t *units = TAKE(&l->stock->memory, uint32_t, l->kinds.count);
    for (size_t i = 0; i < l->kinds.count; i++)
        units[i] = l->kinds.items[i].first;
    const uint32_t *earliest = find_alternatives(l->stock, units, (uint32_t)l->kinds.count);
    for (size_t i = 0; i < l->kinds.count; i++) {
        kind *own = &l->kinds.items[i];
        own->principal = earliest[i] == NONE ? NONE : units[earliest[i]];
        if (earliest[i] != NONE)
            own->label = format_text(&l->stock->memory, "%s (in place of no. %u)", own->label, earliest[i] + 1);
    }
}

void find_labels(inventory *stock) {
    labeller l = {stock,
                  {TAKE_ZEROED(&stock->memory, kind, stock->source->parts.count), 0, stock->source->parts.count}};
    const uint32_t *places = gather_kinds(&l);
    for (kind *own = l.kinds.items; own != END_OF(l.kinds); own++)
        own->label = common_name(own, &stock->memory);
    tell_apart(&l, with_assembly, true);
    tell_apart(&l, with_size, false);
    tell_apart(&l, with_mirroring, false);
    tell_apart(&l, with_assembly, true);
    name_alternatives(&l);
    number_types(&l);
    scene *target = stock->source;
    for (kind *own = l.kinds.items; own != END_OF(l.kinds); own++)
        own->label = arena_text(&target->memory, own->label, strlen(own->label));
    for (uint32_t i = 0; i < target->parts.count; i++) {
        scene_part *part = &target->parts.items[i];
        part->principal = places[i] == NONE ? NONE : l.kinds.items[places[i]].principal;
        if (places[i] == NONE)
            continue;
        const kind *own = &l.kinds.items[places[i]];
        part->label = own->label;
        if (part->mesh == NONE && part->unit == i)
            part->prototype = own->first;
    }
}
