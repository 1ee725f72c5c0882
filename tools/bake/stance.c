/* Tells from how a shape stands which of y and z is up. Each sign of standing scores from 0 to 1. */
#include "tools/bake/bake.h"
#include "tools/base/memory.h"
#include "tools/base/moments.h"

/* As a share of the height: what lies this near the bottom touches the floor. Less misses the feet of a scan, and more
 * takes a round belly for a base. */
#define FLOOR_BAND 0.01
/* A face is level if its normal is within about 6 degrees of the axis. */
#define LEVEL_COSINE 0.995
/* Symmetry counts for less than support, since a shelf is alike top and bottom. Level faces count least, since walls
 * and backs are as flat as floors. */
#define ASYMMETRY_WEIGHT 0.8
#define LEVEL_WEIGHT 0.5
/* The share of a surface that has no mirror image. Above this, more says nothing of which way is up. */
#define PLAIN_ASYMMETRY 0.3
/* The other axis must lead by this much, which level faces alone never do: a shape that could stand either way keeps
 * its format's axis. So does one with this much support on the ground, however well it would lie on its back. */
#define SURE_LEAD 0.5
#define FIRM_SUPPORT 0.7
/* Symmetry is judged on a grid of cells from points on the surface, several to each cell that it reaches. */
enum { GRID_SIDE = 16, SURFACE_POINTS = 32768, DIRECTIONS = 16 };

typedef struct {
    int axis;
    /* How far the shape reaches each way round the axis, and how far what touches the floor does. */
    vec3 directions[DIRECTIONS];
    double plan[DIRECTIONS], support[DIRECTIONS];
    double level_area;
} stance;

typedef struct {
    box3 bounds;
    stance stances[2];
    double area, area_step, area_left;
    vec3 moment;
    uint32_t point_count;
    double cells[GRID_SIDE][GRID_SIDE][GRID_SIDE];
} survey;

static void extend(double *reaches, const vec3 *directions, vec3 point) {
    for (int i = 0; i < DIRECTIONS; i++)
        reaches[i] = max(dot(point, directions[i]), reaches[i]);
}

static bool touches_floor(const survey *s, int axis, vec3 point) {
    return component(sub(point, s->bounds.min), axis) <= FLOOR_BAND * component(box_size(s->bounds), axis);
}

/* Shares the point among the cells round it, so that a face on a border between cells counts alike on both sides. */
static void add_to_cells(survey *s, vec3 point) {
    int low[3];
    double share[3];
    for (int k = 0; k < 3; k++) {
        double at =
            clamp(component(sub(point, s->bounds.min), k) / component(box_size(s->bounds), k), 0, 1) * (GRID_SIDE - 1);
        low[k] = (int)min(at, GRID_SIDE - 2);
        share[k] = at - low[k];
    }
    for (int corner = 0; corner < 8; corner++) {
        double weight = 1;
        for (int k = 0; k < 3; k++)
            weight *= corner >> k & 1 ? share[k] : 1 - share[k];
        s->cells[low[0] + (corner & 1)][low[1] + (corner >> 1 & 1)][low[2] + (corner >> 2)] += weight;
    }
}

/* The points follow the plastic number's sequence, which covers a square evenly from any start. */
static void scatter_points(survey *s, const vec3 corners[3], double area) {
    for (s->area_left += area; s->area_left >= s->area_step && s->point_count < SURFACE_POINTS; s->point_count++) {
        s->area_left -= s->area_step;
        double u = fmod(s->point_count * 0.7548776662466927, 1);
        double v = fmod(s->point_count * 0.5698402909980532, 1);
        add_to_cells(s, lerp(corners[0], lerp(corners[1], corners[2], v), sqrt(u)));
    }
}

static void add_triangle(survey *s, const vec3 corners[3]) {
    vec3 normal = scale(area_vector(corners[0], corners[1], corners[2]), 0.5);
    double area = norm(normal);
    vec3 centre = centroid(corners);
    s->area += area;
    s->moment = add_scaled(s->moment, centre, area);
    scatter_points(s, corners, area);
    for (stance *tried = s->stances; tried < s->stances + 2; tried++)
        tried->level_area += fabs(component(normal, tried->axis)) >= LEVEL_COSINE * area ? area : 0;
}

static void add_part(survey *s, const scene_part *part, const scene_mesh *mesh) {
    for (uint32_t i = 0; i < mesh->shape.point_count; i++) {
        vec3 point = map_point(&part->placement, mesh->points[i]);
        for (stance *tried = s->stances; tried < s->stances + 2; tried++) {
            extend(tried->plan, tried->directions, point);
            if (touches_floor(s, tried->axis, point))
                extend(tried->support, tried->directions, point);
        }
    }
    for (uint32_t i = 0; i < mesh->shape.triangle_count; i++) {
        vec3 corners[3];
        exact_corners(mesh, i, corners);
        for (int k = 0; k < 3; k++)
            corners[k] = map_point(&part->placement, corners[k]);
        add_triangle(s, corners);
    }
}

/* The least share of its reach from its centre, in any direction, that is supported; 0 if it would tip over. The root
 * is kind to animals and to things on a narrow foot. */
static double support_score(const survey *s, const stance *tried) {
    vec3 centre = scale(s->moment, 1 / s->area);
    double share = 1;
    for (int i = 0; i < DIRECTIONS; i++) {
        double middle = dot(centre, tried->directions[i]);
        share = min((tried->support[i] - middle) / (tried->plan[i] - middle), share);
    }
    return sqrt(max(share, 0));
}

/* Things are often alike left and right, or front and back, but seldom top and bottom. */
static double asymmetry_score(const survey *s, int axis) {
    double difference = 0;
    for (int x = 0; x < GRID_SIDE; x++)
        for (int y = 0; y < GRID_SIDE; y++)
            for (int z = 0; z < GRID_SIDE; z++)
                difference += fabs(s->cells[x][y][z] -
                                   s->cells[x][axis == 1 ? GRID_SIDE - 1 - y : y][axis == 2 ? GRID_SIDE - 1 - z : z]);
    return clamp(difference / (2.0 * s->point_count) / PLAIN_ASYMMETRY, 0, 1);
}

/* People model things standing on the plane through the origin. */
static bool is_on_ground(const scene *source, int axis) {
    return fabs(component(add(source->bounds.min, source->origin), axis)) <=
           FLOOR_BAND * component(box_size(source->bounds), axis);
}

static int better_axis(const scene *source, const survey *s, int usual) {
    double lead = 0;
    for (const stance *tried = s->stances; tried < s->stances + 2; tried++) {
        double support = support_score(s, tried);
        if (tried->axis == usual && support >= FIRM_SUPPORT && is_on_ground(source, usual))
            return usual;
        double score = support + is_on_ground(source, tried->axis) +
                       ASYMMETRY_WEIGHT * asymmetry_score(s, tried->axis) + LEVEL_WEIGHT * tried->level_area / s->area;
        lead += tried->axis == usual ? -score : score;
    }
    return lead > SURE_LEAD ? 3 - usual : usual;
}

int find_up_axis(const scene *source, int usual) {
    double area = 0;
    for (const scene_part *part = source->parts.items; part != END_OF(source->parts); part++)
        area += part->mesh == NONE ? 0 : source->meshes.items[part->mesh].area * pow(part_scale(part), 2);
    /* A flat drawing stands in no way. */
    vec3 size = box_size(source->bounds);
    if (!(area > 0) || min(size.y, size.z) <= source->tolerance)
        return usual;
    arena scratch = tool_arena();
    survey *s = TAKE_ZEROED(&scratch, survey, 1);
    s->bounds = source->bounds;
    s->area_step = area / SURFACE_POINTS;
    for (int k = 0; k < 2; k++) {
        s->stances[k].axis = k + 1;
        for (int i = 0; i < DIRECTIONS; i++) {
            s->stances[k].directions[i] = rotate(v3(1, 0, 0), axis_vector(k + 1), 2 * PI * i / DIRECTIONS);
            s->stances[k].plan[i] = s->stances[k].support[i] = -INFINITY;
        }
    }
    for (const scene_part *part = source->parts.items; part != END_OF(source->parts); part++)
        if (part->mesh != NONE)
            add_part(s, part, &source->meshes.items[part->mesh]);
    int axis = better_axis(source, s, usual);
    arena_free(&scratch);
    return axis;
}
