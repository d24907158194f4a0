#include "scratch.h"

#include <math.h>

SCRATCH_SUITE(scene);

Test(scene, generated_terrain_has_its_relief_and_follows_its_seed) {
    const uint32_t sides[] = {2, 3, 41, 100};
    for (size_t i = 0; i < COUNT(sides); i++) {
        const hd_scene *scene =
            LOAD(.generate = {.side = sides[i], .cell = 10, .relief = 250}, .seed = i);
        hd_box bounds = hd_scene_bounds(scene);
        EXPECT_NEAR(bounds.max[0] - bounds.min[0], 10 * (sides[i] - 1), 0);
        if (sides[i] > 2) EXPECT_NEAR(bounds.max[2] - bounds.min[2], 250, 1e-3);
    }
    float first[65 * 65];
    memcpy(first, LOAD(.generate.side = 65, .seed = 5)->terrain.heights, sizeof first);
    cr_expect_arr_eq(LOAD(.generate.side = 65, .seed = 5)->terrain.heights, first, sizeof first);
    cr_expect_arr_neq(LOAD(.generate.side = 65, .seed = 6)->terrain.heights, first, sizeof first);
}

Test(scene, planting_is_uniform_and_keeps_out_of_holes) {
    // Three cells are whole, and the north-eastern one is a hole.
    put("g.asc", "ncols 3\nnrows 3\nxllcenter 0\nyllcenter 0\ncellsize 10\nNODATA_value -1\n5 9 "
                 "-1\n3 4 8\n0 2 6\n");
    const hd_scene *scene = LOAD(.terrain = "g.asc", .plant = 9000, .seed = 3);
    cr_assert_eq(scene->tree_count, 9000);
    double cells[4] = {0}, mean_height = 0, worst = 0;
    for (uint32_t i = 0; i < scene->tree_count; i++) {
        const hd_box *box = &scene->trees[i];
        const hd_cylinder *trunk = &scene->trunks[i];
        double height = box->max[2] - box->min[2];
        cells[(trunk->base[0] > 10) + 2 * (trunk->base[1] > 10)]++;
        mean_height += height / 9000;
        worst += fabs(box->max[0] - trunk->base[0] - 0.15 * height) +
                 fabs(trunk->radius - 0.012 * height) + fabs(trunk->height - height / 2) +
                 fmax(fabs(height - 20) - 8, 0) +
                 fabs(box->min[2] + 1 - hd_scene_height(scene, trunk->base[0], trunk->base[1]));
    }
    EXPECT_NEAR(worst, 0, 1e-8);
    EXPECT_NEAR(mean_height, 20, 0.2);
    for (int i = 0; i < 4; i++) EXPECT_NEAR(cells[i], i < 3 ? 3000 : 0, i < 3 ? 200 : 0);
}

Test(scene, flags_fill_the_descriptor_and_leave_others_alone) {
    char *arguments[] = {"--terrain",   "a.png",  "--cell-size=25,30.8",  "--height-range", "-5,90",
                         "--no-trunks", "--seed", "18446744073709551615", "--check"};
    hd_error error;
    hd_scene_desc desc = {.error = &error};
    int index = 0;
    hd_status status = HD_OK;
    while (status == HD_OK)
        status = hd_scene_parse_flag(&desc, (int)COUNT(arguments), arguments, &index);
    cr_expect(status == HD_ERROR_NOT_FOUND && index == 8);
    cr_expect(desc.raster.cell[1] == 30.8 && desc.raster.height_range[0] == -5 && desc.no_trunks &&
              desc.seed == UINT64_MAX);

    char *bad[][2] = {{"--plant", "-1"},          {"--plant", "1.5"},        {"--cell-size", "0"},
                      {"--cell-size", "nan"},     {"--height-range", "9,1"}, {"--trees", "--json"},
                      {"--byte-order", "middle"}, {"--terrain", "b.png"}};
    for (size_t i = 0; i < COUNT(bad); i++) {
        index = 0;
        cr_expect_eq(hd_scene_parse_flag(&desc, 2, bad[i], &index), HD_ERROR_ARGUMENT);
        EXPECT_SAYS(error.message, bad[i][0]);
    }
    EXPECT_SAYS(REFUSAL(.plant = 5), "--terrain");
    EXPECT_SAYS(REFUSAL(.world = "w.hdw", .trees = "t.csv"), "--world");
    EXPECT_SAYS(REFUSAL(.generate.side = 9, .plant = UINT32_MAX), "limit");
}

Test(scene, a_saved_world_keeps_its_ids_and_its_place) {
    hd_scene *scene =
        LOAD(.trees = put("t.csv", "id,lon,lat,z,dbh_cm\noak,9,45,0,30\n"),
             .boxes = put("b.csv", "min_x,min_y,min_z,max_x,max_y,max_z\n0,0,0,1,1,1\n"));
    hd_world_desc desc = hd_scene_world_desc(scene);
    hd_world *world;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    cr_assert_eq(hd_scene_save(scene, world, "w.hdw", NULL, NULL), HD_OK);
    hd_world_destroy(world);

    scene = LOAD(.world = "w.hdw");
    cr_expect_eq(hd_world_describe(scene->world).objects, 2);
    cr_expect_str_eq(hd_scene_object_id(scene, 0), "oak");
    cr_expect_null(hd_scene_object_id(scene, 1));
    // This longitude is in the next UTM zone, where its easting would be under 500,000 m.
    hd_scene_cameras read;
    put("c.csv", "lon,lat,z,heading,pitch\n13,45,2,0,0\n");
    cr_assert_eq(hd_scene_read_cameras(&(hd_scene_desc){0}, scene, "c.csv", &read), HD_OK);
    EXPECT_NEAR(read.poses[0].position[0], 815000, 1000);
    hd_scene_free_cameras(&read);
}

static double last_done;
static int reports;

static void note_reading(void *context, const char *path, double done) {
    (void)context;
    if (strcmp(path, "b.csv") == 0 && done > last_done && done <= 1) last_done = done, reports++;
}

Test(scene, a_long_file_tells_how_far_it_has_been_read) {
    FILE *file = fopen("b.csv", "w");
    cr_assert(file);
    fputs("min_x,min_y,min_z,max_x,max_y,max_z\n", file);
    for (int i = 0; i < 10000; i++) fputs("0,0,0,1,1,1\n", file);
    cr_assert_eq(fclose(file), 0);
    LOAD(.boxes = "b.csv", .reading = note_reading);
    cr_expect(reports > 5 && last_done > 0.9, "%d reports, up to %g", reports, last_done);
}
