// Entering the tree of tiles, and each tile that shows.
#ifndef HD_CULL_KERNEL_TILES_H
#define HD_CULL_KERNEL_TILES_H

#include "cull/kernel/boxes.h"
#include "cull/kernel/casting.h"
#include "cull/kernel/queue.h"
#include "cull/kernel/terrain.h"

// The frustum's planes that a tree's whole box is not inside. Its nodes inherit the rest.
static uint32_t planes_crossed(const walk *w, const hd_placement *placement) {
    uint32_t crossed = 0;
    for (uint32_t i = 0; i < w->plane_count; i++) {
        float farthest = w->planes[i][3];
        for (int axis = 0; axis < 3; axis++) {
            float across = HD_GRID_STEPS * placement->step[axis], weight = w->planes[i][axis];
            float low = weight * (placement->low[axis] + (across < 0 ? across : 0));
            float high = weight * (placement->high[axis] + (across > 0 ? across : 0));
            farthest += low > high ? low : high;
        }
        crossed |= (uint32_t)(farthest > 0) << i;
    }
    return crossed;
}

// `has_terrain` adds the height by which the renderer's terrain may stray.
static void place_tree(const walk *w, const double origin[3], const hd_grid *grid, bool has_terrain,
                       hd_placement *placement) {
    const hd_frustum *frustum = &w->frame->frustum;
    double start[3], reach = 1;
    for (int i = 0; i < 3; i++) {
        start[i] = origin[i] - frustum->eye[i] + grid->low[i];
        reach += hd_max(-start[i], start[i] + (double)HD_GRID_STEPS * grid->step[i]);
    }
    // An orthographic bearing is a difference of lengths, as large as the view and up to 4 depths.
    double margin = BOX_MARGIN * (frustum->orthographic ? 4 * reach + frustum->near_reach : reach);
    double stray = has_terrain
                       ? w->tuning->terrain_error_metres + w->tuning->terrain_error_radians * reach
                       : 0;

    for (int i = 0; i < 3; i++) {
        int axis = w->sector.axis[i];
        double sign = i == DEPTH ? w->sector.sign : 1, grown = axis == 2 ? margin + stray : margin;
        placement->low[i] = (float)(sign * start[axis] - grown);
        placement->high[i] = (float)(sign * start[axis] + grown);
        placement->step[i] = (float)sign * grid->step[axis];
    }
    placement->planes = planes_crossed(w, placement);
}

static void enter_tile_tree(walk *w) {
    const hd_tile_tree *tree = &w->frame->world->tile_tree;
    if (tree->node_count == 0) return;
    hd_placement *placement = &w->worker->placements[TILE_TREE_PLACEMENT];
    *placement = (hd_placement){.children = {(const char *)tree->nodes}};
    place_tree(w, tree->origin, &tree->grid, false, placement);
    enqueue(w->worker, 0, TILE_TREE_PLACEMENT, 0, ALL_LANES);
}

static void enter_tile(walk *w, const hd_tile *tile, uint32_t layer) {
    hd_worker *worker = w->worker;
    const hd_tuning *tuning = w->tuning;
    hd_set_bit(worker->tile_marks, tile->index, true);
    w->counts.tiles_tested++;

    uint32_t index = placement_of(tile);
    const hd_rules *rules = &w->frame->rules;
    if (tile->tree.slot_count && !(rules->any && hd_rules_surely_omit(rules, tile))) {
        hd_placement *objects = &worker->placements[index];
        *objects = (hd_placement){
            .children = {(const char *)tile->tree.nodes, (const char *)tile->tree.packets},
            .tile = tile,
            .first_mark = tile->first_word * 64,
            .ground_climb = ground_climb_at(w, &tile->bounds),
        };
        place_tree(w, tile->origin, &tile->tree.grid, false, objects);
        place_casters(w, objects);
        // With nothing to hide it, all of a tile that is wholly in view shows.
        if (!objects->planes && !tuning->terrain && !tuning->brushes) {
            mark_run(worker->marks, objects->first_mark,
                     objects->first_mark + tile->tree.slot_count);
        } else {
            enqueue(worker, layer, index, 0, ALL_LANES);
        }
    }
}

static void follow_tile_node(walk *w, const hd_node *node, uint32_t showing,
                             int_lanes layer_lanes) {
    uint32_t layers[LANES], tile_layers[LANES], count = 0;
    const hd_tile *tiles[LANES];
    store_int(layers, layer_lanes);
    for (; showing; showing &= showing - 1) {
        uint32_t lane = hd_lowest_bit(showing), child = node->child[lane];
        if (child & HD_LEAF) {
            tiles[count] = w->frame->world->tiles[child & ~HD_LEAF];
            prefetch_bytes(tiles[count], sizeof(hd_tile));
            tile_layers[count++] = layers[lane];
        } else {
            enqueue(w->worker, layers[lane], TILE_TREE_PLACEMENT, child, ALL_LANES);
        }
    }
    // Tiles lie far apart in memory, so all are asked for before any is read.
    for (uint32_t i = 0; i < count; i++) enter_tile(w, tiles[i], tile_layers[i]);
}

#endif
