// Instanced objects. They are lit at their vertices, apart from the shadows.

#ifndef DEPTH_ONLY
VARYING vec3 shaded;
VARYING vec3 sunlit;
VARYING vec3 shadow_place;
#endif

#ifdef VERTEX
layout(location = 0) in vec3 vertex_place;
layout(location = 1) in vec3 vertex_normal;
layout(location = 2) in vec4 vertex_colour; // w: 1 where the tint applies
layout(location = 3) in float on_trunk;
layout(location = 4) in vec4 axis_x;        // the three w: the position
layout(location = 5) in vec4 axis_y;
layout(location = 6) in vec4 axis_z;
layout(location = 7) in vec4 tint;  // w: the sunlight that gets over the hills
layout(location = 8) in vec3 extra; // the trunk's scales, and 1 to tint every vertex

uniform bool either_winding;

void main() {
    vec3 local = vertex_place * mix(vec3(1.0), extra.xxy, on_trunk);
    vec3 position = mat3(axis_x.xyz, axis_y.xyz, axis_z.xyz) * local +
                    vec3(axis_x.w, axis_y.w, axis_z.w);
    gl_Position = to_clip * vec4(position, 1.0);
#ifndef DEPTH_ONLY
    gl_ClipDistance[0] = dot(keep_side, vec4(position, 1.0));
    mat3 cofactors = mat3(cross(axis_y.xyz, axis_z.xyz), cross(axis_z.xyz, axis_x.xyz),
                          cross(axis_x.xyz, axis_y.xyz));
    vec3 normal = normalize(cofactors * vertex_normal);
    if (either_winding) normal = faceforward(normal, position, normal);

    vec3 colour = mix(vertex_colour.rgb, vec3(0.35 + 0.65 * vertex_colour.g), extra.z) *
                  mix(vec3(1.0), tint.rgb, max(vertex_colour.w, extra.z));
    float leafy = extra.x > 0.0 ? 0.3 : 0.0; // light wraps round a crown
    float direct = max(dot(normal, sun.xyz) + leafy, 0.0) / (1.0 + leafy) * tint.w;
    vec4 veil = haze(position);
    shaded = colour * ambient(normal) * veil.a + veil.rgb;
    sunlit = colour * SUNLIGHT * direct * veil.a;
    shadow_place = (to_shadow_map * vec4(position + normal * (0.4 + 2.0 * leafy), 1.0)).xyz;
#endif
}
#elif defined DEPTH_ONLY
void main() {
}
#else
void main() {
    pixel = vec4(to_display(shaded + sunlit * unshadowed(shadow_place)), 1.0);
    write_depth();
}
#endif
