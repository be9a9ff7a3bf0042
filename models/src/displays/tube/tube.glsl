// A picture tube, from a field's pin voltages to pixels. The files beside this one define each
// step on the processor, and `shaded.rs` fills the tables.

const float TURN = 6.2831853;

#if defined(GUNS) || defined(SPOT) || defined(LINES)

uniform usampler2D source;
// The index of the lines' sweeps and that of the spots' taps, the reach of those, and the dark margin.
uniform vec4 indices;

// A line has four entries: its first lit column, its end and its gain, and then each gun's cubic.
vec4 sweep(int line, int part) {
    return entry(int(indices.x) + 4 * line + part);
}

#endif

#ifdef GUNS

// The code at which each gun cuts off, and that of no velocity modulation.
uniform vec4 cutoffs;
// The codes of a full beam, the guns' exponent, the flyback's light, and the shift for each code.
uniform vec4 law;

vec4 codes(int column, int line) {
    return FULL * light_at(source, ivec2(column, line)) - cutoffs;
}

vec3 current(vec4 above) {
    return pow(max(above.rgb / law.x, 1e-9), vec3(law.y));
}

// Each gun's current, and how far the beam is moved. A flyback that is not blanked runs back along the line.
void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    vec2 lit = sweep(at.y, 0).xy;
    float column = float(at.x), back = (lit.y - 1.0 - column) * lit.x / max(lit.y - lit.x, 1.0);
    vec4 own = codes(at.x, at.y);
    vec3 flyback = current(codes(int(clamp(back, 0.0, max(lit.x - 1.0, 0.0))), at.y)) * float(lit.x > 0.0);
    float is_lit = float(column >= lit.x && column < lit.y);
    store(vec4(is_lit * (current(own) + law.z * flyback), 1.0 + clamp(own.a * law.w, -1.0, 1.0)));
}

#endif

#ifdef SPOT

// The narrow spot's weight and the wide one's, some columns from their centre.
vec2 tap(int away) {
    return entry(int(indices.y) + abs(away)).xy;
}

// The light along a line. A small current has the narrow spot, and a full one the wide spot.
void main() {
    int line = int(gl_FragCoord.y), centre = int(gl_FragCoord.x) - int(indices.w);
    int reach = int(indices.z), last = textureSize(source, 0).x - 1;
    vec3 sum = vec3(0.0);
    vec2 behind = vec2(0.0), here = vec2(0.0);
    for (int away = -reach; away <= reach; away++) {
        int column = clamp(centre + away, 0, last);
        vec4 beam = light_at(source, ivec2(column, line));
        vec2 ahead = tap(away + 1);
        float shift = beam.a - 1.0;
        vec2 moved = here + 0.5 * shift * (ahead - behind + shift * (ahead + behind - 2.0 * here));
        sum += float(column == centre + away) * beam.rgb * mix(vec3(moved.x), vec3(moved.y), min(sqrt(beam.rgb), 1.0));
        behind = here;
        here = ahead;
    }
    store(vec4(min(sum * sweep(line, 0).z, 2.0), 0.0));
}

#endif

#ifdef LINES

// The first row of the retrace and its end, the number of lines, and their width.
uniform vec4 retrace;

// What a gun draws at a pixel, by a Catmull-Rom spline through its line.
vec3 drawn(int line, int gun, float x) {
    vec4 cubic = sweep(line, 1 + gun);
    float place = cubic.x + x * (cubic.y + x * (cubic.z + x * cubic.w)) + indices.w;
    place = clamp(place, 1.0, float(textureSize(source, 0).x - 3));
    ivec2 at = ivec2(int(place), line);
    float t = place - float(at.x), s = 1.0 - t;
    return (1.0 + t * t * (1.5 * t - 2.5)) * light_at(source, at).rgb
        + (1.0 + s * s * (1.5 * s - 2.5)) * light_at(source, at + ivec2(1, 0)).rgb
        - 0.5 * t * s * (s * light_at(source, at - ivec2(1, 0)).rgb + t * light_at(source, at + ivec2(2, 0)).rgb);
}

vec3 line_at(int line, float x) {
    return max(vec3(drawn(line, 0, x).r, drawn(line, 1, x).g, drawn(line, 2, x).b), 0.0);
}

// Each line at the width of the face, with the row of the retrace that crosses it there.
void main() {
    int line = int(gl_FragCoord.y);
    float x = floor(gl_FragCoord.x);
    vec3 light = line_at(line, x);
#ifdef RETRACE
    float rows = retrace.y - retrace.x, span = retrace.z - retrace.y - 2.0;
    float own = float(line) - retrace.y, along = x / retrace.w;
    float row = clamp(floor((1.0 - own / span) * rows - along + 0.5), 0.0, rows - 1.0);
    float share = max(1.0 - abs((1.0 - (row + along) / rows) * span - own), 0.0);
    light += share * sweep(line, 0).z * line_at(int(retrace.x + row), x);
#endif
    store(vec4(min(light, 2.0), 0.0));
}

#endif

#ifdef FACE

uniform usampler2D lines, before;
uniform sampler2D shares;
// The lines, the heights that the table lists them for, and those heights in a pixel.
uniform vec4 counts;
// Half of the width and of the height.
uniform vec4 halves;
// How much lower each gun lands, and one over the blur of a line's edges.
uniform vec4 lowered;
// How much of the light from before is left, and whether there is any.
uniform vec4 kept;
// What each colour's fading is given before it is rounded, and the index of the shutter's shares.
uniform vec4 dither;

vec3 edge(vec3 past) {
    vec3 x = clamp(past * lowered.w, -0.5, 0.5);
    return x * (1.5 - 2.0 * x * x);
}

// A smooth picture, times the lines' profile as two harmonics. It joins the light from before.
void main() {
    ivec2 at = ivec2(gl_FragCoord.xy);
    int row = int(counts.x + counts.y) + 2 * at.y;
    // The row's ceiling, tilt and bow, and the lines in a pixel. Then two depths, and how much of each harmonic shows.
    vec4 bend = entry(row), profile = entry(row + 1);
    float across = gl_FragCoord.x / halves.x - 1.0;
    float height = gl_FragCoord.y - halves.y + across * (bend.y + across * bend.z);
    // The first line that lights this height, how many do, and the nearest one's height and number.
    vec4 near = entry(int(counts.x) + int(clamp(counts.z * height + counts.y / 2.0, 0.0, counts.y - 1.0)));

    vec3 heights = height - lowered.rgb, even = vec3(0.0);
    for (int line = int(near.x); line < int(near.x + near.y); line++) {
        vec3 strip = entry(line).xyz;
        even += min((edge(heights - strip.x) - edge(heights - strip.y)) * strip.z, 1.0) * light_at(lines, ivec2(at.x, line)).rgb;
    }
    even = min(even, 2.0);
    vec3 grown = min(min(4.0 * even, 1.0), GENTLE_OFFSET + GENTLE_SLOPE * even);
    vec3 depth = mix(vec3(profile.x), vec3(profile.y), grown), square = depth * depth;
    vec3 wave = cos(TURN * bend.w * (heights - near.z));
    vec3 room = 0.5 * max(bend.x - even, 0.0);
    vec3 second = min(even * square * square * profile.w, SECOND_ROOM * room);
    vec3 first = min(even * depth * profile.z, room - second);
    vec3 light = clamp(even + 2.0 * (first * wave + second * (2.0 * wave * wave - 1.0)), 0.0, 2.0);

    vec3 held = kept.w * light_at(before, int(kept.w) * at).rgb;
#ifdef SHUTTER
    int own = int(near.w), other = clamp(own + (height < near.z ? -1 : 1), 0, int(counts.x) - 1);
    float between = min(abs(height - near.z) * bend.w, 0.5);
    light *= mix(entry_of(shares, int(dither.w) + own).rgb, entry_of(shares, int(dither.w) + other).rgb, between);
    store(vec4(held + light, 0.0));
#else
    store(vec4(mix(light - dither.rgb, held, kept.rgb), 0.0));
#endif
}

#endif

#ifdef TUBE

uniform usampler2D glow, before, halo;
// The mask's turns to the right edge and to the bottom one, and the two terms of its swing.
uniform vec4 mask;
// The bulge across and down, the corners' radius, and the samples of the mask's waves.
uniform vec4 shape;

// The glow and the halo, behind the mask and within the rim.
void main() {
    ivec2 at = nearest_pixel();
    vec2 middle = vec2(at) + 0.5, plane = 2.0 * middle / glass.zw - 1.0;
    vec2 curved = plane * (1.0 + shape.xy * plane.yx * plane.yx);

    float down = middle.y / glass.w * float(textureSize(halo, 0).y - 1);
    ivec2 above = ivec2(at.x, int(down));
    vec3 light = mix(light_at(halo, above), light_at(halo, above + ivec2(0, 1)), fract(down)).rgb;
    light += 0.5 * (light_at(glow, at) + light_at(before, at)).rgb;

    vec2 turns = fract(mask.xy * curved);
    int phase = 2 * int(min(turns.x * shape.w, shape.w - 1.0));
    float swing = cos(TURN * turns.y);
    vec3 ripple = entry(phase).rgb + entry(phase + 1).rgb * swing * (mask.z + mask.w * swing * swing);

    float radius = shape.z * glass.w;
    vec2 past = 0.5 * glass.zw * (abs(curved) - 1.0) + radius;
    float outside = length(max(past, 0.0)) + min(max(past.x, past.y), 0.0) - radius;
    paint(light, ripple, outside < -0.499 ? 1.0 : max(0.5 - outside, 0.0));
}

#endif
