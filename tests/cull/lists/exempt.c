// Kinds that are never occluded, and kinds that are never culled.
#include "../box_world.h"

#include <criterion/criterion.h>
#include <math.h>

enum {
    PLAIN,
    OUTLINED,
    SKY,
    KINDS
};

static const hd_kind kinds[KINDS] = {[OUTLINED] = {.culling = HD_CULL_NEVER_OCCLUDED},
                                     [SKY] = {.layers = 1, .culling = HD_CULL_NEVER}};

static bool centre_in_view(const box_world *trees, const hd_camera *camera, uint32_t id) {
    double point[4] = {0, 0, 0, 1};
    for (int i = 0; i < 3; i++)
        point[i] = (trees->boxes[id].min[i] + trees->boxes[id].max[i]) / 2 - camera->origin[i];
    for (int step = 0; step < 2; step++) {
        const float *matrix = step ? camera->projection : camera->view;
        double next[4] = {0};
        for (int i = 0; i < 16; i++) next[i % 4] += matrix[i] * point[i / 4];
        for (int i = 0; i < 4; i++) point[i] = next[i];
    }
    return fabs(point[0]) < point[3] && fabs(point[1]) < point[3] && point[2] > 0 &&
           point[2] < point[3];
}

Test(exempt, kinds_are_listed_through_hills_and_behind_the_camera) {
    uint32_t through_hills = 0, out_of_view = 0, dropped = 0;
    for (uint32_t seed = 0; seed < 6; seed++) {
        box_world *trees = box_world_create(
            seed, (box_world_plan){seed % 2 ? 9000 : 2000, 200, seed % 3 ? KINDS : 300, 8, 3});
        for (uint32_t id = 0; id < trees->plan.objects; id += 7)
            hd_world_enable(trees->world, id, false);
        hd_view *plain = view_of(trees->world, (hd_view_desc){0});
        hd_view *view = view_of(trees->world, (hd_view_desc){.kinds = kinds,
                                                             .kind_count = KINDS,
                                                             .grouped = seed % 3 == 1,
                                                             .order = (hd_order)(seed / 2)});
        for (int round = 0; round < 12; round++) {
            hd_camera camera = posed(box_world_pose(trees));
            hd_visible usual = cull_with(plain, &camera), visible = cull_with(view, &camera);
            uint32_t *before = places_in(&usual, trees->count);
            uint32_t *after = places_in(&visible, trees->count);
            for (uint32_t id = 0; id < trees->count; id++) {
                bool was = before[id] != HD_NO_ID, is = after[id] != HD_NO_ID, right = was == is;
                bool on = id % 7 || id >= trees->plan.objects;
                if (on && trees->kinds[id] == SKY) {
                    right = is;
                    out_of_view += !was;
                } else if (on && trees->kinds[id] == OUTLINED) {
                    bool due = centre_in_view(trees, &camera, id);
                    right = is || !(was || due);
                    through_hills += due && !was;
                    dropped += !is;
                }
                if (!right) cr_assert_fail("seed %u: %u has listed = %d", seed, id, is);
            }
            free(before);
            free(after);
        }
        hd_view_destroy(plain);
        hd_view_destroy(view);
        box_world_destroy(trees);
    }
    cr_assert(through_hills > 500 && out_of_view > 500 && dropped > 20000, "%u, %u, %u",
              through_hills, out_of_view, dropped);
}

Test(exempt, only_layers_drop_what_is_never_culled) {
    box_world *trees = box_world_create(2, (box_world_plan){3000, 100, KINDS, 8, 3});
    uint32_t skies = 0;
    for (uint32_t id = 0; id < trees->count; id++) skies += trees->kinds[id] == SKY;
    hd_pose pose = box_world_pose(trees);
    pose.ortho_height = 100;
    hd_camera camera = posed(pose);
    for (uint32_t mask = 1; mask <= 2; mask++) {
        hd_view *view = view_of(trees->world, (hd_view_desc){.kinds = kinds,
                                                             .kind_count = KINDS,
                                                             .layer_mask = mask,
                                                             .min_screen_size = 1000});
        hd_shadows_desc desc = {
            .kinds = kinds, .kind_count = KINDS, .layer_mask = mask, .min_screen_size = 1000};
        hd_shadows *shadows;
        cr_assert_eq(hd_shadows_create(trees->world, &desc, &shadows), HD_OK);
        hd_visible visible;
        hd_casters casters;
        const hd_sun sun = {.direction = {1, 1, 1}, .splits = {10}};
        cr_assert_eq(hd_cull_shadows(view, &camera, shadows, &sun, &visible, &casters), HD_OK);
        cr_assert_eq(visible.count, mask == 1 ? skies : 0);
        cr_assert_eq(casters.cascades[0].count, visible.count);
        hd_shadows_destroy(shadows);
        hd_view_destroy(view);
    }
    box_world_destroy(trees);
}
