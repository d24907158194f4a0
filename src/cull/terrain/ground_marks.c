#include "cull/terrain/ground_marks.h"

#include "base/memory.h"

bool hd_ground_marks_create(const hd_world *world, hd_ground_marks *marks) {
    uint32_t count = hd_patch_count(&world->terrain);
    *marks = (hd_ground_marks){
        .whole = HD_NEW_ZEROED(&world->allocator, uint64_t, hd_words_for(count)),
        .partly = HD_NEW_ZEROED(&world->allocator, uint64_t, hd_words_for(count)),
        .parts = HD_NEW_ZEROED(&world->allocator, uint16_t, count),
        .first_word = UINT32_MAX,
    };
    return marks->whole && marks->partly && marks->parts;
}

void hd_ground_marks_destroy(const hd_world *world, hd_ground_marks *marks) {
    hd_release(&world->allocator, marks->whole);
    hd_release(&world->allocator, marks->partly);
    hd_release(&world->allocator, marks->parts);
    *marks = (hd_ground_marks){0};
}

static void note_words(hd_ground_marks *marks, uint32_t first, uint32_t end) {
    marks->first_word = hd_minu(marks->first_word, first);
    marks->end_word = hd_maxu(marks->end_word, end);
}

void hd_ground_marks_hand_over(hd_ground_marks *from, hd_ground_marks *to) {
    for (uint32_t word = from->first_word; word < from->end_word; word++) {
        to->whole[word] |= from->whole[word];
        to->partly[word] |= from->partly[word];
        for (uint64_t bits = from->partly[word]; bits; bits &= bits - 1) {
            uint32_t tile = word * 64 + hd_lowest_bit(bits);
            to->parts[tile] |= from->parts[tile];
        }
    }
    note_words(to, from->first_word, from->end_word);
    hd_ground_marks_clear(from);
}

void hd_ground_marks_clear(hd_ground_marks *marks) {
    for (uint32_t word = marks->first_word; word < marks->end_word; word++) {
        for (uint64_t bits = marks->partly[word]; bits; bits &= bits - 1)
            marks->parts[word * 64 + hd_lowest_bit(bits)] = 0;
        marks->whole[word] = marks->partly[word] = 0;
    }
    marks->first_word = UINT32_MAX;
    marks->end_word = 0;
}

// The tile that holds a block which is smaller than a tile.
static inline uint32_t tile_of(const hd_terrain_grid *grid, uint32_t level, uint32_t x,
                               uint32_t y) {
    uint32_t shift = grid->tile_shift - level;
    return (y >> shift) * grid->tiles[0] + (x >> shift);
}

// And the parts of that tile which it covers.
static inline uint32_t parts_of(const hd_terrain_grid *grid, uint32_t level, uint32_t x,
                                uint32_t y) {
    uint32_t shift = grid->tile_shift - HD_PART_SHIFT;
    uint32_t first = 4 * ((y << level >> shift) % 4) + (x << level >> shift) % 4;
    return (level > shift ? 0x33U : 1U) << first;
}

// The tiles in a block that is at least as large as one.
static inline hd_grid_rect tiles_of(const hd_terrain_grid *grid, uint32_t level, uint32_t x,
                                    uint32_t y) {
    uint32_t shift = level - grid->tile_shift;
    return (hd_grid_rect){{x << shift, y << shift},
                          {hd_minu((x + 1) << shift, grid->tiles[0]) - 1,
                           hd_minu((y + 1) << shift, grid->tiles[1]) - 1}};
}

// The bits of one word that lie from `at` to `last`.
static inline uint64_t run_in_word(uint32_t at, uint32_t last) {
    return UINT64_MAX >> (63 - hd_minu(last - at, 63)) << at % 64;
}

static void mark_tiles(const hd_terrain_grid *grid, hd_ground_marks *marks, hd_grid_rect tiles) {
    uint32_t columns = grid->tiles[0];
    for (uint32_t y = tiles.first[1]; y <= tiles.last[1]; y++) {
        uint32_t last = y * columns + tiles.last[0];
        for (uint32_t at = y * columns + tiles.first[0]; at <= last; at = (at | 63) + 1)
            marks->whole[at / 64] |= run_in_word(at, last);
    }
    note_words(marks, (tiles.first[1] * columns + tiles.first[0]) / 64,
               (tiles.last[1] * columns + tiles.last[0]) / 64 + 1);
}

void hd_mark_blocks(const hd_terrain_grid *grid, hd_ground_marks *marks, uint32_t level, int axis,
                    uint32_t along, uint32_t across, uint32_t bits) {
    if (!bits) return;
    if (level >= grid->tile_shift) {
        for (; bits; bits &= bits - 1) {
            uint32_t place = across + hd_lowest_bit(bits);
            mark_tiles(grid, marks,
                       tiles_of(grid, level, axis ? place : along, axis ? along : place));
        }
        return;
    }
    // Each block's tile and parts are those of the row's first, moved across.
    const uint32_t x = axis ? 0 : along, y = axis ? along : 0;
    const uint32_t first_tile = tile_of(grid, level, x, y),
                   first_parts = parts_of(grid, level, x, y);
    const uint32_t tile_step = axis ? 1 : grid->tiles[0], part_step = axis ? 1 : 4;
    const uint32_t shift = grid->tile_shift - HD_PART_SHIFT;
    uint32_t tile =
        first_tile + ((across + hd_lowest_bit(bits)) << level >> grid->tile_shift) * tile_step;
    const uint32_t first_word = tile / 64;
    for (; bits; bits &= bits - 1) {
        uint32_t part = (across + hd_lowest_bit(bits)) << level >> shift;
        tile = first_tile + part / 4 * tile_step;
        marks->parts[tile] |= (uint16_t)(first_parts << part % 4 * part_step);
        marks->partly[tile / 64] |= (uint64_t)1 << tile % 64;
    }
    note_words(marks, first_word, tile / 64 + 1);
}

bool hd_block_is_marked(const hd_terrain_grid *grid, const hd_ground_marks *marks, uint32_t level,
                        uint32_t x, uint32_t y) {
    if (level < grid->tile_shift) {
        uint32_t tile = tile_of(grid, level, x, y);
        return hd_bit(marks->whole, tile) || (marks->parts[tile] & parts_of(grid, level, x, y));
    }
    hd_grid_rect tiles = tiles_of(grid, level, x, y);
    for (uint32_t row = tiles.first[1]; row <= tiles.last[1]; row++) {
        uint32_t start = row * grid->tiles[0], last = start + tiles.last[0];
        for (uint32_t at = start + tiles.first[0]; at <= last; at = (at | 63) + 1) {
            if ((marks->whole[at / 64] | marks->partly[at / 64]) & run_in_word(at, last))
                return true;
        }
    }
    return false;
}

static uint64_t listed_tiles(const hd_world *world, const hd_ground_marks *marks, uint32_t word) {
    return (marks->whole[word] | marks->partly[word]) & world->pyramid.solid_tiles[word];
}

uint32_t hd_list_ground(const hd_world *world, const hd_ground_marks *marks, uint32_t *tiles) {
    uint32_t count = 0;
    for (uint32_t word = marks->first_word; word < marks->end_word; word++) {
        for (uint64_t bits = listed_tiles(world, marks, word); bits; bits &= bits - 1)
            tiles[count++] = word * 64 + hd_lowest_bit(bits);
    }
    return count;
}

void hd_visit_marked_ground(const hd_world *world, const hd_ground_marks *marks,
                            void (*visit)(void *context, const hd_box *bounds), void *context) {
    const hd_terrain_grid *grid = &world->terrain;
    for (uint32_t word = marks->first_word; word < marks->end_word; word++) {
        for (uint64_t bits = listed_tiles(world, marks, word); bits; bits &= bits - 1) {
            uint32_t tile = word * 64 + hd_lowest_bit(bits);
            hd_box bounds = hd_block_bounds(&world->pyramid, grid, grid->tile_shift,
                                            tile % grid->tiles[0], tile / grid->tiles[0]);
            visit(context, &bounds);
        }
    }
}
