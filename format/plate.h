/* A plate in memory: one array for each section. */
#ifndef BURIN_PLATE_H
#define BURIN_PLATE_H

#include "format/annotation_records.h"
#include "format/base/arena.h"
#include "format/base/fail.h"
#include "format/joint_records.h"
#include "format/layout.h"
#include "format/step_records.h"
#include "format/unit_records.h"

/* A reader that does not know an OPTIONAL section can draw the plate without it. */
enum { IN_MAPPED = 1 << LAYOUT_MAPPED, IN_PACKED = 1 << LAYOUT_PACKED, IN_BOTH = IN_MAPPED | IN_PACKED, OPTIONAL = 4 };

/* Field, record, tag, layouts, description. Those in the packed layout alone are byte streams, from which the
 * reader rebuilds those in the mapped layout alone. */
/* clang-format off */
#define PLATE_SECTIONS(X) \
    X(summary,        plate_summary,   "SUMM", IN_BOTH,   "summary") \
    X(text,           char,            "TEXT", IN_BOTH,   "names and other text") \
    X(settings,       plate_setting,   "STYL", IN_BOTH,   "style and named views") \
    X(materials,      plate_material,  "MATL", IN_BOTH,   "materials") \
    X(parts,          plate_part,      "PART", IN_BOTH,   "parts") \
    X(groups,         plate_group,     "GRUP", IN_BOTH,   "triangle groups") \
    X(images,         plate_image,     "IMAG", IN_BOTH,   "metal textures and shading maps") \
    X(pixels,         uint8_t,         "PIXL", IN_BOTH,   "their pixels") \
    X(chunks,         plate_chunk,     "CHNK", IN_BOTH,   "line texture chunks") \
    X(props,          plate_prop,      "PROP", IN_BOTH,   "entourage") \
    X(marks,          plate_mark,      "MARK", IN_BOTH,   "entourage drawings") \
    X(meshes,         plate_mesh,      "MESH", IN_MAPPED, "meshes") \
    X(vertices,       plate_vertex,    "VERT", IN_MAPPED, "vertices") \
    X(triangles,      plate_triangle,  "TRIS", IN_MAPPED, "triangles") \
    X(lines,          plate_line,      "LINE", IN_MAPPED, "creases, boundaries, material borders") \
    X(bin_edges,      plate_edge,      "BEDG", IN_MAPPED, "edges in the Gauss-sphere bins") \
    X(bin_blocks,     plate_bin_block, "BINS", IN_MAPPED, "Gauss-sphere bins") \
    X(segments,       plate_segment,   "SEGM", IN_MAPPED, "authored and intersection lines") \
    X(contacts,       plate_contact,   "CONT", IN_MAPPED, "lines between parts") \
    X(strokes,        plate_stroke,    "STRK", IN_MAPPED, "line textures") \
    X(outlines,       plate_outline,   "mesh", IN_PACKED, "meshes") \
    X(packed_indices, uint8_t,         "tris", IN_PACKED, "triangles") \
    X(packed_rules,   uint8_t,         "rule", IN_PACKED, "point predictors") \
    X(packed_points,  uint8_t,         "pnts", IN_PACKED, "points") \
    X(packed_edges,   uint8_t,         "edge", IN_PACKED, "edge classes: lines and Gauss-sphere bins") \
    X(packed_normals, uint8_t,         "norm", IN_PACKED, "normals of slivers") \
    X(packed_grain,   uint8_t,         "grai", IN_PACKED, "milling axes") \
    X(packed_colours, uint8_t,         "colr", IN_PACKED, "vertex colours") \
    X(packed_lines,   uint8_t,         "segm", IN_PACKED, "authored and intersection lines") \
    X(packed_strokes, uint8_t,         "strk", IN_PACKED, "line textures") \
    X(measures,       plate_measure,   "XSUM", IN_BOTH | OPTIONAL,   "summary of round and tangent lines") \
    X(faces,          plate_face,      "FACE", IN_BOTH | OPTIONAL,   "faces") \
    X(opacities,      uint8_t,         "OPAC", IN_BOTH | OPTIONAL,   "opacity of materials") \
    X(units,          plate_unit,      "UNIT", IN_BOTH | OPTIONAL,   "whole assemblies and labels") \
    X(joints,         plate_joint,     "JOIN", IN_BOTH | OPTIONAL,   "joints") \
    X(trails,         plate_trail,     "TRAL", IN_BOTH | OPTIONAL,   "trails") \
    X(annotations,    plate_annotation, "ANNO", IN_BOTH | OPTIONAL,  "notes, arrows, details and dimensions") \
    X(steps,          plate_step,      "STEP", IN_BOTH | OPTIONAL,   "parts of each step") \
    X(step_trails,    plate_step_trail, "STRL", IN_BOTH | OPTIONAL,  "trails of each step") \
    X(lettering,      uint8_t,         "LETR", IN_BOTH | OPTIONAL,   "outlines of text") \
    X(additions,      plate_addition,  "XMSH", IN_MAPPED | OPTIONAL, "each mesh's faces and curves") \
    X(triangle_faces, uint32_t,        "FTRI", IN_MAPPED | OPTIONAL, "each triangle's face") \
    X(curves,         plate_curve,     "CURV", IN_MAPPED | OPTIONAL, "round and tangent lines") \
    X(spacings,       plate_spacing,   "SPAC", IN_MAPPED | OPTIONAL, "room round each line") \
    X(vertex_gaps,    uint8_t,         "VGAP", IN_MAPPED | OPTIONAL, "room round each vertex") \
    X(packed_spacings, uint8_t,        "spac", IN_PACKED | OPTIONAL, "room round each line") \
    X(packed_borders, uint8_t,         "bord", IN_PACKED | OPTIONAL, "borders of faces") \
    X(packed_curves,  uint8_t,         "curv", IN_PACKED | OPTIONAL, "round lines")
/* clang-format on */

/* Arrays of an opened plate may point into read-only bytes; their capacity is then zero. */
typedef struct burin_plate {
#define X(field, record, ...) ARRAY(record) field;
    PLATE_SECTIONS(X)
#undef X
    arena memory;
    const uint8_t *file; /* NULL for a plate that was compiled in memory */
    size_t file_size;
    bool owns_mapping;
    bool lines_only; /* its vertices have positions alone, and its bins are unsorted: it serves one line drawing */
} plate;

typedef struct {
    char tag[5];
    uint8_t layouts;
    uint16_t record_size;
    uint16_t field; /* offset of its array in `plate` */
} section_type;

#define X(field, ...) SECTION_##field,
enum { PLATE_SECTIONS(X) SECTION_TYPES };
#undef X

extern const section_type section_types[SECTION_TYPES];

/* The type with this tag, or NULL. */
const section_type *section_by_tag(const char tag[4]);
/* A section's records, whatever their type; the count is in records. */
byte_array section_get(const plate *source, const section_type *type);
void section_set(plate *target, const section_type *type, const void *records, size_t count);

/* Opens and validates `bytes`, which must be aligned to 8 and outlive the plate. `target` starts zeroed,
 * but for `lines_only`.
 * Free `target->memory` afterwards, also after a failure. */
bool plate_read(plate *target, const void *bytes, size_t size, burin_error *error);
/* Checks every range and index in the arrays of the mapped layout. */
bool plate_validate(const plate *source, burin_error *error);

bool all_below(const uint32_t *numbers, size_t count, uint32_t limit);

static inline const char *plate_text(const plate *source, uint32_t offset) {
    return source->text.items + offset;
}

static inline uint32_t unit_of(const plate *source, uint32_t part) {
    return source->units.count ? source->units.items[part].unit : part;
}

SHARED_INLINE affine part_placement(const plate_part *part) {
    return (affine){widen(part->x), widen(part->y), widen(part->z), widen(part->shift)};
}

SHARED_INLINE box3 mesh_bounds(const plate_mesh *mesh) {
    return (box3){widen(mesh->min), widen(mesh->max)};
}

/* The model's bounds in plate space. */
SHARED_INLINE box3 plate_bounds(const plate *source) {
    return box_moved(source->summary.items->bounds, scale(source->summary.items->origin, -1));
}

SHARED_INLINE vec3 vertex_normal(const plate_vertex *vertex) {
    uint32_t bits = vertex->normal ^ 0x20080200U;
    return unit(sub(v3(bits & 1023, bits >> 10 & 1023, bits >> 20 & 1023), v3(512, 512, 512)));
}

SHARED_INLINE vec3 widen_bytes(const int8_t bytes[4]) {
    return scale(v3(bytes[0], bytes[1], bytes[2]), 1.0 / 127);
}

/* Rounds a number from -1 to 1 to a whole one from -`most` to `most`. */
SHARED_INLINE int to_signed(double value, int maximum) {
    return (int)(clamp(value, -1, 1) * maximum + maximum + 0.5) - maximum;
}

static inline void narrow_bytes(vec3 direction, int8_t bytes[4]) {
    for (int axis = 0; axis < 3; axis++)
        bytes[axis] = (int8_t)to_signed(component(direction, axis), 127);
    bytes[3] = 0;
}

#endif
