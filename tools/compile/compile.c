/* Runs the stages in their order, and writes their results into the plate's arrays. */
#include "tools/compile/compile.h"

#include "format/packing.h"
#include "system/parallel.h"
#include "tools/assembly/assembly.h"
#include "tools/bake/bake.h"
#include "tools/base/lookup.h"
#include "tools/base/memory.h"
#include "tools/base/report.h"
#include "tools/faces/centre_lines.h"
#include "tools/lines/crossings.h"
#include "tools/lines/strands.h"
#include "tools/parts/parts.h"
#include "tools/style/style_file.h"
#include "tools/texture/texture.h"

#include <burin.h>
#include <stdlib.h>
#include <string.h>

/* Rounding to the grid moves a point by up to this many steps. */
#define GRID_ERROR 0.87
#define SMALLEST_MODEL 1e-15
/* A surface is scaled to about this size, which is that of a packed one. */
enum { SURFACE_BITS = 16 };

typedef struct {
    scene model;
    plate *target;
    lookup texts;
    int needs;
    spacing_limits limits;
    double *scales;  /* for each mesh */
    plate *expanded; /* likewise */
} compiler;

static uint32_t add_text(compiler *c, const char *text) {
    uint32_t number = lookup_add(&c->model.memory, &c->texts, text, strlen(text) + 1);
    return number ? (uint32_t)c->texts.ends.items[number - 1] : 0;
}

static void store_parts(compiler *c) {
    const scene *source = &c->model;
    plate *target = c->target;
    for (const scene_part *part = source->parts.items; part != END_OF(source->parts); part++) {
        const affine *m = &part->placement;
        PUSH(&target->memory, target->parts,
             (plate_part){add_text(c, part->name), part->parent, part->mesh, part->prototype, narrow(m->x),
                          narrow(m->y), narrow(m->z), narrow(m->shift), narrow(part->explosion),
                          narrow(part->departure)});
    }
    for (size_t i = 0; i < source->materials.count; i++) {
        uint32_t colour = source->materials.items[i].colour;
        PUSH(&target->memory, target->materials,
             (plate_material){add_text(c, source->materials.items[i].name),
                              {(uint8_t)colour, (uint8_t)(colour >> 8), (uint8_t)(colour >> 16)},
                              colour != 0});
    }
    for (size_t i = 0; i < source->meshes.count; i++)
        APPEND(&target->memory, target->groups, source->meshes.items[i].shape.groups,
               source->meshes.items[i].shape.group_count);
    for (const scene_contact *contact = source->contacts.items; contact != END_OF(source->contacts); contact++) {
        plate_contact record = {
            .segment = {narrow(contact->segment.a), narrow(contact->segment.b), contact->segment.kind},
            .part = contact->part,
            .other = contact->other};
        for (int side = 0; side < 2; side++)
            narrow_bytes(contact->normals[side], record.normals[side]);
        PUSH(&target->memory, target->contacts, record);
    }
}

typedef struct {
    const compiler *c;
    size_t index;
} mesh_job;

/* The two stages are independent, and so keep two threads busy on a model of one mesh. */
static void space_or_grain(void *context, size_t stage) {
    const mesh_job *job = context;
    scene_mesh *mesh = &job->c->model.meshes.items[job->index];
    if (stage == 0 && job->c->model.settings.lines_tidy)
        space_lines(mesh, job->c->limits, job->c->scales[job->index]);
    if (stage == 1 && mesh->shape.grain)
        find_grain(mesh);
}

static void finish_mesh(void *context, size_t index) {
    compiler *c = context;
    scene_mesh *mesh = &c->model.meshes.items[index];
    surface *shape = &mesh->shape;
    if (c->needs & NEEDS_METAL)
        shape->grain = TAKE(&mesh->memory, uint32_t, shape->facet_count);
    parallel_for(2, space_or_grain, &(mesh_job){c, index});
    shape->points = TAKE(&mesh->memory, float4, shape->point_count);
    shape->unit = (float)ldexp(1, ilogb(clamp(box_diagonal(mesh->bounds), 1e-30, 1e30)) - SURFACE_BITS);
    shape->segments = TAKE(&mesh->memory, plate_segment, mesh->segments.count);
    shape->segment_count = (uint32_t)mesh->segments.count;
    for (uint32_t i = 0; i < shape->point_count; i++)
        shape->points[i] = narrow4(scale(mesh->points[i], 1.0 / shape->unit));
    for (size_t i = 0; i < mesh->segments.count; i++)
        shape->segments[i] = (plate_segment){narrow(mesh->segments.items[i].a), narrow(mesh->segments.items[i].b),
                                             mesh->segments.items[i].kind};
    shape->curves = TAKE(&mesh->memory, plate_curve, mesh->curves.count);
    for (const exact_curve *curve = mesh->curves.items; curve != END_OF(mesh->curves); curve++) {
        plate_curve *record = &shape->curves[shape->curve_count++];
        *record = curve->record;
        record->a = narrow(curve->a);
        record->b = narrow(curve->b);
    }
    arena_release(&mesh->memory, mesh->points);
    arena_release(&mesh->memory, mesh->tree.nodes.items);
    if (!c->expanded)
        return;
    arena scratch = tool_arena();
    c->expanded[index] = (plate){.memory = tool_arena(), .lines_only = c->target->lines_only};
    if (!c->target->lines_only) {
        shape->sizes = TAKE(&scratch, float4, shape->triangle_count);
        surface_measure(shape, NULL);
    }
    plate *target = c->model.meshes.count == 1 ? c->target : &c->expanded[index];
    surface_add_curves(shape, target);
    surface_expand(shape, target, &scratch);
    surface_add_gaps(shape, target);
    arena_free(&scratch);
    arena_free(&mesh->memory);
}

#define MOVE_RANGE(field)                                                                                              \
    (record.field.first = (uint32_t)target->field.count,                                                               \
     APPEND(&target->memory, target->field, part->field.items, part->field.count))

#define RESERVE_ALL(field)                                                                                             \
    do {                                                                                                               \
        size_t total = 0;                                                                                              \
        for (size_t i = 0; i < c->model.meshes.count; i++)                                                             \
            total += c->expanded[i].field.count;                                                                       \
        RESERVE(&target->memory, target->field, total);                                                                \
    } while (0)

static void join_additions(plate *target, const plate *part) {
    plate_addition record = part->additions.items[0];
    const plate_addition *last = target->additions.count ? END_OF(target->additions) - 1 : NULL;
    record.faces.first = last ? last->faces.first + last->faces.count : 0;
    MOVE_RANGE(curves);
    APPEND(&target->memory, target->vertex_gaps, part->vertex_gaps.items, part->vertex_gaps.count);
    APPEND(&target->memory, target->spacings, part->spacings.items, part->spacings.count);
    APPEND(&target->memory, target->triangle_faces, part->triangle_faces.items, part->triangle_faces.count);
    PUSH(&target->memory, target->additions, record);
}

static void join_expanded(compiler *c) {
    plate *target = c->target;
    RESERVE_ALL(vertices);
    RESERVE_ALL(triangles);
    RESERVE_ALL(bin_edges);
    RESERVE_ALL(bin_blocks);
    for (size_t i = 0, groups = 0; i < c->model.meshes.count && c->model.meshes.count > 1; i++) {
        plate *part = &c->expanded[i];
        plate_mesh record = part->meshes.items[0];
        MOVE_RANGE(vertices);
        MOVE_RANGE(triangles);
        MOVE_RANGE(lines);
        MOVE_RANGE(segments);
        MOVE_RANGE(bin_edges);
        record.first_bin_block = (uint32_t)target->bin_blocks.count;
        APPEND(&target->memory, target->bin_blocks, part->bin_blocks.items, part->bin_blocks.count);
        record.groups.first = (uint32_t)groups;
        groups += record.groups.count;
        PUSH(&target->memory, target->meshes, record);
        join_additions(target, part);
        arena_free(&part->memory);
    }
}

static void store_meshes(compiler *c, plate_layout layout, const float *steps, float step) {
    size_t count = c->model.meshes.count;
    if (layout == LAYOUT_MAPPED)
        c->expanded = TAKE_ZEROED(&c->model.memory, plate, count);
    for (size_t i = 0; i < count; i++)
        store_faces(&c->model.meshes.items[i], steps[i], c->target);
    c->limits = find_spacing_limits(&c->model);
    c->scales = mesh_scales(&c->model, &c->model.memory);
    parallel_for(count, finish_mesh, c);
    if (layout == LAYOUT_MAPPED) {
        join_expanded(c);
        return;
    }
    surface *shapes = TAKE(&c->model.memory, surface, count);
    for (size_t i = 0; i < count; i++)
        shapes[i] = c->model.meshes.items[i].shape;
    if (!plate_pack(c->target, shapes, steps, count, step))
        exit_out_of_memory();
    c->target->summary.items->tolerance += GRID_ERROR * step;
}

static bool bake(compiler *c, burin_error *error) {
    scene *source = &c->model;
    plate *target = c->target;
    if (c->needs & (NEEDS_PROTOTYPES | NEEDS_EXPLOSION))
        identify_parts(source);
    if (c->needs & NEEDS_EXPLOSION)
        plan_assembly(source, target);
    bake_opacities(source, target);
    if (c->needs & NEEDS_METAL)
        bake_metal(target, (uint64_t)source->settings.compile_seed);
    if (uses_shading_map(&source->rules) && !bake_shading_map(target, &source->settings, error))
        return false;
    if (!bake_line_textures(source, target, error) || !bake_entourage(source, target, error))
        return false;
    summarise(source, target);
    return target->strokes.count <= MAX_STROKES ||
           FAIL(error, LIMIT, "its line textures have more than the limit of %d lines; set a larger texture.size",
                MAX_STROKES);
}

static bool check_scene(const scene *source, burin_error *error) {
    size_t pieces = 0;
    size_t triangles = 0;
    for (size_t i = 0; i < source->parts.count; i++) {
        const scene_part *part = &source->parts.items[i];
        int depth = 0;
        for (uint32_t above = part->parent; above != NONE; above = source->parts.items[above].parent)
            depth++;
        if (depth > MAX_NESTING)
            return FAIL(error, LIMIT, "its parts are nested beyond the limit of %d", MAX_NESTING);
        pieces += part->mesh == NONE ? 0 : source->meshes.items[part->mesh].shape.group_count;
    }
    for (size_t i = 0; i < source->meshes.count; i++)
        triangles += source->meshes.items[i].shape.triangle_count;
    if (pieces > MAX_PIECES || triangles > MAX_TRIANGLES || source->rules.count > MAX_SETTINGS)
        return FAIL(error, LIMIT, "it is beyond the limit of %d triangles, %d materials over all parts, or %d settings",
                    MAX_TRIANGLES, MAX_PIECES, MAX_SETTINGS);
    double size = box_diagonal(source->bounds);
    if (size > 1e19)
        return FAIL(error, LIMIT, "its parts are placed beyond 1e18");
    return size > SMALLEST_MODEL || FAIL(error, DATA, "the whole file was read, and it has no triangles with any area");
}

static bool run_stages(compiler *c, model *source, plate_layout layout, burin_error *error) {
    report_stage("repairing and finding lines");
    if (c->model.settings.import_split)
        split_shells(source);
    /* An explosion is planned from samples of the triangles in their order, and must be the same as in a whole plate.
     */
    build_scene(&c->model, source, c->needs & (NEEDS_ORDER | NEEDS_EXPLOSION));
    if (!check_scene(&c->model, error))
        return false;
    if (source->up_is_doubtful && !c->model.settings.import_up)
        c->model.up = find_up_axis(&c->model, source->up);
    float *steps = TAKE(&c->model.memory, float, c->model.meshes.count);
    float step = settle_grid(&c->model, steps);
    report_stage("finding intersections");
    find_crossings(&c->model);
    if (c->model.settings.lines_tidy)
        smooth_seams(&c->model);
    if (c->model.settings.lines_joints == JOINTS_JOIN)
        join_coplanar_parts(&c->model);
    if (c->needs == NEEDS_EVERYTHING || asks_for_centre_lines(&c->model.rules))
        add_centre_lines(&c->model);
    report_stage("baking");
    if (!bake(c, error))
        return false;
    report_stage("packing");
    store_parts(c);
    APPEND(&c->target->memory, c->target->text, c->texts.bytes.items, c->texts.bytes.count);
    store_units(&c->model, c->target);
    for (size_t i = 0; i < c->model.rules.count; i++)
        store_rule(c->target, &c->model.rules.items[i]);
    store_meshes(c, layout, steps, step);
    /* A speck far from the origin can be smaller than its file's rounding. */
    plate_summary *summary = c->target->summary.items;
    summary->tolerance = min(summary->tolerance, box_diagonal(summary->bounds));
    return true;
}

plate *compile_model(model *source, const rule_list *rules, plate_layout layout, int needs, burin_error *error) {
    static const double metres[] = {0, 1e-3, 1e-2, 1, 0.0254, 0.3048};
    compiler c = {.model = {.memory = tool_arena(), .rules = *rules, .settings = resolve_style(rules, "", NULL)},
                  .target = calloc(1, sizeof(plate)),
                  .needs = needs};
    if (!c.target)
        exit_out_of_memory();
    const style *settings = &c.model.settings;
    c.target->memory = tool_arena();
    c.target->lines_only = !(needs & NEEDS_SHADING);
    c.model.up = settings->import_up ? (int)settings->import_up : source->up;
    c.model.metres_per_unit = settings->import_unit ? metres[settings->import_unit] : source->metres_per_unit;
    bool compiled = run_stages(&c, source, layout, error);
    scene_free(&c.model);
    if (compiled)
        return c.target;
    burin_close(c.target);
    return NULL;
}
