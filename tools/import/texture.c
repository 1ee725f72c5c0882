#include "tools/import/texture.h"

/* A corner's colour is taken this far toward the middle of its face, off the border between two patches. */
#define INSET 0.1
/* Over all channels, and over the image's width and height. */
#define EVEN_COLOUR 0.06
#define LARGEST_PATCH 0.26

vec3 texture_colour(const bitmap *image, vec2 place) {
    size_t x = (size_t)clamp((place.x - floor(place.x)) * image->width, 0, image->width - 1);
    size_t y = (size_t)clamp((ceil(place.y) - place.y) * image->height, 0, image->height - 1);
    return colour_channels(image->pixels[y * image->width + x]);
}

static vec2 middle_of(const vec2 *places, size_t count) {
    vec2 sum = {0};
    for (size_t i = 0; i < count; i++)
        sum = add2(sum, places[i]);
    return scale2(sum, 1.0 / (double)count);
}

vec3 palette_colour(const bitmap *image, const vec2 *places, size_t count, size_t corner) {
    return texture_colour(image, lerp2(places[corner], middle_of(places, count), INSET));
}

void survey_face(texture_survey *survey, const bitmap *image, const vec2 *places, size_t count) {
    vec2 middle = middle_of(places, count);
    vec3 colour = texture_colour(image, middle);
    bool even = true;
    for (size_t i = 0; i < count && even; i++) {
        /* A gradient counts as even: half way, it has the colour that is half way. */
        vec3 between = lerp(colour, texture_colour(image, lerp2(places[i], middle, INSET)), 0.5);
        even = distance2(places[i], middle) < LARGEST_PATCH &&
               distance(between, texture_colour(image, lerp2(places[i], middle, (1 + INSET) / 2))) < EVEN_COLOUR;
    }
    survey->sum = add(survey->sum, colour);
    survey->faces++;
    survey->even_faces += even;
}

bool is_palette(const texture_survey *survey) {
    return survey->even_faces * 10 >= survey->faces * 9;
}

vec3 mean_colour(const texture_survey *survey) {
    return scale(survey->sum, 1.0 / (double)survey->faces);
}
