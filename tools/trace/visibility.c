/* Cuts each line, on its own, into what is seen, what is outline and what is hidden. */
#include "runtime/pose/lines.h"
#include "system/parallel.h"
#include "tools/base/memory.h"
#include "tools/trace/trace.h"

/* In pixel tolerances: how far beside a line the background is sought, and the shortest stretch that counts. */
#define OUTLINE_PROBE 1.5
#define SHORTEST_OUTLINE 12.0
/* In pixel tolerances: a silhouette is tested this far off its surface. Where a facet is edge-on to within rounding,
 * its far edge may be the silhouette, and lie a hair behind the facet in front. From 1 up, lines that truly are hidden
 * would show, too far from the silhouette to be merged with it. */
#define SILHOUETTE_PROBE 0.9
enum { LINES_PER_JOB = 512, FADE_STEPS = 8 };

/* Some of the listed lines, or else the strokes of one chunk. */
typedef struct {
    const plate_chunk *chunk;
    size_t first, count;
    arena memory;
    ink_array inks;
    interval_set hidden, seen, covered, beside, bare, open, rest;
} line_job;

typedef struct {
    const burin_figure *figure;
    const occluder_set *occluders;
    arena scratch;
    ARRAY(figure_line) lines;
    ARRAY(line_job) jobs;
} tracing;

/* Exact at both ends, so that lines which share a vertex share a pixel position. */
static vec3 point_along(vec3 a, vec3 b, double t) {
    return t == 1 ? b : lerp(a, b, t);
}

static void add_ink(const tracing *work, line_job *job, const figure_line *line, interval range, line_kind kind,
                    const pen *used) {
    const projection *view = work->occluders->view;
    if (used->width == 0)
        return;
    bool is_hidden = used == &line->dress->hidden;
    ink made = {.depth = (float)mix(line->a.z, line->b.z, (range.from + range.to) / 2),
                .is_ghost = line->dress->is_ghost,
                .style = {is_hidden, kind, line->piece == NONE ? NONE : work->figure->pieces.items[line->piece].part,
                          colour_bytes(used->colour), used->width}};
    for (int k = 0; k < 2; k++) {
        double t = k ? range.to : range.from;
        vec3 at = point_along(line->a, line->b, t);
        vec3 swayed = add(at, point_along(line->sway[0], line->sway[1], t));
        if (view->distance > 0)
            swayed.z = min(swayed.z, (at.z + view->distance) / 2);
        made.shape.corners[k] = made.shape.corners[2] = flatten(project(view, at));
        made.sway[k] = sub2(flatten(project(view, swayed)), made.shape.corners[k]);
        made.weights[k] = is_hidden ? 1 : (float)mix(line->weights[0], line->weights[1], t);
    }
    PUSH(&job->memory, job->inks, made);
}

static interval within(interval outer, interval inner) {
    return (interval){mix(outer.from, outer.to, inner.from),
                      inner.to == 1 ? outer.to : mix(outer.from, outer.to, inner.to)};
}

/* In pixels: how far a line may lie within the surface that it bounds. */
static double leeway_of(const tracing *work, const figure_line *line) {
    double ironed = line->is_smooth && work->figure->settings.lines_tidy
                        ? IRONED_RELIEF * figure_size(work->figure) * work->occluders->view->scale
                        : 0;
    return max(pixel_tolerance(work->occluders), min(ironed, MAX_PIXEL_TOLERANCE));
}

/* Fills `bare` with the stretches that have the background on either side, so many pixels away. */
static void find_bare(const tracing *work, line_job *job, const figure_line *line, interval range, double aside,
                      double tolerance, interval_set *bare) {
    vec3 a = point_along(line->a, line->b, range.from);
    vec3 b = point_along(line->a, line->b, range.to);
    double shortest = min(SHORTEST_OUTLINE * tolerance / (range.to - range.from), 0.499);
    int first_side = line->open_side ? line->open_side : -1;
    bare->count = 0;
    for (int k = 0; k < 2 && !intervals_cover(bare, (interval){0, 1}); k++) {
        find_covered(work->occluders, a, b, (k ? -first_side : first_side) * aside, &job->memory, &job->covered);
        intervals_rest(&job->memory, &job->covered, (interval){0, 1}, shortest, &job->beside);
        for (size_t i = 0; i < job->beside.count; i++) {
            interval open = job->beside.items[i];
            intervals_add(&job->memory, bare,
                          (interval){open.from < shortest ? 0 : open.from, open.to > 1 - shortest ? 1 : open.to},
                          shortest);
        }
    }
}

static void add_outline(const tracing *work, line_job *job, const figure_line *line, interval range, double tolerance) {
    pen outline = pen_of(line, LINE_OUTLINE);
    pen in_slit = {pen_of(line, line->kind).width, outline.colour};
    double slit = slit_widths(work->figure) * outline.width * work->occluders->view->pixel_ratio;
    if (slit == 0 || in_slit.width == 0 || in_slit.width == outline.width) {
        add_ink(work, job, line, range, LINE_OUTLINE, &outline);
        return;
    }
    find_bare(work, job, line, range, slit, tolerance, &job->open);
    intervals_rest(&job->memory, &job->open, (interval){0, 1}, 0, &job->rest);
    for (size_t i = 0; i < job->open.count; i++)
        add_ink(work, job, line, within(range, job->open.items[i]), LINE_OUTLINE, &outline);
    for (size_t i = 0; i < job->rest.count; i++)
        add_ink(work, job, line, within(range, job->rest.items[i]), LINE_OUTLINE, &in_slit);
}

/* Of a crowded silhouette, the stretches that stand well clear of what is behind them. */
static void add_standing(const tracing *work, line_job *job, const figure_line *line, interval range,
                         double tolerance) {
    const projection *view = work->occluders->view;
    vec3 ends[2] = {point_along(line->a, line->b, range.from), point_along(line->a, line->b, range.to)};
    for (int k = 0; k < 2; k++)
        ends[k] = add_scaled(ends[k], unit(toward_eye(view, ends[k])), -line->min_drop);
    find_hidden(work->occluders, ends[0], ends[1], line->open_side * OUTLINE_PROBE * leeway_of(work, line),
                &job->memory, &job->covered);
    intervals_rest(&job->memory, &job->covered, (interval){0, 1}, min(tolerance / (range.to - range.from), 0.5),
                   &job->beside);
    pen used = {(float)work->figure->settings.lines_width, line->dress->pens[line->kind].colour};
    for (size_t i = 0; i < job->beside.count; i++)
        add_ink(work, job, line, within(range, job->beside.items[i]), line->kind, &used);
}

/* A stretch is outline where the background lies on either side of it. */
static void add_contour(const tracing *work, line_job *job, const figure_line *line, interval range, double tolerance) {
    pen inner = pen_of(line, line->kind);
    find_bare(work, job, line, range, OUTLINE_PROBE * leeway_of(work, line), tolerance, &job->bare);
    for (size_t i = 0; i < job->bare.count; i++)
        add_outline(work, job, line, within(range, job->bare.items[i]), tolerance);
    intervals_rest(&job->memory, &job->bare, (interval){0, 1}, 0, &job->rest);
    for (size_t i = 0; i < job->rest.count; i++) {
        if (line->min_drop > 0)
            add_standing(work, job, line, within(range, job->rest.items[i]), tolerance);
        else
            add_ink(work, job, line, within(range, job->rest.items[i]), line->kind, &inner);
    }
}

static bool holds_both_ends(const interval_set *set) {
    return set->count > 0 && set->items[0].from == 0 && set->items[set->count - 1].to == 1;
}

static void trace_line(const tracing *work, line_job *job, const figure_line *line, const pen *used) {
    const projection *view = work->occluders->view;
    interval range = {0, 1};
    if (!clip_to_picture(view, line->a, line->b, TRACE_MARGIN, &range))
        return;
    vec3 a = point_along(line->a, line->b, range.from);
    vec3 b = point_along(line->a, line->b, range.to);
    double length = distance2(flatten(project(view, a)), flatten(project(view, b)));
    if (!(length > 1e-7))
        return;
    /* As a share of the stretch, at the end where perspective makes that smallest. */
    double tolerance =
        pixel_tolerance(work->occluders) / length * nearness(view, min(a.z, b.z)) / nearness(view, max(a.z, b.z));
    job->seen.count = 0;
    if (!line->is_hidden) {
        find_hidden(work->occluders, a, b, line->open_side * SILHOUETTE_PROBE * leeway_of(work, line), &job->memory,
                    &job->hidden);
        intervals_rest(&job->memory, &job->hidden, (interval){0, 1}, min(tolerance, 0.5), &job->seen);
    }
    if (line->kind == LINE_CENTRE && (line->dress->hidden.width > 0 || holds_both_ends(&job->seen)))
        intervals_add(&job->memory, &job->seen, (interval){0, 1}, 0);
    for (size_t i = 0; i < job->seen.count; i++) {
        interval seen = within(range, job->seen.items[i]);
        if (line->is_contour && line->dress->pens[LINE_OUTLINE].width > 0)
            add_contour(work, job, line, seen, tolerance * (range.to - range.from));
        else
            add_ink(work, job, line, seen, line->kind, used);
    }
    if (line->dress->hidden.width == 0 || !kind_is(line->kind, HIDDEN_FORM) || used->width == 0)
        return;
    intervals_rest(&job->memory, &job->seen, (interval){0, 1}, tolerance, &job->rest);
    for (size_t i = 0; i < job->rest.count; i++)
        add_ink(work, job, line, within(range, job->rest.items[i]), line->kind, &line->dress->hidden);
}

static void trace_kept_stroke(const tracing *work, line_job *job, const plate_stroke *stroke, vec3 a, vec3 b) {
    const burin_figure *figure = work->figure;
    const projection *view = work->occluders->view;
    figure_line line = {.a = to_view(view, a),
                        .b = to_view(view, b),
                        .weights = {1, 1},
                        .piece = chunk_piece(figure, job->chunk),
                        .kind = LINE_TEXTURE};
    line.dress = look_of(figure, line.piece);
    const style *s = &line.dress->settings;
    for (int k = 0; k < 2; k++)
        line.sway[k] =
            view_direction(view, stroke_sway(stroke, k, job->chunk->element_size * STROKE_REACH * s->sketch_amount));
    pen faded = line.dress->pens[LINE_TEXTURE];
    double pixels = job->chunk->element_size * view->scale *
                    nearness(view, min((line.a.z + line.b.z) / 2, view->front)) / view->pixel_ratio;
    faded.colour.a *= (float)(round(stroke_fade(pixels, s->texture_fade) * FADE_STEPS) / FADE_STEPS);
    if (faded.colour.a > 0)
        trace_line(work, job, &line, &faded);
}

static void trace_stroke(const tracing *work, line_job *job, const plate_stroke *stroke) {
    const pose *posed = &work->figure->poses[job->chunk->part];
    vec3 a = add(widen(stroke->a), posed->offset);
    vec3 b = add(widen(stroke->b), posed->offset);
    interval kept[2];
    for (int i = 0, count = kept_stretches(work->figure, posed, a, b, kept); i < count; i++)
        trace_kept_stroke(work, job, stroke, lerp(a, b, kept[i].from), lerp(a, b, kept[i].to));
}

static void run_job(void *context, size_t index) {
    tracing *work = context;
    line_job *job = &work->jobs.items[index];
    for (size_t i = job->first; i < job->first + job->count; i++) {
        if (job->chunk) {
            trace_stroke(work, job, &work->figure->source->strokes.items[i]);
            continue;
        }
        pen used = pen_of(&work->lines.items[i], work->lines.items[i].kind);
        trace_line(work, job, &work->lines.items[i], &used);
    }
}

static void list_line(void *context, const figure_line *line) {
    tracing *work = context;
    PUSH(&work->scratch, work->lines, *line);
}

void find_inks(const burin_figure *figure, const occluder_set *occluders, arena *memory, ink_array *inks) {
    tracing work = {.figure = figure, .occluders = occluders, .scratch = tool_arena()};
    visit_lines(figure, occluders->view, LINES_ALL, list_line, &work);
    for (size_t first = 0; first < work.lines.count; first += LINES_PER_JOB)
        PUSH(&work.scratch, work.jobs,
             (line_job){.first = first,
                        .count = work.lines.count - first < LINES_PER_JOB ? work.lines.count - first : LINES_PER_JOB,
                        .memory = tool_arena()});
    for (size_t i = 0, first = 0; i < figure->source->chunks.count;
         first += figure->source->chunks.items[i++].stroke_count) {
        const plate_chunk *chunk = &figure->source->chunks.items[i];
        if (chunk_may_show(figure, occluders->view, chunk))
            PUSH(&work.scratch, work.jobs,
                 (line_job){.chunk = chunk, .first = first, .count = chunk->stroke_count, .memory = tool_arena()});
    }
    parallel_for(work.jobs.count, run_job, &work);
    arena_release(&work.scratch, work.lines.items);
    for (size_t i = 0; i < work.jobs.count; i++) {
        APPEND(memory, *inks, work.jobs.items[i].inks.items, work.jobs.items[i].inks.count);
        arena_free(&work.jobs.items[i].memory);
    }
    arena_free(&work.scratch);
}
