#include "cull/shadows/ground_fit.h"

#include "cull/terrain/heights.h"

// A rectangle of more cells takes the range of their samples, which is quicker and nearly as tight.
enum {
    MOST_CLIPPED_CELLS = 9
};

// A rectangle of a patch, in cells from its first sample.
typedef struct window {
    double from[2], to[2];
    uint32_t first[2], end[2]; // the cells that it touches
} window;

typedef struct range {
    double low, high;
} range;

// Passes over NaN.
static range take(range heights, double height, double doubt) {
    return (range){hd_min(height - doubt, heights.low), hd_max(height + doubt, heights.high)};
}

static range of_samples(const hd_ground *ground, const hd_terrain_grid *terrain,
                        const window *part) {
    float low = INFINITY, high = -INFINITY;
    for (uint32_t y = part->first[1]; y <= part->end[1]; y++) {
        for (uint32_t x = part->first[0]; x <= part->end[0]; x++) {
            float height = hd_ground_height(ground, terrain, x, y);
            low = hd_minf(height, low);
            high = hd_maxf(height, high);
        }
    }
    return (range){low, high};
}

// A bilinear surface is highest and lowest at the corners of any rectangle, and both pairs of
// triangles lie within a quarter of the cell's twist of it.
static range of_cells(const hd_ground *ground, const hd_terrain_grid *terrain, const window *part) {
    range heights = {HUGE_VAL, -HUGE_VAL};
    for (uint32_t y = part->first[1]; y < part->end[1]; y++) {
        for (uint32_t x = part->first[0]; x < part->end[0]; x++) {
            double h[2][2];
            if (!hd_ground_corners(ground, terrain, x, y, h)) continue;
            double along_x = h[0][1] - h[0][0], along_y = h[1][0] - h[0][0];
            double twist = h[1][1] - h[1][0] - along_x;
            for (int corner = 0; corner < 4; corner++) {
                double u = hd_clamp((corner & 1 ? part->to : part->from)[0] - x, 0, 1);
                double v = hd_clamp((corner & 2 ? part->to : part->from)[1] - y, 0, 1);
                heights = take(heights, h[0][0] + u * along_x + v * (along_y + u * twist),
                               fabs(twist) / 4);
            }
        }
    }
    return heights;
}

bool hd_fit_to_ground(const hd_ground *ground, const hd_terrain_grid *terrain, hd_box *box) {
    window part;
    for (int axis = 0; axis < 2; axis++) {
        double start = (axis ? ground->row : ground->column) << terrain->tile_shift;
        double last = ground->cells[axis] - 1;
        part.from[axis] = (box->min[axis] - terrain->origin[axis]) / terrain->cell[axis] - start;
        part.to[axis] = (box->max[axis] - terrain->origin[axis]) / terrain->cell[axis] - start;
        part.first[axis] = (uint32_t)hd_clamp(part.from[axis], 0, last);
        part.end[axis] = (uint32_t)hd_clamp(part.to[axis], 0, last) + 1;
    }
    uint32_t cells = (part.end[0] - part.first[0]) * (part.end[1] - part.first[1]);
    range heights = (cells > MOST_CLIPPED_CELLS ? of_samples : of_cells)(ground, terrain, &part);
    if (heights.low > heights.high) return false;
    box->min[2] = hd_clamp(terrain->origin[2] + heights.low, box->min[2], box->max[2]);
    box->max[2] = hd_clamp(terrain->origin[2] + heights.high, box->min[2], box->max[2]);
    return true;
}

hd_box hd_drawn_ground(const hd_world *world, const hd_view_desc *settings, const double eye[3],
                       const hd_box *samples) {
    hd_box box = *samples;
    hd_allow_for_lod(world, settings->terrain_lod_distance, eye, settings->eye_radius, &box);
    double reach = settings->eye_radius;
    for (int i = 0; i < 3; i++) reach += hd_max(eye[i] - box.min[i], box.max[i] - eye[i]);
    double stray =
        settings->terrain_error_metres + (settings->terrain_error_radians + 0x1p-19) * reach;
    box.min[2] -= stray;
    box.max[2] += stray;
    return box;
}
