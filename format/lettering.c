#include "format/lettering.h"

#include "format/validate.h"

/* A number, and that many bytes. */
static stream get_bytes(stream *in) {
    uint64_t size = get_number(in);
    in->damaged |= size > stream_left(in);
    stream bytes = stream_over(in->at, in->damaged ? 0 : (size_t)size);
    in->at = in->damaged ? in->end : bytes.end;
    return bytes;
}

static double in_ems(uint64_t difference) {
    return (double)(int32_t)unzigzag(difference) / UNITS_PER_EM;
}

lettering lettering_over(const uint8_t *bytes, size_t count) {
    lettering whole = {.texts = stream_over(bytes, count)};
    if (count)
        whole.outlines = get_bytes(&whole.texts);
    return whole;
}

bool next_shaped_text(stream *texts, shaped_text *found) {
    if (!stream_left(texts))
        return false;
    found->text = (const char *)texts->at;
    while (get_byte(texts))
        continue;
    found->flags = get_byte(texts);
    found->words = get_bytes(texts);
    return !texts->damaged;
}

bool next_shaped_word(stream *words, shaped_word *found) {
    if (!stream_left(words))
        return false;
    found->width = (double)(uint32_t)get_number(words) / UNITS_PER_EM;
    found->glyphs = get_bytes(words);
    return !words->damaged;
}

bool next_placed_glyph(stream *glyphs, stream outlines, placed_glyph *glyph) {
    if (!stream_left(glyphs))
        return false;
    uint64_t offset = get_number(glyphs);
    glyph->place.x += in_ems(get_number(glyphs));
    glyph->place.y += in_ems(get_number(glyphs));
    glyphs->damaged |= offset >= stream_left(&outlines);
    if (!glyphs->damaged)
        glyph->outline = (stream){outlines.at + offset, outlines.end, false};
    return !glyphs->damaged;
}

outline_point_kind next_outline_point(stream *outline, vec2 *point) {
    uint64_t code = get_number(outline);
    point->x += in_ems(code / POINT_KINDS);
    point->y += in_ems(get_number(outline));
    return (outline_point_kind)(code % POINT_KINDS);
}

static bool are_sound(stream words, stream outlines) {
    for (shaped_word word; next_shaped_word(&words, &word);) {
        for (placed_glyph glyph = {0}; next_placed_glyph(&word.glyphs, outlines, &glyph);) {
            uint64_t count = get_number(&glyph.outline);
            words.damaged |= count > MAX_OUTLINE_POINTS || 2 * count > stream_left(&glyph.outline);
        }
        words.damaged |= word.glyphs.damaged;
    }
    return !words.damaged;
}

bool check_lettering(const plate *source, burin_error *error) {
    lettering whole = lettering_over(source->lettering.items, source->lettering.count);
    size_t index = 0;
    for (shaped_text text; next_shaped_text(&whole.texts, &text); index++)
        REQUIRE(are_sound(text.words, whole.outlines), "LETR", index, "a word or an outline is out of range");
    REQUIRE(!whole.texts.damaged, "LETR", index, "it is cut short");
    return true;
}
