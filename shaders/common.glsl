// Stands before every shader, after its #version and #defines. Each file holds both stages; VERTEX tells which.
// Uniforms are one array of vec4, which the C side fills from a struct with the same layout.
// GLSL 3.30 has no precision for samplers, and AMD's compiler refuses one.
#ifdef GL_ES
precision highp float;
precision highp int;
precision highp sampler2D;
#endif

#ifdef VERTEX
#define VARYING out
#else
#define VARYING in
out vec4 fragment;
#endif

// The dot product of a point with each of four rows.
vec4 through(vec4 x, vec4 y, vec4 z, vec4 w, vec3 point) {
    vec4 p = vec4(point, 1.0);
    return vec4(dot(x, p), dot(y, p), dot(z, p), dot(w, p));
}

#ifdef VERTEX
// Corner 0 to 3 of a strip that covers the square from -1 to 1.
vec2 square_corner() {
    return vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0;
}

// Shortens a segment in clip space to what lies behind the near plane. False if nothing does.
bool clip_near(inout vec4 a, inout vec4 b) {
    float front_a = a.z + a.w;
    float front_b = b.z + b.w;
    vec4 crossing = mix(a, b, front_a / (front_a - front_b));
    if (front_a < 0.0) a = crossing;
    if (front_b < 0.0) b = crossing;
    return max(front_a, front_b) >= 0.0;
}
#endif
