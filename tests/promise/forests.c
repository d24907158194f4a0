// The promise on real terrain, or on generated terrain where HULLDOWN_DATA is not set.
#include "cameras.h"
#include "trial.h"

#include <criterion/criterion.h>
#include <hulldown/scene.h>
#include <stdio.h>

static tally survey(const char *file, double relief, bool trunks, double eye_metres) {
    const char *data = getenv("HULLDOWN_DATA");
    char path[4096];
    hd_error error = {0};
    rng random = rng_seeded((uint64_t)relief);
    hd_scene_desc inputs = {
        .plant = 20000, .seed = rng_bits(&random), .no_trunks = !trunks, .error = &error};
    if (data && *data) {
        snprintf(path, sizeof path, "%s/terrain/%s", data, file);
        inputs.terrain = path;
    } else {
        fprintf(stderr, "skipped %s for generated terrain: HULLDOWN_DATA is not set\n", file);
        inputs.generate = (hd_landscape){.side = 257, .cell = 30, .relief = relief / 2};
    }
    hd_scene scene;
    cr_assert_eq(hd_scene_load(&inputs, &scene), HD_OK, "%s", error.message);
    hd_world_desc desc = hd_scene_world_desc(&scene);
    desc.jobs.threads = 1;
    tally sums = {0};
    trial test;
    trial_begin(&test, &desc, scene.tree_count, 0);
    test.sums = &sums;
    test.aimed_rays = 12;
    hd_box map = hd_scene_bounds(&scene);
    for (int look = 0; look < 3; look++) {
        hd_pose pose = {.heading = rng_between(&random, 0, 360),
                        .pitch = eye_metres > 2 ? -11.5 : 0};
        for (int i = 0; i < 2; i++)
            pose.position[i] =
                map.min[i] + (map.max[i] - map.min[i]) * rng_between(&random, 0.15, 0.85);
        pose.position[2] =
            eye_metres + sheet_height(&(sheet){scene.terrain, HD_UP_Z, DIAGONAL_UPPER, false},
                                      pose.position[0], pose.position[1]);
        hd_camera camera = camera_of(pose);
        trial_look(&test, &camera, 1);
    }
    trial_end(&test);
    hd_scene_free(&scene);
    return sums;
}

Test(forest_data, in_the_mountains) {
    tally sums = survey("mountains.tif", 1450, false, 1.8);
    expect_hidden_kept_at_most(sums, 0.1);
    expect_hidden_tiles_kept_at_most(sums, 0.5);
}

Test(forest_data, from_the_air) {
    tally sums = survey("alpine.tif", 1400, false, 150);
    expect_hidden_kept_at_most(sums, 0.5);
}

Test(forest_data, on_a_plain_with_trunks) {
    tally sums = survey("plain.tif", 120, true, 1.8);
    expect_hidden_kept_at_most(sums, 0.5);
}
