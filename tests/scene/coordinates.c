// Units and coordinate systems, which terrain, trees, buildings and boxes must agree on.
#include "gdal_files.h"

#include <math.h>

SCRATCH_SUITE(coordinates);

#define US_FOOT (1200.0 / 3937)
#define BOX_HEADER "min_x,min_y,min_z,max_x,max_y,max_z\n"

static double height_of(const hd_scene *scene, uint32_t object) {
    hd_box bounds = hd_scene_object_bounds(scene, object);
    return bounds.max[2] - bounds.min[2];
}

static void expect_trunk_at(const hd_scene *scene, uint32_t tree, double x, double y,
                            double error) {
    EXPECT_NEAR(scene->trunks[tree].base[0], x, error);
    EXPECT_NEAR(scene->trunks[tree].base[1], y, error);
}

Test(coordinates, in_a_system_of_feet_so_are_heights_that_name_no_unit) {
    put("t.csv", "x,y,z,height,crown_radius_m,dbh_cm\n1000050,200100,100,60,3,50\n");
    const hd_scene *scene = LOAD(.trees = "t.csv", .crs = "EPSG:2263");
    double x = 1000050 * US_FOOT, y = 200100 * US_FOOT;
    expect_box(scene, 0, (hd_box){{x - 3, y - 3, 100 * US_FOOT}, {x + 3, y + 3, 160 * US_FOOT}},
               1e-6);
    EXPECT_NEAR(scene->trunks[0].radius, 0.175, 1e-12);
    EXPECT_SAYS(warnings(),
                "heights name no unit, and were taken in the grid's own (US survey foot)");
    EXPECT_NEAR(height_of(LOAD(.trees = "t.csv", .crs = "EPSG:2263", .height_unit = 1), 0), 60,
                1e-9);
    EXPECT_SILENT_ON("name no unit");
    // A vertical system states the unit, so nothing is assumed.
    EXPECT_NEAR(height_of(LOAD(.trees = "t.csv", .crs = "EPSG:2263+5703"), 0), 60, 1e-9);
    EXPECT_SILENT_ON("name no unit");

#define LOT "[[1000000,200000],[1000100,200000],[1000100,200030],[1000000,200000]]"
    put("b.json", FEATURES(FOOTPRINT("\"HEIGHT\":30,\"min_height\":10", LOT) "," FOOTPRINT(
                      "\"HEIGHT\":\"30 m\"", LOT) "," FOOTPRINT("\"levels\":2", LOT)));
    scene = LOAD(.buildings = "b.json", .crs = "EPSG:2263");
    EXPECT_NEAR(height_of(scene, 0), 20 * US_FOOT, 1e-9);
    EXPECT_NEAR(height_of(scene, 1), 30, 1e-9);
    EXPECT_NEAR(height_of(scene, 2), 6, 1e-9);
    EXPECT_SAYS(warnings(), "--height-unit m");
    EXPECT_NEAR(height_of(LOAD(.buildings = "b.json", .height_unit = 0.3048), 0), 6.096, 1e-9);
}

Test(coordinates, a_table_beside_terrain_in_feet_may_be_in_either_unit) {
    RASTER("t.tif", .type = GDT_Int16, COUNTING, .system = "EPSG:2263",
           .place = {1000000, 100, 0, 200200, 0, -100});
    const hd_scene *scene =
        LOAD(.terrain = "t.tif",
             .trees = put("t.csv", "x,y,height,crown_radius\n1000150,200100,60,10\n"));
    expect_trunk_at(scene, 0, 1000150 * US_FOOT, 200100 * US_FOOT, 1e-6);
    EXPECT_NEAR(height_of(scene, 0), 60 * US_FOOT, 1e-9);
    EXPECT_SAYS(warnings(), "were converted");
    scene = LOAD(.terrain = "t.tif",
                 .trees = put("t.csv", "x,y,height,crown_radius\n304846,60990,60,10\n"));
    expect_trunk_at(scene, 0, 304846, 60990, 0);
    EXPECT_NEAR(height_of(scene, 0), 60, 1e-9);
}

static double mercator_y(double latitude) {
    return 6378137 * asinh(tan(latitude * M_PI / 180));
}

// The metres in a thousandth of a degree, east and north, on WGS 84.
static const struct {
    double latitude, east, north;
} parallels[] = {
    {15, 107.550, 110.649}, {-45, 78.847, 111.132}, {60, 55.800, 111.412}, {75, 28.902, 111.618}};

Test(coordinates, web_mercator_becomes_metres_on_the_ground) {
    for (size_t i = 0; i < COUNT(parallels); i++) {
        double latitude = parallels[i].latitude, y = mercator_y(latitude);
        RASTER("t.tif", .type = GDT_Int16, COUNTING, .system = "EPSG:3857",
               .place = {1113000, 200, 0, y + 600, 0, -600});
        char text[256];
        snprintf(text, sizeof text, "lon,lat,dbh_cm\n10,%.4f,9\n10.001,%.4f,9\n", latitude - 0.0005,
                 latitude + 0.0005);
        const hd_scene *scene = LOAD(.terrain = "t.tif", .trees = put("t.csv", text));
        const double *first = scene->trunks[0].base;
        expect_trunk_at(scene, 1, first[0] + parallels[i].east, first[1] + parallels[i].north,
                        0.01);
        EXPECT_SAYS(warnings(), "on the ground");

        // Files in the terrain's own coordinates follow it, named or not.
        snprintf(text, sizeof text, "x,y,dbh_cm\n1113500,%.3f,9\n", y + 300);
        put("t.csv", text);
        snprintf(text, sizeof text, BOX_HEADER "1113100,%.3f,0,1113500,%.3f,7\n", y - 300, y + 300);
        put("b.csv", text);
        scene = LOAD(.terrain = "t.tif", .trees = "t.csv", .boxes = "b.csv",
                     .crs = i % 2 ? "EPSG:3857" : NULL);
        const double *cell = scene->terrain.cell;
        EXPECT_NEAR(scene->trunks[0].base[2], 6, 1e-3);
        expect_box(scene, 1, (hd_box){{0, 0, 0}, {2 * cell[0], cell[1], 7}}, 1e-3);
    }
}

Test(coordinates, web_mercator_is_measured_without_a_terrain_too) {
    put("b.json", FEATURES(FOOTPRINT("\"height\":7", "[[10,60],[10.001,60],[10,60.001],[10,60]]")));
    put_converted("b.gpkg", "b.json", "GPKG", "EPSG:3857");
    expect_box(LOAD(.buildings = "b.gpkg"), 0, (hd_box){{0, 0, 0}, {55.8, 111.412, 7}}, 0.01);
    char text[64];
    snprintf(text, sizeof text, "1113194.908,%.3f,2", mercator_y(60.001));
    const hd_scene_cameras *read = read_cameras(NULL, text);
    cr_assert(read, "%s", warnings());
    EXPECT_NEAR(read->poses[0].position[1], 111.412, 0.01);
}

Test(coordinates, systems_that_fit_the_ground_keep_their_coordinates) {
    static const struct {
        const char *system;
        double x, y;
    } places[] = {{"EPSG:32611", 170000, 3798000},
                  {"EPSG:31467", 3500000, 5500000},
                  {"EPSG:5070", -2000000, 3100000},
                  {"EPSG:3031", 0, 0},
                  {"EPSG:3857", 900000, 5000}};
    for (size_t i = 0; i < COUNT(places); i++) {
        const hd_scene *scene =
            LOAD(.terrain = RASTER("t.tif", .type = GDT_Int16, COUNTING, .system = places[i].system,
                                   .place = {places[i].x, 10, 0, places[i].y, 0, -10}));
        expect_counting(scene, 1, 0);
        cr_expect(scene->terrain.origin[0] == places[i].x + 5 && scene->terrain.cell[1] == 10, "%s",
                  places[i].system);
        cr_expect_str_empty(warnings());
    }
}

// The position, with x east and y north, of a longitude and a latitude in a baked copy of a scene.
static void expect_baked_eye(const hd_scene *scene, const char *camera, const double at[2]) {
    double expected[2] = {at[0], at[1]};
    hd_world_desc desc = hd_scene_world_desc(scene);
    hd_world *world;
    cr_assert_eq(hd_world_create(&desc, &world), HD_OK);
    cr_assert_eq(hd_scene_save(scene, world, "w.hdw", NULL, NULL), HD_OK);
    hd_world_destroy(world);
    LOAD(.world = "w.hdw");
    const hd_scene_cameras *read = read_cameras(NULL, camera);
    cr_assert(read, "%s", warnings());
    for (int axis = 0; axis < 2; axis++)
        EXPECT_NEAR(read->poses[0].position[axis], expected[axis], 1e-6);
}

Test(coordinates, axes_that_point_west_and_south_are_turned) {
    // South Africa's Lo29 counts west and then south.
    RASTER("t.tif", .type = GDT_Int16, .system = "EPSG:2053", .values = {3, 2, 1, 6, 5, 4},
           .place = {-300, 200, 0, 2877100, 0, -200});
    put("t.csv", "lon,lat,z,dbh_cm\n29,-26,0,9\n29.001,-25.999,0,9\n");
    const hd_scene *scene = LOAD(.terrain = "t.tif", .trees = "t.csv");
    expect_counting(scene, 1, 0);
    const double *first = scene->trunks[0].base;
    expect_trunk_at(scene, 1, first[0] + 100.1, first[1] + 110.8, 0.1);
    EXPECT_SAYS(warnings(), "do not run east and north");
    EXPECT_SILENT_ON("terrain altogether");

    // Krovak counts south and then west, so the file's rows are the terrain's columns.
    RASTER("k.tif", .type = GDT_Int16, .system = "EPSG:5513", .values = {5, 3, 1, 6, 4, 2},
           .place = {1043000, 1000, 0, 744000, 0, -500});
    scene = LOAD(.terrain = "k.tif",
                 .trees = put("t.csv", "lon,lat,z,dbh_cm\n14.42,50.08,0,9\n14.421,50.08,0,9\n"));
    cr_assert(scene->terrain.columns == 2 && scene->terrain.rows == 3);
    cr_expect(scene->terrain.cell[0] == 500 && scene->terrain.origin[1] == -1045500);
    for (int i = 0; i < 6; i++) EXPECT_NEAR(scene->terrain.heights[i], i + 1, 0);
    EXPECT_NEAR(scene->trunks[1].base[0] - scene->trunks[0].base[0], 71, 1);
    expect_baked_eye(scene, "lon=14.42,lat=50.08,z=9", scene->trunks[0].base);
}

Test(coordinates, an_axis_that_points_down_gives_depths) {
    expect_counting(LOAD(.terrain = RASTER("t.tif", .type = GDT_Int16, NORTH_UP, COUNTING,
                                           .system = "EPSG:32631+5715")),
                    -1, 0);
    put("t.csv", "x,y,z,height,crown_radius\n500000,9,30,8,1\n");
    expect_box(LOAD(.trees = "t.csv", .crs = "EPSG:32631+5715"), 0,
               (hd_box){{499999, 8, -30}, {500001, 10, -22}}, 1e-6);
}

Test(coordinates, degrees_in_columns_called_x_and_y_are_projected_or_pointed_out) {
    put("t.csv", "X,Y,dbh_cm\n9,45,30\n9.000317,45.000181,30\n");
    expect_trunk_at(LOAD(.trees = "t.csv"), 0, 500000, 4982950.4, 0.01);
    EXPECT_SAYS(warnings(), "read as degrees");
    RASTER("t.tif", .type = GDT_Int16, COUNTING, .system = "EPSG:32632",
           .place = {499900, 100, 0, 4983050, 0, -100});
    expect_trunk_at(LOAD(.terrain = "t.tif", .trees = put("t.csv", "x,y,dbh_cm\n9,45,30\n")), 0,
                    500000, 4982950.4, 0.01);

    // One point could be either.
    expect_trunk_at(LOAD(.trees = put("t.csv", "x,y,dbh_cm\n9.123456,45.6,30\n")), 0, 9.123456,
                    45.6, 0);
    EXPECT_SAYS(warnings(), "look like degrees");
    expect_trunk_at(LOAD(.trees = put("t.csv", "x,y,dbh_cm\n9.125,45.5,30\n9.25,45.5,30\n")), 0,
                    9.125, 45.5, 0);
    EXPECT_SILENT_ON("degrees");
}

Test(coordinates, a_system_that_is_assumed_for_footprints_gets_a_warning) {
    put("b.json", FEATURES(FOOTPRINT("\"height\":7", "[[0,0],[9,0],[0,9],[0,0]]")));
    expect_box(LOAD(.buildings = "b.json"), 0, (hd_box){{0, 0, 0}, {9, 9, 7}}, 0);
    EXPECT_SAYS(warnings(), "cannot be degrees");
    LOAD(.buildings = put("b.csv", "height,WKT\n7,\"POLYGON((9 45,9.001 45,9 45.001,9 45))\"\n"));
    EXPECT_SAYS(warnings(), "taken to be in degrees");
}

Test(coordinates, an_undeclared_mark_is_no_height_in_any_unit) {
#define HOLED NORTH_UP, .values = { -9999, 5, 6, 1, 2, -32768 }
    const hd_scene_desc loads[] = {
        {.terrain = RASTER("a.tif", .type = GDT_Int16, HOLED, .unit = "ft")},
        {.terrain = RASTER("b.tif", .type = GDT_Float32, HOLED, .system = "EPSG:2263")},
        {.terrain = RASTER("c.tif", .type = GDT_Int16, HOLED, .scale = 0.1, .offset = 50)},
        {.terrain = "a.tif", .raster.height_scale = 0.01},
        {.terrain = "b.tif", .raster.height_range = {0, 2}}};
    for (size_t i = 0; i < COUNT(loads); i++) {
        const float *heights = load(loads[i])->terrain.heights;
        cr_expect(isnan(heights[3]) && isnan(heights[2]) && !isnan(heights[0]), "load %zu", i);
        EXPECT_SAYS(warnings(), "2 samples");
    }
    put("t.csv", "x,y,z_ft,height,dbh_cm\n1010,2020,-9999,-9999,50\n");
    const hd_scene *scene = LOAD(.terrain = put("g.asc", SLOPE_GRID), .trees = "t.csv");
    EXPECT_NEAR(scene->trees[0].min[2], 50, 1e-9);
    EXPECT_NEAR(height_of(scene, 0), 29, 0.01);
    EXPECT_SAYS(warnings(), "mark for no data as z");
}
