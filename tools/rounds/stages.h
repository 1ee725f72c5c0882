/* How round lines are traced. A cut across a rounded edge gives a profile, in which the normal turns quickly between
 * two stretches where it hardly turns. The line goes through the middle of that turn. Where one cylinder or torus is
 * the whole rounding, it follows that face's own middle exactly; elsewhere it goes from profile to profile. It stops
 * at corners, where there is no profile. network.h makes a drawing of the lines. */
#ifndef BURIN_ROUND_STAGES_H
#define BURIN_ROUND_STAGES_H

#include "tools/rounds/rounds.h"

typedef struct {
    vec3 at, normal;
    uint32_t triangle;
} surface_point;

typedef struct {
    surface_point point;
    double length; /* from the start of the walk */
    double turn;   /* of the normal since then, positive over a convex surface */
} walk_sample;

typedef ARRAY(walk_sample) sample_array;

/* A cylinder or torus that may be a rounding. Directions are in its cross-section, from the middle of its tube. */
typedef struct {
    const face_geometry *shape;
    vec3 sideways; /* the first axis of a cylinder's section */
    vec2 ends[2], sides[2], middle;
    double reach; /* the distance along `middle` that is clear of its triangles */
    double turn;
    vec3 last_try;
    int tries, tangent_sides;
    bool is_hollow, is_cut_short, is_hemmed, is_plain;
    bool is_part;  /* a profile has run on beyond it */
    bool is_whole; /* a profile has found that the rounding is this face, no more and no less */
} blend_face;

typedef struct {
    float3 heading;
    uint32_t line;
} line_step;

/* Where a line ends. The heading is zero unless its rounding may go on. */
typedef struct {
    vec3 at, heading;
    double width;
} line_stop;

/* Of a triangle. */
enum { SEEN_BY_PROFILE = 1, FOLLOWED_EXACTLY = 2 };

typedef struct {
    const features *found;
    arena scratch;
    const float3 *normals; /* of the smooth surface, for each corner */
    const face_map *faces;
    double *radii;      /* for each face: see find_blends */
    uint32_t *blend_of; /* for each face, or NONE */
    ARRAY(blend_face) blends;
    bool *is_organic; /* for each shell */
    uint8_t *visits;  /* for each triangle */
    uint32_t *marks;  /* for each triangle, the step of a line that passed it, or 0 */
    uint32_t step;
    ARRAY(line_step) steps; /* from step 1 on */
    ARRAY(line_stop) stops; /* two for each line that has been traced */
    sample_array halves[2]; /* of the latest profile */
    double model_size;
    double pixel; /* of the usual picture in which the mesh is seen */
} round_finder;

static inline uint32_t face_at(const round_finder *finder, uint32_t triangle) {
    return finder->faces->of_facets[finder->found->facets[triangle]];
}
static inline bool is_smooth_edge(const features *found, uint32_t half_edge) {
    return found->mesh->twins[half_edge] != NONE && (found->classes[half_edge] & SHAPE_MASK) <= SHAPE_SMOOTH;
}

/* normals.c. For each corner, the normal of the smooth surface that the mesh stands for. */
float3 *find_smooth_normals(const features *found, const face_map *faces, const bool *is_organic, arena *memory);

/* walk.c. A walk along the surface, in the plane of a direction and the normal at its start. */
typedef struct {
    const round_finder *finder;
    vec3 origin, upward, ahead, left;
    walk_sample here; /* its triangle is the one that comes next */
    bool is_blocked;  /* by a crease or a rim */
} surface_walk;

surface_walk start_walk(const round_finder *finder, surface_point start, vec3 direction);
/* Crosses one triangle. False if the walk was blocked before. */
bool take_step(surface_walk *walk);
/* Likewise, but along the line where a function is zero, given its values at the corners. It grows to the left. */
bool follow_level(surface_walk *walk, const double heights[3]);
/* Part of the way from one sample of a walk to the next. */
walk_sample between_samples(const walk_sample *from, const walk_sample *to, double share);
/* The point of the mesh under one that is near it, found from its triangle without crossing a crease. */
surface_point settle_on_surface(const round_finder *finder, surface_point near);

/* profile.c */
typedef struct {
    surface_point middle;
    vec3 ends[2];  /* the normals where the turn starts and stops */
    vec3 sides[2]; /* those of the surfaces beyond, which on a coarse mesh are more exact */
    double turn;   /* between them; negative for a concave rounding */
    double width;
    size_t counts[2];  /* how many samples of each half lie in it */
    bool is_cut_short; /* a crease or rim ends it while it is still turning */
    bool is_hemmed;    /* it lies between two other roundings, whose lines show it */
    bool is_plain;     /* it is a whole blend between two planes, or surfaces that are nearly as flat */
} profile;

/* Measures the rounding at a point, of which `curvature` is a guess. False if there is none that a line could stand
 * for. `limits` is NULL, or has for each end a normal that it may not turn past, or zero. */
bool measure_profile(round_finder *finder, surface_point start, vec3 across, double curvature, const vec3 *limits,
                     profile *found);
/* The greatest curvature of a triangle, negative if concave, and its direction. */
double triangle_curvature(const round_finder *finder, uint32_t triangle, vec3 *direction);

/* blends.c. Fills `blends`, and `radii`: that across a cylinder or torus; 0 for other kinds; and infinity for a hole,
 * rod or cone that goes so far round that it is a form, and no rounded edge. Returns a point of the middle line in each
 * triangle that it crosses. */
typedef ARRAY(surface_point) surface_points;
surface_points find_blends(round_finder *finder);
/* NULL unless the triangle's face is a whole rounding. */
const blend_face *whole_blend(const round_finder *finder, uint32_t triangle);
/* Its profile at a point of its middle line. */
profile blend_profile(const blend_face *face, surface_point at);
/* The point of the exact middle line beside a point. */
vec3 blend_middle(const blend_face *face, vec3 point);
/* Moves a point sideways onto the middle line, if that is on the face within `reach`. */
bool find_blend_middle(const round_finder *finder, const blend_face *face, double reach, surface_point *at);
/* Crosses one triangle along the middle line, and turns the walk to follow it. */
bool follow_blend(surface_walk *walk, const blend_face *face);

/* marks.c. Returns the number of a new step of the line that is being traced. */
uint32_t next_step(round_finder *finder, vec3 heading);
/* Whether a line has passed a point, more or less in this direction or against it. */
bool has_line_along(const round_finder *finder, const surface_point *at, vec3 heading);
/* The triangles of the latest profile need no other, if their middles are within `reach` of it. */
void note_profile(const round_finder *finder, const profile *cut, double reach);

/* trace.c */
typedef struct {
    round_point point;
    vec3 normal;
    bool is_exact; /* it is on the middle line of a face, and needs no smoothing */
    bool is_guess; /* it is in the tail of an end that was traced from profiles */
} traced_point;

typedef enum { END_LOOSE, END_AT_EDGE, END_JOINED } end_kind;

typedef struct {
    ARRAY(traced_point) points;
    end_kind ends[2];
    double turn, width; /* its means */
    bool is_closed, is_organic, is_plain, has_exact_points;
    bool is_cut_short; /* along most of it */
} traced_line;

typedef ARRAY(traced_line) traced_lines;

traced_line trace_line(round_finder *finder, const profile *seed);
void reverse_line(traced_line *line);

#endif
