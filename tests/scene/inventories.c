// Trees from layers of points, and from surveys with gaps in them.
#include "gdal_files.h"

SCRATCH_SUITE(inventories);

#define POINT(properties, coordinates)                                                             \
    "{\"type\":\"Feature\",\"properties\":{" properties                                            \
    "},\"geometry\":{\"type\":\"Point\",\"coordinates\":[" coordinates "]}}"
#define SIZES "\"crown_radius\":3.125,\"trunk_radius\":0.25,\"trunk_height\":6"

Test(inventories, any_layer_of_points_gives_the_same_trees) {
    put("t.json",
        FEATURES(POINT(
            "\"id\":\"oak, \\\"old\\\"\",\"X\":1,\"note\":\"two\\nlines\",\"height\":12.125," SIZES,
            "9,45,7") "," POINT("\"id\":\"\xC3\xA9lm\",\"height\":20," SIZES, "9.001,45,8")));
    const char *files[] = {"t.json",
                           put_converted("t.shp", "t.json", "ESRI Shapefile", "EPSG:32633"),
                           put_converted("t.gpkg", "t.json", "GPKG", "EPSG:3857"),
                           put_converted("t.jsonl", "t.json", "GeoJSONSeq", NULL)};
    for (size_t i = 0; i < COUNT(files); i++) {
        const hd_scene *scene = LOAD(.trees = files[i], .crs = "EPSG:32632");
        cr_assert_eq(scene->tree_count, 2);
        expect_box(scene, 0,
                   (hd_box){{499996.875, 4982947.275, 7}, {500003.125, 4982953.525, 19.125}}, 0.01);
        cr_expect(scene->trunks[1].radius == 0.25 && scene->trunks[1].height == 6);
        cr_expect_str_eq(hd_scene_object_id(scene, 0), "oak, \"old\"");
        cr_expect_str_eq(hd_scene_object_id(scene, 1), "\xC3\xA9lm");
        if (i < 3) cr_expect_eq(hd_scene_identify(files[i]), HD_INPUT_TREES);
    }
}

Test(inventories, a_layers_faults_name_the_feature) {
    put("t.json", FEATURES(POINT("\"dbh_cm\":30", "1010,2020") "," FOOTPRINT(
                      "", "[[0,0],[1,0],[0,1],[0,0]]") "," POINT("\"dbh_cm\":null", "1010,2020")));
    EXPECT_SAYS(REFUSAL(.trees = "t.json"), "t.json: feature 3: dbh_cm is empty; expected");
    const hd_scene *scene =
        LOAD(.terrain = put("g.asc", SLOPE_GRID), .trees = "t.json", .skip_incomplete = true);
    cr_assert_eq(scene->tree_count, 1);
    EXPECT_NEAR(scene->trees[0].min[2], 50, 1e-9);
    EXPECT_SAYS(warnings(), "1 features are not single points");
    EXPECT_SAYS(REFUSAL(.trees = put("t.json", FEATURES(POINT("\"species\":\"ash\"", "9,45")))),
                "t.json: the column height is missing");
    EXPECT_SAYS(
        REFUSAL(.trees = put("t.json", FEATURES(FOOTPRINT("", "[[0,0],[1,0],[0,1],[0,0]]")))),
        "none of its 1 features");
    cr_expect_eq(LOAD(.trees = put("t.dat", "x,y,dbh_cm\n1,2,30\n"))->tree_count, 1);
}

Test(inventories, openstreetmaps_trees_are_picked_from_its_other_points) {
    const hd_scene *scene = LOAD(
            .trees = put(
                "t.osm",
                "<osm version='0.6'><node id='1' lat='45' lon='9'><tag k='amenity' "
                "v='bench'/></node>"
                "<node id='2' lat='45' lon='9'><tag k='natural' v='tree'/><tag k='height' v='18 "
                "m'/>"
                "<tag k='diameter_crown' v='8'/><tag k='circumference' v='3.1416'/></node></osm>"));
    cr_assert_eq(scene->tree_count, 1);
    expect_box(scene, 0, (hd_box){{499996, 4982946.4, 0}, {500004, 4982954.4, 18}}, 0.01);
    EXPECT_NEAR(scene->trunks[0].radius, 0.35, 1e-4);
    cr_expect_str_eq(hd_scene_object_id(scene, 0), "node/2");
}

Test(inventories, a_flag_skips_and_counts_rows_with_missing_values) {
    put("t.csv", "x,y,height,dbh_cm\n100,2,NA,30\nNA,NA,9,40\n100,2,,\n100,2,n/a,-9999\n100,#N/"
                 "A,9,9\n200,2,7,30\n");
    EXPECT_SAYS(
        REFUSAL(.trees = "t.csv"),
        "t.csv:3: x is \"NA\" (column 1); expected a number in metres, or --skip-incomplete");
    put("b.csv", "min_x,min_y,min_z,max_x,max_y,max_z\n0,0,0,1,1,1\n");
    const hd_scene *scene = LOAD(.trees = "t.csv", .boxes = "b.csv", .skip_incomplete = true);
    cr_assert_eq(scene->tree_count, 2);
    EXPECT_NEAR(scene->trees[1].max[2], 7, 0);
    EXPECT_SAYS(warnings(), "skipped 4 of 6 rows");
    // The rest keep the ids that their rows give them.
    cr_expect_null(hd_scene_object_id(scene, 0));
    cr_expect_str_eq(hd_scene_object_id(scene, 1), "5");
    cr_expect_str_eq(hd_scene_object_id(scene, 2), "6");
    // A mistake is not a gap.
    EXPECT_SAYS(REFUSAL(.trees = put("t.csv", "x,y,dbh_cm\n1,2,3O\n"), .skip_incomplete = true),
                "\"3O\"");
}

Test(inventories, a_flag_gives_the_unit_of_a_diameter_that_names_none) {
    put("t.csv", "x,y,Diameter\n100,2,20\n");
    const char *message = REFUSAL(.trees = "t.csv");
    EXPECT_SAYS(message, "the unit of Diameter (column 3)");
    EXPECT_SAYS(message, "--diameter-unit");
    hd_scene_desc desc = {.trees = "t.csv"};
    cr_assert_eq(hd_scene_parse_flag(&desc, 2, (char *[]){"--diameter-unit", "in"}, &(int){0}),
                 HD_OK);
    EXPECT_NEAR(load(desc)->trunks[0].radius, 0.7 * 0.254, 1e-12);
    put("t.csv", "x,y,dbh_mm\n100,2,20\n");
    EXPECT_NEAR(load(desc)->trunks[0].radius, 0.007, 1e-12);
    cr_expect_eq(hd_scene_parse_flag(&desc, 2, (char *[]){"--diameter-unit", "hands"}, &(int){0}),
                 HD_ERROR_ARGUMENT);
}
