/* The insets, arrows and lengths of a step, as sections of its style. */
#include "tools/parts/form.h"
#include "tools/steps/wording.h"

/* A part that is smaller than this share of the picture gets an inset. More than two of those crowd the page. */
#define SMALL_PART 0.065
/* So does a fastener that is thinner than this, unless it is too long to be magnified whole. */
#define THIN_FASTENER 0.04
#define LONG_FASTENER 0.16
enum { MAX_INSETS = 2, MAX_ARROWS = 4, MANY_TRAILS = 3, MAX_LENGTHS = 4 };
#define IN_LINE_COSINE 0.97
/* Seen from further toward its tip, a screw tightens anticlockwise, and readers take the arrow to be wrong. */
#define FROM_TIP_COSINE (-0.2)
/* On a thread, this share of the surface leans along the axis. A plain or fluted dowel has only its chamfers. */
#define THREAD_SHARE 0.35
/* For each of its lengths that a part stands off. The nearer it is, the likelier its inset shows the hole too. */
#define DISTANCE_COST 0.1
/* Less than this is rounding, and must not choose among like parts. */
#define CLEARLY_BETTER 0.03

static uint32_t kind_of(const workshop *shop, const mover *moved) {
    return body_at(shop, main_body(&moved->what))->kind;
}

/* The main bodies of the movers that are like this one; none unless it is the first of them. */
static index_array list_alike(const workshop *shop, const stage *own, const mover *moved, arena *memory) {
    index_array bodies = {0};
    for (const mover *other = own->movers.items; other != END_OF(own->movers); other++) {
        if (kind_of(shop, other) != kind_of(shop, moved) || other->assembly != moved->assembly || other->stays)
            continue;
        if (other < moved)
            break;
        PUSH(memory, bodies, main_body(&other->what));
    }
    return bodies;
}

/* Its longer side, as posed. */
static double size_of_picture(const workshop *shop, const stage *own) {
    vec3 eye = unit(own->from);
    vec3 right = unit(cross(own->up, eye));
    vec3 axes[3] = {right, cross(eye, right), eye};
    box3 box = box_empty();
    for (uint32_t i = 0; i < shop->bodies.count; i++) {
        if (!own->is_shown[i])
            continue;
        vec3 centre = in_frame(axes, add(body_at(shop, i)->centre, own->offsets[i]));
        vec3 half = v3(length_along(body_at(shop, i), axes[0]) / 2, length_along(body_at(shop, i), axes[1]) / 2, 0);
        box = box_join(box, (box3){sub(centre, half), add(centre, half)});
    }
    return max(box_size(box).x, box_size(box).y);
}

static bool is_small(const workshop *shop, const mover *moved, double picture) {
    vec3 sides = sorted_sides((box3){v3(0, 0, 0), body_at(shop, main_body(&moved->what))->extent});
    bool is_thin = role_of(shop, &moved->what) >= ROLE_DOWEL && sides.y < THIN_FASTENER * picture &&
                   sides.x < LONG_FASTENER * picture;
    return moved->assembly == NONE && (is_thin || sides.x < SMALL_PART * picture);
}

/* Its hole may be in a part that stands off too. */
static double distance_from_hole(const stage *own, const mover *moved) {
    double least = norm(own->offsets[main_body(&moved->what)]);
    for (const landing *l = moved->landings.items; l != END_OF(moved->landings); l++)
        least = min(distance(own->offsets[l->own], own->offsets[l->other]), least);
    return least;
}

/* The one that shows best with its hole, and against least. */
static const uint32_t *clearest_of(const workshop *shop, const stage *own, const index_array *alike, arena *memory) {
    bool *hiders = arena_copy(memory, own->is_shown, shop->bodies.count, sizeof(bool));
    sightline look = {shop, own, unit(own->from), hiders};
    const uint32_t *best = alike->items;
    double most = -INFINITY;
    const mover *moved = own->movers.items;
    for (const uint32_t *index = alike->items; index != END_OF(*alike); index++) {
        while (main_body(&moved->what) != *index)
            moved++;
        hiders[*index] = false;
        double score = share_of_landings_seen(&look, moved, false) - 2 * share_unseen(&look, &moved->what) -
                       share_covering(&look, &moved->what) / 2 -
                       DISTANCE_COST * distance_from_hole(own, moved) / body_at(shop, *index)->size;
        hiders[*index] = true;
        if (score > most + CLEARLY_BETTER) {
            best = index;
            most = score;
        }
    }
    return best;
}

static void put_heading(const char *word, const stage *own, int number, text_buffer *out) {
    put_format(out, "[%s %s%s]\nview = %s\n", word, own->step->name,
               number ? format_text(out->memory, " %d", number + 1) : "", own->step->name);
}

/* Screws come first, then dowels, then the rest. A washer is left to its screw's inset. */
static void put_insets(const workshop *shop, const stage *own, double picture, text_buffer *out) {
    int count = 0;
    bool has_screws = false;
    for (int wanted = ROLE_SCREW; wanted >= ROLE_MAIN; wanted--)
        for (const mover *moved = own->movers.items; moved != END_OF(own->movers) && count < MAX_INSETS; moved++) {
            if ((int)role_of(shop, &moved->what) != wanted)
                continue;
            has_screws |= wanted == ROLE_SCREW;
            index_array alike = list_alike(shop, own, moved, out->memory);
            bool is_stacked = wanted == ROLE_RING && (has_screws || moved->tier > 0);
            if (!alike.count || is_stacked || !is_small(shop, moved, picture))
                continue;
            put_heading("detail", own, count++, out);
            put_format(out, "part = %s\ntext = %zu×\n",
                       globs_of_bodies(shop, clearest_of(shop, own, &alike, out->memory), 1, out->memory), alike.count);
            bool is_seen_from_tip = dot(moved->direction, unit(own->from)) < FROM_TIP_COSINE;
            if (!is_seen_from_tip && (wanted == ROLE_SCREW || is_screwed_on(shop, own, moved)))
                put_text(out, "arrow = turn\n");
        }
}

static bool is_threaded(const body *whole) {
    double leaning = 0;
    double all = 0;
    for (const surface_sample *sample = whole->samples.items; sample != END_OF(whole->samples); sample++) {
        double cosine = fabs(dot(widen(sample->normal), whole->axes[0]));
        leaning += cosine > 0.3 && cosine < 0.97 ? sample->area : 0;
        all += sample->area;
    }
    return leaning > THREAD_SHARE * all;
}

bool is_screwed_on(const workshop *shop, const stage *own, const mover *moved) {
    uint32_t index = main_body(&moved->what);
    if (role_of(shop, &moved->what) >= ROLE_DOWEL)
        return role_of(shop, &moved->what) == ROLE_DOWEL && is_threaded(body_at(shop, index));
    uint32_t stud = NONE;
    EACH_NEIGHBOUR (shop, index, n) {
        if (!is_fastener_in(shop, n))
            continue;
        if (stud != NONE || !own->is_shown[n->body] || norm(own->offsets[n->body]) > 0)
            return false;
        stud = n->body;
    }
    /* Of all that is on a stud, only the last grips it. */
    if (stud != NONE)
        EACH_NEIGHBOUR (shop, index, n)
            if (n->is_mate && n->side * dot(joint_at(shop, n)->axis, moved->direction) > 0)
                return false;
    return stud != NONE && is_threaded(body_at(shop, stud));
}

/* Without one, an arrow must be told its direction. */
static bool has_stored_joint(const workshop *shop, uint32_t index) {
    for (const plate_joint *j = shop->source->joints.items; j != END_OF(shop->source->joints); j++)
        if (shop->body_of_part[j->part] == index || shop->body_of_part[j->other] == index)
            return true;
    return false;
}

/* A screw shows its own way and that of what it holds, and so do several trails. */
static bool needs_arrow(const workshop *shop, const stage *own, const mover *moved, double picture) {
    return !moved->stays && !is_small(shop, moved, picture) && role_of(shop, &moved->what) == ROLE_MAIN &&
           leading_screw(shop, own, moved) == NONE && moved->landings.count < MANY_TRAILS;
}

/* One of like parts serves for all that go the same way. */
static void put_arrows(const workshop *shop, const stage *own, double picture, text_buffer *out) {
    const mover *marked[MAX_ARROWS];
    int count = 0;
    for (const mover *moved = END_OF(own->movers); moved != own->movers.items && count < MAX_ARROWS;) {
        moved--;
        bool turns = is_screwed_on(shop, own, moved);
        bool is_needless = turns ? is_small(shop, moved, picture) : !needs_arrow(shop, own, moved, picture);
        for (int i = 0; i < count; i++)
            is_needless |= dot(marked[i]->direction, moved->direction) > IN_LINE_COSINE;
        if (is_needless)
            continue;
        put_heading("arrow", own, count, out);
        put_format(out, "part = %s\n", globs_of_bodies(shop, moved->what.bodies.items, 1, out->memory));
        if (turns || !has_stored_joint(shop, main_body(&moved->what)))
            put_format(out, "%s = %s\n", turns ? "axis" : "direction",
                       vector_text(scale(moved->direction, -1), out->memory));
        marked[count++] = moved;
    }
}

/* The joint by which a new part's screw lies in a long slot of what is built, or NULL. */
static const joint *slot_under(const workshop *shop, const stage *own, const mover *moved) {
    if (role_of(shop, &moved->what) != ROLE_MAIN)
        return NULL;
    EACH_NEIGHBOUR (shop, main_body(&moved->what), n)
        if (is_fastener_in(shop, n) && !joint_at(shop, n)->is_groove)
            EACH_NEIGHBOUR (shop, n->body, host)
                if (is_host(shop, n->body, host) && joint_at(shop, host)->is_groove && own->is_shown[host->body] &&
                    norm(own->offsets[host->body]) == 0)
                    return joint_at(shop, host);
    return NULL;
}

static vec3 long_axis(const body *whole) {
    return whole->axes[largest_axis(whole->extent)];
}

/* Nothing in a slot shows where along it a part belongs, so a chain of lengths runs from its end to each in turn. */
static void put_places_in_slot(const workshop *shop, const stage *own, text_buffer *out) {
    const joint *first = NULL;
    for (const mover *moved = own->movers.items; moved != END_OF(own->movers) && !first; moved++)
        first = slot_under(shop, own, moved);
    if (!first)
        return;
    const body *rail = body_at(shop, first->bodies[1]);
    vec3 along = long_axis(rail);
    vec3 middle = add(add_scaled(first->point, along, dot(sub(rail->centre, first->point), along)), shop->model.origin);
    double last = -max_component(rail->extent) / 2;
    for (int count = 0; count < MAX_LENGTHS; count++) {
        double next = INFINITY;
        for (const mover *moved = own->movers.items; moved != END_OF(own->movers); moved++) {
            const joint *slot = slot_under(shop, own, moved);
            if (!slot || fabs(dot(long_axis(body_at(shop, slot->bodies[1])), along)) < IN_LINE_COSINE)
                continue;
            double place = dot(sub(slot->point, rail->centre), along);
            next = place > last + first->radius ? min(place, next) : next;
        }
        if (next == INFINITY)
            return;
        put_heading("dimension", own, count, out);
        put_format(out, "part = %s\nfrom = %s\nto = %s\n", globs_of_bodies(shop, &first->bodies[1], 1, out->memory),
                   vector_text(add_scaled(middle, along, last), out->memory),
                   vector_text(add_scaled(middle, along, next), out->memory));
        last = next;
    }
}

void write_step_marks(const staging *staged, const stage *own, text_buffer *out) {
    if (!own->movers.count)
        return;
    double picture = size_of_picture(staged->shop, own);
    put_insets(staged->shop, own, picture, out);
    put_arrows(staged->shop, own, picture, out);
    put_places_in_slot(staged->shop, own, out);
}
