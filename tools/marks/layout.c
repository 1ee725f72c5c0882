/* Each mark in turn takes its cheapest way, given where the others are, until none moves. Two that still meet are then
 * lifted and put back in the other order. */
#include "tools/marks/layout.h"

/* What a note gives to stand in line with another that is no further than the reach, in pixels. */
#define COLUMN_WORTH 26.0
#define COLUMN_REACH 260.0
/* Two marks that cost each other less than this are left as they are. */
#define TANGLE 100.0
/* Ways are tried in steps of this prime, so that a fair one is met early and the rest can be dropped unfinished. */
enum { SCATTER = 7919, MAX_PASSES = 4, UNTANGLING_PASSES = 2 };
/* Tests of one blot or mark against another, a few seconds' worth. Beyond these nothing is improved, and a mark
 * that has no place yet tries only a few ways. */
#define MAX_EFFORT 2e8
enum { HASTY_WAYS = 24 };

const form_methods *const mark_forms[MARK_FORMS] = {
    &note_form, &straight_arrow_form, &curved_arrow_form, &detail_form, &length_form, &extent_form, &round_form};

typedef struct {
    const canvas *on;
    mark_layout made; /* its last mark stands for what was there already */
    placed_mark trial;
    double effort;
} search;

static double cost_between(search *s, const placed_mark *one, const placed_mark *other) {
    s->effort++;
    if (one == other || !other->is_placed || !boxes_meet(box_grown(one->bounds, 16), other->bounds))
        return 0;
    /* A curved arrow is many strokes, so only the worst meeting counts in full. */
    double worst = 0;
    double sum = 0;
    s->effort += 4.0 * (double)(one->blots.count * other->blots.count);
    for (const blot *a = one->blots.items; a != END_OF(one->blots); a++) {
        for (const blot *b = other->blots.items; b != END_OF(other->blots); b++) {
            double cost = cost_of_meeting(a, b);
            worst = max(cost, worst);
            sum += cost;
        }
    }
    return mix(worst, min(sum, 3 * worst), 0.5);
}

/* Against all but `lifted`. It stops counting at the limit. */
static double cost_among_others(search *s, const placed_mark *own, const placed_mark *lifted, double limit) {
    double cost = 0;
    bool is_in_line = isnan(own->column);
    for (const placed_mark *other = s->made.marks.items; other != END_OF(s->made.marks) && cost < limit; other++) {
        if (other == lifted || !other->is_placed)
            continue;
        cost += cost_between(s, own, other);
        is_in_line |=
            other->column == own->column && fabs(other->blots.items[0].a.y - own->blots.items[0].a.y) < COLUMN_REACH;
    }
    return cost + (is_in_line ? 0 : COLUMN_WORTH);
}

static double cost_within(const placed_mark *own) {
    double cost = 0;
    for (size_t i = 0; i < own->strokes.count; i++)
        for (size_t k = 0; k < own->strokes.count && own->strokes.items[i].shuns_own_text; k++)
            if (own->blots.items[k].sort == SORT_TEXT && gap_between(&own->blots.items[i], &own->blots.items[k]) < 0)
                cost = 800;
    return cost;
}

/* Fills the trial, and returns its cost apart from the others; or, if that is beyond the limit, a bound below it. */
static double try_way(search *s, const placed_mark *own, size_t way, double limit) {
    const canvas *on = s->on;
    placed_mark *trial = &s->trial;
    draft made = {on, own->item, type_size(own->item, on), trial->strokes, .limit = limit, .column = NAN};
    made.word_way = own->settled_way == NO_WAY ? NO_WAY : way;
    made.strokes.count = trial->blots.count = 0;
    bool is_drawn =
        mark_forms[own->item->about->form]->draw(&made, own->settled_way == NO_WAY ? way : own->settled_way);
    trial->way = way;
    trial->strokes = made.strokes;
    trial->column = made.column;
    trial->bounds = box_empty();
    if (!is_drawn)
        return max(made.cost, limit);
    for (const mark_stroke *stroke = made.strokes.items; stroke != END_OF(made.strokes); stroke++) {
        page_mark drawn;
        if (!project_annotation(on->figure, &on->view, &stroke->record, (annotation_scale){1, 1}, &drawn))
            return INFINITY;
        blot taken = blot_of(on->figure, &drawn, stroke->sort);
        PUSH(on->memory, trial->blots, taken);
        trial->bounds = stroke->sort == SORT_REGION ? trial->bounds : box_join(trial->bounds, taken.bounds);
    }
    made.cost += cost_at_edge(on, trial->bounds, own->item->about->form == FORM_DETAIL) + cost_within(trial);
    for (const blot *taken = trial->blots.items; taken != END_OF(trial->blots) && made.cost < limit; taken++) {
        trial->bounds = box_join(trial->bounds, taken->bounds);
        made.cost += cost_on_drawing(on, taken, made.size);
    }
    return made.cost;
}

static void copy_draft(arena *memory, placed_mark *target, const placed_mark *source) {
    target->strokes.count = target->blots.count = 0;
    APPEND(memory, target->strokes, source->strokes.items, source->strokes.count);
    APPEND(memory, target->blots, source->blots.items, source->blots.count);
    target->bounds = source->bounds;
    target->column = source->column;
    target->way = source->way;
    target->own_cost = source->own_cost;
    target->is_placed = true;
}

static double present_cost(search *s, const placed_mark *own) {
    return own->is_placed ? own->own_cost + cost_among_others(s, own, own, INFINITY) : INFINITY;
}

/* Takes the cheapest way, if that costs less than `best`. Returns whether it has moved. */
static bool move_below(search *s, placed_mark *own, double best) {
    size_t step = own->way_count % SCATTER ? SCATTER : 1;
    bool has_moved = false;
    for (size_t i = 0; i < own->way_count; i++) {
        if (s->effort > MAX_EFFORT && own->is_placed && (i >= HASTY_WAYS || !has_moved))
            break;
        size_t way = i * step % own->way_count;
        if (own->least_costs[way] >= best)
            continue;
        double cost = s->trial.own_cost = try_way(s, own, way, best);
        own->least_costs[way] = (float)cost;
        s->effort += 40;
        if (!(cost < best) || !((cost += cost_among_others(s, &s->trial, own, best - cost)) < best))
            continue;
        copy_draft(s->on->memory, own, &s->trial);
        best = cost - 1e-3;
        has_moved = true;
    }
    return has_moved;
}

static bool improve(search *s, placed_mark *own) {
    return (s->effort < MAX_EFFORT || !own->is_placed) && move_below(s, own, present_cost(s, own) - 1e-3);
}

/* Returns whether that has helped. */
static bool untangle(search *s, placed_mark *first, placed_mark *second) {
    placed_mark *pair[2] = {first, second};
    placed_mark saved[2] = {0};
    double before = present_cost(s, first) + present_cost(s, second) - cost_between(s, first, second);
    for (int i = 0; i < 2; i++) {
        copy_draft(s->on->memory, &saved[i], pair[i]);
        pair[i]->is_placed = false;
    }
    bool is_better = move_below(s, first, before) && move_below(s, second, before - present_cost(s, first) - 1);
    for (int i = 0; i < 2; i++) {
        if (!is_better)
            copy_draft(s->on->memory, pair[i], &saved[i]);
        arena_release(s->on->memory, saved[i].strokes.items);
        arena_release(s->on->memory, saved[i].blots.items);
    }
    return is_better;
}

static bool untangle_all(search *s, placed_mark *marks, size_t count) {
    bool has_moved = false;
    for (size_t i = 0; i < count; i++)
        for (size_t k = 0; k < count && marks[i].is_placed && s->effort < MAX_EFFORT; k++)
            if (cost_between(s, &marks[i], &marks[k]) > TANGLE)
                has_moved |= untangle(s, &marks[i], &marks[k]);
    return has_moved;
}

static void place_words(search *s, placed_mark *own) {
    if (!own->item->word_ways || !own->is_placed)
        return;
    own->settled_way = own->way;
    own->way_count = own->item->word_ways;
    own->least_costs = TAKE_ZEROED(s->on->memory, float, own->way_count);
    own->is_placed = false;
    improve(s, own);
}

static void settle(search *s, placed_mark *marks, size_t count) {
    size_t arrows = 0;
    for (; arrows < count && marks[arrows].item->about->section == SECTION_ARROW; arrows++)
        improve(s, &marks[arrows]);
    for (size_t i = 0; i < arrows; i++)
        place_words(s, &marks[i]);
    for (size_t i = arrows; i < count; i++)
        improve(s, &marks[i]);
    bool has_moved = count > 1;
    for (int pass = 1; pass < (s->on->is_trial ? 2 : MAX_PASSES) && has_moved; pass++) {
        has_moved = false;
        for (size_t i = 0; i < count; i++)
            has_moved |= improve(s, &marks[i]);
    }
    /* Untangling seldom changes the room that they need. */
    has_moved = !s->on->is_trial;
    for (int pass = 0; pass < UNTANGLING_PASSES && has_moved; pass++)
        has_moved = untangle_all(s, marks, count);
}

static placed_mark obstacles(const canvas *on, const mark_list *others, double pixel_ratio) {
    placed_mark all = {.bounds = box_empty(), .column = NAN, .is_placed = true};
    for (size_t i = 0; i < others->count; i++) {
        page_mark drawn = others->items[i];
        if (drawn.shape > MARK_WEDGE)
            continue;
        drawn.at = scale2(drawn.at, 1 / pixel_ratio);
        drawn.to = scale2(drawn.to, 1 / pixel_ratio);
        drawn.size /= pixel_ratio;
        drawn.width = drawn.shape == MARK_TEXT
                          ? set_text(drawn.text, INFINITY, drawn.is_bold, on->memory).width * drawn.size
                          : drawn.width / pixel_ratio;
        stroke_sort sort = drawn.shape == MARK_TEXT                     ? SORT_TEXT
                           : drawn.shape == MARK_WEDGE                  ? SORT_ARROW
                           : drawn.shape == MARK_RING && drawn.size > 5 ? SORT_INSET
                                                                        : SORT_LEADER;
        PUSH(on->memory, all.blots, blot_of(on->figure, &drawn, sort));
        all.bounds = box_join(all.bounds, all.blots.items[all.blots.count - 1].bounds);
    }
    return all;
}

static bool is_legible(search *s, const placed_mark *own) {
    bool is_clear = true;
    for (const blot *taken = own->blots.items; taken != END_OF(own->blots); taken++)
        is_clear &= taken->sort > SORT_INSET || cost_at_edge(s->on, taken->bounds, false) < RUINOUS;
    for (const placed_mark *other = s->made.marks.items; other != END_OF(s->made.marks) && is_clear; other++)
        is_clear = cost_between(s, own, other) < 3 * RUINOUS;
    return is_clear;
}

/* Marks with the least freedom choose first, and what comes later is drawn on top. */
static const mark_form turns[MARK_FORMS] = {FORM_STRAIGHT_ARROW, FORM_CURVED_ARROW, FORM_LENGTH, FORM_EXTENT,
                                            FORM_DETAIL,         FORM_ROUND,        FORM_NOTE};

mark_layout lay_out_marks(const canvas *on, sighted_mark *items, size_t count, const mark_list *others,
                          double pixel_ratio) {
    search s = {.on = on};
    for (int turn = 0; turn < MARK_FORMS; turn++) {
        for (sighted_mark *item = items; item < items + count; item++) {
            if (item->about->form != turns[turn] || !(item->fitness > 0))
                continue;
            size_t ways = mark_forms[turns[turn]]->prepare(item, on);
            PUSH(on->memory, s.made.marks,
                 (placed_mark){.item = item,
                               .way_count = ways,
                               .settled_way = NO_WAY,
                               .least_costs = TAKE_ZEROED(on->memory, float, ways)});
        }
    }
    PUSH(on->memory, s.made.marks, obstacles(on, others, pixel_ratio));
    size_t own_count = s.made.marks.count - 1;
    settle(&s, s.made.marks.items, own_count);
    s.made.is_hasty = s.effort > MAX_EFFORT;
    s.made.is_legible = true;
    for (size_t i = 0; i < own_count && s.made.is_legible; i++)
        s.made.is_legible = !s.made.marks.items[i].is_placed || is_legible(&s, &s.made.marks.items[i]);
    s.made.marks.count = own_count;
    return s.made;
}
