// A guest goes down the same planes as the trees' own objects, by its centre. Its distance alone
// could not place it, because an order by planes is not an order by distance. All go down together:
// each plane parts those that reach it, as a pivot does in a quicksort.
#include "cull/lists/sifting.h"

#include "cull/frame.h"
#include "tree/order.h"

typedef struct sifting {
    hd_ordering *ordering;
    const hd_kernel *kernel;
    const hd_object_marks *marks;
    const hd_rules *rules;
} sifting;

// The tree whose planes some guests are going down.
typedef struct host_tree {
    const hd_object_tree *objects;
    const uint64_t *marks;
    double eye[4];
    double origin[3];        // of the guests, from its own
    const hd_packet *packet; // the last that was read
} host_tree;

// The first `count` of a run, and the rest.
static void halve_run(hd_guest_run run, uint32_t count, hd_guest_run halves[2]) {
    halves[0] = (hd_guest_run){run.first, count};
    halves[1] = (hd_guest_run){run.first + count, run.count - count};
}

// Places the guests of a subtree that lists at most one object.
static void settle(const sifting *job, host_tree *host, const hd_subtree *subtree,
                   hd_guest_run run) {
    const hd_guests *guests = &job->ordering->guests;
    uint32_t leading = run.count;
    if (subtree->wanted_count) {
        uint32_t slot = hd_first_wanted(host->marks, subtree);
        host->packet = hd_packet_near(host->packet, slot);
        hd_box box =
            hd_lane_bounds(host->objects, &host->packet->boxes, slot - host->packet->first);
        hd_guest neighbour;
        hd_measure_guest(guests, &box, &neighbour);
        leading = job->kernel->part_by_host(guests, run, &neighbour);
    }
    hd_ranked *placed = job->ordering->placed + run.first;
    for (uint32_t i = 0; i < run.count; i++)
        placed[i] =
            (hd_ranked){subtree->first_place + (i >= leading), guests->numbers[run.first + i]};
}

// Recurses into the side with fewer guests only, to keep the stack short.
static void sift_down_splits(const sifting *job, host_tree *host, hd_subtree whole,
                             hd_guest_run run) {
    const hd_wide_tree *tree = &host->objects->tree;
    while (whole.wanted_count > 1) {
        const hd_split *split = &tree->splits[whole.split];
        const bool leading = hd_second_is_nearer(split, host->eye);
        const float sign = (float)(1 - 2 * leading);
        float plane[4];
        double offset = split->offset;
        for (int axis = 0; axis < 3; axis++) {
            plane[axis] = sign * (float)split->normal[axis];
            offset -= split->normal[axis] * host->origin[axis];
        }
        plane[3] = sign * (float)offset;
        hd_subtree subtrees[2];
        hd_halve_subtree(tree, host->marks, &whole, leading, subtrees);
        hd_guest_run runs[2];
        halve_run(run, job->kernel->part_by_plane(&job->ordering->guests, run, plane), runs);
        const bool fewer = runs[1].count < runs[0].count;
        if (runs[fewer].count) sift_down_splits(job, host, subtrees[fewer != leading], runs[fewer]);
        whole = subtrees[fewer == leading];
        run = runs[!fewer];
    }
    settle(job, host, &whole, run);
}

static void sift_into_tree(const sifting *job, uint32_t place, hd_guest_run run) {
    const hd_object_tree *objects = hd_tree_at(&job->ordering->trees, place);
    const uint32_t *first = &job->ordering->first_place[place];
    host_tree host = {objects, hd_marks_of(job->marks, objects), .packet = objects->tree.packets};
    hd_eye_from_tree(job->rules, objects, host.eye);
    for (int axis = 0; axis < 3; axis++)
        host.origin[axis] = job->ordering->guests.origin[axis] - objects->origin[axis];
    const hd_subtree whole = {.slot_count = objects->tree.slot_count,
                              .first_place = first[0],
                              .wanted_count = first[1] - first[0]};
    sift_down_splits(job, &host, whole, run);
}

// Some trees that lie together in the order, and the first of the cuts between them.
typedef struct tree_run {
    uint32_t first, count, cut;
} tree_run;

// Moves the guests of a tree's kinds to the front of a run, and returns how many.
static uint32_t part_by_kind(const hd_guests *guests, hd_guest_run run,
                             const hd_object_tree *objects) {
    uint32_t *numbers = guests->numbers + run.first, leading = 0;
    for (uint32_t i = 0; i < run.count; i++) {
        const uint32_t number = numbers[i];
        if (!hd_tree_has_kind(objects, (uint16_t)guests->boxes[number].kind)) continue;
        numbers[i] = numbers[leading];
        numbers[leading++] = number;
    }
    return leading;
}

static uint32_t part_by_cut(const sifting *job, tree_run trees, hd_guest_run run) {
    const hd_tree_order *order = &job->ordering->trees;
    const hd_guests *guests = &job->ordering->guests;
    const hd_tree_cut *cut = &order->cuts[trees.cut];
    if (cut->offset == -HUGE_VAL) return part_by_kind(guests, run, hd_tree_at(order, trees.first));
    float plane[4] = {0};
    plane[cut->axis] = cut->eye_above ? -1 : 1;
    plane[3] = plane[cut->axis] * (float)(cut->offset - guests->origin[cut->axis]);
    return job->kernel->part_by_plane(guests, run, plane);
}

// Recurses as sift_down_splits() does.
static void sift_down_cuts(const sifting *job, tree_run whole, hd_guest_run run) {
    while (whole.count > 1) {
        const uint32_t count = job->ordering->trees.cuts[whole.cut].near_count;
        const tree_run sides[2] = {{whole.first, count, whole.cut + 1},
                                   {whole.first + count, whole.count - count, whole.cut + count}};
        hd_guest_run runs[2];
        halve_run(run, part_by_cut(job, whole, run), runs);
        const bool fewer = runs[1].count < runs[0].count;
        if (runs[fewer].count) sift_down_cuts(job, sides[fewer], runs[fewer]);
        whole = sides[!fewer];
        run = runs[!fewer];
    }
    sift_into_tree(job, whole.first, run);
}

void hd_sift_guests(hd_ordering *ordering, const hd_kernel *kernel, const hd_object_marks *marks,
                    const hd_rules *rules) {
    const sifting job = {ordering, kernel, marks, rules};
    const hd_guest_run all = {0, ordering->guests.count};
    uint32_t *numbers = ordering->guests.numbers;
    if (all.count == 0) return;
    for (uint32_t i = 0; i < all.count; i++) numbers[i] = i;
    memset(numbers + all.count, 0, HD_WIDTH * sizeof *numbers); // spare lanes read guest 0
    if (ordering->trees.count) {
        sift_down_cuts(&job, (tree_run){.count = ordering->trees.count}, all);
    } else {
        settle(&job, NULL, &(hd_subtree){0}, all);
    }
}
