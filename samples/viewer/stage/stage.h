// The stage: all that is drawn, as an engine would hold it. It knows nothing of OpenGL.
#ifndef VIEWER_STAGE_H
#define VIEWER_STAGE_H

#include "stage/model.h"
#include "stage/terrain.h"

#include <hulldown/scene.h>

#define TOWARD_SUN ((vec3s){{-0.8960F, -0.2200F, 0.3857F}})
#define EYE_HEIGHT 1.8
#define ROAD_RANGE 24.0 // metres each way that a sample's distance to a road can tell

// An instance of a model. Its index is its id.
typedef struct object {
    double position[3];
    mat3s basis;
    vec3s tint;
    float sunlight; // 0 in the shadow of a hill
    float trunk[2]; // scales a tree's trunk across and up, before `basis`; zero for other things
    uint32_t model;
    bool trunk_hides;
} object;

// Drives an object round a level circle.
typedef struct vehicle {
    uint32_t id;
    double centre[3], radius;
    double phase; // radians at time zero
    double speed; // metres a second, counter-clockwise
} vehicle;

// What colours the ground at one sample. Each byte runs from 0 to 1, or from -1 to 1.
typedef struct ground_light {
    uint8_t normal[2], sun, sky;
} ground_light;

typedef struct ground_cover {
    uint8_t roads[2]; // signed distances, which stay sharp when blended between samples
    uint8_t forest, farmland;
} ground_cover;

typedef struct stage {
    terrain ground;
    ground_light *light;
    ground_cover *cover;
    double snow_line;
    bool has_farmland;
    bool has_water; // at height 0

    LIST(model) models;
    LIST(object) objects; // the vehicles' come last
    LIST(vehicle) vehicles;
    hd_box populated;    // encloses the objects, or the terrain if there are none
    double trunk_excess; // see stage_oversize_occluders()
    hd_pose start;
    LIST(hd_pose) cameras; // the user's, with which a check starts
} stage;

// The default scene: a forested valley with a walled village.
stage stage_of_valley(uint64_t seed);
stage stage_of_scene(const hd_scene *scene, uint64_t seed);
void stage_free(stage *stage);

void stage_move_vehicles(stage *stage, double seconds);

// Encloses what is drawn of an object at every level of detail.
hd_box stage_object_bounds(const stage *stage, const object *object);

hd_transform object_transform(const object *object);
// A tree's brush. Its radius is zero if it has none.
hd_cylinder stage_trunk(const stage *stage, const object *object);

// Makes every occluder larger than what is drawn round it, to prove that the pixel check can fail.
void stage_oversize_occluders(stage *stage, double scale);

// For those that build a stage: the terrain first, then models and objects, then stage_finish().

void stage_set_terrain(stage *stage, const hd_terrain *source);
uint32_t stage_add_model(stage *stage, model model);
// `yaw` is in radians, counter-clockwise.
object upright(uint32_t model, const double position[3], double yaw, vec3s scale, vec3s tint);
void stage_bake_light(stage *stage);
// Measures the populated area, and bakes the light.
void stage_finish(stage *stage);

// The tree models must be the stage's first.
typedef struct tree {
    double base[3], height, crown_radius;
    double trunk_radius, trunk_height; // zero draws a usual trunk that hides nothing
    bool broadleaf;
} tree;

void stage_add_tree_models(stage *stage);
void stage_add_tree(stage *stage, tree tree, uint64_t *random);

static inline bool is_tree(const object *object) {
    return object->trunk[0] > 0;
}

static inline uint8_t to_byte(double unit) {
    return (uint8_t)(clamp(unit, 0, 1) * 255 + 0.5);
}

#endif
