#include "random_world.h"

#include "support/oracle/vector.h"

#include <string.h>

static xyz in_cube(sketch *plan) {
    xyz point;
    point.x = between(plan, -1, 1);
    point.y = between(plan, -1, 1);
    point.z = between(plan, -1, 1);
    return point;
}

static void raise_hills(sketch *plan, double reach) {
    double steepness = around(plan, 0.03, 0.5), base = between(plan, -300, 300);
    for (uint32_t i = 0; i < sketch_sample_count(plan); i++) plan->heights[i] = (float)base;
    for (int wave = 0; wave < 7; wave++) {
        double length = reach * around(plan, 0.03, 0.4);
        xyz draw = in_cube(plan);
        for (uint32_t i = 0; i < sketch_sample_count(plan); i++) {
            xyz at = sketch_sample(plan, i);
            double along = at.x * cos(M_PI * draw.x) + at.y * sin(M_PI * draw.x);
            plan->heights[i] +=
                (float)(steepness * length / 2 * sin(along / length + M_PI * draw.y));
        }
    }
}

// Noise, spikes, pits and terraces: all that a coarse view of the terrain could miss.
static void roughen(sketch *plan) {
    double cell = fmin(plan->terrain.cell[0], plan->terrain.cell[1]);
    double noise = one_in(plan, 2) ? cell * around(plan, 0.01, 0.4) : 0;
    double terrace = one_in(plan, 5) ? cell * between(plan, 0.2, 2) : 0;
    bool spiky = one_in(plan, 2);
    for (uint32_t i = 0; i < sketch_sample_count(plan); i++) {
        double height = plan->heights[i] + between(plan, -noise, noise);
        if (spiky && one_in(plan, 60)) height += cell * between(plan, -3, 2);
        plan->heights[i] = (float)(terrace > 0 ? round(height / terrace) * terrace : height);
    }
}

static void dig_holes(const random_world *land) {
    sketch *plan = land->plan;
    for (uint32_t holes = 1 + rng_below(&plan->random, 12); holes--;) {
        xyz at = random_world_place(land, one_in(plan, 3));
        double radius = one_in(plan, 2) ? 0 : 3 * plan->terrain.cell[0];
        for (int i = 0; i < 20; i++) {
            xyz draw = in_cube(plan);
            sketch_hole(plan, at.x + radius * draw.x, at.y + radius * draw.y);
        }
        if (one_in(plan, 2))
            plan->heights[rng_below(&plan->random, sketch_sample_count(plan))] = NAN;
    }
}

static void lay_terrain(random_world *land, bool many_samples) {
    sketch *plan = land->plan;
    uint32_t columns = one_in(plan, 4) ? 65 : 20 + rng_below(&plan->random, 90);
    uint32_t rows = one_in(plan, 4) ? 65 : 20 + rng_below(&plan->random, 90);
    double cell[2] = {around(plan, 2, 40)};
    cell[1] = cell[0] * (one_in(plan, 2) ? 1 : around(plan, 0.4, 2.5));
    if (many_samples) {
        int fine = one_in(plan, 2);
        uint32_t few = 9 + rng_below(&plan->random, 25), many = SKETCH_SAMPLES / few;
        columns = fine ? few : many;
        rows = fine ? many : few;
        cell[fine] = cell[1 - fine] * around(plan, (double)few / many, 1);
    }
    sketch_terrain(plan, columns, rows, cell);
    if (many_samples) plan->terrain.tile_cells <<= rng_below(&plan->random, 3);
    xyz corner = sketch_sample(plan, 0);
    land->reach[0] = fabs(corner.x);
    land->reach[1] = fabs(corner.y);
    raise_hills(plan, fmax(land->reach[0], land->reach[1]));
    roughen(plan);
}

xyz random_world_place(const random_world *land, bool in_grove) {
    xyz at = in_cube(land->plan);
    at.x = in_grove ? land->grove.x + at.x * land->grove_radius : at.x * land->reach[0];
    at.y = in_grove ? land->grove.y + at.y * land->grove_radius : at.y * land->reach[1];
    at.z = sketch_ground(land->plan, at.x, at.y, true);
    return at;
}

// Three axes of random lengths: upright, or at any attitude.
static void random_axes(sketch *plan, double size, bool upright, xyz axes[3]) {
    xyz angles = in_cube(plan);
    double a = M_PI * angles.x, b = upright ? 0 : M_PI * angles.y,
           c = upright ? 0 : M_PI * angles.z;
    axes[0] = (xyz){cos(a) * cos(b), sin(a) * cos(b), -sin(b)};
    axes[1] = (xyz){cos(a) * sin(b) * sin(c) - sin(a) * cos(c),
                    sin(a) * sin(b) * sin(c) + cos(a) * cos(c), cos(b) * sin(c)};
    axes[2] = (xyz){cos(a) * sin(b) * cos(c) + sin(a) * sin(c),
                    sin(a) * sin(b) * cos(c) - cos(a) * sin(c), cos(b) * cos(c)};
    for (int i = 0; i < 3; i++) {
        double length = size * (one_in(plan, 6) ? 0.05 : between(plan, 0.4, 1));
        axes[i] = (xyz){axes[i].x * length, axes[i].y * length, axes[i].z * length};
    }
}

// A tumbled box, a flat polygon or a random rock.
static void add_tumbled_brush(sketch *plan, xyz at, double size) {
    xyz axes[3], points[14];
    random_axes(plan, size, one_in(plan, 3), axes);
    bool box = one_in(plan, 2), flat = one_in(plan, 5);
    uint32_t count = box ? (flat ? 4 : 8) : 4 + rng_below(&plan->random, 11);
    for (uint32_t i = 0; i < count; i++) {
        xyz p = box ? (xyz){i & 1 ? 1 : -1, i & 4 ? 1 : -1, i & 2 ? 1 : -1} : in_cube(plan);
        if (flat) p.y = 0;
        points[i] = (xyz){at.x + p.x * axes[0].x + p.y * axes[1].x + p.z * axes[2].x,
                          at.y + p.x * axes[0].y + p.y * axes[1].y + p.z * axes[2].y,
                          at.z + p.x * axes[0].z + p.y * axes[1].z + p.z * axes[2].z};
    }
    sketch_hull(plan, points, count);
}

// Wall segments, posts or stacked beams that touch, overlap or stand a little apart.
static void add_fence(sketch *plan, xyz at) {
    double step = between(plan, 0.4, 4), height = between(plan, 2, 9), slant = between(plan, -1, 1);
    uint32_t style = rng_below(&plan->random, 3);
    at.z += one_in(plan, 3) ? between(plan, 0.1, 4) : -1;
    for (int i = 0; i < 6; i++) {
        double gap = one_in(plan, 2) ? 0 : one_in(plan, 4) ? -0.1 : around(plan, 0.0005, 0.2);
        if (style == 0) {
            sketch_wall(plan, at, (xyz){at.x + step, at.y + 0.3, at.z + height + slant * i / 4});
            at.x += step + gap;
        } else if (style == 1) {
            sketch_post(plan, at, step / 4, height + slant * i / 4);
            at.x += (step / 2 + gap) * sin(slant);
            at.y += (step / 2 + gap) * cos(slant);
        } else {
            sketch_wall(plan, at, (xyz){at.x + 0.3, at.y + 2 * height, at.z + step / 2});
            at.z += step / 2 + gap;
        }
    }
}

static void add_models(sketch *plan) {
    enum {
        POINTS = 10
    };
    for (int i = 0; i < 4; i++) {
        hd_brush *brushes = plan->model_brushes[plan->model_count];
        double *points = sketch_take_points(plan, POINTS);
        for (int k = 0; k < 3 * POINTS; k++) points[k] = between(plan, 0, 1);
        hd_brush rock = {.shape = HD_BRUSH_POINTS, .points = points, .point_count = POINTS};
        hd_brush post = {.shape = HD_BRUSH_CYLINDER, .cylinder = {{0.5, 0.5, 0.5}, 0.4, 1}};
        post.cylinder.base[up_axis(plan->up)] = 0;
        brushes[0] = i < 2 ? rock : post;
        brushes[1] = (hd_brush){.box = {{0, 0, 0}, {1, 0.3, 1}}};
        plan->models[plan->model_count++] = (hd_model){.bounds = {{0, 0, 0}, {1, 1, 1}},
                                                       .points = i == 0 ? points : NULL,
                                                       .point_count = i == 0 ? POINTS : 0,
                                                       .brushes = brushes,
                                                       .brush_count = i % 2 ? 2 : 1};
    }
}

static void place_instance(const random_world *land, thing *object) {
    sketch *plan = land->plan;
    xyz at = random_world_place(land, !one_in(plan, 4)), axes[3];
    bool upright = one_in(plan, 2);
    random_axes(plan, around(plan, 1, 12), upright, axes);
    if (one_in(plan, 4)) axes[0] = (xyz){-axes[0].x, -axes[0].y, -axes[0].z};
    if (one_in(plan, 4))
        axes[2] = (xyz){axes[2].x + axes[0].x, axes[2].y + axes[0].y, axes[2].z + axes[0].z};
    at.z += upright ? -0.5 : between(plan, 0, 6);
    double columns[4][3];
    sketch_direction(plan, axes[0], columns[0]);
    sketch_direction(plan, axes[1], columns[row_axis(plan->up)]);
    sketch_direction(plan, axes[2], columns[up_axis(plan->up)]);
    sketch_point(plan, at, columns[3]);
    for (int i = 0; i < 12; i++) object->transform.rows[i / 4][i % 4] = columns[i % 4][i / 4];
    memcpy(object->centre, columns[3], sizeof object->centre);
}

thing *random_world_add_instance(const random_world *land) {
    thing *object = sketch_thing(land->plan, FORM_INSTANCE, (xyz){0});
    object->model = rng_below(&land->plan->random, land->plan->model_count);
    object->occludes = !one_in(land->plan, 8);
    place_instance(land, object);
    return object;
}

// Boxes and spheres of any size, on the ground, in the air and under the ground.
static void place_small_thing(const random_world *land, thing *object) {
    sketch *plan = land->plan;
    xyz at = random_world_place(land, one_in(plan, 3));
    if (one_in(plan, 10)) at = (xyz){1.5 * at.x, 1.5 * at.y, at.z};
    at.z += one_in(plan, 2) ? 0 : one_in(plan, 3) ? -around(plan, 0.5, 60) : around(plan, 0.5, 60);
    double radius = one_in(plan, 100) ? around(plan, 10, 300) : around(plan, 0.02, 3);
    sketch_point(plan, at, object->centre);
    object->sphere.radius = radius;
    for (int i = 0; i < 3; i++) {
        double half = one_in(plan, 10) ? 0 : radius * between(plan, 0.3, 1);
        object->sphere.centre[i] = object->centre[i];
        object->box.min[i] = object->centre[i] - half;
        object->box.max[i] = object->centre[i] + half;
    }
}

void random_world_move(const random_world *land, thing *object) {
    (object->form == FORM_INSTANCE ? place_instance : place_small_thing)(land, object);
}

static void plant_trees(const random_world *land, bool trunks) {
    sketch *plan = land->plan;
    double stoutness = around(plan, 0.01, 0.06);
    for (int i = 0; i < 600; i++) {
        xyz foot = random_world_place(land, trunks && i % 2);
        double height = around(plan, 3, 28);
        foot.z -= one_in(plan, 10) ? -0.3 : 1;
        thing *tree =
            sketch_tree(plan, foot, height, 0.15 * height, trunks ? stoutness * height : 0);
        tree->occludes = !one_in(plan, 20);
    }
}

random_world random_world_fill(sketch *plan, unsigned ingredients) {
    random_world land = {plan, {150, 150}, {0, 0, 0}, 0};
    if (ingredients & WITH_TERRAIN) lay_terrain(&land, ingredients & WITH_MANY_SAMPLES);
    xyz place = random_world_place(&land, false);
    land.grove = (xyz){0.6 * place.x, 0.6 * place.y, 0};
    land.grove_radius = between(plan, 25, 70);
    plant_trees(&land, ingredients & WITH_TRUNKS);
    for (int i = 0; i < 600; i++)
        random_world_move(&land, sketch_thing(plan, i % 3 ? FORM_BOX : FORM_SPHERE, (xyz){0}));
    if (ingredients & WITH_BRUSHES) {
        add_models(plan);
        for (int i = 0; i < 40; i++) random_world_add_instance(&land);
        for (int i = 0; i < 6; i++) add_fence(plan, random_world_place(&land, true));
        for (int i = 0; i < 30; i++) {
            xyz at = random_world_place(&land, i % 5);
            at.z += between(plan, 0, 8);
            add_tumbled_brush(plan, at, i % 5 ? around(plan, 0.5, 9) : around(plan, 5, 40));
        }
    }
    if (ingredients & WITH_HOLES) dig_holes(&land);
    return land;
}

// Often along an axis or a diagonal, where signs change and sectors meet.
static double any_heading(sketch *plan) {
    return one_in(plan, 4) ? 45.0 * rng_below(&plan->random, 8) : between(plan, 0, 360);
}

static xyz standpoint(const random_world *land) {
    sketch *plan = land->plan;
    if (plan->terrain.heights && one_in(plan, 8)) {
        xyz sample = sketch_sample(plan, rng_below(&plan->random, sketch_sample_count(plan)));
        if (!isnan(sample.z)) return sample;
    }
    return random_world_place(land, !one_in(plan, 4));
}

hd_pose random_world_walker(const random_world *land) {
    xyz eye = standpoint(land);
    eye.z += between(land->plan, 0.5, 4);
    double heading = any_heading(land->plan);
    return sketch_pose(land->plan, eye, heading, between(land->plan, -15, 15));
}

hd_pose random_world_flier(const random_world *land) {
    sketch *plan = land->plan;
    xyz eye = standpoint(land);
    eye.z += around(plan, 0.02, 150);
    double heading = any_heading(plan);
    hd_pose pose = sketch_pose(plan, eye, heading, between(plan, -90, 50));
    if (one_in(plan, 6)) pose.pitch = one_in(plan, 4) ? 90 : -90;
    pose.roll = one_in(plan, 3) ? 90.0 * rng_below(&plan->random, 4) : between(plan, -180, 180);
    pose.fov = between(plan, 30, 120);
    pose.near_plane = around(plan, 0.01, 10);
    if (one_in(plan, 3)) pose.far_plane = land->reach[0] * between(plan, 0.3, 2) + 20;
    return pose;
}
