// Levels by size on screen and fade bands, against their definitions.
#include "../box_world.h"

#include <criterion/criterion.h>
#include <math.h>
#include <string.h>

enum {
    RULED_KINDS = 3
};

// More than a stored box is larger than the one given, in metres.
#define SLACK 0.05

static hd_kind random_kind(rng *random) {
    hd_kind kind = {.lod_fade = rng_below(random, 3) ? (float)rng_between(random, 0, 1) : 0};
    bool by_size = rng_below(random, 2);
    float distance = 0;
    for (uint32_t i = 0, count = rng_below(random, HD_MAX_LODS); i < count; i++) {
        distance += (float)rng_between(random, 5, 50);
        (by_size ? kind.lod_sizes : kind.lod_distances)[i] = by_size ? 4 / distance : distance;
    }
    return kind;
}

// The level, plus the part of the way through a band. `slack` is taken from the distance and given
// to the size.
static double level_of(const hd_kind *kind, const hd_pose *pose, const double eye[3],
                       const hd_box *box, double slack) {
    double gaps = 0, sides = 0;
    for (int i = 0; i < 3; i++) {
        gaps += pow(fmax(0, fmax(box->min[i] - eye[i], eye[i] - box->max[i])), 2);
        sides += pow(box->max[i] - box->min[i], 2);
    }
    double remoteness = fmax(0, sqrt(gaps) - slack);
    bool by_size = kind->lod_sizes[0] != 0;
    if (by_size) {
        double height = pose->ortho_height;
        if (height == 0) height = 2 * tan(pose->fov / 2 * acos(-1) / 180) * remoteness;
        remoteness = height / fmax(sqrt(sides) + slack, 1e-9);
    }
    double level = 0, before = 0;
    for (int i = 0; i < HD_MAX_LODS - 1; i++) {
        if (kind->lod_distances[i] == 0 && kind->lod_sizes[i] == 0) break;
        double end = by_size ? 1.0 / kind->lod_sizes[i] : kind->lod_distances[i];
        double start = fmax(before, end * (1 - kind->lod_fade));
        if (remoteness > start)
            level += remoteness > end ? 1 : (remoteness - start) / (end - start);
        before = end;
    }
    return level;
}

// What a list says of one object.
typedef struct drawn {
    double amount, level; // the sum of its blends, and the mean of its levels by them
    uint32_t entries;
} drawn;

static drawn *sum_up(const box_world *trees, const hd_visible *visible) {
    drawn *sums = calloc(trees->count, sizeof *sums);
    uint32_t place = 0;
    for (uint32_t i = 0; i < visible->group_count; i++) {
        hd_group group = visible->groups[i];
        cr_assert_eq(group.first, place);
        for (; place < group.first + group.count; place++) {
            drawn *sum = &sums[visible->ids[place]];
            float blend = visible->blends ? visible->blends[place] : 1;
            if (trees->kinds[visible->ids[place]] != group.kind || (blend < 0) != (sum->entries++))
                cr_assert_fail("%u has the wrong kind or sign", visible->ids[place]);
            sum->amount += fabsf(blend);
            sum->level += (double)fabsf(blend) * group.lod;
        }
    }
    cr_assert_eq(place, visible->count);
    return sums;
}

// Returns how many objects are fading.
static uint32_t check_levels(const box_world *trees, const hd_kind *kinds, const hd_pose *pose,
                             const hd_visible *plain, const hd_visible *visible) {
    drawn *sums = sum_up(trees, visible);
    // An orthographic view counts from its near face, which lies 0.25 m down the view's -z.
    const hd_camera camera = posed(*pose);
    double eye[3];
    for (int i = 0; i < 3; i++)
        eye[i] = pose->position[i] - (pose->ortho_height > 0 ? 0.25 * camera.view[4 * i + 2] : 0);
    uint32_t fading = 0;
    for (uint32_t i = 0; i < plain->count; i++) {
        uint32_t id = plain->ids[i];
        hd_kind kind = trees->kinds[id] < RULED_KINDS ? kinds[trees->kinds[id]] : (hd_kind){0};
        double least = level_of(&kind, pose, eye, &trees->boxes[id], SLACK) - 1.01 / 256;
        double most = level_of(&kind, pose, eye, &trees->boxes[id], -SLACK / 2) + 1e-4;
        if (sums[id].amount != 1 || sums[id].level < least || sums[id].level > most) {
            cr_assert_fail("%g of %u is drawn at level %g; expected all, at %g to %g",
                           sums[id].amount, id, sums[id].level, least, most);
        }
        fading += sums[id].entries == 2;
    }
    cr_assert_eq(visible->count, plain->count + fading);
    free(sums);
    return fading;
}

static void check_every_kernel(const hd_world *world, hd_view_desc desc, const hd_camera *camera,
                               const hd_visible *expected) {
    for (desc.simd = HD_SIMD_SCALAR; hd_simd_name(desc.simd); desc.simd++) {
        if (!hd_simd_available(desc.simd)) continue;
        hd_view *view = view_of(world, desc);
        hd_visible got = cull_with(view, camera);
        cr_assert_eq(got.count, expected->count);
        cr_assert_arr_eq(got.ids, expected->ids, got.count * sizeof *got.ids);
        if (got.blends) cr_assert_arr_eq(got.blends, expected->blends, got.count * sizeof(float));
        hd_view_destroy(view);
    }
}

Test(levels, follow_size_and_distance_and_draw_all_of_each_object) {
    uint32_t fading = 0;
    for (uint32_t seed = 0; seed < 6; seed++) {
        box_world *trees = box_world_create(
            seed, (box_world_plan){9000, 200, (uint32_t[]){1, 3, 40}[seed % 3], seed % 2 * 16, 6});
        hd_view *plain = view_of(trees->world, (hd_view_desc){0});
        for (int round = 0; round < 20; round++) {
            hd_kind kinds[RULED_KINDS];
            for (int i = 0; i < RULED_KINDS; i++) kinds[i] = random_kind(&trees->random);
            hd_view_desc desc = {.kinds = kinds, .kind_count = RULED_KINDS, .grouped = true};
            desc.order = (hd_order)(round % 3);
            hd_pose pose = box_world_pose(trees);
            hd_camera camera = posed(pose);
            hd_view *view = view_of(trees->world, desc);
            hd_visible all = cull_with(plain, &camera), visible = cull_with(view, &camera);
            fading += check_levels(trees, kinds, &pose, &all, &visible);
            if (round < 3) check_every_kernel(trees->world, desc, &camera, &visible);
            hd_view_destroy(view);
        }
        hd_view_destroy(plain);
        box_world_destroy(trees);
    }
    cr_assert_gt(fading, 5000);
}

// Cubes with diagonals of 1 m, 10 m and nothing, all 100 m to the north.
static hd_world *cubes(void) {
    const double side = 1 / sqrt(3);
    hd_box boxes[] = {{{0, 100, 0}, {side, 100 + side, side}},
                      {{0, 100, 0}, {10 * side, 100 + 10 * side, 10 * side}},
                      {{0, 100, 0}, {0, 100, 0}}};
    hd_world *world;
    cr_assert_eq(
        hd_world_create(&(hd_world_desc){.objects = {.count = 3, .bounds = boxes}}, &world), HD_OK);
    return world;
}

static uint16_t level_in(const hd_visible *visible, uint32_t id) {
    const hd_group *group = visible->groups;
    for (uint32_t place = 0; visible->ids[place] != id;)
        group += ++place == group->first + group->count;
    return group->lod;
}

Test(levels, are_finer_for_a_giant_and_through_a_telescope) {
    hd_world *world = cubes();
    const hd_kind kind = {.lod_sizes = {0.2F, 0.04F, 0.01F}};
    hd_view *view =
        view_of(world, (hd_view_desc){.kinds = &kind, .kind_count = 1, .grouped = true});
    hd_visible visible = cull_with(view, (hd_camera[]){posed((hd_pose){.fov = 90})});
    cr_assert(visible.count == 3 && !visible.blends);
    cr_assert(level_in(&visible, 0) == 3 && level_in(&visible, 1) == 1); // 0.005 and 0.05
    visible = cull_with(view, (hd_camera[]){posed((hd_pose){.fov = 10})});
    cr_assert(level_in(&visible, 0) == 1 && level_in(&visible, 1) == 0); // 0.057 and 0.57
    cr_assert_eq(level_in(&visible, 2), 3);
    hd_view_destroy(view);
    hd_world_destroy(world);
}

Test(levels, a_quarter_through_a_band_blends_three_to_one) {
    hd_world *world = cubes();
    const hd_kind kind = {.lod_distances = {159.8F}, .lod_fade = 0.5F};
    hd_view_desc desc = {.kinds = &kind, .kind_count = 1, .grouped = true};
    hd_view *view = view_of(world, desc);
    hd_camera camera = posed((hd_pose){.fov = 90});
    hd_visible visible = cull_with(view, &camera);
    cr_assert(visible.count == 6 && visible.group_count == 2);
    for (uint32_t i = 0; i < 6; i++) cr_assert_eq(visible.blends[i], i < 3 ? 0.75F : -0.25F);

    desc.grouped = false;
    cr_assert_eq(hd_view_configure(view, &desc), HD_OK);
    visible = cull_with(view, &camera);
    cr_assert(visible.count == 3 && !visible.blends, "only groups have levels");
    hd_view_destroy(view);
    hd_world_destroy(world);
}
