#include "gdal_files.h"

#include <math.h>
#include <ogr_srs_api.h>

SCRATCH_SUITE(terrain);

Test(terrain, heights_lie_at_pixel_centres_whichever_way_the_rows_run) {
    const sample_raster rasters[] = {
        {.type = GDT_Int16, NORTH_UP, COUNTING},
        {.type = GDT_Float32, .place = {100, 10, 0, 200, 0, 20}, .values = {1, 2, 3, 4, 5, 6}},
        {.type = GDT_Float64, .place = {130, -10, 0, 240, 0, -20}, .values = {6, 5, 4, 3, 2, 1}},
    };
    for (size_t i = 0; i < COUNT(rasters); i++) {
        const hd_scene *scene = LOAD(.terrain = put_raster("t.tif", rasters[i]));
        expect_counting(scene, 1, 0);
        EXPECT_NEAR(hd_scene_height(scene, 105, 210), 1, 0);
        EXPECT_NEAR(hd_scene_height(scene, 125, 230), 6, 0);
        EXPECT_NEAR(hd_scene_height(scene, 110, 215), 2.25, 1e-12);
        cr_expect(isnan(hd_scene_height(scene, 104.9, 210)) &&
                  isnan(hd_scene_height(scene, NAN, 210)));
    }
}

Test(terrain, no_data_makes_holes_whether_declared_or_not) {
    const hd_scene *scene = LOAD(.terrain = RASTER("t.tif", .type = GDT_Float32, NORTH_UP,
                                                   .no_data = 0.1, .values = {0.1, 5, 6, 1, 2, 3}));
    cr_expect(isnan(hd_scene_height(scene, 110, 220)));
    EXPECT_NEAR(hd_scene_height(scene, 115, 220), 3.5, 0);
    scene = LOAD(.terrain = RASTER("t.tif", .type = GDT_Float32, NORTH_UP,
                                   .values = {-9999, -3.4e38, INFINITY, 1, 2, 3}));
    cr_expect(isnan(scene->terrain.heights[3]) && isnan(scene->terrain.heights[4]) &&
              isnan(scene->terrain.heights[5]));
    EXPECT_SAYS(warnings(), "3 samples");
    EXPECT_SAYS(REFUSAL(.terrain = "t.tif", .plant = 1), "every cell is a hole");
}

Test(terrain, scale_offset_and_feet_become_metres) {
    expect_counting(LOAD(.terrain = RASTER("a.tif", .type = GDT_Int16, NORTH_UP, COUNTING,
                                           .scale = 0.5, .offset = 100)),
                    0.5, 100);
    expect_counting(
        LOAD(.terrain = RASTER("b.tif", .type = GDT_Int16, NORTH_UP, COUNTING, .unit = "ft")),
        0.3048, 0);
    expect_counting(LOAD(.terrain = RASTER("c.tif", .type = GDT_Int16, NORTH_UP, COUNTING,
                                           .system = "EPSG:26918+6360")),
                    0.3048006, 0);
    const hd_scene *scene = LOAD(.terrain = RASTER("d.tif", .type = GDT_Int16, NORTH_UP, COUNTING,
                                                   .system = "EPSG:2263"));
    expect_counting(scene, 0.3048006, 0);
    EXPECT_NEAR(scene->terrain.cell[1], 20 * 1200.0 / 3937, 1e-9);
    EXPECT_NEAR(scene->terrain.origin[0], 105 * 1200.0 / 3937, 1e-9);
    EXPECT_SAYS(warnings(), "--height-scale 1");
    expect_counting(LOAD(.terrain = "d.tif", .raster.height_scale = 1), 1, 0);
}

// At 60 degrees north, a degree is 55,800 m east and 111,412 m north.
Test(terrain, degrees_become_metres_and_tables_follow) {
    RASTER("t.tif", .type = GDT_Int16, COUNTING, .system = "EPSG:4326",
           .place = {10, 0.001, 0, 60.001, 0, -0.001});
    const char *tables[] = {"longitude,latitude,dbh_cm\n10.0025,60.0005,9\n",
                            "x,y,dbh_cm\n10.0025,60.0005,9\n"};
    for (size_t i = 0; i < COUNT(tables); i++) {
        const hd_scene *scene = LOAD(.terrain = "t.tif", .trees = put("t.csv", tables[i]));
        EXPECT_NEAR(scene->terrain.cell[0], 55.800, 1e-3);
        EXPECT_NEAR(scene->terrain.cell[1], 111.412, 1e-3);
        EXPECT_NEAR(scene->trunks[0].base[0], 111.6, 1e-2);
        EXPECT_NEAR(scene->trunks[0].base[2], 6, 1e-4);
    }
}

Test(terrain, pictures_need_the_flags_that_the_message_names) {
    RASTER("t.png", .driver = "PNG", .type = GDT_UInt16, COUNTING);
    EXPECT_SAYS(REFUSAL(.terrain = "t.png"), "--cell-size METRES and --height-range");
    EXPECT_SAYS(REFUSAL(.terrain = "t.png", .raster.cell = {1, 1}), "give --height-range");
    const hd_scene *scene =
        LOAD(.terrain = "t.png", .raster = {.cell = {2, 3}, .height_range = {-5, 131065}});
    expect_counting(scene, 2, -5);
    EXPECT_NEAR(hd_scene_height(scene, 4, 3), 7, 0);

    // 1, 134 and 160 spell 100,000 tenths of a metre, which is sea level.
    RASTER(
        "rgb.png", .driver = "PNG", .type = GDT_Byte, .bands = 3,
        .values = {1, 1, 1, 1, 1, 1, 134, 134, 134, 134, 134, 134, 164, 165, 166, 161, 162, 163});
    expect_counting(LOAD(.terrain = "rgb.png", .raster.cell = {1, 1}), 0.1, 0);
    EXPECT_SAYS(REFUSAL(.terrain = "rgb.png", .raster = {.cell = {1, 1}, .height_range = {0, 9}}),
                "--terrain-rgb");
}

Test(terrain, headerless_files_are_read_in_either_byte_order) {
    enum {
        SIDE = 33
    };
    for (int big = 0; big < 2; big++) {
        unsigned char bytes[SIDE * SIDE][2];
        for (int i = 0; i < SIDE * SIDE; i++) {
            int value = 20000 + 37 * (i % SIDE) + 101 * (i / SIDE);
            bytes[i][big] = (unsigned char)value, bytes[i][!big] = (unsigned char)(value >> 8);
        }
        hd_scene_desc desc = {.terrain = put_bytes("t.R16", bytes, sizeof bytes),
                              .raster = {.cell = {1, 1}, .height_scale = 1}};
        EXPECT_NEAR(hd_scene_height(load(desc), 2, SIDE - 2), 20000 + 2 * 37 + 101, 0);
        desc.raster.byte_order = big ? "little" : "big";
        EXPECT_NEAR(hd_scene_height(load(desc), 0, SIDE - 1), 0x204E, 0);
    }
    put_bytes("t.raw", "\4\0\5\0\6\0\1\0\2\0\3\0", 12);
    EXPECT_SAYS(REFUSAL(.terrain = "t.raw"), "--raw-size");
    expect_counting(
        LOAD(.terrain = "t.raw", .raster = {.cell = {1, 1}, .height_scale = 1, .size = {3, 2}}), 1,
        0);
}

Test(terrain, what_cannot_be_read_rightly_is_refused_by_name) {
    EXPECT_SAYS(
        REFUSAL(.terrain = RASTER("t.tif", .type = GDT_Byte, .place = {0, 10, 1, 0, 1, -10})),
        "rotated");
    static const char *const cases[][2] = {
        {"ncols 900000\nnrows 900000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n", "too large"},
        {"ncols 9000\nnrows 9000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n", "truncated"},
        {"ncols 2\nnrows 3\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3 4\n", "truncated"},
        {"ncols 2\nnrows 1\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n", "at least 2 x 2"},
        {"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 0\n1 2\n3 4\n", "cells of 0"},
        {"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2\n3 oops\n",
         "t.asc:7: \"oops\""},
        {"ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3\n4 5 6\n", "6 values"},
        {"hello\n", "not a raster"},
        {"", "empty"},
    };
    for (size_t i = 0; i < COUNT(cases); i++)
        EXPECT_SAYS(REFUSAL(.terrain = put("t.asc", cases[i][0])), cases[i][1]);
}

Test(terrain, an_esri_grid_is_read_however_it_was_saved) {
    put("t.prj", SRS_WKT_WGS84_LAT_LONG);
    const hd_scene *scene =
        LOAD(.terrain =
                 put("t.asc", "\xEF\xBB\xBF\r\nNCOLS 3\r\nNROWS 2\r\nXLLCENTER 0\r\nYLLCENTER 0\r\n"
                              "CELLSIZE 0,5\r\n4,0 5,0 6,0\r\n1 2\xC2\xA0"
                              "3\r\n"));
    expect_counting(scene, 1, 0);
    EXPECT_NEAR(scene->terrain.cell[0], 55659, 1);
}
