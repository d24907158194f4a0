#include "solid/bsp/bvh.h"

enum {
    LEAF_POLYGONS = 4,
    // Below this level boxes are halved by count, not by place, which bounds the depth.
    PLACED_LEVELS = 40
};

// Puts the polygons of the box's lower half first, and gives how many they are.
static uint32_t partition(const hd_aabb *boxes, uint32_t *order, uint32_t count) {
    hd_aabb centres = hd_aabb_empty();
    for (uint32_t i = 0; i < count; i++) {
        hd_vector centre = hd_aabb_centre(boxes[order[i]]);
        centres = hd_aabb_union(centres, hd_aabb_at(centre));
    }
    int axis = hd_longest_axis(hd_aabb_half(centres));
    double middle = hd_along(hd_aabb_centre(centres), axis);
    uint32_t lower = 0;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t item = order[i];
        if (hd_along(hd_aabb_centre(boxes[item]), axis) >= middle) continue;
        order[i] = order[lower];
        order[lower++] = item;
    }
    return lower > 0 && lower < count ? lower : count / 2;
}

static hd_status divide(const hd_allocator *allocator, const hd_aabb *boxes, hd_bvh *bvh) {
    HD_TRY(HD_APPEND(allocator, bvh->nodes, (hd_bvh_node){.count = bvh->fragments->list.count}));
    uint32_t level = 0, level_end = 1;
    for (uint32_t i = 0; i < bvh->nodes.count; i++) {
        if (i == level_end) {
            level++;
            level_end = bvh->nodes.count;
        }
        HD_TRY(HD_RESERVE(allocator, bvh->nodes, 2));
        hd_bvh_node *box = &bvh->nodes.items[i];
        uint32_t *order = bvh->order + box->first;
        box->bounds = hd_aabb_empty();
        for (uint32_t k = 0; k < box->count; k++) {
            box->bounds = hd_aabb_union(box->bounds, boxes[order[k]]);
        }
        if (box->count <= LEAF_POLYGONS) continue;
        uint32_t lower =
            level < PLACED_LEVELS ? partition(boxes, order, box->count) : box->count / 2;
        box->children = bvh->nodes.count;
        bvh->nodes.items[bvh->nodes.count++] = (hd_bvh_node){.first = box->first, .count = lower};
        bvh->nodes.items[bvh->nodes.count++] =
            (hd_bvh_node){.first = box->first + lower, .count = box->count - lower};
    }
    return HD_OK;
}

hd_status hd_bvh_build(const hd_allocator *allocator, const hd_fragments *fragments, hd_bvh *bvh) {
    *bvh = (hd_bvh){.fragments = fragments};
    uint32_t count = fragments->list.count;
    if (count == 0) return HD_OK;
    bvh->order = HD_NEW(allocator, uint32_t, count);
    hd_aabb *boxes = HD_NEW(allocator, hd_aabb, count);
    hd_status status = HD_ERROR_MEMORY;
    if (bvh->order && boxes) {
        for (uint32_t i = 0; i < count; i++) {
            hd_contour contour = hd_contour_at(fragments, i);
            bvh->order[i] = i;
            boxes[i] = hd_aabb_of(contour.corners, contour.count);
        }
        status = divide(allocator, boxes, bvh);
    }
    hd_release(allocator, boxes);
    return status;
}

void hd_bvh_release(const hd_allocator *allocator, hd_bvh *bvh) {
    hd_release(allocator, bvh->nodes.items);
    hd_release(allocator, bvh->order);
    *bvh = (hd_bvh){0};
}

// A rate of zero counts as a tiny one, which keeps infinity from meeting zero.
static double reciprocal(double rate) {
    return 1 / copysign(hd_max(fabs(rate), 1e-100), rate);
}

static bool line_meets_box(const hd_bvh_line *line, hd_vector inverse, hd_aabb box) {
    hd_interval within = line->interval;
    for (int axis = 0; axis < 3; axis++) {
        double start = hd_along(line->start, axis), rate = hd_along(inverse, axis);
        double low = (hd_along(box.min, axis) - line->margin - start) * rate,
               high = (hd_along(box.max, axis) + line->margin - start) * rate;
        within.from = hd_max(within.from, hd_min(low, high));
        within.to = hd_min(within.to, hd_max(low, high));
    }
    return within.from <= within.to;
}

// Ends the line at a polygon, if it meets it.
static bool stop_at(const hd_bvh *bvh, uint32_t polygon, hd_bvh_line *line) {
    double distance;
    if (!hd_contour_meets_line(hd_contour_at(bvh->fragments, polygon),
                               bvh->fragments->list.items[polygon].plane, line->start,
                               line->direction, line->margin, &distance) ||
        !(distance >= line->interval.from && distance <= line->interval.to)) {
        return false;
    }
    line->interval.to = distance;
    return true;
}

// The first polygon on a line, or with `any` the first that is found. HD_NONE if there is none.
static uint32_t find_polygon(const hd_bvh *bvh, hd_bvh_line *line, bool any) {
    hd_vector rate = line->direction;
    hd_vector inverse = {reciprocal(rate.x), reciprocal(rate.y), reciprocal(rate.z)};
    uint32_t found = HD_NONE;
    hd_bvh_walk walk;
    hd_bvh_start(&walk, bvh);
    for (const hd_bvh_node *box; (box = hd_bvh_next(&walk)) != NULL;) {
        if (!line_meets_box(line, inverse, box->bounds)) continue;
        for (uint32_t i = hd_bvh_open(&walk, box, rate); i-- > 0;) {
            if (!stop_at(bvh, bvh->order[box->first + i], line)) continue;
            found = bvh->order[box->first + i];
            if (any) return found;
        }
    }
    return found;
}

double hd_bvh_trace(const hd_bvh *bvh, hd_bvh_line line) {
    return find_polygon(bvh, &line, false) == HD_NONE ? (double)INFINITY : line.interval.to;
}

bool hd_bvh_blocks(const hd_bvh *bvh, hd_bvh_line line, uint32_t *likely) {
    if (*likely != HD_NONE && stop_at(bvh, *likely, &line)) return true;
    *likely = find_polygon(bvh, &line, true);
    return *likely != HD_NONE;
}
