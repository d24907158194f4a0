// A k-d tree over the object trees that have anything to list. The cells are sorted once along each
// axis, and each cut keeps all three rows sorted, as in Wald and Havran's O(N log N) construction.
#include "cull/lists/tree_order.h"

#include "base/memory.h"
#include "cull/numbers.h"

// Cuts go where cells overlap least, however lopsided. From this depth they go for balance alone,
// which bounds the time.
enum {
    MOST_LOPSIDED_CUTS = 32
};

// A run of each row of `along`, and where its first cut goes.
typedef struct part {
    uint32_t first, count, cut, depth;
} part;

typedef struct choice {
    double overlap, offset;
    uint32_t low_count, balance;
    int axis;
} choice;

bool hd_tree_order_create(const hd_world *world, hd_tree_order *order) {
    size_t room = world->tree_capacity; // which is no less than that for tiles
    order->cells = HD_NEW(&world->allocator, hd_tree_cell, room);
    order->reaches = HD_NEW(&world->allocator, hd_cell_reach, room);
    order->cuts = HD_NEW(&world->allocator, hd_tree_cut, room);
    order->spare = HD_NEW(&world->allocator, hd_ranked, 4 * room);
    if (!order->cells || !order->reaches || !order->cuts || !order->spare) return false;
    for (size_t axis = 0; axis < 3; axis++) order->along[axis] = order->spare + (axis + 1) * room;
    return true;
}

void hd_tree_order_destroy(const hd_world *world, hd_tree_order *order) {
    hd_release(&world->allocator, order->cells);
    hd_release(&world->allocator, order->reaches);
    hd_release(&world->allocator, order->cuts);
    hd_release(&world->allocator, order->spare);
}

static double patch_width(const hd_terrain_grid *terrain, int axis) {
    return terrain->cell[axis] * (1U << terrain->tile_shift);
}

static bool is_block(const hd_tree_cell *cell) {
    return cell->objects->end_tile[0] > 0;
}

void hd_tree_order_add(hd_tree_order *order, const hd_object_tree *objects) {
    hd_tree_cell *cell = &order->cells[order->count++];
    *cell = (hd_tree_cell){.objects = objects, .box = objects->bounds};
    const hd_terrain_grid *terrain = &objects->world->terrain;
    for (int axis = 0; is_block(cell) && axis < 2; axis++) {
        double width = patch_width(terrain, axis);
        cell->box.min[axis] = terrain->origin[axis] + objects->first_tile[axis] * width;
        cell->box.max[axis] = terrain->origin[axis] + objects->end_tile[axis] * width;
    }
}

static hd_cell_reach extend(hd_cell_reach reach, const hd_tree_cell *cell, double side) {
    reach.all = hd_max(reach.all, side);
    if (is_block(cell)) reach.blocks = hd_max(reach.blocks, side);
    return reach;
}

// No cut goes through a block, so blocks keep their order whatever other trees lie across them.
static void try_axis(const hd_tree_order *order, part whole, int axis, choice *best) {
    const hd_ranked *row = order->along[axis] + whole.first;
    hd_cell_reach down = {-HUGE_VAL, -HUGE_VAL}, up = down;
    for (uint32_t i = whole.count; i-- > 1;) {
        const hd_tree_cell *cell = &order->cells[row[i].item];
        order->reaches[i] = down = extend(down, cell, -cell->box.min[axis]);
    }
    for (uint32_t i = 1; i < whole.count; i++) {
        const hd_tree_cell *cell = &order->cells[row[i - 1].item];
        up = extend(up, cell, cell->box.max[axis]);
        down = order->reaches[i];
        if (up.blocks + down.blocks > 0) continue;
        double overlap = whole.depth < MOST_LOPSIDED_CUTS ? hd_max(up.all + down.all, 0) : 0;
        uint32_t balance = i < whole.count - i ? i : whole.count - i;
        if (overlap > best->overlap || (overlap == best->overlap && balance <= best->balance))
            continue;
        double offset = hd_clamp((up.all - down.all) / 2, up.blocks, -down.blocks);
        *best = (choice){overlap, offset, i, balance, axis};
    }
}

static void put_nearer_first(const hd_tree_order *order, hd_ranked *row, uint32_t count) {
    uint32_t near_count = 0, far_count = 0;
    for (uint32_t i = 0; i < count; i++) {
        hd_ranked next = row[i];
        bool nearer = order->cells[next.item].nearer;
        row[near_count] = order->spare[far_count] = next;
        near_count += nearer;
        far_count += !nearer;
    }
    memcpy(row + near_count, order->spare, far_count * sizeof *row);
}

// Where no cut misses every block, the largest holds all the others. They are then of other kinds,
// so it may simply go first. Every point counts as beyond it.
static hd_tree_cut set_largest_apart(hd_tree_order *order, part whole) {
    hd_tree_cell *largest = NULL;
    double most = -1;
    for (uint32_t i = 0; i < whole.count; i++) {
        hd_tree_cell *cell = &order->cells[order->along[0][whole.first + i].item];
        double area = is_block(cell) ? hd_box_side(&cell->box, 0) * hd_box_side(&cell->box, 1) : 0;
        cell->nearer = false;
        if (area <= most) continue;
        most = area;
        largest = cell;
    }
    if (largest) largest->nearer = true;
    return (hd_tree_cut){.offset = -HUGE_VAL, .near_count = 1};
}

// Sets each cell's `nearer`.
static hd_tree_cut choose_cut(hd_tree_order *order, const hd_rules *rules, part whole) {
    choice best = {.overlap = HUGE_VAL};
    for (int axis = 0; axis < 3; axis++) try_axis(order, whole, axis, &best);
    if (best.low_count == 0) return set_largest_apart(order, whole);

    bool above = hd_eye_is_above(rules, best.axis, best.offset);
    for (uint32_t i = 0; i < whole.count; i++) {
        uint32_t cell = order->along[best.axis][whole.first + i].item;
        order->cells[cell].nearer = (i >= best.low_count) == above;
    }
    uint32_t count = above ? whole.count - best.low_count : best.low_count;
    return (hd_tree_cut){best.offset, count, (uint8_t)best.axis, above};
}

// Recurses into the smaller side only, to keep the stack short.
static void cut_up(hd_tree_order *order, const hd_rules *rules, part whole) {
    while (whole.count > 1) {
        order->cuts[whole.cut] = choose_cut(order, rules, whole);
        for (int axis = 0; axis < 3; axis++)
            put_nearer_first(order, order->along[axis] + whole.first, whole.count);
        uint32_t count = order->cuts[whole.cut].near_count;
        const part sides[2] = {
            {whole.first, count, whole.cut + 1, whole.depth + 1},
            {whole.first + count, whole.count - count, whole.cut + count, whole.depth + 1}};
        bool smaller = sides[1].count < count;
        cut_up(order, rules, sides[smaller]);
        whole = sides[!smaller];
    }
}

void hd_tree_order_sort(hd_tree_order *order, const hd_rules *rules) {
    for (int axis = 0; axis < 3; axis++) {
        for (uint32_t i = 0; i < order->count; i++) {
            const hd_box *box = &order->cells[i].box;
            double middle = (box->min[axis] + box->max[axis]) / 2 - rules->eye[axis];
            order->along[axis][i] = (hd_ranked){hd_rank_of((float)middle), i};
        }
        hd_sort_ranked(order->along[axis], order->count, order->spare);
    }
    cut_up(order, rules, (part){.count = order->count});
}

// A line of sight only ever steps away from the eye's column and row.
void hd_sort_patches(hd_tree_order *order, const hd_terrain_grid *terrain, const hd_rules *rules,
                     uint32_t *patches, uint32_t count) {
    if (count < 2) return;
    uint32_t eye[2];
    for (int axis = 0; axis < 2; axis++) {
        double place = (rules->eye[axis] - terrain->origin[axis]) / patch_width(terrain, axis);
        if (rules->orthographic) place = rules->forward[axis] < 0 ? HUGE_VAL : 0;
        eye[axis] = (uint32_t)hd_clamp(place, 0, terrain->tiles[axis] - 1);
    }
    hd_ranked *row = order->along[0];
    for (uint32_t i = 0; i < count; i++) {
        uint32_t x = patches[i] % terrain->tiles[0], y = patches[i] / terrain->tiles[0];
        uint32_t steps =
            (x > eye[0] ? x - eye[0] : eye[0] - x) + (y > eye[1] ? y - eye[1] : eye[1] - y);
        row[i] = (hd_ranked){steps, patches[i]};
    }
    hd_sort_ranked(row, count, order->spare);
    for (uint32_t i = 0; i < count; i++) patches[i] = row[i].item;
}
