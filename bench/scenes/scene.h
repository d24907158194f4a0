// A scene with its cameras: what every method is given.
#ifndef HD_BENCH_SCENE_H
#define HD_BENCH_SCENE_H

#include "methods/bvh.h"
#include "options.h"

#include "support/oracle/oracle.h"

#include <hulldown/scene.h>

#define TRUTH_DIAGONAL DIAGONAL_RISING
#define EYE_METRES 1.8

enum {
    SCENE_BLOCKS = 24
};

// Cameras, and the rules that decide which objects each of them draws.
typedef struct camera_set {
    const hd_pose *poses; // as many as the scene's own
    const hd_camera *cameras;
    const hd_kind *kinds; // only their draw distances count
    uint32_t kind_count;
} camera_set;

typedef struct bench_scene {
    const char *name;
    const char *source;    // the data file, or "generated"
    hd_scene loaded;       // what came from files
    hd_scene *model_files; // a game's models, each from a file of its own
    uint32_t model_file_count;
    hd_world_desc desc; // its objects count from 0
    hd_box *bounds;     // of each object
    uint32_t object_count;
    const hd_scene_mesh *meshes; // for each model, triangles that hide what its brushes do
    const hd_kind *kinds;        // a game's rules for the kinds of `desc.objects`
    uint32_t kind_count;
    bool is_level; // surfaces are all that hides, and its figures have a share
    const hd_surface_desc *ground_chunks; // if any, scene_world() takes them for the terrain
    uint32_t ground_chunk_count;
    double centre[3]; // where the other methods' floats count from
    double eye_metres, pitch, pitch_spread;
    hd_pose *poses;
    hd_camera *cameras; // of the poses
    uint32_t camera_count;

    hd_world *worlds[2]; // by pairing; these, `truth` and `objects` are made at their first use
    oracle *truth;
    bvh objects;
    void *blocks[SCENE_BLOCKS]; // memory that `desc` points into
} bench_scene;

// One of the four forests: "mountains", "plain", "flight" or "forest".
void scene_forest(bench_scene *scene, const char *name, const options *run);

// The same kind of forest on generated terrain of `side` samples each way.
void scene_generated_forest(bench_scene *scene, const char *name, uint32_t side,
                            const options *run);

// A forest of clumps and clearings, whose trees have a cone brush in the crown.
void scene_clumps(bench_scene *scene, const options *run);

// Buildings and street objects, seen from the street.
void scene_town(bench_scene *scene, const options *run);

// An open-world game on 1 m cells: four million instances with convex brushes, or one million
// without the grass.
void scene_canyon_game(bench_scene *scene, bool with_grass, const options *run);

// What hides things in the kingdom.
typedef enum kingdom_kind {
    KINGDOM_BRUSHES,  // the terrain, and brushes that are fitted in the models
    KINGDOM_SURFACES, // the terrain, and the models' triangles
    KINGDOM_MESH,     // those triangles, and the ground's
    KINGDOM_KINDS
} kingdom_kind;

extern const char *const kingdom_names[KINGDOM_KINDS];

// A second game that shares nothing with the first: y up, 2 m cells, and an artist's models.
void scene_kingdom_game(bench_scene *scene, kingdom_kind variant, const options *run);

// A level from a glTF or OBJ file, with a table of cameras. `name` must outlive it.
void scene_level(bench_scene *scene, const char *name, const char *path, const char *cameras);

// Any scene of the section "frames".
void scene_named(bench_scene *scene, const char *name, const options *run);

// The view of a game's frame.
hd_view_desc game_frame_settings(const bench_scene *scene, const options *run);

// The scene's cameras, each moved to `metres` above the ground. They last as long as the scene.
camera_set scene_cameras_at(bench_scene *scene, double metres);

// Replaces the cameras with those of a steady walk.
void scene_walk(bench_scene *scene, uint32_t frames, uint64_t seed);

// For the makers of scenes: the path of a data file, or false if the run has no real data...
bool data_path(const options *run, const char *file, char *path, size_t size);
// ...memory that lasts as long as the scene...
void *scene_allocate(bench_scene *scene, size_t count, size_t size);
// ...the run's cameras at random in the middle of the map...
void scene_scatter_cameras(bench_scene *scene, const options *run);
// ...or room for `count` cameras, in place of any that there are...
void scene_clear_cameras(bench_scene *scene, uint32_t count);
// ...and one more camera, `eye_metres` above the ground, or above zero where there is none.
void scene_add_camera(bench_scene *scene, double x, double y, double heading, double pitch);

// `y` runs along the terrain's rows, whichever axis is up.
double scene_ground(const bench_scene *scene, double x, double y);
hd_world *scene_world(bench_scene *scene, hd_pairing pairing);
oracle *scene_oracle(bench_scene *scene);
bvh *scene_bvh(bench_scene *scene);
void scene_free(bench_scene *scene);

// Builds a world, or fails with the cause.
hd_world *world_of(hd_world_desc desc);

// The seconds that one more build of the scene's world takes.
double scene_time_build(const bench_scene *scene, hd_pairing pairing, uint32_t threads);

#endif
