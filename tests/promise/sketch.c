#include "sketch.h"

#include "support/oracle/must.h"
#include "support/oracle/sheet.h"
#include "support/oracle/vector.h"

#include <criterion/criterion.h>
#include <string.h>

double between(sketch *plan, double low, double high) {
    return rng_between(&plan->random, low, high);
}

double around(sketch *plan, double low, double high) {
    return exp(between(plan, log(low), log(high)));
}

bool one_in(sketch *plan, uint32_t count) {
    return rng_below(&plan->random, count) == 0;
}

sketch *sketch_begin(const char *name, uint32_t seed, turning turns) {
    sketch *plan = must_allocate(1, sizeof *plan);
    uint64_t mixed = seed;
    for (const char *c = name; *c; c++) mixed = rng_bits(&(rng){mixed + (unsigned char)*c});
    plan->seed = seed;
    plan->random = rng_seeded(mixed);
    plan->up = one_in(plan, 3) ? HD_UP_Y : HD_UP_Z;
    double reach = one_in(plan, 4) ? 1e7 : one_in(plan, 3) ? 0 : 1e3;
    for (int i = 0; i < 3; i++)
        plan->offset[i] =
            between(plan, -1, 1) * (i == up_axis(plan->up) ? fmin(reach, 3e3) : reach);

    static const double quarters[4][2] = {{0, 1}, {1, 0}, {0, -1}, {-1, 0}};
    memcpy(plan->turn, quarters[rng_below(&plan->random, 4)], sizeof plan->turn);
    if (turns == ANY_HEADING && !one_in(plan, 4)) {
        // Exactly between two axes is as much of an edge as along one.
        double angle = one_in(plan, 6) ? M_PI / 4 + atan2(plan->turn[0], plan->turn[1])
                                       : between(plan, 0, 2 * M_PI);
        plan->turn[0] = sin(angle);
        plan->turn[1] = cos(angle);
    }

    hd_box cube = {{0, 0, 0}, {1, 1, 1}};
    plan->model_brushes[MODEL_SOLID_CUBE][0] = (hd_brush){.box = cube};
    plan->models[MODEL_HOLLOW_CUBE] = (hd_model){.bounds = cube};
    plan->models[MODEL_SOLID_CUBE] = (hd_model){
        .bounds = cube, .brushes = plan->model_brushes[MODEL_SOLID_CUBE], .brush_count = 1};
    plan->model_count = 2;
    return plan;
}

// With y up, north is -z.
static double north_sign(const sketch *plan) {
    return plan->up == HD_UP_Y ? -1 : 1;
}

void sketch_direction(const sketch *plan, xyz local, double world[3]) {
    world[0] = local.x * plan->turn[1] + local.y * plan->turn[0];
    world[row_axis(plan->up)] =
        north_sign(plan) * (local.y * plan->turn[1] - local.x * plan->turn[0]);
    world[up_axis(plan->up)] = local.z;
}

void sketch_point(const sketch *plan, xyz local, double world[3]) {
    sketch_direction(plan, local, world);
    for (int i = 0; i < 3; i++) world[i] += plan->offset[i];
}

hd_pose sketch_pose(const sketch *plan, xyz eye, double heading, double pitch) {
    hd_pose pose = {.heading = heading + atan2(plan->turn[0], plan->turn[1]) * 180 / M_PI,
                    .pitch = pitch,
                    .up = plan->up};
    sketch_point(plan, eye, pose.position);
    return pose;
}

void sketch_terrain(sketch *plan, uint32_t columns, uint32_t rows, const double cell[2]) {
    cr_assert_leq(columns * rows, SKETCH_SAMPLES);
    plan->terrain = (hd_terrain){.heights = plan->heights,
                                 .columns = columns,
                                 .rows = rows,
                                 .cell = {cell[0], cell[1]},
                                 .tile_cells = 8U << rng_below(&plan->random, 4)};
    memcpy(plan->terrain.origin, plan->offset, sizeof plan->offset);
    plan->terrain.origin[0] -= floor(columns / 2.0) * cell[0];
    plan->terrain.origin[row_axis(plan->up)] -= floor(rows / 2.0) * cell[1];
}

uint32_t sketch_sample_count(const sketch *plan) {
    return plan->terrain.columns * plan->terrain.rows;
}

xyz sketch_sample(const sketch *plan, uint32_t sample) {
    const hd_terrain *terrain = &plan->terrain;
    int column = (int)(sample % terrain->columns) - (int)(terrain->columns / 2);
    int row = (int)(sample / terrain->columns) - (int)(terrain->rows / 2);
    double east = column * terrain->cell[0], north = north_sign(plan) * row * terrain->cell[1];
    return (xyz){east * plan->turn[1] - north * plan->turn[0],
                 east * plan->turn[0] + north * plan->turn[1], plan->heights[sample]};
}

void sketch_hole(sketch *plan, double x, double y) {
    hd_terrain *terrain = &plan->terrain;
    double point[3];
    sketch_point(plan, (xyz){x, y, 0}, point);
    subtract3(point, terrain->origin, point);
    double column = point[0] / terrain->cell[0], row = point[row_axis(plan->up)] / terrain->cell[1];
    if (column < 0 || row < 0 || column >= terrain->columns - 1 || row >= terrain->rows - 1) return;
    terrain->holes = plan->holes;
    plan->holes[(uint32_t)row * (terrain->columns - 1) + (uint32_t)column] = true;
}

double sketch_ground(const sketch *plan, double x, double y, bool higher) {
    double point[3];
    sketch_point(plan, (xyz){x, y, 0}, point);
    sheet ground = {plan->terrain, plan->up, higher ? DIAGONAL_UPPER : DIAGONAL_LOWER, false};
    double height = sheet_height(&ground, point[0], point[row_axis(plan->up)]);
    return isnan(height) ? 0 : height - plan->offset[up_axis(plan->up)];
}

thing *sketch_thing(sketch *plan, form shape, xyz centre) {
    cr_assert_lt(plan->thing_count, SKETCH_THINGS);
    thing *added = &plan->things[plan->thing_count];
    *added = (thing){.form = shape, .id = plan->thing_count++, .occludes = true};
    sketch_point(plan, centre, added->centre);
    return added;
}

thing *sketch_marker(sketch *plan, xyz centre, double size, fate demand) {
    thing *marker = sketch_thing(plan, FORM_BOX, centre);
    marker->fate = demand;
    for (int i = 0; i < 3; i++) {
        marker->box.min[i] = marker->centre[i] - size / 2;
        marker->box.max[i] = marker->centre[i] + size / 2;
    }
    return marker;
}

thing *sketch_slab(sketch *plan, xyz min, xyz max, uint32_t model, fate demand) {
    thing *slab = sketch_thing(
        plan, FORM_INSTANCE, (xyz){(min.x + max.x) / 2, (min.y + max.y) / 2, (min.z + max.z) / 2});
    slab->fate = demand;
    slab->model = model;
    double columns[4][3];
    sketch_direction(plan, (xyz){max.x - min.x, 0, 0}, columns[0]);
    sketch_direction(plan, (xyz){0, max.y - min.y, 0}, columns[1]);
    sketch_direction(plan, (xyz){0, 0, max.z - min.z}, columns[2]);
    sketch_point(plan, min, columns[3]);
    for (int i = 0; i < 12; i++) slab->transform.rows[i / 4][i % 4] = columns[i % 4][i / 4];
    return slab;
}

thing *sketch_tree(sketch *plan, xyz foot, double height, double crown_radius,
                   double trunk_radius) {
    thing *tree =
        sketch_marker(plan, (xyz){foot.x, foot.y, foot.z + height / 2}, 2 * crown_radius, EITHER);
    tree->trunk = (hd_cylinder){.radius = trunk_radius, .height = height / 2};
    sketch_point(plan, foot, tree->trunk.base);
    int up = up_axis(plan->up);
    tree->box.min[up] = tree->trunk.base[up];
    tree->box.max[up] = tree->trunk.base[up] + height;
    return tree;
}

static hd_brush *add_brush(sketch *plan, hd_brush_shape shape) {
    cr_assert_lt(plan->brush_count, SKETCH_BRUSHES);
    plan->brushes[plan->brush_count] = (hd_brush){.shape = shape};
    return &plan->brushes[plan->brush_count++];
}

double *sketch_take_points(sketch *plan, uint32_t count) {
    cr_assert_leq(plan->point_count + count, SKETCH_POINTS);
    plan->point_count += count;
    return plan->points[plan->point_count - count];
}

void sketch_hull(sketch *plan, const xyz *points, uint32_t count) {
    double *placed = sketch_take_points(plan, count);
    for (size_t i = 0; i < count; i++) sketch_point(plan, points[i], placed + 3 * i);
    hd_brush *brush = add_brush(plan, HD_BRUSH_POINTS);
    brush->points = placed;
    brush->point_count = count;
}

void sketch_wall(sketch *plan, xyz min, xyz max) {
    xyz corners[8];
    hd_box box = empty_box();
    for (int i = 0; i < 8; i++) {
        corners[i] = (xyz){i & 1 ? max.x : min.x, i & 2 ? max.y : min.y, i & 4 ? max.z : min.z};
        double corner[3];
        sketch_point(plan, corners[i], corner);
        box_include(&box, corner);
    }
    if (plan->turn[0] * plan->turn[1] == 0)
        add_brush(plan, HD_BRUSH_BOX)->box = box;
    else
        sketch_hull(plan, corners, 8);
}

void sketch_post(sketch *plan, xyz foot, double radius, double height) {
    hd_cylinder *post = &add_brush(plan, HD_BRUSH_CYLINDER)->cylinder;
    *post = (hd_cylinder){.radius = radius, .height = height};
    sketch_point(plan, foot, post->base);
}

void sketch_sort(const sketch *plan, const bool *included, batches *sorted) {
    const size_t stride = sizeof(thing);
    thing *next = sorted->things;
    for (form shape = 0; shape < FORM_COUNT; shape++) {
        const thing *first = next;
        for (uint32_t i = 0; i < plan->thing_count; i++)
            if (plan->things[i].form == shape && (!included || included[i]))
                *next++ = plan->things[i];
        sorted->of_form[shape] =
            (hd_objects){.count = (uint32_t)(next - first),
                         .bounds = shape == FORM_BOX ? &first->box : NULL,
                         .bounds_stride = stride,
                         .spheres = shape == FORM_SPHERE ? &first->sphere : NULL,
                         .spheres_stride = stride,
                         .transforms = shape == FORM_INSTANCE ? &first->transform : NULL,
                         .transforms_stride = stride,
                         .models = shape == FORM_INSTANCE ? &first->model : NULL,
                         .models_stride = stride,
                         .trunks = shape == FORM_BOX ? &first->trunk : NULL,
                         .trunks_stride = stride,
                         .occludes = &first->occludes,
                         .occludes_stride = stride,
                         .ids = &first->id,
                         .ids_stride = stride};
    }
}

hd_world_desc sketch_world(sketch *plan, const bool *included) {
    sketch_sort(plan, included, &plan->sorted);
    return (hd_world_desc){.terrain = plan->terrain,
                           .batches = plan->sorted.of_form,
                           .batch_count = FORM_COUNT,
                           .models = plan->models,
                           .model_count = plan->model_count,
                           .brushes = plan->brushes,
                           .brush_count = plan->brush_count,
                           .surfaces = plan->surfaces,
                           .surface_count = plan->surface_count,
                           .up = plan->up,
                           .jobs.threads = 1};
}
