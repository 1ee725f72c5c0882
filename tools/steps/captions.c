/* Names and captions of steps. */
#include "tools/steps/wording.h"

#include "format/base/number.h"

#include <string.h>

enum { LONGEST_NAME = 28, MAX_LISTED = 4 };

/* Lower case, with a hyphen for each run of blanks and signs, so that it serves in a file's name. */
static const char *slug_of(const char *label, arena *memory) {
    text_buffer slug = {.memory = memory};
    bool is_parted = false;
    for (const char *at = label; *at && *at != ',' && (slug.chars.count < LONGEST_NAME || (*at & 0xc0) == 0x80); at++) {
        char letter = lower_case(*at);
        bool is_plain = (letter >= 'a' && letter <= 'z') || (letter >= '0' && letter <= '9') || letter & 0x80;
        if (is_plain)
            put_format(&slug, "%s%c", is_parted && slug.chars.count ? "-" : "", letter);
        is_parted = !is_plain;
    }
    return slug.chars.count ? slug.chars.items : "part";
}

static const char *unused_name(const char *wanted, lookup *taken, arena *memory) {
    for (unsigned i = 1;; i++) {
        const char *name = i == 1 ? wanted : format_text(memory, "%s-%u", wanted, i);
        size_t count = taken->ends.count;
        if (lookup_add(memory, taken, name, strlen(name)) == count)
            return name;
    }
}

static const char *stem_of_step(workshop *shop, const script *planned, const script_step *step, bool begins) {
    if (step->joined.count)
        return format_text(&shop->memory, "join-%s", planned->assemblies.items[step->joined.items->assembly]);
    size_t first = begins && step->added.count > step->times ? step->times : 0;
    uint32_t largest = step->added.items[first];
    for (size_t i = first; i < step->added.count; i++)
        if (body_at(shop, step->added.items[i])->bulk > 1.04 * body_at(shop, largest)->bulk &&
            is_needed(shop, step->added.items[i]))
            largest = step->added.items[i];
    return format_text(&shop->memory, "add-%s", slug_of(label_of(shop, largest), &shop->memory));
}

void name_steps(workshop *shop, script *planned) {
    arena *memory = &shop->memory;
    lookup views = {0};
    lookup assemblies = {0};
    name_list own = list_view_names(&shop->rules, memory);
    for (size_t i = 0; i < own.count; i++)
        lookup_add(memory, &views, own.items[i], strlen(own.items[i]));
    bool *has_begun = TAKE_ZEROED(memory, bool, planned->assemblies.count);
    for (script_step *step = planned->steps.items; step != END_OF(planned->steps); step++) {
        bool begins = !has_begun[step->assembly];
        has_begun[step->assembly] = true;
        if (begins && step->assembly)
            planned->assemblies.items[step->assembly] =
                unused_name(slug_of(label_of(shop, step->added.items[0]), memory), &assemblies, memory);
        step->view = (uint32_t)views.ends.count;
        step->name = unused_name(stem_of_step(shop, planned, step, begins), &views, memory);
    }
}

static bool is_same_kind(const workshop *shop, const mover *a, const mover *b) {
    return body_at(shop, main_body(&a->what))->kind == body_at(shop, main_body(&b->what))->kind &&
           (a->assembly == NONE) == (b->assembly == NONE);
}

/* Screws fasten, with the washers and nuts on them; so does a pin that goes through what is there already. */
static bool fastens(const workshop *shop, const stage *own, const mover *moved) {
    role own_role = role_of(shop, &moved->what);
    if (own_role == ROLE_SCREW || own_role == ROLE_MAIN)
        return own_role == ROLE_SCREW;
    EACH_NEIGHBOUR (shop, main_body(&moved->what), n)
        if (own_role == ROLE_RING && is_fastener_in(shop, n) && shop->stock[n->body].role == ROLE_SCREW &&
            own->is_shown[n->body])
            return true;
    return false;
}

static const char *counted(const char *name, size_t count, arena *memory) {
    return count > 1 ? format_text(memory, "%zu × %s", count, name) : name;
}

/* A sub-assembly goes by the name of its first part, unless that is only one among several large ones. */
static const char *name_movers(const workshop *shop, const mover *moved, size_t count, arena *memory) {
    const char *label = label_of(shop, main_body(&moved->what));
    if (moved->assembly == NONE)
        return counted(label, count, memory);
    size_t large = 0;
    for (const uint32_t *index = moved->what.bodies.items; index != END_OF(moved->what.bodies); index++)
        large += body_at(shop, *index)->bulk > 0.8 * body_at(shop, main_body(&moved->what))->bulk;
    const char *name = large > 1 ? "sub-assembly" : format_text(memory, "assembled %s", label);
    return count > 1 ? counted(name, count, memory) : format_text(memory, "the %s", name);
}

/* NULL unless the step begins an assembly. */
static const char *name_first(const workshop *shop, const stage *own, arena *memory) {
    size_t count = 1;
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        count += moved->stays;
    return own->first.count ? counted(label_of(shop, own->first.items[0]), count, memory) : NULL;
}

/* Such as "2 × rail and seat"; NULL if there is nothing to list. Screws come before their washers. */
static const char *list_movers(const workshop *shop, const stage *own, bool fastening, arena *memory) {
    name_list entries = {0};
    size_t count = own->movers.count;
    for (size_t i = 0; i < count; i++) {
        const mover *moved = &own->movers.items[fastening ? count - 1 - i : i];
        size_t alike = 0;
        bool is_first = !moved->stays && fastens(shop, own, moved) == fastening;
        for (size_t k = 0; k < count && is_first; k++) {
            const mover *other = &own->movers.items[fastening ? count - 1 - k : k];
            bool is_alike = is_same_kind(shop, moved, other) && fastens(shop, own, other) == fastening;
            is_first = !is_alike || k >= i;
            alike += is_alike;
        }
        if (is_first)
            PUSH(memory, entries, name_movers(shop, moved, alike, memory));
    }
    text_buffer list = {.memory = memory};
    for (size_t i = 0; i < entries.count && i < MAX_LISTED; i++)
        put_format(&list, "%s%s", !i ? "" : i + 1 == entries.count ? " and " : ", ", entries.items[i]);
    if (entries.count > MAX_LISTED)
        put_text(&list, " and the rest");
    return list.chars.items;
}

static bool has_rings(const workshop *shop, const stage *own) {
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        if (role_of(shop, &moved->what) == ROLE_RING)
            return true;
    return false;
}

static const char *verb_for(const workshop *shop, const stage *own) {
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++)
        if (!is_screwed_on(shop, own, moved))
            return "Fit ";
    return own->first.count                                        ? "Screw "
           : role_of(shop, &own->movers.items->what) == ROLE_DOWEL ? "Screw in "
                                                                   : "Screw on ";
}

static void put_sentence(text_buffer *out, const char *start, const char *object, const char *end) {
    put_format(out, "%s%s%s%s.", out->chars.count ? " " : "", start, object, end);
}

const char *caption_of(const staging *staged, const stage *own, arena *memory) {
    const workshop *shop = staged->shop;
    if (own->step->caption && own->step->caption[0])
        return own->step->caption;
    text_buffer out = {.memory = memory};
    const char *fitted = list_movers(shop, own, false, memory);
    const char *fasteners = list_movers(shop, own, true, memory);
    const char *base = name_first(shop, own, memory);
    const char *onto = base ? format_text(memory, " to %s", base) : "";
    if (own->is_turned)
        put_sentence(&out, "Turn it over", "", "");
    if (fitted)
        put_sentence(&out, verb_for(shop, own), fitted, onto);
    if (fasteners)
        put_sentence(&out,
                     fitted                 ? "Fasten with "
                     : base                 ? "Fit "
                     : has_rings(shop, own) ? "Fasten with "
                                            : "Screw in ",
                     fasteners, fitted ? "" : onto);
    size_t idle = count_idle_screws(shop, own);
    if (idle)
        put_sentence(&out, "What ", idle > 1 ? "they screw" : "it screws", " into is not supplied");
    size_t missing = count_missing_screws(own);
    if (missing)
        put_sentence(&out, "Fasten at the ", format_text(memory, "%zu", missing),
                     " empty holes; screws are not supplied");
    if (!fitted && !fasteners && base)
        put_sentence(&out, "Begin with ", base, "");
    if (own->spares.count)
        put_sentence(&out,
                     own->spares.count > 1 ? "The parts that stand aside may be used instead"
                                           : "The part that stands aside may be used instead",
                     "", "");
    if (own->step->times > 1)
        put_sentence(&out, "Make ", format_text(memory, "%u", own->step->times), "");
    return out.chars.count ? out.chars.items : "";
}
