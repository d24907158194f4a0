#include "solid/bsp/bvh.h"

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

static hd_status divide(const hd_allocator *allocator, const hd_extent *extents, hd_bvh *bvh) {
    HD_TRY(HD_APPEND(allocator, bvh->boxes, (hd_bvh_box){.count = bvh->pieces->list.count}));
    uint32_t level = 0, level_end = 1;
    for (uint32_t i = 0; i < bvh->boxes.count; i++) {
        if (i == level_end) {
            level++;
            level_end = bvh->boxes.count;
        }
        HD_TRY(HD_RESERVE(allocator, bvh->boxes, 2));
        hd_bvh_box *box = &bvh->boxes.items[i];
        uint32_t *order = bvh->order + box->first;
        box->extent = hd_no_extent();
        for (uint32_t k = 0; k < box->count; k++) {
            box->extent = hd_extent_join(box->extent, extents[order[k]]);
        }
        if (box->count <= LEAF_POLYGONS) continue;
        uint32_t lower =
            level < PLACED_LEVELS ? partition(extents, order, box->count) : box->count / 2;
        box->children = bvh->boxes.count;
        bvh->boxes.items[bvh->boxes.count++] = (hd_bvh_box){.first = box->first, .count = lower};
        bvh->boxes.items[bvh->boxes.count++] =
            (hd_bvh_box){.first = box->first + lower, .count = box->count - lower};
    }
    return HD_OK;
}

hd_status hd_bvh_build(const hd_allocator *allocator, const hd_pieces *pieces, hd_bvh *bvh) {
    *bvh = (hd_bvh){.pieces = pieces};
    uint32_t count = pieces->list.count;
    if (count == 0) return HD_OK;
    bvh->order = HD_NEW(allocator, uint32_t, count);
    hd_extent *extents = HD_NEW(allocator, hd_extent, count);
    hd_status status = HD_ERROR_MEMORY;
    if (bvh->order && extents) {
        for (uint32_t i = 0; i < count; i++) {
            hd_outline outline = hd_outline_at(pieces, i);
            bvh->order[i] = i;
            extents[i] = hd_extent_of(outline.corners, outline.count);
        }
        status = divide(allocator, extents, bvh);
    }
    hd_release(allocator, extents);
    return status;
}

void hd_bvh_release(const hd_allocator *allocator, hd_bvh *bvh) {
    hd_release(allocator, bvh->boxes.items);
    hd_release(allocator, bvh->order);
    *bvh = (hd_bvh){0};
}

double hd_bvh_trace(const hd_bvh *bvh, hd_vector start, hd_vector direction, hd_stretch stretch,
                    double margin) {
    double first = INFINITY;
    hd_bvh_walk walk;
    hd_bvh_start(&walk, bvh);
    for (const hd_bvh_box *box; (box = hd_bvh_next(&walk)) != NULL;) {
        hd_extent near = hd_extent_grown(box->extent, (hd_vector){margin, margin, margin});
        if (hd_stretch_is_empty(hd_stretch_inside(stretch, start, direction, near))) continue;
        for (uint32_t i = hd_bvh_open(&walk, box, direction); i-- > 0;) {
            uint32_t index = bvh->order[box->first + i];
            double distance;
            if (hd_outline_meets_line(hd_outline_at(bvh->pieces, index),
                                      bvh->pieces->list.items[index].plane, start, direction,
                                      margin, &distance) &&
                distance >= stretch.from && distance <= stretch.to) {
                first = stretch.to = distance;
            }
        }
    }
    return first;
}
