// `hulldown demo`: culls a million trees on generated terrain, with no files.
#include "map.h"
#include "output.h"

#include <math.h>

#define DEMO_TREES 1000000
#define DEMO_SIDE 513
#define DEMO_SEED 1
#define DEMO_REPEAT 5

#define SITES 16         // Places tried for each eye. It takes the one that stands out most.
#define OUTLOOK_CELLS 10 // How far round a place the ground is compared with it.

typedef struct viewpoint {
    const char *name;
    double east, north; // Roughly where, as parts of the map.
    double lift;        // Metres above the ground.
    double pitch;
    int prefers; // 1 for a place above its surroundings, and -1 for one below them.
} viewpoint;

// Each looks across the middle of the map. The first is the one that --map draws.
static const viewpoint viewpoints[] = {
    {"on foot, on a ridge", 0.13, 0.81, 1.8, 0, 1},
    {"on foot, in a valley", 0.75, 0.70, 1.8, 3, -1},
    {"above the treetops", 0.14, 0.14, 40, -2, 1},
    {"flying at 150 m", 0.25, 0.75, 150, -11.5, 1},
};

#define VIEWPOINT_COUNT (sizeof viewpoints / sizeof *viewpoints)

// Metres that a place stands above the ground round it. NaN in or near a hole.
static double prominence(const hd_scene *scene, double x, double y) {
    double dx = OUTLOOK_CELLS * scene->terrain.cell[0], dy = OUTLOOK_CELLS * scene->terrain.cell[1];
    return hd_scene_height(scene, x, y) -
           (hd_scene_height(scene, x - dx, y) + hd_scene_height(scene, x + dx, y) +
            hd_scene_height(scene, x, y - dy) + hd_scene_height(scene, x, y + dy)) /
               4;
}

static hd_pose choose_pose(const hd_scene *scene, const hd_box *map, const viewpoint *wanted) {
    double width = map->max[0] - map->min[0], depth = map->max[1] - map->min[1], best = -INFINITY;
    hd_pose pose = {
        .position = {map->min[0] + wanted->east * width, map->min[1] + wanted->north * depth},
        .pitch = wanted->pitch};
    for (int column = -SITES / 2; column < SITES / 2; column++) {
        for (int row = -SITES / 2; row < SITES / 2; row++) {
            double x = map->min[0] + (wanted->east + 0.12 * column / SITES) * width;
            double y = map->min[1] + (wanted->north + 0.12 * row / SITES) * depth;
            double score = wanted->prefers * prominence(scene, x, y);
            if (score > best) best = score, pose.position[0] = x, pose.position[1] = y;
        }
    }
    double ground = hd_scene_height(scene, pose.position[0], pose.position[1]);
    pose.position[2] = (isnan(ground) ? map->min[2] : ground) + wanted->lift;
    pose.heading = atan2(map->min[0] + width / 2 - pose.position[0],
                         map->min[1] + depth / 2 - pose.position[1]) *
                   180 / M_PI;
    return pose;
}

// Fills `counts` and `best` for each pose.
static outcome time_poses(const options *given, pipeline *state, const hd_pose *poses,
                          uint32_t *counts, double *best) {
    for (uint32_t i = 0; i < VIEWPOINT_COUNT; i++) best[i] = INFINITY;
    for (uint32_t pass = 0; pass < given->repeat; pass++) {
        for (uint32_t i = 0; i < VIEWPOINT_COUNT; i++) {
            hd_camera camera;
            hd_error cause;
            if (hd_camera_from_pose(&poses[i], &camera, &cause) != HD_OK)
                return REFUSE(BAD_INPUT, "%s", cause.message);
            hd_visible visible;
            CHECK(timed_cull(state, &camera, i, &visible, &best[i]));
            counts[i] = visible.count;
        }
    }
    return SUCCEEDED;
}

static outcome demo(options *given, pipeline *state) {
    CHECK(load_inputs(given, state));
    CHECK(build_world(given, state));
    hd_world_info world = hd_world_describe(state->world);
    const hd_box *map = &world.bounds;
    printf("Scene  %s %s over %.1f x %.1f km, made in %.2f s\n", group_digits(world.objects).text,
           objects_noun(state), (map->max[0] - map->min[0]) / 1000,
           (map->max[1] - map->min[1]) / 1000, state->load_seconds);
    printf("World  %s tiles in %.1f MB, built in %.2f s\n\n", group_digits(world.tiles).text,
           (double)world.bytes / 1e6, state->build_seconds);

    hd_pose poses[VIEWPOINT_COUNT];
    uint32_t in_view[VIEWPOINT_COUNT] = {0}, kept[VIEWPOINT_COUNT] = {0};
    double best[VIEWPOINT_COUNT];
    for (size_t i = 0; i < VIEWPOINT_COUNT; i++)
        poses[i] = choose_pose(&state->scene, map, &viewpoints[i]);
    CHECK(open_view(given, state, FRUSTUM_ONLY));
    CHECK(time_poses(given, state, poses, in_view, best));
    CHECK(open_view(given, state, 0));
    CHECK(time_poses(given, state, poses, kept, best));

    printf("%-22s %10s %10s %9s %13s\n", "eye", "in view", "kept", "occluded", "microseconds");
    for (size_t i = 0; i < VIEWPOINT_COUNT; i++)
        printf("%-22s %10s %10s %8.1f%% %13.0f\n", viewpoints[i].name,
               group_digits(in_view[i]).text, group_digits(kept[i]).text,
               in_view[i] ? 100 - 100.0 * kept[i] / in_view[i] : 0, best[i]);
    printf("\nEach time is the best of %u whole culls, with %s on %u thread%s.\n", given->repeat,
           hd_simd_name(hd_view_simd(state->view)), given->threads ? given->threads : 1,
           given->threads > 1 ? "s" : "");
    if (!given->map) return SUCCEEDED;
    CHECK(draw_map(given, state, &poses[0]));
    printf("The map of the first view is in %s.\n", given->map);
    return SUCCEEDED;
}

outcome run_demo(options *given) {
    hd_scene_desc *inputs = &given->inputs;
    if (!given->seed_given) inputs->seed = DEMO_SEED;
    if (!given->repeat) given->repeat = DEMO_REPEAT;
    if (!inputs->world && !inputs->trees && !inputs->boxes && !inputs->buildings &&
        !inputs->meshes) {
        if (!inputs->terrain && !inputs->generate.side) inputs->generate.side = DEMO_SIDE;
        if (!given->plant_given) inputs->plant = DEMO_TREES;
    }
    if (given->map) CHECK(check_output(given, given->map));
    return with_pipeline(given, demo);
}
