// Comes before every shader. Positions are relative to the eye, in metres, with z up.
// Each file holds both stages: VERTEX is defined for one, and VARYING is `out` or `in`.

layout(std140) uniform Pass {
    mat4 to_clip;
    mat4 to_shadow_map;
    vec4 sun;       // toward the sun; w is seconds
    vec4 eye;       // x and y from the terrain's first sample, the height, and the snow line
    vec4 grid;      // the size of a cell, then the columns and rows
    vec4 keep_side; // the plane that clips a reflection
    vec4 air;       // x: the height of the valley floors; y: the haze per metre
};

uniform sampler2D noise_map;

const vec3 SUNLIGHT = vec3(1.0, 0.82, 0.60) * 3.3;
const vec3 SKYLIGHT = vec3(0.46, 0.60, 0.86) * 0.78;
const vec3 BOUNCE = vec3(0.30, 0.28, 0.18);

vec3 ambient(vec3 normal) {
    return mix(BOUNCE, SKYLIGHT, 0.55 + 0.45 * normal.z) * (1.0 - 0.25 * normal.y + 0.1 * normal.x);
}

vec3 horizon_colour(vec3 direction) {
    float sunward = 0.5 + 0.5 * dot(direction, sun.xyz);
    return mix(vec3(0.52, 0.68, 0.95), vec3(1.45, 1.15, 0.85), sunward * sunward * sunward);
}

// The light that the air adds on the way to a point, and in alpha how much it lets through.
vec4 haze(vec3 position) {
    float range = length(position);
    float mean_height = max(eye.z + 0.5 * position.z - air.x, 0.0);
    float clear = exp2(-range * air.y / (1.0 + mean_height * 0.0022));
    vec3 colour = horizon_colour(position / range) * mix(vec3(1.0), vec3(0.62, 0.78, 1.0), clear);
    return vec4(colour * (1.0 - clear), clear);
}

// A film's response, then the display's gamma.
vec3 to_display(vec3 light) {
    light *= 0.8;
    vec3 film = light * (2.3 * light + 0.17) / (light * (2.1 * light + 0.8) + 0.18);
    return sqrt(clamp(film, 0.0, 1.0));
}

#ifndef VERTEX
uniform sampler2DShadow shadow_map;
out vec4 pixel;

// How much sun gets past the objects. It fades out toward the edge of the shadow map.
float unshadowed(vec3 place) {
    vec2 from_middle = abs(place.xy - 0.5);
    float beyond = smoothstep(0.42, 0.5, max(from_middle.x, from_middle.y));
    return max(texture(shadow_map, place), beyond);
}

// Without glClipControl, a reversed depth keeps its precision only if it is written here.
void write_depth() {
#ifndef CLIP_CONTROL
    gl_FragDepth = gl_FragCoord.w * NEAR_PLANE;
#endif
}
#endif
