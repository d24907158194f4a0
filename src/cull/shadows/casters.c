#include "cull/shadows/casters.h"

#include "cull/lists/slots.h"
#include "cull/numbers.h"
#include "cull/shadows/ground.h"
#include "cull/shadows/verdict.h"

typedef struct search {
    const hd_world *world;
    const hd_slice *slice;
    const hd_receivers *map;
    hd_worker *found;
    const hd_tile *tile; // the one being searched
    uint64_t *marks;
    hd_slice_grid grid;
} search;

static hd_verdict judge_lanes(const search *job, const hd_slice_grid *grid, const hd_boxes *from,
                              uint32_t count) {
    hd_slice_boxes boxes;
    hd_load_grid_boxes(job->slice, grid, from, &boxes);
    return hd_judge_casters(job->slice, job->map, &boxes, (1U << count) - 1);
}

static void count_objects(const search *job, uint32_t count, hd_verdict lanes) {
    hd_counts *counts = &job->found->counts;
    counts->objects_tested += count;
    counts->objects_outside += count - hd_count_bits(lanes.in_reach);
    counts->objects_occluded += hd_count_bits(lanes.in_reach & ~lanes.casting);
}

static hd_verdict judge_node(const search *job, const hd_slice_grid *grid, const hd_node *node) {
    hd_verdict lanes = judge_lanes(job, grid, &node->boxes, node->count);
    hd_counts *counts = &job->found->counts;
    counts->nodes_tested += node->count;
    counts->nodes_outside += node->count - hd_count_bits(lanes.in_reach);
    counts->nodes_occluded += hd_count_bits(lanes.in_reach & ~lanes.casting);
    return lanes;
}

static void mark_slots(uint64_t *marks, uint32_t first, uint32_t end) {
    for (uint32_t at = first; at < end; at = (at | 63) + 1) {
        uint64_t bits = end - at < 64 ? ((uint64_t)1 << (end - at)) - 1 : UINT64_MAX;
        marks[at / 64] |= bits << at % 64;
    }
}

static void search_node(const search *job, const hd_node *node) {
    const hd_wide_tree *tree = &job->tile->tree;
    hd_verdict lanes = judge_node(job, &job->grid, node);
    job->found->counts.nodes_accepted += hd_count_bits(lanes.whole);
    for (uint32_t rest = lanes.casting; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest), child = node->child[lane];
        if (lanes.whole >> lane & 1) {
            mark_slots(job->marks, node->edge[lane], node->edge[lane + 1]);
        } else if (child & HD_LEAF) {
            const hd_packet *packet = &tree->packets[child & ~HD_LEAF];
            hd_verdict objects = judge_lanes(job, &job->grid, &packet->boxes, packet->count);
            count_objects(job, packet->count, objects);
            hd_flip_packet_bits(job->marks, packet, objects.casting);
        } else {
            search_node(job, &tree->nodes[child]);
        }
    }
}

static void search_tile(search *job, const hd_tile *tile) {
    hd_set_bit(job->found->tile_marks, tile->index, true);
    job->found->counts.tiles_tested++;
    job->tile = tile;
    job->marks = job->found->marks + tile->first_word;
    if (tile->tree.slot_count == 0) return;
    job->grid = hd_slice_grid_of(job->slice, tile->origin, &tile->tree.grid, false);
    search_node(job, tile->tree.nodes);
}

static void search_tiles(search *job, const hd_slice_grid *grid, const hd_node *node) {
    for (uint32_t rest = judge_node(job, grid, node).casting; rest; rest &= rest - 1) {
        uint32_t child = node->child[hd_lowest_bit(rest)];
        if (child & HD_LEAF) {
            search_tile(job, job->world->tiles[child & ~HD_LEAF]);
        } else {
            search_tiles(job, grid, &job->world->tile_tree.nodes[child]);
        }
    }
}

static void search_movers(const search *job) {
    const hd_movers *movers = &job->world->movers;
    for (uint32_t first = 0; first < movers->count; first += HD_WIDTH) {
        const hd_box *bounds[HD_WIDTH];
        uint32_t count = 0, enabled = 0;
        for (; count < HD_WIDTH && first + count < movers->count; count++) {
            bounds[count] = &movers->items[first + count].bounds;
            enabled |= (uint32_t)movers->items[first + count].enabled << count;
        }
        hd_slice_boxes boxes;
        hd_load_world_boxes(job->slice, bounds, count, false, &boxes);
        hd_verdict lanes = hd_judge_casters(job->slice, job->map, &boxes, enabled);
        count_objects(job, hd_count_bits(enabled), lanes);
        job->found->mover_marks[first / 64] |= (uint64_t)lanes.casting << first % 64;
    }
}

void hd_mark_casters(const hd_world *world, const hd_slice *slice, const hd_receivers *map,
                     hd_worker *found) {
    search job = {.world = world, .slice = slice, .map = map, .found = found};
    const hd_tile_tree *tiles = &world->tile_tree;
    if (tiles->node_count) {
        hd_slice_grid grid = hd_slice_grid_of(slice, tiles->origin, &tiles->grid, false);
        search_tiles(&job, &grid, tiles->nodes);
    }
    search_movers(&job);
    hd_mark_ground_casters(world, slice, map, &found->ground);
}
