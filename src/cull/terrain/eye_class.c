#include "cull/terrain/eye_class.h"

#include "cull/numbers.h"
#include "cull/tuning.h"

#include <string.h>

enum {
    MOST_CELLS_UNDER_FACE = 256 // a near face that covers more is not traced over them
};
// A plane that leans less is level, but for the rounding of float matrices.
static const double level_radians = 1e-4;

// The least height of a face's corners over a plane through three corners of a cell.
// `height` is by y and then x, from the eye; `corner` is the cell's least, from the eye.
static double clearance_over(const hd_vector face[4], const hd_terrain_grid *grid,
                             const double corner[2], double height[2][2], int x, int y) {
    double east = (height[y][1] - height[y][0]) / grid->cell[0];
    double north = (height[1][x] - height[0][x]) / grid->cell[1];
    double least = HD_UNBOUNDED;
    for (int i = 0; i < 4; i++) {
        hd_vector point = face[i];
        double ground = height[y][x] + east * (point.x - corner[0] - x * grid->cell[0]) +
                        north * (point.y - corner[1] - y * grid->cell[1]);
        least = hd_min(least, point.z - ground);
    }
    return least;
}

// Where lines of sight start, from the eye.
typedef struct start {
    const hd_world *world;
    const hd_frustum *frustum;
    hd_vector face[4];
    double margin; // by which the terrain may stray there
    hd_drawn_diagonal diagonal;
} start;

static hd_eye_class class_in_cell(const start *from, uint32_t column, uint32_t row) {
    const hd_world *world = from->world;
    const hd_frustum *frustum = from->frustum;
    const hd_vector *face = from->face;
    const hd_terrain_grid *grid = &world->terrain;
    double height[2][2];
    if (!hd_cell_corners(&world->pyramid, grid, column, row, height)) return HD_ANYWHERE_ELSE;

    double corner[2] = {grid->origin[0] - frustum->eye[0] + column * grid->cell[0],
                        grid->origin[1] - frustum->eye[1] + row * grid->cell[1]};
    for (int i = 0; i < 4; i++) height[i / 2][i % 2] += grid->origin[2] - frustum->eye[2];
    // One diagonal makes a ridge, which lies under the planes of both its triangles. The other
    // makes a valley, which lies on the higher of its two.
    int flip = height[0][0] + height[1][1] > height[0][1] + height[1][0];
    double over_ridge = hd_max(clearance_over(face, grid, corner, height, flip, 0),
                               clearance_over(face, grid, corner, height, 1 - flip, 1));
    double over_valley = hd_min(clearance_over(face, grid, corner, height, 1 - flip, 0),
                                clearance_over(face, grid, corner, height, flip, 1));
    if (from->diagonal != HD_DRAWN_EITHER) {
        bool is_main = from->diagonal == HD_DRAWN_MAIN ||
                       (from->diagonal == HD_DRAWN_CHECKER && (column + row) % 2 == 0);
        over_ridge = over_valley = is_main == flip ? over_ridge : over_valley;
    }
    if (over_ridge > from->margin + HD_LEAST_CLEARANCE_METRES) return HD_OVER_GROUND;
    return over_valley > -from->margin ? HD_NEAR_GROUND : HD_UNDER_GROUND;
}

static hd_eye_class class_of(const start *from) {
    const hd_frustum *frustum = from->frustum;
    const hd_terrain_grid *grid = &from->world->terrain;
    uint32_t first[2], last[2];
    for (int axis = 0; axis < 2; axis++) {
        double low = HD_UNBOUNDED, high = -HD_UNBOUNDED;
        for (int i = 0; i < 4; i++) {
            double place = frustum->eye[axis] - grid->origin[axis] + hd_along(from->face[i], axis);
            low = hd_min(low, place / grid->cell[axis]);
            high = hd_max(high, place / grid->cell[axis]);
        }
        if (!(low >= 0 && high < grid->cells[axis])) return HD_ANYWHERE_ELSE;
        first[axis] = (uint32_t)low;
        last[axis] = (uint32_t)high;
    }
    if ((uint64_t)(last[0] - first[0] + 1) * (last[1] - first[1] + 1) > MOST_CELLS_UNDER_FACE) {
        return HD_ANYWHERE_ELSE;
    }

    hd_eye_class worst = HD_OVER_GROUND;
    for (uint32_t row = first[1]; row <= last[1]; row++) {
        for (uint32_t column = first[0]; column <= last[0]; column++) {
            hd_eye_class eye_class = class_in_cell(from, column, row);
            if (eye_class > worst) worst = eye_class;
        }
    }
    return worst;
}

// Whether the near plane is level and over the eye, without that being the way that it looks.
static bool clips_at_water(const hd_frustum *frustum) {
    hd_vector normal = frustum->planes[HD_NEAR_PLANE].normal;
    return normal.z > 0 && hypot(normal.x, normal.y) < level_radians &&
           hypot(frustum->forward.x, frustum->forward.y) > 100 * level_radians;
}

hd_eye_class hd_classify_eye(const hd_world *world, const hd_frustum *frustum,
                             const hd_view_desc *settings) {
    if (!hd_terrain_hides(settings, world) || frustum->orthographic) return HD_ANYWHERE_ELSE;
    start from = {.world = world, .frustum = frustum, .diagonal = settings->terrain_diagonal};
    if (clips_at_water(frustum)) {
        double height = 2 * frustum->planes[HD_NEAR_PLANE].offset;
        for (int i = 0; i < 4; i++) from.face[i] = (hd_vector){0, 0, height};
        from.margin = settings->terrain_error_metres;
        if (class_of(&from) == HD_OVER_GROUND) return HD_REFLECTED;
    }
    if (isinf(frustum->near_reach)) return HD_ANYWHERE_ELSE;
    memcpy(from.face, frustum->near_corners, sizeof from.face);
    from.margin =
        settings->terrain_error_metres + settings->terrain_error_radians * frustum->near_reach;
    return class_of(&from);
}
