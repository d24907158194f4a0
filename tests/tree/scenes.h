// Seeded sets of objects to build trees over.
#ifndef HD_TESTS_TREE_SCENES_H
#define HD_TESTS_TREE_SCENES_H

#include "geometry/point_clouds.h"
#include "tree/pairing.h"

#include <criterion/criterion.h>

typedef enum scene_kind {
    SCENE_FOREST,
    SCENE_DENSE_FOREST,
    SCENE_MIXED, // boxes, balls and point sets of many sizes, some flat, far from the origin
    SCENE_LOGS,  // point sets that fill little of their boxes
    SCENE_TOWER,
    SCENE_FLAT_TILES, // touching, on one plane
    SCENE_KINDS
} scene_kind;

enum {
    POINTS_PER_ITEM = 8
};

typedef struct scene {
    hd_tree_item *items;
    float (*points)[POINTS_PER_ITEM][3];
    uint32_t count;
    uint32_t *item_of_slot;
    hd_cluster *clusters;
    hd_wide_tree tree;
} scene;

static const hd_allocator heap = {0};

static inline hd_tree_item box_item(hd_vector centre, hd_vector half) {
    hd_vector min = hd_sub(centre, half);
    hd_vector max = hd_add(centre, half);
    return (hd_tree_item){.min = {(float)min.x, (float)min.y, (float)min.z},
                          .max = {(float)max.x, (float)max.y, (float)max.z}};
}

static inline hd_tree_item tree_item(rng *random, double reach) {
    hd_vector at = random_vector(random, reach);
    double height = rng_between(random, 12, 28);
    at.z = 0.2 * at.x + height / 2;
    hd_tree_item item = box_item(at, hd_scale((hd_vector){0.15, 0.15, 0.5}, height));
    item.trunk_width = (float)(0.024 * height);
    return item;
}

static inline hd_tree_item mixed_item(rng *random, double reach, float (*points)[3]) {
    hd_vector at = hd_add(random_vector(random, reach), (hd_vector){-3000, 900, 40});
    double size = pow(10, rng_between(random, -1, 1));
    hd_tree_item item = box_item(at, (hd_vector){size, size, size});
    item.brush_width = (float)size;
    uint32_t shape = rng_below(random, 3);
    if (shape == 0) item.radius = (float)(0.99 * size);
    if (shape != 0 && rng_below(random, 4) == 0) item.max[1] = item.min[1];
    if (shape != 1) return item;
    item.points = (const float(*)[3])points;
    item.point_count = 1 + rng_below(random, POINTS_PER_ITEM);
    for (uint32_t i = 0; i < 3 * item.point_count; i++) {
        points[i / 3][i % 3] = (float)rng_between(random, item.min[i % 3], item.max[i % 3]);
    }
    return item;
}

// Keeps its points in `points`.
static inline hd_tree_item points_item(const double *given, uint32_t count, float (*points)[3]) {
    hd_tree_item item = {.min = {INFINITY, INFINITY, INFINITY},
                         .max = {-INFINITY, -INFINITY, -INFINITY},
                         .points = (const float(*)[3])points,
                         .point_count = count};
    for (uint32_t i = 0; i < 3 * count; i++) {
        float value = points[i / 3][i % 3] = (float)given[i];
        item.min[i % 3] = fminf(item.min[i % 3], value);
        item.max[i % 3] = fmaxf(item.max[i % 3], value);
    }
    return item;
}

static inline hd_tree_item log_item(rng *random, double reach, float (*points)[3]) {
    double corners[8][3];
    for (int i = 0; i < 8; i++)
        hd_vector_store((hd_vector){i & 1 ? 8 : 0, i >> 1 & 1, i >> 2}, corners[i]);
    tumble(random, &corners[0][0], 8);
    place(&corners[0][0], 8, 1, random_vector(random, reach));
    return points_item(&corners[0][0], 8, points);
}

static inline scene empty_scene(uint32_t count) {
    scene made = {.items = calloc(count, sizeof *made.items),
                  .points = calloc(count, sizeof *made.points),
                  .count = count,
                  .item_of_slot = calloc(count, sizeof *made.item_of_slot),
                  .clusters = calloc(count, 2 * sizeof *made.clusters)};
    if (!made.items || !made.points || !made.item_of_slot || !made.clusters) abort();
    return made;
}

static inline scene random_scene(rng *random, scene_kind kind, uint32_t count) {
    scene made = empty_scene(count);
    for (uint32_t i = 0; i < count; i++) {
        hd_vector at = random_vector(random, 10);
        if (kind == SCENE_FOREST || kind == SCENE_DENSE_FOREST) {
            made.items[i] = tree_item(random, sqrt(count) * (kind == SCENE_FOREST ? 15 : 4.5) / 2);
        } else if (kind == SCENE_MIXED) {
            made.items[i] = mixed_item(random, 8 * cbrt(count), made.points[i]);
        } else if (kind == SCENE_LOGS) {
            made.items[i] = log_item(random, 4 * cbrt(count), made.points[i]);
        } else if (kind == SCENE_TOWER) {
            made.items[i] =
                box_item((hd_vector){at.x, at.y, at.z * count / 20}, (hd_vector){1, 1, 1});
        } else {
            uint32_t row = i / 20;
            made.items[i] = box_item((hd_vector){i % 20, row, 0}, (hd_vector){0.5, 0.5, 0});
        }
    }
    return made;
}

// Fills `clusters` and `item_of_slot`, and returns the root.
static inline const hd_cluster *pair_scene(scene *made, bool by_hull) {
    cr_assert_eq(hd_pair_items(&heap,
                               &(hd_tree_input){made->items, made->count, .by_hull = by_hull},
                               made->clusters, made->item_of_slot),
                 HD_OK);
    return &made->clusters[2 * made->count - 2];
}

// Fills `tree` and `item_of_slot`.
static inline void build_scene(scene *made, bool by_hull) {
    cr_assert_eq(hd_wide_tree_build(&heap, &heap,
                                    &(hd_tree_input){made->items, made->count, .by_hull = by_hull},
                                    &made->tree, made->item_of_slot),
                 HD_OK);
}

static inline const hd_tree_item *item_in(const scene *made, uint32_t slot) {
    return &made->items[made->item_of_slot[slot]];
}

static inline hd_vector corner_of(const hd_tree_item *item, int corner) {
    return (hd_vector){(corner & 1 ? item->max : item->min)[0],
                       (corner & 2 ? item->max : item->min)[1],
                       (corner & 4 ? item->max : item->min)[2]};
}

// An object is the hull of some points, widened by its radius. Returns their count.
static inline uint32_t core_of(const hd_tree_item *item, hd_vector core[8]) {
    if (item->radius > 0) {
        core[0] = hd_scale(hd_add(corner_of(item, 0), corner_of(item, 7)), 0.5);
        return 1;
    }
    for (uint32_t i = 0; i < item->point_count; i++) core[i] = hd_vector_of_floats(item->points[i]);
    if (item->point_count > 0) return item->point_count;
    for (int i = 0; i < 8; i++) core[i] = corner_of(item, i);
    return 8;
}

static inline bool sphere_holds(const float sphere[4], const hd_tree_item *item) {
    hd_vector core[8];
    bool holds = true;
    for (uint32_t i = core_of(item, core); i-- > 0;) {
        holds &=
            hd_length(hd_sub(core[i], hd_vector_of_floats(sphere))) + item->radius <= sphere[3];
    }
    return holds;
}

static inline void release_scene(scene *made) {
    hd_wide_tree_release(&heap, &made->tree);
    free(made->items);
    free(made->points);
    free(made->item_of_slot);
    free(made->clusters);
}

#endif
