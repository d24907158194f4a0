// The files under HULLDOWN_DATA, against the values that their sources state.
#include "scratch.h"

#include <math.h>

SCRATCH_SUITE(real_data);

Test(real_data, terrain_has_its_true_size_cells_heights_and_voids) {
    static const struct {
        const char *name;
        double size[2], cell[2], heights[2], voids;
        hd_raster_options flags;
    } files[] = {
#define NO_FLAGS {.terrain_rgb = false}
#define PATCH {101, 77}, {30, 30}, {1926, 2115}, 0, NO_FLAGS
        {"terrain/mountains.tif", {513, 513}, {30, 30}, {533, 1992}, 0, NO_FLAGS},
        {"terrain/N49E011.hgt", {1201, 1201}, {60.4, 92.7}, {234, 920}, 20, NO_FLAGS},
        {"terrain/canyon_16bit.png",
         {1201, 1201},
         {25, 30.8},
         {660, 2804},
         0,
         {.cell = {25, 30.8}, .height_scale = 2294.0 / 65534, .height_offset = 522}},
        {"terrain/canyon_1025.r16",
         {1025, 1025},
         {30, 30},
         {660.6, 2744},
         0,
         {.cell = {30, 30}, .height_range = {0, 3000}}},
        {"terrain/canyon_terrainrgb.png",
         {512, 512},
         {30, 30},
         {660.6, 2592.5},
         0,
         {.cell = {30, 30}}},
        {"formats/4_x_3_no_nodata_value.asc", {3, 4}, {10, 10}, {0, 11}, 0, NO_FLAGS},
        {"formats/west_bijou_gully.asc", {43, 89}, {3, 3}, {1680.8, 1725.4}, 2739, NO_FLAGS},
        {"formats/float_nan.tif", {3, 2}, {100, 100}, {-1.88, 1.41}, 1, NO_FLAGS},
        {"formats/float_raster_with_nodata.tif", {13, 12}, {500, 500}, {0, 0.25}, 58, NO_FLAGS},
        {"formats/made_bigendian_lzw_pred2_tiled_i16.tif", PATCH},
        {"formats/made_bigtiff_deflate_pred3_f32.tif", PATCH},
        {"formats/made_cog_overviews_f32.tif", PATCH},
        {"formats/made_crlf.asc", PATCH},
        {"formats/made_packbits_pixelispoint_f32.tif", PATCH},
    };
    for (size_t i = 0; i < COUNT(files); i++) {
        const hd_scene *scene = LOAD(.terrain = real_file(files[i].name), .raster = files[i].flags);
        const hd_terrain *terrain = &scene->terrain;
        hd_box bounds = hd_scene_bounds(scene);
        double voids = 0;
        for (size_t j = 0; j < (size_t)terrain->columns * terrain->rows; j++)
            voids += isnan(terrain->heights[j]) != 0;
        cr_expect(terrain->columns == files[i].size[0] && terrain->rows == files[i].size[1], "%s",
                  files[i].name);
        EXPECT_NEAR(voids, files[i].voids, 0);
        for (int axis = 0; axis < 2; axis++)
            EXPECT_NEAR(terrain->cell[axis], files[i].cell[axis], 0.05);
        EXPECT_NEAR(bounds.min[2], files[i].heights[0], 0.3);
        EXPECT_NEAR(bounds.max[2], files[i].heights[1], 0.3);
        if (terrain->columns == 101)
            cr_expect(bounds.min[0] == 282650 && bounds.min[1] == 4873020, "%s", files[i].name);
    }
    EXPECT_SAYS(REFUSAL(.terrain = real_file("formats/rotated.tif")), "rotated");
}

Test(real_data, the_survey_the_town_and_the_instances_load_whole) {
    const char *plot = real_file("trees/scbi_plot_elevation.tif");
    cr_expect_eq(LOAD(.terrain = plot, .trees = real_file("trees/scbi_stems_2008.csv"))->tree_count,
                 40180);
    EXPECT_SAYS(warnings(), "402 of 40180 stems are off the terrain");

    const hd_scene *scene = LOAD(.buildings = real_file("buildings/nyc_osm.geojson"));
    cr_assert_eq(scene->building_count, 1520);
    uint32_t unfilled = 0;
    for (uint32_t i = 0; i < scene->building_count; i++) {
        uint32_t triangles = 0;
        for (uint32_t j = 0; j < scene->models[i].brush_count; j++)
            triangles += scene->models[i].brushes[j].triangle_count;
        unfilled += triangles != scene->meshes[i].triangle_count;
    }
    cr_expect_eq(unfilled, 11, "%u", unfilled); // Those that have no height.
    EXPECT_NEAR(hd_scene_object_bounds(scene, 0).min[2], 5.5, 0);

    scene = LOAD(.meshes = real_file("meshes/GpuInstancesMetadata.gltf"));
    cr_assert(scene->instance_count == 10 && scene->model_count == 1);
    EXPECT_NEAR(scene->transforms[9].rows[1][3], -10, 1e-6);
    scene =
        LOAD(.meshes = real_file("meshes/kaykit/wall_straight_gate.gltf"), .no_mesh_brushes = true);
    cr_expect_eq(scene->instance_count, 3);
}
