// The thin lines of line textures. Each end moves within its face's plane by its perturbation vector. They lie on
// known planes, so the ordinary depth test serves, with a lift that the plane's slope decides.
uniform vec4 u[9];
#define CLIP u[0], u[1], u[2], u[3]
#define SIZE u[4].xy
#define PIXEL_DEPTH u[4].z
#define LIFT u[4].w
#define EYE u[5]
#define INK u[6]
#define HALF_WIDTH u[7].x
#define REACH u[7].y
#define ELEMENT_PIXELS u[7].z
#define FADE u[7].w
#define CUT_PLANE u[8]

VARYING vec2 v_edge; // pixels across the line, and opacity

#ifdef VERTEX
layout(location = 0) in vec3 a;
layout(location = 1) in vec3 b;
layout(location = 2) in vec3 normal;
layout(location = 3) in vec3 perturbation_a;
layout(location = 4) in vec3 perturbation_b;

void main() {
    vec3 n = normalize(normal);
    float kept_a = dot(CUT_PLANE, vec4(a, 1.0)), kept_b = dot(CUT_PLANE, vec4(b, 1.0));
    vec3 crossing = mix(a, b, kept_a / (kept_a - kept_b));
    vec4 clip_a = through(CLIP, (kept_a < 0.0 ? crossing : a) + REACH * (perturbation_a - n * dot(n, perturbation_a)));
    vec4 clip_b = through(CLIP, (kept_b < 0.0 ? crossing : b) + REACH * (perturbation_b - n * dot(n, perturbation_b)));
    float facing = dot(n, normalize(EYE.xyz - a * EYE.w));
    bool drawn = clip_near(clip_a, clip_b) && max(kept_a, kept_b) >= 0.0;
    vec2 corner = square_corner();
    vec4 clip = corner.x < 0.0 ? clip_a : clip_b;
    vec2 way = normalize((clip_b.xy / clip_b.w - clip_a.xy / clip_a.w) * SIZE + 1e-6);
    float across = (HALF_WIDTH + 0.5) * corner.y;
    float slope = min(sqrt(max(1.0 - facing * facing, 0.0)) / max(abs(facing), 1e-3), 6.0);
    float lift = PIXEL_DEPTH / clip.w * ((HALF_WIDTH + 1.0) * (slope + 0.3) + LIFT / clip.w);
    vec3 place = clip.xyz / clip.w + vec3(vec2(-way.y, way.x) * across * 2.0 / SIZE, -2.0 * lift);
    gl_Position = drawn ? vec4(place.xy, max(place.z, -1.0), 1.0) : vec4(2.0, 2.0, 2.0, 1.0);
    v_edge = vec2(across, 1.0 - FADE * clamp((14.0 - ELEMENT_PIXELS / clip.w) / 12.0, 0.0, 1.0));
}

#else
void main() {
    fragment = INK * (v_edge.y * clamp(HALF_WIDTH + 0.5 - abs(v_edge.x), 0.0, min(2.0 * HALF_WIDTH, 1.0)));
}
#endif
