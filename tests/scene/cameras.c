#include "gdal_files.h"

SCRATCH_SUITE(cameras);

Test(cameras, take_defaults_and_refuse_degenerate_lenses) {
    hd_scene *scene = LOAD(.seed = 0);
    hd_error error;
    hd_scene_desc desc = {.error = &error};
    hd_scene_cameras read;
    put("c.csv", "x,y,z,heading,pitch,roll,fov,aspect,near,far,ortho_height\n"
                 "1,2,3,4,5,6,70,4/3,0.5,900,0\n1,2,3,4,5,,,,,inf,\n1,2,3,4,-90,0,0,1,0,1e30,50\n");
    cr_assert_eq(hd_scene_read_cameras(&desc, scene, "c.csv", &read), HD_OK, "%s", error.message);
    cr_assert_eq(read.count, 3);
    const hd_pose full = {{1, 2, 3}, 4, 5, 6, 70, 4.0 / 3, 0.5, 900, 0, HD_UP_Z, {0}},
                  plain = {.position = {1, 2, 3}, .heading = 4, .pitch = 5};
    cr_expect_arr_eq(&read.poses[0], &full, offsetof(hd_pose, up));
    cr_expect_arr_eq(&read.poses[1], &plain, offsetof(hd_pose, up));
    cr_expect(read.poses[2].near_plane > 0 && read.poses[2].near_plane < 1e-6 &&
              read.poses[2].far_plane == 0);
    hd_scene_free_cameras(&read);

    static const char *const cases[][2] = {
        {"x,y,z,heading\n", "the column pitch is missing"},
        {"x,y,z,heading,pitch,fov\n0,0,0,0,0,0\n", "c.csv:2: fov"},
        {"x,y,z,heading,pitch,fov\n0,0,0,0,0,180\n", "c.csv:2: fov"},
        {"x,y,z,heading,pitch,aspect\n0,0,0,0,0,0\n", "c.csv:2: aspect"},
        {"x,y,z,heading,pitch,near\n0,0,0,0,0,0\n", "c.csv:2: near"},
        {"x,y,z,heading,pitch,near,far\n0,0,0,0,0,9,5\n", "c.csv:2: "},
    };
    for (size_t i = 0; i < COUNT(cases); i++) {
        cr_expect_neq(hd_scene_read_cameras(&desc, scene, put("c.csv", cases[i][0]), &read), HD_OK);
        EXPECT_SAYS(error.message, cases[i][1]);
    }
}

static void expect_eye(const hd_scene_cameras *read, uint32_t index, double x, double y, double z) {
    cr_assert(read && index < read->count, "%s", warnings());
    EXPECT_NEAR(read->poses[index].position[0], x, 0.01);
    EXPECT_NEAR(read->poses[index].position[1], y, 0.01);
    EXPECT_NEAR(read->poses[index].position[2], z, 0.01);
}

Test(cameras, one_may_be_typed_with_any_column_by_name) {
    LOAD(.terrain = put("g.asc", SLOPE_GRID));
    const hd_scene_cameras *read =
        read_cameras(NULL, "1010.125,2020,99.5,270,-3,fov=40,aspect=4/3");
    expect_eye(read, 0, 1010.125, 2020, 99.5);
    cr_expect(read->poses[0].heading == 270 && read->poses[0].pitch == -3 &&
              read->poses[0].fov == 40 && read->poses[0].aspect == 4.0 / 3);
    cr_expect_str_empty(warnings());
    expect_eye(read_cameras(NULL, "1010, 2020, ground+1.7"), 0, 1010, 2020, 51.7);
    expect_eye(read_cameras(NULL, "y=2020,x=1010,above_ground_ft=10,pitch=-90"), 0, 1010, 2020,
               53.048);

    static const char *const cases[][2] = {
        {"1,2", "the column z is missing"},
        {"1,2,3,4,5,6", "cannot read \"6\""},
        {"1,2,3,zoom=2", "cannot read \"zoom=2\""},
        {"1,,3", "cannot read"},
        {"1,2,high", "--camera 1,2,high: z is \"high\"; expected"},
        {"1,2,3,fov=200", "fov is \"200\""},
        {"1,2,3,x=4", "are both x"}};
    for (size_t i = 0; i < COUNT(cases); i++) {
        cr_expect_null(read_cameras(NULL, cases[i][0]), "%s", cases[i][0]);
        EXPECT_SAYS(warnings(), cases[i][1]);
    }
}

Test(cameras, a_height_may_count_from_the_ground) {
    LOAD(.terrain = put("g.asc", SLOPE_GRID));
    const hd_scene_cameras *read = read_cameras(
        put("c.csv", "x,y,z,above_ground,heading,pitch\n1010,2020,,2,0,0\n1010,2020,80,,0,0\n"
                     "1030,2005,,2,0,0\n"),
        NULL);
    expect_eye(read, 0, 1010, 2020, 52);
    expect_eye(read, 1, 1010, 2020, 80);
    expect_eye(read, 2, 1030, 2005, 37);
    LOAD(.seed = 0);
    expect_eye(read_cameras(NULL, "5,6,ground+2"), 0, 5, 6, 2);
    EXPECT_SAYS(warnings(), "no terrain");
}

Test(cameras, an_eye_under_the_ground_or_far_off_the_map_gets_a_warning) {
    LOAD(.terrain = put("g.asc", SLOPE_GRID));
    read_cameras(put("c.csv", "x,y,z,heading,pitch\n1010,2020,51,0,0\n1000,1995,0,0,0\n"), NULL);
    cr_expect_str_empty(warnings());
    read_cameras(
        put("c.csv", "x,y,z,heading,pitch\n1010,2020,51,0,0\n1010,2020,49,0,0\n0,0,9,0,0\n"), NULL);
    EXPECT_SAYS(warnings(), "1 of 3 eyes are under the ground: camera 1 ");
    EXPECT_SAYS(warnings(), "1 of 3 eyes are far off the map: camera 2 ");

    LOAD(.boxes = put("b.csv", "min_x,min_y,min_z,max_x,max_y,max_z\n500000,0,0,500001,1,1\n"));
    read_cameras(NULL, "499000,0,2");
    cr_expect_str_empty(warnings());
    read_cameras(NULL, "0,0,2");
    EXPECT_SAYS(warnings(), "far off the map");
}

Test(cameras, a_row_of_totals_is_no_camera) {
    LOAD(.seed = 0);
    static const char *const tables[] = {
        "name,x,y,z,heading,pitch\na,1,2,3,4,5\nTotal,1,2,3,4,5\n",
        "name,x,y,z,heading,pitch\na,1,2,3,4,5\nSUBTOTAL:,1,2,3,4,5\nb,1,2,3,4,5\n",
        "x,y,z,heading,pitch,name\n1,2,3,4,5,a\n1,2,3,4,5,Average\n,,,,,\n"};
    for (size_t i = 0; i < COUNT(tables); i++) {
        cr_expect_null(read_cameras(put("c.csv", tables[i]), NULL), "%s", tables[i]);
        EXPECT_SAYS(warnings(), "c.csv:3: name is");
    }
    cr_expect(
        read_cameras(put("c.csv", "name,x,y,z,heading,pitch\nTotal eclipse,1,2,3,4,5\n"), NULL));
}

Test(cameras, follow_the_scenes_units_and_coordinate_system) {
    const double foot = 1200.0 / 3937;
    LOAD(.crs = "EPSG:2263");
    expect_eye(read_cameras(NULL, "1000000,200000,100"), 0, 1000000 * foot, 200000 * foot,
               100 * foot);
    EXPECT_SAYS(warnings(), "heights name no unit");
    expect_eye(read_cameras(NULL, "x_ft=1000000,y_ft=200000,z_m=100"), 0, 1000000 * foot,
               200000 * foot, 100);
    cr_expect_str_empty(warnings());

    LOAD(.trees = put("t.csv", "lon,lat,z,dbh_cm\n9.001,45,0,30\n"));
    expect_eye(read_cameras(NULL, "lon=9,lat=45,z=2"), 0, 500000, 4982950.4, 2);
    expect_eye(read_cameras(NULL, "9,45,2"), 0, 500000, 4982950.4, 2);
    EXPECT_SAYS(warnings(), "read as degrees");
}
