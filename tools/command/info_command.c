/* burin info, as text and as JSON. */
#include "format/base/sets.h"
#include "runtime/pose/figure.h"
#include "tools/base/memory.h"
#include "tools/command/command.h"

#include <string.h>

static const struct {
    const char *key, *one, *many;
} repair_names[REPAIR_KINDS] = {{"seam_points", "point welded at a seam", "points welded at seams"},
                                {"t_junctions", "T-junction", "T-junctions"},
                                {"flipped_triangles", "flipped triangle", "flipped triangles"},
                                {"inside_out_shells", "inside-out shell", "inside-out shells"},
                                {"doubled_triangles", "doubled triangle", "doubled triangles"},
                                {"collapsed_triangles", "collapsed triangle", "collapsed triangles"},
                                {"crowded_edges", "edge of three or more faces", "edges of three or more faces"},
                                {"pinholes", "pinhole", "pinholes"}};

static const char *const section_names[SECTION_TYPES] = {
#define X(field, record, tag, layouts, description) description,
    PLATE_SECTIONS(X)
#undef X
};

void put_repairs(const plate_summary *summary, text_buffer *out) {
    size_t start = out->chars.count;
    for (int i = 0; i < REPAIR_KINDS; i++)
        if (summary->repairs[i])
            put_format(out, "%s%u %s", out->chars.count > start ? ", " : "", summary->repairs[i],
                       summary->repairs[i] == 1 ? repair_names[i].one : repair_names[i].many);
    if (out->chars.count == start)
        put_text(out, "nothing");
}

/* A plate that was just packed has no mesh records, only their outlines. */
static size_t *mesh_triangles(const plate *source, arena *memory) {
    size_t count = source->meshes.count ? source->meshes.count : source->outlines.count;
    size_t *triangles = TAKE_ZEROED(memory, size_t, count);
    for (size_t mesh = 0, group = 0; mesh < count; mesh++)
        for (size_t i = source->meshes.count ? source->meshes.items[mesh].groups.count
                                             : source->outlines.items[mesh].group_count;
             i > 0; i--)
            triangles[mesh] += source->groups.items[group++].triangle_count;
    return triangles;
}

size_t placed_triangles(const plate *source) {
    arena scratch = tool_arena();
    const size_t *triangles = mesh_triangles(source, &scratch);
    size_t total = 0;
    for (size_t i = 0; i < source->parts.count; i++)
        total += source->parts.items[i].mesh == NONE ? 0 : triangles[source->parts.items[i].mesh];
    arena_free(&scratch);
    return total;
}

size_t placed_parts(const plate *source) {
    size_t total = 0;
    for (size_t i = 0; i < source->parts.count; i++)
        total += source->parts.items[i].mesh != NONE;
    return total;
}

static const plate_header *header_of(const plate *source) {
    return (const plate_header *)source->file;
}
static const plate_entry *entry_of(const plate *source, size_t index) {
    return (const plate_entry *)(header_of(source) + 1) + index;
}
static const char *layout_of(const plate *source) {
    return header_of(source)->layout == LAYOUT_PACKED ? "packed" : "mapped";
}

/* For each material. */
static const bool *used_materials(const plate *source, arena *memory) {
    bool *used = TAKE_ZEROED(memory, bool, source->materials.count);
    for (size_t i = 0; i < source->groups.count; i++)
        used[source->groups.items[i].material] = true;
    return used;
}

/* A name must not steer the terminal. */
static void put_name(text_buffer *out, const char *name) {
    if (!name[0])
        put_text(out, "(no name)");
    for (; *name; name++)
        put_bytes(out, (unsigned char)*name < ' ' || *name == 0x7f ? "?" : name, 1);
}

static void put_branch(const burin_figure *figure, const buckets *children, size_t parent, int depth,
                       text_buffer *out) {
    for (uint32_t i = children->starts[parent]; i < children->starts[parent + 1]; i++) {
        uint32_t index = children->items[i];
        const plate_part *part = &figure->source->parts.items[index];
        put_format(out, "%*s", 2 * depth, "");
        put_name(out, plate_text(figure->source, part->name));
        if (part->mesh != NONE)
            put_format(out, "  (no. %u, %u triangles)", figure->poses[index].number,
                       mesh_of(figure, index)->triangles.count);
        else if (figure->poses[index].number)
            put_format(out, "  (no. %u, whole)", figure->poses[index].number);
        put_text(out, "\n");
        put_branch(figure, children, index, depth + 1, out);
    }
}

static void put_tree(const burin_figure *figure, text_buffer *out) {
    size_t count = figure->source->parts.count;
    uint32_t *homes = TAKE(out->memory, uint32_t, count);
    for (size_t i = 0; i < count; i++)
        homes[i] =
            figure->source->parts.items[i].parent == NONE ? (uint32_t)count : figure->source->parts.items[i].parent;
    buckets children = fill_buckets(out->memory, homes, count, count + 1);
    put_text(out, "\nParts\n");
    put_branch(figure, &children, count, 1, out);
}

/* To six digits of the model's size, which hides the noise of floats and keeps map coordinates whole. */
static void put_corner(text_buffer *out, const char *before, vec3 corner, double size) {
    double step = pow(10, floor(log10(max(size, 1e-30))) - 5);
    for (int k = 0; k < 3; k++)
        put_format(out, "%s%.15g", k ? "," : before, round(component(corner, k) / step) * step + 0.0);
}

static plate_measure measure_of(const plate *source, uint32_t kind) {
    const plate_summary *s = source->summary.items;
    for (size_t i = 0; i < source->measures.count && kind >= SUMMARY_LINE_KINDS; i++)
        if (source->measures.items[i].kind == kind)
            return source->measures.items[i];
    return kind < SUMMARY_LINE_KINDS ? (plate_measure){kind, s->line_count[kind], s->line_length[kind]}
                                     : (plate_measure){kind, 0, 0};
}

static bool is_measured(uint32_t kind) {
    return kind < SUMMARY_LINE_KINDS || (kind_is(kind, IN_CURVES) && kind_is(kind, ON_SURFACE));
}

static void put_measures(const plate *source, text_buffer *out) {
    const plate_summary *s = source->summary.items;
    vec3 size = box_size(s->bounds);
    put_format(out, "triangles  %zu (%zu stored)\nparts      %zu\n", placed_triangles(source), source->triangles.count,
               placed_parts(source));
    put_format(out, "size       %g x %g x %g, with %c up\n", size.x, size.y, size.z, s->up == 1 ? 'y' : 'z');
    put_corner(out, "bounds     ", s->bounds.min, max_component(size));
    put_corner(out, " to ", s->bounds.max, max_component(size));
    put_text(out, "\n");
    if (s->metres_per_unit > 0)
        put_format(out, "unit       %g m\n", s->metres_per_unit);
    put_format(out, "area       %g\nvolume     %g\nrepaired   ", s->area, s->volume);
    put_repairs(s, out);
    put_text(out, "\n\nLines             count        length\n");
    for (uint32_t i = 0; i < LINE_KINDS; i++)
        if (is_measured(i))
            put_format(out, "  %-12s %8llu  %12g\n", line_kinds[i].name,
                       (unsigned long long)measure_of(source, i).count, measure_of(source, i).length);
}

static void put_report(const burin_figure *figure, text_buffer *out) {
    const plate *source = figure->source;
    const bool *used = used_materials(source, out->memory);
    put_measures(source, out);
    put_tree(figure, out);
    put_text(out, "\nMaterials\n");
    for (size_t i = 0; i < source->materials.count; i++) {
        const plate_material *material = &source->materials.items[i];
        if (!used[i])
            continue;
        put_text(out, "  ");
        put_name(out, plate_text(source, material->name));
        if (material->has_colour)
            put_format(out, "  #%02x%02x%02x", material->colour[0], material->colour[1], material->colour[2]);
        put_text(out, "\n");
    }
    for (size_t i = 0; i < figure->views.count; i++) {
        put_text(out, i ? "  " : "\nViews\n  ");
        put_name(out, figure->views.items[i]);
        put_text(out, "\n");
    }
    if (!source->file)
        return;
    put_format(out, "\nSections of the %s plate, version %u, %zu bytes\n", layout_of(source),
               header_of(source)->version, source->file_size);
    for (size_t i = 0; i < header_of(source)->section_count; i++) {
        const section_type *type = section_by_tag(entry_of(source, i)->tag);
        put_format(out, "  %s %10llu bytes  %s\n", type ? type->tag : "????",
                   (unsigned long long)entry_of(source, i)->stored_size,
                   type ? section_names[type - section_types] : "from a later release; skipped");
    }
}

void put_json_number(text_buffer *out, const char *before, double value) {
    if (isfinite(value))
        put_format(out, "%s%.15g", before, value + 0.0);
    else
        put_format(out, "%snull", before);
}

void put_json_point(text_buffer *out, const char *before, vec3 point) {
    put_text(out, before);
    for (int k = 0; k < 3; k++)
        put_json_number(out, k ? ", " : "[", component(point, k));
    put_text(out, "]");
}

static void put_json_measures(const plate *source, text_buffer *out) {
    const plate_summary *s = source->summary.items;
    put_format(out, "{\n  \"triangles\": %zu,\n  \"stored_triangles\": %zu,\n  \"parts\": %zu",
               placed_triangles(source), source->triangles.count, placed_parts(source));
    put_json_number(out, ",\n  \"area\": ", s->area);
    put_json_number(out, ",\n  \"volume\": ", s->volume);
    put_json_point(out, ",\n  \"bounds\": {\"min\": ", s->bounds.min);
    put_json_point(out, ", \"max\": ", s->bounds.max);
    put_json_number(out, "},\n  \"metres_per_unit\": ", s->metres_per_unit > 0 ? s->metres_per_unit : NAN);
    put_format(out, ",\n  \"up\": \"%c\",\n  \"lines\": {", s->up == 1 ? 'y' : 'z');
    for (uint32_t i = 0; i < LINE_KINDS; i++) {
        if (!is_measured(i))
            continue;
        put_format(out, "%s\n    \"%s\": {\"count\": %llu", i ? "}," : "", line_kinds[i].name,
                   (unsigned long long)measure_of(source, i).count);
        put_json_number(out, ", \"length\": ", measure_of(source, i).length);
    }
    put_text(out, "}\n  },\n  \"repairs\": {");
    for (int i = 0; i < REPAIR_KINDS; i++)
        put_format(out, "%s\"%s\": %u", i ? ", " : "", repair_names[i].key, s->repairs[i]);
    put_text(out, "}");
}

static void put_json_lists(const burin_figure *figure, text_buffer *out) {
    const plate *source = figure->source;
    const bool *used = used_materials(source, out->memory);
    put_text(out, ",\n  \"tree\": [");
    for (size_t i = 0; i < source->parts.count; i++) {
        const plate_part *part = &source->parts.items[i];
        put_text(out, i ? ",\n    {\"name\": " : "\n    {\"name\": ");
        put_json(out, plate_text(source, part->name));
        put_json_number(out, ", \"parent\": ", part->parent == NONE ? NAN : (double)part->parent);
        put_json_number(out, ", \"number\": ", figure->poses[i].number ? (double)figure->poses[i].number : NAN);
        put_format(out, ", \"triangles\": %u}", part->mesh == NONE ? 0 : mesh_of(figure, i)->triangles.count);
    }
    put_text(out, "\n  ],\n  \"materials\": [");
    for (size_t i = 0, listed = 0; i < source->materials.count; i++) {
        const plate_material *material = &source->materials.items[i];
        if (!used[i])
            continue;
        put_text(out, listed++ ? ", {\"name\": " : "{\"name\": ");
        put_json(out, plate_text(source, material->name));
        if (material->has_colour)
            put_format(out, ", \"colour\": \"#%02x%02x%02x\"}", material->colour[0], material->colour[1],
                       material->colour[2]);
        else
            put_text(out, ", \"colour\": null}");
    }
    put_text(out, "],\n  \"views\": [");
    for (size_t i = 0; i < figure->views.count; i++) {
        put_text(out, i ? ", {\"name\": " : "{\"name\": ");
        put_json(out, figure->views.items[i]);
        put_text(out, "}");
    }
    put_text(out, "]");
    put_json_joints(source, out);
    if (source->file)
        put_format(out, ",\n  \"version\": %u,\n  \"layout\": \"%s\",\n  \"bytes\": %zu,\n  \"sections\": [",
                   header_of(source)->version, layout_of(source), source->file_size);
    for (size_t i = 0; source->file && i < header_of(source)->section_count; i++) {
        put_text(out, i ? ", {\"tag\": " : "{\"tag\": ");
        put_json(out, arena_text(out->memory, entry_of(source, i)->tag, 4));
        put_format(out, ", \"bytes\": %llu}", (unsigned long long)entry_of(source, i)->stored_size);
    }
    put_text(out, source->file ? "]\n}\n" : "\n}\n");
}

bool run_info(invocation *call, burin_error *error) {
    plate *source =
        load_inputs(call, LAYOUT_MAPPED, NEEDS_PROTOTYPES | (call->given.json ? NEEDS_EXPLOSION : 0), error);
    burin_figure *figure = source ? burin_figure_create(source, error) : NULL;
    text_buffer out = {.memory = &call->memory};
    bool done = figure && figure_update(figure, error);
    if (done && call->given.json) {
        put_json_measures(source, &out);
        put_json_lists(figure, &out);
    } else if (done) {
        put_report(figure, &out);
    }
    burin_figure_destroy(figure);
    burin_close(source);
    return done && write_text_output(call, "-", &out, error);
}
