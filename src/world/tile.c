// A tile's memory, and its shares in object trees.
#include "world/tile.h"

#include "base/error.h"
#include "base/memory.h"
#include "world/world.h"

const hd_allocator *hd_allocator_for(const hd_world *world, hd_tile_origin origin) {
    return origin == HD_INITIAL_TILE ? &world->arena.allocator : &world->allocator;
}

hd_tile *hd_tile_begin(const hd_world *world, hd_tile_origin origin) {
    const hd_allocator *allocator = hd_allocator_for(world, origin);
    hd_tile *tile = HD_NEW(allocator, hd_tile, 1);
    if (tile) *tile = (hd_tile){.world = world, .allocator = allocator, .origin = origin};
    return tile;
}

void hd_tile_set_surplus(hd_tile *tile, uint32_t surplus) {
    if (surplus == tile->surplus) return;
    hd_atomic_add((uint32_t *)&tile->world->detached_surplus, surplus - tile->surplus);
    tile->surplus = surplus;
}

void hd_tile_destroy(hd_tile *tile) {
    if (!tile || tile->attached) return;
    hd_tile_set_surplus(tile, 0);
    for (uint32_t i = 0; i < tile->share_count; i++)
        hd_object_tree_let_go(tile->shares[i].objects, 1);
    hd_release(tile->allocator, tile->shares);
    hd_release(tile->allocator, tile->ground);
    hd_release(tile->allocator, tile);
}

size_t hd_tile_bytes(const hd_tile *tile) {
    return hd_block_size(tile) + hd_block_size(tile->ground) + hd_block_size(tile->shares);
}

hd_status hd_new_trees_reserve(const hd_allocator *allocator, uint32_t count, hd_new_trees *trees) {
    trees->items = HD_NEW_ZEROED(allocator, hd_object_tree *, count);
    trees->count = trees->items ? count : 0;
    return trees->items ? HD_OK : HD_ERROR_MEMORY;
}

void hd_new_trees_release(const hd_allocator *allocator, hd_new_trees *trees) {
    for (uint32_t i = 0; i < trees->count; i++) {
        if (trees->items[i] && !trees->items[i]->holder_count) {
            hd_object_tree_destroy(trees->items[i]);
        }
    }
    hd_release(allocator, trees->items);
    *trees = (hd_new_trees){0};
}

// Leaves each owner with room for its shares, and a `share_count` of zero.
static hd_status reserve_shares(const hd_new_trees *trees) {
    for (uint32_t i = 0; i < trees->count; i++) {
        const hd_object_tree *objects = trees->items[i];
        for (uint32_t k = 0; k < objects->owner_count; k++) objects->owners[k]->share_count++;
    }
    hd_status status = HD_OK;
    for (uint32_t i = 0; i < trees->count; i++) {
        const hd_object_tree *objects = trees->items[i];
        for (uint32_t k = 0; k < objects->owner_count; k++) {
            hd_tile *tile = objects->owners[k];
            if (tile->share_count == 0) continue;
            tile->shares = HD_NEW(tile->allocator, hd_share, tile->share_count);
            tile->share_capacity = tile->share_count;
            tile->share_count = 0;
            if (!tile->shares) status = HD_ERROR_MEMORY;
        }
    }
    return status;
}

hd_status hd_share_out_trees(const hd_new_trees *trees) {
    HD_TRY(reserve_shares(trees));
    for (uint32_t i = 0; i < trees->count; i++) {
        hd_object_tree *objects = trees->items[i];
        objects->holder_count = objects->owner_count;
        for (uint32_t k = 0; k < objects->owner_count; k++) {
            hd_tile *tile = objects->owners[k];
            tile->shares[tile->share_count++] = (hd_share){objects, k};
            for (uint32_t slot = objects->owner_edges[k]; slot < objects->owner_edges[k + 1];
                 slot++) {
                tile->slot_count++;
                tile->object_count += objects->ids[slot] != HD_NO_ID;
                tile->brush_count += hd_slot_brush_count(objects, slot);
            }
        }
    }
    return HD_OK;
}
