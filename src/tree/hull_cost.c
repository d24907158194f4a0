// Joining two hulls takes hundreds of times as long as joining two boxes. So the hull of the two
// clusters' boxes draws up a short list, and only the joins on it are measured.
#include "tree/hull_cost.h"

#include "base/memory.h"
#include "geometry/join.h"
#include "geometry/sphere.h"
#include "tree/item.h"

enum {
    SHORT_LIST = 3, // each one more is nearer the all-pairs answer, and slower
    MEMOS_PER_OBJECT = 4,
    BALL_POINTS = 26,
};

// A join is measured only if its estimate is within this factor of the least on its list.
#define ESTIMATE_SPREAD 1.25F
// Joins of flat or tiny things all have next to no volume. This share of the cube of the sphere's
// radius is added, so that the nearest of them wins.
#define TIE_BREAK 1e-6F

typedef struct short_list {
    float estimate[SHORT_LIST]; // rising
    uint32_t place[SHORT_LIST];
} short_list;

// A measured join. Both clusters may last for several rounds.
typedef struct memo {
    uint32_t cluster[2];
    float volume;
} memo;

struct hd_hull_costs {
    hd_hull_space space;
    const hd_tree_item *items;
    const hd_cluster *clusters;
    uint32_t count;
    hd_small_hull *hulls;
    uint32_t *hull_of; // by cluster
    float *hollow;     // by cluster: the volume of its box less that of its hull
    short_list *lists; // by place in the row
    memo *memos;
};

// A ball stands as its points toward the faces, edges and corners of a cube.
static void hull_of_ball(const hd_hull_space *space, const hd_cluster *ball, hd_small_hull *hull) {
    float points[BALL_POINTS][3];
    for (int i = 0; i < BALL_POINTS; i++) {
        int cell = i + (i >= BALL_POINTS / 2); // of 3 x 3 x 3, but for the middle one
        int way[3] = {cell % 3 - 1, cell / 3 % 3 - 1, cell / 9 - 1};
        float length = sqrtf((float)(way[0] * way[0] + way[1] * way[1] + way[2] * way[2]));
        for (int axis = 0; axis < 3; axis++) {
            float at = ball->sphere[axis] + ball->sphere[3] * (float)way[axis] / length;
            points[i][axis] = fminf(fmaxf(at, ball->box[0][axis]), ball->box[1][axis]);
        }
    }
    hd_small_hull_of_points(space, (const float(*)[3])points, BALL_POINTS, hull);
}

static void settle(hd_hull_costs *costs, uint32_t cluster, uint32_t hull) {
    const float(*box)[3] = costs->clusters[cluster].box;
    costs->hull_of[cluster] = hull;
    costs->hollow[cluster] = hd_joined_box_volume(box, box) - (float)costs->hulls[hull].volume;
}

static void make_hulls(hd_hull_costs *costs) {
    float box[2][3];
    hd_bound_items(costs->items, costs->count, box);
    costs->space = hd_hull_space_around(box[0], box[1]);
    for (uint32_t i = 0; i < costs->count; i++) {
        const hd_tree_item *item = &costs->items[i];
        hd_small_hull *hull = &costs->hulls[i];
        if (item->point_count > 0) {
            hd_small_hull_of_points(&costs->space, item->points, item->point_count, hull);
        } else if (item->radius > 0) {
            hull_of_ball(&costs->space, &costs->clusters[i], hull);
        } else {
            hd_small_hull_of_box(&costs->space, item->min, item->max, hull);
        }
        settle(costs, i, i);
    }
}

hd_hull_costs *hd_hull_costs_create(const hd_allocator *allocator, const hd_tree_item *items,
                                    const hd_cluster *clusters, uint32_t count) {
    hd_hull_costs *costs = HD_NEW(allocator, hd_hull_costs, 1);
    if (!costs) return NULL;
    *costs = (hd_hull_costs){
        .items = items,
        .clusters = clusters,
        .count = count,
        .hulls = HD_NEW(allocator, hd_small_hull, count),
        .hull_of = HD_NEW(allocator, uint32_t, 2 * (size_t)count),
        .hollow = HD_NEW(allocator, float, 2 * (size_t)count),
        .lists = HD_NEW(allocator, short_list, count),
        .memos = HD_NEW_ZEROED(allocator, memo, MEMOS_PER_OBJECT * (size_t)count),
    };
    if (!costs->hulls || !costs->hull_of || !costs->hollow || !costs->lists || !costs->memos) {
        hd_hull_costs_release(allocator, costs);
        return NULL;
    }
    make_hulls(costs);
    return costs;
}

void hd_hull_costs_release(const hd_allocator *allocator, hd_hull_costs *costs) {
    if (!costs) return;
    hd_release(allocator, costs->hulls);
    hd_release(allocator, costs->hull_of);
    hd_release(allocator, costs->hollow);
    hd_release(allocator, costs->lists);
    hd_release(allocator, costs->memos);
    hd_release(allocator, costs);
}

void hd_join_hulls(hd_hull_costs *costs, uint32_t node) {
    const uint32_t *child = costs->clusters[node].child;
    hd_small_hull *kept = &costs->hulls[costs->hull_of[child[0]]];
    (void)hd_small_hull_join(&costs->space, kept, &costs->hulls[costs->hull_of[child[1]]], kept);
    settle(costs, node, costs->hull_of[child[0]]);
}

static float tie_break(const hd_row *row, uint32_t a, uint32_t b) {
    float *const *sphere = row->sphere;
    float radius = hd_joined_radius(sphere[0][a] - sphere[0][b], sphere[1][a] - sphere[1][b],
                                    sphere[2][a] - sphere[2][b], sphere[3][a], sphere[3][b]);
    return TIE_BREAK * radius * radius * radius;
}

// Exact for two objects that are boxes.
static float estimated_volume(const hd_hull_costs *costs, uint32_t a, uint32_t b) {
    float volume = hd_joined_box_volume(costs->clusters[a].box, costs->clusters[b].box) -
                   (costs->hollow[a] + costs->hollow[b]);
    return volume > 0 ? volume : 0;
}

static bool is_box(const hd_hull_costs *costs, uint32_t cluster) {
    return cluster < costs->count && hd_item_is_box(&costs->items[cluster]);
}

static float measured_volume(hd_hull_costs *costs, uint32_t a, uint32_t b) {
    if (is_box(costs, a) && is_box(costs, b)) {
        return hd_joined_box_volume(costs->clusters[a].box, costs->clusters[b].box);
    }
    uint64_t hash = (((uint64_t)a << 32 | b) * 0x9E3779B97F4A7C15U) >> 32;
    memo *entry = &costs->memos[hash % (MEMOS_PER_OBJECT * (uint64_t)costs->count)];
    if (entry->cluster[0] != a || entry->cluster[1] != b) {
        double volume = hd_small_hull_join(&costs->space, &costs->hulls[costs->hull_of[a]],
                                           &costs->hulls[costs->hull_of[b]], NULL);
        *entry = (memo){{a, b}, (float)volume};
    }
    return entry->volume;
}

static void add_to_list(short_list *list, float estimate, uint32_t place) {
    if (estimate >= list->estimate[SHORT_LIST - 1]) return;
    int at = SHORT_LIST - 1;
    for (; at > 0 && estimate < list->estimate[at - 1]; at--) {
        list->estimate[at] = list->estimate[at - 1];
        list->place[at] = list->place[at - 1];
    }
    list->estimate[at] = estimate;
    list->place[at] = place;
}

static void draw_up_lists(hd_hull_costs *costs, const hd_row *row) {
    for (uint32_t i = 0; i < row->count; i++) {
        for (int k = 0; k < SHORT_LIST; k++) costs->lists[i].estimate[k] = INFINITY;
    }
    uint32_t window = hd_row_window(row);
    for (uint32_t stride = 1; stride <= window; stride++) {
        for (uint32_t a = 0, b = stride; b < row->count; a++, b++) {
            float estimate =
                estimated_volume(costs, row->cluster[a], row->cluster[b]) + tie_break(row, a, b);
            add_to_list(&costs->lists[a], estimate, b);
            add_to_list(&costs->lists[b], estimate, a);
        }
    }
}

static void offer(hd_row *row, uint32_t place, uint32_t partner, float cost) {
    // Ties go to couples, as they do with spheres.
    if (cost < row->cost[place] || (cost == row->cost[place] && partner == (place ^ 1))) {
        row->cost[place] = cost;
        row->partner[place] = partner;
    }
}

void hd_choose_by_hull(hd_hull_costs *costs, hd_row *row) {
    draw_up_lists(costs, row);
    for (uint32_t i = 0; i < row->count; i++) row->cost[i] = INFINITY;
    for (uint32_t i = 0; i < row->count; i++) {
        const short_list *list = &costs->lists[i];
        float limit = list->estimate[0] * ESTIMATE_SPREAD;
        for (int k = 0; k < SHORT_LIST && list->estimate[k] <= limit; k++) {
            uint32_t a = i < list->place[k] ? i : list->place[k];
            uint32_t b = i < list->place[k] ? list->place[k] : i;
            float cost =
                measured_volume(costs, row->cluster[a], row->cluster[b]) + tie_break(row, a, b);
            offer(row, a, b, cost);
            offer(row, b, a, cost);
        }
    }
}
