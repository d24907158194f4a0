// A k-d tree over the tiles that have anything to list. The cells are sorted once along each axis,
// and each cut keeps all three rows sorted, as in Wald and Havran's O(N log N) construction.
#include "cull/lists/tile_order.h"

#include "base/memory.h"
#include "cull/numbers.h"

// Cuts go where cells overlap least, however lopsided. From this depth they go for balance alone,
// which bounds the time and the stack.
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

bool hd_tile_order_create(const hd_world *world, hd_tile_order *order) {
    size_t room = world->capacity.tiles;
    order->cells = HD_NEW(&world->allocator, hd_tile_cell, room);
    order->reaches = HD_NEW(&world->allocator, hd_cell_reach, room);
    order->cuts = HD_NEW(&world->allocator, hd_tile_cut, room);
    order->spare = HD_NEW(&world->allocator, hd_ranked, 4 * room);
    if (!order->cells || !order->reaches || !order->cuts || !order->spare) return false;
    for (size_t axis = 0; axis < 3; axis++) order->along[axis] = order->spare + (axis + 1) * room;
    return true;
}

void hd_tile_order_destroy(const hd_world *world, hd_tile_order *order) {
    hd_release(&world->allocator, order->cells);
    hd_release(&world->allocator, order->reaches);
    hd_release(&world->allocator, order->cuts);
    hd_release(&world->allocator, order->spare);
}

static double patch_width(const hd_terrain_grid *terrain, int axis) {
    return terrain->cell[axis] * (1U << terrain->tile_shift);
}

void hd_tile_order_add(hd_tile_order *order, const hd_tile *tile) {
    hd_tile_cell *cell = &order->cells[order->count++];
    *cell = (hd_tile_cell){.tile = tile, .box = tile->bounds};
    const hd_terrain_grid *terrain = &tile->world->terrain;
    for (int axis = 0; tile->ground && axis < 2; axis++) {
        uint32_t place = axis ? tile->ground->row : tile->ground->column;
        cell->box.min[axis] = terrain->origin[axis] + place * patch_width(terrain, axis);
        cell->box.max[axis] = terrain->origin[axis] + (place + 1) * patch_width(terrain, axis);
    }
}

static hd_cell_reach extend(hd_cell_reach reach, const hd_tile_cell *cell, double side) {
    reach.all = hd_max(reach.all, side);
    if (cell->tile->ground) reach.patches = hd_max(reach.patches, side);
    return reach;
}

// No cut goes through a patch, so patches keep their order whatever other tiles lie across them.
static void try_axis(const hd_tile_order *order, part whole, int axis, choice *best) {
    const hd_ranked *row = order->along[axis] + whole.first;
    hd_cell_reach down = {-HUGE_VAL, -HUGE_VAL}, up = down;
    for (uint32_t i = whole.count; i-- > 1;) {
        const hd_tile_cell *cell = &order->cells[row[i].item];
        order->reaches[i] = down = extend(down, cell, -cell->box.min[axis]);
    }
    for (uint32_t i = 1; i < whole.count; i++) {
        const hd_tile_cell *cell = &order->cells[row[i - 1].item];
        up = extend(up, cell, cell->box.max[axis]);
        down = order->reaches[i];
        if (up.patches + down.patches > 0) continue;
        double overlap = whole.depth < MOST_LOPSIDED_CUTS ? hd_max(up.all + down.all, 0) : 0;
        uint32_t balance = i < whole.count - i ? i : whole.count - i;
        if (overlap > best->overlap || (overlap == best->overlap && balance <= best->balance))
            continue;
        double offset = hd_clamp((up.all - down.all) / 2, up.patches, -down.patches);
        *best = (choice){overlap, offset, i, balance, axis};
    }
}

static void put_nearer_first(const hd_tile_order *order, hd_ranked *row, uint32_t count) {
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

static void cut_up(hd_tile_order *order, const hd_rules *rules, part whole) {
    if (whole.count < 2) return;
    choice best = {.overlap = HUGE_VAL, .low_count = whole.count / 2};
    for (int axis = 0; axis < 3; axis++) try_axis(order, whole, axis, &best);

    bool above = hd_eye_is_above(rules, best.axis, best.offset);
    for (uint32_t i = 0; i < whole.count; i++) {
        uint32_t cell = order->along[best.axis][whole.first + i].item;
        order->cells[cell].nearer = (i >= best.low_count) == above;
    }
    for (int axis = 0; axis < 3; axis++)
        put_nearer_first(order, order->along[axis] + whole.first, whole.count);

    uint32_t count = above ? whole.count - best.low_count : best.low_count;
    order->cuts[whole.cut] = (hd_tile_cut){best.offset, count, (uint8_t)best.axis, above};
    cut_up(order, rules, (part){whole.first, count, whole.cut + 1, whole.depth + 1});
    cut_up(order, rules,
           (part){whole.first + count, whole.count - count, whole.cut + count, whole.depth + 1});
}

void hd_tile_order_sort(hd_tile_order *order, const hd_rules *rules) {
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

uint32_t hd_tile_place_of(const hd_tile_order *order, const double point[3]) {
    const hd_tile_cut *cut = order->cuts;
    uint32_t place = 0;
    for (uint32_t count = order->count; count > 1;) {
        uint32_t near_count = cut->near_count;
        bool nearer = (point[cut->axis] > cut->offset) == cut->eye_above;
        place += nearer ? 0 : near_count;
        count = nearer ? near_count : count - near_count;
        cut += nearer ? 1 : near_count;
    }
    return place;
}

// A line of sight only ever steps away from the eye's column and row.
void hd_sort_patches(hd_tile_order *order, const hd_terrain_grid *terrain, const hd_rules *rules,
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
