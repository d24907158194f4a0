// One triangle over the whole picture, behind everything.

VARYING vec3 ray;

#ifdef VERTEX
uniform mat3 to_ray;

void main() {
    vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 4.0 - 1.0;
    ray = to_ray * vec3(corner, 1.0);
#ifdef CLIP_CONTROL
    gl_Position = vec4(corner, 0.0, 1.0);
#else
    gl_Position = vec4(corner, -1.0, 1.0);
#endif
}
#else
void main() {
    vec3 direction = normalize(ray);
    float up = max(direction.z, 0.0);
    vec3 horizon = horizon_colour(direction);
    vec3 colour = mix(vec3(0.06, 0.19, 0.56), horizon, exp2(-5.0 * up));

    vec2 layer = direction.xy / (up + 0.16) * 0.13 + vec2(sun.w * 0.0006, 0.35);
    float cloud = textureLod(noise_map, layer, 0.0).y;
    float sunward = textureLod(noise_map, layer + sun.xy * 0.008, 0.0).y;
    float body = smoothstep(0.53, 0.68, cloud) * smoothstep(0.02, 0.2, up);
    float lit = clamp(0.55 + 7.0 * (cloud - sunward), 0.0, 1.0);
    vec3 white = mix(vec3(0.72, 0.78, 0.95), vec3(2.6, 2.3, 1.95), lit);
    colour = mix(colour, white, 0.9 * body);

    float from_sun = 1.0 - dot(direction, sun.xyz);
    colour += SUNLIGHT * (0.0006 / (from_sun + 0.00012)) * 0.6;
    pixel = vec4(to_display(colour), 1.0);
}
#endif
