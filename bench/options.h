// The command line.
#ifndef HD_BENCH_OPTIONS_H
#define HD_BENCH_OPTIONS_H

#include <hulldown/view.h>

enum {
    MAX_RASTERISERS = 2,
    MAX_RASTER_SETTINGS = 128,
    MAX_CLUSTER_TRIANGLES = 256
};

typedef struct raster_setting {
    uint32_t width, height;
    float terrain_error;   // how far under the ground a patch may be drawn, in radians
    float min_occluder;    // an object whose box looks narrower than this is not drawn, in radians
    float accept_below;    // see bvh_cull()
    float least_area;      // in a level: a smaller triangle is not drawn, in square metres
    uint32_t cluster_size; // in a level: the most triangles in a cluster
} raster_setting;

// One --raster-setting.
typedef struct raster_choice {
    uint32_t rasteriser; // an index into `rasterisers`
    char scene[24];      // empty for all
    raster_setting setting;
} raster_choice;

typedef struct options {
    const char *sections, *scenes, *methods, *rows; // names with commas between, or null for all
    const char *data, *cache, *json, *chart;
    const char *level, *level_cameras;
    const char *rasterisers[MAX_RASTERISERS];
    raster_choice raster_choices[MAX_RASTER_SETTINGS];
    uint32_t rasteriser_count, raster_choice_count;
    uint64_t seed;
    uint32_t cameras, game_cameras, trees, passes;
    uint32_t aimed_rays; // at each object that Hulldown culls
    hd_view_desc view;   // Hulldown's settings
    bool quick, busy, counts, per_camera, markdown;
} options;

// Exits with status 2 on bad usage, and with 0 after --help.
options options_parse(int argc, char **argv);

// Whether a --raster-setting is for that rasteriser, in that scene or level.
bool choice_applies(const raster_choice *choice, uint32_t rasteriser, const char *scene,
                    bool level);

// "default", or "as given" if the run changes any of Hulldown's settings.
const char *setting_name(const options *run);

// Whether `list` is null or holds `name`.
bool chosen(const char *list, const char *name);

// Says what went wrong, and exits with status 1.
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Fails with the message in `error` unless `status` is HD_OK.
void require(hd_status status, const hd_error *error);

#endif
