// The passes other than the cameras' that draw nodes: shadows, reflections and global illumination.
#pragma once

#include "scene/scene.h"

typedef struct sun {
    vec3 direction; ///< The way that its light travels.
    float distance; ///< Shadows are drawn to this depth. Zero means to the far plane.
    float spread;   ///< How far from a point its shadow is looked up, over a cascade's width.
    float pancake_size;
} sun;

typedef struct lighting {
    LIST(sun) suns;
    box_list lamps;           ///< What each lamp with a shadow lights.
    box_list probes;          ///< What each reflection probe or height field for particles draws.
    box_list shadowed_probes; ///< Those of `probes` that draw shadows too.
    bool has_baked_gi;
} lighting;

void lighting_follow(lighting *l, const scene *s);
void lighting_free(lighting *l);
