// The `hulldown` command: its options and its subcommands.
#ifndef HD_CLI_H
#define HD_CLI_H

#include <hulldown/hulldown.h>
#include <hulldown/scene.h>

// The exit statuses.
typedef enum outcome {
    SUCCEEDED = 0,
    BAD_INPUT = 1,
    BAD_USAGE = 2,
} outcome;

// What a subcommand takes, one bit each.
enum {
    TAKES_INPUTS = 1 << 0,  // The flags of hd_scene_parse_flag().
    TAKES_FILES = 1 << 1,   // Arguments that are not flags.
    TAKES_CAMERAS = 1 << 2, // --cameras and --camera
    TAKES_JSON = 1 << 3,    // --json
    TAKES_IDS = 1 << 4,     // --ids, --queries, --eye-radius and --map-frame
    TAKES_VIEW = 1 << 5,    // --repeat, --simd, --quality and --map
    TAKES_THREADS = 1 << 6, // --threads
    TAKES_OUTPUT = 1 << 7,  // -o
    TAKES_MAX = 1 << 8,     // --max
    TAKES_MODELS = 1 << 9,  // --models
};

#define MAX_FILES 8
#define MAX_TYPED_CAMERAS 64

typedef struct options {
    hd_scene_desc inputs;
    hd_error error; // Where `inputs` reports.
    const char *files[MAX_FILES];
    int file_count;
    const char *typed_cameras[MAX_TYPED_CAMERAS]; // The value of each --camera.
    uint32_t typed_camera_count;
    const char *cameras, *queries, *map, *output;
    bool json, ids, models, help;
    bool plant_given, seed_given;
    uint32_t repeat, threads, quality, map_frame, max_brushes; // Zero where not given.
    float eye_radius;
    hd_simd simd;
} options;

// Reads the arguments that follow a subcommand's name. Prints what is wrong with them.
outcome parse_options(int argc, char **argv, unsigned takes, options *given);

// Whether any flag names or makes a part of a scene.
bool has_inputs(const hd_scene_desc *inputs);

outcome run_cull(options *given);
outcome run_demo(options *given);
outcome run_bake(options *given);
outcome run_brushes(options *given);
outcome run_info(options *given);

// Returns from the calling function unless `call` succeeds.
#define CHECK(call)                                                                                \
    do {                                                                                           \
        outcome checked = (call);                                                                  \
        if (checked != SUCCEEDED) return checked;                                                  \
    } while (0)

#endif
