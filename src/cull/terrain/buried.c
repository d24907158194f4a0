#include "cull/terrain/buried.h"

#include "cull/terrain/heights.h"

// More than the rounding of any height or place here.
static const double least_cover_metres = 0.01;

enum {
    NARROWINGS = 3 // each may take a lower ceiling from the shorter way that the last one left
};

static hd_box moved_to_world(const hd_frustum *frustum, hd_box box) {
    for (int i = 0; i < 3; i++) {
        box.min[i] += frustum->eye[i] - least_cover_metres;
        box.max[i] += frustum->eye[i] + least_cover_metres;
    }
    return box;
}

static bool is_on_map(const hd_terrain_grid *grid, const hd_box *box) {
    for (int axis = 0; axis < 2; axis++) {
        double end = grid->origin[axis] + grid->cells[axis] * grid->cell[axis];
        if (box->min[axis] <= grid->origin[axis] || box->max[axis] >= end) return false;
    }
    return true;
}

// Encloses the lines of sight to a box, from where they come down to `ceiling` or else from the
// eye.
static hd_box way_down(const hd_frame *frame, const hd_box *box, double ceiling) {
    const hd_frustum *frustum = &frame->frustum;
    const double radius = frame->tuning.eye_radius;
    ceiling += radius;
    hd_box way = *box;
    for (int i = 0; i < 3; i++) {
        double ends[2] = {0, 0};
        if (frustum->orthographic) {
            double back =
                (ceiling - box->min[2]) / frustum->forward.z * hd_along(frustum->forward, i);
            ends[0] = box->min[i] + back;
            ends[1] = box->max[i] + back;
        } else if (ceiling < 0) {
            ends[0] = box->min[i] * ceiling / box->min[2];
            ends[1] = box->max[i] * ceiling / box->min[2];
        }
        way.min[i] = hd_min(way.min[i], ends[0]) - radius;
        way.max[i] = hd_max(way.max[i], ends[1]) + radius;
    }
    // What stands higher in the box is reached from no higher up.
    if (frustum->orthographic || ceiling < 0) way.max[2] = hd_max(ceiling, box->max[2]) + radius;
    return way;
}

bool hd_is_buried(const hd_frame *frame, const hd_box *box) {
    const hd_world *world = frame->world;
    const hd_frustum *frustum = &frame->frustum;
    const hd_tuning *tuning = &frame->tuning;
    const hd_blocks *all = &world->pyramid.blocks[1][world->pyramid.top_level];
    const double eye = frustum->eye[2], highest = world->terrain.origin[2] + all->high[0] - eye;
    if (box->max[2] >= highest || (frustum->orthographic && frustum->forward.z > -1e-3))
        return false;

    // No ground that matters is farther off than this.
    hd_box way = way_down(frame, box, highest);
    double reach = hd_max(-box->min[2], highest);
    for (int i = 0; i < 2; i++) reach += hd_max(-way.min[i], way.max[i]);
    double margin = least_cover_metres + tuning->terrain_error_metres +
                    (tuning->terrain_error_radians + 0x1p-19) * reach;
    uint32_t level = hd_drawn_level(tuning->terrain_lod_distance, reach + margin);

    hd_box place = moved_to_world(frustum, *box);
    hd_heights cover = hd_heights_over(world, &place, level);
    if (cover.has_openings || cover.low - margin <= place.max[2] ||
        !is_on_map(&world->terrain, &place))
        return false;
    bool starts_over = frame->eye_class == HD_OVER_GROUND;
    if (starts_over && all->flags[0] == HD_BLOCK_SOLID) return true;

    double ceiling = highest + margin;
    for (int i = 0; i < NARROWINGS; i++) {
        way = way_down(frame, box, ceiling);
        place = moved_to_world(frustum, way);
        cover = hd_heights_over(world, &place, level);
        // Other lines of sight are over the sheet if they have started by the top of the way.
        bool comes_down = (frustum->orthographic || ceiling + tuning->eye_radius < 0) &&
                          is_on_map(&world->terrain, &place) &&
                          hd_least_clearance(frustum->planes[HD_NEAR_PLANE], &way) > 0;
        if (!cover.has_openings && (starts_over || comes_down)) return true;
        ceiling = cover.high - eye + margin;
    }
    return false;
}
