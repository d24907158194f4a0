#include "scenes/game_world.h"

#include "support/oracle/vector.h"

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
    const double foot[] = {where.at[0], where.at[1],
                           scene_ground(scene, where.at[0], where.at[1]) - where.sunk_metres};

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
