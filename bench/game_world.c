#include "game_world.h"

#include "support/oracle/must.h"
#include "support/oracle/vector.h"

// A uniform cubic B-spline through every `stride`th value, a part `t` of the way from the first to
// the next. It reads one value before `values` and two after.
static double spline(const float *values, ptrdiff_t stride, double t) {
    double s = 1 - t;
    return (s * s * s * values[-stride] + (4 - 3 * t * t * (1 + s)) * values[0] +
            (4 - 3 * s * s * (1 + t)) * values[stride] + t * t * t * values[2 * stride]) /
           6;
}

void game_refine_terrain(bench_scene *scene, const relief *coarse, uint32_t side, double cell,
                         rng *random) {
    float *heights = scene_allocate(scene, (size_t)side * side, sizeof *heights);
    float *line = must_allocate(coarse->columns, sizeof *line); // blended between coarse rows
    uint32_t steps = coarse->refinement;
    for (uint32_t row = 0; row < side; row++) {
        const float *source =
            coarse->heights + (size_t)(coarse->first_row + row / steps) * coarse->columns;
        for (uint32_t i = 0; i < coarse->columns; i++)
            line[i] = (float)spline(source + i, coarse->columns, (double)(row % steps) / steps);
        for (uint32_t column = 0; column < side; column++) {
            double smooth = spline(line + coarse->first_column + column / steps, 1,
                                   (double)(column % steps) / steps);
            heights[(size_t)row * side + column] =
                (float)(smooth * coarse->height_scale +
                        rng_between(random, -coarse->bump_metres, coarse->bump_metres));
        }
    }
    free(line);
    scene->desc.terrain =
        (hd_terrain){.heights = heights, .columns = side, .rows = side, .cell = {cell, cell}};
}

void game_generate_terrain(bench_scene *scene, relief coarse, double height, uint32_t side,
                           double cell, uint64_t seed) {
    coarse.columns = (side - 1) / coarse.refinement + 4;
    coarse.first_column = coarse.first_row = 1;
    coarse.height_scale = 1;
    hd_error error = {0};
    hd_scene hills;
    require(hd_scene_load(
                &(hd_scene_desc){.generate = {coarse.columns, cell * coarse.refinement, height},
                                 .seed = seed,
                                 .error = &error},
                &hills),
            &error);
    coarse.heights = hills.terrain.heights;
    game_refine_terrain(scene, &coarse, side, cell, &(rng){seed});
    hd_scene_free(&hills);
}

game_world game_world_begin(bench_scene *scene, uint32_t count) {
    const hd_terrain *terrain = &scene->desc.terrain;
    game_world game = {.scene = scene,
                       .metres = (terrain->columns - 1) * terrain->cell[0],
                       .transforms = scene_allocate(scene, count, sizeof *game.transforms),
                       .models = scene_allocate(scene, count, sizeof *game.models),
                       .kinds = scene_allocate(scene, count, sizeof *game.kinds)};
    scene->bounds = scene_allocate(scene, count, sizeof *scene->bounds);
    scene->desc.objects =
        (hd_objects){.transforms = game.transforms, .models = game.models, .kinds = game.kinds};
    scene->centre[0] = scene->centre[row_axis(scene->desc.up)] = game.metres / 2;
    scene->centre[up_axis(scene->desc.up)] = scene_ground(scene, game.metres / 2, game.metres / 2);
    return game;
}

bool game_in_village(const game_world *game, const double at[2], double metres) {
    for (uint32_t i = 0; i < game->village_count; i++)
        if (fabs(at[0] - game->villages[i][0]) < metres &&
            fabs(at[1] - game->villages[i][1]) < metres)
            return true;
    return false;
}

static hd_box transformed_box(const hd_box *box, const hd_transform *transform) {
    hd_box bounds;
    for (int i = 0; i < 3; i++) {
        const double *row = transform->rows[i];
        bounds.min[i] = bounds.max[i] = row[3];
        for (int k = 0; k < 3; k++) {
            bounds.min[i] += lesser(row[k] * box->min[k], row[k] * box->max[k]);
            bounds.max[i] += greater(row[k] * box->min[k], row[k] * box->max[k]);
        }
    }
    return bounds;
}

void game_place(game_world *game, uint16_t kind, uint32_t model, ground_placement where) {
    bench_scene *scene = game->scene;
    const int axes[] = {0, row_axis(scene->desc.up), up_axis(scene->desc.up)};
    double cos_yaw = cos(where.yaw), sin_yaw = sin(where.yaw);
    double cos_tilt = cos(where.tilt), sin_tilt = sin(where.tilt);
    const double rotation[3][3] = {{cos_yaw, -sin_yaw * cos_tilt, sin_yaw * sin_tilt},
                                   {sin_yaw, cos_yaw * cos_tilt, -cos_yaw * sin_tilt},
                                   {0, sin_tilt, cos_tilt}};
    const double foot[] = {where.at[0], where.at[1], scene_ground(scene, where.at[0], where.at[1])};

    uint32_t object = scene->object_count++;
    hd_transform *transform = &game->transforms[object];
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++)
            transform->rows[axes[i]][axes[k]] = where.scale * rotation[i][k];
        transform->rows[axes[i]][3] = foot[i];
    }
    game->kinds[object] = kind;
    game->models[object] = model;
    scene->bounds[object] = transformed_box(&scene->desc.models[model].bounds, transform);
    scene->desc.objects.count = scene->object_count;
}

void game_add_cameras(const game_world *game, double street_half_length, double street_y,
                      const options *run) {
    static const struct {
        double eye_metres, pitch, pitch_spread;
        bool in_village;
    } stances[] = {{1.7, 0, 6, false}, {1.7, 0, 6, false}, {1.7, 0, 6, true},
                   {1.7, 0, 6, true},  {4, -12, 0, false}, {60, -12, 0, false}};
    const double border = 0.146; // the part of the map, at each edge, where none stands

    bench_scene *scene = game->scene;
    rng random = {~run->seed};
    scene_clear_cameras(scene, run->game_cameras);
    for (uint32_t i = 0; i < run->game_cameras; i++) {
        uint32_t stance = i % (sizeof stances / sizeof *stances);
        double at[2];
        for (int k = 0; k < 2; k++) at[k] = game->metres * rng_between(&random, border, 1 - border);
        if (stances[stance].in_village) {
            const double *village = game->villages[i % game->village_count];
            at[0] = village[0] + street_half_length * rng_between(&random, -1, 1);
            at[1] = village[1] + street_y;
        }
        double heading = rng_between(&random, 0, 360);
        double pitch =
            stances[stance].pitch + stances[stance].pitch_spread * rng_between(&random, -1, 1);
        scene->eye_metres = stances[stance].eye_metres;
        scene_add_camera(scene, at[0], at[1], heading, pitch);
    }
}
