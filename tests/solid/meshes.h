// Triangle meshes to test on, and plain, slow answers about them.
#ifndef HD_TESTS_SOLID_MESHES_H
#define HD_TESTS_SOLID_MESHES_H

#include "geometry/vector.h"
#include "support/random.h"

#include <hulldown/solid.h>

#include <criterion/criterion.h>

#define PI 3.14159265358979323846

// Bits for the sides of a box.
enum {
    LOW_X = 1,
    HIGH_X = 2,
    LOW_Y = 4,
    HIGH_Y = 8,
    LOW_Z = 16,
    HIGH_Z = 32
};

// All zero is an empty one.
typedef struct model {
    hd_vector (*triangles)[3];
    bool *see_through;
    uint32_t count, capacity;
} model;

// A copy of a vector that a call can take as an array.
#define XYZ(v) ((const double[3]){(v).x, (v).y, (v).z})

static inline hd_vector at(double x, double y, double z) {
    return (hd_vector){x, y, z};
}

static inline hd_vector step(hd_vector from, hd_vector way, double times) {
    return hd_add(from, hd_scale(way, times));
}

static inline hd_vector corner_of(const hd_polygon *polygon, uint32_t corner) {
    return hd_vector_of(polygon->corners + 3 * (corner % polygon->corner_count));
}

hd_vector random_direction(rng *random);
hd_vector random_point(rng *random, hd_box box);
hd_vector transformed(const hd_transform *transform, hd_vector point);
hd_transform random_turn(rng *random, double scale, hd_vector shift);

void add_triangle(model *mesh, hd_vector a, hd_vector b, hd_vector c);
void add_quad(model *mesh, hd_vector a, hd_vector b, hd_vector c, hd_vector d);
void add_box(model *mesh, hd_vector low, hd_vector high, unsigned missing_sides);
// A ball of radius 1 whose bumps are this high, in about 4 rings^2 triangles.
void add_ball(model *mesh, uint32_t rings, double bumps);
// A wall along x, z up, 6 x 1 x 4, with a round-topped gateway 2 wide and 3 high through its
// middle.
void add_gate(model *mesh);
// A few boxes and balls, tumbled and overlapping, within about 3 of the origin.
void add_jumble(model *mesh, rng *random, uint32_t parts);
void add_brushes(model *mesh, const hd_brush *brushes, uint32_t count);
// An hd_polygon_visitor whose context is a model.
void add_polygon(void *mesh, const hd_polygon *polygon);
void add_copy(model *mesh, const model *original, const hd_transform *transform);
void transform_from(model *mesh, uint32_t first, const hd_transform *transform);
void flip(model *mesh, uint32_t triangle);
void model_release(model *mesh);

hd_mesh mesh_of(const model *mesh);
hd_solid *solid_of(const model *mesh, hd_solid_layout layout);
hd_box bounds_of(const model *mesh, double margin);
double area_of(const model *mesh);
double volume_of(const model *mesh);
double winding_at(const model *mesh, hd_vector point);
double distance_to(const model *mesh, hd_vector point);
bool box_touches(const model *mesh, hd_vector centre, hd_vector half_size);

double polygon_area(const hd_polygon *polygon);
hd_vector polygon_middle(const hd_polygon *polygon);

// Reads one of the game models under HULLDOWN_DATA, y up, or skips the test.
model game_model(const char *file);

#endif
