// Blocks under a heightfield. Each stands on a rectangle of cells, with the highest flat top that
// stays under all its samples, and so under either diagonal of every cell. The block that leaves
// most ground above it is halved, again and again.
#include "base/float_state.h"
#include "base/heap.h"
#include "geometry/height_field.h"
#include "solid/arguments.h"
#include "solid/fit/brush_builder.h"

enum {
    DEFAULT_BLOCKS = 4096,
    // A top is nearly always final after ten swaps, and is sound after any number.
    MOST_SWAPS = 32
};

// The terrain is held in memory whole, so this is far above real use.
#define MOST_SAMPLES 0x1p32
// How far a block stays under the ground for a world's rounding to floats, as a part of its size.
#define ROUNDING 1e-6

typedef struct block {
    uint32_t low[2], high[2]; // its first and last samples
    hd_vector top;            // the height is x * columns + y * rows + z, from `low`
    double loss;              // the height of the ground above the top, summed over the cells
    bool sound;               // it has no hole
} block;

typedef struct block_fitter {
    const hd_hill_brushes_desc *desc;
    const hd_terrain *terrain;
    double floor; // the height of every block's underside
    HD_LIST(block) blocks;
    hd_heap queue; // the blocks that can be halved, by the negative of their loss
    hd_brush_builder builder;
} block_fitter;

static double height_at(const hd_terrain *terrain, uint32_t column, uint32_t row) {
    hd_terrain_edit samples = hd_samples_of(terrain);
    return hd_sample_at(&samples, terrain->height_scale, column, row);
}

static hd_status check_terrain(const hd_terrain *terrain, hd_error *error) {
    if (!terrain->heights && !terrain->heights16)
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "terrain.heights is null");
    if (!terrain->heights && !(terrain->height_scale > 0 && isfinite(terrain->height_scale))) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "terrain.height_scale is %g; expected more than 0",
                       (double)terrain->height_scale);
    }
    if (terrain->columns < 2 || terrain->rows < 2) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT, "terrain is %u x %u; expected at least 2 x 2",
                       terrain->columns, terrain->rows);
    }
    if (terrain->columns > HD_MAX_TERRAIN_SIDE || terrain->rows > HD_MAX_TERRAIN_SIDE ||
        (double)terrain->columns * terrain->rows > MOST_SAMPLES) {
        return HD_FAIL(error, HD_ERROR_LIMIT,
                       "terrain is %u x %u; the limits are %u a side and %.0f in all",
                       terrain->columns, terrain->rows, HD_MAX_TERRAIN_SIDE, MOST_SAMPLES);
    }
    size_t size = terrain->heights ? sizeof(float) : sizeof(uint16_t);
    if (terrain->row_stride % size != 0 ||
        (terrain->row_stride != 0 && terrain->row_stride < terrain->columns * size)) {
        return HD_FAIL(error, HD_ERROR_ARGUMENT,
                       "terrain.row_stride is %zu; expected a whole number of samples, %u or more",
                       terrain->row_stride, terrain->columns);
    }
    for (int axis = 0; axis < 2; axis++) {
        double side = terrain->cell[axis] * (axis ? terrain->rows : terrain->columns);
        if (!(side > 0 && side <= HD_MAX_COORDINATE)) {
            return HD_FAIL(error, HD_ERROR_ARGUMENT,
                           "terrain.cell[%d] is %g; expected more than 0, and a side of at most %g",
                           axis, terrain->cell[axis], HD_MAX_COORDINATE);
        }
    }
    return hd_check_point(terrain->origin, "terrain.origin", error);
}

static hd_status find_floor(block_fitter *work) {
    const hd_terrain *terrain = work->terrain;
    double lowest = HD_MAX_COORDINATE;
    for (uint32_t row = 0; row < terrain->rows; row++) {
        for (uint32_t column = 0; column < terrain->columns; column++) {
            double height = height_at(terrain, column, row);
            if (fabs(height) > HD_MAX_COORDINATE) {
                return HD_FAIL(work->desc->error, HD_ERROR_ARGUMENT,
                               "terrain.heights is %g at column %u, row %u; use NaN for no height",
                               height, column, row);
            }
            if (height < lowest) lowest = height;
        }
    }
    work->floor = lowest - hd_max(terrain->cell[0], terrain->cell[1]);
    return HD_OK;
}

// Sums the height above the floor of a block's cells that are no holes. False if any is.
static bool survey(const block_fitter *work, const block *part, double *sum) {
    const hd_terrain *terrain = work->terrain;
    const hd_terrain_edit samples = hd_samples_of(terrain);
    bool sound = true;
    *sum = 0;
    for (uint32_t row = part->low[1]; row < part->high[1]; row++) {
        for (uint32_t i = part->low[0]; i < part->high[0]; i++) {
            double mean = 0;
            for (uint32_t k = 0; k < 4; k++) mean += height_at(terrain, i + k % 2, row + k / 2) / 4;
            bool hole = isnan(mean) || (terrain->holes && hd_holes_in_row(&samples, row)[i]);
            sound = sound && !hole;
            if (!hole) *sum += mean - work->floor;
        }
    }
    return sound;
}

static double height_of(hd_vector top, double column, double row) {
    return top.x * column + top.y * row + top.z;
}

static hd_vector sample_at(const block_fitter *work, const block *part, uint32_t column,
                           uint32_t row) {
    return (hd_vector){column, row,
                       height_at(work->terrain, part->low[0] + column, part->low[1] + row)};
}

// How far the top rises above the ground at worst, and the sample where it does.
static double worst_sample(const block_fitter *work, const block *part, hd_vector *worst) {
    double excess = -INFINITY;
    for (uint32_t row = 0; row <= part->high[1] - part->low[1]; row++) {
        for (uint32_t column = 0; column <= part->high[0] - part->low[0]; column++) {
            hd_vector sample = sample_at(work, part, column, row);
            double above = height_of(part->top, column, row) - sample.z;
            if (above <= excess) continue;
            excess = above;
            *worst = sample;
        }
    }
    return excess;
}

static double turn_of(hd_vector a, hd_vector b, hd_vector c) {
    return (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
}

// Puts `sample` in place of the one corner that leaves `middle` inside the triangle.
static bool swap_in(hd_vector props[3], hd_vector sample, hd_vector middle) {
    for (int i = 0; i < 3; i++) {
        hd_vector a = props[(i + 1) % 3], b = props[(i + 2) % 3];
        if (turn_of(sample, a, middle) > 0 && turn_of(b, sample, middle) > 0) {
            props[i] = sample;
            return true;
        }
    }
    return false;
}

// The simplex method: the top rests on three samples round the middle, and the sample that is
// farthest under it takes the place of one, until none is.
static void fit_top(const block_fitter *work, block *part) {
    uint32_t wide = part->high[0] - part->low[0], deep = part->high[1] - part->low[1];
    // A little off the middle, so that it lies on no line between samples.
    hd_vector middle = {wide / 2.0 + 0.0141421356, deep / 2.0 - 0.0173205081, 0}, worst = middle;
    hd_vector props[3] = {sample_at(work, part, 0, 0), sample_at(work, part, wide, 0),
                          sample_at(work, part, wide, deep)};
    for (int swaps = 0;; swaps++) {
        hd_vector normal = hd_cross(hd_sub(props[1], props[0]), hd_sub(props[2], props[0]));
        part->top =
            hd_scale((hd_vector){-normal.x, -normal.y, hd_dot(normal, props[0])}, 1 / normal.z);
        double excess = worst_sample(work, part, &worst);
        part->top.z -= excess;
        if (excess < 1e-6 || swaps == MOST_SWAPS || !swap_in(props, worst, middle)) return;
    }
}

static double cells_in(const block *part) {
    return (double)(part->high[0] - part->low[0]) * (part->high[1] - part->low[1]);
}

static void fit_block(const block_fitter *work, block *part) {
    part->sound = survey(work, part, &part->loss);
    if (!part->sound) return;
    fit_top(work, part);
    double middle = height_of(part->top, (part->high[0] - part->low[0]) / 2.0,
                              (part->high[1] - part->low[1]) / 2.0);
    part->loss -= (middle - work->floor) * cells_in(part);
}

static hd_status keep_block(block_fitter *work, uint32_t index, block part) {
    const hd_allocator *allocator = &work->desc->allocator;
    if (index == work->blocks.count) HD_TRY(HD_APPEND(allocator, work->blocks, part));
    work->blocks.items[index] = part;
    if (cells_in(&part) == 1 || part.loss < 1e-4 * cells_in(&part)) return HD_OK;
    return hd_heap_push(allocator, &work->queue, -part.loss, index);
}

// Halves a block across whichever axis loses less. A long one is halved across its length.
static hd_status halve(block_fitter *work, uint32_t index, uint32_t *sound_count) {
    block whole = work->blocks.items[index], best[2] = {whole, whole};
    uint32_t sides[2] = {whole.high[0] - whole.low[0], whole.high[1] - whole.low[1]};
    double best_loss = INFINITY;
    for (int axis = 0; axis < 2; axis++) {
        if (sides[axis] < 2 || sides[axis] * (whole.sound ? 2 : 1) < sides[1 - axis]) continue;
        block halves[2] = {whole, whole};
        halves[0].high[axis] = halves[1].low[axis] = whole.low[axis] + sides[axis] / 2;
        fit_block(work, &halves[0]);
        fit_block(work, &halves[1]);
        if (halves[0].loss + halves[1].loss >= best_loss) continue;
        best_loss = halves[0].loss + halves[1].loss;
        best[0] = halves[0];
        best[1] = halves[1];
    }
    *sound_count += (uint32_t)(best[0].sound + best[1].sound - whole.sound);
    HD_TRY(keep_block(work, index, best[0]));
    return keep_block(work, work->blocks.count, best[1]);
}

static hd_status add_block(block_fitter *work, const block *part) {
    const hd_terrain *terrain = work->terrain;
    hd_vector corners[8];
    double lowest = INFINITY;
    for (int i = 0; i < 4; i++) {
        uint32_t column = i % 2 ? part->high[0] : part->low[0],
                 row = i / 2 ? part->high[1] : part->low[1];
        double height = height_of(part->top, column - part->low[0], row - part->low[1]);
        corners[i] = corners[4 + i] =
            (hd_vector){column * terrain->cell[0], row * terrain->cell[1], height};
        lowest = hd_min(lowest, height);
    }
    double bottom = hd_min(work->floor, lowest - hd_max(terrain->cell[0], terrain->cell[1]));
    for (int i = 4; i < 8; i++) corners[i].z = bottom;
    double drop = work->desc->margin_metres + ROUNDING * hd_aabb_diagonal(hd_aabb_of(corners, 8));
    for (int i = 0; i < 8; i++) {
        hd_vector corner = {corners[i].x, corners[i].y, corners[i].z - drop};
        corners[i] = work->desc->up == HD_UP_Y ? (hd_vector){corner.x, corner.z, corner.y} : corner;
    }
    return hd_brush_builder_add(&work->desc->allocator, &work->builder, (hd_contour){corners, 8},
                                hd_vector_of(terrain->origin), 0);
}

// Piles up the largest of the sound blocks, the largest first.
static hd_status add_largest_blocks(block_fitter *work, uint32_t most, double whole_volume,
                                    hd_brush_set *set) {
    work->queue.count = 0;
    for (uint32_t i = 0; i < work->blocks.count; i++) {
        const block *part = &work->blocks.items[i];
        double volume;
        if (!survey(work, part, &volume)) continue;
        HD_TRY(hd_heap_push(&work->desc->allocator, &work->queue, part->loss - volume, i));
    }
    double volume = 0;
    while (work->queue.count > 0 && work->builder.brushes.count < most) {
        hd_heap_entry largest = hd_heap_pop(&work->queue);
        volume -= largest.key;
        HD_TRY(add_block(work, &work->blocks.items[largest.item]));
    }
    HD_TRY(hd_brush_builder_pack(&work->desc->allocator, &work->builder, set));
    if (set->count == 0) set->why_none = "every cell of the terrain is a hole";
    if (set->count > 0) set->filled = hd_max(0, hd_min(volume / whole_volume, 1));
    return HD_OK;
}

static hd_status cut_blocks(block_fitter *work, hd_brush_set *set) {
    HD_TRY(find_floor(work));
    uint32_t most = work->desc->max_brushes ? work->desc->max_brushes : DEFAULT_BLOCKS;
    block whole = {.high = {work->terrain->columns - 1, work->terrain->rows - 1}};
    double whole_volume;
    survey(work, &whole, &whole_volume);
    fit_block(work, &whole);
    HD_TRY(keep_block(work, 0, whole));
    for (uint32_t sound = whole.sound; sound < most && work->queue.count > 0;) {
        HD_TRY(halve(work, hd_heap_pop(&work->queue).item, &sound));
    }
    return add_largest_blocks(work, most, whole_volume, set);
}

static hd_status fit_terrain(const hd_hill_brushes_desc *desc, hd_brush_set *set) {
    if (set) *set = (hd_brush_set){0};
    if (!desc) return HD_ERROR_ARGUMENT;
    HD_TRY(hd_check_brush_request(desc->max_brushes, HD_MAX_HILL_BRUSHES, set, desc->error));
    HD_TRY(check_terrain(&desc->terrain, desc->error));
    HD_TRY(hd_check_length(desc->margin_metres, "margin_metres", desc->error));
    if ((unsigned)desc->up > HD_UP_Y) {
        return HD_FAIL(desc->error, HD_ERROR_ARGUMENT, "up is %d; expected an hd_up",
                       (int)desc->up);
    }
    block_fitter work = {.desc = desc, .terrain = &desc->terrain};
    hd_status status = cut_blocks(&work, set);
    hd_release(&desc->allocator, work.blocks.items);
    hd_release(&desc->allocator, work.queue.items);
    hd_brush_builder_release(&desc->allocator, &work.builder);
    return hd_name_memory_error(status, desc->error);
}

hd_status hd_brushes_from_terrain(const hd_hill_brushes_desc *desc, hd_brush_set *set) {
    hd_float_state host = hd_float_enter();
    return hd_float_leave(host, fit_terrain(desc, set));
}
