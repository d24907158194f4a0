// A scene with its cameras: what every method is given.
#ifndef HD_BENCH_STAGE_H
#define HD_BENCH_STAGE_H

#include "options.h"

#include "support/oracle/oracle.h"

#include <hulldown/scene.h>

#define TRUTH_DIAGONAL DIAGONAL_RISING
#define EYE_METRES 1.8

enum {
    STAGE_BLOCKS = 16
};

// Cameras, and the rules that decide which objects each of them draws.
typedef struct viewing {
    const hd_pose *poses; // as many as the stage's own
    const hd_camera *cameras;
    const hd_kind *kinds; // only their draw distances count
    uint32_t kind_count;
} viewing;

typedef struct stage {
    const char *name;
    const char *source; // the data file, or "generated"
    hd_scene scene;
    hd_world_desc desc; // its objects count from 0
    hd_box *bounds;     // of each object
    uint32_t object_count;
    const hd_scene_mesh *meshes; // for each model, triangles that hide what its brushes do
    const hd_kind *kinds;        // a game's rules for the kinds of `desc.objects`
    uint32_t kind_count;
    double centre[3]; // where the other methods' floats count from
    double eye_metres, pitch, pitch_spread;
    hd_pose *poses;
    hd_camera *cameras; // of the poses
    uint32_t camera_count;

    hd_world *worlds[2]; // by pairing; these and `truth` are made at their first use
    oracle *truth;
    void *blocks[STAGE_BLOCKS]; // memory that `desc` points into
} stage;

// One of the four forests: "mountains", "plain", "flight" or "forest".
void stage_forest(stage *set, const char *name, const options *run);

// The same kind of forest on generated terrain of `side` samples each way.
void stage_generated_forest(stage *set, const char *name, uint32_t side, const options *run);

// A forest of clumps and clearings, whose trees have a cone brush in the crown.
void stage_clumps(stage *set, const options *run);

// Buildings and street objects, seen from the street.
void stage_town(stage *set, const options *run);

// An open-world game on 1 m cells: four million instances with convex brushes, or one million
// without the grass.
void stage_canyon_game(stage *set, bool with_grass, const options *run);

// The stage's cameras, each moved to `metres` above the ground. They last as long as the stage.
viewing stage_viewing_at(stage *set, double metres);

// Replaces the cameras with those of a steady walk.
void stage_walk(stage *set, uint32_t frames, uint64_t seed);

// For the makers of stages: the path of a data file, or false if the run has no real data...
bool data_path(const options *run, const char *file, char *path, size_t size);
// ...memory that lasts as long as the stage...
void *stage_allocate(stage *set, size_t count, size_t size);
// ...room for `count` cameras, in place of any that there are...
void stage_clear_cameras(stage *set, uint32_t count);
// ...and one more camera, `eye_metres` above the ground, or above zero where there is none.
void stage_add_camera(stage *set, double x, double y, double heading, double pitch);

// `y` runs along the terrain's rows, whichever axis is up.
double stage_ground(const stage *set, double x, double y);
hd_world *stage_world(stage *set, hd_pairing pairing);
oracle *stage_oracle(stage *set);
void stage_free(stage *set);

// Builds a world, or fails with the cause.
hd_world *world_of(hd_world_desc desc);

// The seconds that one more build of the stage's world takes.
double stage_time_build(const stage *set, hd_pairing pairing, uint32_t threads);

#endif
