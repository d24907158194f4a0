// The viewer's state, and one whole frame of it.
#ifndef VIEWER_VIEWER_H
#define VIEWER_VIEWER_H

#include "app/everything.h"
#include "app/freeze.h"
#include "app/options.h"
#include "render/renderer.h"

typedef struct frame_report {
    uint32_t objects, tiles; // kept by the culling camera
    hd_counts counts;
    uint64_t triangles;
    double cull_seconds;
    double frame_seconds; // filled by the caller, who knows where its frame ends
} frame_report;

typedef struct viewer {
    stage *stage;
    visibility visibility;
    everything everything;
    renderer renderer;
    canvas canvas;
    verdicts verdicts;
    struct inset_map *map;

    hd_pose eye;
    given_pose frozen;
    culling mode;
    uint32_t overlays;
    double seconds;
    bool walking, shows_counts, shows_map, shows_depths, shows_help;
} viewer;

// Needs a current OpenGL context.
viewer viewer_create(stage *stage, const options *options, int samples);
void viewer_free(viewer *viewer);

// Moves the vehicles to where they are at `seconds`.
void viewer_set_time(viewer *viewer, double seconds);

// The camera at `pose`, in the picture's shape.
hd_camera viewer_camera(const viewer *viewer, hd_pose pose);

// Culls and draws into the renderer's picture.
frame_report viewer_draw(viewer *viewer);

// Draws one frame, so that the driver compiles its shaders before any frame is timed.
void viewer_warm_up(viewer *viewer);

// Saves RGB rows as a PNG, or fails.
void save_picture(const char *path, const uint8_t *pixels, int width, int height);

// What the program can do. Each returns its exit status.
int run_window(viewer *viewer, GLFWwindow *window);
int run_check(viewer *viewer, const options *options);
int run_bench(viewer *viewer, const options *options);
int run_screenshot(viewer *viewer, const options *options);

#endif
