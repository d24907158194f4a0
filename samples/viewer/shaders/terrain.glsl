// The ground. Its normals and light come from textures, so they do not change with the level.

VARYING vec2 place; // metres from the first sample
VARYING float height;
VARYING vec4 veil;
VARYING vec3 shadow_place;

#ifdef VERTEX
layout(location = 0) in float sample_height;
uniform ivec2 eye_sample;
uniform vec3 eye_sample_position; // of that sample at height 0

void main() {
    ivec2 index = ivec2(gl_VertexID % int(grid.z), gl_VertexID / int(grid.z));
    vec3 position = eye_sample_position + vec3(vec2(index - eye_sample) * grid.xy, sample_height);
    gl_Position = to_clip * vec4(position, 1.0);
    gl_ClipDistance[0] = dot(keep_side, vec4(position, 1.0));
    place = vec2(index) * grid.xy;
    height = position.z + eye.z;
    veil = haze(position);
    shadow_place = (to_shadow_map * vec4(position, 1.0)).xyz;
}
#else
uniform sampler2D light_map; // ground_light of stage.h
uniform sampler2D cover_map; // ground_cover
uniform vec4 verdict;        // a colour, and how much of it to use

const vec3 LUSH_GRASS = vec3(0.070, 0.135, 0.026), DRY_GRASS = vec3(0.165, 0.19, 0.045);
const vec3 WHEAT = vec3(0.36, 0.26, 0.07), HAY = vec3(0.19, 0.22, 0.045);
const vec3 HEATH = vec3(0.15, 0.135, 0.06), FOREST_FLOOR = vec3(0.035, 0.055, 0.022);
const vec3 DARK_ROCK = vec3(0.075, 0.072, 0.078), PALE_ROCK = vec3(0.25, 0.22, 0.19);
const vec3 GRAVEL = vec3(0.34, 0.26, 0.16), SNOW = vec3(0.80, 0.82, 0.88);

// Strips of crops between hedges.
vec3 field_colour(vec3 grass) {
    const vec2 size = vec2(88.0, 47.0);
    vec2 plot = mat2(0.94, 0.34, -0.34, 0.94) * (place + 14.0 * sin(place.yx / 130.0)) / size;
    plot.x += floor(plot.y) * 0.37;
    float crop = fract(dot(floor(plot), vec2(0.7549, 0.5698)));
    vec3 colour = crop < 0.3 ? WHEAT : mix(grass, HAY, crop * 2.0 - 0.9);
    vec2 inside = (0.5 - abs(fract(plot) - 0.5)) * size;
    return mix(grass * 0.6, colour, smoothstep(0.6, 2.0, min(inside.x, inside.y)));
}

vec3 ground_colour(vec3 normal, vec4 cover, vec4 broad, vec4 fine) {
    float grain = fine.x - 0.5;
    vec3 grass = mix(LUSH_GRASS, DRY_GRASS, smoothstep(0.3, 0.75, broad.x));
    float alpine = smoothstep(eye.w - 380.0, eye.w - 80.0, height);
    grass = mix(grass, HEATH, alpine);
    vec3 colour = grass;
#ifdef FARMLAND
    colour = mix(grass, field_colour(grass), smoothstep(0.45, 0.6, cover.w - cover.z));
#endif
    colour = mix(colour, FOREST_FLOOR, cover.z * 0.8);

    float steep = 1.0 - normal.z + 0.16 * (broad.y - 0.5) + 0.1 * grain;
    steep += 0.13 * alpine - 0.2 * cover.z;
    vec3 rock = mix(DARK_ROCK, PALE_ROCK, smoothstep(0.2, 0.8, broad.z));
    colour = mix(colour, rock, smoothstep(0.30, 0.35, steep));

    vec2 roads = abs(cover.xy - 0.5) * (2.0 * ROAD_RANGE);
    float road = smoothstep(4.2, 3.4, min(roads.x, roads.y) + 1.5 * grain) * step(steep, 0.1);
    colour = mix(colour, GRAVEL, road) * (1.0 + 0.55 * grain);

    float snow = height - eye.w + 420.0 * (broad.y - 0.5) + 620.0 * (normal.z - 0.68);
    return mix(colour, SNOW, smoothstep(-12.0, 12.0, snow));
}

void main() {
    vec2 uv = (place / grid.xy + 0.5) / grid.zw;
    vec4 light = texture(light_map, uv);
    vec4 cover = texture(cover_map, uv);
    vec4 broad = texture(noise_map, place / 830.0);
    vec4 fine = texture(noise_map, place / 37.0);

    vec3 normal = vec3(light.xy * 2.0 - 1.0, 0.0);
    normal.z = sqrt(max(1.0 - dot(normal.xy, normal.xy), 0.01));
    vec3 colour = mix(ground_colour(normal, cover, broad, fine), verdict.rgb, verdict.a);
    vec2 bumps = 0.35 * (fine.zw - 0.5) + 3.0 * (1.0 - normal.z) * (broad.zw - 0.5);
    normal = normalize(normal + vec3(bumps, 0.0));

    float sunny = light.z * (1.0 - 0.5 * cover.z) * unshadowed(shadow_place);
    float direct = max(dot(normal, sun.xyz), 0.0) * sunny;
    vec3 lit = colour * (SUNLIGHT * direct + ambient(normal) * light.w * (1.3 - 0.5 * cover.z));
    pixel = vec4(to_display(lit * veil.a + veil.rgb), 1.0);
    write_depth();
}
#endif
