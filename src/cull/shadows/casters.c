#include "cull/shadows/casters.h"

#include "cull/lists/slots.h"
#include "cull/numbers.h"

typedef struct search {
    const hd_world *world;
    const hd_slice *slice;
    const hd_receivers *map;
    hd_worker *found;
    const hd_tile *tile; // the one being searched
    uint64_t *marks;
    hd_slice_grid grid;
} search;

// A bit for each lane.
typedef struct verdict {
    uint32_t in_reach; // its shadow may fall in the slice
    uint32_t casting;  // and on a receiver
    uint32_t whole;    // and too little of it can be dropped to be worth the search
} verdict;

// How far to the side of a box its shadow may be felt, by a receiver that is `depth` sunward.
static float blur(const hd_slice *slice, float top, float depth) {
    float fall = top + slice->margin - depth;
    return slice->margin + slice->spread * (fall + fabsf(fall)) / 2;
}

static bool shades_a_receiver(const search *job, const hd_footprints *prints, uint32_t lane,
                              float margin) {
    float top = prints->high[HD_SUNWARD][lane], reach = top + job->slice->margin;
    float deepest = hd_deepest_receiver(job->map, prints, lane, margin);
    if (deepest > reach || job->slice->spread == 0) return deepest <= reach;
    // The receivers nearby are seldom as deep as the slice's floor, so the shadow is sharper there.
    float sharper = blur(job->slice, top, deepest);
    return sharper >= margin || hd_deepest_receiver(job->map, prints, lane, sharper) <= reach;
}

static verdict judge(const search *job, const hd_slice_boxes *boxes, uint32_t present) {
    hd_footprints prints;
    hd_find_footprints(job->slice, boxes, &prints);
    float margins[HD_WIDTH];
    HD_FOR_EACH_LANE(lane)
    margins[lane] = blur(job->slice, prints.high[HD_SUNWARD][lane], job->slice->floor);
    hd_overlap overlap = hd_find_overlap(&job->slice->swept, boxes, margins);

    verdict lanes = {overlap.partly & present, overlap.partly & present, overlap.wholly & present};
    for (uint32_t rest = job->map ? lanes.in_reach : 0; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest);
        if (!shades_a_receiver(job, &prints, lane, margins[lane])) lanes.casting &= ~(1U << lane);
        if (hd_longest_side(boxes, lane) > job->map->grain) lanes.whole &= ~(1U << lane);
    }
    lanes.whole &= lanes.casting;
    return lanes;
}

static verdict judge_lanes(const search *job, const hd_slice_grid *grid, const hd_boxes *from,
                           uint32_t count) {
    hd_slice_boxes boxes;
    hd_load_grid_boxes(job->slice, grid, from, &boxes);
    return judge(job, &boxes, (1U << count) - 1);
}

static void count_objects(const search *job, uint32_t count, verdict lanes) {
    hd_counts *counts = &job->found->counts;
    counts->objects_tested += count;
    counts->objects_outside += count - hd_count_bits(lanes.in_reach);
    counts->objects_occluded += hd_count_bits(lanes.in_reach & ~lanes.casting);
}

static verdict judge_node(const search *job, const hd_slice_grid *grid, const hd_node *node) {
    verdict lanes = judge_lanes(job, grid, &node->boxes, node->count);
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
    verdict lanes = judge_node(job, &job->grid, node);
    job->found->counts.nodes_accepted += hd_count_bits(lanes.whole);
    for (uint32_t rest = lanes.casting; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest), child = node->child[lane];
        if (lanes.whole >> lane & 1) {
            mark_slots(job->marks, node->edge[lane], node->edge[lane + 1]);
        } else if (child & HD_LEAF) {
            const hd_packet *packet = &tree->packets[child & ~HD_LEAF];
            verdict objects = judge_lanes(job, &job->grid, &packet->boxes, packet->count);
            count_objects(job, packet->count, objects);
            hd_flip_packet_bits(job->marks, packet, objects.casting);
        } else {
            search_node(job, &tree->nodes[child]);
        }
    }
}

static bool ground_casts(const search *job, const hd_tile *tile) {
    const hd_ground *ground = tile->ground;
    hd_slice_grid grid = hd_slice_grid_of(job->slice, tile->origin, &ground->grid, true);
    for (uint32_t i = 0; i < ground->packet_count; i++) {
        const hd_packet *parts = &ground->packets[i];
        if (judge_lanes(job, &grid, &parts->boxes, parts->count).casting) return true;
    }
    return false;
}

static void search_tile(search *job, const hd_tile *tile) {
    hd_set_bit(job->found->tile_marks, tile->index, true);
    job->found->counts.tiles_tested++;
    job->tile = tile;
    job->marks = job->found->marks + tile->first_word;
    if (tile->ground) job->marks[hd_tile_words(tile) - 1] = ground_casts(job, tile);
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
        verdict lanes = judge(job, &boxes, enabled);
        count_objects(job, hd_count_bits(enabled), lanes);
        job->found->mover_marks[first / 64] |= (uint64_t)lanes.casting << first % 64;
    }
}

void hd_mark_casters(const hd_world *world, const hd_slice *slice, const hd_receivers *map,
                     hd_worker *found) {
    search job = {.world = world, .slice = slice, .map = map, .found = found};
    const hd_tile_tree *tiles = &world->tile_tree;
    if (tiles->node_count) {
        hd_slice_grid grid = hd_slice_grid_of(slice, tiles->origin, &tiles->grid, true);
        search_tiles(&job, &grid, tiles->nodes);
    }
    search_movers(&job);
}
