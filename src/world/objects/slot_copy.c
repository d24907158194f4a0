#include "world/objects/slot_copy.h"

#include "base/error.h"
#include "base/memory.h"
#include "base/scalar.h"
#include "world/brushes/shape.h"
#include "world/world.h"

#include <string.h>

size_t hd_place_among_shared_shapes(const hd_world *world, const hd_shape *shape) {
    return ((uintptr_t)shape - (uintptr_t)world->shapes) / sizeof *shape;
}

uint32_t hd_count_own_shapes(hd_slot slot) {
    const hd_object_tree *from = slot.tree;
    if (!from->shape_count) return 0;
    uint32_t count = 0;
    for (uint32_t i = from->first_brush[slot.index]; i < from->first_brush[slot.index + 1]; i++) {
        const hd_shape *shape = from->brushes[i].shape;
        count += hd_place_among_shared_shapes(from->world, shape) >= from->world->shape_count;
    }
    return count;
}

hd_status hd_shape_copies_reserve(const hd_allocator *allocator, size_t count,
                                  hd_shape_copies *copies) {
    for (copies->size = 1; copies->size < 2 * count;) copies->size *= 2;
    copies->pairs = hd_allocate_zeroed(allocator, copies->size, sizeof *copies->pairs);
    return copies->pairs ? HD_OK : HD_ERROR_MEMORY;
}

// The place of a shape in the table, or the free one where it would go.
static size_t place_of(const hd_shape_copies *copies, const hd_shape *shape) {
    size_t place = (uintptr_t)shape / sizeof *shape % copies->size;
    while (copies->pairs[place][0] && copies->pairs[place][0] != shape)
        place = (place + 1) % copies->size;
    return place;
}

bool hd_shape_copies_note(hd_shape_copies *copies, const hd_shape *shape) {
    const hd_shape **entry = copies->pairs[place_of(copies, shape)];
    bool is_new = !*entry;
    *entry = shape;
    return is_new;
}

hd_status hd_copy_shape(hd_object_tree *to, hd_shape_copies *copies, const hd_shape **shape) {
    const hd_world *world = to->world;
    if (hd_place_among_shared_shapes(world, *shape) < world->shape_count) return HD_OK;
    size_t place = place_of(copies, *shape);
    if (!copies->pairs[place][0]) {
        HD_TRY(hd_shape_copy(&world->allocator, *shape, &to->shapes[to->shape_count]));
        copies->pairs[place][0] = *shape;
        copies->pairs[place][1] = &to->shapes[to->shape_count++];
    }
    *shape = copies->pairs[place][1];
    return HD_OK;
}

// The nearest float on one side of `value`. Corners on a grid are nearly always floats already,
// and then a box does not grow, however often it is copied.
static float float_toward(double value, float side) {
    volatile float nearest = (float)value; // or GCC 12 may fold the trip through a float away
    return (side < 0 ? nearest > value : nearest < value) ? nextafterf(nearest, side) : nearest;
}

static void copy_box(hd_slot slot, const double shift[3], hd_tree_item *item) {
    const hd_packet *packet = hd_packet_of(&slot.tree->tree, slot.index);
    hd_box box = hd_box_in_world(shift, &slot.tree->tree.grid,
                                 hd_lane_box(&packet->boxes, slot.index - packet->first));
    for (int axis = 0; axis < 3; axis++) {
        item->min[axis] = float_toward(box.min[axis], -INFINITY);
        item->max[axis] = float_toward(box.max[axis], INFINITY);
    }
}

// Rounds inward, as the first build did.
static hd_trunk shifted_trunk(hd_trunk trunk, const double shift[3]) {
    double x = trunk.x + shift[0], y = trunk.y + shift[1];
    trunk =
        (hd_trunk){(float)x, (float)y, hd_float_under(trunk.radius - (fabs(x) + fabs(y)) * 0x1p-24),
                   float_toward(trunk.bottom + shift[2], INFINITY),
                   float_toward(trunk.top + shift[2], -INFINITY)};
    return trunk.radius > 0 && trunk.bottom < trunk.top ? trunk : (hd_trunk){0};
}

// Returns the rounding that its old position took on, which its new one no longer tells of.
static float shift_brush(hd_placed_brush *brush, const double shift[3]) {
    float farthest = 0;
    for (int axis = 0; axis < 3; axis++) {
        farthest = hd_maxf(farthest, fabsf(brush->rows[axis][3]));
        brush->rows[axis][3] = (float)(brush->rows[axis][3] + shift[axis]);
    }
    return farthest * 0x1p-23F;
}

static float width_of(const hd_placed_brush *brush) {
    hd_exact_brush exact = {.shape = brush->shape};
    for (int i = 0; i < 12; i++) exact.placement.rows[i / 4][i % 4] = brush->rows[i / 4][i % 4];
    return hd_brush_width(&exact);
}

hd_status hd_copy_slot(hd_slot slot, hd_slot_copy *copy) {
    const hd_object_tree *from = slot.tree;
    hd_object_tree *to = copy->to;
    double shift[3];
    for (int axis = 0; axis < 3; axis++) shift[axis] = from->origin[axis] - to->origin[axis];
    bool shifted = shift[0] != 0 || shift[1] != 0 || shift[2] != 0;
    copy_box(slot, shift, copy->item);

    if (from->trunks && from->trunks[slot.index].radius > 0) {
        hd_trunk trunk = from->trunks[slot.index];
        *copy->trunk = shifted ? shifted_trunk(trunk, shift) : trunk;
        copy->item->trunk_width = 2 * copy->trunk->radius;
    }
    if (!from->first_brush) return HD_OK;
    for (uint32_t i = from->first_brush[slot.index]; i < from->first_brush[slot.index + 1]; i++) {
        hd_placed_brush *brush = &copy->brushes[copy->brush_count++];
        *brush = from->brushes[i];
        HD_TRY(hd_copy_shape(to, copy->copies, &brush->shape));
        float drift = from->brush_drift + (shifted ? shift_brush(brush, shift) : 0);
        to->brush_drift = hd_maxf(to->brush_drift, drift);
        copy->item->brush_width = hd_maxf(copy->item->brush_width, width_of(brush));
    }
    return HD_OK;
}
