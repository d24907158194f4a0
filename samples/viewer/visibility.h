// The visibility pass: the only part of the viewer that builds worlds and culls them.
#ifndef VIEWER_VISIBILITY_H
#define VIEWER_VISIBILITY_H

#include "stage/stage.h"

#define NEAR_PLANE 0.25F

typedef enum culling {
    CULL_NOTHING,
    CULL_FRUSTUM,
    CULL_OCCLUSION,
    CULLING_COUNT
} culling;

// Each purpose has its own view, so its own settings and a list that lasts through the frame.
typedef enum purpose {
    FOR_FRUSTUM,    // the main camera, with occlusion switched off
    FOR_OCCLUSION,  // the main camera
    FOR_OBSERVER,   // the eye that flies round a frozen camera
    FOR_SHADOWS,    // the sun
    FOR_REFLECTION, // the main camera's image in the water
    PURPOSE_COUNT
} purpose;

typedef struct visibility {
    const stage *stage;
    hd_world *world;
    hd_mover *movers; // one for each vehicle
    hd_view *views[PURPOSE_COUNT];
} visibility;

visibility visibility_create(const stage *stage);
void visibility_free(visibility *pass);

// Tells the world where the stage's vehicles now are. Call it between frames.
void visibility_update(visibility *pass);

// What `camera` may see, grouped for instanced draws. It lasts until the next cull for `purpose`.
hd_visible visibility_cull(visibility *pass, purpose purpose, const hd_camera *camera);

// The matrices that both the renderer and the culler use: reversed depth, and no far plane.
hd_camera camera_at(const hd_pose *pose);

// Models past the last kind share it, and are drawn one at a time.
static inline uint16_t kind_of_model(uint32_t model) {
    return (uint16_t)least(model, HD_MAX_KINDS - 1);
}

const char *culling_name(culling mode);

#endif
