#include "solid/nest.h"

enum {
    LEAF_POLYGONS = 4,
    // Below this level boxes are halved by count, not by place, which bounds the depth.
    PLACED_LEVELS = 40
};

// Puts the polygons of the box's lower half first, and gives how many they are.
static uint32_t partition(const hd_extent *extents, uint32_t *order, uint32_t count) {
    hd_extent centres = hd_no_extent();
    for (uint32_t i = 0; i < count; i++) {
        hd_vector centre = hd_extent_centre(extents[order[i]]);
        centres = hd_extent_join(centres, (hd_extent){centre, centre});
    }
    int axis = hd_longest_axis(hd_extent_half(centres));
    double middle = hd_along(hd_extent_centre(centres), axis);
    uint32_t lower = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t item = order[i];
        if (hd_along(hd_extent_centre(extents[item]), axis) >= middle) continue;
        order[i] = order[lower];
        order[lower++] = item;
    }
    return lower > 0 && lower < count ? lower : count / 2;
}

static hd_status divide(const hd_allocator *allocator, const hd_extent *extents, hd_nest *nest) {
    HD_TRY(HD_APPEND(allocator, nest->boxes, (hd_nest_box){.count = nest->pieces->list.count}));
    uint32_t level = 0, level_end = 1;
    for (uint32_t i = 0; i < nest->boxes.count; i++) {
        if (i == level_end) {
            level++;
            level_end = nest->boxes.count;
        }
        HD_TRY(HD_RESERVE(allocator, nest->boxes, 2));
        hd_nest_box *box = &nest->boxes.items[i];
        uint32_t *order = nest->order + box->first;
        box->extent = hd_no_extent();
        for (uint32_t k = 0; k < box->count; k++) {
            box->extent = hd_extent_join(box->extent, extents[order[k]]);
        }
        if (box->count <= LEAF_POLYGONS) continue;
        uint32_t lower =
            level < PLACED_LEVELS ? partition(extents, order, box->count) : box->count / 2;
        box->children = nest->boxes.count;
        nest->boxes.items[nest->boxes.count++] = (hd_nest_box){.first = box->first, .count = lower};
        nest->boxes.items[nest->boxes.count++] =
            (hd_nest_box){.first = box->first + lower, .count = box->count - lower};
    }
    return HD_OK;
}

hd_status hd_nest_build(const hd_allocator *allocator, const hd_pieces *pieces, hd_nest *nest) {
    *nest = (hd_nest){.pieces = pieces};
    uint32_t count = pieces->list.count;
    if (count == 0) return HD_OK;
    nest->order = HD_NEW(allocator, uint32_t, count);
    hd_extent *extents = HD_NEW(allocator, hd_extent, count);
    hd_status status = HD_ERROR_MEMORY;
    if (nest->order && extents) {
        for (uint32_t i = 0; i < count; i++) {
            hd_outline outline = hd_outline_at(pieces, i);
            nest->order[i] = i;
            extents[i] = hd_extent_of(outline.corners, outline.count);
        }
        status = divide(allocator, extents, nest);
    }
    hd_release(allocator, extents);
    return status;
}

void hd_nest_release(const hd_allocator *allocator, hd_nest *nest) {
    hd_release(allocator, nest->boxes.items);
    hd_release(allocator, nest->order);
    *nest = (hd_nest){0};
}

double hd_nest_trace(const hd_nest *nest, hd_vector start, hd_vector direction, hd_stretch stretch,
                     double margin) {
    double first = INFINITY;
    hd_nest_walk walk;
    hd_nest_start(&walk, nest);
    for (const hd_nest_box *box; (box = hd_nest_next(&walk)) != NULL;) {
        hd_extent near = hd_extent_grown(box->extent, (hd_vector){margin, margin, margin});
        if (hd_stretch_is_empty(hd_stretch_inside(stretch, start, direction, near))) continue;
        for (uint32_t i = hd_nest_open(&walk, box, direction); i-- > 0;) {
            uint32_t index = nest->order[box->first + i];
            double distance;
            if (hd_outline_meets_line(hd_outline_at(nest->pieces, index),
                                      nest->pieces->list.items[index].plane, start, direction,
                                      margin, &distance) &&
                distance >= stretch.from && distance <= stretch.to) {
                first = stretch.to = distance;
            }
        }
    }
    return first;
}
