// The idea is the receiver mask of Bittner, Mattausch, Silvennoinen and Wimmer, "Shadow Caster
// Culling for Efficient Shadow Mapping" (2011), with a depth in each cell.
#include "cull/shadows/receivers.h"

#include "cull/numbers.h"
#include "cull/shadows/ground.h"

#include <cglm/util.h>

// How many grains span a slice. More follow the ground and the trees more closely, and the work
// grows as their square.
#define GRAINS_ACROSS 32.0F

typedef struct mapping {
    const hd_slice *slice;
    hd_receivers *map;
    const hd_object_tree *objects; // the tree being mapped
    const uint64_t *marks;
    hd_slice_grid grid;
} mapping;

typedef struct cell_range {
    int first[2], last[2];
} cell_range;

static const float no_margins[HD_WIDTH] = {0};

static int cell_at(const hd_receivers *map, int axis, float place) {
    float cell = (place - map->low[axis]) * map->cells_per_metre[axis];
    cell = cell > 0 ? cell : 0;
    return (int)(cell < HD_RECEIVER_CELLS - 1 ? cell : HD_RECEIVER_CELLS - 1);
}

static inline cell_range cells_under(const hd_receivers *map, const hd_footprints *prints,
                                     uint32_t lane, float margin) {
    cell_range cells;
    for (int axis = 0; axis < 2; axis++) {
        cells.first[axis] = cell_at(map, axis, prints->low[axis][lane] - margin);
        cells.last[axis] = cell_at(map, axis, prints->high[axis][lane] + margin);
    }
    return cells;
}

float hd_deepest_receiver(const hd_receivers *map, const hd_footprints *prints, uint32_t lane,
                          float margin) {
    for (int axis = 0; axis < 2; axis++) {
        if (prints->low[axis][lane] - margin > map->drawn_high[axis] ||
            prints->high[axis][lane] + margin < map->drawn_low[axis])
            return HD_UNBOUNDED;
    }
    cell_range cells = cells_under(map, prints, lane, margin);
    float deepest = HD_UNBOUNDED;
    for (int y = cells.first[1]; y <= cells.last[1]; y++) {
        for (int x = cells.first[0]; x <= cells.last[0]; x++)
            deepest = glm_min(map->deepest[y][x], deepest);
    }
    return deepest;
}

static void draw(hd_receivers *map, const hd_footprints *prints, uint32_t lane) {
    for (int axis = 0; axis < 2; axis++) {
        map->drawn_low[axis] = glm_min(map->drawn_low[axis], prints->low[axis][lane]);
        map->drawn_high[axis] = glm_max(map->drawn_high[axis], prints->high[axis][lane]);
    }
    cell_range cells = cells_under(map, prints, lane, 0);
    float depth = prints->low[HD_SUNWARD][lane];
    for (int y = cells.first[1]; y <= cells.last[1]; y++) {
        for (int x = cells.first[0]; x <= cells.last[0]; x++)
            map->deepest[y][x] = glm_min(map->deepest[y][x], depth);
    }
}

uint32_t hd_lanes_in_slice(const hd_slice *slice, const hd_slice_boxes *boxes, uint32_t count) {
    return hd_find_overlap(&slice->within, boxes, no_margins).partly & ((1U << count) - 1);
}

void hd_draw_receivers(const hd_slice *slice, const hd_slice_boxes *boxes, uint32_t lanes,
                       hd_receivers *map) {
    if (!lanes) return;
    hd_footprints prints;
    hd_find_footprints(slice, boxes, &prints);
    for (; lanes; lanes &= lanes - 1) draw(map, &prints, hd_lowest_bit(lanes));
}

static void map_packet(const mapping *job, const hd_packet *packet) {
    hd_slice_boxes boxes;
    hd_load_grid_boxes(job->slice, &job->grid, &packet->boxes, &boxes);
    uint32_t seen = hd_packet_bits(job->marks, packet);
    hd_draw_receivers(job->slice, &boxes,
                      seen & hd_lanes_in_slice(job->slice, &boxes, packet->count), job->map);
}

static void map_node(const mapping *job, const hd_node *node) {
    const hd_wide_tree *tree = &job->objects->tree;
    hd_slice_boxes boxes;
    hd_load_grid_boxes(job->slice, &job->grid, &node->boxes, &boxes);
    uint32_t small = 0;
    for (uint32_t lanes = hd_lanes_in_slice(job->slice, &boxes, node->count); lanes;
         lanes &= lanes - 1) {
        uint32_t lane = hd_lowest_bit(lanes), child = node->first_child + lane;
        if (!hd_any_bit_in_run(job->marks, node->edge[lane], node->edge[lane + 1])) continue;
        if (hd_longest_side(&boxes, lane) <= job->map->grain) {
            small |= 1U << lane;
        } else if (child & HD_LEAF) {
            map_packet(job, &tree->packets[child & ~HD_LEAF]);
        } else {
            map_node(job, &tree->nodes[child]);
        }
    }
    hd_draw_receivers(job->slice, &boxes, small, job->map);
}

static void map_trees(mapping *job, const hd_object_marks *seen) {
    for (uint32_t first = 0; first < seen->tree_count; first += HD_WIDTH) {
        const hd_object_tree *const *trees = seen->trees + first;
        const hd_box *bounds[HD_WIDTH];
        uint32_t count = hd_minu(seen->tree_count - first, HD_WIDTH);
        for (uint32_t i = 0; i < count; i++) bounds[i] = &trees[i]->bounds;
        hd_slice_boxes boxes;
        hd_load_world_boxes(job->slice, bounds, count, false, &boxes);
        for (uint32_t lanes = hd_lanes_in_slice(job->slice, &boxes, count); lanes;
             lanes &= lanes - 1) {
            const hd_object_tree *objects = job->objects = trees[hd_lowest_bit(lanes)];
            job->marks = hd_marks_of(seen, objects);
            job->grid = hd_slice_grid_of(job->slice, objects->origin, &objects->tree.grid);
            map_node(job, objects->tree.nodes);
        }
    }
}

static void map_movers(const mapping *job, const hd_movers *movers, const uint64_t *marks) {
    for (uint32_t word = 0; word < hd_words_for(movers->count); word++) {
        for (uint64_t bits = marks[word]; bits;) {
            const hd_box *seen[HD_WIDTH];
            uint32_t count = 0;
            for (; bits && count < HD_WIDTH; bits &= bits - 1)
                seen[count++] = &movers->items[word * 64 + hd_lowest_bit(bits)].bounds;
            hd_slice_boxes boxes;
            hd_load_world_boxes(job->slice, seen, count, false, &boxes);
            hd_draw_receivers(job->slice, &boxes, hd_lanes_in_slice(job->slice, &boxes, count),
                              job->map);
        }
    }
}

void hd_map_receivers(const hd_world *world, const hd_worker *seen, const hd_slice *slice,
                      hd_receivers *map) {
    for (int y = 0; y < HD_RECEIVER_CELLS; y++) {
        for (int x = 0; x < HD_RECEIVER_CELLS; x++) map->deepest[y][x] = HD_UNBOUNDED;
    }
    // No finer than a millimetre, which doubles can still halve anywhere in a world.
    map->grain = fmaxf(slice->diameter / GRAINS_ACROSS, 1e-3F);
    for (int axis = 0; axis < 2; axis++) {
        map->drawn_low[axis] = HD_UNBOUNDED;
        map->drawn_high[axis] = -HD_UNBOUNDED;
        map->low[axis] = slice->low[axis];
        map->cells_per_metre[axis] =
            HD_RECEIVER_CELLS / fmaxf(slice->high[axis] - slice->low[axis], map->grain);
    }

    mapping job = {.slice = slice, .map = map};
    map_trees(&job, &seen->objects);
    map_movers(&job, &world->movers, seen->mover_marks);
    hd_map_ground_receivers(world, &seen->ground, slice, map);
}
