// Unlit colour: the overlay's lines, the text and the map.

VARYING vec4 colour;
VARYING vec2 uv; // negative for no picture

#ifdef VERTEX
layout(location = 0) in vec3 vertex_place;
layout(location = 1) in vec2 vertex_uv;
layout(location = 2) in vec4 vertex_colour;
uniform mat4 transform;

void main() {
    gl_Position = transform * vec4(vertex_place, 1.0);
    colour = vertex_colour;
    uv = vertex_uv;
}
#else
uniform sampler2D picture;

void main() {
    vec4 texel = texture(picture, uv);
    pixel = uv.x < 0.0 ? colour : texel;
    write_depth();
}
#endif
