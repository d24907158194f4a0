// The command line.
#ifndef VIEWER_OPTIONS_H
#define VIEWER_OPTIONS_H

#include "visibility.h"

typedef struct given_pose {
    bool given;
    hd_pose pose;
} given_pose;

typedef struct options {
    hd_scene_desc inputs;
    uint32_t check_frames, bench_frames;
    const char *screenshot, *differences, *cameras;
    given_pose camera, frozen;
    culling mode;
    uint32_t overlays; // hd_overlay bits
    int width, height;
    int samples; // zero chooses by the driver
    double seconds, brush_scale;
    bool hud, depths;
} options;

// Ends the program after --help, and with status 2 after bad usage.
options parse_options(int argc, char **argv);

// Whether any file or terrain takes the place of the default scene.
bool has_inputs(const options *options);

#endif
