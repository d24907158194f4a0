// A world drawn in handy coordinates (x right, y ahead, z up), which its seed then turns, shifts
// and sometimes lays over with y up. So each case stands for its whole kind.
#ifndef HD_PROMISE_SKETCH_H
#define HD_PROMISE_SKETCH_H

#include "support/random.h"

#include <hulldown/hulldown.h>

enum {
    SKETCH_THINGS = 4096,
    SKETCH_BRUSHES = 512,
    SKETCH_MODELS = 48,
    SKETCH_SURFACES = 256,
    SKETCH_MESH_BYTES = 4 << 20,
    SKETCH_POINTS = 8192,
    SKETCH_SAMPLES = 131 * 131
};

// The first two models are the unit cube.
enum {
    MODEL_HOLLOW_CUBE,
    MODEL_SOLID_CUBE
};

typedef struct xyz {
    double x, y, z;
} xyz;

typedef enum form {
    FORM_BOX,
    FORM_SPHERE,
    FORM_INSTANCE,
    FORM_COUNT
} form;

// What a case demands of an object, beyond the promise.
typedef enum fate {
    EITHER,
    STAYS,
    CULLED
} fate;

// An object, in world space.
typedef struct thing {
    form form;
    fate fate;
    uint32_t id, model;
    bool occludes;
    hd_box box;
    hd_sphere sphere;
    hd_transform transform;
    hd_cylinder trunk;
    double centre[3];
} thing;

// Things, sorted into a batch for each form.
typedef struct batches {
    thing things[SKETCH_THINGS];
    hd_objects of_form[FORM_COUNT];
} batches;

typedef struct sketch {
    uint32_t seed;
    rng random;
    hd_up up;
    double offset[3];
    double turn[2]; // the sine and cosine of the heading of +y

    hd_terrain terrain;
    float heights[SKETCH_SAMPLES];
    bool holes[SKETCH_SAMPLES];
    thing things[SKETCH_THINGS];
    hd_brush brushes[SKETCH_BRUSHES];
    hd_model models[SKETCH_MODELS];
    hd_brush model_brushes[SKETCH_MODELS][2];
    double points[SKETCH_POINTS][3];
    hd_surface_desc surfaces[SKETCH_SURFACES]; // the free ones
    uint32_t surface_count;
    uint64_t mesh_words[SKETCH_MESH_BYTES / sizeof(uint64_t)]; // what all surfaces point into
    size_t mesh_word_count;
    uint32_t thing_count, brush_count, model_count, point_count;
    batches sorted;
} sketch;

typedef enum turning {
    ANY_HEADING,
    QUARTER_TURNS // keeps the sketch's axes along the terrain's
} turning;

// Give the sketch to free(). The same seed gives other numbers under another `name`.
sketch *sketch_begin(const char *name, uint32_t seed, turning turns);

double between(sketch *plan, double low, double high);
// As likely in each decade as in the next.
double around(sketch *plan, double low, double high);
bool one_in(sketch *plan, uint32_t count);

void sketch_direction(const sketch *plan, xyz local, double world[3]);
void sketch_point(const sketch *plan, xyz local, double world[3]);
hd_pose sketch_pose(const sketch *plan, xyz eye, double heading, double pitch);

// Level terrain with a sample under the sketch's origin, near its middle. `cell` is along the
// world's axes.
void sketch_terrain(sketch *plan, uint32_t columns, uint32_t rows, const double cell[2]);
uint32_t sketch_sample_count(const sketch *plan);
xyz sketch_sample(const sketch *plan, uint32_t sample);
// Makes a hole of the cell under a point.
void sketch_hole(sketch *plan, double x, double y);
// The ground's height with the higher diagonal or the lower. Zero where there is none.
double sketch_ground(const sketch *plan, double x, double y, bool higher);

// Objects. A marker is a cube along the world's axes, and a slab a box along the sketch's.
thing *sketch_thing(sketch *plan, form shape, xyz centre);
thing *sketch_marker(sketch *plan, xyz centre, double size, fate demand);
thing *sketch_slab(sketch *plan, xyz min, xyz max, uint32_t model, fate demand);
thing *sketch_tree(sketch *plan, xyz foot, double height, double crown_radius, double trunk_radius);

// Free brushes.
void sketch_wall(sketch *plan, xyz min, xyz max);
void sketch_post(sketch *plan, xyz foot, double radius, double height);
void sketch_hull(sketch *plan, const xyz *points, uint32_t count);

// Room for the points of a brush or a model.
double *sketch_take_points(sketch *plan, uint32_t count);

// Sorts the things that `included` marks, or all if it is null.
void sketch_sort(const sketch *plan, const bool *included, batches *sorted);

// Describes the world, with those things. It lasts until the next call.
hd_world_desc sketch_world(sketch *plan, const bool *included);

#endif
