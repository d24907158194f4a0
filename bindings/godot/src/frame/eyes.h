// The cameras that will draw a world in this frame. Hiding a node hides it from all of them.
#pragma once

#include "scene/scene.h"

#include <hulldown/camera.h>

typedef struct lens {
    gd_projection projection;
    float near, far;
} lens;

typedef struct eye {
    hd_camera camera;
    vec3 position, forward;
    vec3 right, up;
    float sides[4][4]; ///< Planes that face inward, with the eye as their origin.
    float near, far;
    bool is_orthographic;
    uint32_t layers;
    /// The least and the most error that a mesh's level of detail may have for each metre of its
    /// distance, or at any distance in an orthographic view.
    float lod_error[2];
} eye;

typedef struct watched_viewport {
    uint64_t id, world, camera;
    int64_t tick;
    lens last, before_tick;
} watched_viewport;

typedef struct eyes {
    LIST(eye) all;
    const char *problem; ///< Why nothing may be hidden in this frame, or null.
    bool uses_sdfgi;
    LIST(watched_viewport) viewports;
} eyes;

/// Reads the cameras of all the world's viewports, or that of `only` if it is given.
void eyes_follow(eyes *e, scene *s, gd_object only);

/// The corners of the view at a depth, from the eye.
void eye_corners(const eye *e, float depth, vec3 corners[4]);

void eyes_free(eyes *e);
