// Wide lines as capsules in screen space, with analytic coverage. Depth is tested at the line's spine, after Cole and
// Finkelstein, "Fast High-Quality Line Visibility" (2009), so a line is drawn whole or not at all.
// HIDDEN draws the hidden stretches, dashed. OVERLAY tests nothing, and takes the outline width for a hole in the
// capsule. SKETCH moves the ends by their sway.
uniform vec4 u[7];
#define CLIP u[0], u[1], u[2], u[3]
#define SIZE u[4].xy
#define PIXEL_DEPTH u[4].z
#define TOLERANCE u[4].w
#define DASH u[5].x
#define DASH_PERIOD u[5].y
#define DASH_ORIGIN u[5].zw
#define SLIT u[6].x
#define HALF_PEN u[6].y

uniform sampler2D unit3; // depth

VARYING vec4 v_place;        // along and across the drawn segment, and the inner and outline half widths, in pixels
flat VARYING vec4 v_start;   // the true segment's first end in window space, and the drawn length
flat VARYING vec4 v_stride;  // from there to its second end, and the depth of a pixel's width
flat VARYING vec4 v_inner;   // premultiplied
flat VARYING vec4 v_outline;

#ifdef VERTEX
layout(location = 0) in vec3 a;
layout(location = 1) in vec3 b;
layout(location = 2) in vec4 widths; // inner at a and b, outline at a and b
// A negative inner half width is how many pixels the next surface must lie behind the line, for it to be drawn.
// An outline width of -1 marks a line that is dashed all along: a trail, or with HIDDEN one that is sure to be hidden.
// -3 marks a centre line, and -5 one that nothing hides.
layout(location = 3) in vec4 inner;
layout(location = 4) in vec4 outline;
layout(location = 5) in vec3 sway_a;
layout(location = 6) in vec3 sway_b;

vec3 window(vec4 clip) {
    return (clip.xyz / clip.w * 0.5 + 0.5) * vec3(SIZE, 1.0);
}

void main() {
    vec4 clip_a = through(CLIP, a), clip_b = through(CLIP, b);
    vec3 start = window(clip_a), end = window(clip_b);
    vec2 from = start.xy, to = end.xy;
#ifdef SKETCH
    vec4 swayed_a = through(CLIP, a + sway_a), swayed_b = through(CLIP, b + sway_b);
    from = window(vec4(swayed_a.xyz, max(swayed_a.w, clip_a.w * 0.5))).xy;
    to = window(vec4(swayed_b.xyz, max(swayed_b.w, clip_b.w * 0.5))).xy;
#endif
    float size = distance(from, to);
    vec2 direction = size > 1e-4 ? (to - from) / size : vec2(1.0, 0.0);
    vec2 corner = square_corner();
    vec4 halves = 0.5 * widths;
    float reach = max(max(halves.x, halves.y), max(halves.z, halves.w)) + 0.5;
    float along = corner.x < 0.0 ? 0.3 - reach : size + reach - 0.3;
    vec2 across = vec2(-direction.y, direction.x);
    gl_Position = vec4((from + direction * along + across * reach * corner.y) / SIZE * 2.0 - 1.0, 0.0, 1.0);
    v_place = vec4(along, reach * corner.y, corner.x < 0.0 ? halves.xz : halves.yw);
    v_start = vec4(start, size);
    v_stride = vec4(end - start, PIXEL_DEPTH / max(clip_a.w, clip_b.w));
    v_inner = inner;
    v_outline = outline;
}

#else
float drop; // from the line to the farthest depth that is_visible has read, in pixels

float depth_at(ivec2 pixel) {
    return texelFetch(unit3, clamp(pixel, ivec2(0), ivec2(SIZE) - 1), 0).r;
}

// Slides along the spine to the middle of a pixel column (or row, for a steep line), and reads the four depths nearest
// to it there. On a plane they give the surface's depth at the spine exactly, so a wall of any thinness hides; the more
// they bend, as at a ridge, a valley or a silhouette, the more leeway the line gets.
//
// Depths count in `pixel`, the depth of a pixel's width:
// - The spine may be carried 2 toward the eye and 8 away where it slides past its end. More toward the eye shows the
//   ends of hidden lines as dots; more away, or less, breaks short edges that run into the picture.
// - Beyond the farther middle sample a line gets the slope beside it, up to 3, and 0.5 more. Less eats silhouettes of
//   round faces, whose last samples fall short of them; more shows the back edges of thin plates.
// - 2% of the slopes covers the rasteriser's snapping of corners to 1/256 pixel or coarser, and 3e-7 is five steps of
//   a 24-bit depth. Less makes lines on a plane dotted; more lets lines through foils.
bool is_visible(float t, out bool on_background) {
    bool steep = abs(v_stride.y) > abs(v_stride.x);
    vec3 start = steep ? v_start.yxz : v_start.xyz;
    vec3 stride = steep ? v_stride.yxz : v_stride.xyz;
    float run = abs(stride.x) < 1e-3 ? 1e-3 : stride.x;
    float first = ceil(min(start.x, start.x + run) - 0.5), last = floor(max(start.x, start.x + run) - 0.5);
    float column = floor(start.x + run * t);
    if (first <= last) column = clamp(column, first, last);
    float slid = (column + 0.5 - start.x) / run;
    float pixel = v_stride.w;
    float within = clamp(slid, 0.0, 1.0);
    float depth = start.z + stride.z * within + clamp(stride.z * (slid - within), -2.0 * pixel, 8.0 * pixel);
    float row = start.y + stride.y * slid - 0.5;
    ivec2 at = ivec2(column, floor(row));
    ivec2 step = ivec2(0, 1);
    if (steep) {
        at = at.yx;
        step = step.yx;
    }
    vec4 z = vec4(depth_at(at - step), depth_at(at), depth_at(at + step), depth_at(at + 2 * step));
    vec3 slopes = z.yzw - z.xyz;
    float bend = abs(slopes.y - slopes.x) + abs(slopes.z - slopes.y);
    float farthest = max(z.y, z.z) + min(max(abs(slopes.x), abs(slopes.z)), 3.0 * pixel) + 0.5 * pixel;
    float surface = min(z.y + slopes.y * fract(row) + bend, farthest);
    float rounding = 0.02 * (abs(slopes.y) + min(abs(stride.z / run), 8.0 * pixel)) + 3e-7;
    float behind = max(max(z.x, z.y), max(z.z, z.w));
    on_background = behind == 1.0;
    drop = (behind - depth) / pixel;
    return depth <= surface + min(rounding, pixel + 3e-7) + TOLERANCE * (pixel + min(abs(slopes.y), 3.0 * pixel));
}

// Whether something stands on both sides of the line, so many widths of the outline away.
bool in_slit(float t) {
    vec2 spine = v_start.xy + v_stride.xy * t;
    vec2 aside = normalize(vec2(-v_stride.y, v_stride.x + 1e-6)) * 2.0 * v_place.w * SLIT;
    return SLIT > 0.0 && max(depth_at(ivec2(spine + aside)), depth_at(ivec2(spine - aside))) < 1.0;
}

// Gaps are fixed to the picture, so that lines which lie on each other agree. A centre line has two of them round a dot,
// but none at its middle, where a cross must meet.
bool in_gap() {
    vec2 offset = gl_FragCoord.xy - DASH_ORIGIN;
    float place = abs(v_stride.y) > abs(v_stride.x) ? offset.y : offset.x;
    float from_dot = abs(mod(place / DASH_PERIOD, 3.0) - 1.5);
    return v_place.w < -1.0 ? abs(from_dot - 0.2) < 0.13 && abs(v_place.x - 0.5 * v_start.w) > DASH
                            : mod(place, DASH_PERIOD) > DASH;
}

void main() {
    float along = clamp(v_place.x, 0.0, v_start.w);
    bool on_background = false;
#if defined(HIDDEN)
    bool drawn = (!is_visible(along / max(v_start.w, 1e-4), on_background) || v_place.w < 0.0) && !in_gap();
    on_background = false;
#elif defined(OVERLAY)
    bool drawn = true;
#else
    bool drawn = is_visible(along / max(v_start.w, 1e-4), on_background);
#ifdef SKETCH
    // A centre line is drawn whole if both its ends are seen.
    if (v_place.w < -1.0 && !drawn) drawn = v_place.w < -2.0 || is_visible(0.0, on_background) && is_visible(1.0, on_background);
#endif
    drawn = drawn && !(v_place.w < 0.0 && in_gap());
#endif
    on_background = on_background && v_place.w > 0.0;
    float half_width = on_background && !(v_place.z > 0.0 && in_slit(along / max(v_start.w, 1e-4))) ? v_place.w : v_place.z;
    if (half_width < 0.0) half_width = drop > -half_width ? HALF_PEN : 0.0;
    float coverage = clamp(half_width + 0.5 - length(vec2(v_place.x - along, v_place.y)), 0.0, min(2.0 * half_width, 1.0));
#ifdef OVERLAY
    if (v_place.w > 0.0) coverage *= clamp(length(vec2(v_place.x - along, v_place.y)) - v_place.w + 0.5, 0.0, 1.0);
#else
    // The soft fringes of caps would pile up along a curve of short segments, and thicken it.
    if (along != v_place.x) coverage *= coverage * coverage;
#endif
    fragment = (on_background ? v_outline : v_inner) * (drawn ? coverage : 0.0);
}
#endif
