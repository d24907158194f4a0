// A sheet at height 0 over the whole map, which shows wherever the ground is lower.

VARYING vec3 position;

#ifdef VERTEX
void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * (grid.zw - 1.0) * grid.xy;
    position = vec3(corner, 0.0) - eye.xyz;
    gl_Position = to_clip * vec4(position, 1.0);
}
#else
uniform sampler2D reflection_map;
uniform vec2 picture_size;

void main() {
    vec2 place = position.xy + eye.xy;
    vec2 ripple = texture(noise_map, place / vec2(90.0, 34.0) + sun.w * 0.006).zw - 0.5;
    float grazing = 1.0 - abs(normalize(position).z);
    float mirrored = 0.36 + 0.40 * pow(grazing, 4.0);
    vec2 on_screen = gl_FragCoord.xy / picture_size;
    vec3 image = texture(reflection_map, on_screen + ripple * vec2(0.008, 0.022)).rgb;

    vec4 veil = haze(position);
    float sunny = unshadowed((to_shadow_map * vec4(position, 1.0)).xyz);
    // Far ripples are too small to see, and tilt the water toward the blue of the sky.
    vec3 depths = vec3(0.012, 0.070, 0.095) * (SKYLIGHT + 0.2 * SUNLIGHT * sunny) +
                  vec3(0.10, 0.32, 0.85) * pow(grazing, 16.0);
    pixel = vec4(mix(to_display(depths * veil.a + veil.rgb), image, mirrored), 1.0);
    write_depth();
}
#endif
