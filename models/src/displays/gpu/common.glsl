// What the displays' shaders share. A pass is chosen by the names that are defined,
// and one that has OUTPUT draws the picture. The others fill a texture of light.

precision highp float;
precision highp int;
precision highp sampler2D;
precision highp usampler2D;

uniform sampler2D table;

vec4 entry_of(sampler2D entries, int index) {
    return texelFetch(entries, ivec2(index & ((1 << TABLE_BITS) - 1), index >> TABLE_BITS), 0);
}

vec4 entry(int index) {
    return entry_of(table, index);
}

vec4 light_at(usampler2D lights, ivec2 at) {
    return vec4(ivec4(texelFetch(lights, at, 0))) / FULL;
}

// Weighs some texels of a row or of a column. `taps` has the index of the first weight, how many
// each output has, whether odd rows have their own, and whether they run down.
vec3 blended(usampler2D lights, vec4 taps, ivec2 at) {
    bool is_down = taps.w > 0.0;
    int count = int(taps.y), own = is_down ? at.y : at.x;
    int first = int(taps.x) + count * (taps.z > 0.0 ? 2 * own + (at.y & 1) : own);
    vec3 sum = vec3(0.0);
    for (int index = first; index < first + count; index++) {
        vec4 tap = entry(index);
        sum += tap.rgb * light_at(lights, is_down ? ivec2(at.x, int(tap.w)) : ivec2(int(tap.w), at.y)).rgb;
    }
    return sum;
}

#ifdef OUTPUT

out vec4 pixel;
// The left, the top, the width and the height of the glass.
uniform vec4 glass;
// The code of black, the span above it, and the most light.
uniform vec4 coding;
// The height if the picture is upside down, and whether it is cut out.
uniform vec4 picture;
// What each dot gives to a primary. The spare lanes have the most light of a dot, and the mask's excess.
uniform vec4 reds, greens, blues;

// The middle of the pixel, from the top left of the glass.
vec2 place() {
    return vec2(gl_FragCoord.x, abs(picture.x - gl_FragCoord.y)) - glass.xy;
}

bool is_on_glass() {
    return all(greaterThan(place(), vec2(0.0))) && all(lessThan(place(), glass.zw));
}

// The nearest pixel of the glass.
ivec2 nearest_pixel() {
    return ivec2(clamp(place(), vec2(0.0), glass.zw - 0.5));
}

vec3 coded(vec3 linear) {
#ifdef PQ
    vec3 power = pow(max(linear, 1e-20), vec3(PQ_M1));
    return pow((PQ_C1 + PQ_C2 * power) / (1.0 + PQ_C3 * power), vec3(PQ_M2));
#else
    return mix(1.055 * pow(linear, vec3(1.0 / 2.4)) - 0.055, 12.92 * linear, lessThan(linear, vec3(0.0031308)));
#endif
}

// Draws the light behind a mask with a ripple, on a pixel of which a share is on the glass.
void paint(vec3 light, vec3 ripple, float covered) {
    covered *= float(is_on_glass());
    bool is_cut = picture.y > 0.0;
    vec3 mean = min(light, covered < 1.0 ? 1.0 : reds.w) * (is_cut ? ceil(covered) : covered);
    vec3 dots = mean + min(mean, (reds.w - mean) / greens.w) * ripple;
    vec3 linear = vec3(dot(reds.rgb, dots), dot(greens.rgb, dots), dot(blues.rgb, dots));
    pixel = vec4(coding.x + coding.y * coded(clamp(linear, 0.0, coding.z)), is_cut ? covered : 1.0);
}

#else

out uvec4 texel;

void store(vec4 light) {
    texel = uvec4(ivec4(clamp(FULL * light + 0.5, 0.0, 65535.0)));
}

#endif

#ifdef BLANK

void main() {
    paint(vec3(0.0), vec3(0.0), 0.0);
}

#endif

#ifdef BLEND

uniform usampler2D source, base;
uniform vec4 taps;
// Even light, and whether there is a base.
uniform vec4 added;

void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec3 under = added.y * light_at(base, int(added.y) * at).rgb;
    store(vec4(under + added.x + blended(source, taps, at), 0.0));
}

#endif
