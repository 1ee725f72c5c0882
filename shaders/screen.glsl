// Passes over the whole picture. It copies the colour, with OVERLAY only within a disc; or, with EDGES, it finds lines
// in normals and depths.
uniform vec4 u[2];
#define INK u[0]
#define DISC u[0]
#define STEP u[1].x
#define CREASE_COSINE u[1].y
#define PIXEL_DEPTH u[1].z

uniform sampler2D unit3; // depth
uniform sampler2D unit4; // colour, or normals

VARYING vec2 v_place;

#ifdef VERTEX
void main() {
    gl_Position = vec4(square_corner(), 0.0, 1.0);
    v_place = square_corner() * 0.5 + 0.5;
}

#elif defined(EDGES)
float edge_along(vec2 way) {
    vec2 step = way * STEP / vec2(textureSize(unit3, 0));
    vec3 z = vec3(texture(unit3, v_place - step).r, texture(unit3, v_place).r, texture(unit3, v_place + step).r);
    vec4 before = texture(unit4, v_place - step), after = texture(unit4, v_place + step);
    bool jumps = abs(z.x + z.z - 2.0 * z.y) > 6.0 * STEP * PIXEL_DEPTH || before.a != after.a;
    return float(jumps || (before.a > 0.0 && dot(before.xyz * 2.0 - 1.0, after.xyz * 2.0 - 1.0) < CREASE_COSINE));
}

void main() {
    fragment = INK * max(edge_along(vec2(1.0, 0.0)), edge_along(vec2(0.0, 1.0)));
}

#else
void main() {
    fragment = texture(unit4, v_place);
#ifdef OVERLAY
    fragment *= clamp(DISC.z - distance(v_place * DISC.w, DISC.xy), 0.0, 1.0);
#endif
}
#endif
