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

void game_refine_terrain(stage *set, const relief *coarse, uint32_t side, double cell,
                         rng *random) {
    float *heights = stage_allocate(set, (size_t)side * side, sizeof *heights);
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
    set->desc.terrain =
        (hd_terrain){.heights = heights, .columns = side, .rows = side, .cell = {cell, cell}};
}

void game_generate_terrain(stage *set, relief coarse, double height, uint32_t side, double cell,
                           uint64_t seed) {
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
    game_refine_terrain(set, &coarse, side, cell, &(rng){seed});
    hd_scene_free(&hills);
}

game_world game_world_begin(stage *set, uint32_t count) {
    const hd_terrain *terrain = &set->desc.terrain;
    game_world game = {.set = set,
                       .metres = (terrain->columns - 1) * terrain->cell[0],
                       .transforms = stage_allocate(set, count, sizeof *game.transforms),
                       .models = stage_allocate(set, count, sizeof *game.models),
                       .kinds = stage_allocate(set, count, sizeof *game.kinds)};
    set->bounds = stage_allocate(set, count, sizeof *set->bounds);
    set->desc.objects =
        (hd_objects){.transforms = game.transforms, .models = game.models, .kinds = game.kinds};
    set->centre[0] = set->centre[row_axis(set->desc.up)] = game.metres / 2;
    set->centre[up_axis(set->desc.up)] = stage_ground(set, game.metres / 2, game.metres / 2);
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

void game_place(game_world *game, uint16_t kind, uint32_t model, placing where) {
    stage *set = game->set;
    const int axes[] = {0, row_axis(set->desc.up), up_axis(set->desc.up)};
    double cos_yaw = cos(where.yaw), sin_yaw = sin(where.yaw);
    double cos_tilt = cos(where.tilt), sin_tilt = sin(where.tilt);
    const double rotation[3][3] = {{cos_yaw, -sin_yaw * cos_tilt, sin_yaw * sin_tilt},
                                   {sin_yaw, cos_yaw * cos_tilt, -cos_yaw * sin_tilt},
                                   {0, sin_tilt, cos_tilt}};
    const double foot[] = {where.at[0], where.at[1], stage_ground(set, where.at[0], where.at[1])};

    uint32_t object = set->object_count++;
    hd_transform *transform = &game->transforms[object];
    for (int i = 0; i < 3; i++) {
        for (int k = 0; k < 3; k++)
            transform->rows[axes[i]][axes[k]] = where.scale * rotation[i][k];
        transform->rows[axes[i]][3] = foot[i];
    }
    game->kinds[object] = kind;
    game->models[object] = model;
    set->bounds[object] = transformed_box(&set->desc.models[model].bounds, transform);
    set->desc.objects.count = set->object_count;
}

void game_add_cameras(const game_world *game, double street_half_length, double street_y,
                      const options *run) {
    static const struct {
        double eye_metres, pitch, pitch_spread;
        bool in_village;
    } stances[] = {{1.7, 0, 6, false}, {1.7, 0, 6, false}, {1.7, 0, 6, true},
                   {1.7, 0, 6, true},  {4, -12, 0, false}, {60, -12, 0, false}};
    const double border = 0.146; // the part of the map, at each edge, where none stands

    stage *set = game->set;
    rng random = {~run->seed};
    stage_clear_cameras(set, run->game_cameras);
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
        set->eye_metres = stances[stance].eye_metres;
        stage_add_camera(set, at[0], at[1], heading, pitch);
    }
}
