// Order is checked with lines of sight: of two objects on one line, the first met is listed first.
#include "../box_world.h"

#include "cull/frustum.h"
#include "support/ceilings.h"
#include "world/world.h"

#include <criterion/criterion.h>
#include <math.h>

typedef struct line {
    double from[3], along[3];
} line;

// Where an object is stored. Null for a mover.
typedef struct home {
    const hd_tile *tile;
    const hd_object_tree *objects;
    uint32_t slot;
} home;

typedef struct checked {
    uint32_t in_tile, across_tiles, with_movers;
} checked;

static home *find_homes(const box_world *trees) {
    home *homes = calloc(trees->count + 1, sizeof *homes);
    for (uint32_t i = 0; i < trees->world->tree_count; i++) {
        const hd_object_tree *objects = trees->world->trees[i];
        for (uint32_t slot = 0, owner = 0; slot < objects->tree.slot_count; slot++) {
            owner += slot == objects->owner_edges[owner + 1];
            homes[objects->ids[slot]] = (home){objects->owners[owner], objects, slot};
        }
    }
    return homes;
}

// Whether the plane that parts two slots of one tile separates them. For one slot twice, all the
// planes above it in its tile.
static bool cleanly_parted(home of, uint32_t other) {
    const hd_object_tree *objects = of.objects;
    const hd_split *split = objects->tree.splits;
    uint32_t owner = 0;
    while (objects->owner_edges[owner + 1] <= of.slot) owner++;
    uint32_t in_tile = objects->owner_edges[owner + 1] - objects->owner_edges[owner];
    for (uint32_t first = 0, count = objects->tree.slot_count; count > 1;) {
        uint32_t cut = split->first_count;
        bool second = of.slot >= first + cut;
        if (second != (other >= first + cut)) return !split->overlapping;
        if (of.slot == other && split->overlapping && count <= in_tile) return false;
        first += second ? cut : 0;
        count = second ? count - cut : cut;
        split += second ? cut : 1;
    }
    return true;
}

static bool within_its_patch(const box_world *trees, const hd_tile *tile, uint32_t id) {
    if (!tile->ground) return false;
    for (int i = 0; i < 2; i++) {
        int axis = hd_axis(trees->up, i);
        double width = trees->plan.tile_cells * BOX_WORLD_CELL;
        double low = trees->origin[axis] + width * (i ? tile->ground->row : tile->ground->column);
        if (trees->boxes[id].min[axis] < low || trees->boxes[id].max[axis] > low + width)
            return false;
    }
    return true;
}

// It meets the box's centre at 1.
static line line_through(const box_world *trees, const hd_frustum *frustum, const hd_box *box) {
    line sight;
    double forward[3];
    hd_vector_store(frustum->forward, forward);
    for (int i = 0; i < 3; i++) {
        int axis = hd_axis(trees->up, i);
        double centre = (box->min[axis] + box->max[axis]) / 2;
        sight.from[axis] = frustum->orthographic ? centre - 2000 * forward[i] : frustum->eye[i];
        sight.along[axis] = centre - sight.from[axis];
    }
    return sight;
}

static bool boxes_touch(const hd_box *a, const hd_box *b) {
    for (int i = 0; i < 3; i++) {
        if (a->max[i] + 0.05 < b->min[i] || b->max[i] + 0.05 < a->min[i]) return false;
    }
    return true;
}

// The count to add the pair to, or null if nothing is promised of it. `other` is static.
static uint32_t *promise_for(const box_world *trees, const home *homes, uint32_t id, uint32_t other,
                             checked *counts) {
    home a = homes[id], b = homes[other];
    if (a.tile == b.tile) return cleanly_parted(a, b.slot) ? &counts->in_tile : NULL;
    if (!within_its_patch(trees, b.tile, other)) return NULL;
    if (a.tile) return within_its_patch(trees, a.tile, id) ? &counts->across_tiles : NULL;
    bool clear = !boxes_touch(&trees->boxes[id], &trees->boxes[other]);
    return clear && cleanly_parted(b, b.slot) ? &counts->with_movers : NULL;
}

static void check_order(const box_world *trees, const home *homes, const hd_camera *camera,
                        const hd_visible *visible, checked *counts) {
    hd_frustum frustum;
    cr_assert_eq(hd_frustum_of(camera, trees->up, "camera", &frustum, NULL), HD_OK);
    for (uint32_t i = 0; i < visible->count; i++) {
        uint32_t id = visible->ids[i];
        line sight = line_through(trees, &frustum, &trees->boxes[id]);
        for (uint32_t j = 0; j < visible->count; j++) {
            uint32_t other = visible->ids[j];
            double span[2];
            if (j == i || !homes[other].tile ||
                !line_meets(sight.from, sight.along, &trees->boxes[other], span))
                continue;
            uint32_t *count = promise_for(trees, homes, id, other, counts);
            if (!count) continue;
            ++*count;
            if ((span[1] < 1) != (j < i)) cr_assert_fail("%u and %u are out of order", id, other);
        }
    }
}

Test(order, follows_every_line_of_sight) {
    checked counts = {0};
    for (uint32_t seed = 0; seed < 12; seed++) {
        box_world *trees = box_world_create(
            seed, (box_world_plan){.objects = 900,
                                   .movers = 250,
                                   .kinds = 1,
                                   .tile_cells = (uint32_t[]){8, 8, 16, 0}[seed % 4],
                                   .largest = 7});
        home *homes = find_homes(trees);
        hd_view *view = view_of(
            trees->world, (hd_view_desc){.order = HD_ORDER_NEAR_TO_FAR, .skip = HD_PART_TERRAIN});
        for (int round = 0; round < 8; round++) {
            hd_camera camera = posed(box_world_pose(trees));
            hd_visible visible = cull_with(view, &camera);
            check_order(trees, homes, &camera, &visible, &counts);
        }
        hd_view_destroy(view);
        free(homes);
        box_world_destroy(trees);
    }
    if (judges_each_case())
        cr_assert(counts.in_tile > 300 && counts.across_tiles > 1000 && counts.with_movers > 200,
                  "%u, %u, %u", counts.in_tile, counts.across_tiles, counts.with_movers);
}

Test(order, far_to_near_is_the_reverse_and_groups_keep_their_order) {
    hd_kind kinds[] = {{.lod_distances = {40, 150}}, {.draw_distance = 200}};
    for (uint32_t seed = 0; seed < 8; seed++) {
        box_world *trees =
            box_world_create(seed, (box_world_plan){7000, 300, 1 + seed % 3, seed % 2 * 16, 5});
        hd_camera camera = posed(box_world_pose(trees));
        hd_view_desc desc = {.kinds = kinds, .kind_count = 2, .order = HD_ORDER_NEAR_TO_FAR};
        hd_view *forward = view_of(trees->world, desc);
        desc.order = HD_ORDER_FAR_TO_NEAR;
        hd_view *backward = view_of(trees->world, desc);
        hd_visible near = cull_with(forward, &camera), far = cull_with(backward, &camera);
        cr_assert(near.count == far.count && near.tile_count == far.tile_count);
        uint32_t *places = places_in(&far, trees->count), wrong = 0;
        for (uint32_t i = 0; i < near.count; i++)
            wrong += places[near.ids[i]] != near.count - 1 - i;
        for (uint32_t i = 0; i < near.tile_count; i++)
            wrong += near.tiles[i] != far.tiles[near.tile_count - 1 - i];

        desc.grouped = true;
        cr_assert_eq(hd_view_configure(backward, &desc), HD_OK);
        far = cull_with(backward, &camera);
        for (uint32_t i = 0; i < far.group_count; i++) {
            const uint32_t *ids = far.ids + far.groups[i].first;
            for (uint32_t j = 1; j < far.groups[i].count; j++)
                wrong += places[ids[j - 1]] >= places[ids[j]];
        }
        cr_assert_eq(wrong, 0);
        free(places);
        hd_view_destroy(forward);
        hd_view_destroy(backward);
        box_world_destroy(trees);
    }
}

// Of the pairs on one line of sight whose boxes are apart, those checked and those out of order.
static void count_crossings(const box_world *trees, const hd_camera *camera, const uint32_t *ids,
                            uint32_t count, uint32_t *pairs, uint32_t *wrong) {
    hd_frustum frustum;
    cr_assert_eq(hd_frustum_of(camera, trees->up, "camera", &frustum, NULL), HD_OK);
    for (uint32_t i = 0; i < count; i += 16) {
        const hd_box *box = &trees->boxes[ids[i]];
        line sight = line_through(trees, &frustum, box);
        for (uint32_t j = 0; j < count; j++) {
            double span[2];
            const hd_box *other = &trees->boxes[ids[j]];
            if (boxes_touch(box, other) || !line_meets(sight.from, sight.along, other, span))
                continue;
            ++*pairs;
            *wrong += (span[1] < 1) != (j < i);
        }
    }
}

// Worlds this large keep their kinds in trees of their own, which overlap.
Test(order, holds_within_each_group_of_a_large_world) {
    checked counts = {0};
    box_world *trees = box_world_create(1, (box_world_plan){9000, 0, 3, 8, 3});
    home *homes = find_homes(trees);
    hd_view *view =
        view_of(trees->world, (hd_view_desc){.order = HD_ORDER_NEAR_TO_FAR, .grouped = true});
    for (int round = 0; round < 6; round++) {
        hd_camera camera = posed(box_world_pose(trees));
        hd_visible visible = cull_with(view, &camera);
        for (uint32_t i = 0; i < visible.group_count; i++) {
            hd_group group = visible.groups[i];
            hd_visible part = {.ids = visible.ids + group.first, .count = group.count};
            check_order(trees, homes, &camera, &part, &counts);
        }
    }
    if (judges_each_case())
        cr_assert(counts.in_tile > 50 && counts.across_tiles > 200, "%u, %u", counts.in_tile,
                  counts.across_tiles);
    hd_view_destroy(view);
    free(homes);
    box_world_destroy(trees);
}

// With no groups, all populations but one are placed as movers are.
Test(order, places_other_kinds_alike_on_every_kernel) {
    checked counts = {0};
    box_world *trees = box_world_create(2, (box_world_plan){9000, 100, 3, 8, 3});
    home *homes = find_homes(trees);
    for (uint32_t id = 0; id < trees->count; id++) {
        if (homes[id].tile && homes[id].objects->is_guest) homes[id] = (home){0};
    }
    hd_view_desc desc = {.order = HD_ORDER_NEAR_TO_FAR, .skip = HD_PART_TERRAIN};
    hd_view *best = view_of(trees->world, desc);
    desc.simd = HD_SIMD_SCALAR;
    hd_view *plain = view_of(trees->world, desc);
    for (int round = 0; round < 8; round++) {
        hd_camera camera = posed(box_world_pose(trees));
        hd_visible visible = cull_with(best, &camera), same = cull_with(plain, &camera);
        free(places_in(&visible, trees->count));
        check_order(trees, homes, &camera, &visible, &counts);
        cr_assert_eq(visible.count, same.count);
        cr_assert_arr_eq(visible.ids, same.ids, visible.count * sizeof *same.ids);
    }
    if (judges_each_case()) cr_assert_gt(counts.with_movers, 200);
    hd_view_destroy(best);
    hd_view_destroy(plain);
    free(homes);
    box_world_destroy(trees);
}

Test(order, is_nearly_right_across_the_kinds_of_a_large_world) {
    uint32_t pairs = 0, wrong = 0;
    for (uint32_t seed = 0; seed < 4; seed++) {
        box_world *trees = box_world_create(seed, (box_world_plan){12000, 0, 3, seed / 2 * 8, 2});
        hd_view *view = view_of(
            trees->world, (hd_view_desc){.skip = HD_PART_TERRAIN, .order = HD_ORDER_NEAR_TO_FAR});
        for (int round = 0; round < 6; round++) {
            hd_camera camera = posed(box_world_pose(trees));
            hd_visible visible = cull_with(view, &camera);
            count_crossings(trees, &camera, visible.ids, visible.count, &pairs, &wrong);
        }
        hd_view_destroy(view);
        box_world_destroy(trees);
    }
    // Overlapping nodes promise nothing. They cost a single tree of these boxes 1% to 4%.
    if (judges_each_case())
        cr_assert(pairs > 1000 && wrong * 20 <= pairs, "%u of %u", wrong, pairs);
}

// The halves of a wood overlap by more than its height, so a level plane overlaps least.
Test(order, is_nearly_right_in_a_level_wood) {
    enum {
        COUNT = 12000
    };
    static hd_box boxes[COUNT];
    static uint16_t kinds[COUNT];
    rng random = rng_pinned(1);
    for (uint32_t kind_count = 1; kind_count <= 3; kind_count += 2) {
        for (uint32_t i = 0; i < COUNT; i++) {
            kinds[i] = (uint16_t)(i % kind_count);
            double x = rng_between(&random, 0, 900), y = rng_between(&random, 0, 900);
            double width = rng_between(&random, 3, 5) / (1 + 2 * kinds[i]);
            boxes[i] = (hd_box){{x, y, 0}, {x + width, y + width, 2 * width}};
        }
        box_world wood = {.up = HD_UP_Z, .boxes = boxes};
        const hd_world_desc desc = {.objects = {.count = COUNT, .bounds = boxes, .kinds = kinds}};
        cr_assert_eq(hd_world_create(&desc, &wood.world), HD_OK);
        hd_view *view = view_of(wood.world, (hd_view_desc){.order = HD_ORDER_NEAR_TO_FAR});
        uint32_t pairs = 0, wrong = 0;
        for (int heading = 0; heading < 360; heading += 90) {
            hd_camera camera = posed((hd_pose){.position = {400, 500, 2}, .heading = heading});
            hd_visible visible = cull_with(view, &camera);
            count_crossings(&wood, &camera, visible.ids, visible.count, &pairs, &wrong);
        }
        // They are 2% and 6%. Level planes would make them 25% and 45%.
        cr_expect(pairs > 1000 && wrong * 10 <= pairs, "%u of %u", wrong, pairs);
        hd_view_destroy(view);
        hd_world_destroy(wood.world);
    }
}

// Two interleaved rows of posts run north over flat ground: kind 0 and, far more thinly, kind 1. In
// the second, some posts are movers and some are added by edits.
Test(order, places_movers_and_new_objects_within_their_own_kind) {
    enum {
        POSTS = 1000,
        GRASS = 14000
    };
    static float heights[129 * 129];
    static hd_box boxes[POSTS + GRASS];
    static uint32_t ids[POSTS + GRASS];
    static uint16_t kinds[POSTS + GRASS];
    uint32_t count = 0, late[POSTS], late_count = 0;
    hd_box posts[POSTS];
    for (uint32_t id = 0; id < POSTS + GRASS; id++) {
        double y = id < POSTS ? 10 + 0.5 * id : 10 + 0.035 * (id - POSTS);
        hd_box box = {{250, y, 1}, {250.01, y + 0.01, id < POSTS ? 9 : 2}};
        if (id < POSTS) posts[id] = box;
        if (id < POSTS && id % 50 == 7) {
            late[late_count++] = id;
            continue;
        }
        boxes[count] = box, ids[count] = id, kinds[count++] = id < POSTS;
    }
    hd_world *world;
    hd_world_desc desc = {
        .terrain = {.heights = heights, .columns = 129, .rows = 129, .cell = {4, 4}},
        .objects = {.count = count, .bounds = boxes, .ids = ids, .kinds = kinds}};
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    for (uint32_t i = 0; i < late_count; i++) {
        hd_mover_desc mover = {.id = late[i], .kind = 1, .bounds = posts[late[i]]};
        hd_object_edit edit = {
            .objects = {
                .count = 1, .bounds = &mover.bounds, .ids = &mover.id, .kinds = &mover.kind}};
        cr_assert_eq(i % 2 ? hd_mover_add(world, &mover, &(hd_mover){0})
                           : hd_world_edit_objects(world, &edit),
                     HD_OK);
    }
    const hd_kind rules[] = {{0}, {.lod_distances = {200}}};
    hd_view *view = view_of(world, (hd_view_desc){.kinds = rules,
                                                  .kind_count = 2,
                                                  .order = HD_ORDER_NEAR_TO_FAR,
                                                  .grouped = true});
    hd_visible visible = cull_with(view, (hd_camera[]){posed((hd_pose){.position = {250, 1, 5}})});
    cr_assert(visible.count == POSTS + GRASS && visible.group_count == 3);
    for (uint32_t i = 0; i < POSTS; i++) cr_assert_eq(visible.ids[GRASS + i], i, "at %u", i);
    hd_view_destroy(view);
    hd_world_destroy(world);
}

Test(order, terrain_tiles_follow_every_line_of_sight) {
    box_world *trees = box_world_create(3, (box_world_plan){.kinds = 1, .tile_cells = 8});
    hd_view *view = view_of(trees->world, (hd_view_desc){.order = HD_ORDER_NEAR_TO_FAR});
    uint32_t columns = hd_world_describe(trees->world).tile_columns, pairs = 0;
    for (int round = 0; round < 40; round++) {
        hd_camera camera = posed(box_world_pose(trees));
        hd_visible visible = cull_with(view, &camera);
        hd_frustum frustum;
        cr_assert_eq(hd_frustum_of(&camera, trees->up, "camera", &frustum, NULL), HD_OK);
        hd_box cells[BOX_WORLD_SAMPLES];
        for (uint32_t i = 0; i < visible.tile_count; i++) {
            uint32_t place[3] = {visible.tiles[i] % columns, visible.tiles[i] / columns};
            for (int k = 0; k < 3; k++) {
                int axis = hd_axis(trees->up, k);
                cells[i].min[axis] = trees->origin[axis] + (k < 2 ? 80.0 * place[k] : -40);
                cells[i].max[axis] = cells[i].min[axis] + 80;
            }
        }
        for (uint32_t i = 0; i < visible.tile_count; i++) {
            line sight = line_through(trees, &frustum, &cells[i]);
            for (uint32_t j = 0; j < visible.tile_count; j++) {
                double span[2];
                if (j == i || !line_meets(sight.from, sight.along, &cells[j], span)) continue;
                cr_assert_eq(span[1] < 1, j < i);
                pairs++;
            }
        }
    }
    cr_assert_gt(pairs, 200);
    hd_view_destroy(view);
    box_world_destroy(trees);
}

// Planks of very different lengths, where the nearer centre is often the farther plank.
Test(order, tiles_without_terrain_go_by_the_planes_between_them) {
    enum {
        PLANKS = 150
    };
    rng random = rng_seeded(5);
    hd_world *world;
    cr_assert_eq(hd_world_create(&(hd_world_desc){.capacity = {PLANKS, PLANKS, 0}}, &world), HD_OK);
    for (uint32_t id = 0; id < PLANKS; id++) {
        hd_box box = {{-5, 10 + 2.0 * id, -5}, {5, 11 + 2.0 * id, 5}};
        box.max[rng_below(&random, 2) ? 0 : 2] = rng_between(&random, 5, 3000);
        hd_tile *tile;
        hd_tile_desc desc = {.objects = {.count = 1, .bounds = &box, .ids = &id}};
        cr_assert_eq(hd_tile_create(world, &desc, &tile), HD_OK);
        cr_assert_eq(hd_world_attach(world, tile), HD_OK);
    }
    hd_view *view = view_of(world, (hd_view_desc){.order = HD_ORDER_NEAR_TO_FAR});
    hd_pose poses[] = {{.pitch = 0},
                       {.ortho_height = 50},
                       {.position = {0, 400, 0}, .heading = 180},
                       {.position = {0, 400, 0}, .heading = 180, .ortho_height = 50}};
    for (int i = 0; i < 4; i++) {
        hd_visible visible = cull_with(view, (hd_camera[]){posed(poses[i])});
        cr_assert_eq(visible.count, PLANKS);
        for (uint32_t j = 0; j < PLANKS; j++)
            cr_assert_eq(visible.ids[j], i < 2 ? j : PLANKS - 1 - j);
    }
    hd_view_destroy(view);
    hd_world_destroy(world);
}

Test(order, movers_alone_go_by_distance) {
    box_world *trees =
        box_world_create(1, (box_world_plan){.movers = 900, .kinds = 1, .largest = 3});
    hd_view *view = view_of(trees->world, (hd_view_desc){.order = HD_ORDER_NEAR_TO_FAR});
    hd_pose pose = {.up = trees->up, .heading = 90, .fov = 120};
    for (int i = 0; i < 3; i++) pose.position[i] = trees->origin[i];
    hd_visible visible = cull_with(view, (hd_camera[]){posed(pose)});
    cr_assert_gt(visible.count, 300);
    double last = 0;
    for (uint32_t i = 0; i < visible.count; i++) {
        const hd_box *box = &trees->boxes[visible.ids[i]];
        double sum = 0;
        for (int k = 0; k < 3; k++)
            sum += pow((box->min[k] + box->max[k]) / 2 - pose.position[k], 2);
        cr_assert_geq(sum, last * (1 - 1e-6));
        last = sum;
    }
    hd_view_destroy(view);
    box_world_destroy(trees);
}
