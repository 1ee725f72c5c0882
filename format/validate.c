/* Checks every range and stored index, so that no later code has to. Coordinates of single vertices and lines are
 * not checked: whatever uses them copes with any float. */
#include "format/validate.h"
#include "format/gauss_bins.h"

static bool within(plate_range range, size_t count) {
    return range.first <= count && range.count <= count - range.first;
}

/* Ranges of one kind follow each other, so that the work of checking and drawing is bounded by the file's size. */
static bool follows(plate_range range, size_t *next, size_t count) {
    bool valid = range.first == *next && within(range, count);
    *next += range.count;
    return valid;
}

static bool is_finite(vec3 v) {
    return isfinite(v.x + v.y + v.z);
}

static bool edge_fits(plate_edge edge, const plate_mesh *mesh) {
    return (edge.a < mesh->vertices.count) & (edge.b < mesh->vertices.count) &
           (edge.flags >> EDGE_GROUP_SHIFT < mesh->groups.count) & kind_is(edge_kind(edge), IN_EDGES);
}

bool all_below(const uint32_t *numbers, size_t count, uint32_t limit) {
    uint32_t beyond = 0;
    for (size_t i = 0; i < count; i++)
        beyond |= numbers[i] >= limit;
    return !beyond;
}

static bool check_indices(const plate *source, size_t index, burin_error *error) {
    const plate_mesh *mesh = &source->meshes.items[index];
    REQUIRE(mesh->triangles.count == 0 || all_below((const uint32_t *)(source->triangles.items + mesh->triangles.first),
                                                    (size_t)mesh->triangles.count * 3, mesh->vertices.count),
            "MESH", index, "a triangle names a vertex that does not exist");
    bool fits = true;
    for (size_t i = 0; i < mesh->bin_edges.count; i++)
        fits &= edge_fits(source->bin_edges.items[mesh->bin_edges.first + i], mesh);
    for (size_t i = 0; i < mesh->lines.count; i++)
        fits &= edge_fits(source->lines.items[mesh->lines.first + i].edge, mesh);
    for (size_t i = 0; i < mesh->segments.count; i++)
        fits &= kind_is(source->segments.items[mesh->segments.first + i].kind, IN_SEGMENTS);
    REQUIRE(fits, "MESH", index, "a line names a vertex, group or kind that does not exist");
    uint64_t grouped = 0;
    for (size_t i = mesh->groups.first; i < (size_t)mesh->groups.first + mesh->groups.count; i++) {
        REQUIRE(source->groups.items[i].material < source->materials.count, "GRUP", i, "no such material");
        grouped += source->groups.items[i].triangle_count;
    }
    REQUIRE(mesh->groups.count > 0 && grouped == mesh->triangles.count, "MESH", index,
            "its groups do not add up to its triangles");
    return true;
}

static bool check_meshes(const plate *source, burin_error *error) {
    size_t next[7] = {0};
    for (size_t i = 0; i < source->meshes.count; i++) {
        const plate_mesh *mesh = &source->meshes.items[i];
        plate_range blocks = {mesh->first_bin_block, bin_block_count(mesh->bin_edges.count)};
        REQUIRE(follows(mesh->vertices, &next[0], source->vertices.count) &&
                    follows(mesh->triangles, &next[1], source->triangles.count) &&
                    follows(mesh->groups, &next[2], source->groups.count) &&
                    follows(mesh->lines, &next[3], source->lines.count) &&
                    follows(mesh->segments, &next[4], source->segments.count) &&
                    follows(mesh->bin_edges, &next[5], source->bin_edges.count) &&
                    follows(blocks, &next[6], source->bin_blocks.count),
                "MESH", i, "a range lies outside its section");
        REQUIRE(is_finite(box_size(mesh_bounds(mesh))), "MESH", i, "its bounds are not finite");
        if (!check_indices(source, i, error))
            return false;
    }
    REQUIRE(next[0] == source->vertices.count && next[1] == source->triangles.count &&
                next[2] == source->groups.count && next[3] == source->lines.count &&
                next[4] == source->segments.count && next[5] == source->bin_edges.count &&
                next[6] == source->bin_blocks.count,
            "MESH", source->meshes.count, "a section has records that belong to no mesh");
    return true;
}

static bool check_added_indices(const plate *source, size_t index, burin_error *error) {
    const plate_mesh *mesh = &source->meshes.items[index];
    const plate_addition *added = &source->additions.items[index];
    REQUIRE(mesh->triangles.count == 0 || all_below(source->triangle_faces.items + mesh->triangles.first,
                                                    mesh->triangles.count, added->faces.count),
            "XMSH", index, "a triangle names a face that does not exist");
    for (size_t i = added->curves.first; i < (size_t)added->curves.first + added->curves.count; i++)
        REQUIRE(source->curves.items[i].group < mesh->groups.count, "CURV", i, "no such group");
    return true;
}

/* A packed plate stores FACE and no ranges of it, so a wrong count is all that shows it to be out of step. */
static bool check_additions(const plate *source, burin_error *error) {
    size_t next[2] = {0};
    bool is_there = source->additions.count > 0;
    REQUIRE(source->additions.count == is_there * source->meshes.count &&
                source->triangle_faces.count == is_there * source->triangles.count &&
                source->spacings.count == is_there * source->lines.count &&
                source->vertex_gaps.count == is_there * source->vertices.count,
            "XMSH", 0, "it, FTRI, SPAC or VGAP does not match the meshes");
    for (size_t i = 0; i < source->additions.count; i++) {
        const plate_addition *added = &source->additions.items[i];
        REQUIRE(follows(added->faces, &next[0], source->faces.count) &&
                    follows(added->curves, &next[1], source->curves.count),
                "XMSH", i, "a range lies outside FACE or CURV");
        if (!check_added_indices(source, i, error))
            return false;
    }
    REQUIRE(!is_there || (next[0] == source->faces.count && next[1] == source->curves.count), "XMSH",
            source->additions.count, "FACE or CURV has records that belong to no mesh");
    return true;
}

static bool check_parts(const plate *source, burin_error *error) {
    uint64_t triangles = 0;
    uint64_t pieces = 0;
    for (size_t i = 0; i < source->parts.count; i++) {
        const plate_part *part = &source->parts.items[i];
        affine placement = part_placement(part);
        REQUIRE(part->name < source->text.count, "PART", i, "its name lies outside the text");
        REQUIRE((part->parent == NONE || part->parent < i) && part->prototype <= i, "PART", i,
                "its parent or prototype does not come before it");
        REQUIRE(part->mesh == NONE || part->mesh < source->meshes.count, "PART", i, "no such mesh");
        REQUIRE(isnormal(affine_determinant(&placement)) &&
                    is_finite(add(placement.shift, add(widen(part->explosion), widen(part->departure)))),
                "PART", i, "its placement is not usable");
        int depth = 0;
        for (uint32_t above = part->parent; above != NONE; above = source->parts.items[above].parent)
            if (++depth > MAX_NESTING)
                return FAIL(error, LIMIT, "parts are nested beyond the limit of %u", MAX_NESTING);
        if (part->mesh == NONE)
            continue;
        triangles += source->meshes.items[part->mesh].triangles.count;
        pieces += source->meshes.items[part->mesh].groups.count;
    }
    if (triangles > MAX_PLACED_TRIANGLES || pieces > MAX_PIECES)
        return FAIL(error, LIMIT, "the parts place more than %u triangles or %u materials", MAX_PLACED_TRIANGLES,
                    MAX_PIECES);
    return true;
}

static bool check_decoration(const plate *source, burin_error *error) {
    REQUIRE(source->opacities.count == 0 || source->opacities.count == source->materials.count, "OPAC", 0,
            "it does not match the materials");
    for (size_t i = 0; i < source->contacts.count; i++) {
        const plate_contact *contact = &source->contacts.items[i];
        REQUIRE(has_mesh(source, contact->part) && has_mesh(source, contact->other) &&
                    contact->segment.kind <= CONTACT_SEAM,
                "CONT", i, "no such part or kind");
    }
    uint64_t strokes = 0;
    for (size_t i = 0; i < source->chunks.count; i++) {
        const plate_chunk *chunk = &source->chunks.items[i];
        REQUIRE(has_mesh(source, chunk->part) &&
                    chunk->group < source->meshes.items[source->parts.items[chunk->part].mesh].groups.count,
                "CHNK", i, "no such part or group");
        strokes += chunk->stroke_count;
    }
    REQUIRE(strokes == source->strokes.count, "CHNK", 0, "the chunks do not add up to the strokes");
    for (size_t i = 0; i < source->props.count; i++) {
        const plate_prop *prop = &source->props.items[i];
        REQUIRE(within(prop->lines, source->marks.count) && within(prop->fill, source->marks.count) &&
                    prop->lines.count % 2 == 0 && prop->fill.count % 3 == 0,
                "PROP", i, "a range lies outside the marks");
        REQUIRE(is_finite(scale(widen(prop->foot), prop->height)), "PROP", i, "its place is not finite");
    }
    for (size_t i = 0; i < source->images.count; i++) {
        const plate_image *image = &source->images.items[i];
        REQUIRE(image->width - 1 < MAX_IMAGE_SIDE && image->height - 1 < MAX_IMAGE_SIDE &&
                    (image->channels == 1 || image->channels == 4),
                "IMAG", i, "its size is out of range");
        plate_range bytes = {image->first_byte, image->width * image->height * image->channels};
        REQUIRE(within(bytes, source->pixels.count), "IMAG", i, "its pixels lie outside their section");
    }
    return true;
}

static bool check_text(const plate *source, burin_error *error) {
    size_t size = source->text.count;
    REQUIRE(size > 0 && source->text.items[size - 1] == 0, "TEXT", size, "it does not end in a zero byte");
    for (size_t i = 0; i < source->materials.count; i++)
        REQUIRE(source->materials.items[i].name < size, "MATL", i, "its name lies outside the text");
    for (size_t i = 0; i < source->settings.count; i++) {
        const plate_setting *setting = &source->settings.items[i];
        REQUIRE(setting->target < size && setting->key < size && setting->value < size, "STYL", i,
                "it lies outside the text");
    }
    return true;
}

bool plate_validate(const plate *source, burin_error *error) {
    const plate_summary *summary = source->summary.items;
    double size = box_diagonal(summary->bounds);
    REQUIRE(is_finite(summary->origin) && size > 0 && size < 1e38 && summary->tolerance > 0 &&
                summary->tolerance <= size,
            "SUMM", 0, "its bounds or tolerance are not usable");
    REQUIRE(summary->up == 1 || summary->up == 2, "SUMM", 0, "its up axis is neither y nor z");
    if (source->triangles.count > MAX_TRIANGLES || source->parts.count > MAX_PARTS ||
        source->strokes.count > MAX_STROKES || source->settings.count > MAX_SETTINGS)
        return FAIL(error, LIMIT, "the plate has more than %u triangles, %u parts, %u texture lines or %u settings",
                    MAX_TRIANGLES, MAX_PARTS, MAX_STROKES, MAX_SETTINGS);
#ifndef __wasm__ /* the web player never reads it */
    if (!check_lettering(source, error))
        return false;
#endif
    return check_text(source, error) && check_meshes(source, error) && check_additions(source, error) &&
           check_parts(source, error) && check_decoration(source, error) && check_units(source, error) &&
           check_joints(source, error) && check_steps(source, error) && check_annotations(source, error);
}
