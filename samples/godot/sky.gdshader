shader_type sky;

float hash(vec2 cell) {
	return fract(sin(dot(cell, vec2(41.3, 289.1))) * 9731.7);
}

float noise(vec2 at) {
	vec2 cell = floor(at);
	vec2 blend = smoothstep(0.0, 1.0, fract(at));
	return mix(mix(hash(cell), hash(cell + vec2(1, 0)), blend.x),
			mix(hash(cell + vec2(0, 1)), hash(cell + vec2(1, 1)), blend.x), blend.y);
}

void sky() {
	float height = max(EYEDIR.y, 0.0);
	COLOR = mix(vec3(0.62, 0.74, 0.9), vec3(0.07, 0.24, 0.7), pow(height, 0.45));
	vec2 at = EYEDIR.xz / (height + 0.18) * 1.7;
	float cloud = 0.0;
	for (float scale = 1.0; scale < 20.0; scale *= 2.1) {
		cloud += noise(at * scale + scale) / scale * 0.53;
	}
	COLOR = mix(COLOR, vec3(1.25, 1.2, 1.12), smoothstep(0.52, 0.78, cloud) * smoothstep(0.0, 0.15, height));
	COLOR += LIGHT0_COLOR * pow(max(dot(EYEDIR, LIGHT0_DIRECTION), 0.0), 600.0) * 8.0;
}
