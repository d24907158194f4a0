// The pyramid's memory, reading samples across tiles, and keeping it up to date.
#include "base/memory.h"
#include "base/parallel.h"
#include "world/terrain/terrain.h"

enum {
    BLOCK_LEVEL = 3,
    LINE_LEVEL = 2, // one more for 16-bit samples, whose users count bytes
    // A terrain with more than this many places for each tile that the world has room for starts
    // its pyramid a level higher, and another for each four times as many.
    PLACES_FOR_A_TILE = 4,
    ROWS_IN_A_TASK = 32,
    MOST_CELLS_COPIED = 1 << 20, // into `columns`, at 4 bytes each
};

// With null `bytes` it only counts.
typedef struct carver {
    char *bytes;
    uint64_t used;
} carver;

static void *carve(carver *from, uint64_t count, size_t size) {
    void *array = from->bytes ? from->bytes + from->used : NULL;
    uint64_t bytes = (count + HD_PYRAMID_PADDING) * size;
    from->used += (bytes + HD_CACHE_LINE - 1) / HD_CACHE_LINE * HD_CACHE_LINE;
    return array;
}

static float *carve_floats(carver *from, uint64_t count, float value) {
    float *array = carve(from, count, sizeof(float));
    for (size_t i = 0; array && i < count; i++) array[i] = value;
    return array;
}

static void lay_out_level(hd_pyramid *pyramid, const hd_terrain_grid *grid, int axis,
                          uint32_t level, carver *from) {
    uint32_t along = grid->cells[axis], across = grid->cells[1 - axis];
    if (level >= pyramid->first_block_level) {
        hd_blocks *blocks = &pyramid->blocks[axis][level];
        blocks->along = ((along - 1) >> level) + 1;
        blocks->across = ((across - 1) >> level) + 1;
        uint64_t count = (uint64_t)blocks->along * blocks->across;
        blocks->low = carve_floats(from, count, HD_NO_HEIGHT);
        blocks->high = carve_floats(from, count, -HD_NO_HEIGHT);
        for (int i = 0; i < HD_CRESTS; i++) blocks->crest[i] = carve(from, count, sizeof(uint16_t));
        blocks->flags = carve(from, count, 1);
    }
    for (int bound = 0; bound < 2; bound++) {
        if (level < pyramid->first_line_level[bound]) continue;
        hd_lines *lines = &pyramid->lines[bound][axis][level];
        lines->count = (along >> level) + 1;
        lines->samples = (across >> level) + 1;
        lines->heights = carve_floats(from, (uint64_t)lines->count * lines->samples, NAN);
    }
}

static void lay_out(hd_pyramid *pyramid, const hd_terrain_grid *grid, carver *from) {
    pyramid->grounds = carve(from, hd_patch_count(grid), sizeof(hd_ground *));
    pyramid->solid_tiles = carve(from, hd_words_for(hd_patch_count(grid)), sizeof(uint64_t));
    if ((uint64_t)grid->cells[0] * grid->cells[1] <= MOST_CELLS_COPIED &&
        pyramid->first_line_level[HD_LOWER_BOUND] == LINE_LEVEL && grid->height_scale == 0) {
        hd_lines *columns = &pyramid->columns;
        *columns = (hd_lines){.count = grid->cells[0] + 1, .samples = grid->cells[1] + 1};
        columns->heights = carve_floats(from, (uint64_t)columns->count * columns->samples, NAN);
    }
    for (int axis = 0; axis < 2; axis++) {
        pyramid->attached[axis] = carve(from, grid->tiles[axis], sizeof(uint32_t));
        for (uint32_t level = 0; level <= pyramid->top_level; level++)
            lay_out_level(pyramid, grid, axis, level, from);
    }
}

static void choose_levels(hd_pyramid *pyramid, const hd_terrain_grid *grid, uint32_t tile_room) {
    uint32_t sparseness = 0, shift = grid->tile_shift;
    while (sparseness < shift &&
           hd_patch_count(grid) >> (2 * sparseness) > (uint64_t)PLACES_FOR_A_TILE * tile_room)
        sparseness++;
    // Even the smallest tile has four blocks each way, so that a corner of it can be seen alone.
    pyramid->first_block_level = hd_minu(hd_minu(BLOCK_LEVEL, shift - 2) + sparseness, shift);
    uint32_t line_level = hd_minu(LINE_LEVEL + sparseness + (grid->height_scale != 0), shift);
    pyramid->first_line_level[HD_LOWER_BOUND] = line_level;
    pyramid->first_line_level[HD_UPPER_BOUND] = line_level + 1; // few frames need these
    pyramid->top_level = shift;
    while (hd_maxu(grid->cells[0], grid->cells[1]) > 1U << pyramid->top_level) pyramid->top_level++;
}

hd_status hd_terrain_reserve(hd_world *world) {
    const hd_terrain_grid *grid = &world->terrain;
    hd_pyramid *pyramid = &world->pyramid;
    if (hd_patch_count(grid) == 0) return HD_OK;
    choose_levels(pyramid, grid, world->capacity.tiles);
    carver counter = {0};
    lay_out(pyramid, grid, &counter);
    if (counter.used != (size_t)counter.used) return HD_ERROR_MEMORY;
    pyramid->memory = hd_allocate_zeroed(&world->allocator, 1, (size_t)counter.used);
    if (!pyramid->memory) return HD_ERROR_MEMORY;
    lay_out(pyramid, grid, &(carver){.bytes = pyramid->memory});
    return HD_OK;
}

void hd_terrain_release(hd_world *world) {
    hd_release(&world->allocator, world->pyramid.memory);
    world->pyramid.memory = NULL;
}

size_t hd_terrain_bytes(const hd_world *world) {
    return hd_block_size(world->pyramid.memory);
}

// The tile at a place across `axis` that holds a line, and its place along `axis`. A line on a seam
// lies in two.
static inline const hd_ground *ground_on_line(const hd_pyramid *pyramid,
                                              const hd_terrain_grid *grid, int axis, uint32_t line,
                                              uint32_t across, uint32_t *along) {
    // One before the first wraps round, and is off the terrain.
    for (*along = line >> grid->tile_shift;; --*along) {
        const hd_ground *ground =
            hd_ground_at(pyramid, grid, axis ? across : *along, axis ? *along : across);
        if (ground || line != *along << grid->tile_shift) return ground;
    }
}

void hd_read_line(const hd_pyramid *pyramid, const hd_terrain_grid *grid, int axis, uint32_t line,
                  uint32_t first, uint32_t step, uint32_t count, float *heights) {
    const uint32_t shift = grid->tile_shift, step_shift = hd_lowest_bit(step);
    uint32_t done = 0, at = first, last = grid->cells[1 - axis];
    while (done < count && at <= last && line <= grid->cells[axis]) {
        uint32_t tile = at >> shift, row, run = 1;
        const hd_ground *ground = ground_on_line(pyramid, grid, axis, line, tile, &row);
        if (ground || at != tile << shift) {
            uint32_t tile_last = hd_minu(((tile + 1) << shift) - 1, last);
            run = hd_minu(((tile_last - at) >> step_shift) + 1, count - done);
        } else {
            ground = ground_on_line(pyramid, grid, axis, line, --tile, &row);
        }
        if (ground) {
            // Not read from the patch, which would be one more wait for memory.
            uint32_t x = axis ? at - (tile << shift) : line - (row << shift);
            uint32_t y = axis ? line - (row << shift) : at - (tile << shift);
            hd_ground_read(ground, grid, x, y, 1 - axis, step, run, heights + done);
        } else {
            for (uint32_t i = 0; i < run; i++) heights[done + i] = NAN;
        }
        done += run;
        at += run * step;
    }
    for (; done < count; done++) heights[done] = NAN;
}

bool hd_cell_corners(const hd_pyramid *pyramid, const hd_terrain_grid *grid, uint32_t x, uint32_t y,
                     double heights[2][2]) {
    uint32_t shift = grid->tile_shift, mask = (1U << shift) - 1;
    const hd_ground *ground = hd_ground_at(pyramid, grid, x >> shift, y >> shift);
    if (ground) return hd_ground_corners(ground, grid, x & mask, y & mask, heights);
    for (uint32_t i = 0; i < 2; i++) {
        float pair[2];
        hd_read_line(pyramid, grid, 1, y + i, x, 1, 2, pair);
        heights[i][0] = pair[0];
        heights[i][1] = pair[1];
    }
    return false;
}

static void note_solid_tiles(hd_pyramid *pyramid, const hd_terrain_grid *grid, hd_grid_rect tiles) {
    for (uint32_t y = tiles.first[1]; y <= hd_minu(tiles.last[1], grid->tiles[1] - 1); y++) {
        for (uint32_t x = tiles.first[0]; x <= hd_minu(tiles.last[0], grid->tiles[0] - 1); x++) {
            hd_set_bit(pyramid->solid_tiles, y * grid->tiles[0] + x,
                       hd_block_flags(pyramid, grid->tile_shift, x, y) & HD_BLOCK_SOLID);
        }
    }
}

static void copy_columns(hd_pyramid *pyramid, const hd_terrain_grid *grid, hd_grid_rect samples) {
    const hd_lines *columns = &pyramid->columns;
    if (!columns->heights) return;
    uint32_t first = samples.first[1], end = hd_minu(samples.last[1] + 1, columns->samples);
    for (uint32_t x = samples.first[0]; x <= samples.last[0] && x < columns->count && first < end;
         x++)
        hd_read_line(pyramid, grid, 0, x, first, 1, end - first,
                     columns->heights + (size_t)x * columns->samples + first);
}

void hd_terrain_samples_changed(hd_world *world, hd_grid_rect samples) {
    hd_pyramid *pyramid = &world->pyramid;
    const hd_terrain_grid *grid = &world->terrain;
    copy_columns(pyramid, grid, samples);
    for (uint32_t level = 0; level <= pyramid->top_level; level++) {
        hd_grid_rect blocks, ends;
        for (int axis = 0; axis < 2; axis++) {
            // The block before shares a sample that lies on an edge.
            blocks.first[axis] = (hd_maxu(samples.first[axis], 1) - 1) >> level;
            blocks.last[axis] = samples.last[axis] >> level;
            // An end looks one piece either way, at ends that do too: under two pieces in all.
            ends.first[axis] = hd_maxu(samples.first[axis] >> level, 1) - 1;
            ends.last[axis] = blocks.last[axis] + 2;
        }
        hd_derive_blocks(pyramid, grid, level, blocks);
        hd_derive_lines(pyramid, grid, level, ends);
        if (level == grid->tile_shift) note_solid_tiles(pyramid, grid, blocks);
    }
}

// Returns whether a tile lies there.
static bool take_patch(hd_world *world, uint32_t column, uint32_t row) {
    hd_pyramid *pyramid = &world->pyramid;
    const hd_tile *tile = hd_patch_at(world, column, row);
    const hd_ground **ground = &pyramid->grounds[row * world->terrain.tiles[0] + column];
    uint32_t change = (uint32_t)(tile != NULL) - (*ground != NULL);
    pyramid->attached[0][column] += change;
    pyramid->attached[1][row] += change;
    *ground = tile ? tile->ground : NULL;
    return tile != NULL;
}

void hd_terrain_patch_changed(hd_world *world, uint32_t column, uint32_t row) {
    take_patch(world, column, row);
    hd_terrain_samples_changed(world, hd_patch_rect(&world->terrain, column, row));
}

typedef struct level_job {
    hd_world *world;
    uint32_t level;
} level_job;

static void derive_rows(void *data, uint32_t task) {
    const level_job *job = data;
    hd_grid_rect places = {{0, task * ROWS_IN_A_TASK},
                           {HD_MAX_TERRAIN_SIDE, (task + 1) * ROWS_IN_A_TASK - 1}};
    hd_derive_blocks(&job->world->pyramid, &job->world->terrain, job->level, places);
    hd_derive_lines(&job->world->pyramid, &job->world->terrain, job->level, places);
}

hd_status hd_terrain_attach_initial(hd_world *world, const hd_jobs *jobs) {
    const hd_terrain_grid *grid = &world->terrain;
    const uint32_t places = hd_patch_count(grid), columns = grid->tiles[0];
    if (places == 0) return HD_OK;
    uint32_t attached = 0;
    for (uint32_t i = 0; i < places; i++) attached += take_patch(world, i % columns, i / columns);
    if (attached < places / 16) {
        for (uint32_t i = 0; i < places; i++) {
            if (world->patches[i]) hd_terrain_patch_changed(world, i % columns, i / columns);
        }
        return HD_OK;
    }
    copy_columns(&world->pyramid, grid, (hd_grid_rect){.last = {grid->cells[0], grid->cells[1]}});
    for (level_job job = {world, 1}; job.level <= world->pyramid.top_level; job.level++)
        hd_parallel_for(jobs, derive_rows, &job,
                        (grid->cells[1] >> job.level) / ROWS_IN_A_TASK + 1);
    note_solid_tiles(&world->pyramid, grid, (hd_grid_rect){.last = {columns, grid->tiles[1]}});
    return HD_OK;
}

hd_box hd_terrain_bounds(const hd_world *world) {
    const hd_terrain_grid *grid = &world->terrain;
    const hd_pyramid *pyramid = &world->pyramid;
    hd_box box = {{0}, {0}};
    for (int axis = 0; axis < 2; axis++) {
        uint32_t first = 0, end = grid->tiles[axis];
        while (first < end && !pyramid->attached[axis][first]) first++;
        if (first == end) return hd_no_box();
        while (!pyramid->attached[axis][end - 1]) end--;
        box.min[axis] = first << grid->tile_shift;
        box.max[axis] = hd_minu(end << grid->tile_shift, grid->cells[axis]);
    }
    const hd_blocks *top = &pyramid->blocks[0][pyramid->top_level];
    if (top->flags[0]) {
        box.min[2] = top->low[0];
        box.max[2] = top->high[0];
    }
    return hd_grid_box_in_world(grid, box);
}
