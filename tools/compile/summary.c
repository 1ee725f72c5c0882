/* Measures the scene, in double precision and counting every instance. */
#include "tools/base/memory.h"
#include "tools/compile/compile.h"

typedef struct {
    double lengths[LINE_KINDS];
    uint64_t counts[LINE_KINDS];
} line_totals;

static void count_line(line_totals *totals, uint32_t kind, vec3 a, vec3 b) {
    totals->lengths[kind] += distance(a, b);
    totals->counts[kind]++;
}

static line_totals measure_lines(const scene_mesh *mesh) {
    line_totals totals = {0};
    const surface *shape = &mesh->shape;
    for (uint32_t corner = 0; corner < shape->triangle_count * 3; corner++) {
        bool has_line = class_has_line(shape->classes[corner]);
        if (shape->twins[corner] > corner && (has_line || is_tangent_edge(shape, corner)))
            count_line(&totals, has_line ? class_line(shape->classes[corner]) : LINE_TANGENT,
                       exact_corner(mesh, corner), exact_corner(mesh, next_corner(corner)));
    }
    for (const exact_segment *line = mesh->segments.items; line != END_OF(mesh->segments); line++)
        count_line(&totals, line->kind, line->a, line->b);
    for (const exact_curve *curve = mesh->curves.items; curve != END_OF(mesh->curves); curve++)
        count_line(&totals, curve->record.kind, curve->a, curve->b);
    return totals;
}

static void store_totals(const line_totals *all, plate_summary *summary, plate *target) {
    for (uint32_t kind = 0; kind < LINE_KINDS; kind++) {
        if (kind < SUMMARY_LINE_KINDS) {
            summary->line_length[kind] = all->lengths[kind];
            summary->line_count[kind] = all->counts[kind];
        } else if (all->counts[kind] && kind_is(kind, ON_SURFACE)) {
            PUSH(&target->memory, target->measures, (plate_measure){kind, all->counts[kind], all->lengths[kind]});
        }
    }
}

void summarise(const scene *source, plate *target) {
    line_totals all = {0};
    plate_summary summary = {.origin = source->origin,
                             .bounds = source->exact_bounds,
                             .metres_per_unit = source->metres_per_unit,
                             .tolerance = source->tolerance,
                             .up = (uint32_t)source->up};
    arena scratch = tool_arena();
    line_totals *totals = TAKE(&scratch, line_totals, source->meshes.count);
    for (size_t i = 0; i < source->meshes.count; i++) {
        totals[i] = measure_lines(&source->meshes.items[i]);
        for (int k = 0; k < REPAIR_KINDS; k++)
            summary.repairs[k] += source->meshes.items[i].repairs[k];
    }
    for (const scene_part *part = source->parts.items; part != END_OF(source->parts); part++) {
        if (part->mesh == NONE)
            continue;
        double volume_scale = fabs(affine_determinant(&part->placement));
        double length_scale = cbrt(volume_scale);
        summary.area += source->meshes.items[part->mesh].area * length_scale * length_scale;
        summary.volume += source->meshes.items[part->mesh].volume * volume_scale;
        for (int k = 0; k < LINE_KINDS; k++) {
            all.lengths[k] += totals[part->mesh].lengths[k] * length_scale;
            all.counts[k] += totals[part->mesh].counts[k];
        }
    }
    for (const scene_contact *contact = source->contacts.items; contact != END_OF(source->contacts); contact++)
        if (contact->segment.kind == CONTACT_CROSSING)
            count_line(&all, LINE_INTERSECTION, contact->segment.a, contact->segment.b);
    for (const plate_stroke *stroke = target->strokes.items; stroke != END_OF(target->strokes); stroke++)
        count_line(&all, LINE_TEXTURE, widen(stroke->a), widen(stroke->b));
    store_totals(&all, &summary, target);
    PUSH(&target->memory, target->summary, summary);
    arena_free(&scratch);
}
