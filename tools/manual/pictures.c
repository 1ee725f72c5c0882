#include "tools/manual/pictures.h"

#include <string.h>

/* In mm: what still counts as small hardware. A skate bearing and the longest furniture screws do. */
#define LONGEST_HARDWARE 120.0
#define WIDEST_HARDWARE 30.0
/* In pixels: between a piece of hardware's two shots. */
#define SHOT_GAP 5.0
/* Metric keys go by half millimetres, and a socket is drawn up to this much wider than its key. */
#define SOCKET_PLAY 0.04
/* A part a tenth the size of the largest is drawn half as large. At one scale for all, it would be a speck. */
#define SIZE_POWER 0.3
#define LEAST_SHARE 0.45

static const picture *ask_for(picture_set *set, picture wanted) {
    wanted.earlier = set->latest;
    set->latest = arena_copy(set->book->memory, &wanted, 1, sizeof wanted);
    set->count++;
    return set->latest;
}

const picture *ask_for_step(picture_set *set, const manual_step *step, vec2 size) {
    return ask_for(set, (picture){.size = size, .step = step});
}

const picture *ask_for_parts(picture_set *set, const index_array *parts, const camera *aim, vec2 size, double share) {
    part_shot shot = {.parts = *parts, .corner = scale2(size, (1 - share) / 2), .size = scale2(size, share)};
    if (aim)
        shot.aim = *aim;
    return ask_for(set, (picture){.size = size, .shots = {shot}});
}

const picture *ask_for_turn(picture_set *set, const manual_step *step, vec2 size) {
    vec2 each = v2(size.x * TURN_SHOT_SHARE, size.y);
    part_shot before = {step->before->shown, step->before->aim, v2(0, 0), each, 0};
    part_shot after = {step->before->shown, step->aim, v2(size.x - each.x, 0), each, 0};
    return ask_for(set, (picture){.size = size, .shots = {before, after}, .turn = step->turn});
}

vec2 true_picture_size(const manual *book, const part_kind *kind) {
    vec3 size = scale(kind->shape.size, book->millimetres);
    if (!kind->shape.is_round || !(size.x > 0 && size.x <= LONGEST_HARDWARE) || max(size.y, size.z) > WIDEST_HARDWARE)
        return v2(0, 0);
    size = scale(size, PIXELS_PER_MILLIMETRE);
    return v2(size.y + size.x + SHOT_GAP + 4 * PEN_ROOM, size.z + 2 * PEN_ROOM);
}

const picture *ask_for_true_size(picture_set *set, const part_kind *kind) {
    for (const picture *known = set->latest; known; known = known->earlier)
        if (known->shots[0].scale > 0 && known->shots[0].parts.items == kind->parts.items)
            return known;
    const vec3 *axes = kind->shape.axes;
    vec2 size = true_picture_size(set->book, kind);
    double true_scale = set->book->millimetres * PIXELS_PER_MILLIMETRE;
    double end_width = kind->shape.size.y * true_scale + 2 * PEN_ROOM;
    camera from_head = {.right = scale(axes[1], -1), .up = axes[2], .toward = scale(axes[0], -1)};
    camera from_side = {.right = axes[0], .up = axes[2], .toward = scale(axes[1], -1)};
    part_shot end = {kind->parts, from_head, v2(0, 0), v2(end_width, size.y), true_scale};
    part_shot side = {kind->parts, from_side, v2(end_width + SHOT_GAP, 0), v2(size.x - end_width - SHOT_GAP, size.y),
                      true_scale};
    return ask_for(set, (picture){.size = size, .shots = {end, side}});
}

double inventory_share(const manual *book, const part_kind *kind) {
    double largest = 0;
    for (const part_kind *other = book->kinds.items; other != END_OF(book->kinds); other++)
        largest = max(norm(other->shape.size), largest);
    return clamp(pow(norm(kind->shape.size) / largest, SIZE_POWER), LEAST_SHARE, 1);
}

const char *measures_of(const manual *book, const part_kind *kind) {
    vec3 size = scale(falling_sizes(&kind->shape), book->millimetres);
    /* The parts list tells like-named kinds apart by their measures. */
    size_t length = strlen(kind->name);
    if (!(size.x > 0) || (length > 3 && strcmp(kind->name + length - 3, " mm") == 0 && strstr(kind->name, " x ")))
        return "";
    const double sides[] = {size.x, size.y, size.z};
    text_buffer text = {.memory = book->memory};
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        int decimals = sides[i] < 10;
        put_text(&text, i ? " × " : "");
        put_fixed(&text, llround(min(sides[i], 1e15) * (decimals ? 10 : 1)), decimals);
    }
    put_text(&text, " mm");
    return text.chars.items;
}

int next_hex_key(const manual *book, int above) {
    int least = 0;
    for (const part_kind *kind = book->kinds.items; kind != END_OF(book->kinds); kind++) {
        double size = min(kind->shape.socket * book->millimetres, WIDEST_HARDWARE);
        double metric = round(2 * size) / 2;
        int tenths = (int)lround(10 * (size > 0.99 * metric && size < (1 + SOCKET_PLAY) * metric ? metric : size));
        if (tenths > above && (!least || tenths < least))
            least = tenths;
    }
    return least;
}
