#include "runtime/gl/typesetting.h"

#include "runtime/gl/stroke_font.h"

#include <string.h>

/* The longest shaped text that `text` starts with, so that a name is found within a message too. A plain one counts
 * only as a whole, or a word would change its font half way. Its `text` is NULL if there is none. */
static shaped_text find_shaped(const typesetter *setter, const char *text, bool is_start) {
    shaped_text best = {0};
    size_t longest = 0;
    stream texts = setter->font.texts;
    if (!stream_left(&texts) || (!is_start && is_plain_text(text)))
        return best;
    for (shaped_text next; next_shaped_text(&texts, &next);) {
        size_t size = strlen(next.text);
        if (size > longest && (bool)(next.flags & LETTERING_BOLD) == setter->is_bold &&
            strncmp(text, next.text, size) == 0 && ((is_start && !text[size]) || !is_plain_text(next.text))) {
            best = next;
            longest = size;
        }
    }
    return best;
}

/* It ends after a blank, before a shaped text, or where it alone would overflow a row. */
static row_word take_strokes(typesetter *setter, double room) {
    row_word word = {.letters = setter->text, .end = setter->text};
    do {
        const char *next = word.end;
        double width = word.shaped.width +
                       next_stroke_glyph(&next).advance * (setter->is_bold ? BOLD_STRETCH : 1) / STROKE_UNITS_PER_EM;
        if (width > room && word.end > word.letters)
            break;
        word.shaped.width = width;
        word.end = next;
    } while (*word.end && word.end[-1] != ' ' && !find_shaped(setter, word.end, false).text);
    setter->text = word.end;
    return word;
}

static bool next_word(typesetter *setter, double room, row_word *word) {
    *word = (row_word){0};
    while (!next_shaped_word(&setter->shaped.words, &word->shaped)) {
        if (!*setter->text)
            return false;
        setter->shaped = find_shaped(setter, setter->text, !setter->has_begun);
        setter->has_begun = true;
        if (!setter->shaped.text) {
            *word = take_strokes(setter, room);
            return true;
        }
        setter->text += strlen(setter->shaped.text);
    }
    word->is_right_to_left = setter->shaped.flags & LETTERING_RIGHT_TO_LEFT;
    return true;
}

bool next_row(typesetter *setter, double room, text_row *row) {
    row->outlines = setter->font.outlines;
    row->is_bold = setter->is_bold;
    row->width = row->count = 0;
    typesetter ahead = *setter;
    int place = 0; /* of the next word that reads from right to left, which goes before others of its kind */
    for (row_word word; row->count < MAX_WORDS_IN_ROW && next_word(&ahead, room, &word); *setter = ahead) {
        if (row->count && row->width + word.shaped.width > room)
            break;
        int at = word.is_right_to_left ? place : row->count;
        memmove(&row->words[at + 1], &row->words[at], (size_t)(row->count++ - at) * sizeof word);
        row->words[at] = word;
        row->width += word.shaped.width;
        place = word.is_right_to_left ? place : row->count;
    }
    return row->count > 0;
}
