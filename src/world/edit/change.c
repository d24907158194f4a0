#include "world/edit/change.h"

#include "world/attach.h"

hd_status hd_change_remove(hd_change *change, hd_object_tree *objects, uint32_t slot) {
    if (hd_bit(objects->removed, slot)) return HD_OK;
    HD_TRY(HD_APPEND(&change->world->allocator, change->removals, (hd_removal){objects, slot}));
    hd_set_bit(objects->removed, slot, true);
    objects->removed_count++;
    return HD_OK;
}

void hd_change_release(hd_change *change) {
    if (!change->is_made) {
        for (uint32_t i = 0; i < change->removals.count; i++) {
            hd_removal removal = change->removals.items[i];
            hd_set_bit(removal.objects->removed, removal.slot, false);
            removal.objects->removed_count--;
        }
        for (uint32_t i = 0; i < change->trees.count; i++) {
            hd_object_tree_destroy(change->trees.items[i]);
        }
        for (uint32_t i = 0; i < change->tiles.count; i++) hd_tile_destroy(change->tiles.items[i]);
    }
    void *blocks[] = {change->removals.items, change->retired.items, change->trees.items,
                      change->tiles.items};
    for (size_t i = 0; i < sizeof blocks / sizeof *blocks; i++) {
        hd_release(&change->world->allocator, blocks[i]);
    }
}

// Makes room in a tile for one more share than it was to get so far.
static hd_status reserve_share(hd_world *world, hd_tile *tile) {
    uint32_t count = tile->share_count + ++tile->coming_share_count;
    if (count <= tile->share_capacity) return HD_OK;
    uint32_t capacity = count + count / 2 + 1;
    hd_share *shares = HD_NEW(tile->allocator, hd_share, capacity);
    if (!shares) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < tile->share_count; i++) shares[i] = tile->shares[i];
    if (tile->attached) world->tile_bytes += hd_block_size(shares) - hd_block_size(tile->shares);
    hd_release(tile->allocator, tile->shares);
    tile->shares = shares;
    tile->share_capacity = capacity;
    return HD_OK;
}

static hd_status reserve_shares(const hd_change *change) {
    hd_status status = HD_OK;
    for (int pass = 0; pass < 2; pass++) {
        for (uint32_t i = 0; i < change->trees.count; i++) {
            const hd_object_tree *objects = change->trees.items[i];
            for (uint32_t k = 0; k < objects->owner_count && status == HD_OK; k++) {
                if (pass == 0) objects->owners[k]->coming_share_count = 0;
                if (pass == 1) status = reserve_share(change->world, objects->owners[k]);
            }
        }
    }
    return status;
}

// The limit on objects never falls below what is attached. Nor do edits spend the room of the tiles
// that the world began with, so those can always return.
static uint32_t object_limit(const hd_world *world, int64_t gain) {
    double most = hd_max(world->slot_count, (double)world->edited_slot_count) + (double)gain;
    return (uint32_t)hd_clamp(most, world->limit.objects, HD_MAX_OBJECTS);
}

static uint32_t count_present(const hd_object_tree *objects) {
    uint32_t count = 0;
    for (uint32_t word = 0; word < hd_words_for(objects->tree.slot_count); word++) {
        count += hd_count_bits(objects->present[word] & ~objects->removed[word]);
    }
    return count;
}

// Enough for the world after the change, and for any tiles that its limits then let in.
static hd_full_capacity capacity_needed(const hd_change *change) {
    const hd_world *world = change->world;
    int64_t gain = -(int64_t)change->removals.count;
    size_t shared = world->shared_slot_count;
    for (uint32_t i = 0; i < change->retired.count; i++) {
        gain -= count_present(change->retired.items[i]);
    }
    for (uint32_t i = 0; i < change->trees.count; i++) {
        const hd_object_tree *objects = change->trees.items[i];
        gain += objects->tree.slot_count;
        if (objects->owner_count > 1) shared += objects->tree.slot_count;
    }
    hd_full_capacity capacity = {.objects = object_limit(world, gain),
                                 .tiles = world->limit.tiles + change->tiles.count};
    uint32_t trees = world->tree_count + change->trees.count;
    capacity.trees = trees + hd_atomic_load(&world->detached_surplus) +
                     hd_tree_quota(capacity.tiles, capacity.objects);
    capacity.slots = shared + capacity.objects + hd_atomic_load(&world->tombstone_count) +
                     change->removals.count;
    return capacity;
}

// Counts the present slots from `first` up to `end` into a tile and its world, or with a `sign` of
// -1 out of them.
static void count_slots(hd_world *world, hd_tile *tile, const hd_object_tree *objects,
                        uint32_t first, uint32_t end, int64_t sign) {
    int64_t slots = 0, listed = 0, brushes = 0;
    for (uint32_t slot = first; slot < end; slot++) {
        if (!hd_bit(objects->present, slot)) continue;
        slots += sign;
        listed += sign * (objects->ids[slot] != HD_NO_ID);
        brushes += sign * hd_slot_brush_count(objects, slot);
    }
    tile->slot_count += (uint32_t)slots;
    tile->object_count += (uint32_t)listed;
    tile->brush_count += (uint64_t)brushes;
    world->slot_count += (uint32_t)slots;
    world->object_count += (uint32_t)listed;
    world->brush_count += (uint64_t)brushes;
    world->edited_slot_count += slots;
}

static void remove_slot(hd_world *world, hd_object_tree *objects, uint32_t slot) {
    uint32_t owner = 0;
    for (uint32_t count = objects->owner_count; count > 1; count -= count / 2) {
        if (objects->owner_edges[owner + count / 2] <= slot) owner += count / 2;
    }
    count_slots(world, objects->owners[owner], objects, slot, slot + 1, -1);
    hd_set_bit(objects->present, slot, false);
    hd_object_tree_refresh_bits(objects, slot / 64, (uint64_t)1 << slot % 64);
}

static void bring_in(hd_world *world, hd_object_tree *objects) {
    for (uint32_t i = 0; i < objects->owner_count; i++) {
        hd_tile *tile = objects->owners[i];
        tile->shares[tile->share_count++] = (hd_share){objects, i};
        count_slots(world, tile, objects, objects->owner_edges[i], objects->owner_edges[i + 1], 1);
    }
    objects->holder_count = objects->attached_count = objects->owner_count;
    if (objects->owner_count > 1) world->shared_slot_count += objects->tree.slot_count;
    hd_world_add_tree(world, objects);
}

// The user has no handle to one of the world's loose tiles, so an empty one can go.
static void drop_share(hd_world *world, hd_tile *tile, hd_share share) {
    uint32_t place = 0;
    while (tile->shares[place].objects != share.objects || tile->shares[place].owner != share.owner)
        place++;
    tile->shares[place] = tile->shares[--tile->share_count];
    if (tile->share_count > 0 || tile->ground || !hd_is_worlds_own(tile)) return;
    hd_world_remove_tile(world, tile);
    hd_tile_destroy(tile);
    world->limit.tiles--;
}

// Owners that are detached keep the tree, and bring it back with only their own slots present.
static void retire(hd_world *world, hd_object_tree *objects) {
    hd_world_remove_tree(world, objects);
    for (uint32_t i = 0; i < objects->owner_count; i++) {
        hd_tile *tile = objects->owners[i];
        if (!tile) continue;
        count_slots(world, tile, objects, objects->owner_edges[i], objects->owner_edges[i + 1], -1);
        hd_object_tree_set_owner(objects, i, NULL);
        drop_share(world, tile, (hd_share){objects, i});
    }
    uint32_t holders = objects->attached_count;
    uint32_t shared = objects->owner_count > 1 ? objects->tree.slot_count : 0;
    objects->attached_count = 0;
    if (hd_object_tree_let_go(objects, holders)) world->shared_slot_count -= shared;
}

// Nothing here can fail. Loose tiles raise the limit as they come, so they take no other's room.
static void commit(hd_change *change, uint32_t object_limit) {
    hd_world *world = change->world;
    for (uint32_t i = 0; i < change->removals.count; i++) {
        remove_slot(world, change->removals.items[i].objects, change->removals.items[i].slot);
    }
    for (uint32_t i = 0; i < change->tiles.count; i++) {
        hd_world_add_tile(world, change->tiles.items[i]);
    }
    hd_atomic_add(&world->tombstone_count, change->removals.count);
    world->limit.objects = object_limit;
    world->limit.tiles += change->tiles.count;
    for (uint32_t i = 0; i < change->trees.count; i++) bring_in(world, change->trees.items[i]);
    for (uint32_t i = 0; i < change->retired.count; i++) retire(world, change->retired.items[i]);
    hd_world_refresh_bounds(world);
    world->revision++;
    change->is_made = true;
}

hd_status hd_change_make(hd_change *change) {
    hd_world *world = change->world;
    const hd_full_capacity capacity = capacity_needed(change);
    if (capacity.tiles > HD_MAX_TILES) {
        return HD_FAIL(&world->error, HD_ERROR_LIMIT,
                       "the objects off the terrain would need room for %u tiles; the most is %u",
                       capacity.tiles, HD_MAX_TILES);
    }
    for (uint32_t i = 0; i < change->trees.count; i++) {
        HD_TRY(hd_object_tree_index_ids(change->trees.items[i]));
        HD_TRY(hd_id_directory_enter(change->trees.items[i], HD_NEVER_WAIT));
    }
    HD_TRY(reserve_shares(change));
    HD_TRY(hd_world_grow(world, capacity));
    commit(change, capacity.objects);
    hd_id_directory_catch_up(world);
    return HD_OK;
}
