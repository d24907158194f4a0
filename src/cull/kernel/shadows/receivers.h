// Drawing what the camera sees into a cascade's map of receivers.
#ifndef HD_CULL_KERNEL_SHADOWS_RECEIVERS_H
#define HD_CULL_KERNEL_SHADOWS_RECEIVERS_H

#include "cull/kernel/shadows/ground_blocks.h"
#include "cull/shadows/ground_fit.h"

typedef struct mapping {
    const hd_world *world;
    const hd_slice *slice;
    const hd_worker *seen;
    hd_receiver_map *map;
    float drawn[2][2][LANES]; // the least and the greatest, by axis, of all that is drawn

    const hd_object_tree *objects; // the tree being mapped
    const uint64_t *marks;
    slice_grid grid;
} mapping;

LANES_INLINE uint32_t lanes_in_slice(const mapping *job, const slice_boxes *boxes) {
    return overlap_with(&job->slice->within, boxes, splat(0)).partly;
}

LANES_INLINE void draw_receivers(mapping *job, const slice_boxes *boxes, uint32_t wanted) {
    if (!wanted) return;
    hd_receiver_map *map = job->map;
    footprints prints = footprints_of(job->slice, boxes);
    uint32_t first[2][LANES], last[2][LANES];
    float depths[LANES];
    mask drawn = lanes_with_bits(wanted);
    for (int axis = 0; axis < 2; axis++) {
        store_int(first[axis], map_cells_at(map, axis, prints.low[axis]));
        store_int(last[axis], map_cells_at(map, axis, prints.high[axis]));
        lanes low = load(job->drawn[0][axis]), high = load(job->drawn[1][axis]);
        store(job->drawn[0][axis], choose(drawn, least(low, prints.low[axis]), low));
        store(job->drawn[1][axis], choose(drawn, greatest(high, prints.high[axis]), high));
    }
    store(depths, prints.low[HD_SUNWARD]);
    for (; wanted; wanted &= wanted - 1) {
        uint32_t lane = hd_lowest_bit(wanted);
        // Whole vectors of the row, so that each load finds what the last box stored in one piece.
        for (uint32_t x = first[0][lane] / LANES * LANES; x <= last[0][lane]; x += LANES) {
            lanes cells = add(splat((float)x), lane_numbers());
            mask covered = both(at_most(splat((float)first[0][lane]), cells),
                                at_most(cells, splat((float)last[0][lane])));
            lanes depth = choose(covered, splat(depths[lane]), splat(HD_UNBOUNDED));
            for (uint32_t y = first[1][lane]; y <= last[1][lane]; y++) {
                store(&map->deepest[y][x], least(load(&map->deepest[y][x]), depth));
            }
        }
    }
}

static void map_packet(mapping *job, const hd_packet *packet) {
    slice_boxes boxes = load_grid_boxes(&job->grid, &packet->boxes);
    draw_receivers(job, &boxes, hd_packet_bits(job->marks, packet) & lanes_in_slice(job, &boxes));
}

// Those of a node's children that are piles: many objects, in a box that is hardly larger than one
// of them. Each object would cover much the same cells.
static uint32_t piled_children(const mapping *job, const hd_node *node, uint32_t wanted) {
    // Fewer draw more of ordinary scenes as one box, which keeps more casters.
    const uint32_t least_pile = 128;
    uint32_t piled = 0;
    for (; wanted && !(node->first_child & HD_LEAF); wanted &= wanted - 1) {
        uint32_t lane = hd_lowest_bit(wanted);
        if (node->edge[lane + 1] - node->edge[lane] < least_pile) continue;
        hd_box box = hd_lane_bounds(job->objects, &node->boxes, lane);
        float largest = job->objects->tree.nodes[node->first_child + lane].greatest_diagonal;
        piled |= (uint32_t)(hd_box_diagonal(&box) <= largest * 1.125F + job->map->grain) << lane;
    }
    return piled;
}

static void map_node(mapping *job, const hd_node *node) {
    const hd_wide_tree *tree = &job->objects->tree;
    slice_boxes boxes = load_grid_boxes(&job->grid, &node->boxes);
    uint32_t seen = lanes_in_slice(job, &boxes) & first_lanes(node->count);
    for (uint32_t rest = seen; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest);
        seen ^= (uint32_t)!hd_any_bit_in_run(job->marks, node->edge[lane], node->edge[lane + 1])
                << lane;
    }
    uint32_t small = finer_than_grain(job->map, &boxes, node->greatest_diagonal);
    small |= piled_children(job, node, seen & ~small);
    draw_receivers(job, &boxes, seen & small);
    for (uint32_t rest = seen & ~small; rest; rest &= rest - 1) {
        uint32_t child = node->first_child + hd_lowest_bit(rest);
        if (child & HD_LEAF) {
            map_packet(job, &tree->packets[child & ~HD_LEAF]);
        } else {
            map_node(job, &tree->nodes[child]);
        }
    }
}

static void map_trees(mapping *job) {
    const hd_object_marks *seen = &job->seen->objects;
    for (uint32_t first = 0; first < seen->tree_count; first += LANES) {
        const hd_object_tree *const *trees = seen->trees + first;
        box_gathering bounds = {0};
        while (bounds.count < hd_minu(seen->tree_count - first, LANES)) {
            gather_box(&bounds, job->slice, &trees[bounds.count]->bounds);
        }
        slice_boxes boxes = load_gathered(&bounds, job->slice, false);
        uint32_t inside = lanes_in_slice(job, &boxes) & first_lanes(bounds.count);
        for (; inside; inside &= inside - 1) {
            job->objects = trees[hd_lowest_bit(inside)];
            job->marks = hd_marks_of(seen, job->objects);
            job->grid = slice_grid_of(job->slice, job->objects);
            map_node(job, job->objects->tree.nodes);
        }
    }
}

static void map_movers(mapping *job) {
    const hd_movers *movers = &job->world->movers;
    for (uint32_t word = 0; word < hd_words_for(movers->count); word++) {
        for (uint64_t bits = job->seen->mover_marks[word]; bits;) {
            box_gathering bounds = {0};
            for (; bits && bounds.count < LANES; bits &= bits - 1) {
                gather_box(&bounds, job->slice,
                           &movers->items[word * 64 + hd_lowest_bit(bits)].bounds);
            }
            slice_boxes boxes = load_gathered(&bounds, job->slice, false);
            draw_receivers(job, &boxes, lanes_in_slice(job, &boxes) & first_lanes(bounds.count));
        }
    }
}

// Draws the pieces of ground in the slice that are small enough, and returns a bit for each of the
// rest. `width` is theirs, without the slack of their boxes.
static uint32_t draw_ground(mapping *job, const box_gathering *pieces, double width) {
    slice_boxes boxes = load_gathered(pieces, job->slice, true);
    uint32_t inside = lanes_in_slice(job, &boxes) & first_lanes(pieces->count);
    if (width > job->map->grain) return inside;
    draw_receivers(job, &boxes, inside);
    return 0;
}

// For a piece of one tile, finer than the pyramid's blocks.
static void map_ground_piece(mapping *job, const hd_ground *ground, const hd_box *piece) {
    hd_box quarters[4];
    box_gathering solid = {0};
    for (int i = 0; i < 4; i++) {
        hd_box *quarter = &quarters[solid.count];
        *quarter = *piece;
        (i & 1 ? quarter->min : quarter->max)[0] = hd_box_middle(piece, 0);
        (i & 2 ? quarter->min : quarter->max)[1] = hd_box_middle(piece, 1);
        if (hd_fit_to_ground(ground, &job->world->terrain, quarter))
            gather_ground(&solid, job->world, job->slice, *quarter);
    }
    double width = hd_max(hd_box_side(piece, 0), hd_box_side(piece, 1)) / 2;
    for (uint32_t large = draw_ground(job, &solid, width); large; large &= large - 1) {
        map_ground_piece(job, ground, &quarters[hd_lowest_bit(large)]);
    }
}

// Takes one or two blocks of the same level apart.
static void map_blocks(mapping *job, const block_place *blocks, uint32_t count) {
    const hd_pyramid *pyramid = &job->world->pyramid;
    const hd_terrain_grid *grid = &job->world->terrain;
    block_group quarters = {0};
    for (uint32_t i = 0; i < count; i++) {
        gather_quarters(job->world, job->slice, &job->seen->ground, blocks[i], &quarters);
    }
    uint32_t level = blocks->level - 1, large_count = 0;
    double width = hd_max(grid->cell[0], grid->cell[1]) * (1U << level);
    block_place *large = quarters.places;
    for (uint32_t rest = draw_ground(job, &quarters.boxes, width); rest; rest &= rest - 1) {
        large[large_count++] = quarters.places[hd_lowest_bit(rest)];
    }
    for (uint32_t i = 0; level > pyramid->first_block_level && i < large_count; i += 2) {
        map_blocks(job, large + i, hd_minu(large_count - i, 2));
    }
    for (uint32_t i = 0; level == pyramid->first_block_level && i < large_count; i++) {
        uint32_t shift = grid->tile_shift - level;
        hd_box bounds = hd_block_bounds(pyramid, grid, level, large[i].x, large[i].y);
        map_ground_piece(job, hd_ground_at(pyramid, grid, large[i].x >> shift, large[i].y >> shift),
                         &bounds);
    }
}

static void map_receivers(const hd_world *world, const hd_worker *seen, const hd_slice *slice,
                          hd_receiver_map *map) {
    // How many grains span a slice. More follow the ground and the trees more closely, and the work
    // grows as their square.
    const float grains_across = 32;
    for (int y = 0; y < HD_RECEIVER_CELLS; y++) {
        for (int x = 0; x < HD_RECEIVER_ROW; x += LANES)
            store(&map->deepest[y][x], splat(HD_UNBOUNDED));
    }
    // No finer than a millimetre, which doubles can still halve anywhere in a world.
    map->grain = hd_maxf(slice->diameter / grains_across, 1e-3F);
    mapping job = {.world = world, .slice = slice, .seen = seen, .map = map};
    for (int axis = 0; axis < 2; axis++) {
        store(job.drawn[0][axis], splat(map->drawn_low[axis] = HD_UNBOUNDED));
        store(job.drawn[1][axis], splat(map->drawn_high[axis] = -HD_UNBOUNDED));
        map->low[axis] = slice->low[axis];
        map->cells_per_metre[axis] =
            HD_RECEIVER_CELLS / hd_maxf(slice->high[axis] - slice->low[axis], map->grain);
    }

    map_trees(&job);
    map_movers(&job);
    if (hd_patch_count(&world->terrain))
        map_blocks(&job, (block_place[]){above_all_blocks(world)}, 1);
    for (int i = 0; i < 2 * LANES; i++) {
        int axis = i / LANES;
        map->drawn_low[axis] = hd_minf(map->drawn_low[axis], job.drawn[0][axis][i % LANES]);
        map->drawn_high[axis] = hd_maxf(map->drawn_high[axis], job.drawn[1][axis][i % LANES]);
    }
}

#endif
