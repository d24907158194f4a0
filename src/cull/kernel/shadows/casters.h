// Finding the objects and the terrain tiles that may cast a shadow into one cascade.
#ifndef HD_CULL_KERNEL_SHADOWS_CASTERS_H
#define HD_CULL_KERNEL_SHADOWS_CASTERS_H

#include "cull/kernel/shadows/ground_blocks.h"
#include "cull/kernel/shadows/shading.h"

typedef struct caster_walk {
    hd_caster_search search;
    hd_worker *found;

    const hd_object_tree *objects; // the tree being searched
    uint64_t *marks;
    slice_grid grid;
    float range;  // beyond which the rules list nothing in it
    float eye[3]; // that the rules count from, from the tree's origin
} caster_walk;

static inline void count_caster_objects(const caster_walk *job, uint32_t count, shading found) {
    hd_counts *counts = &job->found->counts;
    counts->objects_tested += count;
    counts->objects_outside += count - hd_count_bits(found.in_reach);
    counts->objects_occluded += hd_count_bits(found.in_reach & ~found.casting);
}

static inline void count_caster_nodes(const caster_walk *job, uint32_t count, shading found) {
    hd_counts *counts = &job->found->counts;
    counts->nodes_tested += count;
    counts->nodes_outside += count - hd_count_bits(found.in_reach);
    counts->nodes_occluded += hd_count_bits(found.in_reach & ~found.casting);
}

static inline bool sphere_is_out_of_range(const caster_walk *job, const hd_node *node) {
    float squared = 0, radius = node->sphere[3];
    for (int axis = 0; axis < 3; axis++) {
        squared += (node->sphere[axis] - job->eye[axis]) * (node->sphere[axis] - job->eye[axis]);
    }
    float range =
        hd_minf(job->range, hd_possible_range_of_size(job->search.rules, node->greatest_diagonal));
    return range < 0 || squared > (range + radius) * (range + radius);
}

static void search_packet(const caster_walk *job, const hd_packet *packet, bool inside) {
    slice_boxes boxes = load_grid_boxes(&job->grid, &packet->boxes);
    shading found = find_shading(&job->search, &boxes, first_lanes(packet->count), inside);
    count_caster_objects(job, packet->count, found);
    hd_set_bits_from(job->marks, packet->first, found.casting);
}

static void search_node(const caster_walk *job, const hd_node *node, bool inside) {
    const hd_wide_tree *tree = &job->objects->tree;
    if (hd_rules_apply_to(job->search.rules, job->objects) && sphere_is_out_of_range(job, node))
        return;
    slice_boxes boxes = load_grid_boxes(&job->grid, &node->boxes);
    shading found = find_shading(&job->search, &boxes, first_lanes(node->count), inside);
    uint32_t whole = casting_whole(&job->search, &boxes, found, node->greatest_diagonal);
    count_caster_nodes(job, node->count, found);
    job->found->counts.nodes_accepted += hd_count_bits(whole);
    for (uint32_t rest = whole; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest);
        hd_set_bit_run(job->marks, node->edge[lane], node->edge[lane + 1]);
    }
    for (uint32_t rest = found.casting & ~whole; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest), child = node->first_child + lane;
        if (child & HD_LEAF) {
            search_packet(job, &tree->packets[child & ~HD_LEAF], found.inside >> lane & 1);
        } else {
            search_node(job, &tree->nodes[child], found.inside >> lane & 1);
        }
    }
}

static void search_tree(caster_walk *job, const hd_object_tree *objects) {
    const hd_rules *rules = job->search.rules;
    job->found->counts.tiles_tested++;
    job->objects = objects;
    job->marks = hd_begin_marking(&job->found->objects, objects);
    job->grid = slice_grid_of(job->search.slice, objects);
    job->range = hd_range_of_tree(rules, objects).possible;
    for (int axis = 0; axis < 3; axis++)
        job->eye[axis] = (float)(rules->eye[axis] - objects->origin[axis]);
    search_node(job, objects->tree.nodes, false);
}

static uint32_t top_children_casting(const caster_walk *job, const hd_top_node *node) {
    const hd_caster_search *search = &job->search;
    box_gathering bounds = {0};
    uint32_t in_range = 0;
    for (uint32_t lane = 0; lane < node->count; lane++) {
        hd_box box = hd_top_lane_bounds(node, lane);
        gather_box(&bounds, search->slice, &box);
        box = hd_box_from(&box, search->rules->eye);
        float range = hd_possible_range_of_kind(search->rules, node->kind[lane]);
        in_range |= (uint32_t)(hd_box_distance(&box) <= range) << lane;
    }
    slice_boxes boxes = load_gathered(&bounds, search->slice, false);
    shading found = find_shading(search, &boxes, in_range, false);
    count_caster_nodes(job, node->count, found);
    return found.casting;
}

static void search_top_node(caster_walk *job, const hd_top_node *node) {
    for (uint32_t rest = top_children_casting(job, node); rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest);
        if (node->leaves >> lane & 1) {
            search_tree(job, node->child[lane].objects);
        } else {
            search_top_node(job, node->child[lane].node);
        }
    }
}

static void search_mover_list(const caster_walk *job, uint32_t place) {
    const hd_movers *movers = &job->search.world->movers;
    while (place != HD_NO_MOVER) {
        box_gathering bounds = {0};
        uint32_t places[LANES];
        for (; place != HD_NO_MOVER && bounds.count < LANES; place = movers->next[place]) {
            places[bounds.count] = place;
            gather_box(&bounds, job->search.slice, &movers->items[place].bounds);
        }
        slice_boxes boxes = load_gathered(&bounds, job->search.slice, false);
        shading found = find_shading(&job->search, &boxes, first_lanes(bounds.count), false);
        count_caster_objects(job, bounds.count, found);
        for (uint32_t rest = found.casting; rest; rest &= rest - 1) {
            hd_set_bit(job->found->mover_marks, places[hd_lowest_bit(rest)], true);
        }
    }
}

static void search_movers(const caster_walk *job) {
    hd_mover_walk descent;
    hd_start_mover_walk(&descent, &job->search.world->movers);
    for (const hd_mover_branch *branch; (branch = hd_next_mover_branch(&descent));) {
        box_gathering bounds = {0};
        gather_box(&bounds, job->search.slice, &branch->bounds);
        slice_boxes boxes = load_gathered(&bounds, job->search.slice, false);
        shading found = find_shading(&job->search, &boxes, 1, false);
        count_caster_nodes(job, 1, found);
        if (found.casting) search_mover_list(job, hd_open_mover_branch(&descent, branch));
    }
}

// Marks the tiles in a block that cast. Within a tile it may stop at the first part that does, and
// returns whether it has.
static bool search_block(const caster_walk *job, block_place block) {
    const hd_caster_search *search = &job->search;
    const hd_terrain_grid *grid = &search->world->terrain;
    block_group quarters = {0};
    gather_quarters(search->world, search->slice, NULL, block, &quarters);
    slice_boxes boxes = load_gathered(&quarters.boxes, search->slice, true);
    shading found = find_shading(search, &boxes, first_lanes(quarters.boxes.count), false);
    uint32_t level = block.level - 1, whole = casting_whole(search, &boxes, found, 0);
    if (level == search->world->pyramid.first_block_level ||
        level + HD_PART_SHIFT <= grid->tile_shift) {
        whole = found.casting;
    }
    for (uint32_t rest = found.casting; rest; rest &= rest - 1) {
        block_place at = quarters.places[hd_lowest_bit(rest)];
        bool casts = whole >> hd_lowest_bit(rest) & 1;
        if (casts) {
            hd_mark_blocks(grid, &job->found->ground, level, 0, at.x, at.y, 1);
        } else {
            casts = search_block(job, at);
        }
        if (casts && level < grid->tile_shift && !search->every_part) return true;
    }
    return false;
}

static void mark_casters(const hd_caster_search *search, hd_worker *found) {
    const hd_world *world = search->world;
    caster_walk job = {.search = *search, .found = found};
    if (search->map) fill_windows(search->map, search->windows);
    if (world->tree_count) search_top_node(&job, hd_top_tree_start(&world->top_tree));
    if (!search->without_movers) search_movers(&job);
    if (hd_patch_count(&world->terrain)) search_block(&job, above_all_blocks(world));
}

#endif
