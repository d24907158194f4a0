#include "cull/shadows/casters.h"

#include "cull/numbers.h"
#include "cull/shadows/ground.h"
#include "cull/shadows/verdict.h"

typedef struct search {
    const hd_world *world;
    const hd_slice *slice;
    const hd_receivers *map;
    hd_worker *found;
    const hd_rules *rules;
    const hd_object_tree *objects; // the tree being searched
    float range;                   // beyond which the rules list nothing in it
    float eye[3];                  // that the rules count from, from the tree's origin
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

static void count_nodes(const search *job, uint32_t count, hd_verdict lanes) {
    hd_counts *counts = &job->found->counts;
    counts->nodes_tested += count;
    counts->nodes_outside += count - hd_count_bits(lanes.in_reach);
    counts->nodes_occluded += hd_count_bits(lanes.in_reach & ~lanes.casting);
}

static bool is_out_of_range(const search *job, const hd_node *node) {
    float squared = 0, radius = node->sphere[3];
    for (int axis = 0; axis < 3; axis++) {
        squared += (node->sphere[axis] - job->eye[axis]) * (node->sphere[axis] - job->eye[axis]);
    }
    float range =
        hd_minf(job->range, hd_possible_range_of_size(job->rules, node->greatest_diagonal));
    return range < 0 || squared > (range + radius) * (range + radius);
}

static void search_node(const search *job, const hd_node *node) {
    const hd_wide_tree *tree = &job->objects->tree;
    if (job->rules->any && is_out_of_range(job, node)) return;
    hd_verdict lanes = judge_lanes(job, &job->grid, &node->boxes, node->count);
    count_nodes(job, node->count, lanes);
    job->found->counts.nodes_accepted += hd_count_bits(lanes.whole);
    for (uint32_t rest = lanes.casting; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest), child = node->first_child + lane;
        if (lanes.whole >> lane & 1) {
            hd_set_bit_run(job->marks, node->edge[lane], node->edge[lane + 1]);
        } else if (child & HD_LEAF) {
            const hd_packet *packet = &tree->packets[child & ~HD_LEAF];
            hd_verdict objects = judge_lanes(job, &job->grid, &packet->boxes, packet->count);
            count_objects(job, packet->count, objects);
            hd_set_bits_from(job->marks, packet->first, objects.casting);
        } else {
            search_node(job, &tree->nodes[child]);
        }
    }
}

static void search_tree(search *job, const hd_object_tree *objects) {
    job->found->counts.tiles_tested++;
    job->objects = objects;
    job->marks = hd_begin_marking(&job->found->objects, objects);
    job->grid = hd_slice_grid_of(job->slice, objects->origin, &objects->tree.grid);
    job->range = hd_range_of_tree(job->rules, objects).possible;
    for (int axis = 0; axis < 3; axis++) {
        job->eye[axis] = (float)(job->rules->eye[axis] - objects->origin[axis]);
    }
    search_node(job, objects->tree.nodes);
}

static void search_top_node(search *job, const hd_top_node *node) {
    hd_box bounds[HD_WIDTH];
    const hd_box *pointers[HD_WIDTH];
    uint32_t in_range = 0;
    for (uint32_t lane = 0; lane < node->count; lane++) {
        bounds[lane] = hd_top_lane_bounds(node, lane);
        pointers[lane] = &bounds[lane];
        hd_box from_eye = hd_box_from(&bounds[lane], job->rules->eye);
        float range = hd_possible_range_of_kind(job->rules, node->kind[lane]);
        in_range |= (uint32_t)(hd_box_distance(&from_eye) <= range) << lane;
    }
    hd_slice_boxes boxes;
    hd_load_world_boxes(job->slice, pointers, node->count, false, &boxes);
    hd_verdict lanes = hd_judge_casters(job->slice, job->map, &boxes, in_range);
    count_nodes(job, node->count, lanes);
    for (uint32_t rest = lanes.casting; rest; rest &= rest - 1) {
        uint32_t lane = hd_lowest_bit(rest);
        if (node->leaves >> lane & 1) {
            search_tree(job, node->child[lane].objects);
        } else {
            search_top_node(job, node->child[lane].node);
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
                     const hd_rules *rules, hd_worker *found) {
    search job = {.world = world, .slice = slice, .map = map, .found = found, .rules = rules};
    if (world->tree_count) search_top_node(&job, hd_top_tree_start(&world->top_tree));
    search_movers(&job);
    hd_mark_ground_casters(world, slice, map, &found->ground);
}
