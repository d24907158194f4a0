#include "world/brushes/touching.h"

#include "base/list.h"
#include "base/sort.h"

// For each box, on average. What one does not use is left for the next.
enum {
    MOST_COMPARISONS = 256,
    MOST_PAIRS = 16
};

// Askew, so that a wall along an axis does not lie all at one place in the sweep.
static const hd_vector sweep_direction = {0.8, 0.53, 0.28};

typedef struct pair {
    uint32_t boxes[2];
} pair;
typedef HD_LIST(pair) pair_list;

static uint32_t place_of(hd_vector corner) {
    return hd_rank_of((float)hd_clamp(hd_dot(corner, sweep_direction), -1e30, 1e30));
}

static hd_status sweep(const hd_allocator *allocator, const hd_aabb *boxes, const hd_ranked *order,
                       uint32_t count, pair_list *pairs) {
    uint64_t comparisons = 0;
    for (uint32_t i = 0; i < count; i++) {
        const hd_aabb box = boxes[order[i].item];
        uint32_t end = place_of(box.max);
        // The first few may borrow, since a floor that starts the sweep touches all that follow.
        uint64_t shares = i + 1 + count / 8;
        for (uint32_t k = i + 1; k < count && order[k].rank <= end; k++) {
            if (++comparisons > shares * MOST_COMPARISONS || pairs->count >= shares * MOST_PAIRS)
                break;
            if (hd_aabbs_touch(box, boxes[order[k].item]))
                HD_TRY(HD_APPEND(allocator, *pairs, (pair){{order[i].item, order[k].item}}));
        }
    }
    return HD_OK;
}

static hd_status sort_pairs(const hd_allocator *allocator, const pair_list *pairs, uint32_t count,
                            hd_touching *touching) {
    uint32_t *first = HD_NEW_ZEROED(allocator, uint32_t, count + 1 + 2 * (size_t)pairs->count);
    if (!first) return HD_ERROR_MEMORY;
    *touching = (hd_touching){first, first + count + 1};
    for (uint32_t i = 0; i < 2 * pairs->count; i++) first[pairs->items[i / 2].boxes[i % 2]]++;
    for (uint32_t i = 0; i < count; i++) first[i + 1] += first[i];
    for (uint32_t i = 0; i < 2 * pairs->count; i++) {
        const uint32_t *both = pairs->items[i / 2].boxes;
        touching->others[--first[both[i % 2]]] = both[1 - i % 2];
    }
    return HD_OK;
}

hd_status hd_find_touching(const hd_allocator *allocator, const hd_aabb *boxes, uint32_t count,
                           hd_touching *touching) {
    hd_ranked *order = HD_NEW(allocator, hd_ranked, 2 * (size_t)count);
    if (!order) return HD_ERROR_MEMORY;
    for (uint32_t i = 0; i < count; i++) order[i] = (hd_ranked){place_of(boxes[i].min), i};
    hd_sort_ranked(order, count, order + count);
    pair_list pairs = {0};
    hd_status status = sweep(allocator, boxes, order, count, &pairs);
    if (status == HD_OK) status = sort_pairs(allocator, &pairs, count, touching);
    hd_release(allocator, pairs.items);
    hd_release(allocator, order);
    return status;
}
