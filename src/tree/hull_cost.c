// Joining two hulls takes hundreds of times as long as joining two boxes. So the hull of the two
// clusters' boxes draws up a short list, and joins are measured only where that is too close to
// call.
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

// An estimate is trusted to within all that the objects' own boxes hold beyond their hulls, and
// this share of what the clusters' boxes do. More has more joins measured.
#define DOUBT 0.05F
// Joins of flat or tiny things all have next to no volume. This share of the cube of the sphere's
// radius is added, so that the nearest of them wins.
#define TIE_BREAK 1e-6F

typedef struct short_list {
    float estimate[SHORT_LIST]; // rising
    uint32_t place[SHORT_LIST];
    uint32_t count;
} short_list;

// A measured join. Both clusters may last for several rounds.
typedef struct memo {
    uint32_t cluster[2];
    float volume;
} memo;

typedef struct record {
    uint32_t hull;
    float hollow;        // the volume of its box less that of its hull
    float object_hollow; // the same for each of its objects, summed
} record;

struct hd_hull_costs {
    hd_hull_space space;
    const hd_tree_item *items;
    const hd_cluster *clusters;
    uint32_t count;
    hd_small_hull *hulls;
    record *records;   // by cluster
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

static float hollow_of(const hd_cluster *cluster, const hd_small_hull *hull) {
    return hd_joined_box_volume(cluster->box, cluster->box) - (float)hull->volume;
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
        float hollow = hollow_of(&costs->clusters[i], hull);
        costs->records[i] = (record){i, hollow, hollow};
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
        .records = HD_NEW(allocator, record, 2 * (size_t)count),
        .lists = HD_NEW(allocator, short_list, count),
        .memos = HD_NEW_ZEROED(allocator, memo, MEMOS_PER_OBJECT * (size_t)count),
    };
    if (!costs->hulls || !costs->records || !costs->lists || !costs->memos) {
        hd_hull_costs_release(allocator, costs);
        return NULL;
    }
    make_hulls(costs);
    return costs;
}

void hd_hull_costs_release(const hd_allocator *allocator, hd_hull_costs *costs) {
    if (!costs) return;
    hd_release(allocator, costs->hulls);
    hd_release(allocator, costs->records);
    hd_release(allocator, costs->lists);
    hd_release(allocator, costs->memos);
    hd_release(allocator, costs);
}

void hd_join_hulls(hd_hull_costs *costs, uint32_t node) {
    const hd_cluster *cluster = &costs->clusters[node];
    record first = costs->records[cluster->child[0]];
    record second = costs->records[cluster->child[1]];
    hd_small_hull *hull = &costs->hulls[first.hull];
    (void)hd_small_hull_join(&costs->space, hull, &costs->hulls[second.hull], hull);
    costs->records[node] =
        (record){first.hull, hollow_of(cluster, hull), first.object_hollow + second.object_hollow};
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
                   (costs->records[a].hollow + costs->records[b].hollow);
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
        double volume = hd_small_hull_join(&costs->space, &costs->hulls[costs->records[a].hull],
                                           &costs->hulls[costs->records[b].hull], NULL);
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

static float doubt_of(const hd_hull_costs *costs, uint32_t cluster) {
    return DOUBT * costs->records[cluster].hollow + costs->records[cluster].object_hollow;
}

// Shortens a list to the joins whose estimates are too close to its least to call.
static void drop_sure_losers(const hd_hull_costs *costs, const hd_row *row, uint32_t place) {
    short_list *list = &costs->lists[place];
    float limit = list->estimate[0] + 2 * doubt_of(costs, row->cluster[place]) +
                  doubt_of(costs, row->cluster[list->place[0]]);
    list->count = 1;
    for (int k = 1; k < SHORT_LIST && list->estimate[k] < INFINITY; k++) {
        float doubt = doubt_of(costs, row->cluster[list->place[k]]);
        if (list->estimate[k] - doubt < limit) list->place[list->count++] = list->place[k];
    }
}

// Whether anyone on a cluster's list might choose it in return.
static bool has_suitor(const hd_hull_costs *costs, uint32_t place) {
    const short_list *own = &costs->lists[place];
    for (uint32_t k = 0; k < own->count; k++) {
        const short_list *other = &costs->lists[own->place[k]];
        for (uint32_t j = 0; j < other->count; j++) {
            if (other->place[j] == place) return true;
        }
    }
    return false;
}

static uint32_t best_on_list(hd_hull_costs *costs, const hd_row *row, uint32_t place) {
    const short_list *list = &costs->lists[place];
    uint32_t best = list->place[0];
    if (list->count == 1 || !has_suitor(costs, place)) return best;
    float least = INFINITY;
    for (uint32_t k = 0; k < list->count; k++) {
        uint32_t a = place < list->place[k] ? place : list->place[k];
        uint32_t b = place < list->place[k] ? list->place[k] : place;
        float cost =
            measured_volume(costs, row->cluster[a], row->cluster[b]) + tie_break(row, a, b);
        best = cost < least ? list->place[k] : best;
        least = cost < least ? cost : least;
    }
    return best;
}

void hd_choose_by_hull(hd_hull_costs *costs, hd_row *row) {
    draw_up_lists(costs, row);
    for (uint32_t i = 0; i < row->count; i++) drop_sure_losers(costs, row, i);
    for (uint32_t i = 0; i < row->count; i++) row->nearest[i] = best_on_list(costs, row, i);
}
