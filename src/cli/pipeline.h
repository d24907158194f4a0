// The steps that the subcommands share: load a scene, build its world, and time its culls.
#ifndef HD_CLI_PIPELINE_H
#define HD_CLI_PIPELINE_H

#include "cli.h"

// All zero is an empty one. Each step adds to it, and with_pipeline() frees whatever it has.
typedef struct pipeline {
    hd_scene scene;
    hd_scene_cameras cameras;
    const hd_box *queries; // The boxes of --queries, which belong to the scene.
    uint32_t query_count;
    hd_world *built;
    const hd_world *world; // `built`, or the scene's saved world.
    hd_view *view;
    double load_seconds, build_seconds;
} pipeline;

// Loads the inputs, and the cameras and queries if there are any.
outcome load_inputs(options *given, pipeline *state);
outcome build_world(options *given, pipeline *state);

// Makes the view, or changes it. `skip` has the hd_part bits to leave out.
outcome open_view(options *given, pipeline *state, uint32_t skip);

// Culls for one camera, and lowers `best` to the microseconds that hd_cull() took.
outcome timed_cull(pipeline *state, const hd_camera *camera, uint32_t frame, hd_visible *visible,
                   double *best);

// Runs `work` on an empty pipeline, and frees it.
outcome with_pipeline(options *given, outcome (*work)(options *given, pipeline *state));

#endif
