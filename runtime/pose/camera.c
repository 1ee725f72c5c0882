/* Aiming, fitting and moving the camera. */
#include "runtime/pose/balloons.h"
#include "runtime/pose/ground.h"

#include <string.h>

#define WALKING_ANGLE 50
#define POLE_COSINE 0.999
/* The near plane, as a share of the model's size, when the eye is in it. */
#define NEAREST 3e-4
/* Zoom stops where floats would give out. */
#define SMALLEST_EXTENT 1e-5
#define LARGEST_EXTENT 1e3

static void face_toward(camera *aimed, vec3 from, vec3 up) {
    aimed->toward = unit(from);
    aimed->right =
        unit(fabs(dot(aimed->toward, up)) < POLE_COSINE ? cross(up, aimed->toward)
                                                        : reject(axis_vector(fabs(up.x) > 0.9), aimed->toward));
    aimed->up = cross(aimed->toward, aimed->right);
    aimed->ground = v3(dot(up, aimed->right), dot(up, aimed->up), dot(up, aimed->toward));
}

/* The standard views keep the model upright. */
static vec3 upward(const burin_figure *figure) {
    vec3 up = figure->settings.view_up;
    return norm(up) > 0 && is_auto(figure->standard_from.x) ? unit(up) : axis_vector(figure->up_axis);
}

/* The first picture of a cut model looks at the cut faces. */
static vec3 first_direction(const burin_figure *figure) {
    vec3 from = {0};
    standard_direction("home", figure->up_axis, &from);
    vec3 normal =
        figure->cut.active ? unit(add(figure->cut.planes[0].normal, figure->cut.planes[1].normal)) : v3(0, 0, 0);
    double facing = dot(unit(from), normal);
    return facing < 0.7 && norm(normal) > 0 ? add_scaled(unit(reject(from, normal)), normal, 1.1) : from;
}

/* Along the picture's axes; zero if it is left open, or a standard view is shown. */
static vec3 given_in_picture(const burin_figure *figure, vec3 given) {
    const camera *goal = &figure->goal;
    return is_auto(given.x) || !is_auto(figure->standard_from.x)
               ? v3(0, 0, 0)
               : v3(dot(given, goal->right), dot(given, goal->up), dot(given, goal->toward));
}

void aim_camera(burin_figure *figure) {
    const style *s = &figure->settings;
    camera *goal = &figure->goal;
    vec3 origin = figure->source->summary.items->origin;
    vec3 from = !is_auto(figure->standard_from.x) ? figure->standard_from
                : !is_auto(s->view_from.x)        ? s->view_from
                                                  : first_direction(figure);
    *goal = (camera){.has_fixed_eye = !is_auto(s->view_eye.x) && is_auto(figure->standard_from.x)};
    if (goal->has_fixed_eye) {
        vec3 eye = sub(s->view_eye, origin);
        vec3 target =
            !is_auto(s->view_target.x) ? sub(s->view_target, origin) : box_centre(plate_bounds(figure->source));
        if ((is_auto(s->view_from.x) || !is_auto(s->view_target.x)) && distance(eye, target) > 0)
            from = sub(eye, target);
        goal->distance = figure_size(figure) / 2;
        goal->pivot = add_scaled(eye, unit(from), -goal->distance);
        goal->extent.y = goal->distance *
                         tan(RADIANS(s->view_perspective > 0 ? s->view_perspective : WALKING_ANGLE) / 2) / s->view_zoom;
    }
    face_toward(goal, from, upward(figure));
    goal->pan = flatten(given_in_picture(figure, s->view_pan));
    vec3 ground = given_in_picture(figure, s->view_ground);
    if (norm(ground) > 0)
        goal->ground = unit(ground);
}

static projection bare_projection(const camera *aimed) {
    projection view = {.right = aimed->right,
                       .up = aimed->up,
                       .toward = aimed->toward,
                       .pivot = aimed->pivot,
                       .distance = aimed->distance,
                       .scale = 1};
    view.ground = plate_direction(&view, aimed->ground);
    return view;
}

typedef struct {
    projection view;
    box3 bounds;
    double radius;
    const ground *floor;
} survey;

static void bound_point(void *context, vec3 point) {
    survey *s = context;
    s->bounds = box_with(s->bounds, point);
}

static void reach_point(void *context, vec3 point) {
    survey *s = context;
    s->radius = max(distance(point, s->view.pivot), s->radius);
}

static void project_point(void *context, vec3 point) {
    survey *s = context;
    s->bounds = box_with(s->bounds, project(&s->view, to_view(&s->view, point)));
    if (!s->floor)
        return;
    vec3 shadow = to_view(&s->view, cast_shadow(s->floor, point, s->floor->nearest_light));
    if (nearness(&s->view, shadow.z) > 0 && nearness(&s->view, shadow.z) < 2)
        s->bounds = box_with(s->bounds, project(&s->view, shadow));
}

static void frame_visible_points(burin_figure *figure) {
    const style *s = &figure->settings;
    camera *goal = &figure->goal;
    survey seen = {.bounds = box_empty()};
    visit_points(figure, bound_point, &seen);
    if (!(box_diagonal(seen.bounds) > 0 && box_diagonal(seen.bounds) < INFINITY))
        seen.bounds = plate_bounds(figure->source);
    bool has_target = !is_auto(s->view_target.x) && is_auto(figure->standard_from.x);
    double size = box_diagonal(seen.bounds);
    seen.view.pivot = goal->pivot =
        has_target ? sub(s->view_target, figure->source->summary.items->origin) : box_centre(seen.bounds);
    if (s->view_perspective > 0)
        visit_points(figure, reach_point, &seen);
    goal->distance = s->view_perspective > 0
                         ? 1.02 * max(seen.radius, size / 4) / sin(RADIANS(max(s->view_perspective, 0.1)) / 2)
                         : 0;
    seen = (survey){bare_projection(goal), box_empty(), 0, NULL};
    ground floor;
    if (find_ground(figure, &seen.view, &floor))
        seen.floor = &floor;
    visit_points(figure, project_point, &seen);
    if (!(box_diagonal(seen.bounds) > 0 && box_diagonal(seen.bounds) < INFINITY))
        seen.bounds = box_grown(box_at(v3(0, 0, 0)), size / 2);
    if (has_target)
        seen.bounds = box_with(box_with(seen.bounds, scale(seen.bounds.min, -1)), scale(seen.bounds.max, -1));
    vec3 half = max3(scale(box_size(seen.bounds), 0.5 / s->view_zoom),
                     scale(v3(1, 1, 1), size * SMALLEST_EXTENT / s->view_zoom));
    goal->pan =
        add2(v2(box_centre(seen.bounds).x, -box_centre(seen.bounds).y), flatten(given_in_picture(figure, s->view_pan)));
    goal->extent = flatten(half);
}

/* The fit is for where the parts are going, not for where a glide has them now. */
void fit_camera(burin_figure *figure) {
    if (figure->goal.has_fixed_eye)
        return;
    double time = figure->glide_time;
    figure->glide_time = figure->glide_length;
    if (time < figure->glide_length)
        move_parts(figure);
    frame_visible_points(figure);
    figure->glide_time = time;
    if (time < figure->glide_length)
        move_parts(figure);
}

double picture_margin(const burin_figure *figure, double width, double height) {
    if (figure->goal.has_fixed_eye)
        return 0;
    double room = figure->settings.view_balloons ? balloon_room_needed(figure->pixel_ratio) : 0;
    return min(figure->settings.picture_margin * min(width, height) + room, 0.46 * min(width, height));
}

projection projection_for(const burin_figure *figure, vec2 picture, double scale) {
    camera now = current_camera(figure);
    projection view = bare_projection(&now);
    view.width = picture.x;
    view.height = picture.y;
    view.pixel_ratio = figure->pixel_ratio;
    double margin = picture_margin(figure, view.width, view.height);
    view.scale =
        scale > 0 ? scale : min((view.width / 2 - margin) / now.extent.x, (view.height / 2 - margin) / now.extent.y);
    view.centre = v2(view.width / 2 - now.pan.x * view.scale, view.height / 2 + now.pan.y * view.scale);
    double size = max(box_diagonal(figure->bounds), figure_size(figure) * 1e-3);
    double middle = to_view(&view, box_centre(figure->bounds)).z;
    double reach = box_reach(figure->bounds, view.toward) + size / 50;
    view.front = view.distance > 0 ? min(middle + reach, view.distance - size * NEAREST) : middle + reach;
    view.back = min(middle - reach, view.front - size / 50);
    return view;
}

projection figure_projection(const burin_figure *figure) {
    return projection_for(figure, v2(figure->width, figure->height), 0);
}

void burin_turn(burin_figure *figure, double across, double down) {
    if (!figure_update(figure, NULL))
        return;
    camera *goal = &figure->goal;
    vec3 up = upward(figure);
    vec3 eye = add_scaled(goal->pivot, goal->toward, goal->distance);
    double spin = RADIANS(dot(goal->up, up) < -1e-6 ? across : -across);
    vec3 right = unit(rotate(goal->right, up, spin));
    vec3 toward = unit(reject(rotate(rotate(goal->toward, up, spin), right, -RADIANS(down)), right));
    if (goal->has_fixed_eye) {
        if (fabs(dot(toward, up)) < POLE_COSINE - 0.01 && dot(cross(toward, right), up) > 0)
            face_toward(goal, toward, up);
        goal->pivot = add_scaled(eye, goal->toward, -goal->distance);
        return;
    }
    goal->right = right;
    goal->toward = toward;
    goal->up = cross(toward, right);
}

void burin_pan(burin_figure *figure, double across, double down) {
    if (figure_update(figure, NULL))
        figure->goal.pan = add2(figure->goal.pan, scale2(v2(-across, down), 1 / figure_projection(figure).scale));
}

void burin_zoom(burin_figure *figure, double factor, double x, double y) {
    if (!figure_update(figure, NULL))
        return;
    camera *goal = &figure->goal;
    double extent = max(goal->extent.x, goal->extent.y) / figure_size(figure);
    factor = clamp(factor, extent / LARGEST_EXTENT, extent / SMALLEST_EXTENT);
    vec2 pointer = scale2(v2(x - figure->width / 2.0, figure->height / 2.0 - y), 1 / figure_projection(figure).scale);
    goal->pan = add2(goal->pan, scale2(pointer, 1 - 1 / factor));
    goal->extent = scale2(goal->extent, 1 / factor);
}

void burin_fit(burin_figure *figure) {
    figure->fit_is_stale = true;
}
