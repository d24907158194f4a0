#include "world/terrain/ground.h"

#include "base/memory.h"
#include "tree/grid.h"
#include "world/space.h"

#include <string.h>

enum {
    PARTS_ACROSS = 4
};

static size_t height_count(const hd_terrain_grid *terrain) {
    size_t count = HD_WIDTH;
    for (size_t cells = (size_t)1 << terrain->tile_shift; cells > 0; cells /= 2) {
        count += 2 * (cells + 1) * (cells + 1);
    }
    return count;
}

size_t hd_ground_bytes(const hd_terrain_grid *terrain) {
    return sizeof(hd_ground) + height_count(terrain) * sizeof(float);
}

hd_ground *hd_ground_create(const hd_allocator *allocator, const hd_terrain_grid *terrain,
                            uint32_t column, uint32_t row) {
    uint32_t tile_cells = 1U << terrain->tile_shift;
    hd_ground *ground = hd_allocate(allocator, 1, hd_ground_bytes(terrain));
    if (!ground) return NULL;
    *ground = (hd_ground){.column = column, .row = row};
    float *heights = (float *)(ground + 1);
    for (size_t i = height_count(terrain); i-- > 0;) heights[i] = NAN;
    for (int axis = 0; axis < 2; axis++) {
        uint32_t cells_left = terrain->cells[axis] - (axis ? row : column) * tile_cells;
        ground->cells[axis] = cells_left < tile_cells ? cells_left : tile_cells;
        for (uint32_t level = 0; level <= terrain->tile_shift; level++) {
            size_t side = (tile_cells >> level) + 1;
            ground->lines[axis][level].heights = heights;
            heights += side * side;
        }
    }
    return ground;
}

// One real line, and the straight pieces that stand for it at a coarser level.
typedef struct coarse_line {
    const float *samples;
    size_t last;  // the last sample within the terrain
    size_t step;  // the samples that a piece spans
    size_t count; // of pieces
    double per_step;
    double ends[HD_MAX_TILE_CELLS / 2 + 1];
    double leverage[HD_MAX_TILE_CELLS]; // step / k, for a sample that is k along a piece
} coarse_line;

// How far the real line strays from a piece: under it for a `sign` of 1, over it for -1. NaN if the
// piece has a missing sample.
static double stray(const coarse_line *line, size_t piece, double sign) {
    const float *samples = line->samples + piece * line->step;
    double start = line->ends[piece];
    double slope = (line->ends[piece + 1] - start) * line->per_step;
    double most = 0;
    for (size_t k = 0; k <= line->step; k++) {
        double gap = sign * (start + slope * (double)k - samples[k]);
        if (isnan(gap)) return NAN;
        most = hd_max(gap, most);
    }
    return most;
}

// Lowers each end by the most that either of its pieces rises above the real line.
static void lower_ends(coarse_line *line) {
    double last_drop = 0;
    size_t piece = 0;
    for (; piece * line->step < line->last; piece++) {
        double drop = 0;
        if ((piece + 1) * line->step <= line->last) {
            drop = stray(line, piece, 1);
        } else {
            // The terrain's edge cuts this piece, so nothing will use it.
            for (size_t k = piece * line->step; k <= line->last; k++) {
                if (isnan(line->samples[k])) drop = NAN;
            }
        }
        line->ends[piece] -= isnan(drop) ? drop : hd_max(drop, last_drop);
        last_drop = drop;
    }
    line->ends[piece] -= last_drop;
}

// The highest that `end` may be with the piece to `other`, its neighbour, still under the line.
static double ceiling_of(const coarse_line *line, size_t end, size_t other) {
    double far = line->ends[other];
    double ceiling = INFINITY;
    if (isnan(far)) return ceiling;
    for (size_t k = 1; k < line->step; k++) {
        size_t sample = other < end ? other * line->step + k : other * line->step - k;
        double reach = far + (line->samples[sample] - far) * line->leverage[k];
        ceiling = hd_min(reach, ceiling);
    }
    return ceiling;
}

// Lowering both ends of a piece is often more than it needs. Gives back what each can spare.
static void raise_ends(coarse_line *line) {
    for (size_t end = 0; end <= line->count; end++) {
        if (isnan(line->ends[end])) continue;
        double height = line->samples[end * line->step];
        if (end > 0) height = hd_min(ceiling_of(line, end, end - 1), height);
        if (end < line->count) height = hd_min(ceiling_of(line, end, end + 1), height);
        line->ends[end] = hd_max(height, line->ends[end]);
    }
}

// Writes the ends of the pieces to `heights`, and gives the most that the real line is above them.
static double coarsen(coarse_line *line, float *heights) {
    for (size_t end = 0; end <= line->count; end++) {
        line->ends[end] = line->samples[end * line->step];
    }
    lower_ends(line);
    raise_ends(line);
    for (size_t end = 0; end <= line->count; end++) {
        heights[end] = hd_float_under(line->ends[end]);
        line->ends[end] -= 2 * hd_float_slack(line->ends[end]); // at or under what was stored
    }
    double sag = 0;
    for (size_t piece = 0; piece < line->count; piece++) {
        sag = hd_max(stray(line, piece, -1), sag);
    }
    return sag;
}

static void derive_levels(hd_ground *ground, uint32_t tile_shift, int axis) {
    size_t tile_cells = (size_t)1 << tile_shift;
    for (uint32_t level = 1; level <= tile_shift; level++) {
        hd_ground_lines *lines = &ground->lines[axis][level];
        coarse_line line = {.last = ground->cells[1 - axis],
                            .step = (size_t)1 << level,
                            .count = tile_cells >> level,
                            .per_step = 1.0 / (1U << level)};
        for (size_t k = 1; k < line.step; k++) line.leverage[k] = (double)line.step / (double)k;
        double sag = 0;
        for (size_t i = 0; i * line.step <= ground->cells[axis]; i++) {
            line.samples = ground->lines[axis][0].heights + i * line.step * (tile_cells + 1);
            sag = hd_max(coarsen(&line, lines->heights + i * (line.count + 1)), sag);
        }
        lines->sag = hd_float_over(sag);
    }
}

static void derive_holes(hd_ground *ground, const hd_terrain_grid *terrain) {
    memset(ground->open, 0, sizeof ground->open);
    ground->has_holes = false;
    for (uint32_t y = 0; y < ground->cells[1]; y++) {
        const float *near = hd_ground_row(ground, terrain, y);
        const float *far = hd_ground_row(ground, terrain, y + 1);
        for (uint32_t x = 0; x < ground->cells[0]; x++) {
            bool cut = (ground->cut[y] >> x) & 1;
            if (!cut && !isnan(near[x] + near[x + 1] + far[x] + far[x + 1])) continue;
            ground->open[0][x] |= (uint64_t)1 << y;
            ground->open[1][y] |= (uint64_t)1 << x;
            ground->has_holes = true;
        }
    }
}

void hd_ground_derive(hd_ground *ground, const hd_terrain_grid *terrain) {
    size_t side = ((size_t)1 << terrain->tile_shift) + 1;
    float lowest = INFINITY;
    float highest = -INFINITY;
    for (uint32_t y = 0; y <= ground->cells[1]; y++) {
        const float *row = hd_ground_row(ground, terrain, y);
        for (uint32_t x = 0; x <= ground->cells[0]; x++) {
            ground->lines[0][0].heights[x * side + y] = row[x];
            lowest = row[x] < lowest ? row[x] : lowest;
            highest = row[x] > highest ? row[x] : highest;
        }
    }
    ground->lowest = lowest;
    ground->highest = highest;
    derive_holes(ground, terrain);
    for (int axis = 0; axis < 2; axis++) derive_levels(ground, terrain->tile_shift, axis);
}

// From the patch's own samples and heights to world space.
static hd_box in_world(const hd_ground *ground, const hd_terrain_grid *terrain, hd_box box) {
    for (int axis = 0; axis < 2; axis++) {
        double first = (axis ? ground->row : ground->column) << terrain->tile_shift;
        box.min[axis] = terrain->origin[axis] + (first + box.min[axis]) * terrain->cell[axis];
        box.max[axis] = terrain->origin[axis] + (first + box.max[axis]) * terrain->cell[axis];
    }
    box.min[2] += terrain->origin[2];
    box.max[2] += terrain->origin[2];
    return box;
}

hd_box hd_ground_bounds(const hd_ground *ground, const hd_terrain_grid *terrain) {
    hd_box box = {{0, 0, ground->lowest}, {ground->cells[0], ground->cells[1], ground->highest}};
    if (ground->lowest > ground->highest) box.min[2] = box.max[2] = 0;
    return in_world(ground, terrain, box);
}

// The box round the solid cells of one part, in samples and heights.
static hd_box part_bounds(const hd_ground *ground, const hd_terrain_grid *terrain, uint32_t part) {
    uint32_t side = (1U << terrain->tile_shift) / PARTS_ACROSS;
    uint32_t left = part % PARTS_ACROSS * side;
    uint32_t first_row = part / PARTS_ACROSS * side;
    hd_box box = hd_no_box();
    for (uint32_t y = first_row; y < first_row + side && y < ground->cells[1]; y++) {
        const float *near = hd_ground_row(ground, terrain, y);
        const float *far = hd_ground_row(ground, terrain, y + 1);
        for (uint32_t x = left; x < left + side && x < ground->cells[0]; x++) {
            if ((ground->open[1][y] >> x) & 1) continue;
            double low = hd_min(hd_min(near[x], near[x + 1]), hd_min(far[x], far[x + 1]));
            double high = hd_max(hd_max(near[x], near[x + 1]), hd_max(far[x], far[x + 1]));
            hd_box_join(&box, &(hd_box){{x, y, low}, {x + 1, y + 1, high}});
        }
    }
    return box;
}

void hd_ground_box_parts(hd_ground *ground, const hd_terrain_grid *terrain,
                         const double origin[3]) {
    hd_box whole = hd_ground_bounds(ground, terrain);
    whole = hd_box_from(&whole, origin);
    ground->grid = hd_grid_around(whole.min, whole.max);
    memset(ground->packets, 0, sizeof ground->packets);
    uint32_t count = 0;
    for (uint32_t part = 0; part < PARTS_ACROSS * PARTS_ACROSS; part++) {
        hd_box box = part_bounds(ground, terrain, part);
        if (box.min[0] > box.max[0]) continue;
        box = in_world(ground, terrain, box);
        box = hd_box_from(&box, origin);
        hd_packet *packet = &ground->packets[count / HD_WIDTH];
        packet->first = count++ / HD_WIDTH * HD_WIDTH;
        hd_boxes_set(&packet->boxes, packet->count++,
                     hd_grid_enclose(&ground->grid, box.min, box.max));
    }
    ground->packet_count = (count + HD_WIDTH - 1) / HD_WIDTH;
}
