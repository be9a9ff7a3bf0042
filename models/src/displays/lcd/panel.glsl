// An LCD panel, from a field's pin voltages to pixels. The files beside this one define each step
// on the processor, and `shaded.rs` fills the tables. A texel of a state is one triad's transmittance.

// What some dots have lost and what they have gained, each with a weight.
vec3 weighed(vec3 change, vec2 weights) {
    return weights.x * min(change, 0.0) + weights.y * max(change, 0.0);
}

#ifdef CRYSTAL

uniform usampler2D codes, before;
// The code that leaves no voltage across a dot, which is negative if the panel is not driven. Then
// the precharge's gain and offset, and the codes to an entry of the table.
uniform vec4 drive;
// How far a dot gets in a field, as it darkens and as it clears.
uniform vec4 response;

float settled(int column, int row) {
    float code = FULL * light_at(codes, ivec2(min(column, textureSize(codes, 0).x - 1), row)).r;
    float across = clamp(drive.y * abs(code - drive.x) + drive.z, 0.0, 65535.0);
    return drive.x < 0.0 ? 1.0 : entry(int(across / drive.w)).r;
}

// Each dot moves towards its voltage.
void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec3 open = light_at(before, at).rgb;
    vec3 target = vec3(settled(3 * at.x, at.y), settled(3 * at.x + 1, at.y), settled(3 * at.x + 2, at.y));
    store(vec4(open + weighed(target - open, response.xy), 0.0));
}

#endif

#ifdef WEIGH

uniform usampler2D before, after, sum;
// The index of the first row's terms, and whether there is a sum yet.
uniform vec4 field;

// What one field gives the picture.
void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec3 terms = entry(int(field.x) + at.y).xyz, open = light_at(before, at).rgb;
    vec3 own = terms.x * open + weighed(light_at(after, at).rgb - open, terms.yz);
    store(vec4(field.y * light_at(sum, at).rgb + own, 0.0));
}

#endif

#ifdef PANEL

uniform usampler2D widened;
uniform vec4 taps;
// The index of the masks along even and odd rows, and that of their weights on each row of pixels.
uniform vec4 masks;

// A smooth picture, behind the dots' apertures.
void main() {
    ivec2 at = nearest_pixel();
    int across = int(masks.x) + 2 * at.x;
    vec2 rows = entry(int(masks.y) + at.y).xy;
    paint(blended(widened, taps, at), rows.x * entry(across).rgb + rows.y * entry(across + 1).rgb - 1.0, 1.0);
}

#endif
