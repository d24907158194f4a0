// Bakes what never changes: the ground's normals, the shadows of hills and the shade of forests.
#include "stage/catalogue.h"
#include "stage/stage.h"

#include <stdlib.h>

// Reads a grid of the terrain's size at the nearest sample on the map, or gives `missing`.
static double grid_at(const hd_terrain *grid, const float *values, double column, double row,
                      double missing) {
    size_t x = (size_t)clamp(column, 0, grid->columns - 1);
    size_t y = (size_t)clamp(row, 0, grid->rows - 1);
    double value = values[y * grid->columns + x];
    return isnan(value) ? missing : value;
}

// The height below which each sample lies in shadow, carried from the sunlit west edge eastward.
static float *cast_shadows(const hd_terrain *grid) {
    const vec3s sun = TOWARD_SUN;
    const double nothing = -HD_MAX_COORDINATE;
    double drop = grid->cell[0] * sun.z / -sun.x;
    double drift = grid->cell[0] * sun.y / -sun.x / grid->cell[1];
    float *shadow = allocate((size_t)grid->columns * grid->rows, sizeof *shadow);
    for (size_t row = 0; row < grid->rows; row++) shadow[row * grid->columns] = (float)nothing;
    for (uint32_t column = 1; column < grid->columns; column++) {
        for (uint32_t row = 0; row < grid->rows; row++) {
            double from = floor(row + drift);
            double tops[2];
            for (int i = 0; i < 2; i++)
                tops[i] = fmax(grid_at(grid, shadow, column - 1, from + i, nothing),
                               grid_at(grid, grid->heights, column - 1, from + i, nothing));
            shadow[(size_t)row * grid->columns + column] =
                (float)(mix(tops[0], tops[1], row + drift - from) - drop);
        }
    }
    return shadow;
}

static double sunlight(const hd_terrain *grid, double above_shadow) {
    return ramp(-1.5 * grid->cell[0], 0.3 * grid->cell[0], above_shadow);
}

static ground_light light_sample(const hd_terrain *grid, const float *shadow, double column,
                                 double row) {
    const double reach = 4; // samples out to which hollows are darkened
    double height = grid_at(grid, grid->heights, column, row, 0);
    double slopes[2];
    double hollow = 0;
    for (int axis = 0; axis < 2; axis++) {
        double near[2];
        for (int side = 0; side < 2; side++) {
            double x = (2 * side - 1) * (1 - axis);
            double y = (2 * side - 1) * axis;
            near[side] = grid_at(grid, grid->heights, column + x, row + y, height);
            double far = grid_at(grid, grid->heights, column + reach * x, row + reach * y, height);
            hollow += (far - height) / (reach * grid->cell[axis]);
        }
        slopes[axis] = (near[1] - near[0]) / (2 * grid->cell[axis]);
    }
    vec3s normal = glms_vec3_normalize(xyz((float)-slopes[0], (float)-slopes[1], 1));
    return (ground_light){
        .normal = {to_byte(0.5 + 0.5 * normal.x), to_byte(0.5 + 0.5 * normal.y)},
        .sun = to_byte(sunlight(grid, height - grid_at(grid, shadow, column, row, 0))),
        .sky = to_byte(0.75 - 0.5 * hollow)};
}

// Spreads each crown's area over the samples round it.
static void bake_forest(stage *stage) {
    const hd_terrain *grid = &stage->ground.grid;
    float *canopy = allocate((size_t)grid->columns * grid->rows, sizeof *canopy);
    for (uint32_t i = 0; i < stage->objects.count; i++) {
        const object *tree = &stage->objects.items[i];
        double column = round((tree->position[0] - grid->origin[0]) / grid->cell[0]);
        double row = round((tree->position[1] - grid->origin[1]) / grid->cell[1]);
        if (!is_tree(tree) || column < 0 || column >= grid->columns || row < 0 || row >= grid->rows)
            continue;
        double width = 2 * CROWN_RADIUS * glms_vec3_norm(tree->basis.col[0]);
        canopy[(size_t)row * grid->columns + (size_t)column] +=
            (float)(width * width / (grid->cell[0] * grid->cell[1]));
    }
    for (uint32_t row = 0; row < grid->rows; row++) {
        for (uint32_t column = 0; column < grid->columns; column++) {
            double sum = 0;
            for (int y = -1; y <= 1; y++)
                for (int x = -1; x <= 1; x++)
                    sum += grid_at(grid, canopy, (double)column + x, (double)row + y, 0);
            stage->cover[(size_t)row * grid->columns + column].forest = to_byte(1 - exp(-sum / 5));
        }
    }
    free(canopy);
}

void stage_bake_light(stage *stage) {
    const hd_terrain *grid = &stage->ground.grid;
    float *shadow = cast_shadows(grid);
    for (uint32_t row = 0; row < grid->rows; row++)
        for (uint32_t column = 0; column < grid->columns; column++)
            stage->light[(size_t)row * grid->columns + column] =
                light_sample(grid, shadow, column, row);
    for (uint32_t i = 0; i < stage->objects.count; i++) {
        object *lit = &stage->objects.items[i];
        hd_box box = stage_object_bounds(stage, lit);
        double edge =
            grid_at(grid, shadow, (lit->position[0] - grid->origin[0]) / grid->cell[0] + 0.5,
                    (lit->position[1] - grid->origin[1]) / grid->cell[1] + 0.5, 0);
        double middle = (box.min[2] + box.max[2]) / 2 - grid->origin[2];
        lit->sunlight = (float)sunlight(grid, middle - edge);
    }
    free(shadow);
    bake_forest(stage);
}
