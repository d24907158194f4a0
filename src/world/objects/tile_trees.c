#include "world/objects/tile_trees.h"

#include "world/objects/rebuild_list.h"
#include "world/objects/tree_building.h"

static bool is_small(const hd_object_tree *objects) {
    return objects->tree.slot_count < HD_LEAST_POPULATION;
}

// A tile that was saved from a whole world has a tree for each of that world's populations, however
// few of its objects each holds. Joining the small ones brings it within its quota.
static hd_status join_small_trees(hd_new_trees *trees) {
    hd_rebuild_list list = {.world = trees->items[0]->world};
    hd_status status = HD_OK;
    bool is_guest = true;
    for (uint32_t i = 0; status == HD_OK && i < trees->count; i++) {
        if (!is_small(trees->items[i])) continue;
        is_guest &= trees->items[i]->is_guest;
        status = hd_rebuild_list_add_tree(&list, trees->items[i]);
    }
    hd_object_tree *joined = NULL;
    if (status == HD_OK) status = hd_rebuild_as_one(&list, &joined);
    hd_rebuild_list_release(&list);
    if (!joined) return status;
    joined->is_guest = is_guest;
    uint32_t kept = 0;
    for (uint32_t i = 0; i < trees->count; i++) {
        if (is_small(trees->items[i])) {
            hd_object_tree_destroy(trees->items[i]);
        } else {
            trees->items[kept++] = trees->items[i];
        }
    }
    trees->items[kept] = joined;
    trees->count = kept + 1;
    return HD_OK;
}

hd_status hd_hand_trees_to_tile(hd_new_trees *trees) {
    uint32_t slots = 0;
    for (uint32_t i = 0; i < trees->count; i++) slots += trees->items[i]->tree.slot_count;
    if (trees->count > hd_tree_quota(1, slots)) HD_TRY(join_small_trees(trees));
    for (uint32_t i = 0; i < trees->count; i++) {
        HD_TRY(hd_object_tree_index_ids(trees->items[i]));
        HD_TRY(hd_id_directory_enter(trees->items[i], HD_MAY_WAIT));
    }
    return hd_share_out_trees(trees);
}

hd_status hd_build_tile_trees(hd_tile *tile, const hd_source *source, hd_error *error) {
    const hd_world *world = tile->world;
    const hd_tree_job job = {.entries = {.world = world,
                                         .source = source,
                                         .tiles = &tile,
                                         .tile_count = 1,
                                         .capacity = world->first_object_limit},
                             .allocator = tile->allocator};
    hd_new_trees trees = {0};
    hd_status status = hd_build_trees(&job, &trees, error);
    if (status == HD_OK) status = hd_name_shortage(error, hd_hand_trees_to_tile(&trees), "a tile");
    hd_new_trees_release(&world->allocator, &trees);
    return status;
}
