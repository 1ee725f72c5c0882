#include "runtime/pose/props.h"

#define PERSON_METRES 1.75
#define STEEPEST_VIEW 0.94

double person_height(const style *settings, box3 bounds, int up_axis, double metres_per_unit) {
    if (!is_auto(settings->entourage_height))
        return settings->entourage_height;
    double tall = component(box_size(bounds), up_axis);
    double size = box_diagonal(bounds);
    if (metres_per_unit > 0 && (settings->import_unit || size * metres_per_unit > 4))
        return PERSON_METRES / metres_per_unit;
    /* Files without a unit are mostly in metres, centimetres or millimetres. */
    static const double guesses[] = {1, 100, 1000};
    for (size_t i = 0; i < COUNT_OF(guesses) && metres_per_unit == 0; i++)
        if (tall > 2.5 * guesses[i] && tall < 100 * guesses[i])
            return PERSON_METRES * guesses[i];
    return greater(tall, size / 10) / 6;
}

size_t shown_props(const figure *shown, const lens *view) {
    bool wanted = shown->settings.lines_entourage && !shown->settings.view_isolate[0];
    return wanted && fabs(component(view->toward, shown->up_axis)) < STEEPEST_VIEW ? shown->source->props.count : 0;
}

affine prop_placement(const figure *shown, const lens *view, const plate_prop *prop) {
    vec3 up = axis_vector(shown->up_axis);
    vec3 right = unit(cross(up, view->toward));
    return (affine){scale(right, prop->height / MARK_UNITS), scale(up, prop->height / MARK_UNITS), cross(right, up),
                    widen(prop->foot)};
}
