// A frame grabber, from a field's lines to pixels. `drawn.rs` defines each step on the processor, and
// `shaded.rs` fills the tables.

#ifdef SAMPLE

uniform usampler2D samples;
// The first place, the step to the next, and how many places make a pixel.
uniform vec4 pace;
// The code of black for each colour, and the highest level above that.
uniform vec4 range;

float level(int column, int line, int colour) {
    uvec4 codes = texelFetch(samples, ivec2(clamp(column, 0, textureSize(samples, 0).x - 1), line), 0);
    return clamp(float(codes[colour]) - range[colour], 0.0, range.w) / FULL;
}

// Catmull-Rom's spline, which does not go under black.
float between(vec3 places, int line, int colour) {
    int at = int(floor(places[colour]));
    float t = fract(places[colour]), s = 1.0 - t;
    vec2 inner = 1.0 + vec2(t * t, s * s) * (1.5 * vec2(t, s) - 2.5);
    vec2 early = vec2(level(at - 1, line, colour), level(at, line, colour));
    vec2 late = vec2(level(at + 1, line, colour), level(at + 2, line, colour));
    return max(dot(vec4(early, late), vec4(-0.5 * t * s * s, inner, -0.5 * t * t * s)), 0.0);
}

// A row's entry has where each colour's picture begins, and its line, which is negative if there is none.
void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec4 row = entry(at.y);
    int line = int(row.w);
    vec3 sum = vec3(0.0);
    for (float part = 0.0; part < pace.z && line >= 0; part++) {
        vec3 places = row.rgb + pace.x + pace.y * (float(at.x) * pace.z + part);
        sum += vec3(between(places, line, 0), between(places, line, 1), between(places, line, 2));
    }
    store(vec4(sum / pace.z, 0.0));
}

#endif

#ifdef GRAB

uniform usampler2D top_field, other_field;
// How many terms each row of pixels has, the fields in a frame, and the gain.
uniform vec4 terms;

vec3 level(int column, float row) {
    int fields = int(terms.y);
    ivec2 at = ivec2(column, int(row) / fields);
    return int(row) % fields == 0 ? light_at(top_field, at).rgb : light_at(other_field, at).rgb;
}

// A term is the median of three rows, with a weight.
void main() {
    ivec2 at = nearest_pixel();
    int count = int(terms.x);
    vec3 sum = vec3(0.0);
    for (int index = count * at.y; index < count * (at.y + 1); index++) {
        vec4 term = entry(index);
        vec3 above = level(at.x, term.x), below = level(at.x, term.z);
        sum += term.w * clamp(level(at.x, term.y), min(above, below), max(above, below));
    }
    pixel = is_on_glass() ? vec4(FULL * terms.z * sum, 1.0) : vec4(0.0, 0.0, 0.0, 1.0 - picture.y);
}

#endif
