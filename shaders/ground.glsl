// Shadows. The mask is a square of ground: red and blue are two hard shadows, and green is how close to the ground the
// lowest thing above it is. SOFTEN makes a soft shadow of it, in red and blue; otherwise the square is drawn.
uniform vec4 u[4];
#define CENTRE u[0]
#define ACROSS u[1]
#define ALONG u[2]
#define INK u[3]
#define SPREAD u[0].x
#define FOOT u[0].zw

uniform sampler2D unit4;

VARYING vec2 v_place;

#ifdef VERTEX
void main() {
    vec2 corner = square_corner();
    v_place = corner * 0.5 + 0.5;
#ifdef SOFTEN
    gl_Position = vec4(corner, 0.0, 1.0);
#else
    gl_Position = CENTRE + ACROSS * corner.x + ALONG * corner.y;
#endif
}

#elif defined(SOFTEN)
const int PLANES = 32;

// The shadow on a plane above or below the ground is the same one, scaled and slid; the stack of them is summed.
// A plane counts only for what is high enough to cast that far, so nothing spills where the object touches the ground.
void main() {
    vec2 around = textureLod(unit4, v_place, 5.5).rg;
    float height = clamp(1.0 - around.g / max(around.r, 1e-3), 0.0, 1.0);
    vec2 outward = (v_place - FOOT) * 1.2;
    float sum = 0.0, under = textureLod(unit4, v_place, 0.0).r;
    for (int i = 0; i < PLANES; i++) {
        float level = (float(i) + 0.5) / float(PLANES);
        vec2 slide = sqrt(fract(level * 13.0)) * vec2(cos(float(i) * 2.399963), sin(float(i) * 2.399963));
        vec2 shift = (outward * (2.0 * level - 1.0) + slide) * height;
        vec2 found = textureLod(unit4, v_place + shift * SPREAD, 1.5).rg;
        float reach = 2.0 * (1.0 - found.g / max(found.r, 1e-3));
        sum += found.r * max(smoothstep(-0.05, 0.0, reach - length(shift)), under);
    }
    fragment = vec4(sum / float(PLANES));
}

#else
void main() {
    vec4 mask = textureLod(unit4, v_place, 0.0);
    fragment = INK * (0.5 * (mask.r + mask.b));
}
#endif
